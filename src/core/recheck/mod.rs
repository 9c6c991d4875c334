//! Checking a finished definition again, with no metas and no elaborator.

mod clauses;
mod coverage;
mod declarations;

pub(crate) use clauses::outside_irrelevant_field;

use super::{Context, Def, DefKind, Evaluator, Level, Recursion, Rule, Signature, Term, Typed, Typing, View};
use crate::base::{Builtin, DefId, Options, Relevance};

/// The signature's view is `Signature::view_from` the definition.
pub(crate) fn recheck(ev: &Evaluator, options: &Options, id: DefId) -> Typed<()> {
    let Some(def) = ev.sig.def(id) else { return Ok(()) };
    let typing = || Typing { ev: *ev, options, context: Context::default(), usable: None };
    let refuse = |rule| typing().refuse(&Term::def(id), rule);
    if options.safe && !options.builtin_module && is_assumed(ev.sig, id, def) {
        return refuse(Rule::Assumed);
    }
    let is_irrelevant = def.relevance == Relevance::Irrelevant;
    Typing { usable: is_irrelevant.then_some(Level(0)), ..typing() }.sort_of(&def.ty)?;
    match &def.kind {
        DefKind::Function(function) => {
            function.clauses.iter().try_for_each(|clause| clauses::check_clause(typing(), id, def, clause))?;
            coverage::check_tree(*ev, options, id, def).or_else(refuse)?;
        }
        DefKind::Data(data) => declarations::check_data(typing(), id, def, data)?,
        DefKind::Record(record) => declarations::check_record(typing(), id, def, record)?,
        DefKind::Constructor(constructor) => declarations::check_constructor(typing(), id, def, constructor)?,
        DefKind::Field { record, position } => {
            let listed = ev.sig.record(*record).and_then(|record| record.fields.get(*position as usize));
            if listed.is_none_or(|(_, field)| field.def != id) {
                return refuse(Rule::WrongTarget);
            }
        }
        DefKind::Declared | DefKind::Postulate | DefKind::Primitive(_) | DefKind::Variable { .. } => {}
    }
    // Past its budget, the evaluator answers no question truly.
    if ev.budget.exhaustion().is_some() { refuse(Rule::NotInferable) } else { Ok(()) }
}

/// Whether something about the definition is believed and not checked. Sizes are a type with one value.
fn is_assumed(sig: &Signature, id: DefId, def: &Def) -> bool {
    let sizes = [Builtin::Size, Builtin::SizeSuc, Builtin::SizeMax, Builtin::SizeInfinity];
    !def.assumptions.is_empty()
        || match &def.kind {
            DefKind::Declared | DefKind::Postulate => !sizes.iter().any(|role| sig.is_builtin(id, *role)),
            DefKind::Function(function) => function.recursion != Recursion::Checked || function.solver.is_some(),
            _ => false,
        }
}

impl Signature {
    /// What a definition may see of the sealed ones.
    pub fn view_from(&self, id: DefId) -> View {
        let Some(def) = self.def(id) else { return View::default() };
        let owner = match &def.kind {
            DefKind::Constructor(constructor) => self.def(constructor.owner),
            DefKind::Field { record, .. } => self.def(*record),
            _ => None,
        };
        let opacity = &owner.unwrap_or(def).opacity;
        let sections = std::iter::successors(opacity.abstract_in.map(|_| def.section), |id| self.section(*id)?.parent);
        let opaque = opacity.opaque.iter().flat_map(|(block, more)| more.iter().copied().chain([*block]));
        View { abstract_in: sections.collect(), opaque: opaque.collect(), ..View::default() }
    }
}
