//! The left side of a clause, brought into postfix order.

use super::pattern::has_pattern_shape;
use super::{Applied, Defined, Mode, Operand, Operation, OperatorParser, Source};
use crate::base::{Hiding, Name, Relevance, Span, stack};
use crate::scope::mixfix::Goal;
use crate::scope::names::{Entries, Kind, Scope};
use crate::scope::survey::Surveyor;
use crate::scope::tree::Passed;
use crate::scope::{ClauseFault, ErrorKind, Scoped};
use crate::syntax::tree::{Expr, ExprKind};

/// A step of a left side, whose pattern is not scoped yet.
#[derive(Clone)]
pub(in crate::scope) enum Piece<'a> {
    Argument(Operand<'a>),
    /// An argument that a notation passes.
    Hole(Passed<Operand<'a>>),
    Project(Name, Span, Entries),
    With(&'a Expr),
    /// What follows may bind again the variables that `...` stands for.
    EndOfEllipsis,
}

impl OperatorParser<'_> {
    /// `ellipsis` is what `...` stands for.
    pub fn read_left_side<'a>(
        self,
        lhs: &'a Expr,
        defined: &Defined,
        ellipsis: Option<&[Piece<'a>]>,
        surveyor: &mut Surveyor,
    ) -> Scoped<Vec<Piece<'a>>> {
        let parser = OperatorParser::new(self.scope, self.problems);
        let mut reader = LeftSideReader { parser, surveyor, defined, ellipsis };
        match reader.try_left_side(lhs)? {
            Some(pieces) => Ok(pieces),
            None => Err(reader.parser.refuse_readings(&[], lhs.items(), Mode::LeftSide(defined))),
        }
    }

    /// The patterns of a clause of a pattern lambda.
    pub fn argument_pieces<'a>(&mut self, items: &'a [Expr]) -> Scoped<Vec<Piece<'a>>> {
        if items.is_empty() {
            return Ok(Vec::new());
        }
        let mut readings = self.readings(items, Mode::Pattern, Goal::Application)?;
        readings.retain(|reading| reading.phrases().iter().all(|phrase| has_pattern_shape(self.scope, phrase)));
        let phrases = self.only_reading(readings, items, Mode::Pattern)?.phrases();
        Ok(phrases.into_iter().map(|phrase| piece(self.scope, phrase)).collect())
    }
}

struct LeftSideReader<'r, 'a> {
    parser: OperatorParser<'r>,
    surveyor: &'r mut Surveyor,
    defined: &'r Defined,
    ellipsis: Option<&'r [Piece<'a>]>,
}

impl<'a> LeftSideReader<'_, 'a> {
    /// `None` if no reading applies the function to patterns.
    fn try_left_side(&mut self, lhs: &'a Expr) -> Scoped<Option<Vec<Piece<'a>>>> {
        let mode = Mode::LeftSide(self.defined);
        let (mut found, mut valid) = (None, Vec::new());
        for reading in self.parser.readings(lhs.items(), mode, Goal::Phrase)? {
            if let Some(pieces) = stack::deeper(|| self.pieces(&reading))? {
                found = Some(pieces);
                valid.push(reading);
            }
        }
        if valid.len() > 1 { Err(self.parser.refuse_readings(&valid, lhs.items(), mode)) } else { Ok(found) }
    }

    fn pieces(&mut self, operand: &Operand<'a>) -> Scoped<Option<Vec<Piece<'a>>>> {
        let (head, arguments) = operand.spine();
        let mut arguments = arguments.into_iter();
        let pieces = match head {
            Applied::Operator(operation) => self.operator_pieces(operation)?,
            Applied::Item(item) => match &item.kind {
                ExprKind::Name(name) if name.qualifier.is_empty() && name.name == self.defined.name => {
                    self.surveyor.note_same(name.span, self.defined.span);
                    Some(Vec::new())
                }
                ExprKind::Underscore if arguments.len() == 0 && self.defined.name == "_" => Some(Vec::new()),
                ExprKind::Name(name) => match (self.parser.scope.fields(name), arguments.next()) {
                    (Some(fields), Some(record)) => {
                        self.projected(&record, Piece::Project(name.name.clone(), name.span, fields))?
                    }
                    _ => None,
                },
                ExprKind::Paren(inner) => self.try_left_side(inner)?,
                ExprKind::Bars(parts) => self.try_left_side(&parts[0])?.map(|mut pieces| {
                    pieces.extend(parts[1..].iter().map(Piece::With));
                    pieces
                }),
                ExprKind::Ellipsis => match self.ellipsis {
                    Some(parent) => Some(parent.iter().cloned().chain([Piece::EndOfEllipsis]).collect()),
                    None => {
                        return self
                            .parser
                            .problems
                            .fail(item.span, ErrorKind::Clause(ClauseFault::EllipsisWithoutParent));
                    }
                },
                _ => None,
            },
        };
        let Some(mut pieces) = pieces else { return Ok(None) };
        if !arguments.as_slice().iter().all(|argument| has_pattern_shape(self.parser.scope, argument)) {
            return Ok(None);
        }
        pieces.extend(arguments.map(|argument| piece(self.parser.scope, argument)));
        Ok(Some(pieces))
    }

    /// The record of a prefix projection may be in braces, as in `empty {{listMonoid}}`.
    fn projected(&mut self, record: &Operand<'a>, projection: Piece<'a>) -> Scoped<Option<Vec<Piece<'a>>>> {
        let pieces = match record.item().map(|item| &item.kind) {
            // No projection takes its record as an implicit argument.
            Some(ExprKind::Braced(Hiding::Implicit, ..)) => None,
            Some(ExprKind::Braced(_, _, inner)) => self.try_left_side(inner)?,
            _ => stack::deeper(|| self.pieces(record))?,
        };
        Ok(pieces.map(|mut pieces| {
            pieces.push(projection);
            pieces
        }))
    }

    fn operator_pieces(&mut self, operation: Operation<'a>) -> Scoped<Option<Vec<Piece<'a>>>> {
        self.surveyor.note_words(&operation);
        if matches!(operation.operator.source, Source::Defined) {
            self.surveyor.note_same(operation.span, self.defined.span);
        }
        let holes = operation.holes.into_iter();
        let mut holes =
            holes.filter_map(|hole| Some(Passed { hiding: hole.hiding, name: hole.label, value: hole.value? }));
        let pieces = match &operation.operator.source {
            Source::Defined => Some(Vec::new()),
            Source::Entries(fields) if fields[0].kind == Kind::Field => {
                let projection = Piece::Project(operation.operator.name.clone(), operation.span, fields.clone());
                holes.next().map(|record| self.projected(&record.value, projection)).transpose()?.flatten()
            }
            _ => None,
        };
        Ok(pieces.and_then(|mut pieces| {
            for hole in holes {
                let is_braced = hole.value.item().is_some_and(|item| matches!(item.kind, ExprKind::Braced(..)));
                pieces.push(
                    Some(hole)
                        .filter(|hole| !is_braced && has_pattern_shape(self.parser.scope, &hole.value))
                        .map(Piece::Hole)?,
                );
            }
            Some(pieces)
        }))
    }
}

/// `.x` is a projection if `x` is a field, and else a dot pattern.
fn piece<'a>(scope: &Scope, argument: Operand<'a>) -> Piece<'a> {
    if let Some(ExprKind::Dotted(Relevance::Irrelevant, inner)) = argument.item().map(|item| &item.kind)
        && let ExprKind::Name(name) = &inner.kind
        && let Some(fields) = scope.fields(name)
    {
        return Piece::Project(name.name.clone(), name.span, fields);
    }
    Piece::Argument(argument)
}
