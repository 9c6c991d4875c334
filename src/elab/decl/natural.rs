//! Arithmetic on built-in numbers. A function is computed natively only if its own clauses satisfy
//! equations that leave it no other meaning.

use super::builtin::{BuiltinPragma, arrows};
use crate::base::{ArgInfo, Builtin, DefId, Literal, Span};
use crate::core::{Evaluator, Level, Primitive, Val};
use crate::elab::context::Ctx;
use crate::elab::lookup::{builtin, role_term};
use crate::elab::{Elab, ErrorKind, fail};

impl BuiltinPragma<'_, '_> {
    pub(super) fn arithmetic(&mut self, ctx: &Ctx) -> Elab<()> {
        let Self { span, role, id, .. } = *self;
        let (primitive, result) = match role {
            Builtin::NatPlus => (Primitive::NatPlus, Builtin::Nat),
            Builtin::NatMinus => (Primitive::NatMinus, Builtin::Nat),
            Builtin::NatTimes => (Primitive::NatTimes, Builtin::Nat),
            Builtin::NatEquals => (Primitive::NatEquals, Builtin::Bool),
            Builtin::NatLess => (Primitive::NatLess, Builtin::Bool),
            Builtin::NatDivHelper => (Primitive::NatDivHelper, Builtin::Nat),
            _ => (Primitive::NatModHelper, Builtin::Nat),
        };
        let domains = vec![role_term(&self.elab.sig, Builtin::Nat, span)?; primitive.arity()];
        self.require_type(ctx, &arrows(&domains, role_term(&self.elab.sig, result, span)?))?;
        let holds = |equations: &Vec<(Val, Val)>| {
            equations.iter().all(|(left, right)| self.elab.ev().plainly_equal(left, right).is_ok())
        };
        if self.elab.sig.def(id).is_none_or(|def| def.as_function().is_none())
            || !defining_equations(self.elab.ev(), span, role, id)?.iter().any(holds)
        {
            return fail(span, ErrorKind::BadBuiltin(role));
        }
        self.elab.definitions().update_function(id, |function| function.native = Some(primitive));
        Ok(())
    }
}

/// Each set of equations defines the operation.
fn defining_equations(ev: Evaluator, span: Span, role: Builtin, id: DefId) -> Elab<Vec<Vec<(Val, Val)>>> {
    let call = |id: DefId, arguments: &[&Val]| {
        arguments
            .iter()
            .fold(Val::def(id), |function, argument| ev.apply(function, ArgInfo::EXPLICIT, (*argument).clone()))
    };
    let f = |arguments: &[&Val]| call(id, arguments);
    let suc = builtin(ev.sig, Builtin::Suc, span)?;
    let s = |n: &Val| Val::con(suc, [(ArgInfo::EXPLICIT, n.clone())]);
    let truth = |role| builtin(ev.sig, role, span).map(|id| Val::con(id, []));
    let [k, m, n, j] = &[0, 1, 2, 3].map(|level| Val::var(Level(level)));
    let z = &Val::literal(Literal::nat(0));
    let by_cases = |zz: Val, zs: Val, sz: Val| {
        vec![(f(&[z, z]), zz), (f(&[z, &s(m)]), zs), (f(&[&s(n), z]), sz), (f(&[&s(n), &s(m)]), f(&[n, m]))]
    };
    Ok(match role {
        Builtin::NatPlus => vec![
            vec![(f(&[z, m]), m.clone()), (f(&[&s(n), m]), s(&f(&[n, m])))],
            vec![(f(&[n, z]), n.clone()), (f(&[n, &s(m)]), s(&f(&[n, m])))],
        ],
        Builtin::NatTimes => {
            let (plus, product) = (builtin(ev.sig, Builtin::NatPlus, span)?, f(&[n, m]));
            let sums = |x: &Val| [call(plus, &[x, &product]), call(plus, &[&product, x])];
            let by_left = sums(m).map(|sum| vec![(f(&[z, m]), z.clone()), (f(&[&s(n), m]), sum)]);
            by_left.into_iter().chain(sums(n).map(|sum| vec![(f(&[n, z]), z.clone()), (f(&[n, &s(m)]), sum)])).collect()
        }
        Builtin::NatMinus => vec![by_cases(z.clone(), z.clone(), s(n))],
        Builtin::NatEquals => vec![by_cases(truth(Builtin::True)?, truth(Builtin::False)?, truth(Builtin::False)?)],
        Builtin::NatLess => vec![by_cases(truth(Builtin::False)?, truth(Builtin::True)?, truth(Builtin::False)?)],
        _ => {
            let (wrapped, counted) = if role == Builtin::NatDivHelper { (s(k), k.clone()) } else { (z.clone(), s(k)) };
            vec![vec![
                (f(&[k, m, z, j]), k.clone()),
                (f(&[k, m, &s(n), z]), f(&[&wrapped, m, n, m])),
                (f(&[k, m, &s(n), &s(j)]), f(&[&counted, m, n, j])),
            ]]
        }
    })
}
