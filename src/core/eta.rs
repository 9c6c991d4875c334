//! What the η rules need to know of types and of partial applications.

use super::{Blocker, Evaluator, Level, Record, Val, Value, arguments};
use crate::base::{ArgInfo, Builtin, DefId};

impl<'a> Evaluator<'a> {
    /// All values of this type are equal. Sizes are such a type: they are checked, and mean nothing.
    pub fn is_singleton(&self, ty: &Val) -> bool {
        let ty = self.whnf(ty);
        self.budget.spend()
            && self.budget.deeper(|| match &*ty {
                Value::Pi(_, codomain) => self.is_singleton(&self.instantiate(codomain, self.budget.unseen_variable())),
                Value::Def(call) if self.sig.is_builtin(call.def, Builtin::Size) => true,
                Value::Def(_) => self.as_record(&ty).is_some_and(|record| {
                    let value = self.budget.unseen_variable();
                    record.definition.has_eta()
                        && !self.is_recursive(record.id)
                        && record.definition.fields.iter().all(|(binder, field)| {
                            binder.info.is_irrelevant()
                                || self
                                    .field_type(&ty, *field, &value)
                                    .is_some_and(|field_type| self.is_singleton(&field_type))
                        })
                }),
                _ => false,
            })
    }

    fn is_recursive(&self, id: DefId) -> bool {
        self.sig.def(id).is_some_and(|def| def.facts.is_recursive && def.assumptions.contains(&super::Assumption::Eta))
    }

    /// For a weak head normal form that computes once it is given an argument: how that is passed.
    pub fn awaited_argument(&self, value: &Val) -> Option<ArgInfo> {
        match &**value {
            Value::Lam(closure) => Some(closure.info()),
            Value::Def(_) if self.blocker(value) == Blocker::Underapplied => {
                Some(self.as_pi(&self.type_of_neutral(value, |_| None)?)?.1.info())
            }
            _ => None,
        }
    }

    /// For a weak head normal form that builds a record with η, by its constructor or by copatterns: that record.
    pub fn built_record(&self, value: &Val) -> Option<&'a Record> {
        match &**value {
            Value::Con(constructor, spine) => {
                self.sig.eta_record_of(*constructor).filter(|record| record.fields.len() == spine.len())
            }
            Value::Def(_) if self.blocker(value) == Blocker::Underapplied => {
                Some(self.as_record(&self.type_of_neutral(value, |_| None)?)?.definition)
                    .filter(|record| record.has_eta())
            }
            _ => None,
        }
    }

    /// The variable below `size` that a weak head normal form is, up to η and the laws of levels.
    pub fn contracted(&self, size: Level, value: &Val) -> Option<Level> {
        let variable = match &**value {
            Value::Level(_) => self.level(value).into_value().as_var(),
            Value::Lam(_) | Value::Con(..) => {
                self.head_variable(value).filter(|head| self.plainly_equal(&Val::var(*head), value).is_ok())
            }
            Value::Def(_) if self.blocker(value) == Blocker::Underapplied => {
                self.head_variable(value).filter(|head| self.plainly_equal(&Val::var(*head), value).is_ok())
            }
            _ => value.as_var(),
        };
        variable.filter(|level| *level < size)
    }

    /// The only variable to which a value could contract.
    fn head_variable(&self, value: &Val) -> Option<Level> {
        let mut value = value.clone();
        while self.budget.spend() {
            value = self.whnf(&match &*value {
                Value::Var(level, _) => return Some(*level),
                Value::Con(constructor, spine) if self.sig.eta_record_of(*constructor).is_some() => {
                    arguments(spine).next()?.clone()
                }
                _ => self.apply(value.clone(), self.awaited_argument(&value)?, self.budget.unseen_variable()),
            });
        }
        None
    }
}
