//! The kernel's evaluator. It shares no code with the elaborator's.
//!
//! It is total: an ill-typed elimination gives `Value::Hole`, and the only error is a limit.

mod branches;
mod levels;
mod machine;
mod primitives;
mod read_back;
mod substitution;
mod types;
mod value;

pub(crate) use machine::Unfolding;
pub(crate) use read_back::Scope;
pub(crate) use substitution::Substitution;
pub(crate) use types::{Applied, FunctionType};
pub(crate) use value::{Call, CallState, Env, Name, Nesting, Sort, Spine, Val, Value, Variable, VariableId};

use super::*;
use std::cell::{Cell, RefCell};

/// A computation of more steps than this forgets the forms of the thunks that it forces.
const LONG_RUN: u64 = 20_000;

/// The bodies that may be unfolded.
#[derive(Clone, Copy)]
pub(crate) enum View<'a> {
    Past(&'a [Barrier]),
    Everything,
}

pub(crate) struct Evaluator<'a> {
    pub env: &'a Environment,
    pub view: View<'a>,
    pub budget: Budget,
    /// The steps that were spent when the computation at hand began.
    run_start: Cell<u64>,
    next_variable: Cell<u64>,
    spare_stacks: Cell<machine::Stacks<'a>>,
    /// The predecessor of the last number that was found to be no literal, so that a recursion walks it only once.
    open_number: RefCell<Option<Val<'a>>>,
}

impl<'a> Evaluator<'a> {
    pub fn new(env: &'a Environment, view: View<'a>, limits: &Limits) -> Evaluator<'a> {
        let (run_start, next_variable, spare_stacks, open_number) = Default::default();
        Evaluator { env, view, budget: Budget::new(limits), run_start, next_variable, spare_stacks, open_number }
    }

    /// It sees what this declaration sees.
    pub fn within(env: &'a Environment, id: DefId, limits: &Limits) -> Evaluator<'a> {
        Evaluator::new(env, View::Past(env.declaration(id).map_or(&[], |it| &it.sees_past)), limits)
    }

    /// The definition, if its body can be seen.
    #[inline(always)]
    pub fn visible(&self, id: DefId) -> Option<&'a Definition> {
        self.env.get(id).filter(|definition| self.view.sees(definition))
    }

    pub fn variable(&self, ty: Val<'a>, nesting: Nesting) -> Val<'a> {
        let id = VariableId(self.next_variable.replace(self.next_variable.get() + 1));
        Val::new(Value::Var(Rc::new(Variable { id, ty, nesting }), Spine::default()))
    }

    /// A variable for going under a binder, where nothing asks whether it may be used.
    pub fn fresh(&self, ty: Val<'a>) -> Val<'a> {
        self.variable(ty, Nesting::default())
    }

    pub fn begin_run(&self) {
        self.run_start.set(self.budget.spent());
    }

    fn is_long_run(&self) -> bool {
        self.budget.spent() - self.run_start.get() > LONG_RUN
    }
}

impl View<'_> {
    pub fn sees(self, definition: &Definition) -> bool {
        match self {
            View::Past(barriers) => definition.declaration.hidden_by.iter().all(|it| barriers.contains(it)),
            View::Everything => true,
        }
    }
}
