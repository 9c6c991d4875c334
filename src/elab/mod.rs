//! From the scoped tree to core: metas, unification, clauses, coverage and instances.
//!
//! May use `base`, `scope`, `core` and `totality`.

mod clause;
mod constraint;
mod context;
mod corec;
mod decl;
mod error;
mod expr;
mod failure;
mod hole;
mod instance;
mod list;
mod member;
mod meta;
mod notes;
#[cfg(test)]
pub(crate) mod tests;
mod unify;
mod zonk;

pub(crate) use corec::{CorecError, Risk};
pub(crate) use error::*;
pub(crate) use hole::{Case, Hole, HoleLocal, Introduction, NameHint, Split};
pub(crate) use notes::Notes;

use crate::base::{ArgInfo, Cancellation, DefId, Name, Options, SectionId};
use crate::core::{Binder, Budget, Evaluator, Level, MetaId, Signature, Solution, Term};
use crate::scope::tree;
use constraint::{Constraint, Site, Start, Urgency};
use context::Ctx;
use failure::{Elab, Failure};
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::VecDeque;
use std::time::Duration;

pub(crate) struct Checked {
    pub signature: Signature,
    /// Warnings too.
    pub errors: Vec<Error>,
    /// How long each block took, by its first definition.
    pub timings: Vec<(DefId, Duration)>,
    /// Empty, unless an editor has asked.
    pub notes: Notes,
}

/// A closed term with its type. The signature has its auxiliary definitions.
pub(crate) struct Closed {
    pub signature: Signature,
    pub term: Term,
    pub ty: Term,
}

/// Whether an earlier phase has reported an error in the input, and left a gap for it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Input {
    Whole,
    Damaged,
}

struct Elaborator<'a> {
    sig: Signature,
    options: &'a Options,
    budget: &'a Budget,
    errors: Vec<Error>,
    has_errors: bool,
    has_failed_silently: bool,
    timings: Vec<(DefId, Duration)>,
    block: decl::Block,
    notebook: Option<notes::Notebook>,

    metas: Vec<meta::Meta>,
    solutions: Vec<Option<Solution>>,
    /// How many metas have none.
    unsolved: usize,
    /// Counts the solutions so far.
    progress: u64,

    /// Where the guess at hand began, and the metas that it has solved.
    barrier: Option<Start>,
    trail: Vec<MetaId>,

    constraints: Vec<Option<Constraint>>,
    ready: VecDeque<u32>,
    is_waking: bool,
    site: Site,
    urgency: Urgency,
    care: unify::Care,
    inversion_depth: u32,
    instance_depth: u32,

    non_covering: FxHashSet<DefId>,
    /// The functions that the termination check has refused.
    refused: FxHashSet<DefId>,
    members: member::Members,
    heads: FxHashMap<DefId, Option<unify::Heads>>,
    classes: FxHashMap<DefId, DefId>,
}

pub(crate) fn check_file(file: &tree::File, input: Input, signature: Signature, options: &Options) -> Checked {
    Elaborator::new(signature, options, &Budget::new(options)).check_file(file, input)
}

/// Also takes [`Notes`]. After a cancellation it ends soon, with a result that means nothing.
pub(crate) fn check_for_editor(
    file: &tree::File,
    input: Input,
    signature: Signature,
    options: &Options,
    cancellation: &Cancellation,
) -> Checked {
    let budget = Budget::new(options).until(cancellation);
    Elaborator { notebook: Some(Default::default()), ..Elaborator::new(signature, options, &budget) }
        .check_file(file, input)
}

/// Elaborates an expression in the scope at the end of a module, outside its parameters.
pub(crate) fn check_expression(
    expr: &tree::Expr,
    section: SectionId,
    signature: Signature,
    options: &Options,
) -> Result<Closed, Box<Checked>> {
    let budget = Budget::new(options);
    let options = &Options { allow_unsolved_metas: false, ..options.clone() };
    let mut elaborator = Elaborator::new(signature, options, &budget);
    let ctx = Ctx::at_root(section);
    let mut closed = None;
    elaborator.in_block(expr.span, |this| {
        let typed = this.infer_applied(&ctx, expr)?;
        this.settle(this.block.start, Urgency::Final);
        let (mut term, ty) = (typed.term, this.ev().quote(Level(0), &typed.ty));
        this.zonker().term(Level(0), &mut term);
        closed = Some((term, ty));
        Ok(())
    });
    match closed.filter(|_| !elaborator.has_errors) {
        Some((term, ty)) => Ok(Closed { signature: elaborator.sig, term, ty }),
        None => Err(Box::new(elaborator.into_checked())),
    }
}

impl<'a> Elaborator<'a> {
    fn new(sig: Signature, options: &'a Options, budget: &'a Budget) -> Elaborator<'a> {
        Elaborator {
            sig,
            options,
            budget,
            errors: Vec::new(),
            has_errors: false,
            has_failed_silently: false,
            timings: Vec::new(),
            block: decl::Block::default(),
            notebook: None,
            metas: Vec::new(),
            solutions: Vec::new(),
            unsolved: 0,
            progress: 0,

            barrier: None,
            trail: Vec::new(),
            constraints: Vec::new(),
            ready: VecDeque::new(),
            is_waking: false,
            site: Site::default(),
            urgency: Urgency::Patient,
            care: unify::Care::Untyped,
            inversion_depth: 0,
            instance_depth: 0,
            non_covering: FxHashSet::default(),
            refused: FxHashSet::default(),
            members: member::Members::default(),
            heads: FxHashMap::default(),
            classes: FxHashMap::default(),
        }
    }

    fn ev(&self) -> Evaluator<'_> {
        Evaluator { sig: &self.sig, budget: self.budget, solutions: &self.solutions }
    }

    fn check_file(mut self, file: &tree::File, input: Input) -> Checked {
        let root = SectionId { module: self.sig.own.id, index: 0 };
        self.has_errors = input == Input::Damaged;
        let mut ctx = Ctx::at_root(root);
        self.open_section(&mut ctx, root, None);
        self.check_decls(&mut ctx, &file.decls);
        self.into_checked()
    }

    fn into_checked(self) -> Checked {
        let notes = self.notebook.map(|notebook| notebook.notes).unwrap_or_default();
        Checked { signature: self.sig, errors: self.errors, timings: self.timings, notes }
    }
}

fn unnamed() -> Binder {
    Binder { name: Name::new_static("_"), info: ArgInfo::EXPLICIT }
}
