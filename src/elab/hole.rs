//! A hole of a checked file, and the ways in which its types allow it to be taken further.

use crate::base::{Builtin, DefId, Name, Options, Relevance, Span};
use crate::core::{
    Binder, Evaluator, Level, Record, RecordEquality, Refinement, SplitFailure, Telescope, Term, Val, Value,
    VariableState,
};
use crate::scope::tree::LocalId;

/// A split with more cases than this is not offered.
const MOST_CASES: usize = 2000;

/// Its terms stand in its context. A meta in them is one that stayed unsolved.
pub(crate) struct Hole {
    pub span: Span,
    /// The function in whose clause it stands.
    pub function: Option<DefId>,
    pub context: Telescope,
    /// The bound names, outermost first.
    pub locals: Vec<HoleLocal>,
    /// `None` if the hole is to be a type.
    pub goal: Option<Term>,
    /// The only value that fits.
    pub solution: Option<Term>,
}

pub(crate) struct HoleLocal {
    pub id: LocalId,
    /// The variable of the context that it names, if it does not stand for some other value.
    pub variable: Option<Level>,
    pub value: Term,
    pub ty: Term,
}

/// What a new variable may be named after.
#[derive(Clone)]
pub(crate) enum NameHint {
    /// The variable that is split, whose type it has.
    Recursive,
    Binder(Name),
    /// The head of its type, if that is a definition.
    Type(Option<DefId>),
}

/// What becomes of one variable in one case.
#[derive(Clone)]
pub(crate) enum Split {
    /// With its explicit arguments.
    Constructor(DefId, Vec<NameHint>),
    /// A record whose constructor has no name, with its explicit fields.
    Record(Vec<Name>),
    Absurd,
}

/// The outermost form of a value of the goal's type.
pub(crate) enum Introduction {
    Lambda(Vec<NameHint>),
    Constructor {
        def: DefId,
        explicit_arguments: usize,
        /// Its type has no indices that could rule it out.
        always_fits: bool,
    },
    Record(Vec<Name>),
    Copatterns(Vec<DefId>),
}

/// The variables that are split in one case. One that the others force is left out.
pub(crate) type Case = Vec<(Level, Split)>;

impl Hole {
    fn refinement(&self) -> Refinement {
        let mut refinement = Refinement::default();
        for (binder, ty) in &self.context {
            refinement.push(binder.clone(), Val::delay(refinement.env(), ty));
        }
        refinement
    }

    pub fn normal_goal(&self, ev: &Evaluator) -> Option<Term> {
        let refinement = self.refinement();
        Some(ev.normalise(refinement.size(), &Val::delay(refinement.env(), self.goal.as_ref()?)))
    }

    /// The cases of splitting these variables in turn. `None` if one of them cannot be matched.
    pub fn split(&self, ev: &Evaluator, options: &Options, variables: &[Level]) -> Option<Vec<Case>> {
        let mut cases = vec![(Some(self.refinement()), Case::new())];
        for &level in variables {
            for (refinement, case) in std::mem::take(&mut cases) {
                match refinement {
                    Some(refinement) if matches!(refinement.variable(level).state, VariableState::Free) => {
                        let with = |split| case.iter().cloned().chain([(level, split)]).collect();
                        let branches = branches(ev, options, &refinement, level)?;
                        cases.extend(branches.is_empty().then(|| (None, with(Split::Absurd))));
                        cases.extend(branches.into_iter().map(|(refined, split)| (Some(refined), with(split))));
                    }
                    _ => cases.push((refinement, case)),
                }
                if cases.len() > MOST_CASES {
                    return None;
                }
            }
        }
        Some(cases.into_iter().map(|(_, case)| case).collect())
    }

    /// The explicit arguments that the goal takes, and the fields of its result if copatterns can define that.
    pub fn result(&self, ev: &Evaluator) -> (Vec<NameHint>, Option<Vec<DefId>>) {
        let Some((_, arguments, target)) = self.under_arguments(ev) else { return (Vec::new(), None) };
        (arguments, ev.as_record(&target).and_then(|record| copatterns(ev, record.definition)))
    }

    pub fn introductions(&self, ev: &Evaluator, options: &Options) -> Vec<Introduction> {
        let Some((mut refinement, arguments, target)) = self.under_arguments(ev) else { return Vec::new() };
        if !arguments.is_empty() {
            return vec![Introduction::Lambda(arguments)];
        }
        let record = ev.as_record(&target).map(|record| record.definition);
        let by_copatterns = record.filter(|record| record.is_coinductive()).and_then(|record| copatterns(ev, record));
        if let Some(fields) = by_copatterns {
            return vec![Introduction::Copatterns(fields)];
        }
        if let Some(record) = record.filter(|record| !record.constructor_is_named) {
            return vec![Introduction::Record(explicit_fields(record))];
        }
        let (level, always_fits) = (refinement.size(), ev.as_data(&target).is_none_or(|data| data.indices.is_empty()));
        refinement.push(super::unnamed(), target.clone());
        let introduce = |def| {
            let mut refined = refinement.clone();
            let is_possible = !matches!(refined.split(ev, options, level, def), Err(SplitFailure::Impossible));
            let explicit_arguments = explicit_arguments(ev, &refined, level, def).len();
            is_possible.then_some(Introduction::Constructor { def, explicit_arguments, always_fits })
        };
        constructors(ev, &target).into_iter().flatten().filter_map(introduce).collect()
    }

    /// The context with all the arguments that the goal takes, the explicit ones, and the type that is left.
    fn under_arguments(&self, ev: &Evaluator) -> Option<(Refinement, Vec<NameHint>, Val)> {
        let (mut refinement, mut arguments) = (self.refinement(), Vec::new());
        let mut target = Val::delay(refinement.env(), self.goal.as_ref()?);
        while let Some((domain, codomain)) = ev.as_pi(&target)
            && ev.budget.spend_many(1000)
        {
            arguments.extend(codomain.info().is_explicit().then(|| hint(ev, codomain.binder(), &domain)));
            target = ev.instantiate(&codomain, refinement.push(codomain.binder().clone(), domain));
        }
        Some((refinement, arguments, target))
    }
}

fn constructors(ev: &Evaluator, ty: &Val) -> Option<Vec<DefId>> {
    let of_record = || Some(vec![ev.as_record(ty)?.definition.constructor]);
    ev.as_data(ty).map(|data| data.definition.constructors.clone()).or_else(of_record)
}

/// An instance field needs no clause, and `♭` may have none.
fn copatterns(ev: &Evaluator, record: &Record) -> Option<Vec<DefId>> {
    let written = record.fields.iter().filter(|(binder, _)| binder.info.hiding != crate::base::Hiding::Instance);
    let fields: Vec<DefId> = written.map(|(_, field)| field.def).collect();
    let is_allowed = record.equality != RecordEquality::Patterns && !ev.sig.is_builtin(*fields.first()?, Builtin::Flat);
    is_allowed.then_some(fields)
}

fn explicit_fields(record: &Record) -> Vec<Name> {
    record
        .fields
        .iter()
        .filter(|(binder, _)| binder.info.is_explicit())
        .map(|(binder, _)| binder.name.clone())
        .collect()
}

fn branches(ev: &Evaluator, options: &Options, before: &Refinement, level: Level) -> Option<Vec<(Refinement, Split)>> {
    let ty = before.type_of(ev, level);
    let record = ev.as_record(&ty).map(|record| record.definition);
    if record.is_some_and(|record| record.is_coinductive() || record.equality == RecordEquality::Copatterns) {
        return None;
    }
    let mut branches = Vec::new();
    for constructor in constructors(ev, &ty)? {
        let mut after = before.clone();
        match after.split(ev, options, level, constructor) {
            Ok(()) => {}
            Err(SplitFailure::Impossible) => continue,
            Err(SplitFailure::Stuck(_) | SplitFailure::WrongType) => return None,
        }
        let split = match record.filter(|record| !record.constructor_is_named) {
            Some(record) => Split::Record(explicit_fields(record)),
            None => Split::Constructor(constructor, explicit_arguments(ev, &after, level, constructor)),
        };
        branches.push((after, split));
    }
    let is_relevant = before.variable(level).binder.info.relevance == Relevance::Relevant;
    (is_relevant || branches.is_empty() || record.is_some_and(Record::has_eta)).then_some(branches)
}

/// Those of a constructor of the type of the variable `level`.
fn explicit_arguments(ev: &Evaluator, refinement: &Refinement, level: Level, constructor: DefId) -> Vec<NameHint> {
    let whole = ev.whnf(&refinement.type_of(ev, level));
    let arrows =
        std::iter::successors(ev.constructor_type_in(constructor, &whole).and_then(|ty| ev.as_pi(&ty)), |(_, rest)| {
            ev.as_pi(&ev.instantiate(rest, ev.budget.unseen_variable()))
        });
    let explicit = arrows.filter(|(_, rest)| rest.info().is_explicit());
    let is_recursive = |domain: &Val| head(&ev.whnf(domain)) == head(&whole);
    explicit
        .map(
            |(domain, rest)| if is_recursive(&domain) { NameHint::Recursive } else { hint(ev, rest.binder(), &domain) },
        )
        .collect()
}

fn hint(ev: &Evaluator, binder: &Binder, ty: &Val) -> NameHint {
    if binder.name == "_" { NameHint::Type(head(&ev.force(ty))) } else { NameHint::Binder(binder.name.clone()) }
}

fn head(ty: &Val) -> Option<DefId> {
    if let Value::Def(call) = &**ty { Some(call.def) } else { None }
}
