//! From a name in the text to what it stands for, or to the error that says why it stands for nothing.

use super::names::{Entries, Kind, ModuleEntry, Scope};
use super::survey::Surveyor;
use super::tree::LocalId;
use super::{ErrorKind, Feature, Origin, Problems, Reported, Scoped, WarningKind};
use crate::base::{Builtin, Name, Span};
use crate::syntax::tree::QName;

pub(super) enum Meaning {
    Local(LocalId),
    /// One entry, or several that overload each other.
    Entries(Entries),
    /// `Set₁` and its like.
    NumberedSort(Builtin, u32),
}

pub(super) struct Resolver<'r> {
    scope: &'r Scope<'r>,
    problems: &'r mut Problems,
    surveyor: &'r mut Surveyor,
}

impl<'r> Resolver<'r> {
    pub fn new(scope: &'r Scope<'r>, problems: &'r mut Problems, surveyor: &'r mut Surveyor) -> Self {
        Resolver { scope, problems, surveyor }
    }

    pub fn resolve(&mut self, name: &QName) -> Scoped<Meaning> {
        if name.qualifier.is_empty()
            && let Some(local) = self.resolve_local(&name.name, name.span)
        {
            return local;
        }
        let entries = self.scope.entries(&name.qualifier, &name.name);
        if !entries.is_empty() {
            return self.choose(entries, &name.name, name.span).map(Meaning::Entries);
        }
        match self.scope.numbered_sort(&name.qualifier, &name.name) {
            Some((sort, number)) => {
                self.surveyor.note_entries(
                    name.span,
                    &self.scope.entries(&name.qualifier, name.name.trim_end_matches(char::is_numeric)),
                );
                Ok(Meaning::NumberedSort(sort, number))
            }
            None => Err(self.unknown_name(name)),
        }
    }

    /// A variable hides the definitions that were visible before it, and is ambiguous with later ones.
    fn resolve_local(&mut self, name: &Name, span: Span) -> Option<Scoped<Meaning>> {
        let bound = self.scope.locals.get(name)?;
        self.surveyor.note_local(span, bound);
        if self.scope.visible.names.len() == bound.definitions_before {
            return Some(Ok(Meaning::Local(bound.id)));
        }
        let mut later = self.scope.visible.names.since(bound.definitions_before, name).peekable();
        if later.peek().is_none() {
            return Some(Ok(Meaning::Local(bound.id)));
        }
        let binder = Origin { module: self.scope.store.id(), span: bound.span };
        let origins = [binder].into_iter().chain(later.filter_map(|entry| self.scope.store.origin(entry))).collect();
        Some(self.problems.fail(span, ErrorKind::AmbiguousName { name: name.clone(), origins }))
    }

    /// Checks that the entries, of which there is at least one, can be used by this name here.
    pub fn choose(&mut self, mut entries: Entries, name: &Name, span: Span) -> Scoped<Entries> {
        self.surveyor.note_entries(span, &entries);
        if entries[1..].iter().any(|other| !entries[0].kind.overloads(other.kind)) {
            let origins = entries.iter().filter_map(|entry| self.scope.store.origin(entry)).collect();
            return self.problems.fail(span, ErrorKind::AmbiguousName { name: name.clone(), origins });
        }
        if !self.scope.sees_abstract {
            entries.retain(|entry| entry.kind != Kind::AbstractConstructor);
        }
        match &entries[..] {
            [] => return self.problems.fail(span, ErrorKind::AbstractConstructor { name: name.clone() }),
            [entry] => {
                if let Some(text) = self.scope.store.usage_warning(entry) {
                    self.problems.warn(span, WarningKind::FromLibrary(text.clone()));
                }
            }
            _ => {}
        }
        Ok(entries)
    }

    pub fn resolve_module(&mut self, name: &QName) -> Scoped<ModuleEntry> {
        let mut modules = self.scope.modules_at(&name.parts().cloned().collect::<Vec<_>>());
        match modules.len() {
            1 => {
                self.surveyor.note_module(name.span, &modules[0]);
                Ok(modules.remove(0))
            }
            0 => Err(self.unknown_module(name.span, name.to_string().into())),
            _ => self.problems.fail(name.span, ErrorKind::AmbiguousModule { name: name.to_string().into() }),
        }
    }

    fn unknown_module(&mut self, span: Span, name: Name) -> Reported {
        if let Some(reported) = self.problems.lost_names() {
            return reported;
        }
        let similar = self.problems.similar(&name, self.scope.visible.modules.names());
        self.problems.error(span, ErrorKind::UnknownModule { name, similar })
    }

    pub fn unknown_name(&mut self, name: &QName) -> Reported {
        if let Some(reported) = self.problems.lost_names() {
            return reported;
        }
        if name.name == "constructor"
            && let Some((last, qualifier)) = name.qualifier.split_last()
        {
            let record = QName { span: name.span, qualifier: qualifier.into(), name: last.clone() };
            let kind = ErrorKind::NotARecord { name: record.to_string().into() };
            return self.resolve(&record).err().unwrap_or_else(|| self.problems.error(name.span, kind));
        }
        let stem = name.name.trim_end_matches(|letter: char| letter.is_numeric());
        if stem == "Prop" && name.qualifier.is_empty() {
            return self.problems.error(name.span, ErrorKind::Unsupported(Feature::Prop));
        }
        let (similar, suppliers) = if name.qualifier.is_empty() {
            let similar =
                self.problems.similar(&name.name, self.scope.visible.names.names().chain(self.scope.locals.names()));
            let is_worth_asking = self.problems.wants_suggestions();
            (similar, if is_worth_asking { self.scope.store.imports.suppliers(&name.name) } else { Vec::new() })
        } else {
            let modules = self.scope.modules_at(&name.qualifier);
            let qualifier = name.qualifier.join(".");
            if modules.is_empty() {
                return self.unknown_module(name.span, qualifier.into());
            }
            let namespaces: Vec<_> = modules.iter().map(|module| self.scope.store.namespace(module.members)).collect();
            let similar =
                self.problems.similar(&name.name, namespaces.iter().flat_map(|members| members.names.names()));
            (similar.iter().map(|member| format!("{qualifier}.{member}").into()).collect(), Vec::new())
        };
        let unopened = if name.qualifier.is_empty() { self.modules_holding(&name.name) } else { Vec::new() };
        self.problems
            .error(name.span, ErrorKind::UnknownName { name: name.to_string().into(), similar, suppliers, unopened })
    }

    fn modules_holding(&self, name: &str) -> Vec<Name> {
        if !self.problems.wants_suggestions() {
            return Vec::new();
        }
        let holds = |module: &&Name| !self.scope.entries(std::slice::from_ref(module), name).is_empty();
        let mut modules: Vec<Name> = self.scope.visible.modules.names().filter(holds).cloned().collect();
        modules.sort_unstable();
        modules.dedup();
        modules
    }
}
