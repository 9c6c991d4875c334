//! Choosing the clause that a call matches.

use super::reduce::{Halt, Provenance};
use super::{Arg, Blocker, CaseTree, Clause, Elim, Env, Evaluator, Node, Pattern, Slot, Val, Value, arguments};
use crate::base::{ArgInfo, Builtin, DefId, Literal, Natural};
use smallvec::SmallVec;

/// How patterns fare against values.
#[derive(Clone, Copy)]
enum Fit {
    Yes,
    No,
    Stuck(Blocker),
}

impl Evaluator<'_> {
    pub(super) fn follow_tree(
        &self,
        mut tree: &CaseTree,
        clauses: &[Clause],
        spine: &[Elim<Val>],
    ) -> Result<Val, Halt> {
        let mut slots: SmallVec<[Val; 16]> = SmallVec::new();
        let mut elims = spine.iter();
        let mut provenance = Provenance::Stored;
        let rigid = || Halt::Stuck(Blocker::Rigid);
        loop {
            tree = match tree {
                CaseTree::Take(then) => {
                    let elim = elims.next().ok_or(Halt::Stuck(Blocker::Underapplied))?;
                    slots.push(elim.argument().ok_or_else(rigid)?.clone());
                    then
                }
                CaseTree::Comatch(branches) => match elims.next().ok_or(Halt::Stuck(Blocker::Underapplied))? {
                    Elim::Project(field) => &branches.get(field.position as usize).ok_or_else(rigid)?.1,
                    Elim::Apply(..) => return Err(rigid()),
                },
                CaseTree::Match { slot: Slot(slot), branches } => {
                    let value = self.inspect(slots.get(*slot as usize).ok_or_else(rigid)?, &mut provenance)?;
                    let constructor = match &*value {
                        Value::Con(constructor, spine) => {
                            arguments(spine).for_each(|argument| slots.push(argument.clone()));
                            *constructor
                        }
                        Value::Lit(Literal::Nat(n)) => {
                            let (constructor, smaller) = self.peel(n).ok_or_else(rigid)?;
                            slots.extend(smaller);
                            constructor
                        }
                        _ => return Err(self.stuck_on(&value)),
                    };
                    // Scoping numbers the constructors of a type in order, as a rule.
                    let guess = branches
                        .first()
                        .and_then(|(first, _)| branches.get(constructor.index.wrapping_sub(first.index) as usize));
                    let is_it = |(candidate, _): &&(DefId, CaseTree)| *candidate == constructor;
                    &guess.filter(is_it).or_else(|| branches.iter().find(is_it)).ok_or_else(rigid)?.1
                }
                CaseTree::MatchLiteral { slot: Slot(slot), branches, otherwise } => {
                    let value = self.inspect(slots.get(*slot as usize).ok_or_else(rigid)?, &mut provenance)?;
                    let literal = self.as_literal(&value).map_err(|stuck| self.stuck_on(&stuck))?;
                    branches.iter().find(|(candidate, _)| *candidate == literal).map_or(otherwise, |(_, then)| then)
                }
                CaseTree::Unpack { slot: Slot(slot), fields, then } => {
                    let record = self.run(slots.get(*slot as usize).ok_or_else(rigid)?);
                    if !matches!(&*record, Value::Con(..)) {
                        provenance = Provenance::Computed;
                    }
                    slots.extend(fields.iter().map(|field| self.project(record.clone(), *field)));
                    then
                }
                CaseTree::Leaf { clause, bindings, extra } => {
                    let body =
                        clauses.get(*clause as usize).and_then(|clause| clause.body.as_ref()).ok_or_else(rigid)?;
                    let mut stack: Option<Env> = None;
                    let bound = bindings.iter().map(|binding| match binding.node() {
                        Node::Var(index) if (index.0 as usize) < slots.len() => {
                            slots[slots.len() - 1 - index.0 as usize].clone()
                        }
                        _ => Val::delay(stack.get_or_insert_with(|| slots.iter().cloned().collect()), binding),
                    });
                    let mut result = self.eval(&bound.collect(), body);
                    for Arg { info, value: Slot(slot) } in extra {
                        result = self.apply(result, *info, slots.get(*slot as usize).ok_or_else(rigid)?.clone());
                    }
                    return Ok(if elims.len() == 0 { result } else { self.eliminate(result, elims.as_slice()) });
                }
                CaseTree::Absurd(_) | CaseTree::Missing => return Err(rigid()),
            }
        }
    }

    pub(super) fn stuck_on(&self, value: &Val) -> Halt {
        Halt::Stuck(self.obstacle(value))
    }

    /// What blocks a call that inspects this weak head normal form.
    fn obstacle(&self, value: &Val) -> Blocker {
        match self.blocker(value) {
            Blocker::Underapplied => Blocker::Rigid,
            blocker => blocker,
        }
    }

    /// A number as `zero`, or as `suc` and its argument.
    fn peel(&self, n: &Natural) -> Option<(DefId, Option<Val>)> {
        let smaller = n.predecessor().map(|smaller| self.charged_number(smaller));
        Some((self.sig.builtin(if smaller.is_some() { Builtin::Suc } else { Builtin::Zero })?, smaller))
    }

    /// A number that has just been computed. A long one has taken the time of many steps.
    #[inline]
    pub(super) fn charged_number(&self, n: Natural) -> Val {
        if let Natural::Big(digits) = &n {
            self.budget.spend_many(digits.bits() / 256);
        }
        Val::literal(Literal::Nat(n))
    }

    /// Writes a number with its outermost constructor, and leaves any other value as it is.
    pub fn constructor_form(&self, value: Val) -> Val {
        if let Value::Lit(Literal::Nat(n)) = &*value
            && let Some((constructor, smaller)) = self.peel(n)
        {
            return Val::con(constructor, smaller.map(|smaller| (ArgInfo::EXPLICIT, smaller)));
        }
        value
    }

    /// The literal that a value is, also through `zero` and `suc`; or else the part that is stuck.
    pub fn as_literal(&self, value: &Val) -> Result<Literal, Val> {
        if let Value::Lit(literal) = &**value {
            return Ok(literal.clone());
        }
        let mut value = self.whnf(value);
        let mut successors = 0u64;
        loop {
            value = match &*value {
                Value::Lit(literal) if successors == 0 => return Ok(literal.clone()),
                Value::Lit(Literal::Nat(Natural::Small(n))) if n.checked_add(successors).is_some() => {
                    return Ok(Literal::nat(n + successors));
                }
                Value::Lit(Literal::Nat(n)) => return Ok(Literal::Nat(Natural::from(n.to_big() + successors))),
                Value::Con(constructor, _) if self.sig.is_builtin(*constructor, Builtin::Zero) => {
                    return Ok(Literal::nat(successors));
                }
                Value::Con(constructor, spine) if self.sig.is_builtin(*constructor, Builtin::Suc) => {
                    let (Some(smaller), true) = (arguments(spine).next(), self.budget.spend()) else {
                        return Err(value);
                    };
                    successors += 1;
                    self.budget.deeper(|| self.whnf(smaller))
                }
                _ => return Err(value),
            }
        }
    }

    /// For a function that has no case tree yet. `None` if no clause so far matches.
    pub(super) fn try_clauses(&self, clauses: &[Clause], spine: &[Elim<Val>]) -> Result<Option<Val>, Halt> {
        for clause in clauses {
            let mut bound = vec![None; clause.variables.len()];
            let mut fit = Fit::Yes;
            // With dots, the case tree may split from the right, so every pattern has its say.
            let is_ordered = !clause.patterns.iter().any(|elim| matches!(elim, Elim::Apply(_, Pattern::Dot(_))));
            for (position, pattern) in clause.patterns.iter().enumerate() {
                let mut next = || match (pattern, spine.get(position)) {
                    (_, None) => Fit::Stuck(Blocker::Underapplied),
                    (Elim::Apply(_, pattern), Some(Elim::Apply(_, value))) => self.fit(pattern, value, &mut bound),
                    (Elim::Project(wanted), Some(Elim::Project(given))) if wanted == given => Fit::Yes,
                    _ => Fit::No,
                };
                fit = match (fit, pattern) {
                    (Fit::No, Elim::Project(_)) => break,
                    (Fit::No, _) if !is_ordered => {
                        if let stuck @ Fit::Stuck(Blocker::Rigid | Blocker::Meta(_)) = next() { stuck } else { Fit::No }
                    }
                    _ => both(fit, next),
                };
                if matches!((fit, pattern), (Fit::No, Elim::Project(_))) {
                    break;
                }
            }
            match (fit, &clause.body) {
                (Fit::No, _) | (Fit::Yes, None) => {}
                (Fit::Stuck(Blocker::Rigid), _) => return Ok(None),
                (Fit::Stuck(blocker), _) => return Err(Halt::Stuck(blocker)),
                (Fit::Yes, Some(body)) => {
                    let env = bound.into_iter().map(|value| value.unwrap_or_else(Val::error)).collect();
                    return Ok(Some(self.eliminate(self.eval(&env, body), &spine[clause.patterns.len()..])));
                }
            }
        }
        Ok(None)
    }

    fn fit(&self, pattern: &Pattern, value: &Val, bound: &mut [Option<Val>]) -> Fit {
        self.budget.deeper(|| match pattern {
            Pattern::Dot(_) => Fit::Yes,
            Pattern::Var(level) => bound.get_mut(level.position()).map_or(Fit::No, |place| {
                *place = Some(value.clone());
                Fit::Yes
            }),
            Pattern::Lit(wanted) => match self.as_literal(value) {
                Ok(given) if given == *wanted => Fit::Yes,
                Ok(_) => Fit::No,
                Err(stuck) => Fit::Stuck(self.obstacle(&stuck)),
            },
            Pattern::Con(wanted, patterns) => {
                let parts: Vec<Val> = match self.sig.eta_record_of(*wanted) {
                    Some(record) => {
                        record.fields.iter().map(|(_, field)| self.project(value.clone(), *field)).collect()
                    }
                    None => {
                        let value = self.constructor_form(self.whnf(value));
                        match &*value {
                            Value::Con(given, spine) if given == wanted => arguments(spine).cloned().collect(),
                            Value::Con(..) => return Fit::No,
                            _ => return Fit::Stuck(self.obstacle(&value)),
                        }
                    }
                };
                let pairs = patterns.iter().zip(&parts);
                pairs.fold(Fit::Yes, |fit, (pattern, part)| both(fit, || self.fit(&pattern.value, part, bound)))
            }
        })
    }
}

/// A mismatch counts only if nothing before it is stuck, so that no clause is skipped that the
/// finished case tree would wait for.
fn both(first: Fit, second: impl FnOnce() -> Fit) -> Fit {
    match first {
        Fit::Yes => second(),
        other => other,
    }
}
