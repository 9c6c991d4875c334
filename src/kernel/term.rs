//! The kernel's terms. They have no metas, no hidden arguments, no modules and no sizes.
//!
//! ```text
//! t ::= x | f | c t… | t e… | λ t | (x : t) → t | let x : t = t in t | Set t | Setωₙ | n ⊔ (t + n)… | literal
//! e ::= t | .field
//! ```
//!
//! Constructors and projections carry no parameters, and a λ has no domain.

use super::*;
use crate::base::stack;

/// A variable: how many binders lie between it and its own.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Index(pub u32);

/// A constructor, with its place among those of its type.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) struct Tag {
    pub def: DefId,
    pub position: u32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) struct Field {
    pub record: DefId,
    pub position: u32,
}

/// Any two irrelevant arguments are equal.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Relevance {
    Relevant,
    Irrelevant,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(remote = "Self")]
pub(crate) enum Term {
    Var(Index),
    /// Any declaration but a constructor. The span is a label for messages.
    Def(DefId, Span),
    /// A constructor with some or all of its arguments.
    Con(Tag, Arc<[Term]>),
    App(Arc<Application>),
    Lam(Arc<Term>),
    Pi(Arc<Pi>),
    Let(Arc<Let>),
    Set(Arc<Term>),
    /// `Setω` is `Omega(0)`.
    Omega(u32),
    Level(Arc<Max<Term>>),
    Lit(Literal),
    /// An unfinished term. It has no typing rule, so only a declaration that is exempt from typing can hold one.
    Hole,
}

#[derive(Debug, Serialize, Deserialize)]
pub(crate) struct Application {
    pub head: Term,
    pub elims: Box<[Elim<Term>]>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) enum Elim<T> {
    Apply(T),
    Project(Field),
}

#[derive(Debug, Serialize, Deserialize)]
pub(crate) struct Pi {
    pub relevance: Relevance,
    pub domain: Term,
    pub codomain: Term,
}

#[derive(Debug, Serialize, Deserialize)]
pub(crate) struct Let {
    pub relevance: Relevance,
    pub ty: Term,
    pub value: Term,
    pub body: Term,
}

/// A universe level: the greatest of `constant` and of each atom plus its offset.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Max<T> {
    pub constant: u32,
    pub atoms: Vec<(T, u32)>,
}

impl<T> Elim<T> {
    pub fn argument(&self) -> Option<&T> {
        if let Elim::Apply(argument) = self { Some(argument) } else { None }
    }

    pub fn field(&self) -> Option<Field> {
        if let Elim::Project(field) = self { Some(*field) } else { None }
    }

    #[inline(always)]
    pub fn map<'t, U>(&'t self, change: impl FnOnce(&'t T) -> U) -> Elim<U> {
        match self {
            Elim::Apply(argument) => Elim::Apply(change(argument)),
            Elim::Project(field) => Elim::Project(*field),
        }
    }

    pub fn try_map<'t, U, E>(&'t self, change: impl FnOnce(&'t T) -> Result<U, E>) -> Result<Elim<U>, E> {
        match self {
            Elim::Apply(argument) => change(argument).map(Elim::Apply),
            Elim::Project(field) => Ok(Elim::Project(*field)),
        }
    }
}

pub(crate) fn projections<T>(elims: &[Elim<T>]) -> impl Iterator<Item = Field> {
    elims.iter().filter_map(Elim::field)
}

impl Term {
    pub fn var(index: u32) -> Term {
        Term::Var(Index(index))
    }

    pub fn def(id: DefId) -> Term {
        Term::Def(id, Span::default())
    }

    pub fn level(constant: u32, atoms: Vec<(Term, u32)>) -> Term {
        Term::Level(Arc::new(Max { constant, atoms }))
    }

    pub fn set(level: Term) -> Term {
        Term::Set(Arc::new(level))
    }

    pub fn pi(relevance: Relevance, domain: Term, codomain: Term) -> Term {
        Term::Pi(Arc::new(Pi { relevance, domain, codomain }))
    }

    pub fn eliminate(self, elims: impl Into<Box<[Elim<Term>]>>) -> Term {
        let elims = elims.into();
        if elims.is_empty() { self } else { Term::App(Arc::new(Application { head: self, elims })) }
    }

    /// Its head and its eliminations.
    pub fn spine(&self) -> (&Term, &[Elim<Term>]) {
        if let Term::App(app) = self { (&app.head, &app.elims) } else { (self, &[]) }
    }

    /// The binders that a type begins with, as it is written.
    pub fn binders(&self) -> impl Iterator<Item = &Pi> {
        fn as_pi(ty: &Term) -> Option<&Pi> {
            if let Term::Pi(pi) = ty { Some(pi) } else { None }
        }
        std::iter::successors(as_pi(self), |pi| as_pi(&pi.codomain))
    }

    /// Calls `visit` on each direct subterm, with the number of binders that it is under.
    pub fn try_children<'t, E>(&'t self, mut visit: impl FnMut(&'t Term, u32) -> Result<(), E>) -> Result<(), E> {
        match self {
            Term::Var(_) | Term::Def(..) | Term::Omega(_) | Term::Lit(_) | Term::Hole => Ok(()),
            Term::Con(_, arguments) => arguments.iter().try_for_each(|argument| visit(argument, 0)),
            Term::App(app) => {
                visit(&app.head, 0)?;
                app.elims.iter().filter_map(Elim::argument).try_for_each(|argument| visit(argument, 0))
            }
            Term::Lam(body) => visit(body, 1),
            Term::Pi(pi) => visit(&pi.domain, 0).and_then(|()| visit(&pi.codomain, 1)),
            Term::Let(it) => visit(&it.ty, 0).and_then(|()| visit(&it.value, 0)).and_then(|()| visit(&it.body, 1)),
            Term::Set(level) => visit(level, 0),
            Term::Level(max) => max.atoms.iter().try_for_each(|(atom, _)| visit(atom, 0)),
        }
    }
}

stack::of_any_depth!(Term, Term::Hole);
