//! Strict positivity, termination and productivity of a finished mutual block. `docs/totality.md`
//! states the rules.
//!
//! May use `base` and `core`.

mod error;
mod graph;
mod positivity;
mod productivity;
mod size_change;
mod termination;

pub(crate) use error::*;
pub(crate) use positivity::check_positivity;
pub(crate) use productivity::depth_signature;
pub(crate) use termination::{check_termination, is_guard};

use crate::base::{DefId, Options};
use crate::core::{Budget, Clause, Def, Elim, Function, Node, Signature, Term, View};

/// Steps for one type or clause. The block may well loop, so this is far below the checker's limit.
const STEP_LIMIT: u64 = 2_000_000;

fn budget(options: &Options) -> Budget {
    let step_limit = Some(options.step_limit.map_or(STEP_LIMIT, |limit| limit.min(STEP_LIMIT)));
    Budget::new(&Options { step_limit, ..options.clone() })
}

/// What the bodies of these definitions can see.
fn view_from(signature: &Signature, definitions: &[DefId]) -> View {
    let mut view = View::default();
    for opacity in definitions.iter().filter_map(|&id| signature.def(id)).map(|def| &def.opacity) {
        for section in std::iter::successors(opacity.abstract_in, |&section| signature.section(section)?.parent) {
            if !view.abstract_in.contains(&section) {
                view.abstract_in.push(section);
            }
        }
        if let Some((block, unfolded)) = &opacity.opaque
            && !view.opaque.contains(block)
        {
            view.opaque.extend(unfolded.iter().chain([block]));
        }
    }
    view
}

/// The head of an application and its eliminations.
fn spine(term: &Term) -> (&Term, &[Elim<Term>]) {
    match term.node() {
        Node::App(head, elims) => (head, elims),
        _ => (term, &[]),
    }
}

/// The arguments that the type of a function or one of its clauses shows.
fn arity(def: &Def, function: &Function) -> usize {
    let named = |clause: &Clause| clause.patterns.iter().take_while(|pattern| pattern.argument().is_some()).count();
    function.clauses.iter().map(named).fold(def.ty.binders().count(), usize::max)
}

/// Tells one occurrence of a term from another.
fn address(term: &Term) -> *const Node {
    term.node()
}
