//! How the equations of a `corec` definition are solved. Only a run looks at this.

use super::Term;
use crate::base::{DefId, Span};
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Solver {
    pub span: Span,
    /// How many arguments make a call, those of the enclosing sections too.
    pub arity: u32,
    pub method: Method<Term>,
}

/// Each `T` is a closed function of the arguments of a call.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(crate) enum Method<T> {
    Iterator {
        start: T,
    },
    Constructor {
        default: Option<T>,
    },
    Gaussian {
        numbers: Numbers,
        default: Option<T>,
    },
    /// The `custom` definitions of one mutual block share their equations; `block` is the first of them.
    Custom {
        unknown: T,
        solve: T,
        block: DefId,
    },
}

/// The result type of a `gaussian` definition.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) enum Numbers {
    Rational,
    Float,
}

impl<T> Method<T> {
    /// `change` is also told how many further arguments the solver gives to each function.
    pub fn map<U>(&self, mut change: impl FnMut(&T, u32) -> U) -> Method<U> {
        match self {
            Method::Iterator { start } => Method::Iterator { start: change(start, 0) },
            Method::Constructor { default } => Method::Constructor { default: default.as_ref().map(|e| change(e, 0)) },
            Method::Gaussian { numbers, default } => {
                Method::Gaussian { numbers: *numbers, default: default.as_ref().map(|e| change(e, 0)) }
            }
            Method::Custom { unknown, solve, block } => {
                Method::Custom { unknown: change(unknown, 1), solve: change(solve, 2), block: *block }
            }
        }
    }

    pub fn for_each(&self, mut visit: impl FnMut(&T)) {
        self.map(|argument, _| visit(argument));
    }
}
