//! The modules under `library/`, which are compiled into the binary.

use crate::base::Name;
use crate::syntax::tree::{BlockKind, Decl, DeclKind, RecordDirective};
use crate::syntax::{self, Format, Limits};
use include_dir::{Dir, include_dir};

static LIBRARY: Dir<'static> = include_dir!("$CARGO_MANIFEST_DIR/library");

pub(in crate::driver) fn text(module: &str) -> Option<&'static str> {
    LIBRARY.get_file(file_name(module))?.contents_utf8()
}

pub(in crate::driver) fn file_name(module: &str) -> String {
    format!("{}.agda", module.replace('.', "/"))
}

/// No file on the include path can stand in for one of these, since `--safe` trusts their postulates.
pub(in crate::driver) fn is_builtin(module: &str) -> bool {
    module.starts_with("Agda.") && text(module).is_some()
}

/// The feature that a module of Agda's own belongs to, if that feature is not built.
pub(in crate::driver) fn unsupported_feature(module: &str) -> Option<&'static str> {
    let within =
        |parent: &str| module.strip_prefix(parent).is_some_and(|rest| rest.is_empty() || rest.starts_with('.'));
    let features = [
        ("Agda.Builtin.Reflection", "reflection"),
        ("Agda.Builtin.Cubical", "cubical features"),
        ("Agda.Primitive.Cubical", "cubical features"),
        ("Agda.Builtin.Equality.Rewrite", "rewrite rules"),
    ];
    features.into_iter().find(|(parent, _)| within(parent)).map(|(_, feature)| feature)
}

/// The names in the folder of a module's file.
pub(in crate::driver) fn siblings(folder: &str) -> impl Iterator<Item = String> {
    let files = LIBRARY.get_dir(folder).into_iter().flat_map(Dir::files);
    files.filter_map(|file| Some(file.path().file_name()?.to_str()?.to_owned()))
}

/// The names of the folders in one.
pub(in crate::driver) fn subfolders(folder: &str) -> impl Iterator<Item = String> {
    let parent = if folder.is_empty() { Some(&LIBRARY) } else { LIBRARY.get_dir(folder) };
    parent.into_iter().flat_map(Dir::dirs).filter_map(|inner| Some(inner.path().file_name()?.to_str()?.to_owned()))
}

/// The modules that declare `name`, or an operator with that word, at their top level. It is read from their text, without checking them.
pub(in crate::driver) fn declaring(name: &str) -> Vec<Name> {
    let (mut modules, mut folders) = (Vec::new(), vec![&LIBRARY]);
    while let Some(folder) = folders.pop() {
        folders.extend(folder.dirs());
        for file in folder.files() {
            let module = file.path().to_str().and_then(|path| path.strip_suffix(".agda"));
            if let (Some(module), Some(text)) = (module, file.contents_utf8())
                && text.split_whitespace().any(|word| spells(word, name))
                && declares(&syntax::parse(text, Format::Plain, Limits::default()).file.module.body, name)
            {
                modules.push(module.replace('/', ".").into());
            }
        }
    }
    modules
}

fn spells(declared: &str, name: &str) -> bool {
    declared == name || declared.split('_').any(|word| word == name)
}

fn declares(decls: &[Decl], name: &str) -> bool {
    decls.iter().any(|decl| match &decl.kind {
        DeclKind::Signature(signature) => spells(&signature.name.name, name),
        DeclKind::Signatures(_, signatures) => signatures.iter().any(|signature| spells(&signature.name.name, name)),
        DeclKind::Data(data) => spells(&data.name.name, name) || data.constructors.as_ref().is_some_and(|it| declares(it, name)),
        DeclKind::Record(record) => {
            let is_it = |(directive, _): &(RecordDirective, _)| {
                matches!(directive, RecordDirective::Constructor { name: constructor, .. } if spells(&constructor.name, name))
            };
            spells(&record.name.name, name) || record.body.as_ref().is_some_and(|body| body.directives.iter().any(is_it))
        }
        DeclKind::Block(kind, members) => *kind != BlockKind::Private && declares(members, name),
        _ => false,
    })
}
