//! Modules, `where` blocks and module applications. Their parameters become the first arguments of their members.

use crate::base::{ArgInfo, Hiding, Name, SectionId, Span};
use crate::core::{self, Binder, Val, arguments};
use crate::elab::constraint::Urgency;
use crate::elab::context::{Ctx, Key, hide};
use crate::elab::member::open_parameters;
use crate::elab::{Elab, Elaborator, ErrorKind, Failure};
use crate::scope::tree::{self, ModuleApplication, ModuleArguments, WhereBlock};

impl Elaborator<'_> {
    /// Makes the variables of `ctx` the parameters of a new section, and enters it.
    pub(in crate::elab) fn open_section(&mut self, ctx: &mut Ctx, id: SectionId, name: Option<Name>) {
        let parent = (id != ctx.place.section).then_some(ctx.place.section);
        let section = core::Section { name, parent, parameters: ctx.telescope(&self.ev()), application: None };
        self.sig.own.set_section(id.index, section);
        self.block.sections.push(id);
        ctx.place_mut().section = id;
        ctx.add_checkpoint(id);
    }

    pub(super) fn check_section(&mut self, outer: &Ctx, span: Span, section: &tree::Section) {
        let is_outermost = !std::mem::replace(&mut self.block.is_open, true);
        let start = self.start();
        let opened = self.bind_section_parameters(outer, span, section);
        self.settle(start, Urgency::Pressing);
        let mut ctx = match opened {
            Ok(ctx) => ctx,
            Err(failure) => {
                self.block.is_open = !is_outermost;
                return self.in_block(span, |_| Err(failure));
            }
        };
        self.open_section(&mut ctx, section.id, section.name.clone());
        let mut body = section.body.as_slice();
        if is_outermost {
            // What the parameters leave unsolved, the declarations may solve. Until then they are one block.
            let end = self.metas.len();
            while let Some((first, rest)) = body.split_first()
                && self.unsolved_from(start.metas).next().is_some_and(|meta| (meta.0 as usize) < end)
            {
                self.check_decls(&mut ctx, std::slice::from_ref(first));
                body = rest;
            }
            self.settle(start, Urgency::Final);
            self.freeze_metas();
            if end > start.metas {
                ctx = ctx.refreshed(&self.ev());
            }
            self.finish_frozen_block(span);
        }
        self.check_decls(&mut ctx, body);
    }

    fn bind_section_parameters(&mut self, outer: &Ctx, span: Span, section: &tree::Section) -> Elab<Ctx> {
        let variables: Vec<_> = section.generalized.iter().map(|(variable, _)| variable.clone()).collect();
        let generalized = self.generalize_for(outer, span, &variables, |this, ctx| {
            let mut ctx = ctx.clone();
            name_generalized(&mut ctx, section);
            this.bind_telescope(&mut ctx, &section.params).map(drop)
        })?;
        let mut ctx = outer.clone();
        generalized.bind(&mut ctx);
        name_generalized(&mut ctx, section);
        self.bind_telescope(&mut ctx, &section.params)?;
        Ok(ctx)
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
            return self.fail(span, ErrorKind::NamedWhereInRefinedContext);
        }
        *ctx = ctx.closed(&self.ev()).0;
        self.open_section(ctx, block.section, block.name.clone());
        self.check_decls(ctx, &block.decls);
        Ok(())
    }

    /// Records the application. The parameters that get no argument become parameters of the new module.
    pub(in crate::elab) fn apply_module(&mut self, outer: &Ctx, application: &ModuleApplication) -> Elab<()> {
        let (start, span) = (self.start(), application.span);
        let (mut ctx, _) = outer.closed(&self.ev());
        self.bind_telescope(&mut ctx, &application.params)?;
        let target = self.module_member(application.target, &application.route)?;
        let open = open_parameters(&ctx, &target.home).cloned();
        let mut values: Vec<Val> = open.iter().flat_map(|given| arguments(given)).cloned().collect();
        let mut ty = self.apply_parameters(&ctx, target.term.clone(), &target.ty, open.as_ref())?.ty;
        if let ModuleArguments::Given(given) = &application.arguments {
            let count = target.home.last().map_or(0, |own| own.parameters as usize).saturating_sub(values.len());
            let explicit = std::iter::successors(self.ev().as_pi(&ty), |(_, codomain)| {
                self.ev().as_pi(&self.ev().instantiate(codomain, Val::error()))
            });
            let explicit = explicit.take(count).filter(|(_, codomain)| codomain.info().is_explicit()).count();
            if given.iter().filter(|passed| passed.hiding == Hiding::Explicit).count() > explicit
                || (count == 0 && !given.is_empty())
            {
                return self.fail(span, ErrorKind::TooManyModuleArguments(explicit));
            }
            let (elims, rest) = self.check_all_arguments(&ctx, span, ty, given)?;
            values.extend(elims.iter().filter_map(core::Elim::argument).map(|term| ctx.value(term)));
            ty = rest;
        }
        let wanted = target.home.last().map_or(0, |own| own.parameters as usize);
        let is_instance = matches!(application.arguments, ModuleArguments::Instance);
        if is_instance && values.len() == wanted {
            return self.fail(span, ErrorKind::NotARecordModule);
        }
        while values.len() < wanted {
            let (domain, codomain) = self.ev().as_pi(&ty).ok_or(Failure::SILENT)?;
            let binder = match codomain.binder() {
                binder if !is_instance => binder.clone(),
                binder if values.len() + 1 < wanted => hide(binder),
                binder => {
                    Binder { name: binder.name.clone(), info: ArgInfo { hiding: Hiding::Instance, ..binder.info } }
                }
            };
            let value = ctx.push(binder, domain);
            ty = self.ev().instantiate(&codomain, value.clone());
            values.push(value);
        }
        self.settle(start, Urgency::Pressing);
        let ev = self.ev();
        let applied = core::Application {
            target: target.home,
            arguments: values.iter().map(|value| ev.quote(ctx.size(), value)).collect(),
        };
        let section = core::Section {
            name: application.name.clone(),
            parent: Some(outer.place.section),
            parameters: ctx.telescope(&ev),
            application: Some(applied),
        };
        self.sig.own.set_section(application.id.index, section);
        self.block.sections.push(application.id);
        Ok(())
    }
}

/// In the body of a module, the variables that its parameters mention are locals.
fn name_generalized(ctx: &mut Ctx, section: &tree::Section) {
    for (variable, local) in &section.generalized {
        let alias = ctx.aliases.iter().find(|alias| alias.key == Key::Generalized(variable.def)).cloned();
        if let Some(alias) = alias {
            ctx.add_alias(crate::elab::context::Alias { key: Key::Local(local.id), is_instance: false, ..alias });
        }
    }
}
