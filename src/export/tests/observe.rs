//! Runs a definition on small closed arguments, and holds each result to its type. A proof of `⊥` fails, since no
//! constructor has that type.

use crate::base::{Builtin, DefId};
use crate::kernel::eval::{Env, Evaluator, FunctionType, Unfolding, Val, Value, View};
use crate::kernel::{Environment, Exhaustion, Index, Kind, Limits, Max, Relevance, Tag, Term};
use fastrand::Rng;

const DEEPEST_OBSERVATION: u32 = 6;
const DEEPEST_ARGUMENT: u32 = 3;
/// Each definition is given so many lists of arguments.
const TRIES: u32 = 4;

static CONSTANT: Term = Term::Var(Index(1));

enum Fault {
    Limit,
    Wrong(&'static str),
}

impl From<Exhaustion> for Fault {
    fn from(_: Exhaustion) -> Fault {
        Fault::Limit
    }
}

struct Observer<'r, 'a> {
    ev: Evaluator<'a>,
    rng: &'r mut Rng,
    /// The earlier definitions of the module that take no argument.
    constants: Vec<DefId>,
    count: u64,
}

/// The number of values that were looked at, or what is wrong with one.
pub(super) fn definition(env: &Environment, limits: &Limits, rng: &mut Rng, id: DefId) -> Result<u64, &'static str> {
    let is_run = |id: &DefId| {
        env.declaration(*id).is_some_and(|it| {
            it.relevance == Relevance::Relevant
                && matches!(it.kind, Kind::Function(_) | Kind::Data(_) | Kind::Record(_))
        })
    };
    let is_constant = |id: &DefId| env.declaration(*id).is_some_and(|it| !matches!(it.ty, Term::Pi(_)));
    let constants = (0..id.index).map(|index| DefId { index, ..id }).filter(is_run).filter(is_constant).collect();
    let mut observer = Observer { ev: Evaluator::new(env, View::Everything, limits), rng, constants, count: 0 };
    for _ in 0..if is_run(&id) { TRIES } else { 0 } {
        match observer.observe(&Val::def(id), &observer.ev.type_of_def(id), DEEPEST_OBSERVATION) {
            Ok(()) => {}
            Err(Fault::Limit) => return Err("does not end"),
            Err(Fault::Wrong(fault)) => return Err(fault),
        }
    }
    Ok(observer.count)
}

fn require(holds: bool, fault: &'static str) -> Result<(), Fault> {
    if holds { Ok(()) } else { Err(Fault::Wrong(fault)) }
}

impl<'a> Observer<'_, 'a> {
    fn observe(&mut self, value: &Val<'a>, ty: &Val<'a>, depth: u32) -> Result<(), Fault> {
        let ty = self.ev.whnf(ty)?;
        if let Some(function) = FunctionType::of(&ty) {
            let Some(argument) = self.inhabit(&function.domain(), DEEPEST_ARGUMENT)? else { return Ok(()) };
            return self.observe(&value.apply(argument.clone()), &function.codomain(argument), depth);
        }
        self.count += 1;
        let Some(depth) = depth.checked_sub(1) else { return Ok(()) };
        if let Value::Sort(sort) = &*ty {
            let found = self.ev.sort_of(value)?.ok_or(Fault::Wrong("is no type"))?;
            return require(
                self.ev.sort_at_most(&found, sort)? && self.ev.sort_at_most(sort, &found)?,
                "has another sort",
            );
        }
        let Some(owner) = self.ev.as_applied(&ty)? else {
            let is_postulated = |id| self.ev.env.declaration(id).is_some_and(|it| matches!(it.kind, Kind::Postulate));
            require(ty.as_call().is_some_and(|call| is_postulated(call.name.def)), "has a type that is stuck")?;
            return require(matches!(&*self.ev.whnf(value)?, Value::Lit(_) | Value::Level(_)), "is stuck");
        };
        if !owner.is_data() {
            for (field, _) in self.ev.fields(owner.id()).filter(|(_, relevance)| *relevance == Relevance::Relevant) {
                let (_, field_type) =
                    self.ev.field_type(&ty, value, field)?.ok_or(Fault::Wrong("has no such field"))?;
                self.observe(&value.project(field), &field_type, depth)?;
            }
            return Ok(());
        }
        let value = self.ev.constructor_form(self.ev.whnf(value)?)?;
        let Value::Con(tag, arguments) = &*value else { return Err(Fault::Wrong("is stuck")) };
        let mut rest =
            self.ev.constructor_type(&owner, *tag)?.ok_or(Fault::Wrong("gives a constructor of another type"))?;
        for argument in arguments {
            let function = self.ev.as_pi(&rest)?.ok_or(Fault::Wrong("gives a constructor too many arguments"))?;
            if function.relevance() == Relevance::Relevant {
                self.observe(argument, &function.domain(), depth)?;
            }
            rest = function.codomain(argument.clone());
        }
        require(self.ev.equal(None, &rest, &ty)?, "gives a constructor at other indices")
    }

    /// Some closed value of a type, if one is found.
    fn inhabit(&mut self, ty: &Val<'a>, depth: u32) -> Result<Option<Val<'a>>, Fault> {
        let ty = self.ev.whnf(ty)?;
        if let Some(function) = FunctionType::of(&ty) {
            let codomain = function.codomain(self.ev.fresh(Val::hole()));
            let is_dependent = self.ev.mentions(Unfolding::Never, &codomain, &mut |_| true)?;
            let result = if is_dependent { None } else { self.inhabit(&codomain, depth)? };
            return Ok(result.map(|result| Val::new(Value::Lam(Env::Empty.with(result), &CONSTANT))));
        }
        if ty.as_call().is_some_and(|call| self.ev.env.is_builtin(call.name.def, Builtin::Level)) {
            return Ok(Some(Val::new(Value::Level(Max { constant: 0, atoms: Vec::new() }))));
        }
        let owner = self.ev.as_applied(&ty)?.filter(|owner| !self.ev.env.is_coinductive(owner.id()));
        let mut constructors: Vec<_> = owner.iter().flat_map(|owner| owner.constructors.iter().zip(0..)).collect();
        self.rng.shuffle(&mut constructors);
        for (&def, position) in constructors {
            if let Some(owner) = &owner
                && let Some(rest) = self.ev.constructor_type(owner, Tag { def, position })?
                && let found @ Some(_) = self.construct(Tag { def, position }, rest, &ty, depth)?
            {
                return Ok(found);
            }
        }
        let mut constants = self.constants.clone();
        self.rng.shuffle(&mut constants);
        for id in constants {
            if self.ev.equal(None, &self.ev.type_of_def(id), &ty)? {
                return Ok(Some(Val::def(id)));
            }
        }
        Ok(None)
    }

    fn construct(
        &mut self,
        tag: Tag,
        mut rest: Val<'a>,
        wanted: &Val<'a>,
        depth: u32,
    ) -> Result<Option<Val<'a>>, Fault> {
        let mut arguments = Vec::new();
        while let Some(function) = self.ev.as_pi(&rest)? {
            let Some(depth) = depth.checked_sub(1) else { return Ok(None) };
            let Some(argument) = self.inhabit(&function.domain(), depth)? else { return Ok(None) };
            arguments.push(argument.clone());
            rest = function.codomain(argument);
        }
        Ok(self.ev.equal(None, &rest, wanted)?.then(|| Val::con(tag, arguments)))
    }
}
