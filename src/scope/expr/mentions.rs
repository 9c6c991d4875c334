//! The names from `variable` blocks that a signature mentions, and is generalised over.

use super::ExprScoper;
use crate::base::{Name, Span};
use crate::scope::tree::{Expr, ExprKind, Local, Ref};
use crate::syntax::tree as concrete;
use rustc_hash::FxHashSet;

#[derive(Clone)]
pub(in crate::scope) struct Mention {
    pub variable: Ref,
    pub name: Name,
    pub span: Span,
}

/// `Some` within a signature.
#[derive(Default)]
pub(super) struct Mentions(Option<Vec<Mention>>);

impl Mentions {
    /// Whether a variable may be mentioned here.
    pub fn record(&mut self, mention: Mention) -> bool {
        self.0.as_mut().map(|mentions| mentions.push(mention)).is_some()
    }

    /// The first of each variable, in order of the text.
    fn finish(&mut self) -> Vec<Mention> {
        let mut mentions = self.0.take().unwrap_or_default();
        mentions.sort_by_key(|mention| mention.span.start);
        let mut seen = FxHashSet::default();
        mentions.retain(|mention| seen.insert(mention.variable.def));
        mentions
    }
}

impl ExprScoper<'_, '_> {
    /// The variables that `work` mentions, in order of the text. Within a signature they are left to it.
    pub fn generalizing<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> (Vec<Mention>, T) {
        if self.mentions.0.is_some() {
            return (Vec::new(), work(self));
        }
        self.mentions.0 = Some(Vec::new());
        let result = work(self);
        (self.mentions.finish(), result)
    }

    /// The type in a signature.
    pub fn generalized(&mut self, ty: &concrete::Expr) -> Expr {
        let (mentions, ty) = self.generalizing(|scoper| scoper.expr(ty));
        generalize(&mentions, ty)
    }

    /// Variables become parameters in front of the written ones, which are the locals from `first_written` on.
    pub fn bind_mentions(&mut self, mentions: &[Mention], first_written: u32) -> Vec<(Ref, Local)> {
        let bind = |mention: &Mention| {
            let local = self.fresh_local(&mention.name, mention.span);
            if self.scope.locals.get(&mention.name).is_none_or(|bound| bound.id.0 < first_written) {
                let entry =
                    self.scope.visible.names.get(&mention.name).find(|entry| entry.target.def == mention.variable.def);
                self.scope.bind_local(&local, entry.and_then(|entry| entry.annotations.clone()));
            }
            (mention.variable.clone(), local)
        };
        mentions.iter().map(bind).collect()
    }
}

pub(in crate::scope) fn generalize(mentions: &[Mention], ty: Expr) -> Expr {
    if mentions.is_empty() {
        return ty;
    }
    Expr::new(ty.span, ExprKind::Generalize(mentions.iter().map(|mention| mention.variable.clone()).collect(), ty))
}
