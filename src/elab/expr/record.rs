//! Record expressions and updates.

use crate::base::{DefId, Name, Span};
use crate::core::{Arg, Elim, Field, Module, Node, Signature, Term, Val};
use crate::elab::context::Ctx;
use crate::elab::explain::{Explainer, shown};
use crate::elab::{Elab, Elaborator, ErrorKind, Failure, fail};
use crate::scope::tree::{Assignment, Expr, RecordExpr};
use rustc_hash::{FxHashMap, FxHashSet};

/// The check of one record expression or update.
pub(super) struct RecordChecker<'e, 'a> {
    elab: &'e mut Elaborator<'a>,
    ctx: &'e Ctx,
    span: Span,
}

impl<'e, 'a> RecordChecker<'e, 'a> {
    pub fn new(elab: &'e mut Elaborator<'a>, ctx: &'e Ctx, span: Span) -> Self {
        RecordChecker { elab, ctx, span }
    }

    pub(super) fn check_record(&mut self, record: &RecordExpr, ty: &Val) -> Elab<Term> {
        let Self { ctx, span, .. } = *self;
        let mut ty = ty.clone();
        if self.elab.inspector().blockers(&self.elab.ev().whnf(&ty)).is_some() {
            let guess = only_record_with(&self.elab.sig, span, &record.fields)?;
            let guess = self.elab.unifier().with_unknown_parameters(ctx, span, guess);
            self.elab.expect_type(ctx, span, &guess, &ty)?;
            ty = guess;
        }
        let names = field_names(self.elab.explainer(), ctx, span, &ty)?;
        let mut given = by_field(&record.fields);
        self.elab.notebook.note_labels(
            self.elab.metas.evaluator(&self.elab.sig, self.elab.budget),
            &record.fields,
            &ty,
        );
        require_spelling(self.elab.explainer(), ctx, &ty, &names, &record.fields)?;
        self.warn_of_needless(&names, &record.fields);
        let mut offered: FxHashMap<&Name, &Expr> = FxHashMap::default();
        for offer in record
            .modules
            .iter()
            .flatten()
            .filter(|offer| names.contains(&offer.field) && !given.contains_key(&offer.field))
        {
            if offered.insert(&offer.field, &offer.value).is_some() {
                return fail(span, ErrorKind::RepeatedField(offer.field.clone()));
            }
        }
        given.extend(offered);
        self.build_record(&ty, &given, None)
    }

    pub(super) fn check_update(&mut self, old: &Expr, fields: &[Assignment<Expr>], ty: &Val) -> Elab<Term> {
        let term = self.elab.check(self.ctx, old, ty)?;
        let names = field_names(self.elab.explainer(), self.ctx, self.span, ty)?;
        self.elab.notebook.note_labels(self.elab.metas.evaluator(&self.elab.sig, self.elab.budget), fields, ty);
        self.warn_of_needless(&names, fields);
        self.build_record(ty, &by_field(fields), Some((&term, old.span)))
    }

    /// About each assignment to no field, and each second one.
    fn warn_of_needless(&mut self, names: &[Name], assignments: &[Assignment<Expr>]) {
        let mut unassigned: FxHashSet<&Name> = names.iter().collect();
        for assignment in assignments.iter().filter(|assignment| !unassigned.remove(&assignment.field)) {
            self.elab.report(Failure::at(assignment.span, ErrorKind::NeedlessField(assignment.field.clone())));
        }
    }

    /// A field that is not given is taken from `old` if it is explicit, and is otherwise inferred.
    fn build_record(&mut self, ty: &Val, given: &FxHashMap<&Name, &Expr>, old: Option<(&Term, Span)>) -> Elab<Term> {
        let ctx = self.ctx;
        let record = self.elab.ev().as_record(ty).ok_or(Failure::SILENT)?;
        let (constructor, fields) = (record.definition.constructor, record.definition.fields.clone());
        let mut rest = self.elab.ev().constructor_type(constructor, &record.parameters).ok_or(Failure::SILENT)?;
        let mut arguments = Vec::with_capacity(fields.len());
        for (binder, field) in fields {
            let (domain, codomain) = self.elab.ev().as_pi(&rest).ok_or(Failure::SILENT)?;
            let value = match (given.get(&binder.name), old) {
                (Some(expr), _) => self.elab.check_argument(ctx, binder.info, expr, &domain)?,
                (None, Some((old, place))) if binder.info.is_explicit() => {
                    self.kept_field(place, (old, ty), field, &domain)?
                }
                (None, _) => self.elab.unifier().omitted(ctx, self.span, &binder, domain, 0).0,
            };
            rest = self.elab.ev().instantiate(&codomain, ctx.value(&value));
            arguments.push(Arg { info: binder.info, value });
        }
        self.elab.wake();
        Ok(Term::new(Node::Con(constructor, arguments.into())))
    }

    fn kept_field(&mut self, place: Span, (old, ty): (&Term, &Val), field: Field, expected: &Val) -> Elab<Term> {
        let found = self.elab.ev().field_type(ty, field, &self.ctx.value(old)).ok_or(Failure::SILENT)?;
        self.elab.expect_type(self.ctx, place, &found, expected)?;
        Ok(old.clone().eliminate(vec![Elim::Project(field)]))
    }
}

pub(in crate::elab) fn field_names(explainer: Explainer, ctx: &Ctx, span: Span, ty: &Val) -> Elab<Vec<Name>> {
    let ev = explainer.inspector.ev;
    match ev.as_record(ty) {
        Some(record) => Ok(record.definition.fields.iter().map(|(binder, _)| binder.name.clone()).collect()),
        None if explainer.is_excused(ctx, ty) => Err(Failure::SILENT),
        None => fail(span, ErrorKind::NotARecord(shown(ev, ctx, ty))),
    }
}

/// An assignment to no field is an error if it may be meant for a field that is missing.
fn require_spelling(
    explainer: Explainer,
    ctx: &Ctx,
    ty: &Val,
    names: &[Name],
    assignments: &[Assignment<Expr>],
) -> Elab<()> {
    let Err(failure) = require_fields(explainer, ctx, ty, names, assignments) else { return Ok(()) };
    let is_given = |name: &Name| assignments.iter().any(|assignment| assignment.field == *name);
    let fields = explainer.inspector.ev.as_record(ty).map_or(&[][..], |record| &record.definition.fields);
    let is_misspelt = !explainer.inspector.options.allow_unsolved_metas
        && fields.iter().any(|(binder, _)| binder.info.is_explicit() && !is_given(&binder.name))
        && assignments.iter().any(|assignment| !names.contains(&assignment.field));
    if is_misspelt { Err(failure) } else { Ok(()) }
}

/// Each assignment is to a field, and no two to the same.
pub(in crate::elab) fn require_fields<T>(
    explainer: Explainer,
    ctx: &Ctx,
    ty: &Val,
    names: &[Name],
    assignments: &[Assignment<T>],
) -> Elab<()> {
    let mut is_given: FxHashMap<&Name, bool> = names.iter().map(|name| (name, false)).collect();
    assignments.iter().try_for_each(|Assignment { field, span, .. }| match is_given.insert(field, true) {
        None => fail(*span, ErrorKind::WrongField { name: field.clone(), ty: shown(explainer.inspector.ev, ctx, ty) }),
        Some(true) => fail(*span, ErrorKind::RepeatedField(field.clone())),
        Some(false) => Ok(()),
    })
}

/// The only record within reach that has all these fields.
fn only_record_with(sig: &Signature, span: Span, fields: &[Assignment<Expr>]) -> Elab<DefId> {
    let has_fields = |id: &DefId| {
        sig.record(*id).is_some_and(|record| {
            fields.iter().all(|given| record.fields.iter().any(|(binder, _)| binder.name == given.field))
        })
    };
    let in_module = |module: &Module| -> Vec<DefId> {
        (0..module.def_count()).map(|index| DefId { module: module.id, index }).filter(has_fields).collect()
    };
    let mut found = in_module(&sig.own);
    if found.is_empty() {
        found = sig.imported().flat_map(in_module).collect();
    }
    match found.as_slice() {
        [only] => Ok(*only),
        _ => fail(span, ErrorKind::UnknownRecord { candidates: found.len() }),
    }
}

fn by_field(assignments: &[Assignment<Expr>]) -> FxHashMap<&Name, &Expr> {
    assignments.iter().rev().map(|assignment| (&assignment.field, &assignment.value)).collect()
}
