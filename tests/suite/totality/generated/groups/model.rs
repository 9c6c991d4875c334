//! Runs a group, and tells a loop from a long run.
//!
//! Data is computed at once, so that calls can be compared by their arguments. A call that loops gives an undefined
//! value, which spreads to whatever looks into it. Only a `♯` and a stream wait. A stream is run for one element at a time.

use super::syntax::{Copattern, Group, OBSERVED, Pattern, Term, Type};
use rustc_hash::FxBuildHasher;
use std::hash::BuildHasher;
use std::rc::Rc;

const STEPS: u32 = 10_000;
const DEEPEST: usize = 150;
/// How many of the innermost calls are compared once the run is that deep.
const COMPARED: usize = 40;
const LARGEST_RESULT: u64 = 10_000;

/// Why a run has no result.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stop {
    /// A call waits for the very same call, so it never ends.
    Repeats,
    /// The run is deep, and a call waits for one of the same function that is no smaller in any measure. A
    /// size-change argument rules that out, and by Dickson's lemma every endless chain of calls comes to it.
    Grows,
    /// The model has given up, which says nothing against the group.
    Long,
    /// A call loops, and the result does not need it.
    DropsLoop,
}

type Value<'g> = Rc<Node<'g>>;

struct Node<'g> {
    ty: Type,
    constructor: usize,
    /// A suspended term has its environment for parts, and a function its two results.
    suspended: Option<&'g Term>,
    parts: Vec<Value<'g>>,
    size: u64,
    height: u64,
    hash: u64,
    /// No part of it is undefined.
    is_whole: bool,
}

impl<'g> Node<'g> {
    fn is_undefined(&self) -> bool {
        !self.is_whole && self.parts.is_empty()
    }

    fn part(self: &Value<'g>, position: usize) -> Value<'g> {
        self.parts.get(position).unwrap_or(self).clone()
    }
}

fn undefined<'g>() -> Value<'g> {
    let parts = Vec::new();
    Rc::new(Node {
        ty: Type::Bool,
        constructor: 0,
        suspended: None,
        parts,
        size: 1,
        height: 1,
        hash: 0,
        is_whole: false,
    })
}

fn hash_all(start: impl std::hash::Hash, values: &[Value]) -> u64 {
    values.iter().fold(FxBuildHasher.hash_one(start), |hash, value| FxBuildHasher.hash_one((hash, value.hash)))
}

fn node<'g>(ty: Type, constructor: usize, suspended: Option<&'g Term>, parts: Vec<Value<'g>>) -> Value<'g> {
    let size = parts.iter().fold(1u64, |size, part| size.saturating_add(part.size));
    let height = 1 + parts.iter().map(|part| part.height).max().unwrap_or(0);
    let hash = hash_all((ty, constructor, suspended.map(std::ptr::from_ref)), &parts);
    let is_whole = parts.iter().all(|part| part.is_whole);
    Rc::new(Node { ty, constructor, suspended, parts, size, height, hash, is_whole })
}

/// Each field of a record is a measure of its own.
fn is_no_larger(earlier: &[Value], later: &[Value]) -> bool {
    earlier.iter().zip(later).all(|(a, b)| match a.ty.is_record() {
        true => is_no_larger(&a.parts, &b.parts),
        false => a.size <= b.size && a.height <= b.height,
    })
}

fn length<'g>(vector: &Node) -> Value<'g> {
    node(Type::Nat, vector.constructor, None, vector.parts.get(1).map(|rest| length(rest)).into_iter().collect())
}

/// Pushes the values of the variables. `None` if the match needs an undefined value.
fn matches<'g>(patterns: &[Pattern], value: &dyn Fn(usize) -> Value<'g>, bound: &mut Vec<Value<'g>>) -> Option<bool> {
    for (position, pattern) in patterns.iter().enumerate() {
        let value = value(position);
        match pattern {
            Pattern::Var(..) => bound.push(value),
            Pattern::Con { ty, .. } if value.is_undefined() && !ty.is_record() => return None,
            Pattern::Con { constructor, parts, .. } => {
                if *constructor != value.constructor || !matches(parts, &|position| value.part(position), bound)? {
                    return Some(false);
                }
            }
        }
    }
    Some(true)
}

struct Call<'g> {
    function: usize,
    arguments: Vec<Value<'g>>,
    index: usize,
    hash: u64,
}

impl Call<'_> {
    fn grows_into(&self, later: &Call) -> bool {
        self.function == later.function && self.index <= later.index && is_no_larger(&self.arguments, &later.arguments)
    }
}

struct Model<'g> {
    group: &'g Group,
    active: Vec<Call<'g>>,
    steps: u32,
    first_loop: Option<Stop>,
}

impl<'g> Model<'g> {
    /// The value of a term or, if it is a stream, its element at `index`.
    fn run(&mut self, term: &'g Term, scope: &[Value<'g>], index: usize) -> Result<Value<'g>, Stop> {
        self.steps = self.steps.checked_sub(1).ok_or(Stop::Long)?;
        Ok(match term {
            Term::Var(_, level) => scope[*level].clone(),
            Term::Length(level) => length(&scope[*level]),
            Term::Con(ty, constructor, parts) => node(*ty, *constructor, None, self.run_all(parts, scope)?),
            Term::Field(_, position, record) => self.run(record, scope, 0)?.part(*position),
            Term::Lambda(_, body) => {
                let result = |truth| self.run(body, &[scope, &[node(Type::Bool, truth, None, Vec::new())]].concat(), 0);
                node(Type::Branches, 0, None, (0..2).map(result).collect::<Result<_, _>>()?)
            }
            Term::Apply(two) => self.run(&two[0], scope, 0)?.part(self.run(&two[1], scope, 0)?.constructor),
            Term::Call(function, arguments) => {
                let arguments = self.run_all(arguments, scope)?;
                let hash = hash_all((function, index), &arguments);
                self.call(Call { function: *function, arguments, index, hash })?
            }
            Term::Hide(_, hidden) => self.run(hidden, scope, index)?,
            Term::Match(it) => {
                let (value, mut inner) = (self.run(&it.scrutinee, scope, 0)?, scope.to_vec());
                for (pattern, body) in &it.arms {
                    inner.truncate(scope.len());
                    match matches(std::slice::from_ref(pattern), &|_| value.clone(), &mut inner) {
                        Some(true) => return self.run(body, &inner, index),
                        Some(false) => {}
                        None => break,
                    }
                }
                undefined()
            }
            Term::Delay(ty, delayed) => node(*ty, 0, Some(delayed), scope.to_vec()),
            Term::Force(_, level) => self.force(&scope[*level], index)?,
            Term::Zeros => node(Type::Nat, 0, None, Vec::new()),
            Term::Head(stream) => self.run(stream, scope, 0)?,
            Term::Tail(stream) => self.run(stream, scope, index + 1)?,
            Term::Cons(two) => self.run(&two[index.min(1)], scope, index.saturating_sub(1))?,
        })
    }

    fn run_all(&mut self, terms: &'g [Term], scope: &[Value<'g>]) -> Result<Vec<Value<'g>>, Stop> {
        terms.iter().map(|term| self.run(term, scope, 0)).collect()
    }

    fn force(&mut self, value: &Node<'g>, index: usize) -> Result<Value<'g>, Stop> {
        value.suspended.map_or(Ok(undefined()), |term| self.run(term, &value.parts, index))
    }

    fn call(&mut self, call: Call<'g>) -> Result<Value<'g>, Stop> {
        if self.active.iter().any(|active| active.hash == call.hash) {
            self.first_loop.get_or_insert(Stop::Repeats);
            return Ok(undefined());
        } else if self.first_loop == Some(Stop::Grows) && self.active.iter().any(|active| active.grows_into(&call)) {
            // Following each of the loops that branch off the first would take exponential time.
            return Ok(undefined());
        } else if self.active.len() == DEEPEST {
            if !self.is_growing() {
                return Err(Stop::Long);
            }
            self.first_loop.get_or_insert(Stop::Grows);
            return Ok(undefined());
        }
        let (asked, mut scope) = (if call.index == 0 { Copattern::Head } else { Copattern::Tail }, Vec::new());
        for clause in
            self.group.clauses[call.function].iter().filter(|it| [Copattern::None, asked].contains(&it.copattern))
        {
            scope.clear();
            let Some(is_match) = matches(&clause.patterns, &|position| call.arguments[position].clone(), &mut scope)
            else {
                break;
            };
            if is_match {
                let index = call.index - usize::from(clause.copattern == Copattern::Tail);
                self.active.push(call);
                let result = self.run(&clause.body, &scope, index);
                self.active.pop();
                return result;
            }
        }
        Ok(undefined())
    }

    fn is_growing(&self) -> bool {
        let calls = &self.active[DEEPEST - COMPARED..];
        (0..COMPARED).any(|later| calls[..later].iter().any(|earlier| earlier.grows_into(&calls[later])))
    }

    /// As the digests of `Types.agda`.
    fn digest(&mut self, ty: Type, call: &'g Term) -> Result<u64, Stop> {
        let mut values = vec![self.run(call, &[], 0)?];
        if ty == Type::Stream {
            for index in 1..OBSERVED {
                values.push(self.run(call, &[], index)?);
            }
        } else if ty == Type::Colist {
            let mut rest = values.remove(0);
            while values.len() < OBSERVED
                && let [element, later] = &rest.clone().parts[..]
            {
                values.push(element.clone());
                rest = self.force(later, 0)?;
            }
            values.extend(rest.is_undefined().then_some(rest));
        }
        if let Some(endless) = self.first_loop
            && values.iter().any(|value| !value.is_whole)
        {
            return Err(endless);
        } else if values.iter().any(|value| value.size > LARGEST_RESULT) {
            return Err(Stop::Long);
        }
        Ok(values.iter().rfold(0, |digest, value| value.size + 2 * digest))
    }
}

/// The value of the group's `result`. A loop in any trial counts for more than a long run in another.
pub fn result(group: &Group) -> Result<u64, Stop> {
    let mut sum = Ok(0);
    for (ty, call) in &group.trials {
        let mut model = Model { group, active: Vec::new(), steps: STEPS, first_loop: None };
        match (model.digest(*ty, call), model.first_loop) {
            (Ok(digest), None) => sum = sum.map(|sum| sum + digest),
            (Ok(_), Some(_)) => sum = Err(Stop::DropsLoop),
            (Err(Stop::Long), _) => sum = Err(Stop::Long),
            (Err(endless), _) => return Err(endless),
        }
    }
    sum
}
