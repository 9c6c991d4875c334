//! Unification of indices, after Cockx and Devriese, *Proof-relevant unification*.
//!
//! The equations form a telescope. Each is a variable at the end of the refinement, and the types of
//! later equations mention it, so a rule applies only where it holds whatever the unsolved equations
//! turn out to be. Without K, `t = t` is never deleted, and two constructors are taken apart by
//! splitting the equation's own variable: its indices are unified in turn, one dimension higher.

use super::{
    Assumption, Binder, Elim, Evaluator, Level, Refinement, SplitFailure, Val, Value, VariableState, arguments,
};
use crate::base::{DefId, Options};

/// An equation that no rule solves or refutes.
pub(crate) struct Stuck {
    pub left: Val,
    pub right: Val,
    /// The sides are equal, and only K would delete the equation.
    pub needs_k: bool,
}

#[derive(Clone, Copy)]
pub(super) struct Rules<'a> {
    pub ev: &'a Evaluator<'a>,
    pub options: &'a Options,
    /// Only the variables from this level on may be solved.
    pub flexible: Level,
}

struct Unification<'a> {
    ev: &'a Evaluator<'a>,
    options: &'a Options,
    flexible: Level,
    /// The variables from this level on stand for equations.
    size: Level,
    refinement: Refinement,
    open: Vec<Equation>,
}

#[derive(Clone)]
struct Equation {
    variable: Level,
    left: Val,
    right: Val,
}

enum Step {
    /// The equation is replaced by these, or by none.
    Became(Vec<Equation>),
    /// This variable must be a record of variables from the start.
    Unpack(Level),
    Stuck(Stuck),
}

impl Rules<'_> {
    /// Makes `left` equal `right`, which are arguments for the function type `telescope`.
    pub fn unify(
        self,
        refinement: &mut Refinement,
        telescope: &Val,
        left: &[Val],
        right: &[Val],
    ) -> Result<(), SplitFailure> {
        let Rules { ev, options, flexible } = self;
        loop {
            let size = refinement.size();
            let mut unification =
                Unification { ev, options, flexible, size, refinement: refinement.clone(), open: Vec::new() };
            unification.open = unification.equations(telescope.clone(), left, right).ok_or(SplitFailure::WrongType)?;
            match ev.budget.deeper(|| unification.solve())? {
                Step::Became(_) => {
                    *refinement = unification.refinement.truncated(size);
                    return Ok(());
                }
                Step::Unpack(level) if ev.budget.spend() && refinement.unpack(ev, level).is_some() => {}
                Step::Unpack(level) => {
                    return Err(SplitFailure::Stuck(Stuck {
                        left: Val::var(level),
                        right: Val::error(),
                        needs_k: false,
                    }));
                }
                Step::Stuck(_) if options.is_credulous() => return Ok(()),
                Step::Stuck(stuck) => return Err(SplitFailure::Stuck(stuck)),
            }
        }
    }
}

impl Unification<'_> {
    fn equations(&mut self, mut telescope: Val, left: &[Val], right: &[Val]) -> Option<Vec<Equation>> {
        let equations = left.iter().zip(right).map(|(left, right)| {
            let (ty, rest) = self.ev.as_pi(&telescope)?;
            let variable = self.refinement.size();
            telescope = self.ev.instantiate(&rest, self.refinement.push(Binder::clone(rest.binder()), ty));
            Some(Equation { variable, left: left.clone(), right: right.clone() })
        });
        equations.collect()
    }

    /// Without K the last equation goes first, since it may make those of its indices needless.
    fn solve(&mut self) -> Result<Step, SplitFailure> {
        'next: while !self.open.is_empty() {
            let mut stuck = None;
            for turn in 0..self.open.len() {
                let position = if self.options.without_k { self.open.len() - 1 - turn } else { turn };
                match self.step(&self.open[position].clone())? {
                    Step::Became(parts) => {
                        self.open.splice(position..=position, parts);
                        self.close_implied();
                        continue 'next;
                    }
                    Step::Stuck(found) if stuck.is_none() || self.options.without_k => stuck = Some(Step::Stuck(found)),
                    Step::Stuck(_) => {}
                    unpack => return Ok(unpack),
                }
            }
            return stuck.ok_or(SplitFailure::WrongType);
        }
        Ok(Step::Became(Vec::new()))
    }

    /// Drops the equations that a higher dimension has solved, and follows those that it has unpacked.
    fn close_implied(&mut self) {
        let mut pending: Vec<Equation> = self.open.drain(..).rev().collect();
        while let Some(equation) = pending.pop() {
            match &self.refinement.variable(equation.variable).state {
                VariableState::Free => self.open.push(equation),
                VariableState::Split(constructor, parts) => {
                    let fields = self.ev.sig.eta_record_of(*constructor).into_iter().flat_map(|record| &record.fields);
                    let part = |((_, field), variable): (&(Binder, super::Field), u32)| Equation {
                        variable: Level(variable),
                        left: self.ev.project(equation.left.clone(), *field),
                        right: self.ev.project(equation.right.clone(), *field),
                    };
                    pending.extend(fields.zip(parts.clone()).map(part).collect::<Vec<_>>().into_iter().rev());
                }
                VariableState::Forced | VariableState::Literal(_) => {}
            }
        }
    }

    fn current(&self, value: &Val) -> Val {
        self.refinement.current(self.ev, value)
    }

    /// The equation holds by reflexivity, so later types may see its left side.
    fn close(&mut self, equation: &Equation) -> Result<Step, SplitFailure> {
        self.refinement.assign(self.ev, equation.variable, self.current(&equation.left), VariableState::Forced);
        Ok(Step::Became(Vec::new()))
    }

    fn step(&mut self, equation: &Equation) -> Result<Step, SplitFailure> {
        let (ev, end) = (self.ev, self.refinement.size());
        if !ev.budget.spend() {
            return Err(SplitFailure::WrongType);
        }
        if self.refinement.variable(equation.variable).binder.info.is_irrelevant() {
            return self.close(equation);
        }
        let ty = self.refinement.type_of(ev, equation.variable);
        let is_closed = |ty: &super::Term| ty.free_variables(end).last().is_none_or(|last| *last < self.size);
        let is_homogeneous = is_closed(&ev.quote(end, &ty)) || is_closed(&ev.normalise(end, &ty));
        let folded = [self.current(&equation.left), self.current(&equation.right)];
        let [left, right] = [ev.whnf(&folded[0]), ev.whnf(&folded[1])];
        let is_trivial = || is_homogeneous && ev.plainly_equal(&left, &right).is_ok();
        if is_homogeneous {
            // A record may be rebuilt at other parameters, if its fields do not mention them.
            let has_type = |variable: &Level| ev.plainly_equal(&self.refinement.type_of(ev, *variable), &ty).is_ok();
            let variable = |side: &Val| {
                ev.contracted(self.size, side).filter(|variable| side.as_var().is_some() || has_type(variable))
            };
            let mut sides = [(variable(&left), &folded[1]), (variable(&right), &folded[0])];
            // The later variable gives way, so that the parameters of a module stay as they are.
            sides.sort_by_key(|(variable, _)| std::cmp::Reverse(*variable));
            if sides
                .into_iter()
                .any(|(variable, value)| variable.is_some_and(|variable| self.try_assign(variable, value)))
            {
                return self.close(equation);
            }
        }
        match (&*left, &*right) {
            _ if !self.options.without_k && is_trivial() => return self.close(equation),
            (Value::Lit(x), Value::Lit(y)) if is_homogeneous => {
                return if x == y { self.close(equation) } else { Err(SplitFailure::Impossible) };
            }
            _ => {}
        }
        if let Some(parts) = self.decompose(equation.variable, &ty, &left, &right)? {
            return Ok(Step::Became(parts));
        }
        if is_homogeneous && (self.is_cycle(&left, &right) || self.is_cycle(&right, &left)) {
            return Err(SplitFailure::Impossible);
        }
        if is_homogeneous && ev.is_singleton(&ty) {
            return self.close(equation);
        }
        let projected = |side: &Val| match &**side {
            Value::Var(level, spine)
                if !spine.is_empty()
                    && arguments(spine).next().is_none()
                    && (self.flexible..self.size).contains(level) =>
            {
                ev.as_record(&self.refinement.type_of(ev, *level))
                    .filter(|record| record.definition.has_eta())
                    .map(|_| *level)
            }
            _ => None,
        };
        let needs_k = is_trivial();
        let [left_folded, right_folded] = folded;
        Ok(match projected(&left).or_else(|| projected(&right)) {
            Some(record) if !needs_k => Step::Unpack(record),
            _ => Step::Stuck(Stuck { needs_k, left: left_folded, right: right_folded }),
        })
    }

    fn try_assign(&mut self, variable: Level, value: &Val) -> bool {
        let (ev, size) = (self.ev, self.refinement.size());
        if variable < self.flexible {
            return false;
        }
        let mut value = value.clone();
        if self.refinement.depends_on(ev, &value, variable) {
            let identity = (0..size.0).map(|level| Val::var(Level(level))).collect();
            value = ev.eval(&identity, &ev.normalise(size, &value));
            if self.refinement.depends_on(ev, &value, variable) {
                let mut normal = self.refinement.clone();
                normal.normalise_types(ev, &value, variable);
                if normal.depends_on(ev, &value, variable) {
                    return false;
                }
                self.refinement = normal;
            }
        }
        self.refinement.assign(ev, variable, value, VariableState::Forced);
        true
    }

    /// Injectivity, conflict, and η for records.
    fn decompose(
        &mut self,
        variable: Level,
        ty: &Val,
        left: &Val,
        right: &Val,
    ) -> Result<Option<Vec<Equation>>, SplitFailure> {
        let ev = self.ev;
        let record = ev.as_record(ty);
        if record.as_ref().is_some_and(|record| record.definition.has_eta()) {
            let whole = Equation { variable, left: left.clone(), right: right.clone() };
            return Ok(self.refinement.unpack(ev, variable).map(|()| vec![whole]));
        }
        let (left, right) = (ev.constructor_form(left.clone()), ev.constructor_form(right.clone()));
        match (&*left, &*right) {
            (Value::Con(c, xs), Value::Con(d, ys)) => {
                if ev.as_data(ty).is_none() && record.is_none_or(|record| record.definition.is_coinductive()) {
                    return Ok(None);
                }
                if c != d {
                    return Err(SplitFailure::Impossible);
                }
                let (mut split, first) = (self.refinement.clone(), self.refinement.size().0);
                let higher = self.options.without_k.then_some(Rules { ev, options: self.options, flexible: self.size });
                if split.split_by(ev, higher, variable, *c).is_err() {
                    return Ok(None);
                }

                self.refinement = split;
                let parts = arguments(xs).zip(arguments(ys)).zip(first..);
                Ok(Some(
                    parts
                        .map(|((left, right), variable)| Equation {
                            variable: Level(variable),
                            left: left.clone(),
                            right: right.clone(),
                        })
                        .collect(),
                ))
            }
            (Value::Def(f), Value::Def(g)) if f.def == g.def && self.is_injective(f.def) => {
                let (xs, ys) = (f.elims(), g.elims());
                let [left, right] = [&xs, &ys].map(|elims| arguments(elims).cloned().collect::<Vec<Val>>());
                let are_applications = [xs.len(), ys.len(), right.len()] == [left.len(); 3];
                let Some(parts) =
                    are_applications.then(|| self.equations(ev.type_of_def(f.def), &left, &right)).flatten()
                else {
                    return Ok(None);
                };
                let generic = xs.iter().zip(&parts).map(|(elim, part)| elim.map(|_| Val::var(part.variable)));
                self.refinement.assign(
                    ev,
                    variable,
                    Val::call(f.def, f.span, generic.collect()),
                    VariableState::Forced,
                );
                Ok(Some(parts))
            }
            _ => Ok(None),
        }
    }

    fn is_injective(&self, id: DefId) -> bool {
        self.ev.sig.def(id).is_some_and(|def| {
            let is_type = def.is_inert();
            def.assumptions.contains(&Assumption::Injective) || (is_type && self.options.injective_type_constructors)
        })
    }

    /// `part` is a variable that occurs in `whole` under one or more inductive constructors with all their arguments.
    fn is_cycle(&self, part: &Val, whole: &Val) -> bool {
        let ev = self.ev;
        let Some(variable) = part.as_var() else { return false };
        let owner = |constructor: &DefId| ev.sig.def(ev.sig.def(*constructor)?.as_constructor()?.owner);
        let is_inductive = |constructor: &DefId, spine: &[Elim<Val>]| {
            let arity = ev.sig.def(*constructor).and_then(|def| def.as_constructor()).map(|found| found.arity as usize);
            arity == Some(spine.len())
                && owner(constructor).is_some_and(|def| def.as_record().is_none_or(|record| !record.is_coinductive()))
        };
        if !matches!(&**whole, Value::Con(constructor, _) if ev.sig.eta_record_of(*constructor).is_none()) {
            return false;
        }
        let mut pending = vec![whole.clone()];
        while let Some(value) = pending.pop()
            && ev.budget.spend()
        {
            match &*ev.whnf(&value) {
                Value::Var(level, spine) if *level == variable && spine.is_empty() => return true,
                Value::Con(constructor, spine) if is_inductive(constructor, spine) => {
                    pending.extend(spine.iter().filter_map(|elim| match elim {
                        Elim::Apply(info, argument) if !info.is_irrelevant() => Some(argument.clone()),
                        _ => None,
                    }))
                }
                _ => {}
            }
        }
        false
    }
}
