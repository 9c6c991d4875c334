//! Which signature a clause belongs to. Operators are not parsed yet, so this goes by its words alone.

use super::{Announcement, Declarations};
use crate::base::{Name, stack};
use crate::scope::names::words;
use crate::syntax::tree::{Clause, Expr, ExprKind, Ident, RecordItem};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

pub(in crate::scope) fn without_parentheses(mut expr: &Expr) -> &Expr {
    while let ExprKind::Paren(inner) = &expr.kind {
        expr = inner;
    }
    expr
}

/// The `x` of a clause `x = e`, which needs no signature.
pub(super) fn lone_name(clause: &Clause) -> Option<Ident> {
    if !(clause.with_patterns.is_empty() && clause.steps.is_empty() && clause.with.is_empty()) {
        return None;
    }
    let lhs = without_parentheses(&clause.lhs);
    match &lhs.kind {
        ExprKind::Name(name) => name.unqualified(),
        ExprKind::Underscore => Some(Ident { span: lhs.span, name: "_".into() }),
        _ => None,
    }
}

/// The words of a left side, in order.
#[derive(Default)]
pub(super) struct Outline<'a> {
    words: SmallVec<[&'a str; 8]>,
    has_ellipsis: bool,
}

impl<'a> Outline<'a> {
    pub fn of_clause(clause: &'a Clause) -> Outline<'a> {
        let mut outline = Outline::of(&clause.lhs);
        clause.with_patterns.iter().for_each(|pattern| outline.add(pattern));
        outline
    }

    pub fn of(expr: &'a Expr) -> Outline<'a> {
        let mut outline = Outline::default();
        outline.add(expr);
        outline
    }

    fn add(&mut self, expr: &'a Expr) {
        match &expr.kind {
            // A function is never defined by a qualified name.
            ExprKind::Name(name) if name.qualifier.is_empty() => self.words.extend(pieces(&name.name)),
            ExprKind::Ellipsis => self.has_ellipsis = true,
            ExprKind::App(items) | ExprKind::Bars(items) => {
                items.iter().for_each(|item| stack::deeper(|| self.add(item)))
            }
            ExprKind::Paren(inner) | ExprKind::Braced(_, _, inner) | ExprKind::As(_, inner) => {
                stack::deeper(|| self.add(inner));
            }
            ExprKind::Record(items) => {
                for item in items {
                    if let RecordItem::Field(assignment) = item {
                        stack::deeper(|| self.add(&assignment.value));
                    }
                }
            }
            _ => {}
        }
    }

    /// The words of the name, or of its `syntax`, occur in order.
    pub fn may_apply(&self, name: &str, declarations: &Declarations) -> bool {
        self.has_ellipsis
            || self.has_in_order(pieces(name))
            || declarations.syntax(name).is_some_and(|syntax| self.has_in_order(words(name, Some(syntax))))
    }

    fn has_in_order<'w>(&self, mut wanted: impl Iterator<Item = &'w str>) -> bool {
        let mut rest = self.words.iter();
        wanted.all(|word| rest.any(|found| *found == word))
    }
}

fn pieces(name: &str) -> impl Iterator<Item = &str> {
    name.split('_').filter(|piece| !piece.is_empty())
}

/// Signatures, found by a left side without trying each of them.
#[derive(Default)]
pub(super) struct Announcements<'a> {
    by_name: FxHashMap<Name, Announcement<'a>>,
    /// From a word to the names that begin with it. The name `_` begins with the empty word.
    by_word: FxHashMap<Name, SmallVec<[Name; 1]>>,
}

impl<'a> Announcements<'a> {
    pub fn is_empty(&self) -> bool {
        self.by_name.is_empty()
    }

    pub fn get(&self, name: &str) -> Option<&Announcement<'a>> {
        self.by_name.get(name)
    }

    pub fn insert(&mut self, announced: Announcement<'a>, declarations: &Declarations) {
        let name = announced.name.name.clone();
        let notation = declarations.syntax(&name).and_then(|syntax| words(&name, Some(syntax)).next());
        for word in [pieces(&name).next().unwrap_or("")].into_iter().chain(notation) {
            self.by_word.entry(word.into()).or_default().push(name.clone());
        }
        self.by_name.insert(name, announced);
    }

    pub fn remove(&mut self, name: &str) -> Option<Announcement<'a>> {
        let announced = self.by_name.remove(name);
        if self.by_name.is_empty() {
            self.by_word = FxHashMap::default();
        }
        announced
    }

    /// In order of the text.
    pub fn take_all(&mut self) -> Vec<Announcement<'a>> {
        let mut announcements: Vec<_> = std::mem::take(self).by_name.into_values().collect();
        announcements.sort_by_key(|announced| announced.name.span);
        announcements
    }

    /// Those that the left side may apply, in order of the text.
    pub fn fitting(&self, outline: &Outline, declarations: &Declarations) -> Vec<&Announcement<'a>> {
        let mut announcements: Vec<&Announcement> = if outline.has_ellipsis {
            self.by_name.values().collect()
        } else {
            let names = outline.words.iter().chain([&""]).filter_map(|word| self.by_word.get(*word)).flatten();
            names.filter_map(|name| self.by_name.get(name)).collect()
        };
        announcements.sort_by_key(|announced| announced.name.span);
        announcements.dedup_by_key(|announced| announced.name.span);
        announcements.retain(|announced| outline.may_apply(&announced.name.name, declarations));
        announcements
    }
}
