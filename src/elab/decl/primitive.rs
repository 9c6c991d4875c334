//! `primitive` declarations, whose type must be the one that the operation has.

use super::builtin::{arrows, implicit, set_at};
use crate::base::{ArgInfo, Builtin, DefId, Dialect, Span};
use crate::core::{Assumption, Binder, CorecResult, DatumType, DefKind, Elim, Primitive, PrimitiveType, Term, Val};
use crate::elab::context::Ctx;
use crate::elab::{CorecError, Elab, Elaborator, ErrorKind, Failure, unnamed};
use crate::scope::tree::Signature;

impl Elaborator<'_> {
    pub(super) fn check_primitive(&mut self, ctx: &Ctx, signature: &Signature) -> Elab<()> {
        let declared = &signature.declared;
        let primitive = Primitive::from_name(&declared.name)
            .ok_or_else(|| Failure::at(declared.span, ErrorKind::UnknownPrimitive))?;
        if ctx.size().0 > 0 {
            return self.fail(declared.span, ErrorKind::BuiltinWithParameters);
        }
        let mut def = self.check_signature(ctx, signature, DefKind::Primitive(primitive))?;
        let expected = self.primitive_type(ctx, declared.span, primitive)?;
        self.expect_type(ctx, signature.ty.span, &ctx.value(&def.ty), &ctx.value(&expected))?;
        if primitive.ty() == PrimitiveType::EraseEquality && self.options.without_k {
            if self.options.safe {
                return self.fail(declared.span, ErrorKind::ErasureNeedsK);
            }
            def.assumptions.push(Assumption::UnsafePrimitive);
        }
        if let PrimitiveType::Corec { .. } = primitive.ty() {
            if self.options.safe || self.options.dialect == Dialect::Agda {
                return self.fail(declared.span, ErrorKind::Corec(CorecError::UnsafePrimitive));
            }
            def.assumptions.push(Assumption::UnsafePrimitive);
        }
        self.add_def(declared.id, def);
        Ok(())
    }

    fn primitive_type(&mut self, outer: &Ctx, span: Span, primitive: Primitive) -> Elab<Term> {
        let mut ctx = outer.clone();
        let level = self.builtin_type(Builtin::Level, span)?;
        let explicit = |name: &'static str| Binder { name: name.into(), info: ArgInfo::EXPLICIT };
        let result = match primitive.ty() {
            PrimitiveType::FirstOrder { arguments, result } => {
                let domains = arguments.iter().map(|ty| self.datum_type(outer, span, *ty)).collect::<Elab<Vec<_>>>()?;
                return Ok(arrows(&domains, self.datum_type(outer, span, result)?));
            }
            PrimitiveType::Injectivity(function) => {
                let PrimitiveType::FirstOrder { arguments: [domain], result } = function.ty() else {
                    return Err(self.internal("an injectivity lemma"));
                };
                let (domain, image) = (
                    outer.value(&self.datum_type(outer, span, *domain)?),
                    outer.value(&self.datum_type(outer, span, result)?),
                );
                let (a, b) = (ctx.push(explicit("a"), domain.clone()), ctx.push(explicit("b"), domain.clone()));
                let function = self.declared_primitive(span, function)?;
                let [fa, fb] = [&a, &b].map(|x| self.ev().apply(function.clone(), ArgInfo::EXPLICIT, x.clone()));
                let premise = self.apply_builtin(&ctx, span, Builtin::Equality, &[(&fa, &image), (&fb, &image)])?;
                ctx.push(unnamed(), premise);
                self.apply_builtin(&ctx, span, Builtin::Equality, &[(&a, &domain), (&b, &domain)])?
            }
            PrimitiveType::Corec { arguments, result } => {
                let ty = ctx.push(implicit("A"), ctx.value(&Term::set(0)));
                (0..arguments).for_each(|_| _ = ctx.push(unnamed(), ty.clone()));
                match result {
                    CorecResult::Same => ty,
                    CorecResult::Bool => self.builtin_type(Builtin::Bool, span)?,
                    CorecResult::List => {
                        self.apply_builtin(&ctx, span, Builtin::List, &[(&ty, &ctx.value(&Term::set(0)))])?
                    }
                }
            }
            PrimitiveType::EraseEquality => {
                ctx.push(implicit("a"), level);
                let ty = ctx.push(implicit("A"), ctx.value(&set_at(Term::var(0))));
                let (x, y) = (ctx.push(implicit("x"), ty.clone()), ctx.push(implicit("y"), ty.clone()));
                let equation = self.apply_builtin(&ctx, span, Builtin::Equality, &[(&x, &ty), (&y, &ty)])?;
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
                let result = self.ev().apply(family, ArgInfo::EXPLICIT, x.clone());
                if primitive.ty() == PrimitiveType::Force {
                    result
                } else {
                    let force = Primitive::from_name("primForce").ok_or_else(|| self.internal("primForce"))?;
                    let forced = self.ev().eliminate(self.declared_primitive(span, force)?, &ctx.arguments());
                    let plain = self.ev().apply(f, ArgInfo::EXPLICIT, x);
                    self.apply_builtin(&ctx, span, Builtin::Equality, &[(&forced, &result), (&plain, &result)])?
                }
            }
        };
        Ok(self.ev().quote(ctx.size(), &result).under_pis(&ctx.telescope(&self.ev())))
    }

    /// A declaration of this primitive, here or in an import.
    fn declared_primitive(&self, span: Span, wanted: Primitive) -> Elab<Val> {
        let modules = std::iter::once(&self.sig.own).chain(self.sig.imported());
        let mut ids =
            modules.flat_map(|module| (0..module.def_count()).map(|index| DefId { module: module.id, index }));
        let found = ids.find(|id| {
            self.sig
                .def(*id)
                .is_some_and(|def| matches!(def.kind, DefKind::Primitive(primitive) if primitive == wanted))
        });
        found.map(Val::def).ok_or_else(|| Failure::at(span, ErrorKind::UnknownPrimitive))
    }

    fn datum_type(&mut self, ctx: &Ctx, span: Span, ty: DatumType) -> Elab<Term> {
        let set = ctx.value(&Term::set(0));
        let (role, arguments) = match ty {
            DatumType::Nat => (Builtin::Nat, Vec::new()),
            DatumType::Word => (Builtin::Word, Vec::new()),
            DatumType::Float => (Builtin::Float, Vec::new()),
            DatumType::Char => (Builtin::Char, Vec::new()),
            DatumType::String => (Builtin::String, Vec::new()),
            DatumType::Bool => (Builtin::Bool, Vec::new()),
            DatumType::Int => (Builtin::Int, Vec::new()),
            DatumType::List(item) => (Builtin::List, vec![(ctx.value(&self.datum_type(ctx, span, *item)?), set)]),
            DatumType::Maybe(item) => (Builtin::Maybe, vec![(ctx.value(&self.datum_type(ctx, span, *item)?), set)]),
            DatumType::Pair(first, second) => {
                let (first, second) = (self.datum_type(ctx, span, *first)?, self.datum_type(ctx, span, *second)?);
                let family = (
                    ctx.value(&Term::lam(unnamed(), second)),
                    ctx.value(&arrows(std::slice::from_ref(&first), Term::set(0))),
                );
                (Builtin::Sigma, vec![(ctx.value(&first), set), family])
            }
        };
        let arguments: Vec<(&Val, &Val)> = arguments.iter().map(|(value, ty)| (value, ty)).collect();
        let ty = self.apply_builtin(ctx, span, role, &arguments)?;
        Ok(self.ev().quote(ctx.size(), &ty))
    }
}
