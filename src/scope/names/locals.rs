//! The bound variables. The map is persistent, since the clauses of a `with` go back to an earlier one.

use super::{Annotations, words};
use crate::base::{Name, Span};
use crate::scope::tree::LocalId;
use rustc_hash::FxBuildHasher;
use std::sync::Arc;

#[derive(Clone, Default)]
pub(in crate::scope) struct Locals {
    variables: im::HashMap<Name, Arc<Bound>, FxBuildHasher>,
    /// From a word to the variables that are operators with it.
    operators: im::HashMap<Name, Vec<Name>, FxBuildHasher>,
}

pub(in crate::scope) struct Bound {
    pub id: LocalId,
    pub span: Span,
    pub annotations: Option<Arc<Annotations>>,
    /// How many definitions were visible at the binder. One that is opened later makes the name ambiguous.
    pub definitions_before: usize,
}

impl Locals {
    pub fn get(&self, name: &str) -> Option<&Bound> {
        self.variables.get(name).map(AsRef::as_ref)
    }

    pub fn names(&self) -> impl Iterator<Item = &Name> {
        self.variables.keys()
    }

    pub fn bind(&mut self, name: &Name, bound: Bound) {
        let syntax = bound.annotations.as_ref().and_then(|annotations| annotations.syntax.as_deref());
        for word in words(name, syntax) {
            let operators = self.operators.entry(word.into()).or_default();
            if !operators.contains(name) {
                operators.push(name.clone());
            }
        }
        self.variables.insert(name.clone(), Arc::new(bound));
    }

    pub fn operators_with(&self, word: &str) -> &[Name] {
        if self.operators.is_empty() { &[] } else { self.operators.get(word).map_or(&[], Vec::as_slice) }
    }
}
