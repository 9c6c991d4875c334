//! The types of values that are known to be well typed.

use super::{Binder, Closure, Data, DefKind, Elim, Env, Evaluator, Field, Level, Record, Term, Val, Value, arguments};
use crate::base::DefId;

/// A walk along a function type keeps a variable for each argument, and the type may have no end.
pub(crate) const STEPS_FOR_BINDER: u64 = 150;

/// Variables with their types.
#[derive(Clone, Default)]
pub(crate) struct Context {
    env: Env,
    variables: Vec<(Binder, Val)>,
}

impl Context {
    pub fn of_telescope(telescope: &[(Binder, Term)]) -> Context {
        let mut context = Context::default();
        for (binder, ty) in telescope {
            context.push(binder.clone(), Val::delay(&context.env, ty));
        }
        context
    }

    pub fn env(&self) -> &Env {
        &self.env
    }

    pub fn size(&self) -> Level {
        self.env.size()
    }

    pub fn get(&self, level: Level) -> Option<&(Binder, Val)> {
        self.variables.get(level.position())
    }

    pub fn type_of(&self, level: Level) -> Option<Val> {
        self.get(level).map(|(_, ty)| ty.clone())
    }

    /// Adds a variable and returns it.
    pub fn push(&mut self, binder: Binder, ty: Val) -> Val {
        let variable = Val::var(self.size());
        self.push_value(binder, ty, variable.clone());
        variable
    }

    /// Adds a variable that stands for `value`.
    pub fn push_value(&mut self, binder: Binder, ty: Val, value: Val) {
        self.env = self.env.clone().with(value);
        self.variables.push((binder, ty));
    }

    pub fn pop(&mut self) {
        self.env = self.env.without_last(1).clone();
        self.variables.pop();
    }
}

/// A data type or a record, with its arguments.
pub(crate) struct Applied<'a, T> {
    pub id: DefId,
    pub definition: &'a T,
    pub parameters: Vec<Val>,
    pub indices: Vec<Val>,
}

impl<'a> Evaluator<'a> {
    pub fn type_of_def(&self, id: DefId) -> Val {
        self.sig.def(id).map_or_else(Val::error, |def| self.eval_closed(&def.ty))
    }

    pub fn as_pi(&self, ty: &Val) -> Option<(Val, Closure)> {
        match &*self.whnf(ty) {
            Value::Pi(domain, codomain) => {
                self.budget.spend_many(STEPS_FOR_BINDER).then(|| (domain.clone(), codomain.clone()))
            }
            _ => None,
        }
    }

    pub fn as_data(&self, ty: &Val) -> Option<Applied<'a, Data>> {
        self.as_applied(ty, |kind| if let DefKind::Data(data) = kind { Some((data, data.parameters)) } else { None })
    }

    pub fn as_record(&self, ty: &Val) -> Option<Applied<'a, Record>> {
        self.as_applied(
            ty,
            |kind| if let DefKind::Record(record) = kind { Some((record, record.parameters)) } else { None },
        )
    }

    fn as_applied<T>(
        &self,
        ty: &Val,
        select: impl FnOnce(&'a DefKind) -> Option<(&'a T, u32)>,
    ) -> Option<Applied<'a, T>> {
        let ty = self.whnf(ty);
        let Value::Def(call) = &*ty else { return None };
        let (definition, count) = select(&self.sig.visible(call.def)?.kind)?;
        let elims = call.elims();
        let (parameters, indices) = elims.split_at_checked(count as usize)?;
        let (parameters, indices) = (arguments(parameters).cloned().collect(), arguments(indices).cloned().collect());
        Some(Applied { id: call.def, definition, parameters, indices })
    }

    /// What is left of a function type after these arguments.
    pub fn apply_type<'v>(&self, ty: Val, values: impl IntoIterator<Item = &'v Val>) -> Option<Val> {
        let mut values = values.into_iter().peekable();
        let mut ty = ty;
        while let Some(value) = values.next() {
            let whnf = self.whnf(&ty);
            let Value::Pi(_, closure) = &*whnf else { return None };
            let mut env = closure.env.clone().with(value.clone());
            let mut codomain = closure.body();
            while let super::Node::Pi(_, _, inner) = codomain.node()
                && let Some(value) = values.next()
            {
                env = env.with(value.clone());
                codomain = inner;
            }
            ty = self.eval(&env, codomain);
        }
        Some(ty)
    }

    /// `arguments → D parameters indices`.
    pub fn constructor_type(&self, constructor: DefId, parameters: &[Val]) -> Option<Val> {
        self.apply_type(self.type_of_def(constructor), parameters)
    }

    /// For each argument of a constructor, whether the indices determine it.
    pub fn forced_arguments(&self, constructor: DefId, parameters: &[Val]) -> Option<Vec<bool>> {
        let arity = self.sig.def(constructor)?.as_constructor()?.arity;
        let variables: Vec<Val> = (0..arity).map(|_| self.budget.unseen_variable()).collect();
        let target = self.apply_type(self.constructor_type(constructor, parameters)?, &variables)?;
        let found = self.determined_variables(&target, parameters.len());
        Some(variables.iter().map(|variable| variable.as_var().is_some_and(|level| found.contains(&level))).collect())
    }

    /// The variables that the indices of a type determine: they stand there relevantly, and under constructors only.
    pub fn determined_variables(&self, ty: &Val, parameters: usize) -> Vec<Level> {
        let Value::Def(call) = &*self.whnf(ty) else { return Vec::new() };
        let (mut pending, mut found) = (call.elims().get(parameters..).unwrap_or_default().to_vec(), Vec::new());
        while let Some(elim) = pending.pop()
            && self.budget.spend()
        {
            if let Elim::Apply(info, value) = elim
                && !info.is_irrelevant()
            {
                let value = self.whnf(&value);
                match &*value {
                    Value::Con(_, spine) => pending.extend_from_slice(spine),
                    _ => found.extend(value.as_var()),
                }
            }
        }
        found
    }

    /// The type of `record .field`, where `record : ty`. `None` if that type has no such field.
    pub fn field_type(&self, ty: &Val, field: Field, record: &Val) -> Option<Val> {
        let ty = self.whnf(ty);
        let Value::Def(call) = &*ty else { return None };
        let def = self.sig.def(field.def)?;
        if !matches!(def.kind, DefKind::Field { record, .. } if record == call.def) {
            return None;
        }
        self.apply_type(self.eval_closed(&def.ty), arguments(&call.elims()).chain([record]))
    }

    /// The type of `head` under `elims`, where `head : ty`.
    pub fn eliminate_type(&self, mut ty: Val, mut head: Val, mut elims: &[Elim<Val>]) -> Option<Val> {
        while let Some(position) = elims.iter().position(|elim| matches!(elim, Elim::Project(_))) {
            let (applications, rest) = elims.split_at(position);
            let Some((Elim::Project(field), rest)) = rest.split_first() else { return None };
            ty = self.apply_type(ty, arguments(applications))?;
            head = self.eliminate(head, applications);
            ty = self.field_type(&ty, *field, &head)?;
            head = self.project(head, *field);
            elims = rest;
        }
        self.apply_type(ty, arguments(elims))
    }

    /// The type of a forced value whose head is a variable or a defined name.
    pub fn type_of_neutral(&self, value: &Val, type_of_variable: impl FnOnce(Level) -> Option<Val>) -> Option<Val> {
        match &**value {
            Value::Var(level, spine) => self.eliminate_type(type_of_variable(*level)?, Val::var(*level), spine),
            Value::Def(call) => self.eliminate_type(self.type_of_def(call.def), Val::def(call.def), &call.elims()),
            _ => None,
        }
    }
}
