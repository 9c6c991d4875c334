use super::{Binding, Clause, Expr, Finally, Passed, Ref, Route};
use crate::base::{ArgInfo, Builtin, DefId, Name, OpaqueId, Relevance, SectionId, Span};

/// A file. Its declarations stand in section 0, and one of them is the top-level module.
#[derive(Debug)]
pub(crate) struct File {
    pub decls: Vec<Decl>,
    /// How many `DefId`s scoping has given out.
    pub def_count: u32,
}

#[derive(Clone, Debug)]
pub(crate) struct Decl {
    pub span: Span,
    pub kind: DeclKind,
}

#[derive(Clone, Debug)]
pub(crate) enum DeclKind {
    /// Declarations that are checked together, in this order: a `mutual` block, or all from a
    /// signature to the last definition that is owed. Every signature and definition of a function
    /// or type stands in one, also when it is alone.
    Block(Vec<Decl>),
    Section(Section),
    Application(ModuleApplication),
    /// These instances are candidates until the enclosing section ends. Scoping lists an instance
    /// when it comes within reach, qualified or not: after its signature (a constructor or a field:
    /// after its declaration), after an import or an application, and again after a section that exports it.
    Instances(Vec<Ref>),
    Postulate(Signature),
    Primitive(Signature),
    /// A name in a `variable` block. A `Generalize` at the head of its type lists the variables that it mentions.
    Variable(Signature, ArgInfo),
    /// A definition `x = e` with no signature gets the type `_`.
    FunctionSignature(Signature, FunctionAttributes),
    Function(Function),
    DataSignature(TypeSignature),
    Data(Data),
    RecordSignature(TypeSignature),
    Record(Record),
    Pragma(Pragma),
}

/// The name that a declaration introduces.
#[derive(Clone, Debug)]
pub(crate) struct Declared {
    pub id: DefId,
    pub name: Name,
    pub span: Span,
}

/// The `abstract` and `opaque` blocks around a declaration, also through `where` and `module`.
#[derive(Clone, Debug, Default)]
pub(crate) struct OpacityModifiers {
    pub is_abstract: bool,
    pub opaque: Option<Opaque>,
}

#[derive(Clone, Debug)]
pub(crate) struct Opaque {
    pub block: OpaqueId,
    /// The blocks around it, which it unfolds.
    pub enclosing: Vec<OpaqueId>,
    /// Those of enclosing `opaque` blocks too.
    pub unfolding: Vec<DefId>,
}

#[derive(Clone, Debug)]
pub(crate) struct Signature {
    pub declared: Declared,
    pub relevance: Relevance,
    pub is_instance: bool,
    pub opacity: OpacityModifiers,
    pub ty: Expr,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct FunctionAttributes {
    /// A pragma on one member of a block holds for all of its functions.
    pub termination: Termination,
    pub non_covering: bool,
    pub solver: Option<Solver>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Termination {
    #[default]
    Checked,
    /// `TERMINATING`.
    Asserted,
    /// `NON_TERMINATING`.
    Denied,
}

/// `corec[…]`. Its expressions are in the scope of the binders at the head of the signature's type.
#[derive(Clone, Debug)]
pub(crate) struct Solver {
    pub span: Span,
    pub kind: SolverKind,
}

pub(crate) type SolverKind = crate::base::SolverKind<Expr, (Name, Span)>;

#[derive(Clone, Debug)]
pub(crate) struct Function {
    pub id: DefId,
    pub opacity: OpacityModifiers,
    pub clauses: Vec<Clause>,
    pub finally: Vec<Finally>,
}

/// `data D params : ty` or `record R params : ty`.
#[derive(Clone, Debug)]
pub(crate) struct TypeSignature {
    pub declared: Declared,
    pub opacity: OpacityModifiers,
    /// Variables that the parameters mention. They become parameters, in front of the others.
    pub generalized: Vec<Ref>,
    pub params: Vec<Binding>,
    /// A `Generalize` here lists only the further variables, which become indices.
    pub ty: Expr,
}

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct TypeChecks {
    pub no_positivity_check: bool,
    pub no_universe_check: bool,
}

#[derive(Clone, Debug)]
pub(crate) struct Data {
    pub id: DefId,
    pub opacity: OpacityModifiers,
    pub checks: TypeChecks,
    pub params: Parameters,
    /// A constructor belongs to the section around its type.
    pub constructors: Vec<Signature>,
}

/// How the definition of a type names the parameters of its signature.
#[derive(Clone, Debug)]
pub(crate) struct Parameters {
    /// The variables in the signature's `generalized`, each with the local that stands for it here.
    pub generalized: Vec<(Ref, super::Local)>,
    /// May leave out hidden parameters. They have no types.
    pub bindings: Vec<Binding>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Induction {
    Inductive,
    Coinductive,
}

#[derive(Clone, Debug)]
pub(crate) struct Record {
    pub id: DefId,
    pub opacity: OpacityModifiers,
    pub checks: TypeChecks,
    pub params: Parameters,
    pub induction: Option<Induction>,
    /// `eta-equality` or `no-eta-equality`.
    pub eta: Option<bool>,
    /// The `pattern` directive.
    pub allows_patterns: bool,
    /// Every record has one. It belongs to the section around the record.
    pub constructor: Declared,
    pub constructor_is_named: bool,
    /// One group for each field, with one binder; and a `Binding::Let` for what stands between fields.
    pub telescope: Vec<Binding>,
    /// The projections, in order. They belong to `section`.
    pub fields: Vec<Declared>,
    /// The record's module, whose parameters are the record's, hidden, and then the record value.
    pub section: SectionId,
    /// All of the body but the fields, scoped again as members of that module.
    pub body: Vec<Decl>,
}

#[derive(Clone, Debug)]
pub(crate) struct Section {
    pub id: SectionId,
    /// `None` for `module _`.
    pub name: Option<Name>,
    /// Variables that the parameters mention. They become parameters, in front of the others.
    pub generalized: Vec<(Ref, super::Local)>,
    pub params: Vec<Binding>,
    pub body: Vec<Decl>,
}

/// `module M params = N args`, and the application inside `open N args` or `import N args`.
#[derive(Clone, Debug)]
pub(crate) struct ModuleApplication {
    pub id: SectionId,
    pub name: Option<Name>,
    pub span: Span,
    pub params: Vec<Binding>,
    /// For the module of a data type, the section around that type.
    pub target: SectionId,
    pub route: Route,
    pub arguments: ModuleArguments,
}

#[derive(Clone, Debug)]
pub(crate) enum ModuleArguments {
    Given(Vec<Passed<Expr>>),
    /// `{{...}}`.
    Instance,
}

#[derive(Clone, Debug)]
pub(crate) enum Pragma {
    Builtin(Builtin, Ref),
    /// For a role that `Builtin::declares_its_name`.
    DeclareBuiltin(Builtin, Declared),
    Injective(DefId),
    InjectiveForInference(DefId),
    Inline(DefId),
    NoInline(DefId),
    Eta(DefId),
    Polarity(DefId, Vec<Polarity>),
    Overlap(DefId, Overlap),
    Determined(DefId),
}

/// `*`, `-`, `+`, `++` and `_` of a `POLARITY` pragma.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Polarity {
    Mixed,
    Negative,
    Positive,
    StrictlyPositive,
    Unused,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Overlap {
    Overlappable,
    Overlapping,
    Overlaps,
    Incoherent,
}
