//! Small pieces of the scoped tree.

use super::names::Entry;
use super::tree::{Argument, Binder, Binding, Expr, ExprKind, Local, Overloaded, Passed};
use crate::base::{ArgInfo, Hiding, Name, Span};
use std::sync::Arc;

pub(super) fn explicit<T>(value: T) -> Passed<T> {
    Passed { hiding: Hiding::Explicit, name: None, value }
}

pub(super) fn apply(span: Span, mut head: Expr, arguments: Vec<Argument>) -> Expr {
    if arguments.is_empty() {
        return head;
    }
    if let Some(ExprKind::App(_, earlier)) = Arc::get_mut(&mut head.kind) {
        earlier.extend(arguments);
        head.span = span;
        return head;
    }
    Expr::new(span, ExprKind::App(head, arguments))
}

/// A binder with no type.
pub(super) fn untyped(local: Local, hiding: Hiding) -> Binding {
    let binder = Binder { local, info: ArgInfo::EXPLICIT.with_hiding(hiding), label: None };
    Binding::Group { binders: vec![binder], ty: None }
}

pub(super) fn lambda(span: Span, bindings: Vec<Binding>, body: Expr) -> Expr {
    if bindings.is_empty() { body } else { Expr::new(span, ExprKind::Lam(bindings, body)) }
}

pub(super) fn overloaded(name: &Name, span: Span, entries: &[Entry]) -> Overloaded {
    Overloaded { name: name.clone(), span, readings: entries.iter().map(|entry| entry.target.clone()).collect() }
}
