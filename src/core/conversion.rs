//! Definitional equality at a type.

use super::{Context, Elim, Evaluator, Val, Value, arguments};

impl Evaluator<'_> {
    pub fn equal_types(&self, context: &mut Context, left: &Val, right: &Val) -> bool {
        self.plainly_equal(left, right).is_ok() || self.equal_heads(context, None, left, right)
    }

    fn equal_at(&self, context: &mut Context, ty: &Val, left: &Val, right: &Val) -> bool {
        if self.look_alike(left, right) || self.is_singleton(ty) {
            return true;
        }
        if let Some((domain, codomain)) = self.as_pi(ty) {
            let x = context.push(codomain.binder().clone(), domain);
            let applied = |function: &Val| self.apply(function.clone(), codomain.info(), x.clone());
            let (left, right, ty) = (applied(left), applied(right), self.instantiate(&codomain, x.clone()));
            let holds = self.budget.deeper(|| self.equal_at(context, &ty, &left, &right));
            context.pop();
            return holds;
        }
        let (left, right) = (self.whnf(left), self.whnf(right));
        match self.built_record(&left).or_else(|| self.built_record(&right)) {
            Some(record) => {
                record.fields.iter().filter(|(binder, _)| !binder.info.is_irrelevant()).all(|(_, field)| {
                    let (x, y) = (self.project(left.clone(), *field), self.project(right.clone(), *field));
                    self.field_type(ty, *field, &left)
                        .is_some_and(|ty| self.budget.deeper(|| self.equal_at(context, &ty, &x, &y)))
                })
            }
            None => self.equal_heads(context, Some(ty), &left, &right),
        }
    }

    fn equal_heads(&self, context: &mut Context, ty: Option<&Val>, left: &Val, right: &Val) -> bool {
        let (left, right) = (self.whnf(left), self.whnf(right));
        self.budget.spend()
            && self.budget.deeper(|| match (&*left, &*right) {
                (Value::Pi(a, f), Value::Pi(b, g)) if f.info() == g.info() && self.equal_types(context, a, b) => {
                    let x = context.push(f.binder().clone(), a.clone());
                    let holds =
                        self.equal_heads(context, None, &self.instantiate(f, x.clone()), &self.instantiate(g, x));
                    context.pop();
                    holds
                }
                (Value::Pi(..), _) => false,
                (Value::Var(x, xs), Value::Var(y, ys)) if x == y => {
                    context.type_of(*x).is_some_and(|ty| self.equal_spines(context, ty, Val::var(*x), xs, ys))
                }
                (Value::Def(f), Value::Def(g)) if f.def == g.def => {
                    self.equal_spines(context, self.type_of_def(f.def), Val::def(f.def), &f.elims(), &g.elims())
                }
                (Value::Con(c, xs), Value::Con(d, ys)) if c == d => ty
                    .and_then(|ty| self.constructor_type_in(*c, ty))
                    .is_some_and(|ty| self.equal_spines(context, ty, Val::con(*c, []), xs, ys)),
                _ => self.plainly_equal(&left, &right).is_ok(),
            })
    }

    fn equal_spines(
        &self,
        context: &mut Context,
        mut ty: Val,
        mut head: Val,
        left: &[Elim<Val>],
        right: &[Elim<Val>],
    ) -> bool {
        let unused = if let Value::Def(call) = &*head { self.sig.unused_arguments(call.def) } else { &[] };
        left.len() == right.len()
            && left.iter().zip(right).zip(0..).all(|((x, y), position)| {
                let holds = match (x, y) {
                    _ if unused.contains(&position) => true,
                    (Elim::Project(f), Elim::Project(g)) => f == g && (position == 0 || !self.sig.is_irrelevant(f.def)),
                    (Elim::Apply(_, x), Elim::Apply(_, y)) => self.as_pi(&ty).is_some_and(|(domain, codomain)| {
                        codomain.info().is_irrelevant() || self.equal_at(context, &domain, x, y)
                    }),
                    _ => false,
                };
                let step = std::slice::from_ref(x);
                ty = self.eliminate_type(ty.clone(), head.clone(), step).unwrap_or_else(Val::error);
                head = self.eliminate(head.clone(), step);
                holds
            })
    }

    /// The type of a constructor, with the parameters of `ty`. `None` if it does not build that type.
    pub fn constructor_type_in(&self, constructor: crate::base::DefId, ty: &Val) -> Option<Val> {
        let def = self.sig.def(constructor)?;
        let found = def.as_constructor()?;
        let ty = self.whnf(ty);
        let Value::Def(call) = &*ty else { return None };
        let elims = call.elims();
        let parameters = arguments(elims.get(..found.parameters as usize)?);
        if call.def == found.owner { self.apply_type(self.eval_closed(&def.ty), parameters) } else { None }
    }
}
