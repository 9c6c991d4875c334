//! The machine's loop, after Sestoft, "Deriving a lazy abstract machine". It never recurses.

use super::instruction::Projection;
use super::machine::Frame;
use super::value::Special;
use super::{CodeId, Demand, Event, Halt, Header, Kind, Machine, Program, Value, View};

/// What the machine does next.
pub(super) enum Next {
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
pub(super) enum Exit {
    Pause(Event),
    Halt(Halt),
}

pub(super) type Step = Result<Next, Box<Exit>>;

#[cold]
pub(super) fn halt(halt: Halt) -> Box<Exit> {
    Box::new(Exit::Halt(halt))
}

pub(super) fn pause(event: Event) -> Step {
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
    pub(super) fn start(&mut self, program: &Program, code: CodeId, base: usize) -> Result<usize, Box<Exit>> {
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
    pub(super) fn enter(&mut self, program: &Program, value: Value) -> Step {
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
    pub(super) fn apply(&mut self, program: &Program, function: Value, base: usize) -> Step {
        let Some((header, held)) = self.heap.object(function).filter(|(header, _)| header.kind() == Kind::Closure)
        else {
            if let Some(variable) = function.as_variable() {
                self.frames.push(Frame::Apply((self.stack.len() - base) as u32));
                return pause(Event::Narrow(variable, Demand::Other));
            }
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
    pub(super) fn project(&mut self, record: Value, projection: Projection) -> Step {
        let (field, position) = (projection.position, projection.position as usize);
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
            _ => {
                if let Some(symbol) = record.as_symbol() {
                    self.frames.push(Frame::Project(projection));
                    return pause(Event::Inspect(symbol));
                }
                let variable = record.as_variable().ok_or_else(|| halt(Halt::ILL_TYPED))?;
                self.frames.push(Frame::Project(projection));
                pause(Event::Narrow(variable, projection.record.map_or(Demand::Other, |it| Demand::Constructor(it, 1))))
            }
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
}

/// For the few words at a time that the machine moves, a loop is faster than a call of `memcpy`.
#[inline(always)]
pub(super) fn push_all(stack: &mut Vec<Value>, values: &[Value]) {
    for &value in values {
        stack.push(value);
    }
}
