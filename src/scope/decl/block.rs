//! Lists of declarations, mutual blocks, signatures and functions.

use super::DeclScoper;
use crate::base::{ArgInfo, DefId, Relevance, Span, stack};
use crate::scope::expr::{Mention, check_attributes};
use crate::scope::group::{self, Announcement, Body, Checks, Form, Item, ItemKind, Modifiers};
use crate::scope::modules::Site;
use crate::scope::names::Kind;
use crate::scope::operators::Defined;
use crate::scope::tree::{
    Decl, DeclKind, Expr, ExprKind, Function, FunctionAttributes, OpacityModifiers, Opaque, Signature, SolverKind,
};
use crate::scope::{ClauseFault, DeclarationFault, ErrorKind, Feature, Ignored, Reported, Scoped, Unsafe};
use crate::syntax::tree as concrete;
use std::rc::Rc;

/// What a definition needs to know of its signature.
pub(super) struct Owed {
    pub id: DefId,
    pub name: concrete::Ident,
    pub modifiers: Modifiers,
    /// The variables that the parameters of a type mention.
    pub mentions: Vec<Mention>,
    pub allows_finally: bool,
}

impl DeclScoper<'_, '_> {
    pub(super) fn declarations(&mut self, decls: &[concrete::Decl], is_abstract: bool) -> Vec<Decl> {
        let (items, declarations) = group::group(decls, is_abstract, self.options, self.problems);
        self.within(|scoper| {
            scoper.around.declarations = Rc::new(declarations);
            let mut scoped = Vec::with_capacity(items.len());
            items.iter().for_each(|item| scoper.item(item, &mut scoped));
            scoped
        })
    }

    pub(super) fn item(&mut self, item: &Item, decls: &mut Vec<Decl>) {
        let instances_before = self.scope.unlisted_instances();
        let outer = (self.around.is_abstract, self.scope.sees_abstract);
        self.around.is_abstract = item.modifiers.is_abstract;
        self.scope.sees_abstract = item.modifiers.is_abstract && matches!(item.kind, ItemKind::Definition(..));
        if let Ok(Some(kind)) = stack::deeper(|| self.try_item(item, decls)) {
            decls.push(Decl { span: item.span, kind });
        }
        (self.around.is_abstract, self.scope.sees_abstract) = outer;
        self.list_instances(instances_before, item.span, decls);
        self.surveyor.note_item(item.span, self.scope);
    }

    pub(super) fn list_instances(&mut self, from: usize, span: Span, decls: &mut Vec<Decl>) {
        if self.scope.unlisted_instances() > from {
            decls.push(Decl { span, kind: DeclKind::Instances(self.scope.list_instances(from)) });
        }
    }

    fn try_item(&mut self, item: &Item, decls: &mut Vec<Decl>) -> Scoped<Option<DeclKind>> {
        let modifiers = item.modifiers;
        Ok(Some(match &item.kind {
            ItemKind::Block(members) => self.block(members, modifiers.checks),
            ItemKind::Signature(announced) => self.announce(announced, modifiers)?,
            ItemKind::Undefined(announced) => return self.announce(announced, modifiers).map(|_| None),
            ItemKind::Definition(signature, body) => {
                let owed = self.owed.remove(signature).ok_or(Reported::EARLIER)?;
                let definition = match body {
                    Body::Function(clauses, finally) => self.function(&owed, clauses, finally, modifiers),
                    Body::Data(data, constructors) => self.data(&owed, data, constructors, modifiers),
                    Body::Record(record, body) => self.record(&owed, record, body, modifiers),
                    Body::Unreadable => Err(self.problems.lose_names(Reported::EARLIER)),
                };
                definition.inspect_err(|_| _ = self.undefined.insert(owed.id))?
            }
            ItemKind::Stray(clause) => {
                return self.problems.fail(clause.clause.lhs.span, ErrorKind::MissingSignature { name: None });
            }
            ItemKind::Postulate(written) => return self.postulate(item.span, written, modifiers, decls).map(|()| None),
            ItemKind::Primitive(written) => DeclKind::Primitive(self.signature(
                written,
                Kind::Definition,
                Modifiers { is_instance: false, ..modifiers },
            )?),
            ItemKind::Variable(written) => {
                let hiding = if written.is_instance { crate::base::Hiding::Instance } else { written.hiding };
                let info = if hiding == crate::base::Hiding::Instance {
                    ArgInfo::IMPLICIT.with_hiding(hiding)
                } else {
                    ArgInfo::IMPLICIT
                };
                let signature = self.signature(
                    written,
                    Kind::Variable,
                    Modifiers { access: modifiers.access, ..Modifiers::default() },
                )?;
                DeclKind::Variable(signature, ArgInfo { relevance: written.relevance, ..info })
            }
            ItemKind::Field(_) => {
                return self.problems.fail(item.span, ErrorKind::Declaration(DeclarationFault::FieldOutsideRecord));
            }
            ItemKind::Opaque(unfolding, members) => {
                self.opaque(unfolding, members, decls);
                return Ok(None);
            }
            ItemKind::Other(kind) => return self.other(item, kind, decls),
        }))
    }

    fn other(&mut self, item: &Item, kind: &concrete::DeclKind, decls: &mut Vec<Decl>) -> Scoped<Option<DeclKind>> {
        let access = item.modifiers.access;
        match kind {
            concrete::DeclKind::Module(module) => Ok(Some(DeclKind::Section(self.local_module(module, access)?))),
            concrete::DeclKind::PatternSynonym(synonym) => self.pattern_synonym(synonym, access).map(|()| None),
            concrete::DeclKind::Pragma(pragma) => {
                let pragmas = self.pragma(item.span, pragma)?;
                decls
                    .extend(pragmas.into_iter().map(|pragma| Decl { span: item.span, kind: DeclKind::Pragma(pragma) }));
                Ok(None)
            }
            concrete::DeclKind::Unquote(_) => {
                let reported = self.problems.error(item.span, ErrorKind::Unsupported(Feature::Reflection));
                Err(self.problems.lose_names(reported))
            }
            concrete::DeclKind::Error => Err(self.problems.lose_names(Reported::EARLIER)),
            _ => Ok(self.exprs().opening(item.span, kind, Site::Module(access))?.map(DeclKind::Application)),
        }
    }

    /// Termination and positivity are checked for the outermost block as a whole, so only its pragmas count.
    fn block(&mut self, members: &[Item], own: Checks) -> DeclKind {
        let outermost = self.around.outermost_checks.unwrap_or(own);
        let checks = Checks { non_covering: own.non_covering, ..outermost };
        if (own.termination != checks.termination && own.termination != Default::default())
            || (own.no_positivity_check && !checks.no_positivity_check)
        {
            self.problems.ignore(members[0].span, Ignored::NestedPragma);
        }
        let mut decls = Vec::with_capacity(members.len());
        self.within(|scoper| {
            (scoper.around.outermost_checks, scoper.around.checks) = (Some(outermost), checks);
            members.iter().for_each(|member| scoper.item(member, &mut decls));
        });
        if !self.undefined.is_empty() {
            decls.retain(|decl| match &decl.kind {
                DeclKind::FunctionSignature(Signature { declared, .. }, _) => !self.undefined.contains(&declared.id),
                DeclKind::DataSignature(ty) | DeclKind::RecordSignature(ty) => {
                    !self.undefined.contains(&ty.declared.id)
                }
                _ => true,
            });
        }
        DeclKind::Block(decls)
    }

    fn opaque(&mut self, written: &[&concrete::QName], members: &[Item], decls: &mut Vec<Decl>) {
        let mut unfolding = self.around.opaque.as_ref().map(|outer| outer.unfolding.clone()).unwrap_or_default();
        for name in written {
            let entries = self.targets(name, "UnfoldingWrongName", |entries| entries.len() == 1);
            unfolding.extend(entries.iter().map(|entry| entry.target.def));
        }
        let enclosing =
            self.around.opaque.iter().flat_map(|outer| outer.enclosing.iter().copied().chain([outer.block])).collect();
        let block = self.scope.store.fresh_opaque_block();
        self.within(|scoper| {
            scoper.around.opaque = Some(Opaque { block, enclosing, unfolding });
            members.iter().for_each(|member| scoper.item(member, decls));
        });
    }

    pub(super) fn opacity(&self) -> OpacityModifiers {
        OpacityModifiers { is_abstract: self.around.is_abstract, opaque: self.around.opaque.clone() }
    }

    /// A signature that has no clauses.
    pub(super) fn signature(
        &mut self,
        written: &concrete::Signature,
        kind: Kind,
        modifiers: Modifiers,
    ) -> Scoped<Signature> {
        if let Some(solver) = &written.solver {
            self.problems.error(solver.span, ErrorKind::Declaration(DeclarationFault::SolverWithoutClauses));
        }
        check_attributes(&written.attributes, self.problems);
        let ty = self.exprs().generalized(&written.ty);
        self.declare_signature(&written.name, written.relevance, ty, kind, modifiers)
    }

    fn declare_signature(
        &mut self,
        name: &concrete::Ident,
        relevance: Relevance,
        ty: Expr,
        kind: Kind,
        modifiers: Modifiers,
    ) -> Scoped<Signature> {
        let (declared, _) = self.declare(name, kind, modifiers.access, modifiers.is_instance)?;
        Ok(Signature { declared, relevance, is_instance: modifiers.is_instance, opacity: self.opacity(), ty })
    }

    fn postulate(
        &mut self,
        span: Span,
        written: &concrete::Signature,
        modifiers: Modifiers,
        decls: &mut Vec<Decl>,
    ) -> Scoped<()> {
        if self.is_safe() {
            self.problems.error(written.name.span, ErrorKind::Unsafe(Unsafe::Postulate(written.name.name.clone())));
        }
        let signature = self.signature(written, Kind::Definition, modifiers)?;
        let polarity = self.polarity(&signature.declared);
        decls.push(Decl { span, kind: DeclKind::Postulate(signature) });
        decls.extend(polarity);
        Ok(())
    }

    fn announce(&mut self, announced: &Announcement, modifiers: Modifiers) -> Scoped<DeclKind> {
        if let Some((span, _)) = self.around.declarations.polarities(&announced.name.name) {
            self.problems.ignore(*span, Ignored::PolarityPragma);
        }
        let (kind, id, mentions, allows_finally) = match announced.form {
            Form::Function(written) => {
                let (signature, attributes) = self.function_signature(&announced.name, written, modifiers)?;
                let solver = attributes.solver.as_ref().map(|solver| &solver.kind);
                let allows_finally = matches!(solver, Some(SolverKind::Trace { .. } | SolverKind::Search { .. }));
                let id = signature.declared.id;
                (DeclKind::FunctionSignature(signature, attributes), id, Vec::new(), allows_finally)
            }
            Form::Data(_) | Form::Record(_) => {
                let (signature, mentions) = self.type_signature(announced, modifiers.access)?;
                let id = signature.declared.id;
                let kind = if matches!(announced.form, Form::Data(_)) {
                    DeclKind::DataSignature
                } else {
                    DeclKind::RecordSignature
                };
                (kind(signature), id, mentions, false)
            }
        };
        self.owed.insert(
            announced.name.span,
            Owed { id, name: announced.name.clone(), modifiers, mentions, allows_finally },
        );
        Ok(kind)
    }

    fn function_signature(
        &mut self,
        name: &concrete::Ident,
        written: Option<&concrete::Signature>,
        modifiers: Modifiers,
    ) -> Scoped<(Signature, FunctionAttributes)> {
        written.iter().for_each(|written| check_attributes(&written.attributes, self.problems));
        let ty = written.map_or_else(
            || Expr::new(name.span, ExprKind::Underscore),
            |written| self.exprs().generalized(&written.ty),
        );
        let solver = written.and_then(|written| written.solver.as_ref()).map(|solver| self.exprs().solver(solver, &ty));
        let relevance = written.map_or(Relevance::Relevant, |written| written.relevance);
        let signature = self.declare_signature(name, relevance, ty, Kind::Definition, modifiers)?;
        let Checks { termination, non_covering, .. } = self.around.checks;
        Ok((signature, FunctionAttributes { termination, non_covering, solver }))
    }

    fn function(
        &mut self,
        owed: &Owed,
        clauses: &[group::Clause],
        finally: &[(Span, &concrete::Finally)],
        modifiers: Modifiers,
    ) -> Scoped<DeclKind> {
        let annotations = self.around.declarations.annotations(&owed.name.name).cloned();
        let defined = Defined { name: owed.name.name.clone(), span: owed.name.span, annotations };
        let clauses = self.clauses(clauses, &defined, modifiers.access)?;
        if let Some((span, _)) = finally.first()
            && !owed.allows_finally
        {
            return self.problems.fail(*span, ErrorKind::Clause(ClauseFault::FinallyWithoutSolver));
        }
        let finally =
            finally.iter().map(|(span, written)| self.finally(*span, written, &defined)).collect::<Scoped<_>>()?;
        Ok(DeclKind::Function(Function { id: owed.id, opacity: self.opacity(), clauses, finally }))
    }
}
