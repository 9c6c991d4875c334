//! The 32-bit words of the machine, and the headers of its cells.

use super::GaveUp;

/// A number (low bit 1), a symbol (low bits 10) or a cell (low bits 00).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Word(u32);

/// The position of a cell's header in the heap.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Pointer(pub usize);

/// A position among the program's symbols.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct SymbolId(pub u32);

/// A position among the program's instructions.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Address(pub u32);

impl Word {
    pub const ZERO: Word = Word(1);

    #[inline]
    pub fn number(n: u64) -> Option<Word> {
        (n < 1 << 31).then_some(Word((n as u32) << 1 | 1))
    }

    #[inline]
    pub fn symbol(id: SymbolId) -> Word {
        Word(id.0 << 2 | 2)
    }

    #[inline]
    pub fn cell(pointer: Pointer) -> Word {
        Word((pointer.0 as u32) << 2)
    }

    #[inline]
    pub fn as_number(self) -> Option<u64> {
        (self.0 & 1 == 1).then_some(u64::from(self.0 >> 1))
    }

    #[inline]
    pub fn as_symbol(self) -> Option<SymbolId> {
        (self.0 & 3 == 2).then_some(SymbolId(self.0 >> 2))
    }

    #[inline]
    pub fn as_cell(self) -> Option<Pointer> {
        (self.0 & 3 == 0).then_some(Pointer(self.0 as usize >> 2))
    }
}

/// What a cell is. Eliminations and the arguments of a constructor are stored as the stack has them: the last first.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    /// Its value is what the code at its address makes of its parts.
    Thunk,
    /// A thunk that is being evaluated.
    Hole,
    /// It stands for its one part.
    Indirection,
    /// A constructor with all its arguments.
    Constructed,
    /// The code at its address, which needs more arguments than its parts.
    Function,
    /// The code at its address, which needs a projection. An extra last part lists those that it has met.
    Object,
    /// A symbol with eliminations, on which no rule acts.
    Neutral,
    /// Its one part is a position among the heap's literals.
    Literal,
}

/// From the top: 20 bits of address or symbol, 8 of size, 3 of kind, and a 1, so that it reads as a number.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Header(pub Word);

impl Header {
    pub const HOLE: Header = Header::of_one_part(Kind::Hole);
    pub const INDIRECTION: Header = Header::of_one_part(Kind::Indirection);
    pub const LITERAL: Header = Header::of_one_part(Kind::Literal);

    const fn of_one_part(kind: Kind) -> Header {
        Header(Word(1 << 4 | (kind as u32) << 1 | 1))
    }

    #[inline]
    pub fn new(kind: Kind, label: u32, size: usize) -> Result<Header, GaveUp> {
        let fits = label < 1 << 20 && size < 1 << 8;
        if fits { Ok(Header(Word(label << 12 | (size as u32) << 4 | (kind as u32) << 1 | 1))) } else { Err(GaveUp) }
    }

    #[inline]
    pub fn kind(self) -> Kind {
        use Kind::*;
        match self.0.0 >> 1 & 7 {
            0 => Thunk,
            1 => Hole,
            2 => Indirection,
            3 => Constructed,
            4 => Function,
            5 => Object,
            6 => Neutral,
            _ => Literal,
        }
    }

    #[inline]
    pub fn size(self) -> usize {
        (self.0.0 >> 4 & 0xff) as usize
    }

    #[inline]
    pub fn address(self) -> Address {
        Address(self.0.0 >> 12)
    }

    #[inline]
    pub fn symbol(self) -> SymbolId {
        SymbolId(self.0.0 >> 12)
    }
}
