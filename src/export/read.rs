//! Reads lines, and gives each block to the kernel. Nothing in a line is believed but its labels.

use super::Label;
use super::format::{
    self, DeclarationLine, ElimLine, KindLine, Line, LiteralLine, PragmaLine, TermId, TermLine, TreeId, TreeLine,
};
use crate::base::{Builtin, DefId, Literal, ModuleId, Span};
use crate::kernel::{
    Block, CaseTree, Declaration, Elim, Environment, Kind, Leaf, Let, Limits, Module, ModuleError, Pragma,
};
use crate::kernel::{Rejection, Rules, Term};
use rustc_hash::FxHashMap;
use std::sync::Arc;

/// A module takes room for every number up to that of its last declaration. A file may leave so many unused, and one
/// more for each of its bytes.
const UNUSED_NUMBERS: usize = 1 << 20;

#[derive(Default)]
pub(crate) struct Verified {
    /// In the order of the file, so the exported module is the last.
    pub modules: Vec<VerifiedModule>,
    pub labels: Labels,
}

pub(crate) struct VerifiedModule {
    pub module: Arc<Module>,
    pub rules: Rules,
}

#[derive(Default)]
pub(crate) struct Labels {
    pub declarations: FxHashMap<DefId, Label>,
    pub modules: FxHashMap<ModuleId, String>,
}

pub(crate) struct Refusal {
    /// From 1.
    pub line: usize,
    pub fault: Fault,
    pub labels: Labels,
}

#[derive(Debug)]
pub(crate) enum Fault {
    NotAnExport,
    UnknownVersion(u32),
    /// The last line is not the end.
    Truncated,
    WrongChecksum,
    /// It is no line of the format, for the reason that the JSON reader gives.
    Unreadable(String),
    /// It refers to this kind of thing, and no earlier line has it.
    Undefined(&'static str),
    Misplaced,
    Rejected(Rejection),
    Module(ModuleId, ModuleError),
}

/// The file is checked for damage first, so that damage is not mistaken for a wrong proof.
pub(crate) fn verify(text: &[u8], limits: &Limits) -> Result<Verified, Box<Refusal>> {
    let (mut lines, count) = (format::lines(text), format::lines(text).count());
    let refuse = |line, fault| Err(Box::new(Refusal { line, fault, labels: Labels::default() }));
    let parse =
        |line: &[u8]| serde_json::from_slice::<Line>(line).map_err(|error| Fault::Unreadable(error.to_string()));
    match lines.clone().next().map(parse) {
        Some(Ok(Line::RondeauProof { version: format::VERSION })) => {}
        Some(Ok(Line::RondeauProof { version })) => return refuse(1, Fault::UnknownVersion(version)),
        _ => return refuse(1, Fault::NotAnExport),
    }
    let Some(Ok(Line::End { checksum })) = lines.next_back().map(parse) else { return refuse(count, Fault::Truncated) };
    if checksum != format::checksum(lines.clone()) {
        return refuse(count, Fault::WrongChecksum);
    }
    let mut reader = Reader::new(limits, text.len());
    for (position, line) in lines.enumerate().skip(1) {
        if let Err(fault) = parse(line).and_then(|line| reader.accept(&line)) {
            return Err(Box::new(Refusal { line: position + 1, fault, labels: reader.verified.labels }));
        }
    }
    match reader.end_module().and(if reader.verified.modules.is_empty() { Err(Fault::Misplaced) } else { Ok(()) }) {
        Ok(()) => Ok(reader.verified),
        Err(fault) => Err(Box::new(Refusal { line: count, fault, labels: reader.verified.labels })),
    }
}

pub(super) struct Reader<'l> {
    limits: &'l Limits,
    verified: Verified,
    finished: FxHashMap<ModuleId, Arc<Module>>,
    open: Option<OpenModule>,
    /// How many more numbers the modules may span.
    numbers_left: usize,
}

struct OpenModule {
    env: Environment,
    terms: Vec<Term>,
    /// One that has been used is gone.
    trees: Vec<Option<CaseTree>>,
    block: Block,
    /// The least number above those of its declarations.
    span: usize,
}

impl<'l> Reader<'l> {
    pub fn new(limits: &'l Limits, bytes: usize) -> Reader<'l> {
        let (verified, finished) = Default::default();
        Reader { limits, verified, finished, open: None, numbers_left: UNUSED_NUMBERS + bytes }
    }

    /// What has been admitted so far of the module at hand.
    #[cfg(test)]
    pub fn environment(&self) -> Option<&Environment> {
        Some(&self.open.as_ref()?.env)
    }

    /// A reader that may import what this one has read.
    #[cfg(test)]
    pub fn with_its_modules(&self) -> Reader<'l> {
        Reader { finished: self.finished.clone(), ..Reader::new(self.limits, 0) }
    }

    pub fn accept(&mut self, line: &Line) -> Result<(), Fault> {
        if let Line::Module { id, name, imports, rules } = line {
            return self.begin_module(*id, name, imports, *rules);
        }
        let open = self.open.as_mut().ok_or(Fault::Misplaced)?;
        match line {
            Line::Term(term) => open.terms.push(open.term_of(term)?),
            Line::Tree(tree) => open.tree_of(tree).map(|tree| open.trees.push(Some(tree)))?,
            Line::Declare(line) => {
                let more = (line.id.index as usize + 1).saturating_sub(open.span);
                self.numbers_left = self.numbers_left.checked_sub(more).ok_or(Fault::Undefined("number"))?;
                open.span += more;
                let label = Label { name: line.name.clone(), fields: line.fields.clone() };
                self.verified.labels.declarations.entry(line.id).or_insert(label);
                open.declaration_of(line).map(|declaration| open.block.declarations.push(declaration))?
            }
            Line::Pragma(pragma) => open.block.pragmas.push(pragma_of(pragma)?),
            Line::Certificate(certificate) => open.block.certificates.push(certificate.clone()),
            Line::Admit {} => open.env.admit(&std::mem::take(&mut open.block), self.limits).map_err(Fault::Rejected)?,
            Line::RondeauProof { .. } | Line::Module { .. } | Line::End { .. } => return Err(Fault::Misplaced),
        }
        Ok(())
    }

    fn begin_module(&mut self, id: ModuleId, name: &str, imports: &[ModuleId], rules: Rules) -> Result<(), Fault> {
        self.end_module()?;
        if self.verified.labels.modules.insert(id, name.into()).is_some() {
            return Err(Fault::Module(id, ModuleError::SameIdentity(id)));
        }
        let imports = imports.iter().map(|import| self.finished.get(import).cloned()).collect::<Option<_>>();
        let env = Environment::new(id, rules, imports.ok_or(Fault::Undefined("module"))?);
        let (terms, trees, block, span) = Default::default();
        self.open = Some(OpenModule { env: env.map_err(|error| Fault::Module(id, error))?, terms, trees, block, span });
        Ok(())
    }

    pub fn end_module(&mut self) -> Result<(), Fault> {
        let Some(OpenModule { env, block, .. }) = self.open.take() else { return Ok(()) };
        if !(block.declarations.is_empty() && block.pragmas.is_empty() && block.certificates.is_empty()) {
            return Err(Fault::Misplaced);
        }
        let module = Arc::new(env.finish().map_err(|error| Fault::Module(env.id(), error))?);
        self.finished.insert(env.id(), module.clone());
        self.verified.modules.push(VerifiedModule { module, rules: *env.rules() });
        Ok(())
    }
}

fn pragma_of(line: &PragmaLine) -> Result<Pragma, Fault> {
    Ok(match line {
        PragmaLine::Builtin(word, id) => {
            Pragma::Builtin(Builtin::from_keyword(word).ok_or(Fault::Undefined("role"))?, *id)
        }
        PragmaLine::Polarity(id, occurrences) => Pragma::Polarity(*id, occurrences.clone()),
        PragmaLine::Injective(id) => Pragma::Injective(*id),
        PragmaLine::Eta(id) => Pragma::Eta(*id),
        PragmaLine::Inline(id) => Pragma::Inline(*id),
        PragmaLine::NoInline(id) => Pragma::NoInline(*id),
    })
}

fn literal_of(line: &LiteralLine) -> Result<Literal, Fault> {
    line.literal().ok_or_else(|| Fault::Unreadable("the literal is no number that can be read".into()))
}

impl OpenModule {
    fn term(&self, TermId(number): &TermId) -> Result<Term, Fault> {
        self.terms.get(*number as usize).cloned().ok_or(Fault::Undefined("term"))
    }

    fn tree(&mut self, TreeId(number): &TreeId) -> Result<CaseTree, Fault> {
        self.trees.get_mut(*number as usize).and_then(Option::take).ok_or(Fault::Undefined("unused tree"))
    }

    fn term_of(&self, line: &TermLine) -> Result<Term, Fault> {
        Ok(match line {
            TermLine::Var(index) => Term::var(*index),
            TermLine::Def(id) => Term::def(*id),
            TermLine::Con(tag, arguments) => {
                Term::Con(*tag, arguments.iter().map(|it| self.term(it)).collect::<Result<_, _>>()?)
            }
            TermLine::App(head, elims) => {
                let elim = |elim: &ElimLine| match elim {
                    ElimLine::Apply(argument) => self.term(argument).map(Elim::Apply),
                    ElimLine::Project(field) => Ok(Elim::Project(*field)),
                };
                self.term(head)?.eliminate(elims.iter().map(elim).collect::<Result<Vec<_>, _>>()?)
            }
            TermLine::Lam(body) => Term::Lam(Arc::new(self.term(body)?)),
            TermLine::Pi(relevance, domain, codomain) => Term::pi(*relevance, self.term(domain)?, self.term(codomain)?),
            TermLine::Let(relevance, ty, value, body) => Term::Let(Arc::new(Let {
                relevance: *relevance,
                ty: self.term(ty)?,
                value: self.term(value)?,
                body: self.term(body)?,
            })),
            TermLine::Set(level) => Term::set(self.term(level)?),
            TermLine::Omega(rank) => Term::Omega(*rank),
            TermLine::Level(constant, atoms) => Term::level(
                *constant,
                atoms.iter().map(|(atom, offset)| Ok((self.term(atom)?, *offset))).collect::<Result<_, _>>()?,
            ),
            TermLine::Literal(literal) => Term::Lit(literal_of(literal)?),
            TermLine::Hole => Term::Hole,
        })
    }

    fn branches<K: Clone>(&mut self, branches: &[(K, TreeId)]) -> Result<Vec<(K, CaseTree)>, Fault> {
        branches.iter().map(|(key, then)| Ok((key.clone(), self.tree(then)?))).collect()
    }

    fn tree_of(&mut self, line: &TreeLine) -> Result<CaseTree, Fault> {
        Ok(match line {
            TreeLine::Take(then) => CaseTree::Take(Box::new(self.tree(then)?)),
            TreeLine::Match(slot, branches) => CaseTree::Match { slot: *slot, branches: self.branches(branches)? },
            TreeLine::MatchLiteral(slot, branches, otherwise) => {
                let branches =
                    self.branches(branches)?.into_iter().map(|(literal, then)| Ok((literal_of(&literal)?, then)));
                CaseTree::MatchLiteral {
                    slot: *slot,
                    branches: branches.collect::<Result<_, _>>()?,
                    otherwise: Box::new(self.tree(otherwise)?),
                }
            }
            TreeLine::Unpack(slot, fields, then) => {
                CaseTree::Unpack { slot: *slot, fields: fields.clone(), then: Box::new(self.tree(then)?) }
            }
            TreeLine::Comatch(branches) => CaseTree::Comatch(self.branches(branches)?),
            TreeLine::Leaf(variables, body) => {
                CaseTree::Leaf(Leaf { variables: variables[..].into(), body: self.term(body)?, span: Span::default() })
            }
            TreeLine::Absurd(slot) => CaseTree::Absurd(*slot),
            TreeLine::Missing => CaseTree::Missing,
        })
    }

    fn declaration_of(&mut self, line: &DeclarationLine) -> Result<Declaration, Fault> {
        let DeclarationLine { id, ty, relevance, kind, hidden_by, sees_past, assumptions, .. } = line.clone();
        let kind = match kind {
            KindLine::Postulate => Kind::Postulate,
            KindLine::IrrelevantProjection => Kind::IrrelevantProjection,
            KindLine::Primitive(primitive) => Kind::Primitive(primitive),
            KindLine::Function(tree) => Kind::Function(Arc::new(self.tree(&tree)?)),
            KindLine::Data(data) => Kind::Data(data),
            KindLine::Record(record) => Kind::Record(record),
            KindLine::Constructor(constructor) => Kind::Constructor(constructor),
        };
        Ok(Declaration { id, ty: self.term(&ty)?, relevance, kind, hidden_by, sees_past, assumptions })
    }
}
