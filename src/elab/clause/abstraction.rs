//! Abstraction for `with` and `rewrite`: a value gives way to a variable wherever it occurs, at its own type, in the
//! normal form of a type. That is up to η: a function that has too few arguments unfolds if more would let it.
//!
//! A part is not unfolded if that could change nothing: neither it nor its type has an occurrence, or mentions a
//! variable whose type has one.

use crate::base::ArgInfo;
use crate::core::{Binder, Elim, Env, Evaluator, Level, Term, Val, Value, arguments};
use crate::elab::context::Ctx;
use rustc_hash::FxHashMap;
use std::cell::RefCell;

/// A value to look for.
pub(super) struct Sought<'a> {
    ev: Evaluator<'a>,
    /// An η-short head normal form.
    value: Val,
    search: Search,
}

/// One pass over a type, which replaces the sought value.
pub(super) struct Abstraction<'a> {
    sought: Sought<'a>,
    ty: Val,
    ctx: &'a Ctx,
    by: Level,
    /// The types of the variables after those of `ctx`, where they are known.
    bound: Vec<Option<Val>>,
    /// Those of them whose type changes.
    retyped: Vec<Level>,
    mentions: Search,
}

/// A search through values that remembers its answers by address: values share their parts, and abstraction asks
/// about a part again after it has asked about the whole.
struct Search {
    /// An entry keeps its value alive, so that no other gets its address.
    answers: RefCell<FxHashMap<*const Value, (Val, bool)>>,
    unused: Term,
}

impl Search {
    fn new() -> Search {
        Search { answers: RefCell::default(), unused: Term::error() }
    }

    /// Whether `test` holds of the value or of some part, each in the form that `view` gives it.
    fn finds(
        &self,
        ev: Evaluator,
        size: Level,
        value: &Val,
        view: &impl Fn(&Val) -> Val,
        test: &impl Fn(&Val) -> bool,
    ) -> bool {
        let value = ev.force(value);
        let address = std::ptr::from_ref(&*value);
        if let Some((_, known)) = self.answers.borrow().get(&address) {
            return *known;
        }
        let viewed = view(&value);
        let mut in_part =
            |size, part: &Val| if self.finds(ev, size, part, view, test) { Err(()) } else { Ok(self.unused.clone()) };
        let found = ev.budget.spend()
            && (test(&viewed) || ev.budget.deeper(|| ev.rebuild(size, &viewed, &mut in_part)).is_err());
        self.answers.borrow_mut().insert(address, (value, found));
        found
    }
}

impl<'a> Sought<'a> {
    pub fn new(ev: Evaluator<'a>, value: &Val) -> Sought<'a> {
        Sought { ev, value: eta_short(ev, head_normal_form(ev, value)), search: Search::new() }
    }

    /// If a head normal form is the sought value under some more eliminations: those.
    fn found_in(&self, value: &Val) -> Option<Vec<Elim<Val>>> {
        let (prefix, rest) = match (&*self.value, &**value) {
            (Value::Var(x, wanted), Value::Var(y, spine)) if x == y => {
                let (prefix, rest) = spine.split_at_checked(wanted.len())?;
                (Val::new(Value::Var(*y, prefix.into())), rest.to_vec())
            }
            (Value::Def(f), Value::Def(g)) if f.def == g.def => {
                let elims = g.elims();
                let (prefix, rest) = elims.split_at_checked(f.elims().len())?;
                (if rest.is_empty() { value.clone() } else { Val::call(g.def, g.span, prefix.into()) }, rest.to_vec())
            }
            (Value::Var(..) | Value::Def(_), _) => return None,
            (Value::Lit(_), Value::Con(..)) | (Value::Con(..), Value::Lit(_)) => (value.clone(), Vec::new()),
            (sought, found) if std::mem::discriminant(sought) == std::mem::discriminant(found) => {
                (value.clone(), Vec::new())
            }
            _ => return None,
        };
        self.ev.plainly_equal(&self.value, &prefix).ok().map(|()| rest)
    }

    /// At any type.
    pub fn occurs(&self, size: Level, value: &Val) -> bool {
        self.search
            .finds(self.ev, size, value, &|part| head_normal_form(self.ev, part), &|part| self.found_in(part).is_some())
    }
}

impl<'a> Abstraction<'a> {
    /// `value : ty` is in `ctx`, and gives way to `by`. The result stands in a larger context, of `size` variables.
    pub fn new(ev: Evaluator<'a>, ctx: &'a Ctx, value: &Val, ty: Val, by: Level, size: Level) -> Abstraction<'a> {
        let bound = vec![None; size.position() - ctx.size().position()];
        Abstraction { sought: Sought::new(ev, value), ty, ctx, by, bound, retyped: Vec::new(), mentions: Search::new() }
    }

    pub fn over(mut self, ty: &Val) -> Term {
        self.replace(ty, None)
    }

    fn size(&self) -> Level {
        Level(self.ctx.size().0 + self.bound.len() as u32)
    }

    fn is_affected(&self, value: &Val) -> bool {
        let is_retyped = |part: &Val| matches!(&**part, Value::Var(level, _) if self.retyped.contains(level));
        self.sought.occurs(self.size(), value)
            || (!self.retyped.is_empty()
                && self.mentions.finds(self.sought.ev, self.size(), value, &Val::clone, &is_retyped))
    }

    /// `ty` is the type of `value`, unless that is itself a type or its type is not known.
    fn replace(&mut self, value: &Val, ty: Option<&Val>) -> Term {
        let (ev, size) = (self.sought.ev, self.size());
        if !ev.budget.spend() || !(self.is_affected(value) || ty.is_some_and(|ty| self.is_affected(ty))) {
            return ev.quote(size, value);
        }
        let mut value = head_normal_form(ev, value);
        let mut part_types = self.part_types(&value, ty);
        // Only a constructor does not tell its type: the same one builds the values of many.
        let has_own_type =
            || !matches!(&*value, Value::Con(..)) || ty.is_none_or(|ty| ev.plainly_equal(ty, &self.ty).is_ok());
        if let Some(rest) = self.sought.found_in(&value)
            && has_own_type()
        {
            part_types.drain(..part_types.len().saturating_sub(arguments(&rest).count()));
            value = Val::new(Value::Var(self.by, rest.into()));
        }
        let domain = match &*value {
            Value::Pi(domain, _) => Some(domain.clone()),
            Value::Lam(_) => ty.and_then(|ty| Some(ev.as_pi(ty)?.0)),
            _ => None,
        };
        let mut part_types = part_types.into_iter();
        let mut replace_part = |inner: Level, part: &Val| {
            let ty = part_types.next();
            let is_body = inner > size;
            Ok(if is_body { self.replace_under(domain.clone(), part, ty) } else { self.replace(part, ty.as_ref()) })
        };
        ev.budget.deeper(|| ev.rebuild(size, &value, &mut replace_part)).unwrap_or_else(|()| Term::error())
    }

    fn replace_under(&mut self, domain: Option<Val>, body: &Val, ty: Option<Val>) -> Term {
        let outer = self.retyped.len();
        if domain.as_ref().is_none_or(|domain| self.is_affected(domain)) {
            self.retyped.push(self.size());
        }
        self.bound.push(domain);
        let body = self.replace(body, ty.as_ref());
        self.bound.pop();
        self.retyped.truncate(outer);
        body
    }

    /// The types of all the arguments of a head normal form, or of the body of a λ. None, if they are not known.
    fn part_types(&self, value: &Val, ty: Option<&Val>) -> Vec<Val> {
        let ev = self.sought.ev;
        let of_arguments = |mut head: Val, mut ty: Val, elims: &[Elim<Val>]| {
            let mut domains = Vec::new();
            for step in elims.chunks(1) {
                if step[0].argument().is_some() {
                    domains.push(ev.as_pi(&ty)?.0);
                }
                (ty, head) = (ev.eliminate_type(ty, head.clone(), step)?, ev.eliminate(head, step));
            }
            Some(domains)
        };
        let known = || match &**value {
            Value::Var(level, spine) => {
                let ty = match level.position().checked_sub(self.ctx.size().position()) {
                    Some(position) => self.bound.get(position)?.clone(),
                    None => self.ctx.type_of(*level),
                };
                of_arguments(Val::var(*level), ty?, spine)
            }
            Value::Def(call) => of_arguments(Val::def(call.def), ev.type_of_def(call.def), &call.elims()),
            Value::Con(id, spine) => of_arguments(Val::con(*id, []), ev.constructor_type_in(*id, ty?)?, spine),
            Value::Lam(_) => Some(vec![ev.instantiate(&ev.as_pi(ty?)?.1, Val::var(self.size()))]),
            _ => None,
        };
        known().unwrap_or_default()
    }
}

/// The weak head normal form, but a λ for a call that would unfold if it had more arguments.
fn head_normal_form(ev: Evaluator, value: &Val) -> Val {
    let value = ev.whnf(value);
    match (&*value, ev.awaited_argument(&value)) {
        (Value::Def(_), Some(info)) if unfolds_when_applied(ev, &value) => eta_expanded(ev, value, info),
        _ => value,
    }
}

fn unfolds_when_applied(ev: Evaluator, call: &Val) -> bool {
    let mut call = call.clone();
    while let Some(info) = ev.awaited_argument(&call)
        && ev.budget.spend()
    {
        call = ev.apply(call, info, ev.budget.unseen_variable());
        if ev.unfold_once(&call).is_some() {
            return true;
        }
        call = ev.whnf(&call);
    }
    false
}

fn eta_expanded(ev: Evaluator, function: Val, info: ArgInfo) -> Val {
    let body = Term::var(1).eliminate(vec![Elim::Apply(info, Term::var(0))]);
    ev.eval(&Env::default().with(function), &Term::lam(Binder { name: "x".into(), info }, body))
}

/// `f`, for a head normal form `λ x → f x` in which `f` is a variable or a stuck call.
fn eta_short(ev: Evaluator, value: Val) -> Val {
    let Value::Lam(closure) = &*value else { return value };
    let x = ev.budget.unseen_variable();
    let body = ev.budget.deeper(|| eta_short(ev, head_normal_form(ev, &ev.instantiate(closure, x.clone()))));
    let before_x = |elims: &[Elim<Val>]| {
        let (last, earlier) = elims.split_last()?;
        (ev.contracted(Level(u32::MAX), &ev.whnf(last.argument()?)) == x.as_var()).then(|| earlier.to_vec())
    };
    let function = match &*body {
        Value::Var(level, spine) => before_x(spine).map(|spine| Val::new(Value::Var(*level, spine.into()))),
        Value::Def(call) => before_x(&call.elims()).map(|spine| Val::call(call.def, call.span, spine.into())),
        _ => None,
    };
    // The two differ if `x` occurs elsewhere too.
    function.filter(|function| ev.plainly_equal(function, &value).is_ok()).unwrap_or(value)
}
