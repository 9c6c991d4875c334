//! Checking a finished definition again, with no metas and no elaborator.

mod constructors;
mod coverage;

use super::{
    Clause, Context, Def, DefKind, Elim, Env, Evaluator, IllTyped, Index, Level, Node, Pattern, Term, Typing, Val, View,
};
use crate::base::{DefId, Options, Relevance};

/// The signature's view is `Signature::view_from` the definition.
pub(crate) fn recheck(ev: &Evaluator, options: &Options, id: DefId) -> Result<(), Box<IllTyped>> {
    let Some(def) = ev.sig.def(id) else { return Ok(()) };
    let typing = || Typing { ev: *ev, options, context: Context::default(), usable: None };
    let is_irrelevant = def.relevance == Relevance::Irrelevant;
    Typing { usable: is_irrelevant.then_some(Level(0)), ..typing() }.sort_of(&def.ty)?;
    match &def.kind {
        DefKind::Function(function) => {
            function.clauses.iter().try_for_each(|clause| check_clause(typing(), id, def, clause))?;
            coverage::check_tree(*ev, options, id, def).or_else(|rule| typing().refuse(&Term::def(id), rule))
        }
        DefKind::Constructor(constructor) => constructors::check_constructor(typing(), id, def, constructor),
        DefKind::Record(_) => constructors::check_fields(typing(), id, def),
        _ => Ok(()),
    }
}

impl super::Signature {
    /// What a definition may see of the sealed ones.
    pub fn view_from(&self, id: DefId) -> View {
        let Some(def) = self.def(id) else { return View::default() };
        let owner = def
            .as_constructor()
            .map(|constructor| constructor.owner)
            .or(if let DefKind::Field { record, .. } = def.kind { Some(record) } else { None });
        let seal = &owner.and_then(|owner| self.def(owner)).unwrap_or(def).seal;
        let sections = std::iter::successors(seal.abstract_in.map(|_| def.section), |id| self.section(*id)?.parent);
        let opaque = seal.opaque.iter().flat_map(|(block, more)| more.iter().copied().chain([*block]));
        View { abstract_in: sections.collect(), opaque: opaque.collect(), ..View::default() }
    }
}

/// `variables ⊢ f patterns : ty` and `variables ⊢ body : ty`.
fn check_clause(mut typing: Typing, id: DefId, def: &Def, clause: &Clause) -> Result<(), Box<IllTyped>> {
    let ev = typing.ev;
    let projects_irrelevant = |elim: &Elim<Pattern>| matches!(elim, Elim::Project(field) if ev.sig.def(field.def).is_some_and(|field| field.relevance == Relevance::Irrelevant));
    let is_irrelevant = def.relevance == Relevance::Irrelevant || clause.patterns.iter().any(projects_irrelevant);
    let size = Level(clause.variables.len() as u32);
    let in_body = is_irrelevant.then_some(
        if typing.options.irrelevant_projections || ends_irrelevantly(ev.sig, &clause.patterns) {
            size
        } else {
            Level(0)
        },
    );
    typing.usable = in_body;
    for (binder, ty) in &clause.variables {
        typing.sort_of(ty)?;
        typing.context.push(binder.clone(), typing.value(ty));
    }
    typing.usable = Some(size);
    let elims: Vec<Elim<Term>> = clause.patterns.iter().map(|elim| elim.map(|pattern| pattern.term(size))).collect();
    let (lhs, ty) = (Term::def(id).eliminate(elims.clone()), typing.value(&clause.ty));
    let found = typing.eliminate(&lhs, Val::def(id), ev.eval_closed(&def.ty), &elims)?;
    typing.expect(&lhs, &found, &ty)?;
    typing.usable = in_body;
    clause.body.iter().try_for_each(|body| typing.check(body, &ty))
}

/// A left side that ends in an irrelevant field makes its body an irrelevant argument.
pub(crate) fn ends_irrelevantly<T>(sig: &super::Signature, elims: &[Elim<T>]) -> bool {
    let mut tail = elims.iter().rev().take_while(|elim| !matches!(elim, Elim::Apply(info, _) if info.is_irrelevant()));
    tail.any(|elim| matches!(elim, Elim::Project(field) if sig.def(field.def).is_some_and(|field| field.relevance == Relevance::Irrelevant)))
}

impl Pattern {
    /// The pattern as a term over the `size` variables of its clause.
    pub fn term(&self, size: Level) -> Term {
        match self {
            Pattern::Var(level) => level.to_index(size).map_or_else(Term::error, |Index(index)| Term::var(index)),
            Pattern::Con(constructor, parts) => {
                let part = |part: &super::Arg<Pattern>| super::Arg {
                    info: part.info,
                    value: crate::base::stack::deeper(|| part.value.term(size)),
                };
                Term::new(Node::Con(*constructor, parts.iter().map(part).collect()))
            }
            Pattern::Lit(literal) => Term::new(Node::Lit(literal.clone())),
            Pattern::Dot(term) => term.clone(),
        }
    }

    pub fn value(&self, variables: &Env) -> Val {
        Val::delay(variables, &self.term(variables.size()))
    }
}
