//! Writes modules as lines. Equal terms of one module are written once.

use super::format::{
    self, DeclarationLine, ElimLine, KindLine, Line, LiteralLine, PragmaLine, TermId, TermLine, TreeId, TreeLine,
};
use crate::base::{DefId, ModuleId, stack};
use crate::kernel::{Block, CaseTree, Declaration, Elim, Kind, Pragma, Rules, Term};
use rustc_hash::FxHashMap;
use std::sync::Arc;

/// A module, as it was given to the kernel.
pub(crate) struct Contents<'a> {
    pub id: ModuleId,
    pub name: &'a str,
    pub imports: &'a [ModuleId],
    pub rules: Rules,
    pub blocks: &'a [Block],
}

/// What a declaration is called. The kernel does not look at it.
#[derive(Clone, Debug, Default)]
pub(crate) struct Label {
    pub name: String,
    pub fields: Vec<String>,
}

/// Each module comes after those that it imports.
pub(crate) fn write<'a>(
    modules: impl Iterator<Item = Contents<'a>>,
    label: &dyn Fn(DefId) -> Label,
) -> serde_json::Result<Vec<u8>> {
    let mut text = Vec::new();
    put(&mut text, &Line::RondeauProof { version: format::VERSION })?;
    for Contents { id, name, imports, rules, blocks } in modules {
        let lines = vec![Line::Module { id, name: name.into(), imports: imports.into(), rules }];
        let mut writer = Writer { lines, terms: FxHashMap::default(), shared: FxHashMap::default(), trees: 0 };
        blocks.iter().for_each(|block| writer.block(block, label));
        writer.lines.iter().try_for_each(|line| put(&mut text, line))?;
    }
    let checksum = format::checksum(format::lines(&text));
    put(&mut text, &Line::End { checksum }).map(|()| text)
}

fn put(text: &mut Vec<u8>, line: &Line) -> serde_json::Result<()> {
    serde_json::to_writer(&mut *text, line).map(|()| text.push(b'\n'))
}

struct Writer {
    lines: Vec<Line>,
    terms: FxHashMap<TermLine, TermId>,
    /// By address, so that a term that is small only by sharing is written in time.
    shared: FxHashMap<usize, TermId>,
    trees: u32,
}

impl Writer {
    fn block(&mut self, block: &Block, label: &dyn Fn(DefId) -> Label) {
        for declaration in &block.declarations {
            let line = self.declaration(declaration, label(declaration.id));
            self.lines.push(Line::Declare(line));
        }
        self.lines.extend(block.pragmas.iter().map(|pragma| {
            Line::Pragma(match pragma {
                Pragma::Builtin(role, id) => PragmaLine::Builtin(role.keyword().into(), *id),
                Pragma::Polarity(id, occurrences) => PragmaLine::Polarity(*id, occurrences.clone()),
                Pragma::Injective(id) => PragmaLine::Injective(*id),
                Pragma::Eta(id) => PragmaLine::Eta(*id),
                Pragma::Inline(id) => PragmaLine::Inline(*id),
                Pragma::NoInline(id) => PragmaLine::NoInline(*id),
            })
        }));
        self.lines.extend(block.certificates.iter().cloned().map(Line::Certificate).chain([Line::Admit {}]));
    }

    fn declaration(&mut self, declaration: &Declaration, Label { name, fields }: Label) -> DeclarationLine {
        let Declaration { id, ty, relevance, kind, hidden_by, sees_past, assumptions } = declaration.clone();
        let ty = self.term(&ty);
        let kind = match kind {
            Kind::Postulate => KindLine::Postulate,
            Kind::IrrelevantProjection => KindLine::IrrelevantProjection,
            Kind::Primitive(primitive) => KindLine::Primitive(primitive),
            Kind::Function(tree) => KindLine::Function(self.tree(&tree)),
            Kind::Data(data) => KindLine::Data(data),
            Kind::Record(record) => KindLine::Record(record),
            Kind::Constructor(constructor) => KindLine::Constructor(constructor),
        };
        DeclarationLine { id, name, fields, ty, relevance, kind, hidden_by, sees_past, assumptions }
    }

    fn tree(&mut self, tree: &CaseTree) -> TreeId {
        let line = stack::deeper(|| match tree {
            CaseTree::Take(then) => TreeLine::Take(self.tree(then)),
            CaseTree::Match { slot, branches } => {
                TreeLine::Match(*slot, branches.iter().map(|(tag, then)| (*tag, self.tree(then))).collect())
            }
            CaseTree::MatchLiteral { slot, branches, otherwise } => {
                let branches =
                    branches.iter().map(|(literal, then)| (LiteralLine::of(literal), self.tree(then))).collect();
                TreeLine::MatchLiteral(*slot, branches, self.tree(otherwise))
            }
            CaseTree::Unpack { slot, fields, then } => TreeLine::Unpack(*slot, fields.clone(), self.tree(then)),
            CaseTree::Comatch(branches) => {
                TreeLine::Comatch(branches.iter().map(|(field, then)| (*field, self.tree(then))).collect())
            }
            CaseTree::Leaf(leaf) => TreeLine::Leaf(leaf.variables.to_vec(), self.term(&leaf.body)),
            CaseTree::Absurd(slot) => TreeLine::Absurd(*slot),
            CaseTree::Missing => TreeLine::Missing,
        });
        self.lines.push(Line::Tree(line));
        self.trees += 1;
        TreeId(self.trees - 1)
    }

    fn term(&mut self, term: &Term) -> TermId {
        let address = match term {
            Term::App(app) => Some(Arc::as_ptr(app).addr()),
            Term::Pi(pi) => Some(Arc::as_ptr(pi).addr()),
            Term::Let(it) => Some(Arc::as_ptr(it).addr()),
            Term::Level(max) => Some(Arc::as_ptr(max).addr()),
            Term::Con(_, arguments) if !arguments.is_empty() => Some(Arc::as_ptr(arguments).addr()),
            _ => None,
        };
        if let Some(known) = address.and_then(|address| self.shared.get(&address)) {
            return *known;
        }
        let (line, next) = (stack::deeper(|| self.layer(term)), TermId(self.terms.len() as u32));
        let id = *self.terms.entry(line).or_insert_with_key(|line| {
            self.lines.push(Line::Term(line.clone()));
            next
        });
        self.shared.extend(address.map(|address| (address, id)));
        id
    }

    fn layer(&mut self, term: &Term) -> TermLine {
        match term {
            Term::Var(index) => TermLine::Var(index.0),
            Term::Def(id, _) => TermLine::Def(*id),
            Term::Con(tag, arguments) => TermLine::Con(*tag, arguments.iter().map(|it| self.term(it)).collect()),
            Term::App(app) => {
                let head = self.term(&app.head);
                let elim = |elim: &Elim<Term>| match elim {
                    Elim::Apply(argument) => ElimLine::Apply(self.term(argument)),
                    Elim::Project(field) => ElimLine::Project(*field),
                };
                TermLine::App(head, app.elims.iter().map(elim).collect())
            }
            Term::Lam(body) => TermLine::Lam(self.term(body)),
            Term::Pi(pi) => TermLine::Pi(pi.relevance, self.term(&pi.domain), self.term(&pi.codomain)),
            Term::Let(it) => TermLine::Let(it.relevance, self.term(&it.ty), self.term(&it.value), self.term(&it.body)),
            Term::Set(level) => TermLine::Set(self.term(level)),
            Term::Omega(rank) => TermLine::Omega(*rank),
            Term::Level(max) => TermLine::Level(
                max.constant,
                max.atoms.iter().map(|(atom, offset)| (self.term(atom), *offset)).collect(),
            ),
            Term::Lit(literal) => TermLine::Literal(LiteralLine::of(literal)),
            Term::Hole => TermLine::Hole,
        }
    }
}
