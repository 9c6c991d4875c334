//! A checked file, kept so that expressions can be read in its scope. Each other file here asks one kind of question.

pub(crate) mod comments;
mod export;
mod outline;
mod prompt;
mod survey;
mod trust;
mod uses;

pub(super) use export::Provenance;
pub(crate) use prompt::Entry;
pub(super) use trust::ModuleTrust;

use crate::base::{DefId, ModuleId, Name, Options};
use crate::core::Signature;
use crate::driver::run::product::Imports;
use crate::report::driver::Error;
use crate::report::{self, Diagnostic, Source, Sources};
use crate::scope::tree::{Expr, ExprKind};
use crate::{elab, scope, syntax};
use rustc_hash::FxHashMap;
use std::sync::Arc;
use std::time::Duration;

pub(crate) struct Opened {
    /// That of its module.
    pub name: Name,
    pub signature: Signature,
    pub source: Arc<Source>,
    /// This file's too.
    pub sources: Arc<Sources>,
    pub timings: Vec<(DefId, Duration)>,
    pub notes: elab::Notes,
    pub options: Options,
    pub(super) flags: super::flags::Flags,
    pub limits: syntax::Limits,
    pub(super) format: syntax::Format,
    pub concrete: syntax::tree::File,
    pub(super) top_level: scope::TopLevel,
    pub(super) imports: Imports,
    pub(super) module_trust: FxHashMap<ModuleId, ModuleTrust>,
    /// Of each module that it reaches, imports first, and then of itself.
    pub(super) provenance: Vec<Provenance>,
}

/// The spans of the errors that these methods give lie in the text that they are given.
impl Opened {
    fn scoped(&self, text: &str) -> Result<Expr, Vec<Diagnostic>> {
        let parsed = syntax::parse_expression(text, self.limits).map_err(|it| vec![report::syntax::diagnostic(&it)])?;
        scope::check_expression(&parsed, &self.top_level, &self.options, &self.imports)
            .map_err(|errors| errors.iter().map(report::scope::diagnostic).collect())
    }

    pub fn expression(&self, text: &str) -> Result<elab::Closed, Vec<Diagnostic>> {
        elab::check_expression(&self.scoped(text)?, self.top_level.section(), self.signature.clone(), &self.options)
            .map_err(|failed| failed.errors.iter().map(|it| report::elab::diagnostic(it, &failed.signature)).collect())
    }

    /// A warning about a run, as the `-W` options of the file leave it.
    pub fn filter(&self, warning: Diagnostic) -> Option<Diagnostic> {
        self.flags.warnings.filter(warning)
    }

    /// What a name stands for: several definitions, if it is overloaded.
    pub fn definitions(&self, name: &str) -> Result<Vec<DefId>, Vec<Diagnostic>> {
        let expr = self.scoped(name)?;
        // Scoping lists the instances in reach around any expression.
        let named = if let ExprKind::Let(_, body) = &*expr.kind { body } else { &expr };
        match &*named.kind {
            ExprKind::Def(found) => Ok(vec![found.def]),
            ExprKind::Constructor(found) | ExprKind::Field(found) => {
                Ok(found.readings.iter().map(|it| it.def).collect())
            }
            _ => Err(vec![report::driver::diagnostic(&Error::NotADefinition { span: expr.span })]),
        }
    }

    pub fn own_definitions(&self) -> Vec<DefId> {
        let own = &self.signature.own;
        (0..own.def_count())
            .filter(|&index| own.def(index).is_some())
            .map(|index| DefId { module: own.id, index })
            .collect()
    }
}
