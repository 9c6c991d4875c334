//! The module and all that it imports, as the kernel was given them.

use super::Opened;
use crate::base::{DefId, ModuleId, Name};
use crate::driver::run::plan::{Plan, Unit};
use crate::export::{self, Contents, Label};
use crate::kernel::Rules;
use crate::report::term::qualified_name;

/// What an export needs to know of a module besides its blocks.
pub(in crate::driver) struct Provenance {
    id: ModuleId,
    name: Name,
    imports: Vec<ModuleId>,
    rules: Rules,
}

impl Provenance {
    pub fn of(plan: &Plan, unit: &Unit) -> Provenance {
        let mut imports: Vec<ModuleId> = unit.imports.iter().map(|&(_, import)| plan.units[import].file.id).collect();
        imports.sort_unstable();
        imports.dedup();
        Provenance { id: unit.file.id, name: unit.file.module_name(), imports, rules: Rules::of(&unit.flags.options) }
    }
}

impl Opened {
    /// Every module must have been checked in this run, with `Options::exports`.
    pub fn export(&self) -> serde_json::Result<Vec<u8>> {
        let signature = &self.signature;
        let modules = self.provenance.iter().map(|Provenance { id, name, imports, rules }| {
            let blocks = signature.module(*id).map_or(&[][..], |module| &module.blocks);
            Contents { id: *id, name, imports, rules: *rules, blocks }
        });
        let label = |id: DefId| {
            let fields =
                signature.def(id).and_then(|def| def.as_record()).into_iter().flat_map(|record| &record.fields);
            Label {
                name: qualified_name(signature, id),
                fields: fields.map(|(binder, _)| binder.name.to_string()).collect(),
            }
        };
        export::write(modules, &label)
    }
}
