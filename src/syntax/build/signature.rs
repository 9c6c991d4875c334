//! Type signatures, of which `f g : A` is two.

use super::{Context, Decls, Result, Subject, binding, name, name_or_blank};
use crate::base::{Hiding, Relevance, Span};
use crate::syntax::error::{Limit, Malformed};
use crate::syntax::tree::*;

/// A name before the colon.
struct Declared(Hiding, Relevance, Ident);

impl Context<'_> {
    /// `f .g _ : A`, as a declaration.
    pub(in crate::syntax) fn signatures(
        &mut self,
        solver: Option<Box<Solver>>,
        head: Subject,
        ty: Expr,
    ) -> Result<Decls> {
        let declared = |item: &Expr| match &item.kind {
            ExprKind::Dotted(Relevance::Irrelevant, inner) => {
                Ok(Declared(Hiding::Explicit, Relevance::Irrelevant, name(inner)?))
            }
            _ => Ok(Declared(Hiding::Explicit, Relevance::Relevant, name_or_blank(item)?)),
        };
        let names = head.expr.items().iter().map(declared).collect::<Result<Vec<_>>>()?;
        let declares_finally = names.iter().any(|Declared(.., name)| name.name.split('_').next() == Some("finally"));
        self.reserves_finally = (self.reserves_finally || solver.is_some()) && !declares_finally;
        let start = solver.as_ref().map(|solver| solver.span).or(head.attributes.first().map(|first| first.span));
        let span = start.unwrap_or(head.expr.span).to(ty.span);
        let signatures = self.one_for_each(span, names, (head.attributes, solver, ty))?;
        Ok(signatures
            .into_iter()
            .map(|signature| Decl { span, kind: DeclKind::Signature(Box::new(signature)) })
            .collect())
    }

    /// `x ..y {z .w} .{{v}} : A`, under `field`, `variable` or `primitive`.
    pub(in crate::syntax) fn bracketed_signatures(&mut self, head: Subject, ty: Expr) -> Result<Vec<Signature>> {
        let mut names = Vec::new();
        for item in head.expr.items() {
            let (outside, item) = undotted(item);
            let ExprKind::Braced(hiding, None, inside) = &item.kind else {
                names.push(Declared(Hiding::Explicit, outside, name(item)?));
                continue;
            };
            for item in inside.items() {
                let (relevance, item) = if outside == Relevance::Relevant { undotted(item) } else { (outside, item) };
                names.push(Declared(*hiding, relevance, name(item)?));
            }
        }
        self.one_for_each(head.expr.span.to(ty.span), names, (head.attributes, None, ty))
    }

    fn one_for_each(
        &mut self,
        span: Span,
        names: Vec<Declared>,
        shared: (Vec<Attribute>, Option<Box<Solver>>, Expr),
    ) -> Result<Vec<Signature>> {
        let count = names.len();
        let copied = shared.1.as_ref().map_or(0, |solver| solver.span.range().len()) + shared.2.span.range().len();
        if count > 1 && self.copies.add(span, copied as u64, count as u64 - 1) > u64::from(self.limits.tokens) {
            return Err(Limit::Tokens(self.limits.tokens).at(span));
        }
        let signature = |(Declared(hiding, dotted, name), (attributes, solver, ty)): (_, (Vec<_>, _, _))| {
            let relevance = binding::relevance(&attributes, dotted)?;
            Ok(Signature { attributes, name, relevance, hiding, is_instance: false, may_overlap: false, solver, ty })
        };
        names.into_iter().zip(std::iter::repeat_n(shared, count)).map(signature).collect()
    }
}

fn undotted(expr: &Expr) -> (Relevance, &Expr) {
    if let ExprKind::Dotted(relevance, inner) = &expr.kind { (*relevance, inner) } else { (Relevance::Relevant, expr) }
}

pub(in crate::syntax) fn overlapping(keyword: Span, mut signatures: Vec<Signature>) -> Result<Vec<Signature>> {
    if signatures.iter().any(|signature| signature.hiding != Hiding::Instance) {
        return Err(Malformed::OverlapWithoutInstance.at(keyword));
    }
    signatures.iter_mut().for_each(|signature| signature.may_overlap = true);
    Ok(signatures)
}

pub(in crate::syntax) fn instances(mut signatures: Vec<Signature>) -> Vec<Signature> {
    signatures.iter_mut().for_each(|signature| signature.is_instance = true);
    signatures
}

/// The text that signatures with several names have copied. It counts towards the limit on tokens,
/// since such signatures within each other's types grow exponentially.
#[derive(Default)]
pub(super) struct Copies {
    /// The start of each outermost signature so far, and the total before it.
    starts: Vec<(u32, u64)>,
    total: u64,
}

impl Copies {
    /// Gives the new total. Inner signatures are added before the one around them.
    fn add(&mut self, signature: Span, bytes: u64, times: u64) -> u64 {
        let inner = self.starts.partition_point(|&(start, _)| start < signature.start);
        let before = self.starts.get(inner).map_or(self.total, |&(_, before)| before);
        self.starts.truncate(inner);
        self.starts.push((signature.start, before));
        self.total = self.total.saturating_add((self.total - before).saturating_add(bytes).saturating_mul(times));
        self.total
    }
}
