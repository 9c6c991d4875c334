//! Record definitions. The body is read twice: as the telescope of the constructor, and as a module.

use super::DeclScoper;
use super::block::Owed;
use super::data::{Naming, constructor_kind};
use crate::base::ArgInfo;
use crate::scope::expr::check_attributes;
use crate::scope::group::{self, Access, Item, ItemKind, Modifiers};
use crate::scope::names::Kind;
use crate::scope::tree::{Binder, Binding, Decl, DeclKind, Declared, Induction, Record};
use crate::scope::{DeclarationFault, ErrorKind, Ignored, Repeatable, Reported, Scoped};
use crate::syntax::tree::{self as concrete, Ident, RecordDirective};
use std::rc::Rc;

#[derive(Default)]
struct Directives<'a> {
    /// And whether it is an instance.
    constructor: Option<(&'a Ident, bool)>,
    induction: Option<Induction>,
    eta: Option<bool>,
    pattern: Option<crate::base::Span>,
}

fn field<'a>(item: &Item<'a>) -> Option<&'a concrete::Signature> {
    match item.kind {
        ItemKind::Field(signature) => Some(signature),
        _ => None,
    }
}

impl DeclScoper<'_, '_> {
    pub(super) fn record(
        &mut self,
        owed: &Owed,
        record: &concrete::Record,
        written: &concrete::RecordBody,
        modifiers: Modifiers,
    ) -> Scoped<DeclKind> {
        self.surveyor.note_same(record.name.span, owed.name.span);
        let directives = self.directives(written);
        let name = Ident { span: record.name.span, ..owed.name.clone() };
        let has_own_name = self.modules().check_module_name(&name);
        let (items, declarations) = group::group(&written.decls, modifiers.is_abstract, self.options, self.problems);
        let are_distinct =
            self.check_distinct(Repeatable::Field, items.iter().filter_map(field).map(|field| &field.name));
        let inside = self.within(|scoper| {
            (scoper.around.declarations, scoper.around.opaque) = (Rc::new(declarations), None);
            scoper.nested(|scoper| {
                let naming = if record.ty.is_some() { Naming::Joint } else { Naming::Separate };
                let params = scoper.parameters(owed, &record.params, naming)?;
                let telescope = scoper.nested(|scoper| scoper.field_telescope(&items));
                Ok((params, telescope, scoper.in_new_module(|scoper| scoper.record_module(&items))))
            })
        });
        let (params, telescope, (module, members)) = inside.map_err(|reported| self.problems.lose_names(reported))?;
        let section = module.section;
        if has_own_name.is_ok() {
            self.modules().bind_module(&name.name, module, owed.modifiers.access);
        }
        let (kind, access) = constructor_kind(owed, modifiers);
        let constructor = match directives.constructor {
            Some((name, is_instance)) => self.declare(name, kind, access, is_instance)?.0,
            None => self.fresh_definition(&Ident { span: name.span, name: "constructor".into() }),
        };
        self.scope.store.define_constructor(owed.id, constructor.id, kind);
        let (fields, body) = are_distinct.and(members)?;
        Ok(DeclKind::Record(Record {
            id: owed.id,
            opacity: self.type_sealing(),
            checks: self.type_checks(owed, modifiers),
            params,
            induction: directives.induction,
            eta: directives.eta,
            allows_patterns: directives.pattern.is_some(),
            constructor,
            constructor_is_named: directives.constructor.is_some(),
            telescope: telescope?,
            fields,
            section,
            body,
        }))
    }

    /// The first of each kind counts.
    fn directives<'a>(&mut self, body: &'a concrete::RecordBody) -> Directives<'a> {
        fn set<T>(slot: &mut Option<T>, value: T) -> bool {
            slot.is_none() && slot.replace(value).is_none()
        }
        let mut directives = Directives::default();
        for (directive, span) in &body.directives {
            let is_first = match directive {
                RecordDirective::Constructor { name, is_instance } => {
                    set(&mut directives.constructor, (name, *is_instance))
                }
                RecordDirective::Inductive => set(&mut directives.induction, Induction::Inductive),
                RecordDirective::Coinductive => set(&mut directives.induction, Induction::Coinductive),
                RecordDirective::EtaEquality => set(&mut directives.eta, true),
                RecordDirective::NoEtaEquality => set(&mut directives.eta, false),
                RecordDirective::Pattern => set(&mut directives.pattern, *span),
            };
            if !is_first {
                self.problems.ignore(*span, Ignored::RepeatedDirective);
            }
        }
        let forbids_pattern = directives.induction == Some(Induction::Coinductive) || directives.eta == Some(true);
        if forbids_pattern && let Some(span) = directives.pattern.take() {
            self.problems.ignore(span, Ignored::PatternDirective);
        }
        directives
    }

    /// What stands before the last field must be fit for a `let`.
    fn field_telescope(&mut self, items: &[Item]) -> Scoped<Vec<Binding>> {
        let length = items.iter().rposition(|item| field(item).is_some()).map_or(0, |last| last + 1);
        let declarations = self.around.declarations.clone();
        let mut telescope = Vec::with_capacity(length);
        for item in &items[..length] {
            match &item.kind {
                ItemKind::Field(written) => {
                    check_attributes(&written.attributes, self.problems);
                    let ty = Some(self.exprs().generalized(&written.ty));
                    let local = self.exprs().fresh_local(&written.name.name, written.name.span);
                    self.scope.bind_local(&local, declarations.annotations(&local.name).cloned());
                    let info = ArgInfo { hiding: written.hiding, relevance: written.relevance };
                    telescope.push(Binding::Group { binders: vec![Binder { local, info, label: None }], ty });
                }
                ItemKind::Block(_)
                | ItemKind::Other(concrete::DeclKind::Open(_) | concrete::DeclKind::ModuleMacro(_)) => {
                    let mut bindings = Vec::new();
                    self.exprs().let_item(item, &declarations, &mut bindings)?;
                    telescope.extend((!bindings.is_empty()).then_some(Binding::Let(bindings)));
                }
                ItemKind::Other(concrete::DeclKind::Error) => return Err(Reported::EARLIER),
                _ => {
                    return self
                        .problems
                        .fail(item.span, ErrorKind::Declaration(DeclarationFault::NotAllowedBeforeField));
                }
            }
        }
        Ok(telescope)
    }

    fn record_module(&mut self, items: &[Item]) -> Scoped<(Vec<Declared>, Vec<Decl>)> {
        let (mut fields, mut body) = (Vec::new(), Vec::new());
        for item in items {
            let Some(written) = field(item) else {
                self.item(item, &mut body);
                continue;
            };
            if item.modifiers.access == Access::Private {
                self.problems.error(item.span, ErrorKind::Declaration(DeclarationFault::PrivateField));
            }
            let instances_before = self.scope.unlisted_instances();
            let declared = self.declare(&written.name, Kind::Field, Access::Public, written.is_instance);
            fields.push(declared.map(|(declared, _)| declared));
            self.list_instances(instances_before, item.span, &mut body);
        }
        Ok((fields.into_iter().collect::<Scoped<_>>()?, body))
    }
}
