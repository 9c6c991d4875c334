//! The trees that the parser builds, which share their parts.

use smallvec::SmallVec;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::scope) struct NodeId(u32);

#[derive(Debug)]
pub(in crate::scope) struct Node {
    /// The range of tokens that it covers.
    pub start: u32,
    pub end: u32,
    pub shape: Shape,
}

#[derive(Debug)]
pub(in crate::scope) enum Shape {
    Atom,
    Apply(NodeId, NodeId),
    Operator {
        rule: u32,
        /// The first token of the operator itself, after any left operand.
        position: u32,
        /// One for each hole and binder, in the order in which they are written.
        fills: Fills,
    },
}

pub(super) type Fills = SmallVec<[Fill; 3]>;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::scope) enum Fill {
    Operand(NodeId),
    /// The hole is left open: the application is a section.
    Gap,
    /// The token at which the variable starts.
    Binder(u32),
}

#[derive(Debug, Default)]
pub(in crate::scope) struct Forest {
    nodes: Vec<Node>,
}

impl Forest {
    pub(super) fn add(&mut self, start: u32, end: u32, shape: Shape) -> NodeId {
        self.nodes.push(Node { start, end, shape });
        NodeId(self.nodes.len() as u32 - 1)
    }
}

impl std::ops::Index<NodeId> for Forest {
    type Output = Node;

    fn index(&self, id: NodeId) -> &Node {
        &self.nodes[id.0 as usize]
    }
}

impl std::ops::IndexMut<NodeId> for Forest {
    fn index_mut(&mut self, id: NodeId) -> &mut Node {
        &mut self.nodes[id.0 as usize]
    }
}

impl NodeId {
    pub(super) fn number(self) -> u32 {
        self.0
    }
}
