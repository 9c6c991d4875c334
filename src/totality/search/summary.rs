//! Depth signatures of recursive functions, as greatest fixed points.
//!
//! A signature belongs to a generic call. It starts as "whole, needing nothing" and is lowered until the body bears it
//! out.

use super::Search;
use crate::kernel::depth::{Claim, Depth, Forget, Form, GenericCall, Interpreter, Offset, Partial, Shape, Signature};
use crate::kernel::{Checked, Elim};
use rustc_hash::FxHashMap;
use std::collections::BTreeMap;

/// After so many changes, an offset that still falls is given up.
const CHANGES_BEFORE_WIDENING: u32 = 8;

type Searcher<'i, 'a> = Interpreter<'i, Search<'a>>;

struct Summary {
    call: GenericCall,
    signature: Signature,
    changes: u32,
    /// The summary whose body first asked for this one.
    parent: Option<usize>,
    /// Those that must be computed again when it changes.
    users: Vec<usize>,
}

#[derive(Default)]
pub(super) struct Summaries {
    all: Vec<Summary>,
    positions: FxHashMap<GenericCall, usize>,
    current: Option<usize>,
    stale: Vec<usize>,
    /// By fingerprint and by whether code is kept: what is forgotten of a call. The first choice stays.
    amounts: FxHashMap<(u64, bool), Vec<Forget>>,
    /// By fingerprint: what was forgotten of a call in the end, and the summary of what was left.
    chosen: BTreeMap<u64, (Vec<Forget>, usize)>,
}

impl Summaries {
    pub fn claims(self) -> Vec<Claim> {
        let claim = |(call, (forget, position)): (u64, (_, usize))| Claim {
            call,
            forget,
            signature: self.all[position].signature.clone(),
        };
        self.chosen.into_iter().map(claim).collect()
    }
}

/// Functions among the arguments are known by their shapes alone, which shares the work between calls, unless that
/// loses track of a depth.
pub(super) fn best_signature(this: &mut Searcher, call: GenericCall) -> Checked<Signature> {
    let coarse = forgetting(this, &call, Forget::Code)?;
    let mut is_lossy = is_lossy(&coarse.needs.0);
    coarse.result.for_each_depth(&mut |depth| is_lossy |= self::is_lossy(depth));
    let has_code = call.spine.iter().filter_map(Elim::argument).any(|argument| argument.size() > 0);
    if is_lossy && has_code { forgetting(this, &call, Forget::Nothing) } else { Ok(coarse) }
}

fn is_lossy(depth: &Depth) -> bool {
    depth.0.iter().any(|bound| bound.1 == Offset::Lost)
}

fn forgetting(this: &mut Searcher, call: &GenericCall, least: Forget) -> Checked<Signature> {
    let key = (call.fingerprint(&this.budget)?, least == Forget::Nothing);
    let forget = match this.oracle.summaries.amounts.get(&key) {
        Some(known) => known.clone(),
        None => this.scoped(|this| amounts(this, call, least))?.0,
    };
    this.oracle.summaries.amounts.insert(key, forget.clone());
    this.forgetting(call, &forget, &|this, coarser| {
        let position = solve(this, coarser)?;
        this.oracle.summaries.chosen.insert(key.0, (forget.clone(), position));
        Ok(this.oracle.summaries.all[position].signature.clone())
    })
}

/// An argument that grows in a recursion is known by its shape, so that calls are finitely many. It may still grow once
/// for each λ in the program.
fn amounts(this: &mut Searcher, call: &GenericCall, least: Forget) -> Checked<Vec<Forget>> {
    let spine = call.spine.iter().map(|elim| elim.try_map(|argument| this.forget(argument, least)));
    let spine: Vec<Elim<Partial>> = spine.collect::<Checked<_>>()?;
    let Summaries { all, current, .. } = &this.oracle.summaries;
    let ancestors = std::iter::successors(*current, |&summary| all[summary].parent).map(|summary| &all[summary].call);
    let earlier: Vec<&GenericCall> = ancestors.filter(|earlier| earlier.function == call.function).collect();
    this.budget.spend(earlier.len() as u64)?;
    let code =
        |value: &Partial| if let Some(Form::Closure(code, _)) = value.form() { Some(code.clone()) } else { None };
    let amount = |(position, elim): (usize, &Elim<Partial>)| {
        let before =
            |call: &&GenericCall| call.spine.get(position).and_then(Elim::argument).cloned().unwrap_or(Partial::Whole);
        let may_stay = elim.argument().is_none_or(|argument| {
            earlier.first().is_none_or(|nearest| argument.size() <= before(nearest).size())
                || (code(argument).is_some() && earlier.iter().all(|call| code(&before(call)) != code(argument)))
        });
        if may_stay { least } else { Forget::AllButShape }
    };
    Ok(spine.iter().enumerate().map(amount).collect())
}

/// Within another summary this one is the best so far, and that one is redone if it falls.
fn solve(this: &mut Searcher, call: GenericCall) -> Checked<usize> {
    let summaries = &mut this.oracle.summaries;
    let (user, next) = (summaries.current, summaries.all.len());
    let position = *summaries.positions.entry(call.clone()).or_insert(next);
    if position == next {
        summaries.all.push(Summary {
            call,
            signature: Signature::default(),
            changes: 0,
            parent: user,
            users: Vec::new(),
        });
        update(this, position)?;
    }
    match user {
        Some(user) if this.oracle.summaries.all[position].users.last() == Some(&user) => {}
        Some(user) => this.oracle.summaries.all[position].users.push(user),
        None => {
            while let Some(stale) = this.oracle.summaries.stale.pop() {
                update(this, stale)?;
            }
        }
    }
    Ok(position)
}

fn update(this: &mut Searcher, position: usize) -> Checked<()> {
    let call = this.oracle.summaries.all[position].call.clone();
    let outer = this.oracle.summaries.current.replace(position);
    let found = this.run_body(&call)?;
    let Summaries { all, current, stale, .. } = &mut this.oracle.summaries;
    *current = outer;

    let summary = &mut all[position];
    let mut lowered = summary.signature.clone().or(&found);
    if summary.changes >= CHANGES_BEFORE_WIDENING {
        widen_shape(&mut lowered.result, &summary.signature.result);
        widen(&mut lowered.needs.0, &summary.signature.needs.0);
    }
    if lowered != summary.signature {
        (summary.signature, summary.changes) = (lowered, summary.changes + 1);
        for user in std::mem::take(&mut summary.users) {
            if !stale.contains(&user) {
                stale.push(user);
            }
        }
    }
    Ok(())
}

/// Gives up on each source whose offset has fallen since `earlier`.
fn widen(depth: &mut Depth, earlier: &Depth) {
    for (source, offset) in &mut depth.0 {
        if earlier.offset(*source).is_some_and(|before| before != *offset) {
            *offset = Offset::Lost;
        }
    }
}

fn widen_shape(shape: &mut Shape, earlier: &Shape) {
    match (shape, earlier) {
        (Shape::Function(result), Shape::Function(earlier)) => widen_shape(result, earlier),
        (Shape::Typed(typed), Shape::Typed(earlier)) => {
            widen(&mut typed.depth, &earlier.depth);
            typed
                .parameters
                .iter_mut()
                .zip(&earlier.parameters)
                .for_each(|(shape, earlier)| widen_shape(shape, earlier));
        }
        _ => {}
    }
}
