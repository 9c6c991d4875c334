//! Instance search: the one candidate whose type unifies with the goal.

use super::constraint::{Constraint, Goal, Site, Urgency};
use super::context::Ctx;
use super::member::Typed;
use super::meta::{Role, meta_term};
use super::unify::Care;
use super::{Elab, Elaborator, ErrorKind, Subject};
use crate::base::{DefId, Dialect, Hiding, Relevance, Span};
use crate::core::{Hints, MetaId, Term, Val, Value};
use crate::scope::tree::Ref;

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
    Definition,
}

impl Elaborator<'_> {
    /// The search runs with the next wake-up.
    pub(super) fn instance_argument(&mut self, ctx: &Ctx, ty: Val, span: Span, subject: Subject) -> (Term, Val) {
        let meta = self.new_meta(ctx, Some(ty), Role::Instance, span, subject);
        let outer = std::mem::replace(&mut self.site, Site { span, compared: None });
        let id = self.postpone(ctx, Goal::Instance { meta, depth: self.instance_depth }, []);
        self.site = outer;
        self.ready.push_back(id);
        (meta_term(meta), self.meta_value(meta))
    }

    pub(super) fn search_instance(&mut self, meta: MetaId, depth: u32) -> Elab<()> {
        // Agda asks for a candidate even where unification has found the value.
        if self.is_solved(meta) && self.options.dialect != Dialect::Agda {
            return Ok(());
        }
        let outcome = self.search(meta, depth);
        if outcome.is_err() && !self.is_solved(meta) {
            self.set_solution(meta, Term::error());
        }
        outcome
    }

    fn search(&mut self, meta: MetaId, depth: u32) -> Elab<()> {
        let (span, outer) = (self.meta(meta).span, self.meta(meta).ctx.clone());
        let (mut ctx, mut goal, mut found) =
            (outer.clone(), self.meta(meta).ty.clone().unwrap_or_else(Val::error), self.meta_value(meta));
        while let Some((domain, codomain)) = self.ev().as_pi(&goal).filter(|_| self.budget.spend()) {
            let x = ctx.bind(super::context::Key::Nameless, codomain.binder().clone(), domain);
            (goal, found) = (self.ev().instantiate(&codomain, x.clone()), self.ev().apply(found, codomain.info(), x));
        }
        let mut blockers = Vec::new();
        self.metas_in(ctx.size(), &goal, &mut blockers);
        let class = self.ev().whnf(&goal);
        if self.blockers(&class).is_some() {
            if !self.is_solved(meta) {
                self.postpone(&outer, Goal::Instance { meta, depth }, blockers);
            }
            return Ok(());
        }
        if matches!(&*class, Value::Sort(_)) {
            return self.fail(span, ErrorKind::BadInstanceType(self.shown(&ctx, &goal)));
        }
        if depth > self.options.instance_search_depth.unwrap_or(DEFAULT_DEPTH) {
            return self.fail(span, ErrorKind::InstanceTooDeep(self.shown(&ctx, &goal)));
        }
        let mut viable = Vec::new();
        for candidate in self.candidates(&ctx, &class, span) {
            if self.could_use(&ctx, &candidate, &goal, depth) {
                viable.push(candidate);
            }
        }
        self.drop_equivalent(&ctx, &goal, blockers.is_empty(), &mut viable);
        self.drop_overlapped(&ctx, &mut viable);
        match viable.as_slice() {
            [] if self.is_excused(&ctx, &goal) => Err(super::Failure::SILENT),
            [] => self.fail(span, ErrorKind::NoInstance(self.shown(&ctx, &goal))),
            _ if self.is_solved(meta) => Ok(()),
            [candidate] => {
                let Typed { term, ty } = self.instantiate_candidate(&ctx, candidate, depth)?;
                self.compare(&ctx, Care::Untyped, None, &ty, &goal)?;
                self.compare(&ctx, Care::Untyped, None, &found, &ctx.value(&term))
            }
            _ => {
                self.postpone(&outer, Goal::Instance { meta, depth }, blockers);
                Ok(())
            }
        }
    }

    fn instantiate_candidate(&mut self, ctx: &Ctx, candidate: &Candidate, depth: u32) -> Elab<Typed> {
        let outer = std::mem::replace(&mut self.instance_depth, depth + 1);
        let applied =
            self.insert_hidden(ctx, self.site.span, Typed { term: candidate.term.clone(), ty: candidate.ty.clone() });
        self.instance_depth = outer;
        Ok(applied)
    }

    fn could_use(&mut self, ctx: &Ctx, candidate: &Candidate, goal: &Val, depth: u32) -> bool {
        let (snapshot, errors) = (self.snapshot(), self.errors.len());
        let applied = self.instantiate_candidate(ctx, candidate, depth);
        let mut fits =
            applied.is_ok_and(|applied| self.try_compare(ctx, Care::Untyped, None, &applied.ty, goal).is_ok());
        fits = fits && self.earlier_equations_hold();
        if fits && self.options.backtracking_instance_search {
            let was_waking = std::mem::replace(&mut self.is_waking, false);
            self.budget.deeper(|| self.wake());
            self.is_waking = was_waking;
            fits = self.errors.len() == errors;
        }
        self.undo(snapshot);
        fits
    }

    /// Under a guess: whether the equations that waited for what it has solved can still hold.
    fn earlier_equations_hold(&mut self) -> bool {
        let mut next = 0;
        while let Some(id) = self.ready.get(next).filter(|_| self.budget.spend()) {
            next += 1;
            if let Some(Some(Constraint { ctx, goal: Goal::Equal { ty, left, right }, .. })) =
                self.constraints.get(*id as usize)
            {
                let (ctx, ty, left, right) = (ctx.clone(), ty.clone(), left.clone(), right.clone());
                if self.try_compare(&ctx, Care::Untyped, ty.as_ref(), &left, &right).is_err() {
                    return false;
                }
            }
        }
        true
    }

    fn candidates(&mut self, ctx: &Ctx, class: &Val, span: Span) -> Vec<Candidate> {
        let ev = self.ev();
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
            found.push(local(&alias.value, alias.ty.clone(), Source::Variable));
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
            self.options.irrelevant_projections
                || ev
                    .quote(ctx.size(), record)
                    .free_variables(ctx.size())
                    .iter()
                    .all(|level| *level < ctx.usable.irrelevant.variables)
        };
        while let Some((value, ty)) = records.pop().filter(|_| ev.budget.spend()) {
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
            let Some(def) = self.sig.def(name.def).filter(|def| def.relevance <= ctx.usable.position) else { continue };
            // One with no signature is no candidate until its body has given it a type.
            if own_class.is_none() && matches!(&*self.target_of(&self.ev().type_of_def(name.def)), Value::Flex(..)) {
                continue;
            }
            let hints = def.hints;
            if let Ok(Typed { term, ty }) = self.use_of(ctx, name, span) {
                found.push(Candidate { term, ty, hints, source: Source::Definition });
            }
        }
        found
    }

    /// The name at the end of an instance's type, if that is the same in every module application.
    fn class_of(&mut self, instance: DefId) -> Option<DefId> {
        if let Some(class) = self.classes.get(&instance) {
            return Some(*class);
        }
        let target = self.target_of(&self.ev().type_of_def(instance));
        let Value::Def(call) = &*target else { return None };
        let is_fixed =
            self.sig.def(call.def).is_some_and(|def| def.as_function().is_none()) && self.blockers(&target).is_none();
        is_fixed.then(|| *self.classes.entry(instance).or_insert(call.def))
    }

    /// What a function type ends in, as a weak head normal form.
    pub(super) fn target_of(&self, ty: &Val) -> Val {
        let ev = self.ev();
        let mut ty = ev.whnf(ty);
        while let Value::Pi(_, codomain) = &*ty
            && ev.budget.spend_many(crate::core::STEPS_FOR_BINDER)
        {
            ty = ev.whnf(&ev.instantiate(codomain, ev.budget.unseen_variable()));
        }
        ty
    }

    /// Candidates that are equal count once; so do any two where the choice cannot matter.
    fn drop_equivalent(&self, ctx: &Ctx, goal: &Val, is_goal_known: bool, viable: &mut Vec<Candidate>) {
        let ev = self.ev();
        let are_superclasses = viable.iter().all(|candidate| candidate.source == Source::Field);
        // Any irrelevant one will do. It may solve metas of the goal, so everything else has its turn first.
        let is_irrelevant =
            ctx.usable.position == Relevance::Irrelevant && (is_goal_known || self.urgency > Urgency::Patient);
        if viable.len() > 1 && (is_irrelevant || (is_goal_known && (are_superclasses || ev.is_singleton(goal)))) {
            viable.sort_by_key(|candidate| candidate.source);
            viable.truncate(1);
        }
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

    fn is_instance_of(&mut self, ctx: &Ctx, specific: &Candidate, general: &Candidate) -> bool {
        let (mut ctx, mut goal) = (ctx.clone(), specific.ty.clone());
        let (value, ty) = (ctx.value(&general.term), general.ty.clone());
        while let Some((domain, codomain)) = self.ev().as_pi(&goal).filter(|_| self.budget.spend()) {
            goal = self.ev().instantiate(&codomain, ctx.push(codomain.binder().clone(), domain));
        }
        let general = Candidate { term: self.ev().quote(ctx.size(), &value), ty, ..*general };
        self.could_use(&ctx, &general, &goal, 0)
    }
}
