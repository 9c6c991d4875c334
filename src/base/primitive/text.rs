//! Characters and strings. The classes of characters are Haskell's, which go by general category in Unicode 15.1.

use super::apply::Outcome;
use super::{Datum, MAX_STRING_BYTES, Primitive, PrimitiveError, show_float};
use crate::base::Literal;
use unicode_properties::{GeneralCategory::*, UnicodeGeneralCategory};

pub(super) fn string(text: &str) -> Outcome {
    if text.len() > MAX_STRING_BYTES {
        Err(PrimitiveError::StringTooLong)
    } else {
        Ok(Datum::Lit(Literal::String(text.into())))
    }
}

fn character(c: char) -> Datum {
    Datum::Lit(Literal::Char(c))
}

pub(super) fn on_char(primitive: Primitive, c: char) -> Outcome {
    let category = c.general_category();
    Ok(match primitive {
        Primitive::IsLower => Datum::Bool(category == LowercaseLetter),
        Primitive::IsDigit => Datum::Bool(c.is_ascii_digit()),
        Primitive::IsAlpha => Datum::Bool(matches!(
            category,
            UppercaseLetter | LowercaseLetter | TitlecaseLetter | ModifierLetter | OtherLetter
        )),
        Primitive::IsSpace => Datum::Bool(('\t'..='\r').contains(&c) || category == SpaceSeparator),
        Primitive::IsAscii => Datum::Bool(c.is_ascii()),
        Primitive::IsLatin1 => Datum::Bool(c <= 'ÿ'),
        Primitive::IsPrint => Datum::Bool(is_printable(c)),
        Primitive::IsHexDigit => Datum::Bool(c.is_ascii_hexdigit()),
        Primitive::ToUpper => character(recased(c, to_upper(c))),
        Primitive::ToLower => character(recased(c, c.to_lowercase().next().unwrap_or(c))),
        Primitive::CharToNat => Datum::Lit(Literal::nat(c.into())),
        Primitive::ShowChar => return string(&format!("'{}'", escape(c))),
        _ => return Err(PrimitiveError::IllTyped),
    })
}

/// Rust's tables of cases grow with its version, so only letters of our version of Unicode are mapped.
fn recased(c: char, other: char) -> char {
    if [c, other].iter().any(|it| it.general_category() == Unassigned) { c } else { other }
}

/// Unicode's one-to-one mapping. Rust's gives several letters for some, of which only the Greek ones
/// with an iota subscript have a capital of their own.
fn to_upper(c: char) -> char {
    let shifted = |by: u32| char::from_u32(c as u32 + by).unwrap_or(c);
    match c {
        'ᾀ'..='ᾇ' | 'ᾐ'..='ᾗ' | 'ᾠ'..='ᾧ' => shifted(8),
        'ᾳ' | 'ῃ' | 'ῳ' => shifted(9),
        _ if c.to_uppercase().len() == 1 => c.to_uppercase().next().unwrap_or(c),
        _ => c,
    }
}

fn is_printable(c: char) -> bool {
    !matches!(
        c.general_category(),
        LineSeparator | ParagraphSeparator | Control | Format | Surrogate | PrivateUse | Unassigned
    )
}

pub(super) fn on_string(primitive: Primitive, text: &str) -> Outcome {
    let mut chars = text.chars();
    match primitive {
        Primitive::StringToList => Ok(Datum::List(chars.map(character).collect())),
        Primitive::StringUncons => Ok(Datum::Maybe(match chars.next() {
            Some(first) => Some(Box::new(Datum::Pair(Box::new((character(first), string(chars.as_str())?))))),
            None => None,
        })),
        Primitive::ShowString => string(&show_string(text)),
        _ => Err(PrimitiveError::IllTyped),
    }
}

pub(super) fn from_chars(chars: &[Datum]) -> Outcome {
    let as_char = |datum: &Datum| if let Datum::Lit(Literal::Char(c)) = datum { Some(*c) } else { None };
    string(&chars.iter().map(as_char).collect::<Option<String>>().ok_or(PrimitiveError::IllTyped)?)
}

fn escape(c: char) -> String {
    const CONTROLS: [&str; 32] = [
        "NUL", "SOH", "STX", "ETX", "EOT", "ENQ", "ACK", "a", "b", "t", "n", "v", "f", "r", "SO", "SI", "DLE", "DC1",
        "DC2", "DC3", "DC4", "NAK", "SYN", "ETB", "CAN", "EM", "SUB", "ESC", "FS", "GS", "RS", "US",
    ];
    match c {
        '"' | '\\' => format!("\\{c}"),
        '\0'..' ' => format!("\\{}", CONTROLS[c as usize]),
        '\x7f' => "\\DEL".into(),
        _ if is_printable(c) => c.into(),
        _ => format!("\\{}", c as u32),
    }
}

/// Whether `next` would be read as a part of the escape for `last`.
fn continues_escape(last: char, next: char) -> bool {
    (next.is_ascii_digit() && !last.is_ascii() && !is_printable(last)) || (last == '\x0e' && next == 'H')
}

fn show_string(text: &str) -> String {
    let (mut out, mut last) = (String::from('"'), ' ');
    for c in text.chars() {
        if continues_escape(std::mem::replace(&mut last, c), c) {
            out += r"\&";
        }
        out += &escape(c);
    }
    out + "\""
}

/// A literal as source text. Unlike `primShowChar`, it always reads back as itself.
pub(crate) fn show_literal(literal: &Literal) -> String {
    match literal {
        Literal::Nat(n) => n.to_string(),
        Literal::Word(n) => n.to_string(),
        Literal::Float(bits) => show_float(f64::from_bits(*bits)),
        Literal::Char('\'') => r"'\''".into(),
        Literal::Char(c) => format!("'{}'", escape(*c)),
        Literal::String(text) => {
            let mut out = String::from('"');
            let mut last = ' ';
            for c in text.chars() {
                // A character that would continue the escape before it is written as an escape too.
                if continues_escape(last, c) {
                    out += &format!("\\{}", c as u32);
                    last = '\u{80}';
                } else {
                    out += &escape(c);
                    last = c;
                }
            }
            out + "\""
        }
    }
}
