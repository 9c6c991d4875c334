//! `let`, whose definitions are not recursive and match only on records.

use super::{ExprScoper, check_attributes};
use crate::base::{ArgInfo, Relevance, Span, stack};
use crate::scope::build::lambda;
use crate::scope::group::{self, Announcement, Body, Declarations, Form, Item, ItemKind};
use crate::scope::modules::Site;
use crate::scope::operators::{Defined, OperatorParser};
use crate::scope::tree::{self, Binder, Binding, Copattern, Expr, LetBinding, Passed, Pattern, PatternKind};
use crate::scope::{DeclarationFault, ErrorKind, LetFault, Reported, Scoped};
use crate::syntax::tree::{self as concrete, DeclKind, ExprKind};

impl ExprScoper<'_, '_> {
    /// The names stay bound until the caller's `nested` ends.
    pub(super) fn let_block(&mut self, decls: &[concrete::Decl]) -> Scoped<Vec<LetBinding>> {
        let (items, declarations) = group::group(decls, false, self.options, self.problems);
        let mut bindings = Vec::new();
        items.iter().try_for_each(|item| self.let_item(item, &declarations, &mut bindings))?;
        Ok(bindings)
    }

    pub fn let_item(&mut self, item: &Item, declarations: &Declarations, bindings: &mut Vec<LetBinding>) -> Scoped<()> {
        let instances_before = self.scope.unlisted_instances();
        let binding = match &item.kind {
            ItemKind::Block(members) => match &members[..] {
                [
                    signature @ Item { kind: ItemKind::Signature(announced), .. },
                    Item { kind: ItemKind::Definition(_, body), .. },
                ] => self.let_definition(signature, announced, body, declarations).map(Some),
                _ => self.problems.fail(item.span, ErrorKind::Let(LetFault::NotABinding)),
            },
            ItemKind::Stray(_) if item.modifiers.is_abstract => {
                self.problems.fail(item.span, ErrorKind::Let(LetFault::Abstract))
            }
            ItemKind::Stray(clause) => self.let_clause(*clause, declarations).map(Some),
            ItemKind::Other(kind @ (DeclKind::Open(_) | DeclKind::ModuleMacro(_))) => {
                self.opening(item.span, kind, Site::Let).map(|application| application.map(LetBinding::Application))
            }
            ItemKind::Undefined(_) | ItemKind::Other(DeclKind::Error) => Err(Reported::EARLIER),
            _ => self.problems.fail(item.span, ErrorKind::Let(LetFault::NotABinding)),
        };
        let instances = self.scope.list_instances(instances_before);
        bindings.extend(binding?);
        bindings.extend((!instances.is_empty()).then_some(LetBinding::Instances(instances)));
        Ok(())
    }

    fn let_definition(
        &mut self,
        item: &Item,
        announced: &Announcement,
        body: &Body,
        declarations: &Declarations,
    ) -> Scoped<LetBinding> {
        let (signature, clause) = match (announced.form, body) {
            _ if item.modifiers.is_abstract => {
                return self.problems.fail(item.span, ErrorKind::Let(LetFault::Abstract));
            }
            (_, Body::Unreadable) => return Err(Reported::EARLIER),
            (Form::Function(signature), Body::Function(clauses, _)) => match clauses[..] {
                [clause] => (signature, clause),
                _ => return self.problems.fail(clauses[1].span, ErrorKind::Let(LetFault::SeveralClauses)),
            },
            _ => return self.problems.fail(item.span, ErrorKind::Let(LetFault::NotABinding)),
        };
        if let Some(solver) = signature.and_then(|signature| signature.solver.as_ref()) {
            return self.problems.fail(solver.span, ErrorKind::Declaration(DeclarationFault::SolverWithoutClauses));
        }
        let ty = signature.map(|signature| {
            check_attributes(&signature.attributes, self.problems);
            self.generalized(&signature.ty)
        });
        let relevance = signature.map_or(Relevance::Relevant, |signature| signature.relevance);
        self.let_function(&announced.name, clause, ty, relevance, item.modifiers.is_instance, declarations)
    }

    /// With no signature, a left side is a pattern if it can be one, and else it applies its first name.
    fn let_clause(&mut self, clause: group::Clause, declarations: &Declarations) -> Scoped<LetBinding> {
        let lhs = &clause.clause.lhs;
        if let Some(name) = first_name(lhs)
            && !self.parser().may_be_pattern(lhs)?
        {
            return self.let_function(&name, clause, None, Relevance::Relevant, false, declarations);
        }
        let value = self.let_right_side(clause)?;
        let value = self.expr(value);
        let (pattern, _) = self.lone_pattern(lhs)?;
        match refutable_part(&pattern) {
            Some(span) => self.problems.fail(span, ErrorKind::Let(LetFault::RefutablePattern)),
            None => Ok(LetBinding::Pattern { pattern, value }),
        }
    }

    fn let_right_side<'a>(
        &mut self,
        group::Clause { span, clause, .. }: group::Clause<'a>,
    ) -> Scoped<&'a concrete::Expr> {
        if !(clause.with_patterns.is_empty() && clause.steps.is_empty() && clause.with.is_empty()) {
            return self.problems.fail(span, ErrorKind::Let(LetFault::NotABinding));
        }
        match (&clause.rhs, &clause.where_block) {
            (_, Some(block)) => self.problems.fail(block.span, ErrorKind::Let(LetFault::Where)),
            (None, _) => self.problems.fail(span, ErrorKind::Let(LetFault::NoRightSide)),
            (Some(rhs), _) => Ok(rhs),
        }
    }

    /// `f p q = e` is `f = λ p q → e`.
    fn let_function(
        &mut self,
        name: &concrete::Ident,
        clause: group::Clause,
        ty: Option<Expr>,
        relevance: Relevance,
        is_instance: bool,
        declarations: &Declarations,
    ) -> Scoped<LetBinding> {
        let rhs = self.let_right_side(clause)?;
        let annotations = declarations.annotations(&name.name).cloned();
        let defined = Defined { name: name.name.clone(), span: name.span, annotations: annotations.clone() };
        let value = self.nested(|scoper| {
            let pieces = OperatorParser::new(scoper.scope, scoper.problems).read_left_side(
                &clause.clause.lhs,
                &defined,
                None,
                scoper.surveyor,
            )?;
            let mut bindings = Vec::new();
            for copattern in scoper.copatterns(&pieces, &[])? {
                let Copattern::Apply(Passed { hiding, name: label, value }) = copattern else {
                    return scoper.problems.fail(clause.clause.lhs.span, ErrorKind::Let(LetFault::Parameter));
                };
                if let Some(span) = refutable_part(&value) {
                    return scoper.problems.fail(span, ErrorKind::Let(LetFault::RefutablePattern));
                }
                let local = match &*value.kind {
                    PatternKind::Var(local) => local.clone(),
                    _ => scoper.fresh_local(&"_".into(), value.span),
                };
                let whole = Expr::new(value.span, tree::ExprKind::Local(local.id));
                let binder = Binder { local, info: ArgInfo::EXPLICIT.with_hiding(hiding), label };
                bindings.push(Binding::Group { binders: vec![binder], ty: None });
                if !matches!(*value.kind, PatternKind::Var(_) | PatternKind::Wildcard) {
                    bindings.push(Binding::Let(vec![LetBinding::Pattern { pattern: value, value: whole }]));
                }
            }
            Ok(lambda(clause.span, bindings, scoper.expr(rhs)))
        })?;
        let local = self.fresh_local(&name.name, name.span);
        self.scope.bind_local(&local, annotations);
        Ok(LetBinding::Value { local, relevance, is_instance, ty, value })
    }
}

fn first_name(mut lhs: &concrete::Expr) -> Option<concrete::Ident> {
    loop {
        lhs = match &lhs.kind {
            ExprKind::Name(name) => return name.unqualified(),
            ExprKind::App(items) => &items[0],
            ExprKind::Paren(inner) => inner,
            _ => return None,
        };
    }
}

/// Whether a constructor is that of a record is left to elaboration.
fn refutable_part(pattern: &Pattern) -> Option<Span> {
    stack::deeper(|| match &*pattern.kind {
        PatternKind::Var(_) | PatternKind::Wildcard => None,
        PatternKind::As(_, inner) => refutable_part(inner),
        PatternKind::Constructor(_, arguments) => arguments.iter().find_map(|argument| refutable_part(&argument.value)),
        PatternKind::Record(fields) => fields.iter().find_map(|field| refutable_part(&field.value)),
        PatternKind::Literal(_) | PatternKind::Negative(_) | PatternKind::Dot(_) | PatternKind::Absurd => {
            Some(pattern.span)
        }
    })
}
