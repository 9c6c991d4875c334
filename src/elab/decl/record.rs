//! Records: a constructor, a projection for each field, and a module.

use super::DeclChecker;
use super::data::Family;
use crate::base::{ArgInfo, DefId, Dialect, Name, Span};
use crate::core::{self, Binder, Def, DefKind, Evaluator, Field, Induction, Node, RecordEquality, Telescope, Term};
use crate::elab::constraint::SolveMode;
use crate::elab::context::{Ctx, Key};
use crate::elab::definitions::{Block, new_def};
use crate::elab::explain::shown;
use crate::elab::{Elab, Elaborator, ErrorKind, Failure, fail};
use crate::scope::tree;

impl DeclChecker<'_, '_> {
    pub(super) fn check_record_type(&mut self, span: Span, record: &tree::Record) -> Elab<()> {
        let span =
            self.elab.sig.def(record.id).map_or(span, |def| if def.span.start >= span.start { def.span } else { span });
        let family = self.enter_family(span, record.id, &record.params, record.checks)?;
        if family.indices > 0 {
            return fail(
                span,
                ErrorKind::MustEndInSort(shown(
                    self.elab.ev(),
                    &family.ctx,
                    &self.elab.inspector().type_of_neutral(&family.ctx, &family.applied).ok_or(Failure::SILENT)?,
                )),
            );
        }
        let induction = record.induction.map(|induction| {
            if induction == tree::Induction::Inductive { Induction::Inductive } else { Induction::Coinductive }
        });
        if induction == Some(Induction::Coinductive) && record.eta == Some(true) {
            return fail(span, ErrorKind::CoinductiveEta);
        }
        let (start, mut inner) = (self.elab.start(), family.ctx.clone());
        let telescope = self.elab.bind_telescope(&mut inner, &record.telescope)?;
        self.elab.settle(start, SolveMode::Forcing);
        for (variable, field) in inner.variables.to_vec()[family.ctx.size().position()..].iter().zip(&record.fields) {
            if let Err(failure) = family.require_small(self.elab, &inner, field.span, &variable.ty) {
                self.elab.report(failure);
            }
        }
        let ty = self.elab.ev().quote(inner.size(), &family.applied).under_pis(&telescope);
        family.add_constructor(self.elab, &record.constructor, 0, telescope.len() as u32, ty);
        let fields = telescope.iter().zip(&record.fields).zip(0..).map(|(((binder, _), field), position)| {
            (Binder { name: field.name.clone(), info: binder.info }, Field { def: field.id, position })
        });
        let definition = core::Record {
            parameters: family.ctx.size().0,
            constructor: record.constructor.id,
            constructor_is_named: record.constructor_is_named,
            fields: fields.collect(),
            induction,
            equality: self.equality_of(record, &telescope),
            eta_is_declared: record.eta == Some(true),
        };
        self.elab.definitions().set_kind(record.id, DefKind::Record(definition.clone()));
        let mut within = family.open_record_module(self.elab, record, &definition)?;
        self.elab.check_decls(&mut within, &record.body);
        Ok(())
    }

    /// Until positivity has the last word, a record that may be recursive has no η.
    fn equality_of(&mut self, record: &tree::Record, fields: &Telescope) -> RecordEquality {
        let is_coinductive = record.induction == Some(tree::Induction::Coinductive);
        let without_eta = if record.allows_patterns && !is_coinductive {
            RecordEquality::Patterns
        } else {
            RecordEquality::Copatterns
        };
        if is_coinductive || !record.eta.unwrap_or(!self.elab.options.no_eta_equality) {
            return without_eta;
        }
        self.elab.block.eta_records.push((record.id, without_eta));
        if record.eta.is_none() && may_reach(self.elab.ev(), &self.elab.block, record.id, fields) {
            without_eta
        } else {
            RecordEquality::Eta
        }
    }
}

impl Elaborator<'_> {
    /// Unless it is declared, Agda gives a record η only at the end of its mutual block. One that may be matched
    /// there keeps it, since those matches are to compute by η afterwards.
    pub(super) fn withhold_eta(&mut self, record: &tree::Record) {
        if self.options.dialect == Dialect::Agda
            && record.eta.is_none()
            && !record.allows_patterns
            && let Some(&(_, without_eta)) = self.block.eta_records.iter().find(|(id, _)| *id == record.id)
            && let Some(DefKind::Record(definition)) = self.sig.def_mut(record.id).map(|def| &mut def.kind)
        {
            definition.equality = without_eta;
        }
    }
}

impl Family {
    /// Declares the projections, and gives the context of the record's module.
    fn open_record_module(&self, elab: &mut Elaborator, record: &tree::Record, definition: &core::Record) -> Elab<Ctx> {
        let mut ctx = self.ctx.hidden();
        let parameters = ctx.env.to_vec();
        let itself =
            ctx.bind(Key::Nameless, Binder { name: "r".into(), info: ArgInfo::EXPLICIT }, self.applied.clone());
        let name: Option<Name> = elab.sig.def(record.id).map(|def| def.name.clone());
        elab.open_section(&mut ctx, record.section, name);
        let mut rest = elab.ev().constructor_type(definition.constructor, &parameters).ok_or(Failure::SILENT)?;
        for ((binder, field), declared) in definition.fields.iter().zip(&record.fields) {
            let ev = elab.ev();
            let (ty, codomain) = ev.as_pi(&rest).ok_or(Failure::SILENT)?;
            rest = ev.instantiate(&codomain, ev.project(itself.clone(), *field));
            let kind = DefKind::Field { record: record.id, position: field.position };
            let def = new_def(elab.ev(), &ctx, declared.name.clone(), declared.span, ev.quote(ctx.size(), &ty), kind);
            elab.definitions().add_def(field.def, Def { relevance: binder.info.relevance, ..def });
        }
        Ok(ctx)
    }
}

/// Whether the fields lead to the record, or to something that is still to be defined.
fn may_reach(ev: Evaluator, block: &Block, record: DefId, fields: &Telescope) -> bool {
    let mut unvisited: rustc_hash::FxHashSet<DefId> = block.definitions.iter().copied().collect();
    let mut pending: Vec<Term> = fields.iter().map(|(_, ty)| ty.clone()).collect();
    while let Some(term) = pending.pop() {
        let mut mentioned = Vec::new();
        term.walk(0, &mut |term, _| match term.node() {
            Node::Def(id, _) if unvisited.remove(id) => mentioned.push(*id),
            Node::Meta(meta, _) => pending.extend(ev.solution(*meta).map(|solution| solution.term.clone())),
            _ => {}
        });
        for (id, def) in mentioned.into_iter().filter_map(|id| Some((id, ev.sig.def(id)?))) {
            let is_parent = def.as_function().is_some_and(|function| function.tree.is_none());
            if id == record || is_parent || block.declared_types.contains_key(&id) {
                return true;
            }
            let constructors = match &def.kind {
                DefKind::Data(data) => data.constructors.clone(),
                DefKind::Record(record) => vec![record.constructor],
                _ => Vec::new(),
            };
            pending.extend(
                def.terms().cloned().chain(constructors.iter().filter_map(|id| Some(ev.sig.def(*id)?.ty.clone()))),
            );
        }
    }
    false
}
