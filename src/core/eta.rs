//! What the η rules need to know of types and of partial applications.

use super::{Blocker, Elim, Evaluator, Level, Record, Val, Value, arguments};
use crate::base::{ArgInfo, Builtin};

/// Working out the type of a field is much more than one step.
const STEPS_FOR_FIELD: u64 = 20;
/// A recursive record may have no innermost field.
const DEEPEST_RECORD: u32 = 200;

impl<'a> Evaluator<'a> {
    /// All values of this type are equal. Sizes are such a type: they are checked, and mean nothing.
    pub fn is_singleton(&self, ty: &Val) -> bool {
        self.is_singleton_within(DEEPEST_RECORD, ty)
    }

    fn is_singleton_within(&self, depth: u32, ty: &Val) -> bool {
        let ty = self.whnf(ty);
        self.budget.spend_many(STEPS_FOR_FIELD)
            && self.budget.deeper(|| match &*ty {
                Value::Pi(_, codomain) => {
                    self.is_singleton_within(depth, &self.instantiate(codomain, self.budget.unseen_variable()))
                }
                Value::Def(call) if self.sig.is_builtin(call.def, Builtin::Size) => true,
                Value::Def(_) => self.as_record(&ty).is_some_and(|record| {
                    let value = self.budget.unseen_variable();
                    record.definition.has_eta()
                        && depth > 0
                        && record.definition.fields.iter().all(|(binder, field)| {
                            binder.info.is_irrelevant()
                                || self
                                    .field_type(&ty, *field, &value)
                                    .is_some_and(|field_type| self.is_singleton_within(depth - 1, &field_type))
                        })
                }),
                _ => false,
            })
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
            Value::Var(..) => value.as_var(),
            Value::UniverseLevel(_) => self.level(value).into_value().as_var(),
            _ => self.eta_reduct(value)?.as_var(),
        };
        variable.filter(|level| *level < size)
    }

    /// The variable under eliminations that a value expands. Every argument and field must be passed
    /// on, an irrelevant one too: otherwise the two need not have one type.
    fn eta_reduct(&self, value: &Val) -> Option<Val> {
        let value = self.whnf(value);
        let without_last = |part: &Val, is_last: &dyn Fn(&Elim<Val>) -> bool| {
            let part = self.budget.deeper(|| self.eta_reduct(part))?;
            let Value::Var(level, spine) = &*part else { return None };
            let (_, earlier) = spine.split_last().filter(|(last, _)| is_last(last))?;
            Some(Val::new(Value::Var(*level, earlier.into())))
        };
        match &*value {
            _ if !self.budget.spend() => None,
            Value::Var(..) => Some(value.clone()),
            Value::Con(_, spine) => {
                let parts = self.built_record(&value)?.fields.iter().zip(arguments(spine));
                let mut records = parts.map(|((_, field), part)| {
                    without_last(part, &|last| matches!(last, Elim::Project(own) if own == field))
                });
                let first = records.next()??;
                records.all(|other| other.is_some_and(|other| self.look_alike(&first, &other))).then_some(first)
            }
            _ => {
                let x = self.budget.unseen_variable();
                let is_x = |last: &Elim<Val>| {
                    last.argument().and_then(|argument| self.eta_reduct(argument)?.as_var()) == x.as_var()
                };
                let function =
                    without_last(&self.apply(value.clone(), self.awaited_argument(&value)?, x.clone()), &is_x)?;
                (function.as_var() != x.as_var()).then_some(function)
            }
        }
    }
}
