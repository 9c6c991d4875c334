//! Literals in the machine. A number is a word, a literal cell, or `suc` around any of these.

use super::GaveUp;
use super::machine::Machine;
use super::program::Depth;
use super::run::Next;
use super::word::{Header, Kind, Pointer, Word};
use crate::base::Literal;
use crate::core::{Datum, Primitive};
use smallvec::SmallVec;

/// The branches of `Op::Literal` and `Op::Descend`.
const IS_LITERAL: u32 = 0;
const IS_OPEN: u32 = 1;
const DESCEND: u32 = 2;

impl Machine<'_> {
    /// Unless it is known to be no literal.
    #[inline]
    fn as_successor(&self, value: Word) -> Option<Pointer> {
        value.as_cell().filter(|cell| Some(self.heap.header(*cell)) == self.successor)
    }

    /// For a weak head normal form that is a number other than zero.
    #[inline]
    pub fn predecessor(&mut self, value: Word) -> Option<Word> {
        if let Some(n) = value.as_number() {
            return Word::number(n.checked_sub(1)?);
        }
        if let Some(cell) = value.as_cell()
            && [self.successor, self.open_successor].contains(&Some(self.heap.header(cell)))
        {
            return Some(self.heap.first_part(cell));
        }
        let Literal::Nat(n) = self.heap.as_literal(value)? else { return None };
        Some(self.heap.literal(Literal::Nat(n.predecessor()?)))
    }

    /// The branch of an `Op::MatchNumber`.
    #[inline]
    pub fn open_number(&mut self, value: Word) -> Result<u32, GaveUp> {
        if value == Word::ZERO {
            return Ok(0);
        }
        let before = self.heap.size();
        let Some(smaller) = self.predecessor(value) else { return Ok(2) };
        self.stack.push(smaller);
        self.spend((self.heap.size() - before) / 32)?;
        Ok(1)
    }

    #[inline]
    pub fn begin_literal(&mut self, value: Word) -> u32 {
        if value.as_number().is_some() || self.heap.cell_of(value, Kind::Literal).is_some() {
            IS_LITERAL
        } else if self.as_successor(value).is_some() {
            self.stack.push(value);
            DESCEND
        } else {
            IS_OPEN
        }
    }

    /// `reached` is the top of the stack, and the chain that has led to it starts `at` below.
    pub fn descend(&mut self, reached: Word, at: Depth) -> Result<u32, GaveUp> {
        if let Some(cell) = self.as_successor(reached) {
            *self.local(Depth(0)) = self.heap.first_part(cell);
            self.spend(1)?;
            return Ok(DESCEND);
        }
        self.stack.pop();
        let start = *self.local(at);
        let link = |word: Word| self.as_successor(self.heap.past_indirections(word));
        let chain: SmallVec<[Pointer; 4]> =
            std::iter::successors(link(start), |cell| link(self.heap.first_part(*cell))).collect();
        let end = self.heap.past_indirections(chain.last().map_or(start, |cell| self.heap.first_part(*cell)));
        // Every link becomes its literal or is marked as open, so that no chain is walked twice.
        let Some(Literal::Nat(mut n)) = self.heap.as_literal(end) else {
            let open = self.open_successor.ok_or(GaveUp)?;
            chain.into_iter().for_each(|cell| self.heap.overwrite(cell, open, self.heap.first_part(cell)));
            return Ok(IS_OPEN);
        };
        let mut number = end;
        for cell in chain.into_iter().rev() {
            n = n.successor();
            number = self.heap.literal(Literal::Nat(n.clone()));
            self.heap.overwrite(cell, Header::INDIRECTION, number);
            self.refuse_excess()?;
        }
        *self.local(at) = number;
        Ok(IS_LITERAL)
    }

    #[inline]
    pub fn compute(&mut self, primitive: Primitive, arity: u32) -> Next {
        let arguments = &self.stack[self.stack.len() - arity as usize..];
        let result = if let [right, left] = *arguments
            && let Some((m, n)) = left.as_number().zip(right.as_number())
            && let Some(result) = primitive.on_small_numbers(m, n)
        {
            result
        } else {
            let data = arguments.iter().rev().map(|word| self.heap.as_literal(self.heap.past_indirections(*word)));
            let data: SmallVec<[Datum; 4]> =
                data.map(|literal| literal.map(Datum::Lit)).collect::<Option<_>>().ok_or(GaveUp)?;
            let result = primitive.apply(&data).map_err(|_| GaveUp)?;
            self.spend((primitive.cost(&data) + result.words()) as usize)?;
            result
        };
        let value = match result {
            Datum::Lit(literal) => self.heap.literal(literal),
            Datum::Bool(truth) => self.truths[usize::from(truth)].ok_or(GaveUp)?,
            _ => return Err(GaveUp),
        };
        self.drop_words(arity);
        self.eliminate(value)
    }
}
