//! `corec[custom unknown solve]`: numbers the calls, and hands their equations to the user's solver.

use super::{RightSide, Solution, SystemId};
use crate::base::Builtin;
use crate::regular::error::Result;
use crate::regular::session::Session;
use crate::runtime::{CodeId, Halt, Value};

impl Session<'_> {
    pub(super) fn solve_custom(&mut self, system: SystemId, solve: CodeId) -> Result<Solution> {
        // Freezing a right-hand side makes all the calls in it, which adds their unknowns.
        let mut sides = Vec::new();
        while sides.len() < self.unknown_count(system) as usize {
            let body = self.body(system, sides.len() as u32);
            sides.push(self.freeze_regular(body, None)?);
        }
        self.record(system, |session, unknown| {
            Some(RightSide::Built(session.right_side(*sides.get(unknown as usize)?, None)))
        });
        let pairs = (0..)
            .zip(&sides)
            .map(|(number, &side)| self.machine.construct(Builtin::Sigma, &[Value::nat(number), side]));
        let equations = pairs.collect::<Option<Vec<_>>>().and_then(|pairs| self.machine.list(&pairs));
        let result = self.with_arguments(system, 0, solve, &[Value::nat(0), equations.ok_or(Halt::ILL_TYPED)?]);
        Ok(vec![(0, self.freeze_regular(result, None)?)])
    }
}
