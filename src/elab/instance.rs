//! Instance search: the one candidate whose type unifies with the goal.

#[cfg(test)]
mod tests;

use super::constraint::{Constraint, Goal, Judgement, SolveMode};
use super::context::{Ctx, Key};
use super::inspect::{metas_in, target_of};
use super::member::{Members, Resolver, Typed};
use super::meta::Meta;
use super::spine::Spine;
use super::trail::Backtrack;
use super::unify::{Clash, Unifier};
use crate::base::{DefId, Dialect, Hiding, Relevance, Span};
use crate::core::{Evaluator, Hints, MetaId, Node, Term, Val, Value};
use crate::scope::tree::Ref;
use rustc_hash::FxHashMap;

const DEFAULT_DEPTH: u32 = 500;

struct Candidate {
    term: Term,
    ty: Val,
    hints: Hints,
    source: Source,
}

/// Where the choice cannot matter, the first of these is taken.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Source {
    Variable,
    Field,
    /// With its position in its file.
    Definition(u32),
}

/// Finds the value of an instance meta.
pub(super) struct InstanceSearch<'s> {
    pub unifier: Unifier<'s>,
    pub members: &'s mut Members,
    pub classes: &'s mut Classes,
}

/// The name at the end of each instance's type, as far as those are known.
#[derive(Default)]
pub(super) struct Classes(FxHashMap<DefId, DefId>);

/// Each goal comes with its context.
pub(super) enum SearchFailure {
    NoInstance(Ctx, Val),
    NotAClass(Ctx, Val),
    TooDeep(Ctx, Val),
    Clash(Box<Clash>),
}

type Searched = Result<(), SearchFailure>;

impl Backtrack for InstanceSearch<'_> {
    fn begin(&mut self) {
        self.unifier.begin();
        self.members.begin();
    }

    fn keep(&mut self) {
        self.unifier.keep();
        self.members.keep();
    }

    fn undo(&mut self) {
        self.unifier.undo();
        self.members.undo();
    }
}

impl InstanceSearch<'_> {
    fn resolver(&mut self) -> Resolver<'_> {
        Resolver { ev: self.unifier.ev(), options: self.unifier.options, members: self.members }
    }

    /// Postpones the goal again if it has several candidates. After a failure the meta has the error value.
    pub fn solve(&mut self, meta: MetaId, depth: u32) -> Searched {
        // Agda asks for just one candidate even where unification has found the value.
        if self.unifier.metas.is_solved(meta) && self.unifier.options.dialect != Dialect::Agda {
            return Ok(());
        }
        let outcome = self.search(meta, depth);
        if outcome.is_err() && !self.unifier.metas.is_solved(meta) {
            self.unifier.set_solution(meta, Term::error());
        }
        outcome
    }

    fn search(&mut self, meta: MetaId, depth: u32) -> Searched {
        let Meta { span, ctx: outer, ty, .. } = self.unifier.metas.get(meta);
        let (span, outer, mut goal) = (*span, outer.clone(), ty.clone().unwrap_or_else(Val::error));
        let (mut ctx, mut found) = (outer.clone(), self.unifier.metas.value(meta));
        while let Some((domain, codomain)) = self.unifier.ev().as_pi(&goal)
            && self.unifier.budget.spend()
        {
            let x = ctx.bind(Key::Nameless, codomain.binder().clone(), domain);
            let ev = self.unifier.ev();
            (goal, found) = (ev.instantiate(&codomain, x.clone()), ev.apply(found, codomain.info(), x));
        }
        let mut blockers = Vec::new();
        metas_in(self.unifier.ev(), ctx.size(), &goal, &mut blockers);
        let class = self.unifier.ev().whnf(&goal);
        if self.unifier.inspector().blockers(&class).is_some() {
            if !self.unifier.metas.is_solved(meta) {
                self.unifier.postpone(&outer, Goal::Instance { meta, depth }, blockers);
            }
            return Ok(());
        }
        if matches!(&*class, Value::Sort(_)) {
            return Err(SearchFailure::NotAClass(ctx, goal));
        }
        if depth > self.unifier.options.instance_search_depth.unwrap_or(DEFAULT_DEPTH) {
            return Err(SearchFailure::TooDeep(ctx, goal));
        }
        let mut viable = Vec::new();
        for candidate in self.candidates(&ctx, &class, span) {
            if self.dry_run(|this| this.try_candidate(&ctx, &candidate, &goal, depth)).is_some() {
                viable.push(candidate);
            }
        }
        self.drop_repeated(&ctx, &mut viable);
        self.drop_overlapped(&ctx, &mut viable);
        viable.sort_by_key(|candidate| candidate.source);
        if viable.len() > 1 && self.is_any_as_good(&ctx, &goal, blockers.is_empty(), &viable) {
            viable.truncate(1);
        } else if self.may_choose(blockers.is_empty()) {
            self.merge_equal_values(&ctx, &goal, depth, &mut viable);
        }
        match viable.as_slice() {
            [] => Err(SearchFailure::NoInstance(ctx, goal)),
            [_] if self.unifier.metas.is_solved(meta) => Ok(()),
            [candidate] => {
                let Typed { term, ty } = self.instantiate_candidate(&ctx, candidate, depth);
                self.unifier.equate(&ctx, None, &ty, &goal).map_err(SearchFailure::Clash)?;
                self.unifier.equate(&ctx, None, &found, &ctx.value(&term)).map_err(SearchFailure::Clash)
            }
            _ => {
                self.unifier.postpone(&outer, Goal::Instance { meta, depth }, blockers);
                Ok(())
            }
        }
    }

    fn instantiate_candidate(&mut self, ctx: &Ctx, candidate: &Candidate, depth: u32) -> Typed {
        let mut spine = Spine::of_instance(Typed { term: candidate.term.clone(), ty: candidate.ty.clone() }, depth + 1);
        let span = self.unifier.constraints.site.span;
        spine.supply_hidden(&mut self.unifier, ctx, span, None);
        spine.finish()
    }

    /// Under a guess: the candidate with its hidden arguments, if it can have the type of the goal.
    fn try_candidate(&mut self, ctx: &Ctx, candidate: &Candidate, goal: &Val, depth: u32) -> Option<Term> {
        let applied = self.instantiate_candidate(ctx, candidate, depth);
        let fits = self.unifier.equate(ctx, None, &applied.ty, goal).is_ok()
            && self.earlier_equations_hold()
            && (!self.unifier.options.backtracking_instance_search || self.subgoals_hold());
        fits.then_some(applied.term)
    }

    /// Under a guess: whether the candidate's own instance arguments, and the judgements that it has left, can hold.
    fn subgoals_hold(&mut self) -> bool {
        let (budget, mode) = (self.unifier.budget, std::mem::take(&mut self.unifier.constraints.mode));
        let (site, mut holds) = (self.unifier.constraints.site.clone(), true);
        while holds
            && budget.spend()
            && let Some(subgoal) = self.unifier.constraints.take_woken()
        {
            self.unifier.constraints.site = subgoal.site;
            holds = match subgoal.goal {
                Goal::Holds(judgement) => self.unifier.judge(&subgoal.ctx, judgement).is_ok(),
                Goal::Instance { meta, depth } => budget.deeper(|| self.solve(meta, depth)).is_ok(),
                // Search checks no expression, so it makes none of these.
                Goal::Empty(_) | Goal::Define(_) | Goal::Check { .. } => false,
            };
        }
        (self.unifier.constraints.site, self.unifier.constraints.mode) = (site, mode);
        holds
    }

    /// Under a guess: whether the equations that waited for what it has solved can still hold.
    fn earlier_equations_hold(&mut self) -> bool {
        let mut next = 0;
        while let Some(woken) = self.unifier.constraints.peek_woken(next)
            && self.unifier.budget.spend()
        {
            next += 1;
            if let Some(Constraint { ctx, goal: Goal::Holds(Judgement::Equal { ty, left, right }), .. }) = woken {
                let (ctx, ty, left, right) = (ctx.clone(), ty.clone(), left.clone(), right.clone());
                if self.unifier.equate(&ctx, ty.as_ref(), &left, &right).is_err() {
                    return false;
                }
            }
        }
        true
    }

    fn candidates(&mut self, ctx: &Ctx, class: &Val, span: Span) -> Vec<Candidate> {
        let ev = self.unifier.ev();
        let local = |value: &Val, ty: Val, source| Candidate {
            term: ev.quote(ctx.size(), value),
            ty,
            hints: Hints::default(),
            source,
        };
        let mut found = Vec::new();
        let mut records = Vec::new();
        for (alias, _) in
            ctx.aliases().filter(|(alias, relevance)| alias.is_instance && *relevance == Relevance::Relevant)
        {
            let source = if alias.key == Key::InstanceField { Source::Field } else { Source::Variable };
            found.push(local(&alias.value, alias.ty.clone(), source));
            records.extend(ev.force(&alias.value).as_var().is_none().then(|| (alias.value.clone(), alias.ty.clone())));
        }
        let variables = ctx.variables.iter().zip((0..ctx.size().0).rev().map(crate::core::Level));
        let usable = variables.filter(|(variable, level)| {
            !variable.is_defined
                && !ctx.anonymous.iter().any(|anonymous| anonymous == level)
                && ctx.relevance_of(*level, variable.binder.info.relevance) == Relevance::Relevant
        });
        records.extend(usable.map(|(variable, level)| (Val::var(level), variable.ty.clone())));
        let is_outside = |record: &Val| {
            self.unifier.options.irrelevant_projections
                || ev
                    .quote(ctx.size(), record)
                    .free_variables(ctx.size())
                    .iter()
                    .all(|level| *level < ctx.usable.irrelevant.variables)
        };
        while let Some((value, ty)) = records.pop()
            && ev.budget.spend()
        {
            let record = ev.as_record(&ty).filter(|record| record.definition.has_eta());
            for (binder, field) in record.iter().flat_map(|record| &record.definition.fields) {
                let is_usable = !binder.info.is_irrelevant()
                    || (ctx.usable.position == Relevance::Irrelevant && is_outside(&value));
                if binder.info.hiding == Hiding::Instance
                    && is_usable
                    && let Some(ty) = ev.field_type(&ty, *field, &value)
                {
                    let part = ev.project(value.clone(), *field);
                    found.push(local(&part, ty.clone(), Source::Field));
                    records.push((part, ty));
                }
            }
        }
        let Value::Def(class) = &**class else { return found };
        let mut seen: Vec<&Ref> = Vec::new();
        for name in ctx.place.instances.iter() {
            let own_class = self.class_of(name.def);
            if own_class.is_some_and(|own| own != class.def) || seen.contains(&name) {
                continue;
            }
            seen.push(name);
            let Some(def) = self.unifier.sig.def(name.def).filter(|def| def.relevance <= ctx.usable.position) else {
                continue;
            };
            // One with no signature is no candidate until its body has given it a type.
            if own_class.is_none()
                && matches!(&*target_of(self.unifier.ev(), &self.unifier.ev().type_of_def(name.def)), Value::Flex(..))
            {
                continue;
            }
            let hints = def.hints;
            if let Ok(Typed { term, ty }) = self.resolver().use_of(ctx, name, span) {
                found.push(Candidate { term, ty, hints, source: Source::Definition(name.def.index) });
            }
        }
        found
    }

    /// The name at the end of an instance's type, if that is the same in every module application.
    fn class_of(&mut self, instance: DefId) -> Option<DefId> {
        if let Some(class) = self.classes.0.get(&instance) {
            return Some(*class);
        }
        let target = target_of(self.unifier.ev(), &self.unifier.ev().type_of_def(instance));
        let Value::Def(call) = &*target else { return None };
        let is_fixed = self.unifier.sig.def(call.def).is_some_and(|def| def.as_function().is_none())
            && self.unifier.inspector().blockers(&target).is_none();
        is_fixed.then(|| *self.classes.0.entry(instance).or_insert(call.def))
    }

    /// A choice among candidates may solve metas of the goal, so everything else has its turn first.
    fn may_choose(&self, is_goal_known: bool) -> bool {
        is_goal_known || self.unifier.constraints.mode > SolveMode::Postponing
    }

    /// The choice cannot matter for an irrelevant argument or a type with one value, and is free among superclasses.
    fn is_any_as_good(&self, ctx: &Ctx, goal: &Val, is_goal_known: bool, viable: &[Candidate]) -> bool {
        let are_superclasses = viable.iter().all(|candidate| candidate.source == Source::Field);
        (ctx.usable.position == Relevance::Irrelevant && self.may_choose(is_goal_known))
            || (is_goal_known && (are_superclasses || self.unifier.ev().is_singleton(goal)))
    }

    /// Candidates that are equal as they stand count once.
    fn drop_repeated(&self, ctx: &Ctx, viable: &mut Vec<Candidate>) {
        let ev = self.unifier.ev();
        let mut kept: Vec<Candidate> = Vec::new();
        for candidate in viable.drain(..) {
            let is_same = |other: &Candidate| {
                ev.plainly_equal(&other.ty, &candidate.ty).is_ok()
                    && ev.plainly_equal(&ctx.value(&other.term), &ctx.value(&candidate.term)).is_ok()
            };
            if !kept.iter().any(is_same) {
                kept.push(candidate);
            }
        }
        *viable = kept;
    }

    /// The first candidate stands for all if they have one value at this goal. As in Agda, only the first may compute
    /// to be rid of the arguments that the goal leaves open.
    fn merge_equal_values(&mut self, ctx: &Ctx, goal: &Val, depth: u32, viable: &mut Vec<Candidate>) {
        let [first, others @ ..] = viable.as_slice() else { return };
        let older_metas = self.unifier.metas.count();
        let mut value_of = |candidate: &Candidate, reduce: fn(&Evaluator, &Val) -> Val| {
            let term = self.dry_run(|this| {
                let value = ctx.value(&this.try_candidate(ctx, candidate, goal, depth)?);
                let ev = this.unifier.ev();
                Some(ev.quote(ctx.size(), &reduce(&ev, &value)))
            })?;
            let is_open = term.any(&mut |node| matches!(node, Node::Meta(meta, _) if meta.0 as usize >= older_metas));
            (!is_open).then(|| ctx.value(&term))
        };
        let values: Option<Vec<Val>> =
            others.iter().map(|other| value_of(other, |ev, value| ev.force(value))).collect();
        if let Some(values) = values.filter(|values| !values.is_empty())
            && let Some(common) = value_of(first, |ev, value| ev.whnf(value))
            && values.iter().all(|value| self.unifier.ev().plainly_equal(&common, value).is_ok())
        {
            viable.truncate(1);
        }
    }

    /// `OVERLAPPING` and its like: a candidate gives way to one that is strictly more specific.
    fn drop_overlapped(&mut self, ctx: &Ctx, viable: &mut Vec<Candidate>) {
        let mut gives_way = |general: &Candidate| {
            viable.iter().filter(|specific| !std::ptr::eq(*specific, general)).any(|specific| {
                (specific.hints.overlapping || general.hints.overlappable || general.hints.incoherent)
                    && self.is_instance_of(ctx, specific, general)
                    && !self.is_instance_of(ctx, general, specific)
            })
        };
        let mut verdicts = viable.iter().map(&mut gives_way).collect::<Vec<bool>>().into_iter();
        viable.retain(|_| verdicts.next() == Some(false));
        if viable.iter().filter(|candidate| !candidate.hints.incoherent).count() < 2 {
            viable.sort_by_key(|candidate| candidate.hints.incoherent);
            viable.truncate(1);
        }
    }

    /// Whether the type of `specific` is that of `general` at some arguments. Their own instance arguments do not count.
    fn is_instance_of(&mut self, ctx: &Ctx, specific: &Candidate, general: &Candidate) -> bool {
        let (mut ctx, mut goal) = (ctx.clone(), specific.ty.clone());
        let (value, ty) = (ctx.value(&general.term), general.ty.clone());
        while let Some((domain, codomain)) = self.unifier.ev().as_pi(&goal)
            && self.unifier.budget.spend()
        {
            goal = self.unifier.ev().instantiate(&codomain, ctx.push(codomain.binder().clone(), domain));
        }
        let general = Candidate { term: self.unifier.ev().quote(ctx.size(), &value), ty, ..*general };
        self.dry_run(|this| {
            let applied = this.instantiate_candidate(&ctx, &general, 0);
            this.unifier.equate_but_for_open_levels(&ctx, &applied.ty, &goal).is_ok()
        })
    }
}
