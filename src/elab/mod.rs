//! From the scoped tree to core: metas, unification, clauses, coverage and instances.
//!
//! May use `base`, `scope`, `core` and `totality`.

mod clause;
mod constraint;
mod context;
mod corec;
mod decl;
mod definitions;
mod error;
mod explain;
mod expr;
mod failure;
mod hole;
mod inspect;
mod instance;
mod list;
mod lookup;
mod member;
mod meta;
mod notes;
mod overload;
mod solve;
mod spine;
#[cfg(test)]
mod testbed;
#[cfg(test)]
pub(crate) mod tests;
mod trail;
mod unify;
mod zonk;

pub(crate) use corec::{CorecError, Risk};
pub(crate) use error::*;
pub(crate) use hole::{Case, Hole, HoleLocal, Introduction, NameHint, Split};
pub(crate) use notes::Notes;

use crate::base::{ArgInfo, Cancellation, DefId, Name, Options, SectionId};
use crate::core::{Binder, Budget, Evaluator, Level, Signature, Term};
use crate::scope::tree;
use constraint::{Constraints, SolveMode, Start};
use context::Ctx;
use definitions::{Block, Definitions};
use explain::Explainer;
use failure::{Elab, ErrorLog, Failure, fail};
use inspect::Inspector;
use instance::{Classes, InstanceSearch};
use member::{Members, Resolver};
use meta::Metas;
use notes::Notebook;
use std::time::Duration;
use trail::Backtrack;
use unify::{Inverses, Unifier};
use zonk::Zonker;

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

/// Owns the parts, and lends them to whoever needs only some. Expressions, clauses and declarations nest in one
/// another, so their checks borrow the whole.
struct Elaborator<'a> {
    sig: Signature,
    options: &'a Options,
    budget: &'a Budget,
    metas: Metas,
    constraints: Constraints,
    inverses: Inverses,
    classes: Classes,
    members: Members,
    block: Block,
    log: ErrorLog,
    notebook: Notebook,
    timings: Vec<(DefId, Duration)>,
}

pub(crate) fn check_file(file: &tree::File, input: Input, signature: Signature, options: &Options) -> Checked {
    Elaborator::new(signature, input, options, &Budget::new(options)).check_file(file)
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
    Elaborator { notebook: Notebook::open(), ..Elaborator::new(signature, input, options, &budget) }.check_file(file)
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
    let mut elaborator = Elaborator::new(signature, Input::Whole, options, &budget);
    let ctx = Ctx::at_root(section);
    let mut closed = None;
    elaborator.in_block(expr.span, |this| {
        let typed = this.infer_applied(&ctx, expr)?;
        this.settle(Start::default(), SolveMode::Defaulting);
        let (mut term, ty) = (typed.term, this.ev().quote(Level(0), &typed.ty));
        Zonker::new(this.ev()).term(Level(0), &mut term);
        closed = Some((term, ty));
        Ok(())
    });
    match closed {
        Some((term, ty)) if !elaborator.log.has_errors() => Ok(Closed { signature: elaborator.sig, term, ty }),
        _ => Err(Box::new(elaborator.into_checked())),
    }
}

impl<'a> Elaborator<'a> {
    fn new(sig: Signature, input: Input, options: &'a Options, budget: &'a Budget) -> Elaborator<'a> {
        Elaborator {
            sig,
            options,
            budget,
            metas: Metas::default(),
            constraints: Constraints::default(),
            inverses: Inverses::default(),
            classes: Classes::default(),
            members: Members::default(),
            block: Block::default(),
            log: ErrorLog::new(input, options),
            notebook: Notebook::default(),
            timings: Vec::new(),
        }
    }

    fn ev(&self) -> Evaluator<'_> {
        self.metas.evaluator(&self.sig, self.budget)
    }

    /// After an error, a call may lack the clauses that were refused.
    fn inspector(&self) -> Inspector<'_> {
        let awaits_clauses = self.constraints.has_postponed_clauses() || self.log.has_errors();
        Inspector { ev: self.ev(), options: self.options, metas: &self.metas, awaits_clauses }
    }

    fn explainer(&self) -> Explainer<'_> {
        Explainer { inspector: self.inspector(), log: &self.log }
    }

    fn resolver(&mut self) -> Resolver<'_> {
        Resolver { ev: self.metas.evaluator(&self.sig, self.budget), options: self.options, members: &mut self.members }
    }

    fn definitions(&mut self) -> Definitions<'_> {
        Definitions { sig: &mut self.sig, block: &mut self.block }
    }

    fn unifier(&mut self) -> Unifier<'_> {
        self.instance_search().unifier
    }

    fn instance_search(&mut self) -> InstanceSearch<'_> {
        let Self { sig, options, budget, metas, constraints, inverses, classes, members, block, .. } = self;
        let unifier = Unifier::new(sig, options, budget, metas, constraints, inverses, &block.definitions);
        InstanceSearch { unifier, members, classes }
    }

    fn report(&mut self, failure: Failure) {
        self.log.report(failure, self.constraints.site.span);
    }

    /// Whether anything but unknowns of its own has come of the innermost guess.
    fn has_guess_effects(&self) -> bool {
        self.log.has_guess_reported()
            || self.block.has_guess_declared()
            || self.constraints.has_guess_postponed()
            || self.metas.has_guess_solved_older()
    }

    fn check_file(mut self, file: &tree::File) -> Checked {
        let root = SectionId { module: self.sig.own.id, index: 0 };

        let mut ctx = Ctx::at_root(root);
        self.open_section(&mut ctx, root, None);
        self.check_decls(&mut ctx, &file.decls);
        self.into_checked()
    }

    fn into_checked(self) -> Checked {
        Checked {
            signature: self.sig,
            errors: self.log.into_entries(),
            timings: self.timings,
            notes: self.notebook.notes,
        }
    }
}

impl Backtrack for Elaborator<'_> {
    fn begin(&mut self) {
        self.instance_search().begin();
        self.block.begin();
        self.log.begin();
        self.notebook.begin();
    }

    fn keep(&mut self) {
        self.instance_search().keep();
        self.block.keep();
        self.log.keep();
        self.notebook.keep();
    }

    fn undo(&mut self) {
        self.notebook.undo(self.metas.evaluator(&self.sig, self.budget));
        self.log.undo();
        self.block.undo(&mut self.sig);
        self.instance_search().undo();
    }
}

fn unnamed() -> Binder {
    Binder { name: Name::new_static("_"), info: ArgInfo::EXPLICIT }
}
