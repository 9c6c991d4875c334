//! Core terms as Agda source, for messages. The text is bounded, whatever the size of the term.

mod application;
mod binders;
mod clauses;
mod layout;
#[cfg(test)]
mod tests;

pub(crate) use layout::{Form, Shown, apply, holes, subscript};

use crate::base::{Associativity, Builtin, DefId, Fixity, Name, stack};
use crate::core::{DefKind, Elim, Level, Max, Node, Origin, Pattern, Signature, Sort, Term, show_literal};
use binders::Names;

const MAX_DEPTH: u32 = 64;
const MAX_NODES: u32 = 2000;
const MAX_LENGTH: usize = 1000;

/// Shows terms of one context.
pub(crate) struct Printer<'a> {
    signature: &'a Signature,
    /// As they were declared, outermost first.
    declared: Vec<Name>,
    /// The same, made distinct.
    variables: Vec<String>,
    shows_hidden: bool,
    qualifies: bool,
    /// The name of each definition, if it is not the declared one.
    naming: Option<&'a dyn Fn(DefId) -> String>,
    /// Multiplies the bounds on the text.
    room: u32,
}

impl<'a> Printer<'a> {
    /// `context` names the variables, outermost first.
    pub fn new(signature: &'a Signature, context: impl IntoIterator<Item = Name>) -> Printer<'a> {
        let declared: Vec<Name> = context.into_iter().collect();
        let variables = binders::distinct(&declared);
        Printer { signature, declared, variables, shows_hidden: false, qualifies: false, naming: None, room: 1 }
    }

    /// Shows hidden arguments and the parameters of sections too.
    pub fn showing_hidden(self) -> Printer<'a> {
        Printer { shows_hidden: true, ..self }
    }

    /// Shows each definition with the modules around it.
    pub fn qualified(self) -> Printer<'a> {
        Printer { qualifies: true, ..self }
    }

    /// Shows each definition by the name that this gives it.
    pub fn naming(self, naming: &'a dyn Fn(DefId) -> String) -> Printer<'a> {
        Printer { naming: Some(naming), ..self }
    }

    /// For a term that is itself the answer, and no part of a message.
    pub fn at_length(self) -> Printer<'a> {
        Printer { room: 50, ..self }
    }

    /// The name by which a variable of the context is shown.
    pub fn variable(&self, level: Level) -> &str {
        self.variables.get(level.position()).map_or("_", String::as_str)
    }

    pub fn show(&self, term: &Term) -> String {
        self.pass().term(term).text
    }

    /// `function` with patterns whose variables are the context. If only hidden ones say anything, they are shown.
    pub fn patterns(mut self, function: DefId, patterns: &[Elim<Pattern>]) -> String {
        let splits = patterns.iter().filter_map(|elim| match elim {
            Elim::Apply(info, Pattern::Con(..) | Pattern::Lit(_)) => Some(info.is_explicit()),
            Elim::Apply(..) => None,
            Elim::Project(_) => Some(true),
        });
        self.shows_hidden |= splits.reduce(|one, other| one || other) == Some(false);
        let mut pass = self.pass();
        let elims = pass.as_terms(patterns);
        pass.left_side(function, &elims).text
    }

    fn pass(&self) -> Pass<'_> {
        Pass {
            printer: self,
            env: self.variables.iter().map(Shown::atom).collect(),
            names: Names::new(&self.variables),
            depth: 0,
            nodes_left: MAX_NODES * self.room,
            length_left: MAX_LENGTH * self.room as usize,
        }
    }
}

/// A definition as the user knows it: an auxiliary function goes by the function that it stands in.
pub(crate) fn name(signature: &Signature, mut id: DefId) -> String {
    for _ in 0..MAX_NODES {
        let Some(def) = signature.def(id) else { break };
        match def.as_function().map(|function| function.origin) {
            Some(
                Origin::With { parent }
                | Origin::Lambda { parent: Some(parent) }
                | Origin::Sharp { parent: Some(parent) },
            ) => id = parent,
            Some(Origin::Lambda { parent: None }) => return "λ".into(),
            Some(Origin::Sharp { parent: None }) => return "♯_".into(),
            _ => return def.name.to_string(),
        }
    }
    "_".into()
}

/// [`name`] after the named modules around the definition, and a constructor after its type.
pub(crate) fn qualified_name(signature: &Signature, id: DefId) -> String {
    let mut parts = vec![name(signature, id)];
    let Some(def) = signature.def(id) else { return parts.concat() };
    if let DefKind::Constructor(constructor) = &def.kind {
        parts.push(name(signature, constructor.owner));
    }
    let sections = std::iter::successors(signature.section(def.section), |section| signature.section(section.parent?));
    parts.extend(sections.take(MAX_NODES as usize).filter_map(|section| section.name.as_ref()).map(Name::to_string));
    parts.reverse();
    parts.join(".")
}

/// The state of showing one term.
struct Pass<'a> {
    printer: &'a Printer<'a>,
    /// What each variable stands for, outermost first.
    env: Vec<Shown>,
    names: Names,
    depth: u32,
    nodes_left: u32,
    length_left: usize,
}

impl Pass<'_> {
    fn is_spent(&self) -> bool {
        self.depth > MAX_DEPTH * self.printer.room || self.nodes_left == 0 || self.length_left == 0
    }

    fn charge(&mut self, text: &str) {
        self.length_left = self.length_left.saturating_sub(text.len() + 1);
    }

    fn term(&mut self, term: &Term) -> Shown {
        if self.is_spent() {
            return Shown::atom("…");
        }
        self.nodes_left -= 1;
        self.charge("");
        self.depth += 1;
        let shown = stack::deeper(|| self.node(term));
        self.depth -= 1;
        shown
    }

    fn node(&mut self, term: &Term) -> Shown {
        match term.node() {
            Node::Var(index) => {
                let shown = self.env.iter().rev().nth(index.0 as usize).cloned().unwrap_or_else(|| Shown::atom("_"));
                self.charge(&shown.text);
                shown
            }
            Node::Def(..) | Node::Con(..) => self.application(term, &[]),
            Node::App(head, elims) => self.application(head, elims),
            Node::Lam(..) => self.lambda(term),
            Node::Pi(binder, domain, codomain) => self.function_type(binder, domain, codomain),
            Node::Let { name, value, body, .. } => {
                let value = self.term(value).text;
                let (name, body) = self.under(name, true, |pass| pass.term(body).text);
                Shown::open(format!("let {name} = {value} in {body}"))
            }
            Node::Sort(Sort::Set(level)) => match self.numeral(level, MAX_DEPTH) {
                Some(number) => numbered("Set", number),
                None => Shown::atom("Set").applied_to(self.term(level)),
            },
            Node::Sort(Sort::Omega(n)) => numbered("Setω", *n),
            Node::UniverseLevel(max) => self.level(max),
            Node::Lit(literal) => {
                let mut shown = Shown::atom(show_literal(literal));
                if let Some((cut, _)) = shown.text.char_indices().nth(MAX_LENGTH / 8 * self.printer.room as usize) {
                    shown.text.replace_range(cut.., "…");
                }
                self.charge(&shown.text);
                shown
            }
            Node::Meta(..) => Shown::atom("_"),
            Node::Error => Shown::atom("?"),
        }
    }

    /// The value of a level that is made of `lzero` and `lsuc` alone, if it is nested at most `depth` deep.
    fn numeral(&self, level: &Term, depth: u32) -> Option<u32> {
        let is =
            |term: &Term, role| matches!(term.node(), Node::Def(id, _) if self.printer.signature.is_builtin(*id, role));
        let raised = |inner, by| self.numeral(inner, depth.checked_sub(1)?)?.checked_add(by);
        match level.node() {
            Node::UniverseLevel(Max { constant, atoms }) => match &atoms[..] {
                [] => Some(*constant),
                [(atom, offset)] => Some(raised(atom, *offset)?.max(*constant)),
                _ => None,
            },
            Node::App(head, elims) if is(head, Builtin::LevelSuc) => raised(elims.first()?.argument()?, 1),
            _ => is(level, Builtin::LevelZero).then_some(0),
        }
    }

    fn level(&mut self, max: &Max<Term>) -> Shown {
        let raised = |base: Shown, by: u32| {
            let base = if by > MAX_DEPTH { Shown::atom("…") } else { base };
            (0..by.min(MAX_DEPTH)).fold(base, |level, _| Shown::atom("lsuc").applied_to(level))
        };
        let mut parts = Vec::new();
        if max.atoms.iter().all(|&(_, offset)| offset < max.constant) {
            parts.push(raised(Shown::atom("lzero"), max.constant));
        }
        parts.extend(max.atoms.iter().map(|(atom, offset)| raised(self.term(atom), *offset)));
        let fixity = Some(Fixity { level: 6.0, associativity: Associativity::Left });
        let joined = parts.into_iter().reduce(|left, right| apply("_⊔_", fixity, vec![left, right]));
        joined.unwrap_or_else(|| Shown::atom("lzero"))
    }
}

fn numbered(sort: &str, n: u32) -> Shown {
    Shown::atom(if n == 0 { sort.to_owned() } else { format!("{sort}{}", subscript(n)) })
}
