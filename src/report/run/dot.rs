//! A value as a Graphviz drawing. A child with no parts of its own is written inside its parent.

use super::value::layer;
use crate::core::Signature;
use crate::regular::{Graph, NodeId};
use crate::report::term::Shown;

/// Graphviz reads no string of more than 16,384 bytes, but joins strings with `+`.
fn quoted(text: &str) -> String {
    const PIECE: usize = 2000;
    let characters: Vec<char> = text.chars().collect();
    let piece =
        |piece: &[char]| String::from_iter(piece).replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;");
    format!("\"{}\"", characters.chunks(PIECE).map(piece).collect::<Vec<_>>().join("\" + \""))
}

pub(crate) fn dot(signature: &Signature, graph: &Graph) -> String {
    let is_drawn = |node: &NodeId| *node == graph.root() || !graph.children(*node).is_empty();
    let mut lines =
        vec!["digraph value {".to_owned(), "  rankdir=LR;".into(), "  node [shape=box, style=rounded];".into()];
    for node in graph.nodes().filter(is_drawn) {
        let inside = |child: &NodeId| {
            if is_drawn(child) { Shown::atom("•") } else { layer(signature, graph.label(*child), Vec::new()) }
        };
        let label = layer(signature, graph.label(node), graph.children(node).iter().map(inside).collect()).text;
        let label = quoted(&label);
        let border = if node == graph.root() { ", peripheries=2" } else { "" };
        lines.push(format!("  n{} [label={label}{border}];", node.index()));
        let targets: Vec<NodeId> = graph.children(node).iter().copied().filter(is_drawn).collect();
        for (number, target) in (1..).zip(&targets) {
            let label = if targets.len() > 1 { format!(" [label=\"{number}\"]") } else { String::new() };
            lines.push(format!("  n{} -> n{}{label};", node.index(), target.index()));
        }
    }
    lines.join("\n") + "\n}"
}
