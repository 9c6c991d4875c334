//! Modules, `where` blocks and module applications. Their parameters become the first arguments of their members.

use super::DeclChecker;
use crate::base::{ArgInfo, Hiding, Name, SectionId, Span};
use crate::core::{self, Binder, Val, arguments};
use crate::elab::constraint::SolveMode;
use crate::elab::context::{Alias, Ctx, Key, hide};
use crate::elab::expr::Generalizer;
use crate::elab::member::{Typed, open_parameters};
use crate::elab::spine::Spine;
use crate::elab::{Elab, Elaborator, ErrorKind, Failure, fail};
use crate::scope::tree::{self, Binding, LetBinding, ModuleApplication, ModuleArguments, WhereBlock};

impl Elaborator<'_> {
    /// Makes the variables of `ctx` the parameters of a new section, and enters it.
    pub(in crate::elab) fn open_section(&mut self, ctx: &mut Ctx, id: SectionId, name: Option<Name>) {
        let parent = (id != ctx.place.section).then_some(ctx.place.section);
        let section = core::Section { name, parent, parameters: ctx.telescope(&self.ev()), application: None };
        self.definitions().add_section(id, section);
        ctx.place_mut().section = id;
        ctx.add_checkpoint(id);
    }

    /// Leaves `ctx` inside the block, for the right side of its clause.
    pub(in crate::elab) fn check_where(
        &mut self,
        ctx: &mut Ctx,
        block: &WhereBlock,
        refines_parameters: bool,
        span: Span,
    ) -> Elab<()> {
        if block.name.is_some() && refines_parameters {
            return fail(span, ErrorKind::NamedWhereInRefinedContext);
        }
        *ctx = ctx.closed(&self.ev()).0;
        self.open_section(ctx, block.section, block.name.clone());
        self.check_decls(ctx, &block.decls);
        Ok(())
    }
}

impl DeclChecker<'_, '_> {
    pub(super) fn check_section(&mut self, span: Span, section: &tree::Section) {
        let is_outermost = !std::mem::replace(&mut self.elab.block.is_open, true);
        let start = self.elab.start();
        let opened = self.bind_section_parameters(span, section);
        self.elab.settle(start, SolveMode::Forcing);
        let mut inner = match opened {
            Ok(inner) => inner,
            Err(failure) => {
                self.elab.block.is_open = !is_outermost;
                return self.elab.in_block(span, |_| Err(failure));
            }
        };
        self.elab.open_section(&mut inner, section.id, section.name.clone());
        self.adopt_applications(section);
        let mut body = section.body.as_slice();
        if is_outermost {
            // What the parameters leave unsolved, the declarations may solve. Until then they are one block.
            let end = self.elab.metas.count();
            while let Some((first, rest)) = body.split_first()
                && self.elab.metas.unsolved_from(start.metas).next().is_some_and(|meta| (meta.0 as usize) < end)
            {
                self.elab.check_decls(&mut inner, std::slice::from_ref(first));
                body = rest;
            }
            self.elab.settle(start, SolveMode::Defaulting);
            self.elab.freeze_metas();
            if end > start.metas {
                inner = inner.refreshed(&self.elab.ev());
            }
            self.elab.finish_frozen_block(span);
        }
        self.elab.check_decls(&mut inner, body);
    }

    /// A module that a `let` among the parameters makes lies inside the section, and has the parameters before it.
    fn adopt_applications(&mut self, section: &tree::Section) {
        let lets = section.params.iter().filter_map(|it| if let Binding::Let(lets) = it { Some(lets) } else { None });
        for binding in lets.flatten() {
            if let LetBinding::Application(application) = binding
                && let Some(own) = self.elab.sig.section(application.id)
            {
                let adopted = core::Section { parent: Some(section.id), ..core::Section::clone(own) };
                self.elab.sig.own.set_section(application.id.index, adopted);
            }
        }
    }

    fn bind_section_parameters(&mut self, span: Span, section: &tree::Section) -> Elab<Ctx> {
        let variables: Vec<_> = section.generalized.iter().map(|(variable, _)| variable.clone()).collect();
        let generalized = Generalizer::new(self.ctx, span, &variables).arguments_for(self.elab, |this, inner| {
            let mut inner = inner.clone();
            name_generalized(&mut inner, section);
            this.bind_telescope(&mut inner, &section.params).map(drop)
        })?;
        let mut inner = self.ctx.clone();
        generalized.bind(&mut inner);
        name_generalized(&mut inner, section);
        self.elab.bind_telescope(&mut inner, &section.params)?;
        Ok(inner)
    }

    /// Records the application. The parameters that get no argument become parameters of the new module.
    pub(in crate::elab) fn apply_module(&mut self, application: &ModuleApplication) -> Elab<()> {
        let (start, span) = (self.elab.start(), application.span);
        let (mut inner, _) = self.ctx.closed(&self.elab.ev());
        self.elab.bind_telescope(&mut inner, &application.params)?;
        let target = self.elab.resolver().module_member(application.target, &application.route)?;
        let open = open_parameters(&inner, &target.home).cloned();
        let mut values: Vec<Val> = open.iter().flat_map(|given| arguments(given)).cloned().collect();
        let mut ty = self.elab.resolver().apply_parameters(&inner, target.term.clone(), &target.ty, open.as_ref())?.ty;
        if let ModuleArguments::Given(given) = &application.arguments {
            let count = target.home.last().map_or(0, |own| own.parameters as usize).saturating_sub(values.len());
            let explicit = std::iter::successors(self.elab.ev().as_pi(&ty), |(_, codomain)| {
                self.elab.ev().as_pi(&self.elab.ev().instantiate(codomain, Val::error()))
            });
            let explicit = explicit.take(count).filter(|(_, codomain)| codomain.info().is_explicit()).count();
            if given.iter().filter(|passed| passed.hiding == Hiding::Explicit).count() > explicit
                || (count == 0 && !given.is_empty())
            {
                return fail(span, ErrorKind::TooManyModuleArguments(explicit));
            }
            let mut spine = Spine::new(Typed { term: target.term.clone(), ty });
            spine.apply_all(self.elab, &inner, span, given)?;
            values.extend(spine.elims.iter().filter_map(core::Elim::argument).map(|term| inner.value(term)));
            ty = spine.ty;
        }
        let wanted = target.home.last().map_or(0, |own| own.parameters as usize);
        let is_instance = matches!(application.arguments, ModuleArguments::Instance);
        if is_instance && values.len() == wanted {
            return fail(span, ErrorKind::NotARecordModule);
        }
        while values.len() < wanted {
            let (domain, codomain) = self.elab.ev().as_pi(&ty).ok_or(Failure::SILENT)?;
            let binder = match codomain.binder() {
                binder if !is_instance => binder.clone(),
                binder if values.len() + 1 < wanted => hide(binder),
                binder => {
                    Binder { name: binder.name.clone(), info: ArgInfo { hiding: Hiding::Instance, ..binder.info } }
                }
            };
            let value = inner.push(binder, domain);
            ty = self.elab.ev().instantiate(&codomain, value.clone());
            values.push(value);
        }
        self.elab.settle(start, SolveMode::Forcing);
        let ev = self.elab.ev();
        let applied = core::Application {
            target: target.home,
            arguments: values.iter().map(|value| ev.quote(inner.size(), value)).collect(),
        };
        let section = core::Section {
            name: application.name.clone(),
            parent: Some(self.ctx.place.section),
            parameters: inner.telescope(&ev),
            application: Some(applied),
        };
        self.elab.definitions().add_section(application.id, section);
        Ok(())
    }
}

/// In the body of a module, the variables that its parameters mention are locals.
fn name_generalized(ctx: &mut Ctx, section: &tree::Section) {
    for (variable, local) in &section.generalized {
        let alias = ctx.aliases.iter().find(|alias| alias.key == Key::Generalized(variable.def)).cloned();
        if let Some(alias) = alias {
            ctx.add_alias(Alias { key: Key::Local(local.id), is_instance: false, ..alias });
        }
    }
}
