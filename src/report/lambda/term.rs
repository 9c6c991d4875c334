//! Prints a λ-term as text that reads back as the same term.

use crate::base::{Name, stack};
use crate::lambda::{Node, NodeId, Operator, Tree};

pub(crate) fn show(tree: &Tree) -> String {
    let mut printer = Printer { tree, scope: Vec::new(), text: String::new() };
    printer.print(tree.root(), Precedence::Open);
    printer.text
}

/// How tightly a form holds together. An open form reaches as far right as it can.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Precedence {
    Open,
    Sum,
    Product,
    Call,
    Atom,
}

fn precedence(node: &Node) -> Precedence {
    match node {
        Node::Lambda(..) | Node::IfZero(..) | Node::Letrec(..) => Precedence::Open,
        Node::Operate(Operator::Plus | Operator::Minus, ..) => Precedence::Sum,
        Node::Operate(Operator::Times, ..) => Precedence::Product,
        Node::Apply(..) => Precedence::Call,
        Node::Number(_) | Node::Variable(..) | Node::Elided => Precedence::Atom,
    }
}

struct Printer<'a> {
    tree: &'a Tree,
    /// The names under which the variables in scope are printed, outermost first.
    scope: Vec<Name>,
    text: String,
}

impl Printer<'_> {
    fn print(&mut self, id: NodeId, least: Precedence) {
        let parenthesised = precedence(&self.tree[id]) < least;
        self.text += if parenthesised { "(" } else { "" };
        let outer = self.scope.len();
        stack::deeper(|| self.print_bare(id));
        self.scope.truncate(outer);
        self.text += if parenthesised { ")" } else { "" };
    }

    fn print_after(&mut self, words: &str, id: NodeId, least: Precedence) {
        self.text += words;
        self.print(id, least);
    }

    fn print_bare(&mut self, mut id: NodeId) {
        let tree = self.tree;
        match tree[id] {
            Node::Elided => self.text += "…",
            Node::Number(ref number) => self.text += &number.to_string(),
            Node::Variable(ref name, index) => {
                self.text += index.and_then(|index| self.scope.iter().rev().nth(index)).unwrap_or(name);
            }
            Node::Lambda(..) => {
                let mut separator = "λ";
                while let Node::Lambda(_, body) = tree[id] {
                    let name = self.bind(id).concat();
                    self.text += &format!("{separator}{name}");
                    (id, separator) = (body, " ");
                }
                self.print_after(". ", id, Precedence::Open);
            }
            Node::Apply(function, argument) => {
                self.print(function, Precedence::Call);
                self.print_after(" ", argument, Precedence::Atom);
            }
            Node::Operate(operator, left, right) => {
                let tighter = if operator == Operator::Times { Precedence::Call } else { Precedence::Product };
                self.print(left, precedence(&tree[id]));
                self.print_after(&format!(" {} ", operator.symbol()), right, tighter);
            }
            Node::IfZero(test, zero, other) => {
                self.print_after("ifz ", test, Precedence::Open);
                self.print_after(" then ", zero, Precedence::Open);
                self.print_after(" else ", other, Precedence::Open);
            }
            Node::Letrec(ref definitions, body) => self.print_letrec(id, definitions, body),
        }
    }

    fn print_letrec(&mut self, id: NodeId, definitions: &[(Name, NodeId)], body: NodeId) {
        if definitions.is_empty() {
            return self.print(body, Precedence::Open);
        }
        let names = self.bind(id);
        let named = || names.iter().rev().zip(definitions.iter().map(|&(_, definition)| definition));
        for (position, (name, definition)) in named().enumerate() {
            let keyword = if position == 0 { "letrec" } else { " and" };
            self.print_after(&format!("{keyword} {name} = "), definition, Precedence::Open);
        }
        // An evaluator writes a recursive variable as its definition under its `letrec`.
        let is_leaf = precedence(&self.tree[body]) == Precedence::Atom;
        match named().find(|&(_, definition)| !is_leaf && self.are_equal(definition, body)) {
            Some((name, _)) => self.text += &format!(" in {name}"),
            None => self.print_after(" in ", body, Precedence::Open),
        }
    }

    /// Brings the names of a binder into scope, each with primes if it would capture a variable.
    fn bind(&mut self, id: NodeId) -> Vec<Name> {
        let mut taken = self.outer_names_used_in(id);
        let first = self.scope.len();
        for name in self.tree[id].binders() {
            let mut name = name.clone();
            while taken.contains(&name) {
                name = format!("{name}′").into();
            }
            taken.push(name.clone());
            self.scope.push(name);
        }
        self.scope[first..].to_vec()
    }

    fn outer_names_used_in(&self, id: NodeId) -> Vec<Name> {
        let mut names = Vec::new();
        let mut pending = vec![(id, 0)];
        while let Some((id, bound)) = pending.pop() {
            if let Node::Variable(_, Some(index)) = self.tree[id] {
                names.extend(index.checked_sub(bound).and_then(|index| self.scope.iter().rev().nth(index)).cloned());
            }
            pending.extend(self.tree[id].children().into_iter().map(|(child, more)| (child, bound + more)));
        }
        names
    }

    /// Up to the names of bound variables.
    fn are_equal(&self, left: NodeId, right: NodeId) -> bool {
        let mut pending = vec![(left, right)];
        while let Some((left, right)) = pending.pop() {
            let (left, right) = (&self.tree[left], &self.tree[right]);
            let alike = match (left, right) {
                (Node::Number(x), Node::Number(y)) => x == y,
                (Node::Variable(x, i), Node::Variable(y, j)) => i == j && (i.is_some() || x == y),
                (Node::Operate(x, ..), Node::Operate(y, ..)) => x == y,
                (Node::Letrec(xs, _), Node::Letrec(ys, _)) => xs.len() == ys.len(),
                (Node::Elided, _) => false,
                _ => std::mem::discriminant(left) == std::mem::discriminant(right),
            };
            if !alike {
                return false;
            }
            pending.extend(left.children().into_iter().zip(right.children()).map(|((x, _), (y, _))| (x, y)));
        }
        true
    }
}
