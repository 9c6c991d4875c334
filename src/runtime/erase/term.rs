//! Terms.

use super::Eraser;
use super::native::takes_atoms;
use crate::base::{ArgInfo, Builtin, DefId, Span, stack};
use crate::core::{DefKind, Elim, Node, Primitive, Term};
use crate::runtime::erased::{Expr, ExprId, Var};
use crate::runtime::instruction::Projection;
use crate::runtime::{Operation, Site, Value, is_sized_field};

impl Eraser<'_> {
    pub(super) fn term(&mut self, term: &Term, context: &mut Vec<Var>) -> ExprId {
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
        let mut projections: Vec<(Projection, Vec<ExprId>)> = Vec::new();
        for elim in elims {
            match elim {
                Elim::Project(field) => projections.push((self.projection(*field), Vec::new())),
                Elim::Apply(info, term) => {
                    let argument = self.argument(*info, term, context);
                    projections.last_mut().map_or(&mut arguments, |(_, after)| after).push(argument);
                }
            }
        }
        let head = match head.node() {
            Node::Def(id, span) => {
                if Some(*id) == self.bisimilar
                    && let Some(ty) = elims.first().and_then(Elim::argument)
                {
                    arguments[0] = self.add(Expr::Constant(Value::nat(self.program.compared_types.len() as u32)));
                    self.program.compared_types.push((ty.clone(), context.len()));
                }
                self.call(*id, *span, arguments)
            }
            Node::Con(id, given) => {
                let given: Vec<_> = given.iter().map(|arg| self.argument(arg.info, &arg.value, context)).collect();
                self.construct(*id, [given, arguments].concat())
            }
            _ => {
                let head = self.head(head, context);
                self.apply(head, arguments)
            }
        };
        projections.into_iter().fold(head, |record, (projection, mut arguments)| {
            let mut field = self.add(Expr::Project(record, projection));
            if self.is_sized(projection) && arguments.is_empty() {
                let size = self.fresh(1);
                field = self.add(Expr::Lambda(size, field));
            } else if self.is_sized(projection) {
                arguments.remove(0);
            }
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
            Node::Pi(..) | Node::Sort(_) | Node::UniverseLevel(_) => Expr::Constant(Value::ERASED),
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
            Some((operation, arity))
                if arity as usize == arguments.len()
                    && takes_atoms(operation)
                    && self.narrowing_clauses(id).is_none() =>
            {
                let site = if span == Span::default() {
                    None
                } else {
                    self.owner.map(|owner| Site { module: owner.module, span })
                };
                Expr::Compute(operation, site, arguments)
            }
            _ => Expr::Global(id, arguments),
        };
        self.add(expr)
    }

    pub(super) fn is_sized(&self, Projection { position, record }: Projection) -> bool {
        record.is_some_and(|it| is_sized_field(self.signature, self.program.constructor(it).def, position as usize))
    }

    pub(super) fn construct(&mut self, id: DefId, mut arguments: Vec<ExprId>) -> ExprId {
        let Some(constructor) = self.program.constructor_of(self.signature, id) else {
            return self.hole();
        };
        let expr = if arguments.len() != self.program.constructor(constructor).arity {
            Expr::Global(id, arguments)
        } else if self.signature.is_builtin(id, Builtin::Zero) {
            Expr::Constant(Value::nat(0))
        } else if self.signature.is_builtin(id, Builtin::Suc) && !self.program.has_variables {
            let one = self.add(Expr::Constant(Value::nat(1)));
            Expr::Compute(Operation::Primitive(Primitive::NatPlus), None, vec![arguments[0], one])
        } else {
            for (position, argument) in arguments.iter_mut().enumerate() {
                if is_sized_field(self.signature, id, position) {
                    let size = self.erased();
                    *argument = self.apply(*argument, vec![size]);
                }
            }
            Expr::Data(constructor, arguments)
        };
        self.add(expr)
    }
}
