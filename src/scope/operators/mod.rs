//! Reads a flat application, pattern or left side with the operators in scope. It binds and resolves no name.

mod candidates;
mod left_side;
mod operand;
mod pattern;

pub(super) use left_side::Piece;
pub(super) use operand::{Applied, Filling, Operand, Operation, span_of};

use super::mixfix::{self, Goal, TooManySteps};
use super::names::{Annotations, Entries, Kind, Part, Scope, Syntax, operator_parts};
use super::{ErrorKind, Limit, OperatorInfo, Phrase, Problems, Reported, Scoped};
use crate::base::{Associativity, Fixity, Name, Span};
use crate::syntax::tree::Expr;
use candidates::{Candidate, Vocabulary, candidates, names, qualified_first, words_of};
use operand::Parse;
use rustc_hash::FxHashSet;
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
enum Mode<'d> {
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

type Readings<'a> = SmallVec<[Operand<'a>; 1]>;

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

pub(super) struct OperatorParser<'p> {
    scope: &'p Scope<'p>,
    problems: &'p mut Problems,
}

impl<'p> OperatorParser<'p> {
    pub fn new(scope: &'p Scope<'p>, problems: &'p mut Problems) -> Self {
        OperatorParser { scope, problems }
    }

    pub fn read_expression<'a>(&mut self, items: &'a [Expr], goal: Goal) -> Scoped<Operand<'a>> {
        let readings = self.readings(items, Mode::Expression, goal)?;
        self.only_reading(readings, items, Mode::Expression)
    }

    /// The ways to read `items`, of which there is at least one.
    fn readings<'a>(&mut self, items: &'a [Expr], mode: Mode, goal: Goal) -> Scoped<Readings<'a>> {
        let candidates = candidates(self.scope, items, mode);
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
            candidates::tokens(self.scope, item, index, mode, &mut vocabulary, &mut tokens);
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
            Err(TooManySteps) => self.problems.fail(span_of(items), ErrorKind::Limit(Limit::Readings)),
            Ok((forest, roots)) => {
                let parse = Rc::new(Parse { items, tokens, operators, forest });
                Ok(roots.into_iter().map(|root| Operand::Parsed(parse.clone(), root)).collect())
            }
        }
    }

    /// The one reading that is left, or else the error.
    fn only_reading<'a>(&mut self, mut readings: Readings<'a>, items: &[Expr], mode: Mode) -> Scoped<Operand<'a>> {
        if readings.len() == 1 { Ok(readings.remove(0)) } else { Err(self.refuse_readings(&readings, items, mode)) }
    }

    fn refuse_readings(&mut self, readings: &[Operand], items: &[Expr], mode: Mode) -> Reported {
        if let Some(reported) = self.problems.lost_names() {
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
        let operators = candidates(self.scope, items, mode).iter().map(describe).collect();
        let kind = match readings {
            [] => ErrorKind::NoParse { phrase, operators },
            _ => {
                ErrorKind::AmbiguousParse { phrase, readings: readings.iter().map(Operand::show).collect(), operators }
            }
        };
        self.problems.error(span_of(items), kind)
    }
}
