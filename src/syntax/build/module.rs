//! Modules, their applications, `open` and `import`.

use super::{Context, Item, Result, binding, blank, expressions, is_word, name_or_blank};
use crate::base::Hiding;
use crate::syntax::error::{Malformed, Warning};
use crate::syntax::tree::*;

pub(in crate::syntax) fn head(attributes: Vec<Attribute>, name: QName, params: Vec<Item>) -> Result<Box<Module>> {
    Ok(Box::new(Module { attributes, name, params: binding::telescope(params)?, body: Vec::new() }))
}

pub(in crate::syntax) fn application(
    head: Module,
    target: QName,
    items: Vec<Item>,
    directive: ImportDirective,
) -> Result<ModuleMacro> {
    let Module { attributes, name, params, .. } = head;
    let name = name.unqualified().ok_or_else(|| Malformed::NotAName.at(name.span))?;
    let arguments = arguments(items)?;
    if let (ModuleArguments::Instance, Some(param)) = (&arguments, params.first()) {
        return Err(Malformed::ParametersOnInstanceApplication.at(param.span()));
    }
    Ok(ModuleMacro { attributes, opens: false, name, params, target, arguments, directive })
}

pub(in crate::syntax) fn open(target: QName, items: Vec<Item>, directive: ImportDirective) -> Result<DeclKind> {
    Ok(DeclKind::Open(Box::new(Open { target, arguments: arguments(items)?, directive })))
}

fn arguments(items: Vec<Item>) -> Result<ModuleArguments> {
    let arguments = expressions(items)?;
    Ok(match arguments.as_slice() {
        [Expr { kind: ExprKind::Braced(Hiding::Instance, None, inside), .. }]
            if matches!(inside.kind, ExprKind::Ellipsis) =>
        {
            ModuleArguments::Instance
        }
        _ => ModuleArguments::Given(arguments),
    })
}

impl Context<'_> {
    /// `as` is a keyword only as the last item but one.
    pub(in crate::syntax) fn import(
        &mut self,
        target: QName,
        items: Vec<Item>,
        directive: ImportDirective,
    ) -> Result<Box<Import>> {
        let mut arguments = expressions(items)?;
        let mut alias = None;
        if let [.., word, last] = arguments.as_slice()
            && is_word(word, "as")
        {
            alias = name_or_blank(last).ok();
            if alias.is_none() {
                self.warnings.push(Warning::IgnoredAlias(last.span));
                alias = (arguments.len() > 2).then(|| blank(last.span));
            }
            arguments.truncate(arguments.len() - 2);
        }
        self.imports.push(target.clone());
        Ok(Box::new(Import { opens: false, target, arguments, alias, directive }))
    }
}

/// An `import` with no `open` before it.
pub(in crate::syntax) fn unopened(import: Box<Import>) -> Result<DeclKind> {
    match import.arguments.first() {
        Some(argument) if import.alias.is_none() => Err(Malformed::UselessImportArguments.at(argument.span)),
        _ => Ok(DeclKind::Import(import)),
    }
}

/// `to` is a keyword only here.
pub(in crate::syntax) fn renaming(
    from: ImportedName,
    word: Ident,
    fixity: Option<Fixity>,
    to: Ident,
) -> Result<Renaming> {
    if word.name == "to" { Ok(Renaming { from, fixity, to }) } else { Err(Malformed::RenamingWithoutTo.at(word.span)) }
}
