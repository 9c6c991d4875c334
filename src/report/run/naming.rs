//! The names by which emitted definitions call others, at the end of the file that they are for.

use crate::base::DefId;
use crate::core::Signature;
use crate::report::term;
use rustc_hash::FxHashMap;
use std::cell::RefCell;
use std::collections::BTreeSet;

pub(super) struct Naming<'a> {
    signature: &'a Signature,
    in_scope: &'a dyn Fn(DefId) -> Option<String>,
    known: RefCell<FxHashMap<DefId, String>>,
    imports: RefCell<BTreeSet<String>>,
}

impl<'a> Naming<'a> {
    pub fn new(signature: &'a Signature, in_scope: &'a dyn Fn(DefId) -> Option<String>) -> Naming<'a> {
        Naming { signature, in_scope, known: RefCell::default(), imports: RefCell::default() }
    }

    /// What has no name in scope goes by its full name, and its module is imported.
    pub fn name(&self, id: DefId) -> String {
        let find = || {
            (self.in_scope)(id).unwrap_or_else(|| {
                let top = self.signature.module(id.module).and_then(|module| module.section(1)?.name.as_ref());
                match top {
                    Some(top) if id.module != self.signature.own.id => self.import(top),
                    _ => {}
                }
                term::qualified_name(self.signature, id)
            })
        };
        self.known.borrow_mut().entry(id).or_insert_with(find).clone()
    }

    pub fn import(&self, module: &str) {
        self.imports.borrow_mut().insert(module.into());
    }

    /// The lines that the names given so far need, with an empty one after them.
    pub fn imports(&self) -> String {
        let lines: String = self.imports.borrow().iter().map(|module| format!("import {module}\n")).collect();
        if lines.is_empty() { lines } else { lines + "\n" }
    }
}
