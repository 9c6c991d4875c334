//! Finds the definitions that a term reaches and the parameters that they use, as a least fixed point.
//!
//! An argument that is not used is not passed, captured or compiled. That drops most types and proofs,
//! and the context that an auxiliary definition takes along, which would otherwise be kept alive.

use super::erase::Eraser;
use super::erased::{Expr, ExprId, Function, Var};
use super::{Group, Operation, Watch};
use crate::base::{DefId, stack};
use crate::core::{Method, Primitive, Signature, TraceStyle};
use petgraph::graph::{DiGraph, NodeIndex};
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

/// In order, with no repeats.
pub(super) type Vars = SmallVec<[Var; 4]>;

pub(super) struct Reached {
    /// `None` for the term that is run, which comes first.
    pub def: Option<DefId>,
    pub function: Function,
    pub used: Vec<bool>,
    /// The free variables of each expression that is used.
    pub free: Vec<Vars>,
    /// The `corec` definitions that it calls as a part of their own equations.
    pub recursive_calls: FxHashSet<usize>,
    pub group: Option<Group>,
    /// A `corec` definition and this one call each other, so its value may be provisional.
    pub is_in_system: bool,
    /// The cycle through a `trace` or `search` definition that it is on.
    pub traced_cycle: Option<usize>,
    /// It reaches a choice or a fresh variable.
    pub chooses: bool,
    /// It reaches some part of a search, so that its value belongs to one branch of that.
    pub searches: bool,
    pub callers: FxHashSet<usize>,
}

impl Reached {
    fn primitives(&self) -> impl Iterator<Item = Primitive> {
        self.function.exprs.iter().filter_map(|expr| match expr {
            Expr::Compute(Operation::Primitive(primitive), ..) => Some(*primitive),
            _ => None,
        })
    }

    fn trace_style(&self) -> Option<TraceStyle> {
        self.function.solver?.trace_style()
    }

    /// Whether it is itself a `search` definition or a primitive of `Rondeau.Search`.
    pub fn is_search(&self) -> bool {
        use Primitive::*;
        self.trace_style().is_some_and(|style| style != TraceStyle::Plain)
            || self.primitives().any(|primitive| matches!(primitive, Free | Fail | Choice | Unify | AllValues))
    }
}

pub(super) struct Usage {
    pub reached: Vec<Reached>,
    pub numbers: FxHashMap<DefId, usize>,
}

struct Search<'a> {
    usage: Usage,
    eraser: Eraser<'a>,
    watch: &'a Watch,
    pending: Vec<usize>,
}

impl Usage {
    pub fn of<'a>(main: Function, signature: &Signature, eraser: Eraser<'a>, watch: &'a Watch) -> Usage {
        let usage = Usage { reached: Vec::new(), numbers: FxHashMap::default() };
        let mut search = Search { usage, eraser, watch, pending: Vec::new() };
        search.add(None, main);
        while let Some(number) = search.pending.pop() {
            search.analyse(number);
        }
        search.usage.form_groups(signature);
        for number in 0..search.usage.reached.len() {
            if search.usage.reached[number].traced_cycle.is_some() {
                search.analyse(number);
            }
        }
        let mut usage = search.usage;
        usage.spread(
            |it| it.primitives().any(|it| matches!(it, Primitive::Free | Primitive::Choice)),
            |it| &mut it.chooses,
        );
        if usage.reached.iter().any(Reached::is_search) {
            usage.spread(|it| it.is_search() || it.trace_style().is_some(), |it| &mut it.searches);
        }
        usage
    }

    /// Sets a flag on each source, and on all that reaches one.
    fn spread(&mut self, is_source: impl Fn(&Reached) -> bool, flag: impl Fn(&mut Reached) -> &mut bool) {
        let mut pending: Vec<usize> = (0..self.reached.len()).filter(|&it| is_source(&self.reached[it])).collect();
        while let Some(number) = pending.pop() {
            if !std::mem::replace(flag(&mut self.reached[number]), true) {
                pending.extend(&self.reached[number].callers);
            }
        }
    }

    /// The strongly connected components of the calls among these definitions.
    fn cycles(&self, members: &[usize]) -> Vec<Vec<usize>> {
        let mut graph = DiGraph::<usize, ()>::new();
        let nodes: FxHashMap<usize, NodeIndex> = members.iter().map(|&it| (it, graph.add_node(it))).collect();
        for callee in members {
            for &caller in self.reached[*callee].callers.iter().filter_map(|caller| nodes.get(caller)) {
                graph.add_edge(caller, nodes[callee], ());
            }
        }
        let cycles = petgraph::algo::kosaraju_scc(&graph).into_iter();
        cycles.map(|cycle| cycle.into_iter().map(|node| graph[node]).collect()).collect()
    }

    /// Whether it is an `iterator` that is local to another on the cycle, and so a nested fixed point.
    fn is_nested(&self, signature: &Signature, number: usize, cycle: &FxHashSet<usize>) -> bool {
        let is_iterator = |it: usize| matches!(self.reached[it].function.solver, Some(Method::Iterator { .. }));
        let mut around = self.reached[number].def.into_iter().flat_map(|def| signature.enclosing(def));
        is_iterator(number)
            && around.any(|def| self.numbers.get(&def).is_some_and(|it| cycle.contains(it) && is_iterator(*it)))
    }

    /// The `corec` definitions of a cycle are one group, but for nested ones. Those are grouped by the cycles that are
    /// left without the others.
    fn form_groups(&mut self, signature: &Signature) {
        if self.reached.iter().all(|reached| reached.function.solver.is_none()) {
            return;
        }
        let mut cycles = self.cycles(&(0..self.reached.len()).collect::<Vec<_>>());
        for (number, cycle) in cycles.iter().enumerate() {
            let is_in_system = cycle.iter().any(|&it| self.reached[it].function.solver.is_some());
            let traced_cycle = cycle.iter().any(|&it| self.reached[it].trace_style().is_some()).then_some(number);
            for &member in cycle {
                (self.reached[member].is_in_system, self.reached[member].traced_cycle) = (is_in_system, traced_cycle);
            }
        }
        let (mut groups, mut number) = (FxHashMap::default(), 0);
        while let Some(cycle) = cycles.pop() {
            number += 1;
            let members: FxHashSet<usize> = cycle.iter().copied().collect();
            let (outer, rest): (Vec<usize>, Vec<usize>) = cycle.iter().partition(|&&it| {
                self.reached[it].function.solver.is_some() && !self.is_nested(signature, it, &members)
            });
            if rest.iter().any(|&it| self.reached[it].function.solver.is_some()) {
                cycles.extend(self.cycles(&rest));
            }
            for callee in outer {
                // The type of a call of a `custom` definition depends on where it is written, and so does its meaning.
                let method = self.reached[callee].function.solver;
                let block = if let Some(Method::Custom { block, .. }) = method { Some(block) } else { None };
                let next = Group(groups.len() as u32);
                self.reached[callee].group = Some(*groups.entry(block.ok_or(number)).or_insert(next));
                for caller in self.reached[callee].callers.clone() {
                    let def = self.reached[caller].def;
                    let is_recursive = match block {
                        Some(block) => def.is_some_and(|def| signature.custom_blocks(def).any(|it| it == block)),
                        None => members.contains(&caller),
                    };
                    if is_recursive {
                        self.reached[caller].recursive_calls.insert(callee);
                    }
                }
            }
        }
        for reached in &mut self.reached {
            reached.is_in_system |= reached.def.is_some_and(|def| signature.custom_blocks(def).next().is_some());
        }
    }
}

impl Search<'_> {
    fn add(&mut self, def: Option<DefId>, function: Function) -> usize {
        let number = self.usage.reached.len();
        self.usage.reached.push(Reached {
            def,
            used: vec![false; function.arity as usize],
            free: vec![Vars::new(); function.exprs.len()],
            function,
            recursive_calls: FxHashSet::default(),
            group: None,
            is_in_system: false,
            traced_cycle: None,
            chooses: false,
            searches: false,
            callers: FxHashSet::default(),
        });
        self.pending.push(number);
        number
    }

    fn reach(&mut self, def: DefId, caller: usize) -> usize {
        let number = self.usage.numbers.get(&def).copied().unwrap_or_else(|| {
            let function = self.eraser.definition(def, self.watch.functions.contains(&def));
            self.add(Some(def), function)
        });
        self.usage.numbers.insert(def, number);
        self.usage.reached[number].callers.insert(caller);
        number
    }

    fn analyse(&mut self, number: usize) {
        let function = &mut self.usage.reached[number].function;
        let (exprs, mut roots, mut used) =
            (std::mem::take(&mut function.exprs), vec![function.body], function.kept.clone());
        function.solver.inspect(|method| method.for_each(|(_, argument)| roots.push(*argument)));
        for root in roots {
            used.extend(self.free(number, &exprs, root));
        }
        let reached = &mut self.usage.reached[number];
        reached.function.exprs = exprs;
        let mut has_grown = false;
        // What `finally` uses of the active call must have been passed to that call.
        let first_active = if reached.trace_style().is_some() { reached.function.arity + 1 } else { u32::MAX };
        for Var(variable) in used {
            if variable != Var::TRACE.0
                && let Some(flag) =
                    reached.used.get_mut(variable.checked_sub(first_active).unwrap_or(variable) as usize)
            {
                has_grown |= !std::mem::replace(flag, true);
            }
        }
        if has_grown {
            // Callers wait for the work at hand, so that a large one is not analysed once for each callee.
            let callers = reached.callers.iter().filter(|caller| !self.pending.contains(caller));
            self.pending.splice(0..0, callers.copied().collect::<Vec<_>>());
        }
    }

    fn free(&mut self, number: usize, exprs: &[Expr], id: ExprId) -> Vars {
        let mut free = stack::deeper(|| self.gather(number, exprs, &exprs[id.0 as usize]));
        free.sort_unstable();
        free.dedup();
        self.usage.reached[number].free[id.0 as usize] = free.clone();
        free
    }

    fn gather(&mut self, number: usize, exprs: &[Expr], expr: &Expr) -> Vars {
        let mut free = Vars::new();
        let mut add = |search: &mut Self, part: ExprId, bound: &[Var]| {
            let found = search.free(number, exprs, part);
            free.extend(found.iter().copied().filter(|variable| !bound.contains(variable)));
            bound.iter().any(|variable| found.contains(variable))
        };
        match expr {
            Expr::Var(_) | Expr::Constant(_) => {}
            Expr::Global(def, arguments) => {
                let callee = self.reach(*def, number);
                for (position, &argument) in arguments.iter().enumerate() {
                    if self.usage.reached[callee].used.get(position) != Some(&false) {
                        add(self, argument, &[]);
                    }
                }
                let cycle = self.usage.reached[callee].traced_cycle;
                free.extend(
                    (cycle.is_some() && cycle == self.usage.reached[number].traced_cycle).then_some(Var::TRACE),
                );
            }
            Expr::Data(_, parts) | Expr::Compute(_, _, parts) | Expr::Comatch(_, parts) => {
                parts.iter().for_each(|&part| _ = add(self, part, &[]));
            }
            Expr::Apply(head, parts) => parts.iter().chain([head]).for_each(|&part| _ = add(self, part, &[])),
            Expr::Project(part, _) | Expr::Force(_, _, part) => _ = add(self, *part, &[]),
            Expr::Lambda(parameters, body) => _ = add(self, *body, parameters),
            Expr::Let(variable, value, body) => _ = add(self, *body, &[*variable]) && add(self, *value, &[]),
            Expr::Match(_, _, branches) => branches.iter().for_each(|(bound, then)| _ = add(self, *then, bound)),
            Expr::MatchNat { zero, predecessor, successor, .. } => {
                add(self, *zero, &[]);
                add(self, *successor, &[*predecessor]);
            }
            Expr::MatchNumber { then, otherwise, .. } => {
                [then, otherwise].into_iter().for_each(|it| _ = add(self, *it, &[]))
            }
            Expr::MatchLiteral { branches, otherwise, .. } => {
                branches.iter().map(|(_, then)| then).chain([otherwise]).for_each(|&then| _ = add(self, then, &[]));
            }
        }
        if let Expr::Var(value)
        | Expr::Force(value, ..)
        | Expr::Match(value, ..)
        | Expr::MatchNat { value, .. }
        | Expr::MatchNumber { value, .. }
        | Expr::MatchLiteral { value, .. } = expr
        {
            free.push(*value);
        }
        free
    }
}
