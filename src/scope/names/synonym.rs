//! The stored form of a pattern synonym.

use crate::base::{Hiding, Literal, Name, Natural};
use crate::scope::tree::Ref;
use serde::{Deserialize, Serialize};
use std::sync::Arc;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(in crate::scope) struct Synonym {
    pub params: Vec<(Hiding, Name)>,
    /// The pattern, flat: each node follows its children. It uses each parameter once, and no synonym.
    pub body: Vec<Template>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(in crate::scope) enum Template {
    Parameter(usize),
    Wildcard,
    Absurd,
    Literal(Literal),
    Negative(Natural),
    Constructor { name: Name, readings: Arc<[Ref]>, arguments: Vec<(Hiding, Option<Name>)> },
    Record { fields: Vec<Name> },
}

impl Synonym {
    /// Synonyms of one name may differ only in their constructors, which are then overloaded.
    pub fn merge(&self, other: &Synonym) -> Option<Synonym> {
        let hidings = |synonym: &Synonym| synonym.params.iter().map(|(hiding, _)| *hiding).collect::<Vec<_>>();
        if hidings(self) != hidings(other) || self.body.len() != other.body.len() {
            return None;
        }
        let merge = |pair: (&Template, &Template)| match pair {
            (
                Template::Constructor { name, readings, arguments },
                Template::Constructor { readings: more, arguments: theirs, .. },
            ) if arguments == theirs => {
                let new = more.iter().filter(|reading| !readings.contains(reading));
                let readings = readings.iter().chain(new).cloned().collect();
                Some(Template::Constructor { name: name.clone(), readings, arguments: arguments.clone() })
            }
            (ours, theirs) => (ours == theirs).then(|| ours.clone()),
        };
        let body = self.body.iter().zip(&other.body).map(merge).collect::<Option<_>>()?;
        Some(Synonym { params: self.params.clone(), body })
    }
}
