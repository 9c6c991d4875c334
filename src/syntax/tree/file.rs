use super::{Decl, Ident, Module, QName};
use crate::base::Span;

#[derive(Clone, Debug)]
pub(crate) struct File {
    /// The words of each `OPTIONS` pragma at the head of the file, in order.
    pub options: Vec<Vec<Ident>>,
    /// What stands before the top-level module: only imports, opens, module applications and pragmas.
    pub preamble: Vec<Decl>,
    /// The top-level module. Its name is `_` when the file has no header, or says `module _`.
    pub module: Module,
    pub module_span: Span,
    /// Every module that is imported, at any depth, in order of the text and with repeats.
    pub imports: Vec<QName>,
    /// The comments within code, in order.
    pub comments: Vec<Span>,
}
