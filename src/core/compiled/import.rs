//! From the evaluator's values to the machine's, one layer at a time, and back for those with no parts.

use super::GaveUp;
use super::body::Lifted;
use super::machine::Machine;
use super::program::Symbol;
use super::run::Next;
use super::word::{Address, Word};
use crate::core::value::Reduct;
use crate::core::{Closure, Elim, Level, Node, Sort, Term, Val, Value};
use rustc_hash::FxHashMap;

/// Both tables are keyed by the address of something that stays alive, so what the evaluator shares is shared here.
#[derive(Default)]
pub(super) struct Imports {
    /// An entry does not keep its cell alive.
    pub cells: FxHashMap<*const Value, Word>,
    code: FxHashMap<(*const Node, Level), (Term, Lifted)>,
}

impl Machine<'_> {
    /// Pushes a thunk for the value.
    pub fn import(&mut self, value: &Val) -> Result<(), GaveUp> {
        let key = std::ptr::from_ref::<Value>(value);
        let word = match self.imports.cells.get(&key) {
            Some(word) => *word,
            None => {
                let (header, position) = self.program.importer(value.clone())?;
                let thunk = self.heap.allocate(header, &[position]);
                self.imports.cells.insert(key, thunk);
                thunk
            }
        };
        self.stack.push(word);
        Ok(())
    }

    #[inline(never)]
    pub fn import_top(&mut self) -> Next {
        let position = self.stack.pop().and_then(Word::as_number).ok_or(GaveUp)?;
        let stored = self.program.values.get(position as usize).ok_or(GaveUp)?;
        let value = self.program.ev.force(stored);
        let next = if value.is(stored) { self.unpack(&value) } else { self.import(&value).map(|()| Address::ENTER) };
        let effort = std::mem::take(&mut self.program.effort);
        self.spend(1 + effort)?;
        next
    }

    /// Pushes the parts of a forced value, and gives the code that makes it from them.
    fn unpack(&mut self, value: &Val) -> Next {
        let head = match &**value {
            Value::Var(level, spine) => self.import_spine(spine).map(|()| Symbol::Variable(*level))?,
            Value::Def(call) => {
                if let Reduct::To(reduct) = call.reduct() {
                    return self.import(&reduct).map(|()| Address::ENTER);
                }
                self.import_spine(&call.spine)?;
                match &call.prefix {
                    Some(prefix) => return self.import(prefix).map(|()| Address::ENTER),
                    None if let Some(entry) = self.program.callee(call.def) => return Ok(entry),
                    None => Symbol::Def(call.def),
                }
            }
            Value::Con(constructor, spine) => {
                return self.import_spine(spine).map(|()| self.program.entry(*constructor));
            }
            Value::Lam(closure) | Value::Pi(_, closure) => return self.import_closure(closure),
            Value::Sort(Sort::Set(level)) => self.import(level).map(|()| Symbol::Set)?,
            Value::Sort(Sort::Omega(rank)) => Symbol::Omega(*rank),
            Value::UniverseLevel(max) => {
                max.atoms.iter().rev().try_for_each(|(atom, _)| self.import(atom))?;
                Symbol::of_level(max)
            }
            Value::Lit(literal) => {
                self.program.effort += literal.words() as usize;
                self.stack.push(self.heap.literal(literal.clone()));
                return Ok(Address::ENTER);
            }
            Value::Delayed(_) | Value::Flex(..) | Value::Error => return Err(GaveUp),
        };
        self.stack.push(self.program.word(head));
        Ok(Address::ENTER)
    }

    fn import_spine(&mut self, spine: &[Elim<Val>]) -> Result<(), GaveUp> {
        self.program.effort += spine.len();
        spine.iter().rev().try_for_each(|elim| match elim {
            Elim::Apply(_, argument) => self.import(argument),
            Elim::Project(field) => {
                self.stack.push(self.program.projection(*field)?);
                Ok(())
            }
        })
    }

    fn import_closure(&mut self, Closure { env, term }: &Closure) -> Next {
        let size = env.size();
        let code = self.imports.code.entry((std::ptr::from_ref(term.node()), size));
        let (_, Lifted { entry, captured }) = code.or_insert_with(|| (term.clone(), self.program.lift(term, size)));
        let values: Option<Vec<&Val>> = captured.iter().map(|level| env.get(level.to_index(size)?)).collect();
        let entry = *entry;
        self.program.effort += size.position();
        values.ok_or(GaveUp)?.into_iter().rev().try_for_each(|value| self.import(value))?;
        Ok(entry)
    }

    /// The value of a literal, or of a constructor or a type with no arguments.
    pub fn export(&self, word: Word) -> Option<Val> {
        match word.as_symbol().map(|id| self.program.symbol(id)) {
            Some(Symbol::Constructor(constructor)) => Some(Val::con(*constructor, [])),
            Some(Symbol::Def(def)) if self.program.ev.sig.def(*def)?.is_inert() => Some(Val::def(*def)),
            _ => self.heap.as_literal(word).map(Val::literal),
        }
    }
}
