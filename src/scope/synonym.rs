//! Pattern synonyms: their declaration, and their expansion at each use.

use super::build::{apply, lambda, untyped};
use super::names::{Entry, Scope, Store, Synonym, Template};
use super::tree::{Argument, Assignment, Expr, ExprKind, Local, Overloaded, Passed, Pattern, PatternKind, RecordExpr};
use super::{ErrorKind, Limit, Problems, Reported, Scoped, SynonymFault};
use crate::base::{Hiding, Name, Span, stack};
use crate::syntax::tree as concrete;
use std::sync::Arc;

/// Synonyms of synonyms can double in size at each step.
const LARGEST_SYNONYM: usize = 100_000;
const NODES_PER_FILE: usize = 5_000_000;

/// What a template can be turned into.
trait Instance: Sized {
    fn leaf(span: Span, template: &Template) -> Self;
    fn constructor(span: Span, head: Overloaded, arguments: Vec<Passed<Self>>) -> Self;
    fn record(span: Span, fields: Vec<Assignment<Self>>) -> Self;
}

impl Instance for Pattern {
    fn leaf(span: Span, template: &Template) -> Pattern {
        let kind = match template {
            Template::Absurd => PatternKind::Absurd,
            Template::Literal(literal) => PatternKind::Literal(literal.clone()),
            Template::Negative(number) => PatternKind::Negative(number.clone()),
            _ => PatternKind::Wildcard,
        };
        Pattern::new(span, kind)
    }

    fn constructor(span: Span, head: Overloaded, arguments: Vec<Passed<Pattern>>) -> Pattern {
        Pattern::new(span, PatternKind::Constructor(head, arguments))
    }

    fn record(span: Span, fields: Vec<Assignment<Pattern>>) -> Pattern {
        Pattern::new(span, PatternKind::Record(fields))
    }
}

impl Instance for Expr {
    fn leaf(span: Span, template: &Template) -> Expr {
        let kind = match template {
            Template::Literal(literal) => ExprKind::Literal(literal.clone()),
            Template::Negative(number) => ExprKind::Negative(number.clone()),
            _ => ExprKind::Underscore,
        };
        Expr::new(span, kind)
    }

    fn constructor(span: Span, head: Overloaded, arguments: Vec<Passed<Expr>>) -> Expr {
        apply(
            span,
            Expr::new(head.span, ExprKind::Constructor(head)),
            arguments.into_iter().map(Argument::Value).collect(),
        )
    }

    fn record(span: Span, fields: Vec<Assignment<Expr>>) -> Expr {
        Expr::new(span, ExprKind::Record(RecordExpr { fields, modules: Vec::new() }))
    }
}

/// A parameter with no value is `_`.
fn instantiate<T: Instance>(synonym: &Synonym, span: Span, place: Span, mut values: Vec<Option<T>>) -> T {
    let mut built: Vec<T> = Vec::new();
    for template in &synonym.body {
        let next = match template {
            Template::Parameter(index) => {
                values.get_mut(*index).and_then(Option::take).unwrap_or_else(|| T::leaf(span, template))
            }
            Template::Constructor { name, readings, arguments } => {
                let children = built.split_off(built.len() - arguments.len()).into_iter().zip(arguments);
                let arguments =
                    children.map(|(value, (hiding, name))| Passed { hiding: *hiding, name: name.clone(), value });
                T::constructor(
                    span,
                    Overloaded { name: name.clone(), span: place, readings: readings.clone() },
                    arguments.collect(),
                )
            }
            Template::Record { fields } => {
                let children = built.split_off(built.len() - fields.len()).into_iter().zip(fields);
                T::record(
                    span,
                    children.map(|(value, field)| Assignment { field: field.clone(), span, value }).collect(),
                )
            }
            leaf => T::leaf(span, leaf),
        };
        built.push(next);
    }
    built.pop().unwrap_or_else(|| T::leaf(span, &Template::Wildcard))
}

/// The values of the parameters, up to the first explicit one that has no argument. `None` if an argument fits none.
fn match_arguments<T>(synonym: &Synonym, arguments: Vec<Passed<T>>) -> Option<Vec<Option<T>>> {
    let mut arguments = arguments.into_iter().peekable();
    let mut values = Vec::new();
    for (hiding, name) in &synonym.params {
        let given =
            arguments.next_if(|next| next.hiding == *hiding && next.name.as_ref().is_none_or(|label| label == name));
        if given.is_none() && *hiding == Hiding::Explicit {
            break;
        }
        values.push(given.map(|given| given.value));
    }
    arguments.peek().is_none().then_some(values)
}

/// Bounds what the synonyms of one file expand to.
#[derive(Default)]
pub(super) struct Expander {
    expanded_nodes: usize,
}

/// A synonym, where its name stands.
pub(super) struct Use<'u> {
    synonym: Arc<Synonym>,
    name: &'u Name,
    place: Span,
}

impl Expander {
    pub fn look_up<'u>(
        &mut self,
        store: &Store,
        entries: &[Entry],
        name: &'u Name,
        place: Span,
        problems: &mut Problems,
    ) -> Scoped<Use<'u>> {
        let mut merged: Option<Arc<Synonym>> = None;
        for entry in entries {
            let next = store.definition(entry.target.def).and_then(|definition| definition.synonym);
            let next = next.ok_or(Reported::EARLIER)?;
            merged = Some(match merged.map(|merged| merged.merge(&next)) {
                None => next,
                Some(Some(merged)) => Arc::new(merged),
                Some(None) => {
                    return problems.fail(place, ErrorKind::Synonym(SynonymFault::DifferentShapes(name.clone())));
                }
            });
        }
        let merged = merged.ok_or(Reported::EARLIER)?;
        self.expanded_nodes += merged.body.len();
        if self.expanded_nodes > NODES_PER_FILE {
            problems.fail(place, ErrorKind::Limit(Limit::Expansion))
        } else {
            Ok(Use { synonym: merged, name, place })
        }
    }
}

impl Use<'_> {
    pub fn in_pattern(self, span: Span, arguments: Vec<Passed<Pattern>>, problems: &mut Problems) -> Scoped<Pattern> {
        let Use { synonym, name, place } = self;
        match match_arguments(&synonym, arguments).filter(|values| values.len() == synonym.params.len()) {
            Some(values) => Ok(instantiate(&synonym, span, place, values)),
            None => problems.fail(span, ErrorKind::Synonym(SynonymFault::Arguments(name.clone()))),
        }
    }

    /// With too few arguments it is a `λ`.
    pub fn in_expression(
        self,
        span: Span,
        arguments: Vec<Argument>,
        problems: &mut Problems,
        mut fresh_local: impl FnMut(&Name) -> Local,
    ) -> Scoped<Expr> {
        let Use { synonym, name, place } = self;
        let passed = arguments.into_iter().map(|argument| match argument {
            Argument::Value(passed) => Some(passed),
            Argument::Field(_) => None,
        });
        let Some(mut values) = passed.collect::<Option<_>>().and_then(|passed| match_arguments(&synonym, passed))
        else {
            return problems.fail(span, ErrorKind::Synonym(SynonymFault::Arguments(name.clone())));
        };
        let mut bindings = Vec::new();
        for (hiding, name) in &synonym.params[values.len()..] {
            let local = fresh_local(name);
            values.push(Some(Expr::new(place, ExprKind::Local(local.id))));
            bindings.push(untyped(local, *hiding));
        }
        Ok(lambda(span, bindings, instantiate(&synonym, span, place, values)))
    }
}

/// The stored form of a declaration, whose right side is `pattern` and binds `variables`.
pub(super) fn define(
    written: &concrete::PatternSynonym,
    pattern: &Pattern,
    variables: &[Local],
    scope: &Scope,
    problems: &mut Problems,
) -> Scoped<Synonym> {
    for (_, param) in &written.params {
        if variables.iter().all(|variable| variable.name != param.name) {
            let is_matchable = scope.entries(&[], &param.name).iter().any(|entry| entry.kind.can_be_matched());
            let fault = if is_matchable { SynonymFault::ParameterIsConstructor } else { SynonymFault::UnusedParameter };
            return problems.fail(param.span, ErrorKind::Synonym(fault(param.name.clone())));
        }
    }
    let params: Vec<_> = written.params.iter().map(|(hiding, param)| (*hiding, param.name.clone())).collect();
    let mut synonym = Synonym { params, body: Vec::new() };
    flatten(pattern, Hiding::Explicit, &mut synonym, problems)?;
    if synonym.body.len() > LARGEST_SYNONYM {
        return problems.fail(written.pattern.span, ErrorKind::Limit(Limit::Expansion));
    }
    Ok(synonym)
}

/// `hiding` is that of the argument that the pattern stands for.
fn flatten(pattern: &Pattern, hiding: Hiding, synonym: &mut Synonym, problems: &mut Problems) -> Scoped<()> {
    let template = match &*pattern.kind {
        PatternKind::Var(Local { name, span, .. }) => {
            match synonym.params.iter().position(|(_, param)| param == name) {
                None => return problems.fail(*span, ErrorKind::Synonym(SynonymFault::UnboundVariable(name.clone()))),
                Some(index) if synonym.params[index].0 == Hiding::Instance && hiding != Hiding::Instance => {
                    return problems.fail(*span, ErrorKind::Synonym(SynonymFault::InstanceParameter(name.clone())));
                }
                Some(index) => Template::Parameter(index),
            }
        }
        PatternKind::Wildcard => Template::Wildcard,
        PatternKind::Absurd => Template::Absurd,
        PatternKind::Literal(literal) => Template::Literal(literal.clone()),
        PatternKind::Negative(number) => Template::Negative(number.clone()),
        PatternKind::Constructor(head, arguments) => {
            arguments
                .iter()
                .try_for_each(|each| stack::deeper(|| flatten(&each.value, each.hiding, synonym, problems)))?;
            let arguments = arguments.iter().map(|each| (each.hiding, each.name.clone())).collect();
            Template::Constructor { name: head.name.clone(), readings: head.readings.clone(), arguments }
        }
        PatternKind::Record(fields) => {
            fields
                .iter()
                .try_for_each(|each| stack::deeper(|| flatten(&each.value, Hiding::Explicit, synonym, problems)))?;
            Template::Record { fields: fields.iter().map(|each| each.field.clone()).collect() }
        }
        PatternKind::Dot(_) | PatternKind::As(..) => {
            return problems.fail(pattern.span, ErrorKind::Synonym(SynonymFault::DotOrAsPattern));
        }
    };
    synonym.body.push(template);
    Ok(())
}
