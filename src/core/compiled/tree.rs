//! Compiling definitions and their case trees, one node at a time. The rules are those of `core::matching`.

use super::GaveUp;
use super::body::{Builder, Jump};
use super::program::{Depth, Job, Op, Operand, Program, Symbol};
use super::word::{Address, Kind, SymbolId};
use crate::base::{Builtin, DefId};
use crate::core::{CaseTree, Clause, Def, DefKind, Level, Primitive, Slot, Term};

/// A node of a case tree, and what is on the stack when it is reached.
#[derive(Clone)]
pub(super) struct Case<'a> {
    def: DefId,
    entry: Address,
    clauses: &'a [Clause],
    tree: &'a CaseTree,
    slots: Vec<Depth>,
    /// Eliminations of the call.
    taken: u32,
    /// Words that matching has put above the eliminations.
    pushed: u32,
}

impl<'a> Case<'a> {
    /// The case at `tree`, once `count` more slots have been pushed, the first on top.
    fn below(&self, tree: &'a CaseTree, count: u32) -> Case<'a> {
        let earlier = self.slots.iter().map(|depth| Depth(depth.0 + count));
        Case { tree, slots: earlier.chain((0..count).map(Depth)).collect(), pushed: self.pushed + count, ..*self }
    }

    fn place(&self, Slot(slot): Slot) -> Result<Depth, GaveUp> {
        self.slots.get(slot as usize).copied().ok_or(GaveUp)
    }

    fn next_elimination(&self) -> Depth {
        Depth(self.pushed + self.taken)
    }

    fn waiting_as(&self, kind: Kind) -> Op<'a> {
        Op::Halt { dropped: self.pushed, kind, label: self.entry.0 }
    }
}

/// Whether the machine has rules for a visible definition. A call of any other is neutral, which can only hide an
/// equality.
pub(super) fn computes(def: &Def) -> bool {
    match def.kind {
        DefKind::Primitive(primitive) => primitive.is_on_literals(),
        _ => def.as_unfolding().is_some_and(|function| function.tree.is_some()),
    }
}

impl<'a> Program<'a> {
    pub(super) fn compile_definition(&mut self, id: DefId, entry: Address) -> Result<Op<'a>, GaveUp> {
        let def: &'a Def = self.ev.sig.def(id).ok_or(GaveUp)?;
        let waiting = |kind| Op::Halt { dropped: 0, kind, label: entry.0 };
        match &def.kind {
            DefKind::Constructor(constructor) => {
                let mut builder = Builder::new(self);
                let arguments = (0..constructor.arity).map(|depth| Operand::Local(Depth(depth))).collect();
                let value = builder.constructed(id, arguments)?;
                let build = builder.finish(Jump::entering(value), constructor.arity);
                Ok(Op::Take { words: constructor.arity, branches: self.add([build, waiting(Kind::Function)]) })
            }
            DefKind::Primitive(primitive) => {
                let stuck = self.stuck(id, 0);
                Ok(self.compile_primitive(*primitive, stuck, waiting(Kind::Function)))
            }
            _ => {
                let function = def.as_unfolding().ok_or(GaveUp)?;
                let (clauses, tree) = (&function.clauses, function.tree.as_ref().ok_or(GaveUp)?);
                let case = Case { def: id, entry, clauses, tree, slots: Vec::new(), taken: 0, pushed: 0 };
                let mut op = self.compile_case(case)?;
                if let Some(primitive) = function.native.filter(|primitive| primitive.is_on_literals()) {
                    op = self.compile_primitive(primitive, op, op);
                }
                if let Some(past) = &def.facts.waits_past {
                    op = Op::Wait { past, branches: self.add([op, waiting(Kind::Object)]) };
                }
                Ok(op)
            }
        }
    }

    fn compile_primitive(&mut self, primitive: Primitive, if_open: Op<'a>, if_partial: Op<'a>) -> Op<'a> {
        let arity = primitive.arity() as u32;
        let compute = Op::Compute { primitive, arity };
        let computed = (0..arity).rev().fold(compute, |then, depth| self.on_literal(Depth(depth), then, if_open));
        Op::Take { words: arity, branches: self.add([computed, if_partial]) }
    }

    fn on_literal(&mut self, at: Depth, then: Op<'a>, otherwise: Op<'a>) -> Op<'a> {
        let branches = self.next_address();
        self.add([then, otherwise, Op::Descend { at, branches }]);
        Op::Literal { at, branches }
    }

    fn stuck(&mut self, def: DefId, dropped: u32) -> Op<'a> {
        Op::Halt { dropped, kind: Kind::Neutral, label: self.intern(Symbol::Def(def)).0 }
    }

    fn defer_case(&mut self, case: Case<'a>) -> Op<'a> {
        self.effort += case.slots.len();
        self.defer(Job::Case(case))
    }

    pub(super) fn compile_case(&mut self, mut case: Case<'a>) -> Result<Op<'a>, GaveUp> {
        let stuck = self.stuck(case.def, case.pushed);
        Ok(match case.tree {
            CaseTree::Take(_) => {
                while let CaseTree::Take(then) = case.tree {
                    case.slots.push(case.next_elimination());
                    (case.tree, case.taken) = (then, case.taken + 1);
                }
                let (words, waiting) = (case.pushed + case.taken, case.waiting_as(Kind::Function));
                let then = self.defer_case(case);
                Op::Take { words, branches: self.add([then, waiting]) }
            }
            CaseTree::Comatch(fields) => {
                let projected = |(_, tree): &'a (_, CaseTree)| Case { taken: case.taken + 1, ..case.below(tree, 0) };
                let mut ops: Vec<Op> = fields.iter().map(|field| self.defer_case(projected(field))).collect();
                ops.push(case.waiting_as(Kind::Object));
                Op::Comatch { at: case.next_elimination(), count: fields.len() as u32, branches: self.add(ops) }
            }
            CaseTree::Match { slot, branches } => self.compile_match(&case, case.place(*slot)?, branches, stuck)?,
            CaseTree::MatchLiteral { slot, branches: among, otherwise } => {
                let trees = among.iter().map(|(_, tree)| tree).chain([&**otherwise]);
                let ops: Vec<Op> = trees.map(|tree| self.defer_case(case.below(tree, 0))).collect();
                let (at, branches) = (case.place(*slot)?, self.add(ops));
                self.on_literal(at, Op::Select { at, among, branches }, stuck)
            }
            CaseTree::Unpack { slot, fields, then } => {
                let record = Operand::Local(case.place(*slot)?);
                let then = self.defer_case(case.below(then, fields.len() as u32));
                let target = self.add([then]);
                let mut builder = Builder::new(self);
                let operands =
                    fields.iter().map(|field| builder.projected(record, *field)).collect::<Result<_, _>>()?;
                builder.finish(Jump { target, operands }, 0)
            }
            CaseTree::Leaf { clause, bindings, extra } => {
                let body = case.clauses.get(*clause as usize).and_then(|clause| clause.body.as_ref());
                let Some(body) = body else { return Ok(stuck) };
                let extra = extra.iter().map(|argument| case.place(argument.value)).collect::<Result<_, _>>()?;
                self.compile_leaf(&case, bindings, body, extra)?
            }
            CaseTree::Absurd(_) | CaseTree::Missing => stuck,
        })
    }

    fn compile_match(
        &mut self,
        case: &Case<'a>,
        at: Depth,
        branches: &'a [(DefId, CaseTree)],
        stuck: Op<'a>,
    ) -> Result<Op<'a>, GaveUp> {
        let sig = self.ev.sig;
        let (mut on_number, mut on_symbol) = ([None; 2], Vec::new());
        for (constructor, tree) in branches {
            let arity = self.arity(*constructor)? as u32;
            let op = self.defer_case(case.below(tree, arity));
            match [Builtin::Zero, Builtin::Suc].iter().position(|role| sig.is_builtin(*constructor, *role)) {
                Some(position) => on_number[position] = Some(op),
                None => on_symbol.push((self.intern(Symbol::Constructor(*constructor)), op)),
            }
        }
        // A branch that the indices rule out is taken only by an ill-typed call.
        let Some(first) = on_symbol.iter().map(|(id, _)| *id).min_by_key(|id| id.0) else {
            let [zero, suc] = on_number.map(|op| op.unwrap_or(Op::GiveUp));
            return Ok(Op::MatchNumber { at, branches: self.add([zero, suc, stuck]) });
        };
        let count = on_symbol.iter().map(|(id, _)| id.0 - first.0 + 1).max().unwrap_or(0);
        let is_constructor = |id| matches!(self.symbol(SymbolId(id)), Symbol::Constructor(_));
        let gaps = (first.0..first.0 + count).map(|id| if is_constructor(id) { Op::GiveUp } else { stuck });
        let mut ops: Vec<Op> = gaps.chain([stuck]).collect();
        on_symbol.into_iter().for_each(|(id, op)| ops[(id.0 - first.0) as usize] = op);
        Ok(Op::Match { at, first, count, branches: self.add(ops) })
    }

    fn compile_leaf(
        &mut self,
        case: &Case<'a>,
        bindings: &[Term],
        body: &Term,
        extra: Vec<Depth>,
    ) -> Result<Op<'a>, GaveUp> {
        let used = self.free_variables(body, Level(bindings.len() as u32));
        let slots: Vec<Option<Operand>> = case.slots.iter().map(|depth| Some(Operand::Local(*depth))).collect();
        let mut builder = Builder::new(self);
        let mut scope = vec![None; bindings.len()];
        for level in used {
            scope[level.position()] = Some(builder.operand(&slots, &bindings[level.position()])?);
        }
        let mut jump = builder.jump(&scope, body)?;
        jump.operands.extend(extra.into_iter().map(Operand::Local));
        Ok(builder.finish(jump, case.pushed + case.taken))
    }
}
