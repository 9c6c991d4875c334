//! Replacing a variable by a value, in values. Pattern matching needs this; evaluation never does.
//!
//! What does not mention the variable stays the very same value, and what was shared stays shared.

use super::value::{Form, Link, Thunk};
use super::*;

pub(crate) struct Substitution<'e, 'a> {
    ev: &'e Evaluator<'a>,
    variable: VariableId,
    replacement: Val<'a>,
    /// What has become of each shared value and environment, by its address. The original is kept so that the address
    /// is not used again.
    values: FxHashMap<usize, (Val<'a>, Option<Val<'a>>)>,
    envs: FxHashMap<usize, (Env<'a>, Option<Env<'a>>)>,
}

/// `None` if nothing has changed.
type Changed<T> = Limited<Option<T>>;

impl<'e, 'a> Substitution<'e, 'a> {
    pub fn new(ev: &'e Evaluator<'a>, variable: VariableId, replacement: Val<'a>) -> Substitution<'e, 'a> {
        Substitution { ev, variable, replacement, values: FxHashMap::default(), envs: FxHashMap::default() }
    }

    pub fn apply(&mut self, value: &mut Val<'a>) -> Limited<()> {
        self.value(value).map(|changed| *value = changed.unwrap_or_else(|| value.clone()))
    }

    fn value(&mut self, value: &Val<'a>) -> Changed<Val<'a>> {
        let is_shared = value.is_shared();
        if is_shared && let Some((_, known)) = self.values.get(&value.address()) {
            return Ok(known.clone());
        }
        let ev = self.ev;
        let changed = ev.budget.deeper(|| self.layer(value))?;
        if is_shared {
            self.values.insert(value.address(), (value.clone(), changed.clone()));
        }
        Ok(changed)
    }

    fn layer(&mut self, value: &Val<'a>) -> Changed<Val<'a>> {
        let changed = match &**value {
            Value::Thunk(thunk) => match (thunk.form(), thunk.normal.get()) {
                (Form::Code(env, term), _) => self.env(&env)?.map(|env| Thunk::of(Form::Code(env, term))),
                (Form::Eliminated(head, spine), _) => match (self.value(&head)?, self.spine(&spine)?) {
                    (None, None) => None,
                    (first, rest) => Some(Thunk::of(Form::Eliminated(first.unwrap_or(head), rest.unwrap_or(spine)))),
                },
                (Form::Forgotten, normal) => return normal.map_or(Ok(None), |normal| self.value(normal)),
            },
            Value::Var(variable, spine) if variable.id == self.variable => {
                let spine = self.spine(spine)?.unwrap_or_else(|| spine.clone());
                return Ok(Some(self.replacement.eliminate(spine)));
            }
            Value::Var(variable, spine) => match (self.value(&variable.ty.clone())?, self.spine(spine)?) {
                (None, None) => None,
                (ty, changed) => {
                    let variable = ty.map_or_else(|| variable.clone(), |ty| Rc::new(Variable { ty, ..**variable }));
                    Some(Value::Var(variable, changed.unwrap_or_else(|| spine.clone())))
                }
            },
            // A call that was stuck may reduce now.
            Value::Call(call) => {
                return Ok(self.spine(&call.spine)?.map(|spine| Val::def(call.name.def).eliminate(spine)));
            }
            Value::Con(tag, arguments) => self.all(arguments, Self::value)?.map(|it| Value::Con(*tag, it.into())),
            Value::Lam(env, body) => self.env(env)?.map(|env| Value::Lam(env, body)),
            Value::Pi(env, pi) => self.env(env)?.map(|env| Value::Pi(env, pi)),
            Value::Sort(Sort::Set(level)) => self.value(level)?.map(|level| Value::Sort(Sort::Set(level))),
            Value::Level(max) => {
                let atoms =
                    self.all(&max.atoms, |this, (atom, offset)| Ok(this.value(atom)?.map(|it| (it, *offset))))?;
                atoms.map(|atoms| Value::Level(Max { constant: max.constant, atoms }))
            }
            Value::Sort(Sort::Omega(_)) | Value::Lit(_) | Value::Hole => None,
        };
        Ok(changed.map(Val::new))
    }

    fn all<T: Clone>(&mut self, items: &[T], change: impl Fn(&mut Self, &T) -> Changed<T>) -> Changed<Vec<T>> {
        let mut changed: Option<Vec<T>> = None;
        for (position, item) in items.iter().enumerate() {
            if let Some(item) = change(self, item)? {
                changed.get_or_insert_with(|| items.to_vec())[position] = item;
            }
        }
        Ok(changed)
    }

    fn spine(&mut self, spine: &[Elim<Val<'a>>]) -> Changed<Spine<'a>> {
        let changed = self.all(spine, |this, elim| match elim {
            Elim::Apply(argument) => Ok(this.value(argument)?.map(Elim::Apply)),
            Elim::Project(_) => Ok(None),
        });
        Ok(changed?.map(Spine::from))
    }

    fn env(&mut self, env: &Env<'a>) -> Changed<Env<'a>> {
        let address = match env {
            Env::Empty => return Ok(None),
            Env::Frame(values) => Rc::as_ptr(values).addr(),
            Env::Link(link) => Rc::as_ptr(link).addr(),
        };
        if let Some((_, known)) = self.envs.get(&address) {
            return Ok(known.clone());
        }
        let ev = self.ev;
        let changed = match env {
            Env::Empty => None,
            Env::Frame(values) => self.all(values, Self::value)?.map(|values| Env::Frame(values.into())),
            Env::Link(link) => {
                let Link { last, rest } = &**link;
                match (ev.budget.deeper(|| self.env(rest))?, self.value(last)?) {
                    (None, None) => None,
                    (env, value) => Some(env.unwrap_or(rest.clone()).with(value.unwrap_or(last.clone()))),
                }
            }
        };
        self.envs.insert(address, (env.clone(), changed.clone()));
        Ok(changed)
    }
}
