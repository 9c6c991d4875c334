//! Environments: persistent lists of the values of variables, innermost first.

use super::{Index, Level, Val};
use crate::base::{held, stack};
use std::rc::Rc;

#[derive(Clone, Default)]
pub(crate) struct Env(Option<Rc<Entry>>);

struct Entry {
    value: Val,
    rest: Env,
    size: Level,
    is_identity: bool,
}

impl Env {
    #[inline(always)]
    fn of(entry: Entry) -> Env {
        held::add(held::counted::<Entry>());
        Env(Some(Rc::new(entry)))
    }

    #[inline]
    pub fn size(&self) -> Level {
        self.0.as_ref().map_or(Level(0), |entry| entry.size)
    }

    /// Each variable stands for itself, or for its definition in the context: nothing is substituted.
    #[inline]
    pub fn is_identity(&self) -> bool {
        self.0.as_ref().is_none_or(|entry| entry.is_identity)
    }

    #[inline]
    pub fn with(self, value: Val) -> Env {
        let size = self.size();
        let is_identity = self.is_identity() && value.as_var() == Some(size);
        Env::of(Entry { value, rest: self, size: size.next(), is_identity })
    }

    pub fn with_fresh(self) -> Env {
        let variable = Val::var(self.size());
        self.with(variable)
    }

    /// Extends the environment of a context by a variable that the context defines.
    pub fn with_definition(self, value: Val) -> Env {
        let (size, is_identity) = (self.size().next(), self.is_identity());
        Env::of(Entry { value, rest: self, size, is_identity })
    }

    #[inline]
    pub fn split_last(&self) -> Option<(&Env, &Val)> {
        self.0.as_ref().map(|entry| (&entry.rest, &entry.value))
    }

    #[inline]
    pub fn without_last(&self, count: u32) -> &Env {
        let mut env = self;
        for _ in 0..count {
            match &env.0 {
                Some(entry) => env = &entry.rest,
                None => break,
            }
        }
        env
    }

    #[inline]
    pub fn get(&self, index: Index) -> Option<&Val> {
        self.without_last(index.0).0.as_ref().map(|entry| &entry.value)
    }

    #[inline]
    pub fn lookup(&self, index: Index) -> Val {
        self.get(index).cloned().unwrap_or_else(Val::error)
    }

    /// The very same environment, and not just an equal one.
    pub fn is(&self, other: &Env) -> bool {
        self.0.as_ref().map(Rc::as_ptr) == other.0.as_ref().map(Rc::as_ptr)
    }

    /// The values, outermost first.
    pub fn to_vec(&self) -> Vec<Val> {
        let entries = std::iter::successors(self.0.as_ref(), |entry| entry.rest.0.as_ref());
        let mut values: Vec<Val> = entries.map(|entry| entry.value.clone()).collect();
        values.reverse();
        values
    }
}

impl FromIterator<Val> for Env {
    fn from_iter<I: IntoIterator<Item = Val>>(values: I) -> Env {
        values.into_iter().fold(Env::default(), Env::with)
    }
}

impl Drop for Entry {
    #[inline]
    fn drop(&mut self) {
        held::remove(held::counted::<Entry>());
        if self.size.0.is_multiple_of(64) {
            let rest = std::mem::take(&mut self.rest);
            stack::deeper(|| drop(rest));
        }
    }
}
