//! The operators that bear on a flat application, and its items as tokens for the mixfix parser.

use super::{Mode, Operator, Source};
use crate::base::{Associativity, Name};
use crate::scope::mixfix::{Gap, Rule, Symbol, Token, Word};
use crate::scope::names::{Entries, Entry, Kind, Part, Scope, operator_parts};
use crate::syntax::tree::{Expr, ExprKind, QName};
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::smallvec;
use std::rc::Rc;

/// The qualifier belongs to the first word.
pub(super) type Candidate<'a> = (&'a [Name], Rc<Operator>);

pub(super) fn qualified_first<'w>(
    mut qualifier: &'w [Name],
    words: impl Iterator<Item = &'w str>,
) -> impl Iterator<Item = (&'w [Name], &'w str)> {
    words.map(move |word| (std::mem::take(&mut qualifier), word))
}

/// In an expression a name with holes falls into its words, since it may be part of a section.
pub(super) fn words_of<'a>(name: &'a QName, mode: Mode) -> impl Iterator<Item = (&'a [Name], &'a str)> + use<'a> {
    let splits = matches!(mode, Mode::Expression);
    let mut rest = name.name.as_str();
    let words = std::iter::from_fn(move || {
        let start = if splits { rest.trim_start_matches('_') } else { rest };
        let length = start.bytes().position(|byte| splits && byte == b'_').unwrap_or(start.len());
        rest = &start[length..];
        Some(&start[..length]).filter(|word| !word.is_empty())
    });
    qualified_first(&name.qualifier, words)
}

pub(super) fn names(items: &[Expr]) -> impl Iterator<Item = &QName> {
    items.iter().filter_map(|item| match &item.kind {
        ExprKind::Name(name) => Some(name),
        _ => None,
    })
}

fn may_stand_in_pattern(entry: &Entry) -> bool {
    entry.kind.can_be_matched() || entry.kind == Kind::Field
}

/// The words of the candidates, numbered, and whether each occurs.
#[derive(Default)]
pub(super) struct Vocabulary<'w> {
    numbers: FxHashMap<(&'w [Name], &'w str), Word>,
    occurs: Vec<bool>,
    /// In a pattern, the word of a function may still name a variable.
    is_reserved: Vec<bool>,
    pub has_binders: bool,
}

impl<'w> Vocabulary<'w> {
    pub fn add(&mut self, word: (&'w [Name], &'w str), is_reserved: bool) {
        let number = *self.numbers.entry(word).or_insert(self.occurs.len() as Word) as usize;
        if number == self.occurs.len() {
            self.occurs.push(false);
            self.is_reserved.push(false);
        }
        self.is_reserved[number] |= is_reserved;
    }

    fn meet(&mut self, word: (&'w [Name], &'w str)) -> Option<Word> {
        let number = *self.numbers.get(&word)?;
        self.occurs[number as usize] = true;
        Some(number)
    }

    /// `None` if one of its words does not occur.
    pub fn rule(&self, (qualifier, operator): &'w Candidate) -> Option<Rule> {
        let mut words = operator.words(qualifier).map(|word| self.numbers[&word]);
        let symbol = |part: &Part| match part {
            Part::Word(_) => words.next().filter(|word| self.occurs[*word as usize]).map(Symbol::Word),
            Part::Hole(_) => Some(Symbol::Hole),
            Part::Binder { .. } => Some(Symbol::Binder),
        };
        let symbols = operator.parts.iter().map(symbol).collect::<Option<_>>()?;
        Some(Rule { symbols, fixity: operator.fixity, has_sections: operator.syntax.is_none() })
    }
}

/// The operators that have a word among the items.
pub(super) fn candidates<'a>(scope: &Scope, items: &'a [Expr], mode: Mode) -> Vec<Candidate<'a>> {
    let mut seen = FxHashSet::default();
    let mut candidates = Vec::new();
    for name in names(items) {
        for (qualifier, word) in words_of(name, mode) {
            each_operator_name(scope, qualifier, word, mode, |operator| {
                // The whole name of an operator is an atom.
                let is_whole = *operator == name.name && word != name.name;
                if !is_whole && seen.insert((qualifier, operator.clone())) {
                    operators_named(scope, qualifier, operator, mode, &mut candidates);
                }
            });
        }
    }
    if let Mode::LeftSide(defined) = mode
        && (defined.annotations.is_some() || defined.name.contains('_'))
        && defined.name != "_"
    {
        let operator = Operator::annotated(&defined.name, Source::Defined, defined.annotations.as_deref());
        candidates.extend(operator.is_notation().then(|| (&[][..], Rc::new(operator))));
    }
    candidates
}

fn each_operator_name(scope: &Scope, qualifier: &[Name], word: &str, mode: Mode, mut visit: impl FnMut(&Name)) {
    if qualifier.is_empty() {
        scope.visible.operators_with(word).for_each(&mut visit);
        if matches!(mode, Mode::Expression) {
            scope.locals.operators_with(word).iter().for_each(visit);
        }
    } else {
        for module in scope.modules_at(qualifier) {
            scope.store.namespace(module.members).operators_with(word).for_each(&mut visit);
        }
    }
}

/// Definitions of one name and notation are one operator if those that have a level agree on it.
fn operators_named<'a>(scope: &Scope, qualifier: &'a [Name], name: &Name, mode: Mode, found: &mut Vec<Candidate<'a>>) {
    let mut add = |operator: Operator| found.extend(operator.is_notation().then(|| (qualifier, Rc::new(operator))));
    let is_expression = matches!(mode, Mode::Expression);
    if is_expression
        && qualifier.is_empty()
        && let Some(bound) = scope.locals.get(name)
    {
        return add(Operator::annotated(name, Source::Local, bound.annotations.as_deref()));
    }
    let mut entries = scope.entries(qualifier, name);
    entries.retain(|entry| is_expression || may_stand_in_pattern(entry));
    let fixity = |entry: &Entry| entry.annotations.as_ref()?.fixity;
    while let Some(first) = entries.first() {
        let (syntax, is_field) = (first.syntax().cloned(), first.kind == Kind::Field);
        let is_alike = |entry: &Entry| {
            entry.syntax() == syntax.as_ref() && (is_expression || (entry.kind == Kind::Field) == is_field)
        };
        let alike: Entries;
        (alike, entries) = entries.into_iter().partition(is_alike);
        let mut merged = alike.iter().find_map(fixity);
        let is_one =
            alike.iter().filter_map(fixity).all(|other| merged.is_some_and(|first| first.level == other.level));
        if let Some(merged) = &mut merged
            && alike.iter().filter_map(fixity).any(|other| other.associativity != merged.associativity)
        {
            merged.associativity = Associativity::None;
        }
        if is_one {
            add(Operator::new(name, Source::Entries(alike), syntax.as_ref(), merged));
        } else {
            for entry in alike {
                let own = fixity(&entry);
                add(Operator::new(name, Source::Entries(smallvec![entry]), syntax.as_ref(), own));
            }
        }
    }
}

/// A word of an operator is no atom, unless it is a name as well.
pub(super) fn tokens<'w>(
    scope: &Scope,
    item: &'w Expr,
    index: u32,
    mode: Mode,
    vocabulary: &mut Vocabulary<'w>,
    tokens: &mut Vec<Token>,
) {
    let whole = Token { item: index, atom: 1, ..Token::default() };
    let ExprKind::Name(name) = &item.kind else {
        let may_bind = matches!(item.kind, ExprKind::Underscore | ExprKind::As(..) | ExprKind::Paren(_));
        return tokens.push(Token { binder: may_bind.into(), ..whole });
    };
    let first = tokens.len();
    let mut numbers = words_of(name, mode).map(|word| vocabulary.meet(word));
    let piece = Token { atom: 0, ..whole };
    if matches!(mode, Mode::Expression) && name.name.contains('_') {
        let parts = operator_parts(&name.name);
        tokens.extend(parts.iter().enumerate().map(|(place, part)| match part {
            Part::Word(_) => Token { word: numbers.next().flatten(), ..piece },
            _ if place == 0 => Token { gap: Some(Gap::Leading), ..piece },
            _ if place + 1 == parts.len() => Token { gap: Some(Gap::Trailing), ..piece },
            _ => Token { gap: Some(Gap::Inner), ..piece },
        }));
    } else {
        tokens.push(Token { word: numbers.next().flatten(), ..piece });
    }
    drop(numbers);
    let is_reserved =
        tokens[first..].iter().filter_map(|token| token.word).any(|word| vocabulary.is_reserved[word as usize]);
    let is_name = || match mode {
        Mode::Expression => scope.is_in_scope(name),
        _ => scope.entries(&name.qualifier, &name.name).iter().any(may_stand_in_pattern),
    };
    let length = (tokens.len() - first) as u32;
    // A name with holes is not in scope for the application that binds it.
    let must_be_known = is_reserved || (length > 1 && vocabulary.has_binders);
    tokens[first].atom = if !must_be_known || is_name() { length } else { 0 };
    tokens[first].binder = if name.qualifier.is_empty() { length } else { 0 };
}
