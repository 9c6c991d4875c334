//! Each primitive, with the name that a `primitive` declaration gives it and its type.

use super::DatumType::{self, *};
use super::{CorecResult, PrimitiveType};
use serde::{Deserialize, Serialize};

macro_rules! primitives {
    ($($variant:ident $name:literal = $ty:expr,)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
        pub(crate) enum Primitive { $(#[serde(rename = $name)] $variant,)* }

        impl Primitive {
            pub fn from_name(name: &str) -> Option<Primitive> {
                match name {
                    $($name => Some(Primitive::$variant),)*
                    _ => None,
                }
            }

            pub fn ty(self) -> PrimitiveType {
                match self { $(Primitive::$variant => $ty,)* }
            }

            #[cfg(test)]
            pub const ALL: &[Primitive] = &[$(Primitive::$variant,)*];
        }
    };
}

const fn function(arguments: &'static [DatumType], result: DatumType) -> PrimitiveType {
    PrimitiveType::FirstOrder { arguments, result }
}

const fn corec(arguments: usize, result: CorecResult) -> PrimitiveType {
    PrimitiveType::Corec { arguments, result }
}

primitives! {
    NatPlus "primNatPlus" = function(&[Nat, Nat], Nat),
    NatMinus "primNatMinus" = function(&[Nat, Nat], Nat),
    NatTimes "primNatTimes" = function(&[Nat, Nat], Nat),
    NatEquals "primNatEquality" = function(&[Nat, Nat], Bool),
    NatLess "primNatLess" = function(&[Nat, Nat], Bool),
    NatDivHelper "primNatDivSucAux" = function(&[Nat, Nat, Nat, Nat], Nat),
    NatModHelper "primNatModSucAux" = function(&[Nat, Nat, Nat, Nat], Nat),
    ShowNat "primShowNat" = function(&[Nat], String),
    ShowInteger "primShowInteger" = function(&[Int], String),
    WordToNat "primWord64ToNat" = function(&[Word], Nat),
    WordFromNat "primWord64FromNat" = function(&[Nat], Word),

    IsLower "primIsLower" = function(&[Char], Bool),
    IsDigit "primIsDigit" = function(&[Char], Bool),
    IsAlpha "primIsAlpha" = function(&[Char], Bool),
    IsSpace "primIsSpace" = function(&[Char], Bool),
    IsAscii "primIsAscii" = function(&[Char], Bool),
    IsLatin1 "primIsLatin1" = function(&[Char], Bool),
    IsPrint "primIsPrint" = function(&[Char], Bool),
    IsHexDigit "primIsHexDigit" = function(&[Char], Bool),
    ToUpper "primToUpper" = function(&[Char], Char),
    ToLower "primToLower" = function(&[Char], Char),
    CharToNat "primCharToNat" = function(&[Char], Nat),
    NatToChar "primNatToChar" = function(&[Nat], Char),
    CharEquality "primCharEquality" = function(&[Char, Char], Bool),
    ShowChar "primShowChar" = function(&[Char], String),

    StringUncons "primStringUncons" = function(&[String], Maybe(&Pair(&Char, &String))),
    StringToList "primStringToList" = function(&[String], List(&Char)),
    StringFromList "primStringFromList" = function(&[List(&Char)], String),
    StringAppend "primStringAppend" = function(&[String, String], String),
    StringEquality "primStringEquality" = function(&[String, String], Bool),
    ShowString "primShowString" = function(&[String], String),

    FloatInequality "primFloatInequality" = function(&[Float, Float], Bool),
    FloatEquality "primFloatEquality" = function(&[Float, Float], Bool),
    FloatLess "primFloatLess" = function(&[Float, Float], Bool),
    FloatIsInfinite "primFloatIsInfinite" = function(&[Float], Bool),
    FloatIsNaN "primFloatIsNaN" = function(&[Float], Bool),
    FloatIsNegativeZero "primFloatIsNegativeZero" = function(&[Float], Bool),
    FloatIsSafeInteger "primFloatIsSafeInteger" = function(&[Float], Bool),
    FloatToWord "primFloatToWord64" = function(&[Float], Maybe(&Word)),
    NatToFloat "primNatToFloat" = function(&[Nat], Float),
    IntToFloat "primIntToFloat" = function(&[Int], Float),
    FloatRound "primFloatRound" = function(&[Float], Maybe(&Int)),
    FloatFloor "primFloatFloor" = function(&[Float], Maybe(&Int)),
    FloatCeiling "primFloatCeiling" = function(&[Float], Maybe(&Int)),
    FloatToRatio "primFloatToRatio" = function(&[Float], Pair(&Int, &Int)),
    RatioToFloat "primRatioToFloat" = function(&[Int, Int], Float),
    FloatDecode "primFloatDecode" = function(&[Float], Maybe(&Pair(&Int, &Int))),
    FloatEncode "primFloatEncode" = function(&[Int, Int], Maybe(&Float)),
    ShowFloat "primShowFloat" = function(&[Float], String),
    FloatPlus "primFloatPlus" = function(&[Float, Float], Float),
    FloatMinus "primFloatMinus" = function(&[Float, Float], Float),
    FloatTimes "primFloatTimes" = function(&[Float, Float], Float),
    FloatDiv "primFloatDiv" = function(&[Float, Float], Float),
    FloatPow "primFloatPow" = function(&[Float, Float], Float),
    FloatATan2 "primFloatATan2" = function(&[Float, Float], Float),
    FloatNegate "primFloatNegate" = function(&[Float], Float),
    FloatSqrt "primFloatSqrt" = function(&[Float], Float),
    FloatExp "primFloatExp" = function(&[Float], Float),
    FloatLog "primFloatLog" = function(&[Float], Float),
    FloatSin "primFloatSin" = function(&[Float], Float),
    FloatCos "primFloatCos" = function(&[Float], Float),
    FloatTan "primFloatTan" = function(&[Float], Float),
    FloatASin "primFloatASin" = function(&[Float], Float),
    FloatACos "primFloatACos" = function(&[Float], Float),
    FloatATan "primFloatATan" = function(&[Float], Float),
    FloatSinh "primFloatSinh" = function(&[Float], Float),
    FloatCosh "primFloatCosh" = function(&[Float], Float),
    FloatTanh "primFloatTanh" = function(&[Float], Float),
    FloatASinh "primFloatASinh" = function(&[Float], Float),
    FloatACosh "primFloatACosh" = function(&[Float], Float),
    FloatATanh "primFloatATanh" = function(&[Float], Float),

    WordToNatInjective "primWord64ToNatInjective" = PrimitiveType::Injectivity(Primitive::WordToNat),
    CharToNatInjective "primCharToNatInjective" = PrimitiveType::Injectivity(Primitive::CharToNat),
    StringToListInjective "primStringToListInjective" = PrimitiveType::Injectivity(Primitive::StringToList),
    StringFromListInjective "primStringFromListInjective" = PrimitiveType::Injectivity(Primitive::StringFromList),
    FloatToWordInjective "primFloatToWord64Injective" = PrimitiveType::Injectivity(Primitive::FloatToWord),
    Force "primForce" = PrimitiveType::Force,
    ForceLemma "primForceLemma" = PrimitiveType::ForceLemma,
    EraseEquality "primEraseEquality" = PrimitiveType::EraseEquality,

    Bisimilar "primBisimilar" = corec(2, CorecResult::Bool),
    Free "primFree" = corec(0, CorecResult::Same),
    Fail "primFail" = corec(0, CorecResult::Same),
    Choice "primChoice" = corec(2, CorecResult::Same),
    Unify "primUnify" = corec(2, CorecResult::Bool),
    AllValues "primAllValues" = corec(1, CorecResult::List),
}
