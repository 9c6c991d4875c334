//! Values. A *thunk* is a value that is not computed yet. It keeps the form in which it was written beside its result,
//! so that two calls can be compared without unfolding either. Every other value is a weak head normal form.

use crate::base::{held, stack};
use crate::kernel::*;
use std::cell::{Cell, OnceCell};

#[derive(Clone)]
pub(crate) struct Val<'a>(Rc<Value<'a>>);

pub(crate) type Spine<'a> = Box<[Elim<Val<'a>>]>;

pub(crate) enum Value<'a> {
    Thunk(Thunk<'a>),
    Var(Rc<Variable<'a>>, Spine<'a>),
    Call(Call<'a>),
    Con(Tag, Box<[Val<'a>]>),
    /// The body of a λ, with the values of the variables around it.
    Lam(Env<'a>, &'a Term),
    Pi(Env<'a>, &'a Pi),
    Sort(Sort<'a>),
    /// Not in normal form; see `Evaluator::level`.
    Level(Max<Val<'a>>),
    Lit(Literal),
    /// The value of a hole or of an ill-typed term. No rule applies to it.
    Hole,
}

#[derive(Clone)]
pub(crate) enum Sort<'a> {
    Set(Val<'a>),
    Omega(u32),
}

pub(crate) struct Thunk<'a> {
    pub(super) form: Cell<Form<'a>>,
    pub(super) normal: OnceCell<Val<'a>>,
}

#[derive(Clone, Default)]
pub(super) enum Form<'a> {
    Code(Env<'a>, &'a Term),
    Eliminated(Val<'a>, Spine<'a>),
    /// A form keeps its parts alive, which a long computation cannot afford.
    #[default]
    Forgotten,
}

/// Tells one variable from another. A later variable has a greater number.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct VariableId(pub u64);

/// How many irrelevant arguments a place lies inside.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Nesting(pub u32);

/// A variable carries its type, so values are compared without a context.
pub(crate) struct Variable<'a> {
    pub id: VariableId,
    pub ty: Val<'a>,
    /// That of its binder.
    pub nesting: Nesting,
}

/// A declared name with its eliminations.
pub(crate) struct Call<'a> {
    pub name: Name,
    pub spine: Spine<'a>,
    pub state: CallState,
    /// The fields that have been taken of an underapplied call, so that each is computed once.
    pub(super) observed: Cell<Option<Rc<Observation<'a>>>>,
}

#[derive(Clone, Copy)]
pub(crate) struct Name {
    pub def: DefId,
    pub span: Span,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum CallState {
    /// Nobody has tried to unfold it. This is the one kind of call that is no weak head normal form.
    Folded,
    /// It needs one more argument or projection.
    Underapplied,
    Stuck,
    /// It has reached an absurd case, so some variable around it has an empty type.
    Absurd,
}

pub(super) struct Observation<'a> {
    pub field: Field,
    pub value: Val<'a>,
    pub earlier: Option<Rc<Observation<'a>>>,
}

/// The values of the variables of a term.
#[derive(Clone, Default)]
pub(crate) enum Env<'a> {
    #[default]
    Empty,
    /// Outermost first.
    Frame(Rc<[Val<'a>]>),
    Link(Rc<Link<'a>>),
}

pub(crate) struct Link<'a> {
    pub last: Val<'a>,
    pub rest: Env<'a>,
}

impl<'a> Env<'a> {
    pub fn with(self, last: Val<'a>) -> Env<'a> {
        Env::Link(Rc::new(Link { last, rest: self }))
    }

    pub fn get(&self, Index(index): Index) -> Option<&Val<'a>> {
        let (mut env, mut index) = (self, index as usize);
        loop {
            match env {
                Env::Empty => return None,
                Env::Frame(values) => return values.get(values.len().checked_sub(index + 1)?),
                Env::Link(link) if index == 0 => return Some(&link.last),
                Env::Link(link) => (env, index) = (&link.rest, index - 1),
            }
        }
    }

    /// The value of a term, which is computed when it is first needed. A term that is a value already costs no thunk.
    #[inline(always)]
    pub fn delay(&self, term: &'a Term) -> Val<'a> {
        match term {
            Term::Var(index) => self.get(*index).cloned().unwrap_or_else(Val::hole),
            Term::Lam(body) => Val::new(Value::Lam(self.clone(), body)),
            Term::Pi(pi) => Val::new(Value::Pi(self.clone(), pi)),
            Term::Lit(literal) => Val::new(Value::Lit(literal.clone())),
            _ => Val::new(Thunk::of(Form::Code(self.clone(), term))),
        }
    }
}

impl<'a> Thunk<'a> {
    pub(super) fn of(form: Form<'a>) -> Value<'a> {
        Value::Thunk(Thunk { form: Cell::new(form), normal: OnceCell::new() })
    }

    pub(super) fn form(&self) -> Form<'a> {
        let form = self.form.take();
        self.form.set(form.clone());
        form
    }
}

impl<'a> Val<'a> {
    #[inline(always)]
    pub fn new(value: Value<'a>) -> Val<'a> {
        held::add(value.bytes());
        Val(Rc::new(value))
    }

    #[cold]
    pub fn hole() -> Val<'a> {
        Val::new(Value::Hole)
    }

    pub fn call(name: Name, spine: Spine<'a>, state: CallState) -> Val<'a> {
        Val::new(Value::Call(Call { name, spine, state, observed: Cell::new(None) }))
    }

    pub fn def(def: DefId) -> Val<'a> {
        Val::call(Name { def, span: Span::default() }, Spine::default(), CallState::Folded)
    }

    pub fn con(tag: Tag, arguments: impl IntoIterator<Item = Val<'a>>) -> Val<'a> {
        Val::new(Value::Con(tag, arguments.into_iter().collect()))
    }

    /// This value under some eliminations. Nothing is computed yet.
    pub fn eliminate(&self, spine: impl IntoIterator<Item = Elim<Val<'a>>>) -> Val<'a> {
        let spine: Spine = spine.into_iter().collect();
        if spine.is_empty() { self.clone() } else { Val::new(Thunk::of(Form::Eliminated(self.clone(), spine))) }
    }

    /// A neutral value with only so many of its eliminations.
    pub fn prefix(&self, length: usize) -> Val<'a> {
        match &**self {
            Value::Var(variable, spine) => Val::new(Value::Var(variable.clone(), spine[..length].into())),
            Value::Call(call) => Val::def(call.name.def).eliminate(call.spine[..length].iter().cloned()),
            _ => Val::hole(),
        }
    }

    pub fn apply(&self, argument: Val<'a>) -> Val<'a> {
        self.eliminate([Elim::Apply(argument)])
    }

    pub fn project(&self, field: Field) -> Val<'a> {
        self.eliminate([Elim::Project(field)])
    }

    /// The very same value, and not just an equal one.
    pub fn is(&self, other: &Val<'a>) -> bool {
        Rc::ptr_eq(&self.0, &other.0)
    }

    /// Tells it from every other value that is alive.
    pub fn address(&self) -> usize {
        Rc::as_ptr(&self.0).addr()
    }

    pub fn is_shared(&self) -> bool {
        Rc::strong_count(&self.0) > 1
    }

    /// Its weak head normal form, if that is known.
    pub(super) fn normal(&self) -> Option<&Val<'a>> {
        match &**self {
            Value::Thunk(thunk) => thunk.normal.get(),
            Value::Call(call) if call.state == CallState::Folded => None,
            _ => Some(self),
        }
    }

    pub(super) fn update(&self, normal: &Val<'a>) {
        if let Value::Thunk(thunk) = &**self {
            thunk.normal.get_or_init(|| normal.clone());
        }
    }

    pub fn as_variable(&self) -> Option<&Rc<Variable<'a>>> {
        match &**self {
            Value::Var(variable, spine) if spine.is_empty() => Some(variable),
            _ => None,
        }
    }

    pub fn as_call(&self) -> Option<&Call<'a>> {
        if let Value::Call(call) = &**self { Some(call) } else { None }
    }

    /// Gives back its bytes. On a low stack, a chain is dropped without recursion: a list holds the parts of each value.
    #[inline(never)]
    fn settle(&mut self) {
        if stack::is_low() {
            let mut pending = Vec::new();
            self.release_parts(&mut pending);
            while let Some(mut value) = pending.pop() {
                value.release_parts(&mut pending);
            }
        }
        held::remove(self.bytes());
    }

    #[cold]
    fn release_parts(&mut self, parts: &mut Vec<Val<'a>>) {
        let Some(value) = Rc::get_mut(&mut self.0) else { return };
        let value = std::mem::replace(value, Value::Hole);
        held::remove(value.bytes() - Value::Hole.bytes());
        let of_spine = |spine: Spine<'a>| spine.into_iter().filter_map(|elim| elim.argument().cloned());
        match value {
            Value::Thunk(Thunk { form, normal }) => {
                parts.extend(normal.into_inner());
                match form.into_inner() {
                    Form::Code(env, _) => env.release(parts),
                    Form::Eliminated(head, spine) => parts.extend(of_spine(spine).chain([head])),
                    Form::Forgotten => {}
                }
            }
            Value::Var(variable, spine) => parts.extend(of_spine(spine).chain([variable.ty.clone()])),
            Value::Call(Call { spine, observed, .. }) => {
                let observations = std::iter::successors(observed.take(), |it| it.earlier.clone());
                parts.extend(of_spine(spine).chain(observations.map(|it| it.value.clone())))
            }
            Value::Con(_, arguments) => parts.extend(arguments),
            Value::Lam(env, _) | Value::Pi(env, _) => env.release(parts),
            Value::Sort(Sort::Set(level)) => parts.push(level),
            Value::Level(max) => parts.extend(max.atoms.into_iter().map(|(atom, _)| atom)),
            Value::Sort(Sort::Omega(_)) | Value::Lit(_) | Value::Hole => {}
        }
    }
}

impl<'a> Env<'a> {
    fn release(&self, parts: &mut Vec<Val<'a>>) {
        let mut env = self;
        while let Env::Link(link) = env
            && Rc::strong_count(link) == 1
        {
            parts.push(link.last.clone());
            env = &link.rest;
        }
        if let Env::Frame(values) = env {
            parts.extend_from_slice(values);
        }
    }
}

impl Value<'_> {
    /// An estimate for this layer, with its share of environments.
    #[inline(always)]
    fn bytes(&self) -> usize {
        96 + match self {
            Value::Var(_, spine) | Value::Call(Call { spine, .. }) => size_of_val(&**spine),
            Value::Con(_, arguments) => size_of_val(&**arguments),
            Value::Lit(literal) => 8 * literal.words() as usize,
            _ => 0,
        }
    }
}

impl<'a> std::ops::Deref for Val<'a> {
    type Target = Value<'a>;

    fn deref(&self) -> &Value<'a> {
        &self.0
    }
}

impl Drop for Val<'_> {
    #[inline(always)]
    fn drop(&mut self) {
        if !self.is_shared() {
            self.settle();
        }
    }
}

impl Drop for Link<'_> {
    fn drop(&mut self) {
        while let Env::Link(next) = &mut self.rest
            && let Some(next) = Rc::get_mut(next)
        {
            self.rest = std::mem::take(&mut next.rest);
        }
    }
}
