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
    /// The positions of the arguments that do not count when calls are compared.
    pub ignored: Vec<u32>,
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
    /// `trace` and `search`. After the arguments of a call, `finally` takes `res`, and then the
    /// arguments of the active call without those of the enclosing sections.
    Trace {
        finally: Option<T>,
        style: TraceStyle,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) enum TraceStyle {
    Plain,
    PrunedSearch,
    UnprunedSearch,
}

/// The result type of a `gaussian` definition.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) enum Numbers {
    Rational,
    Float,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Further {
    Plain(u32),
    ActiveCall,
}

impl<T> Method<T> {
    pub fn trace_style(&self) -> Option<TraceStyle> {
        if let Method::Trace { style, .. } = self { Some(*style) } else { None }
    }

    /// `change` is also told what further arguments the solver gives to each function.
    pub fn map<U>(&self, mut change: impl FnMut(&T, Further) -> U) -> Method<U> {
        match self {
            Method::Iterator { start } => Method::Iterator { start: change(start, Further::Plain(0)) },
            Method::Constructor { default } => {
                Method::Constructor { default: default.as_ref().map(|e| change(e, Further::Plain(0))) }
            }
            Method::Gaussian { numbers, default } => {
                Method::Gaussian { numbers: *numbers, default: default.as_ref().map(|e| change(e, Further::Plain(0))) }
            }
            Method::Custom { unknown, solve, block } => Method::Custom {
                unknown: change(unknown, Further::Plain(1)),
                solve: change(solve, Further::Plain(2)),
                block: *block,
            },
            Method::Trace { finally, style } => {
                Method::Trace { finally: finally.as_ref().map(|it| change(it, Further::ActiveCall)), style: *style }
            }
        }
    }

    pub fn for_each(&self, mut visit: impl FnMut(&T)) {
        self.map(|argument, _| visit(argument));
    }
}
