//! Taking types apart, and the types of values that are known to be well typed.

use super::*;

/// A walk along a function type keeps a variable for each argument, and the type may have no end.
const STEPS_FOR_BINDER: u64 = 8;

pub(crate) struct FunctionType<'a> {
    env: Env<'a>,
    pi: &'a Pi,
}

/// A data type or a record, with its arguments.
pub(crate) struct Applied<'a> {
    pub definition: &'a Definition,
    /// It is a call of that definition.
    ty: Val<'a>,
    parameter_count: usize,
    pub constructors: &'a [DefId],
}

impl<'a> FunctionType<'a> {
    pub fn of(ty: &Val<'a>) -> Option<FunctionType<'a>> {
        if let Value::Pi(env, pi) = &**ty { Some(FunctionType { env: env.clone(), pi }) } else { None }
    }

    pub fn relevance(&self) -> Relevance {
        self.pi.relevance
    }

    pub fn domain(&self) -> Val<'a> {
        self.env.delay(&self.pi.domain)
    }

    pub fn codomain(self, argument: Val<'a>) -> Val<'a> {
        self.env.with(argument).delay(&self.pi.codomain)
    }
}

impl<'a> Applied<'a> {
    pub fn id(&self) -> DefId {
        self.definition.declaration.id
    }

    pub fn arguments(&self) -> impl Iterator<Item = &Val<'a>> {
        self.ty.as_call().into_iter().flat_map(|call| &call.spine).filter_map(Elim::argument)
    }

    pub fn parameters(&self) -> impl Iterator<Item = &Val<'a>> {
        self.arguments().take(self.parameter_count)
    }

    pub fn indices(&self) -> impl Iterator<Item = &Val<'a>> {
        self.arguments().skip(self.parameter_count)
    }

    pub fn is_data(&self) -> bool {
        matches!(self.definition.declaration.kind, Kind::Data(_))
    }

    pub fn has_eta(&self) -> bool {
        self.definition.facts.has_eta
    }
}

impl<'a> Evaluator<'a> {
    pub fn type_of_def(&self, id: DefId) -> Val<'a> {
        self.env.declaration(id).map_or_else(Val::hole, |declaration| Env::Empty.delay(&declaration.ty))
    }

    pub fn as_pi(&self, ty: &Val<'a>) -> Limited<Option<FunctionType<'a>>> {
        self.budget.spend(STEPS_FOR_BINDER)?;
        Ok(FunctionType::of(&self.whnf(ty)?))
    }

    /// A data type or a record whose definition can be seen.
    pub fn as_applied(&self, ty: &Val<'a>) -> Limited<Option<Applied<'a>>> {
        let ty = self.whnf(ty)?;
        let Some(definition) = ty.as_call().and_then(|call| self.visible(call.name.def)) else { return Ok(None) };
        let applied = |(parameter_count, constructors)| Applied { definition, ty, parameter_count, constructors };
        Ok(definition.declaration.as_type().map(applied))
    }

    /// Goes under all the binders of a function type. Gives their variables, and the type that is left.
    pub fn telescope(&self, ty: &Val<'a>) -> Limited<(Vec<(Relevance, Val<'a>)>, Val<'a>)> {
        let (mut variables, mut ty) = (Vec::new(), ty.clone());
        while let Some(function) = self.as_pi(&ty)? {
            let variable = self.fresh(function.domain());
            variables.push((function.relevance(), variable.clone()));
            ty = function.codomain(variable);
        }
        Ok((variables, ty))
    }

    /// What is left of a function type after these arguments.
    pub fn apply_type(&self, mut ty: Val<'a>, arguments: impl Iterator<Item = Val<'a>>) -> Limited<Option<Val<'a>>> {
        for argument in arguments {
            let Some(function) = self.as_pi(&ty)? else { return Ok(None) };
            ty = function.codomain(argument);
        }
        Ok(Some(ty))
    }

    /// The type of a constructor at the parameters of `owner`. `None` if it does not build that type.
    pub fn constructor_type(&self, owner: &Applied<'a>, tag: Tag) -> Limited<Option<Val<'a>>> {
        let is_own = owner.constructors.get(tag.position as usize) == Some(&tag.def);
        if is_own { self.apply_type(self.type_of_def(tag.def), owner.parameters().cloned()) } else { Ok(None) }
    }

    /// The fields of a record, each with its relevance.
    pub fn fields(&self, record: DefId) -> impl Iterator<Item = (Field, Relevance)> + use<'a> {
        let constructor = self.env.record(record).and_then(|it| self.env.constructor(it.constructor));
        let relevances = constructor.into_iter().flat_map(|it| &it.arguments);
        relevances.zip(0..).map(move |(relevance, position)| (Field { record, position }, *relevance))
    }

    /// The fields of the record that this constructor builds, if that has η.
    pub fn eta_fields_of(&self, tag: Tag) -> Option<impl Iterator<Item = Field> + use<'a>> {
        let owner = self.env.constructor(tag.def)?.owner;
        self.visible(owner)?.facts.has_eta.then(|| self.fields(owner).map(|(field, _)| field))
    }

    /// The relevance and type of `record .field`, where `record : ty`. `None` if that type has no such field.
    pub fn field_type(&self, ty: &Val<'a>, record: &Val<'a>, field: Field) -> Limited<Option<(Relevance, Val<'a>)>> {
        let ty = self.whnf(ty)?;
        let (Some(call), Some(declared)) = (ty.as_call(), self.env.record(field.record)) else { return Ok(None) };
        if call.name.def != field.record || call.spine.len() != declared.parameters as usize {
            return Ok(None);
        }
        let earlier = (0..field.position).map(|position| record.project(Field { position, ..field }));
        let arguments = call.spine.iter().filter_map(Elim::argument).cloned().chain(earlier);
        let Some(rest) = self.apply_type(self.type_of_def(declared.constructor), arguments)? else { return Ok(None) };
        Ok(self.as_pi(&rest)?.map(|function| (function.relevance(), function.domain())))
    }

    /// The type of the variable or name at the head of a value in head form, and its eliminations.
    pub fn as_neutral<'v>(&self, value: &'v Val<'a>) -> Option<(Val<'a>, &'v [Elim<Val<'a>>])> {
        match &**value {
            Value::Var(variable, spine) => Some((variable.ty.clone(), spine)),
            Value::Call(call) => Some((self.type_of_def(call.name.def), &call.spine)),
            _ => None,
        }
    }

    pub fn type_of_neutral(&self, value: &Val<'a>) -> Limited<Option<Val<'a>>> {
        let Some((mut ty, spine)) = self.as_neutral(value) else { return Ok(None) };
        for (position, elim) in spine.iter().enumerate() {
            let next = match elim {
                Elim::Apply(argument) => self.as_pi(&ty)?.map(|function| function.codomain(argument.clone())),
                Elim::Project(field) => self.field_type(&ty, &value.prefix(position), *field)?.map(|it| it.1),
            };
            let Some(next) = next else { return Ok(None) };
            ty = next;
        }
        Ok(Some(ty))
    }

    /// The sort of a value that is a type.
    pub fn sort_of(&self, ty: &Val<'a>) -> Limited<Option<Sort<'a>>> {
        let ty = self.whnf(ty)?;
        if let Some(function) = FunctionType::of(&ty) {
            let (domain, variable) = (function.domain(), self.fresh(function.domain()));
            let codomain = function.codomain(variable.clone());
            let sorts = self.budget.deeper(|| Ok(self.sort_of(&domain)?.zip(self.sort_of(&codomain)?)))?;
            return sorts.map(|(domain, codomain)| self.pi_sort(&variable, domain, codomain)).transpose();
        }
        match &*ty {
            Value::Sort(sort) => self.sort_above(sort).map(Some),
            _ => self.type_of_neutral(&ty)?.map_or(Ok(None), |sort| self.as_sort(&sort)),
        }
    }

    pub fn as_sort(&self, value: &Val<'a>) -> Limited<Option<Sort<'a>>> {
        Ok(if let Value::Sort(sort) = &*self.whnf(value)? { Some(sort.clone()) } else { None })
    }
}
