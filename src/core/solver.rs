//! How the equations of a `corec` definition are solved. Only a run looks at this.

use super::{Module, Origin, Signature, Term};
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

impl Signature {
    /// The file whose top-level module has this name, if it is within reach.
    pub fn library_module(&self, name: &str) -> Option<&Module> {
        let mut modules = self.imported().chain([&self.own]);
        modules.find(|module| module.section(1).is_some_and(|top| top.name.as_deref() == Some(name)))
    }

    /// A definition of `Rondeau.Rational`.
    pub fn rational(&self, name: &str) -> Option<DefId> {
        let module = self.library_module("Rondeau.Rational")?;
        let index = (0..module.def_count()).find(|&index| module.def(index).is_some_and(|def| def.name == name))?;
        Some(DefId { module: module.id, index })
    }

    /// The block of each `custom` definition that this one is, or stands in the clauses of.
    pub fn custom_blocks(&self, id: DefId) -> impl Iterator<Item = DefId> {
        let function = |id| self.def(id)?.as_function();
        let around = std::iter::successors(function(id), move |inner| match inner.origin {
            Origin::Named => None,
            Origin::Where { parent } | Origin::With { parent } => function(parent),
            Origin::Lambda { parent } | Origin::Sharp { parent } => function(parent?),
        });
        around.filter_map(|it| {
            if let Method::Custom { block, .. } = it.solver.as_ref()?.method { Some(block) } else { None }
        })
    }
}
