//! Unification of indices, after Cockx and Devriese, *Proof-relevant unification*.
//!
//! The equations form a telescope. In the type of each, an earlier equation that is not solved yet
//! stands as a generic variable, so a rule applies only where it holds whatever that equation turns
//! out to be. Without K, `t = t` is never deleted.

use super::{
    Assumption, Blocker, DefKind, Elim, Evaluator, Level, Refinement, SplitFailure, Val, Value, VariableState,
    arguments,
};
use crate::base::{DefId, Options, Relevance};

/// An equation that no rule solves or refutes. The values are in the refinement as it then was.
pub(crate) struct Stuck {
    pub left: Val,
    pub right: Val,
    /// The sides are equal, and only K would delete the equation.
    pub needs_k: bool,
}

pub(super) struct Unification<'a> {
    pub ev: &'a Evaluator<'a>,
    pub options: &'a Options,
    pub refinement: &'a mut Refinement,
}

struct Equation {
    left: Val,
    right: Val,
    state: State,
}

enum State {
    Open,
    Solved,
    /// It holds if the arguments of this constructor, or of this injective name, are equal.
    Decomposed(Decomposition, Vec<Equation>),
}

#[derive(Clone, Copy)]
enum Decomposition {
    Constructor(DefId),
    Injective(DefId),
}

/// How a pass over some equations ended.
enum Pass {
    /// A variable was replaced, so the types in hand are out of date.
    Restart,
    Solved,
    Stuck(Stuck),
}

fn equations(left: impl IntoIterator<Item = Val>, right: impl IntoIterator<Item = Val>) -> Vec<Equation> {
    left.into_iter().zip(right).map(|(left, right)| Equation { left, right, state: State::Open }).collect()
}

impl Unification<'_> {
    pub fn solve(&mut self, telescope: Val, left: Vec<Val>, right: Vec<Val>) -> Result<(), SplitFailure> {
        let mut equations = equations(left, right);
        loop {
            let (telescope, mut generic) = (self.current(&telescope), self.refinement.size());
            match self.pass(telescope, &mut equations, &mut generic)? {
                Pass::Restart if self.ev.budget.spend() => {}
                Pass::Restart => return Err(SplitFailure::WrongType),
                Pass::Solved => return Ok(()),
                Pass::Stuck(stuck) => return Err(SplitFailure::Stuck(stuck)),
            }
        }
    }

    fn current(&self, value: &Val) -> Val {
        self.refinement.current(self.ev, value)
    }

    fn pass(
        &mut self,
        mut telescope: Val,
        equations: &mut [Equation],
        generic: &mut Level,
    ) -> Result<Pass, SplitFailure> {
        let mut outcome = Pass::Solved;
        for equation in equations {
            let (ty, rest) = self.ev.as_pi(&telescope).ok_or(SplitFailure::WrongType)?;
            if rest.info().relevance == Relevance::Irrelevant {
                equation.state = State::Solved;
            }
            let stands_for = match self.ev.budget.deeper(|| self.attempt(&ty, equation, generic))? {
                Pass::Restart => return Ok(Pass::Restart),
                Pass::Solved => {
                    equation.state = State::Solved;
                    self.current(&equation.left)
                }
                Pass::Stuck(stuck) => {
                    if matches!(outcome, Pass::Solved) {
                        outcome = Pass::Stuck(stuck);
                    }
                    Val::var(std::mem::replace(generic, generic.next()))
                }
            };
            telescope = self.ev.instantiate(&rest, stands_for);
        }
        Ok(outcome)
    }

    fn attempt(&mut self, ty: &Val, equation: &mut Equation, generic: &mut Level) -> Result<Pass, SplitFailure> {
        let ev = self.ev;
        if !ev.budget.spend() {
            return Err(SplitFailure::WrongType);
        }
        let (how, parts) = match &mut equation.state {
            State::Solved => return Ok(Pass::Solved),
            State::Open => return self.open(ty, equation, generic),
            State::Decomposed(how, parts) => (*how, parts),
        };
        let telescope = match how {
            Decomposition::Injective(def) => Some(ev.type_of_def(def)),
            Decomposition::Constructor(constructor) => {
                let parameters =
                    ev.as_data(ty).map(|data| data.parameters).or_else(|| Some(ev.as_record(ty)?.parameters));
                parameters.and_then(|parameters| ev.constructor_type(constructor, &parameters))
            }
        };
        self.pass(telescope.ok_or(SplitFailure::WrongType)?, parts, generic)
    }

    fn open(&mut self, ty: &Val, equation: &mut Equation, generic: &mut Level) -> Result<Pass, SplitFailure> {
        let ev = self.ev;
        let size = self.refinement.size();
        let is_homogeneous =
            *generic == size || ev.quote(*generic, ty).free_variables(*generic).iter().all(|level| *level < size);
        let folded = [self.current(&equation.left), self.current(&equation.right)];
        let [left, right] = [ev.whnf(&folded[0]), ev.whnf(&folded[1])];
        let is_trivial = || is_homogeneous && ev.plainly_equal(&left, &right).is_ok();
        if is_homogeneous {
            let mut sides = [(ev.contracted(size, &left), &folded[1]), (ev.contracted(size, &right), &folded[0])];
            // The later variable gives way, so that the parameters of a module stay as they are.
            sides.sort_by_key(|(variable, _)| std::cmp::Reverse(*variable));
            for (variable, value) in sides {
                if variable.is_some_and(|variable| self.try_assign(variable, value)) {
                    equation.state = State::Solved;
                    return Ok(Pass::Restart);
                }
            }
        }
        if !self.options.without_k && is_trivial() {
            return Ok(Pass::Solved);
        }
        if let (Value::Lit(x), Value::Lit(y)) = (&*left, &*right)
            && is_homogeneous
        {
            return if x == y { Ok(Pass::Solved) } else { Err(SplitFailure::Impossible) };
        }
        if let Some(state) = self.decompose(ty, &left, &right, is_homogeneous)? {
            equation.state = state;
            return self.attempt(ty, equation, generic);
        }
        if is_homogeneous && (self.is_cycle(&left, &right) || self.is_cycle(&right, &left)) {
            return Err(SplitFailure::Impossible);
        }
        if is_homogeneous && ev.is_singleton(ty) {
            return Ok(Pass::Solved);
        }
        for side in [&left, &right] {
            if let Value::Var(level, spine) = &**side
                && matches!(spine.first(), Some(Elim::Project(_)))
                && !is_trivial()
                && self.refinement.unpack(ev, *level).is_some()
            {
                return Ok(Pass::Restart);
            }
        }
        let [left_folded, right_folded] = folded;
        Ok(Pass::Stuck(Stuck { needs_k: is_trivial(), left: left_folded, right: right_folded }))
    }

    fn try_assign(&mut self, variable: Level, value: &Val) -> bool {
        let (ev, size) = (self.ev, self.refinement.size());
        let mut value = value.clone();
        if self.refinement.depends_on(ev, &value, variable) {
            let identity = (0..size.0).map(|level| Val::var(Level(level))).collect();
            value = ev.eval(&identity, &ev.normalise(size, &value));
            if self.refinement.depends_on(ev, &value, variable) {
                return false;
            }
        }
        self.refinement.assign(ev, variable, value, VariableState::Forced);
        true
    }

    /// Injectivity, conflict, and η for records.
    fn decompose(
        &self,
        ty: &Val,
        left: &Val,
        right: &Val,
        is_homogeneous: bool,
    ) -> Result<Option<State>, SplitFailure> {
        let ev = self.ev;
        let record = ev.as_record(ty);
        if let Some(record) = &record
            && record.definition.has_eta()
        {
            let fields = |side: &Val| -> Vec<Val> {
                record.definition.fields.iter().map(|(_, field)| ev.project(side.clone(), *field)).collect()
            };
            let how = Decomposition::Constructor(record.definition.constructor);
            let is_self =
                self.options.without_k && ev.plainly_equal(left, right).is_ok() && !matches!(&**left, Value::Con(..));
            return Ok((!is_self).then(|| State::Decomposed(how, equations(fields(left), fields(right)))));
        }
        let (left, right) = (ev.constructor_form(left.clone()), ev.constructor_form(right.clone()));
        match (&*left, &*right) {
            (Value::Con(c, xs), Value::Con(d, ys)) => {
                let data = ev.as_data(ty);
                if data.is_none() && record.is_none_or(|record| record.definition.is_coinductive()) {
                    return Ok(None);
                }
                if c != d {
                    return Err(SplitFailure::Impossible);
                }
                let mut parts = equations(arguments(xs).cloned(), arguments(ys).cloned());
                if let Some(data) = data.filter(|data| self.options.without_k && !data.indices.is_empty()) {
                    let forced =
                        ev.forced_arguments(*c, &data.parameters).filter(|forced| forced.is_exact && is_homogeneous);
                    let Some(forced) = forced else { return Ok(None) };
                    for (part, _) in parts.iter_mut().zip(forced.is_forced).filter(|(_, is_forced)| *is_forced) {
                        part.state = State::Solved;
                    }
                }
                Ok(Some(State::Decomposed(Decomposition::Constructor(*c), parts)))
            }
            (Value::Def(f), Value::Def(g)) if f.def == g.def && self.is_injective(f.def) => {
                let (xs, ys) = (f.elims(), g.elims());
                let parts = equations(arguments(&xs).cloned(), arguments(&ys).cloned());
                let are_applications = parts.len() == xs.len() && parts.len() == ys.len();
                Ok(are_applications.then_some(State::Decomposed(Decomposition::Injective(f.def), parts)))
            }
            _ => Ok(None),
        }
    }

    fn is_injective(&self, id: DefId) -> bool {
        self.ev.sig.def(id).is_some_and(|def| {
            let is_type = matches!(def.kind, DefKind::Data(_) | DefKind::Record(_) | DefKind::Postulate);
            def.assumptions.contains(&Assumption::Injective) || (is_type && self.options.injective_type_constructors)
        })
    }

    /// `part` is a variable that occurs in `whole` under one or more constructors of data types, and nothing else.
    fn is_cycle(&self, part: &Val, whole: &Val) -> bool {
        let ev = self.ev;
        let Some(variable) = part.as_var() else { return false };
        let owner = |constructor: &DefId| ev.sig.def(ev.sig.def(*constructor)?.as_constructor()?.owner);
        let is_data = |constructor: &DefId| owner(constructor).is_some_and(|def| matches!(def.kind, DefKind::Data(_)));
        let is_inductive = |constructor: &DefId| {
            owner(constructor).is_some_and(|def| def.as_record().is_none_or(|record| !record.is_coinductive()))
        };
        if !matches!(&**whole, Value::Con(constructor, _) if is_data(constructor)) {
            return false;
        }
        let mut pending = vec![whole.clone()];
        while let Some(value) = pending.pop().filter(|_| ev.budget.spend()) {
            match &*ev.whnf(&value) {
                Value::Var(level, spine) if *level == variable && spine.is_empty() => return true,
                Value::Con(constructor, spine) if is_inductive(constructor) => {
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

/// The arguments of a constructor that can be read off its indices.
#[derive(Default)]
pub(crate) struct Forced {
    pub is_forced: Vec<bool>,
    /// The indices are constructors over distinct arguments and nothing else, so they say no more than that.
    pub is_exact: bool,
}

impl Evaluator<'_> {
    pub fn forced_arguments(&self, constructor: DefId, parameters: &[Val]) -> Option<Forced> {
        let arity = self.sig.def(constructor)?.as_constructor()?.arity;
        let variables: Vec<Val> = (0..arity).map(|_| self.budget.unseen_variable()).collect();
        let target = self.apply_type(self.constructor_type(constructor, parameters)?, &variables)?;
        let mut forced = Forced { is_forced: vec![false; variables.len()], is_exact: true };
        let mut pending = self.as_data(&target)?.indices;
        while let Some(index) = pending.pop() {
            let index = self.whnf(&index);
            match (&*index, variables.iter().position(|variable| variable.as_var() == index.as_var())) {
                (_, Some(position)) => forced.is_exact &= !std::mem::replace(&mut forced.is_forced[position], true),
                (Value::Con(_, spine), _) if self.budget.spend() => {
                    let relevant =
                        spine.iter().filter(|elim| !matches!(elim, Elim::Apply(info, _) if info.is_irrelevant()));
                    pending.extend(relevant.filter_map(Elim::argument).cloned());
                }
                (Value::Lit(_), _) => {}
                _ => forced.is_exact = false,
            }
        }
        Some(forced)
    }

    /// The variable below `size` that a weak head normal form is, up to η and the laws of levels.
    pub fn contracted(&self, size: Level, value: &Val) -> Option<Level> {
        let variable = match &**value {
            Value::Level(_) => self.level(value).into_value().as_var(),
            Value::Lam(_) | Value::Con(..) => {
                self.head_variable(value).filter(|head| self.plainly_equal(&Val::var(*head), value).is_ok())
            }
            Value::Def(_) if self.blocker(value) == Blocker::Underapplied => {
                self.head_variable(value).filter(|head| self.plainly_equal(&Val::var(*head), value).is_ok())
            }
            _ => value.as_var(),
        };
        variable.filter(|level| *level < size)
    }

    /// The only variable to which a value could contract.
    fn head_variable(&self, value: &Val) -> Option<Level> {
        let mut value = value.clone();
        while self.budget.spend() {
            value = self.whnf(&match &*value {
                Value::Var(level, _) => return Some(*level),
                Value::Con(constructor, spine) if self.sig.eta_record_of(*constructor).is_some() => {
                    arguments(spine).next()?.clone()
                }
                _ => self.apply(value.clone(), self.awaited_argument(&value)?, self.budget.unseen_variable()),
            });
        }
        None
    }
}
