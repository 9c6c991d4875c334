//! Erased functions to instructions. Each thunk, λ and field is lifted out as a function of the
//! variables that it captures.

mod expression;

use super::erase::Eraser;
use super::erased::{Expr, ExprId, Var};
use super::instruction::{Instruction, Operands, Projection, Then};
use super::program::Code;
use super::strictness::{Strict, strictness};
use super::usage::{Reached, Usage};
use super::value::Tag;
use super::{CodeId, Corec, CorecId, Halt, Header, Heap, Kind, Operation, Program, Value, Watch};
use crate::core::{Further, Signature, Term};
use rustc_hash::FxHashMap;

/// Gives the program, and the code that applies the term to `arity` arguments, which may be logic variables.
pub(super) fn compile(
    signature: &Signature,
    term: &Term,
    arity: u32,
    watch: &Watch,
    heap: &mut Heap,
) -> Result<(Program, CodeId), Halt> {
    let mut analyse = |has_variables| {
        let mut program = Program::new(signature, has_variables);
        let mut eraser = Eraser::new(signature, &mut program, heap);
        let usage = Usage::of(eraser.closed_term(term, arity), signature, eraser, watch);
        (program, usage)
    };
    let (mut program, mut usage) = analyse(arity > 0);
    if arity == 0 && usage.reached.iter().any(Reached::is_search) {
        (program, usage) = analyse(true);
    }
    let mut compiler = Compiler {
        usage: &usage,
        strict: strictness(&usage, program.has_variables),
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
    let main = compiler.lift(0, (0..arity).map(Var).collect(), Body::Expr(usage.reached[0].function.body));
    compiler.program.active_result = compiler.helper(Helper::Compute(Operation::ActiveResult), 1);
    compiler.program.application = compiler.helper(Helper::Apply, 2);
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
    Compute(Operation),
    Project(Projection),
    Apply,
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
    strict: Vec<Strict>,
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
        let Reached { def: owner, chooses, .. } = self.usage.reached[unit];
        self.program.codes.push(Code {
            entry: 0,
            arity: parameters.len() as u32,
            name: None,
            owner,
            chooses,
            record: None,
        });
        self.pending.push(Job { code, unit, parameters, body });
        code
    }

    fn declare(&mut self, unit: usize) {
        let reached = &self.usage.reached[unit];
        let (function, own) = (&reached.function, used_parameters(reached));
        let parameters: Vec<Var> = own.iter().copied().chain(reached.traced_cycle.map(|_| Var::TRACE)).collect();
        let code = self.lift(unit, parameters.clone(), Body::Definition);
        let is_value = matches!(function.expr(function.body), Expr::Data(..) | Expr::Comatch(..));
        let entry = if let (Some(method), Some(def), Some(group)) = (function.solver, reached.def, reached.group) {
            let mut has_varying_seed = false;
            let method = method.map(|&(further, body), _| {
                has_varying_seed |= !reached.free[body.0 as usize].is_empty();
                let further: Vec<Var> = match further {
                    Further::Plain(count) => (function.arity..function.arity + count).map(Var).collect(),
                    Further::ActiveCall => [0]
                        .into_iter()
                        .chain(own.iter().map(|it| 1 + it.0))
                        .map(|it| Var(function.arity + it))
                        .collect(),
                };
                self.lift(unit, [&parameters[..], &further].concat(), Body::Expr(body))
            });
            let (passed, ignored) = (own.iter().map(|parameter| parameter.0).collect(), function.ignored.clone());
            self.program.corecs.push(Corec { def, group, body: code, method, passed, ignored, has_varying_seed });
            Entry::Corec(CorecId(self.program.corecs.len() as u32 - 1))
        } else if parameters.is_empty()
            && (function.arity == 0 || is_value)
            && !reached.is_in_system
            && !reached.searches
        {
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
            Body::Helper(Helper::Compute(it)) => _ = self.compute(it, None, &slots, Then::Return),
            Body::Helper(Helper::Apply) => {
                let operands = self.operands(&slots);
                self.emit(Instruction::Apply(operands, Then::Return));
            }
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
}
