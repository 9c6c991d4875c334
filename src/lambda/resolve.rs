//! Gives each variable the index of its binder.

use super::parser::Parsed;
use super::tree::Moment;
use super::{Limit, Node, ReadError, ReadErrorKind, Tree};
use crate::base::Name;
use rustc_hash::FxHashMap;

/// Unbound names past this many are not reported.
const MOST_ERRORS: usize = 20;
/// Longer names are not compared for spelling.
const LONGEST_SUGGESTION: usize = 64;

pub(super) fn resolve(Parsed { mut tree, spans }: Parsed) -> Result<Tree, Vec<ReadError>> {
    let mut scope = Scope::default();
    let mut indices = Vec::new();
    let mut errors = Vec::new();
    tree.visit(|id, node, moment| match (node, moment) {
        (Node::Variable(name, _), Moment::Enter) => match scope.index(name) {
            Some(index) => indices.push((id, index)),
            None if errors.len() < MOST_ERRORS => {
                let kind = ReadErrorKind::Unbound { name: name.clone(), similar: scope.similar(name) };
                errors.push(ReadError { span: spans[id.0], kind });
            }
            None => {}
        },
        (_, Moment::Enter) => node.binders().into_iter().for_each(|name| scope.bind(name)),
        (_, Moment::Leave) => node.binders().into_iter().for_each(|name| scope.unbind(name)),
    });
    if !errors.is_empty() {
        errors.sort_by_key(|error| error.span);
        return Err(errors);
    }
    let mut size = spans.len();
    for (id, index) in indices {
        size += index;
        Limit::Size.admit(size, spans[id.0]).map_err(|error| vec![error])?;
        if let Node::Variable(_, unknown) = &mut tree[id] {
            *unknown = Some(index);
        }
    }
    Ok(tree)
}

#[derive(Default)]
struct Scope<'a> {
    size: usize,
    /// For each name, the size of the scope at each of its binders.
    levels: FxHashMap<&'a Name, Vec<usize>>,
}

impl<'a> Scope<'a> {
    fn bind(&mut self, name: &'a Name) {
        self.size += 1;
        self.levels.entry(name).or_default().push(self.size);
    }

    fn unbind(&mut self, name: &'a Name) {
        self.size -= 1;
        self.levels.entry(name).or_default().pop();
    }

    fn index(&self, name: &Name) -> Option<usize> {
        Some(self.size - self.levels.get(name)?.last()?)
    }

    /// The closest name in scope, if at most a third of the letters differ.
    fn similar(&self, name: &Name) -> Option<Name> {
        let in_scope = self.levels.iter().filter(|(_, levels)| !levels.is_empty()).map(|(&other, _)| other);
        let comparable = in_scope.filter(|other| other.len().max(name.len()) <= LONGEST_SUGGESTION);
        let (distance, closest) = comparable.map(|other| (strsim::osa_distance(name, other), other)).min()?;
        (distance * 3 <= name.chars().count()).then(|| closest.clone())
    }
}
