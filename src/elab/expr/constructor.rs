//! Constructors take their parameters from the type that they are checked against.

use super::application::{Application, Trailing};
use super::lambda::LambdaChecker;
use super::{arguments_of, is_ambiguous};
use crate::base::{Builtin, DefId, Dialect, Hiding};
use crate::core::{DefKind, Evaluator, Node, Term, Val, Value};
use crate::elab::context::{Ctx, Key};
use crate::elab::explain::shown;
use crate::elab::inspect::target_of;
use crate::elab::lookup::{constructor_for, owner_of};
use crate::elab::member::Typed;
use crate::elab::{Elab, ErrorKind, Failure, fail};
use crate::scope::tree::{Argument, Expr, ExprKind, Overloaded, Ref};

impl Application<'_, '_> {
    pub(super) fn apply_constructor(&mut self, name: &Overloaded) -> Elab<Typed> {
        let Self { ctx, whole, trailing, .. } = *self;
        let (_, arguments) = arguments_of(whole);
        let expected = if let Trailing::Expected(ty) = trailing { Some(ty) } else { None };
        let reading = match expected {
            Some(ty) if is_ambiguous(name) => {
                match constructor_for(&self.elab.sig, name, &target_of(self.elab.ev(), ty)).or_else(|| {
                    self.elab
                        .inspector()
                        .blockers(&target_of(self.elab.ev(), ty))
                        .and_then(|_| reading_by_arguments(self.elab.ev(), ctx, whole, name))
                }) {
                    Some(reading) => reading,
                    None => return self.elab.explainer().wrong_constructor(ctx, name, ty),
                }
            }
            _ => &name.readings[0],
        };
        self.elab.notebook.note_reading(name, reading.def);
        let owner = owner_of(&self.elab.sig, reading.def).ok_or(Failure::SILENT)?;
        if self.elab.sig.visible(owner).is_none() {
            return fail(name.span, ErrorKind::SealedConstructor(reading.def));
        }
        if self.elab.sig.is_builtin(reading.def, Builtin::Sharp)
            && let Some(Argument::Value(delayed)) = arguments
                .last()
                .filter(|last| matches!(last, Argument::Value(passed) if passed.hiding == Hiding::Explicit))
        {
            return self.delay(reading, &delayed.value, expected);
        }
        if self.elab.sig.is_builtin(reading.def, Builtin::Sharp) && self.elab.options.dialect == Dialect::Agda {
            return fail(name.span, ErrorKind::UnappliedSharp);
        }
        let from_target = match expected {
            Some(ty) if !self.elab.resolver().gives_parameters(reading, name.span, arguments) => {
                self.elab.ev().constructor_type_in(reading.def, ty)
            }
            _ => None,
        };
        let typed = match from_target {
            Some(ty) => {
                expected.iter().try_for_each(|target| self.elab.require_agreement(ctx, name, reading.def, target))?;
                Typed { term: Term::new(Node::Con(reading.def, Box::default())), ty }
            }
            None => self.elab.resolver().use_of(ctx, reading, name.span)?,
        };
        let trailing = if matches!(trailing, Trailing::Keep) { Trailing::Insert } else { trailing };
        Application::new(self.elab, ctx, whole, trailing).apply_arguments(typed, 0)
    }

    /// `♯ e` is a function of its own, with the clause `.♭ = e`, so that it unfolds only when forced.
    fn delay(&mut self, sharp: &Ref, delayed: &Expr, expected: Option<&Val>) -> Elab<Typed> {
        let Self { ctx, whole, .. } = *self;
        let (head, arguments) = arguments_of(whole);
        let parameters = &arguments[..arguments.len() - 1];
        let start = if parameters.is_empty() {
            head.clone()
        } else {
            Expr::new(whole.span, ExprKind::App(head.clone(), parameters.to_vec()))
        };
        let typed = self.elab.resolver().use_of(ctx, sharp, head.span)?;
        let function = Application::new(self.elab, ctx, &start, Trailing::Insert).apply_arguments(typed, 0)?;
        let Some((_, codomain)) = self.elab.ev().as_pi(&function.ty) else {
            return fail(
                delayed.span,
                ErrorKind::NotAFunction { function: head.span, ty: shown(self.elab.ev(), ctx, &function.ty) },
            );
        };
        let ty = self.elab.ev().instantiate(&codomain, Val::error());
        if let Some(expected) = expected {
            self.elab.expect_type(ctx, whole.span, &ty, expected)?;
        }
        Ok(Typed { term: LambdaChecker { elab: self.elab, span: whole.span }.define_delay(ctx, delayed, &ty)?, ty })
    }
}

pub(super) fn reading_by_arguments<'n>(
    ev: Evaluator,
    ctx: &Ctx,
    whole: &Expr,
    name: &'n Overloaded,
) -> Option<&'n Ref> {
    let explicit = arguments_of(whole).1.iter().filter_map(|argument| match argument {
        Argument::Value(passed) if passed.hiding == Hiding::Explicit => Some(&passed.value),
        _ => None,
    });
    let head_of = |ty: &Val| match &*ev.whnf(ty) {
        Value::Def(call)
            if ev.sig.def(call.def).is_some_and(|def| matches!(def.kind, DefKind::Data(_) | DefKind::Record(_))) =>
        {
            Some(call.def)
        }
        _ => None,
    };
    let given: Vec<Option<DefId>> = explicit
        .map(|argument| {
            let key = match &*argument.kind {
                ExprKind::Local(local) => Key::Local(*local),
                ExprKind::Variable(variable) => Key::Generalized(*variable),
                ExprKind::Def(name) => return head_of(&target_of(ev, &ev.type_of_def(name.def))),
                _ => return None,
            };
            head_of(&ctx.aliases.iter().find(|alias| alias.key == key)?.ty)
        })
        .collect();
    let could_take = |reading: &&Ref| {
        let arrows = std::iter::successors(ev.as_pi(&ev.type_of_def(reading.def)), |(_, rest)| {
            ev.as_pi(&ev.instantiate(rest, ev.budget.unseen_variable()))
        });
        let wanted = arrows.filter(|(_, rest)| rest.info().is_explicit()).map(|(domain, _)| head_of(&domain));
        wanted.zip(&given).all(|(wanted, given)| wanted.zip(*given).is_none_or(|(wanted, given)| wanted == given))
    };
    let mut possible = name.readings.iter().filter(could_take);
    let first = possible.next()?;
    possible.all(|other| other.def == first.def).then_some(first)
}
