//! The kernel: the one judge of every definition, and all that is trusted besides `base`. `docs/trust.md` has its rules.
//!
//! `Environment::admit` takes a block of finished declarations, or rejects it with a reason. The kernel checks and never
//! searches: what is hard to find, such as a case tree or a depth signature, is handed to it. Each file holds one
//! judgement, and begins with its rules. Start with `admit`.
//!
//! May use `base`.

mod admit;
mod budget;
mod builtins;
mod case_tree;
mod conversion;
mod coverage;
mod declaration;
pub(crate) mod depth;
mod environment;
pub(crate) mod eval;
mod formation;
mod positivity;
mod primitives;
mod rejection;
mod rules;
mod term;
pub(crate) mod termination;
#[cfg(test)]
mod tests;
mod typing;
mod unification;
mod unused;

pub(crate) use budget::{Budget, Exhaustion, Limited, Limits};
pub(crate) use case_tree::{CaseTree, Leaf, Slot};
pub(crate) use declaration::*;
pub(crate) use depth::Certificate;
pub(crate) use environment::{Definition, Environment, Facts, Module, RecursionRule};
pub(crate) use positivity::{Negative, NotPositive, Obstacle, Occurrence};
pub(crate) use rejection::*;
pub(crate) use rules::Rules;
pub(crate) use term::*;

// Every judgement speaks of terms, declarations and rejections, so each file takes this vocabulary whole.
use crate::base::fallible::{all, any};
use crate::base::{Builtin, DefId, Literal, Span};
use eval::{Applied, Env, Evaluator, FunctionType, Nesting, Scope, Sort, Unfolding, Val, Value, VariableId, View};
use rustc_hash::{FxHashMap, FxHashSet};
use serde::{Deserialize, Serialize};
use std::rc::Rc;
use std::sync::Arc;
