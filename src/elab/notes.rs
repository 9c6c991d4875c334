//! What elaboration learns on its way that only an editor asks for.

use super::Shown;
use super::context::{Ctx, Key};
use super::explain::shown;
use super::hole::{Hole, HoleLocal};
use super::meta::Metas;
use super::trail::Trail;
use crate::base::{DefId, Span};
use crate::core::{Evaluator, Level, MetaId, Node, Val, Value};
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

/// By default it is closed, and notes nothing.
#[derive(Default)]
pub(super) struct Notebook {
    is_open: bool,
    pub notes: Notes,
    /// The variables of the block at hand, whose types may still have metas.
    pending: Vec<(LocalId, Ctx, Val)>,
    met: FxHashSet<LocalId>,
    /// An entry for each variable that a guess has added to `pending`.
    trail: Trail<()>,
}

impl Notebook {
    pub fn open() -> Notebook {
        Notebook { is_open: true, ..Notebook::default() }
    }

    #[inline]
    pub fn note_locals(&mut self, ctx: &Ctx) {
        if !self.is_open {
            return;
        }
        for alias in ctx.aliases.iter() {
            match alias.key {
                Key::Local(id) if self.met.insert(id) => {
                    self.pending.push((id, ctx.clone(), alias.ty.clone()));
                    self.trail.record(());
                }
                Key::Local(_) => break,
                Key::Generalized(_) | Key::InstanceField | Key::Nameless => {}
            }
        }
    }

    pub fn note_reading(&mut self, name: &Overloaded, chosen: DefId) {
        if self.is_open && name.readings.len() > 1 {
            self.notes.readings.insert(name.span, chosen);
        }
    }

    pub fn note_labels(&mut self, ev: Evaluator, assignments: &[Assignment<Expr>], ty: &Val) {
        if self.is_open
            && let Some(record) = ev.as_record(ty)
        {
            let fields: FxHashMap<_, _> =
                record.definition.fields.iter().map(|(it, field)| (&it.name, field.def)).collect();
            self.notes.readings.extend(assignments.iter().filter_map(|it| Some((it.span, *fields.get(&it.field)?))));
        }
    }

    /// Ends the notes of a block, when no more of its metas will be solved.
    pub fn end_block(&mut self, ev: Evaluator, metas: &Metas, holes: &[MetaId]) {
        if self.is_open {
            self.notes.holes.extend(holes.iter().map(|hole| noted_hole(ev, metas, *hole)));
            self.notes.locals.extend(self.pending.drain(..).map(|(id, ctx, ty)| (id, shown(ev, &ctx, &ty))));
        }
    }

    pub fn begin(&mut self) {
        self.trail.begin();
    }

    pub fn keep(&mut self) {
        self.trail.keep();
    }

    /// Before the metas in the types go. A signature that is generalised on trial may not be elaborated again,
    /// so the types that have no metas are kept.
    pub fn undo(&mut self, ev: Evaluator) {
        for (id, ctx, ty) in self.trail.undo().map_while(|()| self.pending.pop()) {
            let ty = shown(ev, &ctx, &ty);
            if !ty.term.any(&mut |node| matches!(node, Node::Meta(..))) {
                self.notes.locals.insert(id, ty);
            }
            self.met.remove(&id);
        }
    }
}

fn noted_hole(ev: Evaluator, metas: &Metas, hole: MetaId) -> Hole {
    let meta = metas.get(hole);
    let (ctx, value) = (&meta.ctx, ev.force(&metas.value(hole)));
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
        context: variables.map(|(variable, level)| (variable.binder.clone(), ev.quote(level, &variable.ty))).collect(),
        locals: locals.collect(),
        goal: meta.ty.as_ref().map(quote),
        solution: (!matches!(&*value, Value::Flex(..))).then(|| quote(&value)),
    }
}
