//! Constructors take their parameters from the type that they are checked against.

use super::{Head, Trailing, arguments_of, is_ambiguous};
use crate::base::{Builtin, DefId, Hiding, Span};
use crate::core::{DefKind, MetaId, Node, Term, Val, Value};
use crate::elab::context::{Ctx, Key};
use crate::elab::member::Typed;
use crate::elab::{Elab, Elaborator, ErrorKind, Failure, Subject};
use crate::scope::tree::{Argument, Expr, ExprKind, Overloaded, Ref};

impl Elaborator<'_> {
    /// When the type stays unknown, an overloaded constructor is told by the type of a variable that it is applied to.
    pub(super) fn awaited_by_constructor(
        &mut self,
        ctx: &Ctx,
        whole: &Expr,
        name: &Overloaded,
        ty: &Val,
    ) -> Option<Vec<MetaId>> {
        self.blockers(&self.target_of(ty)).filter(|_| self.reading_by_arguments(ctx, whole, name).is_none())
    }

    fn reading_by_arguments<'n>(&mut self, ctx: &Ctx, whole: &Expr, name: &'n Overloaded) -> Option<&'n Ref> {
        let explicit = arguments_of(whole).1.iter().filter_map(|argument| match argument {
            Argument::Value(passed) if passed.hiding == Hiding::Explicit => Some(&passed.value),
            _ => None,
        });
        let head_of = |ty: &Val| match &*self.ev().whnf(ty) {
            Value::Def(call)
                if self
                    .sig
                    .def(call.def)
                    .is_some_and(|def| matches!(def.kind, DefKind::Data(_) | DefKind::Record(_))) =>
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
                    ExprKind::Def(name) => return head_of(&self.target_of(&self.ev().type_of_def(name.def))),
                    _ => return None,
                };
                head_of(&ctx.aliases.iter().find(|alias| alias.key == key)?.ty)
            })
            .collect();
        let could_take = |reading: &&Ref| {
            let ev = self.ev();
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

    pub(in crate::elab) fn owner_of(&self, constructor: DefId) -> Option<DefId> {
        Some(self.sig.def(constructor)?.as_constructor()?.owner)
    }

    /// The reading that builds the type with this weak head normal form.
    pub(in crate::elab) fn constructor_for<'n>(&self, name: &'n Overloaded, ty: &Val) -> Option<&'n Ref> {
        let Value::Def(call) = &**ty else { return None };
        let mut fitting = name.readings.iter().filter(|reading| self.owner_of(reading.def) == Some(call.def));
        let first = fitting.next()?;
        fitting.all(|other| other.def == first.def).then_some(first)
    }

    pub(in crate::elab) fn wrong_constructor<T>(&self, ctx: &Ctx, name: &Overloaded, ty: &Val) -> Elab<T> {
        if self.is_excused(ctx, ty) || name.readings.iter().any(|reading| self.sig.def(reading.def).is_none()) {
            return Err(Failure::SILENT);
        }
        let owners: Vec<DefId> = name.readings.iter().filter_map(|reading| self.owner_of(reading.def)).collect();
        if matches!(&*self.target_of(ty), Value::Def(call) if owners.contains(&call.def)) {
            return self.fail(name.span, ErrorKind::AmbiguousConstructor(name.name.clone()));
        }
        self.fail(name.span, ErrorKind::WrongConstructor { name: name.name.clone(), owners, ty: self.shown(ctx, ty) })
    }

    pub(super) fn apply_constructor(
        &mut self,
        ctx: &Ctx,
        whole: &Expr,
        name: &Overloaded,
        trailing: Trailing,
    ) -> Elab<Typed> {
        let (_, arguments) = arguments_of(whole);
        let expected = if let Trailing::Expected(ty) = trailing { Some(ty) } else { None };
        let reading = match expected {
            Some(ty) if is_ambiguous(name) => match self.constructor_for(name, &self.target_of(ty)).or_else(|| {
                self.blockers(&self.target_of(ty)).and_then(|_| self.reading_by_arguments(ctx, whole, name))
            }) {
                Some(reading) => reading,
                None => return self.wrong_constructor(ctx, name, ty),
            },
            _ => &name.readings[0],
        };
        self.note_reading(name, reading.def);
        let owner = self.owner_of(reading.def).ok_or(Failure::SILENT)?;
        if self.sig.visible(owner).is_none() {
            return self.fail(name.span, ErrorKind::SealedConstructor(reading.def));
        }
        if self.sig.is_builtin(reading.def, Builtin::Sharp)
            && let Some(Argument::Value(delayed)) = arguments
                .last()
                .filter(|last| matches!(last, Argument::Value(passed) if passed.hiding == Hiding::Explicit))
        {
            return self.delay(ctx, whole, reading, &delayed.value, expected);
        }
        let from_target = expected
            .filter(|_| !self.gives_parameters(reading, name.span, arguments))
            .and_then(|ty| self.ev().constructor_type_in(reading.def, ty));
        let typed = match from_target {
            Some(ty) => {
                expected.iter().try_for_each(|target| self.require_agreement(ctx, name, reading.def, target))?;
                Typed { term: Term::new(Node::Con(reading.def, Box::default())), ty }
            }
            None => self.use_of(ctx, reading, name.span)?,
        };
        let trailing = if matches!(trailing, Trailing::Keep) { Trailing::Insert } else { trailing };
        self.apply_arguments(ctx, Head { typed, whole, next: 0 }, trailing)
    }

    /// Hidden arguments at the start go to the parameters, unless they are named after something else.
    fn gives_parameters(&mut self, constructor: &Ref, span: Span, arguments: &[Argument]) -> bool {
        let Some(Argument::Value(first)) = arguments.first() else { return false };
        first.hiding != Hiding::Explicit
            && self.member(constructor, span).is_ok_and(|member| {
                member
                    .ty
                    .binders()
                    .take(member.parameter_count())
                    .any(|binder| super::application::is_for(first, binder))
            })
    }

    /// `♯ e` is a function of its own, with the clause `.♭ = e`, so that it unfolds only when forced.
    fn delay(&mut self, ctx: &Ctx, whole: &Expr, sharp: &Ref, delayed: &Expr, expected: Option<&Val>) -> Elab<Typed> {
        let (head, arguments) = arguments_of(whole);
        let parameters = &arguments[..arguments.len() - 1];
        let start = if parameters.is_empty() {
            head.clone()
        } else {
            Expr::new(whole.span, ExprKind::App(head.clone(), parameters.to_vec()))
        };
        let typed = self.use_of(ctx, sharp, head.span)?;
        let function = self.apply_arguments(ctx, Head { typed, whole: &start, next: 0 }, Trailing::Insert)?;
        let Some((_, codomain)) = self.ev().as_pi(&function.ty) else {
            return self.fail(
                delayed.span,
                ErrorKind::NotAFunction { function: head.span, ty: self.shown(ctx, &function.ty) },
            );
        };
        let ty = self.ev().instantiate(&codomain, Val::error());
        if let Some(expected) = expected {
            self.expect_type(ctx, whole.span, &ty, expected)?;
        }
        Ok(Typed { term: self.define_delay(ctx, whole.span, delayed, &ty)?, ty })
    }

    /// A record type for a constructor pattern whose type is not known: the one reading that could be meant.
    pub(in crate::elab) fn only_record_of(&self, name: &Overloaded) -> Option<DefId> {
        let mut records = name
            .readings
            .iter()
            .filter(|reading| self.sig.eta_record_of(reading.def).is_some())
            .filter_map(|reading| self.owner_of(reading.def));
        let first = records.next()?;
        records.all(|other| other == first).then_some(first)
    }

    /// A data type or a record, applied to a meta for each argument.
    pub(in crate::elab) fn with_unknown_parameters(&mut self, ctx: &Ctx, span: Span, id: DefId) -> Val {
        let (mut value, mut ty) = (Val::def(id), self.ev().type_of_def(id));
        while let Some((domain, codomain)) = self.ev().as_pi(&ty).filter(|_| self.budget.spend()) {
            let subject = Subject::Argument(codomain.binder().name.clone());
            let (_, parameter) = self.unknown(&ctx.resurrected(codomain.info().relevance), Some(domain), span, subject);
            value = self.ev().apply(value, codomain.info(), parameter.clone());
            ty = self.ev().instantiate(&codomain, parameter);
        }
        value
    }
}
