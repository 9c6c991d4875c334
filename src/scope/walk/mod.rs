//! The walk over a file, with one file for each family of constructs.

mod application;
mod binder;
mod clause;
mod data;
mod decl;
mod directive;
mod expr;
mod left_side;
mod let_block;
mod lookup;
mod module;
mod operand;
mod operators;
mod pattern;
mod pragma;
mod record;
mod solver;
mod sugar;
mod surveyor;
mod synonym;
mod viewpoint;

pub(super) use surveyor::survey;
pub(crate) use viewpoint::Viewpoint;

use super::group::{Checks, Declarations};
use super::interface::Definition;
use super::names::{Entry, Locals, ModuleEntry, Namespace, NamespaceId, Visible};
use super::tree::{self, Ref};
use super::{Checked, Error, ErrorKind, Imports, Interface, Problems, Reported, Scoped};
use crate::base::{Builtin, DefId, ModuleId, Name, Options, SectionId, Span};
use crate::syntax::tree as concrete;
use rustc_hash::{FxHashMap, FxHashSet};
use std::rc::Rc;
use std::sync::Arc;

/// The scope at the end of a file's top-level module.
#[derive(Clone)]
pub(crate) struct TopLevel {
    tables: Tables,
    visible: Visible,
    locals: Locals,
    home: Home,
}

impl TopLevel {
    /// The scope before the first line of a file.
    fn empty(id: ModuleId) -> TopLevel {
        let home = Home { section: SectionId { module: id, index: 0 }, members: NamespaceId { module: id, index: 0 } };
        let tables = Tables { namespaces: vec![Arc::default()], section_count: 1, ..Tables::default() };
        TopLevel { tables, visible: Visible::default(), locals: Locals::default(), home }
    }

    pub fn section(&self) -> SectionId {
        self.home.section
    }

    /// The unqualified names in scope, in no order and with repeats.
    pub fn names(&self) -> impl Iterator<Item = &Name> {
        self.visible.names.names().chain(self.locals.names())
    }
}

/// What a file has declared so far.
#[derive(Clone, Default)]
struct Tables {
    namespaces: Vec<Arc<Namespace>>,
    definitions: Vec<Definition>,
    section_count: u32,
    local_count: u32,
    opaque_count: u32,
    /// `FROMNAT` and its like.
    literal_functions: Vec<(Builtin, Entry)>,
    /// The names under which one of them has been visible.
    literal_names: Vec<Name>,
    usage_warnings: FxHashMap<Ref, Arc<str>>,
    warning_on_import: Option<Arc<str>>,
}

/// The module that new names go into.
#[derive(Clone, Copy)]
struct Home {
    section: SectionId,
    members: NamespaceId,
}

/// What holds for the declaration at hand.
#[derive(Clone, Default)]
struct Surroundings {
    declarations: Rc<Declarations>,
    is_abstract: bool,
    /// Within an abstract definition. A signature never is, even in an `abstract` block.
    sees_abstract: bool,
    opaque: Option<tree::Opaque>,
    /// Those of the outermost mutual block, which is the unit of the totality checks.
    outermost_checks: Option<Checks>,
    checks: Checks,
}

/// A use of a name from a `variable` block.
#[derive(Clone)]
struct Mention {
    variable: crate::scope::tree::Ref,
    name: Name,
    span: Span,
}

struct Scoper<'s> {
    id: ModuleId,
    options: &'s Options,
    imports: &'s dyn Imports,
    tables: Tables,
    visible: Visible,
    locals: Locals,
    home: Home,
    around: Surroundings,
    problems: Problems,
    /// By the span of its name, each signature whose definition is still to come.
    owed: FxHashMap<Span, decl::Owed>,
    /// Signatures whose definition is refused. They are left out of the tree as well.
    undefined: FxHashSet<DefId>,
    /// Instances that have come within reach since the last `Instances` was written.
    new_instances: Vec<Ref>,
    /// `Some` within a signature.
    mentions: Option<Vec<Mention>>,
    is_in_dot_pattern: bool,
    /// How much the uses of pattern synonyms have come to.
    expanded_nodes: usize,
    /// An error has hidden some declarations, so a name that is not found may be one of them.
    lost_names: Option<Reported>,
    surveyor: Option<Box<surveyor::Surveyor>>,
}

pub(super) fn file(
    file: &concrete::File,
    id: ModuleId,
    name: &str,
    options: &Options,
    imports: &dyn Imports,
) -> Checked {
    let mut scoper = Scoper::new(TopLevel::empty(id), options, imports);
    let decls = scoper.top_level(file, name);
    let Scoper { mut tables, visible, locals, home, problems, .. } = scoper;
    tables.attach_usage_warnings();
    let interface = Interface {
        top: ModuleEntry::new(home.section, home.members),
        namespaces: tables.namespaces.clone(),
        definitions: tables.definitions.clone(),
        literal_functions: tables.literal_functions.clone(),
        warning_on_import: tables.warning_on_import.clone(),
    };
    let file = tree::File { decls, def_count: tables.definitions.len() as u32 };
    let (errors, warnings) = problems.finish();
    Checked { file, interface, top_level: TopLevel { tables, visible, locals, home }, errors, warnings }
}

pub(super) fn expression(
    expr: &concrete::Expr,
    top_level: &TopLevel,
    options: &Options,
    imports: &dyn Imports,
) -> Result<tree::Expr, Vec<Error>> {
    let mut scoper = Scoper::new(top_level.clone(), options, imports);
    let expr = scoper.expr(expr);
    let (errors, _) = scoper.problems.finish();
    if !errors.is_empty() {
        return Err(errors);
    }
    let instances: Vec<_> = top_level.visible.instances().cloned().collect();
    if instances.is_empty() {
        return Ok(expr);
    }
    Ok(tree::Expr::new(expr.span, tree::ExprKind::Let(vec![tree::LetBinding::Instances(instances)], expr)))
}

impl Tables {
    /// A warning travels with its entry, so that a use in another file needs no look-up.
    fn attach_usage_warnings(&mut self) {
        if self.usage_warnings.is_empty() {
            return;
        }
        for entry in self.namespaces.iter_mut().flat_map(|namespace| Arc::make_mut(namespace).names.values_mut()) {
            if let Some(text) = self.usage_warnings.get(&entry.target) {
                entry.annotations_mut().warning = Some(text.clone());
            }
        }
    }
}

impl<'s> Scoper<'s> {
    fn new(
        TopLevel { tables, visible, locals, home }: TopLevel,
        options: &'s Options,
        imports: &'s dyn Imports,
    ) -> Self {
        Scoper {
            id: home.section.module,
            options,
            imports,
            tables,
            visible,
            locals,
            home,
            around: Surroundings::default(),
            problems: Problems::default(),
            owed: FxHashMap::default(),
            undefined: FxHashSet::default(),
            new_instances: Vec::new(),
            mentions: None,
            is_in_dot_pattern: false,
            expanded_nodes: 0,
            lost_names: None,
            surveyor: None,
        }
    }

    fn error(&mut self, span: Span, kind: ErrorKind) -> Reported {
        self.problems.error(span, kind)
    }

    fn fail<T>(&mut self, span: Span, kind: ErrorKind) -> Scoped<T> {
        Err(self.error(span, kind))
    }

    /// Whatever `work` binds or opens ends with it.
    fn nested<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        let (locals, mark) = (self.locals.clone(), self.visible.mark());
        let result = work(self);
        self.locals = locals;
        self.visible.restore(mark);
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
