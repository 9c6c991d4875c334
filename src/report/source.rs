//! The texts that diagnostics point into.

use crate::base::ModuleId;
use rustc_hash::FxHashMap;
use std::ops::Range;
use std::sync::{Arc, OnceLock};

pub(crate) type Sources = FxHashMap<ModuleId, Arc<Source>>;

/// A decoded file, whose lines end in `\n`.
#[derive(Debug)]
pub(crate) struct Source {
    /// The file's name as messages show it.
    pub name: String,
    pub text: String,
    line_starts: OnceLock<Vec<usize>>,
}

/// Both count from 1, and the column counts characters.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Position {
    pub line: usize,
    pub column: usize,
}

impl Source {
    pub fn new(name: impl Into<String>, text: impl Into<String>) -> Source {
        Source { name: name.into(), text: text.into(), line_starts: OnceLock::new() }
    }

    fn line_starts(&self) -> &[usize] {
        let after_breaks = || self.text.match_indices('\n').map(|(at, _)| at + 1);
        self.line_starts.get_or_init(|| std::iter::once(0).chain(after_breaks()).collect())
    }

    /// The start of the character that holds `offset`, or the end of the text.
    pub fn boundary(&self, offset: usize) -> usize {
        (0..=offset.min(self.text.len())).rev().find(|&at| self.text.is_char_boundary(at)).unwrap_or(0)
    }

    /// Counts from 0.
    pub fn line_index(&self, offset: usize) -> usize {
        self.line_starts().partition_point(|&start| start <= offset) - 1
    }

    /// The bytes of a line, with its line break.
    pub fn line_range(&self, index: usize) -> Range<usize> {
        let start = |index: usize| self.line_starts().get(index).copied().unwrap_or(self.text.len());
        start(index)..start(index + 1)
    }

    pub fn position(&self, offset: usize) -> Position {
        let offset = self.boundary(offset);
        let index = self.line_index(offset);
        Position { line: index + 1, column: self.text[self.line_range(index).start..offset].chars().count() + 1 }
    }
}
