//! Finds the options and the top-level module among the declarations of a file.

use super::build::blank;
use super::error::{Error, Malformed};
use super::tree::{BlockKind, Decl, DeclKind, File, Module, Pragma};
use crate::base::{Span, stack};

/// The body of the top-level module need not be indented. With no header, all but the options is its body.
pub(super) fn file(decls: Vec<Decl>, errors: &mut Vec<Error>) -> File {
    let mut decls = decls.into_iter().peekable();
    let mut options = Vec::new();
    while let Some(DeclKind::Pragma(pragma)) = decls.peek().map(|decl| &decl.kind)
        && let Pragma::Options(words) = &**pragma
    {
        options.push(words.clone());
        decls.next();
    }
    let mut preamble: Vec<Decl> = std::iter::from_fn(|| decls.next_if(may_precede_module)).collect();
    let header = decls.next_if(|decl| matches!(decl.kind, DeclKind::Module(_)));
    let (mut module_span, mut module) = match header.map(|decl| (decl.span, decl.into_kind())) {
        Some((span, DeclKind::Module(module))) => (span, *module),
        _ => {
            let (name, body) = (blank(Span::default()).into(), std::mem::take(&mut preamble));
            (Span::default(), Module { attributes: Vec::new(), name, params: Vec::new(), body })
        }
    };
    let is_indented = module_span != Span::default() && !module.body.is_empty();
    let rest: Vec<Decl> = decls.collect();
    if let Some(stray) = rest.iter().find(|decl| is_indented && !matches!(decl.kind, DeclKind::Error)) {
        errors.push(Malformed::AfterTopLevelModule.at(stray.span));
    }
    module.body.extend(rest);
    module_span = module.body.last().map_or(module_span, |last| module_span.to(last.span));
    File { options, preamble, module, module_span, imports: Vec::new(), comments: Vec::new() }
}

fn may_precede_module(decl: &Decl) -> bool {
    match &decl.kind {
        DeclKind::Import(_) | DeclKind::Open(_) | DeclKind::ModuleMacro(_) | DeclKind::Error => true,
        DeclKind::Pragma(pragma) => matches!(**pragma, Pragma::Options(_) | Pragma::Builtin { .. }),
        DeclKind::Block(BlockKind::Private, decls) => stack::deeper(|| decls.iter().all(may_precede_module)),
        _ => false,
    }
}
