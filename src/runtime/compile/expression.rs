//! The instructions for one expression, whose value is needed now or may be later.

use super::{Body, Compiler, Entry, Helper};
use crate::base::{Builtin, stack};
use crate::runtime::erased::{Depth, Expr, ExprId, Var};
use crate::runtime::instruction::{Instruction, Then};
use crate::runtime::native::is_arithmetic;
use crate::runtime::{Header, Kind, Operation, Site, Value};

impl Compiler<'_> {
    /// Whether `delay` needs no thunk for it when the variables in it are evaluated.
    fn is_cheap(&self, expr: ExprId, depth: u32) -> bool {
        let all_cheap = |parts: &[ExprId]| depth > 0 && parts.iter().all(|&part| self.is_cheap(part, depth - 1));
        match self.reached().function.expr(expr) {
            Expr::Var(_) | Expr::Constant(_) => true,
            Expr::Global(def, arguments) => {
                arguments.is_empty() && matches!(self.entries[self.usage.numbers[def]], Entry::Shared { .. })
            }
            Expr::Project(record, _) => all_cheap(&[*record]),
            Expr::Compute(Operation::Primitive(primitive), _, parts) => is_arithmetic(*primitive) && all_cheap(parts),
            _ => false,
        }
    }

    fn delay_all(&mut self, exprs: &[ExprId]) -> Vec<Value> {
        exprs.iter().map(|&expr| self.delay(expr)).collect()
    }

    /// Makes a value that stands for the expression, and evaluates nothing that may be slow or fail.
    fn delay(&mut self, id: ExprId) -> Value {
        const CHEAP_DEPTH: u32 = 4;
        stack::deeper(|| match self.reached().function.expr(id) {
            Expr::Var(variable) => self.values[variable],
            Expr::Constant(value) => *value,
            Expr::Data(constructor, arguments) if arguments.is_empty() => constructor.constant(),
            Expr::Data(constructor, arguments) => {
                let arguments = self.delay_all(arguments);
                if self.program.role(Builtin::Suc) == Some(*constructor) {
                    return self.emit(Instruction::Successor(Header::new(Kind::Data, constructor.0, 1), arguments[0]));
                }

                self.build(Kind::Data, constructor.0, &arguments)
            }
            Expr::Lambda(parameters, body) => {
                let code = self.lift(self.unit, [self.free(id), parameters].concat(), Body::Expr(*body));
                self.build(Kind::Closure, code.0, &self.variables(self.free(id)))
            }
            Expr::Comatch(constructor, fields) => {
                let first = self.program.codes.len() as u32;
                for &field in fields {
                    let code = self.lift(self.unit, self.free(id).to_vec(), Body::Expr(field));
                    self.program.codes[code.0 as usize].record = Some(*constructor);
                }
                let words = [vec![Value::UNSET; fields.len()], self.variables(self.free(id))].concat();
                let header = Header::new(Kind::Object, first, words.len()).with_memos(fields.len());
                let operands = self.operands(&words);
                self.emit(Instruction::Build(header, operands))
            }
            Expr::Compute(Operation::Primitive(primitive), _, arguments) if self.is_cheap(id, CHEAP_DEPTH) => {
                let code = self.helper(Helper::Compute(Operation::Primitive(*primitive)), arguments.len());
                let arguments = self.delay_all(arguments);
                let operands = self.operands(&arguments);
                self.emit(Instruction::Speculate(*primitive, code, operands))
            }
            Expr::Project(record, field) if self.is_cheap(id, CHEAP_DEPTH) => {
                let (record, otherwise) = (self.delay(*record), self.helper(Helper::Project(*field), 1));
                self.emit(Instruction::Select { record, field: *field, otherwise })
            }
            Expr::Global(def, arguments) => {
                let callee = self.usage.numbers[def];
                let arity = self.usage.reached[callee].used.len();
                match self.entries[callee] {
                    _ if arguments.len() < arity => self.partial(callee, arguments),
                    Entry::Shared { index, code } if arguments.len() == arity => {
                        self.emit(Instruction::Shared { index, code })
                    }
                    _ => self.suspend(id),
                }
            }
            _ => self.suspend(id),
        })
    }

    fn suspend(&mut self, id: ExprId) -> Value {
        let code = self.lift(self.unit, self.free(id).to_vec(), Body::Expr(id));
        self.build(Kind::Thunk, code.0, &self.variables(self.free(id)))
    }

    fn partial(&mut self, callee: usize, arguments: &[ExprId]) -> Value {
        let reached = &self.usage.reached[callee];
        let trace = self.trace_for(callee);
        let key = (callee, trace.is_some() || self.reached().recursive_calls.contains(&callee));
        let code = self.whole.get(&key).copied().unwrap_or_else(|| {
            self.lift(
                self.unit,
                trace.into_iter().chain((0..reached.function.arity).map(Var)).collect(),
                Body::Whole(callee),
            )
        });
        self.whole.insert(key, code);
        self.program.codes[code.0 as usize].name = if trace.is_none() { reached.def } else { None };
        let held = arguments.iter().zip(&reached.used);
        let held: Vec<_> =
            held.map(|(&argument, &used)| if used { self.delay(argument) } else { Value::ERASED }).collect();
        self.build(Kind::Closure, code.0, &[self.variables(trace.as_slice()), held].concat())
    }

    /// The trace goes with a call that stays on its cycle. Any other call starts with no active calls.
    fn trace_for(&self, callee: usize) -> Option<Var> {
        let cycle = self.usage.reached[callee].traced_cycle;
        (cycle.is_some() && cycle == self.reached().traced_cycle).then_some(Var::TRACE)
    }

    /// For an operand that its instruction evaluates at once: a call is made now rather than suspended.
    fn needed(&mut self, id: ExprId) -> Value {
        match self.reached().function.expr(id) {
            Expr::Var(_) | Expr::Constant(_) | Expr::Data(..) | Expr::Lambda(..) => self.delay(id),
            _ => self.evaluate(id, Then::Push),
        }
    }

    pub(super) fn evaluate(&mut self, id: ExprId, then: Then) -> Value {
        stack::deeper(|| match self.reached().function.expr(id) {
            Expr::Global(def, arguments)
                if arguments.len() >= self.usage.reached[self.usage.numbers[def]].used.len() =>
            {
                self.call(self.usage.numbers[def], arguments, then)
            }
            Expr::Compute(operation, site, arguments) => {
                let arguments: Vec<_> = arguments.iter().map(|&argument| self.needed(argument)).collect();
                self.compute(*operation, *site, &arguments, then)
            }
            Expr::Apply(function, arguments) => {
                let function = self.needed(*function);
                self.apply(function, arguments, then)
            }
            Expr::Project(record, field) => {
                let record = self.needed(*record);
                self.emit(Instruction::Project { record, field: *field, then })
            }
            Expr::Let(variable, value, body) => {
                if self.free(*body).contains(variable) {
                    let value = self.delay(*value);
                    self.values.insert(*variable, value);
                }
                self.evaluate(*body, then)
            }
            Expr::Force(variable, depth, body) => {
                let value = self.values[variable];
                self.emit(if *depth == Depth::Head {
                    Instruction::Evaluate(value, Then::Push)
                } else {
                    Instruction::Normalise(value)
                });
                self.evaluate(*body, then)
            }
            expr @ (Expr::Match(..) | Expr::MatchNat { .. } | Expr::MatchNumber { .. } | Expr::MatchLiteral { .. })
                if then == Then::Return =>
            {
                self.branch(expr);
                Value::ERASED
            }
            _ => {
                let value = self.delay(id);
                self.emit(Instruction::Evaluate(value, then))
            }
        })
    }

    /// Compiles one branch, which begins with these variables pushed, and gives its address.
    fn arm(&mut self, variables: &[Var], body: ExprId) -> u32 {
        let (pc, depth) = (self.pc(), self.depth);
        self.bind(variables);
        self.evaluate(body, Then::Return);
        self.depth = depth;
        pc
    }

    /// An instruction that jumps over `body` if its test fails.
    fn test(&mut self, body: ExprId, instruction: impl Fn(u32) -> Instruction) {
        let at = self.pc() as usize;
        self.program.instructions.push(instruction(0));
        self.arm(&[], body);
        self.program.instructions[at] = instruction(self.pc());
    }

    fn branch(&mut self, expr: &Expr) {
        match expr {
            Expr::Match(variable, first, branches) => {
                let (value, table) = (self.values[variable], self.program.jumps.len());
                self.program.jumps.resize(table + branches.len(), 0);
                let count = branches.len() as u32;
                self.program.instructions.push(Instruction::Match { value, first: *first, table: table as u32, count });
                for (position, (variables, body)) in branches.iter().enumerate() {
                    self.program.jumps[table + position] = self.arm(variables, *body);
                }
            }
            Expr::MatchNat { value, zero, predecessor, successor } => {
                let value = self.values[value];
                self.test(*zero, |successor| Instruction::MatchNat { value, successor });
                self.arm(&[*predecessor], *successor);
            }
            Expr::MatchNumber { value, then, otherwise } => {
                let value = self.values[value];
                self.test(*then, |otherwise| Instruction::MatchNumber { value, otherwise });
                self.arm(&[], *otherwise);
            }
            Expr::MatchLiteral { value, branches, otherwise } => {
                let value = self.values[value];
                for &(literal, body) in branches {
                    self.test(body, |otherwise| Instruction::MatchLiteral { value, literal, otherwise });
                }
                self.arm(&[], *otherwise);
            }
            _ => {}
        }
    }

    pub(super) fn compute(
        &mut self,
        operation: Operation,
        site: Option<Site>,
        arguments: &[Value],
        then: Then,
    ) -> Value {
        let operands = self.operands(arguments);
        self.program.sites.push(site);
        self.emit(Instruction::Compute { operation, operands, site: self.program.sites.len() as u32 - 1, then })
    }

    fn call(&mut self, callee: usize, arguments: &[ExprId], then: Then) -> Value {
        let reached = &self.usage.reached[callee];
        let (own, further) = arguments.split_at(reached.used.len());
        // Strict arguments go first, so that the others are not held while they are computed.
        let (strict, used) = (self.strict[callee], || (0..own.len()).filter(|&position| reached.used[position]));
        let early: Vec<_> =
            used().map(|position| strict.contains(position).then(|| self.needed(own[position]))).collect();
        let passed: Vec<_> =
            used().zip(early).map(|(position, early)| early.unwrap_or_else(|| self.delay(own[position]))).collect();
        if further.is_empty() {
            return self.enter(callee, &passed, then);
        }
        let function = self.enter(callee, &passed, Then::Push);
        self.apply(function, further, then)
    }

    pub(super) fn enter(&mut self, callee: usize, arguments: &[Value], then: Then) -> Value {
        let trace = self.usage.reached[callee]
            .traced_cycle
            .map(|_| self.trace_for(callee).map_or(Value::ERASED, |it| self.values[&it]));
        let operands = self.operands(&[arguments, trace.as_slice()].concat());
        let instruction = match self.entries[callee] {
            Entry::Code(code) => Instruction::Call(code, operands, then),
            Entry::Shared { index, code } => {
                Instruction::Evaluate(self.emit(Instruction::Shared { index, code }), then)
            }
            Entry::Corec(corec) => Instruction::Solve {
                corec,
                is_recursive: self.reached().recursive_calls.contains(&callee),
                operands,
                then,
            },
        };
        self.emit(instruction)
    }

    fn apply(&mut self, function: Value, arguments: &[ExprId], then: Then) -> Value {
        let all = [vec![function], self.delay_all(arguments)].concat();
        let operands = self.operands(&all);
        self.emit(Instruction::Apply(operands, then))
    }
}
