//! Case trees.

use super::Eraser;
use crate::base::{Builtin, DefId, Literal, stack};
use crate::core::{CaseTree, Clause, DefKind, Field, Slot};
use crate::runtime::erased::{Depth, Expr, ExprId, Var};
use crate::runtime::instruction::Projection;
use crate::runtime::{ConstructorId, Fault, Operation, Value};

impl Eraser<'_> {
    /// `waiting` are the parameters that the tree has not taken yet.
    pub(super) fn tree(
        &mut self,
        tree: &CaseTree,
        clauses: &[Clause],
        slots: &mut Vec<Var>,
        waiting: &[Var],
    ) -> ExprId {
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
            CaseTree::MatchLiteral { slot, branches, otherwise } => {
                let (value, otherwise) = (at(slots, slot)?, self.tree(otherwise, clauses, slots, waiting));
                let branch = |(literal, then): &(Literal, _)| {
                    (self.heap.frozen_literal(literal.clone()), self.tree(then, clauses, slots, waiting))
                };
                let branches = branches.iter().map(branch).collect();
                if self.program.has_variables {
                    self.after(Operation::Ground, &[value], |_, value| Expr::MatchLiteral {
                        value,
                        branches,
                        otherwise,
                    })
                } else {
                    Expr::MatchLiteral { value, branches, otherwise }
                }
            }
            CaseTree::Unpack { slot, fields, then } => {
                let record = self.add(Expr::Var(at(slots, slot)?));
                let variables = self.fresh(fields.len());
                slots.extend(&variables);
                let body = self.tree(then, clauses, slots, waiting);
                let constructor = fields.first().and_then(|field| self.projection(*field).record);
                return Some(self.unpack(record, constructor, &variables, body));
            }
            CaseTree::Comatch(branches) => match branches.first() {
                None => Expr::Constant(Value::ERASED),
                Some((field, _)) => {
                    let constructor = self.projection(*field).record?;
                    Expr::Comatch(
                        constructor,
                        branches.iter().map(|(field, then)| self.field(*field, then, clauses, slots)).collect(),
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
                let body = self.under(lets, body);
                if !self.prunes {
                    return Some(body);
                }
                self.after(Operation::Prune, &[Var::TRACE], |_, checked| Expr::Force(checked, Depth::Head, body))
            }
            // Evaluating the impossible value shows which postulate or solver it comes from.
            CaseTree::Absurd(slot) => Expr::Force(at(slots, slot)?, Depth::Head, self.impossible()),
            CaseTree::Missing => return Some(self.fault(Fault::MissingCase(self.owner?))),
        };
        Some(self.add(expr))
    }

    fn field(&mut self, field: Field, tree: &CaseTree, clauses: &[Clause], slots: &mut Vec<Var>) -> ExprId {
        let projection = self.projection(field);
        let sizes = self.fresh(usize::from(self.is_sized(projection)));
        let body = self.tree(tree, clauses, slots, &sizes);
        let lets = sizes.into_iter().map(|size| (size, self.erased())).collect();
        self.under(lets, body)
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
            Expr::Force(value, Depth::Head, self.unpack(record, Some(first), &table[0].0, table[0].1))
        } else {
            Expr::Match(value, first, table)
        };
        Some(self.add(expr))
    }

    pub(super) fn projection(&mut self, field: Field) -> Projection {
        let record = self.signature.def(field.def).and_then(|def| match def.kind {
            DefKind::Field { record, .. } => self.program.constructors_of(self.signature, record),
            _ => None,
        });
        Projection { position: field.position, record }
    }

    fn unpack(&mut self, record: ExprId, constructor: Option<ConstructorId>, fields: &[Var], body: ExprId) -> ExprId {
        let lets = (0..)
            .zip(fields)
            .map(|(position, &field)| {
                (field, self.add(Expr::Project(record, Projection { position, record: constructor })))
            })
            .collect();
        self.under(lets, body)
    }
}

/// How many arguments every path takes before it gives a result; `None` if no path gives one.
pub(super) fn arity_of(tree: &CaseTree) -> Option<u32> {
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
