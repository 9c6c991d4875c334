//! What elaboration learns on its way that only an editor asks for. Without a notebook, nothing is noted.

use super::context::{Ctx, Key};
use super::hole::{Hole, HoleLocal};
use super::{Elaborator, Shown};
use crate::base::{DefId, Span};
use crate::core::{Level, MetaId, Val, Value};
use crate::scope::tree::{LocalId, Overloaded};
use rustc_hash::{FxHashMap, FxHashSet};

#[derive(Default)]
pub(crate) struct Notes {
    pub holes: Vec<Hole>,
    /// The type that each bound variable has where it is bound.
    pub locals: FxHashMap<LocalId, Shown>,
    /// Which definition an overloaded name stands for, by its span.
    pub readings: FxHashMap<Span, DefId>,
}

#[derive(Default)]
pub(super) struct Notebook {
    pub notes: Notes,
    /// The variables of the block at hand, whose types may still have metas.
    pending: Vec<(LocalId, Ctx, Val)>,
    met: FxHashSet<LocalId>,
}

impl Elaborator<'_> {
    #[inline]
    pub(super) fn note_locals(&mut self, ctx: &Ctx) {
        let Some(Notebook { pending, met, .. }) = &mut self.notebook else { return };
        for alias in ctx.aliases.iter() {
            match alias.key {
                Key::Local(id) if met.insert(id) => pending.push((id, ctx.clone(), alias.ty.clone())),
                Key::Local(_) => break,
                Key::Generalized(_) | Key::Nameless => {}
            }
        }
    }

    pub(super) fn noted_locals(&self) -> usize {
        self.notebook.as_ref().map_or(0, |notebook| notebook.pending.len())
    }

    /// Their types may mention metas that are gone.
    pub(super) fn forget_locals_from(&mut self, first: usize) {
        if let Some(Notebook { pending, met, .. }) = &mut self.notebook {
            pending.drain(first.min(pending.len())..).for_each(|(id, ..)| _ = met.remove(&id));
        }
    }

    pub(super) fn note_reading(&mut self, name: &Overloaded, chosen: DefId) {
        if let Some(notebook) = self.notebook.as_mut().filter(|_| name.readings.len() > 1) {
            notebook.notes.readings.insert(name.span, chosen);
        }
    }

    /// Ends the notes of a block, when no more of its metas will be solved.
    pub(super) fn write_notes(&mut self, holes: &[MetaId]) {
        let Some(mut notebook) = self.notebook.take() else { return };
        notebook.notes.holes.extend(holes.iter().map(|hole| self.noted_hole(*hole)));
        notebook.notes.locals.extend(notebook.pending.drain(..).map(|(id, ctx, ty)| (id, self.shown(&ctx, &ty))));
        self.notebook = Some(notebook);
    }

    fn noted_hole(&self, hole: MetaId) -> Hole {
        let (ev, meta) = (self.ev(), self.meta(hole));
        let (ctx, value) = (&meta.ctx, ev.force(&self.meta_value(hole)));
        let quote = |value: &Val| ev.quote(ctx.size(), value);
        let variables = ctx.variables.to_vec().into_iter().zip((0..).map(Level));
        let locals = ctx.aliases.to_vec().into_iter().filter_map(|alias| {
            let Key::Local(id) = alias.key else { return None };
            let variable = alias.shared_as.or_else(|| ev.force(&alias.value).as_var());
            Some(HoleLocal { id, variable, value: quote(&alias.value), ty: quote(&alias.ty) })
        });
        Hole {
            span: meta.span,
            function: ctx.place.function,
            context: variables
                .map(|(variable, level)| (variable.binder.clone(), ev.quote(level, &variable.ty)))
                .collect(),
            locals: locals.collect(),
            goal: meta.ty.as_ref().map(quote),
            solution: (!matches!(&*value, Value::Flex(..))).then(|| quote(&value)),
        }
    }
}
