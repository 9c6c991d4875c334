//! A memoising top-down parser that finds every end of every level from a given start.
//!
//! Chains of one level are read by a loop, from their first token only, so a list of n items costs
//! O(n). Only a few readings of one range are kept, which is enough to show an ambiguity.

use super::forest::{Fill, Fills, Forest, NodeId, Shape};
use super::{Gap, Rule, Symbol, Token};
use crate::base::{Associativity, stack};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use std::ops::Range;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::scope) enum Goal {
    Phrase,
    /// Closed phrases side by side, as after the name of a module.
    Application,
}

#[derive(Debug)]
pub(in crate::scope) struct TooManySteps;

const STEPS_PER_TOKEN: usize = 400;
const STEPS_FOR_ANY: usize = 500_000;

/// The readings of all the tokens. No more than `most` are kept for any one range.
pub(in crate::scope) fn parse(
    tokens: &[Token],
    rules: &[Rule],
    goal: Goal,
    most: usize,
) -> Result<(Forest, Vec<NodeId>), TooManySteps> {
    let (levels, closed) = sort_by_level(rules, tokens.iter().any(|token| token.gap.is_some()));
    let mut parser = Parser {
        tokens,
        rules,
        levels: &levels,
        closed: &closed,
        has_binders: rules.iter().any(|rule| rule.symbols.contains(&Symbol::Binder)),
        most,
        steps_left: STEPS_FOR_ANY + STEPS_PER_TOKEN * tokens.len(),
        forest: Forest::default(),
        memo: FxHashMap::with_capacity_and_hasher(2 * tokens.len(), Default::default()),
        results: Vec::with_capacity(4 * tokens.len()),
        links: Vec::new(),
        unnested: FxHashMap::default(),
    };
    let level = if goal == Goal::Phrase { 0 } else { parser.levels.len() };
    let found = parser.level(level, 0);
    if parser.steps_left == 0 {
        return Err(TooManySteps);
    }
    let is_whole = |node: &NodeId| parser.forest[*node].end as usize == tokens.len();
    let whole: Vec<NodeId> = parser.results[found].iter().copied().filter(is_whole).collect();
    parser.nest_chains(&whole);
    Ok((parser.forest, whole))
}

/// A rule with a choice of the outer holes that are left open.
#[derive(Clone, Copy)]
struct Form {
    rule: u32,
    gap_left: bool,
    gap_right: bool,
}

/// The operators of one precedence.
#[derive(Default)]
struct Tier {
    non_associative: Vec<Form>,
    prefix: Vec<Form>,
    right: Vec<Form>,
    postfix: Vec<Form>,
    left: Vec<Form>,
}

/// An operator that has been read, but for its outer operands.
struct Core {
    rule: u32,
    start: u32,
    end: u32,
    fills: Fills,
}

/// An operator that waits for its right operand, behind the earlier ones of its chain.
struct Link {
    earlier: Option<usize>,
    start: u32,
    core: Core,
}

struct Parser<'p> {
    tokens: &'p [Token],
    rules: &'p [Rule],
    /// From the loosest to the tightest.
    levels: &'p [Tier],
    closed: &'p [Form],
    has_binders: bool,
    most: usize,
    steps_left: usize,
    forest: Forest,
    /// For a level and a start, its readings in `results`, ordered by their end.
    memo: FxHashMap<(u32, u32), Range<u32>>,
    results: Vec<NodeId>,
    links: Vec<Link>,
    /// A chain to the right is first built as its last operator alone, with the links before it noted
    /// here: nesting each prefix of a long list would be quadratic.
    unnested: FxHashMap<u32, usize>,
}

type Found = SmallVec<[NodeId; 4]>;

fn sort_by_level(rules: &[Rule], has_gaps: bool) -> (Vec<Tier>, Vec<Form>) {
    let is_open = |rule: &&Rule| rule.takes_left() || rule.takes_right();
    let mut numbers: Vec<f64> = rules.iter().filter(is_open).map(|rule| rule.fixity.level).collect();
    numbers.sort_by(f64::total_cmp);
    numbers.dedup();
    let mut levels: Vec<Tier> = numbers.iter().map(|_| Tier::default()).collect();
    let mut closed = Vec::new();
    for (rule, index) in rules.iter().zip(0..) {
        let gaps = |is_hole: bool| {
            [false, true].into_iter().filter(move |gap| !gap || (is_hole && has_gaps && rule.has_sections))
        };
        for (gap_left, gap_right) in gaps(rule.takes_left()).flat_map(|l| gaps(rule.takes_right()).map(move |r| (l, r)))
        {
            let level = numbers.partition_point(|number| *number < rule.fixity.level);
            let forms = match (rule.takes_left() && !gap_left, rule.takes_right() && !gap_right) {
                (false, false) => &mut closed,
                (false, true) => &mut levels[level].prefix,
                (true, false) => &mut levels[level].postfix,
                (true, true) => match rule.fixity.associativity {
                    Associativity::None => &mut levels[level].non_associative,
                    Associativity::Left => &mut levels[level].left,
                    Associativity::Right => &mut levels[level].right,
                },
            };
            forms.push(Form { rule: index, gap_left, gap_right });
        }
    }
    (levels, closed)
}

impl Parser<'_> {
    fn step(&mut self) -> bool {
        self.steps_left = self.steps_left.saturating_sub(1);
        self.steps_left > 0
    }

    /// The levels with operators come first; then application; then closed phrases.
    fn level(&mut self, level: usize, start: u32) -> Range<usize> {
        if start as usize >= self.tokens.len() || !self.step() {
            return 0..0;
        }
        let key = (level as u32, start);
        if let Some(known) = self.memo.get(&key) {
            return known.start as usize..known.end as usize;
        }
        let found = stack::deeper(|| match level.checked_sub(self.levels.len()) {
            None => self.operators(level, start),
            Some(0) => self.applications(start),
            Some(_) => self.closed_phrases(start),
        });
        let first = self.results.len();
        self.results.extend(found);
        self.memo.insert(key, first as u32..self.results.len() as u32);
        first..self.results.len()
    }

    /// Adds a reading, unless there are enough with its end.
    fn keep(&mut self, found: &mut Found, node: NodeId) {
        let end = self.forest[node].end;
        let place = found.partition_point(|other| self.forest[*other].end <= end);
        let is_full = place >= self.most && self.forest[found[place - self.most]].end == end;
        if self.step() && !is_full {
            found.insert(place, node);
        }
    }

    fn closed_phrases(&mut self, start: u32) -> Found {
        let mut found = Found::new();
        let length = self.tokens[start as usize].atom;
        if length > 0 {
            found.push(self.forest.add(start, start + length, Shape::Atom));
        }
        for core in self.cores(self.closed, start) {
            // With every hole open it is the operator's own name, which is an atom.
            if core.fills.is_empty() || core.fills.iter().any(|fill| *fill != Fill::Gap) || core.end != start + length {
                let node = self.operator(None, &core, None);
                self.keep(&mut found, node);
            }
        }
        found
    }

    fn applications(&mut self, start: u32) -> Found {
        let closed = self.levels.len() + 1;
        let heads = self.level(closed, start);
        let mut found = Found::from_slice(&self.results[heads]);
        let mut next = 0;
        while let Some(&function) = found.get(next) {
            next += 1;
            for index in self.level(closed, self.forest[function].end) {
                let argument = self.results[index];
                let node = self.forest.add(start, self.forest[argument].end, Shape::Apply(function, argument));
                self.keep(&mut found, node);
            }
        }
        // Only a word, a gap or a binder can follow an application.
        let may_follow = |token: &Token| token.word.is_some() || token.gap.is_some() || self.has_binders;
        found.retain(|node| self.tokens.get(self.forest[*node].end as usize).is_none_or(may_follow));
        found
    }

    fn operators(&mut self, level: usize, start: u32) -> Found {
        let levels = self.levels;
        let forms = &levels[level];
        let operands = self.level(level + 1, start);
        let mut found = Found::from_slice(&self.results[operands.clone()]);
        if !forms.left.is_empty() || !forms.postfix.is_empty() {
            self.chain_to_the_left(level, &mut found);
        }
        for index in operands {
            let left = self.results[index];
            self.extend_by_infix(level, &forms.non_associative, left, &mut found);
        }
        if !forms.right.is_empty() || !forms.prefix.is_empty() {
            self.chain_to_the_right(level, start, &mut found);
        }
        found
    }

    fn extend_by_infix(&mut self, level: usize, forms: &[Form], left: NodeId, found: &mut Found) {
        for core in self.cores(forms, self.forest[left].end) {
            for index in self.level(level + 1, core.end) {
                let node = self.operator(Some(left), &core, Some(self.results[index]));
                self.keep(found, node);
            }
        }
    }

    /// Each longer reading lands behind the one that it extends, so `found` is its own work list.
    fn chain_to_the_left(&mut self, level: usize, found: &mut Found) {
        let levels = self.levels;
        let mut next = 0;
        while let Some(&left) = found.get(next) {
            next += 1;
            for core in self.cores(&levels[level].postfix, self.forest[left].end) {
                let node = self.operator(Some(left), &core, None);
                self.keep(found, node);
            }
            self.extend_by_infix(level, &levels[level].left, left, found);
        }
    }

    fn chain_to_the_right(&mut self, level: usize, start: u32, found: &mut Found) {
        let levels = self.levels;
        // Where the next operand starts, and the last link before it; ordered by the former.
        let mut states: SmallVec<[(u32, Option<usize>); 4]> = smallvec::smallvec![(start, None)];
        let mut next = 0;
        while let Some(&(position, earlier)) = states.get(next) {
            next += 1;
            let mut cores = self.cores(&levels[level].prefix, position);
            for index in self.level(level + 1, position) {
                let operand = self.results[index];
                if let Some(link) = earlier {
                    let node = self.close_chain(start, link, operand);
                    self.keep(found, node);
                }
                for mut core in self.cores(&levels[level].right, self.forest[operand].end) {
                    core.fills.insert(0, Fill::Operand(operand));
                    cores.push(core);
                }
            }
            for core in cores {
                let place = states.partition_point(|(other, _)| *other <= core.end);
                if self.step() && !(place >= self.most && states[place - self.most].0 == core.end) {
                    states.insert(place, (core.end, Some(self.links.len())));
                    self.links.push(Link { earlier, start: position, core });
                }
            }
        }
    }

    fn close_chain(&mut self, start: u32, link: usize, operand: NodeId) -> NodeId {
        let node = self.forest.add(start, self.forest[operand].end, self.linked(link, operand));
        if self.links[link].earlier.is_some() {
            self.unnested.insert(node.number(), link);
        }
        node
    }

    fn linked(&self, link: usize, operand: NodeId) -> Shape {
        let core = &self.links[link].core;
        let fills = core.fills.iter().copied().chain([Fill::Operand(operand)]).collect();
        Shape::Operator { rule: core.rule, position: core.start, fills }
    }

    /// Builds the chains that the readings of the whole turn out to have.
    fn nest_chains(&mut self, roots: &[NodeId]) {
        let mut pending = if self.unnested.is_empty() { Vec::new() } else { roots.to_vec() };
        while let Some(node) = pending.pop() {
            if let Some(mut link) = self.unnested.remove(&node.number()) {
                while let Some(earlier) = self.links[link].earlier {
                    let shape = std::mem::replace(&mut self.forest[node].shape, Shape::Atom);
                    let rest = self.forest.add(self.links[link].start, self.forest[node].end, shape);
                    self.forest[node].shape = self.linked(earlier, rest);
                    link = earlier;
                }
            }
            match &self.forest[node].shape {
                Shape::Atom => {}
                Shape::Apply(function, argument) => pending.extend([function, argument]),
                Shape::Operator { fills, .. } => pending.extend(fills.iter().filter_map(|fill| match fill {
                    Fill::Operand(operand) => Some(operand),
                    _ => None,
                })),
            }
        }
    }

    fn operator(&mut self, left: Option<NodeId>, core: &Core, right: Option<NodeId>) -> NodeId {
        let inner = core.fills.iter().copied();
        let fills = left.map(Fill::Operand).into_iter().chain(inner).chain(right.map(Fill::Operand)).collect();
        let start = left.map_or(core.start, |left| self.forest[left].start);
        let end = right.map_or(core.end, |right| self.forest[right].end);
        self.forest.add(start, end, Shape::Operator { rule: core.rule, position: core.start, fills })
    }

    /// Every way to read one of `forms` from `start`.
    fn cores(&mut self, forms: &[Form], start: u32) -> Vec<Core> {
        let mut cores = Vec::new();
        for form in forms {
            let mut core = Core { rule: form.rule, start, end: start, fills: Fills::new() };
            if !form.gap_left || self.take_gap(&mut core, Gap::Leading) {
                let rules = self.rules;
                self.continue_core(*form, rules[form.rule as usize].core(), core, &mut cores);
            }
        }
        cores
    }

    fn take_gap(&self, core: &mut Core, gap: Gap) -> bool {
        let is_there = self.tokens.get(core.end as usize).is_some_and(|token| token.gap == Some(gap));
        if is_there {
            core.end += 1;
            core.fills.push(Fill::Gap);
        }
        is_there
    }

    fn continue_core(&mut self, form: Form, symbols: &[Symbol], mut core: Core, cores: &mut Vec<Core>) {
        for (index, symbol) in symbols.iter().enumerate() {
            let Some(&token) = self.tokens.get(core.end as usize) else { return };
            match symbol {
                Symbol::Word(word) if token.word == Some(*word) => core.end += 1,
                Symbol::Binder if token.binder > 0 => {
                    core.fills.push(Fill::Binder(core.end));
                    core.end += token.binder;
                }
                Symbol::Hole if self.rules[form.rule as usize].has_sections && self.take_gap(&mut core, Gap::Inner) => {
                }
                Symbol::Hole => {
                    for result in self.level(0, core.end) {
                        if !self.step() {
                            return;
                        }
                        let operand = self.results[result];
                        let fills = core.fills.iter().copied().chain([Fill::Operand(operand)]).collect();
                        let longer = Core { end: self.forest[operand].end, fills, ..core };
                        stack::deeper(|| self.continue_core(form, &symbols[index + 1..], longer, cores));
                    }
                    return;
                }
                _ => return,
            }
        }
        if !form.gap_right || self.take_gap(&mut core, Gap::Trailing) {
            cores.push(core);
        }
    }
}
