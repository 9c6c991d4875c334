//! Patterns. Their variables and dot patterns are only gathered here, since all the variables of a left side are
//! bound at once, and its dot patterns are scoped after that.

use super::build::{explicit, overloaded};
use super::names::{Kind, Scope};
use super::operators::{Applied, Filling, Operand, OperatorParser, Source};
use super::resolve::Resolver;
use super::survey::Surveyor;
use super::synonym::Expander;
use super::tree::{Assignment, Expr, ExprKind, Local, LocalId, Passed, Pattern, PatternKind};
use super::{ErrorKind, Feature, Ignored, PatternFault, Problems, Reported, Scoped, group};
use crate::base::{Hiding, Literal, Name, Options, Relevance, Span, stack};
use crate::syntax::tree::{self as concrete, ExprKind as Written, Ident, QName};
use rustc_hash::FxHashMap;

/// What a second occurrence of a variable means.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Repeats {
    Refused,
    /// In a clause it is a dot pattern: the types must force the two to be equal.
    Forced,
}

/// The expressions of dot patterns, by their span.
pub(super) type Dots<'a> = FxHashMap<Span, &'a concrete::Expr>;

/// The variables and dot patterns met so far.
pub(super) struct Pending<'a> {
    repeats: Repeats,
    variables: Vec<Local>,
    ids: FxHashMap<Name, LocalId>,
    dots: Dots<'a>,
}

impl<'a> Pending<'a> {
    pub fn new(repeats: Repeats) -> Self {
        Pending { repeats, variables: Vec::new(), ids: FxHashMap::default(), dots: FxHashMap::default() }
    }

    /// Gives the variables and the dot patterns, and starts afresh.
    pub fn take(&mut self) -> (Vec<Local>, Dots<'a>) {
        let Pending { variables, dots, .. } = std::mem::replace(self, Pending::new(self.repeats));
        (variables, dots)
    }

    fn forced(&self, name: &Name, span: Span) -> Option<PatternKind> {
        match self.repeats {
            Repeats::Refused => None,
            Repeats::Forced => Some(PatternKind::Dot(Expr::new(span, ExprKind::Local(*self.ids.get(name)?)))),
        }
    }
}

pub(super) struct PatternScoper<'p, 's, 'a> {
    pub options: &'p Options,
    pub scope: &'p mut Scope<'s>,
    pub problems: &'p mut Problems,
    pub surveyor: &'p mut Surveyor,
    pub expander: &'p mut Expander,
    pub pending: &'p mut Pending<'a>,
}

impl<'a> PatternScoper<'_, '_, 'a> {
    pub fn pattern(&mut self, written: &'a concrete::Expr) -> Scoped<Pattern> {
        let reading = OperatorParser::new(self.scope, self.problems).read_pattern(written.items())?;
        self.pattern_operand(&reading)
    }

    pub fn pattern_operand(&mut self, operand: &Operand<'a>) -> Scoped<Pattern> {
        self.surveyor.note_phrase(operand.span());
        stack::deeper(|| self.applied_pattern(operand.span(), operand, Vec::new()))
    }

    /// `later` are the arguments after the parentheses round `operand`, the last first.
    fn applied_pattern(&mut self, span: Span, operand: &Operand<'a>, mut later: Vec<Operand<'a>>) -> Scoped<Pattern> {
        let (head, operands) = operand.spine();
        later.extend(operands.into_iter().rev());
        let mut dotted: &[concrete::Expr] = &[];
        let (name, place, entries, holes) = match &head {
            Applied::Operator(operation) => {
                let Source::Entries(entries) = &operation.operator.source else {
                    return self.problems.fail(operation.span, ErrorKind::Pattern(PatternFault::NotAPattern));
                };
                self.surveyor.note_words(operation);
                (&operation.operator.name, operation.span, entries.clone(), &operation.holes[..])
            }
            Applied::Item(item) => {
                let name = match &item.kind {
                    Written::Paren(inner) => {
                        let reading = OperatorParser::new(self.scope, self.problems).read_pattern(inner.items())?;
                        let span = if later.is_empty() { inner.span } else { span };
                        return stack::deeper(|| self.applied_pattern(span, &reading, later));
                    }
                    Written::Reflection(_) => {
                        return self.problems.fail(item.span, ErrorKind::Unsupported(Feature::Reflection));
                    }
                    // `.c p` and `.(c e) p` are constructors that the types force.
                    Written::Dotted(_, inner) if !later.is_empty() => {
                        let items = group::without_parentheses(inner).items();
                        dotted = &items[1..];
                        name_of(&items[0])
                    }
                    _ => name_of(item),
                };
                match name.and_then(|name| Some((name, self.scope.matchable(name)?))) {
                    Some((name, entries)) => (&name.name, name.span, entries, &[][..]),
                    None if later.is_empty() => return self.atomic_pattern(item),
                    None => return Err(self.refuse_head(item, &later)),
                }
            }
        };
        let entries = Resolver::new(self.scope, self.problems, self.surveyor).choose(entries, name, place);
        let mut arguments: Vec<_> = holes.iter().map(|hole| self.hole_pattern(hole, place)).collect();
        arguments.extend(dotted.iter().map(|argument| {
            let (_, hiding, label, inner) = braces(argument).unwrap_or((argument, Hiding::Explicit, None, argument));
            Ok(Passed {
                hiding,
                name: label.map(|label| label.name.clone()),
                value: self.dot_pattern(argument.span, inner),
            })
        }));
        arguments.extend(later.iter().rev().map(|argument| self.passed_pattern(argument)));
        let (entries, arguments) = (entries?, arguments.into_iter().collect::<Scoped<_>>()?);
        match entries[0].kind {
            Kind::Synonym => {
                let synonym = self.expander.look_up(&self.scope.store, &entries, name, place, self.problems)?;
                synonym.in_pattern(span, arguments, self.problems)
            }
            Kind::Field => self.problems.fail(place, ErrorKind::Pattern(PatternFault::ProjectionInPattern)),
            _ => Ok(Pattern::new(span, PatternKind::Constructor(overloaded(name, place, &entries), arguments))),
        }
    }

    fn refuse_head(&mut self, head: &concrete::Expr, arguments: &[Operand]) -> Reported {
        let Some(name) = name_of(head) else {
            return self.problems.error(head.span, ErrorKind::Pattern(PatternFault::NotApplicable));
        };
        if !self.scope.is_in_scope(name) && (self.problems.lost_names().is_some() || !name.qualifier.is_empty()) {
            return Resolver::new(self.scope, self.problems, self.surveyor).unknown_name(name);
        }
        let constructors =
            || self.scope.visible.names.iter().filter(|(_, it)| it.kind.can_be_matched()).map(|(name, _)| name);
        let similar = |name: &QName| self.problems.similar(&name.name, constructors());
        // In `x :: xs`, the slip is in the operator.
        let operator = arguments.last().and_then(Operand::item).and_then(name_of).filter(|next| {
            !next.name.contains(char::is_alphanumeric) && similar(next).iter().any(|meant| meant.starts_with('_'))
        });
        let name = operator.unwrap_or(name);
        let similar = similar(name);
        self.problems.error(name.span, ErrorKind::NotAConstructor { name: name.to_string().into(), similar })
    }

    fn hole_pattern(&mut self, hole: &Filling<'a>, operator: Span) -> Scoped<Passed<Pattern>> {
        let Some(value) = &hole.value else {
            return self.problems.fail(operator, ErrorKind::Pattern(PatternFault::NotAPattern));
        };
        Ok(Passed { hiding: hole.hiding, name: hole.label.clone(), value: self.pattern_operand(value)? })
    }

    /// `x@{p}` is `{x@p}`, and `.{e}` is `{.e}`.
    pub fn passed_pattern(&mut self, operand: &Operand<'a>) -> Scoped<Passed<Pattern>> {
        let Some((item, hiding, label, inner)) = operand.item().and_then(braces) else {
            return self.pattern_operand(operand).map(explicit);
        };
        let mut name = label.map(|label| label.name.clone());
        let may_pun = self.options.hidden_argument_puns && name.is_none() && matches!(item.kind, Written::Braced(..));
        if let Some(pun) = name_of(inner).filter(|pun| may_pun && pun.qualifier.is_empty()) {
            if self.scope.matchable(pun).is_some() {
                return self.problems.fail(pun.span, ErrorKind::Pattern(PatternFault::PunOnConstructor));
            }
            name = Some(pun.name.clone());
        }
        Ok(Passed { hiding, name, value: self.without_braces(item, inner)? })
    }

    /// `item`, with `inner` for the braces that it ends in.
    fn without_braces(&mut self, item: &'a concrete::Expr, inner: &'a concrete::Expr) -> Scoped<Pattern> {
        match &item.kind {
            Written::As(name, rest) => {
                let pattern = stack::deeper(|| self.without_braces(rest, inner))?;
                self.as_pattern(item.span, name, pattern)
            }
            Written::Dotted(..) => Ok(self.dot_pattern(item.span, inner)),
            _ => self.pattern(inner),
        }
    }

    fn atomic_pattern(&mut self, item: &'a concrete::Expr) -> Scoped<Pattern> {
        let span = item.span;
        let kind = match &item.kind {
            Written::Name(name) if !name.qualifier.is_empty() => return Err(self.refuse_head(item, &[])),
            Written::Name(name) => match self.pending.forced(&name.name, span) {
                Some(repeated) => repeated,
                None => PatternKind::Var(self.pattern_variable(&name.name, span)?),
            },
            Written::Underscore => PatternKind::Wildcard,
            Written::Absurd => PatternKind::Absurd,
            Written::Literal(Literal::Float(_)) => {
                return self.problems.fail(span, ErrorKind::Pattern(PatternFault::Float));
            }
            Written::Literal(literal) => PatternKind::Literal(literal.clone()),
            Written::Negative(number) => PatternKind::Negative(number.clone()),
            Written::As(name, inner) => {
                let inner = self.pattern(inner)?;
                return self.as_pattern(span, name, inner);
            }
            Written::Dotted(Relevance::Irrelevant, inner) => return Ok(self.dot_pattern(span, inner)),
            Written::Record(items) => {
                let field = |item: &'a concrete::RecordItem| match item {
                    concrete::RecordItem::Field(concrete::Assignment { field, value }) => {
                        Ok(Assignment { field: field.name.clone(), span: field.span, value: self.pattern(value)? })
                    }
                    concrete::RecordItem::Module { name, .. } => {
                        self.problems.fail(name.span, ErrorKind::Pattern(PatternFault::NotAPattern))
                    }
                };
                PatternKind::Record(items.iter().map(field).collect::<Scoped<_>>()?)
            }
            Written::Equation(left, right) => {
                return self.problems.fail(left.span.to(right.span), ErrorKind::Unsupported(Feature::Cubical));
            }
            _ => return self.problems.fail(span, ErrorKind::Pattern(PatternFault::NotAPattern)),
        };
        Ok(Pattern::new(span, kind))
    }

    fn as_pattern(&mut self, span: Span, name: &Ident, inner: Pattern) -> Scoped<Pattern> {
        if self.scope.matchable(&name.clone().into()).is_some() {
            self.problems.ignore(name.span, Ignored::AsPattern);
            return Ok(inner);
        }
        let says_nothing = match &*inner.kind {
            PatternKind::Dot(expr) => {
                self.pending.dots.get(&expr.span).is_some_and(|dot| matches!(dot.kind, Written::Underscore))
            }
            other => matches!(other, PatternKind::Wildcard),
        };
        let kind = match self.pending.forced(&name.name, name.span) {
            Some(repeated) if says_nothing => repeated,
            _ => PatternKind::As(self.pattern_variable(&name.name, name.span)?, inner),
        };
        Ok(Pattern::new(span, kind))
    }

    fn pattern_variable(&mut self, name: &Name, span: Span) -> Scoped<Local> {
        let local = self.scope.fresh_local(name, span);
        self.surveyor.note_binder(&local);
        if name != "_" && self.pending.ids.insert(name.clone(), local.id).is_some() {
            return self.problems.fail(span, ErrorKind::RepeatedVariable { name: name.clone() });
        }
        self.pending.variables.push(local.clone());
        Ok(local)
    }

    /// Its expression is filled in once the variables are bound.
    fn dot_pattern(&mut self, span: Span, expr: &'a concrete::Expr) -> Pattern {
        self.pending.dots.insert(expr.span, expr);
        Pattern::new(span, PatternKind::Dot(Expr::new(expr.span, ExprKind::Error)))
    }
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
