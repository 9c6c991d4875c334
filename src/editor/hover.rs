//! What is shown of the name or the hole under the cursor.

use super::analysis::Sight;
use super::goal::context_names;
use super::trial::Trial;
use super::{Analysis, Cancelled, Workspace};
use crate::base::{DefId, ModuleId, Span};
use crate::driver::comments;
use crate::elab::Hole;
use crate::report::editor::{self, Declaration, Goal};
use crate::report::term::Printer;
use crate::scope::tree::LocalId;
use crate::scope::{Referent, Role};
use crate::syntax::{Token, TokenKind};

/// No more readings of an overloaded name are shown.
const MOST_READINGS: usize = 8;

impl Workspace {
    /// Markdown, and the span that it is about.
    pub fn hover(&self, analysis: &Analysis, offset: u32) -> Result<Option<(Span, String)>, Cancelled> {
        let Some(sight) = analysis.sight(offset) else { return Ok(None) };
        match analysis.hole_at(offset) {
            Some(hole) => Ok(Some((hole.span, self.describe_hole(&sight, hole)?))),
            None => Ok(sight.describe_name(offset).or_else(|| sight.describe_unreached_hole(offset))),
        }
    }

    fn describe_hole(&self, sight: &Sight, hole: &Hole) -> Result<String, Cancelled> {
        let trial = Trial { workspace: self, sight, hole };
        let goal = Goal {
            hole,
            names: context_names(sight, hole),
            normal: sight.evaluate(hole, |ev| hole.normal_goal(ev)).flatten(),
            content: trial.judge_content()?,
        };
        Ok(editor::goal(&sight.opened.signature, &goal))
    }
}

impl Sight<'_> {
    fn describe_unreached_hole(&self, offset: u32) -> Option<(Span, String)> {
        let is_it =
            |token: &Token| token.kind == TokenKind::Hole && (token.span.start..=token.span.end).contains(&offset);
        Some((self.opened.tokens().into_iter().find(is_it)?.span, editor::NO_GOAL.into()))
    }

    fn describe_name(&self, offset: u32) -> Option<(Span, String)> {
        let ((span, referent), signature) = (self.name_at(offset)?, &self.opened.signature);
        let text = match &referent {
            Referent::Definitions(Role::Sort, _) => editor::sort(self.opened.text(span)),
            Referent::Local { id, binder } => {
                editor::variable(&self.survey.binders.get(id)?.0, self.type_of_local(*id, *binder).as_deref())
            }
            Referent::Definitions(_, all) => {
                let readings = all.iter().take(MOST_READINGS).filter_map(|def| self.declaration(*def));
                editor::definitions(signature, &readings.collect::<Vec<_>>())
            }
            Referent::Module(section) => {
                let comment = self.header_of(*section).and_then(|header| self.comment(section.module, header));
                editor::module(self.opened.text(span), comment.as_deref())
            }
        };
        Some((span, text))
    }

    fn declaration(&self, id: DefId) -> Option<Declaration> {
        let ((name, span), file) = (self.scope.declaration(id)?, self.analysis.checked.files.get(&id.module)?);
        let line = file.source.text[file.source.line_range(file.source.line_index(span.start as usize))].trim().into();
        let module = (id.module != self.analysis.checked.file.id).then(|| file.module_name());
        Some(Declaration { id, name, line, module, comment: self.comment(id.module, span) })
    }

    fn comment(&self, module: ModuleId, name: Span) -> Option<String> {
        comments::attached(
            &self.analysis.checked.files.get(&module)?.source,
            &self.parsed(module)?.comments,
            name.start as usize,
        )
    }

    /// As it is inferred, or else as it is written.
    pub fn type_of_local(&self, id: LocalId, binder: Span) -> Option<String> {
        let inferred = self.opened.notes.locals.get(&id);
        let inferred = inferred.map(|ty| Printer::new(&self.opened.signature, ty.names.iter().cloned()).show(&ty.term));
        inferred.or_else(|| self.survey.annotations.get(&binder).map(|ty| self.opened.text(*ty).to_owned()))
    }
}
