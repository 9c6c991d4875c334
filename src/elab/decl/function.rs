//! Signatures of functions, postulates and variables, and the definitions of functions.

use super::{DeclChecker, opacity_of};
use crate::base::{ArgInfo, Dialect, Literal, Relevance, Span};
use crate::core::{Assumption, Def, DefKind, Evaluator, Function, Origin, Recursion, Term, Val, Value};
use crate::elab::clause::{awaited_by_left_sides, in_irrelevant_definition};
use crate::elab::constraint::{Goal, Site, SolveMode};
use crate::elab::corec::CorecChecker;
use crate::elab::definitions::{new_def, type_in};
use crate::elab::explain::shown;
use crate::elab::expr::{Generalizer, awaited_by_patterns};
use crate::elab::inspect::target_of;
use crate::elab::lookup::builtin_type;
use crate::elab::spine::is_for;
use crate::elab::{Elab, ErrorKind, Failure, Subject, Unsolved, fail};
use crate::scope::tree::{self, Copattern, ExprKind, FunctionAttributes, PatternKind, Rhs, Termination};

impl DeclChecker<'_, '_> {
    pub(super) fn check_signature(&mut self, signature: &tree::Signature, kind: DefKind) -> Elab<Def> {
        let start = self.elab.start();
        let ty = self.elab.check_type(self.ctx, &signature.ty)?;
        self.elab.settle(start, SolveMode::Forcing);
        if signature.is_instance {
            self.check_instance_type(signature.declared.span, &self.ctx.value(&ty))?;
        }
        Ok(self.def_of(signature, ty, kind))
    }

    fn def_of(&self, signature: &tree::Signature, ty: Term, kind: DefKind) -> Def {
        let ctx = self.ctx;
        let def = new_def(self.elab.ev(), ctx, signature.declared.name.clone(), signature.declared.span, ty, kind);
        let is_in_irrelevant = ctx.usable.position == Relevance::Irrelevant && matches!(def.kind, DefKind::Function(_));
        Def {
            relevance: if is_in_irrelevant { Relevance::Irrelevant } else { signature.relevance },
            opacity: opacity_of(&self.elab.sig, ctx, &signature.opacity),
            ..def
        }
    }

    /// Search looks an instance up by the name at the end of its type.
    fn check_instance_type(&self, span: Span, ty: &Val) -> Elab<()> {
        if matches!(&*target_of(self.elab.ev(), ty), Value::Sort(_)) {
            fail(span, ErrorKind::BadInstanceType(shown(self.elab.ev(), self.ctx, ty)))
        } else {
            Ok(())
        }
    }

    pub(super) fn check_postulate(&mut self, signature: &tree::Signature) -> Elab<()> {
        let mut def = self.check_signature(signature, DefKind::Postulate)?;
        def.assumptions.extend((!self.elab.options.builtin_module).then_some(Assumption::Postulate));
        self.elab.definitions().add_def(signature.declared.id, def);
        Ok(())
    }

    pub(super) fn check_variable(&mut self, signature: &tree::Signature, info: ArgInfo) -> Elab<()> {
        let (mentioned, body) = match &*signature.ty.kind {
            ExprKind::Generalize(variables, body) => (variables.as_slice(), body),
            _ => (&[][..], &signature.ty),
        };
        let (ty, generalized) = Generalizer::new(self.ctx, body.span, mentioned).of_variable(self.elab, body)?;
        let def = self.def_of(signature, ty, DefKind::Variable { info, unknowns: generalized.variables });
        self.elab.definitions().add_def(signature.declared.id, Def { relevance: Relevance::Relevant, ..def });
        Ok(())
    }

    pub(super) fn check_function_signature(
        &mut self,
        signature: &tree::Signature,
        attributes: &FunctionAttributes,
    ) -> Elab<()> {
        let (recursion, assumption) = match attributes.termination {
            _ if attributes.solver.is_some() => (Recursion::Unbounded, Some(Assumption::Corec)),
            Termination::Checked if self.elab.options.no_termination_check => (Recursion::Asserted, None),
            Termination::Checked => (Recursion::Checked, None),
            Termination::Asserted => (Recursion::Asserted, Some(Assumption::Terminating)),
            Termination::Denied => (Recursion::Unbounded, Some(Assumption::NonTerminating)),
        };
        let origin = self.ctx.place.function.map_or(Origin::Named, |parent| Origin::Where { parent });
        let mut def = self.check_signature(signature, DefKind::Function(Function::new(origin, recursion)))?;
        def.assumptions.extend(assumption);
        if attributes.non_covering {
            self.elab.block.non_covering.insert(signature.declared.id);
        }
        self.elab.definitions().add_def(signature.declared.id, def);
        attributes.solver.iter().try_for_each(|solver| {
            CorecChecker::new(self.elab, signature.declared.id).declare_solver(self.ctx, &signature.ty, solver)
        })
    }

    pub(in crate::elab) fn check_function(&mut self, span: Span, function: &tree::Function) -> Elab<()> {
        let ctx = self.ctx;
        self.elab.sig.def(function.id).ok_or(Failure::SILENT)?;
        let ty = type_in(self.elab.ev(), ctx, function.id)?;
        if self.elab.constraints.mode == SolveMode::Defaulting {
            self.learn_from_literals(&function.clauses, &ty)?;
        }
        let awaited = awaited_by_patterns(
            self.elab.inspector(),
            ctx,
            &function.clauses,
            &ty,
            self.elab.constraints.mode.max(SolveMode::Forcing),
        );
        let may_wait = self.elab.constraints.mode < SolveMode::Defaulting && self.elab.metas.has_unsolved();
        if let Some(blockers) = awaited.or_else(|| {
            may_wait.then(|| awaited_by_left_sides(self.elab, ctx, function.id, &ty, &function.clauses)).flatten()
        }) {
            self.elab.constraints.site = Site::at(span);

            self.elab.unifier().postpone(ctx, Goal::Define(function.clone().into()), blockers);
            return Ok(());
        }
        let mode = std::mem::replace(&mut self.elab.constraints.mode, SolveMode::Postponing);
        let outcome = self.check_clauses(span, function);
        self.elab.constraints.mode = mode;
        outcome
    }

    /// A literal that is no natural number tells the type of the argument that it matches.
    fn learn_from_literals(&mut self, clauses: &[tree::Clause], ty: &Val) -> Elab<()> {
        for clause in clauses {
            let (mut ctx, mut ty, mut steps) = (self.ctx.clone(), ty.clone(), clause.lhs.as_slice());
            while let Some((Copattern::Apply(passed), rest)) = steps.split_first()
                && let Some((domain, codomain)) = self.elab.ev().as_pi(&ty)
                && self.elab.budget.spend()
            {
                if is_for(passed, codomain.binder()) {
                    if let PatternKind::Literal(literal) = &*passed.value.kind
                        && !matches!(literal, Literal::Nat(_))
                        && matches!(&*self.elab.ev().whnf(&domain), Value::Flex(..))
                    {
                        let own = builtin_type(&self.elab.sig, literal.type_role(), passed.value.span)?;
                        self.elab.expect_type(&ctx, passed.value.span, &own, &domain)?;
                    }
                    steps = rest;
                }
                ty = self.elab.ev().instantiate(&codomain, ctx.push(codomain.binder().clone(), domain));
            }
        }
        Ok(())
    }

    fn check_clauses(&mut self, span: Span, function: &tree::Function) -> Elab<()> {
        let ctx = self.ctx;
        let def = self.elab.sig.def(function.id).ok_or(Failure::SILENT)?;
        let (relevance, recursion) = (def.relevance, def.as_function().ok_or(Failure::SILENT)?.recursion);
        self.elab.unfolding_as(ctx, &function.opacity, |this, ctx| {
            let mut ctx = if relevance == Relevance::Irrelevant {
                in_irrelevant_definition(this.options, ctx)
            } else {
                ctx.clone()
            };
            let place = ctx.place_mut();
            (place.function, place.recursion) = (Some(function.id), recursion);
            place.non_covering |= this.block.non_covering.remove(&function.id);
            let ty = type_in(this.ev(), &ctx, function.id)?;
            if let Some(alias) = untyped_alias(this.ev(), function, &ty) {
                return DeclChecker::new(this, &ctx).define_alias(function, alias, &ty);
            }
            CorecChecker::new(this, function.id).with_solver(&ctx, function, |this| {
                this.define_function(
                    &ctx,
                    function.id,
                    &type_in(this.ev(), &ctx, function.id)?,
                    &function.clauses,
                    span,
                );
                Ok(())
            })
        })
    }

    /// Agda does not infer the type of an opaque definition from its body, which the type could give away.
    fn would_leak_type(&self, function: &tree::Function) -> bool {
        let options = self.elab.options;
        let is_sealed = function.opacity.opaque.is_some() || function.opacity.is_abstract;
        let own = self.elab.sig.def(function.id).and_then(|def| def.as_function());
        is_sealed
            && own.is_some_and(|own| own.origin == Origin::Named)
            && options.dialect == Dialect::Agda
            && !options.allow_unsolved_metas
    }

    /// An alias keeps the hidden arguments of what it stands for.
    fn define_alias(&mut self, function: &tree::Function, expr: &tree::Expr, ty: &Val) -> Elab<()> {
        let ctx = self.ctx;
        let start = self.elab.start();
        if self.would_leak_type(function) {
            let def = self.elab.sig.def(function.id).ok_or(Failure::SILENT)?;
            let unsolved = Unsolved::Meta { subject: Subject::TypeOf(def.name.clone()), ty: None };
            self.elab.report(Failure::at(def.span, ErrorKind::Unsolved(unsolved)));
        }
        let body = self
            .elab
            .infer(ctx, expr)
            .and_then(|typed| self.elab.expect_type(ctx, expr.span, &typed.ty, ty).map(|()| typed.term));
        self.elab.settle(start, SolveMode::Forcing);
        self.elab.define_as(
            ctx,
            function.id,
            function.clauses[0].span,
            ty,
            body.as_ref().cloned().unwrap_or_else(|_| Term::error()),
        );
        body.map(drop)
    }
}

/// The `e` of `x = e`, where the type of `x` is to be inferred.
fn untyped_alias<'f>(ev: Evaluator, function: &'f tree::Function, ty: &Val) -> Option<&'f tree::Expr> {
    match function.clauses.as_slice() {
        [tree::Clause { lhs, steps, where_block: None, rhs: Rhs::Expr(expr), .. }]
            if lhs.is_empty() && steps.is_empty() =>
        {
            matches!(&*ev.force(ty), Value::Flex(..)).then_some(expr)
        }
        _ => None,
    }
}
