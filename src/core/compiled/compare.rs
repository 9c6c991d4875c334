//! Equality in the machine. Each rule is one of `core::plain_equality`; where none applies, it gives up.

use super::GaveUp;
use super::machine::Machine;
use super::program::{Depth, Symbol};
use super::word::{Address, Header, Kind, Pointer, SymbolId, Word};
use crate::core::{Record, Val};

impl<'a> Machine<'a> {
    /// The pairs that are still to be compared lie on the stack.
    pub fn prove_equal(&mut self, left: &Val, right: &Val) -> Result<(), GaveUp> {
        self.import(left)?;
        self.import(right)?;
        while let [.., left, right] = self.stack[..] {
            if self.heap.past_indirections(left) == self.heap.past_indirections(right) {
                self.drop_words(2);
                continue;
            }
            self.evaluate_top()?;
            let height = self.stack.len();
            self.stack.swap(height - 1, height - 2);
            let (left, right) = (self.evaluate_top()?, *self.local(Depth(1)));
            self.drop_words(2);
            // Evaluating one side may have turned `suc` on the other into a literal.
            self.split(left, self.heap.past_indirections(right))?;
            self.spend(1)?;
        }
        Ok(())
    }

    /// Pushes the pairs that make two weak head normal forms equal.
    fn split(&mut self, left: Word, right: Word) -> Result<(), GaveUp> {
        if left == right {
            return Ok(());
        }
        let kinds = [left, right].map(|side| self.kind(side));
        if let Some((x, y)) = left.as_cell().zip(right.as_cell())
            && self.heap.header(x) == self.heap.header(y)
            && matches!(kinds[0], Kind::Constructed | Kind::Neutral | Kind::Object)
        {
            self.pair_parts(x, y);
            return Ok(());
        }
        match kinds {
            [Kind::Literal, Kind::Literal] if self.heap.as_literal(left) == self.heap.as_literal(right) => Ok(()),
            [Kind::Literal | Kind::Constructed, Kind::Constructed] | [Kind::Constructed, Kind::Literal] => {
                let smaller = [self.predecessor(left).ok_or(GaveUp)?, self.predecessor(right).ok_or(GaveUp)?];
                self.stack.extend(smaller);
                Ok(())
            }
            [Kind::Function, Kind::Function | Kind::Neutral] | [Kind::Neutral, Kind::Function] => {
                let variable = self.fresh_variable()?;
                self.pair_eliminated([left, right], variable)
            }
            [Kind::Constructed, Kind::Neutral | Kind::Object] => self.pair_fields(left, right),
            [Kind::Neutral | Kind::Object, Kind::Constructed] => self.pair_fields(right, left),
            _ => Err(GaveUp),
        }
    }

    /// For a word that is no cell: the kind that it behaves as.
    fn kind(&self, value: Word) -> Kind {
        match (value.as_cell(), value.as_symbol().map(|id| self.program.symbol(id))) {
            (Some(cell), _) => self.heap.header(cell).kind(),
            (_, Some(Symbol::Constructor(_))) => Kind::Constructed,
            (_, Some(_)) => Kind::Neutral,
            (None, None) => Kind::Literal,
        }
    }

    fn pair_parts(&mut self, left: Pointer, right: Pointer) {
        let header = self.heap.header(left);
        let is_object = header.kind() == Kind::Object;
        let ignored = if is_object { Vec::new() } else { self.ignored_arguments(header.symbol()) };
        let count = header.size() - usize::from(is_object);
        let pairs = self.heap.parts(left).iter().zip(self.heap.parts(right));
        for ((x, y), position) in pairs.zip((0..count as u32).rev()) {
            if !ignored.contains(&position) {
                self.stack.extend([*x, *y]);
            }
        }
    }

    /// Those that the type of a name calls irrelevant, and those that a function does not use.
    fn ignored_arguments(&self, head: SymbolId) -> Vec<u32> {
        let sig = self.program.ev.sig;
        let (Symbol::Constructor(id) | Symbol::Def(id)) = *self.program.symbol(head) else { return Vec::new() };
        let Some(def) = sig.def(id) else { return Vec::new() };
        let binders = def.binders().skip(def.as_constructor().map_or(0, |constructor| constructor.parameters as usize));
        let irrelevant = binders.zip(0..).filter(|(binder, _)| binder.info.is_irrelevant());
        irrelevant.map(|(_, position)| position).chain(sig.unused_arguments(id).iter().copied()).collect()
    }

    fn pair_fields(&mut self, constructed: Word, other: Word) -> Result<(), GaveUp> {
        let fields = self.eta_record(constructed).ok_or(GaveUp)?.fields.iter();
        fields.rev().filter(|(binder, _)| !binder.info.is_irrelevant()).try_for_each(|(_, field)| {
            let projection = self.program.projection(*field)?;
            self.pair_eliminated([constructed, other], projection)
        })
    }

    fn eta_record(&self, constructed: Word) -> Option<&'a Record> {
        let head = constructed.as_symbol().or_else(|| Some(self.heap.header(constructed.as_cell()?).symbol()))?;
        let Symbol::Constructor(constructor) = self.program.symbol(head) else { return None };
        self.program.ev.sig.eta_record_of(*constructor)
    }

    fn pair_eliminated(&mut self, sides: [Word; 2], elimination: Word) -> Result<(), GaveUp> {
        let header = Header::new(Kind::Thunk, Address::ENTER.0, 2)?;
        self.stack.extend(sides.map(|side| self.heap.allocate(header, &[elimination, side])));
        Ok(())
    }

    fn fresh_variable(&mut self) -> Result<Word, GaveUp> {
        self.fresh_variables += 1;
        let header = Header::new(Kind::Neutral, self.program.intern(Symbol::Fresh).0, 1)?;
        Ok(self.heap.allocate(header, &[Word::number(self.fresh_variables).ok_or(GaveUp)?]))
    }
}
