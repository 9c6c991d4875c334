//! What an accepted module leaves for those that import it.

use crate::base::{ModuleId, Name};
use crate::core::Module;
use crate::driver::cache::{Entry, Stamp};
use crate::driver::files::embedded;
use crate::driver::files::file::File;
use crate::kernel;
use crate::scope::{self, Interface};
use rustc_hash::FxHashMap;
use std::sync::{Arc, OnceLock};

pub(in crate::driver) struct Product {
    pub file: Arc<File>,
    pub module: Arc<Module>,
    /// Only the kernel makes one, so there is no product without its consent.
    pub admitted: Arc<kernel::Module>,
    /// That of a cached module is decoded when it is first needed.
    pub interface: OnceLock<Option<Arc<Interface>>>,
    /// `None` if the module is not in the cache, and then no module that imports it is.
    pub stamp: Option<Stamp>,
}

impl Product {
    fn interface(&self) -> Option<Arc<Interface>> {
        self.interface.get_or_init(|| self.file.entry.as_ref().and_then(Entry::interface).map(Arc::new)).clone()
    }
}

/// All that one module imports.
#[derive(Default)]
pub(in crate::driver) struct Imports {
    pub direct: FxHashMap<Name, Arc<Product>>,
    pub all: FxHashMap<ModuleId, Arc<Product>>,
}

impl scope::Imports for Imports {
    fn by_name(&self, module: &str) -> Option<Arc<Interface>> {
        self.direct.get(module)?.interface()
    }

    fn by_id(&self, module: ModuleId) -> Option<Arc<Interface>> {
        self.all.get(&module)?.interface()
    }

    /// Among the modules that are imported at any depth, or else in the embedded library. Short names come first.
    fn suppliers(&self, name: &str) -> Vec<Name> {
        let supplies = |product: &&Arc<Product>| product.interface().is_some_and(|interface| interface.exports(name));
        let mut modules: Vec<Name> = self.all.values().filter(supplies).map(|it| it.file.module_name()).collect();
        if modules.is_empty() {
            modules = embedded::declaring(name);
        }
        modules.sort_by_key(|module| (module.matches('.').count(), module.clone()));
        modules
    }
}
