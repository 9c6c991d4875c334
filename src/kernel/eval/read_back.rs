//! Looking at all of a value: as a term again, or for the variables in it.

use super::*;

type Read<'f, 'a, S> = &'f dyn Fn(&mut S, &Val<'a>) -> Limited<Term>;
type Test<'f, T> = &'f mut dyn FnMut(&T) -> bool;

/// Numbers the variables of a term that is being read back. Outside its binders, the free variable that was met first
/// has index 0, the next has index 1, and so on.
#[derive(Default)]
pub(crate) struct Scope {
    pub binders: u32,
    pub free: u32,
    variables: FxHashMap<VariableId, Binding>,
}

#[derive(Clone, Copy)]
enum Binding {
    /// By a binder that has so many around it.
    Bound(u32),
    Free(u32),
}

impl Scope {
    pub fn add_free(&mut self) -> u32 {
        self.free += 1;
        self.free - 1
    }

    /// The number of a variable among the free ones. `None` if it is bound.
    pub fn as_free(&mut self, id: VariableId) -> Option<u32> {
        if let Binding::Free(number) = self.binding(id) { Some(number) } else { None }
    }

    /// Whether one of the first `count` binders binds the variable.
    pub fn is_among_outermost(&self, id: VariableId, count: u32) -> bool {
        matches!(self.variables.get(&id), Some(Binding::Bound(outer)) if *outer < count)
    }

    fn binding(&mut self, id: VariableId) -> Binding {
        self.variables.get(&id).copied().unwrap_or_else(|| {
            let binding = Binding::Free(self.add_free());
            *self.variables.entry(id).or_insert(binding)
        })
    }
}

impl AsMut<Scope> for Scope {
    fn as_mut(&mut self) -> &mut Scope {
        self
    }
}

impl<'a> Evaluator<'a> {
    pub fn read_back(&self, unfolding: Unfolding, scope: &mut Scope, value: &Val<'a>) -> Limited<Term> {
        self.rebuild(scope, &self.head_form(unfolding, value)?, &|scope, part| self.read_back(unfolding, scope, part))
    }

    /// One layer of a value in head form as a term, with each part read by `read`.
    pub fn rebuild<S: AsMut<Scope>>(&self, state: &mut S, value: &Val<'a>, read: Read<'_, 'a, S>) -> Limited<Term> {
        let read = |state: &mut S, part: &Val<'a>, bound: Option<&Val<'a>>| {
            let scope = state.as_mut();
            let outer = scope.binders;
            if let Some(variable) = bound.and_then(Val::as_variable) {
                scope.variables.insert(variable.id, Binding::Bound(outer));
                scope.binders += 1;
            }
            let term = self.budget.deeper(|| read(state, part));
            state.as_mut().binders = outer;
            term
        };
        let (head, spine) = match &**value {
            Value::Var(variable, spine) => match state.as_mut().binding(variable.id) {
                Binding::Bound(outer) => (Term::var(state.as_mut().binders - 1 - outer), &**spine),
                Binding::Free(number) => (Term::var(state.as_mut().binders + number), &**spine),
            },
            Value::Call(call) => (Term::Def(call.name.def, call.name.span), &*call.spine),
            Value::Con(tag, arguments) => {
                return Ok(Term::Con(*tag, arguments.iter().map(|it| read(state, it, None)).collect::<Limited<_>>()?));
            }
            Value::Lam(..) => {
                let variable = self.fresh(Val::hole());
                return Ok(Term::Lam(Arc::new(read(state, &value.apply(variable.clone()), Some(&variable))?)));
            }
            Value::Pi(env, pi) => {
                let (domain, variable) = (env.delay(&pi.domain), self.fresh(Val::hole()));
                let codomain = env.clone().with(variable.clone()).delay(&pi.codomain);
                let domain = read(state, &domain, None)?;
                return Ok(Term::pi(pi.relevance, domain, read(state, &codomain, Some(&variable))?));
            }
            Value::Sort(Sort::Set(level)) => return Ok(Term::set(read(state, level, None)?)),
            Value::Sort(Sort::Omega(rank)) => return Ok(Term::Omega(*rank)),
            Value::Level(max) => {
                let atoms = max.atoms.iter().map(|(atom, offset)| Ok((read(state, atom, None)?, *offset)));
                return Ok(Term::level(max.constant, atoms.collect::<Limited<_>>()?));
            }
            Value::Lit(literal) => return Ok(Term::Lit(literal.clone())),
            Value::Thunk(_) | Value::Hole => return Ok(Term::Hole),
        };
        let elims = spine.iter().map(|elim| elim.try_map(|argument| read(state, argument, None)));
        Ok(head.eliminate(elims.collect::<Limited<Vec<_>>>()?))
    }

    /// Whether some part of the value, in head form, passes the test.
    pub fn has_part(&self, unfolding: Unfolding, value: &Val<'a>, test: Test<Val<'a>>) -> Limited<bool> {
        let mut pending: smallvec::SmallVec<[Val; 16]> = smallvec::smallvec![value.clone()];
        while let Some(value) = pending.pop() {
            self.budget.spend(1)?;
            let value = self.head_form(unfolding, &value)?;
            if test(&value) {
                return Ok(true);
            }
            match &*value {
                Value::Var(_, spine) => pending.extend(spine.iter().filter_map(Elim::argument).cloned()),
                Value::Call(call) => pending.extend(call.spine.iter().filter_map(Elim::argument).cloned()),
                Value::Con(_, arguments) => pending.extend(arguments.iter().cloned()),
                Value::Lam(..) => pending.push(value.apply(self.fresh(Val::hole()))),
                Value::Pi(..) if let Some(function) = FunctionType::of(&value) => {
                    pending.extend([function.domain(), function.codomain(self.fresh(Val::hole()))])
                }
                Value::Sort(Sort::Set(level)) => pending.push(level.clone()),
                Value::Level(max) => pending.extend(max.atoms.iter().map(|(atom, _)| atom.clone())),
                _ => {}
            }
        }
        Ok(false)
    }

    /// Whether some variable in the value passes the test.
    pub fn mentions(&self, unfolding: Unfolding, value: &Val<'a>, test: Test<Variable<'a>>) -> Limited<bool> {
        self.has_part(unfolding, value, &mut |part| matches!(&**part, Value::Var(variable, _) if test(variable)))
    }
}
