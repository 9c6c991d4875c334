//! Core definitions to erased functions. Types, levels, sizes and irrelevant arguments become one
//! dummy value. A proof is an ordinary lazy value, so it costs nothing until it is matched.

use super::erased::{Depth, Expr, ExprId, Function, Var};
use super::program::{binders, rational_operations};
use super::{Fault, Heap, Operation, Program, RationalOperation, Site, Value};
use crate::base::{ArgInfo, Builtin, DefId, Span, stack};
use crate::core::{
    self, CaseTree, Clause, DatumType, Def, DefKind, Elim, Node, Primitive, PrimitiveType, Signature, Slot, Term,
};

/// The most further parameters that an argument of a solver takes.
const SOLVER_PARAMETERS: u32 = 2;

pub(super) struct Eraser<'a> {
    signature: &'a Signature,
    program: &'a mut Program,
    heap: &'a mut Heap,
    rationals: Vec<(DefId, RationalOperation)>,
    /// The definition at hand; `None` in the expression that is run.
    owner: Option<DefId>,
    exprs: Vec<Expr>,
    variables: u32,
}

impl<'a> Eraser<'a> {
    pub fn new(signature: &'a Signature, program: &'a mut Program, heap: &'a mut Heap) -> Eraser<'a> {
        let rationals = rational_operations(signature);
        Eraser { signature, program, heap, rationals, owner: None, exprs: Vec::new(), variables: 0 }
    }

    pub fn closed_term(&mut self, term: &Term) -> Function {
        self.begin(None, 0);
        let body = self.term(term, &mut Vec::new());
        self.finish(0, body)
    }

    /// With `keeps_arguments`, the explicit arguments are passed even if they are not used.
    pub fn definition(&mut self, id: DefId, keeps_arguments: bool) -> Function {
        let signature = self.signature;
        let Some(def) = signature.def(id) else { return self.constant(id, Fault::Hole(None)) };
        if let Some((operation, arity)) = self.native(id) {
            let parameters = self.begin(Some(id), arity);
            let body = self.operation(operation, &parameters);
            return self.finish(arity, body);
        }
        match &def.kind {
            DefKind::Function(function @ core::Function { tree: Some(tree), .. }) => {
                let arity = function.solver.as_ref().map_or_else(|| arity_of(tree).unwrap_or(0), |solver| solver.arity);
                let parameters = self.begin(Some(id), arity);
                let body = self.tree(tree, &function.clauses, &mut Vec::new(), &parameters);
                let solver = function.solver.as_ref().map(|solver| {
                    solver.method.map(|term, further| {
                        let head = self.term(term, &mut Vec::new());
                        (further, self.apply_to(head, &(0..arity + further).map(Var).collect::<Vec<_>>()))
                    })
                });
                let kept =
                    if keeps_arguments || solver.is_some() { explicit_parameters(def, arity) } else { Vec::new() };
                Function { solver, kept, ..self.finish(arity, body) }
            }
            DefKind::Constructor(constructor) => {
                let parameters = self.begin(Some(id), constructor.arity);
                let arguments = self.variables(&parameters);
                let body = self.construct(id, arguments);
                self.finish(constructor.arity, body)
            }
            DefKind::Postulate => self.constant(id, Fault::Postulate(id)),
            _ => self.constant(id, Fault::Hole(Some(id))),
        }
    }

    fn begin(&mut self, owner: Option<DefId>, arity: u32) -> Vec<Var> {
        (self.owner, self.variables) = (owner, arity + SOLVER_PARAMETERS);
        (0..arity).map(Var).collect()
    }

    fn finish(&mut self, arity: u32, body: ExprId) -> Function {
        Function { arity, body, exprs: std::mem::take(&mut self.exprs), solver: None, kept: Vec::new() }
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

    fn native(&self, id: DefId) -> Option<(Operation, u32)> {
        let primitive = match &self.signature.def(id)?.kind {
            DefKind::Primitive(primitive) => Some(*primitive),
            DefKind::Function(function) => function.native,
            _ => None,
        };
        let rational =
            || self.rationals.iter().find(|(def, _)| *def == id).map(|&(_, it)| (Operation::Rational(it), 2));
        primitive.map(|primitive| (Operation::Primitive(primitive), primitive.arity() as u32)).or_else(rational)
    }

    fn operation(&mut self, operation: Operation, parameters: &[Var]) -> ExprId {
        let arguments = self.variables(parameters);
        let Operation::Primitive(primitive) = operation else {
            return self.add(Expr::Compute(operation, None, arguments));
        };
        match primitive.ty() {
            PrimitiveType::FirstOrder { arguments: types, .. } => {
                let mut body = self.add(Expr::Compute(operation, None, arguments));
                for (&parameter, _) in parameters.iter().zip(types).filter(|(_, ty)| is_compound(ty)) {
                    body = self.add(Expr::Force(parameter, Depth::Whole, body));
                }
                body
            }
            PrimitiveType::Force => {
                let call = self.apply(arguments[5], vec![arguments[4]]);
                self.add(Expr::Force(parameters[4], Depth::Head, call))
            }
            PrimitiveType::Bisimilar => self.add(Expr::Compute(operation, None, arguments[1..].to_vec())),
            PrimitiveType::Injectivity(_) | PrimitiveType::ForceLemma | PrimitiveType::EraseEquality => {
                match self.program.role(Builtin::Refl) {
                    Some(refl) => {
                        let arguments = vec![self.erased(); self.program.constructor(refl).arity];
                        self.add(Expr::Data(refl, arguments))
                    }
                    None => self.erased(),
                }
            }
        }
    }

    /// `waiting` are the parameters that the tree has not taken yet.
    fn tree(&mut self, tree: &CaseTree, clauses: &[Clause], slots: &mut Vec<Var>, waiting: &[Var]) -> ExprId {
        let size = slots.len();
        let erased = stack::deeper(|| self.node(tree, clauses, slots, waiting));
        slots.truncate(size);
        erased.unwrap_or_else(|| self.hole())
    }

    fn node(&mut self, tree: &CaseTree, clauses: &[Clause], slots: &mut Vec<Var>, waiting: &[Var]) -> Option<ExprId> {
        let at = |slots: &[Var], slot: &Slot| slots.get(slot.0 as usize).copied();
        let expr = match tree {
            CaseTree::Take(then) => match waiting.split_first() {
                Some((&next, rest)) => {
                    slots.push(next);
                    return Some(self.tree(then, clauses, slots, rest));
                }
                None => {
                    let parameters = self.fresh(arity_of(tree).unwrap_or(1) as usize);
                    let body = self.tree(tree, clauses, slots, &parameters);
                    Expr::Lambda(parameters, body)
                }
            },
            CaseTree::Match { slot, branches } => {
                return self.split(at(slots, slot)?, branches, clauses, slots, waiting);
            }
            CaseTree::MatchLiteral { slot, branches, otherwise } => Expr::MatchLiteral {
                value: at(slots, slot)?,
                otherwise: self.tree(otherwise, clauses, slots, waiting),
                branches: (branches.iter())
                    .map(|(literal, then)| {
                        (self.heap.frozen_literal(literal.clone()), self.tree(then, clauses, slots, waiting))
                    })
                    .collect(),
            },
            CaseTree::Unpack { slot, fields, then } => {
                let record = self.add(Expr::Var(at(slots, slot)?));
                let variables = self.fresh(fields.len());
                slots.extend(&variables);
                let body = self.tree(then, clauses, slots, waiting);
                return Some(self.unpack(record, &variables, body));
            }
            CaseTree::Comatch(branches) => match branches.first() {
                None => Expr::Constant(Value::ERASED),
                Some((field, _)) => {
                    let DefKind::Field { record, .. } = self.signature.def(field.def)?.kind else { return None };
                    let constructor = self.program.constructors_of(self.signature, record)?;
                    Expr::Comatch(
                        constructor,
                        branches.iter().map(|(_, then)| self.tree(then, clauses, slots, &[])).collect(),
                    )
                }
            },
            CaseTree::Leaf { clause, bindings, extra } => {
                let Some(body) = &clauses.get(*clause as usize)?.body else { return Some(self.impossible()) };
                let mut lets = Vec::new();
                let mut context = (bindings.iter())
                    .map(|binding| {
                        let value = self.term(binding, slots);
                        self.name(value, &mut lets)
                    })
                    .collect();
                let body = self.term(body, &mut context);
                let extra = extra.iter().map(|argument| at(slots, &argument.value)).collect::<Option<Vec<_>>>()?;
                let body = self.apply_to(body, &[&extra, waiting].concat());
                return Some(self.under(lets, body));
            }
            // Evaluating the impossible value shows which postulate or solver it comes from.
            CaseTree::Absurd(slot) => Expr::Force(at(slots, slot)?, Depth::Head, self.impossible()),
            CaseTree::Missing => return Some(self.fault(Fault::MissingCase(self.owner?))),
        };
        Some(self.add(expr))
    }

    fn impossible(&mut self) -> ExprId {
        self.fault(Fault::Impossible(self.owner))
    }

    fn split(
        &mut self,
        value: Var,
        branches: &[(DefId, CaseTree)],
        clauses: &[Clause],
        slots: &mut Vec<Var>,
        waiting: &[Var],
    ) -> Option<ExprId> {
        let signature = self.signature;
        let impossible = self.impossible();
        let Some((any, _)) = branches.first() else {
            return Some(self.add(Expr::Force(value, Depth::Head, impossible)));
        };
        let owner = signature.def(*any)?.as_constructor()?.owner;
        let first = self.program.constructors_of(signature, owner)?;
        let count = if let DefKind::Data(data) = &signature.def(owner)?.kind { data.constructors.len() } else { 1 };
        let mut table = vec![(Vec::new(), impossible); count];
        for (constructor, then) in branches {
            let constructor = signature.def(*constructor)?.as_constructor()?;
            let variables = self.fresh(constructor.arity as usize);
            slots.extend(&variables);
            let then = self.tree(then, clauses, slots, waiting);
            slots.truncate(slots.len() - variables.len());
            *table.get_mut(constructor.position as usize)? = (variables, then);
        }
        let expr = if signature.is_builtin(owner, Builtin::Nat) {
            let zero = signature.def(signature.builtin(Builtin::Zero)?)?.as_constructor()?.position as usize;
            let (variables, successor) = table.get(zero ^ 1)?;
            let predecessor = variables.first().copied().unwrap_or(self.fresh(1)[0]);
            Expr::MatchNat { value, zero: table[zero].1, predecessor, successor: *successor }
        } else if self.program.constructor(first).record.is_some() {
            let record = self.add(Expr::Var(value));
            Expr::Force(value, Depth::Head, self.unpack(record, &table[0].0, table[0].1))
        } else {
            Expr::Match(value, first, table)
        };
        Some(self.add(expr))
    }

    fn unpack(&mut self, record: ExprId, fields: &[Var], body: ExprId) -> ExprId {
        let lets =
            (0..).zip(fields).map(|(position, &field)| (field, self.add(Expr::Project(record, position)))).collect();
        self.under(lets, body)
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

    fn term(&mut self, term: &Term, context: &mut Vec<Var>) -> ExprId {
        let size = context.len();
        let erased = stack::deeper(|| match term.node() {
            Node::App(head, elims) => self.spine(head, elims, context),
            _ => self.spine(term, &[], context),
        });
        context.truncate(size);
        erased
    }

    fn argument(&mut self, info: ArgInfo, term: &Term, context: &mut Vec<Var>) -> ExprId {
        if info.is_irrelevant() { self.erased() } else { self.term(term, context) }
    }

    fn spine(&mut self, head: &Term, elims: &[Elim<Term>], context: &mut Vec<Var>) -> ExprId {
        if matches!(head.node(), Node::Def(id, _) if self.is_erased(*id)) {
            return self.erased();
        }
        // The arguments before the first projection, and then each projection with those after it.
        let mut arguments = Vec::new();
        let mut projections: Vec<(u32, Vec<ExprId>)> = Vec::new();
        for elim in elims {
            match elim {
                Elim::Project(field) => projections.push((field.position, Vec::new())),
                Elim::Apply(info, term) => {
                    let argument = self.argument(*info, term, context);
                    projections.last_mut().map_or(&mut arguments, |(_, after)| after).push(argument);
                }
            }
        }
        let head = match head.node() {
            Node::Def(id, span) => self.call(*id, *span, arguments),
            Node::Con(id, given) => {
                let given: Vec<_> = given.iter().map(|arg| self.argument(arg.info, &arg.value, context)).collect();
                self.construct(*id, [given, arguments].concat())
            }
            _ => {
                let head = self.head(head, context);
                self.apply(head, arguments)
            }
        };
        projections.into_iter().fold(head, |record, (field, arguments)| {
            let field = self.add(Expr::Project(record, field));
            self.apply(field, arguments)
        })
    }

    fn head(&mut self, mut term: &Term, context: &mut Vec<Var>) -> ExprId {
        let expr = match term.node() {
            Node::Var(index) => match context.iter().nth_back(index.0 as usize) {
                Some(&variable) => Expr::Var(variable),
                None => return self.hole(),
            },
            Node::Lam(..) => {
                let mut parameters = Vec::new();
                while let Node::Lam(_, body) = term.node() {
                    parameters.extend(self.fresh(1));
                    term = body;
                }
                context.extend(&parameters);
                Expr::Lambda(parameters, self.term(term, context))
            }
            Node::Let { value, body, .. } => {
                let (value, mut lets) = (self.term(value, context), Vec::new());
                context.push(self.name(value, &mut lets));
                let body = self.term(body, context);
                return self.under(lets, body);
            }
            Node::Lit(literal) => Expr::Constant(self.heap.frozen_literal(literal.clone())),
            Node::Pi(..) | Node::Sort(_) | Node::Level(_) => Expr::Constant(Value::ERASED),
            Node::Meta(..) | Node::Error => return self.hole(),
            Node::App(..) | Node::Def(..) | Node::Con(..) => return self.term(term, context),
        };
        self.add(expr)
    }

    /// Whether it gives a type, a level or a size.
    fn is_erased(&self, id: DefId) -> bool {
        let Some(def) = self.signature.def(id) else { return false };
        let mut result = &def.ty;
        while let Node::Pi(_, _, codomain) = result.node() {
            result = codomain;
        }
        match result.node() {
            Node::Sort(_) => true,
            Node::Def(ty, _) => {
                [Builtin::Level, Builtin::Size].iter().any(|&role| self.signature.is_builtin(*ty, role))
            }
            _ => matches!(def.kind, DefKind::Data(_) | DefKind::Record(_)),
        }
    }

    fn call(&mut self, id: DefId, span: Span, arguments: Vec<ExprId>) -> ExprId {
        let expr = match self.native(id) {
            Some((operation, arity)) if arity as usize == arguments.len() && takes_atoms(operation) => {
                let site =
                    self.owner.filter(|_| span != Span::default()).map(|owner| Site { module: owner.module, span });
                Expr::Compute(operation, site, arguments)
            }
            _ => Expr::Global(id, arguments),
        };
        self.add(expr)
    }

    fn construct(&mut self, id: DefId, arguments: Vec<ExprId>) -> ExprId {
        let Some(constructor) = self.program.constructor_of(self.signature, id) else {
            return self.hole();
        };
        let expr = if arguments.len() != self.program.constructor(constructor).arity {
            Expr::Global(id, arguments)
        } else if self.signature.is_builtin(id, Builtin::Zero) {
            Expr::Constant(Value::nat(0))
        } else if self.signature.is_builtin(id, Builtin::Suc) {
            let one = self.add(Expr::Constant(Value::nat(1)));
            Expr::Compute(Operation::Primitive(Primitive::NatPlus), None, vec![arguments[0], one])
        } else {
            Expr::Data(constructor, arguments)
        };
        self.add(expr)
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

/// How many arguments every path takes before it gives a result; `None` if no path gives one.
fn arity_of(tree: &CaseTree) -> Option<u32> {
    stack::deeper(|| match tree {
        CaseTree::Take(then) => Some(1 + arity_of(then).unwrap_or(0)),
        CaseTree::Match { branches, .. } => branches.iter().filter_map(|(_, then)| arity_of(then)).min(),
        CaseTree::MatchLiteral { branches, otherwise, .. } => {
            branches.iter().map(|(_, then)| then).chain([&**otherwise]).filter_map(arity_of).min()
        }
        CaseTree::Unpack { then, .. } => arity_of(then),
        CaseTree::Comatch(_) | CaseTree::Leaf { .. } => Some(0),
        CaseTree::Absurd(_) | CaseTree::Missing => None,
    })
}

fn explicit_parameters(def: &Def, arity: u32) -> Vec<Var> {
    binders(&def.ty)
        .take(arity as usize)
        .zip(0..)
        .filter(|(binder, position)| *position >= def.context_size && binder.info.is_explicit())
        .map(|(_, position)| Var(position))
        .collect()
}

fn is_compound(ty: &DatumType) -> bool {
    matches!(ty, DatumType::Int | DatumType::List(_) | DatumType::Maybe(_) | DatumType::Pair(..))
}

/// Whether it needs its arguments in weak head normal form, and no more or less.
fn takes_atoms(operation: Operation) -> bool {
    match operation {
        Operation::Rational(_) => true,
        Operation::Primitive(primitive) => {
            matches!(primitive.ty(), PrimitiveType::FirstOrder { arguments, .. } if !arguments.iter().any(is_compound))
        }
    }
}
