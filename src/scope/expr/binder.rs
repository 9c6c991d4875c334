//! Telescopes. What they bind stays bound until the caller's `nested` ends.

use super::{ExprScoper, check_attributes};
use crate::base::{ArgInfo, Hiding, Name, Span};
use crate::scope::build::untyped;
use crate::scope::tree::{Binder, Binding, Expr, ExprKind, LetBinding, Local};
use crate::syntax::tree as concrete;

impl ExprScoper<'_, '_> {
    /// A variable that is not bound yet.
    pub fn fresh_local(&mut self, name: &Name, span: Span) -> Local {
        let local = self.scope.fresh_local(name, span);
        self.surveyor.note_binder(&local);
        local
    }

    pub fn new_local(&mut self, name: &concrete::Ident) -> Local {
        let local = self.fresh_local(&name.name, name.span);
        self.scope.bind_local(&local, None);
        local
    }

    pub fn telescope(&mut self, written: &[concrete::Binding]) -> Vec<Binding> {
        let mut bindings = Vec::with_capacity(written.len());
        for binding in written {
            match binding {
                concrete::Binding::Let(span, decls) => {
                    let block = self.let_block(decls).unwrap_or_else(|_| vec![self.refused_binding(*span)]);
                    bindings.push(Binding::Let(block));
                }
                concrete::Binding::Group { attributes, binders: written, ty, .. } => {
                    check_attributes(attributes, self.problems);
                    let annotation = ty.as_ref().map(|ty| ty.span);
                    let ty = ty.as_ref().map(|ty| self.expr(ty));
                    let mut patterns = Vec::new();
                    let mut binders = Vec::with_capacity(written.len());
                    for each in written {
                        let binder = self.binder(each);
                        self.surveyor.note_annotation(each.name.span, annotation);
                        patterns.extend(each.pattern.as_ref().map(|pattern| self.destructure(&binder.local, pattern)));
                        binders.push(binder);
                    }
                    bindings.push(Binding::Group { binders, ty });
                    bindings.extend((!patterns.is_empty()).then_some(Binding::Let(patterns)));
                }
            }
        }
        bindings
    }

    pub fn binder(&mut self, written: &concrete::Binder) -> Binder {
        let info = ArgInfo { hiding: written.hiding, relevance: written.relevance };
        Binder {
            local: self.new_local(&written.name),
            info,
            label: written.label.as_ref().map(|label| label.name.clone()),
        }
    }

    /// The variable of a `syntax` declaration: `x`, `_`, `(a , b)` or `x@(a , b)`.
    pub(super) fn notation_binder(
        &mut self,
        written: Option<&concrete::Expr>,
        operator: Span,
        bindings: &mut Vec<Binding>,
    ) {
        let nameless = concrete::Ident { span: written.map_or(operator, |written| written.span), name: "_".into() };
        let (name, pattern) = match written.map(|written| &written.kind) {
            Some(concrete::ExprKind::Name(name)) => (concrete::Ident { name: name.name.clone(), ..nameless }, None),
            Some(concrete::ExprKind::As(name, pattern)) => (name.clone(), Some(pattern)),
            Some(concrete::ExprKind::Paren(pattern)) => (nameless, Some(pattern)),
            _ => (nameless, None),
        };
        let local = self.new_local(&name);
        let pattern = pattern.map(|pattern| Binding::Let(vec![self.destructure(&local, pattern)]));
        bindings.push(untyped(local, Hiding::Explicit));
        bindings.extend(pattern);
    }

    fn destructure(&mut self, whole: &Local, pattern: &concrete::Expr) -> LetBinding {
        match self.lone_pattern(pattern) {
            Ok((pattern, _)) => {
                LetBinding::Pattern { pattern, value: Expr::new(whole.span, ExprKind::Local(whole.id)) }
            }
            Err(_) => self.refused_binding(pattern.span),
        }
    }

    /// Stands for a binding that has an error, so that what is in its scope is not checked.
    fn refused_binding(&mut self, span: Span) -> LetBinding {
        let (local, value) = (self.fresh_local(&"_".into(), span), Expr::new(span, ExprKind::Error));
        LetBinding::Value { local, relevance: Default::default(), is_instance: false, ty: None, value }
    }
}
