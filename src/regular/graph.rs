//! A value as plain data, apart from the machine that computed it.

use crate::base::{DefId, Literal};
use num_rational::BigRational;
use std::ops::Range;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct NodeId(pub(super) u32);

impl NodeId {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// What a node is, apart from its children.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Label {
    /// Also that of a record, however the record was defined.
    Constructor(DefId),
    Literal(Literal),
    Rational(Box<BigRational>),
    /// A definition with its first arguments as children, or a λ.
    Function(Option<DefId>),
    /// A type, a level or an irrelevant value.
    Erased,
    /// What is left out of a value that goes on.
    Elided,
    /// In an equation, the unknown with this number.
    Unknown(u32),
    /// An unbound variable of a search. They are numbered in the order in which they are met.
    Variable(u32),
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Graph {
    pub(super) nodes: Vec<(Label, Range<u32>)>,
    pub(super) edges: Vec<NodeId>,
}

/// A function with its explicit arguments.
#[derive(Clone, Debug)]
pub(crate) struct Call {
    pub function: DefId,
    pub arguments: Vec<Graph>,
}

/// A finite part that occurs twice is written out twice, up to this size.
const REPEATED_SIZE: u64 = 1000;

impl Graph {
    pub(super) fn leaf(label: Label) -> Graph {
        Graph { nodes: vec![(label, 0..0)], edges: Vec::new() }
    }

    pub fn root(&self) -> NodeId {
        NodeId(0)
    }

    pub fn nodes(&self) -> impl ExactSizeIterator<Item = NodeId> + use<> {
        (0..self.nodes.len() as u32).map(NodeId)
    }

    pub fn label(&self, node: NodeId) -> &Label {
        &self.nodes[node.index()].0
    }

    pub fn children(&self, node: NodeId) -> &[NodeId] {
        let edges = &self.nodes[node.index()].1;
        &self.edges[edges.start as usize..edges.end as usize]
    }

    pub(super) fn is_cut_off(&self) -> bool {
        self.nodes.iter().any(|(label, _)| *label == Label::Elided)
    }

    /// The size of each node when it is written out as a tree; `None` if that has no end.
    pub fn tree_sizes(&self) -> Vec<Option<u64>> {
        let mut sizes = vec![None; self.nodes.len()];
        let mut is_met = vec![false; self.nodes.len()];
        let mut path = vec![(self.root(), 0)];
        is_met[0] = true;
        while let Some((node, position)) = path.pop() {
            let children = self.children(node);
            if let Some(&child) = children.get(position) {
                path.push((node, position + 1));
                if !std::mem::replace(&mut is_met[child.index()], true) {
                    path.push((child, 0));
                }
            } else {
                let add = |sum: u64, child: &NodeId| Some(sum.saturating_add(sizes[child.index()]?));
                sizes[node.index()] = children.iter().try_fold(1, add);
            }
        }
        sizes
    }

    /// The nodes that need a name for the value to be written down: those that are reached in two
    /// ways, and are infinite or large. Every cycle has one.
    pub fn junctions(&self) -> Vec<bool> {
        let mut uses = vec![0u8; self.nodes.len()];
        for node in self.edges.iter().chain([&self.root()]) {
            uses[node.index()] = uses[node.index()].saturating_add(1);
        }
        let is_large = |size: Option<u64>| size.is_none_or(|size| size > REPEATED_SIZE);
        uses.into_iter().zip(self.tree_sizes()).map(|(uses, size)| uses > 1 && is_large(size)).collect()
    }
}
