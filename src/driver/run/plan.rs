//! The import graph: which modules are checked, after which, and what is wrong between them.

use super::load::{FileIndex, Given, Import, Loader, Visit};
use crate::base::{Dialect, stack};
use crate::driver::files::file::{File, Word};
use crate::driver::files::search::Origin;
use crate::driver::flags::Flags;
use crate::report::Diagnostic;
use crate::report::driver::{Error, Mismatch};
use crate::scope::PRIMITIVE_MODULE;
use rustc_hash::FxHashMap;
use std::sync::Arc;

/// A position in [`Plan::units`].
pub(super) type UnitIndex = usize;

/// A file with its imports resolved.
pub(in crate::driver) struct Unit {
    pub file: Arc<File>,
    pub flags: Flags,
    pub imports: Vec<(Word, UnitIndex)>,
    /// About its name, options and imports. It is checked only if all are warnings.
    pub faults: Vec<Diagnostic>,
    /// The user has named the file.
    pub is_given: bool,
}

/// Each unit stands after those that it imports.
#[derive(Default)]
pub(in crate::driver) struct Plan {
    pub units: Vec<Unit>,
    /// The files as the user names them, in order.
    pub given: Vec<(String, UnitIndex)>,
}

struct Planner<'a> {
    loader: Loader<'a>,
    plan: Plan,
    /// `None` while its imports are being planned.
    visited: FxHashMap<Visit, Option<UnitIndex>>,
    /// The chain of imports that leads to the file at hand.
    chain: Vec<Visit>,
    /// A file that several search paths reach is one unit, where they agree on its imports.
    shared: FxHashMap<(FileIndex, Vec<Option<UnitIndex>>), UnitIndex>,
}

impl Plan {
    pub(super) fn new(loader: Loader, given: Vec<Given>) -> Plan {
        let (plan, visited, chain, shared) = Default::default();
        let mut planner = Planner { loader, plan, visited, chain, shared };
        for Given { name, file, visit, makeshift } in given {
            let unit = match (visit, makeshift) {
                (Ok(visit), _) => {
                    let unit = planner.visit(visit);
                    let Unit { flags, faults, is_given, .. } = &mut planner.plan.units[unit];
                    if !*is_given {
                        faults.extend(weighed(planner.loader.search_faults(visit), flags));
                    }
                    unit
                }
                (Err(error), Some(visit)) => {
                    let unit = planner.visit(visit);
                    planner.plan.units[unit].faults = weighed([error], &Flags::default());
                    unit
                }
                (Err(error), None) => planner.add(file, Flags::default(), Vec::new(), vec![error]),
            };
            planner.plan.units[unit].is_given = true;
            planner.plan.given.push((name, unit));
        }
        planner.plan
    }

    /// Every unit that this one reaches, each with the direct import that leads to it first.
    pub fn reach(&self, unit: UnitIndex) -> Vec<(UnitIndex, &Word)> {
        let mut seen = vec![false; unit];
        let mut reached = Vec::new();
        for (name, import) in &self.units[unit].imports {
            let mut pending = vec![*import];
            while let Some(next) = pending.pop() {
                if !std::mem::replace(&mut seen[next], true) {
                    reached.push((next, name));
                    pending.extend(self.units[next].imports.iter().map(|&(_, import)| import));
                }
            }
        }
        reached
    }
}

impl Planner<'_> {
    fn add(&mut self, file: FileIndex, flags: Flags, imports: Vec<(Word, UnitIndex)>, errors: Vec<Error>) -> UnitIndex {
        let file = self.loader.files[file.0].clone();
        self.plan.units.push(Unit { file, faults: weighed(errors, &flags), flags, imports, is_given: false });
        self.plan.units.len() - 1
    }

    fn visit(&mut self, visit: Visit) -> UnitIndex {
        if let Some(&Some(unit)) = self.visited.get(&visit) {
            return unit;
        }
        self.visited.insert(visit, None);
        self.chain.push(visit);
        let (flags, mut errors) = self.loader.flags(visit.file);
        let (mut imports, mut targets) = (Vec::new(), Vec::new());
        // An option that is refused may be why an import cannot be found. An editor needs the others all the same.
        let mut wanted = self.loader.imports.remove(&visit).unwrap_or_default();
        let is_refused = weighed(errors.clone(), &flags).iter().any(Diagnostic::is_error);
        wanted.retain(|import| !is_refused || (self.loader.is_for_editor() && import.target.is_ok()));
        for import in wanted {
            let target = stack::deeper(|| self.follow(&import));
            targets.push(target.as_ref().ok().copied());
            match target {
                Ok(unit) => {
                    errors.extend(self.mismatches(&flags, &import.name, unit));
                    imports.push((import.name, unit));
                }
                Err(error) => errors.push(error),
            }
        }
        self.chain.pop();

        let key = (visit.file, targets);
        let unit = self.shared.get(&key).copied().unwrap_or_else(|| self.add(visit.file, flags, imports, errors));
        self.shared.insert(key, unit);
        self.visited.insert(visit, Some(unit));
        unit
    }

    fn follow(&mut self, import: &Import) -> Result<UnitIndex, Error> {
        let target = import.target.clone()?;
        let (span, module) = (import.name.span, import.name.text.clone());
        let file = &self.loader.files[target.file.0];
        if file.is_readable() && file.module_name() != module {
            return Err(Error::WrongModule { span, module, file: file.source.name.clone(), found: file.module_name() });
        }
        if self.visited.get(&target) == Some(&None) {
            let cycle = self.chain.iter().skip_while(|&&visit| visit != target);
            let modules = cycle.map(|visit| self.loader.files[visit.file.0].module_name()).collect();
            return Err(Error::Cycle { span, modules });
        }
        Ok(self.visit(target))
    }

    fn mismatches(&self, flags: &Flags, name: &Word, imported: UnitIndex) -> Vec<Error> {
        let imported = &self.plan.units[imported];
        if name.text == PRIMITIVE_MODULE || !imported.file.is_readable() {
            return Vec::new();
        }
        // Agda passes `--guardedness` on only to keep it apart from sizes, which are never trusted here.
        let is_own_library = matches!(imported.file.origin, Origin::Embedded(_))
            && !imported.flags.options.builtin_module
            && flags.options.dialect == Dialect::Rondeau;
        let matters = |mismatch: &Mismatch| !(is_own_library && *mismatch == Mismatch::Infective("--guardedness"));
        let error = |mismatch| Error::Mismatch { span: name.span, module: name.text.clone(), mismatch };
        flags.mismatches(&imported.flags).filter(matters).map(error).collect()
    }
}

/// As errors or warnings, by the options of the file that they are about.
fn weighed(errors: impl IntoIterator<Item = Error>, flags: &Flags) -> Vec<Diagnostic> {
    errors.into_iter().filter_map(|error| flags.warnings.filter(error.in_dialect(flags.options.dialect))).collect()
}
