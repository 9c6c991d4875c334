//! Core terms. Constructors and projections carry no parameters, and a λ has no domain.

use crate::base::{ArgInfo, DefId, Literal, Name, Span, held, stack};
use serde::{Deserialize, Serialize};
use std::sync::Arc;

/// A variable in a term: how many binders lie between it and its own.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub(crate) struct Index(pub u32);

/// A variable in a value: how many binders lie outside its own. Also the size of a context.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub(crate) struct Level(pub u32);

impl Level {
    pub fn next(self) -> Level {
        Level(self.0 + 1)
    }

    pub fn position(self) -> usize {
        self.0 as usize
    }

    /// This variable as seen from a context of `size` variables, if it is among them.
    pub fn to_index(self, size: Level) -> Option<Index> {
        size.0.checked_sub(self.0 + 1).map(Index)
    }
}

/// An unknown of elaboration. No finished definition has one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub(crate) struct MetaId(pub u32);

#[derive(Clone, Debug)]
pub(crate) struct Term(Arc<Node>);

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) enum Node {
    Var(Index),
    /// Anything but a constructor or a field. The span is where the user wrote the name, in the file of
    /// the definition that holds the term; it is empty where elaboration supplied the name.
    Def(DefId, Span),
    /// A constructor with some or all of its arguments.
    Con(DefId, Box<[Arg<Term>]>),
    /// The head is no `App`.
    App(Term, Box<[Elim<Term>]>),
    Lam(Binder, Term),
    Pi(Binder, Term, Term),
    /// Transparent to type checking; it is kept so that a run shares the value.
    Let {
        name: Name,
        ty: Term,
        value: Term,
        body: Term,
    },
    Sort(Sort<Term>),
    UniverseLevel(Max<Term>),
    Lit(Literal),
    Meta(MetaId, MetaArguments),
    /// Stands for a hole or for a term whose error is reported. It computes nothing.
    Error,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Binder {
    pub name: Name,
    pub info: ArgInfo,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Arg<T> {
    pub info: ArgInfo,
    pub value: T,
}

/// A projection, with its position among the fields of its record.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) struct Field {
    pub def: DefId,
    pub position: u32,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) enum Elim<T> {
    Apply(ArgInfo, T),
    Project(Field),
}

impl<T> Elim<T> {
    pub fn argument(&self) -> Option<&T> {
        match self {
            Elim::Apply(_, argument) => Some(argument),
            Elim::Project(_) => None,
        }
    }

    pub fn map<U>(&self, change: impl FnOnce(&T) -> U) -> Elim<U> {
        match self {
            Elim::Apply(info, argument) => Elim::Apply(*info, change(argument)),
            Elim::Project(field) => Elim::Project(*field),
        }
    }
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) enum Sort<T> {
    Set(T),
    /// `Setω` is `Omega(0)`.
    Omega(u32),
}

/// A universe level: the greatest of `constant` and of each atom plus its offset.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Max<T> {
    pub constant: u32,
    pub atoms: Vec<(T, u32)>,
}

/// The values of the variables that a meta may mention: the context at hand without its last
/// `dropped` variables, and then `extra`.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct MetaArguments {
    pub dropped: u32,
    pub extra: Box<[Term]>,
}

/// Variables with their types, outermost first. Each type is in the scope of the variables before it.
pub(crate) type Telescope = Vec<(Binder, Term)>;

impl Node {
    /// Of this layer alone.
    #[inline]
    fn bytes(&self) -> usize {
        held::counted::<Node>()
            + match self {
                Node::Con(_, arguments) => size_of_val(&**arguments),
                Node::App(_, elims) => size_of_val(&**elims),
                Node::Meta(_, arguments) => size_of_val(&*arguments.extra),
                Node::Lit(literal) => literal.unshared_bytes(),
                _ => 0,
            }
    }
}

impl Term {
    pub fn new(node: Node) -> Term {
        held::add(node.bytes());
        Term(Arc::new(node))
    }

    pub fn node(&self) -> &Node {
        &self.0
    }

    pub fn is_shared(&self) -> bool {
        Arc::strong_count(&self.0) > 1
    }

    pub fn var(index: u32) -> Term {
        Term::new(Node::Var(Index(index)))
    }

    pub fn def(id: DefId) -> Term {
        Term::new(Node::Def(id, Span::default()))
    }

    pub fn error() -> Term {
        Term::new(Node::Error)
    }

    pub fn level(constant: u32) -> Term {
        Term::new(Node::UniverseLevel(Max { constant, atoms: Vec::new() }))
    }

    pub fn set(level: u32) -> Term {
        Term::new(Node::Sort(Sort::Set(Term::level(level))))
    }

    pub fn lam(binder: Binder, body: Term) -> Term {
        Term::new(Node::Lam(binder, body))
    }

    pub fn pi(binder: Binder, domain: Term, codomain: Term) -> Term {
        Term::new(Node::Pi(binder, domain, codomain))
    }

    /// The binders that a type begins with, as it is written.
    pub fn binders(&self) -> impl Iterator<Item = &Binder> {
        let mut ty = self;
        std::iter::from_fn(move || {
            let Node::Pi(binder, _, codomain) = ty.node() else { return None };
            ty = codomain;
            Some(binder)
        })
    }

    /// `Π telescope → self`.
    pub fn under_pis(self, telescope: &[(Binder, Term)]) -> Term {
        telescope.iter().rev().fold(self, |body, (binder, ty)| Term::pi(binder.clone(), ty.clone(), body))
    }

    /// `λ telescope → self`.
    pub fn under_lams(self, telescope: &[(Binder, Term)]) -> Term {
        telescope.iter().rev().fold(self, |body, (binder, _)| Term::lam(binder.clone(), body))
    }

    pub fn eliminate(self, elims: Vec<Elim<Term>>) -> Term {
        match self.node() {
            _ if elims.is_empty() => self,
            Node::App(head, earlier) => {
                Term::new(Node::App(head.clone(), earlier.iter().cloned().chain(elims).collect()))
            }
            _ => Term::new(Node::App(self, elims.into())),
        }
    }

    /// Calls `visit` on each direct subterm, with the number of binders that it is under.
    pub fn for_each_child<'a>(&'a self, mut visit: impl FnMut(&'a Term, u32)) {
        match self.node() {
            Node::Var(_) | Node::Def(..) | Node::Lit(_) | Node::Error | Node::Sort(Sort::Omega(_)) => {}
            Node::Con(_, args) => args.iter().for_each(|arg| visit(&arg.value, 0)),
            Node::App(head, elims) => {
                visit(head, 0);
                elims.iter().filter_map(Elim::argument).for_each(|argument| visit(argument, 0));
            }
            Node::Lam(_, body) => visit(body, 1),
            Node::Pi(_, domain, codomain) => {
                visit(domain, 0);
                visit(codomain, 1);
            }
            Node::Let { ty, value, body, .. } => {
                visit(ty, 0);
                visit(value, 0);
                visit(body, 1);
            }
            Node::Sort(Sort::Set(level)) => visit(level, 0),
            Node::UniverseLevel(max) => max.atoms.iter().for_each(|(atom, _)| visit(atom, 0)),
            Node::Meta(_, arguments) => arguments.extra.iter().for_each(|argument| visit(argument, 0)),
        }
    }

    /// The variables that occur in a term of a context of `size`, in order. A meta mentions all that it may.
    pub fn free_variables(&self, size: Level) -> Vec<Level> {
        self.variables(size, |_, _| true)
    }

    /// The same, where `may_mention` tells which variables of its context a meta counts for.
    pub fn variables(&self, size: Level, may_mention: impl Fn(MetaId, Level) -> bool) -> Vec<Level> {
        let mut found = Vec::new();
        self.walk(0, &mut |term, binders| match term.node() {
            Node::Var(Index(index)) => {
                found.extend(index.checked_sub(binders).and_then(|index| size.0.checked_sub(index + 1)))
            }
            Node::Meta(meta, arguments) => {
                let visible = 0..size.0.saturating_sub(arguments.dropped.saturating_sub(binders));
                found.extend(visible.filter(|level| may_mention(*meta, Level(*level))))
            }
            _ => {}
        });
        found.sort_unstable();
        found.dedup();
        found.into_iter().map(Level).collect()
    }

    /// Whether it mentions one of the last `count` variables of its context.
    pub fn mentions_any_below(&self, count: u32) -> bool {
        let mut found = false;
        self.walk(0, &mut |term, binders| match term.node() {
            Node::Var(Index(index)) => found |= (binders..binders + count).contains(index),
            Node::Meta(_, arguments) => found |= arguments.dropped < binders + count,
            _ => {}
        });
        found
    }

    pub fn any(&self, test: &mut impl FnMut(&Node) -> bool) -> bool {
        let mut found = test(self.node());
        stack::deeper(|| self.for_each_child(|child, _| found = found || child.any(test)));
        found
    }

    /// Calls `visit` on this term and all below it, with the number of binders passed on the way.
    pub fn walk<'a>(&'a self, binders: u32, visit: &mut impl FnMut(&'a Term, u32)) {
        visit(self, binders);
        stack::deeper(|| self.for_each_child(|child, more| child.walk(binders + more, visit)));
    }
}

impl Drop for Term {
    #[inline]
    fn drop(&mut self) {
        if Arc::strong_count(&self.0) > 1 {
            return;
        }
        held::remove(self.0.bytes());
        if stack::is_low()
            && let Some(node) = Arc::get_mut(&mut self.0)
        {
            let node = std::mem::replace(node, Node::Error);
            stack::on_new_segment(|| drop(node));
        }
    }
}

impl Serialize for Term {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        stack::deeper(|| self.node().serialize(serializer))
    }
}

impl<'de> Deserialize<'de> for Term {
    fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Term, D::Error> {
        stack::deeper(|| Node::deserialize(deserializer).map(Term::new))
    }
}
