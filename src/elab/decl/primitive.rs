//! `primitive` declarations, whose type must be the one that the operation has.

use super::DeclChecker;
use super::builtin::{arrows, implicit, set_at};
use crate::base::{ArgInfo, Builtin, DefId, Dialect, Span};
use crate::core::{
    Assumption, Binder, CorecResult, DatumType, DefKind, Elim, Primitive, PrimitiveType, Signature, Term, Val,
};
use crate::elab::context::Ctx;
use crate::elab::corec::CorecError;
use crate::elab::lookup::builtin_type;
use crate::elab::{Elab, Elaborator, ErrorKind, Failure, fail, unnamed};
use crate::scope::tree;

/// Works out the type that a primitive must be declared with, in terms of the built-in types at hand.
struct PrimitiveTyper<'e, 'a> {
    elab: &'e mut Elaborator<'a>,
    span: Span,
}

impl<'e, 'a> PrimitiveTyper<'e, 'a> {
    pub fn new(elab: &'e mut Elaborator<'a>, span: Span) -> Self {
        PrimitiveTyper { elab, span }
    }
}

impl DeclChecker<'_, '_> {
    pub(super) fn check_primitive(&mut self, signature: &tree::Signature) -> Elab<()> {
        let ctx = self.ctx;
        let declared = &signature.declared;
        let primitive = Primitive::from_name(&declared.name)
            .ok_or_else(|| Failure::at(declared.span, ErrorKind::UnknownPrimitive))?;
        if ctx.size().0 > 0 {
            return fail(declared.span, ErrorKind::BuiltinWithParameters);
        }
        let mut def = self.check_signature(signature, DefKind::Primitive(primitive))?;
        let expected = PrimitiveTyper::new(self.elab, declared.span).primitive_type(ctx, primitive)?;
        self.elab.expect_type(ctx, signature.ty.span, &ctx.value(&def.ty), &ctx.value(&expected))?;
        if primitive.ty() == PrimitiveType::EraseEquality && self.elab.options.without_k {
            if self.elab.options.safe {
                return fail(declared.span, ErrorKind::ErasureNeedsK);
            }
            def.assumptions.push(Assumption::UnsafePrimitive);
        }
        if let PrimitiveType::Corec { .. } = primitive.ty() {
            if self.elab.options.safe || self.elab.options.dialect == Dialect::Agda {
                return fail(declared.span, ErrorKind::Corec(CorecError::UnsafePrimitive));
            }
            def.assumptions.push(Assumption::UnsafePrimitive);
        }
        self.elab.definitions().add_def(declared.id, def);
        Ok(())
    }
}

impl PrimitiveTyper<'_, '_> {
    fn primitive_type(&mut self, outer: &Ctx, primitive: Primitive) -> Elab<Term> {
        let span = self.span;
        let mut ctx = outer.clone();
        let level = builtin_type(&self.elab.sig, Builtin::Level, span)?;
        let explicit = |name: &'static str| Binder { name: name.into(), info: ArgInfo::EXPLICIT };
        let result = match primitive.ty() {
            PrimitiveType::FirstOrder { arguments, result } => {
                let domains = arguments.iter().map(|ty| self.datum_type(outer, *ty)).collect::<Elab<Vec<_>>>()?;
                return Ok(arrows(&domains, self.datum_type(outer, result)?));
            }
            PrimitiveType::Injectivity(function) => {
                let PrimitiveType::FirstOrder { arguments: [domain], result } = function.ty() else {
                    return Err(Failure::internal("an injectivity lemma"));
                };
                let (domain, image) =
                    (outer.value(&self.datum_type(outer, *domain)?), outer.value(&self.datum_type(outer, result)?));
                let (a, b) = (ctx.push(explicit("a"), domain.clone()), ctx.push(explicit("b"), domain.clone()));
                let function = declared_primitive(&self.elab.sig, span, function)?;
                let [fa, fb] = [&a, &b].map(|x| self.elab.ev().apply(function.clone(), ArgInfo::EXPLICIT, x.clone()));
                let premise =
                    self.elab.apply_builtin(&ctx, span, Builtin::Equality, &[(&fa, &image), (&fb, &image)])?;
                ctx.push(unnamed(), premise);
                self.elab.apply_builtin(&ctx, span, Builtin::Equality, &[(&a, &domain), (&b, &domain)])?
            }
            PrimitiveType::Corec { arguments, result } => {
                let ty = ctx.push(implicit("A"), ctx.value(&Term::set(0)));
                (0..arguments).for_each(|_| _ = ctx.push(unnamed(), ty.clone()));
                match result {
                    CorecResult::Same => ty,
                    CorecResult::Bool => builtin_type(&self.elab.sig, Builtin::Bool, span)?,
                    CorecResult::List => {
                        self.elab.apply_builtin(&ctx, span, Builtin::List, &[(&ty, &ctx.value(&Term::set(0)))])?
                    }
                }
            }
            PrimitiveType::EraseEquality => {
                ctx.push(implicit("a"), level);
                let ty = ctx.push(implicit("A"), ctx.value(&set_at(Term::var(0))));
                let (x, y) = (ctx.push(implicit("x"), ty.clone()), ctx.push(implicit("y"), ty.clone()));
                let equation = self.elab.apply_builtin(&ctx, span, Builtin::Equality, &[(&x, &ty), (&y, &ty)])?;
                ctx.push(unnamed(), equation.clone());
                equation
            }
            PrimitiveType::Force | PrimitiveType::ForceLemma => {
                ctx.push(implicit("a"), level.clone());
                ctx.push(implicit("b"), level);
                let domain = ctx.push(implicit("A"), ctx.value(&set_at(Term::var(1))));
                let family =
                    ctx.push(implicit("B"), ctx.value(&Term::pi(unnamed(), Term::var(0), set_at(Term::var(2)))));
                let x = ctx.push(explicit("x"), domain);
                let applied = Term::var(2).eliminate(vec![Elim::Apply(ArgInfo::EXPLICIT, Term::var(0))]);
                let f = ctx.push(explicit("f"), ctx.value(&Term::pi(explicit("x"), Term::var(2), applied)));
                let result = self.elab.ev().apply(family, ArgInfo::EXPLICIT, x.clone());
                if primitive.ty() == PrimitiveType::Force {
                    result
                } else {
                    let force = Primitive::from_name("primForce").ok_or_else(|| Failure::internal("primForce"))?;
                    let forced =
                        self.elab.ev().eliminate(declared_primitive(&self.elab.sig, span, force)?, &ctx.arguments());
                    let plain = self.elab.ev().apply(f, ArgInfo::EXPLICIT, x);
                    self.elab.apply_builtin(&ctx, span, Builtin::Equality, &[(&forced, &result), (&plain, &result)])?
                }
            }
        };
        Ok(self.elab.ev().quote(ctx.size(), &result).under_pis(&ctx.telescope(&self.elab.ev())))
    }

    fn datum_type(&mut self, ctx: &Ctx, ty: DatumType) -> Elab<Term> {
        let set = ctx.value(&Term::set(0));
        let (role, arguments) = match ty {
            DatumType::Nat => (Builtin::Nat, Vec::new()),
            DatumType::Word => (Builtin::Word, Vec::new()),
            DatumType::Float => (Builtin::Float, Vec::new()),
            DatumType::Char => (Builtin::Char, Vec::new()),
            DatumType::String => (Builtin::String, Vec::new()),
            DatumType::Bool => (Builtin::Bool, Vec::new()),
            DatumType::Int => (Builtin::Int, Vec::new()),
            DatumType::List(item) => (Builtin::List, vec![(ctx.value(&self.datum_type(ctx, *item)?), set)]),
            DatumType::Maybe(item) => (Builtin::Maybe, vec![(ctx.value(&self.datum_type(ctx, *item)?), set)]),
            DatumType::Pair(first, second) => {
                let (first, second) = (self.datum_type(ctx, *first)?, self.datum_type(ctx, *second)?);
                let family = (
                    ctx.value(&Term::lam(unnamed(), second)),
                    ctx.value(&arrows(std::slice::from_ref(&first), Term::set(0))),
                );
                (Builtin::Sigma, vec![(ctx.value(&first), set), family])
            }
        };
        let arguments: Vec<(&Val, &Val)> = arguments.iter().map(|(value, ty)| (value, ty)).collect();
        let ty = self.elab.apply_builtin(ctx, self.span, role, &arguments)?;
        Ok(self.elab.ev().quote(ctx.size(), &ty))
    }
}

/// A declaration of this primitive, here or in an import.
fn declared_primitive(sig: &Signature, span: Span, wanted: Primitive) -> Elab<Val> {
    let modules = std::iter::once(&sig.own).chain(sig.imported());
    let mut ids = modules.flat_map(|module| (0..module.def_count()).map(|index| DefId { module: module.id, index }));
    let found = ids.find(|id| {
        sig.def(*id).is_some_and(|def| matches!(def.kind, DefKind::Primitive(primitive) if primitive == wanted))
    });
    found.map(Val::def).ok_or_else(|| Failure::at(span, ErrorKind::UnknownPrimitive))
}
