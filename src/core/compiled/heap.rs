//! Cells, each a header and its parts, and a copying collector for them.

use super::word::{Header, Kind, Pointer, Word};
use crate::base::Literal;

#[derive(Default)]
pub(super) struct Heap {
    /// A cell with no parts is followed by one word, so that it can become an indirection.
    pub words: Vec<Word>,
    literals: Vec<Literal>,
    literal_words: usize,
}

impl Heap {
    pub fn size(&self) -> usize {
        self.words.len() + self.literal_words
    }

    #[inline]
    pub fn header(&self, cell: Pointer) -> Header {
        Header(self.words[cell.0])
    }

    #[inline]
    pub fn parts(&self, cell: Pointer) -> &[Word] {
        &self.words[cell.0 + 1..][..self.header(cell).size()]
    }

    #[inline]
    pub fn first_part(&self, cell: Pointer) -> Word {
        self.words[cell.0 + 1]
    }

    #[inline]
    pub fn set_part(&mut self, cell: Pointer, position: usize, part: Word) {
        self.words[cell.0 + 1 + position] = part;
    }

    #[inline]
    pub fn overwrite(&mut self, cell: Pointer, header: Header, part: Word) {
        self.words[cell.0..cell.0 + 2].copy_from_slice(&[header.0, part]);
    }

    #[inline]
    pub fn allocate(&mut self, header: Header, parts: &[Word]) -> Word {
        let cell = Word::cell(Pointer(self.words.len()));
        self.words.push(header.0);
        append(&mut self.words, if parts.is_empty() { &[Word::ZERO] } else { parts });
        cell
    }

    /// The cell that a word is, if it is of this kind.
    #[inline]
    pub fn cell_of(&self, word: Word, kind: Kind) -> Option<Pointer> {
        word.as_cell().filter(|cell| self.header(*cell).kind() == kind)
    }

    #[inline]
    pub fn past_indirections(&self, mut word: Word) -> Word {
        while let Some(cell) = word.as_cell()
            && self.words[cell.0] == Header::INDIRECTION.0
        {
            word = self.first_part(cell);
        }
        word
    }

    /// A number that fits in a word is never a cell.
    pub fn literal(&mut self, literal: Literal) -> Word {
        if let Some(number) = literal.as_small_number().and_then(Word::number) {
            return number;
        }
        let position = Word::number(self.literals.len() as u64).unwrap_or(Word::ZERO);
        self.literal_words += size_of::<Literal>() / size_of::<Word>() + 2 * literal.words() as usize;
        self.literals.push(literal);
        self.allocate(Header::LITERAL, &[position])
    }

    pub fn as_literal(&self, word: Word) -> Option<Literal> {
        match self.cell_of(word, Kind::Literal) {
            Some(cell) => self.literals.get(self.first_part(cell).as_number()? as usize).cloned(),
            None => word.as_number().map(Literal::nat),
        }
    }

    pub fn clear(&mut self) {
        self.words.clear();
        self.literals.clear();
        self.literal_words = 0;
    }

    /// Copies what `roots` reach from `old`, after Cheney, *A nonrecursive list compacting algorithm*.
    pub fn take_over(&mut self, old: &mut Heap, roots: &mut [Word]) {
        roots.iter_mut().for_each(|root| *root = self.copy(old, *root));
        let mut scanned = 0;
        while let Some(word) = self.words.get(scanned).copied() {
            self.words[scanned] = self.copy(old, word);
            scanned += 1;
        }
    }

    #[inline]
    fn copy(&mut self, old: &mut Heap, word: Word) -> Word {
        let word = old.past_indirections(word);
        let Some(cell) = word.as_cell() else { return word };
        if let Some(moved) = old.successor(word) {
            return moved;
        }
        let moved = match old.header(cell) {
            Header::LITERAL if let Some(literal) = old.as_literal(word) => self.literal(literal),
            header => self.allocate(header, old.parts(cell)),
        };
        old.words[cell.0] = moved;
        moved
    }

    /// In a heap that has been taken over: what became of a word, unless nothing reached it.
    #[inline]
    pub fn successor(&self, word: Word) -> Option<Word> {
        let word = self.past_indirections(word);
        let Some(cell) = word.as_cell() else { return Some(word) };
        Some(self.words[cell.0]).filter(|moved| moved.as_cell().is_some())
    }
}

/// Cells are too short to be worth a call of `memcpy`.
#[inline(always)]
pub(super) fn append(words: &mut Vec<Word>, parts: &[Word]) {
    match *parts {
        [a] => words.push(a),
        [a, b] => words.extend_from_slice(&[a, b]),
        [a, b, c] => words.extend_from_slice(&[a, b, c]),
        _ => words.extend_from_slice(parts),
    }
}
