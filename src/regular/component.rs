//! A strongly connected part of a value: its smallest form, and an order of its nodes that no numbering affects.

use super::locality::Local;
use super::partition::{Edge, refine};
use crate::runtime::{Header, Value};
use hashbrown::HashTable;
use std::hash::{BuildHasher, Hash, Hasher};

/// Nodes whose children are frozen values or, written as symbols, the numbers of other nodes.
#[derive(Clone, Debug, Default)]
pub(super) struct Component {
    pub nodes: Vec<(Header, u32)>,
    pub children: Vec<Value>,
}

impl Component {
    pub fn push(&mut self, header: Header, children: impl IntoIterator<Item = Value>) {
        self.nodes.push((header, self.children.len() as u32));
        self.children.extend(children);
    }

    pub fn len(&self) -> usize {
        self.nodes.len()
    }

    pub fn node(&self, number: usize) -> (Header, &[Value]) {
        let (header, start) = self.nodes[number];
        (header, &self.children[start as usize..][..header.size()])
    }

    /// What a node is, apart from which nodes of the component its children are.
    fn look(&self, number: u32) -> impl Iterator<Item = Result<Option<Value>, Header>> {
        let (header, children) = self.node(number as usize);
        std::iter::once(Err(header))
            .chain(children.iter().map(|child| Ok(child.as_symbol().is_none().then_some(*child))))
    }

    /// Of its look.
    fn hash(&self, number: u32) -> u64 {
        let (header, children) = self.node(number as usize);
        let mut hasher = Local::default().build_hasher();
        header.hash(&mut hasher);
        children.iter().filter(|child| child.as_symbol().is_none()).for_each(|child| child.hash(&mut hasher));
        hasher.finish()
    }

    /// Groups the nodes that look alike. Gives the group of each node, and the first node of each group.
    fn by_look(&self) -> (Vec<u32>, Vec<u32>) {
        let (mut groups, mut firsts) = (HashTable::with_capacity(self.len()), Vec::new());
        let group_of = |number| {
            let is_alike = |&group: &u32| self.look(firsts[group as usize]).eq(self.look(number));
            let entry = groups.entry(self.hash(number), is_alike, |&group| self.hash(firsts[group as usize]));
            let group = *entry.or_insert(firsts.len() as u32).get();
            firsts.extend((group as usize == firsts.len()).then_some(number));
            group
        };
        ((0..self.len() as u32).map(group_of).collect(), firsts)
    }

    fn refined(&self, groups: Vec<u32>, count: usize) -> (Vec<u32>, usize) {
        let edges = (0..self.len()).flat_map(|source| {
            let children = (0..).zip(self.node(source).1);
            children.filter_map(move |(position, child)| {
                Some(Edge { source: source as u32, position, target: child.as_symbol()? })
            })
        });
        refine(groups, count, &edges.collect::<Vec<_>>())
    }

    /// The class of each node under bisimilarity, and their count.
    pub fn classes(&self) -> (Vec<u32>, usize) {
        let (groups, firsts) = self.by_look();
        self.refined(groups, firsts.len())
    }

    /// A node of a minimal component that is the same however the nodes are numbered.
    fn canonical_node(&self) -> u32 {
        let all = || 0..self.len() as u32;
        let least = all().map(|number| self.hash(number)).min();
        if let [only] = all().filter(|&number| Some(self.hash(number)) == least).take(2).collect::<Vec<_>>()[..] {
            return only;
        }
        let (groups, firsts) = self.by_look();
        let mut sorted = firsts.clone();
        sorted.sort_unstable_by(|&a, &b| self.look(a).cmp(self.look(b)));
        let mut ranks = vec![0; firsts.len()];
        (0..).zip(sorted).for_each(|(rank, first)| ranks[groups[first as usize] as usize] = rank);
        let (classes, _) = self.refined(groups.iter().map(|&group| ranks[group as usize]).collect(), firsts.len());
        all().min_by_key(|&number| classes[number as usize]).unwrap_or(0)
    }

    /// The place of each node in a search from the canonical one. That order is canonical too, and
    /// puts a node near its children.
    pub fn canonical_order(&self) -> Vec<u32> {
        let (mut places, mut pending, mut count) = (vec![u32::MAX; self.len()], vec![self.canonical_node()], 0);
        while let Some(number) = pending.pop() {
            if places[number as usize] == u32::MAX {
                places[number as usize] = count;
                count += 1;
                pending.extend(self.node(number as usize).1.iter().filter_map(|child| child.as_symbol()));
            }
        }
        places
    }

    /// One node for each class, in their order.
    pub fn quotient(&self, classes: &[u32], count: usize) -> Component {
        let mut examples = vec![0; count];
        (0..).zip(classes).for_each(|(number, &class): (u32, _)| examples[class as usize] = number);
        let mut quotient = Component::default();
        for (header, children) in examples.into_iter().map(|example| self.node(example as usize)) {
            quotient.push(header, children.iter().map(|&child| link(child, |node| Value::symbol(classes[node]))));
        }
        quotient
    }
}

/// A child, with a reference to another node of its component replaced.
pub(super) fn link(child: Value, node: impl FnOnce(usize) -> Value) -> Value {
    child.as_symbol().map_or(child, |number| node(number as usize))
}
