//! What each instruction does.

use super::instruction::{Instruction, Operands, Projection, Then};
use super::machine::Frame;
use super::native::arithmetic;
use super::step::{Next, Step, halt, pause, push_all};
use super::value::Tag;
use super::{Demand, Event, Halt, Header, Kind, Machine, Operation, Program, Value, Values, View};
use crate::base::{Builtin, Literal};

impl Machine {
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

    /// The value that comes next goes in the place of an operand, and the instruction at `pc` runs again.
    #[inline(always)]
    fn retry(&mut self, operand: Value, pc: usize, base: usize) {
        // A constant that is not evaluated is a fault, so nothing comes back to its slot.
        let slot = if operand.tag() == Tag::Slot { operand.payload() as u32 } else { 0 };
        self.frames.push(Frame::Retry { pc: pc as u32, base: base as u32, slot });
    }

    /// For an operand of a match that is of no form that the match knows.
    #[inline(always)]
    fn not_ready(&mut self, operand: Value, demand: Demand, pc: usize, base: usize) -> Step {
        let value = self.heap.resolve(self.read(operand, base));
        self.retry(operand, pc, base);
        if !self.heap.is_evaluated(value) {
            return Ok(Next::Enter(value));
        }
        let event = value.as_symbol().map(Event::Inspect).or_else(|| Some(Event::Narrow(value.as_variable()?, demand)));
        pause(event.ok_or_else(|| halt(Halt::ILL_TYPED))?)
    }

    /// For a number that is not small: its predecessor, if it is large or a lazy `suc`.
    #[cold]
    fn predecessor(&mut self, value: Value) -> Option<Value> {
        match self.heap.view(value) {
            View::Literal(Literal::Nat(n)) => Some(self.charged_literal(Literal::Nat(n.predecessor()?))),
            View::Data(suc, &[predecessor]) if self.program.role(Builtin::Suc) == Some(suc) => Some(predecessor),
            _ => None,
        }
    }

    #[inline(always)]
    fn build(&mut self, header: Header, operands: &[Value], base: usize) {
        let object = self.heap.allocate(header, operands.iter().map(|&operand| read(&self.stack, operand, base)));
        self.stack.push(object);
    }

    #[inline(always)]
    pub(super) fn execute(&mut self, program: &Program, mut pc: usize, mut base: usize) -> Step {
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
                Instruction::Select { record, field: Projection { position: field, .. }, otherwise } => {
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
                Instruction::Successor(header, operand) => {
                    match self.heap.resolve(self.read(operand, base)).as_nat().filter(|&n| n < Value::MAX_NAT) {
                        Some(n) => self.stack.push(Value::new(Tag::Nat, n + 1)),
                        None => self.build(header, &[operand], base),
                    }
                }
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
                            self.retry(operand, here, base);
                            return Ok(Next::Enter(value));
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
                        return self.not_ready(operand, Demand::Constructor(first, count), here, base);
                    }
                    pc = program.jumps[(table + position) as usize] as usize;
                    push_all(&mut self.stack, arguments);
                }
                Instruction::MatchNat { value: operand, successor } => {
                    let value = self.heap.resolve(self.read(operand, base));
                    let predecessor = if let Some(n) = value.as_nat() {
                        n.checked_sub(1).map(|n| Value::new(Tag::Nat, n))
                    } else if self.heap.is_evaluated(value)
                        && let Some(predecessor) = self.predecessor(value)
                    {
                        Some(predecessor)
                    } else {
                        return self.not_ready(operand, Demand::Nat, here, base);
                    };
                    if let Some(predecessor) = predecessor {
                        self.stack.push(predecessor);
                        pc = successor as usize;
                    }
                }
                Instruction::MatchNumber { value: operand, otherwise } => {
                    match self.heap.view(self.read(operand, base)) {
                        View::Literal(_) => {}
                        View::Unevaluated | View::Fault(_) => return self.not_ready(operand, Demand::Nat, here, base),
                        _ => pc = otherwise as usize,
                    }
                }
                Instruction::MatchLiteral { value: operand, literal, otherwise } => {
                    let value = self.heap.resolve(self.read(operand, base));
                    match (self.heap.view(value), self.heap.view(literal)) {
                        (View::Literal(found), View::Literal(wanted)) if found == wanted => {}
                        (View::Literal(_), _) => pc = otherwise as usize,
                        _ => return self.not_ready(operand, Demand::Other, here, base),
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
