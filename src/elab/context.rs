//! The context of an expression: its variables, the names that stand for values, and the
//! definition and sections around it.

use super::list::List;
use crate::base::{DefId, Hiding, Name, Relevance, SectionId};
use crate::core::{Binder, Elim, Env, Evaluator, Level, Opacity, Recursion, Refinement, Telescope, Term, Val};
use crate::scope::tree::{LocalId, Ref};
use std::cell::OnceCell;
use std::rc::Rc;

#[derive(Clone)]
pub(super) struct Ctx {
    pub env: Env,
    pub variables: List<Variable>,
    pub aliases: List<Alias>,
    /// The arguments of the arrows `A → …` around, on which no meta may depend.
    pub anonymous: List<Level>,
    pub usable: Usable,
    pub place: Rc<Place>,
}

pub(super) struct Variable {
    pub binder: Binder,
    pub ty: Val,
    /// Bound by `let`: the environment holds its value, so no value mentions it.
    pub is_defined: bool,
    quoted: OnceCell<Term>,
}

/// A name, or a nameless instance, that stands for a value.
#[derive(Clone)]
pub(super) struct Alias {
    pub key: Key,
    pub value: Val,
    pub ty: Val,
    pub relevance: Relevance,
    pub is_instance: bool,
    /// The `let` variable that holds the value, through which a run shares it.
    pub shared_as: Option<Level>,
    /// The value and the type mention no variable from this level on.
    pub scope: Level,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Key {
    Local(LocalId),
    Generalized(DefId),
    /// An instance field of a record that a pattern has taken apart.
    InstanceField,
    Nameless,
}

/// Inside an irrelevant argument, the irrelevant variables from outside it may be used; those that
/// it binds itself may not. The same holds of shape-irrelevant ones, and the level of a `Set` is such an argument.
#[derive(Clone, Copy, Default)]
pub(super) struct Usable {
    /// The relevance of the position at hand, which decides for definitions.
    pub position: Relevance,
    pub irrelevant: Mark,
    shape_irrelevant: Mark,
    /// Under `--experimental-irrelevance`, a type takes the irrelevant variables from outside it as shape-irrelevant.
    outside_type: Mark,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Mark {
    pub variables: Level,
    aliases: u32,
}

#[derive(Clone)]
pub(super) struct Place {
    pub section: SectionId,
    /// The values of the parameters of each enclosing section, which a pattern may have refined.
    pub checkpoints: List<Checkpoint>,
    pub instances: List<Ref>,
    /// The function whose clause this is.
    pub function: Option<DefId>,
    /// Auxiliary definitions inherit these.
    pub recursion: Recursion,
    pub non_covering: bool,
    pub opacity: Opacity,
}

#[derive(Clone)]
pub(super) struct Checkpoint {
    pub section: SectionId,
    pub arguments: Rc<[Elim<Val>]>,
    pub scope: Level,
}

impl Usable {
    fn effective(&self, relevance: Relevance, is_before: impl Fn(Mark) -> bool) -> Relevance {
        match relevance {
            Relevance::Irrelevant if is_before(self.irrelevant) => Relevance::Relevant,
            Relevance::Irrelevant if is_before(self.outside_type) => {
                self.effective(Relevance::ShapeIrrelevant, is_before)
            }
            Relevance::ShapeIrrelevant if is_before(self.shape_irrelevant) => Relevance::Relevant,
            other => other,
        }
    }
}

impl Ctx {
    pub fn at_root(section: SectionId) -> Ctx {
        let place = Place {
            section,
            checkpoints: List::default(),
            instances: List::default(),
            function: None,
            recursion: Recursion::Checked,
            non_covering: false,
            opacity: Opacity::default(),
        };
        let (variables, aliases) = (List::default(), List::default());
        Ctx {
            env: Env::default(),
            variables,
            aliases,
            anonymous: List::default(),
            usable: Usable::default(),
            place: Rc::new(place),
        }
    }

    pub fn size(&self) -> Level {
        self.env.size()
    }

    pub fn value(&self, term: &Term) -> Val {
        Val::delay(&self.env, term)
    }

    pub fn place_mut(&mut self) -> &mut Place {
        Rc::make_mut(&mut self.place)
    }

    pub fn variable(&self, level: Level) -> Option<&Variable> {
        self.variables.iter().nth(level.to_index(self.size())?.0 as usize)
    }

    pub fn type_of(&self, level: Level) -> Option<Val> {
        self.variable(level).map(|variable| variable.ty.clone())
    }

    pub fn names(&self) -> Vec<Name> {
        self.variables.to_vec().into_iter().map(|variable| variable.binder.name.clone()).collect()
    }

    /// Adds a variable that no name stands for.
    pub fn push(&mut self, binder: Binder, ty: Val) -> Val {
        let value = Val::var(self.size());
        self.env = std::mem::take(&mut self.env).with(value.clone());
        self.variables = self.variables.with(Variable { binder, ty, is_defined: false, quoted: OnceCell::new() });
        value
    }

    /// Adds a variable that the user can name, or that instance search can find.
    pub fn bind(&mut self, key: Key, binder: Binder, ty: Val) -> Val {
        let info = binder.info;
        let value = self.push(binder, ty.clone());
        if key != Key::Nameless || info.hiding == Hiding::Instance {
            self.add_alias(Alias {
                is_instance: info.hiding == Hiding::Instance,
                ..self.alias(key, value.clone(), ty, info.relevance)
            });
        }
        value
    }

    /// Adds a `let` variable.
    pub fn define(&mut self, binder: Binder, ty: Val, value: Val) {
        self.env = std::mem::take(&mut self.env).with_definition(value);
        self.variables = self.variables.with(Variable { binder, ty, is_defined: true, quoted: OnceCell::new() });
    }

    pub fn alias(&self, key: Key, value: Val, ty: Val, relevance: Relevance) -> Alias {
        Alias { key, value, ty, relevance, is_instance: false, shared_as: None, scope: self.size() }
    }

    pub fn add_alias(&mut self, alias: Alias) {
        self.aliases = self.aliases.with(alias);
    }

    /// Each alias, newest first, with the relevance that it has here.
    pub fn aliases(&self) -> impl Iterator<Item = (&Alias, Relevance)> {
        let positions = (0..self.aliases.len()).rev();
        self.aliases
            .iter()
            .zip(positions)
            .map(|(alias, position)| (alias, self.usable.effective(alias.relevance, |mark| position < mark.aliases)))
    }

    pub fn relevance_of(&self, level: Level, declared: Relevance) -> Relevance {
        self.usable.effective(declared, |mark| level < mark.variables)
    }

    /// The relevance that a variable has here.
    pub fn relevance_at(&self, level: Level) -> Relevance {
        let declared = self.variable(level).map_or(Relevance::Relevant, |variable| variable.binder.info.relevance);
        self.relevance_of(level, declared)
    }

    /// Every variable may be used here, and so may the irrelevant fields of any.
    pub fn is_irrelevant_argument(&self) -> bool {
        self.usable.position == Relevance::Irrelevant && self.usable.irrelevant.variables == self.size()
    }

    fn mark(&self) -> Mark {
        Mark { variables: self.size(), aliases: self.aliases.len() }
    }

    /// The context of a type, under `--experimental-irrelevance`.
    pub fn in_type(&self) -> Ctx {
        Ctx { usable: Usable { outside_type: self.mark(), ..self.usable }, ..self.clone() }
    }

    /// The context of an argument of this relevance.
    pub fn resurrected(&self, relevance: Relevance) -> std::borrow::Cow<'_, Ctx> {
        if relevance == Relevance::Relevant {
            return std::borrow::Cow::Borrowed(self);
        }
        let mut ctx = self.clone();
        let here = self.mark();
        ctx.usable.position = ctx.usable.position.max(relevance);
        ctx.usable.shape_irrelevant = here;
        if relevance == Relevance::Irrelevant {
            ctx.usable.irrelevant = here;
        }
        std::borrow::Cow::Owned(ctx)
    }

    /// The variables that are not defined, as arguments.
    pub fn arguments(&self) -> Vec<Elim<Val>> {
        let variables = self.variables.to_vec().into_iter().zip(self.env.to_vec()).zip(0..);
        let bound = variables.filter(|((variable, _), level)| self.is_parameter(Level(*level), variable));
        bound
            .map(|((variable, value), level)| Elim::Apply(self.binder_here(Level(level), variable).info, value))
            .collect()
    }

    /// A definition that is made here takes this variable.
    fn is_parameter(&self, level: Level, variable: &Variable) -> bool {
        !variable.is_defined && !self.anonymous.iter().any(|anonymous| *anonymous == level)
    }

    fn binder_here(&self, level: Level, variable: &Variable) -> Binder {
        let mut binder = variable.binder.clone();
        binder.info.relevance = self.relevance_of(level, binder.info.relevance);
        binder
    }

    /// For a context with no defined variables.
    pub fn telescope(&self, ev: &Evaluator) -> Telescope {
        let entry = |(variable, level): (&Variable, u32)| {
            (variable.binder.clone(), variable.quoted.get_or_init(|| ev.quote(Level(level), &variable.ty)).clone())
        };
        self.variables.to_vec().into_iter().zip(0..).map(entry).collect()
    }

    /// The variables as they are, ready to be matched on. For a context with no defined variables.
    pub fn refinement(&self) -> Refinement {
        let variables = self.variables.to_vec().into_iter();
        Refinement::of_context(
            self.env.clone(),
            variables.map(|variable| (variable.binder.clone(), variable.ty.clone())),
        )
    }

    /// Makes the variables of the context the parameters of `section`.
    pub fn add_checkpoint(&mut self, section: SectionId) {
        let checkpoint = Checkpoint { section, arguments: self.arguments().into(), scope: self.size() };
        let place = self.place_mut();
        place.checkpoints = place.checkpoints.with(checkpoint);
    }

    pub fn checkpoint(&self, section: SectionId) -> Option<&Rc<[Elim<Val>]>> {
        self.place
            .checkpoints
            .iter()
            .find(|checkpoint| checkpoint.section == section)
            .map(|checkpoint| &checkpoint.arguments)
    }

    /// Only the first `size` variables. The names are left as they are, for `move_names` to mend.
    pub fn truncated(&self, size: Level) -> Ctx {
        let env = self.env.without_last(self.size().0 - size.0).clone();
        let anonymous =
            self.anonymous.truncated(self.anonymous.iter().filter(|level| **level < size).count() as u32).clone();
        Ctx { env, anonymous, variables: self.variables.truncated(size.0).clone(), ..self.clone() }
    }

    /// Carries the names over from an old context, whose variables are `old` in this one.
    /// The first `unchanged` variables are the same in both.
    pub fn move_names(&mut self, ev: &Evaluator, old: &Env, unchanged: Level) {
        let size = self.size();
        let kept = self.aliases.to_vec().iter().take_while(|alias| alias.scope <= unchanged).count();
        let mut aliases = self.aliases.truncated(kept as u32).clone();
        for alias in self.aliases.to_vec().into_iter().skip(kept) {
            let value = ev.substitute(old, &alias.value);
            let ty =
                value.as_var().and_then(|level| self.type_of(level)).unwrap_or_else(|| ev.substitute(old, &alias.ty));
            aliases = aliases.with(Alias { value, ty, shared_as: None, scope: size, ..*alias });
        }
        self.aliases = aliases;
        if self.place.checkpoints.iter().all(|checkpoint| checkpoint.scope <= unchanged) {
            return;
        }
        let moved = self.place.checkpoints.to_vec().into_iter().fold(List::default(), |list, checkpoint| {
            if checkpoint.scope <= unchanged {
                return list.with(checkpoint.clone());
            }
            let arguments =
                checkpoint.arguments.iter().map(|elim| elim.map(|value| ev.substitute(old, value))).collect();
            list.with(Checkpoint { section: checkpoint.section, arguments, scope: size })
        });
        self.place_mut().checkpoints = moved;
    }

    /// A context that a definition can be abstracted over: no variable is defined, and each has
    /// the relevance that it has here. With it, what the old variables are in the new context.
    pub fn closed(&self, ev: &Evaluator) -> (Ctx, Env) {
        let variables = self.variables.to_vec();
        let is_settled = |(variable, level): (&&Variable, u32)| {
            let declared = variable.binder.info.relevance;
            self.is_parameter(Level(level), variable) && self.relevance_of(Level(level), declared) == declared
        };
        let unchanged = variables.iter().zip(0..).take_while(|entry| is_settled(*entry)).count();
        let (mut ctx, old) =
            self.rebuilt(ev, Level(unchanged as u32), |level, variable| self.binder_here(level, variable));
        ctx.usable.irrelevant.variables = Level(0);
        ctx.usable.shape_irrelevant.variables = Level(0);
        ctx.usable.outside_type.variables = Level(0);
        (ctx, old)
    }

    /// The same context with all its types evaluated afresh.
    pub fn refreshed(&self, ev: &Evaluator) -> Ctx {
        let (mut ctx, old) = self.rebuilt(ev, Level(0), |_, variable| variable.binder.clone());
        if self.size() == Level(0) {
            ctx.aliases = self.aliases.to_vec().into_iter().fold(List::default(), |list, alias| {
                list.with(Alias {
                    value: ev.substitute(&old, &alias.value),
                    ty: ev.substitute(&old, &alias.ty),
                    ..*alias
                })
            });
        }
        ctx
    }

    fn rebuilt(&self, ev: &Evaluator, unchanged: Level, binder: impl Fn(Level, &Variable) -> Binder) -> (Ctx, Env) {
        if unchanged == self.size() {
            return (self.clone(), self.env.clone());
        }
        let mut ctx = self.truncated(unchanged);
        let mut old = ctx.env.clone();
        for (variable, value) in self.variables.to_vec().into_iter().zip(self.env.to_vec()).skip(unchanged.position()) {
            let value = match variable.is_defined {
                true => ev.substitute(&old, &value),
                false if !self.is_parameter(old.size(), variable) => Val::level(0),
                false => ctx.push(binder(old.size(), variable), ev.substitute(&old, &variable.ty)),
            };
            old = old.with(value);
        }
        ctx.move_names(ev, &old, unchanged);
        (ctx, old)
    }

    /// The same variables as hidden ones, as constructors and projections take them.
    pub fn hidden(&self) -> Ctx {
        let variables = self.variables.to_vec().into_iter().fold(List::default(), |list, variable| {
            let (ty, quoted) = (variable.ty.clone(), variable.quoted.clone());
            list.with(Variable { binder: hide(&variable.binder), ty, is_defined: variable.is_defined, quoted })
        });
        Ctx { variables, ..self.clone() }
    }
}

pub(super) fn hide(binder: &Binder) -> Binder {
    let hiding = if binder.info.is_explicit() { Hiding::Implicit } else { binder.info.hiding };
    Binder { name: binder.name.clone(), info: binder.info.with_hiding(hiding) }
}
