//! Universe levels in normal form: a maximum of a constant and of stuck values with offsets.

use super::{Evaluator, Max, Val, Value};

impl Evaluator<'_> {
    /// Each atom is a weak head normal form. A variable is listed once, and the constant is 0
    /// unless it exceeds every offset.
    pub fn level(&self, value: &Val) -> Max<Val> {
        let mut max = Max { constant: 0, atoms: Vec::new() };
        self.add_level(&mut max, value, 0);
        if max.atoms.iter().any(|(_, offset)| *offset >= max.constant) {
            max.constant = 0;
        }
        max
    }

    fn add_level(&self, max: &mut Max<Val>, value: &Val, offset: u32) {
        let value = self.whnf(value);
        if let Value::UniverseLevel(inner) = &*value {
            let Some(constant) = inner.constant.checked_add(offset) else { return self.level_overflow() };
            max.constant = max.constant.max(constant);
            for (atom, more) in &inner.atoms {
                let Some(offset) = offset.checked_add(*more) else { return self.level_overflow() };
                if self.budget.spend() {
                    self.budget.deeper(|| self.add_level(max, atom, offset));
                }
            }
            return;
        }
        match max.atoms.iter_mut().find(|(atom, _)| plainly_same(atom, &value)) {
            Some((_, known)) => *known = offset.max(*known),
            None => max.atoms.push((value, offset)),
        }
    }

    fn level_overflow(&self) {
        self.budget.exhaust(super::Exhaustion::Size);
    }
}

fn plainly_same(left: &Val, right: &Val) -> bool {
    match (&**left, &**right) {
        (Value::Var(x, xs), Value::Var(y, ys)) if xs.is_empty() && ys.is_empty() => x == y,
        (Value::Flex(m, here, xs), Value::Flex(n, there, ys)) if xs.is_empty() && ys.is_empty() => {
            m == n && (here.is(there) || (here.is_identity() && there.is_identity()))
        }
        _ => left.is(right),
    }
}

impl Max<Val> {
    pub fn into_value(mut self) -> Val {
        match self.atoms.as_slice() {
            [(_, 0)] if self.constant == 0 => self.atoms.swap_remove(0).0,
            _ => Val::new(Value::UniverseLevel(self)),
        }
    }

    /// The least value that it can take.
    pub fn floor(&self) -> u32 {
        self.atoms.iter().map(|(_, offset)| *offset).fold(self.constant, u32::max)
    }
}

impl Val {
    pub fn level_plus(self, offset: u32) -> Val {
        Max { constant: 0, atoms: vec![(self, offset)] }.into_value()
    }

    pub fn level_max(self, other: Val) -> Val {
        Max { constant: 0, atoms: vec![(self, 0), (other, 0)] }.into_value()
    }
}
