//! The first pass: clauses join their signatures, and modifiers move onto what they govern.

use super::clauses::{Announcements, Outline, lone_name};
use super::markers::marker;
use super::{Access, Announcement, Body, Clause, Constructor, Declarations, Form, Item, ItemKind, Modifiers};
use crate::base::{Options, Span, stack};
use crate::scope::{ClauseFault, DeclarationFault, ErrorKind, Feature, Ignored, Problems, Repeatable};
use crate::syntax::tree::{self as concrete, BlockKind, Decl, DeclKind, Ident, Marker, Pragma, SignaturesKind};
use rustc_hash::FxHashSet;

pub(super) struct Gatherer<'g, 'a> {
    pub declarations: &'g Declarations,
    pub options: &'g Options,
    pub problems: &'g mut Problems,
    /// The signatures that have no definition yet.
    owed: Announcements<'a>,
    /// Within `interleaved mutual`, its signatures, which take more clauses and constructors at any time.
    pub interleaved: Option<Announcements<'a>>,
    /// The names of signatures that are known to stay undefined.
    pub undefined: FxHashSet<Span>,
    /// The parser has refused a declaration, which may be the partner of a signature or a clause.
    follows_error: bool,
}

impl<'g, 'a> Gatherer<'g, 'a> {
    pub fn new(declarations: &'g Declarations, options: &'g Options, problems: &'g mut Problems) -> Self {
        let (owed, undefined) = Default::default();
        Gatherer { declarations, options, problems, owed, interleaved: None, undefined, follows_error: false }
    }

    /// The body of a module or an `opaque` block.
    pub fn body(&mut self, decls: &'a [Decl], modifiers: Modifiers) -> Vec<Item<'a>> {
        let items = self.closed(decls, modifiers);
        self.infer_blocks(items)
    }

    /// Declarations among which every signature must be defined.
    pub fn closed(&mut self, decls: &'a [Decl], modifiers: Modifiers) -> Vec<Item<'a>> {
        let mut items = Vec::new();
        self.list(decls, modifiers, &mut items);
        for announced in self.owed.take_all() {
            self.undefined.insert(announced.name.span);
            if !self.follows_error {
                self.problems.error(announced.name.span, ErrorKind::MissingDefinition { name: announced.name.name });
            }
        }
        for item in &mut items {
            if let ItemKind::Signature(announced) = &item.kind
                && self.undefined.contains(&announced.name.span)
            {
                item.kind = ItemKind::Undefined(announced.clone());
            }
        }
        items
    }

    pub fn refuse(&mut self, span: Span, fault: DeclarationFault) {
        self.problems.error(span, ErrorKind::Declaration(fault));
    }

    fn list(&mut self, mut decls: &'a [Decl], outer: Modifiers, items: &mut Vec<Item<'a>>) {
        let mut modifiers = outer;
        let mut is_catch_all = false;
        let mut marked = decls;
        while let Some((decl, rest)) = decls.split_first() {
            if let Some(marker) = marker(decl) {
                if marked.len() > rest.len() {
                    marked = &rest[rest.iter().take_while(|decl| super::markers::marker(decl).is_some()).count()..];
                }
                is_catch_all |= self.mark(decl.span, marker, marked.first(), &mut modifiers.checks);
                decls = rest;
                continue;
            }
            decls = match &decl.kind {
                DeclKind::Clause(clause) => {
                    self.clauses(Clause { span: decl.span, clause, is_catch_all }, rest, modifiers, items)
                }
                _ => {
                    stack::deeper(|| self.declaration(decl, modifiers, items));
                    rest
                }
            };
            (modifiers, is_catch_all) = (outer, false);
        }
    }

    fn declaration(&mut self, decl: &'a Decl, modifiers: Modifiers, items: &mut Vec<Item<'a>>) {
        let item = |kind| Item { span: decl.span, modifiers, kind };
        match &decl.kind {
            DeclKind::Signature(signature) => {
                let announced = Announcement { name: signature.name.clone(), form: Form::Function(Some(signature)) };
                items.extend(self.owe(announced).map(item));
            }
            DeclKind::Data(data) => {
                let body = data.constructors.as_ref().map(|decls| match self.constructors(decls) {
                    Some(constructors) => Body::Data(self.interleaved_signature(data).unwrap_or(data), constructors),
                    None => Body::Unreadable,
                });
                let announced = Announcement { name: data.name.clone(), form: Form::Data(data) };
                items.extend(self.type_declaration(announced, data.ty.is_some(), body).map(item));
            }
            DeclKind::Record(record) => {
                let body = record.body.as_ref().map(|body| Body::Record(record, body));
                let announced = Announcement { name: record.name.clone(), form: Form::Record(record) };
                items.extend(self.type_declaration(announced, record.ty.is_some(), body).map(item));
            }
            DeclKind::Block(kind, decls) => self.block(decl.span, *kind, decls, modifiers, items),
            DeclKind::Signatures(kind, signatures) => {
                let (warning, wrap): (_, fn(_) -> _) = match kind {
                    SignaturesKind::Field => ("EmptyField", ItemKind::Field),
                    SignaturesKind::Variable => ("EmptyGeneralize", ItemKind::Variable),
                    SignaturesKind::Primitive => ("EmptyPrimitive", ItemKind::Primitive),
                };
                if signatures.is_empty() {
                    self.problems.ignore(decl.span, Ignored::EmptyBlock(warning));
                }
                let span = |signature: &concrete::Signature| signature.name.span.to(signature.ty.span);
                items.extend(signatures.iter().map(|each| Item { span: span(each), modifiers, kind: wrap(each) }));
            }
            DeclKind::Finally(_) if !self.follows_error => {
                self.problems.error(decl.span, ErrorKind::Clause(ClauseFault::FinallyWithoutSolver));
            }
            DeclKind::Unfolding(_) => self.refuse(decl.span, DeclarationFault::UnfoldingOutsideOpaque),
            DeclKind::Unquote(names) => {
                for announced in names.iter().filter_map(|name| self.owed.remove(&name.name)) {
                    self.undefined.insert(announced.name.span);
                }
                items.push(item(ItemKind::Other(&decl.kind)));
            }
            DeclKind::Error => {
                self.follows_error = true;
                items.push(item(ItemKind::Other(&decl.kind)));
            }
            DeclKind::Fixity(..) | DeclKind::Notation(_) | DeclKind::Finally(_) => {}
            other => items.push(item(ItemKind::Other(other))),
        }
    }

    fn owe(&mut self, announced: Announcement<'a>) -> Option<ItemKind<'a>> {
        let Ident { name, span } = announced.name.clone();
        if let Some(first) = self.owed.get(&name) {
            let first = first.name.span;
            self.problems.error(span, ErrorKind::RepeatedDeclaration { what: Repeatable::Signature, name, first });
            return None;
        }
        if let Some(interleaved) = &mut self.interleaved
            && name != "_"
        {
            interleaved.insert(announced.clone(), self.declarations);
        }
        self.owed.insert(announced.clone(), self.declarations);
        Some(ItemKind::Signature(announced))
    }

    pub fn settle(&mut self, name: &str) {
        self.owed.remove(name);
    }

    fn type_declaration(
        &mut self,
        announced: Announcement<'a>,
        has_type: bool,
        body: Option<Body<'a>>,
    ) -> impl Iterator<Item = ItemKind<'a>> + use<'a> {
        let kinds = match body {
            None => [self.owe(announced), None],
            Some(body) if has_type => {
                if let Some(interleaved) = &mut self.interleaved {
                    interleaved.insert(announced.clone(), self.declarations);
                }
                let definition = ItemKind::Definition(announced.name.span, body);
                [Some(ItemKind::Signature(announced)), Some(definition)]
            }
            Some(body) => [self.signature_of_type(&announced).map(|span| ItemKind::Definition(span, body)), None],
        };
        kinds.into_iter().flatten()
    }

    fn signature_of_type(&mut self, defined: &Announcement) -> Option<Span> {
        let Ident { name, span } = &defined.name;
        let reopened = if matches!(defined.form, Form::Data(_)) { self.interleaved.as_ref() } else { None };
        let Some(announced) = self.owed.remove(name).or_else(|| reopened?.get(name).cloned()) else {
            if !self.follows_error {
                self.problems.error(*span, ErrorKind::MissingSignature { name: Some(name.clone()) });
            }
            return None;
        };
        if std::mem::discriminant(&announced.form) != std::mem::discriminant(&defined.form) {
            self.refuse(*span, DeclarationFault::WrongKindOfDefinition);
            self.undefined.insert(announced.name.span);
            return None;
        }
        Some(announced.name.span)
    }

    /// Takes the clauses that go with `first`, and gives the declarations after them.
    fn clauses(
        &mut self,
        first: Clause<'a>,
        mut rest: &'a [Decl],
        modifiers: Modifiers,
        items: &mut Vec<Item<'a>>,
    ) -> &'a [Decl] {
        let mut add = |span, kind| items.push(Item { span, modifiers, kind });
        let outline = Outline::of_clause(first.clause);
        let functions = |announcements: &Announcements<'a>| -> Vec<Ident> {
            let fitting = announcements.fitting(&outline, self.declarations).into_iter();
            fitting
                .filter(|announced| matches!(announced.form, Form::Function(_)))
                .map(|announced| announced.name.clone())
                .collect()
        };
        let mut fitting = functions(&self.owed);
        if fitting.is_empty()
            && let Some(interleaved) = &self.interleaved
        {
            fitting = functions(interleaved);
        }
        let Some(name) = fitting.first() else {
            if let Some(name) = lone_name(first.clause) {
                let span = name.span;
                add(span, ItemKind::Signature(Announcement { name, form: Form::Function(None) }));
                add(first.span, ItemKind::Definition(span, Body::Function(vec![first], Vec::new())));
            } else if !self.follows_error {
                add(first.span, ItemKind::Stray(first));
            }
            return rest;
        };
        if fitting.len() > 1 {
            let names = fitting.iter().map(|name| name.name.clone()).collect();
            self.problems.error(first.clause.lhs.span, ErrorKind::Clause(ClauseFault::FitsSeveral(names)));
        }
        self.owed.remove(&name.name);
        let (mut clauses, mut finally, mut span, mut is_readable) = (vec![first], Vec::new(), first.span, true);
        // A definition of `_` has one clause.
        while name.name != "_" && !rest.is_empty() {
            let catch_alls = rest.iter().take_while(|decl| marker(decl) == Some(Marker::CatchAll)).count();
            let Some((decl, after)) = rest[catch_alls..].split_first() else { break };
            match &decl.kind {
                DeclKind::Clause(clause) if Outline::of_clause(clause).may_apply(&name.name, self.declarations) => {
                    clauses.push(Clause { span: decl.span, clause, is_catch_all: catch_alls > 0 });
                }
                DeclKind::Finally(clause) => finally.push((decl.span, &**clause)),
                DeclKind::Error => (is_readable, self.follows_error) = (false, true),
                _ => break,
            }
            (span, rest) = (span.to(decl.span), after);
        }
        let body = if is_readable { Body::Function(clauses, finally) } else { Body::Unreadable };
        add(span, ItemKind::Definition(name.span, body));
        rest
    }

    fn block(&mut self, span: Span, kind: BlockKind, decls: &'a [Decl], outer: Modifiers, items: &mut Vec<Item<'a>>) {
        if decls.is_empty()
            && let Some(warning) = warning_if_empty(kind)
        {
            return self.problems.ignore(span, Ignored::EmptyBlock(warning));
        }
        let item = |kind| Item { span, modifiers: outer, kind };
        let (modifiers, useless) = match kind {
            BlockKind::Private => (Modifiers { access: Access::Private, ..outer }, Ignored::Private),
            BlockKind::Abstract => (Modifiers { is_abstract: true, ..outer }, Ignored::Abstract),
            BlockKind::Instance => (Modifiers { is_instance: true, ..outer }, Ignored::Instance),
            BlockKind::Macro => {
                self.problems.error(span, ErrorKind::Unsupported(Feature::Reflection));
                return self.list(decls, outer, items);
            }
            BlockKind::Postulate => return self.postulates(decls, outer, items),
            BlockKind::Constructors if self.interleaved.is_none() => {
                return self.problems.ignore(span, Ignored::ConstructorBlock);
            }
            BlockKind::Constructors => {
                let constructors = self.constructors(decls).into_iter().flatten();
                return items.extend(constructors.filter_map(|each| self.assign_constructor(each)).map(item));
            }
            BlockKind::Mutual | BlockKind::InterleavedMutual | BlockKind::Opaque => {
                if !self.owed.is_empty() && !self.follows_error {
                    self.refuse(span, DeclarationFault::InterruptsDefinition);
                }
                let around = (std::mem::take(&mut self.owed), self.interleaved.take());
                items.push(match kind {
                    BlockKind::Mutual => self.mutual(span, decls, outer),
                    BlockKind::InterleavedMutual => self.interleaved_mutual(span, decls, outer),
                    _ => item(self.opaque(decls, outer)),
                });
                (self.owed, self.interleaved) = around;
                return;
            }
        };
        let before = items.len();
        self.list(decls, modifiers, items);
        if !items[before..].iter().any(|item| is_affected(useless, &item.kind)) && !self.follows_error {
            self.problems.ignore(span, useless);
        }
    }

    fn opaque(&mut self, decls: &'a [Decl], modifiers: Modifiers) -> ItemKind<'a> {
        let unfolding = |decl: &'a Decl| match &decl.kind {
            DeclKind::Unfolding(names) => Some(names),
            _ => None,
        };
        let lists: Vec<_> = decls.iter().map_while(unfolding).collect();
        let body = self.body(&decls[lists.len()..], modifiers);
        ItemKind::Opaque(lists.into_iter().flatten().collect(), body)
    }

    fn postulates(&mut self, decls: &'a [Decl], modifiers: Modifiers, items: &mut Vec<Item<'a>>) {
        for decl in decls {
            let mut nested = |inner, modifiers| stack::deeper(|| self.postulates(inner, modifiers, items));
            match &decl.kind {
                DeclKind::Block(BlockKind::Instance, inner) => {
                    nested(inner, Modifiers { is_instance: true, ..modifiers })
                }
                DeclKind::Block(BlockKind::Private, inner) => {
                    nested(inner, Modifiers { access: Access::Private, ..modifiers })
                }
                DeclKind::Signature(each) => {
                    items.push(Item { span: decl.span, modifiers, kind: ItemKind::Postulate(each) })
                }
                DeclKind::Pragma(pragma) if may_stand_among_signatures(pragma) => {
                    items.push(Item { span: decl.span, modifiers, kind: ItemKind::Other(&decl.kind) });
                }
                DeclKind::Error => self.declaration(decl, modifiers, items),
                _ => self.refuse(decl.span, DeclarationFault::NotASignature),
            }
        }
    }

    /// `None` if one of them is unreadable.
    fn constructors(&mut self, decls: &'a [Decl]) -> Option<Vec<Constructor<'a>>> {
        let mut constructors = Vec::new();
        for decl in decls {
            match &decl.kind {
                DeclKind::Signature(signature) => constructors.push(Constructor { signature, is_instance: false }),
                DeclKind::Block(BlockKind::Instance, inner) => {
                    let inner = stack::deeper(|| self.constructors(inner))?;
                    constructors.extend(inner.into_iter().map(|each| Constructor { is_instance: true, ..each }));
                }
                DeclKind::Error => {
                    self.follows_error = true;
                    return None;
                }
                _ => self.refuse(decl.span, DeclarationFault::NotASignature),
            }
        }
        Some(constructors)
    }
}

fn may_stand_among_signatures(pragma: &Pragma) -> bool {
    use concrete::Property::{Incoherent, Overlappable, Overlapping, Overlaps};
    matches!(pragma, Pragma::Rewrite | Pragma::About(Overlappable | Overlapping | Overlaps | Incoherent, _))
}

/// Agda's name for the warning.
fn warning_if_empty(kind: BlockKind) -> Option<&'static str> {
    Some(match kind {
        BlockKind::Mutual | BlockKind::InterleavedMutual => "EmptyMutual",
        BlockKind::Abstract => "EmptyAbstract",
        BlockKind::Private => "EmptyPrivate",
        BlockKind::Instance => "EmptyInstance",
        BlockKind::Macro => "EmptyMacro",
        BlockKind::Postulate => "EmptyPostulate",
        BlockKind::Constructors => "EmptyConstructor",
        BlockKind::Opaque => return None,
    })
}

/// Whether the `private`, `abstract` or `instance` that `modifier` names changes the item.
fn is_affected(modifier: Ignored, kind: &ItemKind) -> bool {
    match kind {
        ItemKind::Block(_) | ItemKind::Opaque(..) | ItemKind::Stray(_) => true,
        ItemKind::Definition(_, body) => modifier == Ignored::Abstract || matches!(body, Body::Function(..)),
        _ if modifier == Ignored::Abstract => false,
        ItemKind::Signature(announced) => modifier == Ignored::Private || matches!(announced.form, Form::Function(_)),
        ItemKind::Postulate(_) => true,
        _ if modifier == Ignored::Instance => false,
        ItemKind::Other(DeclKind::Pragma(_)) => false,
        _ => true,
    }
}
