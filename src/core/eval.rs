//! Evaluation of terms to values. It reduces β-redexes and unfolds no definition.

use super::value::Suspension;
use super::{
    Arg, Budget, Call, Closure, Delayed, Elim, Env, Field, Max, MetaId, Node, Signature, Sort, Spine, Term, Val, Value,
};
use crate::base::{ArgInfo, Builtin, DefId, Literal};
use std::cell::Cell;

#[derive(Clone, Copy)]
pub(crate) struct Evaluator<'a> {
    pub sig: &'a Signature,
    pub budget: &'a Budget,
    /// By `MetaId`.
    pub solutions: &'a [Option<Solution>],
}

/// What a meta stands for, in the context in which it was made.
#[derive(Clone)]
pub(crate) struct Solution {
    pub term: Term,
    /// The value of `term` in that context.
    pub value: Val,
}

impl<'a> Evaluator<'a> {
    /// For terms with no metas.
    pub fn new(sig: &'a Signature, budget: &'a Budget) -> Evaluator<'a> {
        Evaluator { sig, budget, solutions: &[] }
    }

    #[inline]
    pub fn solution(&self, meta: MetaId) -> Option<&'a Solution> {
        self.solutions.get(meta.0 as usize)?.as_ref()
    }

    pub fn eval(&self, env: &Env, term: &Term) -> Val {
        match term.node() {
            Node::Var(_) | Node::Lam(..) | Node::Lit(_) | Node::Def(..) => Val::delay(env, term),
            Node::Con(constructor, arguments) if let Some(number) = self.next_number(env, *constructor, arguments) => {
                number
            }
            Node::Con(constructor, arguments) => Val::con(
                *constructor,
                arguments.iter().map(|argument| (argument.info, Val::delay(env, &argument.value))),
            ),
            Node::App(head, elims) => {
                let delayed = elims.iter().map(|elim| elim.map(|argument| Val::delay(env, argument)));
                match head.node() {
                    Node::Def(def, span) => Val::call(*def, *span, delayed.collect()),
                    Node::Var(index) => self.budget.deeper(|| self.eliminate_all(env.lookup(*index), delayed)),
                    _ => self.budget.deeper(|| self.eliminate_all(self.eval(env, head), delayed)),
                }
            }
            Node::Pi(_, domain, _) => {
                Val::new(Value::Pi(Val::delay(env, domain), Closure::new(env.clone(), term.clone())))
            }
            Node::Let { value, body, .. } => {
                self.budget.deeper(|| self.eval(&env.clone().with(Val::delay(env, value)), body))
            }
            Node::Sort(Sort::Set(level)) => Val::sort(Sort::Set(Val::delay(env, level))),
            Node::Sort(Sort::Omega(rank)) => Val::sort(Sort::Omega(*rank)),
            Node::UniverseLevel(Max { constant, atoms }) => {
                let atoms = atoms.iter().map(|(atom, offset)| (Val::delay(env, atom), *offset)).collect();
                Val::new(Value::UniverseLevel(Max { constant: *constant, atoms }))
            }
            Node::Meta(meta, arguments) => {
                let base = env.without_last(arguments.dropped).clone();
                let scope = arguments.extra.iter().fold(base, |scope, argument| scope.with(Val::delay(env, argument)));
                Val::new(Value::Flex(*meta, scope, Spine::default()))
            }
            Node::Error => Val::error(),
        }
    }

    /// `suc x`, where `x` is a literal, is a literal too, so that a counter is no chain.
    #[inline]
    fn next_number(&self, env: &Env, constructor: DefId, arguments: &[Arg<Term>]) -> Option<Val> {
        let [Arg { value, .. }] = arguments else { return None };
        let Node::Var(index) = value.node() else { return None };
        if self.sig.is_builtin(constructor, Builtin::Suc)
            && let Value::Lit(Literal::Nat(n)) = &*self.run(env.get(*index)?)
        {
            Some(self.charged_number(n.successor()))
        } else {
            None
        }
    }

    pub fn eval_closed(&self, term: &Term) -> Val {
        self.eval(&Env::default(), term)
    }

    /// The body of a λ or the codomain of a Π.
    #[inline]
    pub fn instantiate(&self, closure: &Closure, argument: Val) -> Val {
        self.eval(&closure.env.clone().with(argument), closure.body())
    }

    /// Runs what is delayed and replaces solved metas, at the head. Unfolds no definition.
    #[inline]
    pub fn force(&self, value: &Val) -> Val {
        match &**value {
            Value::Delayed(_) | Value::Flex(..) => self.force_slowly(value),
            _ => value.clone(),
        }
    }

    fn force_slowly(&self, value: &Val) -> Val {
        let mut value = self.run(value);
        while let Value::Flex(meta, scope, spine) = &*value
            && let Some(solution) = self.solution(*meta)
        {
            let head = if scope.is_identity() { solution.value.clone() } else { self.eval(scope, &solution.term) };
            value = self.run(&self.budget.deeper(|| self.eliminate(head, spine)));
        }
        value
    }

    /// Runs what is delayed. The result does not depend on which metas are solved.
    #[inline]
    pub fn run(&self, value: &Val) -> Val {
        match &**value {
            Value::Delayed(delayed) => self.run_delayed(delayed),
            _ => value.clone(),
        }
    }

    fn run_delayed(&self, delayed: &Delayed) -> Val {
        let result = match delayed.0.replace(Suspension::Running) {
            Suspension::Running => Val::error(),
            Suspension::Done(result) => result,
            Suspension::Pending(env, term) => {
                let value = self.budget.deeper(|| self.eval(&env, &term));
                let value =
                    if let Value::Delayed(_) = &*value { self.budget.deeper(|| self.run(&value)) } else { value };
                if self.budget.exhaustion().is_some() {
                    delayed.0.set(Suspension::Pending(env, term));
                    return value;
                }
                value
            }
        };
        delayed.0.set(Suspension::Done(result.clone()));
        result
    }

    pub fn apply(&self, function: Val, info: ArgInfo, argument: Val) -> Val {
        self.eliminate_all(function, std::iter::once(Elim::Apply(info, argument)))
    }

    pub fn project(&self, record: Val, field: Field) -> Val {
        self.eliminate_all(record, std::iter::once(Elim::Project(field)))
    }

    pub fn eliminate(&self, head: Val, elims: &[Elim<Val>]) -> Val {
        self.eliminate_all(head, elims.iter().cloned())
    }

    pub fn eliminate_all(&self, mut head: Val, elims: impl Iterator<Item = Elim<Val>>) -> Val {
        let mut elims = elims.peekable();
        while let Some(elim) = elims.next() {
            if let Value::Delayed(_) = &*head {
                head = self.run(&head);
            }
            head = match (&*head, elim) {
                (Value::Lam(closure), Elim::Apply(_, argument)) => {
                    if !self.budget.spend() {
                        return Val::error();
                    }
                    let mut env = closure.env.clone().with(argument);
                    let mut body = closure.body();
                    while let Node::Lam(_, inner) = body.node()
                        && let Some(Elim::Apply(_, argument)) = elims.next_if(|elim| matches!(elim, Elim::Apply(..)))
                    {
                        env = env.with(argument);
                        body = inner;
                    }
                    self.eval(&env, body)
                }
                (Value::Con(_, spine), Elim::Project(field)) => {
                    spine.get(field.position as usize).and_then(Elim::argument).cloned().unwrap_or_else(Val::error)
                }
                (Value::Con(constructor, spine), elim) => {
                    Val::new(Value::Con(*constructor, extended(spine, elim, None)))
                }
                (Value::Var(level, spine), elim) => return Val::new(Value::Var(*level, extended(spine, elim, elims))),
                (Value::Flex(meta, scope, spine), elim) => {
                    return Val::new(Value::Flex(*meta, scope.clone(), extended(spine, elim, elims)));
                }
                (Value::Def(call), elim @ Elim::Apply(..)) if call.is_partial() => {
                    return Val::call(call.def, call.span, extended(&call.spine, elim, elims));
                }
                (Value::Def(call), elim) => {
                    let (prefix, spine) = (Some(head.clone()), extended(&[], elim, elims));
                    let (def, span) = (call.def, call.span);
                    return Val::new(Value::Def(Call { def, span, prefix, spine, reduct: Cell::default() }));
                }
                _ => return Val::error(),
            };
        }
        head
    }
}

#[inline]
fn extended(spine: &[Elim<Val>], next: Elim<Val>, rest: impl IntoIterator<Item = Elim<Val>>) -> Spine {
    let rest = rest.into_iter();
    let mut all = Vec::with_capacity(spine.len() + 1 + rest.size_hint().0);
    all.extend_from_slice(spine);
    all.push(next);
    all.extend(rest);
    all.into_boxed_slice()
}
