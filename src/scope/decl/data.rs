//! The signatures of data and record types, and the definitions of data types.

use super::DeclScoper;
use super::block::Owed;
use crate::base::{Relevance, Span};
use crate::scope::expr::{Mention, check_attributes, generalize};
use crate::scope::group::{Access, Announcement, Constructor, Form, Modifiers};
use crate::scope::names::{Kind, ModuleEntry};
use crate::scope::tree::{
    Binding, Data, DeclKind, Expr, ExprKind, OpacityModifiers, Parameters, TypeChecks, TypeSignature,
};
use crate::scope::{DeclarationFault, ErrorKind, Repeatable, Reported, Scoped};
use crate::syntax::tree as concrete;
use rustc_hash::FxHashMap;

/// Where the definition of a type takes the names of its parameters from.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Naming {
    /// From the signature that it is written with, the generalised ones too.
    Joint,
    /// From the written parameters of its signature.
    Interleaved,
    /// From its own list.
    Separate,
}

impl DeclScoper<'_, '_> {
    /// Also gives the variables that become parameters: for a record, those of its sort too.
    pub(super) fn type_signature(
        &mut self,
        announced: &Announcement,
        access: Access,
    ) -> Scoped<(TypeSignature, Vec<Mention>)> {
        let (attributes, params, ty) = match announced.form {
            Form::Data(data) => (&data.attributes, &data.params, &data.ty),
            Form::Record(record) => (&record.attributes, &record.params, &record.ty),
            Form::Function(_) => return Err(Reported::EARLIER),
        };
        check_attributes(attributes, self.problems);
        let are_plain = self.check_parameters(params);
        let (mentions, params, ty) = self.nested(|scoper| {
            let (mut mentions, params) = scoper.exprs().generalizing(|exprs| exprs.telescope(params));
            let missing = || Expr::new(announced.name.span, ExprKind::Underscore);
            let (mut further, ty) =
                scoper.exprs().generalizing(|exprs| ty.as_ref().map_or_else(missing, |ty| exprs.expr(ty)));
            further.retain(|new| mentions.iter().all(|known| known.variable.def != new.variable.def));
            if matches!(announced.form, Form::Record(_)) {
                mentions.append(&mut further);
            }
            (mentions, params, generalize(&further, ty))
        });
        let (declared, _) = self.declare(&announced.name, Kind::Definition, access, false)?;
        are_plain.map_err(|reported| self.problems.lose_names(reported))?;
        let generalized = mentions.iter().map(|mention| mention.variable.clone()).collect();
        Ok((TypeSignature { declared, opacity: self.type_sealing(), generalized, params, ty }, mentions))
    }

    /// `opaque` does nothing to a type.
    pub(super) fn type_sealing(&self) -> OpacityModifiers {
        OpacityModifiers { is_abstract: self.around.is_abstract, opaque: None }
    }

    pub(super) fn type_checks(&self, owed: &Owed, definition: Modifiers) -> TypeChecks {
        TypeChecks {
            no_positivity_check: self.around.checks.no_positivity_check,
            no_universe_check: owed.modifiers.checks.no_universe_check || definition.checks.no_universe_check,
        }
    }

    /// Binds the parameters for the definition.
    pub(super) fn parameters(
        &mut self,
        owed: &Owed,
        params: &[concrete::Binding],
        naming: Naming,
    ) -> Scoped<Parameters> {
        if naming == Naming::Separate {
            self.check_parameters(params)?;
            self.check_only_names(params)?;
            return Ok(Parameters { generalized: Vec::new(), bindings: self.exprs().telescope(params) });
        }
        let (mentions, first_written) =
            (if naming == Naming::Joint { &owed.mentions[..] } else { &[] }, self.scope.local_count());
        let generalized = self.exprs().bind_mentions(mentions, first_written);
        let names = params.iter().filter_map(|binding| match binding {
            concrete::Binding::Group { binders, .. } => Some(Binding::Group {
                binders: binders.iter().map(|binder| self.exprs().binder(binder)).collect(),
                ty: None,
            }),
            concrete::Binding::Let(..) => None,
        });
        Ok(Parameters { generalized, bindings: names.collect() })
    }

    /// The parameters of a type are plain variables.
    fn check_parameters(&mut self, params: &[concrete::Binding]) -> Scoped<()> {
        for binding in params {
            match binding {
                concrete::Binding::Let(span, _) => {
                    return self.problems.fail(*span, ErrorKind::Declaration(DeclarationFault::LetInParameters));
                }
                concrete::Binding::Group { binders, .. } => {
                    if let Some(pattern) = binders.iter().find_map(|binder| binder.pattern.as_ref()) {
                        return self
                            .problems
                            .fail(pattern.span, ErrorKind::Declaration(DeclarationFault::PatternInParameters));
                    }
                }
            }
        }
        Ok(())
    }

    /// The types and modalities of the parameters are the signature's to give.
    fn check_only_names(&mut self, params: &[concrete::Binding]) -> Scoped<()> {
        let says_more = |binding: &&concrete::Binding| match binding {
            concrete::Binding::Group { binders, ty, .. } => {
                ty.is_some() || binders.iter().any(|binder| binder.relevance != Relevance::Relevant)
            }
            concrete::Binding::Let(..) => false,
        };
        match params.iter().find(says_more) {
            Some(binding) => {
                self.problems.fail(binding.span(), ErrorKind::Declaration(DeclarationFault::RepeatsParameterType))
            }
            None => Ok(()),
        }
    }

    pub(super) fn check_distinct<'n>(
        &mut self,
        what: Repeatable,
        names: impl Iterator<Item = &'n concrete::Ident>,
    ) -> Scoped<()> {
        let mut seen: FxHashMap<&str, Span> = FxHashMap::default();
        for name in names.filter(|name| name.name != "_") {
            if let Some(first) = seen.insert(&name.name, name.span) {
                return self
                    .problems
                    .fail(name.span, ErrorKind::RepeatedDeclaration { what, name: name.name.clone(), first });
            }
        }
        Ok(())
    }

    /// The constructors belong to the module around the type, and to a module of the type's name.
    pub(super) fn data(
        &mut self,
        owed: &Owed,
        data: &concrete::Data,
        written: &[Constructor],
        modifiers: Modifiers,
    ) -> Scoped<DeclKind> {
        let mut outcome = self.check_distinct(Repeatable::Constructor, written.iter().map(|each| &each.signature.name));
        let members = self.scope.store.new_namespace(Default::default());
        let module = ModuleEntry { data_type: Some(owed.id), ..ModuleEntry::new(self.scope.section(), members) };
        self.surveyor.note_same(data.name.span, owed.name.span);
        // The place of the error is the definition, which may stand apart from the signature.
        let name = concrete::Ident { span: data.name.span, ..owed.name.clone() };
        if self.modules().check_module_name(&name).is_ok() {
            self.modules().bind_module(&name.name, module, owed.modifiers.access);
        }
        let (kind, access) = constructor_kind(owed, modifiers);
        let outer = self.scope.locals.clone();
        let naming = match (&data.ty, &data.constructors) {
            (None, _) => Naming::Separate,
            (_, None) => Naming::Interleaved,
            _ => Naming::Joint,
        };
        let params = self.parameters(owed, &data.params, naming);
        let written = if params.is_ok() { written } else { &[] };
        let mut constructors = Vec::with_capacity(written.len());
        for Constructor { signature, is_instance } in written {
            let modifiers = Modifiers { access, is_instance: *is_instance, ..modifiers };
            match self.signature(signature, kind, modifiers) {
                Err(reported) => outcome = Err(reported),
                Ok(mut constructor) => {
                    let name = &signature.name.name;
                    if kind == Kind::Constructor
                        && let Some(entry) = self.scope.visible.names.get(name).next().cloned()
                    {
                        self.scope.store.namespace_mut(members).add(name.clone(), entry);
                    }
                    constructor.opacity = self.type_sealing();
                    constructors.push(constructor);
                }
            }
        }
        self.scope.locals = outer;
        let params = params.map_err(|reported| self.problems.lose_names(reported))?;
        let checks = self.type_checks(owed, modifiers);
        outcome
            .map(|()| DeclKind::Data(Data { id: owed.id, opacity: self.type_sealing(), checks, params, constructors }))
    }
}

/// An abstract type does not export its constructors.
pub(super) fn constructor_kind(owed: &Owed, definition: Modifiers) -> (Kind, Access) {
    if definition.is_abstract {
        (Kind::AbstractConstructor, Access::Private)
    } else {
        (Kind::Constructor, owed.modifiers.access)
    }
}
