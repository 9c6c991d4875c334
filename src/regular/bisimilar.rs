//! `bisimilar`. Frozen values that are equal are bisimilar. Those that differ are not, unless they have functions in
//! them: a frozen function is its code, so it is then applied to each value of its argument's type, if that is finite.

use super::error::Result;
use super::session::Session;
use super::{Caveats, finite};
use crate::base::Options;
use crate::core::{Budget, Env, Evaluator, Val};
use crate::runtime::{Kind, Machine, Value, View, is_sized_field};
use rustc_hash::FxHashSet;
use std::collections::VecDeque;

const PAIR_STEPS: u64 = 40;
const PAIR_BYTES: usize = 128;

#[derive(Default)]
pub(super) struct Comparisons {
    pub caveats: Caveats,
    /// Frozen values that are known to have no function in them.
    first_order: FxHashSet<Value>,
}

impl Comparisons {
    fn has_function(&mut self, machine: &mut Machine, frozen: Value) -> Result<bool> {
        let (mut pending, mut seen) = (vec![frozen], FxHashSet::default());
        while let Some(value) = pending.pop() {
            machine.spend(1)?;
            match machine.heap.object(value) {
                Some((header, _)) if header.kind() == Kind::Closure => return Ok(true),
                Some((header, parts))
                    if header.kind() == Kind::Data && !self.first_order.contains(&value) && seen.insert(value) =>
                {
                    pending.extend(parts)
                }
                _ => {}
            }
        }
        self.first_order.extend(seen);
        Ok(false)
    }
}

/// The arguments are a place in `Program::compared_types`, and the two values.
pub(super) fn bisimilar(session: &mut Session, arguments: &[Value]) -> Result<bool> {
    let place = session.machine.heap.resolve(arguments[0]).as_nat();
    let [left, right] = frozen_pair(session, &arguments[1..])?;
    let Session { comparisons, machine, .. } = session;
    if left == right || !comparisons.has_function(machine, left)? || !comparisons.has_function(machine, right)? {
        return Ok(left == right);
    }
    let budget = Budget::new(&Options::default());
    let ev = Evaluator::new(session.signature, &budget);
    let ty = place.and_then(|place| session.machine.program.compared_types.get(place as usize));
    let ty = ty
        .map_or_else(Val::error, |(ty, size)| ev.eval(&(0..*size).fold(Env::default(), |env, _| env.with_fresh()), ty));
    let mut walk = Walk { ev, pending: VecDeque::new(), met: FxHashSet::default(), compared_by_code: false };
    walk.add(&mut session.machine, [left, right], ty);
    let agree = walk.run(session);
    session.machine.borrowed -= PAIR_BYTES * walk.met.len();
    let agree = agree?;
    session.comparisons.caveats.compared_by_code |= agree && walk.compared_by_code;
    Ok(agree && !walk.compared_by_code)
}

fn frozen_pair(session: &mut Session, values: &[Value]) -> Result<[Value; 2]> {
    let frozen = session.map_values(values, |session, _, value| session.freeze_regular(value, None))?;
    let frozen = session.map_values(&frozen, |session, _, value| session.ground(value))?;
    session.refuse_faults(&frozen)?;
    Ok([frozen[0], frozen[1]])
}

/// Goes through two frozen values in step, breadth first, so that it finds a difference even if it never ends.
struct Walk<'a> {
    ev: Evaluator<'a>,
    /// Each pair with its type, as far as that is known.
    pending: VecDeque<([Value; 2], Val)>,
    met: FxHashSet<[Value; 2]>,
    /// It has passed over two functions that it could not apply.
    compared_by_code: bool,
}

impl Walk<'_> {
    fn add(&mut self, machine: &mut Machine, pair: [Value; 2], ty: Val) {
        if pair[0] != pair[1] && self.met.insert(pair) {
            machine.borrowed += PAIR_BYTES;
            self.pending.push_back((pair, ty));
        }
    }

    /// Whether it finds no difference.
    fn run(&mut self, session: &mut Session) -> Result<bool> {
        while let Some((pair, ty)) = self.pending.pop_front() {
            session.machine.spend(PAIR_STEPS)?;
            self.ev.budget.refill();
            match pair.map(|value| session.machine.heap.view(value)) {
                [View::Closure(..), View::Closure(..)] => self.apply(session, pair, &ty)?,
                [View::Data(a, left), View::Data(b, right)] if a == b => {
                    let parts: Vec<[Value; 2]> = left.iter().zip(right).map(|(x, y)| [*x, *y]).collect();
                    let constructor = session.machine.program.constructor(a).def;
                    self.add_parts(&mut session.machine, constructor, &parts, &ty);
                }
                _ => return Ok(false),
            }
        }
        Ok(true)
    }

    fn add_parts(&mut self, machine: &mut Machine, constructor: crate::base::DefId, parts: &[[Value; 2]], ty: &Val) {
        let ev = self.ev;
        // Even where the type is not known, the constructor tells those of its arguments that use no parameter.
        let parameters = ev.as_data(ty).map(|it| it.parameters).or_else(|| Some(ev.as_record(ty)?.parameters));
        let count = ev.sig.def(constructor).and_then(|def| def.as_constructor()).map_or(0, |it| it.parameters);
        let mut rest =
            ev.constructor_type(constructor, &parameters.unwrap_or_else(|| vec![Val::error(); count as usize]));
        for (position, &pair) in parts.iter().enumerate() {
            let (mut domain, codomain) = rest.and_then(|rest| ev.as_pi(&rest)).unzip();
            if is_sized_field(ev.sig, constructor, position) {
                domain = domain.and_then(|sized| ev.apply_type(sized, [&Val::error()]));
            }
            self.add(machine, pair, domain.unwrap_or_else(Val::error));
            rest = codomain.map(|codomain| ev.instantiate(&codomain, finite::as_index(ev, machine, pair[0])));
        }
    }

    fn apply(&mut self, session: &mut Session, functions: [Value; 2], ty: &Val) -> Result<()> {
        let Some((domain, codomain)) = self.ev.as_pi(ty) else {
            self.compared_by_code = true;
            return Ok(());
        };
        let arguments = finite::arguments(session, self.ev, codomain.info(), &domain)?;
        self.compared_by_code |= arguments.is_none();
        for argument in arguments.into_iter().flatten() {
            let calls = functions.map(|function| session.application(function, argument.frozen));
            let results = frozen_pair(session, &calls)?;
            self.add(&mut session.machine, results, self.ev.instantiate(&codomain, argument.value));
        }
        Ok(())
    }
}
