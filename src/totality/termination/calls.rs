//! The recursive calls in a clause, and how guarded each is by Agda's rule.

use crate::base::{Builtin, DefId, Span, stack};
use crate::core::{Clause, DefKind, Elim, Field, Level, Node, Pattern, Signature, Term};
use crate::totality::{Observer, spine};
use rustc_hash::FxHashMap;

/// A clause that has a right side.
#[derive(Clone)]
pub(in crate::totality) struct Body {
    pub function: DefId,
    pub span: Span,
    /// How many variables the patterns bind.
    pub size: Level,
    pub patterns: Vec<Elim<Pattern>>,
    pub term: Term,
}

impl Body {
    pub fn of(function: DefId, clause: &Clause) -> Option<Body> {
        let (size, patterns) = (Level(clause.variables.len() as u32), clause.patterns.clone());
        Some(Body { function, span: clause.span, size, patterns, term: clause.body.clone()? })
    }
}

pub(in crate::totality) struct Call<'a> {
    /// A position among the bodies.
    pub body: usize,
    pub callee: DefId,
    pub span: Span,
    /// The name that is called.
    pub head: &'a Term,
    pub elims: &'a [Elim<Term>],
    /// Binders between the patterns and the call.
    pub binders: u32,
    /// The innermost thing around it that is no constructor, λ or Π.
    pub under: Option<Observer>,
}

/// The calls of `members`, in the order of the text.
pub(super) fn calls_in<'a>(bodies: &'a [Body], members: &FxHashMap<DefId, usize>) -> Vec<Call<'a>> {
    let mut finder = Finder { members, body: 0, calls: Vec::new() };
    for (position, body) in bodies.iter().enumerate() {
        finder.body = position;
        finder.visit(&body.term, 0, None);
    }
    finder.calls
}

struct Finder<'a, 'm> {
    members: &'m FxHashMap<DefId, usize>,
    body: usize,
    calls: Vec<Call<'a>>,
}

impl<'a> Finder<'a, '_> {
    fn visit(&mut self, term: &'a Term, binders: u32, under: Option<Observer>) {
        let (head, elims) = spine(term);
        let around_arguments = match head.node() {
            Node::Def(callee, span) => {
                if self.members.contains_key(callee) {
                    self.calls.push(Call {
                        body: self.body,
                        callee: *callee,
                        span: *span,
                        head,
                        elims,
                        binders,
                        under,
                    });
                }
                Observer::Function(*callee, *span)
            }
            _ => Observer::Variable,
        };
        let keeps_guard = elims.is_empty() && matches!(head.node(), Node::Con(..) | Node::Lam(..) | Node::Pi(..));
        let inside = if keeps_guard { under } else { Some(Observer::Variable) };
        stack::deeper(|| {
            head.for_each_child(|child, more| self.visit(child, binders + more, inside));
            for argument in elims.iter().filter_map(Elim::argument) {
                self.visit(argument, binders, Some(around_arguments));
            }
        });
    }
}

pub(in crate::totality) fn projections<T>(elims: &[Elim<T>]) -> impl Iterator<Item = Field> {
    elims.iter().filter_map(|elim| if let Elim::Project(field) = elim { Some(*field) } else { None })
}

pub(in crate::totality) fn is_coinductive(signature: &Signature, field: Field) -> bool {
    match signature.def(field.def).map(|def| &def.kind) {
        Some(DefKind::Field { record, .. }) => {
            signature.def(*record).and_then(|def| def.as_record()).is_none_or(|record| record.is_coinductive())
        }
        _ => true,
    }
}

/// `♭`, and the recursive fields of coinductive records.
pub(crate) fn is_guard(signature: &Signature, field: Field) -> bool {
    signature.is_builtin(field.def, Builtin::Flat)
        || (is_coinductive(signature, field) && signature.def(field.def).is_some_and(|def| def.facts.is_recursive))
}
