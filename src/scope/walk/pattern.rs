//! Patterns. All the variables of a left side are bound at once, and its dot patterns are scoped after that.

use super::Scoper;
use super::application::explicit;
use super::lookup::overloaded;
use super::operand::{Filling, Head, Operand};
use super::operators::{Mode, Source};
use crate::base::{Hiding, Literal, Name, Relevance, Span, stack};
use crate::scope::group;
use crate::scope::mixfix::Goal;
use crate::scope::names::{Entries, Kind};
use crate::scope::tree::{Assignment, Expr, ExprKind, Local, LocalId, Passed, Pattern, PatternKind};
use crate::scope::{ErrorKind, Feature, Ignored, PatternFault, Reported, Scoped};
use crate::syntax::tree::{self as concrete, ExprKind as Written, Ident, QName};
use rustc_hash::FxHashMap;
use std::sync::Arc;

/// What a second occurrence of a variable means.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Repeats {
    Refused,
    /// In a clause it is a dot pattern: the types must force the two to be equal.
    Forced,
}

/// The variables and dot patterns met so far.
pub(super) struct Pending<'a> {
    repeats: Repeats,
    pub variables: Vec<Local>,
    ids: FxHashMap<Name, LocalId>,
    /// By their span.
    dots: FxHashMap<Span, &'a concrete::Expr>,
}

impl Pending<'_> {
    pub fn new(repeats: Repeats) -> Self {
        Pending { repeats, variables: Vec::new(), ids: FxHashMap::default(), dots: FxHashMap::default() }
    }

    fn forced(&self, name: &Name, span: Span) -> Option<PatternKind> {
        let id = self.ids.get(name).filter(|_| self.repeats == Repeats::Forced)?;
        Some(PatternKind::Dot(Expr::new(span, ExprKind::Local(*id))))
    }
}

impl Scoper<'_> {
    /// A pattern that is no part of a left side, and the variables that it has bound.
    pub(super) fn lone_pattern(&mut self, written: &concrete::Expr) -> Scoped<(Pattern, Vec<Local>)> {
        self.lone_pattern_of(written.items())
    }

    pub(super) fn lone_pattern_of(&mut self, items: &[concrete::Expr]) -> Scoped<(Pattern, Vec<Local>)> {
        let mut pending = Pending::new(Repeats::Refused);
        let mut pattern = self.read_pattern(items).and_then(|reading| self.pattern_operand(&reading, &mut pending));
        let variables = self.bind_pending(&mut pending, pattern.iter_mut());
        Ok((pattern?, variables))
    }

    pub(super) fn bind_pending<'p>(
        &mut self,
        pending: &mut Pending,
        patterns: impl Iterator<Item = &'p mut Pattern>,
    ) -> Vec<Local> {
        let Pending { variables, dots, .. } = std::mem::replace(pending, Pending::new(pending.repeats));
        variables.iter().for_each(|variable| self.bind_local(variable, None));
        if !dots.is_empty() {
            let was_in_dot_pattern = std::mem::replace(&mut self.is_in_dot_pattern, true);
            patterns.for_each(|pattern| self.fill_dots(pattern, &dots));
            self.is_in_dot_pattern = was_in_dot_pattern;
        }
        variables
    }

    fn fill_dots(&mut self, pattern: &mut Pattern, dots: &FxHashMap<Span, &concrete::Expr>) {
        stack::deeper(|| match Arc::get_mut(&mut pattern.kind) {
            Some(PatternKind::Dot(expr)) => {
                if let Some(written) = dots.get(&expr.span) {
                    *expr = self.expr(written);
                }
            }
            Some(PatternKind::As(_, inner)) => self.fill_dots(inner, dots),
            Some(PatternKind::Constructor(_, inner)) => {
                inner.iter_mut().for_each(|each| self.fill_dots(&mut each.value, dots))
            }
            Some(PatternKind::Record(inner)) => inner.iter_mut().for_each(|each| self.fill_dots(&mut each.value, dots)),
            _ => {}
        })
    }

    fn read_pattern<'a>(&mut self, items: &'a [concrete::Expr]) -> Scoped<Operand<'a>> {
        let mut readings = self.readings(items, Mode::Pattern, Goal::Phrase)?;
        if readings.len() > 1 {
            readings.retain(|reading| self.has_pattern_shape(reading));
        }
        self.only_reading(readings, items, Mode::Pattern)
    }

    pub(super) fn may_be_pattern(&mut self, written: &concrete::Expr) -> Scoped<bool> {
        let readings = self.readings(written.items(), Mode::Pattern, Goal::Phrase)?;
        for reading in readings.iter().filter(|reading| self.has_pattern_shape(reading)).collect::<Vec<_>>() {
            match reading.spine().0 {
                Head::Item(concrete::Expr { kind: Written::Paren(inner), .. })
                    if !stack::deeper(|| self.may_be_pattern(inner))? => {}
                _ => return Ok(true),
            }
        }
        Ok(false)
    }

    /// Only constructors are applied. What is in brackets is not looked into, since it is the same in every reading.
    pub(super) fn has_pattern_shape(&self, operand: &Operand) -> bool {
        if operand.item().is_some() {
            return true;
        }
        let (head, arguments) = operand.spine();
        stack::deeper(|| {
            let is_head = match &head {
                Head::Item(item) => match &item.kind {
                    Written::Name(name) => {
                        self.entries(&name.qualifier, &name.name).iter().any(|entry| entry.kind.can_be_matched())
                    }
                    Written::Paren(_) | Written::Dotted(..) | Written::Reflection(_) => true,
                    _ => false,
                },
                Head::Operator(operation) => {
                    matches!(&operation.operator.source, Source::Entries(entries) if entries[0].kind.can_be_matched())
                        && operation
                            .holes
                            .iter()
                            .flat_map(|hole| &hole.value)
                            .all(|value| self.has_pattern_shape(value))
                }
            };
            is_head && arguments.iter().all(|argument| self.has_pattern_shape(argument))
        })
    }

    /// The constructors or pattern synonyms of this name, unless a variable hides them.
    fn matchable(&self, name: &QName) -> Option<Entries> {
        let mut entries = self.entries(&name.qualifier, &name.name);
        entries.retain(|entry| entry.kind.can_be_matched());
        (!entries.is_empty() && self.local(name).is_none()).then_some(entries)
    }

    /// The fields of this name, unless something else has it too.
    pub(super) fn fields(&self, name: &QName) -> Option<Entries> {
        let entries = self.entries(&name.qualifier, &name.name);
        (entries.iter().any(|entry| entry.kind == Kind::Field) && self.local(name).is_none()).then_some(entries)
    }

    pub(super) fn pattern<'a>(&mut self, written: &'a concrete::Expr, pending: &mut Pending<'a>) -> Scoped<Pattern> {
        let reading = self.read_pattern(written.items())?;
        self.pattern_operand(&reading, pending)
    }

    pub(super) fn pattern_operand<'a>(&mut self, operand: &Operand<'a>, pending: &mut Pending<'a>) -> Scoped<Pattern> {
        self.note_phrase(operand.span());
        stack::deeper(|| self.applied_pattern(operand.span(), operand, Vec::new(), pending))
    }

    /// `later` are the arguments after the parentheses round `operand`, the last first.
    fn applied_pattern<'a>(
        &mut self,
        span: Span,
        operand: &Operand<'a>,
        mut later: Vec<Operand<'a>>,
        pending: &mut Pending<'a>,
    ) -> Scoped<Pattern> {
        let (head, operands) = operand.spine();
        later.extend(operands.into_iter().rev());
        let mut dotted: &[concrete::Expr] = &[];
        let (name, place, entries, holes) = match &head {
            Head::Operator(operation) => {
                let Source::Entries(entries) = &operation.operator.source else {
                    return self.fail(operation.span, ErrorKind::Pattern(PatternFault::NotAPattern));
                };
                self.note_words(operation);
                (&operation.operator.name, operation.span, entries.clone(), &operation.holes[..])
            }
            Head::Item(item) => {
                let name = match &item.kind {
                    Written::Paren(inner) => {
                        let reading = self.read_pattern(inner.items())?;
                        let span = if later.is_empty() { inner.span } else { span };
                        return stack::deeper(|| self.applied_pattern(span, &reading, later, pending));
                    }
                    Written::Reflection(_) => return self.fail(item.span, ErrorKind::Unsupported(Feature::Reflection)),
                    // `.c p` and `.(c e) p` are constructors that the types force.
                    Written::Dotted(_, inner) if !later.is_empty() => {
                        let items = group::without_parentheses(inner).items();
                        dotted = &items[1..];
                        name_of(&items[0])
                    }
                    _ => name_of(item),
                };
                match name.and_then(|name| Some((name, self.matchable(name)?))) {
                    Some((name, entries)) => (&name.name, name.span, entries, &[][..]),
                    None if later.is_empty() => return self.atomic_pattern(item, pending),
                    None => return Err(self.refuse_head(item, &later)),
                }
            }
        };
        let entries = self.choose(entries, name, place);
        let mut arguments: Vec<_> = holes.iter().map(|hole| self.hole_pattern(hole, place, pending)).collect();
        arguments.extend(dotted.iter().map(|argument| {
            let (_, hiding, label, inner) = braces(argument).unwrap_or((argument, Hiding::Explicit, None, argument));
            Ok(Passed {
                hiding,
                name: label.map(|label| label.name.clone()),
                value: dot_pattern(argument.span, inner, pending),
            })
        }));
        arguments.extend(later.iter().rev().map(|argument| self.passed_pattern(argument, pending)));
        let (entries, arguments) = (entries?, arguments.into_iter().collect::<Scoped<_>>()?);
        match entries[0].kind {
            Kind::Synonym => self.expand_in_pattern(span, &entries, name, place, arguments),
            Kind::Field => self.fail(place, ErrorKind::Pattern(PatternFault::ProjectionInPattern)),
            _ => Ok(Pattern::new(span, PatternKind::Constructor(overloaded(name, place, &entries), arguments))),
        }
    }

    fn refuse_head(&mut self, head: &concrete::Expr, arguments: &[Operand]) -> Reported {
        let Some(name) = name_of(head) else {
            return self.error(head.span, ErrorKind::Pattern(PatternFault::NotApplicable));
        };
        if !self.is_in_scope(name) && (self.lost_names.is_some() || !name.qualifier.is_empty()) {
            return self.unknown_name(name);
        }
        let constructors =
            || self.visible.names.iter().filter(|(_, it)| it.kind.can_be_matched()).map(|(name, _)| name);
        let similar = |name: &QName| self.similar(&name.name, constructors());
        // In `x :: xs`, the slip is in the operator.
        let operator = arguments.last().and_then(Operand::item).and_then(name_of).filter(|next| {
            !next.name.contains(char::is_alphanumeric) && similar(next).iter().any(|meant| meant.starts_with('_'))
        });
        let name = operator.unwrap_or(name);
        let similar = similar(name);
        self.error(name.span, ErrorKind::NotAConstructor { name: name.to_string().into(), similar })
    }

    pub(super) fn hole_pattern<'a>(
        &mut self,
        hole: &Filling<'a>,
        operator: Span,
        pending: &mut Pending<'a>,
    ) -> Scoped<Passed<Pattern>> {
        let Some(value) = &hole.value else {
            return self.fail(operator, ErrorKind::Pattern(PatternFault::NotAPattern));
        };
        Ok(Passed { hiding: hole.hiding, name: hole.label.clone(), value: self.pattern_operand(value, pending)? })
    }

    /// `x@{p}` is `{x@p}`, and `.{e}` is `{.e}`.
    pub(super) fn passed_pattern<'a>(
        &mut self,
        operand: &Operand<'a>,
        pending: &mut Pending<'a>,
    ) -> Scoped<Passed<Pattern>> {
        let Some((item, hiding, label, inner)) = operand.item().and_then(braces) else {
            return self.pattern_operand(operand, pending).map(explicit);
        };
        let mut name = label.map(|label| label.name.clone());
        let may_pun = self.options.hidden_argument_puns && name.is_none() && matches!(item.kind, Written::Braced(..));
        if let Some(pun) = name_of(inner).filter(|pun| may_pun && pun.qualifier.is_empty()) {
            if self.matchable(pun).is_some() {
                return self.fail(pun.span, ErrorKind::Pattern(PatternFault::PunOnConstructor));
            }
            name = Some(pun.name.clone());
        }
        Ok(Passed { hiding, name, value: self.without_braces(item, inner, pending)? })
    }

    /// `item`, with `inner` for the braces that it ends in.
    fn without_braces<'a>(
        &mut self,
        item: &'a concrete::Expr,
        inner: &'a concrete::Expr,
        pending: &mut Pending<'a>,
    ) -> Scoped<Pattern> {
        match &item.kind {
            Written::As(name, rest) => {
                let pattern = stack::deeper(|| self.without_braces(rest, inner, pending))?;
                self.as_pattern(item.span, name, pattern, pending)
            }
            Written::Dotted(..) => Ok(dot_pattern(item.span, inner, pending)),
            _ => self.pattern(inner, pending),
        }
    }

    fn atomic_pattern<'a>(&mut self, item: &'a concrete::Expr, pending: &mut Pending<'a>) -> Scoped<Pattern> {
        let span = item.span;
        let kind = match &item.kind {
            Written::Name(name) if !name.qualifier.is_empty() => return Err(self.refuse_head(item, &[])),
            Written::Name(name) => match pending.forced(&name.name, span) {
                Some(repeated) => repeated,
                None => PatternKind::Var(self.pattern_variable(&name.name, span, pending)?),
            },
            Written::Underscore => PatternKind::Wildcard,
            Written::Absurd => PatternKind::Absurd,
            Written::Literal(Literal::Float(_)) => return self.fail(span, ErrorKind::Pattern(PatternFault::Float)),
            Written::Literal(literal) => PatternKind::Literal(literal.clone()),
            Written::Negative(number) => PatternKind::Negative(number.clone()),
            Written::As(name, inner) => {
                let inner = self.pattern(inner, pending)?;
                return self.as_pattern(span, name, inner, pending);
            }
            Written::Dotted(Relevance::Irrelevant, inner) => return Ok(dot_pattern(span, inner, pending)),
            Written::Record(items) => {
                let field = |item: &'a concrete::RecordItem| match item {
                    concrete::RecordItem::Field(concrete::Assignment { field, value }) => Ok(Assignment {
                        field: field.name.clone(),
                        span: field.span,
                        value: self.pattern(value, pending)?,
                    }),
                    concrete::RecordItem::Module { name, .. } => {
                        self.fail(name.span, ErrorKind::Pattern(PatternFault::NotAPattern))
                    }
                };
                PatternKind::Record(items.iter().map(field).collect::<Scoped<_>>()?)
            }
            Written::Equation(left, right) => {
                return self.fail(left.span.to(right.span), ErrorKind::Unsupported(Feature::Cubical));
            }
            _ => return self.fail(span, ErrorKind::Pattern(PatternFault::NotAPattern)),
        };
        Ok(Pattern::new(span, kind))
    }

    fn as_pattern(&mut self, span: Span, name: &Ident, inner: Pattern, pending: &mut Pending) -> Scoped<Pattern> {
        if self.matchable(&name.clone().into()).is_some() {
            self.problems.ignore(name.span, Ignored::AsPattern);
            return Ok(inner);
        }
        let says_nothing = match &*inner.kind {
            PatternKind::Dot(expr) => {
                pending.dots.get(&expr.span).is_some_and(|dot| matches!(dot.kind, Written::Underscore))
            }
            other => matches!(other, PatternKind::Wildcard),
        };
        let kind = match pending.forced(&name.name, name.span).filter(|_| says_nothing) {
            Some(repeated) => repeated,
            None => PatternKind::As(self.pattern_variable(&name.name, name.span, pending)?, inner),
        };
        Ok(Pattern::new(span, kind))
    }

    fn pattern_variable(&mut self, name: &Name, span: Span, pending: &mut Pending) -> Scoped<Local> {
        let local = self.fresh_local(name, span);
        if name != "_" && pending.ids.insert(name.clone(), local.id).is_some() {
            return self.fail(span, ErrorKind::RepeatedVariable { name: name.clone() });
        }
        pending.variables.push(local.clone());
        Ok(local)
    }
}

/// Its expression is filled in by `bind_pending`.
fn dot_pattern<'a>(span: Span, expr: &'a concrete::Expr, pending: &mut Pending<'a>) -> Pattern {
    pending.dots.insert(expr.span, expr);
    Pattern::new(span, PatternKind::Dot(Expr::new(expr.span, ExprKind::Error)))
}

fn name_of(expr: &concrete::Expr) -> Option<&QName> {
    match &expr.kind {
        Written::Name(name) => Some(name),
        _ => None,
    }
}

/// The item, and the parts of the braces that it has after any `x@` and a dot.
fn braces(item: &concrete::Expr) -> Option<(&concrete::Expr, Hiding, Option<&Ident>, &concrete::Expr)> {
    let mut rest = item;
    while let Written::As(_, inner) = &rest.kind {
        rest = inner;
    }
    if let Written::Dotted(Relevance::Irrelevant, inner) = &rest.kind {
        rest = inner;
    }
    match &rest.kind {
        Written::Braced(hiding, label, inner) => Some((item, *hiding, label.as_ref(), inner)),
        _ => None,
    }
}
