//! Declarations, and the mutual blocks in which they are checked.

mod admission;
mod block;
mod builtin;
mod data;
mod function;
mod inline_constructors;
mod natural;
mod pragma;
mod primitive;
mod record;
mod section;

pub(super) use block::Block;

use super::context::Ctx;
use super::expr::add_instances;
use super::{Elab, Elaborator};
use crate::base::{DefId, Name, OpaqueId, Relevance, Span};
use crate::core::{Assumption, Def, DefKind, Facts, Hints, Opacity, Term, View};
use crate::scope::tree::{Decl, DeclKind, OpacityModifiers};

impl Elaborator<'_> {
    /// An error in one declaration is reported, and the next is checked.
    pub(super) fn check_decls(&mut self, ctx: &mut Ctx, decls: &[Decl]) {
        for decl in decls {
            match &decl.kind {
                DeclKind::Instances(names) => add_instances(ctx, names),
                DeclKind::Section(section) => {
                    crate::base::stack::deeper(|| self.check_section(ctx, decl.span, section))
                }
                DeclKind::Block(decls) => self.in_block(decl.span, |this| {
                    crate::base::stack::deeper(|| this.check_decls(ctx, decls));
                    Ok(())
                }),
                _ => self.in_block(decl.span, |this| this.check_decl(ctx, decl)),
            }
        }
    }

    fn check_decl(&mut self, ctx: &Ctx, decl: &Decl) -> Elab<()> {
        match &decl.kind {
            DeclKind::Application(application) => self.apply_module(ctx, application),
            DeclKind::Postulate(signature) => self.check_postulate(ctx, signature),
            DeclKind::Primitive(signature) => self.check_primitive(ctx, signature),
            DeclKind::Variable(signature, info) => self.check_variable(ctx, signature, *info),
            DeclKind::FunctionSignature(signature, attributes) => {
                self.check_function_signature(ctx, signature, attributes)
            }
            DeclKind::Function(function) => self.check_function(ctx, decl.span, function),
            DeclKind::DataSignature(signature) | DeclKind::RecordSignature(signature) => {
                self.check_type_signature(ctx, signature)
            }
            DeclKind::Data(data) => {
                self.unfolding_as(ctx, &data.opacity, |this, ctx| this.check_data(ctx, decl.span, data))
            }
            DeclKind::Record(record) => {
                self.unfolding_as(ctx, &record.opacity, |this, ctx| this.check_record_type(ctx, decl.span, record))
            }
            DeclKind::Pragma(pragma) => self.check_pragma(ctx, decl.span, pragma),
            DeclKind::Instances(_) | DeclKind::Section(_) | DeclKind::Block(_) => Ok(()),
        }
    }

    /// A definition of the type `ty` in `ctx`, which has no `let` variables.
    pub(super) fn new_def(&self, ctx: &Ctx, name: Name, span: Span, ty: Term, kind: DefKind) -> Def {
        Def {
            name,
            span,
            section: ctx.place.section,
            context_size: ctx.size().0,
            ty: ty.under_pis(&ctx.telescope(&self.ev())),
            relevance: Relevance::Relevant,
            opacity: Opacity::default(),
            kind,
            assumptions: Vec::new(),
            hints: Hints::default(),
            facts: Facts::default(),
        }
    }

    pub(super) fn add_def(&mut self, id: DefId, def: Def) {
        self.sig.set_def(id, def);
        self.block.definitions.push(id);
    }

    pub(super) fn assume(&mut self, id: DefId, assumption: Assumption) {
        if let Some(def) = self.sig.def_mut(id).filter(|def| !def.assumptions.contains(&assumption)) {
            def.assumptions.push(assumption);
        }
    }

    /// An anonymous module is no boundary for `abstract`.
    fn opacity_of(&self, ctx: &Ctx, opacity: &OpacityModifiers) -> Opacity {
        let mut sections = std::iter::successors(Some(ctx.place.section), |id| self.sig.section(*id)?.parent);
        let is_boundary =
            |id: &_| self.sig.section(*id).is_none_or(|section| section.name.is_some() || section.parent.is_none());
        let opaque = opacity.opaque.as_ref().map(|opaque| {
            let blocks = opaque.unfolding.iter().filter_map(|id| self.sig.def(*id)?.opacity.opaque.as_ref());
            let mut unfolds: Vec<OpaqueId> =
                blocks.flat_map(|(block, more)| more.iter().copied().chain([*block])).collect();
            unfolds.extend(&opaque.enclosing);
            unfolds.sort_unstable();
            unfolds.dedup();
            (opaque.block, unfolds.into())
        });
        Opacity { abstract_in: sections.find(is_boundary).filter(|_| opacity.is_abstract), opaque }
    }

    /// Does the work in sight of the definitions that an abstract or opaque declaration may unfold. The context is
    /// evaluated afresh, so that what is unfolded inside is not remembered outside.
    fn unfolding_as(
        &mut self,
        ctx: &Ctx,
        opacity: &OpacityModifiers,
        work: impl FnOnce(&mut Self, &Ctx) -> Elab<()>,
    ) -> Elab<()> {
        if !opacity.is_abstract && opacity.opaque.is_none() {
            return work(self, ctx);
        }
        let own = self.opacity_of(ctx, opacity);
        let mut view: View = self.sig.view.clone();
        if opacity.is_abstract {
            view.abstract_in.extend(std::iter::successors(Some(ctx.place.section), |id| self.sig.section(*id)?.parent));
        }
        view.opaque.extend(own.opaque.iter().flat_map(|(block, more)| more.iter().copied().chain([*block])));
        let outer = std::mem::replace(&mut self.sig.view, view);
        let heads = std::mem::take(&mut self.heads);
        let start = self.start();
        let mut inner = ctx.refreshed(&self.ev());
        inner.place_mut().opacity = own;
        let outcome = work(self, &inner);
        self.settle(start, super::constraint::Urgency::Final);
        (self.sig.view, self.heads) = (outer, heads);
        outcome
    }
}
