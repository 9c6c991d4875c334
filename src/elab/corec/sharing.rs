//! A `let` stands for its value, so a `♯` or a pattern λ in its body would compute that value again.
//! A choice must be made once, and a `corec` call costs too much to repeat. Neither ever unfolds, so
//! such a `let` loses nothing by binding a plain variable, which is captured like any other.

use crate::base::{DefId, Options};
use crate::core::{Assumption, DefKind, Node, Primitive, Recursion, Signature, Term};
use crate::elab::context::Ctx;
use rustc_hash::FxHashSet;

fn mentions(term: &Term, found: &mut Vec<DefId>) {
    term.walk(0, &mut |part, _| found.extend(if let Node::Def(id, _) = part.node() { Some(*id) } else { None }));
}

pub(in crate::elab) fn is_computed_once(sig: &Signature, options: &Options, ctx: &Ctx, value: &Term) -> bool {
    if options.safe {
        return false;
    }
    let may_search = sig.library_module("Rondeau.Search").is_some();
    if ctx.place.recursion == Recursion::Checked && !may_search {
        return false;
    }
    let (mut pending, mut seen) = (Vec::new(), FxHashSet::default());
    mentions(value, &mut pending);
    while let Some(id) = pending.pop() {
        if !seen.insert(id) {
            continue;
        }
        let Some(def) = sig.def(id) else { continue };
        match &def.kind {
            DefKind::Primitive(Primitive::Free | Primitive::Choice) => return true,
            _ if def.assumptions.contains(&Assumption::Corec) => return true,
            DefKind::Function(function) if may_search && function.tree.is_none() => return true,
            DefKind::Function(function) if may_search => {
                function
                    .clauses
                    .iter()
                    .filter_map(|clause| clause.body.as_ref())
                    .for_each(|body| mentions(body, &mut pending));
            }
            _ => {}
        }
    }
    false
}
