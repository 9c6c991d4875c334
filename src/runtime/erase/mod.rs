//! Core definitions to erased functions. Types, levels, sizes and irrelevant arguments become one
//! dummy value. A proof is an ordinary lazy value, so it costs nothing until it is matched.

mod native;
mod term;
mod tree;

use super::erased::{Expr, ExprId, Function, Var};
use super::program::rational_operations;
use super::{Fault, Heap, Operation, Program, Value};
use crate::base::DefId;
use crate::core::{self, Def, DefKind, Further, Signature, Term, TraceStyle};
use tree::arity_of;

pub(super) struct Eraser<'a> {
    signature: &'a Signature,
    program: &'a mut Program,
    heap: &'a mut Heap,
    rationals: Vec<(DefId, Operation, u32)>,
    bisimilar: Option<DefId>,
    /// The definition at hand; `None` in the expression that is run.
    owner: Option<DefId>,
    exprs: Vec<Expr>,
    variables: u32,
    /// Its clauses are those of a pruned search.
    prunes: bool,
}

impl<'a> Eraser<'a> {
    pub fn new(signature: &'a Signature, program: &'a mut Program, heap: &'a mut Heap) -> Eraser<'a> {
        let rationals = rational_operations(signature);
        let bisimilar = signature.library_definition("Rondeau.Regular", "bisimilar");
        Eraser {
            signature,
            program,
            heap,
            rationals,
            bisimilar,
            owner: None,
            exprs: Vec::new(),
            variables: 0,
            prunes: false,
        }
    }

    /// A closed term as a function of its first arguments.
    pub fn closed_term(&mut self, term: &Term, arity: u32) -> Function {
        let parameters = self.begin(None, arity);
        let head = self.term(term, &mut Vec::new());
        let body = self.apply_to(head, &parameters);
        self.finish(arity, body)
    }

    /// With `keeps_arguments`, the explicit arguments are passed even if they are not used.
    pub fn definition(&mut self, id: DefId, keeps_arguments: bool) -> Function {
        let signature = self.signature;
        let Some(def) = signature.def(id) else { return self.constant(id, Fault::Hole(None)) };
        if let Some((operation, arity)) = self.native(id) {
            let parameters = self.begin(Some(id), arity);
            let mut body = self.operation(operation, &parameters);
            if let Some((tree, clauses, order)) = self.narrowing_clauses(id) {
                let otherwise = self.tree(tree, clauses, &mut Vec::new(), &parameters);
                body = order
                    .iter()
                    .rev()
                    .fold(body, |then, &it| self.add(Expr::MatchNumber { value: Var(it), then, otherwise }));
            }
            return self.finish(arity, body);
        }
        match &def.kind {
            DefKind::Function(function @ core::Function { tree: Some(tree), .. }) => {
                let arity = function.solver.as_ref().map_or_else(|| arity_of(tree).unwrap_or(0), |solver| solver.arity);
                let parameters = self.begin(Some(id), arity);
                self.prunes =
                    function.solver.as_ref().and_then(|it| it.method.trace_style()) == Some(TraceStyle::PrunedSearch);
                let body = self.tree(tree, &function.clauses, &mut Vec::new(), &parameters);
                let solver = function.solver.as_ref().map(|solver| {
                    solver.method.map(|term, further| {
                        let head = self.term(term, &mut Vec::new());
                        let parameters: Vec<_> = match further {
                            Further::Plain(count) => (0..arity + count).map(Var).collect(),
                            Further::ActiveCall => {
                                (0..=arity).chain(arity + 1 + def.context_size..=2 * arity).map(Var).collect()
                            }
                        };
                        (further, self.apply_to(head, &parameters))
                    })
                });
                let kept =
                    if keeps_arguments || solver.is_some() { explicit_parameters(def, arity) } else { Vec::new() };
                let ignored = function.solver.as_ref().map(|solver| solver.ignored.clone()).unwrap_or_default();
                Function { solver, kept, ignored, ..self.finish(arity, body) }
            }
            DefKind::Constructor(constructor) => {
                let parameters = self.begin(Some(id), constructor.arity);
                let arguments = self.variables(&parameters);
                let body = self.construct(id, arguments);
                self.finish(constructor.arity, body)
            }
            DefKind::Postulate if !def.assumptions.contains(&crate::core::Assumption::Hole) => {
                self.constant(id, Fault::Postulate(id))
            }
            _ => self.constant(id, Fault::Hole(Some(id))),
        }
    }

    /// Leaves room for the further parameters of a solver's arguments.
    fn begin(&mut self, owner: Option<DefId>, arity: u32) -> Vec<Var> {
        (self.owner, self.variables) = (owner, 2 * arity + 2);
        self.prunes = false;
        (0..arity).map(Var).collect()
    }

    fn finish(&mut self, arity: u32, body: ExprId) -> Function {
        Function {
            arity,
            body,
            exprs: std::mem::take(&mut self.exprs),
            solver: None,
            kept: Vec::new(),
            ignored: Vec::new(),
        }
    }

    fn constant(&mut self, id: DefId, fault: Fault) -> Function {
        self.begin(Some(id), 0);
        let body = self.fault(fault);
        self.finish(0, body)
    }

    fn add(&mut self, expr: Expr) -> ExprId {
        self.exprs.push(expr);
        ExprId(self.exprs.len() as u32 - 1)
    }

    fn fresh(&mut self, count: usize) -> Vec<Var> {
        self.variables += count as u32;
        (self.variables - count as u32..self.variables).map(Var).collect()
    }

    fn variables(&mut self, variables: &[Var]) -> Vec<ExprId> {
        variables.iter().map(|&variable| self.add(Expr::Var(variable))).collect()
    }

    fn erased(&mut self) -> ExprId {
        self.add(Expr::Constant(Value::ERASED))
    }

    fn fault(&mut self, fault: Fault) -> ExprId {
        let fault = self.program.fault(fault);
        self.add(Expr::Constant(fault))
    }

    fn hole(&mut self) -> ExprId {
        self.fault(Fault::Hole(self.owner))
    }

    /// A variable for this value, defined in `lets` unless it is one already.
    fn name(&mut self, value: ExprId, lets: &mut Vec<(Var, ExprId)>) -> Var {
        if let Expr::Var(variable) = self.exprs[value.0 as usize] {
            return variable;
        }
        let variable = self.fresh(1)[0];
        lets.push((variable, value));
        variable
    }

    fn under(&mut self, lets: Vec<(Var, ExprId)>, body: ExprId) -> ExprId {
        lets.into_iter().rev().fold(body, |body, (variable, value)| self.add(Expr::Let(variable, value, body)))
    }

    fn apply(&mut self, head: ExprId, arguments: Vec<ExprId>) -> ExprId {
        let expr = match &self.exprs[head.0 as usize] {
            _ if arguments.is_empty() => return head,
            Expr::Global(id, earlier) => Expr::Global(*id, [&earlier[..], &arguments].concat()),
            // As `let`s, the arguments that the body ignores are seen to be unused.
            Expr::Lambda(parameters, body) if parameters.len() <= arguments.len() => {
                let (now, later) = arguments.split_at(parameters.len());
                let (lets, body) = (parameters.iter().copied().zip(now.iter().copied()).collect(), *body);
                let body = self.apply(body, later.to_vec());
                return self.under(lets, body);
            }
            _ => Expr::Apply(head, arguments),
        };
        self.add(expr)
    }

    fn apply_to(&mut self, head: ExprId, variables: &[Var]) -> ExprId {
        let arguments = self.variables(variables);
        self.apply(head, arguments)
    }
}

fn explicit_parameters(def: &Def, arity: u32) -> Vec<Var> {
    def.binders()
        .take(arity as usize)
        .zip(0..)
        .filter(|(binder, position)| *position >= def.context_size && binder.info.is_explicit())
        .map(|(_, position)| Var(position))
        .collect()
}
