//! The definitions of the block at hand, and the changes that elaboration makes to the signature.

use super::context::Ctx;
use super::corec::CorecBlock;
use super::decl::DeclaredType;
use super::trail::Trail;
use super::{Elab, Failure};
use crate::base::{DefId, Name, Relevance, SectionId, Span};
use crate::core::{
    self, Assumption, CaseTree, Def, DefKind, Elim, Evaluator, Facts, Function, Hints, Level, Opacity, Pattern,
    RecordEquality, Signature, Term, Val,
};
use rustc_hash::{FxHashMap, FxHashSet};

/// The outermost block that is being checked.
#[derive(Default)]
pub(super) struct Block {
    pub is_open: bool,
    pub definitions: Vec<DefId>,
    pub sections: Vec<SectionId>,
    /// The types whose signature has been checked and whose definition has not.
    pub declared_types: FxHashMap<DefId, DeclaredType>,
    /// Records that get η unless they turn out to be recursive, and whether they have the `pattern` directive.
    pub eta_records: Vec<(DefId, RecordEquality)>,
    /// Elaboration could not vouch for something, so the core must.
    pub needs_recheck: bool,
    /// The functions with a `NON_COVERING` pragma whose clauses are still to come.
    pub non_covering: FxHashSet<DefId>,
    pub corec: CorecBlock,
    trail: Trail<Change>,
}

enum Change {
    /// This number was given to an auxiliary definition.
    Numbered(DefId),
    Declared,
}

/// Writes to the signature.
pub(super) struct Definitions<'d> {
    pub sig: &'d mut Signature,
    pub block: &'d mut Block,
}

impl Block {
    pub fn has_guess_declared(&self) -> bool {
        !self.trail.latest().is_empty()
    }

    pub fn begin(&mut self) {
        self.trail.begin();
    }

    pub fn keep(&mut self) {
        self.trail.keep();
    }

    pub fn undo(&mut self, sig: &mut Signature) {
        for change in self.trail.undo() {
            match change {
                Change::Numbered(id) => sig.own.forget_defs_from(id.index),
                Change::Declared => drop(self.definitions.pop()),
            }
        }
    }
}

impl Definitions<'_> {
    pub fn fresh_def(&mut self) -> DefId {
        let id = self.sig.own.fresh_def();
        self.block.trail.record(Change::Numbered(id));
        id
    }

    pub fn add_section(&mut self, id: SectionId, section: core::Section) {
        self.sig.own.set_section(id.index, section);
        self.block.sections.push(id);
    }

    pub fn update_function(&mut self, id: DefId, change: impl FnOnce(&mut Function)) {
        if let Some(DefKind::Function(function)) = self.sig.def_mut(id).map(|def| &mut def.kind) {
            change(function);
        }
    }

    /// Defines a function by one plain clause, whose case tree ends in `last`.
    pub fn define_plainly(&mut self, id: DefId, clause: core::Clause, last: CaseTree) {
        let tree = clause.variables.iter().fold(last, |tree, _| CaseTree::Take(Box::new(tree)));
        self.update_function(id, |function| (function.clauses, function.tree) = (vec![clause], Some(tree)));
    }

    pub fn set_kind(&mut self, id: DefId, kind: DefKind) {
        if let Some(def) = self.sig.def_mut(id) {
            def.kind = kind;
        }
    }

    pub fn hint(&mut self, id: DefId, change: impl FnOnce(&mut Hints)) {
        if let Some(def) = self.sig.def_mut(id) {
            change(&mut def.hints);
        }
    }

    pub fn add_def(&mut self, id: DefId, def: Def) {
        self.sig.set_def(id, def);
        self.block.definitions.push(id);
        self.block.trail.record(Change::Declared);
    }

    pub fn assume(&mut self, id: DefId, assumption: Assumption) {
        if let Some(def) = self.sig.def_mut(id).filter(|def| !def.assumptions.contains(&assumption)) {
            def.assumptions.push(assumption);
        }
    }
}

/// A clause whose patterns are the variables of `ctx`.
pub(super) fn plain_clause(ev: Evaluator, ctx: &Ctx, span: Span, ty: &Val, body: Option<Term>) -> core::Clause {
    let variables = ctx.telescope(&ev);
    let patterns = variables
        .iter()
        .zip(0..)
        .map(|((binder, _), level)| Elim::Apply(binder.info, Pattern::Var(Level(level))))
        .collect();
    core::Clause { span, variables, patterns, ty: ev.quote(ctx.size(), ty), body }
}

/// The type of a definition of this very context.
pub(super) fn type_in(ev: Evaluator, ctx: &Ctx, id: DefId) -> Elab<Val> {
    let is_here = ev.sig.def(id).is_some_and(|def| Level(def.context_size) == ctx.size());
    let ty = if is_here { ev.apply_type(ev.type_of_def(id), &ctx.env.to_vec()) } else { None };
    ty.ok_or_else(|| Failure::internal("a definition away from its signature"))
}

/// A definition of the type `ty` in `ctx`, which has no `let` variables.
pub(super) fn new_def(ev: Evaluator, ctx: &Ctx, name: Name, span: Span, ty: Term, kind: DefKind) -> Def {
    Def {
        name,
        span,
        section: ctx.place.section,
        context_size: ctx.size().0,
        ty: ty.under_pis(&ctx.telescope(&ev)),
        relevance: Relevance::Relevant,
        opacity: Opacity::default(),
        kind,
        assumptions: Vec::new(),
        hints: Hints::default(),
        facts: Facts::default(),
    }
}
