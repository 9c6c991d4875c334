//! Record expressions and updates.

use crate::base::{DefId, Name, Span};
use crate::core::{Arg, Elim, Field, Module, Node, Term, Val};
use crate::elab::context::Ctx;
use crate::elab::{Elab, Elaborator, ErrorKind, Failure};
use crate::scope::tree::{Assignment, Expr, RecordExpr};
use rustc_hash::{FxHashMap, FxHashSet};

impl Elaborator<'_> {
    pub(super) fn check_record(&mut self, ctx: &Ctx, span: Span, record: &RecordExpr, ty: &Val) -> Elab<Term> {
        let mut ty = ty.clone();
        if self.blockers(&self.ev().whnf(&ty)).is_some() {
            let guess = self.only_record_with(span, &record.fields)?;
            let guess = self.with_unknown_parameters(ctx, span, guess);
            self.expect_type(ctx, span, &guess, &ty)?;
            ty = guess;
        }
        let names = self.field_names(ctx, span, &ty)?;
        let mut given = by_field(&record.fields);
        self.note_labels(&record.fields, &ty);
        self.require_spelling(ctx, &ty, &names, &record.fields)?;
        self.warn_of_needless(&names, &record.fields);
        let mut offered: FxHashMap<&Name, &Expr> = FxHashMap::default();
        for offer in record
            .modules
            .iter()
            .flatten()
            .filter(|offer| names.contains(&offer.field) && !given.contains_key(&offer.field))
        {
            if offered.insert(&offer.field, &offer.value).is_some() {
                return self.fail(span, ErrorKind::RepeatedField(offer.field.clone()));
            }
        }
        given.extend(offered);
        self.build_record(ctx, span, &ty, &given, None)
    }

    pub(super) fn check_update(
        &mut self,
        ctx: &Ctx,
        span: Span,
        old: &Expr,
        fields: &[Assignment<Expr>],
        ty: &Val,
    ) -> Elab<Term> {
        let term = self.check(ctx, old, ty)?;
        let names = self.field_names(ctx, span, ty)?;
        self.note_labels(fields, ty);
        self.warn_of_needless(&names, fields);
        self.build_record(ctx, span, ty, &by_field(fields), Some((&term, old.span)))
    }

    pub(in crate::elab) fn field_names(&self, ctx: &Ctx, span: Span, ty: &Val) -> Elab<Vec<Name>> {
        match self.ev().as_record(ty) {
            Some(record) => Ok(record.definition.fields.iter().map(|(binder, _)| binder.name.clone()).collect()),
            None if self.is_excused(ctx, ty) => Err(Failure::SILENT),
            None => self.fail(span, ErrorKind::NotARecord(self.shown(ctx, ty))),
        }
    }

    /// An assignment to no field is an error if it may be meant for a field that is missing.
    fn require_spelling(&self, ctx: &Ctx, ty: &Val, names: &[Name], assignments: &[Assignment<Expr>]) -> Elab<()> {
        let Err(failure) = self.require_fields(ctx, ty, names, assignments) else { return Ok(()) };
        let is_given = |name: &Name| assignments.iter().any(|assignment| assignment.field == *name);
        let fields = self.ev().as_record(ty).map_or(&[][..], |record| &record.definition.fields);
        let is_misspelt = !self.options.allow_unsolved_metas
            && fields.iter().any(|(binder, _)| binder.info.is_explicit() && !is_given(&binder.name))
            && assignments.iter().any(|assignment| !names.contains(&assignment.field));
        if is_misspelt { Err(failure) } else { Ok(()) }
    }

    /// About each assignment to no field, and each second one.
    fn warn_of_needless(&mut self, names: &[Name], assignments: &[Assignment<Expr>]) {
        let mut unassigned: FxHashSet<&Name> = names.iter().collect();
        for Assignment { field, span, .. } in
            assignments.iter().filter(|assignment| !unassigned.remove(&assignment.field))
        {
            self.report(Failure::at(*span, ErrorKind::NeedlessField(field.clone())));
        }
    }

    /// Each assignment is to a field, and no two to the same.
    pub(in crate::elab) fn require_fields<T>(
        &self,
        ctx: &Ctx,
        ty: &Val,
        names: &[Name],
        assignments: &[Assignment<T>],
    ) -> Elab<()> {
        let mut is_given: FxHashMap<&Name, bool> = names.iter().map(|name| (name, false)).collect();
        assignments.iter().try_for_each(|Assignment { field, span, .. }| match is_given.insert(field, true) {
            None => self.fail(*span, ErrorKind::WrongField { name: field.clone(), ty: self.shown(ctx, ty) }),
            Some(true) => self.fail(*span, ErrorKind::RepeatedField(field.clone())),
            Some(false) => Ok(()),
        })
    }

    /// A field that is not given is taken from `old` if it is explicit, and is otherwise inferred.
    fn build_record(
        &mut self,
        ctx: &Ctx,
        span: Span,
        ty: &Val,
        given: &FxHashMap<&Name, &Expr>,
        old: Option<(&Term, Span)>,
    ) -> Elab<Term> {
        let record = self.ev().as_record(ty).ok_or(Failure::SILENT)?;
        let (constructor, fields) = (record.definition.constructor, record.definition.fields.clone());
        let mut rest = self.ev().constructor_type(constructor, &record.parameters).ok_or(Failure::SILENT)?;
        let mut arguments = Vec::with_capacity(fields.len());
        for (binder, field) in fields {
            let (domain, codomain) = self.ev().as_pi(&rest).ok_or(Failure::SILENT)?;
            let value = match (given.get(&binder.name), old) {
                (Some(expr), _) => self.check_argument(ctx, binder.info, expr, &domain)?,
                (None, Some((old, span))) if binder.info.is_explicit() => {
                    self.kept_field(ctx, span, (old, ty), field, &domain)?
                }
                (None, _) => self.omitted(ctx, span, &binder, domain).0,
            };
            rest = self.ev().instantiate(&codomain, ctx.value(&value));
            arguments.push(Arg { info: binder.info, value });
        }
        self.wake();
        Ok(Term::new(Node::Con(constructor, arguments.into())))
    }

    fn kept_field(
        &mut self,
        ctx: &Ctx,
        span: Span,
        (old, ty): (&Term, &Val),
        field: Field,
        expected: &Val,
    ) -> Elab<Term> {
        let found = self.ev().field_type(ty, field, &ctx.value(old)).ok_or(Failure::SILENT)?;
        self.expect_type(ctx, span, &found, expected)?;
        Ok(old.clone().eliminate(vec![Elim::Project(field)]))
    }

    /// The only record within reach that has all these fields.
    fn only_record_with(&self, span: Span, fields: &[Assignment<Expr>]) -> Elab<DefId> {
        let has_fields = |id: &DefId| {
            self.sig.record(*id).is_some_and(|record| {
                fields.iter().all(|given| record.fields.iter().any(|(binder, _)| binder.name == given.field))
            })
        };
        let in_module = |module: &Module| -> Vec<DefId> {
            (0..module.def_count()).map(|index| DefId { module: module.id, index }).filter(has_fields).collect()
        };
        let mut found = in_module(&self.sig.own);
        if found.is_empty() {
            found = self.sig.imported().flat_map(in_module).collect();
        }
        match found.as_slice() {
            [only] => Ok(*only),
            _ => self.fail(span, ErrorKind::UnknownRecord { candidates: found.len() }),
        }
    }
}

fn by_field(assignments: &[Assignment<Expr>]) -> FxHashMap<&Name, &Expr> {
    assignments.iter().rev().map(|assignment| (&assignment.field, &assignment.value)).collect()
}
