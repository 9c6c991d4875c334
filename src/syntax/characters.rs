//! Agda's classes of characters.

use unicode_general_category::GeneralCategory::*;
use unicode_general_category::get_general_category;

/// `\r\n` counts as two, which makes no difference to layout.
pub(super) fn is_newline(c: char) -> bool {
    matches!(c, '\n' | '\r' | '\x0c' | '\u{85}' | '\u{2028}' | '\u{2029}')
}

/// Any printable character but a space and `. ; ( ) { } @ "`.
#[inline]
pub(crate) fn is_name_character(c: char) -> bool {
    match c {
        '.' | ';' | '(' | ')' | '{' | '}' | '@' | '"' => false,
        '\0'..='\x7f' => c.is_ascii_graphic(),
        // Greek letters, subscript digits, arrows and operators need no search of the tables.
        'α'..='ω' | '₀'..='₉' | '←'..='⏿' => true,
        _ => !c.is_whitespace() && !matches!(get_general_category(c), Control | Format | PrivateUse | Unassigned),
    }
}

pub(super) fn is_letter(c: char) -> bool {
    matches!(
        get_general_category(c),
        UppercaseLetter | LowercaseLetter | TitlecaseLetter | ModifierLetter | OtherLetter
    )
}

/// Columns in characters, from 1. It reads each character once, so offsets must not decrease.
pub(super) struct Columns<'t> {
    text: &'t str,
    offset: usize,
    column: u32,
}

impl<'t> Columns<'t> {
    pub fn new(text: &'t str, offset: usize) -> Columns<'t> {
        Columns { text, offset, column: 1 }
    }

    pub fn at(&mut self, offset: usize) -> u32 {
        let mut column = 0;
        let same_line = self.text[self.offset..offset].chars().rev().all(|c| {
            column += 1;
            !is_newline(c)
        });
        self.column = if same_line { self.column + column } else { column };
        self.offset = offset;
        self.column
    }
}
