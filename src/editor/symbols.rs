//! The declarations of a file as a tree. It is read from the concrete tree alone, so errors take little from it.

use super::{Analysis, Class};
use crate::base::{Name, Span};
use crate::syntax::tree::{
    BlockKind, Decl, DeclKind, ExprKind, File, Ident, RecordDirective, Signature, SignaturesKind,
};
use rustc_hash::FxHashSet;

/// Deeper declarations are left out.
const MOST_LEVELS: u32 = 32;

pub(crate) struct Symbol {
    pub name: Name,
    pub class: Class,
    pub name_span: Span,
    /// That of a function reaches over its clauses.
    pub span: Span,
    /// Its type as it is written.
    pub ty: Option<Span>,
    pub members: Vec<Symbol>,
}

impl Analysis {
    pub fn symbols(&self) -> Vec<Symbol> {
        self.checked.opened.as_ref().map(|opened| of_file(&opened.concrete)).unwrap_or_default()
    }
}

/// The name of the module or record at the end of `path`, which starts inside the top-level module.
pub(super) fn find_module(file: &File, path: &[&Name]) -> Option<Span> {
    let (mut symbols, mut found) = (of_file(file), None);
    for name in path {
        let is_it = |symbol: &Symbol| symbol.name == **name && matches!(symbol.class, Class::Module | Class::Record);
        let symbol = symbols.into_iter().find(is_it)?;
        (symbols, found) = (symbol.members, Some(symbol.name_span));
    }
    found
}

fn of_file(file: &File) -> Vec<Symbol> {
    block(&file.module.body, Class::Function, MOST_LEVELS)
}

impl Symbol {
    fn new(name: &Ident, class: Class, span: Span) -> Symbol {
        let span = span.to(name.span);
        Symbol { name: name.name.clone(), class, name_span: name.span, span, ty: None, members: Vec::new() }
    }

    fn of_signature(Signature { name, ty, .. }: &Signature, class: Class) -> Symbol {
        Symbol { ty: Some(ty.span), ..Symbol::new(name, class, ty.span) }
    }
}

/// `class` is that of a signature here.
fn block<'d>(decls: &'d [Decl], class: Class, levels: u32) -> Vec<Symbol> {
    let Some(levels) = levels.checked_sub(1) else { return Vec::new() };
    let inner = |decls, class| block(decls, class, levels);
    let mut symbols: Vec<Symbol> = Vec::new();
    let signed = |decl: &'d Decl| if let DeclKind::Signature(it) = &decl.kind { Some(&it.name.name) } else { None };
    let signed: FxHashSet<&Name> = decls.iter().filter_map(signed).collect();
    for Decl { span, kind } in decls {
        match kind {
            DeclKind::Signature(signature) => symbols.push(Symbol::of_signature(signature, class)),
            DeclKind::Clause(clause) => {
                // `x = e` needs no signature.
                if let ExprKind::Name(name) = &clause.lhs.kind
                    && let Some(name) = name.unqualified()
                    && !signed.contains(&name.name)
                {
                    symbols.push(Symbol::new(&name, Class::Function, *span));
                }
                if let Some(function) = symbols.last_mut().filter(|symbol| symbol.class == Class::Function) {
                    function.span = function.span.to(*span);
                    function.members.extend(clause.where_block.iter().flat_map(|it| inner(&it.decls, Class::Function)));
                }
            }
            DeclKind::Data(data) => {
                let members = inner(data.constructors.as_deref().unwrap_or_default(), Class::Constructor);
                let ty = data.ty.as_ref().map(|ty| ty.span);
                symbols.push(Symbol { members, ty, ..Symbol::new(&data.name, Class::Data, *span) });
            }
            DeclKind::Record(record) => {
                let directives = record.body.iter().flat_map(|body| &body.directives);
                let constructor = directives.filter_map(|(directive, span)| match directive {
                    RecordDirective::Constructor { name, .. } => Some(Symbol::new(name, Class::Constructor, *span)),
                    _ => None,
                });
                let rest = record.body.iter().flat_map(|body| inner(&body.decls, Class::Function));
                let (members, ty) = (constructor.chain(rest).collect(), record.ty.as_ref().map(|ty| ty.span));
                symbols.push(Symbol { members, ty, ..Symbol::new(&record.name, Class::Record, *span) });
            }
            DeclKind::Block(BlockKind::Constructors, decls) => symbols.extend(inner(decls, Class::Constructor)),
            DeclKind::Block(_, decls) => symbols.extend(inner(decls, class)),
            DeclKind::Signatures(kind, signatures) => {
                let class = match kind {
                    SignaturesKind::Field => Class::Field,
                    SignaturesKind::Variable => Class::Generalized,
                    SignaturesKind::Primitive => Class::Function,
                };
                symbols.extend(signatures.iter().map(|signature| Symbol::of_signature(signature, class)));
            }
            DeclKind::PatternSynonym(synonym) => symbols.push(Symbol::new(&synonym.name, Class::Constructor, *span)),
            DeclKind::Module(module) => {
                let members = inner(&module.body, Class::Function);
                match module.name.unqualified().filter(|name| name.name != "_") {
                    Some(name) => symbols.push(Symbol { members, ..Symbol::new(&name, Class::Module, *span) }),
                    None => symbols.extend(members),
                }
            }
            DeclKind::ModuleMacro(definition) => symbols.push(Symbol::new(&definition.name, Class::Module, *span)),
            _ => {}
        }
    }
    symbols
}
