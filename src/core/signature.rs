//! All the definitions that one module can reach: its own, and those of its imports.

use super::{Def, DefKind, Field, Module, Opacity, Record, Section};
use crate::base::{Builtin, DefId, Fixity, ModuleId, OpaqueId, SectionId};
use crate::kernel::{self, Assumption, Environment, ModuleError, Pragma, Rules};
use rustc_hash::FxHashMap;
use std::sync::Arc;

#[derive(Clone, Debug)]
pub(crate) struct Signature {
    /// The module being checked.
    pub own: Module,
    imports: FxHashMap<ModuleId, Arc<Module>>,
    /// What the kernel has admitted of them.
    pub kernel: Environment,
    /// Those that go to the kernel with the block at hand.
    pub pragmas: Vec<Pragma>,
    builtins: [Option<DefId>; Builtin::ALL.len()],
    pub view: View,
    revision: u32,
}

/// The abstract and opaque definitions whose bodies can be seen from the declaration at hand.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct View {
    pub abstract_in: Vec<SectionId>,
    pub opaque: Vec<OpaqueId>,
}

impl View {
    #[inline]
    pub fn sees(&self, opacity: &Opacity) -> bool {
        opacity.abstract_in.is_none_or(|section| self.abstract_in.contains(&section))
            && opacity.opaque.as_ref().is_none_or(|(block, _)| self.opaque.contains(block))
    }
}

/// Two definitions claim one role.
#[derive(Clone, Copy, Debug)]
pub(crate) struct BuiltinClash {
    pub role: Builtin,
    pub first: DefId,
}

impl Signature {
    pub fn new(own: Module) -> Signature {
        Signature {
            kernel: Environment::alone(own.id, Rules::default()),
            pragmas: Vec::new(),
            own,
            imports: FxHashMap::default(),
            builtins: [None; Builtin::ALL.len()],
            view: View::default(),
            revision: 0,
        }
    }

    /// Brings a module within reach. The caller adds its imports too.
    pub fn import(&mut self, module: Arc<Module>) -> Result<(), BuiltinClash> {
        self.imports.insert(module.id, module.clone());
        module.builtins.iter().try_for_each(|&(role, def)| self.claim(role, def))
    }

    pub fn bind_builtin(&mut self, role: Builtin, def: DefId) -> Result<(), BuiltinClash> {
        self.claim(role, def)?;
        self.own.builtins.push((role, def));
        if super::lower::is_kernel_role(role) && !self.kernel.is_builtin(def, role) {
            self.pragmas.push(Pragma::Builtin(role, def));
        }
        Ok(())
    }

    fn claim(&mut self, role: Builtin, def: DefId) -> Result<(), BuiltinClash> {
        let first = *self.builtins[role as usize].get_or_insert(def);
        let may_repeat = matches!(role, Builtin::FromNat | Builtin::FromNeg | Builtin::FromString);
        if first == def || may_repeat { Ok(()) } else { Err(BuiltinClash { role, first }) }
    }

    #[inline]
    pub fn builtin(&self, role: Builtin) -> Option<DefId> {
        self.builtins[role as usize]
    }

    #[inline]
    pub fn is_builtin(&self, def: DefId, role: Builtin) -> bool {
        self.builtin(role) == Some(def)
    }

    #[inline]
    pub fn module(&self, id: ModuleId) -> Option<&Module> {
        if id == self.own.id { Some(&self.own) } else { self.imports.get(&id).map(|module| &**module) }
    }

    /// `None` if its declaration was refused.
    #[inline]
    pub fn def(&self, id: DefId) -> Option<&Arc<Def>> {
        self.module(id.module)?.def(id.index)
    }

    /// Only the module being checked can change.
    pub fn def_mut(&mut self, id: DefId) -> Option<&mut Def> {
        self.revision = self.revision.wrapping_add(1);
        if id.module == self.own.id { self.own.def_mut(id.index) } else { None }
    }

    pub fn fixity(&self, id: DefId) -> Option<Fixity> {
        self.module(id.module)?.fixities.get(&id.index).copied()
    }

    pub fn set_def(&mut self, id: DefId, def: Def) {
        self.revision = self.revision.wrapping_add(1);
        self.own.set_def(id.index, def);
    }

    /// Changes whenever a definition does.
    pub fn revision(&self) -> u32 {
        self.revision
    }

    /// The imports, direct or not, in no order.
    pub fn imported(&self) -> impl Iterator<Item = &Module> {
        self.imports.values().map(|module| &**module)
    }

    pub fn section(&self, id: SectionId) -> Option<&Arc<Section>> {
        self.module(id.module)?.section(id.index)
    }

    #[inline]
    pub fn can_see(&self, opacity: &Opacity) -> bool {
        self.view.sees(opacity)
    }

    /// The definition, if its body can be seen from here.
    #[inline]
    pub fn visible(&self, id: DefId) -> Option<&Arc<Def>> {
        self.def(id).filter(|def| self.can_see(&def.opacity))
    }

    pub fn is_irrelevant(&self, id: DefId) -> bool {
        self.def(id).is_some_and(|def| def.relevance == crate::base::Relevance::Irrelevant)
    }

    pub fn record(&self, id: DefId) -> Option<&Record> {
        self.visible(id)?.as_record()
    }

    /// What the kernel has admitted of the module. A safe one has no definition that the kernel has not seen.
    pub fn admitted(&self) -> Result<kernel::Module, ModuleError> {
        let has_meaning = |def: &Def| !matches!(def.kind, DefKind::Field { .. } | DefKind::Variable { .. });
        let mut ids = (0..self.own.def_count()).map(|index| DefId { module: self.own.id, index });
        match ids.find(|id| self.def(*id).is_some_and(|def| has_meaning(def)) && self.kernel.get(*id).is_none()) {
            Some(unseen) if self.kernel.rules().safe => Err(ModuleError::Assumed(unseen, Assumption::WellTyped)),
            _ => self.kernel.finish(),
        }
    }

    pub fn record_of(&self, field: Field) -> Option<DefId> {
        if let DefKind::Field { record, .. } = self.def(field.def)?.kind { Some(record) } else { None }
    }

    /// The projection that the kernel knows by its position.
    pub fn field(&self, field: kernel::Field) -> Option<Field> {
        Some(self.def(field.record)?.as_record()?.fields.get(field.position as usize)?.1)
    }

    /// The positions of the arguments that a function ignores, in order. Two calls that differ only in those are equal.
    pub fn unused_arguments(&self, id: DefId) -> &[u32] {
        self.def(id).and_then(|def| def.as_function()).map_or(&[], |function| &function.unused)
    }

    /// What a definition may see of the abstract and opaque ones.
    pub fn view_from(&self, id: DefId) -> View {
        let Some(def) = self.def(id) else { return View::default() };
        let owner = match &def.kind {
            DefKind::Constructor(constructor) => self.def(constructor.owner),
            DefKind::Field { record, .. } => self.def(*record),
            _ => None,
        };
        let opacity = &owner.unwrap_or(def).opacity;
        let sections = std::iter::successors(opacity.abstract_in.map(|_| def.section), |id| self.section(*id)?.parent);
        let opaque = opacity.opaque.iter().flat_map(|(block, more)| more.iter().copied().chain([*block]));
        View { abstract_in: sections.collect(), opaque: opaque.collect() }
    }

    /// The record that this constructor builds, if it has η.
    pub fn eta_record_of(&self, constructor: DefId) -> Option<&Record> {
        self.record(self.def(constructor)?.as_constructor()?.owner).filter(|record| record.has_eta())
    }
}
