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
    Rational(Rationals),
    Float,
}

/// A library with a type `ℚ`, whose constructor begins with the numerator and the denominator less one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) enum Rationals {
    Rondeau,
    Standard,
}

impl Rationals {
    pub const ALL: [Rationals; 2] = [Rationals::Rondeau, Rationals::Standard];

    pub fn module(self) -> &'static str {
        match self {
            Rationals::Rondeau => "Rondeau.Rational",
            Rationals::Standard => "Data.Rational.Base",
        }
    }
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

    /// The first definition with this name in a module of a library.
    pub fn library_definition(&self, module: &str, name: &str) -> Option<DefId> {
        let module = self.library_module(module)?;
        let index = (0..module.def_count()).find(|&index| module.def(index).is_some_and(|def| def.name == name))?;
        Some(DefId { module: module.id, index })
    }

    /// The type `ℚ` of a library.
    pub fn rational(&self, library: Rationals) -> Option<DefId> {
        self.library_definition(library.module(), "ℚ")
    }

    /// The definition that an auxiliary or local one stands in the clauses of, and then those around that.
    pub fn enclosing(&self, id: DefId) -> impl Iterator<Item = DefId> {
        let parent = |&inner: &DefId| match self.def(inner)?.as_function()?.origin {
            Origin::Named => None,
            Origin::Where { parent } | Origin::With { parent } => Some(parent),
            Origin::Lambda { parent } | Origin::Sharp { parent } => parent,
        };
        std::iter::successors(Some(id), parent).skip(1)
    }

    /// The block of each `custom` definition that this one is, or stands in the clauses of.
    pub fn custom_blocks(&self, id: DefId) -> impl Iterator<Item = DefId> {
        [id].into_iter().chain(self.enclosing(id)).filter_map(|it| {
            let solver = self.def(it)?.as_function()?.solver.as_ref()?;
            if let Method::Custom { block, .. } = solver.method { Some(block) } else { None }
        })
    }
}
