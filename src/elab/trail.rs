//! Backtracking. While a guess is open, each part of the elaborator writes its own changes on its own trail, and
//! takes them back from there. Guesses nest.

/// The changes that the open guesses have made to one part, oldest first.
pub(super) struct Trail<Change> {
    changes: Vec<Change>,
    /// Where each open guess begins, outermost first.
    marks: Vec<usize>,
}

impl<Change> Trail<Change> {
    /// Outside a guess nothing is recorded.
    #[inline]
    pub fn record(&mut self, change: Change) {
        if !self.marks.is_empty() {
            self.changes.push(change);
        }
    }

    pub fn begin(&mut self) {
        self.marks.push(self.changes.len());
    }

    /// The changes of the innermost guess pass to the guess around it.
    pub fn keep(&mut self) {
        self.marks.pop();
        if self.marks.is_empty() {
            self.changes.clear();
        }
    }

    /// Ends the innermost guess, and gives its changes to be taken back, newest first.
    pub fn undo(&mut self) -> impl Iterator<Item = Change> {
        let mark = self.marks.pop().unwrap_or(self.changes.len());
        self.changes.drain(mark..).rev()
    }

    /// The changes of the innermost guess.
    pub fn latest(&self) -> &[Change] {
        self.marks.last().map_or(&[], |mark| &self.changes[*mark..])
    }
}

impl<Change> Default for Trail<Change> {
    fn default() -> Trail<Change> {
        Trail { changes: Vec::new(), marks: Vec::new() }
    }
}

/// A group of parts that guess together. Callers use the two closures, which end each guess that they begin.
pub(super) trait Backtrack: Sized {
    fn begin(&mut self);
    fn keep(&mut self);
    fn undo(&mut self);

    /// Keeps the effects of `work` only if it says so.
    fn attempt(&mut self, work: impl FnOnce(&mut Self) -> bool) -> bool {
        self.begin();
        let is_kept = work(self);
        if is_kept {
            self.keep();
        } else {
            self.undo();
        }
        is_kept
    }

    /// Takes back all the effects of `work`. Its result must not mention a meta that it has made.
    fn dry_run<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        self.begin();
        let result = work(self);
        self.undo();
        result
    }
}
