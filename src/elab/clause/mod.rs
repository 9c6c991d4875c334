//! Definitions by clauses: left sides, `with`, and coverage.

mod abstraction;
mod coverage;
mod lhs;
mod patterns;
mod refutation;
mod rows;
mod with;
mod with_function;

use super::constraint::Urgency;
use super::context::Ctx;
use super::{Elab, Elaborator, ErrorKind};
use crate::base::{DefId, Name, Span};
use crate::core::{self, CaseTree, DefKind, Elim, Function, Level, Node, Origin, Pattern, Recursion, Term, Val};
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
        let id = self.sig.own.fresh_def();
        let name = Name::new_static(match origin {
            Origin::With { .. } => "with",
            Origin::Sharp { .. } => "♯",
            _ => "λ",
        });
        let recursion =
            if ctx.place.recursion == Recursion::Checked { Recursion::Checked } else { Recursion::Asserted };
        let mut def = self.new_def(ctx, name, span, ty, DefKind::Function(Function::new(origin, recursion)));
        def.relevance =
            if ctx.usable.position == crate::base::Relevance::Irrelevant { ctx.usable.position } else { def.relevance };
        def.opacity = ctx.place.opacity.clone();
        self.add_def(id, def);
        id
    }

    pub(super) fn update_function(&mut self, id: DefId, change: impl FnOnce(&mut Function)) {
        if let Some(DefKind::Function(function)) = self.sig.def_mut(id).map(|def| &mut def.kind) {
            change(function);
        }
    }

    /// `ctx` has no `let` variables, and the function has the type `ty` there. Errors are reported.
    pub(super) fn define_function(&mut self, ctx: &Ctx, id: DefId, ty: &Val, clauses: &[tree::Clause], span: Span) {
        let frame = Frame { ctx: ctx.clone(), id, target: ty.clone(), given: None };
        self.define_by(&frame, span, clauses, |this, clause| {
            let lhs = this.check_lhs(&frame, clause.lhs_span, &clause.lhs, &[], clause)?;
            this.finish_clause(lhs, clause, &clause.steps)
        });
    }

    /// Each clause can be used by those after it.
    fn define_by<C>(
        &mut self,
        frame: &Frame,
        span: Span,
        clauses: &[C],
        mut check: impl FnMut(&mut Self, &C) -> Elab<Checked>,
    ) {
        let mut checked = Vec::with_capacity(clauses.len());
        for clause in clauses {
            match check(self, clause) {
                Ok(clause) => {
                    self.update_function(frame.id, |function| function.clauses.push(clause.clause.clone()));
                    checked.push(clause);
                }
                Err(failure) => self.report(failure),
            }
        }
        let tree = if checked.len() == clauses.len() {
            self.cover(frame, span, &mut checked)
        } else {
            Err(super::Failure::SILENT)
        };
        match tree {
            Ok(tree) => self.update_function(frame.id, |function| function.tree = Some(tree)),
            Err(failure) => {
                self.report(failure);
                self.give_up_on(frame, span);
            }
        }
    }

    /// After an error the cases that are left compute to the error value, so that no use of them is blamed.
    fn give_up_on(&mut self, frame: &Frame, span: Span) {
        let clause = self.plain_clause(&frame.ctx, span, &frame.target, Some(Term::error()));
        self.update_function(frame.id, |function| function.clauses.push(clause));
    }

    /// A clause whose patterns are the variables of `ctx`.
    pub(super) fn plain_clause(&self, ctx: &Ctx, span: Span, ty: &Val, body: Option<Term>) -> core::Clause {
        let variables = ctx.telescope(&self.ev());
        let patterns = variables
            .iter()
            .zip(0..)
            .map(|((binder, _), level)| Elim::Apply(binder.info, Pattern::Var(Level(level))))
            .collect();
        core::Clause { span, variables, patterns, ty: self.ev().quote(ctx.size(), ty), body }
    }

    /// Defines a function by one plain clause, whose case tree ends in `last`.
    pub(super) fn define_plainly(&mut self, id: DefId, clause: core::Clause, last: CaseTree) {
        let tree = clause.variables.iter().fold(last, |tree, _| CaseTree::Take(Box::new(tree)));
        self.update_function(id, |function| (function.clauses, function.tree) = (vec![clause], Some(tree)));
    }

    pub(super) fn define_as(&mut self, ctx: &Ctx, id: DefId, span: Span, ty: &Val, body: Term) {
        let leaf =
            CaseTree::Leaf { clause: 0, bindings: (0..ctx.size().0).rev().map(Term::var).collect(), extra: Vec::new() };
        self.define_plainly(id, self.plain_clause(ctx, span, ty, Some(body)), leaf);
    }

    /// The right side of a clause, of which `steps` are still to be taken.
    fn finish_clause(&mut self, mut lhs: Lhs, clause: &tree::Clause, steps: &[Step]) -> Elab<Checked> {
        self.note_locals(&lhs.ctx);
        let has_rhs = !steps.is_empty() || !matches!(clause.rhs, Rhs::Absent);
        if !has_rhs && lhs.absurd.is_none() {
            return self.fail(clause.lhs_span, ErrorKind::MissingRightSide);
        }
        let start = self.start();
        let body = if lhs.absurd.is_some() { None } else { Some(self.check_rhs(&mut lhs, clause, steps)) };
        let body = body.map(|body| {
            body.unwrap_or_else(|failure| {
                self.report(failure);
                Term::error()
            })
        });
        let is_local = self
            .sig
            .def(lhs.id)
            .and_then(|def| def.as_function())
            .is_some_and(|function| matches!(function.origin, Origin::Lambda { .. } | Origin::Sharp { .. }));
        if !is_local {
            self.settle(start, Urgency::Pressing);
        }
        let ev = self.ev();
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
                self.bind_record_pattern(&mut lhs.ctx, pattern, value)?;
                return self.check_rhs(lhs, clause, rest);
            }
            Some((Step::Rewrite(equation), rest)) => {
                return crate::base::stack::deeper(|| self.rewrite(lhs, equation, clause, rest));
            }
            Some((Step::Match(matches), rest)) => {
                return crate::base::stack::deeper(|| self.match_in_place(lhs, matches, clause, rest));
            }
            None => {}
        }
        if let Some(block) = &clause.where_block {
            self.check_where(&mut lhs.ctx, block, lhs.refines_parameters, clause.lhs_span)?;
        }
        match &clause.rhs {
            Rhs::Expr(expr) => self.check(&lhs.ctx, expr, &lhs.target),
            Rhs::With(scrutinees, clauses) => {
                crate::base::stack::deeper(|| self.with(lhs, scrutinees, clauses, clause.lhs_span))
            }
            Rhs::Absent => self.fail(clause.lhs_span, ErrorKind::MissingRightSide),
        }
    }
}
