//! Fixities, `syntax` and `POLARITY`, which may stand anywhere in the block that declares their name.

use crate::base::{Associativity, Builtin, Fixity, Name, Span, stack};
use crate::scope::names::{Annotations, Syntax};
use crate::scope::{ErrorKind, Problems, Repeatable, WarningKind};
use crate::syntax::tree::{self as concrete, Decl, DeclKind, ExprKind, Ident, Pragma, RecordDirective};
use rustc_hash::{FxHashMap, FxHashSet};
use std::sync::Arc;

#[derive(Default)]
pub(in crate::scope) struct Declarations {
    annotations: FxHashMap<Name, Arc<Annotations>>,
    polarities: FxHashMap<Name, (Span, Vec<concrete::Polarity>)>,
    places: FxHashMap<(Repeatable, Name), Span>,
}

impl Declarations {
    pub(super) fn collect(decls: &[Decl], problems: &mut Problems) -> Declarations {
        let mut declarations = Declarations::default();
        each_at_this_level(decls, &mut |decl| declarations.note(decl, problems));
        if !declarations.places.is_empty() {
            let mut declared = FxHashSet::default();
            each_at_this_level(decls, &mut |decl| declared_names(decl, &mut declared));
            for ((what, name), span) in &declarations.places {
                if !declared.contains(name) {
                    problems.warn(*span, WarningKind::NotDeclaredHere { what: *what, name: name.clone() });
                }
            }
        }
        declarations
    }

    pub fn annotations(&self, name: &str) -> Option<&Arc<Annotations>> {
        self.annotations.get(name)
    }

    pub fn syntax(&self, name: &str) -> Option<&Syntax> {
        self.annotations(name)?.syntax.as_deref()
    }

    pub fn polarities(&self, name: &str) -> Option<&(Span, Vec<concrete::Polarity>)> {
        self.polarities.get(name)
    }

    /// The translation of a fixity in the text.
    pub fn fixity(written: concrete::Fixity) -> Fixity {
        let associativity = match written.associativity {
            concrete::Associativity::None => Associativity::None,
            concrete::Associativity::Left => Associativity::Left,
            concrete::Associativity::Right => Associativity::Right,
        };
        Fixity { level: written.level, associativity }
    }

    fn note(&mut self, decl: &Decl, problems: &mut Problems) {
        match &decl.kind {
            DeclKind::Fixity(fixity, names) => {
                for (index, name) in names.iter().enumerate() {
                    let is_listed_twice = || names[..index].iter().any(|other| other.name == name.name);
                    if !(self.annotations.contains_key(&name.name) && is_listed_twice()) {
                        self.claim(Repeatable::Fixity, name, problems);
                        self.annotations_mut(name).fixity = Some(Declarations::fixity(*fixity));
                    }
                }
            }
            DeclKind::Notation(notation) => {
                self.claim(Repeatable::Syntax, &notation.name, problems);
                self.annotations_mut(&notation.name).syntax = Some(Arc::new(Syntax::from(&**notation)));
            }
            DeclKind::Pragma(pragma) => {
                if let Pragma::Polarity(name, polarities) = &**pragma {
                    self.claim(Repeatable::Polarity, name, problems);
                    self.polarities.insert(name.name.clone(), (decl.span, polarities.clone()));
                }
            }
            _ => {}
        }
    }

    fn annotations_mut(&mut self, name: &Ident) -> &mut Annotations {
        Arc::make_mut(self.annotations.entry(name.name.clone()).or_default())
    }

    fn claim(&mut self, what: Repeatable, name: &Ident, problems: &mut Problems) {
        if let Some(first) = self.places.insert((what, name.name.clone()), name.span) {
            problems.error(name.span, ErrorKind::RepeatedDeclaration { what, name: name.name.clone(), first });
        }
    }
}

/// Looks into blocks and lists of constructors, and not into modules, records or `where`.
fn each_at_this_level<'a>(decls: &'a [Decl], visit: &mut dyn FnMut(&'a Decl)) {
    for decl in decls {
        visit(decl);
        match &decl.kind {
            DeclKind::Block(_, inner) => stack::deeper(|| each_at_this_level(inner, visit)),
            DeclKind::Data(data) => {
                stack::deeper(|| each_at_this_level(data.constructors.as_deref().unwrap_or(&[]), visit))
            }
            _ => {}
        }
    }
}

fn declared_names<'a>(decl: &'a Decl, names: &mut FxHashSet<&'a Name>) {
    match &decl.kind {
        DeclKind::Signature(signature) => names.extend([&signature.name.name]),
        DeclKind::Signatures(_, signatures) => names.extend(signatures.iter().map(|signature| &signature.name.name)),
        DeclKind::Clause(clause) => {
            if let ExprKind::Name(name) = &super::clauses::without_parentheses(&clause.lhs).kind {
                names.insert(&name.name);
            }
        }
        DeclKind::Data(data) => names.extend([&data.name.name]),
        DeclKind::Record(record) => {
            names.insert(&record.name.name);
            for (directive, _) in record.body.iter().flat_map(|body| &body.directives) {
                if let RecordDirective::Constructor { name, .. } = directive {
                    names.insert(&name.name);
                }
            }
        }
        DeclKind::PatternSynonym(synonym) => names.extend([&synonym.name.name]),
        DeclKind::Unquote(defined) => names.extend(defined.iter().map(|name| &name.name)),
        DeclKind::Pragma(pragma) => {
            if let Pragma::Builtin { role, name } = &**pragma
                && Builtin::from_keyword(&role.name).is_some_and(Builtin::declares_its_name)
            {
                names.insert(&name.name);
            }
        }
        _ => {}
    }
}
