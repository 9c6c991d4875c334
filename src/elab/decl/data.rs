//! Data types, and the signatures that they share with records.

use crate::base::{DefId, Name, Relevance, Span};
use crate::core::{self, Assumption, Binder, DefKind, Term, Val, Value};
use crate::elab::constraint::{Site, Urgency};
use crate::elab::context::{Ctx, Key};
use crate::elab::expr::Generalized;
use crate::elab::{Elab, Elaborator, ErrorKind, Failure};
use crate::scope::tree::{self, Binding, Parameters, Signature, TypeChecks, TypeSignature};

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

impl Elaborator<'_> {
    /// Until it is defined, the type is as rigid as a postulate, and nothing is known of its values.
    pub(super) fn check_type_signature(&mut self, ctx: &Ctx, signature: &TypeSignature) -> Elab<()> {
        let (start, declared) = (self.start(), &signature.declared);
        let generalized: Generalized =
            self.generalize_for(ctx, declared.span, &signature.generalized, |this, ctx| {
                let mut ctx = ctx.clone();
                this.bind_telescope(&mut ctx, &signature.params)?;
                this.check_type(&ctx, &signature.ty).map(drop)
            })?;
        let mut inner = ctx.clone();
        generalized.bind(&mut inner);
        let mut parameters = generalized.telescope;
        parameters.extend(self.bind_telescope(&mut inner, &signature.params)?);
        let ty = self.check_type(&inner, &signature.ty)?;
        self.settle(start, Urgency::Pressing);
        let mut def =
            self.new_def(ctx, declared.name.clone(), declared.span, ty.under_pis(&parameters), DefKind::Postulate);
        def.opacity = core::Opacity { opaque: None, ..self.opacity_of(ctx, &signature.opacity) };
        self.add_def(declared.id, def);
        self.block
            .declared_types
            .insert(declared.id, DeclaredType { generalized: generalized.variables, parameters: parameters.len() });
        Ok(())
    }

    pub(super) fn enter_family(
        &mut self,
        outer: &Ctx,
        span: Span,
        id: DefId,
        parameters: &Parameters,
        checks: TypeChecks,
    ) -> Elab<Family> {
        let declared = self.block.declared_types.remove(&id).ok_or(Failure::SILENT)?;
        let (mut ctx, mut ty) = (outer.clone(), self.type_in(outer, id)?);
        self.bind_parameters(&mut ctx, &mut ty, span, &declared, parameters)?;
        let applied = Val::call(id, Span::default(), ctx.arguments().into());
        let (mut indexed, mut index_types) = (ctx.clone(), Vec::new());
        while let Some((domain, codomain)) = self.ev().as_pi(&ty).filter(|_| self.budget.spend()) {
            index_types.push((indexed.clone(), domain.clone()));
            ty = self.ev().instantiate(&codomain, indexed.push(codomain.binder().clone(), domain));
        }
        let sort = self.expect_sort(&indexed, span, &ty, |this| ErrorKind::MustEndInSort(this.shown(&indexed, &ty)))?;
        let is_known = |term: &Term| !term.any(&mut |node| matches!(node, core::Node::Meta(..)));
        let normal = self.ev().normalise(indexed.size(), &sort);
        if is_known(&normal) && normal.free_variables(indexed.size()).iter().any(|level| *level >= ctx.size()) {
            return self.fail(span, ErrorKind::SortDependsOnIndex(self.shown(&indexed, &sort)));
        }
        let sort = if is_known(&normal) {
            ctx.value(&self.ev().normalise(ctx.size(), &sort))
        } else {
            self.strengthened_sort(&ctx, &indexed, span, &sort)?
        };
        let family = Family { id, ctx, applied, indices: index_types.len() as u32, sort, checks };
        // Without K an index stands for an equation, which is as large as its type.
        for (ctx, ty) in
            index_types.iter().filter(|_| self.options.without_k && self.options.large_indices != Some(true))
        {
            self.require_small(&family, ctx, span, ty)?;
        }
        for (is_off, assumption) in [
            (checks.no_positivity_check, Assumption::NoPositivityCheck),
            (checks.no_universe_check, Assumption::NoUniverseCheck),
        ] {
            if is_off {
                self.assume(id, assumption);
            }
        }
        Ok(family)
    }

    fn strengthened_sort(&mut self, ctx: &Ctx, indexed: &Ctx, span: Span, sort: &Val) -> Elab<Val> {
        let outer = self.unknown_type(ctx, span);
        self.expect_type(indexed, span, sort, &outer)?;
        Ok(outer)
    }

    /// Names the parameters of the signature as the definition does.
    fn bind_parameters(
        &mut self,
        ctx: &mut Ctx,
        ty: &mut Val,
        span: Span,
        declared: &DeclaredType,
        parameters: &Parameters,
    ) -> Elab<()> {
        let mut done = 0;
        let mut next =
            |this: &Self, ctx: &mut Ctx, ty: &mut Val, written: Option<&tree::Binder>| -> Elab<Option<Val>> {
                while done < declared.parameters {
                    let (domain, codomain) = this.ev().as_pi(ty).ok_or(Failure::SILENT)?;
                    let (binder, generalized) = (codomain.binder(), declared.generalized.get(done));
                    done += 1;
                    let is_named = |written: &&tree::Binder| {
                        written.label.as_ref().map_or(generalized.is_none(), |label| *label == binder.name)
                    };
                    let own = written.filter(|written| written.info.hiding == binder.info.hiding).filter(is_named);
                    if own.is_none() && binder.info.is_explicit() && generalized.is_none() {
                        return this.fail(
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
                    if let Some(variable) = variable.filter(|_| stand_in.is_some()) {
                        ctx.add_alias(ctx.alias(
                            Key::Generalized(variable),
                            value.clone(),
                            domain.clone(),
                            binder.info.relevance,
                        ));
                    }
                    *ty = this.ev().instantiate(&codomain, value);
                    if own.is_some() {
                        return Ok(Some(domain));
                    }
                }
                written.map_or(Ok(None), |written| this.fail(written.local.span, ErrorKind::ParameterMismatch(None)))
            };
        for binding in &parameters.bindings {
            match binding {
                Binding::Let(bindings) => self.bind_inlined(ctx, bindings)?,
                Binding::Group { binders, ty: annotation } => {
                    for binder in binders {
                        if let Some((domain, annotation)) = next(self, ctx, ty, Some(binder))?.zip(annotation.as_ref())
                        {
                            let written = ctx.value(&self.check_type(ctx, annotation)?);
                            self.expect_type(ctx, annotation.span, &written, &domain)?;
                        }
                    }
                }
            }
        }
        next(self, ctx, ty, None).map(drop)
    }

    pub(super) fn require_small(&mut self, family: &Family, ctx: &Ctx, span: Span, ty: &Val) -> Elab<()> {
        self.site = Site { span, compared: None };
        if family.checks.no_universe_check { Ok(()) } else { self.require_fit(ctx, ty, &family.sort) }
    }

    /// `ty` is in the context of the family, and takes `arity` arguments.
    pub(super) fn add_constructor(
        &mut self,
        family: &Family,
        declared: &tree::Declared,
        position: u32,
        arity: u32,
        ty: Term,
    ) {
        let constructor = core::Constructor { owner: family.id, position, parameters: family.ctx.size().0, arity };
        let def = self.new_def(
            &family.ctx.hidden(),
            declared.name.clone(),
            declared.span,
            ty,
            DefKind::Constructor(constructor),
        );
        let context_size = self.sig.def(family.id).map_or(0, |owner| owner.context_size);
        self.add_def(declared.id, core::Def { context_size, ..def });
    }

    pub(super) fn set_kind(&mut self, id: DefId, kind: DefKind) {
        if let Some(def) = self.sig.def_mut(id) {
            def.kind = kind;
        }
    }

    pub(super) fn check_data(&mut self, outer: &Ctx, span: Span, data: &tree::Data) -> Elab<()> {
        let span = self.sig.def(data.id).map_or(span, |def| if def.span.start >= span.start { def.span } else { span });
        let family = self.enter_family(outer, span, data.id, &data.params, data.checks)?;
        let mut constructors = Vec::with_capacity(data.constructors.len());
        for signature in &data.constructors {
            match self.check_constructor(&family, signature, constructors.len() as u32) {
                Ok(()) => constructors.push(signature.declared.id),
                Err(failure) => self.report(failure),
            }
        }
        self.set_kind(
            data.id,
            DefKind::Data(core::Data { parameters: family.ctx.size().0, indices: family.indices, constructors }),
        );
        Ok(())
    }

    fn check_constructor(&mut self, family: &Family, signature: &Signature, position: u32) -> Elab<()> {
        let (start, span) = (self.start(), signature.declared.span);
        if signature.relevance != Relevance::Relevant {
            return self.fail(span, ErrorKind::IrrelevantConstructor);
        }
        let check_target = |this: &mut Self, ctx: &Ctx, ty: &Term| {
            let (ctx, _, target) = this.enter_arguments(ctx, ty);
            this.check_target(family, &ctx, signature.ty.span, &signature.declared.name, &target)
        };
        let term = match &*signature.ty.kind {
            tree::ExprKind::Generalize(variables, body) => {
                self.generalize_with(&family.ctx, span, variables, body, check_target)?.0
            }
            _ => self.check_type(&family.ctx, &signature.ty)?,
        };
        self.settle(start, Urgency::Pressing);
        let (ctx, arguments, ty) = self.enter_arguments(&family.ctx, &term);
        self.check_target(family, &ctx, signature.ty.span, &signature.declared.name, &ty)?;
        let exempt = if self.options.large_indices == Some(true) {
            self.ev().determined_variables(&ty, family.ctx.size().position())
        } else {
            Vec::new()
        };
        for (ctx, ty) in arguments.iter().filter(|(ctx, _)| !exempt.contains(&ctx.size())) {
            if let Err(failure) = self.require_small(family, ctx, span, ty) {
                self.report(failure);
            }
        }
        self.settle(start, Urgency::Pressing);
        self.add_constructor(family, &signature.declared, position, arguments.len() as u32, term);
        Ok(())
    }

    /// The context under the arguments of a function type, the type of each in its own context, and the result type.
    fn enter_arguments(&self, ctx: &Ctx, ty: &Term) -> (Ctx, Vec<(Ctx, Val)>, Val) {
        let (mut ty, mut ctx, mut arguments) = (ctx.value(ty), ctx.clone(), Vec::new());
        while let Some((domain, codomain)) = self.ev().as_pi(&ty) {
            arguments.push((ctx.clone(), domain.clone()));
            ty = self.ev().instantiate(&codomain, ctx.push(Binder::clone(codomain.binder()), domain));
        }
        (ctx, arguments, ty)
    }

    /// A constructor ends in its type, applied to the parameters as they are.
    fn check_target(&mut self, family: &Family, ctx: &Ctx, span: Span, name: &Name, target: &Val) -> Elab<()> {
        let mut whnf = self.ev().whnf(target);
        if matches!(&*whnf, Value::Flex(..)) {
            let (mut guess, mut rest) =
                (family.applied.clone(), self.type_of_neutral(ctx, &family.applied).ok_or(Failure::SILENT)?);
            while let Some((domain, codomain)) = self.ev().as_pi(&rest).filter(|_| self.budget.spend()) {
                let index = self.omitted(ctx, span, codomain.binder(), domain).1;
                (guess, rest) =
                    (self.ev().apply(guess, codomain.info(), index.clone()), self.ev().instantiate(&codomain, index));
            }
            self.expect_type(ctx, span, target, &guess)?;
            whnf = self.ev().whnf(&guess);
        }
        let count = family.ctx.size().position();
        match &*whnf {
            Value::Def(call) if call.def == family.id && call.elims().len() == count + family.indices as usize => {
                let written = Val::call(family.id, call.span, call.elims()[..count].into());
                self.site = Site { span, compared: None };
                self.compare(ctx, crate::elab::unify::Care::Untyped, None, &written, &family.applied)
            }
            _ if self.is_excused(ctx, target) => Err(Failure::SILENT),
            _ => self.fail(
                span,
                ErrorKind::WrongTarget { constructor: name.clone(), owner: family.id, target: self.shown(ctx, target) },
            ),
        }
    }
}
