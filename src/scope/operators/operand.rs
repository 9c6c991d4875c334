//! One reading of a flat application, as a head and its arguments.

use super::Operator;
use crate::base::{Hiding, Name, Span, stack};
use crate::scope::mixfix::{Fill, Forest, NodeId, Shape, Token};
use crate::scope::names::Part;
use crate::syntax::tree::{Expr, ExprKind};
use std::rc::Rc;

pub(in crate::scope) struct Parse<'a> {
    pub items: &'a [Expr],
    pub tokens: Vec<Token>,
    pub operators: Vec<Rc<Operator>>,
    pub forest: Forest,
}

#[derive(Clone)]
pub(in crate::scope) enum Operand<'a> {
    /// One item, or several with no operator among them.
    Plain(&'a [Expr]),
    Parsed(Rc<Parse<'a>>, NodeId),
}

/// What an application applies.
pub(in crate::scope) enum Applied<'a> {
    Item(&'a Expr),
    Operator(Operation<'a>),
}

pub(in crate::scope) struct Operation<'a> {
    pub operator: Rc<Operator>,
    /// That of its first word.
    pub span: Span,
    /// In the order in which the name takes them.
    pub holes: Vec<Filling<'a>>,
    parse: Rc<Parse<'a>>,
    node: NodeId,
}

#[derive(Default)]
pub(in crate::scope) struct Filling<'a> {
    pub hiding: Hiding,
    pub label: Option<Name>,
    /// The variables that the hole binds; `None` where the `syntax` declaration says `_`.
    pub bound: Vec<Option<&'a Expr>>,
    /// `None` in a section.
    pub value: Option<Operand<'a>>,
}

impl<'a> Parse<'a> {
    fn item_at(&self, token: u32) -> &'a Expr {
        &self.items[self.tokens[token as usize].item as usize]
    }
}

impl Operation<'_> {
    /// Where its words stand: all that its holes and binders do not cover.
    pub fn words(&self) -> Vec<Span> {
        let (parse, node) = (&self.parse, &self.parse.forest[self.node]);
        let Shape::Operator { fills, .. } = &node.shape else { return Vec::new() };
        let covered = fills.iter().filter_map(|fill| match *fill {
            Fill::Operand(operand) => Some(parse.forest[operand].start..parse.forest[operand].end),
            Fill::Binder(token) => Some(token..token + 1),
            Fill::Gap => None,
        });
        let (mut words, mut next) = (Vec::new(), node.start);
        for range in covered.chain(std::iter::once(node.end..node.end)) {
            words.extend((next..range.start).map(|token| parse.item_at(token).span));
            next = range.end;
        }
        words
    }
}

impl<'a> Operand<'a> {
    pub fn of(expr: &'a Expr) -> Operand<'a> {
        Operand::Plain(std::slice::from_ref(expr))
    }

    pub fn span(&self) -> Span {
        match self {
            Operand::Plain(items) => span_of(items),
            Operand::Parsed(parse, id) => {
                let node = &parse.forest[*id];
                parse.item_at(node.start).span.to(parse.item_at(node.end - 1).span)
            }
        }
    }

    /// The item, if it is just one.
    pub fn item(&self) -> Option<&'a Expr> {
        match self {
            Operand::Plain([item]) => Some(item),
            Operand::Parsed(parse, id) if matches!(parse.forest[*id].shape, Shape::Atom) => {
                Some(parse.item_at(parse.forest[*id].start))
            }
            _ => None,
        }
    }

    /// What stands side by side: the head, and then the arguments.
    pub fn phrases(&self) -> Vec<Operand<'a>> {
        let (head, mut arguments) = self.split();
        arguments.insert(0, head);
        arguments
    }

    pub fn spine(&self) -> (Applied<'a>, Vec<Operand<'a>>) {
        let (head, arguments) = self.split();
        let head = match &head {
            Operand::Plain(items) => Applied::Item(&items[0]),
            Operand::Parsed(parse, id) => match &parse.forest[*id].shape {
                Shape::Operator { rule, position, fills } => {
                    Applied::Operator(operation(parse, *id, *rule, *position, fills))
                }
                _ => Applied::Item(parse.item_at(parse.forest[*id].start)),
            },
        };
        (head, arguments)
    }

    fn split(&self) -> (Operand<'a>, Vec<Operand<'a>>) {
        match self {
            Operand::Plain(items) => (Operand::Plain(&items[..1]), items[1..].iter().map(Operand::of).collect()),
            Operand::Parsed(parse, id) => {
                let (mut head, mut arguments) = (*id, Vec::new());
                while let Shape::Apply(function, argument) = parse.forest[head].shape {
                    arguments.push(Operand::Parsed(parse.clone(), argument));
                    head = function;
                }
                arguments.reverse();
                (Operand::Parsed(parse.clone(), head), arguments)
            }
        }
    }

    /// In prefix form, with `…` for an item that is no name.
    pub fn show(&self) -> String {
        let mut text = String::new();
        self.write(&mut text);
        text
    }

    fn write(&self, text: &mut String) {
        let (head, arguments) = self.spine();
        let mut operands = Vec::new();
        match head {
            Applied::Item(item) => write_item(item, text),
            Applied::Operator(operation) => {
                text.push_str(&operation.operator.name);
                operands.extend(operation.holes.into_iter().map(|hole| hole.value));
            }
        }
        for operand in operands.into_iter().chain(arguments.into_iter().map(Some)) {
            let is_compound = operand.as_ref().is_some_and(|operand| operand.item().is_none());
            text.push_str(if is_compound { " (" } else { " " });
            match operand {
                Some(operand) => stack::deeper(|| operand.write(text)),
                None => text.push('_'),
            }
            text.push_str(if is_compound { ")" } else { "" });
        }
    }
}

fn write_item(item: &Expr, text: &mut String) {
    match &item.kind {
        ExprKind::Name(name) => text.push_str(&name.to_string()),
        ExprKind::Literal(crate::base::Literal::Nat(number)) => text.push_str(&number.to_string()),
        ExprKind::Underscore => text.push('_'),
        _ => text.push('…'),
    }
}

/// Of a list that is not empty.
pub(in crate::scope) fn span_of(items: &[Expr]) -> Span {
    items[0].span.to(items[items.len() - 1].span)
}

fn operation<'a>(parse: &Rc<Parse<'a>>, node: NodeId, rule: u32, position: u32, fills: &[Fill]) -> Operation<'a> {
    let operator = parse.operators[rule as usize].clone();
    let mut holes: Vec<Filling> = match &operator.syntax {
        None => fills.iter().map(|_| Filling::default()).collect(),
        Some(syntax) => (syntax.holes.iter())
            .map(|hole| Filling {
                hiding: hole.hiding,
                label: hole.label.clone(),
                bound: vec![None; hole.bound],
                value: None,
            })
            .collect(),
    };
    for (part, fill) in operator.parts.iter().filter(|part| !matches!(part, Part::Word(_))).zip(fills) {
        match (part, fill) {
            (Part::Hole(hole), Fill::Operand(node)) => holes[*hole].value = Some(Operand::Parsed(parse.clone(), *node)),
            (Part::Binder { hole, position }, Fill::Binder(token)) => {
                holes[*hole].bound[*position] = Some(parse.item_at(*token))
            }
            _ => {}
        }
    }
    let binders = operator.parts.iter().take_while(|part| !matches!(part, Part::Word(_)));
    let first_word = position + binders.filter(|part| matches!(part, Part::Binder { .. })).count() as u32;
    Operation { span: parse.item_at(first_word).span, operator, holes, parse: parse.clone(), node }
}
