//! Replacing a value by a variable wherever it occurs in the normal form of a type. The parts in
//! which it does not occur stay folded.

use crate::core::{Elim, Evaluator, Level, Term, Val, Value};

pub(super) struct Abstraction<'a> {
    ev: Evaluator<'a>,
    /// A weak head normal form.
    sought: Val,
    unused: Term,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Reach {
    Everywhere,
    /// A constructor is not replaced: the same one may build a value of another type.
    Neutral,
}

impl<'a> Abstraction<'a> {
    pub fn of(ev: Evaluator<'a>, sought: &Val) -> Abstraction<'a> {
        Abstraction { ev, sought: ev.whnf(sought), unused: Term::error() }
    }

    pub fn within(self, reach: Reach) -> Abstraction<'a> {
        let is_spared = reach == Reach::Neutral && matches!(&*self.sought, Value::Con(..));
        if is_spared { Abstraction { sought: self.ev.budget.unseen_variable(), ..self } } else { self }
    }

    /// If a weak head normal form is the sought value under some more eliminations: those.
    fn found_in(&self, value: &Val) -> Option<Vec<Elim<Val>>> {
        let (prefix, rest) = match (&*self.sought, &**value) {
            (Value::Var(x, wanted), Value::Var(y, spine)) if x == y => {
                let (prefix, rest) = spine.split_at_checked(wanted.len())?;
                (Val::new(Value::Var(*y, prefix.into())), rest.to_vec())
            }
            (Value::Def(f), Value::Def(g)) if f.def == g.def => {
                let elims = g.elims();
                let (prefix, rest) = elims.split_at_checked(f.elims().len())?;
                (if rest.is_empty() { value.clone() } else { Val::call(g.def, g.span, prefix.into()) }, rest.to_vec())
            }
            (Value::Var(..) | Value::Def(_), _) => return None,
            (Value::Lit(_), Value::Con(..)) | (Value::Con(..), Value::Lit(_)) => (value.clone(), Vec::new()),
            (sought, found) if std::mem::discriminant(sought) == std::mem::discriminant(found) => {
                (value.clone(), Vec::new())
            }
            _ => return None,
        };
        self.ev.plainly_equal(&self.sought, &prefix).ok().map(|()| rest)
    }

    pub fn occurs(&self, size: Level, value: &Val) -> bool {
        let value = self.ev.whnf(value);
        let mut search = |size, part: &Val| if self.occurs(size, part) { Err(()) } else { Ok(self.unused.clone()) };
        self.ev.budget.spend()
            && (self.found_in(&value).is_some()
                || self.ev.budget.deeper(|| self.ev.rebuild(size, &value, &mut search)).is_err())
    }

    /// The value as a term in a context of `size`, with the variable `by` for what is sought.
    pub fn replace(&self, by: Level, size: Level, value: &Val) -> Term {
        if !self.occurs(size, value) {
            return self.ev.quote(size, value);
        }
        let value = self.ev.whnf(value);
        let value = self.found_in(&value).map_or(value, |rest| Val::new(Value::Var(by, rest.into())));
        let mut replace = |size, part: &Val| Ok::<Term, ()>(self.replace(by, size, part));
        self.ev.budget.deeper(|| self.ev.rebuild(size, &value, &mut replace)).unwrap_or_else(|()| Term::error())
    }
}
