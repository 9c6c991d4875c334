//! A persistent list, newest first.

use crate::base::stack;
use std::rc::Rc;

pub(super) struct List<T>(Option<Rc<Link<T>>>);

struct Link<T> {
    item: T,
    rest: List<T>,
    len: u32,
}

impl<T> List<T> {
    pub fn len(&self) -> u32 {
        self.0.as_ref().map_or(0, |link| link.len)
    }

    pub fn with(&self, item: T) -> List<T> {
        List(Some(Rc::new(Link { item, rest: self.clone(), len: self.len() + 1 })))
    }

    pub fn iter(&self) -> impl Iterator<Item = &T> {
        std::iter::successors(self.0.as_deref(), |link| link.rest.0.as_deref()).map(|link| &link.item)
    }

    /// The oldest `len` items.
    pub fn truncated(&self, len: u32) -> &List<T> {
        let mut list = self;
        while let Some(link) = list.0.as_ref().filter(|link| link.len > len) {
            list = &link.rest;
        }
        list
    }

    /// Oldest first.
    pub fn to_vec(&self) -> Vec<&T> {
        let mut items: Vec<&T> = self.iter().collect();
        items.reverse();
        items
    }
}

impl<T> Default for List<T> {
    fn default() -> List<T> {
        List(None)
    }
}

impl<T> Clone for List<T> {
    fn clone(&self) -> List<T> {
        List(self.0.clone())
    }
}

impl<T> Drop for Link<T> {
    fn drop(&mut self) {
        if self.len.is_multiple_of(64) {
            let rest = std::mem::take(&mut self.rest);
            stack::deeper(|| drop(rest));
        }
    }
}
