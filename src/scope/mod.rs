//! Names, modules, imports, fixities and mixfix parsing: from the concrete tree to the scoped tree.
//!
//! May use `base` and `syntax`.
//!
//! A part calls only those above it in this table, and borrows only the state that it needs.
//!
//! | Part | Job |
//! | --- | --- |
//! | `tree`, `build` | The result |
//! | `problem`, `log` | What is refused; `Problems`, the errors and warnings so far |
//! | `names` | `Scope`: what each module exports, and what is visible at a point |
//! | `survey` | `Surveyor`: what an editor is told |
//! | `group` | Gathers a flat list of declarations into functions and mutual blocks |
//! | `mixfix` | Parses a list of tokens with a given set of operators |
//! | `operators` | `OperatorParser`: reads applications, patterns and left sides with the operators in scope |
//! | `resolve` | `Resolver`: from a name to its meaning, or to an error |
//! | `modules` | `ModuleBinder`: names, imports, applies and opens modules |
//! | `synonym` | Stores pattern synonyms, and expands them |
//! | `pattern` | `PatternScoper` |
//! | `expr` | `ExprScoper` |
//! | `decl` | `DeclScoper` |

mod build;
mod decl;
mod expr;
mod group;
mod interface;
mod log;
mod mixfix;
mod modules;
mod names;
mod operators;
mod pattern;
mod problem;
mod resolve;
mod suggest;
mod survey;
mod synonym;
#[cfg(test)]
mod tests;
pub(crate) mod tree;

pub(crate) use interface::{Imports, Interface};
pub(crate) use names::TopLevel;
pub(crate) use problem::*;
pub(crate) use survey::{Referent, Role, Survey, Viewpoint, WrittenClause};

use crate::base::{ModuleId, Options};
use crate::syntax::tree as concrete;
use log::{Problems, Reported, Scoped};
use names::Scope;
use survey::Surveyor;

/// The module that every file opens for `Set`, unless it says `--no-import-sorts`.
pub(crate) const PRIMITIVE_MODULE: &str = "Agda.Primitive";

pub(crate) struct Checked {
    /// Lacks the declarations that an error made meaningless.
    pub file: tree::File,
    pub interface: Interface,
    pub top_level: TopLevel,
    /// In order of the text.
    pub errors: Vec<Error>,
    pub warnings: Vec<Warning>,
}

/// `name` is the dotted name by which the file is imported.
pub(crate) fn check_file(
    file: &concrete::File,
    id: ModuleId,
    name: &str,
    options: &Options,
    imports: &dyn Imports,
) -> Checked {
    let (mut scope, mut problems) = (Scope::new(id, imports), Problems::default());
    let decls = decl::file(file, name, options, &mut scope, &mut problems, &mut Surveyor::default());
    let top_level = scope.finish();
    let interface = top_level.interface(problems.lost_names().is_some());
    let file = tree::File { decls, def_count: interface.definitions.len() as u32 };
    let (errors, warnings) = problems.finish();
    Checked { file, interface, top_level, errors, warnings }
}

/// Scopes an expression as if it stood at the end of the top-level module, under a `let` of the instances there.
pub(crate) fn check_expression(
    expr: &concrete::Expr,
    top_level: &TopLevel,
    options: &Options,
    imports: &dyn Imports,
) -> Result<tree::Expr, Vec<Error>> {
    let mut scope = Scope::resume(top_level.clone(), imports);
    let (mut problems, mut surveyor, mut expander) = Default::default();
    let expr = expr::ExprScoper::new(options, &mut scope, &mut problems, &mut surveyor, &mut expander).expr(expr);
    let (errors, _) = problems.finish();
    if !errors.is_empty() {
        return Err(errors);
    }
    let instances: Vec<_> = scope.visible.instances().cloned().collect();
    if instances.is_empty() {
        return Ok(expr);
    }
    Ok(tree::Expr::new(expr.span, tree::ExprKind::Let(vec![tree::LetBinding::Instances(instances)], expr)))
}

/// Scopes a file again for an editor, and also gives the scope at the offset `cursor`.
pub(crate) fn survey<'s>(
    file: &concrete::File,
    id: ModuleId,
    name: &str,
    options: &Options,
    imports: &'s dyn Imports,
    cursor: u32,
) -> (Survey, Viewpoint<'s>) {
    let (mut scope, mut surveyor) = (Scope::new(id, imports), Surveyor::at(cursor));
    decl::file(file, name, options, &mut scope, &mut Problems::default(), &mut surveyor);
    surveyor.finish(scope)
}
