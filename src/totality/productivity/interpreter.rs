//! Runs terms on abstract values, and collects what they need of the sources.
//!
//! Every subterm is run, used or not, because any of them may be left in the normal form of an
//! open term. A partial λ that nothing applies is applied to a whole argument for the same reason.

use super::layout::{FunctionLayout, Layouts};
use super::summary::Summaries;
use super::trace::Trace;
use super::value::{Code, Form, Step, Value};
use crate::base::{Builtin, DefId, Literal, Natural, stack};
use crate::core::{Budget, Elim, Evaluator, Field, Layered, Needs, Node, Offset, Shape, Signature, Term, View};
use crate::totality::address;
use rustc_hash::{FxHashMap, FxHashSet};
use std::rc::Rc;

/// A value larger than this is known by its shape alone.
const LARGEST_VALUE: u32 = 200;
/// Numbers up to this are known by their constructors, so that `drop 2` takes just two.
const LARGEST_NUMBER: u64 = 16;

/// A function of the cycle being checked.
pub(super) struct Member {
    pub layout: FunctionLayout,
    /// See `Facts::waits_past`.
    pub waits_past: Option<Box<[Field]>>,
}

pub(super) struct Interpreter<'a> {
    pub signature: &'a Signature,
    budget: &'a Budget,
    /// The bodies that may be looked into.
    pub view: &'a View,
    pub layouts: Layouts<'a>,
    pub members: FxHashMap<DefId, Rc<Member>>,
    /// The recursive calls, by the address of the name that is called.
    pub sites: FxHashMap<*const Node, u32>,
    pub reached: FxHashSet<u32>,
    pub needs: Needs,
    /// Partial functions made in the current scope, and those that have been applied in it.
    unapplied: Vec<Value>,
    applied: Vec<Value>,
    /// For each λ, its free indices and whether it has a recursive call.
    captures: FxHashMap<*const Node, Rc<(Vec<u32>, bool)>>,
    pub summaries: Summaries,
    /// Calls that are being unfolded in place.
    pub unfolding: u32,
    pub trace: Option<Trace>,
    steps: u64,
}

impl<'a> Interpreter<'a> {
    pub fn new(signature: &'a Signature, budget: &'a Budget, view: &'a View, steps: u64) -> Interpreter<'a> {
        budget.refill();
        Interpreter {
            signature,
            budget,
            view,
            layouts: Layouts::new(Evaluator::new(signature, budget)),
            members: FxHashMap::default(),
            sites: FxHashMap::default(),
            reached: FxHashSet::default(),
            needs: Needs::default(),
            unapplied: Vec::new(),
            applied: Vec::new(),
            captures: FxHashMap::default(),
            summaries: Summaries::default(),
            unfolding: 0,
            trace: None,
            steps,
        }
    }

    /// Once it is, nothing that was computed may be believed.
    pub fn is_exhausted(&self) -> bool {
        self.steps == 0 || self.budget.exhaustion().is_some()
    }

    pub fn spend(&mut self, steps: usize) -> bool {
        self.steps = self.steps.saturating_sub(steps as u64);
        !self.is_exhausted()
    }

    /// Does `work`, and returns its needs instead of adding them.
    pub fn scoped<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> (T, Needs) {
        use std::mem::{replace, take};
        let outer = (take(&mut self.needs), take(&mut self.unapplied), take(&mut self.applied));
        let result = stack::deeper(|| work(self));
        while let Some(function) = self.unapplied.pop() {
            self.spend(self.applied.len() / 16);
            if !self.applied.iter().rev().any(|applied| applied.is(&function)) {
                self.eliminate(function, &[Step::Apply(Value::Whole)]);
            }
        }
        (self.unapplied, self.applied) = (outer.1, outer.2);
        (result, replace(&mut self.needs, outer.0))
    }

    pub fn eval(&mut self, env: &mut Vec<Value>, term: &Term) -> Value {
        if !self.spend(1) {
            return Value::Whole;
        }
        stack::deeper(|| match term.node() {
            Node::Var(index) => {
                env.len().checked_sub(index.0 as usize + 1).map_or(Value::Whole, |level| env[level].clone())
            }
            Node::Def(..) => self.application(env, term, term, &[]),
            Node::App(head, elims) => self.application(env, term, head, elims),
            Node::Con(constructor, arguments) => {
                let arguments = arguments.iter().map(|argument| self.eval(env, &argument.value)).collect();
                self.build(Form::Con(*constructor, arguments))
            }
            Node::Lam(..) => self.closure(env, term),
            Node::Let { value, body, .. } => {
                let value = self.eval(env, value);
                self.eval_under(env, value, body)
            }
            Node::Lit(Literal::Nat(Natural::Small(n))) if *n <= LARGEST_NUMBER => {
                self.number(*n).unwrap_or(Value::Whole)
            }
            _ => {
                term.for_each_child(|child, binders| {
                    let part =
                        if binders == 0 { self.eval(env, child) } else { self.eval_under(env, Value::Whole, child) };
                    self.need_whole(&part);
                });
                Value::Whole
            }
        })
    }

    fn eval_under(&mut self, env: &mut Vec<Value>, value: Value, body: &Term) -> Value {
        env.push(value);
        let result = self.eval(env, body);
        env.pop();
        result
    }

    fn number(&self, n: u64) -> Option<Value> {
        let zero = Value::new(Form::Con(self.signature.builtin(Builtin::Zero)?, Vec::new()));
        let suc = self.signature.builtin(Builtin::Suc)?;
        Some((0..n).fold(zero, |smaller, _| Value::new(Form::Con(suc, vec![smaller]))))
    }

    fn application(&mut self, env: &mut Vec<Value>, term: &Term, head: &Term, elims: &[Elim<Term>]) -> Value {
        let step = |elim: &Elim<Term>| match elim {
            Elim::Apply(_, argument) => Step::Apply(self.eval(env, argument)),
            Elim::Project(field) => Step::Project(*field),
        };
        let steps: Vec<Step> = elims.iter().map(step).collect();
        if self.trace.as_ref().is_some_and(|trace| trace.covers(term)) {
            return self.traced(env, head, &steps);
        }
        self.apply_head(env, head, steps)
    }

    pub fn apply_head(&mut self, env: &mut Vec<Value>, head: &Term, steps: Vec<Step>) -> Value {
        match head.node() {
            Node::Def(function, _) => self.call(*function, self.sites.get(&address(head)).copied(), steps),
            // A hole computes nothing.
            Node::Error => Value::Whole,
            _ => {
                let head = self.eval(env, head);
                self.eliminate(head, &steps)
            }
        }
    }

    fn closure(&mut self, env: &[Value], term: &Term) -> Value {
        let captures = self.captures.get(&address(term)).cloned().unwrap_or_else(|| {
            let (mut free, mut has_sites) = (Vec::new(), false);
            self.survey(term, 0, &mut free, &mut has_sites);
            free.sort_unstable();
            free.dedup();
            self.captures.entry(address(term)).or_insert(Rc::new((free, has_sites))).clone()
        });
        let mut kept = vec![Value::Whole; captures.0.last().map_or(0, |&index| index as usize + 1)];
        for (index, (kept, value)) in kept.iter_mut().rev().zip(env.iter().rev()).enumerate() {
            if captures.0.binary_search(&(index as u32)).is_ok() {
                *kept = value.clone();
            }
        }
        self.build(Form::Closure(Code { term: term.clone(), has_sites: captures.1 }, kept))
    }

    fn survey(&mut self, term: &Term, binders: u32, free: &mut Vec<u32>, has_sites: &mut bool) {
        match term.node() {
            Node::Var(index) => free.extend(index.0.checked_sub(binders)),
            Node::Def(..) => *has_sites |= self.sites.contains_key(&address(term)),
            _ if self.spend(1) => stack::deeper(|| {
                term.for_each_child(|child, more| self.survey(child, binders + more, free, has_sites));
            }),
            _ => {}
        }
    }

    /// Makes a value of bounded size.
    pub fn build(&mut self, form: Form) -> Value {
        let mut value = Value::new(form);
        if let Some(form) = value.form().filter(|_| value.size() > LARGEST_VALUE) {
            let is_small = |part: &Value| part.size() <= LARGEST_VALUE / 8;
            let form = form.map(&mut |part| if is_small(part) { part.clone() } else { self.shape_of(part).into() });
            value = Value::new(form);
        }
        if value.is_partial() && matches!(value.form(), Some(Form::Closure(..) | Form::Call { .. })) {
            self.unapplied.push(value.clone());
        }
        value
    }

    pub fn eliminate(&mut self, mut value: Value, steps: &[Step]) -> Value {
        for (position, step) in steps.iter().enumerate() {
            if value.is_partial() && matches!(value.form(), Some(Form::Closure(..) | Form::Call { .. })) {
                self.applied.push(value.clone());
            }
            value = match (value.form(), step) {
                (Some(Form::Call { function, site, spine }), _) => {
                    return self.call(*function, *site, [spine, &steps[position..]].concat());
                }
                (Some(Form::Closure(code, env)), Step::Apply(argument)) => match code.term.node() {
                    Node::Lam(_, body) => self.eval_under(&mut env.clone(), argument.clone(), body),
                    _ => Value::Whole,
                },
                (Some(Form::Con(constructor, arguments)), Step::Apply(argument)) => {
                    self.build(Form::Con(*constructor, arguments.iter().chain([argument]).cloned().collect()))
                }
                (Some(Form::Con(_, arguments)), Step::Project(field))
                    if (field.position as usize) < arguments.len() =>
                {
                    arguments[field.position as usize].clone()
                }
                (Some(Form::Shape(Shape::Function(result))), Step::Apply(argument)) => {
                    self.need_whole(argument);
                    Value::from((**result).clone())
                }
                (Some(Form::Shape(Shape::Typed(typed))), Step::Project(field)) => {
                    self.project(typed, *field).map(Value::from).unwrap_or_else(|| {
                        self.need_whole(&value);
                        Value::Whole
                    })
                }
                _ => {
                    [Some(&value), step.argument()].into_iter().flatten().for_each(|part| self.need_whole(part));
                    Value::Whole
                }
            };
        }
        value
    }

    /// `None` if it is not a field of that record.
    fn project(&mut self, typed: &Layered, field: Field) -> Option<Shape> {
        let record = self.signature.record(typed.head)?;
        record.fields.get(field.position as usize).filter(|(_, own)| *own == field)?;
        let layouts = self.layouts.constructor(record.constructor);
        let layout = layouts.get(field.position as usize)?;
        let shape = layout.at(&typed.depth, &typed.parameters);
        if typed.is_inert && layout.head() == Some(typed.head) {
            return Some(shape.made_inert());
        }
        if record.is_coinductive() {
            self.needs.add(&typed.depth, Offset::By(-1));
        }
        Some(shape)
    }

    pub fn need_whole(&mut self, value: &Value) {
        let shape = self.shape_of(value);
        self.needs.add_whole(&shape);
    }
}
