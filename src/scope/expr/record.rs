//! Record expressions.

use super::ExprScoper;
use crate::base::Span;
use crate::scope::Scoped;
use crate::scope::names::{Kind, ModuleEntry, Namespace};
use crate::scope::tree::{Assignment, Expr, ExprKind, LetBinding, RecordExpr};
use crate::syntax::tree as concrete;
use rustc_hash::FxHashSet;

impl ExprScoper<'_, '_> {
    pub(super) fn assignment(&mut self, written: &concrete::Assignment) -> Assignment<Expr> {
        Assignment { field: written.field.name.clone(), span: written.field.span, value: self.expr(&written.value) }
    }

    pub(super) fn record_expression(&mut self, span: Span, items: &[concrete::RecordItem]) -> Scoped<ExprKind> {
        let mut record = RecordExpr { fields: Vec::new(), modules: Vec::new() };
        let mut applications = Vec::new();
        for item in items {
            match item {
                concrete::RecordItem::Field(field) => record.fields.push(self.assignment(field)),
                concrete::RecordItem::Module { name, arguments, directive } => {
                    let mut module = self.resolver().resolve_module(name)?;
                    if !arguments.is_empty() {
                        let arguments = self.given_arguments(arguments)?;
                        let application;
                        (application, module) =
                            self.modules().apply_module(name.span, None, Vec::new(), &module, arguments)?;
                        applications.push(LetBinding::Application(application));
                    }
                    let members = self
                        .modules()
                        .select(&module, name, directive)?
                        .unwrap_or_else(|| self.scope.store.namespace(module.members));
                    record.modules.push(self.offered(&members, &module, name.span)?);
                }
            }
        }
        let record = ExprKind::Record(record);
        Ok(if applications.is_empty() { record } else { ExprKind::Let(applications, Expr::new(span, record)) })
    }

    /// The members of a module that can be the value of a field.
    fn offered(&mut self, members: &Namespace, module: &ModuleEntry, span: Span) -> Scoped<Vec<Assignment<Expr>>> {
        let mut seen = FxHashSet::default();
        let mut offered = Vec::new();
        for (name, member) in members.names.iter().filter(|(name, _)| seen.insert(*name)) {
            if matches!(member.kind, Kind::Definition | Kind::Constructor | Kind::Field) {
                let alike = members.names.get(name).filter(|other| other.kind == member.kind);
                let entries: Vec<_> =
                    alike.map(|each| each.rerouted(|route| route.followed_by(&module.member_route))).collect();
                let value = Expr::new(span, self.defined(&entries, name, span)?);
                offered.push(Assignment { field: name.clone(), span, value });
            }
        }
        Ok(offered)
    }
}
