//! The left side of a clause, brought into postfix order.

use super::Scoper;
use super::lookup::overloaded;
use super::operand::{Head, Operand, Operation};
use super::operators::{Defined, Mode, Source};
use super::pattern::{Pending, Repeats};
use crate::base::{Hiding, Name, Relevance, Span, stack};
use crate::scope::mixfix::Goal;
use crate::scope::names::{Entries, Kind};
use crate::scope::tree::{Copattern, Passed, Pattern, PatternKind};
use crate::scope::{ClauseFault, ErrorKind, Scoped};
use crate::syntax::tree::{Expr, ExprKind, Ident};

/// A step of a left side, whose pattern is not scoped yet.
#[derive(Clone)]
pub(super) enum Piece<'a> {
    Argument(Operand<'a>),
    /// An argument that a notation passes.
    Hole(Passed<Operand<'a>>),
    Project(Name, Span, Entries),
    With(&'a Expr),
    /// What follows may bind again the variables that `...` stands for.
    EndOfEllipsis,
}

/// An expression of an enclosing `with`.
#[derive(Clone)]
pub(super) struct Abstracted<'a> {
    pub span: Span,
    pub hiding: Hiding,
    pub equation: Option<&'a Ident>,
}

/// What a left side is read against.
#[derive(Clone, Copy)]
struct Target<'t, 'a> {
    defined: &'t Defined,
    ellipsis: Option<&'t [Piece<'a>]>,
}

impl Scoper<'_> {
    pub(super) fn left_side<'a>(
        &mut self,
        lhs: &'a Expr,
        defined: &Defined,
        ellipsis: Option<&[Piece<'a>]>,
    ) -> Scoped<Vec<Piece<'a>>> {
        match self.try_left_side(lhs, Target { defined, ellipsis })? {
            Some(pieces) => Ok(pieces),
            None => Err(self.refuse_readings(&[], lhs.items(), Mode::LeftSide(defined))),
        }
    }

    /// `None` if no reading applies the function to patterns.
    fn try_left_side<'a>(&mut self, lhs: &'a Expr, target: Target<'_, 'a>) -> Scoped<Option<Vec<Piece<'a>>>> {
        let mode = Mode::LeftSide(target.defined);
        let (mut found, mut valid) = (None, Vec::new());
        for reading in self.readings(lhs.items(), mode, Goal::Phrase)? {
            if let Some(pieces) = stack::deeper(|| self.pieces(&reading, target))? {
                found = Some(pieces);
                valid.push(reading);
            }
        }
        if valid.len() > 1 { Err(self.refuse_readings(&valid, lhs.items(), mode)) } else { Ok(found) }
    }

    fn pieces<'a>(&mut self, operand: &Operand<'a>, target: Target<'_, 'a>) -> Scoped<Option<Vec<Piece<'a>>>> {
        let (head, arguments) = operand.spine();
        let mut arguments = arguments.into_iter();
        let pieces = match head {
            Head::Operator(operation) => self.operator_pieces(operation, target)?,
            Head::Item(item) => match &item.kind {
                ExprKind::Name(name) if name.qualifier.is_empty() && name.name == target.defined.name => {
                    self.note_same(name.span, target.defined.span);
                    Some(Vec::new())
                }
                ExprKind::Underscore if arguments.len() == 0 && target.defined.name == "_" => Some(Vec::new()),
                ExprKind::Name(name) => match (self.fields(name), arguments.next()) {
                    (Some(fields), Some(record)) => {
                        self.projected(&record, Piece::Project(name.name.clone(), name.span, fields), target)?
                    }
                    _ => None,
                },
                ExprKind::Paren(inner) => self.try_left_side(inner, target)?,
                ExprKind::Bars(parts) => self.try_left_side(&parts[0], target)?.map(|mut pieces| {
                    pieces.extend(parts[1..].iter().map(Piece::With));
                    pieces
                }),
                ExprKind::Ellipsis => match target.ellipsis {
                    Some(parent) => Some(parent.iter().cloned().chain([Piece::EndOfEllipsis]).collect()),
                    None => return self.fail(item.span, ErrorKind::Clause(ClauseFault::EllipsisWithoutParent)),
                },
                _ => None,
            },
        };
        let are_patterns = || arguments.as_slice().iter().all(|argument| self.has_pattern_shape(argument));
        let Some(mut pieces) = pieces.filter(|_| are_patterns()) else { return Ok(None) };
        pieces.extend(arguments.map(|argument| self.piece(argument)));
        Ok(Some(pieces))
    }

    /// The record of a prefix projection may be in braces, as in `empty {{listMonoid}}`.
    fn projected<'a>(
        &mut self,
        record: &Operand<'a>,
        projection: Piece<'a>,
        target: Target<'_, 'a>,
    ) -> Scoped<Option<Vec<Piece<'a>>>> {
        let pieces = match record.item().map(|item| &item.kind) {
            // No projection takes its record as an implicit argument.
            Some(ExprKind::Braced(Hiding::Implicit, ..)) => None,
            Some(ExprKind::Braced(_, _, inner)) => self.try_left_side(inner, target)?,
            _ => stack::deeper(|| self.pieces(record, target))?,
        };
        Ok(pieces.map(|mut pieces| {
            pieces.push(projection);
            pieces
        }))
    }

    fn operator_pieces<'a>(
        &mut self,
        operation: Operation<'a>,
        target: Target<'_, 'a>,
    ) -> Scoped<Option<Vec<Piece<'a>>>> {
        self.note_words(&operation);
        if matches!(operation.operator.source, Source::Defined) {
            self.note_same(operation.span, target.defined.span);
        }
        let holes = operation.holes.into_iter();
        let mut holes =
            holes.filter_map(|hole| Some(Passed { hiding: hole.hiding, name: hole.label, value: hole.value? }));
        let pieces = match &operation.operator.source {
            Source::Defined => Some(Vec::new()),
            Source::Entries(fields) if fields[0].kind == Kind::Field => {
                let projection = Piece::Project(operation.operator.name.clone(), operation.span, fields.clone());
                holes.next().map(|record| self.projected(&record.value, projection, target)).transpose()?.flatten()
            }
            _ => None,
        };
        Ok(pieces.and_then(|mut pieces| {
            for hole in holes {
                let is_braced = hole.value.item().is_some_and(|item| matches!(item.kind, ExprKind::Braced(..)));
                pieces.push(
                    Some(hole).filter(|hole| !is_braced && self.has_pattern_shape(&hole.value)).map(Piece::Hole)?,
                );
            }
            Some(pieces)
        }))
    }

    /// `.x` is a projection if `x` is a field, and else a dot pattern.
    fn piece<'a>(&self, argument: Operand<'a>) -> Piece<'a> {
        if let Some(ExprKind::Dotted(Relevance::Irrelevant, inner)) = argument.item().map(|item| &item.kind)
            && let ExprKind::Name(name) = &inner.kind
            && let Some(fields) = self.fields(name)
        {
            return Piece::Project(name.name.clone(), name.span, fields);
        }
        Piece::Argument(argument)
    }

    /// The patterns of a clause of a pattern lambda.
    pub(super) fn argument_pieces<'a>(&mut self, items: &'a [Expr]) -> Scoped<Vec<Piece<'a>>> {
        if items.is_empty() {
            return Ok(Vec::new());
        }
        let mut readings = self.readings(items, Mode::Pattern, Goal::Application)?;
        readings.retain(|reading| reading.phrases().iter().all(|phrase| self.has_pattern_shape(phrase)));
        let phrases = self.only_reading(readings, items, Mode::Pattern)?.phrases();
        Ok(phrases.into_iter().map(|phrase| self.piece(phrase)).collect())
    }

    /// Scopes the patterns and binds their variables.
    pub(super) fn copatterns<'a>(&mut self, pieces: &[Piece<'a>], abstracted: &[Abstracted]) -> Scoped<Vec<Copattern>> {
        let mut pending = Pending::new(Repeats::Forced);
        let (mut lhs, mut bound_up_to) = (Vec::with_capacity(pieces.len()), 0);
        let mut abstracted = abstracted.iter().peekable();
        let mut outcome = Ok(());
        for piece in pieces {
            let mut answered = None;
            let copattern = match piece {
                Piece::Argument(argument) => self.passed_pattern(argument, &mut pending).map(Copattern::Apply),
                Piece::Hole(Passed { hiding, name, value }) => (self.pattern_operand(value, &mut pending))
                    .map(|value| Copattern::Apply(Passed { hiding: *hiding, name: name.clone(), value })),
                Piece::Project(name, span, fields) => self.project(name, *span, fields),
                Piece::With(written) => {
                    let (hiding, pattern) = match &written.kind {
                        ExprKind::Braced(hiding, None, inner) => (*hiding, &**inner),
                        _ => (Hiding::Explicit, *written),
                    };
                    while let Some(skipped) =
                        abstracted.next_if(|next| ![hiding, Hiding::Explicit].contains(&next.hiding))
                    {
                        self.skip_hidden(skipped, &mut lhs);
                    }
                    answered = abstracted.next().filter(|next| next.hiding == hiding);
                    match answered {
                        Some(_) => self.pattern(pattern, &mut pending).map(Copattern::With),
                        None => self.fail(written.span, ErrorKind::Clause(ClauseFault::UnexpectedWithPattern)),
                    }
                }
                Piece::EndOfEllipsis => {
                    self.bind_pending(&mut pending, lhs[bound_up_to..].iter_mut().filter_map(pattern_of));
                    bound_up_to = lhs.len();
                    continue;
                }
            };
            outcome = outcome.and(copattern.map(|copattern| lhs.push(copattern)));
            lhs.extend(answered.and_then(|answered| self.equation(answered)));
        }
        abstracted
            .take_while(|next| next.hiding != Hiding::Explicit)
            .for_each(|skipped| self.skip_hidden(skipped, &mut lhs));
        self.bind_pending(&mut pending, lhs[bound_up_to..].iter_mut().filter_map(pattern_of));
        outcome.map(|()| lhs)
    }

    fn project(&mut self, name: &Name, span: Span, fields: &Entries) -> Scoped<Copattern> {
        if self.options.no_copatterns {
            return self.fail(span, ErrorKind::Clause(ClauseFault::CopatternsAreOff));
        }
        Ok(Copattern::Project(overloaded(name, span, &self.choose(fields.clone(), name, span)?)))
    }

    /// `with {e}` needs no pattern.
    fn skip_hidden(&mut self, skipped: &Abstracted, lhs: &mut Vec<Copattern>) {
        lhs.push(Copattern::With(Pattern::new(skipped.span, PatternKind::Wildcard)));
        lhs.extend(self.equation(skipped));
    }

    fn equation(&mut self, abstracted: &Abstracted) -> Option<Copattern> {
        let name = abstracted.equation?;
        Some(Copattern::With(Pattern::new(name.span, PatternKind::Var(self.new_local(name)))))
    }
}

fn pattern_of(copattern: &mut Copattern) -> Option<&mut Pattern> {
    match copattern {
        Copattern::Apply(Passed { value, .. }) | Copattern::With(value) => Some(value),
        Copattern::Project(_) => None,
    }
}
