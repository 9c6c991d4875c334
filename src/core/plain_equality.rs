//! Equality of values without their types: all of conversion but the rule that a record with no
//! content has one value. It solves no meta.

use super::{Blocker, Elim, Evaluator, Max, Sort, Val, Value};
use crate::base::ArgInfo;

/// On failure, what might still make the values equal.
type Verdict = Result<(), Blocker>;

impl Evaluator<'_> {
    pub fn plainly_equal(&self, left: &Val, right: &Val) -> Verdict {
        self.budget.comparing(|| self.budget.deeper(|| self.compare(Effort::Unfold, left, right)))
    }

    /// Equality without unfolding any definition.
    pub fn look_alike(&self, left: &Val, right: &Val) -> bool {
        self.compare(Effort::Folded, left, right).is_ok()
    }

    /// The same, even in the arguments that make no difference.
    pub fn look_identical(&self, left: &Val, right: &Val) -> bool {
        self.compare(Effort::Exact, left, right).is_ok()
    }

    fn compare(&self, effort: Effort, left: &Val, right: &Val) -> Verdict {
        if left.is(right) {
            return Ok(());
        }
        if !self.budget.spend() {
            return Err(Blocker::Rigid);
        }
        let (left, right) = (self.force(left), self.force(right));
        if effort != Effort::Unfold {
            return self.budget.deeper(|| self.compare_heads(effort, &left, &right));
        }
        if let (Value::Def(_), Value::Def(_)) = (&*left, &*right)
            && self.look_alike(&left, &right)
        {
            return Ok(());
        }
        let Some((left, right)) = self.whnf_unless_equal(&left, &right) else { return Ok(()) };
        self.budget.deeper(|| self.compare_unfolded(&left, &right)).map_err(|inner| {
            let mut blockers = [self.blocker(&left), self.blocker(&right)].into_iter();
            blockers.find(|blocker| matches!(blocker, Blocker::Meta(_) | Blocker::Undefined(_))).unwrap_or(inner)
        })
    }

    fn compare_unfolded(&self, left: &Val, right: &Val) -> Verdict {
        if let Some(info) = self.awaited_argument(left).or_else(|| self.awaited_argument(right)) {
            return self.compare_functions(Effort::Unfold, info, left, right);
        }
        let Some(record) = self.built_record(left).or_else(|| self.built_record(right)) else {
            return self.compare_heads(Effort::Unfold, left, right);
        };
        record.fields.iter().filter(|(binder, _)| !binder.info.is_irrelevant()).try_for_each(|(_, field)| {
            self.compare(Effort::Unfold, &self.project(left.clone(), *field), &self.project(right.clone(), *field))
        })
    }

    fn compare_heads(&self, effort: Effort, left: &Val, right: &Val) -> Verdict {
        let require = |holds: bool| if holds { Ok(()) } else { Err(Blocker::Rigid) };
        match (&**left, &**right) {
            _ if left.is(right) => Ok(()),
            (Value::Var(x, xs), Value::Var(y, ys)) if x == y => self.compare_spines(effort, xs, ys),
            (Value::Def(f), Value::Def(g)) if f.def == g.def && self.after_absurdity(f).is_none() => {
                self.compare_used(effort, self.sig.unused_arguments(f.def), &f.elims(), &g.elims())
            }
            (Value::Def(f), Value::Def(g))
                if let Some((xs, ys)) = self.after_absurdity(f).zip(self.after_absurdity(g)) =>
            {
                self.compare_spines(effort, &xs, &ys)
            }
            (Value::Con(c, xs), Value::Con(d, ys)) if c == d => self.compare_spines(effort, xs, ys),
            (Value::Flex(m, here, xs), Value::Flex(n, there, ys)) if m == n => {
                if !(here.is(there) || (here.is_identity() && there.is_identity())) {
                    here.to_vec().iter().zip(&there.to_vec()).try_for_each(|(x, y)| self.compare(effort, x, y))?;
                }
                self.compare_spines(effort, xs, ys)
            }
            (Value::Lit(x), Value::Lit(y)) => require(x == y),
            (Value::Lit(_), Value::Con(..)) => self.compare_literal(effort, left, right),
            (Value::Con(..), Value::Lit(_)) => self.compare_literal(effort, right, left),
            (Value::Pi(a, f), Value::Pi(b, g)) => {
                require(f.info() == g.info())?;
                self.compare(effort, a, b)?;
                let x = self.budget.unseen_variable();
                self.compare(effort, &self.instantiate(f, x.clone()), &self.instantiate(g, x))
            }
            (Value::Lam(closure), _) | (_, Value::Lam(closure)) => {
                self.compare_functions(effort, closure.info(), left, right)
            }
            (Value::Sort(Sort::Set(a)), Value::Sort(Sort::Set(b))) => self.compare(effort, a, b),
            (Value::Sort(Sort::Omega(a)), Value::Sort(Sort::Omega(b))) => require(a == b),
            (Value::UniverseLevel(_), _) | (_, Value::UniverseLevel(_)) => {
                let (left, right) = (self.level(left), self.level(right));
                require(self.level_at_most(&left, &right) && self.level_at_most(&right, &left))
            }
            _ => Err(Blocker::Rigid),
        }
    }

    /// All absurd λs of a type are equal. For a call of one: the eliminations after the variables around it.
    fn after_absurdity(&self, call: &super::Call) -> Option<Vec<Elim<Val>>> {
        let def = self.sig.def(call.def)?;
        let function = def.as_function().filter(|function| matches!(function.origin, super::Origin::Lambda { .. }))?;
        let is_absurd = matches!(function.clauses.as_slice(), [only] if only.body.is_none() && only.patterns.len() as u32 == def.context_size + 1);
        Some(call.elims().get(def.context_size as usize..).filter(|_| is_absurd)?.to_vec())
    }

    fn compare_literal(&self, effort: Effort, literal: &Val, constructed: &Val) -> Verdict {
        let peeled = self.constructor_form(literal.clone());
        if peeled.is(literal) { Err(Blocker::Rigid) } else { self.compare_heads(effort, &peeled, constructed) }
    }

    fn compare_functions(&self, effort: Effort, info: ArgInfo, left: &Val, right: &Val) -> Verdict {
        let x = self.budget.unseen_variable();
        let applied = |function: &Val| self.apply(function.clone(), info, x.clone());
        self.compare(effort, &applied(left), &applied(right))
    }

    fn compare_spines(&self, effort: Effort, left: &[Elim<Val>], right: &[Elim<Val>]) -> Verdict {
        self.compare_used(effort, &[], left, right)
    }

    fn compare_used(&self, effort: Effort, unused: &[u32], left: &[Elim<Val>], right: &[Elim<Val>]) -> Verdict {
        if left.len() != right.len() {
            return Err(Blocker::Rigid);
        }
        let may_skip = effort != Effort::Exact;
        left.iter().zip(right).zip(0..).try_for_each(|(pair, position)| match pair {
            _ if may_skip && unused.contains(&position) => Ok(()),
            (Elim::Apply(a, _), Elim::Apply(b, _)) if may_skip && a.is_irrelevant() && b.is_irrelevant() => Ok(()),
            (Elim::Apply(_, x), Elim::Apply(_, y)) => self.compare(effort, x, y),
            // Equal records may differ in an irrelevant field.
            (Elim::Project(f), Elim::Project(g))
                if f == g && may_skip && position > 0 && self.sig.is_irrelevant(f.def) =>
            {
                self.compare_spines(Effort::Exact, &left[..position as usize], &right[..position as usize])
            }
            (Elim::Project(f), Elim::Project(g)) if f == g => Ok(()),
            _ => Err(Blocker::Rigid),
        })
    }

    /// Holds for every value of the atoms.
    pub fn level_at_most(&self, lower: &Max<Val>, upper: &Max<Val>) -> bool {
        lower.constant <= upper.floor()
            && lower.atoms.iter().all(|(atom, offset)| {
                upper.atoms.iter().any(|(other, more)| offset <= more && self.plainly_equal(atom, other).is_ok())
            })
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Effort {
    /// Folded, and with the arguments that are irrelevant or ignored.
    Exact,
    Folded,
    Unfold,
}
