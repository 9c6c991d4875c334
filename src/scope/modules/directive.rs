//! `using`, `hiding` and `renaming`, and the opening of what they select.

use super::{ModuleBinder, Site};
use crate::base::{Name, Span};
use crate::scope::group::{Access, Declarations};
use crate::scope::names::{Entry, Kind, ModuleEntry, Namespace};
use crate::scope::tree::Route;
use crate::scope::{ErrorKind, Ignored, Scoped, WarningKind};
use crate::syntax::tree::{ImportDirective, ImportedName, Namespace as Sort, QName, Renaming};
use rustc_hash::FxHashSet;
use std::sync::Arc;

type Key<'d> = (Sort, &'d Name);

fn key(imported: &ImportedName) -> Key<'_> {
    (imported.namespace, &imported.name.name)
}

fn has(members: &Namespace, (sort, name): Key) -> bool {
    if sort == Sort::Value { members.names.contains(name) } else { members.modules.contains(name) }
}

impl ModuleBinder<'_, '_> {
    /// The members that the directive lets through; `None` if it changes nothing.
    ///
    /// What is said of a name holds for the module of that name too, unless the directive mentions the module.
    pub fn select(
        &mut self,
        module: &ModuleEntry,
        written: &QName,
        directive: &ImportDirective,
    ) -> Scoped<Option<Arc<Namespace>>> {
        let ImportDirective { using, hiding, renaming, .. } = directive;
        if using.is_none() && hiding.is_empty() && renaming.is_empty() {
            return Ok(None);
        }
        let all = self.scope.store.namespace(module.members);
        self.surveyor.note_directive(&all, directive);
        let mentioned = self.check_directive(&all, written, directive)?;
        let covers_module =
            |name: &Name| mentioned.contains(&(Sort::Value, name)) && !mentioned.contains(&(Sort::Module, name));
        let mut selected = Namespace::default();
        let copy = |selected: &mut Namespace, from: &ImportedName, to: &Name, renaming: Option<&Renaming>| {
            let name = &from.name.name;
            if from.namespace == Sort::Value {
                for mut entry in all.names.get(name).cloned() {
                    if let Some(fixity) = renaming.and_then(|renaming| renaming.fixity) {
                        entry.annotations_mut().fixity = Some(Declarations::fixity(fixity));
                    }
                    selected.add(to.clone(), entry);
                }
            }
            if from.namespace == Sort::Module || covers_module(name) {
                for inner in all.modules.get(name) {
                    selected.add_module(to.clone(), inner.clone(), self.scope.store.instances_of(inner));
                }
            }
        };
        if let Some(using) = using {
            let mut seen = FxHashSet::default();
            using
                .iter()
                .filter(|each| seen.insert(key(each)))
                .for_each(|each| copy(&mut selected, each, &each.name.name, None));
        } else {
            for (name, entry) in all.names.iter().filter(|(name, _)| !mentioned.contains(&(Sort::Value, name))) {
                selected.add(name.clone(), entry.clone());
            }
            let is_mentioned = |name| [Sort::Value, Sort::Module].iter().any(|sort| mentioned.contains(&(*sort, name)));
            for (name, inner) in all.modules.iter().filter(|(name, _)| !is_mentioned(*name)) {
                selected.add_module(name.clone(), inner.clone(), self.scope.store.instances_of(inner));
            }
        }
        renaming.iter().for_each(|each| copy(&mut selected, &each.from, &each.to.name, Some(each)));
        Ok(Some(Arc::new(selected)))
    }

    /// Gives the members that the directive mentions.
    fn check_directive<'d>(
        &mut self,
        all: &Namespace,
        written: &QName,
        directive: &'d ImportDirective,
    ) -> Scoped<FxHashSet<Key<'d>>> {
        let mut mentioned = FxHashSet::default();
        let mut listed = Vec::new();
        for each in directive.using.iter().flatten() {
            if mentioned.insert(key(each)) {
                listed.push(each);
            } else {
                self.problems.ignore(each.name.span, Ignored::RepeatedUsing);
            }
        }
        let mut brought: FxHashSet<Key> = mentioned.iter().copied().filter(|each| has(all, *each)).collect();
        for each in directive.hiding.iter().chain(directive.renaming.iter().map(|renaming| &renaming.from)) {
            if !mentioned.insert(key(each)) {
                return self
                    .problems
                    .fail(each.name.span, ErrorKind::RepeatedInDirective { name: each.name.name.clone() });
            }
            listed.push(each);
        }
        for each in listed.into_iter().filter(|each| !has(all, key(each))) {
            mentioned.remove(&key(each));
            let name = each.name.name.clone();
            let similar = match each.namespace {
                Sort::Value => self.problems.similar(&name, all.names.names()),
                Sort::Module => self.problems.similar(&name, all.modules.names()),
            };
            self.problems
                .warn(each.name.span, WarningKind::NotExported { module: written.to_string().into(), name, similar });
        }
        for Renaming { from, to, fixity } in directive.renaming.iter().filter(|each| has(all, key(&each.from))) {
            if !brought.insert((from.namespace, &to.name)) {
                return self.problems.fail(to.span, ErrorKind::RepeatedInDirective { name: to.name.clone() });
            }
            if fixity.is_some() && from.namespace == Sort::Module {
                self.problems.ignore(to.span, Ignored::ModuleFixity);
            }
        }
        for each in directive.hiding.iter().filter(|each| directive.using.is_some() && has(all, key(each))) {
            if each.namespace == Sort::Value || !mentioned.contains(&(Sort::Value, &each.name.name)) {
                self.problems.ignore(each.name.span, Ignored::Hiding);
            }
        }
        Ok(mentioned)
    }

    /// Makes the members visible, each with `route` after its own.
    pub(super) fn open(
        &mut self,
        members: &Namespace,
        route: &Route,
        span: Span,
        access: Access,
        site: Site,
    ) -> Scoped<()> {
        // Members that came by one route stand together, and can share the longer one.
        let mut last = (Route::default(), route.clone());
        for (name, member) in members.names.iter() {
            if member.target.route != last.0 {
                last = (member.target.route.clone(), member.target.route.followed_by(route));
                self.check_route(&last.1, span)?;
            }
            let mut entry = member.rerouted(|_| last.1.clone());
            if site == Site::Let && entry.kind == Kind::Variable {
                entry.kind = Kind::LetOpenedVariable;
            }
            if entry.is_instance {
                self.scope.reach_instances([entry.target.clone()]);
            }
            self.scope.literals.note_name(name, &entry.target);
            if access == Access::Public {
                self.export(name, &entry, span);
            }
            self.scope.visible.add(name, entry);
        }
        for (name, inner) in members.modules.iter() {
            let inner = inner.through(route);
            self.check_route(&inner.member_route, span)?;
            let exported = self.scope.exports().modules.get(name).next().map(|known| known.is_same(&inner));
            if access == Access::Public && exported == Some(false) {
                self.problems.error(span, ErrorKind::ModuleClash { name: name.clone() });
            } else {
                self.bind_module(name, inner, if exported.is_none() { access } else { Access::Private });
            }
        }
        Ok(())
    }

    /// A module exports one thing by each name, but for overloading.
    fn export(&mut self, name: &Name, entry: &Entry, span: Span) {
        let exports = &self.scope.exports().names;
        if exports.get(name).any(|known| known.target == entry.target) {
            return;
        }
        let clash = exports
            .get(name)
            .find(|known| !known.kind.overloads(entry.kind))
            .map(|known| self.scope.store.origin(known));
        match clash {
            Some(previous) => _ = self.problems.error(span, ErrorKind::NameClash { name: name.clone(), previous }),
            None => self.scope.exports_mut().add(name.clone(), entry.clone()),
        }
    }
}
