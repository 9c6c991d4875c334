//! Turning what went wrong into an error, or into silence where an earlier error is to blame.

use super::constraint::{Compared, Site};
use super::context::Ctx;
use super::failure::ErrorLog;
use super::inspect::{Inspector, target_of};
use super::instance::SearchFailure;
use super::lookup::owner_of;
use super::unify::{Clash, Conflict};
use super::{Binding, Elab, ErrorKind, Failure, Mismatch, Shown, fail};
use crate::base::{DefId, Name};
use crate::core::{Evaluator, Level, Node, Val, Value, arguments};
use crate::scope::tree::Overloaded;

/// No more bindings than this go with a mismatch.
const BINDINGS_SHOWN: usize = 8;

#[derive(Clone, Copy)]
pub(super) struct Explainer<'x> {
    pub inspector: Inspector<'x>,
    pub log: &'x ErrorLog,
}

impl Explainer<'_> {
    /// It is a call that would compute, but for a hole or an error that has been reported.
    fn waits_for_error(&self, value: &Val) -> bool {
        let ev = self.inspector.ev;
        let lacks_clauses =
            |id| ev.sig.def(id).and_then(|def| def.as_function()).is_some_and(|it| it.clauses.is_empty());
        self.log.has_errors()
            && ev.budget.spend()
            && ev.budget.deeper(|| match &*ev.whnf(value) {
                Value::Error => true,
                Value::Def(call) if lacks_clauses(call.def) => true,
                Value::Def(call) if ev.sig.def(call.def).is_some_and(|def| !def.is_inert()) => {
                    arguments(&call.elims()).any(|argument| self.waits_for_error(argument))
                }
                _ => false,
            })
    }

    /// An earlier error is to blame for whatever is wrong with this value.
    pub fn is_excused(&self, ctx: &Ctx, value: &Val) -> bool {
        let ev = self.inspector.ev;
        self.log.tolerates_errors()
            && (matches!(&*ev.whnf(value), Value::Error)
                || ev.quote(ctx.size(), value).any(&mut |node| matches!(node, Node::Error)))
    }

    /// A function that the termination check has refused no longer unfolds, which is no fault of its users.
    fn waits_for_refused(&self, ctx: &Ctx, value: &Val) -> bool {
        let is_refused = &mut |node: &Node| matches!(node, Node::Def(id, _) if self.log.refused.contains(id));
        !self.log.refused.is_empty() && self.inspector.ev.normalise(ctx.size(), value).any(is_refused)
    }

    pub fn wrong_field<T>(&self, ctx: &Ctx, name: &Overloaded, ty: &Val) -> Elab<T> {
        let ev = self.inspector.ev;
        if self.is_excused(ctx, ty) || name.readings.iter().any(|reading| ev.sig.def(reading.def).is_none()) {
            return Err(Failure::SILENT);
        }
        fail(name.span, ErrorKind::WrongField { name: name.name.clone(), ty: shown(ev, ctx, ty) })
    }

    pub fn wrong_constructor<T>(&self, ctx: &Ctx, name: &Overloaded, ty: &Val) -> Elab<T> {
        let ev = self.inspector.ev;
        if self.is_excused(ctx, ty) || name.readings.iter().any(|reading| ev.sig.def(reading.def).is_none()) {
            return Err(Failure::SILENT);
        }
        let owners: Vec<DefId> = name.readings.iter().filter_map(|reading| owner_of(ev.sig, reading.def)).collect();
        if matches!(&*target_of(ev, ty), Value::Def(call) if owners.contains(&call.def)) {
            return fail(name.span, ErrorKind::AmbiguousConstructor(name.name.clone()));
        }
        fail(name.span, ErrorKind::WrongConstructor { name: name.name.clone(), owners, ty: shown(ev, ctx, ty) })
    }

    pub fn explain_search(&self, failure: SearchFailure, site: &Site) -> Failure {
        let (kind, ctx, goal): (fn(Shown) -> ErrorKind, _, _) = match failure {
            SearchFailure::Clash(clash) => return self.explain(*clash, site),
            SearchFailure::NoInstance(ctx, goal) if self.is_excused(&ctx, &goal) => return Failure::SILENT,
            SearchFailure::NoInstance(ctx, goal) => (ErrorKind::NoInstance, ctx, goal),
            SearchFailure::NotAClass(ctx, goal) => (ErrorKind::BadInstanceType, ctx, goal),
            SearchFailure::TooDeep(ctx, goal) => (ErrorKind::InstanceTooDeep, ctx, goal),
        };
        Failure::at(site.span, kind(shown(self.inspector.ev, &ctx, &goal)))
    }

    pub fn explain(&self, Clash { ctx, left, right, conflict }: Clash, site: &Site) -> Failure {
        let ev = self.inspector.ev;
        let cause = match conflict {
            Conflict::Unequal(cause) => cause,
            Conflict::TooLarge(_) if [&left, &right].into_iter().any(|sort| self.is_excused(&ctx, sort)) => {
                return Failure::SILENT;
            }
            Conflict::TooLarge(ty) => {
                let [ty, found, limit] = [ty, left, right].map(|value| shown(ev, &ctx, &value));
                return Failure::at(site.span, ErrorKind::TooLarge { ty, found, limit });
            }
        };
        if [&left, &right].into_iter().any(|side| self.waits_for_refused(&ctx, side) || self.waits_for_error(side)) {
            return Failure::SILENT;
        }
        let compared = site.compared.as_ref();
        let whole = compared.map(|Compared { ctx, found, expected }| (shown(ev, ctx, found), shown(ev, ctx, expected)));
        let bindings = match compared {
            Some(Compared { ctx, found, expected }) => bindings_of(ev, ctx, &[found, expected]),
            None => bindings_of(ev, &ctx, &[&left, &right]),
        };
        let parts = (shown(ev, &ctx, &left), shown(ev, &ctx, &right));
        Failure::at(site.span, ErrorKind::Mismatch(Box::new(Mismatch { whole, parts, cause, bindings })))
    }
}

pub(super) fn shown(ev: Evaluator, ctx: &Ctx, value: &Val) -> Shown {
    shown_in(ev, ctx.names(), value)
}

pub(super) fn shown_in(ev: Evaluator, names: Vec<Name>, value: &Val) -> Shown {
    Shown { term: ev.quote(Level(names.len() as u32), value), names }
}

/// The variables that the values mention, with their types.
fn bindings_of(ev: Evaluator, ctx: &Ctx, values: &[&Val]) -> Vec<Binding> {
    let mentioned = |value: &&Val| ev.quote(ctx.size(), value).variables(ctx.size(), |_, _| false);
    let mut levels: Vec<Level> = values.iter().flat_map(mentioned).collect();
    levels.sort_unstable();
    levels.dedup();
    let first = levels.len().saturating_sub(BINDINGS_SHOWN);
    levels[first..].iter().filter_map(|level| binding(ev, ctx, *level)).collect()
}

pub(super) fn all_bindings(ev: Evaluator, ctx: &Ctx) -> Vec<Binding> {
    (0..ctx.size().0).filter_map(|level| binding(ev, ctx, Level(level))).collect()
}

fn binding(ev: Evaluator, ctx: &Ctx, level: Level) -> Option<Binding> {
    let variable = ctx.variable(level).filter(|variable| variable.binder.name != "_")?;
    Some(Binding { level, ty: shown(ev, ctx, &variable.ty) })
}
