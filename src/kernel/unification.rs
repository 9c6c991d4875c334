//! Unification of indices, after Cockx and Devriese, *Proof-relevant unification*.
//!
//! Each equation has a variable of its own, which stands for the value that both sides will turn out to be. The type
//! of a later equation mentions that variable, so a rule is used only where it holds however the earlier ones are
//! solved. An equation is *homogeneous* if its type mentions no other that is open.
//!
//! ```text
//! solution      x = t, homogeneous, and t does not depend on x     replace x by t
//! deletion      t = t, homogeneous                                 with K, or for a literal or a singleton type
//! η             r = s, at a record with η                          r .i = s .i for each field
//! injectivity   c us = c vs                                        us = vs
//! conflict      c us = d vs                                        impossible
//! cycle         x = t, and t has x under constructors alone        impossible
//! ```
//!
//! Without K, injectivity at `D ps is` also unifies `is` with the indices of `c`, one *dimension* higher. There only
//! the variables of the equations one dimension lower may be solved, which makes those equations needless.

use super::coverage::Case;
use super::eval::{Call, Substitution, Variable};
use super::*;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Outcome {
    Solved,
    Impossible,
    Stuck,
}

#[derive(Clone)]
struct Equation<'a> {
    id: VariableId,
    ty: Val<'a>,
    relevance: Relevance,
    left: Val<'a>,
    right: Val<'a>,
    dimension: u32,
}

/// An equation for each pair of arguments to a function type, their variables, and the type that is left.
struct Parts<'a> {
    equations: Vec<Equation<'a>>,
    variables: Vec<Val<'a>>,
    rest: Val<'a>,
}

#[derive(Clone)]
struct Unifier<'e, 'a> {
    ev: &'e Evaluator<'a>,
    /// That of the case, which is the strictest for the fields of a variable that is expanded.
    nesting: Nesting,
    equations: Vec<Equation<'a>>,
    /// The variables of the case that are solved, in order. Each value may mention those that come after it.
    solutions: Vec<(VariableId, Val<'a>)>,
}

impl<'a> Case<'a> {
    /// Makes the indices of two instances of one type equal, by solving variables of the case.
    pub fn unify_indices(&mut self, ev: &Evaluator<'a>, built: &Val<'a>, wanted: &Val<'a>) -> Limited<Outcome> {
        let mut unifier = Unifier { ev, nesting: self.nesting, equations: Vec::new(), solutions: Vec::new() };
        let outcome = unifier.unify(built, wanted, 0)?;
        let solutions = if outcome == Outcome::Solved { unifier.solutions } else { Vec::new() };
        solutions.into_iter().try_for_each(|(variable, value)| self.replace(ev, variable, value)).map(|()| outcome)
    }
}

type Sides<'a> = Vec<(Val<'a>, Val<'a>)>;

fn pairs<'v, 'a: 'v>(left: impl Iterator<Item = &'v Val<'a>>, right: impl Iterator<Item = &'v Val<'a>>) -> Sides<'a> {
    left.cloned().zip(right.cloned()).collect()
}

impl<'a> Unifier<'_, 'a> {
    fn unify(&mut self, built: &Val<'a>, wanted: &Val<'a>, dimension: u32) -> Limited<Outcome> {
        let ev = self.ev;
        let types = ev.as_applied(built)?.zip(ev.as_applied(wanted)?);
        let Some((built, wanted)) = types else { return Ok(Outcome::Stuck) };
        if wanted.indices().next().is_none() {
            return Ok(Outcome::Solved);
        }
        let telescope = ev.apply_type(ev.type_of_def(wanted.id()), wanted.parameters().cloned())?;
        let sides = pairs(built.indices(), wanted.indices());
        let Some(parts) = self.equate(telescope, sides, dimension)? else { return Ok(Outcome::Stuck) };
        self.equations.extend(parts.equations);
        // Without K the last equation goes first, since it may make those of its indices needless.
        'progress: loop {
            let own = self.equations.iter().filter(|equation| equation.dimension == dimension);
            let mut open: Vec<Equation> = own.cloned().collect();
            if ev.env.rules().without_k {
                open.reverse();
            }
            for equation in &open {
                match ev.budget.deeper(|| self.step(equation))? {
                    Outcome::Solved => continue 'progress,
                    Outcome::Impossible => return Ok(Outcome::Impossible),
                    Outcome::Stuck => {}
                }
            }
            return Ok(if open.is_empty() { Outcome::Solved } else { Outcome::Stuck });
        }
    }

    /// `None` if the function type is too short.
    fn equate(&self, telescope: Option<Val<'a>>, sides: Sides<'a>, dimension: u32) -> Limited<Option<Parts<'a>>> {
        let Some(rest) = telescope else { return Ok(None) };
        let mut parts = Parts { equations: Vec::new(), variables: Vec::new(), rest };
        for (left, right) in sides {
            let Some(function) = self.ev.as_pi(&parts.rest)? else { return Ok(None) };
            let (ty, relevance) = (function.domain(), function.relevance());
            let variable = self.ev.variable(ty.clone(), self.nesting);
            let Some(id) = variable.as_variable().map(|it| it.id) else { return Ok(None) };
            parts.equations.push(Equation { id, ty, relevance, left, right, dimension });
            parts.variables.push(variable.clone());
            parts.rest = function.codomain(variable);
        }
        Ok(Some(parts))
    }

    /// Replaces a variable everywhere. If it is that of an equation, `parts` take the place of the equation.
    fn replace(&mut self, variable: VariableId, value: Val<'a>, parts: Vec<Equation<'a>>) -> Limited<Outcome> {
        match self.equations.iter().position(|equation| equation.id == variable) {
            Some(position) => drop(self.equations.splice(position..=position, parts)),
            None => self.solutions.push((variable, value.clone())),
        }
        let mut substitution = Substitution::new(self.ev, variable, value);
        let mut values = self.equations.iter_mut().flat_map(|it| [&mut it.ty, &mut it.left, &mut it.right]);
        values.try_for_each(|value| substitution.apply(value)).map(|()| Outcome::Solved)
    }

    /// The equation holds by reflexivity, so later types may see its left side.
    fn close(&mut self, id: VariableId) -> Limited<Outcome> {
        let left = self.equations.iter().find(|equation| equation.id == id).map(|equation| equation.left.clone());
        left.map_or(Ok(Outcome::Solved), |left| self.replace(id, left, Vec::new()))
    }

    /// `Solved` if a rule has applied.
    fn step(&mut self, equation: &Equation<'a>) -> Limited<Outcome> {
        let (ev, ty) = (self.ev, &equation.ty);
        if equation.relevance == Relevance::Irrelevant {
            return self.close(equation.id);
        }
        let (left, right) = (ev.whnf(&equation.left)?, ev.whnf(&equation.right)?);
        let is_open = |id| self.equations.iter().any(|other| other.id == id && other.dimension == equation.dimension);
        let is_homogeneous = !self.depends_on(ty, &is_open)?;
        if is_homogeneous {
            let mut sides =
                [(self.as_variable(ty, &left)?, &equation.right), (self.as_variable(ty, &right)?, &equation.left)];
            sides.sort_by_key(|(variable, _)| std::cmp::Reverse(*variable));
            for (variable, value) in sides {
                if let Some(variable) = variable.filter(|id| self.is_flexible(*id, equation.dimension))
                    && !self.depends_on(value, &|id| id == variable)?
                {
                    self.replace(variable, value.clone(), Vec::new())?;
                    return self.close(equation.id);
                }
            }
            if let (Value::Lit(a), Value::Lit(b)) = (&*left, &*right) {
                return if a == b { self.close(equation.id) } else { Ok(Outcome::Impossible) };
            }
            if (!ev.env.rules().without_k && ev.equal(Some(ty), &left, &right)?) || ev.is_singleton(ty)? {
                return self.close(equation.id);
            }
            if self.is_cycle(&left, &right)? || self.is_cycle(&right, &left)? {
                return Ok(Outcome::Impossible);
            }
        }
        let (left, right) = (ev.constructor_form(left)?, ev.constructor_form(right)?);
        match (ev.as_applied(ty)?, &*left, &*right) {
            (Some(record), ..) if record.has_eta() => self.expand(equation.id, &record),
            (Some(owner), Value::Con(c, us), Value::Con(d, vs)) if !ev.env.is_coinductive(owner.id()) => {
                match [c, d].map(|tag| owner.constructors.get(tag.position as usize) == Some(&tag.def)) {
                    [true, true] if c == d => {
                        self.inject(equation, ev.constructor_type(&owner, *c)?, *c, pairs(us.iter(), vs.iter()))
                    }
                    [true, true] => Ok(Outcome::Impossible),
                    _ => Ok(Outcome::Stuck),
                }
            }
            (_, Value::Call(f), Value::Call(g)) if self.is_injective(f, g) => {
                let [us, vs] = [f, g].map(|call| call.spine.iter().filter_map(Elim::argument));
                let parts = self.equate(Some(ev.type_of_def(f.name.def)), pairs(us, vs), equation.dimension)?;
                let Some(Parts { equations, variables, .. }) = parts else { return Ok(Outcome::Stuck) };
                let generic = Val::def(f.name.def).eliminate(variables.into_iter().map(Elim::Apply));
                self.replace(equation.id, generic, equations)
            }
            _ => match self.expand_projected(&left, equation.dimension)? {
                Outcome::Stuck => self.expand_projected(&right, equation.dimension),
                progress => Ok(progress),
            },
        }
    }

    fn is_flexible(&self, variable: VariableId, dimension: u32) -> bool {
        let own = self.equations.iter().find(|equation| equation.id == variable).map(|equation| equation.dimension);
        own == dimension.checked_sub(1)
    }

    /// `ty` is that of the constructor.
    fn inject(&mut self, whole: &Equation<'a>, ty: Option<Val<'a>>, tag: Tag, sides: Sides<'a>) -> Limited<Outcome> {
        let Some(parts) = self.equate(ty, sides, whole.dimension)? else { return Ok(Outcome::Stuck) };
        let mut next = self.clone();
        next.replace(whole.id, Val::con(tag, parts.variables), parts.equations)?;
        let has_k = !self.ev.env.rules().without_k;
        if has_k || next.unify(&parts.rest, &whole.ty, whole.dimension + 1)? == Outcome::Solved {
            *self = next;
            return Ok(Outcome::Solved);
        }
        Ok(Outcome::Stuck)
    }

    /// Replaces a variable of a record type with η by the record of new variables, and its equation by theirs.
    fn expand(&mut self, variable: VariableId, record: &Applied<'a>) -> Limited<Outcome> {
        let (ev, tag) = (self.ev, Tag { def: record.constructors[0], position: 0 });
        let whole = self.equations.iter().find(|equation| equation.id == variable);
        let sides = ev.fields(record.id()).map(|(field, _)| match whole {
            Some(whole) => (whole.left.project(field), whole.right.project(field)),
            None => (Val::hole(), Val::hole()),
        });
        let parts =
            self.equate(ev.constructor_type(record, tag)?, sides.collect(), whole.map_or(0, |it| it.dimension))?;
        parts.map_or(Ok(Outcome::Stuck), |it| self.replace(variable, Val::con(tag, it.variables), it.equations))
    }

    /// A field of a flexible variable becomes a variable itself.
    fn expand_projected(&mut self, side: &Val<'a>, dimension: u32) -> Limited<Outcome> {
        if let Value::Var(variable, spine) = &**side
            && !spine.is_empty()
            && spine.iter().all(|elim| elim.field().is_some())
            && self.is_flexible(variable.id, dimension)
            && let Some(record) = self.ev.as_applied(&variable.ty)?.filter(Applied::has_eta)
        {
            return self.expand(variable.id, &record);
        }
        Ok(Outcome::Stuck)
    }

    /// The variable that a weak head normal form equals, up to η and the laws of levels.
    fn as_variable(&self, ty: &Val<'a>, value: &Val<'a>) -> Limited<Option<VariableId>> {
        let ev = self.ev;
        if let Some(variable) = value.as_variable() {
            return Ok(Some(variable.id));
        }
        let Some(variable) = self.head_variable(value)? else { return Ok(None) };
        let plain = Val::new(Value::Var(variable.clone(), Box::default()));
        Ok((ev.equal(None, &variable.ty, ty)? && ev.equal(Some(ty), &plain, value)?).then_some(variable.id))
    }

    /// The only variable that a value can be an expansion of.
    fn head_variable(&self, value: &Val<'a>) -> Limited<Option<Rc<Variable<'a>>>> {
        let (ev, mut value) = (self.ev, value.clone());
        loop {
            ev.budget.spend(1)?;
            let inner = match &*value {
                Value::Var(variable, _) => return Ok(Some(variable.clone())),
                Value::Lam(..) => Some(value.apply(ev.fresh(Val::hole()))),
                Value::Con(tag, parts) if ev.eta_fields_of(*tag).is_some() => parts.first().cloned(),
                Value::Level(_) => ev.level(&value)?.atoms.pop().map(|(atom, _)| atom),
                _ => None,
            };
            let Some(inner) = inner else { return Ok(None) };
            value = ev.whnf(&inner)?;
        }
    }

    /// The normal form of the value has such a variable, or one whose type does, and so on.
    fn depends_on(&self, value: &Val<'a>, is_wanted: &dyn Fn(VariableId) -> bool) -> Limited<bool> {
        let search = |unfolding| {
            let (mut pending, mut seen) = (vec![value.clone()], FxHashSet::default());
            while let Some(value) = pending.pop() {
                let mut test = |variable: &Variable<'a>| {
                    pending.extend(seen.insert(variable.id).then(|| variable.ty.clone()));
                    is_wanted(variable.id)
                };
                if self.ev.mentions(unfolding, &value, &mut test)? {
                    return Ok(true);
                }
            }
            Limited::Ok(false)
        };
        Ok(search(Unfolding::Never)? && search(Unfolding::Always)?)
    }

    fn is_injective(&self, f: &Call<'a>, g: &Call<'a>) -> bool {
        let is_declared = self.ev.env.declaration(f.name.def).is_some_and(|it| {
            let is_type = matches!(it.kind, Kind::Data(_) | Kind::Record(_) | Kind::Postulate);
            it.assumes(Assumption::Injective) || (is_type && self.ev.env.rules().injective_type_constructors)
        });
        let are_alike = f.name.def == g.name.def && f.spine.len() == g.spine.len();
        is_declared && are_alike && f.spine.iter().chain(&g.spine).all(|it| it.field().is_none())
    }

    /// `part` is a variable that is a proper part of `whole`, along relevant arguments of inductive constructors.
    fn is_cycle(&self, part: &Val<'a>, whole: &Val<'a>) -> Limited<bool> {
        let ev = self.ev;
        let (Some(variable), Value::Con(tag, _)) = (part.as_variable(), &**whole) else { return Ok(false) };
        let mut pending = Vec::from_iter(ev.eta_fields_of(*tag).is_none().then(|| whole.clone()));
        while let Some(value) = pending.pop() {
            ev.budget.spend(1)?;
            let value = ev.whnf(&value)?;
            if value.as_variable().is_some_and(|it| it.id == variable.id) {
                return Ok(true);
            }
            if let Value::Con(tag, parts) = &*value
                && let Some(constructor) = ev.env.constructor(tag.def)
                && constructor.arguments.len() == parts.len()
                && !ev.env.is_coinductive(constructor.owner)
            {
                let relevant = parts.iter().zip(&constructor.arguments).filter(|it| *it.1 == Relevance::Relevant);
                pending.extend(relevant.map(|(part, _)| part.clone()));
            }
        }
        Ok(false)
    }
}
