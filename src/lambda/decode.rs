//! Reads a λ-term from a value of the machine.
//!
//! The library's encodings name their constructors alike, so one reader serves them all. A variable
//! that leads somewhere, to a definition or to an argument, is read as its name alone.

use super::{Node, NodeId, Operator, Tree};
use crate::base::{Literal, Name, Natural, stack};
use crate::core::Signature;
use crate::regular::{self, Graph, Label};

/// The graph is a tree, perhaps with parts left out.
#[derive(Clone, Copy)]
pub(super) struct Decoder<'a> {
    pub signature: &'a Signature,
    pub graph: &'a Graph,
}

impl<'a> Decoder<'a> {
    /// The name and the explicit arguments of a constructor.
    pub fn constructor(self, value: regular::NodeId) -> Option<(&'a str, &'a [regular::NodeId])> {
        let Label::Constructor(def) = *self.graph.label(value) else { return None };
        Some((&self.signature.def(def)?.name, self.graph.children(value)))
    }

    pub fn number(self, value: regular::NodeId) -> Option<Natural> {
        if let Label::Literal(Literal::Nat(number)) = self.graph.label(value) { Some(number.clone()) } else { None }
    }

    /// `None` if the value is no term. A part of it that is no term is left out.
    pub fn term(self, value: regular::NodeId) -> Option<Tree> {
        let mut tree = Tree::default();
        let root = self.node(value, &mut tree)?;
        tree.add(root);
        Some(tree)
    }

    fn subterm(self, value: regular::NodeId, tree: &mut Tree) -> NodeId {
        let node = stack::deeper(|| self.node(value, tree));
        tree.add(node.unwrap_or(Node::Elided))
    }

    fn node(self, value: regular::NodeId, tree: &mut Tree) -> Option<Node> {
        let mut part = |value| self.subterm(value, tree);
        Some(match self.constructor(value)? {
            ("num", &[number]) => Node::Number(self.number(number)?),
            ("var", &[name, index]) => match self.constructor(index)? {
                ("waiting", &[index]) => Node::Variable(self.name(name)?, Some(self.index(index)?)),
                ("to", _) => Node::Variable(self.name(name)?, None),
                _ => Node::Variable(self.name(name)?, Some(self.index(index)?)),
            },
            ("rec", &[name, ..]) => Node::Variable(self.name(name)?, None),
            ("lam", &[name, body]) => Node::Lambda(self.name(name)?, part(body)),
            ("app", &[function, argument]) => Node::Apply(part(function), part(argument)),
            ("op", &[operator, left, right]) => Node::Operate(self.operator(operator)?, part(left), part(right)),
            ("ifz", &[test, zero, other]) => Node::IfZero(part(test), part(zero), part(other)),
            ("letrec", &[names, values, body]) => {
                let names: Option<Vec<Name>> = self.elements(names)?.into_iter().map(|name| self.name(name)).collect();
                let definitions = names?.into_iter().zip(self.elements(values)?.into_iter().map(&mut part)).collect();
                Node::Letrec(definitions, part(body))
            }
            _ => return None,
        })
    }

    fn name(self, value: regular::NodeId) -> Option<Name> {
        if let Label::Literal(Literal::String(name)) = self.graph.label(value) { Some(Name::new(name)) } else { None }
    }

    fn operator(self, value: regular::NodeId) -> Option<Operator> {
        match self.constructor(value)? {
            ("plus", []) => Some(Operator::Plus),
            ("minus", []) => Some(Operator::Minus),
            ("times", []) => Some(Operator::Times),
            _ => None,
        }
    }

    fn index(self, mut value: regular::NodeId) -> Option<usize> {
        let mut index = 0;
        while let ("suc", &[less]) = self.constructor(value)? {
            (value, index) = (less, index + 1);
        }
        Some(index)
    }

    pub fn elements(self, mut value: regular::NodeId) -> Option<Vec<regular::NodeId>> {
        let mut elements = Vec::new();
        while let (_, &[first, rest]) = self.constructor(value)? {
            elements.push(first);
            value = rest;
        }
        Some(elements)
    }
}
