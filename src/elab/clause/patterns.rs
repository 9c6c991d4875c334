//! Solving the equations between patterns and values, by splitting variables.

use super::lhs::Problem;
use crate::base::{Builtin, DefId, Hiding, Literal, Name, Natural, Relevance, Span};
use crate::core::{Binder, Evaluator, Level, RecordEquality, Signature, SplitFailure, Stuck, Val, Value, arguments};
use crate::elab::context::Ctx;
use crate::elab::explain::{Explainer, shown};
use crate::elab::expr::{field_names, require_fields};
use crate::elab::lookup::{builtin, builtin_type, constructor_for};
use crate::elab::spine::is_for;
use crate::elab::{Elab, ErrorKind, Failure, fail};
use crate::scope::tree::{Local, Overloaded, Passed, Pattern, PatternKind, Ref, Route};

/// A number in a pattern stands for so many constructors.
const LARGEST_NUMBER: u64 = 20;

/// The values are as they were when it was made; see `Refinement::current`.
pub(super) struct Equation {
    pub pattern: Pattern,
    pub value: Val,
    pub ty: Val,
    pub relevance: Relevance,
}

/// An equation whose pattern is a name, a dot or absurd.
pub(super) type Binding = Equation;

impl Equation {
    pub fn local(&self) -> Option<&Local> {
        if let PatternKind::Var(local) | PatternKind::As(local, _) = &*self.pattern.kind { Some(local) } else { None }
    }
}

/// An equation that cannot be solved now, and why.
type Attempt = Result<Vec<Equation>, Failure>;

/// Splits the variables of one left side. It solves no meta.
pub(super) struct PatternSolver<'p> {
    pub explainer: Explainer<'p>,
    pub problem: &'p mut Problem,
}

impl<'p> PatternSolver<'p> {
    pub fn new(explainer: Explainer<'p>, problem: &'p mut Problem) -> Self {
        PatternSolver { explainer, problem }
    }

    /// Solves what can be solved, leftmost first. Tells whether anything was.
    pub(super) fn solve_patterns(&mut self) -> Elab<bool> {
        let mut has_split = false;
        let mut pending: Vec<Equation> = std::mem::take(&mut self.problem.equations).into_iter().rev().collect();
        while let Some(equation) = pending.pop() {
            match &*equation.pattern.kind {
                PatternKind::Wildcard => {}
                PatternKind::Var(_) | PatternKind::Dot(_) | PatternKind::Absurd => self.problem.bindings.push(equation),
                PatternKind::As(_, inner) => {
                    pending.push(Equation {
                        pattern: inner.clone(),
                        value: equation.value.clone(),
                        ty: equation.ty.clone(),
                        relevance: equation.relevance,
                    });
                    self.problem.bindings.push(equation);
                }
                _ => match self.take_apart(&equation)? {
                    Ok(parts) => {
                        has_split = true;
                        pending.extend(parts.into_iter().rev());
                        pending.extend(std::mem::take(&mut self.problem.equations).into_iter().rev());
                    }
                    Err(_) => self.problem.equations.push(equation),
                },
            }
        }
        Ok(has_split)
    }

    pub(super) fn require_solved(&mut self) -> Elab<()> {
        match std::mem::take(&mut self.problem.equations).first() {
            None => Ok(()),
            Some(equation) => {
                Err(self.take_apart(equation)?.err().unwrap_or_else(|| Failure::internal("a pattern that was stuck")))
            }
        }
    }

    /// The outer error is final. The inner one may go away when other variables are split.
    fn take_apart(&mut self, equation: &Equation) -> Elab<Attempt> {
        let ev = self.explainer.inspector.ev;
        let span = equation.pattern.span;
        let value = ev.whnf(&self.problem.refinement.current(&ev, &equation.value));
        let variable = self.problem.refinement.as_variable(&value);
        let ty = ev.whnf(&variable.map_or_else(
            || self.problem.refinement.current(&ev, &equation.ty),
            |level| self.problem.refinement.type_of(&ev, level),
        ));
        let pattern = without_number(ev.sig, &equation.pattern)?;
        if let PatternKind::Literal(literal) = &*pattern.kind {
            return self.match_literal(equation, literal, &value, &ty);
        }
        if ev.as_data(&ty).is_none() && ev.as_record(&ty).is_none() {
            let ctx = self.problem.ctx();
            let kind = if self.explainer.inspector.blockers(&ty).is_some() {
                ErrorKind::MatchOnUnknownType
            } else {
                ErrorKind::NotADataType
            }(shown(ev, &ctx, &ty));
            return Ok(Err(if self.explainer.is_excused(&ctx, &ty) {
                Failure::SILENT
            } else {
                Failure::at(span, kind)
            }));
        }
        let constructor = match constructor_of_pattern(self.explainer, &self.problem.base, &pattern, &ty) {
            Ok(constructor) => constructor,
            Err(_) => {
                return constructor_of_pattern(self.explainer, &self.problem.ctx(), &pattern, &ty)
                    .map(|_| Ok(Vec::new()));
            }
        };
        if let PatternKind::Constructor(name, _) = &*pattern.kind {
            self.problem.named.push((name.clone(), constructor, ty.clone()));
        }
        let record = ev.as_record(&ty).map(|record| record.definition);
        match record {
            _ if self.explainer.inspector.options.is_credulous() => {}
            Some(record) if record.is_coinductive() => {
                return fail(span, ErrorKind::MatchOnCoinductive(shown(ev, &self.problem.ctx(), &ty)));
            }
            Some(record) if record.equality == RecordEquality::Copatterns && !matches!(&*value, Value::Con(..)) => {
                return fail(span, ErrorKind::NoPatterns(shown(ev, &self.problem.ctx(), &ty)));
            }
            Some(record) if record.has_eta() => {}
            _ if self.explainer.inspector.options.no_pattern_matching && record.is_none() => {
                return fail(span, ErrorKind::SwitchedOff("--no-pattern-matching"));
            }
            _ if equation.relevance != Relevance::Relevant && !self.may_split_irrelevant(&ty) => {
                return fail(span, ErrorKind::MatchOnIrrelevant);
            }
            _ => {}
        }
        let parts: Vec<Val> = match (&*ev.constructor_form(value.clone()), variable, record) {
            (Value::Con(found, spine), ..) if *found == constructor => arguments(spine).cloned().collect(),
            (_, Some(level), _) => match self.split(level, constructor, span)? {
                Ok(parts) => parts,
                Err(stuck) => return Ok(Err(stuck)),
            },
            (_, _, Some(record)) if record.has_eta() => {
                record.fields.iter().map(|(_, field)| ev.project(value.clone(), *field)).collect()
            }
            _ => {
                return Ok(Err(Failure::at(span, ErrorKind::PatternDisagrees(shown(ev, &self.problem.ctx(), &value)))));
            }
        };
        let mut rest = ev.constructor_type_in(constructor, &ty).ok_or(Failure::SILENT)?;
        let (mut binders, mut types) = (Vec::new(), Vec::new());
        for part in &parts {
            let (domain, codomain) = ev.as_pi(&rest).ok_or(Failure::SILENT)?;
            binders.push(codomain.binder().clone());
            types.push(domain);
            rest = ev.instantiate(&codomain, part.clone());
        }
        let patterns = subpatterns(self.explainer, &self.problem.base, &pattern, &ty, &binders)
            .or_else(|_| subpatterns(self.explainer, &self.problem.ctx(), &pattern, &ty, &binders))?;
        let equations = patterns.into_iter().zip(binders).zip(parts.into_iter().zip(types)).filter_map(
            |((pattern, binder), (value, ty))| {
                Some(Equation {
                    pattern: pattern?,
                    value,
                    ty,
                    relevance: equation.relevance.max(binder.info.relevance),
                })
            },
        );
        Ok(Ok(equations.collect()))
    }

    fn may_split_irrelevant(&self, ty: &Val) -> bool {
        self.explainer.inspector.options.experimental_irrelevance
            && self
                .explainer
                .inspector
                .ev
                .as_data(ty)
                .is_some_and(|data| data.definition.constructors.len() < 2 && data.indices.is_empty())
    }

    fn split(&mut self, level: Level, constructor: DefId, span: Span) -> Elab<Result<Vec<Val>, Failure>> {
        let (ev, before) = (self.explainer.inspector.ev, self.problem.refinement.clone());
        match self.problem.refinement.split(&ev, self.explainer.inspector.options, level, constructor) {
            Ok(()) => {
                let arity = ev.sig.def(constructor).and_then(|def| def.as_constructor()).map_or(0, |found| found.arity);
                Ok(Ok((before.size().0..before.size().0 + arity).map(|level| Val::var(Level(level))).collect()))
            }
            Err(failure) => {
                let ctx = self.problem.ctx();
                self.problem.refinement = before;
                let ty = self.problem.refinement.type_of(&ev, level);
                match failure {
                    _ if self.explainer.is_excused(&ctx, &ty) => Err(Failure::SILENT),
                    SplitFailure::Impossible => {
                        fail(span, ErrorKind::ImpossibleConstructor { constructor, ty: shown(ev, &ctx, &ty) })
                    }
                    SplitFailure::Stuck(stuck) => {
                        Ok(Err(Failure::at(span, stuck_split(ev, &ctx, constructor, &stuck))))
                    }
                    SplitFailure::WrongType => Err(Failure::SILENT),
                }
            }
        }
    }

    fn match_literal(&mut self, equation: &Equation, literal: &Literal, value: &Val, ty: &Val) -> Elab<Attempt> {
        let (ev, span) = (self.explainer.inspector.ev, equation.pattern.span);
        let own = builtin_type(ev.sig, literal.type_role(), span)?;
        if ev.plainly_equal(&own, ty).is_err() {
            return Ok(Err(Failure::at(span, ErrorKind::WrongLiteral(shown(ev, &self.problem.ctx(), ty)))));
        }
        match (&**value, self.problem.refinement.as_variable(value)) {
            _ if equation.relevance != Relevance::Relevant => return fail(span, ErrorKind::MatchOnIrrelevant),
            (Value::Lit(found), _) if found == literal => {}
            (_, Some(level)) => self.problem.refinement.split_literal(&ev, level, literal.clone()),
            _ => {
                return Ok(Err(Failure::at(span, ErrorKind::PatternDisagrees(shown(ev, &self.problem.ctx(), value)))));
            }
        }
        Ok(Ok(Vec::new()))
    }
}

fn stuck_split(ev: Evaluator, ctx: &Ctx, constructor: DefId, stuck: &Stuck) -> ErrorKind {
    ErrorKind::UnificationStuck {
        constructor,
        left: shown(ev, ctx, &stuck.left),
        right: shown(ev, ctx, &stuck.right),
        needs_k: stuck.needs_k,
    }
}

/// Writes a number with its outermost constructor.
fn without_number(sig: &Signature, pattern: &Pattern) -> Elab<Pattern> {
    let span = pattern.span;
    let (role, smaller) = match &*pattern.kind {
        PatternKind::Literal(Literal::Nat(n)) if *n > Natural::Small(LARGEST_NUMBER) => {
            return fail(span, ErrorKind::NumberTooLarge(LARGEST_NUMBER));
        }
        PatternKind::Literal(Literal::Nat(n)) => {
            (if *n == Natural::Small(0) { Builtin::Zero } else { Builtin::Suc }, n.predecessor())
        }
        PatternKind::Negative(n) => (Builtin::NegSuc, n.predecessor()),
        _ => return Ok(pattern.clone()),
    };
    let def = builtin(sig, role, span)?;
    let name = Overloaded {
        name: Name::from(sig.def(def).map_or("", |def| &def.name)),
        span,
        readings: [Ref { def, route: Route::default() }].into(),
    };
    let argument = |n| Passed {
        hiding: Hiding::Explicit,
        name: None,
        value: Pattern::new(span, PatternKind::Literal(Literal::Nat(n))),
    };
    Ok(Pattern::new(span, PatternKind::Constructor(name, smaller.map(argument).into_iter().collect())))
}

/// The constructor of a constructor pattern or a record pattern, at this weak head normal form.
pub(in crate::elab) fn constructor_of_pattern(
    explainer: Explainer,
    ctx: &Ctx,
    pattern: &Pattern,
    ty: &Val,
) -> Elab<DefId> {
    let ev = explainer.inspector.ev;
    match &*pattern.kind {
        PatternKind::Constructor(name, _) => constructor_for(ev.sig, name, ty)
            .map_or_else(|| explainer.wrong_constructor(ctx, name, ty), |reading| Ok(reading.def)),
        _ => {
            field_names(explainer, ctx, pattern.span, ty)?;
            Ok(ev.as_record(ty).ok_or(Failure::SILENT)?.definition.constructor)
        }
    }
}

/// The pattern for each argument of the constructor, where one is written.
pub(in crate::elab) fn subpatterns(
    explainer: Explainer,
    ctx: &Ctx,
    pattern: &Pattern,
    ty: &Val,
    binders: &[Binder],
) -> Elab<Vec<Option<Pattern>>> {
    let given = match &*pattern.kind {
        PatternKind::Constructor(_, given) => given,
        PatternKind::Record(fields) => {
            let names: Vec<_> = binders.iter().map(|binder| binder.name.clone()).collect();
            require_fields(explainer, ctx, ty, &names, fields)?;
            return Ok(names
                .iter()
                .map(|name| fields.iter().find(|field| field.field == *name).map(|field| field.value.clone()))
                .collect());
        }
        _ => return Err(Failure::internal("a pattern with no parts")),
    };
    let is_explicit = |passed: &&Passed<Pattern>| passed.hiding == Hiding::Explicit;
    let arity = ErrorKind::ConstructorArity {
        expected: binders.iter().filter(|binder| binder.info.is_explicit()).count(),
        given: given.iter().filter(is_explicit).count(),
    };
    let mut given = given.iter().peekable();
    let mut parts = Vec::with_capacity(binders.len());
    for binder in binders {
        match given.next_if(|passed| is_for(passed, binder)) {
            None if binder.info.is_explicit() => break,
            part => parts.push(part.map(|passed| passed.value.clone())),
        }
    }
    match given.next() {
        None if parts.len() == binders.len() => Ok(parts),
        Some(Passed { name: Some(name), value, .. }) => {
            let known =
                binders.iter().filter(|binder| !binder.info.is_explicit()).map(|binder| binder.name.clone()).collect();
            fail(value.span, ErrorKind::NoSuchArgument { name: name.clone(), known })
        }
        Some(passed) if !is_explicit(&passed) => fail(
            passed.value.span,
            ErrorKind::WrongHiding { given: passed.hiding, ty: shown(explainer.inspector.ev, ctx, ty) },
        ),
        _ => fail(pattern.span, arity),
    }
}
