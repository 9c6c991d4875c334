//! Gathers the declarations of one block into functions and mutual blocks, before any name is resolved.
//!
//! `private`, `abstract`, `instance` and the pragmas that mark the next declaration end up on the
//! items that they govern.

mod clauses;
mod fixities;
mod gather;
mod markers;
mod mutual;

pub(super) use clauses::without_parentheses;
pub(super) use fixities::Declarations;

use super::Problems;
use super::tree::Termination;
use crate::base::{Options, Span};
use crate::syntax::tree as concrete;

pub(super) struct Item<'a> {
    pub span: Span,
    pub modifiers: Modifiers,
    pub kind: ItemKind<'a>,
}

impl Drop for Item<'_> {
    fn drop(&mut self) {
        if let ItemKind::Block(items) | ItemKind::Opaque(_, items) = &mut self.kind {
            let items = std::mem::take(items);
            crate::base::stack::deeper(|| drop(items));
        }
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Access {
    #[default]
    Public,
    Private,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Modifiers {
    pub access: Access,
    pub is_abstract: bool,
    pub is_instance: bool,
    pub checks: Checks,
}

/// The checks that pragmas switch off.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) struct Checks {
    pub termination: Termination,
    pub non_covering: bool,
    pub no_positivity_check: bool,
    pub no_universe_check: bool,
}

pub(super) enum ItemKind<'a> {
    /// A name that is owed a definition.
    Signature(Announcement<'a>),
    /// A signature that never gets its definition. An error has been reported.
    Undefined(Announcement<'a>),
    /// The span is that of the name in the signature.
    Definition(Span, Body<'a>),
    /// A clause that fits no signature: a binding in a `let`, and an error elsewhere.
    Stray(Clause<'a>),
    Postulate(&'a concrete::Signature),
    Primitive(&'a concrete::Signature),
    Variable(&'a concrete::Signature),
    Field(&'a concrete::Signature),
    Block(Vec<Item<'a>>),
    /// With the names that it unfolds.
    Opaque(Vec<&'a concrete::QName>, Vec<Item<'a>>),
    /// A module, an import, a pattern synonym or a pragma, which grouping leaves as it is.
    Other(&'a concrete::DeclKind),
}

/// A name, with the declaration that announces its definition.
#[derive(Clone)]
pub(super) struct Announcement<'a> {
    pub name: concrete::Ident,
    pub form: Form<'a>,
}

#[derive(Clone, Copy)]
pub(super) enum Form<'a> {
    /// `None` for `x = e` with no signature.
    Function(Option<&'a concrete::Signature>),
    Data(&'a concrete::Data),
    Record(&'a concrete::Record),
}

pub(super) enum Body<'a> {
    Function(Vec<Clause<'a>>, Vec<(Span, &'a concrete::Finally)>),
    /// Within `interleaved mutual` the declaration is the signature, whose names the parameters keep.
    Data(&'a concrete::Data, Vec<Constructor<'a>>),
    Record(&'a concrete::Record, &'a concrete::RecordBody),
    /// The parser has reported an error in it.
    Unreadable,
}

#[derive(Clone, Copy)]
pub(super) struct Clause<'a> {
    pub span: Span,
    pub clause: &'a concrete::Clause,
    pub is_catch_all: bool,
}

#[derive(Clone, Copy)]
pub(super) struct Constructor<'a> {
    pub signature: &'a concrete::Signature,
    pub is_instance: bool,
}

/// Every signature comes out in a `Block`, with its definition.
pub(super) fn group<'a>(
    decls: &'a [concrete::Decl],
    is_abstract: bool,
    options: &Options,
    problems: &mut Problems,
) -> (Vec<Item<'a>>, Declarations) {
    let declarations = Declarations::collect(decls, problems);
    let modifiers = Modifiers { is_abstract, ..Modifiers::default() };
    let items = gather::Gatherer::new(&declarations, options, problems).body(decls, modifiers);
    (items, declarations)
}
