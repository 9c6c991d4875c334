//! Instructions, and the store of those that have been compiled so far.
//!
//! The eliminations of a call lie on the stack, the first on top. Matching pushes the parts of a value above them, and
//! instructions find both by their distance from the top.

use super::word::{Address, Header, Kind, SymbolId, Word};
use super::{GaveUp, body::Body, tree::Case};
use crate::base::{ArgInfo, DefId, Literal, Relevance};
use crate::core::{CaseTree, Evaluator, Field, Level, Max, Primitive, Val};
use rustc_hash::FxHashMap;

/// How many words lie above this one on the stack.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Depth(pub u32);

#[derive(Clone, Copy, Debug)]
pub(super) enum Operand {
    Word(Word),
    Local(Depth),
    /// The cell at this position among those that the same instruction builds.
    Built(u32),
}

/// Consecutive positions among the program's operands.
#[derive(Clone, Copy)]
pub(super) struct Operands {
    start: u32,
    end: u32,
}

/// Where there are branches, they stand in a row from `branches`, and one more is taken if none applies.
#[derive(Clone, Copy)]
pub(super) enum Op<'a> {
    /// Evaluates the top of the stack and gives it the eliminations below it.
    Enter,
    /// Evaluates the top of the stack and stops.
    Finish,
    /// Pops a position among the program's values, and enters that value.
    Import,
    GiveUp,
    /// Compiles the job with this number, and is replaced by the result.
    Pending(u32),
    /// One branch, for when the call has at least this many words on the stack.
    Take {
        words: u32,
        branches: Address,
    },
    /// One branch, for when some elimination is a projection other than these.
    Wait {
        past: &'a [Field],
        branches: Address,
    },
    /// A branch for each of `count` symbols from `first`. Pushes the arguments of the constructor.
    Match {
        at: Depth,
        first: SymbolId,
        count: u32,
        branches: Address,
    },
    /// Branches for zero and for a successor, whose predecessor is pushed.
    MatchNumber {
        at: Depth,
        branches: Address,
    },
    /// One branch, for a value that is a literal, which then takes its place. `Descend` is the next but one.
    Literal {
        at: Depth,
        branches: Address,
    },
    /// Goes on with a `Literal` that met `suc`: evaluates the chain whose end so far is on top of the stack.
    Descend {
        at: Depth,
        branches: Address,
    },
    /// A branch for each of these literals. It follows a `Literal`.
    Select {
        at: Depth,
        among: &'a [(Literal, CaseTree)],
        branches: Address,
    },
    /// A branch for each field. The last is for a call that has no elimination here.
    Comatch {
        at: Depth,
        count: u32,
        branches: Address,
    },
    /// Replaces the literals on top of the stack by the result.
    Compute {
        primitive: Primitive,
        arity: u32,
    },
    /// Adds `cells` to the heap, and replaces `dropped` words of the stack by `pushed`.
    Build {
        cells: Operands,
        pushed: Operands,
        dropped: u32,
        then: Address,
    },
    /// Drops this many words. The call's value is then a cell whose parts are its eliminations.
    Halt {
        dropped: u32,
        kind: Kind,
        label: u32,
    },
}

impl Op<'_> {
    /// The place of the value that it may have to wait for.
    #[inline]
    pub fn awaited(&self) -> Depth {
        match *self {
            Op::Match { at, .. } | Op::MatchNumber { at, .. } | Op::Literal { at, .. } => at,
            _ => Depth(0),
        }
    }
}

impl Address {
    pub const ENTER: Address = Address(0);
    pub const FINISH: Address = Address(1);
    pub const IMPORT: Address = Address(2);
    pub const GIVE_UP: Address = Address(3);

    #[inline]
    pub fn plus(self, count: u32) -> Address {
        Address(self.0 + count)
    }
}

/// The head of a value, or a projection.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Symbol {
    Constructor(DefId),
    /// The built-in `suc`, around what is known to be no literal.
    OpenSuccessor,
    Def(DefId),
    Field(Field),
    Variable(Level),
    /// A variable that a comparison makes. Its first argument is its number.
    Fresh,
    /// Its arguments are the domain, and the codomain as a function.
    Pi(ArgInfo),
    Set,
    Omega(u32),
    /// Its arguments are the atoms.
    Level {
        constant: u32,
        offsets: Vec<u32>,
    },
}

impl Symbol {
    pub fn of_level<T>(max: &Max<T>) -> Symbol {
        Symbol::Level { constant: max.constant, offsets: max.atoms.iter().map(|(_, offset)| *offset).collect() }
    }
}

/// Code that is compiled when it is first reached.
pub(super) enum Job<'a> {
    Definition(DefId),
    Case(Case<'a>),
    Body(Body),
}

pub(super) struct Program<'a> {
    pub ev: Evaluator<'a>,
    pub ops: Vec<Op<'a>>,
    operands: Vec<Operand>,
    symbols: Vec<Symbol>,
    symbol_ids: FxHashMap<Symbol, SymbolId>,
    entries: FxHashMap<DefId, Address>,
    jobs: Vec<Option<Job<'a>>>,
    /// The evaluator's values that a cell stands for, or once did.
    pub values: Vec<Val>,
    /// Steps of compiling that the machine has not yet counted.
    pub effort: usize,
}

impl<'a> Program<'a> {
    pub fn new(ev: Evaluator<'a>) -> Program<'a> {
        Program {
            ev,
            ops: vec![Op::Enter, Op::Finish, Op::Import, Op::GiveUp],
            operands: Vec::new(),
            symbols: Vec::new(),
            symbol_ids: FxHashMap::default(),
            entries: FxHashMap::default(),
            jobs: Vec::new(),
            values: Vec::new(),
            effort: 0,
        }
    }

    #[inline]
    pub fn operands(&self, Operands { start, end }: Operands) -> &[Operand] {
        &self.operands[start as usize..end as usize]
    }

    pub fn add_operands(&mut self, operands: impl IntoIterator<Item = Operand>) -> Operands {
        let start = self.operands.len() as u32;
        self.operands.extend(operands);
        Operands { start, end: self.operands.len() as u32 }
    }

    #[inline]
    pub fn symbol(&self, id: SymbolId) -> &Symbol {
        &self.symbols[id.0 as usize]
    }

    pub fn intern(&mut self, symbol: Symbol) -> SymbolId {
        *self.symbol_ids.entry(symbol).or_insert_with_key(|symbol| {
            self.symbols.push(symbol.clone());
            SymbolId(self.symbols.len() as u32 - 1)
        })
    }

    pub fn word(&mut self, symbol: Symbol) -> Word {
        Word::symbol(self.intern(symbol))
    }

    /// An irrelevant projection would tell apart what the comparison takes to be equal.
    pub fn projection(&mut self, field: Field) -> Result<Word, GaveUp> {
        let is_relevant = self.ev.sig.def(field.def).is_some_and(|def| def.relevance == Relevance::Relevant);
        if is_relevant { Ok(self.word(Symbol::Field(field))) } else { Err(GaveUp) }
    }

    #[inline]
    pub fn as_field(&self, word: Word) -> Option<Field> {
        if let Symbol::Field(field) = self.symbol(word.as_symbol()?) { Some(*field) } else { None }
    }

    /// The header and the part of a thunk that imports `value`.
    pub fn importer(&mut self, value: Val) -> Result<(Header, Word), GaveUp> {
        let position = Word::number(self.values.len() as u64).ok_or(GaveUp)?;
        self.values.push(value);
        Ok((Header::new(Kind::Thunk, Address::IMPORT.0, 1)?, position))
    }

    pub fn next_address(&self) -> Address {
        Address(self.ops.len() as u32)
    }

    /// Adds instructions in a row, and gives the address of the first.
    pub fn add(&mut self, ops: impl IntoIterator<Item = Op<'a>>) -> Address {
        let first = self.next_address();
        self.ops.extend(ops);
        self.effort += self.ops.len() - first.0 as usize;
        first
    }

    pub fn defer(&mut self, job: Job<'a>) -> Op<'a> {
        self.jobs.push(Some(job));
        Op::Pending(self.jobs.len() as u32 - 1)
    }

    /// The code of a function, a primitive, or a constructor that lacks arguments.
    pub fn entry(&mut self, def: DefId) -> Address {
        if let Some(entry) = self.entries.get(&def) {
            return *entry;
        }
        let pending = self.defer(Job::Definition(def));
        let entry = self.add([pending]);
        self.entries.insert(def, entry);
        entry
    }

    /// Replaces the `Pending` instruction at `address`.
    #[cold]
    pub fn compile(&mut self, address: Address, job: u32) -> Result<(), GaveUp> {
        self.ops[address.0 as usize] = match self.jobs[job as usize].take().ok_or(GaveUp)? {
            Job::Definition(def) => self.compile_definition(def, address)?,
            Job::Case(case) => self.compile_case(case)?,
            Job::Body(body) => self.compile_body(&body)?,
        };
        Ok(())
    }
}
