//! A context that pattern matching refines. Variables keep their levels throughout: a split adds the
//! constructor's arguments at the end, and a variable that is solved stays, with its value. So a type
//! may mention a later variable, until `finish` puts the unsolved ones in order.

use super::indices::{Rules, Stuck};
use super::{Arg, Binder, Env, Evaluator, Level, Pattern, Term, Val, Value};
use crate::base::{ArgInfo, DefId, Literal, Options};
use std::ops::Range;

#[derive(Clone, Default)]
pub(crate) struct Refinement {
    variables: Vec<Variable>,
    /// What each variable stands for. No value here mentions a solved variable.
    env: Env,
    first_solved: Option<Level>,
    /// The record variables that were replaced by their fields, in order.
    unpacked: Vec<Level>,
}

#[derive(Clone)]
pub(crate) struct Variable {
    pub binder: Binder,
    /// As it was when the variable was added; see `Refinement::current`.
    pub ty: Val,
    pub state: VariableState,
}

#[derive(Clone)]
pub(crate) enum VariableState {
    Free,
    Split(DefId, Range<u32>),
    Literal(Literal),
    /// Solved by the indices of another.
    Forced,
}

pub(crate) enum SplitFailure {
    /// The indices rule the constructor out.
    Impossible,
    Stuck(Stuck),
    /// The variable's type has no such constructor.
    WrongType,
}

/// The unsolved variables, in an order in which each type mentions only earlier ones.
pub(crate) struct Finished {
    pub order: Vec<Level>,
    /// What each old variable is in the new context.
    pub env: Env,
    /// How many variables at the start are as they were.
    pub unchanged: Level,
}

impl Refinement {
    pub fn size(&self) -> Level {
        self.env.size()
    }

    pub fn env(&self) -> &Env {
        &self.env
    }

    pub fn variable(&self, level: Level) -> &Variable {
        &self.variables[level.position()]
    }

    pub fn variables(&self) -> &[Variable] {
        &self.variables
    }

    pub fn unpacked(&self) -> &[Level] {
        &self.unpacked
    }

    /// Starts from a context whose environment is `env`.
    pub fn of_context(env: Env, variables: impl IntoIterator<Item = (Binder, Val)>) -> Refinement {
        let variables = variables.into_iter().map(|(binder, ty)| Variable { binder, ty, state: VariableState::Free });
        Refinement { variables: variables.collect(), env, first_solved: None, unpacked: Vec::new() }
    }

    pub fn push(&mut self, binder: Binder, ty: Val) -> Val {
        let variable = Val::var(self.size());
        self.env = self.env.clone().with(variable.clone());
        self.variables.push(Variable { binder, ty, state: VariableState::Free });
        variable
    }

    /// A value from any earlier moment, with the variables solved since then replaced.
    pub fn current(&self, ev: &Evaluator, value: &Val) -> Val {
        if self.first_solved.is_none() { value.clone() } else { ev.substitute(&self.env, value) }
    }

    pub fn type_of(&self, ev: &Evaluator, level: Level) -> Val {
        self.variables.get(level.position()).map_or_else(Val::error, |variable| self.current(ev, &variable.ty))
    }

    /// The variable that a current weak head normal form is, if it is one of this context.
    pub fn as_variable(&self, value: &Val) -> Option<Level> {
        value.as_var().filter(|level| *level < self.size())
    }

    /// `value` is current, and does not depend on `level`.
    pub(super) fn assign(&mut self, ev: &Evaluator, level: Level, value: Val, state: VariableState) {
        let from = self.first_solved.map_or(level, |first| first.min(level));
        let untouched = self.env.without_last(self.size().0 - from.0).clone();
        let step = (from.0..self.size().0).fold(untouched.clone(), |env, at| {
            env.with(if at == level.0 { value.clone() } else { Val::var(Level(at)) })
        });
        let old = self.env.to_vec().into_iter().zip(&self.variables).enumerate().skip(from.position());
        self.env = old.fold(untouched, |env, (at, (old, variable))| {
            env.with(match variable.state {
                _ if at == level.position() => value.clone(),
                VariableState::Free | VariableState::Literal(_) => old,
                VariableState::Split(..) | VariableState::Forced => ev.substitute(&step, &old),
            })
        });
        self.variables[level.position()].state = state;
        self.first_solved = Some(from);
    }

    /// Without the variables from `size` on, which nothing before them mentions.
    pub(super) fn truncated(mut self, size: Level) -> Refinement {
        self.env = self.env.without_last(self.size().0 - size.0).clone();
        self.variables.truncate(size.position());
        self.first_solved = self.first_solved.filter(|first| *first < size);
        self.unpacked.retain(|level| *level < size);
        self
    }

    pub fn split_literal(&mut self, ev: &Evaluator, level: Level, literal: Literal) {
        self.assign(ev, level, Val::literal(literal.clone()), VariableState::Literal(literal));
    }

    /// Replaces a free variable by a constructor of its type, applied to new variables.
    pub fn split(
        &mut self,
        ev: &Evaluator,
        options: &Options,
        level: Level,
        constructor: DefId,
    ) -> Result<(), SplitFailure> {
        self.split_by(ev, Some(Rules { ev, options, flexible: Level(0) }), level, constructor)
    }

    /// With no rules, the indices are left as they are.
    pub(super) fn split_by(
        &mut self,
        ev: &Evaluator,
        rules: Option<Rules>,
        level: Level,
        constructor: DefId,
    ) -> Result<(), SplitFailure> {
        let ty = ev.whnf(&self.type_of(ev, level));
        let Some(data) = ev.as_data(&ty) else {
            return self
                .split_record(ev, level, &ty)
                .filter(|built| *built == constructor)
                .map(drop)
                .ok_or(SplitFailure::WrongType);
        };
        let (arguments, target) =
            self.push_arguments(ev, level, constructor, data.id, &data.parameters).ok_or(SplitFailure::WrongType)?;
        if let Some(rules) = rules
            && !data.indices.is_empty()
        {
            let built = ev.as_data(&target).ok_or(SplitFailure::WrongType)?.indices;
            let telescope = ev.apply_type(ev.type_of_def(data.id), &data.parameters).ok_or(SplitFailure::WrongType)?;
            rules.unify(self, &telescope, &built, &data.indices)?;
        }
        self.assign_constructor(ev, level, constructor, arguments);
        Ok(())
    }

    /// Replaces a free variable of a record type with η by the record of new variables.
    pub fn unpack(&mut self, ev: &Evaluator, level: Level) -> Option<()> {
        let ty = self.type_of(ev, level);
        ev.as_record(&ty).filter(|record| record.definition.has_eta())?;
        self.split_record(ev, level, &ty)?;
        self.unpacked.push(level);
        Some(())
    }

    fn split_record(&mut self, ev: &Evaluator, level: Level, ty: &Val) -> Option<DefId> {
        let record = ev.as_record(ty)?;
        let constructor = record.definition.constructor;
        let (arguments, _) = self.push_arguments(ev, level, constructor, record.id, &record.parameters)?;
        self.assign_constructor(ev, level, constructor, arguments);
        Some(constructor)
    }

    fn push_arguments(
        &mut self,
        ev: &Evaluator,
        matched: Level,
        constructor: DefId,
        owner: DefId,
        parameters: &[Val],
    ) -> Option<(Range<u32>, Val)> {
        let arity = ev.sig.def(constructor)?.as_constructor().filter(|found| found.owner == owner)?.arity;
        let relevance = self.variable(matched).binder.info.relevance;
        let first = self.size().0;
        let mut ty = ev.constructor_type(constructor, parameters)?;
        for _ in 0..arity {
            let (domain, codomain) = ev.as_pi(&ty)?;
            let mut binder = codomain.binder().clone();
            binder.info.relevance = binder.info.relevance.max(relevance);
            ty = ev.instantiate(&codomain, self.push(binder, domain));
        }
        Some((first..self.size().0, ty))
    }

    fn assign_constructor(&mut self, ev: &Evaluator, level: Level, constructor: DefId, arguments: Range<u32>) {
        let parts = self.parts(ev, constructor, arguments.clone());
        let value =
            Val::con(constructor, parts.into_iter().map(|(info, part)| (info, self.current(ev, &Val::var(part)))));
        self.assign(ev, level, value, VariableState::Split(constructor, arguments));
    }

    /// A field of an irrelevant record is an irrelevant variable, but it is passed as its record says.
    fn parts(&self, ev: &Evaluator, constructor: DefId, arguments: Range<u32>) -> Vec<(ArgInfo, Level)> {
        let levels = arguments.map(Level);
        match ev.sig.eta_record_of(constructor) {
            Some(record) => record.fields.iter().map(|(binder, _)| binder.info).zip(levels).collect(),
            None => levels.map(|level| (self.variable(level).binder.info, level)).collect(),
        }
    }

    /// Whether `value`, or the type of a variable in it, and so on, mentions `level`.
    pub(super) fn depends_on(&self, ev: &Evaluator, value: &Val, level: Level) -> bool {
        let floor = self.first_solved.map_or(level, |first| first.min(level));
        let mut seen = vec![false; self.variables.len()];
        let mut pending = vec![value.clone()];
        while let Some(value) = pending.pop() {
            for found in ev.quote(self.size(), &value).free_variables(self.size()) {
                if found == level {
                    return true;
                }
                if found > floor && !std::mem::replace(&mut seen[found.position()], true) {
                    pending.push(self.type_of(ev, found));
                }
            }
        }
        false
    }

    /// Unfolds the types of the variables in `value` that seem to depend on `level`.
    pub(super) fn normalise_types(&mut self, ev: &Evaluator, value: &Val, level: Level) {
        let mentioned = ev.quote(self.size(), value).free_variables(self.size());
        if mentioned.contains(&level) {
            return;
        }
        for found in mentioned {
            let ty = self.type_of(ev, found);
            if self.depends_on(ev, &ty, level) {
                self.variables[found.position()].ty = Val::delay(&self.env, &ev.normalise(self.size(), &ty));
            }
        }
    }

    /// Keeps the order of the patterns as far as the types allow.
    pub fn finish(&self, ev: &Evaluator) -> Finished {
        let size = self.size();
        let Some(unchanged) = self.first_solved else {
            return Finished { order: (0..size.0).map(Level).collect(), env: self.env.clone(), unchanged: size };
        };
        let mut order: Vec<Level> = (0..unchanged.0).map(Level).collect();
        let mut seen: Vec<bool> = (0..size.0).map(|level| level < unchanged.0).collect();
        for level in unchanged.0..size.0 {
            self.place(ev, Level(level), &mut seen, &mut order);
        }
        let mut moved = vec![Val::error(); size.position()];
        for (new, old) in order.iter().enumerate().skip(unchanged.position()) {
            moved[old.position()] = Val::var(Level(new as u32));
        }
        let untouched = self.env.without_last(size.0 - unchanged.0).clone();
        let renaming = moved.into_iter().skip(unchanged.position()).fold(untouched.clone(), Env::with);
        let values = self.env.to_vec().into_iter().skip(unchanged.position());
        let env = values.fold(untouched, |env, value| env.with(ev.substitute(&renaming, &value)));
        Finished { order, env, unchanged }
    }

    fn place(&self, ev: &Evaluator, level: Level, seen: &mut [bool], order: &mut Vec<Level>) {
        if std::mem::replace(&mut seen[level.position()], true) {
            return;
        }
        ev.budget.deeper(|| match &self.variable(level).state {
            VariableState::Split(_, parts) => parts.clone().for_each(|part| self.place(ev, Level(part), seen, order)),
            VariableState::Free => {
                for needed in ev.quote(self.size(), &self.type_of(ev, level)).free_variables(self.size()) {
                    self.place(ev, needed, seen, order);
                }
                order.push(level);
            }
            VariableState::Literal(_) | VariableState::Forced => {}
        });
    }

    /// What has been learnt of a variable, as a pattern over the finished context.
    pub fn pattern(&self, ev: &Evaluator, finished: &Finished, level: Level) -> Pattern {
        let value = || ev.force(&finished.env.lookup(super::Index(self.size().0 - 1 - level.0)));
        let dot = |value: &Val| Pattern::Dot(ev.quote(Level(finished.order.len() as u32), value));
        match &self.variable(level).state {
            VariableState::Free if level < finished.unchanged => Pattern::Var(level),
            VariableState::Free => value().as_var().map_or_else(|| Pattern::Dot(Term::error()), Pattern::Var),
            VariableState::Forced => dot(&value()),
            VariableState::Literal(literal) => Pattern::Lit(literal.clone()),
            VariableState::Split(constructor, arguments) => {
                let parts = self.parts(ev, *constructor, arguments.clone()).into_iter();
                let part = |(info, part)| Arg { info, value: ev.budget.deeper(|| self.pattern(ev, finished, part)) };
                Pattern::Con(*constructor, parts.map(part).collect())
            }
        }
    }

    /// No constructor can have the type of this free variable, or of one of its fields.
    pub fn is_empty(&self, ev: &Evaluator, options: &Options, level: Level) -> bool {
        let ty = ev.whnf(&self.type_of(ev, level));
        if let Some(data) = ev.as_data(&ty) {
            let is_impossible = |constructor: &DefId| {
                matches!(self.clone().split(ev, options, level, *constructor), Err(SplitFailure::Impossible))
            };
            let constructors = &data.definition.constructors;
            return constructors.is_empty() || (!data.indices.is_empty() && constructors.iter().all(is_impossible));
        }
        if !matches!(&*ty, Value::Def(_)) || !ev.budget.spend() {
            return false;
        }
        let mut unpacked = self.clone();
        unpacked.unpack(ev, level).is_some()
            && (self.size().0..unpacked.size().0)
                .any(|field| ev.budget.deeper(|| unpacked.is_empty(ev, options, Level(field))))
    }
}
