//! Whether a `trace` or `constructor` definition can be undetermined, after the type system of Ancona
//! and Zucca, "Safe Corecursion in coFJ", §4.
//!
//! A call on the definition's cycle may give an *open* value, one that stands for a result still being
//! built. That is harmless under a constructor. It is a risk if it is looked into, or if it is returned
//! as it is all the way round. What an ordinary function does with each argument is inferred.

use super::{CorecBlock, CorecError, Risk, refusal, solver_of};
use crate::base::{Builtin, DefId, Span, stack};
use crate::core::{CaseTree, Clause, Elim, Function, Method, Node, Pattern, Signature, Term, TraceStyle};
use crate::elab::ErrorKind;
use crate::elab::failure::ErrorLog;
use petgraph::graphmap::DiGraphMap;
use rustc_hash::{FxHashMap, FxHashSet};

#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
enum Use {
    #[default]
    Unused,
    Guarded,
    Returned,
    Inspected,
}

impl Use {
    /// The use of a part, when what it is a part of has the use `outer`.
    fn within(self, outer: Use) -> Use {
        if self.min(outer) != Use::Unused && self.max(outer) == Use::Inspected {
            Use::Inspected
        } else {
            self.min(outer)
        }
    }
}

/// The worst use in a term, and where a definition is so used.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Found(Use, Span);

impl Found {
    fn within(self, outer: Use) -> Found {
        Found(self.0.within(outer), self.1)
    }
}

#[derive(Clone, Copy)]
enum Target {
    /// An index, outside the binders that have been passed.
    Variable(u32),
    Definition(DefId),
}

struct Analysis<'a> {
    signature: &'a Signature,
    /// What each function does with the argument at a position. It grows to a least fixed point.
    parameters: FxHashMap<(DefId, usize), Use>,
    visited: FxHashSet<(DefId, usize)>,
    has_grown: bool,
}

/// Warns about each definition of a finished block, or refuses those that a pragma names.
pub(in crate::elab) fn check_determinacy(
    sig: &Signature,
    log: &mut ErrorLog,
    block: &CorecBlock,
    definitions: &[DefId],
) {
    let warned = definitions.iter().map(|&id| (id, None));
    for (id, pragma) in warned.chain(block.determined.iter().map(|&(id, span)| (id, Some(span)))) {
        let method = solver_of(sig, id).map(|solver| &solver.method);
        let is_traced =
            matches!(method, Some(Method::Constructor { .. } | Method::Trace { style: TraceStyle::Plain, .. }));
        if !is_traced || id.module != sig.own.id {
            pragma.into_iter().for_each(|span| log.report(refusal(span, CorecError::NotTraced), span));
        } else if let Some((risk, span)) = first_risk(sig, id) {
            log.retract_warnings(|error| error.span == span && matches!(error.kind, ErrorKind::Corec(_)));
            let error = CorecError::MayBeUndetermined { function: id, risk, is_refused: pragma.is_some() };
            log.report(refusal(span, error), span);
        }
    }
}

fn first_risk(signature: &Signature, id: DefId) -> Option<(Risk, Span)> {
    let mut analysis =
        Analysis { signature, parameters: FxHashMap::default(), visited: FxHashSet::default(), has_grown: false };
    let cycle = analysis.cycle_of(id);
    loop {
        analysis.visited.clear();
        let risk = analysis.risk(&cycle);
        if !std::mem::take(&mut analysis.has_grown) {
            return risk;
        }
    }
}

fn finally_of(function: &Function) -> Option<DefId> {
    let Method::Trace { finally: Some(finally), .. } = &function.solver.as_ref()?.method else { return None };
    if let Node::Def(id, _) = finally.node() { Some(*id) } else { None }
}

/// The clauses that some case reaches.
fn live_clauses(function: &Function) -> Vec<&Clause> {
    let (mut pending, mut is_live): (Vec<&CaseTree>, _) = (function.tree.iter().collect(), FxHashSet::default());
    while let Some(tree) = pending.pop() {
        match tree {
            CaseTree::Take(then) | CaseTree::Unpack { then, .. } => pending.push(then),
            CaseTree::Match { branches, .. } => pending.extend(branches.iter().map(|(_, then)| then)),
            CaseTree::Comatch(branches) => pending.extend(branches.iter().map(|(_, then)| then)),
            CaseTree::MatchLiteral { branches, otherwise, .. } => {
                pending.extend(branches.iter().map(|(_, then)| then).chain([&**otherwise]))
            }
            CaseTree::Leaf { clause, .. } => _ = is_live.insert(*clause),
            CaseTree::Absurd(_) | CaseTree::Missing => {}
        }
    }
    (0..).zip(&function.clauses).filter(|(number, _)| is_live.contains(number)).map(|(_, clause)| clause).collect()
}

impl<'a> Analysis<'a> {
    fn function(&self, id: DefId) -> Option<&'a Function> {
        self.signature.def(id)?.as_function()
    }

    /// The calls among the functions that this one reaches and that reach it.
    fn cycle_of(&self, id: DefId) -> Vec<(DefId, DefId)> {
        let (mut calls, mut pending) = (DiGraphMap::<DefId, (), rustc_hash::FxBuildHasher>::default(), vec![id]);
        calls.add_node(id);
        while let Some((caller, function)) = pending.pop().and_then(|caller| Some((caller, self.function(caller)?))) {
            let mut callees: Vec<DefId> = finally_of(function).into_iter().collect();
            for body in function.clauses.iter().filter_map(|clause| clause.body.as_ref()) {
                body.walk(0, &mut |term, _| {
                    callees.extend(if let Node::Def(it, _) = term.node() { Some(*it) } else { None })
                });
            }
            for callee in callees.into_iter().filter(|it| it.module == id.module && self.function(*it).is_some()) {
                pending.extend((!calls.contains_node(callee)).then_some(callee));
                calls.add_edge(caller, callee, ());
            }
        }
        let members = petgraph::algo::kosaraju_scc(&calls).into_iter().find(|members| members.contains(&id));
        let members: FxHashSet<DefId> = members.into_iter().flatten().collect();
        calls
            .all_edges()
            .map(|(from, to, ())| (from, to))
            .filter(|(from, to)| members.contains(from) && members.contains(to))
            .collect()
    }

    fn risk(&mut self, cycle: &[(DefId, DefId)]) -> Option<(Risk, Span)> {
        let mut returns = DiGraphMap::<DefId, Span, rustc_hash::FxBuildHasher>::default();
        let (mut is_open, mut inspected, mut unguarded) = (false, None, FxHashSet::default());
        for &(caller, callee) in cycle {
            let function = self.function(caller)?;
            let mut found = self.in_function(function, Target::Definition(callee));
            if finally_of(function) == Some(callee) {
                found = Found(Use::Returned, self.signature.def(caller)?.span);
            }
            match found {
                Found(Use::Inspected, span) => inspected = inspected.or(Some(span)),
                Found(Use::Returned, span) => _ = returns.add_edge(caller, callee, span),
                _ => {}
            }
            let Some(solver) = &function.solver else { continue };
            let res =
                finally_of(function).map_or(Use::Returned, |finally| self.parameter(finally, solver.arity as usize));
            if res == Use::Inspected {
                let clauses = live_clauses(self.function(finally_of(function)?)?);
                let culprit =
                    clauses.into_iter().find(|clause| self.in_clause_parameter(clause, solver.arity as usize) == res);
                return Some((Risk::Inspected, culprit.map_or(solver.span, |clause| clause.span)));
            }
            is_open |= res != Use::Unused;
            let has_default = matches!(solver.method, Method::Constructor { default: Some(_) });
            unguarded.extend((res == Use::Returned && !has_default).then_some(caller));
        }
        let loops = petgraph::algo::kosaraju_scc(&returns)
            .into_iter()
            .filter(|members| members.iter().any(|it| unguarded.contains(it)));
        let closing = |members: Vec<DefId>| {
            let calls = members.iter().flat_map(|&member| returns.edges(member));
            calls.filter(|(_, to, _)| members.contains(to) && unguarded.contains(to)).map(|(.., span)| *span).min()
        };
        let unguarded = loops.filter_map(closing).min().map(|span| (Risk::Unguarded, span));
        match inspected {
            Some(span) if is_open => Some((Risk::Inspected, span)),
            _ => unguarded,
        }
    }

    fn in_function(&mut self, function: &Function, target: Target) -> Found {
        live_clauses(function).into_iter().map(|clause| self.in_clause(clause, target)).max().unwrap_or_default()
    }

    fn in_clause(&mut self, clause: &Clause, target: Target) -> Found {
        let is_field = clause.patterns.iter().any(|pattern| pattern.argument().is_none());
        let found = clause.body.as_ref().map(|body| self.in_term(body, target)).unwrap_or_default();
        found.within(if is_field { Use::Guarded } else { Use::Returned })
    }

    fn in_clause_parameter(&mut self, clause: &Clause, position: usize) -> Use {
        match clause.patterns.iter().map_while(Elim::argument).nth(position) {
            Some(Pattern::Var(level)) => {
                self.in_clause(clause, Target::Variable(clause.variables.len() as u32 - 1 - level.0)).0
            }
            Some(Pattern::Dot(_)) => Use::Unused,
            _ => Use::Inspected,
        }
    }

    fn parameter(&mut self, id: DefId, position: usize) -> Use {
        let is_plain = |it: &&Function| it.solver.is_none() && it.native.is_none();
        let Some(function) = self.function(id).filter(is_plain) else { return Use::Inspected };
        if self.visited.insert((id, position)) {
            let uses = live_clauses(function).into_iter().map(|clause| self.in_clause_parameter(clause, position));
            let worst = uses.max().unwrap_or(Use::Inspected);
            let known = self.parameters.entry((id, position)).or_default();
            self.has_grown |= worst > *known;
            *known = worst.max(*known);
        }
        self.parameters.get(&(id, position)).copied().unwrap_or_default()
    }

    fn in_term(&mut self, term: &Term, target: Target) -> Found {
        let under_binder = if let Target::Variable(index) = target { Target::Variable(index + 1) } else { target };
        stack::deeper(|| match (term.node(), target) {
            (Node::Var(index), Target::Variable(wanted)) if index.0 == wanted => Found(Use::Returned, Span::default()),
            (Node::Def(id, span), Target::Definition(wanted)) if *id == wanted => Found(Use::Returned, *span),
            (Node::Con(id, arguments), _) => {
                let guard = if self.signature.is_builtin(*id, Builtin::Suc) { Use::Inspected } else { Use::Guarded };
                arguments.iter().map(|it| self.in_term(&it.value, target).within(guard)).max().unwrap_or_default()
            }
            (Node::Lam(_, body), _) => self.in_term(body, under_binder),
            (Node::Let { value, body, .. }, _) => {
                let (found, direct) = (self.in_term(value, target), self.in_term(body, under_binder));
                if found.0 == Use::Unused {
                    direct
                } else {
                    direct.max(found.within(self.in_term(body, Target::Variable(0)).0))
                }
            }
            (Node::App(head, elims), _) => self.in_application(head, elims, target),
            _ => Found::default(),
        })
    }

    fn in_application(&mut self, head: &Term, elims: &[Elim<Term>], target: Target) -> Found {
        let callee = if let Node::Def(id, _) = head.node() { Some(*id) } else { None };
        // Whatever is left over for the result of the call looks into that result.
        let takes_all = |function: &Function| match &function.solver {
            Some(solver) => elims.len() <= solver.arity as usize,
            None => function.clauses.iter().all(|clause| elims.len() <= clause.patterns.len()),
        };
        let is_plain_call = elims.iter().all(|elim| elim.argument().is_some())
            && callee.and_then(|it| self.function(it)).is_some_and(takes_all);
        let mut worst = self.in_term(head, target).within(if is_plain_call { Use::Returned } else { Use::Inspected });
        for (position, argument) in
            elims.iter().enumerate().filter_map(|(position, elim)| Some((position, elim.argument()?)))
        {
            let found = self.in_term(argument, target);
            if found.0 != Use::Unused {
                let by_callee = match callee {
                    Some(callee) if is_plain_call => self.parameter(callee, position),
                    _ => Use::Inspected,
                };
                worst = worst.max(found.within(by_callee));
            }
        }
        worst
    }
}
