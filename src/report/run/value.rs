//! Values as source text, in time linear in the text. A cyclic value is written with its loops named.

use crate::base::{DefId, Literal};
use crate::core::{Record, Signature, show_literal};
use crate::regular::{Answer, Call, Graph, Label, NodeId};
use crate::report::term::{self, Form, Shown, apply, subscript};
use rustc_hash::{FxHashMap, FxHashSet};

/// Stands for a child in the text of its parent. No name or shown literal has it.
pub(super) const GAP: &str = "\0";

pub(crate) fn value(signature: &Signature, graph: &Graph) -> String {
    shown(signature, graph).text
}

pub(super) fn call(signature: &Signature, call: &Call) -> String {
    let arguments = call.arguments.iter().map(|argument| shown(signature, argument)).collect();
    apply(&term::name(signature, call.function), signature.fixity(call.function), arguments).text
}

/// A value, and then the binding of each variable.
pub(crate) fn answer(signature: &Signature, answer: &Answer, variables: &[String]) -> String {
    let bindings =
        variables.iter().zip(&answer.bindings).map(|(name, it)| format!("{name} = {}", value(signature, it)));
    let bindings = bindings.collect::<Vec<_>>().join(", ");
    value(signature, &answer.value) + if bindings.is_empty() { "" } else { "  with " } + &bindings
}

fn variable(number: u32) -> String {
    format!(
        "_{}{}",
        char::from(b'a' + (number % 26) as u8),
        if number < 26 { String::new() } else { subscript(number / 26) }
    )
}

pub(super) fn unknown(number: u32) -> String {
    format!("x{}", subscript(number))
}

fn shown(signature: &Signature, graph: &Graph) -> Shown {
    let is_junction = graph.junctions();
    let taken: FxHashSet<&str> = (graph.nodes())
        .filter_map(|node| if let Label::Constructor(def) = graph.label(node) { signature.def(*def) } else { None })
        .map(|def| def.name.as_str())
        .collect();
    let letters = ["s", "t", "u"].map(String::from).into_iter();
    let fresh =
        letters.chain((1..).map(|n| format!("s{}", subscript(n)))).filter(|name| !taken.contains(name.as_str()));
    let junctions: Vec<NodeId> = graph.nodes().filter(|node| is_junction[node.index()]).collect();
    let names: FxHashMap<NodeId, String> = junctions.iter().copied().zip(fresh).collect();

    let layout = |node, children| layer(signature, graph.label(node), children);
    let root = match names.get(&graph.root()) {
        Some(name) => Shown::atom(name),
        None => write(graph, graph.root(), &names, layout),
    };
    if junctions.is_empty() {
        return root;
    }
    let define = |node: &NodeId| format!("{} = {}", names[node], write(graph, *node, &names, layout).text);
    Shown::open(format!("{} where {}", root.text, junctions.iter().map(define).collect::<Vec<_>>().join("; ")))
}

/// Writes out a node, down to the nodes that have names. `layout` arranges one node around its children.
pub(super) fn write(
    graph: &Graph,
    top: NodeId,
    names: &FxHashMap<NodeId, String>,
    layout: impl Fn(NodeId, Vec<Shown>) -> Shown,
) -> Shown {
    enum Piece {
        Text(String),
        Node(NodeId),
    }
    let gap = |form| Shown { text: GAP.into(), form };
    let form_of = |node| layout(node, vec![gap(Form::Atom); graph.children(node).len()]).form;
    let (mut text, mut pieces) = (String::new(), vec![Piece::Node(top)]);
    while let Some(piece) = pieces.pop() {
        let node = match piece {
            Piece::Text(piece) => {
                text += &piece;
                continue;
            }
            Piece::Node(node) => node,
        };
        let mut gaps = Vec::new();
        let mut child = |&child: &NodeId| match names.get(&child) {
            Some(name) => Shown::atom(name),
            None if graph.children(child).is_empty() => layout(child, Vec::new()),
            None => {
                gaps.push(child);
                gap(form_of(child))
            }
        };
        let template = layout(node, graph.children(node).iter().map(&mut child).collect()).text;
        for part in template.rsplit(GAP) {
            pieces.extend((!part.is_empty()).then(|| Piece::Text(part.into())));
            pieces.extend(gaps.pop().map(Piece::Node));
        }
    }
    Shown { text, form: form_of(top) }
}

/// The record that this constructor builds, if the constructor has no name.
pub(super) fn anonymous_record(signature: &Signature, constructor: DefId) -> Option<&Record> {
    let owner = signature.def(constructor)?.as_constructor()?.owner;
    signature.def(owner)?.as_record().filter(|record| !record.constructor_is_named)
}

pub(super) fn record_expression(fields: impl Iterator<Item = (String, Shown)>) -> Shown {
    let fields: Vec<_> = fields.map(|(name, value)| format!("{name} = {}", value.text)).collect();
    Shown::atom(if fields.is_empty() { "record {}".into() } else { format!("record {{ {} }}", fields.join(" ; ")) })
}

/// One node, around its explicit arguments.
pub(super) fn layer(signature: &Signature, label: &Label, children: Vec<Shown>) -> Shown {
    match label {
        Label::Constructor(def) | Label::Function(Some(def)) => match anonymous_record(signature, *def) {
            Some(record) => {
                let fields = record.fields.iter().filter(|(binder, _)| binder.info.is_explicit());
                record_expression(fields.map(|(_, field)| term::name(signature, field.def)).zip(children))
            }
            None => apply(&term::name(signature, *def), signature.fixity(*def), children),
        },
        Label::Literal(Literal::Word(word)) => {
            Shown::atom("primWord64FromNat").applied_to(Shown::atom(word.to_string()))
        }
        Label::Literal(literal) => Shown::atom(show_literal(literal)),
        Label::Rational(rational) => Shown::atom(rational.to_string()),
        Label::Function(None) => Shown::open("λ _ → _".into()),
        Label::Erased => Shown::atom("_"),
        Label::Elided => Shown::atom("…"),
        Label::Variable(number) => Shown::atom(variable(*number)),
        Label::Unknown(number) => Shown::atom(unknown(*number)),
    }
}
