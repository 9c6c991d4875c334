//! Data types, and the signatures that they share with records.

use super::{DeclChecker, opacity_of};
use crate::base::{DefId, Name, Relevance, Span};
use crate::core::{self, Assumption, Binder, DefKind, Evaluator, Term, Val, Value};
use crate::elab::constraint::{Site, SolveMode};
use crate::elab::context::{Ctx, Key};
use crate::elab::definitions::{new_def, type_in};
use crate::elab::explain::shown;
use crate::elab::expr::{Generalized, Generalizer};
use crate::elab::{Elab, Elaborator, ErrorKind, Failure, fail};
use crate::scope::tree::{self, Binding, Parameters, TypeChecks, TypeSignature};

/// What the definition of a type needs of its signature.
pub(in crate::elab) struct DeclaredType {
    generalized: Vec<Option<DefId>>,
    /// The generalised ones too.
    parameters: usize,
}

/// A type under its parameters.
pub(super) struct Family {
    pub id: DefId,
    pub ctx: Ctx,
    /// The type applied to its parameters.
    pub applied: Val,
    pub indices: u32,
    pub sort: Val,
    checks: TypeChecks,
}

impl DeclChecker<'_, '_> {
    /// Until it is defined, the type is as rigid as a postulate, and nothing is known of its values.
    pub(super) fn check_type_signature(&mut self, signature: &TypeSignature) -> Elab<()> {
        let ctx = self.ctx;
        let (start, declared) = (self.elab.start(), &signature.declared);
        let generalized: Generalized =
            Generalizer::new(ctx, declared.span, &signature.generalized).arguments_for(self.elab, |this, ctx| {
                let mut ctx = ctx.clone();
                this.bind_telescope(&mut ctx, &signature.params)?;
                this.check_type(&ctx, &signature.ty).map(drop)
            })?;
        let mut inner = ctx.clone();
        generalized.bind(&mut inner);
        let mut parameters = generalized.telescope;
        parameters.extend(self.elab.bind_telescope(&mut inner, &signature.params)?);
        let ty = self.elab.check_type(&inner, &signature.ty)?;
        self.elab.settle(start, SolveMode::Forcing);
        let mut def = new_def(
            self.elab.ev(),
            ctx,
            declared.name.clone(),
            declared.span,
            ty.under_pis(&parameters),
            DefKind::Postulate,
        );
        def.opacity = core::Opacity { opaque: None, ..opacity_of(&self.elab.sig, ctx, &signature.opacity) };
        self.elab.definitions().add_def(declared.id, def);
        self.elab
            .block
            .declared_types
            .insert(declared.id, DeclaredType { generalized: generalized.variables, parameters: parameters.len() });
        Ok(())
    }

    pub(super) fn enter_family(
        &mut self,
        span: Span,
        id: DefId,
        parameters: &Parameters,
        checks: TypeChecks,
    ) -> Elab<Family> {
        let declared = self.elab.block.declared_types.remove(&id).ok_or(Failure::SILENT)?;
        let (mut inner, mut ty) = (self.ctx.clone(), type_in(self.elab.ev(), self.ctx, id)?);
        declared.bind_parameters(self.elab, &mut inner, &mut ty, span, parameters)?;
        let applied = Val::call(id, Span::default(), inner.arguments().into());
        let (mut indexed, mut index_types) = (inner.clone(), Vec::new());
        while let Some((domain, codomain)) = self.elab.ev().as_pi(&ty)
            && self.elab.budget.spend()
        {
            index_types.push((indexed.clone(), domain.clone()));
            ty = self.elab.ev().instantiate(&codomain, indexed.push(codomain.binder().clone(), domain));
        }
        let sort = self
            .elab
            .expect_sort(&indexed, span, &ty, |this| ErrorKind::MustEndInSort(shown(this.ev(), &indexed, &ty)))?;
        let is_known = |term: &Term| !term.any(&mut |node| matches!(node, core::Node::Meta(..)));
        let normal = self.elab.ev().normalise(indexed.size(), &sort);
        if is_known(&normal) && normal.free_variables(indexed.size()).iter().any(|level| *level >= inner.size()) {
            return fail(span, ErrorKind::SortDependsOnIndex(shown(self.elab.ev(), &indexed, &sort)));
        }
        let sort = if is_known(&normal) {
            inner.value(&self.elab.ev().normalise(inner.size(), &sort))
        } else {
            let strengthened = self.elab.unifier().unknown_type(&inner, span);
            self.elab.expect_type(&indexed, span, &sort, &strengthened)?;
            strengthened
        };
        let family = Family { id, ctx: inner, applied, indices: index_types.len() as u32, sort, checks };
        // Without K an index stands for an equation, which is as large as its type.
        if self.elab.options.without_k && self.elab.options.large_indices != Some(true) {
            for (indexed, ty) in &index_types {
                family.require_small(self.elab, indexed, span, ty)?;
            }
        }
        for (is_off, assumption) in [
            (checks.no_positivity_check, Assumption::NoPositivityCheck),
            (checks.no_universe_check, Assumption::NoUniverseCheck),
        ] {
            if is_off {
                self.elab.definitions().assume(id, assumption);
            }
        }
        Ok(family)
    }

    pub(super) fn check_data(&mut self, span: Span, data: &tree::Data) -> Elab<()> {
        let span =
            self.elab.sig.def(data.id).map_or(span, |def| if def.span.start >= span.start { def.span } else { span });
        let family = self.enter_family(span, data.id, &data.params, data.checks)?;
        let mut constructors = Vec::with_capacity(data.constructors.len());
        for signature in &data.constructors {
            match family.check_constructor(self.elab, signature, constructors.len() as u32) {
                Ok(()) => constructors.push(signature.declared.id),
                Err(failure) => self.elab.report(failure),
            }
        }
        self.elab.definitions().set_kind(
            data.id,
            DefKind::Data(core::Data { parameters: family.ctx.size().0, indices: family.indices, constructors }),
        );
        Ok(())
    }
}

impl DeclaredType {
    /// Names the parameters of the signature as the definition does.
    fn bind_parameters(
        &self,
        elab: &mut Elaborator,
        ctx: &mut Ctx,
        ty: &mut Val,
        span: Span,

        parameters: &Parameters,
    ) -> Elab<()> {
        let mut done = 0;
        let mut next =
            |ev: Evaluator, ctx: &mut Ctx, ty: &mut Val, written: Option<&tree::Binder>| -> Elab<Option<Val>> {
                while done < self.parameters {
                    let (domain, codomain) = ev.as_pi(ty).ok_or(Failure::SILENT)?;
                    let (binder, generalized) = (codomain.binder(), self.generalized.get(done));
                    done += 1;
                    let is_named = |written: &&tree::Binder| {
                        written.label.as_ref().map_or(generalized.is_none(), |label| *label == binder.name)
                    };
                    let own = written.filter(|written| written.info.hiding == binder.info.hiding).filter(is_named);
                    if own.is_none() && binder.info.is_explicit() && generalized.is_none() {
                        return fail(
                            written.map_or(span, |written| written.local.span),
                            ErrorKind::ParameterMismatch(Some(binder.name.clone())),
                        );
                    }
                    let variable = generalized.copied().flatten();
                    let stand_in =
                        parameters.generalized.iter().find(|(id, _)| Some(id.def) == variable).map(|(_, local)| local);
                    let key =
                        own.map(|own| &own.local).or(stand_in).map_or(Key::Nameless, |local| Key::Local(local.id));
                    let value = ctx.bind(key, binder.clone(), domain.clone());
                    if let Some(variable) = variable
                        && stand_in.is_some()
                    {
                        ctx.add_alias(ctx.alias(
                            Key::Generalized(variable),
                            value.clone(),
                            domain.clone(),
                            binder.info.relevance,
                        ));
                    }
                    *ty = ev.instantiate(&codomain, value);
                    if own.is_some() {
                        return Ok(Some(domain));
                    }
                }
                written.map_or(Ok(None), |written| fail(written.local.span, ErrorKind::ParameterMismatch(None)))
            };
        for binding in &parameters.bindings {
            match binding {
                Binding::Let(bindings) => elab.bind_inlined(ctx, bindings)?,
                Binding::Group { binders, ty: annotation } => {
                    for binder in binders {
                        if let Some((domain, annotation)) =
                            next(elab.ev(), ctx, ty, Some(binder))?.zip(annotation.as_ref())
                        {
                            let written = ctx.value(&elab.check_type(ctx, annotation)?);
                            elab.expect_type(ctx, annotation.span, &written, &domain)?;
                        }
                    }
                }
            }
        }
        next(elab.ev(), ctx, ty, None).map(drop)
    }
}

impl Family {
    pub(super) fn require_small(&self, elab: &mut Elaborator, ctx: &Ctx, span: Span, ty: &Val) -> Elab<()> {
        if self.checks.no_universe_check {
            return Ok(());
        }
        elab.require(Site::at(span), |unifier| unifier.require_fit(ctx, ty, &self.sort))
    }

    /// `ty` is in the context of the family, and takes `arity` arguments.
    pub(super) fn add_constructor(
        &self,
        elab: &mut Elaborator,
        declared: &tree::Declared,
        position: u32,
        arity: u32,
        ty: Term,
    ) {
        let constructor = core::Constructor { owner: self.id, position, parameters: self.ctx.size().0, arity };
        let def = new_def(
            elab.ev(),
            &self.ctx.hidden(),
            declared.name.clone(),
            declared.span,
            ty,
            DefKind::Constructor(constructor),
        );
        let context_size = elab.sig.def(self.id).map_or(0, |owner| owner.context_size);
        elab.definitions().add_def(declared.id, core::Def { context_size, ..def });
    }

    fn check_constructor(&self, elab: &mut Elaborator, signature: &tree::Signature, position: u32) -> Elab<()> {
        let (start, span) = (elab.start(), signature.declared.span);
        if signature.relevance != Relevance::Relevant {
            return fail(span, ErrorKind::IrrelevantConstructor);
        }
        let check_target = |elab: &mut Elaborator, ctx: &Ctx, ty: &Term| {
            let (ctx, _, target) = enter_arguments(elab.ev(), ctx, ty);
            self.check_target(elab, &ctx, signature.ty.span, &signature.declared.name, &target)
        };
        let term = match &*signature.ty.kind {
            tree::ExprKind::Generalize(variables, body) => {
                Generalizer::new(&self.ctx, span, variables).of_constrained_type(elab, body, check_target)?.0
            }
            _ => elab.check_type(&self.ctx, &signature.ty)?,
        };
        elab.settle(start, SolveMode::Forcing);
        let (ctx, arguments, ty) = enter_arguments(elab.ev(), &self.ctx, &term);
        self.check_target(elab, &ctx, signature.ty.span, &signature.declared.name, &ty)?;
        let exempt = if elab.options.large_indices == Some(true) && !elab.options.no_forcing {
            elab.ev().determined_variables(&ty, self.ctx.size().position())
        } else {
            Vec::new()
        };
        for (ctx, ty) in arguments.iter().filter(|(ctx, _)| !exempt.contains(&ctx.size())) {
            if let Err(failure) = self.require_small(elab, ctx, span, ty) {
                elab.report(failure);
            }
        }
        elab.settle(start, SolveMode::Forcing);
        self.add_constructor(elab, &signature.declared, position, arguments.len() as u32, term);
        Ok(())
    }

    /// A constructor ends in its type, applied to the parameters as they are.
    fn check_target(&self, elab: &mut Elaborator, ctx: &Ctx, span: Span, name: &Name, target: &Val) -> Elab<()> {
        let mut whnf = elab.ev().whnf(target);
        if matches!(&*whnf, Value::Flex(..)) {
            let (mut guess, mut rest) =
                (self.applied.clone(), elab.inspector().type_of_neutral(ctx, &self.applied).ok_or(Failure::SILENT)?);
            while let Some((domain, codomain)) = elab.ev().as_pi(&rest)
                && elab.budget.spend()
            {
                let index = elab.unifier().omitted(ctx, span, codomain.binder(), domain, 0).1;
                (guess, rest) =
                    (elab.ev().apply(guess, codomain.info(), index.clone()), elab.ev().instantiate(&codomain, index));
            }
            elab.expect_type(ctx, span, target, &guess)?;
            whnf = elab.ev().whnf(&guess);
        }
        let count = self.ctx.size().position();
        match &*whnf {
            Value::Def(call) if call.def == self.id && call.elims().len() == count + self.indices as usize => {
                let written = Val::call(self.id, call.span, call.elims()[..count].into());
                elab.require(Site::at(span), |unifier| unifier.equate(ctx, None, &written, &self.applied))
            }
            _ if elab.explainer().is_excused(ctx, target) => Err(Failure::SILENT),
            _ => fail(
                span,
                ErrorKind::WrongTarget {
                    constructor: name.clone(),
                    owner: self.id,
                    target: shown(elab.ev(), ctx, target),
                },
            ),
        }
    }
}

/// The context under the arguments of a function type, the type of each in its own context, and the result type.
fn enter_arguments(ev: Evaluator, ctx: &Ctx, ty: &Term) -> (Ctx, Vec<(Ctx, Val)>, Val) {
    let (mut ty, mut ctx, mut arguments) = (ctx.value(ty), ctx.clone(), Vec::new());
    while let Some((domain, codomain)) = ev.as_pi(&ty) {
        arguments.push((ctx.clone(), domain.clone()));
        ty = ev.instantiate(&codomain, ctx.push(Binder::clone(codomain.binder()), domain));
    }
    (ctx, arguments, ty)
}
