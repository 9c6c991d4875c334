//! Names, modules, imports, fixities and mixfix parsing: from the concrete tree to the scoped tree.
//!
//! May use `base` and `syntax`.
//!
//! | Folder | Job |
//! | --- | --- |
//! | `group` | Gathers a flat list of declarations into functions and mutual blocks |
//! | `names` | The tables: what a module exports, and what is visible at a point |
//! | `mixfix` | Parses a list of tokens with a given set of operators |
//! | `walk` | Applies these to each construct |
//! | `tree` | The result |

mod group;
mod interface;
mod mixfix;
mod names;
mod problem;
mod suggest;
mod survey;
#[cfg(test)]
mod tests;
pub(crate) mod tree;
mod walk;

pub(crate) use interface::{Imports, Interface};
pub(crate) use problem::*;
pub(crate) use survey::{Referent, Role, Survey, WrittenClause};
pub(crate) use walk::{TopLevel, Viewpoint};

use crate::base::{ModuleId, Options};
use crate::syntax::tree as concrete;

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
    walk::file(file, id, name, options, imports)
}

/// Scopes an expression as if it stood at the end of the top-level module, under a `let` of the instances there.
pub(crate) fn check_expression(
    expr: &concrete::Expr,
    top_level: &TopLevel,
    options: &Options,
    imports: &dyn Imports,
) -> Result<tree::Expr, Vec<Error>> {
    walk::expression(expr, top_level, options, imports)
}

/// Scopes a file again for an editor, and also gives the scope at the offset `cursor`.
pub(crate) fn survey<'s>(
    file: &concrete::File,
    id: ModuleId,
    name: &str,
    options: &'s Options,
    imports: &'s dyn Imports,
    cursor: u32,
) -> (Survey, Viewpoint<'s>) {
    walk::survey(file, id, name, options, imports, cursor)
}
