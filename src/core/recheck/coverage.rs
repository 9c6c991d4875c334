//! A case tree is sound if every split lists every possible case, and each leaf is an instance of its clause.

use crate::base::{DefId, Options, Relevance};
use crate::core::{
    Arg, Assumption, CaseTree, Clause, Context, Def, Elim, Env, Evaluator, Level, RecordEquality, Refinement, Rule,
    Slot, SplitFailure, Term, Val, VariableState,
};

/// The function under some eliminations. Each variable of the refinement is the slot of the same number.
#[derive(Clone)]
struct Case {
    refinement: Refinement,
    elims: Vec<Elim<Val>>,
    target: Val,
    /// How many slots the tree has filled. It lags while the tree has yet to unpack what unification has.
    slots: u32,
}

struct Replay<'a> {
    ev: Evaluator<'a>,
    options: &'a Options,
    id: DefId,
    clauses: &'a [Clause],
    may_miss_cases: bool,
}

pub(super) fn check_tree(ev: Evaluator, options: &Options, id: DefId, def: &Def) -> Result<(), Rule> {
    let Some(function) = def.as_function() else { return Ok(()) };
    let replay = Replay {
        ev,
        options,
        id,
        clauses: &function.clauses,
        may_miss_cases: def.assumptions.contains(&Assumption::NonCovering),
    };
    let case = Case { refinement: Refinement::default(), elims: Vec::new(), target: ev.eval_closed(&def.ty), slots: 0 };
    replay.follow(case, function.tree.as_ref().ok_or(Rule::MissingCase)?)
}

fn require(holds: bool, otherwise: Rule) -> Result<(), Rule> {
    if holds { Ok(()) } else { Err(otherwise) }
}

impl Case {
    fn free(&self, Slot(slot): Slot) -> Result<Level, Rule> {
        let variable = self.refinement.variables().get(slot as usize);
        variable
            .filter(|variable| matches!(variable.state, VariableState::Free))
            .map(|_| Level(slot))
            .ok_or(Rule::BadSplit)
    }

    /// The variables with their values and types as they are now.
    fn context(&self, ev: &Evaluator) -> Context {
        let mut context = Context::default();
        for (variable, value) in self.refinement.variables().iter().zip(self.refinement.env().to_vec()) {
            context.push_value(variable.binder.clone(), self.refinement.current(ev, &variable.ty), value);
        }
        context
    }
}

impl Replay<'_> {
    fn follow(&self, mut case: Case, tree: &CaseTree) -> Result<(), Rule> {
        let ev = &self.ev;
        require(case.slots == case.refinement.size().0 || matches!(tree, CaseTree::Unpack { .. }), Rule::BadSplit)?;
        ev.budget.deeper(|| match tree {
            CaseTree::Take(then) => {
                case.slots += 1;
                let function = ev.as_pi(&case.target).or_else(|| ev.as_pi(&case.refinement.current(ev, &case.target)));
                let (domain, codomain) = function.ok_or(Rule::BadSplit)?;
                let argument = case.refinement.push(codomain.binder().clone(), domain);
                case.elims.push(Elim::Apply(codomain.info(), argument.clone()));
                case.target = ev.instantiate(&codomain, argument);
                self.follow(case, then)
            }
            CaseTree::Match { slot, branches } => self.split(&case, self.matchable(&case, *slot)?, branches),
            CaseTree::MatchLiteral { slot, branches, otherwise } => {
                let level = self.matchable(&case, *slot)?;
                for (literal, then) in branches {
                    let own = ev.sig.builtin(literal.type_role()).map(Val::def).ok_or(Rule::BadSplit)?;
                    require(ev.plainly_equal(&own, &case.refinement.type_of(ev, level)).is_ok(), Rule::BadSplit)?;
                    let mut split = case.clone();
                    split.refinement.split_literal(ev, level, literal.clone());
                    self.follow(split, then)?;
                }
                self.follow(case, otherwise)
            }
            CaseTree::Unpack { slot, fields, then } => {
                if !case.refinement.unpacked().contains(&Level(slot.0)) {
                    case.refinement.unpack(ev, case.free(*slot)?).ok_or(Rule::BadSplit)?;
                }
                let VariableState::Split(constructor, parts) = &case.refinement.variable(Level(slot.0)).state else {
                    return Err(Rule::BadSplit);
                };
                let own =
                    ev.sig.eta_record_of(*constructor).ok_or(Rule::BadSplit)?.fields.iter().map(|(_, field)| field);
                require(parts.start == case.slots && own.eq(fields), Rule::BadSplit)?;
                case.slots = parts.end;
                self.follow(case, then)
            }
            CaseTree::Comatch(branches) => {
                let ty = case.refinement.current(ev, &case.target);
                let head = case.refinement.current(ev, &ev.eliminate(Val::def(self.id), &case.elims));
                let record = ev
                    .as_record(&ty)
                    .filter(|record| record.definition.equality != RecordEquality::Patterns)
                    .ok_or(Rule::BadSplit)?;
                require(
                    record.definition.fields.iter().map(|(_, field)| field).eq(branches.iter().map(|(field, _)| field)),
                    Rule::MissingCase,
                )?;
                branches.iter().try_for_each(|(field, then)| {
                    let mut projected =
                        Case { target: ev.field_type(&ty, *field, &head).ok_or(Rule::BadSplit)?, ..case.clone() };
                    projected.elims.push(Elim::Project(*field));
                    self.follow(projected, then)
                })
            }
            CaseTree::Leaf { clause, bindings, extra } => {
                self.leaf(&case, self.clauses.get(*clause as usize).ok_or(Rule::BadLeaf)?, bindings, extra)
            }
            CaseTree::Absurd(slot) => {
                require(case.refinement.is_empty(ev, self.options, case.free(*slot)?), Rule::MissingCase)
            }
            CaseTree::Missing => require(self.may_miss_cases, Rule::MissingCase),
        })
    }

    fn matchable(&self, case: &Case, slot: Slot) -> Result<Level, Rule> {
        let level = case.free(slot)?;
        let is_relevant = case.refinement.variable(level).binder.info.relevance == Relevance::Relevant;
        require(is_relevant || self.options.experimental_irrelevance, Rule::BadSplit).map(|()| level)
    }

    fn split(&self, case: &Case, level: Level, branches: &[(DefId, CaseTree)]) -> Result<(), Rule> {
        let ev = &self.ev;
        let ty = case.refinement.type_of(ev, level);
        let constructors = match (ev.as_data(&ty), ev.as_record(&ty)) {
            (Some(data), _) => data.definition.constructors.as_slice(),
            (_, Some(record))
                if record.definition.equality != RecordEquality::Copatterns && !record.definition.is_coinductive() =>
            {
                std::slice::from_ref(&record.definition.constructor)
            }
            _ => return Err(Rule::BadSplit),
        };
        let mut branches = branches.iter().peekable();
        for constructor in constructors {
            let arity = ev.sig.def(*constructor).and_then(|def| def.as_constructor()).ok_or(Rule::BadSplit)?.arity;
            let mut split = Case { slots: case.slots + arity, ..case.clone() };
            match (
                split.refinement.split(ev, self.options, level, *constructor),
                branches.next_if(|(own, _)| own == constructor),
            ) {
                (Err(SplitFailure::Impossible), _) => {}
                (Ok(()), Some((_, then))) => self.follow(split, then)?,
                (Ok(()), None) => return Err(Rule::MissingCase),
                (Err(_), _) => return Err(Rule::BadSplit),
            }
        }
        require(branches.next().is_none(), Rule::BadSplit)
    }

    /// The left side of the clause, under the bindings, is the case.
    fn leaf(&self, case: &Case, clause: &Clause, bindings: &[Term], extra: &[Arg<Slot>]) -> Result<(), Rule> {
        let (ev, refinement) = (&self.ev, &case.refinement);
        let is_whole = clause.body.is_some()
            && bindings.len() == clause.variables.len()
            && clause.patterns.len() + extra.len() == case.elims.len();
        require(is_whole, Rule::BadLeaf)?;
        let variables: Env = bindings.iter().map(|binding| Val::delay(refinement.env(), binding)).collect();
        let patterns = clause.patterns.iter().map(|elim| elim.map(|pattern| pattern.value(&variables)));
        let taken = extra
            .iter()
            .map(|Arg { info, value: Slot(slot) }| Elim::Apply(*info, refinement.current(ev, &Val::var(Level(*slot)))));
        let given: Vec<Elim<Val>> =
            case.elims.iter().map(|elim| elim.map(|argument| refinement.current(ev, argument))).collect();
        for (position, pair) in patterns.chain(taken).zip(&given).enumerate() {
            let holds = match pair {
                (Elim::Project(own), Elim::Project(field)) => own == *field,
                (Elim::Apply(_, own), Elim::Apply(_, argument)) if ev.plainly_equal(&own, argument).is_ok() => true,
                (Elim::Apply(_, own), Elim::Apply(info, argument)) => {
                    let function = ev
                        .eliminate_type(ev.type_of_def(self.id), Val::def(self.id), &given[..position])
                        .and_then(|ty| ev.as_pi(&ty));
                    info.is_irrelevant()
                        || function.is_some_and(|(domain, _)| ev.equal(&mut case.context(ev), &domain, &own, argument))
                }
                _ => false,
            };
            require(holds, Rule::BadLeaf)?;
        }
        Ok(())
    }
}
