//! The one way in. A block is put into the environment on trial, and is taken out again unless it passes, in order:
//!
//! 1. its structure: new names, types that mention only what is before them, constructors that their types list;
//! 2. strict positivity;
//! 3. termination and productivity, on the cases of each tree that is on a cycle of calls;
//! 4. the typing of every type, the formation of data types and records, and the coverage and typing of every tree;
//! 5. the shapes of its `BUILTIN`s.
//!
//! So typing unfolds a function of the block only once it is known to terminate.

use super::termination::{CallGraph, Failure, GainSource};
use super::typing::Typing;
use super::*;
use crate::base::primitive::PrimitiveType;

/// No module has more declarations.
const LARGEST_INDEX: u32 = 1 << 24;

/// What the checks of totality have to go on.
pub(crate) struct Survey {
    pub not_positive: Vec<NotPositive>,
    /// The sets of functions that call one another, callees first.
    pub cycles: Vec<Vec<DefId>>,
}

/// The place of each declaration in its block.
type Positions = FxHashMap<DefId, usize>;

/// What a block may change, as it was before.
struct Undo {
    definitions: Vec<(u32, Option<Definition>)>,
    roles: Vec<Builtin>,
}

fn blame<T>(def: DefId, outcome: Checked<T>) -> Judged<T> {
    outcome.map_err(|reason| Rejection { def, reason: *reason })
}

impl Environment {
    /// After a rejection the environment is as it was.
    pub fn admit(&mut self, block: &Block, limits: &Limits) -> Judged<()> {
        let undo = self.undo_for(block);
        self.enter(block, limits).and_then(|survey| self.judge(block, limits, survey)).inspect_err(|_| self.undo(undo))
    }

    /// Lets a search for certificates look at a block as the checks of totality see it. Nothing is admitted.
    pub fn survey<T>(&mut self, block: &Block, limits: &Limits, look: impl FnOnce(&Self, Survey) -> T) -> Judged<T> {
        let undo = self.undo_for(block);
        let outcome = self.enter(block, limits).map(|survey| look(self, survey));
        self.undo(undo);
        outcome
    }

    /// All that the bodies of these functions can see.
    pub fn seen_by<'i>(&self, functions: impl IntoIterator<Item = &'i DefId>) -> Vec<Barrier> {
        functions.into_iter().filter_map(|id| self.declaration(*id)).flat_map(|it| it.sees_past.clone()).collect()
    }

    fn undo_for(&self, block: &Block) -> Undo {
        let musical = [Builtin::Infinity, Builtin::Sharp, Builtin::Flat].into_iter().filter_map(|it| self.builtin(it));
        let subjects = block.pragmas.iter().map(Pragma::subject).chain(musical);
        let changed = block.declarations.iter().map(|declaration| declaration.id).chain(subjects);
        let own = changed.filter(|id| id.module == self.id() && id.index < LARGEST_INDEX);
        let unbound = |pragma: &Pragma| match pragma {
            Pragma::Builtin(role, _) if self.builtin(*role).is_none() => Some(*role),
            _ => None,
        };
        let definitions = own.map(|id| (id.index, self.get(id).cloned())).collect();
        Undo { definitions, roles: block.pragmas.iter().filter_map(unbound).collect() }
    }

    fn undo(&mut self, undo: Undo) {
        undo.definitions.into_iter().for_each(|(index, definition)| self.set(index, definition));
        undo.roles.into_iter().for_each(|role| self.set_builtin(role, None));
    }

    fn enter(&mut self, block: &Block, limits: &Limits) -> Judged<Survey> {
        let ids: Vec<DefId> = block.declarations.iter().map(|declaration| declaration.id).collect();
        for declaration in &block.declarations {
            let id = declaration.id;
            blame(id, require(id.module == self.id() && self.get(id).is_none(), Reason::Redeclared))?;
            blame(id, require(id.index < LARGEST_INDEX, Reason::Limit(Exhaustion::Size)))?;
            self.set(id.index, Some(on_trial(declaration.clone(), self.rules())));
        }
        let positions = ids.iter().copied().zip(0..).collect();
        for declaration in &block.declarations {
            blame(declaration.id, self.check_structure(declaration, &positions, limits))?;
        }
        block.pragmas.iter().try_for_each(|pragma| blame(pragma.subject(), builtins::apply(self, pragma)))?;
        let cycles = termination::cycles(self, limits, &ids)?;
        let recursive: FxHashSet<DefId> = cycles.iter().flatten().copied().collect();
        for declaration in &block.declarations {
            let (id, Some(constructor)) = (declaration.id, declaration.as_constructor()) else { continue };
            let forced = formation::forced_arguments(&Evaluator::within(self, id, limits), id, constructor);
            let forced = blame(id, forced.map_err(Into::into))?;
            self.update(id, |facts| facts.forced = forced);
        }
        Ok(Survey { not_positive: positivity::check(self, limits, &ids, &recursive)?, cycles })
    }

    fn check_structure(&self, declaration: &Declaration, positions: &Positions, limits: &Limits) -> Checked<()> {
        let id = declaration.id;
        if let Some((parameters, constructors)) = declaration.as_type() {
            let is_own = |(constructor, position): (&DefId, u32)| {
                let found = self.constructor(*constructor).map(|it| (it.owner, it.position, it.parameters as usize));
                positions.contains_key(constructor) && found == Some((id, position, parameters))
            };
            require(constructors.iter().zip(0..).all(is_own), Reason::WrongTarget)?;
            require(parameters <= declaration.ty.binders().count(), Reason::WrongTarget)?;
        }
        if let Some(constructor) = declaration.as_constructor() {
            let owner = self.declaration(constructor.owner);
            let listed = owner.and_then(|it| it.as_type()?.1.get(constructor.position as usize));
            require(listed == Some(&id) && positions.contains_key(&constructor.owner), Reason::WrongTarget)?;
        }
        if declaration.assumes(Assumption::WellTyped) {
            return Ok(());
        }
        let mut later = None;
        let mut note = |other: DefId| later = later.or((positions.get(&other) >= positions.get(&id)).then_some(other));
        Budget::new(limits).walk(&declaration.ty, 0, &mut |term, _| match term {
            Term::Def(other, _) => note(*other),
            Term::Con(tag, _) => note(tag.def),
            Term::App(app) => {
                projections(&app.elims).filter_map(|it| self.record(it.record)).for_each(|it| note(it.constructor))
            }
            _ => {}
        })?;
        later.map_or(Ok(()), |other| refuse(Reason::TypeMentionsLater(other)))
    }

    fn judge(&mut self, block: &Block, limits: &Limits, survey: Survey) -> Judged<()> {
        if let Some(fault) = survey.not_positive.into_iter().next() {
            let (NotPositive::Negative(Negative { ty: def, .. }) | NotPositive::UndeclaredRecursion(def)) = fault;
            return Err(Rejection { def, reason: Reason::NotPositive(fault) });
        }
        let mut certificates = FxHashMap::default();
        for certificate in &block.certificates {
            certificates.extend(certificate.hypotheses.iter().map(|hypothesis| (hypothesis.function, certificate)));
        }
        for cycle in &survey.cycles {
            blame(cycle[0], self.check_cycle(cycle, certificates.get(&cycle[0]).copied(), limits))?;
        }
        let ids: Vec<DefId> = block.declarations.iter().map(|declaration| declaration.id).collect();
        let typed = || ids.iter().flat_map(|id| self.declaration(*id)).filter(|it| !it.assumes(Assumption::WellTyped));
        typed().try_for_each(|it| blame(it.id, check_signature(&Evaluator::within(self, it.id, limits), it)))?;
        typed().try_for_each(|it| blame(it.id, check_body(&Evaluator::within(self, it.id, limits), it)))?;
        for pragma in &block.pragmas {
            let Pragma::Builtin(role, id) = *pragma else { continue };
            let types = builtins::role_types(self, role);
            blame(id, builtins::check_role(&Evaluator::new(self, View::Everything, limits), role, id, &types))?;
            if let Some(primitive) = builtins::arithmetic(role) {
                self.update(id, |facts| facts.native = Some(primitive));
            }
        }
        // With this option an irrelevant function may return an irrelevant argument, so unfolding would tell those apart.
        for declaration in block.declarations.iter().filter(|it| it.relevance == Relevance::Irrelevant) {
            let may_unfold = !self.rules().irrelevant_projections;
            self.update(declaration.id, |facts| facts.unfolds &= may_unfold);
        }
        let Some(&first) = ids.first() else { return Ok(()) };
        blame(first, unused::mark_unused_arguments(self, &Budget::new(limits), &ids).map_err(Into::into))
    }

    fn check_cycle(&mut self, cycle: &[DefId], certificate: Option<&Certificate>, limits: &Limits) -> Checked<()> {
        let graph = &CallGraph::of(self, limits, cycle).map_err(|rejection| rejection.reason)?;
        let (rules, budget) = (*self.rules(), Budget::new(limits));
        let (gains, source, members) = match certificate {
            Some(certificate) => {
                let (gains, members) = depth::check(self, limits, graph, certificate)?;
                (gains, GainSource::Depths, members)
            }
            None => (graph.guardedness(self, &rules), GainSource::Guardedness, Vec::new()),
        };
        match graph.check(&budget, &rules, &gains, source)? {
            Ok(()) => {}
            Err(Failure::Cycle(_)) => return refuse(Reason::Loop),
            Err(Failure::TooManyCycles) => return refuse(Reason::TooManyCycles),
        }
        let without_gains = || graph.check(&budget, &rules, &vec![None; gains.len()], source);
        let rule = match source {
            GainSource::Depths => RecursionRule::Depths,
            _ if gains.iter().any(|gain| *gain > Some(0)) && without_gains()?.is_err() => RecursionRule::Guarded,
            _ => RecursionRule::Structural,
        };
        cycle.iter().for_each(|&id| self.update(id, |facts| facts.recursion = Some(rule)));
        members.iter().for_each(|it| self.update(it.hypothesis.function, |own| own.waits_past = it.waits_past.clone()));
        Ok(())
    }
}

fn check_signature<'a>(ev: &Evaluator<'a>, declaration: &'a Declaration) -> Checked<()> {
    let nesting = Nesting(u32::from(declaration.relevance == Relevance::Irrelevant));
    Typing::new(ev, Vec::new(), nesting).sort_of(&declaration.ty).map(drop)
}

fn check_body<'a>(ev: &Evaluator<'a>, declaration: &'a Declaration) -> Checked<()> {
    match &declaration.kind {
        Kind::Postulate | Kind::IrrelevantProjection => Ok(()),
        Kind::Primitive(it) => require(primitives::has_primitive_type(ev, declaration.id, *it)?, Reason::BadPrimitive),
        Kind::Function(_) => coverage::cover(ev, declaration, &mut |case, leaf| case.check_leaf(ev, leaf)),
        Kind::Data(_) | Kind::Record(_) => formation::check_type(ev, declaration),
        Kind::Constructor(constructor) => formation::check_constructor(ev, declaration.id, constructor),
    }
}

/// A declaration with the assumptions that its kind brings, and the facts that it starts with.
fn on_trial(mut declaration: Declaration, rules: &Rules) -> Definition {
    let mut facts = Facts { hides_forced: rules.no_forced_argument_recursion, ..Facts::default() };
    match &declaration.kind {
        Kind::Postulate if !declaration.is_hole() => declaration.assume(Assumption::Postulate),
        Kind::Primitive(primitive) => {
            facts.native = Some(*primitive);
            let ty = primitive.ty();
            if matches!(ty, PrimitiveType::Corec { .. }) || (ty == PrimitiveType::EraseEquality && rules.without_k) {
                declaration.assume(Assumption::UnsafePrimitive);
            }
        }
        Kind::Function(_) => facts.unfolds = !declaration.is_partial(),
        Kind::Record(record) => facts.has_eta = record.eta != Eta::Never,
        _ => {}
    }
    Definition { declaration, facts }
}
