//! Erased functions to instructions. Each thunk, λ and field is lifted out as a function of the
//! variables that it captures.

use super::erase::Eraser;
use super::erased::{Depth, Expr, ExprId, Var};
use super::program::{Code, Instruction, Operands, Then};
use super::usage::{Reached, Usage};
use super::value::Tag;
use super::{CodeId, Corec, CorecId, Halt, Header, Heap, Kind, Operation, Program, Site, Value, Watch};
use crate::base::stack;
use crate::core::{Primitive, Signature, Term};
use rustc_hash::FxHashMap;

/// Gives the program, and the code that computes the term.
pub(super) fn compile(
    signature: &Signature,
    term: &Term,
    watch: &Watch,
    heap: &mut Heap,
) -> Result<(Program, CodeId), Halt> {
    let mut program = Program::new(signature);
    let usage = Usage::of(term, signature, Eraser::new(signature, &mut program, heap), watch);
    let mut compiler = Compiler {
        usage: &usage,
        watch,
        program,
        entries: Vec::new(),
        whole: FxHashMap::default(),
        helpers: FxHashMap::default(),
        pending: Vec::new(),
        unit: 0,
        values: FxHashMap::default(),
        depth: 0,
        widest: 0,
    };
    let main = compiler.lift(0, Vec::new(), Body::Expr(usage.reached[0].function.body));
    (0..usage.reached.len()).for_each(|unit| compiler.declare(unit));
    while let Some(job) = compiler.pending.pop() {
        compiler.define(job);
    }
    let Compiler { program, widest, .. } = compiler;
    let fits = widest <= Header::MAX_COUNT && program.codes.len().max(program.constructors.len()) <= Header::MAX_LABEL;
    if fits { Ok((program, main)) } else { Err(Halt::ProgramTooLarge) }
}

/// How a definition is reached, given the arguments that it uses.
#[derive(Clone, Copy)]
enum Entry {
    Code(CodeId),
    Shared { index: u32, code: CodeId },
    Corec(CorecId),
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Helper {
    Compute(Primitive),
    Project(u32),
}

#[derive(Clone, Copy)]
enum Body {
    Expr(ExprId),
    /// The body of the definition itself.
    Definition,
    /// Takes all the arguments of this definition, and calls it with those that it uses.
    Whole(usize),
    Helper(Helper),
}

struct Job {
    code: CodeId,
    unit: usize,
    parameters: Vec<Var>,
    body: Body,
}

struct Compiler<'a> {
    usage: &'a Usage,
    watch: &'a Watch,
    program: Program,
    entries: Vec<Entry>,
    /// By definition, and by whether the call is a part of its own equations.
    whole: FxHashMap<(usize, bool), CodeId>,
    helpers: FxHashMap<Helper, CodeId>,
    pending: Vec<Job>,
    /// The definition at hand, where each of its variables is, and the size of the frame.
    unit: usize,
    values: FxHashMap<Var, Value>,
    depth: u64,
    widest: usize,
}

fn used_parameters(reached: &Reached) -> Vec<Var> {
    (0..).zip(&reached.used).filter(|(_, used)| **used).map(|(position, _)| Var(position)).collect()
}

impl<'a> Compiler<'a> {
    fn lift(&mut self, unit: usize, parameters: Vec<Var>, body: Body) -> CodeId {
        let code = CodeId(self.program.codes.len() as u32);
        self.widest = self.widest.max(parameters.len());
        self.program.codes.push(Code { entry: 0, arity: parameters.len() as u32, name: None, record: None });
        self.pending.push(Job { code, unit, parameters, body });
        code
    }

    fn declare(&mut self, unit: usize) {
        let reached = &self.usage.reached[unit];
        let (function, parameters) = (&reached.function, used_parameters(reached));
        let code = self.lift(unit, parameters.clone(), Body::Definition);
        let is_value = matches!(function.expr(function.body), Expr::Data(..) | Expr::Comatch(..));
        let entry = if let (Some(method), Some(def), Some(group)) = (function.solver, reached.def, reached.group) {
            let method = method.map(|&(further, body), _| {
                let further = (function.arity..function.arity + further).map(Var);
                self.lift(unit, parameters.iter().copied().chain(further).collect(), Body::Expr(body))
            });
            let passed = parameters.iter().map(|parameter| parameter.0).collect();
            self.program.corecs.push(Corec { def, group, body: code, method, passed });
            Entry::Corec(CorecId(self.program.corecs.len() as u32 - 1))
        } else if parameters.is_empty() && (function.arity == 0 || is_value) && !reached.is_in_system {
            self.program.shared_count += 1;
            Entry::Shared { index: self.program.shared_count as u32 - 1, code }
        } else {
            Entry::Code(code)
        };
        self.entries.push(entry);
    }

    fn define(&mut self, Job { code, unit, parameters, body }: Job) {
        self.program.codes[code.0 as usize].entry = self.pc();
        (self.unit, self.depth) = (unit, 0);
        self.values.clear();
        let slots = self.bind(&parameters);
        match body {
            Body::Expr(expr) => _ = self.evaluate(expr, Then::Return),
            Body::Definition => {
                let reached = self.reached();
                if let Some(def) = reached.def.filter(|def| self.watch.functions.contains(def)) {
                    let arguments = self.variables(&reached.function.kept);
                    let arguments = self.operands(&arguments);
                    self.program.instructions.push(Instruction::Record(def, arguments));
                }
                self.evaluate(reached.function.body, Then::Return);
            }
            Body::Whole(callee) => {
                let arguments = self.variables(&used_parameters(&self.usage.reached[callee]));
                self.enter(callee, &arguments, Then::Return);
            }
            Body::Helper(Helper::Compute(it)) => _ = self.compute(Operation::Primitive(it), None, &slots, Then::Return),
            Body::Helper(Helper::Project(field)) => {
                self.emit(Instruction::Project { record: slots[0], field, then: Then::Return });
            }
        }
    }

    fn reached(&self) -> &'a Reached {
        &self.usage.reached[self.unit]
    }

    fn free(&self, expr: ExprId) -> &'a [Var] {
        &self.reached().free[expr.0 as usize]
    }

    fn pc(&self) -> u32 {
        self.program.instructions.len() as u32
    }

    fn push_slot(&mut self) -> Value {
        self.depth += 1;
        Value::new(Tag::Slot, self.depth - 1)
    }

    fn bind(&mut self, variables: &[Var]) -> Vec<Value> {
        let slots: Vec<_> = variables.iter().map(|_| self.push_slot()).collect();
        self.values.extend(variables.iter().copied().zip(slots.iter().copied()));
        slots
    }

    /// Gives the slot of its result.
    fn emit(&mut self, instruction: Instruction) -> Value {
        self.program.instructions.push(instruction);
        self.push_slot()
    }

    fn operands(&mut self, values: &[Value]) -> Operands {
        self.widest = self.widest.max(values.len());
        self.program.operands.extend(values);
        Operands { start: (self.program.operands.len() - values.len()) as u32, count: values.len() as u32 }
    }

    fn variables(&self, variables: &[Var]) -> Vec<Value> {
        variables.iter().map(|variable| self.values[variable]).collect()
    }

    fn build(&mut self, kind: Kind, label: u32, words: &[Value]) -> Value {
        let operands = self.operands(words);
        self.emit(Instruction::Build(Header::new(kind, label, words.len()), operands))
    }

    fn helper(&mut self, helper: Helper, arity: usize) -> CodeId {
        let known = self.helpers.get(&helper).copied();
        let code = known.unwrap_or_else(|| self.lift(0, (0..arity as u32).map(Var).collect(), Body::Helper(helper)));
        *self.helpers.entry(helper).or_insert(code)
    }

    /// Whether `delay` needs no thunk for it when the variables in it are evaluated.
    fn is_cheap(&self, expr: ExprId, depth: u32) -> bool {
        let all_cheap = |parts: &[ExprId]| depth > 0 && parts.iter().all(|&part| self.is_cheap(part, depth - 1));
        match self.reached().function.expr(expr) {
            Expr::Var(_) | Expr::Constant(_) => true,
            Expr::Global(def, arguments) => {
                arguments.is_empty() && matches!(self.entries[self.usage.numbers[def]], Entry::Shared { .. })
            }
            Expr::Project(record, _) => all_cheap(&[*record]),
            Expr::Compute(Operation::Primitive(primitive), _, parts) => {
                super::native::is_arithmetic(*primitive) && all_cheap(parts)
            }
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
                let code = self.helper(Helper::Compute(*primitive), arguments.len());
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
        let key = (callee, self.reached().recursive_calls.contains(&callee));
        let code = self.whole.get(&key).copied().unwrap_or_else(|| {
            self.lift(self.unit, (0..reached.function.arity).map(Var).collect(), Body::Whole(callee))
        });
        self.whole.insert(key, code);
        self.program.codes[code.0 as usize].name = reached.def;
        let held = arguments.iter().zip(&reached.used);
        let held: Vec<_> =
            held.map(|(&argument, &used)| if used { self.delay(argument) } else { Value::ERASED }).collect();
        self.build(Kind::Closure, code.0, &held)
    }

    /// For an operand that its instruction evaluates at once: a call is made now rather than suspended.
    fn needed(&mut self, id: ExprId) -> Value {
        match self.reached().function.expr(id) {
            Expr::Var(_) | Expr::Constant(_) | Expr::Data(..) | Expr::Lambda(..) => self.delay(id),
            _ => self.evaluate(id, Then::Push),
        }
    }

    fn evaluate(&mut self, id: ExprId, then: Then) -> Value {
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
            expr @ (Expr::Match(..) | Expr::MatchNat { .. } | Expr::MatchLiteral { .. }) if then == Then::Return => {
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

    fn compute(&mut self, operation: Operation, site: Option<Site>, arguments: &[Value], then: Then) -> Value {
        let operands = self.operands(arguments);
        self.program.sites.push(site);
        self.emit(Instruction::Compute { operation, operands, site: self.program.sites.len() as u32 - 1, then })
    }

    fn call(&mut self, callee: usize, arguments: &[ExprId], then: Then) -> Value {
        let reached = &self.usage.reached[callee];
        let (own, further) = arguments.split_at(reached.used.len());
        // The strict argument goes first, so that the others are not held while it is computed.
        let strict = reached.function.strict_parameter().map(|position| (position, self.needed(own[position])));
        let passed = (0..own.len()).filter(|&position| reached.used[position]).map(|position| match strict {
            Some((strict, value)) if strict == position => value,
            _ => self.delay(own[position]),
        });
        let passed: Vec<_> = passed.collect();
        if further.is_empty() {
            return self.enter(callee, &passed, then);
        }
        let function = self.enter(callee, &passed, Then::Push);
        self.apply(function, further, then)
    }

    fn enter(&mut self, callee: usize, arguments: &[Value], then: Then) -> Value {
        let operands = self.operands(arguments);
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
