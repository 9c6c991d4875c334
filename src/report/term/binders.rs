//! Binders, and names that shadow no other.

use super::layout::subscript;
use super::{MAX_NODES, Pass, Shown};
use crate::base::{Hiding, Name, Relevance};
use crate::core::{Binder, Node, Term};
use rustc_hash::{FxHashMap, FxHashSet};

/// The names that are taken.
pub(super) struct Names(FxHashSet<String>);

impl Names {
    pub fn new(taken: &[String]) -> Names {
        Names(taken.iter().cloned().collect())
    }

    /// Takes `wanted` with the first free subscript from `next` on.
    fn take_from(&mut self, wanted: &str, next: &mut u32) -> String {
        let stem = if is_anonymous(wanted) { "x" } else { wanted };
        loop {
            let name = if *next == 0 { stem.to_owned() } else { format!("{stem}{}", subscript(*next)) };
            *next += 1;
            if self.0.insert(name.clone()) {
                return name;
            }
        }
    }

    pub fn take(&mut self, wanted: &str) -> String {
        self.take_from(wanted, &mut 0)
    }

    pub fn release(&mut self, name: &str) {
        self.0.remove(name);
    }
}

fn is_anonymous(name: &str) -> bool {
    name.is_empty() || name == "_"
}

/// The innermost variable of each name keeps it, since that is the one that the user can write.
pub(super) fn distinct(context: &[Name]) -> Vec<String> {
    let mut names = Names::new(&[]);
    let keeps = |name: &Name| !is_anonymous(name) && names.0.insert(name.to_string());
    let kept: Vec<bool> = context.iter().rev().map(keeps).collect();
    let mut counters: FxHashMap<&str, u32> = FxHashMap::default();
    let named = context.iter().zip(kept.into_iter().rev());
    named
        .map(
            |(name, kept)| {
                if kept { name.to_string() } else { names.take_from(name, counters.entry(name).or_default()) }
            },
        )
        .collect()
}

/// Whether the innermost variable occurs. A term too large to search counts as using it.
fn uses_variable(body: &Term) -> bool {
    let mut pending = vec![(body, 0)];
    for _ in 0..MAX_NODES {
        let Some((term, index)) = pending.pop() else { return false };
        if matches!(term.node(), Node::Var(found) if found.0 == index) {
            return true;
        }
        term.for_each_child(|child, binders| pending.push((child, index + binders)));
    }
    true
}

fn dots(binder: &Binder) -> &'static str {
    match binder.info.relevance {
        Relevance::Relevant => "",
        Relevance::ShapeIrrelevant => "..",
        Relevance::Irrelevant => ".",
    }
}

impl Pass<'_> {
    /// Runs `show` with one more variable, and gives that variable's name too.
    pub(super) fn under<T>(&mut self, wanted: &str, used: bool, show: impl FnOnce(&mut Self) -> T) -> (String, T) {
        let name = if used || !is_anonymous(wanted) { self.names.take(wanted) } else { "_".to_owned() };
        self.env.push(Shown::atom(&name));
        let result = show(self);
        self.env.pop();
        self.names.release(&name);
        (name, result)
    }

    pub(super) fn lambda(&mut self, term: &Term) -> Shown {
        let Node::Lam(binder, body) = term.node() else { return self.term(term) };
        let (name, rest) = self.under(&binder.name, uses_variable(body), |pass| pass.term(body).text);
        let bound = Shown::atom(name).passed(binder.info.hiding, None).text;
        Shown::open(match (body.node(), rest.strip_prefix("λ ")) {
            (Node::Lam(..), Some(more)) => format!("λ {bound} {more}"),
            _ => format!("λ {bound} → {rest}"),
        })
    }

    pub(super) fn function_type(&mut self, binder: &Binder, domain: &Term, codomain: &Term) -> Shown {
        let used = uses_variable(codomain);
        let domain = self.term(domain);
        let dots = dots(binder);
        if binder.info.is_explicit() && !used {
            let domain = if dots.is_empty() { domain.domain() } else { domain.argument() };
            let (_, rest) = self.under("_", false, |pass| pass.term(codomain).text);
            return Shown::open(format!("{dots}{domain} → {rest}"));
        }
        let (name, rest) = self.under(&binder.name, used, |pass| pass.term(codomain).text);
        let typed = Shown::open(format!("{name} : {}", domain.text));
        let bound = match binder.info.hiding {
            Hiding::Explicit => typed.argument(),
            hiding => typed.passed(hiding, None).text,
        };
        let continues = rest != "…"
            && matches!(codomain.node(), Node::Pi(next, _, body) if !next.info.is_explicit() || uses_variable(body));
        Shown::open(format!("{dots}{bound} {}{rest}", if continues { "" } else { "→ " }))
    }
}
