//! Call matrices: what one call, or a chain of calls, does to the measures of a function.

/// A measure of a function. Each is an ordinal.
pub(crate) type Measure = u32;

/// How many observations are asked of the result. The measure after it is the first argument.
pub(crate) const OBSERVATIONS: Measure = 0;

/// The callee's measure `to` is below the caller's measure `from` by at least `by`, which may be negative.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Descent {
    pub from: Measure,
    pub to: Measure,
    pub by: i32,
}

/// How far changes are counted. With 0 there is only "smaller", "no larger" and "unknown".
#[derive(Clone, Copy, Debug)]
pub(crate) struct Precision {
    pub observations: i32,
    pub arguments: i32,
}

/// Rounds a descent down to one of finitely many.
pub(crate) fn round(by: i32, precision: i32) -> Option<i32> {
    (by >= -precision).then(|| by.min(precision + 1))
}

/// A sparse matrix over the (max, +) semiring. It is sorted, and a missing entry is unknown.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Matrix(Vec<Descent>);

impl Matrix {
    pub fn new(descents: impl IntoIterator<Item = Descent>, precision: Precision) -> Matrix {
        let rounded = descents.into_iter().filter_map(|descent| {
            let limit = if descent.from == OBSERVATIONS { precision.observations } else { precision.arguments };
            Some(Descent { by: round(descent.by, limit)?, ..descent })
        });
        let mut descents: Vec<Descent> = rounded.collect();
        descents.sort_unstable_by_key(|descent| (descent.from, descent.to, -descent.by));
        descents.dedup_by_key(|descent| (descent.from, descent.to));
        Matrix(descents)
    }

    pub fn descents(&self) -> &[Descent] {
        &self.0
    }

    pub fn get(&self, from: Measure, to: Measure) -> Option<i32> {
        let position = self.0.binary_search_by_key(&(from, to), |descent| (descent.from, descent.to)).ok()?;
        Some(self.0[position].by)
    }

    /// This call, and then `next`.
    pub fn then(&self, next: &Matrix, precision: Precision) -> Matrix {
        let joined = self.0.iter().flat_map(|first| {
            let start = next.0.partition_point(|second| second.from < first.to);
            let row = next.0[start..].iter().take_while(|second| second.from == first.to);
            row.map(|second| Descent { from: first.from, to: second.to, by: first.by + second.by })
        });
        Matrix::new(joined, precision)
    }

    /// `other` says all that this one says.
    pub fn is_weaker_than(&self, other: &Matrix) -> bool {
        self.0.len() <= other.0.len()
            && self.0.iter().all(|descent| other.get(descent.from, descent.to) >= Some(descent.by))
    }

    /// Repeating this call for ever makes some measure fall for ever: its entries have a cycle of
    /// positive weight, so longest paths never settle.
    pub fn descends_when_repeated(&self) -> bool {
        if self.0.iter().any(|descent| descent.from == descent.to && descent.by > 0) {
            return true;
        }
        let measures = self.0.iter().map(|descent| descent.from.max(descent.to) as usize + 1).max().unwrap_or(0);
        let mut longest = vec![0i64; measures];
        (0..=measures).all(|_| {
            let mut grew = false;
            for descent in &self.0 {
                let length = longest[descent.from as usize] + i64::from(descent.by);
                if length > longest[descent.to as usize] {
                    longest[descent.to as usize] = length;
                    grew = true;
                }
            }
            grew
        })
    }
}
