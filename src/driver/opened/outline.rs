//! What a module offers, for `rondeau doc`: its public declarations as they are written, and its comments.

use super::Opened;
use super::comments::prose;
use super::uses::Uses;
use crate::base::{DefId, Name, Span, stack};
use crate::core::{DefKind, Origin};
use crate::report::doc::{Item, Page, Piece, Target};
use crate::report::term::qualified_name;
use crate::syntax::tree::{BlockKind, Decl, DeclKind, Record, SignaturesKind};
use rustc_hash::FxHashMap;
use std::collections::BTreeMap;

struct Outliner<'a> {
    opened: &'a Opened,
    /// The definitions that have names, by where those stand.
    declared: BTreeMap<u32, DefId>,
    /// The comments before this offset are dealt with.
    position: u32,
}

impl Opened {
    pub fn outline(&self) -> Page {
        let is_named = |&id: &DefId| match self.signature.def(id).map(|def| &def.kind) {
            Some(DefKind::Function(function)) => function.origin == Origin::Named,
            Some(DefKind::Constructor(it)) => self
                .signature
                .def(it.owner)
                .and_then(|owner| owner.as_record())
                .is_none_or(|record| record.constructor_is_named),
            _ => true,
        };
        let place = |id: DefId| Some((self.signature.def(id)?.span.start, id));
        let declared = self.own_definitions().into_iter().filter(is_named).rev().filter_map(place).collect();
        let mut outliner = Outliner { opened: self, declared, position: 0 };
        let module = &self.concrete.module;
        let mut items = Vec::new();
        if module.name.name != "_" {
            let end = module.params.last().map_or(module.name.span, |param| param.span()).end;
            let header = Span { start: self.concrete.module_span.start, end };
            outliner.comments_before(header.start, true, &mut items);
            outliner.position = end;
            items.extend((!module.params.is_empty()).then(|| outliner.code(header, Vec::new())));
        }
        outliner.block(&module.body, &mut items);
        Page { module: self.name.clone(), items }
    }
}

impl Outliner<'_> {
    fn text(&self, start: u32, end: u32) -> &str {
        self.opened.source.text.get(start as usize..end as usize).unwrap_or_default()
    }

    /// Adds the comments that have lines of their own. One that touches a hidden declaration is hidden with it.
    fn comments_before(&mut self, start: u32, is_shown: bool, items: &mut Vec<Item>) {
        let all = &self.opened.concrete.comments;
        let between = |offset| all.partition_point(|comment| comment.start < offset);
        let comments = all.get(between(self.position)..between(start)).unwrap_or_default();
        let opens_line =
            |at| self.text(0, at).trim_end_matches(' ').chars().next_back().is_none_or(|last| last == '\n');
        let touches = |end, start| self.text(end, start).matches('\n').count() <= 1;
        let comments: Vec<Span> = comments.iter().copied().filter(|comment| opens_line(comment.start)).collect();
        for group in comments.chunk_by(|a, b| touches(a.end, b.start)) {
            let is_attached = group.last().is_some_and(|last| touches(last.end, start));
            let text = prose(group.iter().map(|comment| self.text(comment.start, comment.end)));
            if !text.is_empty() && (is_shown || !is_attached) {
                items.push(Item::Prose { text, is_attached });
            }
        }
        self.position = self.position.max(start);
    }

    fn block(&mut self, decls: &[Decl], items: &mut Vec<Item>) {
        // `f g : A` is two signatures with one span.
        for decl in decls.chunk_by(|a, b| a.span == b.span).map(|same| &same[0]) {
            let is_shown = match &decl.kind {
                DeclKind::Signature(signature) => signature.name.name != "_",
                DeclKind::Clause(_) => self.declared.contains_key(&decl.span.start),
                DeclKind::Block(kind, _) => *kind != BlockKind::Private,
                DeclKind::Open(open) => open.directive.public.is_some(),
                DeclKind::Import(import) => import.directive.public.is_some(),
                DeclKind::Pragma(_) | DeclKind::Finally(_) | DeclKind::Unfolding(_) => false,
                _ => true,
            };
            self.comments_before(decl.span.start, is_shown, items);
            if is_shown {
                stack::deeper(|| self.declaration(decl, items));
            }
            self.position = self.position.max(decl.span.end);
        }
    }

    fn declaration(&mut self, decl: &Decl, items: &mut Vec<Item>) {
        let (end, members) = match &decl.kind {
            DeclKind::Block(BlockKind::Postulate, _) => (decl.span.end, &[][..]),
            DeclKind::Block(_, members) => return self.block(members, items),
            DeclKind::Module(module) => {
                (module.params.last().map_or(module.name.span, |it| it.span()).end, &module.body[..])
            }
            DeclKind::Record(record) => fields_and_members(record).unwrap_or((decl.span.end, &[])),
            _ => (decl.span.end, &[][..]),
        };
        self.position = end;
        let mut inner = Vec::new();
        self.block(members, &mut inner);
        items.push(self.code(Span { start: decl.span.start, end }, inner));
    }

    /// The source of a declaration, with its names linked to the definitions that its types use.
    fn code(&self, span: Span, members: Vec<Item>) -> Item {
        let signature = &self.opened.signature;
        let (mut by_place, mut by_word) = (FxHashMap::default(), FxHashMap::default());
        for def in self.declared.range(span.start..span.end.max(span.start)).filter_map(|(_, &id)| signature.def(id)) {
            let uses = Uses::of_type(def);
            by_place.extend(uses.places.into_iter().map(|(place, id)| (place.range(), id)));
            for (id, used) in uses.defs.into_iter().filter_map(|id| Some((id, signature.def(id)?))) {
                for word in used.name.split('_').chain([used.name.as_str()]).filter(|word| !word.is_empty()) {
                    // A word that may mean two things is linked to neither.
                    by_word
                        .entry(word)
                        .and_modify(|known: &mut Option<DefId>| *known = known.filter(|&it| it == id))
                        .or_insert(Some(id));
                }
            }
        }
        let margin = format!("\n{}", " ".repeat(self.opened.source.position(span.start as usize).column - 1));
        let comments = &self.opened.concrete.comments;
        let mut pieces = Vec::new();
        let mut at = span.start;
        while let Some(first) = self.text(at, span.end).chars().next() {
            let rest = self.text(at, span.end);
            let comment = comments.binary_search_by_key(&at, |comment| comment.start).ok().map(|found| comments[found]);
            let length = match comment {
                Some(comment) => comment.range().len().min(rest.len()),
                None if first.is_whitespace() => rest.len() - rest.trim_start().len(),
                None if is_delimiter(first) => first.len_utf8(),
                None => rest.find(is_delimiter).unwrap_or(rest.len()),
            };
            let (word, text) = (&rest[..length], rest[..length].replace(&margin, "\n"));
            let used = by_place.get(&(at as usize..at as usize + length)).copied().or_else(|| *by_word.get(word)?);
            pieces.push(match (self.declared.get(&at).map(|&id| self.target(id)), used.map(|id| self.target(id))) {
                _ if comment.is_some() => Piece::Comment(text),
                (Some(target), _) if !is_delimiter(first) => Piece::Declares(text, target),
                (_, Some(target)) => Piece::Refers(text, target),
                _ => Piece::Plain(text),
            });
            at += length as u32;
        }
        Item::Declaration { pieces, members }
    }

    fn target(&self, id: DefId) -> Target {
        let opened = self.opened;
        let module: Name = match opened.imports.all.get(&id.module) {
            Some(product) => product.file.module_name(),
            None => opened.name.clone(),
        };
        let name = qualified_name(&opened.signature, id);
        let within = name.strip_prefix(module.as_str()).and_then(|rest| rest.strip_prefix('.')).unwrap_or(&name);
        Target { name: within.into(), module }
    }
}

fn is_delimiter(c: char) -> bool {
    c.is_whitespace() || "(){};.@".contains(c)
}

/// Where the last field of a record ends, and the declarations after it.
fn fields_and_members(record: &Record) -> Option<(u32, &[Decl])> {
    let decls = &record.body.as_ref()?.decls;
    let last = decls.iter().rposition(|decl| matches!(decl.kind, DeclKind::Signatures(SignaturesKind::Field, _)))?;
    Some((decls[last].span.end, &decls[last + 1..]))
}
