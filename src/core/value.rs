//! Values: terms evaluated as far as their head, with defined names left folded.

use super::{Binder, Elim, Env, Field, Level, Max, MetaId, Node, Sort, Term};
use crate::base::{ArgInfo, DefId, Literal, Name, Span, held, stack};
use std::borrow::Cow;
use std::cell::{Cell, RefCell};
use std::rc::Rc;

#[derive(Clone)]
pub(crate) struct Val(Rc<Value>);

thread_local! {
    /// While a deep value is dropped: the parts that wait, so that one more stack segment is enough.
    static DOOMED: RefCell<Option<Vec<Value>>> = const { RefCell::new(None) };
}

pub(crate) type Spine = Box<[Elim<Val>]>;

pub(crate) enum Value {
    /// Not evaluated yet. `Evaluator::force` never returns one.
    Delayed(Delayed),
    Var(Level, Spine),
    Def(Call),
    /// A meta, the values of the variables that it may mention, and its eliminations.
    Flex(MetaId, Env, Spine),
    /// Every elimination in the spine is an application.
    Con(DefId, Spine),
    Lam(Closure),
    Pi(Val, Closure),
    Sort(Sort<Val>),
    /// Not in normal form; see `Evaluator::level`.
    UniverseLevel(Max<Val>),
    Lit(Literal),
    /// A hole, a reported error, or what comes of eliminating the wrong kind of value.
    Error,
}

/// A λ or Π term, with the values of its free variables.
#[derive(Clone)]
pub(crate) struct Closure {
    pub(super) env: Env,
    pub(super) term: Term,
}

pub(crate) struct Delayed(pub(super) Cell<Suspension>);

pub(super) enum Suspension {
    Pending(Env, Term),
    Running,
    Done(Val),
}

/// A defined name with its eliminations, glued to what it reduces to.
pub(crate) struct Call {
    pub def: DefId,
    pub span: Span,
    /// The call that `spine` continues, so that both share its reduction. `None` after `Evaluator::whnf`.
    pub(super) prefix: Option<Val>,
    pub(super) spine: Spine,
    pub(super) reduct: Cell<Reduct>,
}

#[derive(Clone, Default)]
pub(super) enum Reduct {
    #[default]
    Unknown,
    To(Val),
    Stuck(Blocker),
    /// It waits for a projection, and remembers those that it has met.
    Observed(Rc<Observation>),
}

pub(super) struct Observation {
    pub field: Field,
    pub call: Val,
    pub earlier: Option<Rc<Observation>>,
}

/// Why a value in weak head normal form reduces no further.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Blocker {
    /// It never will, unless a variable is replaced.
    Rigid,
    /// It needs one more argument or projection.
    Underapplied,
    Meta(MetaId),
    /// A function is still being defined, as of this revision of the signature.
    Undefined(u32),
}

impl Value {
    /// Of this layer alone.
    #[inline(always)]
    fn bytes(&self) -> usize {
        held::counted::<Value>()
            + match self {
                Value::Var(_, spine) | Value::Flex(.., spine) | Value::Con(_, spine) => size_of_val(&**spine),
                Value::Def(call) => size_of_val(&*call.spine),
                Value::UniverseLevel(max) => max.atoms.capacity() * size_of::<(Val, u32)>(),
                Value::Lit(literal) => literal.unshared_bytes(),
                _ => 0,
            }
    }
}

impl Val {
    #[inline]
    pub fn new(value: Value) -> Val {
        held::add(value.bytes());
        Val(Rc::new(value))
    }

    pub fn var(level: Level) -> Val {
        Val::new(Value::Var(level, Spine::default()))
    }

    pub fn def(def: DefId) -> Val {
        Val::call(def, Span::default(), Spine::default())
    }

    #[inline]
    pub fn call(def: DefId, span: Span, spine: Spine) -> Val {
        Val::new(Value::Def(Call { def, span, prefix: None, spine, reduct: Cell::default() }))
    }

    pub fn con(constructor: DefId, arguments: impl IntoIterator<Item = (ArgInfo, Val)>) -> Val {
        Val::new(Value::Con(constructor, arguments.into_iter().map(|(info, value)| Elim::Apply(info, value)).collect()))
    }

    pub fn literal(literal: Literal) -> Val {
        Val::new(Value::Lit(literal))
    }

    pub fn level(constant: u32) -> Val {
        Val::new(Value::UniverseLevel(Max { constant, atoms: Vec::new() }))
    }

    pub fn sort(sort: Sort<Val>) -> Val {
        Val::new(Value::Sort(sort))
    }

    pub fn error() -> Val {
        Val::new(Value::Error)
    }

    /// The value of `term`, which is computed when it is first needed.
    #[inline]
    pub fn delay(env: &Env, term: &Term) -> Val {
        match term.node() {
            Node::Var(index) => env.lookup(*index),
            Node::Lam(..) => Val::new(Value::Lam(Closure { env: env.clone(), term: term.clone() })),
            Node::Lit(literal) => Val::literal(literal.clone()),
            Node::Def(def, span) => Val::call(*def, *span, Spine::default()),
            _ => Val::new(Value::Delayed(Delayed(Cell::new(Suspension::Pending(env.clone(), term.clone()))))),
        }
    }

    /// The very same value, and not just an equal one.
    #[inline]
    pub fn is(&self, other: &Val) -> bool {
        Rc::ptr_eq(&self.0, &other.0)
    }

    #[inline]
    pub(super) fn is_shared(&self) -> bool {
        Rc::strong_count(&self.0) > 1
    }

    /// The variable that this forced value is, if it is one.
    pub fn as_var(&self) -> Option<Level> {
        match &**self {
            Value::Var(level, spine) if spine.is_empty() => Some(*level),
            _ => None,
        }
    }
}

impl std::ops::Deref for Val {
    type Target = Value;

    #[inline]
    fn deref(&self) -> &Value {
        &self.0
    }
}

impl Drop for Val {
    #[inline]
    fn drop(&mut self) {
        if !self.is_shared() {
            held::remove(self.bytes());
            if stack::is_low() {
                self.drop_on_new_segment();
            }
        }
    }
}

impl Val {
    #[cold]
    fn drop_on_new_segment(&mut self) {
        let Some(value) = Rc::get_mut(&mut self.0) else { return };
        let value = std::mem::replace(value, Value::Error);
        let is_first = DOOMED.with_borrow_mut(|doomed| {
            let is_first = doomed.is_none();
            doomed.get_or_insert_default().push(value);
            is_first
        });
        if is_first {
            stack::on_new_segment(|| {
                while let Some(value) = DOOMED.with_borrow_mut(|doomed| doomed.as_mut()?.pop()) {
                    drop(value);
                }
            });
            DOOMED.set(None);
        }
    }
}

static UNNAMED: Binder = Binder { name: Name::new_static("_"), info: ArgInfo::EXPLICIT };

impl Closure {
    /// `term` is a λ or a Π.
    pub fn new(env: Env, term: Term) -> Closure {
        Closure { env, term }
    }

    pub fn binder(&self) -> &Binder {
        match self.term.node() {
            Node::Lam(binder, _) | Node::Pi(binder, ..) => binder,
            _ => &UNNAMED,
        }
    }

    pub fn info(&self) -> ArgInfo {
        self.binder().info
    }

    pub fn body(&self) -> &Term {
        match self.term.node() {
            Node::Lam(_, body) | Node::Pi(_, _, body) => body,
            _ => &self.term,
        }
    }

    pub fn env(&self) -> &Env {
        &self.env
    }
}

impl Call {
    /// All of its eliminations. This copies nothing after `Evaluator::whnf`.
    pub fn elims(&self) -> Cow<'_, [Elim<Val>]> {
        if self.prefix.is_none() {
            return Cow::Borrowed(&self.spine);
        }
        let mut parts = vec![&self.spine];
        let mut call = self;
        while let Some(Value::Def(earlier)) = call.prefix.as_deref() {
            parts.push(&earlier.spine);
            call = earlier;
        }
        Cow::Owned(parts.into_iter().rev().flatten().cloned().collect())
    }

    /// It is known to need more arguments, so there is no reduction to share.
    #[inline]
    pub(super) fn is_partial(&self) -> bool {
        matches!(self.reduct(), Reduct::Stuck(Blocker::Underapplied))
    }

    #[inline]
    pub(super) fn reduct(&self) -> Reduct {
        let reduct = self.reduct.take();
        self.reduct.set(reduct.clone());
        reduct
    }
}

/// The arguments in a spine, without its projections.
pub(crate) fn arguments(spine: &[Elim<Val>]) -> impl DoubleEndedIterator<Item = &Val> {
    spine.iter().filter_map(Elim::argument)
}
