//! Definitions by clauses: left sides, `with`, and coverage.

mod abstraction;
mod coverage;
mod lhs;
mod patterns;
mod refutation;
mod rows;
mod with;
mod with_function;

pub(super) use lhs::{awaited_by_left_sides, in_irrelevant_definition};
pub(super) use patterns::{constructor_of_pattern, subpatterns};

use super::constraint::SolveMode;
use super::context::Ctx;
use super::definitions::{new_def, plain_clause};
use super::{Elab, Elaborator, ErrorKind, Failure, fail};
use crate::base::{DefId, Name, Relevance, Span, stack};
use crate::core::{self, CaseTree, DefKind, Function, Level, Node, Origin, Recursion, Term, Val};
use crate::scope::tree::{self, Rhs, Step};
use lhs::{Frame, Lhs};

/// A function that elaboration makes, of the variables around it.
pub(super) struct Auxiliary {
    pub id: DefId,
    /// The context of its clauses, and its type there.
    pub ctx: Ctx,
    pub ty: Val,
    /// It, applied to the variables of the context in which it was declared.
    pub call: Term,
}

/// What coverage needs of a clause besides its patterns.
struct Checked {
    clause: core::Clause,
    lhs_span: Span,
    /// The variable of its absurd pattern.
    absurd: Option<Level>,
    is_catch_all: bool,
}

/// Checks the clauses of one function, and builds its case tree.
struct ClauseCompiler<'e, 'a> {
    elab: &'e mut Elaborator<'a>,
    frame: &'e Frame,
}

impl<'e, 'a> ClauseCompiler<'e, 'a> {
    fn new(elab: &'e mut Elaborator<'a>, frame: &'e Frame) -> Self {
        ClauseCompiler { elab, frame }
    }

    fn define(&mut self, span: Span, clauses: &[tree::Clause]) {
        self.define_by(span, clauses, |compiler, clause| {
            let lhs = compiler.check_lhs(clause.lhs_span, &clause.lhs, &[], clause)?;
            compiler.finish_clause(lhs, clause, &clause.steps)
        });
    }

    /// Each clause can be used by those after it.
    fn define_by<C>(&mut self, span: Span, clauses: &[C], mut check: impl FnMut(&mut Self, &C) -> Elab<Checked>) {
        let mut checked = Vec::with_capacity(clauses.len());
        for clause in clauses {
            match check(self, clause) {
                Ok(clause) => {
                    self.elab
                        .definitions()
                        .update_function(self.frame.id, |function| function.clauses.push(clause.clause.clone()));
                    checked.push(clause);
                }
                Err(failure) => self.elab.report(failure),
            }
        }
        let tree = if checked.len() == clauses.len() { self.cover(span, &mut checked) } else { Err(Failure::SILENT) };
        match tree {
            Ok(tree) => self.elab.definitions().update_function(self.frame.id, |function| function.tree = Some(tree)),
            Err(failure) => {
                self.elab.report(failure);
                self.give_up_on(span);
            }
        }
    }

    /// After an error the cases that are left compute to the error value, so that no use of them is blamed.
    fn give_up_on(&mut self, span: Span) {
        let frame = self.frame;
        let clause = plain_clause(self.elab.ev(), &frame.ctx, span, &frame.target, Some(Term::error()));
        self.elab.definitions().update_function(frame.id, |function| function.clauses.push(clause));
    }

    /// The right side of a clause, of which `steps` are still to be taken.
    fn finish_clause(&mut self, mut lhs: Lhs, clause: &tree::Clause, steps: &[Step]) -> Elab<Checked> {
        self.elab.notebook.note_locals(&lhs.ctx);
        let has_rhs = !steps.is_empty() || !matches!(clause.rhs, Rhs::Absent);
        if !has_rhs && lhs.absurd.is_none() {
            return fail(clause.lhs_span, ErrorKind::MissingRightSide);
        }
        let start = self.elab.start();
        let body = if lhs.absurd.is_some() { None } else { Some(self.check_rhs(&mut lhs, clause, steps)) };
        let body = body.map(|body| {
            body.unwrap_or_else(|failure| {
                self.elab.report(failure);
                Term::error()
            })
        });
        let is_local = self
            .elab
            .sig
            .def(lhs.id)
            .and_then(|def| def.as_function())
            .is_some_and(|function| matches!(function.origin, Origin::Lambda { .. } | Origin::Sharp { .. }));
        if !is_local {
            self.elab.settle(start, SolveMode::Forcing);
        }
        let ev = self.elab.ev();
        let core = core::Clause {
            span: clause.span,
            variables: lhs.ctx.telescope(&ev),
            patterns: lhs.patterns,
            ty: ev.quote(lhs.ctx.size(), &lhs.target),
            body,
        };
        Ok(Checked {
            clause: core,
            lhs_span: clause.lhs_span,
            absurd: lhs.absurd.flatten(),
            is_catch_all: clause.is_catch_all,
        })
    }

    fn check_rhs(&mut self, lhs: &mut Lhs, clause: &tree::Clause, steps: &[Step]) -> Elab<Term> {
        match steps.split_first() {
            Some((Step::Using(pattern, value), rest)) => {
                self.elab.bind_record_pattern(&mut lhs.ctx, pattern, value)?;
                return self.check_rhs(lhs, clause, rest);
            }
            Some((Step::Rewrite(equation), rest)) => {
                return stack::deeper(|| self.rewrite(lhs, equation, clause, rest));
            }
            Some((Step::Match(matches), rest)) => {
                return stack::deeper(|| self.match_in_place(lhs, matches, clause, rest));
            }
            None => {}
        }
        if let Some(block) = &clause.where_block {
            self.elab.check_where(&mut lhs.ctx, block, lhs.refines_parameters, clause.lhs_span)?;
        }
        match &clause.rhs {
            Rhs::Expr(expr) => self.elab.check(&lhs.ctx, expr, &lhs.target),
            Rhs::With(scrutinees, clauses) => stack::deeper(|| self.with(lhs, scrutinees, clauses, clause.lhs_span)),
            Rhs::Absent => fail(clause.lhs_span, ErrorKind::MissingRightSide),
        }
    }
}

impl Elaborator<'_> {
    pub(super) fn declare_auxiliary(&mut self, outer: &Ctx, span: Span, origin: Origin, ty: &Val) -> Auxiliary {
        let ev = self.ev();
        let (ctx, old) = outer.closed(&ev);
        let ty = if old.is(&outer.env) { ty.clone() } else { ev.substitute(&old, ty) };
        let arguments = outer.arguments().iter().map(|elim| elim.map(|value| ev.quote(outer.size(), value))).collect();
        let id = self.declare_function_of(&ctx, span, origin, ev.quote(ctx.size(), &ty));
        Auxiliary { id, ctx, ty, call: Term::new(Node::Def(id, span)).eliminate(arguments) }
    }

    fn declare_function_of(&mut self, ctx: &Ctx, span: Span, origin: Origin, ty: Term) -> DefId {
        let id = self.definitions().fresh_def();
        let name = Name::new_static(match origin {
            Origin::With { .. } => "with",
            Origin::Sharp { .. } => "♯",
            _ => "λ",
        });
        let recursion =
            if ctx.place.recursion == Recursion::Checked { Recursion::Checked } else { Recursion::Asserted };
        let mut def = new_def(self.ev(), ctx, name, span, ty, DefKind::Function(Function::new(origin, recursion)));
        def.relevance = if ctx.usable.position == Relevance::Irrelevant { ctx.usable.position } else { def.relevance };
        def.opacity = ctx.place.opacity.clone();
        self.definitions().add_def(id, def);
        id
    }

    /// `ctx` has no `let` variables, and the function has the type `ty` there. Errors are reported.
    pub(super) fn define_function(&mut self, ctx: &Ctx, id: DefId, ty: &Val, clauses: &[tree::Clause], span: Span) {
        let frame = Frame { ctx: ctx.clone(), id, target: ty.clone(), given: None };
        ClauseCompiler::new(self, &frame).define(span, clauses);
    }

    pub(super) fn define_as(&mut self, ctx: &Ctx, id: DefId, span: Span, ty: &Val, body: Term) {
        let leaf =
            CaseTree::Leaf { clause: 0, bindings: (0..ctx.size().0).rev().map(Term::var).collect(), extra: Vec::new() };
        let clause = plain_clause(self.ev(), ctx, span, ty, Some(body));
        self.definitions().define_plainly(id, clause, leaf);
    }
}
