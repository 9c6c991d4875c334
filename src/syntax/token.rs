//! What the lexer and the layout pass hand to the grammar.

use super::error::Fault;
use crate::base::Span;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Token {
    pub kind: TokenKind,
    /// Empty for a token of layout, which lies at the end of the token before it.
    pub span: Span,
}

macro_rules! token_kinds {
    (
        reserved { $($reserved:ident $word:literal $(| $variant:literal)?,)* }
        other { $($(#[$doc:meta])* $other:ident $name:literal,)* }
    ) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub(crate) enum TokenKind {
            $($reserved,)*
            $($(#[$doc])* $other,)*
            /// No rule of the grammar accepts it.
            Invalid(Fault),
        }

        impl TokenKind {
            /// The keyword or symbol that is spelt with the characters of a name.
            pub fn reserved(word: &str) -> Option<TokenKind> {
                match word {
                    $($word $(| $variant)? => Some(TokenKind::$reserved),)*
                    _ => None,
                }
            }

            /// Its name in the grammar, which is its spelling if it has one.
            pub fn terminal(self) -> &'static str {
                match self {
                    $(TokenKind::$reserved => $word,)*
                    $(TokenKind::$other => $name,)*
                    TokenKind::Invalid(_) => "invalid",
                }
            }

            pub fn of_terminal(terminal: &str) -> Option<TokenKind> {
                [$(TokenKind::$reserved,)* $(TokenKind::$other,)*].into_iter().find(|kind| kind.terminal() == terminal)
            }
        }
    };
}

token_kinds! {
    reserved {
        Abstract "abstract", Codata "codata", Coinductive "coinductive", Constructor "constructor", Data "data",
        Do "do", EtaEquality "eta-equality", Field "field", Forall "∀" | "forall", Hiding "hiding", Import "import",
        In "in", Inductive "inductive", Infix "infix", InfixLeft "infixl", InfixRight "infixr", Instance "instance",
        Interleaved "interleaved", Let "let", Macro "macro", Module "module", Mutual "mutual",
        NoEtaEquality "no-eta-equality", Opaque "opaque", Open "open", Overlap "overlap", Pattern "pattern",
        Postulate "postulate", Primitive "primitive", Private "private", Public "public", Quote "quote",
        QuoteTerm "quoteTerm", Record "record", Renaming "renaming", Rewrite "rewrite", Syntax "syntax",
        Tactic "tactic", Unfolding "unfolding", Unquote "unquote", UnquoteDecl "unquoteDecl",
        UnquoteDef "unquoteDef", Using "using", Variable "variable", Where "where", With "with",
        Arrow "→" | "->", Bar "|", Colon ":", Ellipsis "..." | "…", Equals "=", Hole "?", Lambda "λ" | "\\",
        Underscore "_", OpenInstance "{{" | "⦃", CloseInstance "}}" | "⦄", OpenIdiom "⦇", CloseIdiom "⦈",
        EmptyIdiom "⦇⦈",
    }
    other {
        At "@", Dot ".", DoubleDot "..", Semicolon ";", OpenParen "(", CloseParen ")", OpenBrace "{", CloseBrace "}",
        Name "name", Qualified "qualified name", Literal "literal",
        /// From `{-#` to `#-}`.
        Pragma "pragma",
        /// The one pragma that may stand in an expression.
        CatchAll "CATCHALL",
        /// A `record` that starts a declaration.
        RecordDeclaration "record declaration",
        OpenSolver "corec[", CloseSolver "]",
        BeginBlock "begin", NextLine "next", EndBlock "end",
        /// Comes first, to ask for a lone expression.
        ExpressionMode "expression",
    }
}

impl TokenKind {
    pub fn opens_bracket(self) -> bool {
        use TokenKind::*;
        matches!(self, OpenParen | OpenBrace | OpenInstance | OpenIdiom | OpenSolver)
    }

    pub fn closes_bracket(self) -> bool {
        use TokenKind::*;
        matches!(self, CloseParen | CloseBrace | CloseInstance | CloseIdiom | CloseSolver)
    }
}
