//! Finds the definitions that a term reaches and the parameters that they use, as a least fixed point.
//!
//! An argument that is not used is not passed, captured or compiled. That drops most types and proofs,
//! and the context that an auxiliary definition takes along, which would otherwise be kept alive.

use super::erase::Eraser;
use super::erased::{Expr, ExprId, Function, Var};
use super::{Group, Watch};
use crate::base::{DefId, stack};
use crate::core::{Method, Origin, Signature, Term};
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
    callers: FxHashSet<usize>,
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
    pub fn of<'a>(term: &Term, signature: &Signature, mut eraser: Eraser<'a>, watch: &'a Watch) -> Usage {
        let main = eraser.closed_term(term);
        let usage = Usage { reached: Vec::new(), numbers: FxHashMap::default() };
        let mut search = Search { usage, eraser, watch, pending: Vec::new() };
        search.add(None, main);
        while let Some(number) = search.pending.pop() {
            search.analyse(number);
        }
        search.usage.form_groups(signature);
        search.usage
    }

    fn form_groups(&mut self, signature: &Signature) {
        if self.reached.iter().all(|reached| reached.function.solver.is_none()) {
            return;
        }
        let calls = (0..).zip(&self.reached).flat_map(|(to, it)| it.callers.iter().map(move |&from| (from as u32, to)));
        let mut cycle_of = vec![0; self.reached.len()];
        for (number, cycle) in petgraph::algo::kosaraju_scc(&DiGraph::<(), ()>::from_edges(calls)).iter().enumerate() {
            let members = || cycle.iter().copied().map(NodeIndex::index);
            let is_in_system = members().any(|member| self.reached[member].function.solver.is_some());
            members().for_each(|it| (cycle_of[it], self.reached[it].is_in_system) = (number, is_in_system));
        }
        let mut groups = FxHashMap::default();
        for callee in 0..self.reached.len() {
            let Some(method) = self.reached[callee].function.solver else { continue };
            // The type of a call of a `custom` definition depends on where it is written, and so does its meaning.
            let block = if let Method::Custom { block, .. } = method { Some(block) } else { None };
            let key = (block, block.is_none().then_some(cycle_of[callee]));
            let next = Group(groups.len() as u32);
            self.reached[callee].group = Some(*groups.entry(key).or_insert(next));
            for number in self.reached[callee].callers.clone() {
                let caller = &mut self.reached[number];
                let is_recursive = match block {
                    Some(_) => caller.def.and_then(|def| custom_block(signature, def)) == block,
                    None => cycle_of[number] == cycle_of[callee],
                };
                if is_recursive {
                    caller.recursive_calls.insert(callee);
                }
            }
        }
        for reached in &mut self.reached {
            reached.is_in_system |= reached.def.is_some_and(|def| custom_block(signature, def).is_some());
        }
    }
}

/// The block of the `custom` definition in whose clauses this one stands, or which it is.
fn custom_block(signature: &Signature, mut def: DefId) -> Option<DefId> {
    loop {
        let function = signature.def(def)?.as_function()?;
        if let Some(Method::Custom { block, .. }) = function.solver.as_ref().map(|solver| &solver.method) {
            return Some(*block);
        }
        def = match function.origin {
            Origin::Named => return None,
            Origin::Where { parent } | Origin::With { parent } => parent,
            Origin::Lambda { parent } | Origin::Sharp { parent } => parent?,
        };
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
        for variable in used {
            if let Some(flag) = reached.used.get_mut(variable.0 as usize) {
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
            Expr::MatchLiteral { branches, otherwise, .. } => {
                branches.iter().map(|(_, then)| then).chain([otherwise]).for_each(|&then| _ = add(self, then, &[]));
            }
        }
        if let Expr::Var(value)
        | Expr::Force(value, ..)
        | Expr::Match(value, ..)
        | Expr::MatchNat { value, .. }
        | Expr::MatchLiteral { value, .. } = expr
        {
            free.push(*value);
        }
        free
    }
}
