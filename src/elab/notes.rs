//! What elaboration learns on its way that only an editor asks for. Without a notebook, nothing is noted.

use super::context::{Ctx, Key};
use super::hole::{Hole, HoleLocal};
use super::{Elaborator, Shown};
use crate::base::{DefId, Span};
use crate::core::{Level, MetaId, Node, Val, Value};
use crate::scope::tree::{Assignment, Expr, LocalId, Overloaded};
use rustc_hash::{FxHashMap, FxHashSet};

#[derive(Default)]
pub(crate) struct Notes {
    pub holes: Vec<Hole>,
    /// The type that each bound variable has where it is bound.
    pub locals: FxHashMap<LocalId, Shown>,
    /// Which definition an overloaded name, or a label in a record expression, stands for. By its span.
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

    /// Before the metas in their types go. A signature that is generalised on trial may not be elaborated again,
    /// so the types that have no metas are kept.
    pub(super) fn forget_locals_from(&mut self, first: usize) {
        let Some(mut notebook) = self.notebook.take_if(|notebook| notebook.pending.len() > first) else { return };
        for (id, ctx, ty) in notebook.pending.split_off(first) {
            let ty = Some(self.shown(&ctx, &ty)).filter(|ty| !ty.term.any(&mut |node| matches!(node, Node::Meta(..))));
            notebook.notes.locals.extend(ty.map(|ty| (id, ty)));
            notebook.met.remove(&id);
        }
        self.notebook = Some(notebook);
    }

    pub(super) fn note_reading(&mut self, name: &Overloaded, chosen: DefId) {
        if let Some(notebook) = self.notebook.as_mut().filter(|_| name.readings.len() > 1) {
            notebook.notes.readings.insert(name.span, chosen);
        }
    }

    pub(super) fn note_labels(&mut self, assignments: &[Assignment<Expr>], ty: &Val) {
        let Some(record) = self.notebook.as_ref().and_then(|_| self.ev().as_record(ty)) else { return };
        let fields: FxHashMap<_, _> =
            record.definition.fields.iter().map(|(it, field)| (&it.name, field.def)).collect();
        let labels: Vec<_> = assignments.iter().filter_map(|it| Some((it.span, *fields.get(&it.field)?))).collect();
        self.notebook.iter_mut().for_each(|notebook| notebook.notes.readings.extend(labels.iter().copied()));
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
