//! What the prompt needs of a checked file.

use super::Opened;
use crate::base::{Cancellation, DefId, Name, Span};
use crate::core::{Budget, DefKind, Evaluator, Level};
use crate::elab;
use crate::report::driver::Error;
use crate::report::{self, Diagnostic};
use crate::syntax::tree::DeclKind;
use crate::syntax::{self, Format};

/// What the first line of an entry is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Entry {
    Blank,
    Expression,
    /// A declaration that needs no other: an import, or `x = e`.
    Whole,
    /// More lines are to come, as after a signature.
    Opening,
}

impl Opened {
    /// Those in scope at the end of the file, in order.
    pub fn names(&self) -> Vec<Name> {
        let mut names: Vec<Name> = self.top_level.names().cloned().collect();
        names.sort_unstable();
        names.dedup();
        names
    }

    /// A name by which the end of the file can call a definition: its own if that will do.
    pub fn name_in_scope(&self, id: DefId) -> Option<String> {
        let names_it = |name: &String| self.definitions(name).is_ok_and(|found| found.contains(&id));
        let own = report::term::name(&self.signature, id);
        let owner = self.signature.def(id).and_then(|def| match &def.kind {
            DefKind::Constructor(constructor) => Some(constructor.owner),
            DefKind::Field { record, .. } => Some(*record),
            _ => None,
        });
        let member = owner.and_then(|owner| Some(format!("{}.{own}", self.name_in_scope(owner)?)));
        [own].into_iter().chain(member).chain(self.names().iter().map(Name::to_string)).find(names_it)
    }

    /// What is no declaration counts as an expression, so that its error is reported at once.
    pub fn classify(&self, line: &str) -> Entry {
        if syntax::parse_expression(line, self.limits).is_ok() {
            return Entry::Expression;
        }
        let parsed = syntax::parse(&format!("module _ where\n{line}"), Format::Plain, self.limits);
        match parsed.file.module.body.first().map(|decl| &decl.kind) {
            _ if line.ends_with("where") => Entry::Opening,
            _ if !parsed.errors.is_empty() => Entry::Expression,
            None => Entry::Blank,
            Some(DeclKind::Clause(clause)) if clause.rhs.is_some() => Entry::Whole,
            Some(DeclKind::Import(_) | DeclKind::Open(_) | DeclKind::ModuleMacro(_) | DeclKind::PatternSynonym(_)) => {
                Entry::Whole
            }
            Some(DeclKind::Block(_, members)) if matches!(members[..], [_, ..]) && line.starts_with("postulate") => {
                Entry::Whole
            }
            Some(_) => Entry::Opening,
        }
    }

    /// The code of the file with more declarations at the end of its module, and where they start.
    pub fn extended_by(&self, declarations: &str) -> (String, usize) {
        let first = self.concrete.module.body.first();
        let margin = " ".repeat(first.map_or(0, |decl| self.source.position(decl.span.start as usize).column - 1));
        let mut text = format!("{}\n", syntax::code(&self.source.text, self.format));
        let start = text.len();
        text.extend(declarations.lines().flat_map(|line| [&margin, line, "\n"]));
        (text, start)
    }

    /// The expression as the type checker's evaluator leaves it, which also works under binders.
    pub fn normal_form(&self, text: &str, stop: &Cancellation) -> Result<elab::Closed, Vec<Diagnostic>> {
        let closed = self.expression(text)?;
        let budget = Budget::new(&self.options).until(stop);
        let evaluator = Evaluator::new(&closed.signature, &budget);
        let term = evaluator.normalise(Level(0), &evaluator.eval_closed(&closed.term));
        if budget.exhaustion().is_some() {
            let span = Span { start: 0, end: text.len() as u32 };
            return Err(vec![report::driver::diagnostic(&Error::NoNormalForm { span })]);
        }
        Ok(elab::Closed { term, ..closed })
    }
}
