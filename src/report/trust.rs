//! What a definition rests on, as `rondeau trust` lists it.

use super::Sources;
use super::term::{name, qualified_name};
use crate::base::DefId;
use crate::core::{Assumption, Origin, Signature};
use crate::kernel::RecursionRule;
use serde::Serialize;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Ground {
    Assumption(Assumption),
    /// An unsafe option of the module that holds the definition.
    Option(&'static str),
}

#[derive(Clone, Debug)]
pub(crate) struct Reliance {
    pub ground: Ground,
    /// A shortest chain of uses, from a definition that was asked about to the one with this ground.
    pub path: Vec<DefId>,
}

#[derive(Serialize)]
#[serde(tag = "type", rename = "assumption")]
pub(crate) struct Line {
    /// `postulate`, `hole`, `pragma`, `primitive`, `corec` or `option`.
    kind: &'static str,
    /// The pragma or the option; otherwise the same as `kind`.
    what: String,
    name: String,
    file: String,
    line: usize,
    column: usize,
    path: Vec<String>,
}

impl Ground {
    fn words(self) -> (&'static str, &'static str) {
        match self {
            Ground::Option(flags) => ("option", flags),
            Ground::Assumption(assumption) => super::kernel::assumption(assumption),
        }
    }

    /// As the user writes it.
    pub fn text(self) -> String {
        self.words().1.replace('`', "")
    }
}

impl Line {
    pub fn new(reliance: &Reliance, signature: &Signature, sources: &Sources) -> Option<Line> {
        let last = *reliance.path.last()?;
        let source = sources.get(&last.module)?;
        let place = source.position(signature.def(last)?.span.start as usize);
        let mut path: Vec<String> = reliance.path.iter().map(|&def| name(signature, def)).collect();
        path.dedup();
        Some(Line {
            kind: reliance.ground.words().0,
            what: reliance.ground.text(),
            name: qualified_name(signature, last),
            file: source.name.clone(),
            line: place.line,
            column: place.column,
            path,
        })
    }
}

impl std::fmt::Display for Line {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(out, "{} {}  {}:{}:{}", self.what, self.name, self.file, self.line, self.column)?;
        if self.path.len() > 1 { write!(out, "\n  through {}", self.path.join(" → ")) } else { Ok(()) }
    }
}

/// The rule by which the kernel has admitted a recursive definition.
#[derive(Serialize)]
#[serde(tag = "type", rename = "recursion")]
pub(crate) struct RecursionLine {
    /// `structural`, `guardedness` or `depths`.
    rule: &'static str,
    name: String,
    file: String,
    line: usize,
    column: usize,
}

impl RecursionLine {
    /// `None` for a function that the user has not named, since the one around it is on the same cycle.
    pub fn new(id: DefId, rule: RecursionRule, signature: &Signature, sources: &Sources) -> Option<RecursionLine> {
        let (def, source) = (signature.def(id)?, sources.get(&id.module)?);
        let (Origin::Named | Origin::Where { .. }) = def.as_function()?.origin else { return None };
        let place = source.position(def.span.start as usize);
        let (name, file) = (qualified_name(signature, id), source.name.clone());
        Some(RecursionLine {
            rule: super::kernel::recursion_rule(rule),
            name,
            file,
            line: place.line,
            column: place.column,
        })
    }
}

impl std::fmt::Display for RecursionLine {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(out, "recursion of {}: {}", self.name, self.rule)
    }
}
