//! Left sides, after Cockx and Abel, *Elaborating dependent (co)pattern matching*. Each pattern is
//! set against a value, and variables are split until every pattern is a name or a dot.

use super::ClauseCompiler;
use super::patterns::{Binding, Equation, PatternSolver};
use crate::base::{DefId, Hiding, Options, Relevance, Span};
use crate::core::{self, Binder, Elim, Evaluator, Field, Level, RecordEquality, Refinement, Val, Value};
use crate::elab::constraint::{Site, SolveMode};
use crate::elab::context::{Alias, Ctx, Key};
use crate::elab::explain::shown;
use crate::elab::expr::binds_hidden;
use crate::elab::inspect::metas_in;
use crate::elab::spine::is_for;
use crate::elab::trail::Backtrack;
use crate::elab::{Elab, Elaborator, ErrorKind, Failure, fail};
use crate::scope::tree::{self, Copattern, Overloaded, Passed, Pattern, PatternKind, Rhs};

/// A function whose clauses are being checked. Its first arguments are the variables of `ctx`.
pub(super) struct Frame {
    pub ctx: Ctx,
    pub id: DefId,
    pub target: Val,
    /// For a `with` function: the left side of its parent, which its clauses repeat.
    pub given: Option<Vec<Given>>,
}

/// One step of a left side as the user sees it.
#[derive(Clone)]
pub(super) enum Given {
    Apply { binder: Binder, value: Val, ty: Val },
    Project(Field),
    With { binder: Binder, value: Val, ty: Val },
}

pub(super) struct Lhs {
    pub id: DefId,
    pub ctx: Ctx,
    pub patterns: Vec<Elim<core::Pattern>>,
    pub target: Val,
    pub given: Vec<Given>,
    /// If it has an absurd pattern: the variable, unless the pattern stands for something else.
    pub absurd: Option<Option<Level>>,
    pub refines_parameters: bool,
}

pub(super) struct Problem {
    pub base: Ctx,
    pub refinement: Refinement,
    pub equations: Vec<Equation>,
    pub bindings: Vec<Binding>,
    /// The constructors and fields as they were written, with what they are and the type that they belong to.
    pub named: Vec<(Overloaded, DefId, Val)>,
    elims: Vec<Elim<Level>>,
    given: Vec<Given>,
    /// The function under the eliminations so far, and its type.
    head: Val,
    target: Val,
}

impl Frame {
    /// The variables of `ctx`, passed as the type of the function takes them.
    pub fn parameters(&self) -> Vec<Elim<Level>> {
        let variables = self.ctx.variables.to_vec().into_iter().zip(0..);
        variables.map(|(variable, level)| Elim::Apply(variable.binder.info, Level(level))).collect()
    }
}

impl Given {
    pub fn map(&self, change: impl Fn(&Val) -> Val) -> Given {
        match self {
            Given::Apply { binder, value, ty } => {
                Given::Apply { binder: binder.clone(), value: change(value), ty: change(ty) }
            }
            Given::With { binder, value, ty } => {
                Given::With { binder: binder.clone(), value: change(value), ty: change(ty) }
            }
            Given::Project(field) => Given::Project(*field),
        }
    }
}

impl Problem {
    /// The context as it stands, for messages. Its types may be out of order.
    pub fn ctx(&self) -> Ctx {
        let mut ctx = self.base.clone();
        for variable in &self.refinement.variables()[ctx.size().position()..] {
            ctx.push(variable.binder.clone(), variable.ty.clone());
        }
        ctx
    }

    fn equate(&mut self, pattern: &Pattern, binder: &Binder, value: &Val, ty: &Val) {
        self.equations.push(Equation {
            pattern: pattern.clone(),
            value: value.clone(),
            ty: ty.clone(),
            relevance: binder.info.relevance,
        });
    }
}

impl Frame {
    fn problem(&self) -> Problem {
        let arguments = self.ctx.arguments();
        Problem {
            base: self.ctx.clone(),
            refinement: self.ctx.refinement(),
            equations: Vec::new(),
            bindings: Vec::new(),
            named: Vec::new(),
            elims: self.parameters(),
            given: self.given.clone().unwrap_or_default(),
            head: Val::call(self.id, Span::default(), arguments.into()),
            target: self.target.clone(),
        }
    }
}

impl ClauseCompiler<'_, '_> {
    /// The clause for an instance field that has none, whose body instance search finds.
    pub(super) fn infer_clause(
        &mut self,
        span: Span,
        refinement: Refinement,
        elims: Vec<Elim<Level>>,
        target: Val,
    ) -> Elab<core::Clause> {
        let lhs = self.finish_lhs(Problem { refinement, elims, target, ..self.frame.problem() })?;
        let (body, _) = self.elab.unifier().instance_argument(
            &lhs.ctx,
            lhs.target.clone(),
            span,
            crate::elab::Subject::Expression,
            0,
        );
        self.elab.wake();
        let ev = self.elab.ev();
        Ok(core::Clause {
            span,
            variables: lhs.ctx.telescope(&ev),
            patterns: lhs.patterns,
            ty: ev.quote(lhs.ctx.size(), &lhs.target),
            body: Some(body),
        })
    }

    /// `matched` sets further patterns against variables of the frame's context.
    pub(super) fn check_lhs(
        &mut self,
        span: Span,
        steps: &[Copattern],
        matched: &[(Pattern, Level)],
        clause: &tree::Clause,
    ) -> Elab<Lhs> {
        let frame = self.frame;
        let mut problem = frame.problem();
        for (pattern, level) in matched {
            let variable = problem.refinement.variable(*level).clone();
            problem.equate(pattern, &variable.binder, &Val::var(*level), &variable.ty);
        }
        let mut steps: Vec<&Copattern> = steps.iter().collect();
        if !steps.is_empty() && frame.given.is_some() {
            self.require_projections(span, &steps)?;
            steps = PatternSolver::new(self.elab.explainer(), &mut problem).repeat_parent(span, &steps)?;
            // They are solved in the order of the new function's arguments.
            let (ev, size) = (self.elab.ev(), frame.ctx.size());
            problem.equations.sort_by_cached_key(|equation| ev.quote(size, &equation.value).free_variables(size).pop());
        }
        let mut steps = steps.as_slice();
        loop {
            while let Some((Copattern::Apply(passed), rest)) = steps.split_first()
                && PatternSolver::new(self.elab.explainer(), &mut problem).take_argument(Some(passed))?
            {
                steps = rest;
            }
            let takes_more =
                |ev: Evaluator, problem: &Problem| frame.given.is_none() && takes_trailing(ev, problem, &clause.rhs);
            if steps
                .first()
                .map_or_else(|| takes_more(self.elab.ev(), &problem), |step| matches!(step, Copattern::Project(_)))
            {
                PatternSolver::new(self.elab.explainer(), &mut problem).take_argument(None)?;
            }
            let has_split = PatternSolver::new(self.elab.explainer(), &mut problem).solve_patterns()?;
            match steps.split_first() {
                None if has_split && takes_more(self.elab.ev(), &problem) => {}
                None => return self.finish_lhs(problem),
                Some(_) if has_split => {}
                Some((Copattern::Project(name), rest)) => {
                    self.take_projection(&mut problem, name)?;
                    steps = rest;
                }
                Some((Copattern::With(pattern), _)) => return fail(pattern.span, ErrorKind::WithPatternCount),
                Some((Copattern::Apply(passed), _)) => {
                    let (ctx, ty) = (problem.ctx(), problem.refinement.current(&self.elab.ev(), &problem.target));
                    return if self.elab.explainer().is_excused(&ctx, &ty) {
                        Err(Failure::SILENT)
                    } else {
                        fail(passed.value.span, ErrorKind::TooManyPatterns(shown(self.elab.ev(), &ctx, &ty)))
                    };
                }
            }
        }
    }

    /// After `open R r`, a field has its record already, so it cannot repeat a copattern of the parent.
    fn require_projections(&mut self, span: Span, steps: &[&Copattern]) -> Elab<()> {
        for step in steps {
            let Copattern::Project(name) = step else { continue };
            let mut resolver = self.elab.resolver();
            if !name.readings.iter().any(|reading| resolver.projected_by(&self.frame.ctx, reading, name.span).is_some())
            {
                return fail(span, ErrorKind::WithClauseMismatch);
            }
        }
        Ok(())
    }

    fn take_projection(&mut self, problem: &mut Problem, name: &Overloaded) -> Elab<()> {
        let ty = self.elab.ev().whnf(&problem.refinement.current(&self.elab.ev(), &problem.target));
        let Some(field) = self.elab.resolver().field_for(&problem.base, name, &ty) else {
            return self.elab.explainer().wrong_field(&problem.ctx(), name, &ty);
        };
        let ev = self.elab.ev();
        if self.elab.options.no_copatterns {
            return fail(name.span, ErrorKind::SwitchedOff("--no-copatterns"));
        }
        if let Some(record) = ev.as_record(&ty).filter(|record| record.definition.equality == RecordEquality::Patterns)
        {
            return fail(name.span, ErrorKind::NoCopatterns(record.id));
        }
        let head = problem.refinement.current(&ev, &problem.head);
        problem.target = ev.field_type(&ty, field, &head).ok_or(Failure::SILENT)?;
        problem.head = ev.project(head, field);

        problem.elims.push(Elim::Project(field));
        problem.given.push(Given::Project(field));
        problem.named.push((name.clone(), field.def, ty));
        Ok(())
    }

    fn finish_lhs(&mut self, mut problem: Problem) -> Elab<Lhs> {
        let frame = self.frame;
        problem.named.iter().for_each(|(name, def, _)| self.elab.notebook.note_reading(name, *def));
        PatternSolver::new(self.elab.explainer(), &mut problem).require_solved()?;
        let (ev, refinement) = (self.elab.ev(), &problem.refinement);
        let finished = refinement.finish(&ev);
        let is_refined = finished.unchanged < refinement.size();
        let moved = |value: &Val| if is_refined { ev.substitute(&finished.env, value) } else { value.clone() };
        let base_size = frame.ctx.size();
        let names: Vec<(Val, &tree::Local)> = problem
            .bindings
            .iter()
            .filter_map(|binding| Some((ev.force(&moved(&binding.value)), binding.local()?)))
            .collect();
        // The clause of a `with` function names the variables of its frame, but for the parameters of sections.
        let sections = frame.ctx.place.checkpoints.iter().next().map_or(0, |checkpoint| checkpoint.arguments.len());
        let named = names.iter().filter_map(|(value, _)| value.as_var()).filter(|level| level.position() >= sections);
        let unchanged = finished.unchanged.min(base_size);
        let kept = if frame.given.is_some() { named.fold(unchanged, Level::min) } else { unchanged };
        let mut ctx = frame.ctx.truncated(kept);
        for old in &finished.order[ctx.size().position()..] {
            let variable = refinement.variable(*old);
            let name = names
                .iter()
                .find(|(value, _)| value.as_var() == Some(ctx.size()))
                .map_or(&variable.binder.name, |(_, local)| &local.name);
            let ty = if *old < finished.unchanged { variable.ty.clone() } else { moved(&variable.ty) };
            ctx.push(Binder { name: name.clone(), info: variable.binder.info }, ty);
        }
        if finished.unchanged < base_size {
            ctx.move_names(&ev, finished.env.without_last(refinement.size().0 - base_size.0), finished.unchanged);
        }
        let typed = |ctx: &Ctx, value: &Val, ty: &Val| {
            let value = ev.force(&moved(value));
            let ty = value.as_var().and_then(|level| ctx.type_of(level)).unwrap_or_else(|| moved(ty));
            (value, ty)
        };
        for (variable, level) in refinement
            .variables()
            .iter()
            .zip(0..)
            .skip(base_size.position())
            .filter(|(variable, _)| variable.binder.info.hiding == Hiding::Instance)
        {
            let (value, ty) = typed(&ctx, &Val::var(Level(level)), &variable.ty);
            let key = if is_record_field(ev, refinement, Level(level)) { Key::InstanceField } else { Key::Nameless };
            ctx.add_alias(Alias { is_instance: true, ..ctx.alias(key, value, ty, variable.binder.info.relevance) });
        }
        let mut checks = Vec::new();
        for binding in &problem.bindings {
            let (value, ty) = typed(&ctx, &binding.value, &binding.ty);
            match binding.local() {
                Some(local) => ctx.add_alias(ctx.alias(Key::Local(local.id), value, ty, binding.relevance)),
                None => checks.push((binding.pattern.clone(), value, ty)),
            }
        }
        let patterns: Vec<_> =
            problem.elims.iter().map(|elim| elim.map(|level| refinement.pattern(&ev, &finished, *level))).collect();
        if let Some(outside) = core::outside_irrelevant_field(&self.elab.sig, &patterns, ctx.size()) {
            ctx = in_irrelevant_field(self.elab.options, &ctx, outside);
        }
        let given = problem.given.iter().map(|given| given.map(moved)).collect();
        let target = moved(&problem.target);
        let parameters = frame.ctx.place.checkpoints.iter().next().map(|checkpoint| checkpoint.section);
        let refines_parameters = parameters.and_then(|section| ctx.checkpoint(section)).is_some_and(|arguments| {
            core::arguments(arguments).zip(0..).any(|(value, level)| ev.force(value).as_var() != Some(Level(level)))
        });
        let is_routed = |(name, ..): &&(Overloaded, DefId, Val)| {
            name.readings.iter().any(|reading| reading.route.split_last().is_some())
        };
        let named: Vec<_> =
            problem.named.iter().filter(is_routed).map(|(name, def, ty)| (name, *def, moved(ty))).collect();
        named.into_iter().try_for_each(|(name, def, ty)| self.elab.require_agreement(&ctx, name, def, &ty))?;
        let absurd = self.check_dots_and_absurdities(&ctx, checks)?;
        Ok(Lhs { id: frame.id, ctx, patterns, target, given, absurd, refines_parameters })
    }

    fn check_dots_and_absurdities(
        &mut self,
        ctx: &Ctx,
        checks: Vec<(Pattern, Val, Val)>,
    ) -> Elab<Option<Option<Level>>> {
        let (start, mut absurd) = (self.elab.start(), None);
        for (pattern, value, ty) in &checks {
            if let PatternKind::Dot(expr) = &*pattern.kind {
                let inner = ctx.resurrected(Relevance::Irrelevant);
                let written = self.elab.check(&inner, expr, ty)?;
                let is_irrelevant = value
                    .as_var()
                    .and_then(|level| ctx.variable(level))
                    .is_some_and(|variable| variable.binder.info.is_irrelevant());
                if !is_irrelevant || matches!(&*self.elab.ev().force(&ctx.value(&written)), Value::Flex(..)) {
                    self.elab.require(Site::at(pattern.span), |unifier| {
                        unifier.equate(&inner, Some(ty), &ctx.value(&written), value)
                    })?;
                    self.elab.wake();
                }
            } else {
                self.elab.require_empty(ctx, pattern.span, ty)?;
                absurd = absurd.or(Some(value.as_var()));
            }
        }
        if !checks.is_empty() {
            self.elab.settle(start, SolveMode::Forcing);
        }
        Ok(absurd)
    }
}

impl PatternSolver<'_> {
    /// Binds the hidden arguments before `passed`, and then its own. `false` if the type takes no more.
    fn take_argument(&mut self, passed: Option<&Passed<Pattern>>) -> Elab<bool> {
        let ev = self.explainer.inspector.ev;
        let mut skipped = Vec::new();
        loop {
            let function = ev
                .as_pi(&self.problem.target)
                .or_else(|| ev.as_pi(&self.problem.refinement.current(&ev, &self.problem.target)));
            let Some((domain, codomain)) = function else { return Ok(false) };
            if !ev.budget.spend_many(3 * core::STEPS_FOR_BINDER) {
                return Ok(false);
            }
            let mut binder = codomain.binder().clone();
            let own = passed.filter(|passed| is_for(passed, &binder));
            match passed {
                _ if own.is_some() || !binder.info.is_explicit() => skipped.push(binder.name.clone()),
                None => return Ok(false),
                Some(Passed { name: Some(name), value, .. }) => {
                    return fail(value.span, ErrorKind::NoSuchArgument { name: name.clone(), known: skipped });
                }
                Some(passed) => {
                    let ty = shown(ev, &self.problem.ctx(), &self.problem.target);
                    return fail(passed.value.span, ErrorKind::WrongHiding { given: passed.hiding, ty });
                }
            }
            self.problem.elims.push(Elim::Apply(binder.info, self.problem.refinement.size()));
            let declared = binder.clone();
            if let Some(PatternKind::Var(local) | PatternKind::As(local, _)) = own.map(|passed| &*passed.value.kind) {
                binder.name = local.name.clone();
            }
            let value = self.problem.refinement.push(binder, domain.clone());
            self.problem.head = ev.apply(self.problem.head.clone(), declared.info, value.clone());
            self.problem.target = ev.instantiate(&codomain, value.clone());
            if let Some(passed) = own {
                self.problem.equate(&passed.value, &declared, &value, &domain);
            }
            self.problem.given.push(Given::Apply { binder: declared, value, ty: domain });
            if own.is_some() {
                return Ok(true);
            }
        }
    }

    /// Sets the patterns of a `with` clause against its parent's, and gives those that go beyond them.
    fn repeat_parent<'c>(&mut self, span: Span, steps: &[&'c Copattern]) -> Elab<Vec<&'c Copattern>> {
        let mut steps = steps.iter().copied().peekable();
        let mut further = Vec::new();
        for given in self.problem.given.clone() {
            if matches!(given, Given::With { .. }) {
                further.extend(std::iter::from_fn(|| steps.next_if(|step| !matches!(step, Copattern::With(_)))));
            }
            match (&given, steps.peek()) {
                (Given::Apply { binder, value, ty }, Some(Copattern::Apply(passed))) if is_for(passed, binder) => {
                    self.problem.equate(&passed.value, binder, value, ty)
                }
                (Given::Apply { binder, .. }, _) if !binder.info.is_explicit() => continue,
                (Given::Project(field), Some(Copattern::Project(name)))
                    if name.readings.iter().any(|reading| reading.def == field.def) => {}
                (Given::With { binder, value, ty }, Some(Copattern::With(pattern))) => {
                    self.problem.equate(pattern, binder, value, ty)
                }
                (Given::With { .. }, _) => return fail(span, ErrorKind::WithPatternCount),
                _ => return fail(span, ErrorKind::WithClauseMismatch),
            }
            steps.next();
        }
        further.extend(steps);
        Ok(further)
    }
}

/// Whether some left side cannot be checked for now, though it might be once these metas of the type are solved.
pub(in crate::elab) fn awaited_by_left_sides(
    elab: &mut Elaborator,
    ctx: &Ctx,
    id: DefId,
    ty: &Val,
    clauses: &[tree::Clause],
) -> Option<Vec<core::MetaId>> {
    let mut blockers = Vec::new();
    metas_in(elab.ev(), ctx.size(), ty, &mut blockers);
    if blockers.is_empty() {
        return None;
    }
    let frame = Frame { ctx: ctx.clone(), id, target: ty.clone(), given: None };
    let is_stuck = clauses.iter().any(|clause| {
        let outcome =
            elab.dry_run(|this| ClauseCompiler::new(this, &frame).check_lhs(clause.lhs_span, &clause.lhs, &[], clause));
        outcome.is_err_and(|failure| {
            matches!(failure.kind(), Some(ErrorKind::UnificationStuck { .. } | ErrorKind::MatchOnUnknownType(_)))
        })
    });
    is_stuck.then_some(blockers)
}

fn is_record_field(ev: Evaluator, refinement: &Refinement, level: Level) -> bool {
    refinement.variables().iter().any(|variable| match &variable.state {
        core::VariableState::Split(constructor, fields) => {
            fields.contains(&level.0) && ev.sig.eta_record_of(*constructor).is_some()
        }
        _ => false,
    })
}

/// Hidden arguments after the last pattern are bound too, unless the right side is a λ for them.
fn takes_trailing(ev: Evaluator, problem: &Problem, rhs: &Rhs) -> bool {
    ev.as_pi(&problem.refinement.current(&ev, &problem.target)).is_some_and(|(_, codomain)| {
        let Rhs::Expr(expr) = rhs else { return !codomain.info().is_explicit() };
        let is_bound_later = binds_hidden(expr, codomain.binder()) && !matches!(*expr.kind, tree::ExprKind::Hole);
        !codomain.info().is_explicit() && !is_bound_later
    })
}

/// The body of a clause for an irrelevant field may use the irrelevant variables from `outside` that field.
fn in_irrelevant_field(options: &Options, ctx: &Ctx, outside: Level) -> Ctx {
    let mut inside = ctx.variables.iter().take((ctx.size().0 - outside.0) as usize);
    if options.irrelevant_projections || inside.any(|variable| variable.binder.info.is_irrelevant()) {
        return in_irrelevant_definition(options, ctx);
    }
    let mut ctx = ctx.resurrected(Relevance::Irrelevant).into_owned();
    ctx.usable.irrelevant.variables = outside;
    ctx
}

/// An irrelevant definition may use others. It may use irrelevant variables only with `--irrelevant-projections`.
pub(in crate::elab) fn in_irrelevant_definition(options: &Options, ctx: &Ctx) -> Ctx {
    let mut ctx =
        if options.irrelevant_projections { ctx.resurrected(Relevance::Irrelevant).into_owned() } else { ctx.clone() };
    ctx.usable.position = Relevance::Irrelevant;
    ctx
}
