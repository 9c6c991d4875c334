//! The roles that a `BUILTIN` pragma gives to a definition.

use serde::{Deserialize, Serialize};

macro_rules! builtins {
    ($($variant:ident $keyword:literal,)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
        pub(crate) enum Builtin { $($variant,)* }

        impl Builtin {
            pub const ALL: &[Builtin] = &[$(Builtin::$variant,)*];

            /// The word that follows `BUILTIN`.
            pub fn keyword(self) -> &'static str {
                match self { $(Builtin::$variant => $keyword,)* }
            }
        }
    };
}

builtins! {
    Set "TYPE", SetOmega "SETOMEGA", Prop "PROP", PropOmega "PROPOMEGA",
    StrictSet "STRICTSET", StrictSetOmega "STRICTSETOMEGA", LevelUniverse "LEVELUNIV",
    Level "LEVEL", LevelZero "LEVELZERO", LevelSuc "LEVELSUC", LevelMax "LEVELMAX",
    Nat "NATURAL", Zero "ZERO", Suc "SUC",
    NatPlus "NATPLUS", NatMinus "NATMINUS", NatTimes "NATTIMES", NatEquals "NATEQUALS", NatLess "NATLESS",
    NatDivHelper "NATDIVSUCAUX", NatModHelper "NATMODSUCAUX",
    Bool "BOOL", True "TRUE", False "FALSE",
    List "LIST", Nil "NIL", Cons "CONS",
    Maybe "MAYBE", Nothing "NOTHING", Just "JUST",
    Unit "UNIT", Sigma "SIGMA",
    Equality "EQUALITY", Refl "REFL",
    Int "INTEGER", Pos "INTEGERPOS", NegSuc "INTEGERNEGSUC",
    Word "WORD64", Float "FLOAT", Char "CHAR", String "STRING", Io "IO",
    Infinity "INFINITY", Sharp "SHARP", Flat "FLAT",
    SizeUniverse "SIZEUNIV", Size "SIZE", SizeLess "SIZELT", SizeSuc "SIZESUC", SizeInfinity "SIZEINF",
    SizeMax "SIZEMAX",
    FromNat "FROMNAT", FromNeg "FROMNEG", FromString "FROMSTRING",
}

impl Builtin {
    pub fn from_keyword(keyword: &str) -> Option<Builtin> {
        Builtin::ALL.iter().copied().find(|builtin| builtin.keyword() == keyword)
    }

    /// The pragma itself declares the name, which has no signature.
    pub fn declares_its_name(self) -> bool {
        use Builtin::*;
        matches!(self, Set | SetOmega | Prop | PropOmega | StrictSet | StrictSetOmega | LevelUniverse)
            || self.is_about_sizes()
    }

    pub fn is_about_sizes(self) -> bool {
        use Builtin::*;
        matches!(self, SizeUniverse | Size | SizeLess | SizeSuc | SizeInfinity | SizeMax)
    }
}
