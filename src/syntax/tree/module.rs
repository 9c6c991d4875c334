use super::{Attribute, Binding, Decl, Expr, Fixity, Ident, QName};
use crate::base::Span;

/// `module M params where body`.
#[derive(Clone, Debug)]
pub(crate) struct Module {
    pub attributes: Vec<Attribute>,
    /// May be `_`, and may be qualified.
    pub name: QName,
    pub params: Vec<Binding>,
    pub body: Vec<Decl>,
}

/// `module M params = N args directive`, perhaps after `open`.
#[derive(Clone, Debug)]
pub(crate) struct ModuleMacro {
    pub attributes: Vec<Attribute>,
    pub opens: bool,
    pub name: Ident,
    pub params: Vec<Binding>,
    pub target: QName,
    pub arguments: ModuleArguments,
    pub directive: ImportDirective,
}

#[derive(Clone, Debug)]
pub(crate) enum ModuleArguments {
    /// A flat list, which may be empty.
    Given(Vec<Expr>),
    /// `{{...}}`.
    Instance,
}

/// `open M args directive`.
#[derive(Clone, Debug)]
pub(crate) struct Open {
    pub target: QName,
    pub arguments: ModuleArguments,
    pub directive: ImportDirective,
}

/// `import M args as N directive`, perhaps after `open`. With arguments, it opens or has an alias.
#[derive(Clone, Debug)]
pub(crate) struct Import {
    pub opens: bool,
    pub target: QName,
    pub arguments: Vec<Expr>,
    /// May be `_`.
    pub alias: Option<Ident>,
    pub directive: ImportDirective,
}

/// Repeated lists are joined.
#[derive(Clone, Debug, Default)]
pub(crate) struct ImportDirective {
    pub public: Option<Span>,
    pub using: Option<Vec<ImportedName>>,
    pub hiding: Vec<ImportedName>,
    pub renaming: Vec<Renaming>,
}

#[derive(Clone, Debug)]
pub(crate) struct ImportedName {
    pub namespace: Namespace,
    pub name: Ident,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Namespace {
    Value,
    /// `module M`.
    Module,
}

/// `from to infixl 5 to`.
#[derive(Clone, Debug)]
pub(crate) struct Renaming {
    pub from: ImportedName,
    pub fixity: Option<Fixity>,
    pub to: Ident,
}
