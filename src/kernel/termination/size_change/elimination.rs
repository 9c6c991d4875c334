//! Checks every cycle of a call graph by removing one function after another.
//!
//! Of the functions that an infinite chain visits infinitely often, take the one removed last. The
//! chain splits at it into loops through functions removed earlier, and by Ramsey's theorem into
//! pieces with one and the same matrix. So it is enough that each product of such loops descends.

use super::{Edge, Failure, Matrix, Precision, renumber};
use rustc_hash::{FxHashMap, FxHashSet};
use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::rc::Rc;

/// Products and comparisons of matrices that one check may take, and the more for each call.
const WORK: u64 = 10_000_000;
const WORK_PER_CALL: u64 = 20_000;
/// Calls of a bad cycle that are reported.
const LONGEST_REPORT: usize = 4096;

/// A chain of calls, with the number of its matrix.
#[derive(Clone, Copy)]
struct Chain {
    matrix: u32,
    route: Route,
}

#[derive(Clone, Copy)]
enum Route {
    Edge(usize),
    /// A position in `Chains::joints`.
    Joint(usize),
}

struct Chains {
    precision: Precision,
    matrices: Vec<Rc<Matrix>>,
    /// A bit for each entry that a matrix knows, which settles most comparisons.
    outlines: Vec<u64>,
    numbers: FxHashMap<Rc<Matrix>, u32>,
    products: FxHashMap<(u32, u32), u32>,
    joints: Vec<(Route, Route)>,
    work_left: u64,
}

pub(super) fn check(edges: &[Edge], part: &[usize], precision: Precision) -> Result<(), Failure> {
    let (count, ends) = renumber(edges, part);
    let (matrices, outlines, numbers, products, joints) = Default::default();
    let work_left = WORK + WORK_PER_CALL * part.len() as u64;
    let mut chains = Chains { precision, matrices, outlines, numbers, products, joints, work_left };
    let mut outgoing: Vec<FxHashMap<usize, Vec<Chain>>> = vec![FxHashMap::default(); count];
    let mut callers: Vec<FxHashSet<usize>> = vec![FxHashSet::default(); count];
    for (&edge, (caller, callee)) in part.iter().zip(ends) {
        let matrix = chains.number(edges[edge].matrix.clone());
        let set = outgoing[caller].entry(callee).or_default();
        if chains.make_room(set, matrix)? {
            set.push(Chain { matrix, route: Route::Edge(edge) });
        }
        callers[callee].insert(caller);
    }

    // The function whose removal adds the fewest edges goes first.
    let mut queue: BinaryHeap<_> = (0..count).map(|function| Reverse((0, function))).collect();
    while let Some(Reverse((estimate, function))) = queue.pop() {
        let cost = callers[function].len() * outgoing[function].len();
        if cost > estimate {
            queue.push(Reverse((cost, function)));
            continue;
        }
        let mut exits = std::mem::take(&mut outgoing[function]);
        let loops = chains.close(exits.remove(&function).unwrap_or_default())?;
        for callee in exits.keys() {
            callers[*callee].remove(&function);
        }
        for caller in std::mem::take(&mut callers[function]) {
            let Some(direct) = outgoing[caller].remove(&function) else { continue };
            let mut entries = direct.clone();
            chains.extend(&mut entries, &direct, &loops)?;
            for (&callee, exit) in &exits {
                chains.extend(outgoing[caller].entry(callee).or_default(), &entries, exit)?;
                callers[callee].insert(caller);
            }
        }
    }
    Ok(())
}

impl Chains {
    fn number(&mut self, matrix: Matrix) -> u32 {
        *self.numbers.entry(Rc::new(matrix)).or_insert_with_key(|matrix| {
            let bits = matrix.descents().iter().map(|descent| 1 << ((descent.from * 11 + descent.to) % 64));
            self.outlines.push(bits.fold(0, |outline, bit| outline | bit));
            self.matrices.push(matrix.clone());
            self.matrices.len() as u32 - 1
        })
    }

    /// A set keeps only its weakest matrices, since what holds of those holds of the others.
    /// Says whether `matrix` belongs in it, and if so removes those that it stands for.
    fn make_room(&mut self, set: &mut Vec<Chain>, matrix: u32) -> Result<bool, Failure> {
        self.work_left = self.work_left.checked_sub(1 + set.len() as u64).ok_or(Failure::TooManyCycles)?;
        let (outlines, matrices) = (&self.outlines[..], &self.matrices[..]);
        let weaker = |a: u32, b: u32| {
            let (a, b) = (a as usize, b as usize);
            a == b || (outlines[a] & !outlines[b] == 0 && matrices[a].is_weaker_than(&matrices[b]))
        };
        if set.iter().any(|chain| weaker(chain.matrix, matrix)) {
            return Ok(false);
        }
        set.retain(|chain| !weaker(matrix, chain.matrix));
        Ok(true)
    }

    /// Adds `first` followed by `second`, and gives that chain if it is news.
    fn add(&mut self, set: &mut Vec<Chain>, first: Chain, second: Chain) -> Result<Option<Chain>, Failure> {
        let factors = (first.matrix, second.matrix);
        let matrix = match self.products.get(&factors) {
            Some(&product) => product,
            None => {
                let product =
                    self.matrices[factors.0 as usize].then(&self.matrices[factors.1 as usize], self.precision);
                self.work_left = self.work_left.saturating_sub(product.descents().len() as u64);
                let product = self.number(product);
                self.products.insert(factors, product);
                product
            }
        };
        if !self.make_room(set, matrix)? {
            return Ok(None);
        }
        let chain = Chain { matrix, route: Route::Joint(self.joints.len()) };
        self.joints.push((first.route, second.route));
        set.push(chain);
        Ok(Some(chain))
    }

    fn extend(&mut self, set: &mut Vec<Chain>, firsts: &[Chain], seconds: &[Chain]) -> Result<(), Failure> {
        for &first in firsts {
            for &second in seconds {
                self.add(set, first, second)?;
            }
        }
        Ok(())
    }

    /// All products of these loops, shortest first. Each must descend.
    fn close(&mut self, loops: Vec<Chain>) -> Result<Vec<Chain>, Failure> {
        let mut closure = loops.clone();
        let mut pending: std::collections::VecDeque<Chain> = loops.iter().copied().collect();
        while let Some(chain) = pending.pop_front() {
            if !self.matrices[chain.matrix as usize].descends_when_repeated() {
                return Err(Failure::Cycle(self.edges_of(chain.route)));
            }
            for &next in &loops {
                pending.extend(self.add(&mut closure, chain, next)?);
            }
        }
        Ok(closure)
    }

    fn edges_of(&self, route: Route) -> Vec<usize> {
        let (mut edges, mut pending) = (Vec::new(), vec![route]);
        while edges.len() < LONGEST_REPORT
            && let Some(route) = pending.pop()
        {
            match route {
                Route::Edge(edge) => edges.push(edge),
                Route::Joint(joint) => pending.extend([self.joints[joint].1, self.joints[joint].0]),
            }
        }
        edges
    }
}
