//! Left sides, and auxiliary functions shown as the `with`, λ or `♯` that they were made from.

use super::{Form, Pass, Shown, name};
use crate::base::{DefId, stack};
use crate::core::{Arg, Clause, Def, Elim, Node, Origin, Pattern, Term};

/// The arguments that are variables around a definition, and the eliminations after them.
fn split_context<'a, T>(def: &Def, elims: &'a [Elim<T>]) -> (&'a [Elim<T>], &'a [Elim<T>]) {
    elims.split_at(elims.len().min(def.context_size as usize))
}

impl Pass<'_> {
    /// Patterns as the terms that they match, when their variables are those in scope.
    pub(super) fn as_terms(&self, patterns: &[Elim<Pattern>]) -> Vec<Elim<Term>> {
        patterns.iter().map(|elim| elim.map(|pattern| self.as_term(pattern))).collect()
    }

    fn as_term(&self, pattern: &Pattern) -> Term {
        stack::deeper(|| match pattern {
            Pattern::Var(level) => Term::var((self.env.len() as u32).wrapping_sub(level.0 + 1)),
            Pattern::Con(constructor, args) => {
                let args = args.iter().map(|arg| Arg { info: arg.info, value: self.as_term(&arg.value) });
                Term::new(Node::Con(*constructor, args.collect()))
            }
            Pattern::Lit(literal) => Term::new(Node::Lit(literal.clone())),
            Pattern::Dot(term) => term.clone(),
        })
    }

    pub(super) fn left_side(&mut self, id: DefId, elims: &[Elim<Term>]) -> Shown {
        let Some(def) = self.printer.signature.def(id) else { return self.named(id, elims) };
        let (_, written) = split_context(def, elims);
        match def.as_function().map(|function| function.origin) {
            Some(Origin::With { .. }) => self.with_call(id, def, elims),
            Some(Origin::Lambda { .. }) => self.eliminated(Shown::atom("λ"), written),
            _ => self.named(id, written),
        }
    }

    /// `f … | a | b`.
    pub(super) fn with_call(&mut self, id: DefId, def: &Def, elims: &[Elim<Term>]) -> Shown {
        let mut text = format!("{} …", name(self.printer.signature, id));
        self.charge(&text);
        let (_, mut rest) = split_context(def, elims);
        while let Some((Elim::Apply(info, argument), later)) = rest.split_first() {
            if info.is_explicit() && !self.is_spent() {
                text = format!("{text} | {}", self.term(argument).domain());
            }
            rest = later;
        }
        self.eliminated(Shown::open(text), rest)
    }

    /// `♯ e` or `λ { … }`, with the arguments in the place of the variables that it captures.
    pub(super) fn inlined(&mut self, def: &Def, elims: &[Elim<Term>]) -> Shown {
        let Some(function) = def.as_function() else { return Shown::atom("…") };
        let (captured, rest) = split_context(def, elims);
        let length_left = self.length_left;
        let captured: Vec<Shown> = (captured.iter().filter_map(Elim::argument))
            .map(|argument| {
                self.length_left = length_left;
                self.term(argument)
            })
            .collect();
        self.length_left = length_left;

        let mut clauses = Vec::new();
        for clause in &function.clauses {
            let is_last = self.is_spent();
            self.charge("; →");
            clauses.push(if is_last { Shown::atom("…") } else { self.clause(def, clause, &captured) });
            if is_last {
                break;
            }
        }
        let shown = if matches!(function.origin, Origin::Sharp { .. }) {
            Shown::atom("♯").applied_to(clauses.pop().unwrap_or_else(|| Shown::atom("…")))
        } else if clauses.is_empty() {
            Shown::open("λ { … }".into())
        } else if function.clauses.iter().all(|clause| clause.body.is_none()) {
            Shown::open("λ ()".into())
        } else {
            let clauses: Vec<String> = clauses.into_iter().map(|clause| clause.text).collect();
            Shown::open(format!("λ {{ {} }}", clauses.join(" ; ")))
        };
        self.eliminated(shown, rest)
    }

    /// `patterns → body` for a λ, and the body alone for a `♯`.
    fn clause(&mut self, def: &Def, clause: &Clause, captured: &[Shown]) -> Shown {
        let (context, written) = split_context(def, &clause.patterns);
        let mut given: Vec<Option<Shown>> = vec![None; clause.variables.len()];
        for (pattern, value) in context.iter().zip(captured) {
            if let Some(Pattern::Var(level)) = pattern.argument()
                && let Some(slot) = given.get_mut(level.position())
            {
                *slot = Some(value.clone());
            }
        }
        let mut bound = Vec::new();
        let env = given.into_iter().zip(&clause.variables).map(|(value, (binder, _))| {
            value.unwrap_or_else(|| {
                let name = self.names.take(&binder.name);
                bound.push(name.clone());
                Shown::atom(name)
            })
        });
        let env = env.collect();
        let outer = std::mem::replace(&mut self.env, env);

        let is_sharp = def.as_function().is_some_and(|function| matches!(function.origin, Origin::Sharp { .. }));
        let patterns = if is_sharp { Vec::new() } else { self.as_terms(written) };
        let left = self.eliminated(Shown::atom(""), &patterns).text;
        let shown = match &clause.body {
            Some(body) if is_sharp => self.term(body),
            Some(body) => Shown::open(format!("{} → {}", left.trim_start(), self.term(body).text)),
            None => Shown { text: "()".into(), form: Form::Atom },
        };

        self.env = outer;
        bound.iter().for_each(|name| self.names.release(name));
        shown
    }
}
