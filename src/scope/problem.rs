//! What scoping refuses, and what it warns of.

use crate::base::{ModuleId, Name, Span};
use std::sync::Arc;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Error {
    pub span: Span,
    pub kind: ErrorKind,
}

/// Where a name is declared.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Origin {
    pub module: ModuleId,
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum ErrorKind {
    UnknownName {
        name: Name,
        similar: Vec<Name>,
        suppliers: Vec<Name>,
        /// The modules in scope, such as those of records, that hold it.
        unopened: Vec<Name>,
    },
    UnknownModule {
        name: Name,
        similar: Vec<Name>,
    },
    AmbiguousName {
        name: Name,
        origins: Vec<Origin>,
    },
    AmbiguousModule {
        name: Name,
    },
    NameClash {
        name: Name,
        previous: Option<Origin>,
    },
    ModuleClash {
        name: Name,
    },
    AbstractConstructor {
        name: Name,
    },
    /// The `R` of `R.constructor`.
    NotARecord {
        name: Name,
    },
    /// Sugar stands for a name that is not in scope.
    SugarNeeds {
        sugar: Sugar,
        name: &'static str,
    },
    NoParse {
        phrase: Phrase,
        operators: Vec<OperatorInfo>,
    },
    AmbiguousParse {
        phrase: Phrase,
        readings: Vec<String>,
        operators: Vec<OperatorInfo>,
    },
    /// A pattern applies a name that is no constructor, or has a qualified one.
    NotAConstructor {
        name: Name,
        similar: Vec<Name>,
    },
    Limit(Limit),
    MissingDefinition {
        name: Name,
    },
    MissingSignature {
        name: Option<Name>,
    },
    RepeatedVariable {
        name: Name,
    },
    RepeatedInDirective {
        name: Name,
    },
    RepeatedDeclaration {
        what: Repeatable,
        name: Name,
        first: Span,
    },
    Variable {
        name: Name,
        fault: VariableFault,
    },
    Expression(ExpressionFault),
    Pattern(PatternFault),
    Clause(ClauseFault),
    Let(LetFault),
    Declaration(DeclarationFault),
    Synonym(SynonymFault),
    Pragma(PragmaFault),
    Unsafe(Unsafe),
    /// `corec` under `--agda`.
    NotAgda,
    Unsupported(Feature),
}

/// Where a short text could otherwise ask for any amount of time or memory.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Limit {
    /// Partial readings of one application.
    Readings,
    /// The size of what pattern synonyms expand to.
    Expansion,
    /// Module applications through which one name is seen.
    Applications,
    /// Instances in one module that is applied.
    Instances,
    /// `with` patterns in one clause.
    WithPatterns,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Sugar {
    Do,
    IdiomBrackets,
    NegativeLiteral,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Phrase {
    Expression,
    Pattern,
    LeftSide(Name),
}

/// An operator with a word in a phrase that does not parse.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct OperatorInfo {
    pub name: Name,
    /// As it is declared: `infixl 6`. `None` for a closed operator.
    pub fixity: Option<String>,
    /// One of its words that the phrase lacks.
    pub missing: Option<Name>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Repeatable {
    Fixity,
    Syntax,
    Polarity,
    Signature,
    Constructor,
    Field,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum VariableFault {
    OutsideSignature,
    OpenedByLet,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum ExpressionFault {
    /// `()`, `x@p`, `...` or `a | b`.
    PatternOnly,
    BracesOutsideArgument,
    DotOutsideArgument,
    NotAField,
    HiddenProjection,
    LetInDotPattern,
    LambdaInDotPattern,
    DoEndsWithoutExpression,
    IdiomArgument,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum PatternFault {
    NotAPattern,
    NotApplicable,
    PunOnConstructor,
    ProjectionInPattern,
    Float,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum ClauseFault {
    FitsSeveral(Vec<Name>),
    EllipsisWithoutParent,
    WithWithoutClauses,
    WithAndRightSide,
    UnexpectedWithPattern,
    CopatternsAreOff,
    FinallyWithoutSolver,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum LetFault {
    NotABinding,
    SeveralClauses,
    Abstract,
    Where,
    NoRightSide,
    Parameter,
    RefutablePattern,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum DeclarationFault {
    NotASignature,
    NotAllowedInMutual,
    /// A `mutual` or `opaque` block stands between a signature and its definition.
    InterruptsDefinition,
    ConflictingTermination,
    WrongKindOfDefinition,
    UnfoldingOutsideOpaque,
    ConstructorWithoutType,
    FieldOutsideRecord,
    PrivateField,
    NotAllowedBeforeField,
    LetInParameters,
    PatternInParameters,
    RepeatsParameterType,
    QualifiedLocalModule,
    BeforeTopLevelModule,
    SolverWithoutClauses,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum SynonymFault {
    DotOrAsPattern,
    UnboundVariable(Name),
    UnusedParameter(Name),
    ParameterIsConstructor(Name),
    InstanceParameter(Name),
    Arguments(Name),
    DifferentShapes(Name),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum PragmaFault {
    /// The name is not the kind of thing that the pragma is about, or it is overloaded.
    Target(Name),
    UnknownBuiltin(Name),
    NeedsSizedTypes,
    Impossible,
}

/// What `--safe` refuses.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Unsafe {
    Postulate(Name),
    Pragma(&'static str),
    Corec,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Feature {
    Cubical,
    Reflection,
    RewriteRules,
    Prop,
    StrictSet,
    Erasure,
    Cohesion,
    Polarities,
    Locks,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Warning {
    pub span: Span,
    pub kind: WarningKind,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum WarningKind {
    /// `WARNING_ON_USAGE` and `WARNING_ON_IMPORT`.
    FromLibrary(Arc<str>),
    NotExported {
        module: Name,
        name: Name,
        similar: Vec<Name>,
    },
    /// A fixity, `syntax` or `POLARITY` for a name that its block does not declare.
    NotDeclaredHere {
        what: Repeatable,
        name: Name,
    },
    NoEffect(Ignored),
    /// A name in a pragma or after `unfolding` that is not in scope.
    UnknownTarget(Name),
    /// Such a name that is overloaded, or not of a kind that this applies to. With Agda's name for the warning.
    WrongTarget(Name, &'static str),
    UnusedInDisplay(Name),
    /// Agda refuses this.
    NeedsSizedTypes,
}

/// Something that is written and changes nothing.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Ignored {
    EmptyBlock(&'static str),
    Private,
    Abstract,
    Instance,
    Public,
    Hiding,
    RepeatedUsing,
    ModuleFixity,
    TerminationPragma,
    CoveragePragma,
    CatchAllPragma,
    PositivityPragma,
    UniversePragma,
    NestedPragma,
    PolarityPragma,
    DisplayPragma,
    LateOptions,
    BuiltinSignature,
    RepeatedDirective,
    PatternDirective,
    AsPattern,
    ConstructorBlock,
}
