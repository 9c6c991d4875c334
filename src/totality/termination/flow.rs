//! Descent through helpers, which stands in for inductive sized types.
//!
//! In `size (node ts) = sum (map size ts)` the call shows no argument. Following `size` into `map`
//! finds that it is applied only to parts of `ts`. Wherever the call could get out of sight, it is
//! applied to something unknown instead.

use super::calls::{Body, Call, is_coinductive};
use crate::base::{DefId, stack};
use crate::core::{Budget, CaseTree, Clause, DefKind, Elim, Evaluator, Field, Level, Node, Signature, Slot, Term};
use crate::totality::{address, arity};
use rustc_hash::{FxHashMap, FxHashSet};
use std::rc::Rc;

const STEPS: u32 = 500_000;
const LARGEST_VALUE: u32 = 200;

/// For each call and each of its arguments, the pattern variable that the argument is always a part of.
pub(super) type Parts = Vec<Vec<Option<Level>>>;

#[derive(Clone, PartialEq, Eq, Hash)]
enum Value {
    /// It holds no recursive call.
    Unknown,
    /// No larger than this variable of the clause.
    Part(Level),
    Known(Rc<Known>),
}

#[derive(PartialEq, Eq, Hash)]
struct Known {
    head: Head,
    steps: Vec<Step>,
    holds_call: bool,
    size: u32,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Head {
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
    holds_call: bool,
}

struct Flow<'a> {
    signature: &'a Signature,
    sites: FxHashMap<*const Node, usize>,
    arities: Vec<usize>,
    found: Vec<Option<Vec<Option<Level>>>>,
    lambdas: Vec<Lambda<'a>>,
    lambda_at: FxHashMap<*const Node, usize>,
    visited: FxHashSet<(DefId, Vec<Step>)>,
    steps: u32,
}

/// No two calls share a node. `None` if it takes too long.
pub(super) fn parts(signature: &Signature, budget: &Budget, bodies: &[Body], calls: &[Call]) -> Option<Parts> {
    budget.refill();
    let evaluator = Evaluator::new(signature, budget);
    let arity = |call: &Call| {
        let codomain = |ty: &_| Some(evaluator.instantiate(&evaluator.as_pi(ty)?.1, budget.unseen_variable()));
        std::iter::successors(Some(evaluator.type_of_def(call.callee)), codomain).count() - 1
    };
    let mut flow = Flow {
        signature,
        sites: calls.iter().map(|call| address(call.head)).zip(0..).collect(),
        arities: calls.iter().map(arity).collect(),
        found: vec![None; calls.len()],
        lambdas: Vec::new(),
        lambda_at: FxHashMap::default(),
        visited: FxHashSet::default(),
        steps: STEPS,
    };
    for body in bodies {
        let value = flow.eval(&mut (0..body.size.0).map(|level| Value::Part(Level(level))).collect(), &body.term);
        flow.escape(&value);
    }
    (flow.steps > 0).then(|| flow.found.into_iter().map(Option::unwrap_or_default).collect())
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
        stack::deeper(|| match term.node() {
            Node::Var(index) => env.iter().rev().nth(index.0 as usize).cloned().unwrap_or(Value::Unknown),
            Node::Def(id, _) => {
                let head = self.sites.get(&address(term)).map_or(Head::Function(*id), |&site| Head::Call(site));
                self.call(head, Vec::new())
            }
            Node::Con(constructor, arguments) => {
                let steps = arguments.iter().map(|argument| Step::Apply(self.eval(env, &argument.value))).collect();
                self.build(Head::Con(*constructor), steps)
            }
            Node::App(head, elims) => {
                let step = |elim: &'a Elim<Term>| match elim {
                    Elim::Apply(_, argument) => Step::Apply(self.eval(env, argument)),
                    Elim::Project(field) => Step::Project(*field),
                };
                let steps: Vec<Step> = elims.iter().map(step).collect();
                let head = self.eval(env, head);
                self.eliminate(head, &steps)
            }
            Node::Lam(_, body) => self.closure(env, term, body),
            Node::Let { value, body, .. } => {
                let value = self.eval(env, value);
                self.eval(&mut env.iter().cloned().chain([value]).collect(), body)
            }
            _ => {
                term.for_each_child(|child, binders| {
                    env.extend((0..binders).map(|_| Value::Unknown));
                    let value = self.eval(env, child);
                    self.escape(&value);
                    env.truncate(env.len() - binders as usize);
                });
                Value::Unknown
            }
        })
    }

    fn closure(&mut self, env: &[Value], term: &'a Term, body: &'a Term) -> Value {
        let position = *self.lambda_at.entry(address(term)).or_insert_with(|| {
            let mut lambda = Lambda { body, free: FxHashSet::default(), holds_call: false };
            term.walk(0, &mut |term, binders| match term.node() {
                Node::Var(index) => lambda.free.extend(index.0.checked_sub(binders)),
                _ => lambda.holds_call |= self.sites.contains_key(&address(term)),
            });
            self.lambdas.push(lambda);
            self.lambdas.len() - 1
        });
        let is_free = |level: usize| self.lambdas[position].free.contains(&((env.len() - 1 - level) as u32));
        let kept =
            (0..env.len()).map(|level| Step::Apply(if is_free(level) { env[level].clone() } else { Value::Unknown }));
        self.build(Head::Lambda(position), kept.collect())
    }

    fn build(&mut self, head: Head, mut steps: Vec<Step>) -> Value {
        let size = |steps: &[Step]| 1 + steps.iter().filter_map(|it| it.value().known()).map(|it| it.size).sum::<u32>();
        if size(&steps) > LARGEST_VALUE {
            for step in steps.iter_mut().filter(|step| size(std::slice::from_ref(step)) > LARGEST_VALUE / 8) {
                self.escape(std::mem::replace(step, Step::Apply(Value::Unknown)).value());
            }
        }
        let holds_call = match head {
            Head::Call(_) => true,
            Head::Lambda(position) if self.lambdas[position].holds_call => true,
            _ => steps.iter().any(|step| step.value().holds_call()),
        };
        Value::Known(Rc::new(Known { head, size: size(&steps), steps, holds_call }))
    }

    /// Anything may be done with this value.
    fn escape(&mut self, value: &Value) {
        let Some(known) = value.known().filter(|known| known.holds_call && self.spend()) else { return };
        stack::deeper(|| match known.head {
            Head::Con(_) => self.escape_all(&known.steps),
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
            (_, Some((head @ (Head::Function(_) | Head::Call(_)), earlier)), _) => {
                return self.call(head, [earlier, steps].concat());
            }
            (_, Some((head @ Head::Con(_), earlier)), Step::Apply(_)) => {
                self.build(head, [earlier, &steps[..1]].concat())
            }
            (_, Some((Head::Con(_), fields)), Step::Project(field)) => {
                fields.get(field.position as usize).map_or(Value::Unknown, |field| field.value().clone())
            }
            (_, Some((Head::Lambda(position), env)), _) => {
                let mut env = env.iter().chain([step]).map(|step| step.value().clone()).collect();
                self.eval(&mut env, self.lambdas[position].body)
            }
            (Value::Part(_), _, Step::Project(field)) if is_coinductive(self.signature, *field) => Value::Unknown,
            _ => {
                self.escape(step.value());
                value
            }
        };
        stack::deeper(|| self.eliminate(next, rest))
    }

    fn call(&mut self, head: Head, steps: Vec<Step>) -> Value {
        let id = match head {
            Head::Call(site) if steps.len() >= self.arities[site] => {
                let level = |step: &Step| if let Value::Part(level) = step.value() { Some(*level) } else { None };
                let given: Vec<_> = steps[..self.arities[site]].iter().map(level).collect();
                let found = self.found[site].get_or_insert_with(|| given.clone());
                found.iter_mut().zip(given).for_each(|(found, given)| *found = found.filter(|_| *found == given));
                self.escape_all(&steps);
                return Value::Unknown;
            }
            Head::Function(id) if steps.iter().any(|step| step.value().holds_call()) => id,
            _ => return self.build(head, steps),
        };
        let def = self.signature.visible(id);
        let Some((def, DefKind::Function(function))) = def.map(|def| (def, &def.kind)) else {
            self.escape_all(&steps);
            return Value::Unknown;
        };
        if steps.len() < arity(def, function) && steps.iter().all(|step| matches!(step, Step::Apply(_))) {
            return self.build(head, steps);
        }
        let Some(tree) = &function.tree else {
            self.escape_all(&steps);
            return Value::Unknown;
        };
        if !def.facts.is_recursive {
            return self.follow(tree, &function.clauses, Vec::new(), &steps);
        }
        let general = |step: &Step| match step.value().known() {
            Some(known) if !known.holds_call => Step::Apply(Value::Unknown),
            _ => step.clone(),
        };
        let steps: Vec<Step> = steps.iter().map(general).collect();
        if self.visited.insert((id, steps.clone())) {
            let result = self.follow(tree, &function.clauses, Vec::new(), &steps);
            self.escape(&result);
        }
        Value::Unknown
    }

    fn follow(&mut self, tree: &'a CaseTree, clauses: &'a [Clause], mut slots: Vec<Value>, steps: &[Step]) -> Value {
        let get = |slot: &Slot| slots.get(slot.0 as usize).cloned().unwrap_or(Value::Unknown);
        // Each way on, with what it pushes.
        let (ways, rest): (Vec<(&CaseTree, Vec<Value>)>, &[Step]) = match (tree, steps.split_first()) {
            _ if !self.spend() => return Value::Unknown,
            (CaseTree::Take(then), Some((step, rest))) => (vec![(then, vec![step.value().clone()])], rest),
            (CaseTree::Take(then), None) => return self.lose(vec![(then, vec![Value::Unknown])], clauses, &slots, &[]),
            (CaseTree::Comatch(branches), Some((step, rest))) => {
                let chosen =
                    branches.iter().filter(|(field, _)| !matches!(step, Step::Project(given) if given != field));
                (chosen.map(|(_, then)| (then, Vec::new())).collect(), rest)
            }
            (CaseTree::Comatch(branches), None) => {
                return self.lose(branches.iter().map(|(_, then)| (then, Vec::new())).collect(), clauses, &slots, &[]);
            }
            (CaseTree::Match { slot, branches }, _) => {
                let value = get(slot);
                (branches.iter().filter_map(|(it, then)| Some((then, self.arguments(&value, *it)?))).collect(), steps)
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
            (CaseTree::Leaf { clause, bindings, extra }, _) => {
                let taken = extra.iter().map(|slot| Step::Apply(get(&slot.value)));
                let steps: Vec<Step> = taken.chain(steps.iter().cloned()).collect();
                let mut env = bindings.iter().map(|binding| self.eval(&mut slots, binding)).collect();
                let body = clauses.get(*clause as usize).and_then(|clause| clause.body.as_ref());
                let result = body.map_or(Value::Unknown, |body| self.eval(&mut env, body));
                return self.eliminate(result, &steps);
            }
            (CaseTree::Absurd(_) | CaseTree::Missing, _) => return Value::Unknown,
        };
        let [(then, pushed)] = &ways[..] else { return self.lose(ways, clauses, &slots, rest) };
        slots.extend(pushed.iter().cloned());
        stack::deeper(|| self.follow(then, clauses, slots, rest))
    }

    /// Goes each way, and keeps track of none of the results.
    fn lose(
        &mut self,
        ways: Vec<(&'a CaseTree, Vec<Value>)>,
        clauses: &'a [Clause],
        slots: &[Value],
        steps: &[Step],
    ) -> Value {
        for (then, pushed) in ways {
            let result = stack::deeper(|| self.follow(then, clauses, [slots, &pushed].concat(), steps));
            self.escape(&result);
        }
        Value::Unknown
    }

    /// `None` if the value is made by another constructor.
    fn arguments(&mut self, value: &Value, constructor: DefId) -> Option<Vec<Value>> {
        let arity = self.signature.def(constructor)?.as_constructor()?.arity as usize;
        match value.known() {
            Some(Known { head: Head::Con(given), steps, .. }) => {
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
