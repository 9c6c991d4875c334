//! Draws a λ-term as a cyclic graph, in Graphviz's language.

use crate::lambda::{Node, NodeId, Tree};
use rustc_hash::FxHashMap;

/// Which variables are drawn as edges that lead back.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Cycles {
    /// A `letrec` variable leads to its definition, as in `delay` and `musical`.
    Recursion,
    /// Every variable leads to what binds it, as in `references`.
    References,
}

/// One graph, with a cluster for each drawing.
pub(crate) fn draw(tree: &Tree, drawings: &[Cycles]) -> String {
    let clusters: String = drawings.iter().map(|&cycles| cluster(tree, cycles)).collect();
    format!("digraph term {{\n  ordering=out;\n  node [shape=plaintext];\n{clusters}}}\n")
}

fn cluster(tree: &Tree, cycles: Cycles) -> String {
    let (prefix, title) = match cycles {
        Cycles::Recursion => ("recursion", "a recursive variable is its definition"),
        Cycles::References => ("references", "a variable refers to what binds it"),
    };
    let name = |id: NodeId| format!("{prefix}{}", id.position());
    let mut text = format!("  subgraph cluster_{prefix} {{\n    label=\"{title}\";\n");
    let mut applied_at = FxHashMap::default();
    for (id, node) in tree.nodes() {
        text += &format!("    {} [label=\"{}\"];\n", name(id), label(node));
        for (place, (child, _)) in node.children().into_iter().enumerate() {
            let words = edge_label(node, place).map_or(String::new(), |words| format!(" [label=\" {words}\"]"));
            text += &format!("    {} -> {}{words};\n", name(id), name(child));
        }
        if let Node::Apply(function, _) = node {
            applied_at.insert(function.position(), id);
        }
    }
    for binding in tree.bindings() {
        let target = match (&tree[binding.binder], cycles) {
            (Node::Letrec(definitions, _), _) => definitions[binding.place].1,
            (_, Cycles::Recursion) => continue,
            // The argument of a λ that is applied where it stands is at that application.
            (_, Cycles::References) => *applied_at.get(&binding.binder.position()).unwrap_or(&binding.binder),
        };
        let style = "style=dashed, color=red, constraint=false";
        text += &format!("    {} -> {} [{style}];\n", name(binding.variable), name(target));
    }
    text + "  }\n"
}

/// A name holds neither a double quote nor a backslash, so no label needs escaping.
fn label(node: &Node) -> String {
    match node {
        Node::Number(number) => number.to_string(),
        Node::Variable(name, _) => name.to_string(),
        Node::Lambda(name, _) => format!("λ{name}"),
        Node::Apply(..) => "@".into(),
        Node::Operate(operator, ..) => operator.symbol().into(),
        Node::IfZero(..) => "ifz".into(),
        Node::Letrec(..) => "letrec".into(),
        Node::Elided => "…".into(),
    }
}

fn edge_label(node: &Node, place: usize) -> Option<&str> {
    match (node, place) {
        (Node::IfZero(..), 1) => Some("then"),
        (Node::IfZero(..), 2) => Some("else"),
        (Node::Letrec(definitions, _), _) => Some(definitions.get(place).map_or("in", |(name, _)| name)),
        _ => None,
    }
}
