//! `corec[custom unknown solve]`: numbers the calls, and hands their equations to the user's solver.

use super::{RightSide, Solution, SystemId};
use crate::base::Builtin;
use crate::regular::error::Result;
use crate::regular::session::Session;
use crate::runtime::{CodeId, Halt, Value};

pub(super) fn solve(session: &mut Session, system: SystemId, solve: CodeId) -> Result<Solution> {
    // Freezing a right-hand side makes all the calls in it, which adds their unknowns.
    let mut sides = Vec::new();
    while sides.len() < session.solvers[system].unknown_count() as usize {
        let body = session.solvers[system].body(&mut session.machine, sides.len() as u32);
        sides.push(session.freeze_regular(body, None)?);
    }
    session.record(system, |session, unknown| {
        Some(RightSide::Built(session.right_side(*sides.get(unknown as usize)?, None)))
    });
    let pairs =
        (0..).zip(&sides).map(|(number, &side)| session.machine.construct(Builtin::Sigma, &[Value::nat(number), side]));
    let equations = pairs.collect::<Option<Vec<_>>>().and_then(|pairs| session.machine.list(&pairs));
    let result = session.solvers[system].with_arguments(
        &mut session.machine,
        0,
        solve,
        &[Value::nat(0), equations.ok_or(Halt::ILL_TYPED)?],
    );
    Ok(vec![(0, session.freeze_regular(result, None)?)])
}
