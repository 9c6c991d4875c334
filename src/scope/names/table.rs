//! A map from names to any number of values, which can forget its latest insertions.

use crate::base::Name;
use rustc_hash::FxHashMap;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

#[derive(Clone, Debug)]
pub(in crate::scope) struct Table<T> {
    latest: FxHashMap<Name, u32>,
    rows: Vec<Row<T>>,
}

#[derive(Clone, Debug)]
struct Row<T> {
    name: Name,
    value: T,
    /// The row before this one with the same name.
    previous: Option<u32>,
}

impl<T> Default for Table<T> {
    fn default() -> Self {
        Table { latest: FxHashMap::default(), rows: Vec::new() }
    }
}

impl<T> Table<T> {
    pub fn len(&self) -> usize {
        self.rows.len()
    }

    pub fn contains(&self, name: &str) -> bool {
        self.latest.contains_key(name)
    }

    pub fn insert(&mut self, name: Name, value: T) {
        let previous = self.latest.insert(name.clone(), self.rows.len() as u32);
        self.rows.push(Row { name, value, previous });
    }

    /// The latest first.
    pub fn get<'t>(&'t self, name: &str) -> impl Iterator<Item = &'t T> + use<'t, T> {
        self.since(0, name)
    }

    /// The values of `name` that came after the table had `length` rows, the latest first.
    pub fn since<'t>(&'t self, length: usize, name: &str) -> impl Iterator<Item = &'t T> + use<'t, T> {
        std::iter::successors(self.latest.get(name).copied(), |&row| self.rows[row as usize].previous)
            .take_while(move |&row| row as usize >= length)
            .map(|row| &self.rows[row as usize].value)
    }

    pub fn latest_mut(&mut self, name: &str) -> Option<&mut T> {
        Some(&mut self.rows[*self.latest.get(name)? as usize].value)
    }

    /// In order of insertion.
    pub fn iter(&self) -> impl Iterator<Item = (&Name, &T)> {
        self.rows.iter().map(|row| (&row.name, &row.value))
    }

    pub fn names(&self) -> impl Iterator<Item = &Name> {
        self.rows.iter().map(|row| &row.name)
    }

    pub fn values_mut(&mut self) -> impl Iterator<Item = &mut T> {
        self.rows.iter_mut().map(|row| &mut row.value)
    }

    pub fn truncate(&mut self, length: usize) {
        for row in self.rows.drain(length..).rev() {
            match row.previous {
                Some(previous) => self.latest.insert(row.name, previous),
                None => self.latest.remove(&row.name),
            };
        }
    }
}

impl<T: Serialize> Serialize for Table<T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.rows.iter().map(|row| (&row.name, &row.value)))
    }
}

impl<'de, T: Deserialize<'de>> Deserialize<'de> for Table<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let mut table = Table::default();
        for (name, value) in Vec::<(Name, T)>::deserialize(deserializer)? {
            table.insert(name, value);
        }
        Ok(table)
    }
}
