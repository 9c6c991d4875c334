//! What elaboration refuses, as data.

use crate::base::{Builtin, DefId, Hiding, Name, Relevance, Span};
use crate::core::{Clause, Exhaustion, IllTyped, Level, Term};
use crate::totality;

pub(crate) struct Error {
    pub span: Span,
    pub kind: ErrorKind,
}

/// A term with the names of its context, outermost first.
#[derive(Clone, Debug)]
pub(crate) struct Shown {
    pub names: Vec<Name>,
    pub term: Term,
}

/// A variable of the context that its type is shown in.
pub(crate) struct Binding {
    pub level: Level,
    pub ty: Shown,
}

pub(crate) struct Mismatch {
    /// The type that was found and the one that was expected, if the comparison began with those.
    pub whole: Option<(Shown, Shown)>,
    /// The innermost parts that differ.
    pub parts: (Shown, Shown),
    pub cause: Cause,
    pub bindings: Vec<Binding>,
}

pub(crate) enum Cause {
    Differ,
    Hiding,
    Relevance,
    /// An unknown would have to contain itself.
    Cycle,
    /// An unknown would have to mention this variable.
    Escape(Name),
    /// No arguments make a stuck call give the other side.
    NoClause,
    /// The parts are the sort of this type, and the one that is due.
    SortOf(Shown),
}

/// What a meta stands for.
#[derive(Clone)]
pub(crate) enum Subject {
    /// An argument or a field with this name, of what stands at the span.
    Argument(Name),
    TypeOf(Name),
    Type,
    Level,
    Underscore,
    Hole,
    Expression,
}

pub(crate) enum Unsolved {
    Hole { ty: Option<Shown>, solution: Option<Shown>, bindings: Vec<Binding> },
    Meta { subject: Subject, ty: Option<Shown> },
    Equation(Shown, Shown),
    Instance(Shown),
    Emptiness(Shown),
    Expression,
}

pub(crate) enum ErrorKind {
    Mismatch(Box<Mismatch>),
    Unsolved(Unsolved),
    DependsOnItself,
    DependsOnHole,
    CannotGeneralize,

    NotAType(Shown),
    /// Under `--level-universe`.
    LevelFromData,
    /// A function type or a λ, where a value of this type is due.
    TypeForValue(Shown),
    FunctionForValue(Shown),
    NotAFunction {
        function: Span,
        ty: Shown,
    },
    NoSuchArgument {
        name: Name,
        known: Vec<Name>,
    },
    WrongHiding {
        given: Hiding,
        ty: Shown,
    },
    WrongRelevance(Shown),
    NotAvailable,
    IrrelevantVariable(Relevance),
    IrrelevantDefinition(DefId),
    IrrelevantProjection(DefId),
    IrrelevantConstructor,
    WrongConstructor {
        name: Name,
        owners: Vec<DefId>,
        ty: Shown,
    },
    SealedConstructor(DefId),
    AmbiguousConstructor(Name),
    /// In a record expression, where it is ignored.
    NeedlessField(Name),
    WrongField {
        name: Name,
        ty: Shown,
    },
    AmbiguousField(Name),
    RepeatedField(Name),
    NotARecord(Shown),
    UnknownRecord {
        candidates: usize,
    },
    NoInstance(Shown),
    InstanceTooDeep(Shown),
    BadInstanceType(Shown),

    TooManyPatterns(Shown),
    ConstructorArity {
        expected: usize,
        given: usize,
    },
    NotARecordPattern,
    NotADataType(Shown),
    MatchOnUnknownType(Shown),
    MatchOnCoinductive(Shown),
    MatchOnIrrelevant,
    NoPatterns(Shown),
    NoCopatterns(DefId),
    WrongLiteral(Shown),
    NumberTooLarge(u64),
    PatternDisagrees(Shown),
    ImpossibleConstructor {
        constructor: DefId,
        ty: Shown,
    },
    UnificationStuck {
        constructor: DefId,
        left: Shown,
        right: Shown,
        needs_k: bool,
    },
    NotEmpty(Shown),
    MissingRightSide,
    MissingCases {
        function: DefId,
        cases: Vec<Clause>,
    },
    CatchAllAfterCopatterns,
    CannotDecideClause,
    UnreachableClause,
    Corec(super::CorecError),
    InexactSplit,

    WithPatternCount,
    WithClauseMismatch,
    WithOnParameter,
    NotAnEquation(Shown),
    IllTypedAbstraction(Box<IllTyped>),
    NamedWhereInRefinedContext,

    MustEndInSort(Shown),
    SortDependsOnIndex(Shown),
    /// The name of a parameter that is left out, or none for one too many.
    ParameterMismatch(Option<Name>),
    WrongTarget {
        constructor: Name,
        owner: DefId,
        target: Shown,
    },
    TooLarge {
        ty: Shown,
        found: Shown,
        limit: Shown,
    },
    CoinductiveEta,
    /// The module takes this many explicit arguments.
    TooManyModuleArguments(usize),
    NotARecordModule,

    NoBuiltin(Builtin),
    BadBuiltin(Builtin),
    BuiltinTwice {
        role: Builtin,
        first: DefId,
    },
    BuiltinWithParameters,
    UnknownPrimitive,
    ErasureNeedsK,
    /// Under `--agda`.
    UnappliedSharp,
    MisplacedPragma(&'static str),
    /// The reason, and Agda's name for the warning.
    IgnoredPragma(&'static str, &'static str),
    /// By this option.
    SwitchedOff(&'static str),

    Totality(Box<totality::Error>),
    /// The kernel refuses what elaboration has accepted.
    Rejected(Box<crate::kernel::Rejection>),
    Limit(Exhaustion),

    Internal(&'static str),
}

impl ErrorKind {
    pub fn is_warning(&self) -> bool {
        matches!(
            self,
            ErrorKind::NeedlessField(_)
                | ErrorKind::UnreachableClause
                | ErrorKind::InexactSplit
                | ErrorKind::IgnoredPragma(..)
                | ErrorKind::Corec(
                    super::CorecError::MayBeUndetermined { is_refused: false, .. } | super::CorecError::Nonlinear(_)
                )
        )
    }
}
