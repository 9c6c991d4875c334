//! All the values of a finite type, such as `Bool`, `Fin 3` or `Maybe (Bool × Bool)`.

use super::error::Result;
use super::session::Session;
use crate::base::{ArgInfo, Builtin, DefId, stack};
use crate::core::{self, Elim, Evaluator, Val};
use crate::runtime::{Header, Kind, Machine, Value, Values, View};

/// A type with more values than this, or with deeper ones, is taken to be infinite.
const MOST_VALUES: usize = 1 << 16;
const DEEPEST: u32 = 1 << 10;
const VALUE_STEPS: u64 = 20;

/// One value, for the machine and for the types that depend on it.
#[derive(Clone)]
pub(super) struct Element {
    pub frozen: Value,
    pub value: Val,
}

/// Each argument that a function can tell from the others. `None` unless they are known to be finitely many.
pub(super) fn arguments(session: &mut Session, ev: Evaluator, info: ArgInfo, ty: &Val) -> Result<Option<Vec<Element>>> {
    Listing { session, ev, depth: 0 }.arguments(info, ty)
}

/// A frozen number or constant as a type may mention it. Anything else is left unknown.
pub(super) fn as_index(ev: Evaluator, machine: &Machine, frozen: Value) -> Val {
    match machine.heap.view(frozen) {
        View::Literal(literal) => ev.constructor_form(Val::literal(literal)),
        View::Data(constructor, []) => Val::con(machine.program.constructor(constructor).def, []),
        _ => ev.budget.unseen_variable(),
    }
}

struct Listing<'s, 'a, 'e> {
    session: &'s mut Session<'a>,
    ev: Evaluator<'e>,
    depth: u32,
}

impl Listing<'_, '_, '_> {
    fn arguments(&mut self, info: ArgInfo, ty: &Val) -> Result<Option<Vec<Element>>> {
        let ev = self.ev;
        if info.is_irrelevant() || self.is_erased(ty) {
            return Ok(Some(vec![Element { frozen: Value::ERASED, value: ev.budget.unseen_variable() }]));
        }
        let (constructors, parameters, indices) = match (ev.as_data(ty), ev.as_record(ty)) {
            _ if self.depth == DEEPEST => return Ok(None),
            (Some(data), _) if !ev.sig.is_builtin(data.id, Builtin::Nat) => {
                (&data.definition.constructors[..], data.parameters, data.indices)
            }
            (_, Some(record)) if !record.definition.is_coinductive() => {
                (std::slice::from_ref(&record.definition.constructor), record.parameters, Vec::new())
            }
            _ => return Ok(None),
        };
        let mut all = Vec::new();
        for &constructor in constructors {
            self.depth += 1;
            let built = stack::deeper(|| self.built_by(constructor, &parameters, &indices));
            self.depth -= 1;
            let Some(built) = built? else { return Ok(None) };
            all.extend(built);
        }
        Ok((all.len() <= MOST_VALUES).then_some(all))
    }

    fn is_erased(&self, ty: &Val) -> bool {
        let roles = [Builtin::Level, Builtin::Size, Builtin::SizeLess];
        match &*self.ev.whnf(ty) {
            core::Value::Def(call) => roles.iter().any(|&role| self.ev.sig.is_builtin(call.def, role)),
            other => matches!(other, core::Value::Sort(_)),
        }
    }

    fn built_by(&mut self, constructor: DefId, parameters: &[Val], indices: &[Val]) -> Result<Option<Vec<Element>>> {
        let ev = self.ev;
        let arity = ev.sig.def(constructor).and_then(|def| def.as_constructor()).map_or(0, |it| it.arity);
        let variables: Vec<Val> = (0..arity).map(|_| ev.budget.unseen_variable()).collect();
        let Some(ty) = ev.constructor_type(constructor, parameters) else { return Ok(None) };
        let targets =
            ev.apply_type(ty.clone(), &variables).and_then(|it| ev.as_data(&it)).map_or(Vec::new(), |it| it.indices);
        let mut forced = vec![None; variables.len()];
        match match_all(ev, targets.iter().zip(indices), &variables, &mut forced) {
            Some(true) => {}
            Some(false) => return Ok(Some(Vec::new())),
            None => return Ok(None),
        }

        // Each way to give the arguments so far, with the type that is left after it.
        let mut prefixes: Vec<(Vec<(ArgInfo, Element)>, Val)> = vec![(Vec::new(), ty)];
        for forced in forced {
            for (given, rest) in std::mem::take(&mut prefixes) {
                let Some((domain, codomain)) = ev.as_pi(&rest) else { return Ok(None) };
                let options = match &forced {
                    Some(value) => self.index(value)?.map(|element| vec![element]),
                    None => self.arguments(codomain.info(), &domain)?,
                };
                let Some(options) = options.filter(|it| prefixes.len() + it.len() <= MOST_VALUES) else {
                    return Ok(None);
                };
                for element in options {
                    self.session.machine.spend(VALUE_STEPS)?;
                    let rest = ev.instantiate(&codomain, element.value.clone());
                    prefixes.push(([&given[..], &[(codomain.info(), element)]].concat(), rest));
                }
            }
        }
        prefixes.into_iter().map(|(given, _)| self.construct(constructor, given).map(Some)).collect()
    }

    /// An argument that the indices determine, if it is made of literals and constructors.
    fn index(&mut self, value: &Val) -> Result<Option<Element>> {
        let value = match self.ev.as_literal(value) {
            Ok(literal) => {
                return Ok(Some(Element {
                    frozen: self.session.machine.heap.frozen_literal(literal),
                    value: value.clone(),
                }));
            }
            Err(value) => self.ev.whnf(&value),
        };
        let core::Value::Con(constructor, spine) = &*value else { return Ok(None) };
        let mut given = Vec::new();
        for elim in spine {
            let Elim::Apply(info, part) = elim else { return Ok(None) };
            let Some(part) = stack::deeper(|| self.index(part))? else { return Ok(None) };
            given.push((*info, part));
        }
        self.construct(*constructor, given).map(Some)
    }

    fn construct(&mut self, constructor: DefId, given: Vec<(ArgInfo, Element)>) -> Result<Element> {
        let parts: Values = given.iter().map(|(_, element)| element.frozen).collect();
        let described = self.ev.sig.def(constructor).and_then(|def| def.as_constructor());
        let frozen = match described.and_then(|it| self.session.machine.program.known_constructor(it)) {
            Some(number) if parts.is_empty() => number.constant(),
            Some(number) => self.session.intern(Header::new(Kind::Data, number.0, parts.len()), &parts)?,
            // The program never mentions this type, so no function in it tells one of its values from another.
            None => Value::ERASED,
        };
        Ok(Element { frozen, value: Val::con(constructor, given.into_iter().map(|(info, it)| (info, it.value))) })
    }
}

/// Matches the indices of a constructor's result, over `variables`, with those of a type. `None` if it cannot tell.
fn match_all<'v>(
    ev: Evaluator,
    pairs: impl Iterator<Item = (&'v Val, &'v Val)>,
    variables: &[Val],
    forced: &mut [Option<Val>],
) -> Option<bool> {
    for (pattern, index) in pairs {
        let variable =
            ev.whnf(pattern).as_var().and_then(|it| variables.iter().position(|other| other.as_var() == Some(it)));
        let pattern = match variable.map(|position| &mut forced[position]) {
            Some(Some(earlier)) => earlier.clone(),
            Some(unbound) => {
                *unbound = Some(index.clone());
                continue;
            }
            None => pattern.clone(),
        };
        let [pattern, index] = [&pattern, index].map(|side| ev.constructor_form(ev.whnf(side)));
        match (&*pattern, &*index) {
            (core::Value::Con(a, xs), core::Value::Con(b, ys)) => {
                let parts: Vec<_> =
                    xs.iter().filter_map(Elim::argument).zip(ys.iter().filter_map(Elim::argument)).collect();
                if a != b || !ev.budget.deeper(|| match_all(ev, parts.into_iter(), variables, forced))? {
                    return Some(false);
                }
            }
            _ => ev.plainly_equal(&pattern, &index).ok()?,
        }
    }
    Some(true)
}
