//! `BUILTIN` pragmas. Evaluation relies on the shape of what fills a role, so each shape is checked.

use super::shapes::{constructors_in_role, is_sigma};
use crate::base::{ArgInfo, Builtin, DefId, Span};
use crate::core::{
    self, Binder, DefKind, Elim, Field, Function, Induction, Max, Node, Origin, RecordEquality, Recursion, Signature,
    Sort, Term,
};
use crate::elab::context::Ctx;
use crate::elab::definitions::new_def;
use crate::elab::lookup::{builtin, owner_of, role_term};
use crate::elab::{Elab, Elaborator, ErrorKind, Failure, fail, unnamed};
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

/// One pragma, which gives the definition `id` a role.
pub(super) struct BuiltinPragma<'e, 'a> {
    pub(super) elab: &'e mut Elaborator<'a>,
    pub(super) span: Span,
    pub(super) role: Builtin,
    pub(super) id: DefId,
}

impl<'e, 'a> BuiltinPragma<'e, 'a> {
    pub fn new(elab: &'e mut Elaborator<'a>, span: Span, role: Builtin, id: DefId) -> Self {
        BuiltinPragma { elab, span, role, id }
    }

    pub(super) fn require_type(&mut self, ctx: &Ctx, expected: &Term) -> Elab<()> {
        let (found, expected) = (self.elab.ev().type_of_def(self.id), self.elab.ev().eval_closed(expected));
        self.elab.expect_type(ctx, self.span, &found, &expected)
    }

    pub(super) fn declare(&mut self, ctx: &Ctx, declared: &Declared) -> Elab<()> {
        let Self { span, role, id, .. } = *self;
        let size = || role_term(&self.elab.sig, Builtin::Size, span);
        let (ty, body) = match role {
            Builtin::SizeUniverse | Builtin::LevelUniverse => (Term::set(1), Some(Term::set(0))),
            Builtin::Size => (Term::set(0), None),
            // Sizes are never evidence, so a bound on one says nothing.
            Builtin::SizeLess => (arrows(&[size()?], Term::set(0)), Some(Term::lam(unnamed(), size()?))),
            Builtin::SizeSuc => (arrows(&[size()?], size()?), None),
            Builtin::SizeMax => (arrows(&[size()?, size()?], size()?), None),
            Builtin::SizeInfinity => (size()?, None),
            // Scoping turns the names of sorts into sorts.
            _ => return bind_role(&mut self.elab.sig, span, role, id),
        };
        if ctx.size().0 > 0 {
            return fail(span, ErrorKind::BadBuiltin(role));
        }
        let def = new_def(self.elab.ev(), ctx, declared.name.clone(), declared.span, ty, DefKind::Postulate);
        self.elab.definitions().add_def(id, def);
        if let Some(body) = body {
            self.turn_into_function(ctx, body);
        }
        bind_role(&mut self.elab.sig, span, role, id)
    }

    fn turn_into_function(&mut self, ctx: &Ctx, body: Term) {
        let id = self.id;
        self.elab.definitions().set_kind(id, DefKind::Function(Function::new(Origin::Named, Recursion::Checked)));
        self.elab.define_as(ctx, id, self.span, &self.elab.ev().type_of_def(id), body);
    }

    pub(super) fn check(&mut self, ctx: &Ctx) -> Elab<()> {
        use Builtin::*;
        let Self { span, role, id, .. } = *self;
        let def = self.elab.sig.def(id).ok_or(Failure::SILENT)?.clone();
        if matches!(role, FromNat | FromNeg | FromString) {
            return bind_role(&mut self.elab.sig, span, role, id);
        }
        let is_own_postulate = matches!(def.kind, DefKind::Postulate) && id.module == self.elab.sig.own.id;
        let wrong = Failure::at(span, ErrorKind::BadBuiltin(role));
        let has_other_role = Builtin::ALL.iter().any(|other| *other != role && self.elab.sig.is_builtin(id, *other));
        if has_other_role || self.elab.block.declared_types.contains_key(&id) {
            return Err(wrong);
        }
        if def.context_size > 0 {
            return fail(span, ErrorKind::BuiltinWithParameters);
        }
        let ctx = &Ctx::at_root(ctx.place.section);
        match role {
            Level | Word | Float | Char | String if matches!(def.kind, DefKind::Postulate) => {
                self.require_type(ctx, &Term::set(0))?
            }
            Io if matches!(def.kind, DefKind::Postulate) => {
                let is_plain = matches!(def.ty.node(), Node::Pi(binder, ..) if binder.info.is_explicit());
                self.require_type(
                    ctx,
                    &if is_plain { arrows(&[Term::set(0)], Term::set(0)) } else { endofunctor(&self.elab.sig, span)? },
                )?
            }
            LevelZero | LevelSuc | LevelMax if is_own_postulate => self.level_operation(ctx)?,
            Infinity if is_own_postulate => self.require_type(ctx, &endofunctor(&self.elab.sig, span)?)?,
            Sharp | Flat if is_own_postulate => return self.musical(ctx),
            NatPlus | NatMinus | NatTimes | NatEquals | NatLess | NatDivHelper | NatModHelper => {
                self.arithmetic(ctx)?
            }
            True | False | Pos | NegSuc => self.tagged_constructor(ctx)?,
            Zero | Suc | Nil | Cons | Nothing | Just | Refl => return Ok(()),
            Unit if def.as_record().is_some_and(|record| record.fields.is_empty() && record.parameters == 0) => {}
            Sigma if is_sigma(self.elab.ev(), id) => {}
            Nat | Bool | Int | List | Maybe | Equality => {
                let constructors = constructors_in_role(self.elab.ev(), role, id).ok_or(wrong)?;
                bind_role(&mut self.elab.sig, span, role, id)?;
                return constructors
                    .into_iter()
                    .try_for_each(|(part, constructor)| bind_role(&mut self.elab.sig, span, part, constructor));
            }
            _ => return Err(wrong),
        }
        bind_role(&mut self.elab.sig, span, role, id)
    }

    fn level_operation(&mut self, ctx: &Ctx) -> Elab<()> {
        let level = role_term(&self.elab.sig, Builtin::Level, self.span)?;
        let atoms = match self.role {
            Builtin::LevelSuc => vec![(Term::var(0), 1)],
            Builtin::LevelMax => vec![(Term::var(1), 0), (Term::var(0), 0)],
            _ => Vec::new(),
        };
        let domains = vec![level.clone(); atoms.len()];
        self.require_type(ctx, &arrows(&domains, level))?;
        let body = domains
            .iter()
            .fold(Term::new(Node::UniverseLevel(Max { constant: 0, atoms })), |body, _| Term::lam(unnamed(), body));
        self.turn_into_function(ctx, body);
        Ok(())
    }

    /// `∞` becomes a coinductive record with the constructor `♯` and the field `♭`.
    fn musical(&mut self, ctx: &Ctx) -> Elab<()> {
        let Self { span, role, id, .. } = *self;
        let infinity = builtin(&self.elab.sig, Builtin::Infinity, span)?;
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
            [(implicit("a"), role_term(&self.elab.sig, Builtin::Level, span)?), (implicit("A"), set_at(Term::var(0)))];
        self.require_type(ctx, &function.under_pis(&parameters))?;
        bind_role(&mut self.elab.sig, span, role, id)?;
        let (Some(sharp), Some(flat)) = (self.elab.sig.builtin(Builtin::Sharp), self.elab.sig.builtin(Builtin::Flat))
        else {
            return Ok(());
        };
        let name = self.elab.sig.def(flat).ok_or(Failure::SILENT)?.name.clone();
        let record = core::Record {
            parameters: 2,
            constructor: sharp,
            constructor_is_named: true,
            fields: vec![(Binder { name, info: ArgInfo::EXPLICIT }, Field { def: flat, position: 0 })],
            induction: Some(Induction::Coinductive),
            equality: RecordEquality::Copatterns,
            eta_is_declared: false,
        };
        self.elab.definitions().set_kind(infinity, DefKind::Record(record));
        self.elab.definitions().set_kind(
            sharp,
            DefKind::Constructor(core::Constructor { owner: infinity, position: 0, parameters: 2, arity: 1 }),
        );
        self.elab.definitions().set_kind(flat, DefKind::Field { record: infinity, position: 0 });
        for id in [infinity, sharp, flat] {
            if let Some(def) = self.elab.sig.def_mut(id) {
                def.assumptions.clear();
                self.elab.block.definitions.push(id);
            }
        }
        Ok(())
    }

    fn tagged_constructor(&mut self, ctx: &Ctx) -> Elab<()> {
        let Self { span, role, .. } = *self;
        let (ty, other) = match role {
            Builtin::True => (role_term(&self.elab.sig, Builtin::Bool, span)?, Builtin::False),
            Builtin::False => (role_term(&self.elab.sig, Builtin::Bool, span)?, Builtin::True),
            _ => {
                let ty = arrows(
                    &[role_term(&self.elab.sig, Builtin::Nat, span)?],
                    role_term(&self.elab.sig, Builtin::Int, span)?,
                );
                (ty, if role == Builtin::Pos { Builtin::NegSuc } else { Builtin::Pos })
            }
        };
        if owner_of(&self.elab.sig, self.id).is_none() || self.elab.sig.is_builtin(self.id, other) {
            return fail(span, ErrorKind::BadBuiltin(role));
        }
        self.require_type(ctx, &ty)
    }
}

fn bind_role(sig: &mut Signature, span: Span, role: Builtin, id: DefId) -> Elab<()> {
    if sig.builtin(role) == Some(id)
        && sig.own.builtins.contains(&(role, id))
        && !matches!(role, Builtin::FromNat | Builtin::FromNeg | Builtin::FromString)
    {
        return fail(span, ErrorKind::BuiltinTwice { role, first: id });
    }
    sig.bind_builtin(role, id).or_else(|clash| fail(span, ErrorKind::BuiltinTwice { role, first: clash.first }))
}

/// `∀ {a} → Set a → Set a`.
fn endofunctor(sig: &Signature, span: Span) -> Elab<Term> {
    let body = Term::pi(unnamed(), set_at(Term::var(0)), set_at(Term::var(1)));
    Ok(Term::pi(implicit("a"), role_term(sig, Builtin::Level, span)?, body))
}
