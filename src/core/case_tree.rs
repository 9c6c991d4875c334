//! Clauses, and the case trees that choose among them.

use super::{Arg, Elim, Env, Field, Index, Level, Node, Signature, Telescope, Term, Val};
use crate::base::{DefId, Literal, Span, stack};
use serde::{Deserialize, Serialize};

/// `variables ⊢ f patterns = body : ty`. The patterns begin with the parameters of the enclosing sections.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Clause {
    pub span: Span,
    pub variables: Telescope,
    /// Each variable is bound by exactly one `Pattern::Var`.
    pub patterns: Vec<Elim<Pattern>>,
    pub ty: Term,
    /// `None` in an absurd clause.
    pub body: Option<Term>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) enum Pattern {
    /// A position in the clause's `variables`.
    Var(Level),
    /// A constructor of a data type or of a record, with all its arguments. Numbers are matched by
    /// `zero` and `suc`, except for large ones.
    Con(DefId, Vec<Arg<Pattern>>),
    Lit(Literal),
    /// The other patterns force this value.
    Dot(Term),
}

/// A position on the stack of values that a case tree has met so far. The first is 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Slot(pub u32);

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) enum CaseTree {
    /// Pushes the next argument.
    Take(Box<CaseTree>),
    /// Evaluates a slot and pushes the arguments of its constructor. The branches are in the order of
    /// the type's constructors; one that the indices rule out is missing.
    Match { slot: Slot, branches: Vec<(DefId, CaseTree)> },
    /// Evaluates a slot and pushes nothing.
    MatchLiteral { slot: Slot, branches: Vec<(Literal, CaseTree)>, otherwise: Box<CaseTree> },
    /// Pushes the projections of a record with η, and evaluates nothing.
    Unpack { slot: Slot, fields: Vec<Field>, then: Box<CaseTree> },
    /// Takes the next elimination, a projection. There is a branch for each field, in order.
    Comatch(Vec<(Field, CaseTree)>),
    /// The body of a clause. `bindings` gives each of its variables as a term whose context is the
    /// stack: `Index(0)` is the last slot. It is applied to the slots in `extra`, which were taken for other
    /// clauses, and then to the eliminations that are left over.
    Leaf { clause: u32, bindings: Vec<Term>, extra: Vec<Arg<Slot>> },
    /// The type of this slot is empty.
    Absurd(Slot),
    /// No clause covers this case, which only an unsafe option or pragma allows.
    Missing,
}

impl Pattern {
    /// The pattern as a term over the `size` variables of its clause.
    pub fn term(&self, size: Level) -> Term {
        match self {
            Pattern::Var(level) => level.to_index(size).map_or_else(Term::error, |Index(index)| Term::var(index)),
            Pattern::Con(constructor, parts) => {
                let part =
                    |part: &Arg<Pattern>| Arg { info: part.info, value: stack::deeper(|| part.value.term(size)) };
                Term::new(Node::Con(*constructor, parts.iter().map(part).collect()))
            }
            Pattern::Lit(literal) => Term::new(Node::Lit(literal.clone())),
            Pattern::Dot(term) => term.clone(),
        }
    }

    pub fn value(&self, variables: &Env) -> Val {
        Val::delay(variables, &self.term(variables.size()))
    }
}

/// The body of a clause for an irrelevant field is an irrelevant argument, which begins at that field.
/// Gives how many of the `size` variables are outside it.
pub(crate) fn outside_irrelevant_field(sig: &Signature, patterns: &[Elim<Pattern>], size: Level) -> Option<Level> {
    let is_irrelevant = |elim: &Elim<Pattern>| matches!(elim, Elim::Project(field) if sig.is_irrelevant(field.def));
    let inside = patterns[patterns.iter().rposition(is_irrelevant)?..].iter().filter_map(Elim::argument);
    let (mut pending, mut first): (Vec<&Pattern>, _) = (inside.collect(), size);
    while let Some(pattern) = pending.pop() {
        match pattern {
            Pattern::Var(level) => first = first.min(*level),
            Pattern::Con(_, parts) => pending.extend(parts.iter().map(|part| &part.value)),
            Pattern::Lit(_) | Pattern::Dot(_) => {}
        }
    }
    Some(first)
}
