use super::token::TokenKind;
use crate::base::{Name, Span};

#[derive(Clone, Debug)]
pub(crate) struct Error {
    pub span: Span,
    pub kind: ErrorKind,
}

#[derive(Clone, Debug)]
pub(crate) enum ErrorKind {
    /// With the start of the text at fault.
    Lexical(Fault, Name),
    Unexpected(Box<Unexpected>),
    Malformed(Malformed),
    Limit(Limit),
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Warning {
    /// What follows the `as` of an import is no plain name.
    IgnoredAlias(Span),
    UnknownAttribute(Span),
    AttributeOnClause(Span),
    /// It is read as `*`.
    UnknownPolarity(Span),
    /// A `POLARITY` pragma with only a name.
    NoPolarities(Span),
}

/// Text that is no token.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Fault {
    Tab,
    Unprintable,
    UnclosedComment,
    /// In a literate file, a comment that ends in a later block of code.
    CommentOverProse,
    UnclosedHole,
    UnclosedPragma,
    UnclosedLiteral,
    StrayCommentEnd,
    BadEscape,
    NotOneCharacter,
    Surrogate,
    DoubleUnderscore,
    /// A part of a name, between dots or underscores, that is no name alone.
    ReservedPart,
    /// A `{{` that is closed by a single `}`.
    SeparatedBraces,
    /// A line that starts to the left of the first declaration of the file.
    Outdented,
}

#[derive(Clone, Debug)]
pub(crate) struct Unexpected {
    /// `None` at the end of the declaration or expression.
    pub found: Option<(TokenKind, Name)>,
    pub expected: Vec<TokenKind>,
    /// The innermost bracket that is open.
    pub unclosed: Option<Span>,
}

/// A phrase of the grammar that does not fit where it stands.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Malformed {
    NotAName,
    NotABinder,
    NotAPattern,
    NotAnApplication,
    /// `(x : A)` with no arrow after it.
    BindingAsExpression,
    /// The `B` of `(x : A) B → C`.
    ExpressionInTelescope,
    LambdaWithoutBody,
    AbsurdLambdaWithBody,
    ModuleInRecordUpdate,
    /// `p ←`, `← e` or a second `←`; or none, after `using`.
    IncompleteBind,
    WhereWithoutBind,
    StepAfterWith,
    /// A signature with `with`, `rewrite` or `where`.
    SignatureWithClauseParts,
    OverlapWithoutInstance,
    ConflictingAttribute,
    MisplacedAttribute,
    FixityLevel,
    RenamingWithoutTo,
    UselessImportArguments,
    ParametersOnInstanceApplication,
    AfterTopLevelModule,
    SynonymParameter,
    Notation(NotationFault),
    UnknownPragma,
    PragmaArguments(PragmaShape),
    UnknownSolver,
    SolverArguments,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum NotationFault {
    OperatorName,
    NotAHole,
    RepeatedName,
    UnusedName,
    AdjacentHoles,
    OnlyAHole,
}

/// What a pragma takes after its keyword.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum PragmaShape {
    Nothing,
    Words,
    Name,
    Names,
    WordAndName,
    NameAndPolarities,
    NameAndString,
    String,
    Equation,
}

/// Each holds the bound that is passed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Limit {
    Bytes(u32),
    Tokens(u32),
    Nesting(u32),
    Digits(u32),
}

impl Malformed {
    pub(super) fn at(self, span: Span) -> Error {
        Error { span, kind: ErrorKind::Malformed(self) }
    }
}

impl Limit {
    pub(super) fn at(self, span: Span) -> Error {
        Error { span, kind: ErrorKind::Limit(self) }
    }
}

impl Fault {
    pub(super) fn at(self, span: Span, text: &str) -> Error {
        Error { span, kind: ErrorKind::Lexical(self, excerpt(text, span)) }
    }
}

/// As much of the first line of `span` as a message can quote.
pub(super) fn excerpt(text: &str, span: Span) -> Name {
    text[span.range()].chars().take_while(|&c| !super::characters::is_newline(c)).take(40).collect()
}
