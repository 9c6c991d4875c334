//! The protocol's lines and columns, and offsets in the text.

use crate::base::Span;
use crate::report::Source;
use lsp_types::{Position, PositionEncodingKind, Range};

/// What a column counts.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Encoding {
    Utf8,
    #[default]
    Utf16,
    Utf32,
}

impl Encoding {
    pub const ALL: [Encoding; 3] = [Encoding::Utf8, Encoding::Utf16, Encoding::Utf32];

    pub fn kind(self) -> PositionEncodingKind {
        match self {
            Encoding::Utf8 => PositionEncodingKind::UTF8,
            Encoding::Utf16 => PositionEncodingKind::UTF16,
            Encoding::Utf32 => PositionEncodingKind::UTF32,
        }
    }

    fn units(self, character: char) -> u32 {
        match self {
            Encoding::Utf8 => character.len_utf8() as u32,
            Encoding::Utf16 => character.len_utf16() as u32,
            Encoding::Utf32 => 1,
        }
    }

    pub fn width(self, text: &str) -> u32 {
        text.chars().map(|character| self.units(character)).sum()
    }

    /// A position inside a character means its start, and one past the end of a line or of the text means that end.
    pub fn offset(self, source: &Source, Position { line, character }: Position) -> u32 {
        let range = source.line_range(line as usize);
        let text = source.text[range.clone()].trim_end_matches('\n');
        let mut column = 0;
        let reached = text.char_indices().find(|&(_, next)| {
            column += self.units(next);
            column > character
        });
        (range.start + reached.map_or(text.len(), |(at, _)| at)) as u32
    }

    pub fn position(self, source: &Source, offset: u32) -> Position {
        let offset = source.boundary(offset as usize);
        let line = source.line_index(offset);
        Position { line: line as u32, character: self.width(&source.text[source.line_range(line).start..offset]) }
    }

    pub fn range(self, source: &Source, span: Span) -> Range {
        Range { start: self.position(source, span.start), end: self.position(source, span.end) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_boundary_comes_back_from_its_position() {
        let source = Source::new("", "a𝔹→é\n\n𝔸 b\n");
        for encoding in Encoding::ALL {
            for offset in (0..=source.text.len()).filter(|&offset| source.text.is_char_boundary(offset)) {
                assert_eq!(encoding.offset(&source, encoding.position(&source, offset as u32)), offset as u32);
            }
        }
    }

    #[test]
    fn a_position_that_is_not_in_the_text_moves_back() {
        let source = Source::new("", "a𝔹\nb");
        let offset = |line, character| Encoding::Utf16.offset(&source, Position { line, character });
        assert_eq!([offset(0, 2), offset(0, 99), offset(u32::MAX, u32::MAX)], [1, 5, 7]);
    }
}
