//! Questions about values that depend on the metas, and change nothing.

use super::context::Ctx;
use super::meta::{MetaKind, Metas};
use crate::base::{Builtin, DefId, Options};
use crate::core::{Binder, Blocker, Env, Evaluator, Level, MetaId, Node, Val, Value, arguments};

#[derive(Clone, Copy)]
pub(super) struct Inspector<'i> {
    pub ev: Evaluator<'i>,
    pub options: &'i Options,
    pub metas: &'i Metas,
    /// Whether a call that lacks a clause is blocked. As in Agda, nothing waits for a clause that merely stands
    /// further down.
    pub awaits_clauses: bool,
}

impl Inspector<'_> {
    /// `None` if a weak head normal form is rigid, else the metas to wait for.
    pub fn blockers(&self, value: &Val) -> Option<Vec<MetaId>> {
        match self.ev.blocker(value) {
            Blocker::Meta(meta) => (self.metas.get(meta).kind != MetaKind::Generalized).then(|| vec![meta]),
            Blocker::Undefined(_) => self.awaits_clauses.then(Vec::new),
            Blocker::Rigid if self.is_frozen_meta(value) => Some(Vec::new()),
            Blocker::Rigid | Blocker::Underapplied => None,
        }
    }

    /// A meta that an earlier block has left unsolved is a postulate, but what depends on it still waits.
    fn is_frozen_meta(&self, value: &Val) -> bool {
        let sig = self.ev.sig;
        let is_own_hole = |id: DefId| id.module == sig.own.id && sig.def(id).is_some_and(|def| def.is_hole());
        self.options.allow_unsolved_metas && matches!(&**value, Value::Def(call) if is_own_hole(call.def))
    }

    /// The type of a meta whose variables have the values in `scope`.
    fn type_of_meta(&self, meta: MetaId, scope: &Env) -> Option<Val> {
        let ty = self.metas.get(meta).ty.as_ref()?;
        Some(if scope.is_identity() { ty.clone() } else { self.ev.substitute(scope, ty) })
    }

    /// The type of a forced value that is no λ and no constructor, if it is known.
    pub fn type_of_neutral(&self, ctx: &Ctx, value: &Val) -> Option<Val> {
        match &**value {
            Value::Flex(meta, scope, spine) => {
                let head = Val::new(Value::Flex(*meta, scope.clone(), Box::default()));
                self.ev.eliminate_type(self.type_of_meta(*meta, scope)?, head, spine)
            }
            _ => self.ev.type_of_neutral(value, |level| ctx.type_of(level)),
        }
    }

    /// The meta's context extended by at most `limit` arguments of its type, their binders, and the type that is left.
    pub fn enter_meta_type(&self, meta: MetaId, limit: usize) -> Option<(Ctx, Vec<Binder>, Val)> {
        let (ev, info) = (self.ev, self.metas.get(meta));
        let (mut ctx, mut ty, mut binders) = (info.ctx.clone(), info.ty.clone()?, Vec::new());
        while binders.len() < limit
            && ev.budget.spend()
            && let Some((domain, codomain)) = ev.as_pi(&ty)
        {
            binders.push(codomain.binder().clone());
            ty = ev.instantiate(&codomain, ctx.push(codomain.binder().clone(), domain));
        }
        Some((ctx, binders, ty))
    }

    /// A solution could take this weak head normal form apart, and so drop another argument where it is given.
    pub fn is_matchable(&self, argument: &Val) -> bool {
        let ev = self.ev;
        match &**argument {
            Value::Con(_, spine) if ev.built_record(argument).is_some() => {
                arguments(spine).any(|field| ev.budget.deeper(|| self.is_matchable(&ev.whnf(field))))
            }
            Value::Con(..) | Value::Lit(_) => true,
            Value::Lam(_) => ev.contracted(Level(u32::MAX), argument).is_none(),
            _ => !self.is_rigid(argument),
        }
    }

    /// Whether a weak head normal form will keep its head whatever is solved.
    pub fn is_rigid(&self, value: &Val) -> bool {
        self.ev.blocker(value) != Blocker::Underapplied && self.blockers(value).is_none()
    }

    /// The meta for a name from a `variable` block is as rigid as a variable.
    pub fn is_flexible(&self, value: &Val) -> bool {
        matches!(&**value, Value::Flex(meta, ..) if self.metas.get(*meta).kind != MetaKind::Generalized)
    }
}

pub(super) fn is_level_type(ev: Evaluator, ty: &Val) -> bool {
    matches!(&*ev.whnf(ty), Value::Def(call) if ev.sig.is_builtin(call.def, Builtin::Level))
}

/// What a function type ends in, as a weak head normal form.
pub(super) fn target_of(ev: Evaluator, ty: &Val) -> Val {
    let mut ty = ev.whnf(ty);
    while let Value::Pi(_, codomain) = &*ty
        && ev.budget.spend_many(crate::core::STEPS_FOR_BINDER)
    {
        ty = ev.whnf(&ev.instantiate(codomain, ev.budget.unseen_variable()));
    }
    ty
}

/// The unsolved metas in a value, with no definition unfolded.
pub(super) fn metas_in(ev: Evaluator, size: Level, value: &Val, found: &mut Vec<MetaId>) {
    ev.quote(size, value).walk(0, &mut |term, _| {
        if let Node::Meta(meta, _) = term.node()
            && !found.contains(meta)
        {
            found.push(*meta);
        }
    });
}
