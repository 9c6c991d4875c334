//! What has been admitted. An environment begins with its imports, grows by `admit` alone, and ends as a module.

use super::*;
use crate::base::ModuleId;
use crate::base::primitive::Primitive;
use crate::base::stored::{self, Table};

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Definition {
    pub declaration: Declaration,
    pub facts: Facts,
}

/// What the kernel has worked out about a declaration. Each fact is computed once, when the declaration is admitted.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Facts {
    /// How each argument is used. One that is not listed is `Mixed`.
    pub occurrences: Vec<Occurrence>,
    /// A type that uses itself, or a function that names itself, through the declarations of its block.
    pub is_recursive: bool,
    /// The same for all the declarations of a block that name one another.
    pub cycle: Option<DefId>,
    pub has_eta: bool,
    /// The positions of the fields whose types lead back to their record.
    pub recursive_fields: Vec<u32>,
    /// For each argument of a constructor, whether the indices determine it.
    pub forced: Vec<bool>,
    /// Its forced arguments may lie in a larger universe, so no module counts them as parts of it.
    pub hides_forced: bool,
    pub unfolds: bool,
    pub is_inline: bool,
    /// If set, the function unfolds only under a projection that is not one of these.
    /// Otherwise it would have no normal form, like `ones = cons 1 ones`.
    pub waits_past: Option<Vec<Field>>,
    /// Computes the function on literals.
    pub native: Option<Primitive>,
    /// The positions of the arguments that make no difference to the function.
    pub unused: Vec<u32>,
    pub recursion: Option<RecursionRule>,
}

/// The rule that admitted a cycle of calls.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) enum RecursionRule {
    Structural,
    Guarded,
    Depths,
}

/// All that was admitted from one file. It never changes.
#[derive(Debug)]
pub(crate) struct Module {
    header: Header,
    imports: Vec<Arc<Module>>,
    definitions: Table<Definition>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
struct Header {
    id: ModuleId,
    builtins: Vec<(Builtin, DefId)>,
    /// Neither it nor any of its imports has an assumption.
    is_safe: bool,
}

#[derive(Clone, Debug)]
pub(crate) struct Environment {
    own: Header,
    rules: Rules,
    definitions: Vec<Option<Arc<Definition>>>,
    imports: Vec<Arc<Module>>,
    /// The imports at any depth.
    reached: FxHashMap<ModuleId, Arc<Module>>,
    builtins: [Option<DefId>; Builtin::ALL.len()],
}

impl Environment {
    pub fn new(id: ModuleId, rules: Rules, imports: Vec<Arc<Module>>) -> Result<Environment, ModuleError> {
        let (mut reached, mut builtins) = (FxHashMap::default(), [None; Builtin::ALL.len()]);
        let mut pending: Vec<&Arc<Module>> = imports.iter().collect();
        while let Some(module) = pending.pop() {
            match reached.get(&module.id()) {
                Some(known) if Arc::ptr_eq(known, module) => continue,
                None if module.id() != id => reached.insert(module.id(), module.clone()),
                _ => return Err(ModuleError::SameIdentity(module.id())),
            };
            for &(role, def) in &module.header.builtins {
                if *builtins[role as usize].get_or_insert(def) != def {
                    return Err(ModuleError::BuiltinTwice(role));
                }
            }
            pending.extend(&module.imports);
        }
        Ok(Environment { imports, reached, builtins, ..Environment::alone(id, rules) })
    }

    /// With no imports.
    pub fn alone(id: ModuleId, rules: Rules) -> Environment {
        let (own, builtins) = (Header { id, builtins: Vec::new(), is_safe: false }, [None; Builtin::ALL.len()]);
        let (definitions, imports, reached) = Default::default();
        Environment { own, rules, definitions, imports, reached, builtins }
    }

    /// The only way to a safe module. One that says `--safe` is refused if it rests on any assumption.
    pub fn finish(&self) -> Result<Module, ModuleError> {
        let option = self.rules.unsafe_flags().next().map(ModuleError::UnsafeOption);
        let import = self.imports.iter().find(|it| !it.is_safe()).map(|it| ModuleError::UnsafeImport(it.id()));
        let mut declarations = self.definitions.iter().flatten().map(|it| &it.declaration);
        let assumed = declarations.find_map(|it| Some(ModuleError::Assumed(it.id, *it.assumptions.first()?)));
        match option.or(import).or(assumed) {
            Some(error) if self.rules.safe => Err(error),
            error => Ok(self.module(error.is_none())),
        }
    }

    /// What has been admitted of a module with errors. It counts as unsafe, so no safe module can import it.
    pub fn abandon(&self) -> Module {
        self.module(false)
    }

    fn module(&self, is_safe: bool) -> Module {
        let definitions = Table::of(self.definitions.clone());
        Module { header: Header { is_safe, ..self.own.clone() }, imports: self.imports.clone(), definitions }
    }

    pub fn id(&self) -> ModuleId {
        self.own.id
    }

    pub fn rules(&self) -> &Rules {
        &self.rules
    }

    #[inline(always)]
    pub fn get(&self, id: DefId) -> Option<&Definition> {
        if id.module == self.own.id {
            self.definitions.get(id.index as usize)?.as_deref()
        } else {
            self.reached.get(&id.module)?.get(id.index)
        }
    }

    pub fn declaration(&self, id: DefId) -> Option<&Declaration> {
        Some(&self.get(id)?.declaration)
    }

    pub fn record(&self, id: DefId) -> Option<&Record> {
        self.declaration(id)?.as_record()
    }

    pub fn constructor(&self, id: DefId) -> Option<&Constructor> {
        self.declaration(id)?.as_constructor()
    }

    pub fn tag(&self, constructor: DefId) -> Option<Tag> {
        Some(Tag { def: constructor, position: self.constructor(constructor)?.position })
    }

    pub fn is_coinductive(&self, id: DefId) -> bool {
        self.record(id).is_some_and(Record::is_coinductive)
    }

    pub fn assumes(&self, id: DefId, assumption: Assumption) -> bool {
        self.declaration(id).is_some_and(|declaration| declaration.assumes(assumption))
    }

    pub fn builtin(&self, role: Builtin) -> Option<DefId> {
        self.builtins[role as usize]
    }

    pub fn is_builtin(&self, id: DefId, role: Builtin) -> bool {
        self.builtin(role) == Some(id)
    }

    /// Only a definition of this module can change.
    pub(super) fn get_mut(&mut self, id: DefId) -> Option<&mut Definition> {
        let own = (id.module == self.own.id).then_some(&mut self.definitions)?;
        own.get_mut(id.index as usize)?.as_mut().map(Arc::make_mut)
    }

    pub(super) fn update(&mut self, id: DefId, change: impl FnOnce(&mut Facts)) {
        if let Some(definition) = self.get_mut(id) {
            change(&mut definition.facts);
        }
    }

    pub(super) fn set(&mut self, index: u32, definition: Option<Definition>) {
        let index = index as usize;
        self.definitions.resize(self.definitions.len().max(index + 1), None);
        self.definitions[index] = definition.map(Arc::new);
    }

    pub(super) fn set_builtin(&mut self, role: Builtin, def: Option<DefId>) {
        self.builtins[role as usize] = def;
        self.own.builtins.retain(|(own, _)| *own != role);
        self.own.builtins.extend(def.map(|def| (role, def)));
    }
}

impl Module {
    pub fn id(&self) -> ModuleId {
        self.header.id
    }

    pub fn is_safe(&self) -> bool {
        self.header.is_safe
    }

    pub fn get(&self, index: u32) -> Option<&Definition> {
        self.definitions.get(index).map(|definition| &**definition)
    }

    pub fn definitions(&self) -> impl Iterator<Item = &Definition> {
        (0..self.definitions.len()).filter_map(|index| self.get(index))
    }

    /// Appends the module to `bytes`, for the cache. `None` if there would be more than `limit` of them.
    pub fn store(&self, bytes: &mut Vec<u8>, limit: usize) -> Option<()> {
        stored::write(&self.header, bytes, limit)?;
        self.definitions.write(bytes, limit)
    }

    /// Reads what `store` wrote at `position`, and checks nothing: whoever calls this trusts the cache.
    pub fn restore(bytes: &Arc<Vec<u8>>, position: &mut usize, imports: Vec<Arc<Module>>) -> Option<Module> {
        Some(Module { header: stored::read(bytes, position)?, definitions: Table::read(bytes, position)?, imports })
    }
}
