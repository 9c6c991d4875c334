//! A partial map from the variables around an equation to those of the meta that it solves.

use crate::base::Relevance;
use crate::core::{Elim, Field, Index, Level, MetaId, Node, Term, Val};
use crate::elab::context::Ctx;
use smallvec::SmallVec;

/// A partial map from the variables of one context to those of another.
pub(super) struct Renaming {
    pub source: Level,
    /// Where it is known.
    pub source_ctx: Option<Ctx>,
    pub target: Level,
    /// The variables below this level map to themselves, unless they are excluded or ambiguous.
    pub shared: Level,
    pub excluded: SmallVec<[Level; 4]>,
    /// A variable under these projections, and what it maps to.
    images: Vec<(Level, Vec<Field>, Image)>,
    /// Variables that, under these projections, could map to more than one thing.
    pub ambiguous: Vec<(Level, Vec<Field>)>,
    /// Some argument is no variable, so more may be in scope than the map says.
    pub has_neutral_arguments: bool,
    /// The meta being solved, with its context.
    pub solving: Option<(MetaId, Ctx)>,
}

pub(super) struct Image {
    pub position: Level,
    pub path: Vec<Field>,
    pub relevance: Relevance,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Effort {
    Folded,
    /// Unfolds a definition whose arguments do not fit.
    Unfolded,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Obstacle {
    /// It may go away when more is solved.
    Wait,
    Cycle,
    Escape(Level),
}

#[derive(Clone, Copy)]
pub(super) struct Position {
    pub size: Level,
    pub effort: Effort,
    /// What stands here is part of the value whatever the metas turn out to be.
    pub is_rigid: bool,
    pub relevance: Relevance,
}

pub(super) type Renamed<T = Term> = Result<T, Obstacle>;

/// What a meta is given in a place that it ignores.
pub(super) fn ignored_argument() -> Term {
    Term::level(0)
}

/// One of the two begins the other.
fn agree(path: &[Field], spine: &[Elim<Val>]) -> bool {
    path.iter().zip(spine).all(|(field, elim)| matches!(elim, Elim::Project(given) if given == field))
}

impl Position {
    pub(super) fn flexible(self) -> Position {
        Position { is_rigid: false, ..self }
    }

    pub(super) fn within(self, relevance: Relevance) -> Position {
        Position { relevance: self.relevance.max(relevance), ..self }
    }

    pub(super) fn is_irrelevant(self) -> bool {
        self.relevance == Relevance::Irrelevant
    }

    pub(super) fn refuse<T>(self, obstacle: Obstacle) -> Renamed<T> {
        Err(if self.is_rigid && !self.is_irrelevant() { obstacle } else { Obstacle::Wait })
    }
}

impl Renaming {
    pub fn new(source: Level, target: Level, solving: Option<(MetaId, Ctx)>) -> Renaming {
        Renaming {
            source,
            source_ctx: None,
            target,
            shared: Level(0),
            excluded: SmallVec::new(),
            images: Vec::new(),
            ambiguous: Vec::new(),
            has_neutral_arguments: false,
            solving,
        }
    }

    fn shares(&self, level: Level) -> bool {
        level < self.shared && !self.excluded.contains(&level)
    }

    pub fn add(&mut self, level: Level, path: Vec<Field>, image: Image) {
        let overlaps = |(other, known, _): &(Level, Vec<Field>, Image)| {
            *other == level && known.iter().zip(&path).all(|(a, b)| a == b)
        };
        if !self.shares(level) && !self.images.iter().any(overlaps) {
            self.images.push((level, path, image));
        } else if image.relevance != Relevance::Irrelevant {
            self.add_ambiguous(level, path);
        }
    }

    pub fn is_ambiguous(&self) -> bool {
        !self.ambiguous.is_empty()
    }

    pub fn add_ambiguous(&mut self, level: Level, path: Vec<Field>) {
        self.ambiguous.push((level, path));
    }

    /// A field of the variable under this spine, such that it or a part of it has an image.
    pub(super) fn mapped_field(&self, level: Level, spine: &[Elim<Val>]) -> Option<Field> {
        let mut paths = self.images.iter().filter(|(other, path, _)| *other == level && agree(path, spine));
        paths.find_map(|(_, path, _)| path.get(spine.len()).copied())
    }

    fn index(&self, at: Position, position: Level) -> Index {
        Index(at.size.0 - self.source.0 + self.target.0 - 1 - position.0)
    }

    /// The relevance that a shared variable has for the solution.
    pub(super) fn relevance_of(&self, level: Level) -> Relevance {
        self.solving.as_ref().map_or(Relevance::Relevant, |(_, ctx)| ctx.relevance_at(level))
    }

    /// The image of a variable under a spine, and the rest of the spine.
    pub(super) fn variable<'s>(
        &self,
        at: Position,
        level: Level,
        spine: &'s [Elim<Val>],
    ) -> Renamed<(Term, &'s [Elim<Val>])> {
        if level >= self.source {
            return level.to_index(at.size).map(|index| (Term::new(Node::Var(index)), spine)).ok_or(Obstacle::Wait);
        }
        if self.ambiguous.iter().any(|(other, path)| *other == level && agree(path, spine)) {
            return Err(Obstacle::Wait);
        }
        if self.shares(level) {
            return if self.relevance_of(level) <= at.relevance {
                Ok((Term::new(Node::Var(self.index(at, level))), spine))
            } else {
                at.refuse(Obstacle::Escape(level))
            };
        }
        let mut candidates = self.images.iter().filter(|(other, ..)| *other == level).peekable();
        if candidates.peek().is_none() {
            return at.refuse(Obstacle::Escape(level));
        }
        let begins_spine = |path: &[Field]| path.len() <= spine.len() && agree(path, spine);
        let (_, path, image) = candidates.find(|(_, path, _)| begins_spine(path)).ok_or(Obstacle::Wait)?;
        if image.relevance > at.relevance {
            return at.refuse(Obstacle::Escape(level));
        }
        let head = Term::new(Node::Var(self.index(at, image.position)));
        Ok((head.eliminate(image.path.iter().copied().map(Elim::Project).collect()), &spine[path.len()..]))
    }
}
