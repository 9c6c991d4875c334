//! Elaboration of a source that imports nothing, for the tests of later phases.

use super::{Checked, Input, check_file};
use crate::base::{ModuleId, Options};
use crate::core::{Module, Signature};
use crate::kernel::{Environment, Rules};
use crate::{scope, syntax};
use std::sync::Arc;

struct NoImports;

impl scope::Imports for NoImports {
    fn by_name(&self, _: &str) -> Option<Arc<scope::Interface>> {
        None
    }

    fn by_id(&self, _: ModuleId) -> Option<Arc<scope::Interface>> {
        None
    }
}

/// A source that imports nothing, and has no error before elaboration.
pub(crate) fn check_alone(source: &str, options: Options) -> Checked {
    let (module, options) = (ModuleId(1), Options { no_import_sorts: true, ..options });
    let parsed = syntax::parse(source, syntax::Format::Plain, syntax::Limits::default());
    let scoped = scope::check_file(&parsed.file, module, "Test", &options, &NoImports);
    assert!(parsed.errors.is_empty() && scoped.errors.is_empty(), "not in scope:\n{source}");
    let mut signature = Signature::new(Module::new(module, scoped.file.def_count));
    signature.kernel = Environment::alone(module, Rules::of(&options));
    check_file(&scoped.file, Input::Whole, signature, &options)
}

/// The definitions of a source that imports nothing and is accepted.
pub(crate) fn elaborate_alone(source: &str, options: Options) -> Signature {
    let checked = check_alone(source, options);
    assert!(checked.errors.is_empty(), "refused:\n{source}");
    checked.signature
}
