//! Raising and reporting errors. What merely follows from an earlier error is not reported.

use super::context::Ctx;
use super::{Binding, Elaborator, Error, ErrorKind, Shown};
use crate::base::{Builtin, DefId, Name, Span};
use crate::core::{Level, Node, Val, Value};

/// No more bindings than this go with a mismatch.
const BINDINGS_SHOWN: usize = 8;

pub(super) struct Failure(Option<Box<Error>>);

pub(super) type Elab<T> = Result<T, Failure>;

impl Failure {
    /// Its cause has been reported. If nothing has, that is an internal error, so no input passes by it.
    pub const SILENT: Failure = Failure(None);

    pub fn kind(&self) -> Option<&ErrorKind> {
        self.0.as_ref().map(|error| &error.kind)
    }

    pub fn at(span: Span, kind: ErrorKind) -> Failure {
        Failure(Some(Box::new(Error { span, kind })))
    }
}

impl Elaborator<'_> {
    pub(super) fn fail<T>(&self, span: Span, kind: ErrorKind) -> Elab<T> {
        Err(Failure::at(span, kind))
    }

    pub(super) fn internal(&self, what: &'static str) -> Failure {
        if self.has_errors { Failure::SILENT } else { Failure::at(self.site.span, ErrorKind::Internal(what)) }
    }

    pub(super) fn report(&mut self, failure: Failure) {
        let error = match failure.0 {
            Some(error) => *error,
            None if self.has_errors => return self.has_failed_silently = true,
            None if self.options.allow_unsolved_metas => Error { span: self.site.span, kind: ErrorKind::DependsOnHole },
            None => Error { span: self.site.span, kind: ErrorKind::Internal("a failure with no cause") },
        };
        self.has_errors |= !error.kind.is_warning();
        self.errors.push(error);
    }

    /// The error value may then be equal to anything, since the file is refused or unsafe anyway.
    pub(super) fn tolerates_errors(&self) -> bool {
        self.has_errors || self.options.allow_unsolved_metas
    }

    /// It is a call that would compute, but for a hole or an error that has been reported.
    pub(super) fn waits_for_error(&self, value: &Val) -> bool {
        let ev = self.ev();
        self.has_errors
            && ev.budget.spend()
            && ev.budget.deeper(|| match &*ev.whnf(value) {
                Value::Error => true,
                Value::Def(call) if self.sig.def(call.def).is_some_and(|def| !def.is_inert()) => {
                    crate::core::arguments(&call.elims()).any(|argument| self.waits_for_error(argument))
                }
                _ => false,
            })
    }

    /// An earlier error is to blame for whatever is wrong with this value.
    pub(super) fn is_excused(&self, ctx: &Ctx, value: &Val) -> bool {
        let ev = self.ev();
        self.tolerates_errors()
            && (matches!(&*ev.whnf(value), Value::Error)
                || ev.quote(ctx.size(), value).any(&mut |node| matches!(node, Node::Error)))
    }

    /// A function that the termination check has refused no longer unfolds, which is no fault of its users.
    pub(super) fn waits_for_refused(&self, ctx: &Ctx, value: &Val) -> bool {
        let is_refused = &mut |node: &Node| matches!(node, Node::Def(id, _) if self.refused.contains(id));
        !self.refused.is_empty() && self.ev().normalise(ctx.size(), value).any(is_refused)
    }

    pub(super) fn builtin(&self, role: Builtin, span: Span) -> Elab<DefId> {
        self.sig.builtin(role).ok_or_else(|| Failure::at(span, ErrorKind::NoBuiltin(role)))
    }

    pub(super) fn shown(&self, ctx: &Ctx, value: &Val) -> Shown {
        self.shown_in(ctx.names(), value)
    }

    pub(super) fn shown_in(&self, names: Vec<Name>, value: &Val) -> Shown {
        Shown { term: self.ev().quote(Level(names.len() as u32), value), names }
    }

    /// The variables that the values mention, with their types.
    pub(super) fn bindings_of(&self, ctx: &Ctx, values: &[&Val]) -> Vec<Binding> {
        let mentioned = |value: &&Val| self.ev().quote(ctx.size(), value).variables(ctx.size(), |_, _| false);
        let mut levels: Vec<Level> = values.iter().flat_map(mentioned).collect();
        levels.sort_unstable();
        levels.dedup();
        let first = levels.len().saturating_sub(BINDINGS_SHOWN);
        levels[first..].iter().filter_map(|level| self.binding(ctx, *level)).collect()
    }

    pub(super) fn all_bindings(&self, ctx: &Ctx) -> Vec<Binding> {
        (0..ctx.size().0).filter_map(|level| self.binding(ctx, Level(level))).collect()
    }

    fn binding(&self, ctx: &Ctx, level: Level) -> Option<Binding> {
        let variable = ctx.variable(level).filter(|variable| variable.binder.name != "_")?;
        Some(Binding { level, ty: self.shown(ctx, &variable.ty) })
    }
}
