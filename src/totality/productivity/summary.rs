//! Depth signatures of recursive functions, as greatest fixed points.
//!
//! A signature belongs to a function and to a form of its arguments, in which each depth is a
//! variable. It starts as "whole, needing nothing" and is lowered until the body bears it out.

use super::interpreter::Interpreter;
use super::value::{Form, Step, Value};
use crate::base::DefId;
use crate::core::{Depth, Needs, Offset, Shape, Source};
use rustc_hash::FxHashMap;

/// After so many changes, an offset that still falls is given up.
const PATIENCE: u32 = 8;

#[derive(Clone, PartialEq, Eq, Hash)]
struct Key {
    function: DefId,
    steps: Vec<Step>,
}

struct Summary {
    key: Key,
    result: Shape,
    needs: Needs,
    changes: u32,
    /// The summary whose body first asked for this one.
    parent: Option<usize>,
    /// Those that must be computed again when it changes.
    users: Vec<usize>,
}

#[derive(Default)]
pub(super) struct Summaries {
    all: Vec<Summary>,
    positions: FxHashMap<Key, usize>,
    current: Option<usize>,
    stale: Vec<usize>,
}

impl Interpreter<'_> {
    /// The result of a call. Functions among the arguments are first known by their shapes alone,
    /// which shares the work between calls; only if that loses track are they followed.
    pub fn summarised(&mut self, function: DefId, steps: &[Step]) -> Shape {
        let coarse: Vec<Step> = steps.iter().map(|step| step.map(&mut |argument| self.coarsen(argument))).collect();
        let (result, needs) = self.scoped(|this| this.instance(function, &coarse));
        let mut is_lossy = needs.0.is_lossy();
        result.for_each_depth(&mut |depth| is_lossy |= depth.is_lossy());
        if is_lossy && coarse != steps {
            return self.instance(function, steps);
        }
        self.needs.add_all(&needs);
        result
    }

    /// Keeps constructors and shapes.
    fn coarsen(&mut self, value: &Value) -> Value {
        match value.form() {
            Some(form @ Form::Con(constructor, arguments))
                if arguments.len() == self.arity_of_constructor(*constructor) =>
            {
                Value::new(form.map(&mut |argument| self.coarsen(argument)))
            }
            _ => self.shape_of(value).into(),
        }
    }

    fn instance(&mut self, function: DefId, steps: &[Step]) -> Shape {
        let steps = self.generalise(function, steps);
        let (steps, depths) = with_variables(&steps);
        let (result, needs) = self.stored(function, &steps).unwrap_or_else(|| self.solve(Key { function, steps }));
        self.needs.add(&needs.0.substitute(&depths), Offset::By(0));
        result.map_depths(&mut |depth| depth.substitute(&depths))
    }

    /// An argument that grows in a recursion is known by its shape, so that keys are finitely many.
    /// It may still grow once for each λ in the program.
    fn generalise(&mut self, function: DefId, steps: &[Step]) -> Vec<Step> {
        let all = &self.summaries.all;
        let ancestors = std::iter::successors(self.summaries.current, |&summary| all[summary].parent);
        let keys = ancestors.map(|summary| &all[summary].key);
        let earlier: Vec<&Key> = keys.filter(|key| key.function == function).collect();
        let code = |value: &Value| match value.form() {
            Some(Form::Closure(code, _)) => Some(code.clone()),
            _ => None,
        };
        let may_stay = |(position, step): (usize, &Step)| {
            let before = |key: &&Key| key.steps.get(position).and_then(Step::argument).cloned().unwrap_or(Value::Whole);
            step.argument().is_none_or(|argument| {
                earlier.first().is_none_or(|nearest| argument.size() <= before(nearest).size())
                    || (code(argument).is_some() && earlier.iter().all(|key| code(&before(key)) != code(argument)))
            })
        };
        let stays: Vec<bool> = steps.iter().enumerate().map(may_stay).collect();
        let cost = earlier.len();
        self.spend(cost);
        let general = |(step, stays): (&Step, bool)| match stays {
            true => step.clone(),
            false => step.map(&mut |argument| self.shape_of(argument).into()),
        };
        steps.iter().zip(stays).map(general).collect()
    }

    fn stored(&self, function: DefId, steps: &[Step]) -> Option<(Shape, Needs)> {
        let stored = self.signature.def(function)?.facts.depths.as_ref()?;
        let agrees = |(step, shape): (&Step, &Shape)| match step.argument().map(Value::form) {
            Some(None) => *shape == Shape::Whole,
            Some(Some(Form::Shape(given))) => given == shape,
            _ => false,
        };
        (steps.len() == stored.arguments.len() && steps.iter().zip(&stored.arguments).all(agrees))
            .then(|| (stored.result.clone(), stored.needs.clone()))
    }

    /// Within another summary this is the best so far, and that one is redone if it falls.
    fn solve(&mut self, key: Key) -> (Shape, Needs) {
        let user = self.summaries.current;
        let position = self.summaries.positions.get(&key).copied().unwrap_or_else(|| {
            let position = self.summaries.all.len();
            self.summaries.positions.insert(key.clone(), position);
            let (result, needs) = (Shape::Whole, Needs::default());
            self.summaries.all.push(Summary { key, result, needs, changes: 0, parent: user, users: Vec::new() });
            self.update(position);
            position
        });
        match user {
            Some(user) if self.summaries.all[position].users.last() == Some(&user) => {}
            Some(user) => self.summaries.all[position].users.push(user),
            None => {
                while let Some(stale) = self.summaries.stale.pop().filter(|_| !self.is_exhausted()) {
                    self.update(stale);
                }
            }
        }
        let summary = &self.summaries.all[position];
        (summary.result.clone(), summary.needs.clone())
    }

    fn update(&mut self, position: usize) {
        let Key { function, steps } = self.summaries.all[position].key.clone();
        let outer = (self.summaries.current.replace(position), std::mem::take(&mut self.unfolding));
        let (result, mut needs) = self.scoped(|this| {
            let body = this.signature.def(function).and_then(|def| this.body_of(def));
            let value = body.and_then(|body| this.unfold(body, &steps, true));
            let value = value.unwrap_or_else(|| this.eliminate(Value::Whole, &steps));
            this.shape_of(&value)
        });
        (self.summaries.current, self.unfolding) = outer;

        let summary = &mut self.summaries.all[position];
        needs.add_all(&summary.needs);
        let mut result = result.either(&summary.result, &mut needs);
        if summary.changes >= PATIENCE {
            result.widen(&summary.result);
            needs.0.widen(&summary.needs.0);
        }
        if result != summary.result || needs != summary.needs {
            (summary.result, summary.needs, summary.changes) = (result, needs, summary.changes + 1);
            for user in std::mem::take(&mut summary.users) {
                if !self.summaries.stale.contains(&user) {
                    self.summaries.stale.push(user);
                }
            }
        }
    }
}

/// The steps with a new variable for each depth, and those depths.
pub(super) fn with_variables(steps: &[Step]) -> (Vec<Step>, Vec<Depth>) {
    let mut depths = Vec::new();
    let mut rename = |depth: &Depth| {
        if depth.is_unbounded() {
            return Depth::default();
        }
        depths.push(depth.clone());
        Depth::of(Source::Argument(depths.len() as u32 - 1))
    };
    (steps.iter().map(|step| step.map(&mut |argument| argument.map_depths(&mut rename))).collect(), depths)
}
