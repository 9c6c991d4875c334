//! Signatures of functions, postulates and variables, and the definitions of functions.

use crate::base::{ArgInfo, DefId, Relevance, Span};
use crate::core::{Assumption, Def, DefKind, Function, Level, Origin, Recursion, Term, Val, Value};
use crate::elab::constraint::{Goal, Site, Urgency};
use crate::elab::context::Ctx;
use crate::elab::{Elab, Elaborator, ErrorKind, Failure};
use crate::scope::tree::{self, ExprKind, FunctionAttributes, Rhs, Signature, Termination};

impl Elaborator<'_> {
    pub(super) fn check_signature(&mut self, ctx: &Ctx, signature: &Signature, kind: DefKind) -> Elab<Def> {
        let start = self.start();
        let ty = self.check_type(ctx, &signature.ty)?;
        self.settle(start, Urgency::Pressing);
        if signature.is_instance {
            self.check_instance_type(ctx, signature.declared.span, &ctx.value(&ty))?;
        }
        Ok(self.def_of(ctx, signature, ty, kind))
    }

    fn def_of(&self, ctx: &Ctx, signature: &Signature, ty: Term, kind: DefKind) -> Def {
        let def = self.new_def(ctx, signature.declared.name.clone(), signature.declared.span, ty, kind);
        let is_in_irrelevant = ctx.usable.position == Relevance::Irrelevant && matches!(def.kind, DefKind::Function(_));
        Def {
            relevance: if is_in_irrelevant { Relevance::Irrelevant } else { signature.relevance },
            opacity: self.opacity_of(ctx, &signature.opacity),
            ..def
        }
    }

    /// Search looks an instance up by the name at the end of its type.
    fn check_instance_type(&self, ctx: &Ctx, span: Span, ty: &Val) -> Elab<()> {
        if matches!(&*self.target_of(ty), Value::Sort(_)) {
            self.fail(span, ErrorKind::BadInstanceType(self.shown(ctx, ty)))
        } else {
            Ok(())
        }
    }

    pub(super) fn check_postulate(&mut self, ctx: &Ctx, signature: &Signature) -> Elab<()> {
        let mut def = self.check_signature(ctx, signature, DefKind::Postulate)?;
        def.assumptions.extend((!self.options.builtin_module).then_some(Assumption::Postulate));
        self.add_def(signature.declared.id, def);
        Ok(())
    }

    pub(super) fn check_variable(&mut self, ctx: &Ctx, signature: &Signature, info: ArgInfo) -> Elab<()> {
        let (mentioned, body) = match &*signature.ty.kind {
            ExprKind::Generalize(variables, body) => (variables.as_slice(), body),
            _ => (&[][..], &signature.ty),
        };
        let (ty, generalized) = self.generalize_variable(ctx, mentioned, body)?;
        let def = self.def_of(ctx, signature, ty, DefKind::Variable { info, unknowns: generalized.variables });
        self.add_def(signature.declared.id, Def { relevance: Relevance::Relevant, ..def });
        Ok(())
    }

    pub(super) fn check_function_signature(
        &mut self,
        ctx: &Ctx,
        signature: &Signature,
        attributes: &FunctionAttributes,
    ) -> Elab<()> {
        let (recursion, assumption) = match attributes.termination {
            _ if attributes.solver.is_some() => (Recursion::Unbounded, Some(Assumption::Corec)),
            Termination::Checked if self.options.no_termination_check => (Recursion::Asserted, None),
            Termination::Checked => (Recursion::Checked, None),
            Termination::Asserted => (Recursion::Asserted, Some(Assumption::Terminating)),
            Termination::Denied => (Recursion::Unbounded, Some(Assumption::NonTerminating)),
        };
        let origin = ctx.place.function.map_or(Origin::Named, |parent| Origin::Where { parent });
        let mut def = self.check_signature(ctx, signature, DefKind::Function(Function::new(origin, recursion)))?;
        def.assumptions.extend(assumption);
        if attributes.non_covering {
            self.non_covering.insert(signature.declared.id);
        }
        self.add_def(signature.declared.id, def);
        attributes
            .solver
            .iter()
            .try_for_each(|solver| self.declare_solver(ctx, signature.declared.id, &signature.ty, solver))
    }

    pub(in crate::elab) fn check_function(&mut self, ctx: &Ctx, span: Span, function: &tree::Function) -> Elab<()> {
        self.sig.def(function.id).ok_or(Failure::SILENT)?;
        let ty = self.type_in(ctx, function.id)?;
        let awaited = self.awaited_by_patterns(ctx, &function.clauses, &ty, self.urgency.max(Urgency::Pressing));
        let may_wait = self.urgency < Urgency::Final && self.unsolved > 0;
        if let Some(blockers) = awaited.or_else(|| {
            may_wait.then(|| self.awaited_by_left_sides(ctx, function.id, &ty, &function.clauses)).flatten()
        }) {
            self.site = Site { span, compared: None };
            self.block.has_postponed_clauses = true;
            self.postpone(ctx, Goal::Define(function.clone().into()), blockers);
            return Ok(());
        }
        let urgency = std::mem::replace(&mut self.urgency, Urgency::Patient);
        let outcome = self.check_clauses(ctx, span, function);
        self.urgency = urgency;
        outcome
    }

    fn check_clauses(&mut self, ctx: &Ctx, span: Span, function: &tree::Function) -> Elab<()> {
        let def = self.sig.def(function.id).ok_or(Failure::SILENT)?;
        let (relevance, recursion) = (def.relevance, def.as_function().ok_or(Failure::SILENT)?.recursion);
        self.unfolding_as(ctx, &function.opacity, |this, ctx| {
            let mut ctx =
                if relevance == Relevance::Irrelevant { this.in_irrelevant_definition(ctx) } else { ctx.clone() };
            let place = ctx.place_mut();
            (place.function, place.recursion) = (Some(function.id), recursion);
            place.non_covering |= this.non_covering.remove(&function.id);
            let ty = this.type_in(&ctx, function.id)?;
            if let Some(alias) = this.untyped_alias(function, &ty) {
                return this.define_alias(&ctx, function, alias, &ty);
            }
            this.with_solver(&ctx, function, |this| {
                this.define_function(&ctx, function.id, &this.type_in(&ctx, function.id)?, &function.clauses, span);
                Ok(())
            })
        })
    }

    /// The type of a definition of this very context.
    pub(in crate::elab) fn type_in(&self, ctx: &Ctx, id: DefId) -> Elab<Val> {
        let ev = self.ev();
        let is_here = self.sig.def(id).is_some_and(|def| Level(def.context_size) == ctx.size());
        ev.apply_type(ev.type_of_def(id), &ctx.env.to_vec())
            .filter(|_| is_here)
            .ok_or_else(|| self.internal("a definition away from its signature"))
    }

    /// The `e` of `x = e`, where the type of `x` is to be inferred.
    fn untyped_alias<'f>(&self, function: &'f tree::Function, ty: &Val) -> Option<&'f tree::Expr> {
        match function.clauses.as_slice() {
            [tree::Clause { lhs, steps, where_block: None, rhs: Rhs::Expr(expr), .. }]
                if lhs.is_empty() && steps.is_empty() =>
            {
                matches!(&*self.ev().force(ty), Value::Flex(..)).then_some(expr)
            }
            _ => None,
        }
    }

    /// An alias keeps the hidden arguments of what it stands for.
    fn define_alias(&mut self, ctx: &Ctx, function: &tree::Function, expr: &tree::Expr, ty: &Val) -> Elab<()> {
        let start = self.start();
        let body = self
            .infer(ctx, expr)
            .and_then(|typed| self.expect_type(ctx, expr.span, &typed.ty, ty).map(|()| typed.term));
        self.settle(start, Urgency::Pressing);
        self.define_as(
            ctx,
            function.id,
            function.clauses[0].span,
            ty,
            body.as_ref().cloned().unwrap_or_else(|_| Term::error()),
        );
        body.map(drop)
    }
}
