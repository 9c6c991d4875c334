//! What the η rules need to know of types and of partial applications.

use super::{Blocker, CaseTree, DefKind, Elim, Evaluator, Record, Val, Value};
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
}
