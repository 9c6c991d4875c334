//! Each test shows the scoped tree of a text, or what is refused in it.
//!
//! In a tree, `x#2` is the bound variable with that number, `f/A` is `f` through the application `A`,
//! `c|c` is overloaded, `'c` is a constructor and `.f` a field.

mod clauses;
mod declarations;
mod expressions;
mod messages;
mod modules;
mod operators;
mod scale;
mod show;

use super::{Checked, Imports, Interface, PRIMITIVE_MODULE, check_file};
use crate::base::{ModuleId, Name, Options};
use crate::report::{self, Diagnostic};
use crate::syntax;
use expect_test::Expect;
use std::sync::Arc;

/// The next module may import these. They have been stored and read back, as in the cache.
#[derive(Default)]
struct Library {
    modules: Vec<(&'static str, Arc<Interface>)>,
}

impl Imports for Library {
    fn by_name(&self, module: &str) -> Option<Arc<Interface>> {
        self.modules.iter().find(|(name, _)| *name == module).map(|(_, interface)| interface.clone())
    }

    fn by_id(&self, module: ModuleId) -> Option<Arc<Interface>> {
        self.modules.get(module.0 as usize).map(|(_, interface)| interface.clone())
    }

    fn suppliers(&self, name: &str) -> Vec<Name> {
        self.modules.iter().filter(|(_, interface)| interface.exports(name)).map(|(name, _)| (*name).into()).collect()
    }
}

const BASE: &str = "
data N : Set where
  zero : N
  suc : N → N
data L : Set where
  [] : L
  _∷_ : N → L → L
record P : Set where
  constructor _,_
  field fst snd : N
open P public
postulate
  _+_ _*_ _-_ _==_ f g : N
  a b c : N
infixr 4 _,_
infix 4 _==_
infixr 5 _∷_
infixl 6 _+_ _-_
infixl 7 _*_
";

impl Library {
    /// With the sorts, and with `Base`, which every test opens.
    fn new() -> Library {
        let sorts = Options { no_import_sorts: true, ..Options::default() };
        let mut library = Library::default();
        library.add(PRIMITIVE_MODULE, include_str!("../../../library/Agda/Primitive.agda"), &sorts);
        library.add("Base", BASE, &Options::default());
        library
    }

    fn with(mut self, name: &'static str, text: &str) -> Library {
        self.add(name, text, &Options::default());
        self
    }

    fn add(&mut self, name: &'static str, text: &str, options: &Options) {
        let checked = self.scope(text, name, options);
        assert_eq!(checked.errors, []);
        let stored = postcard::to_stdvec(&checked.interface).unwrap();
        self.modules.push((name, Arc::new(postcard::from_bytes(&stored).unwrap())));
    }

    fn scope(&self, text: &str, name: &str, options: &Options) -> Checked {
        let parsed = syntax::parse(text, syntax::Format::Plain, syntax::Limits::default());
        assert!(parsed.errors.is_empty() || text.contains("-- unreadable"), "{:?}", parsed.errors);
        check_file(&parsed.file, ModuleId(self.modules.len() as u32), name, options, self)
    }

    fn diagnostics(&self, text: &str, options: &Options) -> (Checked, Vec<Diagnostic>) {
        let checked = self.scope(text, "Test", options);
        let errors = checked.errors.iter().map(report::scope::diagnostic);
        let diagnostics = errors.chain(checked.warnings.iter().map(report::scope::warning)).collect();
        (checked, diagnostics)
    }

    /// The errors and warnings, each with the text that it points at; and the tree, if there is no error.
    fn check_with(&self, source: &str, options: &Options, expected: Expect) {
        let text = format!("module Test where\nopen import Base\n{}", unindent(source));
        let (checked, diagnostics) = self.diagnostics(&text, options);
        let mut shown = String::new();
        for diagnostic in &diagnostics {
            assert!(report::explain::find(&diagnostic.code).is_some(), "no page explains `{}`", diagnostic.code);
            let place = diagnostic.primary.as_ref().map_or("", |label| &text[label.span.range()]);
            let place = place.lines().next().unwrap_or("");
            shown += &format!("{} at «{place}»: {}\n", diagnostic.code, diagnostic.message);
        }
        if checked.errors.is_empty() {
            shown += &show::file(&checked, self);
        }
        expected.assert_eq(&shown);
    }

    fn check(&self, source: &str, expected: Expect) {
        self.check_with(source, &Options::default(), expected);
    }
}

fn check(source: &str, expected: Expect) {
    Library::new().check(source, expected);
}

fn unindent(source: &str) -> String {
    let lines = || source.lines().filter(|line| !line.trim().is_empty());
    let margin = lines().map(|line| line.len() - line.trim_start().len()).min().unwrap_or(0);
    lines().map(|line| format!("{}\n", &line[margin..])).collect()
}
