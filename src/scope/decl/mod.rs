//! Declarations, with one file for each family of them.

mod block;
mod clause;
mod data;
mod declare;
mod display;
mod module;
mod pragma;
mod record;

use super::expr::ExprScoper;
use super::group::{Checks, Declarations};
use super::modules::ModuleBinder;
use super::names::{Entry, Scope};
use super::resolve::Resolver;
use super::survey::Surveyor;
use super::synonym::Expander;
use super::{Problems, tree};
use crate::base::{DefId, Name, Options, Span};
use crate::syntax::tree as concrete;
use rustc_hash::{FxHashMap, FxHashSet};
use std::rc::Rc;

/// Leaves the scope as it is at the end of the top-level module. `name` is that by which the file is imported.
pub(super) fn file(
    file: &concrete::File,
    name: &str,
    options: &Options,
    scope: &mut Scope,
    problems: &mut Problems,
    surveyor: &mut Surveyor,
) -> Vec<tree::Decl> {
    let (expander, around, owed, undefined, half_of_musical) = Default::default();
    DeclScoper { options, scope, problems, surveyor, expander, around, owed, undefined, half_of_musical }
        .top_level(file, name)
}

/// What holds for the declaration at hand.
#[derive(Clone, Default)]
struct Surroundings {
    declarations: Rc<Declarations>,
    is_abstract: bool,
    opaque: Option<tree::Opaque>,
    /// Those of the outermost mutual block, which is the unit of the totality checks.
    outermost_checks: Option<Checks>,
    checks: Checks,
}

struct DeclScoper<'d, 's> {
    options: &'d Options,
    scope: &'d mut Scope<'s>,
    problems: &'d mut Problems,
    surveyor: &'d mut Surveyor,
    expander: Expander,
    around: Surroundings,
    /// By the span of its name, each signature whose definition is still to come.
    owed: FxHashMap<Span, block::Owed>,
    /// Signatures whose definition is refused. They are left out of the tree as well.
    undefined: FxHashSet<DefId>,
    /// `♯` or `♭` as it will be once the other is bound too.
    half_of_musical: Option<(Name, Entry)>,
}

impl<'s> DeclScoper<'_, 's> {
    fn exprs(&mut self) -> ExprScoper<'_, 's> {
        ExprScoper::new(self.options, self.scope, self.problems, self.surveyor, &mut self.expander)
    }

    fn resolver(&mut self) -> Resolver<'_> {
        Resolver::new(self.scope, self.problems, self.surveyor)
    }

    fn modules(&mut self) -> ModuleBinder<'_, 's> {
        ModuleBinder { options: self.options, scope: self.scope, problems: self.problems, surveyor: self.surveyor }
    }

    /// Whatever `work` binds or opens ends with it.
    fn nested<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        let mark = self.scope.mark();
        let result = work(self);
        self.scope.restore(mark);
        result
    }

    /// Whatever `work` changes in the surroundings ends with it.
    fn within<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        let around = self.around.clone();
        let result = work(self);
        self.around = around;
        result
    }

    fn is_safe(&self) -> bool {
        self.options.safe && !self.options.builtin_module
    }
}
