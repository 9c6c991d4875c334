//! Descent through helpers, which stands in for inductive sized types.
//!
//! In `size (node ts) = sum (map size ts)` the call shows no argument. Following `size` into `map`
//! finds that it is applied only to parts of `ts`. Wherever the call could get out of sight, it is
//! applied to something unknown instead.

use crate::base::{DefId, stack};
use crate::kernel::eval::{Evaluator, View};
use crate::kernel::termination::{Atom, CallGraph, Part};
use crate::kernel::{CaseTree, Elim, Field, Slot, Term};
use crate::totality::Cycle;
use rustc_hash::{FxHashMap, FxHashSet};
use std::rc::Rc;

const STEPS: u32 = 500_000;
const LARGEST_VALUE: u32 = 200;

#[derive(Clone, PartialEq, Eq, Hash)]
enum Value {
    /// It holds no recursive call.
    Unknown,
    /// No larger than this free variable of the leaf.
    Part(u32),
    Known(Rc<Known>),
}

#[derive(PartialEq, Eq, Hash)]
struct Known {
    head: Former,
    steps: Vec<Step>,
    holds_call: bool,
    size: u32,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Former {
    Con(DefId),
    /// A position in `Flow::lambdas`. The steps are its environment.
    Lambda(usize),
    Function(DefId),
    /// A position among the recursive calls.
    Call(usize),
}

#[derive(Clone, PartialEq, Eq, Hash)]
enum Step {
    Apply(Value),
    Project(Field),
}

impl Step {
    fn value(&self) -> &Value {
        if let Step::Apply(value) = self { value } else { &Value::Unknown }
    }
}

impl Value {
    fn known(&self) -> Option<&Known> {
        if let Value::Known(known) = self { Some(known) } else { None }
    }

    fn holds_call(&self) -> bool {
        self.known().is_some_and(|known| known.holds_call)
    }
}

struct Lambda<'a> {
    body: &'a Term,
    free: FxHashSet<u32>,
}

struct Flow<'a> {
    ev: Evaluator<'a>,
    arities: Vec<usize>,
    /// For each call and each of its arguments, the variable that the argument is always a part of.
    found: Vec<Option<Vec<Option<u32>>>>,
    lambdas: Vec<Lambda<'a>>,
    lambda_at: FxHashMap<*const Term, usize>,
    visited: FxHashSet<(DefId, Vec<Step>)>,
    steps: u32,
}

/// The call graph, with what is found of the arguments that were unknown. `None` if it takes too long.
pub(super) fn through_helpers(Cycle { env, limits, functions, graph, .. }: &Cycle) -> Option<CallGraph> {
    let barriers = env.seen_by(*functions);
    let ev = Evaluator::new(env, View::Past(&barriers), limits);
    let arities = graph.calls.iter().map(|call| Some(ev.telescope(&ev.type_of_def(call.callee)).ok()?.0.len()));
    let (arities, found) = (arities.collect::<Option<_>>()?, vec![None; graph.calls.len()]);
    let (lambdas, lambda_at, visited) = Default::default();
    let mut flow = Flow { ev, arities, found, lambdas, lambda_at, visited, steps: STEPS };
    for (position, body) in graph.bodies.iter().enumerate() {
        let mut env: Vec<Value> = (0..body.free).map(Value::Part).collect();
        for (site, call) in graph.calls.iter().enumerate().filter(|(_, call)| call.body == position) {
            env[call.variable as usize] = flow.build(Former::Call(site), Vec::new());
        }
        env.reverse();
        let value = flow.eval(&mut env, &body.term);
        flow.escape(&value);
    }
    let mut graph = CallGraph::clone(graph);
    for (call, found) in graph.calls.iter_mut().zip(flow.found) {
        for (position, variable) in found.into_iter().flatten().enumerate() {
            if call.elims.len() == position {
                call.elims.push(Elim::Apply(Part::unknown()));
            }
            if let Elim::Apply(Part::AtMost(bounds)) = &mut call.elims[position] {
                bounds.extend(variable.map(|number| Atom { number, path: Vec::new() }));
            }
        }
    }
    (flow.steps > 0).then_some(graph)
}

impl<'a> Flow<'a> {
    fn spend(&mut self) -> bool {
        self.steps = self.steps.saturating_sub(1);
        self.steps > 0
    }

    fn eval(&mut self, env: &mut Vec<Value>, term: &'a Term) -> Value {
        if !self.spend() {
            return Value::Unknown;
        }
        stack::deeper(|| match term {
            Term::Var(index) => env.iter().rev().nth(index.0 as usize).cloned().unwrap_or(Value::Unknown),
            Term::Def(id, _) => self.call(Former::Function(*id), Vec::new()),
            Term::Con(tag, arguments) => {
                let steps = arguments.iter().map(|argument| Step::Apply(self.eval(env, argument))).collect();
                self.build(Former::Con(tag.def), steps)
            }
            Term::App(app) => {
                let step = |elim: &'a Elim<Term>| match elim {
                    Elim::Apply(argument) => Step::Apply(self.eval(env, argument)),
                    Elim::Project(field) => Step::Project(*field),
                };
                let steps: Vec<Step> = app.elims.iter().map(step).collect();
                let head = self.eval(env, &app.head);
                self.eliminate(head, &steps)
            }
            Term::Lam(body) => self.closure(env, body),
            Term::Let(it) => {
                let value = self.eval(env, &it.value);
                self.eval(&mut env.iter().cloned().chain([value]).collect(), &it.body)
            }
            _ => {
                let Ok(()) = term.try_children(|child, binders| {
                    env.extend((0..binders).map(|_| Value::Unknown));
                    let value = self.eval(env, child);
                    self.escape(&value);
                    env.truncate(env.len() - binders as usize);
                    Ok::<(), std::convert::Infallible>(())
                });
                Value::Unknown
            }
        })
    }

    fn closure(&mut self, env: &[Value], body: &'a Term) -> Value {
        let position = *self.lambda_at.entry(body).or_insert_with(|| {
            let mut free = FxHashSet::default();
            let walked = self.ev.budget.walk(body, 1, &mut |term, binders| {
                if let Term::Var(index) = term {
                    free.extend(index.0.checked_sub(binders));
                }
            });
            self.steps = if walked.is_ok() { self.steps } else { 0 };
            self.lambdas.push(Lambda { body, free });
            self.lambdas.len() - 1
        });
        let is_free = |level: usize| self.lambdas[position].free.contains(&((env.len() - 1 - level) as u32));
        let kept =
            (0..env.len()).map(|level| Step::Apply(if is_free(level) { env[level].clone() } else { Value::Unknown }));
        self.build(Former::Lambda(position), kept.collect())
    }

    fn build(&mut self, head: Former, mut steps: Vec<Step>) -> Value {
        let size = |steps: &[Step]| 1 + steps.iter().filter_map(|it| it.value().known()).map(|it| it.size).sum::<u32>();
        if size(&steps) > LARGEST_VALUE {
            for step in steps.iter_mut().filter(|step| size(std::slice::from_ref(step)) > LARGEST_VALUE / 8) {
                self.escape(std::mem::replace(step, Step::Apply(Value::Unknown)).value());
            }
        }
        let holds_call = matches!(head, Former::Call(_)) || steps.iter().any(|step| step.value().holds_call());
        Value::Known(Rc::new(Known { head, size: size(&steps), steps, holds_call }))
    }

    /// Anything may be done with this value.
    fn escape(&mut self, value: &Value) {
        let Some(known) = value.known().filter(|known| known.holds_call && self.spend()) else { return };
        stack::deeper(|| match known.head {
            Former::Con(_) => self.escape_all(&known.steps),
            _ => {
                let result = self.eliminate(value.clone(), &[Step::Apply(Value::Unknown)]);
                self.escape(&result);
            }
        });
    }

    fn escape_all(&mut self, steps: &[Step]) {
        steps.iter().for_each(|step| self.escape(step.value()));
    }

    fn eliminate(&mut self, value: Value, steps: &[Step]) -> Value {
        let Some((step, rest)) = steps.split_first() else { return value };
        let next = match (&value, value.known().map(|known| (known.head, &known.steps[..])), step) {
            (_, Some((head @ (Former::Function(_) | Former::Call(_)), earlier)), _) => {
                return self.call(head, [earlier, steps].concat());
            }
            (_, Some((head @ Former::Con(_), earlier)), Step::Apply(_)) => {
                self.build(head, [earlier, &steps[..1]].concat())
            }
            (_, Some((Former::Con(_), fields)), Step::Project(field)) => {
                fields.get(field.position as usize).map_or(Value::Unknown, |field| field.value().clone())
            }
            (_, Some((Former::Lambda(position), env)), _) => {
                let mut env = env.iter().chain([step]).map(|step| step.value().clone()).collect();
                self.eval(&mut env, self.lambdas[position].body)
            }
            (Value::Part(_), _, Step::Project(field)) if self.ev.env.is_coinductive(field.record) => Value::Unknown,
            _ => {
                self.escape(step.value());
                value
            }
        };
        stack::deeper(|| self.eliminate(next, rest))
    }

    fn call(&mut self, head: Former, steps: Vec<Step>) -> Value {
        let id = match head {
            Former::Call(site) if steps.len() >= self.arities[site] => {
                let level = |step: &Step| if let Value::Part(level) = step.value() { Some(*level) } else { None };
                let given: Vec<_> = steps[..self.arities[site]].iter().map(level).collect();
                let found = self.found[site].get_or_insert_with(|| given.clone());
                found.iter_mut().zip(given).filter(|(found, given)| *found != given).for_each(|it| *it.0 = None);
                self.escape_all(&steps);
                return Value::Unknown;
            }
            Former::Function(id) if steps.iter().any(|step| step.value().holds_call()) => id,
            _ => return self.build(head, steps),
        };
        let Some((definition, tree)) = self.ev.visible(id).and_then(|it| Some((it, it.declaration.as_function()?)))
        else {
            self.escape_all(&steps);
            return Value::Unknown;
        };
        let arity = tree.after_arguments().0.max(definition.declaration.ty.binders().count());
        if steps.len() < arity && steps.iter().all(|step| matches!(step, Step::Apply(_))) {
            return self.build(head, steps);
        }
        if !definition.facts.is_recursive {
            return self.follow(tree, Vec::new(), &steps);
        }
        let general = |step: &Step| match step.value().known() {
            Some(known) if !known.holds_call => Step::Apply(Value::Unknown),
            _ => step.clone(),
        };
        let steps: Vec<Step> = steps.iter().map(general).collect();
        if self.visited.insert((id, steps.clone())) {
            let result = self.follow(tree, Vec::new(), &steps);
            self.escape(&result);
        }
        Value::Unknown
    }

    fn follow(&mut self, tree: &'a CaseTree, mut slots: Vec<Value>, steps: &[Step]) -> Value {
        let get = |slot: &Slot| slots.get(slot.0 as usize).cloned().unwrap_or(Value::Unknown);
        // Each way on, with what it pushes.
        let (ways, rest): (Vec<(&CaseTree, Vec<Value>)>, &[Step]) = match (tree, steps.split_first()) {
            _ if !self.spend() => return Value::Unknown,
            (CaseTree::Take(then), Some((step, rest))) => (vec![(then, vec![step.value().clone()])], rest),
            (CaseTree::Take(then), None) => return self.lose(vec![(then, vec![Value::Unknown])], &slots, &[]),
            (CaseTree::Comatch(branches), Some((step, rest))) => {
                let chosen =
                    branches.iter().filter(|(field, _)| !matches!(step, Step::Project(given) if given != field));
                (chosen.map(|(_, then)| (then, Vec::new())).collect(), rest)
            }
            (CaseTree::Comatch(branches), None) => {
                return self.lose(branches.iter().map(|(_, then)| (then, Vec::new())).collect(), &slots, &[]);
            }
            (CaseTree::Match { slot, branches }, _) => {
                let value = get(slot);
                (
                    branches.iter().filter_map(|(it, then)| Some((then, self.arguments(&value, it.def)?))).collect(),
                    steps,
                )
            }
            (CaseTree::MatchLiteral { branches, otherwise, .. }, _) => (
                branches.iter().map(|(_, then)| then).chain([&**otherwise]).map(|it| (it, Vec::new())).collect(),
                steps,
            ),
            (CaseTree::Unpack { slot, fields, then }, _) => {
                let record = get(slot);
                let fields = fields.iter().map(|field| self.eliminate(record.clone(), &[Step::Project(*field)]));
                (vec![(then, fields.collect())], steps)
            }
            (CaseTree::Leaf(leaf), _) => {
                let result = self.eval(&mut leaf.variables.iter().map(get).collect(), &leaf.body);
                return self.eliminate(result, steps);
            }
            (CaseTree::Absurd(_) | CaseTree::Missing, _) => return Value::Unknown,
        };
        let [(then, pushed)] = &ways[..] else { return self.lose(ways, &slots, rest) };
        slots.extend(pushed.iter().cloned());
        stack::deeper(|| self.follow(then, slots, rest))
    }

    /// Goes each way, and keeps track of none of the results.
    fn lose(&mut self, ways: Vec<(&'a CaseTree, Vec<Value>)>, slots: &[Value], steps: &[Step]) -> Value {
        for (then, pushed) in ways {
            let result = stack::deeper(|| self.follow(then, [slots, &pushed].concat(), steps));
            self.escape(&result);
        }
        Value::Unknown
    }

    /// `None` if the value is made by another constructor.
    fn arguments(&mut self, value: &Value, constructor: DefId) -> Option<Vec<Value>> {
        let arity = self.ev.env.constructor(constructor)?.arguments.len();
        match value.known() {
            Some(Known { head: Former::Con(given), steps, .. }) => {
                (*given == constructor).then(|| steps.iter().map(|step| step.value().clone()).collect())
            }
            Some(_) => {
                self.escape(value);
                Some(vec![Value::Unknown; arity])
            }
            None => Some(vec![value.clone(); arity]),
        }
    }
}
