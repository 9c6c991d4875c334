//! Takes the survey of a file during the walk. Without a surveyor, each method here does nothing.

use super::left_side::Piece;
use super::operand::Operation;
use super::operators::Defined;
use super::{Scoper, TopLevel, Viewpoint};
use crate::base::{ModuleId, Name, Options, Span};
use crate::scope::names::{Entry, Kind, Locals, ModuleEntry, Namespace, Visible};
use crate::scope::tree::{Local, Passed};
use crate::scope::{Imports, Referent, Role, Survey, WrittenClause, group};
use crate::syntax::tree as concrete;

#[derive(Default)]
pub(super) struct Surveyor {
    survey: Survey,
    cursor: u32,
    /// The scope of the innermost expression around the cursor.
    in_expression: Option<(Visible, Locals)>,
    /// The scope after the first declaration that reaches the cursor.
    after_item: Option<(Visible, Locals)>,
}

pub(in crate::scope) fn survey<'s>(
    file: &concrete::File,
    id: ModuleId,
    name: &str,
    options: &'s Options,
    imports: &'s dyn Imports,
    cursor: u32,
) -> (Survey, Viewpoint<'s>) {
    let mut scoper = Scoper::new(TopLevel::empty(id), options, imports);
    scoper.surveyor = Some(Box::new(Surveyor { cursor, ..Surveyor::default() }));
    scoper.top_level(file, name);
    let Surveyor { survey, in_expression, after_item, .. } = *scoper.surveyor.take().unwrap_or_default();
    if let Some(scope) = in_expression.or(after_item) {
        (scoper.visible, scoper.locals) = scope;
    }
    (survey, Viewpoint(scoper))
}

pub(super) fn referent_of(entries: &[Entry]) -> Option<Referent> {
    let role = match entries.first()?.kind {
        Kind::Definition => Role::Plain,
        Kind::Constructor | Kind::AbstractConstructor | Kind::Synonym => Role::Constructor,
        Kind::Field => Role::Field,
        Kind::Variable | Kind::LetOpenedVariable => Role::Variable,
        Kind::Sort(_) => Role::Sort,
    };
    let mut definitions: Vec<_> = entries.iter().map(|entry| entry.target.def).collect();
    definitions.dedup();
    Some(Referent::Definitions(role, definitions))
}

pub(super) fn referent_of_module(module: &ModuleEntry) -> Referent {
    module.data_type.map_or(Referent::Module(module.section), |data| Referent::Definitions(Role::Plain, vec![data]))
}

impl Scoper<'_> {
    fn note(&mut self, write: impl FnOnce(&mut Survey)) {
        if let Some(surveyor) = &mut self.surveyor {
            write(&mut surveyor.survey);
        }
    }

    /// The first meaning of a span counts, since what is made up later borrows the span of something written.
    fn note_use(&mut self, span: Span, referent: impl FnOnce() -> Option<Referent>) {
        self.note(|survey| {
            if let Some(referent) = referent() {
                survey.referents.entry(span).or_insert(referent);
            }
        });
    }

    pub(super) fn note_entries(&mut self, span: Span, entries: &[Entry]) {
        self.note_use(span, || referent_of(entries));
    }

    pub(super) fn note_module(&mut self, span: Span, module: &ModuleEntry) {
        self.note_use(span, || Some(referent_of_module(module)));
    }

    pub(super) fn note_local(&mut self, name: &Name, span: Span) {
        let bound = self.surveyor.as_ref().and_then(|_| self.locals.get(name));
        let local = bound.map(|bound| Referent::Local { id: bound.id, binder: bound.span });
        self.note_use(span, || local);
    }

    pub(super) fn note_binder(&mut self, local: &Local) {
        if self.surveyor.is_some() && local.name != "_" {
            self.note(|survey| _ = survey.binders.insert(local.id, (local.name.clone(), local.span)));
            self.note_use(local.span, || Some(Referent::Local { id: local.id, binder: local.span }));
        }
    }

    pub(super) fn note_annotation(&mut self, binder: Span, ty: Option<Span>) {
        self.note(|survey| survey.annotations.extend(ty.map(|ty| (binder, ty))));
    }

    /// A field is a variable first, in the type of the constructor. Its declaration replaces that.
    pub(super) fn note_declaration(&mut self, span: Span, entry: &Entry) {
        self.note(|survey| survey.referents.extend(referent_of(std::slice::from_ref(entry)).map(|it| (span, it))));
    }

    pub(super) fn note_same(&mut self, span: Span, original: Span) {
        self.note(|survey| survey.repeats.extend((span != original).then_some((span, original))));
    }

    pub(super) fn note_words(&mut self, operation: &Operation) {
        if self.surveyor.is_some() {
            operation.words().into_iter().for_each(|word| self.note_same(word, operation.span));
        }
    }

    pub(super) fn note_directive(&mut self, members: &Namespace, directive: &concrete::ImportDirective) {
        if self.surveyor.is_none() {
            return;
        }
        let renamed = directive.renaming.iter().map(|renaming| &renaming.from);
        for concrete::ImportedName { namespace, name } in
            directive.using.iter().flatten().chain(&directive.hiding).chain(renamed)
        {
            self.note_use(name.span, || match namespace {
                concrete::Namespace::Value => referent_of(&members.names.get(&name.name).cloned().collect::<Vec<_>>()),
                concrete::Namespace::Module => members.modules.get(&name.name).next().map(referent_of_module),
            });
        }
        directive.renaming.iter().for_each(|renaming| self.note_same(renaming.to.span, renaming.from.name.span));
    }

    pub(super) fn note_phrase(&mut self, span: Span) {
        self.note(|survey| _ = survey.phrases.insert(span));
    }

    /// Each is noted after its parts, so the innermost one around the cursor gives the scope there.
    pub(super) fn note_expression(&mut self, span: Span) {
        self.note_phrase(span);
        if let Some(surveyor) = self.surveyor.as_mut().filter(|it| (span.start..=span.end).contains(&it.cursor)) {
            surveyor.in_expression.get_or_insert_with(|| (self.visible.clone(), self.locals.clone()));
        }
    }

    pub(super) fn note_item(&mut self, span: Span) {
        if let Some(surveyor) = self.surveyor.as_mut().filter(|it| it.cursor <= span.end) {
            surveyor.after_item.get_or_insert_with(|| (self.visible.clone(), self.locals.clone()));
        }
    }

    pub(super) fn note_clause(&mut self, written: group::Clause, defined: &Defined, pieces: &[Piece]) {
        let group::Clause { span, clause, .. } = written;
        self.note(|survey| {
            let head = clause.lhs.span;
            let last_of_head = pieces.iter().rev().nth(clause.with_patterns.len());
            let arguments = pieces.iter().filter_map(|piece| match piece {
                Piece::Argument(operand) | Piece::Hole(Passed { value: operand, .. }) => Some(operand.span()),
                Piece::Project(..) | Piece::With(_) | Piece::EndOfEllipsis => None,
            });
            survey.clauses.push(WrittenClause {
                arguments: arguments.filter(|argument| head.to(*argument) == head).collect(),
                span,
                function: Some(defined.span),
                head,
                left: clause.with_patterns.last().map_or(head, |last| head.to(last.span)),
                is_operator: matches!(last_of_head, Some(Piece::Hole(_))),
                is_under_with: pieces.iter().any(|piece| matches!(piece, Piece::With(_))),
                has_with: !clause.with.is_empty(),
                right: clause.rhs.as_ref().map(|rhs| rhs.span),
            });
        });
    }

    pub(super) fn note_lambda_clause(&mut self, clause: &concrete::LamClause) {
        self.note(|survey| {
            let patterns = clause.patterns.iter().map(|pattern| pattern.span).reduce(Span::to);
            survey.clauses.extend(patterns.map(|head| WrittenClause {
                span: clause.span,
                function: None,
                arguments: Vec::new(),
                head,
                left: head,
                is_operator: false,
                is_under_with: false,
                has_with: false,
                right: clause.rhs.as_ref().map(|rhs| rhs.span),
            }));
        });
    }
}
