//! Left sides, and auxiliary functions shown as the `with`, λ or `♯` that they were made from.

use super::{Form, Pass, Shown, name};
use crate::base::{DefId, stack};
use crate::core::{Arg, Clause, Def, Elim, Node, Origin, Pattern, Signature, Term};

/// The arguments that are variables around a definition, and the eliminations after them.
fn split_context<'a, T>(def: &Def, elims: &'a [Elim<T>]) -> (&'a [Elim<T>], &'a [Elim<T>]) {
    elims.split_at(elims.len().min(def.context_size as usize))
}

/// The function and the clause whose body is the call of a `with` function, and the arguments there.
fn caller<'a>(signature: &'a Signature, id: DefId, def: &Def) -> Option<(DefId, &'a Clause, &'a [Elim<Term>])> {
    let Origin::With { parent } = def.as_function()?.origin else { return None };
    signature.def(parent)?.as_function()?.clauses.iter().find_map(|clause| match clause.body.as_ref()?.node() {
        Node::App(head, passed) if matches!(head.node(), Node::Def(called, _) if *called == id) => {
            Some((parent, clause, &passed[..]))
        }
        _ => None,
    })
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

    /// `f p | a | b`: the left side of the clause that makes this call, with the arguments put in for its variables.
    pub(super) fn with_call(&mut self, id: DefId, def: &Def, elims: &[Elim<Term>]) -> Shown {
        let signature = self.printer.signature;
        let call = if self.is_spent() { None } else { caller(signature, id, def) };
        let Some((parent, clause, passed)) = call else {
            let head = format!("{} …", name(signature, id));
            self.charge(&head);
            return self.eliminated(Shown::atom(head), split_context(def, elims).1);
        };
        let mut given: Vec<Option<Shown>> = vec![None; clause.variables.len()];
        let mut scrutinees = String::new();
        for (formal, actual) in passed.iter().zip(elims) {
            let (Some(formal), Some(actual)) = (formal.argument(), actual.argument()) else { continue };
            // A variable is passed once to carry it along. Anything else stands after `with`.
            let variable =
                if let Node::Var(index) = formal.node() { given.iter_mut().rev().nth(index.0 as usize) } else { None };
            match variable {
                Some(slot @ None) => *slot = Some(self.uncharged(actual)),
                _ => scrutinees = format!("{scrutinees} | {}", self.term(actual).domain()),
            }
        }
        let env = given.into_iter().map(|value| value.unwrap_or_else(|| Shown::atom("_"))).collect();
        let outer = std::mem::replace(&mut self.env, env);
        let patterns = self.as_terms(&clause.patterns);
        self.depth += 1;
        let left = self.left_side(parent, &patterns).text;
        self.depth -= 1;
        self.env = outer;
        self.eliminated(Shown::open(left + &scrutinees), elims.get(passed.len()..).unwrap_or_default())
    }

    /// The value of a variable, whose length counts only where that variable is used.
    fn uncharged(&mut self, term: &Term) -> Shown {
        let length_left = self.length_left;
        let shown = self.term(term);
        self.length_left = length_left;
        shown
    }

    /// `♯ e` or `λ { … }`, with the arguments in the place of the variables that it captures.
    pub(super) fn inlined(&mut self, def: &Def, elims: &[Elim<Term>]) -> Shown {
        let Some(function) = def.as_function() else { return Shown::atom("…") };
        let (captured, rest) = split_context(def, elims);
        let captured: Vec<Shown> = captured.iter().filter_map(Elim::argument).map(|it| self.uncharged(it)).collect();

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
