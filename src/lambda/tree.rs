//! A λ-term as the reader makes it and the printer shows it.

use crate::base::{Name, Natural};

/// The nodes lie in one vector, children before parents, so a deep term is dropped without recursion.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Tree {
    nodes: Vec<Node>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct NodeId(pub(super) usize);

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Node {
    Number(Natural),
    /// The index counts the variables bound since this one, and is missing where that is not known.
    Variable(Name, Option<usize>),
    Lambda(Name, NodeId),
    Apply(NodeId, NodeId),
    Operate(Operator, NodeId, NodeId),
    IfZero(NodeId, NodeId, NodeId),
    /// The first definition has index 0.
    Letrec(Vec<(Name, NodeId)>, NodeId),
    /// A part that is left out of a large term.
    Elided,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Operator {
    Plus,
    Minus,
    Times,
}

impl Operator {
    pub fn symbol(self) -> char {
        match self {
            Operator::Plus => '+',
            Operator::Minus => '-',
            Operator::Times => '*',
        }
    }
}

impl Node {
    /// Each direct subterm, with the number of variables that this node binds in it.
    pub fn children(&self) -> Vec<(NodeId, usize)> {
        match *self {
            Node::Number(_) | Node::Variable(..) | Node::Elided => Vec::new(),
            Node::Lambda(_, body) => vec![(body, 1)],
            Node::Apply(left, right) | Node::Operate(_, left, right) => vec![(left, 0), (right, 0)],
            Node::IfZero(test, zero, other) => vec![(test, 0), (zero, 0), (other, 0)],
            Node::Letrec(ref definitions, body) => {
                let parts = definitions.iter().map(|&(_, definition)| definition).chain([body]);
                parts.map(|part| (part, definitions.len())).collect()
            }
        }
    }

    /// The names that it binds, outermost first.
    pub fn binders(&self) -> Vec<&Name> {
        match self {
            Node::Lambda(name, _) => vec![name],
            Node::Letrec(definitions, _) => definitions.iter().rev().map(|(name, _)| name).collect(),
            _ => Vec::new(),
        }
    }
}

impl Tree {
    pub(super) fn elided() -> Tree {
        Tree { nodes: vec![Node::Elided] }
    }

    pub(super) fn add(&mut self, node: Node) -> NodeId {
        self.nodes.push(node);
        NodeId(self.nodes.len() - 1)
    }

    /// The node that was added last.
    pub fn root(&self) -> NodeId {
        NodeId(self.nodes.len().saturating_sub(1))
    }

    pub fn nodes(&self) -> impl Iterator<Item = (NodeId, &Node)> {
        self.nodes.iter().enumerate().map(|(position, node)| (NodeId(position), node))
    }

    /// How many variables are in scope at each node.
    pub(super) fn scope_sizes(&self) -> Vec<usize> {
        let mut sizes = vec![0; self.nodes.len()];
        for (position, node) in self.nodes.iter().enumerate().rev() {
            for (child, bound) in node.children() {
                sizes[child.0] = sizes[position] + bound;
            }
        }
        sizes
    }

    /// For each variable, in source order: its binder, and its place among the names of that binder.
    pub fn bindings(&self) -> Vec<Binding> {
        let mut bindings = Vec::new();
        let mut scope: Vec<(NodeId, usize)> = Vec::new();
        self.visit(|id, node, moment| match (node, moment) {
            (Node::Variable(_, Some(index)), Moment::Enter) => {
                if let Some(&(binder, place)) = scope.iter().rev().nth(*index) {
                    bindings.push(Binding { variable: id, binder, place });
                }
            }
            (_, Moment::Enter) => scope.extend((0..node.binders().len()).rev().map(|place| (id, place))),
            (_, Moment::Leave) => scope.truncate(scope.len() - node.binders().len()),
        });
        bindings
    }

    /// Walks the term from left to right, with no recursion.
    pub(super) fn visit<'a>(&'a self, mut visit: impl FnMut(NodeId, &'a Node, Moment)) {
        let mut pending = vec![(self.root(), Moment::Enter)];
        while let Some((id, moment)) = pending.pop() {
            visit(id, &self[id], moment);
            if moment == Moment::Enter {
                pending.push((id, Moment::Leave));
                pending.extend(self[id].children().into_iter().rev().map(|(child, _)| (child, Moment::Enter)));
            }
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Binding {
    pub variable: NodeId,
    pub binder: NodeId,
    pub place: usize,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Moment {
    Enter,
    Leave,
}

impl NodeId {
    pub fn position(self) -> usize {
        self.0
    }
}

impl std::ops::Index<NodeId> for Tree {
    type Output = Node;

    fn index(&self, id: NodeId) -> &Node {
        &self.nodes[id.0]
    }
}

impl std::ops::IndexMut<NodeId> for Tree {
    fn index_mut(&mut self, id: NodeId) -> &mut Node {
        &mut self.nodes[id.0]
    }
}
