//! `BUILTIN` pragmas. Evaluation relies on the shape of what fills a role, so each shape is checked.

use crate::base::{ArgInfo, Builtin, DefId, Span};
use crate::core::{
    self, Binder, DefKind, Elim, Field, Function, Induction, Max, Node, Origin, RecordEquality, Recursion, Sort, Term,
    Val, Value,
};
use crate::elab::context::Ctx;
use crate::elab::{Elab, Elaborator, ErrorKind, Failure, unnamed};
use crate::scope::tree::Declared;

/// `domains → codomain`, for closed types.
pub(super) fn arrows(domains: &[Term], codomain: Term) -> Term {
    domains.iter().rev().fold(codomain, |codomain, domain| Term::pi(unnamed(), domain.clone(), codomain))
}

pub(super) fn implicit(name: &'static str) -> Binder {
    Binder { name: name.into(), info: ArgInfo::IMPLICIT }
}

pub(super) fn set_at(level: Term) -> Term {
    Term::new(Node::Sort(Sort::Set(level)))
}

impl Elaborator<'_> {
    pub(super) fn bind_role(&mut self, span: Span, role: Builtin, id: DefId) -> Elab<()> {
        if self.sig.builtin(role) == Some(id)
            && self.sig.own.builtins.contains(&(role, id))
            && !matches!(role, Builtin::FromNat | Builtin::FromNeg | Builtin::FromString)
        {
            return self.fail(span, ErrorKind::BuiltinTwice { role, first: id });
        }
        self.sig
            .bind_builtin(role, id)
            .or_else(|clash| self.fail(span, ErrorKind::BuiltinTwice { role, first: clash.first }))
    }

    pub(super) fn role_term(&self, role: Builtin, span: Span) -> Elab<Term> {
        self.builtin(role, span).map(Term::def)
    }

    pub(super) fn require_type(&mut self, ctx: &Ctx, span: Span, id: DefId, expected: &Term) -> Elab<()> {
        let (found, expected) = (self.ev().type_of_def(id), self.ev().eval_closed(expected));
        self.expect_type(ctx, span, &found, &expected)
    }

    pub(super) fn declare_builtin(&mut self, ctx: &Ctx, span: Span, role: Builtin, declared: &Declared) -> Elab<()> {
        let size = || self.role_term(Builtin::Size, span);
        let (ty, body) = match role {
            Builtin::SizeUniverse | Builtin::LevelUniverse => (Term::set(1), Some(Term::set(0))),
            Builtin::Size => (Term::set(0), None),
            // Sizes are never evidence, so a bound on one says nothing.
            Builtin::SizeLess => (arrows(&[size()?], Term::set(0)), Some(Term::lam(unnamed(), size()?))),
            Builtin::SizeSuc => (arrows(&[size()?], size()?), None),
            Builtin::SizeMax => (arrows(&[size()?, size()?], size()?), None),
            Builtin::SizeInfinity => (size()?, None),
            // Scoping turns the names of sorts into sorts.
            _ => return self.bind_role(span, role, declared.id),
        };
        if ctx.size().0 > 0 {
            return self.fail(span, ErrorKind::BadBuiltin(role));
        }
        self.add_def(declared.id, self.new_def(ctx, declared.name.clone(), declared.span, ty, DefKind::Postulate));
        if let Some(body) = body {
            self.turn_into_function(ctx, declared.id, span, body);
        }
        self.bind_role(span, role, declared.id)
    }

    fn turn_into_function(&mut self, ctx: &Ctx, id: DefId, span: Span, body: Term) {
        self.set_kind(id, DefKind::Function(Function::new(Origin::Named, Recursion::Checked)));
        self.define_as(ctx, id, span, &self.ev().type_of_def(id), body);
    }

    pub(super) fn check_builtin(&mut self, ctx: &Ctx, span: Span, role: Builtin, id: DefId) -> Elab<()> {
        use Builtin::*;
        let def = self.sig.def(id).ok_or(Failure::SILENT)?.clone();
        if matches!(role, FromNat | FromNeg | FromString) {
            return self.bind_role(span, role, id);
        }
        let is_own_postulate = matches!(def.kind, DefKind::Postulate) && id.module == self.sig.own.id;
        let wrong = Failure::at(span, ErrorKind::BadBuiltin(role));
        let has_other_role = Builtin::ALL.iter().any(|other| *other != role && self.sig.is_builtin(id, *other));
        if has_other_role || self.block.declared_types.contains_key(&id) {
            return Err(wrong);
        }
        if def.context_size > 0 {
            return self.fail(span, ErrorKind::BuiltinWithParameters);
        }
        let ctx = &Ctx::at_root(ctx.place.section);
        match role {
            Level | Word | Float | Char | String if matches!(def.kind, DefKind::Postulate) => {
                self.require_type(ctx, span, id, &Term::set(0))?
            }
            Io if matches!(def.kind, DefKind::Postulate) => {
                let is_plain = matches!(def.ty.node(), Node::Pi(binder, ..) if binder.info.is_explicit());
                self.require_type(
                    ctx,
                    span,
                    id,
                    &if is_plain { arrows(&[Term::set(0)], Term::set(0)) } else { self.endofunctor(span)? },
                )?
            }
            LevelZero | LevelSuc | LevelMax if is_own_postulate => self.level_operation(ctx, span, role, id)?,
            Infinity if is_own_postulate => self.require_type(ctx, span, id, &self.endofunctor(span)?)?,
            Sharp | Flat if is_own_postulate => return self.musical(ctx, span, role, id),
            NatPlus | NatMinus | NatTimes | NatEquals | NatLess | NatDivHelper | NatModHelper => {
                self.arithmetic(ctx, span, role, id)?
            }
            True | False | Pos | NegSuc => self.tagged_constructor(ctx, span, role, id)?,
            Zero | Suc | Nil | Cons | Nothing | Just | Refl => return Ok(()),
            Unit if def.as_record().is_some_and(|record| record.fields.is_empty() && record.parameters == 0) => {}
            Sigma if self.is_sigma(id) => {}
            Nat | Bool | Int | List | Maybe | Equality => {
                let constructors = self.constructors_in_role(role, id).ok_or(wrong)?;
                self.bind_role(span, role, id)?;
                return constructors
                    .into_iter()
                    .try_for_each(|(role, constructor)| self.bind_role(span, role, constructor));
            }
            _ => return Err(wrong),
        }
        self.bind_role(span, role, id)
    }

    /// `∀ {a} → Set a → Set a`.
    fn endofunctor(&self, span: Span) -> Elab<Term> {
        let body = Term::pi(unnamed(), set_at(Term::var(0)), set_at(Term::var(1)));
        Ok(Term::pi(implicit("a"), self.role_term(Builtin::Level, span)?, body))
    }

    fn level_operation(&mut self, ctx: &Ctx, span: Span, role: Builtin, id: DefId) -> Elab<()> {
        let level = self.role_term(Builtin::Level, span)?;
        let atoms = match role {
            Builtin::LevelSuc => vec![(Term::var(0), 1)],
            Builtin::LevelMax => vec![(Term::var(1), 0), (Term::var(0), 0)],
            _ => Vec::new(),
        };
        let domains = vec![level.clone(); atoms.len()];
        self.require_type(ctx, span, id, &arrows(&domains, level))?;
        let body = domains
            .iter()
            .fold(Term::new(Node::UniverseLevel(Max { constant: 0, atoms })), |body, _| Term::lam(unnamed(), body));
        self.turn_into_function(ctx, id, span, body);
        Ok(())
    }

    /// `∞` becomes a coinductive record with the constructor `♯` and the field `♭`.
    fn musical(&mut self, ctx: &Ctx, span: Span, role: Builtin, id: DefId) -> Elab<()> {
        let infinity = self.builtin(Builtin::Infinity, span)?;
        let delayed = |a: u32| {
            Term::def(infinity).eliminate(vec![
                Elim::Apply(ArgInfo::IMPLICIT, Term::var(a + 1)),
                Elim::Apply(ArgInfo::EXPLICIT, Term::var(a)),
            ])
        };
        let function = if role == Builtin::Sharp {
            Term::pi(unnamed(), Term::var(0), delayed(1))
        } else {
            Term::pi(unnamed(), delayed(0), Term::var(1))
        };
        let parameters =
            [(implicit("a"), self.role_term(Builtin::Level, span)?), (implicit("A"), set_at(Term::var(0)))];
        self.require_type(ctx, span, id, &function.under_pis(&parameters))?;
        self.bind_role(span, role, id)?;
        let (Some(sharp), Some(flat)) = (self.sig.builtin(Builtin::Sharp), self.sig.builtin(Builtin::Flat)) else {
            return Ok(());
        };
        let name = self.sig.def(flat).ok_or(Failure::SILENT)?.name.clone();
        let record = core::Record {
            parameters: 2,
            constructor: sharp,
            constructor_is_named: true,
            fields: vec![(Binder { name, info: ArgInfo::EXPLICIT }, Field { def: flat, position: 0 })],
            induction: Some(Induction::Coinductive),
            equality: RecordEquality::Copatterns,
            eta_is_declared: false,
        };
        self.set_kind(infinity, DefKind::Record(record));
        self.set_kind(
            sharp,
            DefKind::Constructor(core::Constructor { owner: infinity, position: 0, parameters: 2, arity: 1 }),
        );
        self.set_kind(flat, DefKind::Field { record: infinity, position: 0 });
        for id in [infinity, sharp, flat] {
            if let Some(def) = self.sig.def_mut(id) {
                def.assumptions.clear();
                self.block.definitions.push(id);
            }
        }
        Ok(())
    }

    fn tagged_constructor(&mut self, ctx: &Ctx, span: Span, role: Builtin, id: DefId) -> Elab<()> {
        let (ty, other) = match role {
            Builtin::True => (self.role_term(Builtin::Bool, span)?, Builtin::False),
            Builtin::False => (self.role_term(Builtin::Bool, span)?, Builtin::True),
            _ => {
                let ty = arrows(&[self.role_term(Builtin::Nat, span)?], self.role_term(Builtin::Int, span)?);
                (ty, if role == Builtin::Pos { Builtin::NegSuc } else { Builtin::Pos })
            }
        };
        if self.owner_of(id).is_none() || self.sig.is_builtin(id, other) {
            return self.fail(span, ErrorKind::BadBuiltin(role));
        }
        self.require_type(ctx, span, id, &ty)
    }

    /// The types of a constructor's arguments, and its indices, with variables for the parameters and then the arguments.
    fn shape_of(&self, constructor: DefId) -> Option<(Vec<Val>, Vec<Val>)> {
        let (ev, found) = (self.ev(), self.sig.def(constructor)?.as_constructor()?);
        let (mut ty, mut types) = (ev.type_of_def(constructor), Vec::new());
        for level in 0..found.parameters + found.arity {
            let (domain, codomain) = ev.as_pi(&ty)?;
            (level < found.parameters || !codomain.info().is_irrelevant()).then_some(())?;
            types.extend((level >= found.parameters).then_some(domain));
            ty = ev.instantiate(&codomain, Val::var(core::Level(level)));
        }
        Some((types, ev.as_data(&ty).map_or_else(Vec::new, |data| data.indices)))
    }

    fn is_sigma(&self, id: DefId) -> bool {
        let Some((record, (fields, _))) =
            self.sig.record(id).and_then(|record| Some((record, self.shape_of(record.constructor)?)))
        else {
            return false;
        };
        let variable = |from_end: u32| Val::var(core::Level(record.parameters.wrapping_sub(from_end)));
        let second = self.ev().apply(variable(1), ArgInfo::EXPLICIT, variable(0));
        matches!(fields.as_slice(), [a, b] if record.parameters >= 2 && self.ev().plainly_equal(a, &variable(2)).is_ok() && self.ev().plainly_equal(b, &second).is_ok())
    }

    /// Its type ends in `A → A → Set ℓ`, right after the argument `A`. The primitives rely on it for the two sides.
    fn is_polymorphic_relation(&self, id: DefId) -> bool {
        let (ev, mut arguments) = (self.ev(), Vec::new());
        let mut ty = ev.type_of_def(id);
        while let Some((domain, codomain)) = ev.as_pi(&ty) {
            ty = ev.instantiate(&codomain, Val::var(core::Level(arguments.len() as u32)));
            arguments.push((codomain.info(), ev.whnf(&domain).as_var()));
        }
        let [earlier @ .., _, left, right] = arguments.as_slice() else { return false };
        [*left, *right] == [(ArgInfo::EXPLICIT, Some(core::Level(earlier.len() as u32))); 2]
    }

    /// `None` unless the data type has the shape of the role.
    fn constructors_in_role(&self, role: Builtin, id: DefId) -> Option<Vec<(Builtin, DefId)>> {
        let ev = self.ev();
        let DefKind::Data(data) = &self.sig.visible(id)?.kind else { return None };
        let variable = |level: u32| Val::var(core::Level(level));
        let is = |found: &Val, wanted: &Val| ev.plainly_equal(found, wanted).is_ok();
        let is_itself = |ty: &Val| {
            ev.as_data(ty).is_some_and(|found| {
                found.id == id
                    && found.parameters.iter().zip(0..).all(|(parameter, level)| is(parameter, &variable(level)))
            })
        };
        let is_element = |ty: &Val| data.parameters > 0 && is(ty, &variable(data.parameters - 1));
        let mut shapes: Vec<_> =
            data.constructors.iter().map(|id| Some((*id, self.shape_of(*id)?))).collect::<Option<_>>()?;
        shapes.sort_by_key(|(_, (arguments, _))| arguments.len());
        let is_simple =
            matches!(&*ev.whnf(&ev.type_of_def(id)), Value::Sort(Sort::Set(level)) if is(level, &Val::level(0)));
        let roles = match (role, shapes.as_slice()) {
            (Builtin::Equality, [(refl, (arguments, indices))]) => {
                let last = variable((data.parameters + arguments.len() as u32).checked_sub(1)?);
                let is_reflexive = indices.len() == arguments.len() + 1
                    && arguments.len() < 2
                    && indices.iter().all(|index| is(index, &last));
                return (is_reflexive && self.is_polymorphic_relation(id)).then(|| vec![(Builtin::Refl, *refl)]);
            }
            (_, [(_, (first, _)), (_, (second, _))]) if data.indices == 0 => {
                match (role, first.as_slice(), second.as_slice()) {
                    (Builtin::Bool, [], []) | (Builtin::Int, [_], [_]) if is_simple => return Some(Vec::new()),
                    (Builtin::Nat, [], [smaller]) if is_simple && is_itself(smaller) => [Builtin::Zero, Builtin::Suc],
                    (Builtin::Maybe, [], [item]) if is_element(item) => [Builtin::Nothing, Builtin::Just],
                    (Builtin::List, [], [head, tail]) if is_element(head) && is_itself(tail) => {
                        [Builtin::Nil, Builtin::Cons]
                    }
                    _ => return None,
                }
            }
            _ => return None,
        };
        Some(roles.into_iter().zip(shapes.iter().map(|(id, _)| *id)).collect())
    }
}
