//! Case trees. A *case* is the function under some eliminations, in a context of slots, with the type that is due.
//! Each node turns a case into those of its branches, and the tree covers if no possible case is left out.
//!
//! ```text
//! Take      the target is (x : A) → B            push x : A; the target becomes B
//! Match     a relevant slot is x : D ps is       for each constructor c : Δ → D ps js whose js unify with is,
//!                                                push Δ and replace x by c Δ; every other must be refuted
//! Unpack    a slot is x : R ps, and R has η      push the fields, and replace x by the record of them
//! Comatch   the target is R ps                   for each field, the target becomes its type
//! Absurd    no constructor has a slot's type
//! Leaf      the body has the target type
//! ```

use super::eval::Substitution;
use super::typing::{Binding, Typing};
use super::unification::Outcome;
use super::*;

#[derive(Clone)]
pub(super) struct Case<'a> {
    pub slots: Vec<(Val<'a>, Binding<'a>)>,
    pub elims: Vec<Elim<Slot>>,
    pub target: Val<'a>,
    pub nesting: Nesting,
}

type AtLeaf<'e, 'a> = &'e mut dyn FnMut(&Case<'a>, &'a Leaf) -> Checked<()>;

struct Coverage<'e, 'a> {
    ev: &'e Evaluator<'a>,
    function: &'a Declaration,
    at_leaf: AtLeaf<'e, 'a>,
}

/// Checks that the tree of a function covers, and gives each leaf with its case to `at_leaf`.
pub(super) fn cover<'e, 'a>(ev: &'e Evaluator<'a>, function: &'a Declaration, at_leaf: AtLeaf<'e, 'a>) -> Checked<()> {
    let Some(tree) = function.as_function() else { return Ok(()) };
    let nesting = Nesting(u32::from(function.relevance == Relevance::Irrelevant));
    let case = Case { slots: Vec::new(), elims: Vec::new(), target: ev.type_of_def(function.id), nesting };
    Coverage { ev, function, at_leaf }.follow(case, tree)
}

impl<'a> Case<'a> {
    pub fn slot(&self, slot: Slot) -> Checked<&(Val<'a>, Binding<'a>)> {
        self.slots.get(slot.position()).ok_or_else(|| Reason::Unbound.into())
    }

    pub fn check_leaf(&self, ev: &Evaluator<'a>, leaf: &'a Leaf) -> Checked<()> {
        let context = leaf.variables.iter().map(|slot| self.slot(*slot).cloned()).collect::<Checked<_>>()?;
        Typing::new(ev, context, self.nesting).check(&leaf.body, &self.target)
    }

    pub fn replace(&mut self, ev: &Evaluator<'a>, variable: VariableId, value: Val<'a>) -> Limited<()> {
        let mut substitution = Substitution::new(ev, variable, value);
        let values = self.slots.iter_mut().flat_map(|(value, binding)| [value, &mut binding.ty]);
        values.chain([&mut self.target]).try_for_each(|value| substitution.apply(value))
    }

    /// Pushes a variable for each argument of a constructor, as a part of `whole`. Gives the type that it builds.
    fn push_arguments(&mut self, ev: &Evaluator<'a>, whole: &Binding<'a>, tag: Tag) -> Checked<Val<'a>> {
        let owner = ev.as_applied(&whole.ty)?;
        let mut ty = owner.map_or(Ok(None), |owner| ev.constructor_type(&owner, tag))?.ok_or(Reason::BadSplit)?;
        for _ in ev.env.constructor(tag.def).into_iter().flat_map(|it| &it.arguments) {
            let function = ev.as_pi(&ty)?.ok_or(Reason::BadSplit)?;
            let relevance = whole.relevance.max(function.relevance());
            let x = ev.variable(function.domain(), whole.nesting);
            self.slots.push((x.clone(), Binding { ty: function.domain(), relevance, nesting: whole.nesting }));
            ty = function.codomain(x);
        }
        Ok(ty)
    }

    /// The case in which a slot is made by this constructor. `None` if the indices rule that out.
    fn split(&self, ev: &Evaluator<'a>, slot: Slot, tag: Tag) -> Checked<Option<Case<'a>>> {
        let (value, whole) = self.slot(slot)?;
        let variable = ev.whnf(value)?.as_variable().map(|it| it.id).ok_or(Reason::BadSplit)?;
        ev.budget.spend(self.slots.len() as u64 / 4)?;
        let mut case = self.clone();
        let built = case.push_arguments(ev, whole, tag)?;
        match case.unify_indices(ev, &built, &whole.ty)? {
            Outcome::Solved => {}
            Outcome::Impossible => return Ok(None),
            Outcome::Stuck => return refuse(Reason::UnificationStuck),
        }
        let parts = case.slots[self.slots.len()..].iter().map(|(part, _)| part.clone());
        case.replace(ev, variable, Val::con(tag, parts))?;
        Ok(Some(case))
    }

    /// Pushes the fields of a slot whose type has η. `None` if it has no such type.
    fn unpack(&self, ev: &Evaluator<'a>, slot: Slot) -> Checked<Option<(Case<'a>, Vec<Field>)>> {
        let (value, whole) = self.slot(slot)?;
        let Some(record) = ev.as_applied(&whole.ty)?.filter(|it| it.has_eta()) else { return Ok(None) };
        let fields: Vec<Field> = ev.fields(record.id()).map(|(field, _)| field).collect();
        if ev.whnf(value)?.as_variable().is_some() {
            let tag = Tag { def: record.constructors[0], position: 0 };
            return Ok(self.split(ev, slot, tag)?.map(|case| (case, fields)));
        }
        // Unification has expanded or solved it already.
        let mut case = self.clone();
        for field in &fields {
            let Some((relevance, ty)) = ev.field_type(&whole.ty, value, *field)? else { return Ok(None) };
            let binding = Binding { ty, relevance: relevance.max(whole.relevance), nesting: whole.nesting };
            case.slots.push((value.project(*field), binding));
        }
        Ok(Some((case, fields)))
    }

    /// No constructor has the type of this slot, or of one of its fields.
    fn is_empty(&self, ev: &Evaluator<'a>, slot: Slot) -> Checked<bool> {
        if let Some((unpacked, _)) = self.unpack(ev, slot)? {
            let fields = self.slots.len() as u32..unpacked.slots.len() as u32;
            return any(fields, |field| ev.budget.deeper(|| unpacked.is_empty(ev, Slot(field))));
        }
        let whole = &self.slot(slot)?.1;
        let Some(data) = ev.as_applied(&whole.ty)?.filter(|it| it.is_data()) else { return Ok(false) };
        all(data.constructors.iter().zip(0..), |(&def, position)| {
            let mut case = self.clone();
            let built = case.push_arguments(ev, whole, Tag { def, position })?;
            Ok(case.unify_indices(ev, &built, &whole.ty)? == Outcome::Impossible)
        })
    }
}

impl<'a> Coverage<'_, 'a> {
    fn follow(&mut self, mut case: Case<'a>, tree: &'a CaseTree) -> Checked<()> {
        let ev = self.ev;
        ev.begin_run();
        ev.budget.deeper(|| match tree {
            CaseTree::Take(then) => {
                let function = ev.as_pi(&case.target)?.ok_or(Reason::BadSplit)?;
                // With this option the arguments of an irrelevant body count as bound outside it.
                let nesting = if ev.env.rules().irrelevant_projections { Nesting(0) } else { case.nesting };
                let (ty, relevance) = (function.domain(), function.relevance());
                let x = ev.variable(ty.clone(), nesting);
                case.elims.push(Elim::Apply(Slot(case.slots.len() as u32)));
                case.slots.push((x.clone(), Binding { ty, relevance, nesting }));
                case.target = function.codomain(x);
                self.follow(case, then)
            }
            CaseTree::Match { slot, branches } => self.match_constructors(&case, *slot, branches),
            CaseTree::MatchLiteral { slot, branches, otherwise } => {
                self.match_literals(&case, *slot, branches)?;
                self.follow(case, otherwise)
            }
            CaseTree::Unpack { slot, fields, then } => match case.unpack(ev, *slot)? {
                Some((unpacked, own)) if own == *fields => self.follow(unpacked, then),
                _ => refuse(Reason::BadSplit),
            },
            CaseTree::Comatch(branches) => self.comatch(&case, branches),
            CaseTree::Leaf(leaf) => (self.at_leaf)(&case, leaf),
            CaseTree::Absurd(slot) => require(case.is_empty(ev, *slot)?, Reason::MissingCase),
            CaseTree::Missing => require(self.function.assumes(Assumption::NonCovering), Reason::MissingCase),
        })
    }

    fn matchable<'c>(&self, case: &'c Case<'a>, slot: Slot) -> Checked<&'c (Val<'a>, Binding<'a>)> {
        let found = case.slot(slot)?;
        let is_relevant = found.1.relevance == Relevance::Relevant;
        require(is_relevant || self.ev.env.rules().experimental_irrelevance, Reason::Irrelevant).map(|()| found)
    }

    fn match_constructors(&mut self, case: &Case<'a>, slot: Slot, branches: &'a [(Tag, CaseTree)]) -> Checked<()> {
        let ev = self.ev;
        let owner = ev.as_applied(&self.matchable(case, slot)?.1.ty)?.ok_or(Reason::BadSplit)?;
        let record = owner.definition.declaration.as_record();
        let has_patterns = |it: &Record| !it.is_coinductive() && (it.style == Style::Patterns || owner.has_eta());
        require(record.is_none_or(has_patterns), Reason::BadSplit)?;
        let mut branches = branches.iter().peekable();
        for (&def, position) in owner.constructors.iter().zip(0..) {
            let tag = Tag { def, position };
            let Some(split) = case.split(ev, slot, tag)? else { continue };
            let (_, then) = branches.next_if(|(own, _)| *own == tag).ok_or(Reason::MissingCase)?;
            self.follow(split, then)?;
        }
        require(branches.next().is_none(), Reason::BadSplit)
    }

    fn match_literals(&mut self, case: &Case<'a>, slot: Slot, branches: &'a [(Literal, CaseTree)]) -> Checked<()> {
        let ev = self.ev;
        let (value, binding) = self.matchable(case, slot)?;
        let variable = ev.whnf(value)?.as_variable().map(|it| it.id).ok_or(Reason::BadSplit)?;
        require(!branches.is_empty(), Reason::BadSplit)?;
        for (literal, then) in branches {
            let ty = ev.env.builtin(literal.type_role()).ok_or(Reason::BadSplit)?;
            require(ev.equal(None, &Val::def(ty), &binding.ty)?, Reason::BadSplit)?;
            let mut split = case.clone();
            split.replace(ev, variable, Val::new(Value::Lit(literal.clone())))?;
            self.follow(split, then)?;
        }
        Ok(())
    }

    /// The body for an irrelevant field is an irrelevant argument.
    fn comatch(&mut self, case: &Case<'a>, branches: &'a [(Field, CaseTree)]) -> Checked<()> {
        let ev = self.ev;
        let owner = ev.as_applied(&case.target)?.ok_or(Reason::BadSplit)?;
        let record = owner.definition.declaration.as_record();
        require(record.is_some_and(|it| it.style == Style::Copatterns || owner.has_eta()), Reason::BadSplit)?;
        require(ev.fields(owner.id()).map(|it| it.0).eq(branches.iter().map(|it| it.0)), Reason::MissingCase)?;
        let elims = case.elims.iter().map(|elim| elim.map(|slot| case.slots[slot.position()].0.clone()));
        let itself = Val::def(self.function.id).eliminate(elims);
        for (field, then) in branches {
            let (relevance, target) = ev.field_type(&case.target, &itself, *field)?.ok_or(Reason::BadSplit)?;
            let mut projected = Case { target, ..case.clone() };
            projected.elims.push(Elim::Project(*field));
            projected.nesting.0 += u32::from(relevance == Relevance::Irrelevant);
            self.follow(projected, then)?;
        }
        Ok(())
    }
}
