//! `--level-universe`: `Level` has a sort of its own, `LevelUniv`, so that a level is never data.
//!
//! The core defines `LevelUniv` as `Set`, which is what it means without the option. The rules here only refuse more.

use super::{Clash, Conflict, Unified, Unifier};
use crate::base::Builtin;
use crate::core::{Node, Sort, Val, Value};
use crate::elab::Subject;
use crate::elab::context::Ctx;
use crate::elab::inspect::is_level_type;

impl Unifier<'_> {
    /// `LevelUniv`, if the option is on.
    pub(in crate::elab) fn level_universe(&self) -> Option<Val> {
        if self.options.level_universe { self.sig.builtin(Builtin::LevelUniverse).map(Val::def) } else { None }
    }

    /// Whether the value comes to `LevelUniv` on its way to `Set`.
    fn is_level_universe(&self, value: &Val) -> bool {
        let ev = self.ev();
        let mut steps = std::iter::successors(Some(ev.force(value)), |value| Some(ev.force(&ev.unfold_once(value)?)));
        matches!(&*ev.whnf(value), Value::Sort(_))
            && steps.any(|it| matches!(&*it, Value::Def(call) if self.sig.is_builtin(call.def, Builtin::LevelUniverse)))
    }

    /// Both are sorts, and just one is `LevelUniv`.
    pub(super) fn confuses_level_universe(&self, left: &Val, right: &Val) -> bool {
        self.options.level_universe
            && [left, right].into_iter().all(|side| matches!(&*self.ev().whnf(side), Value::Sort(_)))
            && self.is_level_universe(left) != self.is_level_universe(right)
            && ![left, right].into_iter().any(|side| self.is_guessed_sort(side))
    }

    /// The `Set ℓ` that stands in for a sort of which nothing is known, or a name of the open block that is `_`.
    fn is_guessed_sort(&self, value: &Val) -> bool {
        let ev = self.ev();
        if let Value::Def(call) = &*ev.force(value)
            && let Some(function) = self.sig.def(call.def).and_then(|def| def.as_function())
            && function.clauses.iter().flat_map(|it| &it.body).any(|body| matches!(body.node(), Node::Meta(..)))
        {
            return true;
        }
        let Value::Sort(Sort::Set(level)) = &*ev.whnf(value) else { return false };
        matches!(&*ev.whnf(level), Value::Flex(meta, ..) if matches!(self.metas.get(*meta).subject, Subject::Level))
    }

    /// `LevelUniv`, if it is the sort of this type: `Level`, a name of that sort, or a function type made of such types.
    pub(super) fn level_universe_of(&self, ctx: &Ctx, ty: &Val) -> Option<Val> {
        let (universe, ev) = (self.level_universe()?, self.ev());
        let (mut ctx, mut ty) = (ctx.clone(), ty.clone());
        while let Some((domain, codomain)) = ev.as_pi(&ty)
            && self.budget.spend()
        {
            self.budget.deeper(|| self.level_universe_of(&ctx, &domain))?;
            ty = ev.instantiate(&codomain, ctx.push(codomain.binder().clone(), domain));
        }
        let sort = self.inspector().type_of_neutral(&ctx, &ev.force(&ty));
        (is_level_type(ev, &ty) || sort.is_some_and(|sort| self.is_level_universe(&sort))).then_some(universe)
    }

    /// No constructor stores a level.
    pub(super) fn require_no_level(&self, ctx: &Ctx, ty: &Val, limit: &Val) -> Unified {
        let Some(left) = self.level_universe_of(ctx, ty) else { return Ok(()) };
        Err(Box::new(Clash { ctx: ctx.clone(), left, right: limit.clone(), conflict: Conflict::TooLarge(ty.clone()) }))
    }

    /// Whether a function type leads from some `Set ℓ` into `LevelUniv`, and so has no sort.
    pub(in crate::elab) fn makes_levels_of_data(&mut self, ctx: &Ctx, ty: &Val) -> bool {
        let (mut ctx, mut ty, mut takes_data) = (ctx.clone(), ty.clone(), false);
        while self.options.level_universe
            && let Some((domain, codomain)) = self.ev().as_pi(&ty)
            && self.budget.spend()
        {
            if self.level_universe_of(&ctx, &domain).is_none() {
                takes_data = matches!(self.known_sort(&ctx, &domain), Some(Sort::Set(_)));
            }
            ty = self.ev().instantiate(&codomain, ctx.push(codomain.binder().clone(), domain));
        }
        takes_data && self.level_universe_of(&ctx, &ty).is_some()
    }
}
