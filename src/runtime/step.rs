//! The machine's loop, after Sestoft, "Deriving a lazy abstract machine". It never recurses.

use super::machine::Frame;
use super::native::arithmetic;
use super::program::{Instruction, Operands, Then};
use super::value::{Special, Tag};
use super::{CodeId, Event, Halt, Header, Kind, Machine, Operation, Program, Value, Values, View};
use crate::base::Literal;

/// What the machine does next.
enum Next {
    /// Brings a value to weak head normal form.
    Enter(Value),
    /// Hands a weak head normal form to the top frame.
    Give(Value),
    /// Starts a function, whose arguments are the stack from `base` on.
    Call(CodeId, usize),
    Run {
        pc: usize,
        base: usize,
    },
}

/// Leaves the loop.
enum Exit {
    Pause(Event),
    Halt(Halt),
}

type Step = Result<Next, Box<Exit>>;

#[cold]
fn halt(halt: Halt) -> Box<Exit> {
    Box::new(Exit::Halt(halt))
}

fn pause(event: Event) -> Step {
    Err(Box::new(Exit::Pause(event)))
}

impl Machine {
    pub(super) fn run(&mut self, program: &Program, value: Value) -> Result<Event, Halt> {
        let mut next = Next::Enter(value);
        loop {
            let step = match next {
                Next::Enter(value) => self.enter(program, value),
                Next::Give(value) => match self.frames.pop() {
                    Some(Frame::Stop) | None => return Ok(Event::Done(value)),
                    Some(frame) => self.give(program, value, frame),
                },
                Next::Call(code, base) => self.start(program, code, base).map(|pc| Next::Run { pc, base }),
                Next::Run { pc, base } => self.execute(program, pc, base),
            };
            next = match step.map_err(|exit| *exit) {
                Ok(next) => next,
                Err(Exit::Pause(event)) => return Ok(event),
                Err(Exit::Halt(halt)) => return Err(halt),
            }
        }
    }

    /// The only place where the collector runs.
    #[inline(always)]
    fn start(&mut self, program: &Program, code: CodeId, base: usize) -> Result<usize, Box<Exit>> {
        self.steps += 1;
        if self.steps > self.next_check {
            self.check(base).map_err(|reason| {
                self.stack.truncate(base);
                halt(reason)
            })?;
        }
        Ok(program.codes[code.0 as usize].entry as usize)
    }

    #[inline(always)]
    fn enter(&mut self, program: &Program, value: Value) -> Step {
        let value = self.heap.resolve(value);
        if self.heap.is_evaluated(value) {
            return Ok(Next::Give(value));
        } else if let Some(fault) = value.as_special(Special::Fault) {
            return Err(halt(Halt::Fault(program.faults[fault as usize])));
        }
        let header = Header(self.heap.moving[value.address()]);
        if header == Header::HOLE {
            return Err(halt(Halt::BlackHole));
        }
        // A thunk whose value becomes that of another shares its frame, so a chain of them needs no stack.
        let first = self.thunk_on_top().unwrap_or_else(|| {
            self.stack.push(value);
            self.frames.push(Frame::Update);
            Header::HOLE.0
        });
        self.heap.replace(value, first);
        let base = self.stack.len();
        push_all(&mut self.stack, &self.heap.moving[value.address() + 1..][..header.size()]);
        Ok(Next::Call(CodeId(header.label()), base))
    }

    #[inline(always)]
    fn give(&mut self, program: &Program, value: Value, frame: Frame) -> Step {
        match frame {
            Frame::Continue { pc, base } => {
                self.stack.push(value);
                Ok(Next::Run { pc: pc as usize, base: base as usize })
            }
            Frame::Retry { pc, base, slot } => {
                self.stack[(base + slot) as usize] = value;
                Ok(Next::Run { pc: pc as usize, base: base as usize })
            }
            Frame::Update => {
                self.update(value);
                Ok(Next::Give(value))
            }
            Frame::Apply(count) => self.apply(program, value, self.stack.len() - count as usize),
            Frame::Project(field) => self.project(value, field),
            Frame::Normalise(pending) => self.normalise(value, pending),
            Frame::Stop => pause(Event::Done(value)),
        }
    }

    /// Applies an evaluated function to the stack from `base` on.
    #[inline(always)]
    fn apply(&mut self, program: &Program, function: Value, base: usize) -> Step {
        let Some((header, held)) = self.heap.object(function).filter(|(header, _)| header.kind() == Kind::Closure)
        else {
            self.stack.truncate(base);
            return if function == Value::ERASED { Ok(Next::Give(function)) } else { Err(halt(Halt::ILL_TYPED)) };
        };
        let code = CodeId(header.label());
        let (wanted, given) = (program.code(code).arity as usize - held.len(), self.stack.len() - base);
        if !held.is_empty() {
            push_all(&mut self.stack, held);
            for from in (base..base + given).rev() {
                self.stack[from + held.len()] = self.stack[from];
            }
            self.stack[base..].iter_mut().zip(held).for_each(|(slot, value)| *slot = *value);
        }
        if given < wanted {
            let header = Header::new(Kind::Closure, code.0, self.stack.len() - base);
            return Ok(Next::Give(self.heap.allocate(header, self.stack.drain(base..))));
        } else if given > wanted {
            self.stack[base..].rotate_right(given - wanted);
            self.frames.push(Frame::Apply((given - wanted) as u32));
        }
        Ok(Next::Call(code, base + given - wanted))
    }

    #[inline(always)]
    fn project(&mut self, record: Value, field: u32) -> Step {
        let position = field as usize;
        match self.heap.object(record) {
            Some((header, words)) if header.kind() == Kind::Data && position < words.len() => {
                Ok(Next::Enter(words[position]))
            }
            Some((header, words)) if position < header.memos() => {
                let memo = words[position];
                if memo != Value::UNSET {
                    return if self.is_computing(memo) {
                        pause(Event::FieldLoop { record, field })
                    } else {
                        Ok(Next::Enter(memo))
                    };
                }
                let hole = self.thunk_on_top().unwrap_or_else(|| {
                    let hole = self.heap.allocate(Header::HOLE, []);
                    self.stack.push(hole);
                    self.frames.push(Frame::Update);
                    hole
                });
                let words = &mut self.heap.moving[record.address() + 1..][..header.size()];
                words[position] = hole;
                let base = self.stack.len();
                push_all(&mut self.stack, &words[header.memos()..]);
                Ok(Next::Call(CodeId(header.label() + field), base))
            }
            _ if record == Value::ERASED => Ok(Next::Give(record)),
            _ => Err(halt(Halt::ILL_TYPED)),
        }
    }

    fn normalise(&mut self, value: Value, pending: u32) -> Step {
        let base = self.stack.len() - pending as usize;
        if let View::Data(_, parts) = self.heap.view(value) {
            self.stack.extend(parts.iter().rev());
        }
        if self.stack.len() == base {
            return Ok(Next::Give(Value::ERASED));
        }
        let next = self.stack.pop().unwrap_or(Value::ERASED);
        self.frames.push(Frame::Normalise((self.stack.len() - base) as u32));
        self.spend(1).map_err(halt)?;
        Ok(Next::Enter(next))
    }

    #[inline(always)]
    fn read(&self, operand: Value, base: usize) -> Value {
        read(&self.stack, operand, base)
    }

    /// Leaves the function at hand, for good or until the instruction at `pc`.
    #[inline(always)]
    fn leave(&mut self, then: Then, pc: usize, base: usize) {
        match then {
            Then::Push => self.frames.push(Frame::Continue { pc: pc as u32, base: base as u32 }),
            Then::Return => self.stack.truncate(base),
        }
    }

    /// Leaves likewise, with the operands on top of the stack. Gives the place of the first.
    #[inline(always)]
    fn pass(&mut self, operands: &[Value], then: Then, pc: usize, base: usize) -> usize {
        let top = self.stack.len();
        for &operand in operands {
            self.stack.push(self.read(operand, base));
        }
        if then == Then::Push {
            self.leave(then, pc, base);
            return top;
        }
        for offset in 0..operands.len() {
            self.stack[base + offset] = self.stack[top + offset];
        }
        self.stack.truncate(base + operands.len());
        base
    }

    /// Computes an operand, and then runs the instruction at `pc` again.
    #[inline(always)]
    fn retry(&mut self, operand: Value, value: Value, pc: usize, base: usize) -> Step {
        // A constant that is not evaluated is a fault, so nothing comes back to its slot.
        let slot = if operand.tag() == Tag::Slot { operand.payload() as u32 } else { 0 };
        self.frames.push(Frame::Retry { pc: pc as u32, base: base as u32, slot });
        match value.as_symbol() {
            Some(symbol) => pause(Event::Inspect(symbol)),
            None => Ok(Next::Enter(value)),
        }
    }

    /// For an operand of a match that is of no form that the match knows.
    #[inline(always)]
    fn not_ready(&mut self, operand: Value, value: Value, pc: usize, base: usize) -> Step {
        if self.heap.is_evaluated(value) && value.as_symbol().is_none() {
            self.stack.truncate(base);
            return Err(halt(Halt::ILL_TYPED));
        }
        self.retry(operand, value, pc, base)
    }

    #[inline(always)]
    fn build(&mut self, header: Header, operands: &[Value], base: usize) {
        let object = self.heap.allocate(header, operands.iter().map(|&operand| read(&self.stack, operand, base)));
        self.stack.push(object);
    }

    #[inline(always)]
    fn execute(&mut self, program: &Program, mut pc: usize, mut base: usize) -> Step {
        loop {
            let here = pc;
            pc += 1;
            match program.instructions[here] {
                Instruction::Build(header, operands) => self.build(header, program.operands(operands), base),
                Instruction::Speculate(primitive, code, operands) => {
                    let operands = program.operands(operands);
                    match arithmetic(program, primitive, |n| self.heap.resolve(self.read(operands[n], base))) {
                        Some(result) => self.stack.push(result),
                        None => self.build(Header::new(Kind::Thunk, code.0, operands.len()), operands, base),
                    }
                }
                Instruction::Select { record, field, otherwise } => {
                    let record = self.heap.resolve(self.read(record, base));
                    let at_hand = self.heap.object(record).and_then(|(header, words)| {
                        let is_field = header.kind() == Kind::Data || (field as usize) < header.memos();
                        words.get(field as usize).copied().filter(|&word| is_field && word != Value::UNSET)
                    });
                    let value = at_hand.unwrap_or_else(|| self.heap.thunk(otherwise, &[record]));
                    self.stack.push(value);
                }
                Instruction::Shared { index, code } => {
                    let shared = &mut self.shared[index as usize];
                    if *shared == Value::UNSET {
                        *shared = self.heap.thunk(code, &[]);
                    }
                    self.stack.push(*shared);
                }
                Instruction::Record(def, operands) if self.watched.len() < self.watch_limit => {
                    self.watched.push((def, operands.count as usize));
                    let arguments = self.arguments(program, operands, base);
                    self.roots[0].extend(arguments);
                }
                Instruction::Record(..) => {}
                Instruction::Evaluate(operand, then) => {
                    let value = self.read(operand, base);
                    self.leave(then, pc, base);
                    return self.enter(program, value);
                }
                Instruction::Normalise(operand) => {
                    let value = self.read(operand, base);
                    self.leave(Then::Push, pc, base);
                    self.frames.push(Frame::Normalise(0));
                    return Ok(Next::Enter(value));
                }
                Instruction::Call(code, operands, then) => {
                    base = self.pass(program.operands(operands), then, pc, base);
                    pc = self.start(program, code, base)?;
                }
                Instruction::Apply(operands, then) => {
                    let (function, operands) = (program.operands(operands)[0], &program.operands(operands)[1..]);
                    let function = self.heap.resolve(self.read(function, base));
                    let first = self.pass(operands, then, pc, base);
                    if self.heap.is_evaluated(function) {
                        return self.apply(program, function, first);
                    }
                    self.frames.push(Frame::Apply(operands.len() as u32));
                    return Ok(Next::Enter(function));
                }
                Instruction::Project { record, field, then } => {
                    let record = self.heap.resolve(self.read(record, base));
                    self.leave(then, pc, base);
                    if self.heap.is_evaluated(record) {
                        return self.project(record, field);
                    }
                    self.frames.push(Frame::Project(field));
                    return Ok(Next::Enter(record));
                }
                Instruction::Compute { operation, operands, site, then } => {
                    let all = program.operands(operands);
                    if let Operation::Primitive(primitive) = operation
                        && let Some(result) =
                            arithmetic(program, primitive, |n| self.heap.resolve(self.read(all[n], base)))
                    {
                        if then == Then::Return {
                            self.stack.truncate(base);
                            return Ok(Next::Give(result));
                        }
                        self.stack.push(result);
                        continue;
                    }
                    for &operand in all {
                        let value = self.heap.resolve(self.read(operand, base));
                        if !self.heap.is_evaluated(value) {
                            return self.retry(operand, value, here, base);
                        }
                    }
                    let arguments = self.arguments(program, operands, base);
                    self.leave(then, pc, base);
                    return self.operate(operation, site, arguments);
                }
                Instruction::Solve { corec, is_recursive, operands, then } => {
                    let arguments = self.arguments(program, operands, base);
                    self.leave(then, pc, base);
                    return pause(Event::Call { corec, is_recursive, arguments });
                }
                Instruction::Match { value: operand, first, table, count } => {
                    let value = self.heap.resolve(self.read(operand, base));
                    let (constructor, arguments) = match self.heap.object(value) {
                        Some((header, words)) if header.kind() == Kind::Data => (header.label(), words),
                        _ if value.tag() == Tag::Constant => (value.payload() as u32, &[][..]),
                        _ => (u32::MAX, &[][..]),
                    };
                    let position = constructor.wrapping_sub(first.0);
                    if position >= count {
                        return self.not_ready(operand, value, here, base);
                    }
                    pc = program.jumps[(table + position) as usize] as usize;
                    push_all(&mut self.stack, arguments);
                }
                Instruction::MatchNat { value: operand, successor } => {
                    let value = self.heap.resolve(self.read(operand, base));
                    let predecessor = if value.tag() == Tag::Nat {
                        value.payload().checked_sub(1).map(|n| Value::new(Tag::Nat, n))
                    } else if self.heap.is_evaluated(value)
                        && let View::Literal(Literal::Nat(n)) = self.heap.view(value)
                    {
                        n.predecessor().map(|n| self.charged_literal(Literal::Nat(n)))
                    } else {
                        return self.not_ready(operand, value, here, base);
                    };
                    if let Some(predecessor) = predecessor {
                        self.stack.push(predecessor);
                        pc = successor as usize;
                    }
                }
                Instruction::MatchLiteral { value: operand, literal, otherwise } => {
                    let value = self.heap.resolve(self.read(operand, base));
                    match (self.heap.view(value), self.heap.view(literal)) {
                        (View::Literal(found), View::Literal(wanted)) if found == wanted => {}
                        (View::Literal(_), _) => pc = otherwise as usize,
                        _ => return self.not_ready(operand, value, here, base),
                    }
                }
            }
        }
    }

    fn arguments(&self, program: &Program, operands: Operands, base: usize) -> Values {
        program.operands(operands).iter().map(|&operand| self.heap.resolve(self.read(operand, base))).collect()
    }

    #[inline(never)]
    fn operate(&mut self, operation: Operation, site: u32, arguments: Values) -> Step {
        match operation {
            Operation::Primitive(primitive) if self.can_compute(primitive, &arguments) => {
                self.compute(primitive, &arguments).map(Next::Give).map_err(halt)
            }
            _ => pause(Event::Operation { operation, site: self.program.sites[site as usize], arguments }),
        }
    }
}

#[inline(always)]
fn read(stack: &[Value], operand: Value, base: usize) -> Value {
    if operand.tag() == Tag::Slot { stack[base + operand.address()] } else { operand }
}

/// For the few words at a time that the machine moves, a loop is faster than a call of `memcpy`.
#[inline(always)]
fn push_all(stack: &mut Vec<Value>, values: &[Value]) {
    for &value in values {
        stack.push(value);
    }
}
