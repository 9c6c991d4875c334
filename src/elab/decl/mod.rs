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
mod shapes;
mod unsolved;

pub(super) use data::DeclaredType;

use super::constraint::SolveMode;
use super::context::Ctx;
use super::expr::add_instances;
use super::{Elab, Elaborator};
use crate::base::{OpaqueId, stack};
use crate::core::{Opacity, Signature, View};
use crate::scope::tree::{Decl, DeclKind, OpacityModifiers};

/// Checks a declaration in its context.
pub(super) struct DeclChecker<'e, 'a> {
    elab: &'e mut Elaborator<'a>,
    ctx: &'e Ctx,
}

impl<'e, 'a> DeclChecker<'e, 'a> {
    pub fn new(elab: &'e mut Elaborator<'a>, ctx: &'e Ctx) -> Self {
        DeclChecker { elab, ctx }
    }

    fn check_decl(&mut self, decl: &Decl) -> Elab<()> {
        let ctx = self.ctx;
        match &decl.kind {
            DeclKind::Application(application) => self.apply_module(application),
            DeclKind::Postulate(signature) => self.check_postulate(signature),
            DeclKind::Primitive(signature) => self.check_primitive(signature),
            DeclKind::Variable(signature, info) => self.check_variable(signature, *info),
            DeclKind::FunctionSignature(signature, attributes) => self.check_function_signature(signature, attributes),
            DeclKind::Function(function) => self.check_function(decl.span, function),
            DeclKind::DataSignature(signature) | DeclKind::RecordSignature(signature) => {
                self.check_type_signature(signature)
            }
            DeclKind::Data(data) => self
                .elab
                .unfolding_as(ctx, &data.opacity, |this, ctx| DeclChecker::new(this, ctx).check_data(decl.span, data)),
            DeclKind::Record(record) => self.elab.unfolding_as(ctx, &record.opacity, |this, ctx| {
                DeclChecker::new(this, ctx).check_record_type(decl.span, record)
            }),
            DeclKind::Pragma(pragma) => self.check_pragma(decl.span, pragma),
            DeclKind::Instances(_) | DeclKind::Section(_) | DeclKind::Block(_) => Ok(()),
        }
    }
}

impl Elaborator<'_> {
    /// An error in one declaration is reported, and the next is checked.
    pub(super) fn check_decls(&mut self, ctx: &mut Ctx, decls: &[Decl]) {
        for decl in decls {
            match &decl.kind {
                DeclKind::Instances(names) => add_instances(ctx, names),
                DeclKind::Section(section) => {
                    stack::deeper(|| DeclChecker::new(self, ctx).check_section(decl.span, section))
                }
                DeclKind::Block(decls) => self.in_block(decl.span, |this| {
                    stack::deeper(|| this.check_mutual(ctx, decls));
                    Ok(())
                }),
                _ => self.in_block(decl.span, |this| DeclChecker::new(this, ctx).check_decl(decl)),
            }
        }
    }

    fn check_mutual(&mut self, ctx: &mut Ctx, mut decls: &[Decl]) {
        while let Some((decl, rest)) = decls.split_first() {
            self.check_decls(ctx, std::slice::from_ref(decl));
            if let DeclKind::Record(record) = &decl.kind
                && !rest.is_empty()
            {
                self.withhold_eta(record);
            }
            decls = rest;
        }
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
        let own = opacity_of(&self.sig, ctx, opacity);
        let mut view: View = self.sig.view.clone();
        if opacity.is_abstract {
            view.abstract_in.extend(std::iter::successors(Some(ctx.place.section), |id| self.sig.section(*id)?.parent));
        }
        view.opaque.extend(own.opaque.iter().flat_map(|(block, more)| more.iter().copied().chain([*block])));
        let outer = std::mem::replace(&mut self.sig.view, view);
        let inverses = std::mem::take(&mut self.inverses);
        let start = self.start();
        let mut inner = ctx.refreshed(&self.ev());
        inner.place_mut().opacity = own;
        let outcome = work(self, &inner);
        self.settle(start, SolveMode::Defaulting);
        (self.sig.view, self.inverses) = (outer, inverses);
        outcome
    }
}

/// An anonymous module is no boundary for `abstract`.
fn opacity_of(sig: &Signature, ctx: &Ctx, opacity: &OpacityModifiers) -> Opacity {
    let mut sections = std::iter::successors(Some(ctx.place.section), |id| sig.section(*id)?.parent);
    let is_boundary =
        |id: &_| sig.section(*id).is_none_or(|section| section.name.is_some() || section.parent.is_none());
    let opaque = opacity.opaque.as_ref().map(|opaque| {
        let blocks = opaque.unfolding.iter().filter_map(|id| sig.def(*id)?.opacity.opaque.as_ref());
        let mut unfolds: Vec<OpaqueId> =
            blocks.flat_map(|(block, more)| more.iter().copied().chain([*block])).collect();
        unfolds.extend(&opaque.enclosing);
        unfolds.sort_unstable();
        unfolds.dedup();
        (opaque.block, unfolds.into())
    });
    Opacity { abstract_in: if opacity.is_abstract { sections.find(is_boundary) } else { None }, opaque }
}
