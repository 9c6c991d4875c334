//! The strongly connected components of a graph whose nodes are numbers.

use petgraph::graph::{DiGraph, NodeIndex};

pub(crate) struct Components {
    /// A component comes after those that it reaches.
    members: Vec<Vec<usize>>,
    component: Vec<usize>,
    on_cycle: Vec<bool>,
}

impl Components {
    pub fn new(nodes: usize, edges: impl IntoIterator<Item = (usize, usize)>) -> Components {
        let mut on_cycle = vec![false; nodes];
        if nodes == 1 {
            on_cycle[0] = edges.into_iter().next().is_some();
            return Components { members: vec![vec![0]], component: vec![0], on_cycle };
        }
        let mut graph = DiGraph::<(), ()>::with_capacity(nodes, 0);
        (0..nodes).for_each(|_| _ = graph.add_node(()));
        for (from, to) in edges {
            on_cycle[from] |= from == to;
            graph.add_edge(NodeIndex::new(from), NodeIndex::new(to), ());
        }
        // Unlike Tarjan's algorithm in this crate, Kosaraju's does not recurse.
        let found = petgraph::algo::kosaraju_scc(&graph).into_iter();
        let mut members: Vec<Vec<usize>> = found.map(|all| all.into_iter().map(NodeIndex::index).collect()).collect();
        let mut component = vec![0; nodes];
        for (number, nodes) in members.iter_mut().enumerate() {
            nodes.sort_unstable();
            for &node in nodes.iter() {
                component[node] = number;
                on_cycle[node] |= nodes.len() > 1;
            }
        }
        Components { members, component, on_cycle }
    }

    pub fn count(&self) -> usize {
        self.members.len()
    }

    pub fn of(&self, node: usize) -> usize {
        self.component[node]
    }

    pub fn together(&self, first: usize, second: usize) -> bool {
        self.of(first) == self.of(second)
    }

    pub fn is_on_cycle(&self, node: usize) -> bool {
        self.on_cycle[node]
    }

    /// The components that have a cycle, each after those that it reaches.
    pub fn cyclic(&self) -> impl Iterator<Item = &[usize]> {
        self.members.iter().map(Vec::as_slice).filter(|nodes| self.on_cycle[nodes[0]])
    }
}
