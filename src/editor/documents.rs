//! The open documents, and which of them are to be checked again.

use super::{Analysis, Draft, Workspace};

/// A protocol knows each document by a `Key`, such as its address.
pub(crate) struct Documents<Key> {
    workspace: Workspace,
    /// The one that was edited last is the last.
    open: Vec<Document<Key>>,
}

pub(crate) struct Document<Key> {
    key: Key,
    pub version: i32,
    draft: Draft,
    state: State,
}

enum State {
    Unchecked,
    Checked(Box<Analysis>),
    /// Its check was cancelled or has failed, and is not started again for this version.
    Abandoned,
}

impl<Key> Document<Key> {
    pub fn analysis(&self) -> Option<&Analysis> {
        if let State::Checked(analysis) = &self.state { Some(analysis) } else { None }
    }

    /// It is checked, and nothing on disk that bears on it has changed since.
    pub fn is_current(&self) -> bool {
        self.analysis().is_some_and(|analysis| !analysis.is_outdated())
    }
}

impl<Key: PartialEq> Documents<Key> {
    pub fn new(workspace: Workspace) -> Documents<Key> {
        Documents { workspace, open: Vec::new() }
    }

    pub fn workspace(&self) -> &Workspace {
        &self.workspace
    }

    pub fn get(&self, key: &Key) -> Option<&Document<Key>> {
        self.open.iter().find(|document| document.key == *key)
    }

    /// Opens the document, or replaces its text.
    pub fn edit(&mut self, key: Key, version: i32, draft: Draft) {
        self.open.retain(|document| document.key != key);
        if let Some(path) = &draft.path {
            self.forget_checks(|analysis| analysis.imports(path));
            self.workspace.open(path, draft.text.clone());
        }
        self.open.push(Document { key, version, draft, state: State::Unchecked });
    }

    /// Those that import it are to be checked again.
    pub fn close(&mut self, key: &Key) {
        let position = self.open.iter().position(|document| document.key == *key);
        if let Some(path) = position.and_then(|position| self.open.remove(position).draft.path) {
            self.workspace.close(&path);
            self.forget_checks(|analysis| analysis.imports(&path));
        }
    }

    /// After this, nothing is left to check.
    pub fn clear(&mut self) {
        self.open.clear();
    }

    /// The one to check next: the last to be edited.
    pub fn unchecked(&self) -> Option<&Key> {
        self.open.iter().rfind(|document| matches!(document.state, State::Unchecked)).map(|document| &document.key)
    }

    /// Those whose imports have changed on disk are to be checked again.
    pub fn look_at_disk(&mut self) {
        self.forget_checks(Analysis::is_outdated);
    }

    fn forget_checks(&mut self, is_stale: impl Fn(&Analysis) -> bool) {
        for document in &mut self.open {
            if document.analysis().is_some_and(&is_stale) {
                document.state = State::Unchecked;
            }
        }
    }

    pub fn check(&mut self, key: &Key) {
        let Some(document) = self.open.iter_mut().find(|document| document.key == *key) else { return };
        // This state remains if the check panics.
        document.state = State::Abandoned;
        if let Ok(analysis) = self.workspace.analyse(&document.draft) {
            document.state = State::Checked(Box::new(analysis));
        }
    }
}
