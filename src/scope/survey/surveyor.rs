//! Takes the survey of a file while it is scoped.

use super::{Referent, Role, Survey, Viewpoint, WrittenClause};
use crate::base::Span;
use crate::scope::group;
use crate::scope::names::{Bound, Entry, Kind, Locals, ModuleEntry, Namespace, Scope, Visible};
use crate::scope::operators::{Defined, Operation, Piece};
use crate::scope::tree::{Local, Passed};
use crate::syntax::tree as concrete;

/// The default one does nothing.
#[derive(Default)]
pub(in crate::scope) struct Surveyor(Option<Box<Findings>>);

#[derive(Default)]
struct Findings {
    survey: Survey,
    cursor: u32,
    /// The scope of the innermost expression around the cursor.
    in_expression: Option<(Visible, Locals)>,
    /// The scope after the first declaration that reaches the cursor.
    after_item: Option<(Visible, Locals)>,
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

impl Surveyor {
    /// It also keeps the scope at the offset `cursor`.
    pub fn at(cursor: u32) -> Surveyor {
        Surveyor(Some(Box::new(Findings { cursor, ..Findings::default() })))
    }

    /// `scope` is that at the end of the file.
    pub fn finish(self, mut scope: Scope<'_>) -> (Survey, Viewpoint<'_>) {
        let Findings { survey, in_expression, after_item, .. } = *self.0.unwrap_or_default();
        if let Some(at_cursor) = in_expression.or(after_item) {
            (scope.visible, scope.locals) = at_cursor;
        }
        (survey, Viewpoint(scope))
    }

    fn note(&mut self, write: impl FnOnce(&mut Survey)) {
        if let Some(findings) = &mut self.0 {
            write(&mut findings.survey);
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

    pub fn note_entries(&mut self, span: Span, entries: &[Entry]) {
        self.note_use(span, || referent_of(entries));
    }

    pub fn note_module(&mut self, span: Span, module: &ModuleEntry) {
        self.note_use(span, || Some(referent_of_module(module)));
    }

    pub fn note_local(&mut self, span: Span, bound: &Bound) {
        self.note_use(span, || Some(Referent::Local { id: bound.id, binder: bound.span }));
    }

    pub fn note_binder(&mut self, local: &Local) {
        if self.0.is_some() && local.name != "_" {
            self.note(|survey| _ = survey.binders.insert(local.id, (local.name.clone(), local.span)));
            self.note_use(local.span, || Some(Referent::Local { id: local.id, binder: local.span }));
        }
    }

    pub fn note_annotation(&mut self, binder: Span, ty: Option<Span>) {
        self.note(|survey| survey.annotations.extend(ty.map(|ty| (binder, ty))));
    }

    /// A field is a variable first, in the type of the constructor. Its declaration replaces that.
    pub fn note_declaration(&mut self, span: Span, entry: &Entry) {
        self.note(|survey| survey.referents.extend(referent_of(std::slice::from_ref(entry)).map(|it| (span, it))));
    }

    pub fn note_same(&mut self, span: Span, original: Span) {
        self.note(|survey| survey.repeats.extend((span != original).then_some((span, original))));
    }

    pub fn note_words(&mut self, operation: &Operation) {
        if self.0.is_some() {
            operation.words().into_iter().for_each(|word| self.note_same(word, operation.span));
        }
    }

    pub fn note_directive(&mut self, members: &Namespace, directive: &concrete::ImportDirective) {
        if self.0.is_none() {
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

    pub fn note_phrase(&mut self, span: Span) {
        self.note(|survey| _ = survey.phrases.insert(span));
    }

    /// Each is noted after its parts, so the innermost one around the cursor gives the scope there.
    pub fn note_expression(&mut self, span: Span, scope: &Scope) {
        self.note_phrase(span);
        if let Some(findings) = self.0.as_mut().filter(|it| (span.start..=span.end).contains(&it.cursor)) {
            findings.in_expression.get_or_insert_with(|| (scope.visible.clone(), scope.locals.clone()));
        }
    }

    pub fn note_item(&mut self, span: Span, scope: &Scope) {
        if let Some(findings) = self.0.as_mut().filter(|it| it.cursor <= span.end) {
            findings.after_item.get_or_insert_with(|| (scope.visible.clone(), scope.locals.clone()));
        }
    }

    pub fn note_clause(&mut self, written: group::Clause, defined: &Defined, pieces: &[Piece]) {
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

    pub fn note_lambda_clause(&mut self, clause: &concrete::LamClause) {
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
