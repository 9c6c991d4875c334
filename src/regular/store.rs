//! One frozen copy of each regular value, so that frozen values are bisimilar exactly when they are equal.
//!
//! Values arrive children first. A node outside every cycle is looked up by its children. A strongly
//! connected component is minimised, and is then new, or equal to a stored component, or else folds
//! into the newest stored component that it points to: that one must reach all its other children.

use super::component::{Component, link};
use super::locality::Local;
use crate::runtime::{Header, Heap, Value};
use hashbrown::HashTable;
use rustc_hash::{FxBuildHasher, FxHashMap};
use smallvec::SmallVec;
use std::hash::BuildHasher;

#[derive(Default)]
pub(super) struct Store {
    nodes: HashTable<Value>,
    /// Oldest first.
    components: Vec<Stored>,
    by_hash: FxHashMap<u64, SmallVec<[usize; 1]>>,
    /// How many nodes have been minimised since the caller last took this count.
    pub work: u64,
}

/// The frozen objects from `first` up to `end`, in their canonical order.
struct Stored {
    first: Value,
    end: Value,
    members: Vec<Value>,
    headers: Vec<Header>,
    /// Its members are in `Store::nodes`. They get there only when a node that might be one is looked up.
    is_indexed: bool,
}

impl Stored {
    fn has(&self, header: Header) -> bool {
        self.headers.binary_search(&header).is_ok()
    }
}

fn hash_of(heap: &Heap, frozen: Value) -> u64 {
    Local::default().hash_one(heap.object(frozen))
}

impl Store {
    /// The frozen node with this header and these frozen children.
    pub fn intern(&mut self, heap: &mut Heap, header: Header, children: &[Value]) -> Value {
        if let Some(stored) = self.newest_component(children).filter(|&it| self.components[it].has(header)) {
            self.index(heap, stored);
        }
        let wanted = Some((header, children));
        let hash = Local::default().hash_one(wanted);
        self.nodes.find(hash, |&node| heap.object(node) == wanted).copied().unwrap_or_else(|| {
            let node = heap.freeze(header, children.iter().copied());
            *self.nodes.insert_unique(hash, node, |&node| hash_of(heap, node)).get()
        })
    }

    /// The frozen value of each node of a strongly connected component.
    pub fn intern_component(&mut self, heap: &mut Heap, component: &Component) -> Vec<Value> {
        if let Some(values) = self.fold_into_child(heap, component) {
            return values;
        }
        self.work += component.len() as u64;
        let (mut classes, count) = component.classes();
        let smaller = (count < component.len()).then(|| component.quotient(&classes, count));
        let order = smaller.as_ref().unwrap_or(component).canonical_order();
        let minimal = smaller.as_ref().unwrap_or(component).quotient(&order, count);
        match smaller {
            Some(_) => classes.iter_mut().for_each(|class| *class = order[*class as usize]),
            None => classes = order,
        }
        let hash = FxBuildHasher.hash_one((&minimal.nodes, &minimal.children));
        let candidates = self.by_hash.get(&hash).into_iter().flatten();
        let found = candidates.copied().find(|&stored| is_same(heap, &minimal, &self.components[stored].members));
        let stored = found.unwrap_or_else(|| self.add(heap, &minimal, hash));
        classes.into_iter().map(|class| self.components[stored].members[class as usize]).collect()
    }

    fn add(&mut self, heap: &mut Heap, minimal: &Component, hash: u64) -> usize {
        let address = |(number, &(_, start)): (usize, &(Header, u32))| heap.next_frozen(number + start as usize);
        let members: Vec<Value> = minimal.nodes.iter().enumerate().map(address).collect();
        for (header, children) in (0..minimal.len()).map(|number| minimal.node(number)) {
            heap.freeze(header, children.iter().map(|&child| link(child, |node| members[node])));
        }

        let mut headers: Vec<Header> = minimal.nodes.iter().map(|(header, _)| *header).collect();
        headers.sort_unstable();
        headers.dedup();
        headers.shrink_to_fit();
        self.by_hash.entry(hash).or_default().push(self.components.len());
        self.components.push(Stored {
            first: members[0],
            end: heap.next_frozen(0),
            members,
            headers,
            is_indexed: false,
        });
        self.components.len() - 1
    }

    /// The component of the newest of these values, if it is in one.
    fn newest_component(&self, values: &[Value]) -> Option<usize> {
        let newest = values.iter().copied().filter(|value| value.is_frozen()).max()?;
        let stored = self.components.partition_point(|stored| stored.first <= newest).checked_sub(1)?;
        (newest < self.components[stored].end).then_some(stored)
    }

    fn index(&mut self, heap: &Heap, stored: usize) {
        let Stored { members, is_indexed, .. } = &mut self.components[stored];
        if !std::mem::replace(is_indexed, true) {
            self.nodes.reserve(members.len(), |&node| hash_of(heap, node));
            for &member in members.iter() {
                self.nodes.insert_unique(hash_of(heap, member), member, |&node| hash_of(heap, node));
            }
        }
    }

    /// As `s = node s t` is `t` itself if `t = node t t`.
    fn fold_into_child(&mut self, heap: &Heap, component: &Component) -> Option<Vec<Value>> {
        let stored = &self.components[self.newest_component(&component.children)?];
        if !component.nodes.iter().all(|(header, _)| stored.has(*header)) {
            return None;
        }
        let offset = component.len();
        let inner = |child: &Value| {
            stored.members.binary_search(child).map_or(*child, |at| Value::symbol((offset + at) as u32))
        };
        let old_nodes = stored.members.iter().filter_map(|&member| heap.object(member));
        let mut both = Component::default();
        for (header, children) in (0..offset).map(|number| component.node(number)).chain(old_nodes) {
            both.push(header, children.iter().map(inner));
        }
        self.work += both.len() as u64;
        let (classes, count) = both.classes();
        let mut values = vec![None; count];
        classes[offset..]
            .iter()
            .zip(&stored.members)
            .for_each(|(&class, &member)| values[class as usize] = Some(member));
        classes[..offset].iter().map(|&class| values[class as usize]).collect()
    }
}

fn is_same(heap: &Heap, minimal: &Component, members: &[Value]) -> bool {
    let agrees = |(number, &member): (usize, &Value)| {
        let (header, children) = minimal.node(number);
        let children = children.iter().map(|&child| link(child, |node| members[node]));
        heap.object(member).is_some_and(|(found, words)| found == header && children.eq(words.iter().copied()))
    };
    minimal.len() == members.len() && members.iter().enumerate().all(agrees)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::runtime::Kind;
    use petgraph::graph::DiGraph;
    use proptest::prelude::*;
    use proptest::test_runner::{Config, RngAlgorithm, TestRng, TestRunner};

    /// Each node has a label and children.
    type Nodes = Vec<(u32, Vec<usize>)>;

    fn graphs() -> impl Strategy<Value = Nodes> {
        (1..14usize, 1..3u32, 1..3usize).prop_flat_map(|(size, labels, width)| {
            prop::collection::vec((0..labels, prop::collection::vec(0..size, width)), size)
        })
    }

    /// Starts from all pairs, and removes those that differ until none does.
    fn naive_bisimilarity(nodes: &Nodes) -> Vec<Vec<bool>> {
        let mut related = vec![vec![true; nodes.len()]; nodes.len()];
        loop {
            let alike = |(a, xs): &(u32, Vec<usize>), (b, ys): &(u32, Vec<usize>)| {
                a == b && xs.iter().zip(ys).all(|(&x, &y)| related[x][y])
            };
            let next: Vec<Vec<bool>> = nodes.iter().map(|a| nodes.iter().map(|b| alike(a, b)).collect()).collect();
            if next == related {
                return related;
            }
            related = next;
        }
    }

    fn intern_all(store: &mut Store, heap: &mut Heap, nodes: &Nodes) -> Vec<Value> {
        let edges =
            (0..).zip(nodes).flat_map(|(from, (_, children))| children.iter().map(move |&to| (from, to as u32)));
        let mut values = vec![Value::ERASED; nodes.len()];
        for members in petgraph::algo::kosaraju_scc(&DiGraph::<(), ()>::from_edges(edges)) {
            let mut component = Component::default();
            for (label, children) in members.iter().map(|member| &nodes[member.index()]) {
                let inner = |child| members.iter().position(|member| member.index() == child);
                let linked =
                    children.iter().map(|&child| inner(child).map_or(values[child], |at| Value::symbol(at as u32)));
                component.push(Header::new(Kind::Data, *label, children.len()), linked);
            }
            let frozen = match component.children.iter().any(|child| child.as_symbol().is_some()) {
                true => store.intern_component(heap, &component),
                false => vec![store.intern(heap, component.node(0).0, component.node(0).1)],
            };
            members.iter().zip(frozen).for_each(|(member, value)| values[member.index()] = value);
        }
        values
    }

    fn check(property: impl Fn(Nodes) -> Result<(), TestCaseError>) {
        let config = Config { cases: 1500, failure_persistence: None, ..Config::default() };
        let mut runner = TestRunner::new_with_rng(config, TestRng::deterministic_rng(RngAlgorithm::ChaCha));
        runner.run(&graphs(), property).unwrap();
    }

    #[test]
    fn frozen_values_are_equal_exactly_when_they_are_bisimilar() {
        check(|nodes| {
            let values = intern_all(&mut Store::default(), &mut Heap::default(), &nodes);
            let equal: Vec<Vec<bool>> = values.iter().map(|a| values.iter().map(|b| a == b).collect()).collect();
            prop_assert_eq!(equal, naive_bisimilarity(&nodes));
            Ok(())
        });
    }

    #[test]
    fn an_unrolled_and_renumbered_copy_is_found_again() {
        check(|nodes| {
            let (mut store, mut heap, size) = (Store::default(), Heap::default(), nodes.len());
            let values = intern_all(&mut store, &mut heap, &nodes);
            let number = |node: usize, copy: usize| (size - 1 - node) * 2 + copy % 2;
            let mut unrolled = vec![(0, Vec::new()); 2 * size];
            for (node, copy) in (0..size).flat_map(|node| [(node, 0), (node, 1)]) {
                let children = nodes[node].1.iter().map(|&child| number(child, copy + node)).collect();
                unrolled[number(node, copy)] = (nodes[node].0, children);
            }
            let again = intern_all(&mut store, &mut heap, &unrolled);
            prop_assert!((0..size).all(|node| (0..2).all(|copy| again[number(node, copy)] == values[node])));
            Ok(())
        });
    }
}
