//! Running instructions: lazy graph reduction, in which a function takes its eliminations from the stack.

use super::GaveUp;
use super::heap::append;
use super::machine::{Frame, Machine};
use super::program::{Depth, Op, Operand, Operands};
use super::word::{Address, Header, Kind, Pointer, SymbolId, Word};

/// The next instruction.
pub(super) type Next = Result<Address, GaveUp>;

/// A weak head normal form, or else the code that makes it and then comes back.
pub(super) type Demanded = Result<Word, Address>;

impl Machine<'_> {
    /// Replaces the top of the stack by its weak head normal form.
    pub fn evaluate_top(&mut self) -> Result<Word, GaveUp> {
        let mut here = Address::FINISH;
        loop {
            here = match self.program.ops[here.0 as usize] {
                Op::Enter => self.enter()?,
                Op::Finish => match self.demand(Depth(0), here) {
                    Ok(value) => return Ok(value),
                    Err(code) => code,
                },
                Op::Import => self.import_top()?,
                Op::GiveUp => return Err(GaveUp),
                Op::Pending(job) => {
                    self.program.compile(here, job)?;
                    let effort = std::mem::take(&mut self.program.effort);
                    self.spend(effort)?;
                    here
                }
                Op::Take { words, branches } => branches.plus(u32::from(self.call_size() < words as usize)),
                Op::Wait { past, branches } => {
                    let mut fields = self.stack[self.floor..].iter().filter_map(|word| self.program.as_field(*word));
                    branches.plus(u32::from(fields.all(|field| past.contains(&field))))
                }
                Op::Match { at, first, count, branches } => match self.demand(at, here) {
                    Ok(value) => branches.plus(self.open(value, first, count)),
                    Err(code) => code,
                },
                Op::MatchNumber { at, branches } => match self.demand(at, here) {
                    Ok(value) => branches.plus(self.open_number(value)?),
                    Err(code) => code,
                },
                Op::Literal { at, branches } => match self.demand(at, here) {
                    Ok(value) => branches.plus(self.begin_literal(value)),
                    Err(code) => code,
                },
                Op::Descend { at, branches } => match self.demand(Depth(0), here) {
                    Ok(value) => branches.plus(self.descend(value, at)?),
                    Err(code) => code,
                },
                Op::Select { at, among, branches } => {
                    let value = *self.local(at);
                    let literal = self.heap.as_literal(value).ok_or(GaveUp)?;
                    branches.plus(among.iter().take_while(|(candidate, _)| *candidate != literal).count() as u32)
                }
                Op::Comatch { at, count, branches } if self.call_size() <= at.0 as usize => branches.plus(count),
                Op::Comatch { at, count, branches } => {
                    let elimination = *self.local(at);
                    let field = self.program.as_field(elimination).filter(|field| field.position < count);
                    branches.plus(field.ok_or(GaveUp)?.position)
                }
                Op::Compute { primitive, arity } => self.compute(primitive, arity)?,
                Op::Build { cells, pushed, dropped, then } => {
                    self.build(cells, pushed, dropped)?;
                    then
                }
                Op::Halt { dropped, kind, label } => {
                    self.drop_words(dropped);
                    self.halt(kind, label)?
                }
            }
        }
    }

    #[inline(always)]
    fn call_size(&self) -> usize {
        self.stack.len() - self.floor
    }

    #[inline(always)]
    fn demand(&mut self, at: Depth, resume: Address) -> Demanded {
        let mut value = *self.local(at);
        while let Some(cell) = value.as_cell() {
            match self.heap.header(cell).kind() {
                Kind::Indirection => {
                    value = self.heap.first_part(cell);
                    *self.local(at) = value;
                }
                Kind::Thunk => {
                    *self.local(at) = Word::ZERO;
                    self.frames.push(Frame { resume, floor: self.floor as u32, hole: value });
                    self.floor = self.stack.len();
                    return Err(self.begin_thunk(cell, Header::HOLE, Word::ZERO));
                }
                Kind::Hole => return Err(Address::GIVE_UP),
                _ => break,
            }
        }
        Ok(value)
    }

    /// Moves the parts of a thunk to the stack, and leaves another cell in its place.
    #[inline(always)]
    fn begin_thunk(&mut self, thunk: Pointer, header: Header, part: Word) -> Address {
        let code = self.heap.header(thunk).address();
        append(&mut self.stack, self.heap.parts(thunk));
        self.heap.overwrite(thunk, header, part);
        code
    }

    /// Ends the current call, which has nothing left on the stack.
    #[inline(always)]
    fn deliver(&mut self, value: Word) -> Next {
        let Frame { resume, floor, hole } = self.frames.pop().ok_or(GaveUp)?;
        if let Some(hole) = hole.as_cell() {
            self.heap.overwrite(hole, Header::INDIRECTION, value);
        }
        self.floor = floor as usize;
        *self.local(self.program.ops[resume.0 as usize].awaited()) = value;
        Ok(resume)
    }

    #[inline(always)]
    fn enter(&mut self) -> Next {
        let head = *self.local(Depth(0));
        let head = self.heap.past_indirections(head);
        // A thunk that is the whole result shares the waiting frame, so that a loop needs no stack.
        if let Some(thunk) = self.heap.cell_of(head, Kind::Thunk)
            && self.call_size() == 1
            && let Some(frame) = self.frames.last_mut()
        {
            self.stack.pop();
            let (header, part) = match frame.hole.as_cell() {
                Some(_) => (Header::INDIRECTION, frame.hole),
                None => (Header::HOLE, std::mem::replace(&mut frame.hole, head)),
            };
            return Ok(self.begin_thunk(thunk, header, part));
        }
        match self.demand(Depth(0), Address::ENTER) {
            Ok(value) => {
                self.stack.pop();
                self.eliminate(value)
            }
            Err(code) => Ok(code),
        }
    }

    /// Gives a weak head normal form the eliminations on the stack.
    #[inline(always)]
    pub fn eliminate(&mut self, value: Word) -> Next {
        if self.call_size() == 0 {
            return self.deliver(value);
        }
        let Some(cell) = value.as_cell() else { return self.halt(Kind::Neutral, value.as_symbol().ok_or(GaveUp)?.0) };
        let (header, parts) = (self.heap.header(cell), self.heap.parts(cell));
        match header.kind() {
            Kind::Function => {
                append(&mut self.stack, parts);
                Ok(header.address())
            }
            Kind::Neutral => {
                append(&mut self.stack, parts);
                self.halt(Kind::Neutral, header.symbol().0)
            }
            Kind::Constructed => {
                let top = self.stack.last_mut().ok_or(GaveUp)?;
                let field = self.program.as_field(*top).ok_or(GaveUp)?;
                *top = *parts.iter().rev().nth(field.position as usize).ok_or(GaveUp)?;
                Ok(Address::ENTER)
            }
            Kind::Object => self.observe(cell),
            _ => Err(GaveUp),
        }
    }

    /// Each field of an object is computed once. It keeps a list of cells: the projection, its value, and the rest.
    fn observe(&mut self, object: Pointer) -> Next {
        let (header, elimination) = (self.heap.header(object), *self.local(Depth(0)));
        let (&observations, taken) = self.heap.parts(object).split_last().ok_or(GaveUp)?;
        if self.program.as_field(elimination).is_none() {
            append(&mut self.stack, taken);
            return Ok(header.address());
        }
        let mut rest = observations;
        while let Some(&[field, value, earlier]) = rest.as_cell().map(|cell| self.heap.parts(cell)) {
            if field == elimination {
                *self.local(Depth(0)) = value;
                return Ok(Address::ENTER);
            }
            rest = earlier;
        }
        append(&mut self.stack, taken);
        let call = self.stack.len() - header.size();
        let value =
            self.heap.allocate(Header::new(Kind::Thunk, header.address().0, header.size())?, &self.stack[call..]);
        let observation =
            self.heap.allocate(Header::new(Kind::Constructed, 0, 3)?, &[elimination, value, observations]);
        self.heap.set_part(object, header.size() - 1, observation);
        self.stack.truncate(call);
        self.stack.push(value);
        Ok(Address::ENTER)
    }

    #[inline(always)]
    fn halt(&mut self, kind: Kind, label: u32) -> Next {
        if kind == Kind::Object {
            self.stack.push(Word::ZERO);
        }
        let value = match &self.stack[self.floor..] {
            [] if kind == Kind::Neutral => Word::symbol(SymbolId(label)),
            parts => self.heap.allocate(Header::new(kind, label, parts.len())?, parts),
        };
        self.stack.truncate(self.floor);
        self.deliver(value)
    }

    /// The branch of an `Op::Match` for a weak head normal form.
    #[inline(always)]
    fn open(&mut self, value: Word, first: SymbolId, count: u32) -> u32 {
        let branch = |symbol: SymbolId| symbol.0.wrapping_sub(first.0).min(count);
        let Some(cell) = self.heap.cell_of(value, Kind::Constructed) else {
            return value.as_symbol().map_or(count, branch);
        };
        let branch = branch(self.heap.header(cell).symbol());
        if branch < count {
            append(&mut self.stack, self.heap.parts(cell));
        }
        branch
    }

    #[inline(always)]
    fn build(&mut self, cells: Operands, pushed: Operands, dropped: u32) -> Result<(), GaveUp> {
        let (cells, pushed) = (self.program.operands(cells), self.program.operands(pushed));
        let (top, first_cell) = (self.stack.len(), self.heap.words.len());
        let read = |stack: &[Word], operand: &Operand| match *operand {
            Operand::Word(word) => word,
            Operand::Local(Depth(depth)) => stack[top.wrapping_sub(1 + depth as usize)],
            Operand::Built(position) => Word::cell(Pointer(first_cell + position as usize)),
        };
        let first_pushed = top - dropped as usize;
        if !cells.is_empty() {
            self.heap.words.extend(cells.iter().map(|operand| read(&self.stack, operand)));
        }
        match pushed {
            [a] => replace_top(first_pushed, [read(&self.stack, a)], &mut self.stack),
            [a, b] => replace_top(first_pushed, [read(&self.stack, a), read(&self.stack, b)], &mut self.stack),
            _ => {
                for operand in pushed {
                    self.stack.push(read(&self.stack, operand));
                }
                self.stack.drain(first_pushed..top);
            }
        }
        self.spend(1 + cells.len() / 32)
    }
}

#[inline(always)]
fn replace_top<const N: usize>(from: usize, words: [Word; N], stack: &mut Vec<Word>) {
    stack.truncate(from);
    stack.extend_from_slice(&words);
}
