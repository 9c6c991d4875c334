//! Finds the operators that bear on a flat application, and has it parsed with them.

use super::Scoper;
use super::operand::{Operand, Parse, span_of};
use crate::base::{Associativity, Fixity, Name, Span};
use crate::scope::mixfix::{self, Gap, Goal, Rule, Symbol, Token, TooManySteps, Word};
use crate::scope::names::{Annotations, Entries, Entry, Kind, Part, Syntax, operator_parts};
use crate::scope::{ErrorKind, Limit, OperatorInfo, Phrase, Reported, Scoped};
use crate::syntax::tree::{Expr, ExprKind, QName};
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::{SmallVec, smallvec};
use std::rc::Rc;
use std::sync::Arc;

/// Two readings show that an expression is ambiguous. Those of a pattern are sifted afterwards.
const EXPRESSION_READINGS: usize = 2;
const PATTERN_READINGS: usize = 16;

/// The function that a left side must apply.
pub(super) struct Defined {
    pub name: Name,
    /// Where it is declared.
    pub span: Span,
    pub annotations: Option<Arc<Annotations>>,
}

#[derive(Clone, Copy)]
pub(super) enum Mode<'d> {
    Expression,
    Pattern,
    LeftSide(&'d Defined),
}

pub(super) struct Operator {
    pub name: Name,
    pub source: Source,
    pub parts: Vec<Part>,
    pub syntax: Option<Arc<Syntax>>,
    fixity: Fixity,
}

pub(super) enum Source {
    Local,
    Entries(Entries),
    Defined,
}

/// The qualifier belongs to the first word.
type Candidate<'a> = (&'a [Name], Rc<Operator>);

pub(super) type Readings<'a> = SmallVec<[Operand<'a>; 1]>;

impl Operator {
    fn new(name: &Name, source: Source, syntax: Option<&Arc<Syntax>>, fixity: Option<Fixity>) -> Operator {
        let parts = syntax.map_or_else(|| operator_parts(name), |syntax| syntax.parts.clone());
        Operator { name: name.clone(), source, parts, syntax: syntax.cloned(), fixity: fixity.unwrap_or_default() }
    }

    fn annotated(name: &Name, source: Source, annotations: Option<&Annotations>) -> Operator {
        Operator::new(
            name,
            source,
            annotations.and_then(|own| own.syntax.as_ref()),
            annotations.and_then(|own| own.fixity),
        )
    }

    fn is_notation(&self) -> bool {
        self.syntax.is_some() || self.parts.len() > 1
    }

    fn binds_variables(&self) -> bool {
        self.syntax.as_ref().is_some_and(|syntax| syntax.holes.iter().any(|hole| hole.bound > 0))
    }

    fn words<'o>(&'o self, qualifier: &'o [Name]) -> impl Iterator<Item = (&'o [Name], &'o str)> {
        let words = self.parts.iter().filter_map(|part| match part {
            Part::Word(word) => Some(word.as_str()),
            _ => None,
        });
        qualified_first(qualifier, words)
    }
}

fn qualified_first<'w>(
    mut qualifier: &'w [Name],
    words: impl Iterator<Item = &'w str>,
) -> impl Iterator<Item = (&'w [Name], &'w str)> {
    words.map(move |word| (std::mem::take(&mut qualifier), word))
}

/// In an expression a name with holes falls into its words, since it may be part of a section.
fn words_of<'a>(name: &'a QName, mode: Mode) -> impl Iterator<Item = (&'a [Name], &'a str)> + use<'a> {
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

fn names(items: &[Expr]) -> impl Iterator<Item = &QName> {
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
struct Vocabulary<'w> {
    numbers: FxHashMap<(&'w [Name], &'w str), Word>,
    occurs: Vec<bool>,
    /// In a pattern, the word of a function may still name a variable.
    is_reserved: Vec<bool>,
    has_binders: bool,
}

impl<'w> Vocabulary<'w> {
    fn add(&mut self, word: (&'w [Name], &'w str), is_reserved: bool) {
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
    fn rule(&self, (qualifier, operator): &'w Candidate) -> Option<Rule> {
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

impl Scoper<'_> {
    /// The ways to read `items`, of which there is at least one.
    pub(super) fn readings<'a>(&mut self, items: &'a [Expr], mode: Mode, goal: Goal) -> Scoped<Readings<'a>> {
        let candidates = self.candidates(items, mode);
        if candidates.is_empty() {
            return Ok(smallvec![Operand::Plain(items)]);
        }
        let mut vocabulary = Vocabulary::default();
        for (qualifier, operator) in &candidates {
            vocabulary.has_binders |= operator.binds_variables();
            operator
                .words(qualifier)
                .for_each(|word| vocabulary.add(word, !matches!(operator.source, Source::Defined)));
        }
        let mut tokens = Vec::with_capacity(items.len());
        for (item, index) in items.iter().zip(0..) {
            self.tokens(item, index, mode, &mut vocabulary, &mut tokens);
        }
        let is_usable = |operator: &Operator| match (mode, &operator.source) {
            (Mode::Expression, _) => true,
            (Mode::Pattern, Source::Entries(entries)) if entries[0].kind == Kind::Field => false,
            _ => !operator.binds_variables(),
        };
        let usable = candidates.iter().filter(|(_, operator)| is_usable(operator));
        let (rules, operators): (Vec<_>, _) =
            usable.filter_map(|each| Some((vocabulary.rule(each)?, each.1.clone()))).unzip();
        if rules.is_empty() && tokens.iter().filter(|token| token.atom > 0).count() == items.len() {
            return Ok(smallvec![Operand::Plain(items)]);
        }
        let most = if matches!(mode, Mode::Expression) { EXPRESSION_READINGS } else { PATTERN_READINGS };
        match mixfix::parse(&tokens, &rules, goal, most) {
            Err(TooManySteps) => self.fail(span_of(items), ErrorKind::Limit(Limit::Readings)),
            Ok((forest, roots)) => {
                let parse = Rc::new(Parse { items, tokens, operators, forest });
                Ok(roots.into_iter().map(|root| Operand::Parsed(parse.clone(), root)).collect())
            }
        }
    }

    /// The one reading that is left, or else the error.
    pub(super) fn only_reading<'a>(
        &mut self,
        mut readings: Readings<'a>,
        items: &[Expr],
        mode: Mode,
    ) -> Scoped<Operand<'a>> {
        if readings.len() == 1 { Ok(readings.remove(0)) } else { Err(self.refuse_readings(&readings, items, mode)) }
    }

    pub(super) fn refuse_readings(&mut self, readings: &[Operand], items: &[Expr], mode: Mode) -> Reported {
        if let Some(reported) = self.lost_names {
            return reported;
        }
        let phrase = match mode {
            Mode::Expression => Phrase::Expression,
            Mode::Pattern => Phrase::Pattern,
            Mode::LeftSide(defined) => Phrase::LeftSide(defined.name.clone()),
        };
        let written: FxHashSet<_> = names(items).flat_map(|name| words_of(name, mode)).collect();
        let describe = |(qualifier, operator): &Candidate| {
            let is_hole = |part: Option<&Part>| matches!(part, Some(Part::Hole(_)));
            let keyword = match operator.fixity.associativity {
                Associativity::None => "infix",
                Associativity::Left => "infixl",
                Associativity::Right => "infixr",
            };
            let is_open = is_hole(operator.parts.first()) || is_hole(operator.parts.last());
            OperatorInfo {
                name: operator.name.clone(),
                fixity: is_open.then(|| format!("{keyword} {}", operator.fixity.level)),
                missing: operator.words(qualifier).find(|word| !written.contains(word)).map(|(_, word)| word.into()),
            }
        };
        let operators = self.candidates(items, mode).iter().map(describe).collect();
        let kind = match readings {
            [] => ErrorKind::NoParse { phrase, operators },
            _ => {
                ErrorKind::AmbiguousParse { phrase, readings: readings.iter().map(Operand::show).collect(), operators }
            }
        };
        self.error(span_of(items), kind)
    }

    /// The operators that have a word among the items.
    fn candidates<'a>(&self, items: &'a [Expr], mode: Mode) -> Vec<Candidate<'a>> {
        let mut seen = FxHashSet::default();
        let mut candidates = Vec::new();
        for name in names(items) {
            for (qualifier, word) in words_of(name, mode) {
                self.each_operator_name(qualifier, word, mode, |operator| {
                    // The whole name of an operator is an atom.
                    let is_whole = *operator == name.name && word != name.name;
                    if !is_whole && seen.insert((qualifier, operator.clone())) {
                        self.operators_named(qualifier, operator, mode, &mut candidates);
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

    fn each_operator_name(&self, qualifier: &[Name], word: &str, mode: Mode, mut visit: impl FnMut(&Name)) {
        if qualifier.is_empty() {
            self.visible.operators_with(word).for_each(&mut visit);
            if matches!(mode, Mode::Expression) {
                self.locals.operators_with(word).iter().for_each(visit);
            }
        } else {
            for module in self.modules_at(qualifier) {
                self.namespace(module.members).operators_with(word).for_each(&mut visit);
            }
        }
    }

    /// Definitions of one name and notation are one operator if those that have a level agree on it.
    fn operators_named<'a>(&self, qualifier: &'a [Name], name: &Name, mode: Mode, found: &mut Vec<Candidate<'a>>) {
        let mut add = |operator: Operator| found.extend(operator.is_notation().then(|| (qualifier, Rc::new(operator))));
        let is_expression = matches!(mode, Mode::Expression);
        if let Some(bound) = self.locals.get(name).filter(|_| is_expression && qualifier.is_empty()) {
            return add(Operator::annotated(name, Source::Local, bound.annotations.as_deref()));
        }
        let mut entries = self.entries(qualifier, name);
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
    fn tokens<'w>(
        &self,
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
            Mode::Expression => self.is_in_scope(name),
            _ => self.entries(&name.qualifier, &name.name).iter().any(may_stand_in_pattern),
        };
        let length = (tokens.len() - first) as u32;
        // A name with holes is not in scope for the application that binds it.
        let must_be_known = is_reserved || (length > 1 && vocabulary.has_binders);
        tokens[first].atom = if !must_be_known || is_name() { length } else { 0 };
        tokens[first].binder = if name.qualifier.is_empty() { length } else { 0 };
    }
}
