//! What a definition rests on, as `rondeau trust` lists it.

use super::Sources;
use super::term::{name, qualified_name};
use crate::base::DefId;
use crate::core::{Assumption, Signature};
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
            Ground::Assumption(assumption) => match assumption {
                Assumption::Postulate => ("postulate", "postulate"),
                Assumption::Hole => ("hole", "hole"),
                Assumption::UnsafePrimitive => ("primitive", "primitive"),
                Assumption::Corec => ("corec", "corec"),
                Assumption::Terminating => ("pragma", "TERMINATING"),
                Assumption::NonTerminating => ("pragma", "NON_TERMINATING"),
                Assumption::NonCovering => ("pragma", "NON_COVERING"),
                Assumption::NoPositivityCheck => ("pragma", "NO_POSITIVITY_CHECK"),
                Assumption::NoUniverseCheck => ("pragma", "NO_UNIVERSE_CHECK"),
                Assumption::Polarity => ("pragma", "POLARITY"),
                Assumption::Injective => ("pragma", "INJECTIVE"),
                Assumption::Eta => ("pragma", "ETA"),
            },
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
