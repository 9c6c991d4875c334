//! The body of a function. A case tree works on a stack of *slots*: the values that it has met so far.

use super::*;
use crate::base::stack;

/// A position on that stack. The first is 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Slot(pub u32);

#[derive(Debug, Serialize, Deserialize)]
#[serde(remote = "Self")]
pub(crate) enum CaseTree {
    /// Pushes the next argument.
    Take(Box<CaseTree>),
    /// Evaluates a slot and pushes the arguments of its constructor. The branches are in the order of the type's
    /// constructors, and one that the indices rule out is missing.
    Match { slot: Slot, branches: Vec<(Tag, CaseTree)> },
    /// Evaluates a slot and pushes nothing.
    MatchLiteral { slot: Slot, branches: Vec<(Literal, CaseTree)>, otherwise: Box<CaseTree> },
    /// Pushes the projections of a record with η, and evaluates nothing.
    Unpack { slot: Slot, fields: Vec<Field>, then: Box<CaseTree> },
    /// Takes the next elimination, a projection. There is a branch for each field, in order.
    Comatch(Vec<(Field, CaseTree)>),
    /// Gives its body, which takes the eliminations that are left.
    Leaf(Leaf),
    /// The type of this slot is empty.
    Absurd(Slot),
    /// No clause covers this case, which needs `Assumption::NonCovering`.
    Missing,
}

#[derive(Debug, Serialize, Deserialize)]
pub(crate) struct Leaf {
    /// The context of the body, outermost first.
    pub variables: Box<[Slot]>,
    pub body: Term,
    /// The clause that it comes from, as a label for messages.
    pub span: Span,
}

impl Slot {
    pub fn position(self) -> usize {
        self.0 as usize
    }
}

impl CaseTree {
    /// This tree and all below it.
    pub fn nodes(&self) -> impl Iterator<Item = &CaseTree> {
        let mut pending = vec![self];
        std::iter::from_fn(move || {
            let tree = pending.pop()?;
            match tree {
                CaseTree::Take(then) | CaseTree::Unpack { then, .. } => pending.push(then),
                CaseTree::Match { branches, .. } => pending.extend(branches.iter().map(|(_, then)| then)),
                CaseTree::MatchLiteral { branches, otherwise, .. } => {
                    pending.extend(branches.iter().map(|(_, then)| then).chain([&**otherwise]))
                }
                CaseTree::Comatch(branches) => pending.extend(branches.iter().map(|(_, then)| then)),
                CaseTree::Leaf(_) | CaseTree::Absurd(_) | CaseTree::Missing => {}
            }
            Some(tree)
        })
    }

    /// The slot that this node inspects or unpacks.
    pub fn slot(&self) -> Option<Slot> {
        use CaseTree::{Absurd, Match, MatchLiteral, Unpack};
        match self {
            Match { slot, .. } | MatchLiteral { slot, .. } | Unpack { slot, .. } | Absurd(slot) => Some(*slot),
            _ => None,
        }
    }

    pub fn leaves(&self) -> impl Iterator<Item = &Leaf> {
        self.nodes().filter_map(|tree| if let CaseTree::Leaf(leaf) = tree { Some(leaf) } else { None })
    }

    /// The arguments that it takes before anything else, and what it does then.
    pub fn after_arguments(&self) -> (usize, &CaseTree) {
        let (mut count, mut tree) = (0, self);
        while let CaseTree::Take(then) = tree {
            (count, tree) = (count + 1, then);
        }
        (count, tree)
    }
}

stack::of_any_depth!(CaseTree, CaseTree::Missing);
