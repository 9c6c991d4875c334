//! The arithmetic of depths and shapes.

use crate::base::DefId;
use crate::core::{Depth, Layered, Needs, Offset, Shape, Source};

/// Offsets stay within this distance of 0, so that sums cannot overflow.
const FARTHEST: i32 = 1 << 20;

impl Offset {
    pub(super) fn plus(self, other: Offset) -> Offset {
        match (self, other) {
            (Offset::By(a), Offset::By(b)) if a + b > -FARTHEST => Offset::By((a + b).min(FARTHEST)),
            _ => Offset::Lost,
        }
    }
}

impl Depth {
    pub(super) fn of(source: Source) -> Depth {
        Depth(vec![(source, Offset::By(0))])
    }

    pub(super) fn is_unbounded(&self) -> bool {
        self.0.is_empty()
    }

    pub(crate) fn offset(&self, source: Source) -> Option<Offset> {
        self.0.binary_search_by_key(&source, |bound| bound.0).ok().map(|position| self.0[position].1)
    }

    pub(super) fn bound(&mut self, source: Source, offset: Offset) {
        match self.0.binary_search_by_key(&source, |bound| bound.0) {
            Ok(position) => self.0[position].1 = self.0[position].1.min(offset),
            Err(position) => self.0.insert(position, (source, offset)),
        }
    }

    /// Lowers this depth to at most `other + offset`.
    pub(super) fn lower(&mut self, other: &Depth, offset: Offset) {
        other.0.iter().for_each(|&(source, own)| self.bound(source, own.plus(offset)));
    }

    pub(super) fn plus(&self, offset: i32) -> Depth {
        Depth(self.0.iter().map(|&(source, own)| (source, own.plus(Offset::By(offset)))).collect())
    }

    pub(super) fn is_lossy(&self) -> bool {
        self.0.iter().any(|bound| bound.1 == Offset::Lost)
    }

    /// Puts `arguments` for the sources that are arguments.
    pub(super) fn substitute(&self, arguments: &[Depth]) -> Depth {
        let mut depth = Depth::default();
        for &(source, offset) in &self.0 {
            match source {
                Source::Argument(position) => depth.lower(&arguments[position as usize], offset),
                Source::Call(_) => depth.bound(source, offset),
            }
        }
        depth
    }

    /// Gives up on each source whose offset has fallen since `earlier`.
    pub(super) fn widen(&mut self, earlier: &Depth) {
        for (source, offset) in &mut self.0 {
            if earlier.offset(*source).is_some_and(|before| before != *offset) {
                *offset = Offset::Lost;
            }
        }
    }
}

impl Needs {
    /// `depth + offset` must not be negative. An argument is never below 0, as that means the same.
    pub(super) fn add(&mut self, depth: &Depth, offset: Offset) {
        for &(source, own) in &depth.0 {
            let offset = own.plus(offset);
            if offset < Offset::By(0) || matches!(source, Source::Call(_)) {
                self.0.bound(source, offset);
            }
        }
    }

    pub(super) fn add_all(&mut self, other: &Needs) {
        self.add(&other.0, Offset::By(0));
    }

    pub(super) fn add_whole(&mut self, shape: &Shape) {
        shape.for_each_depth(&mut |depth| self.add(depth, Offset::Lost));
    }
}

impl Shape {
    pub(super) fn function(result: Shape) -> Shape {
        if result == Shape::Whole { Shape::Whole } else { Shape::Function(Box::new(result)) }
    }

    pub(super) fn typed(head: DefId, depth: Depth, parameters: Vec<Shape>, is_inert: bool) -> Shape {
        if depth.is_unbounded() && parameters.iter().all(|parameter| *parameter == Shape::Whole) {
            return Shape::Whole;
        }
        Shape::Typed(Box::new(Layered { head, depth, parameters, is_inert }))
    }

    /// What is left once all arguments are given. `None` if that is whole.
    pub(crate) fn core(&self) -> Option<&Layered> {
        match self {
            Shape::Whole => None,
            Shape::Function(result) => result.core(),
            Shape::Typed(typed) => Some(typed),
        }
    }

    pub(super) fn made_inert(self) -> Shape {
        match self {
            Shape::Whole => Shape::Whole,
            Shape::Function(result) => Shape::function(result.made_inert()),
            Shape::Typed(typed) => Shape::Typed(Box::new(Layered { is_inert: true, ..*typed })),
        }
    }

    pub(super) fn nesting(&self) -> usize {
        self.core().map_or(0, |typed| 1 + typed.parameters.iter().map(Shape::nesting).max().unwrap_or(0))
    }

    /// Outermost first.
    pub(crate) fn for_each_depth<'a>(&'a self, visit: &mut impl FnMut(&'a Depth)) {
        if let Some(typed) = self.core() {
            visit(&typed.depth);
            typed.parameters.iter().for_each(|parameter| parameter.for_each_depth(visit));
        }
    }

    pub(super) fn map_depths(&self, change: &mut impl FnMut(&Depth) -> Depth) -> Shape {
        match self {
            Shape::Whole => Shape::Whole,
            Shape::Function(result) => Shape::function(result.map_depths(change)),
            Shape::Typed(typed) => {
                let depth = change(&typed.depth);
                let parameters = typed.parameters.iter().map(|parameter| parameter.map_depths(change)).collect();
                Shape::typed(typed.head, depth, parameters, typed.is_inert)
            }
        }
    }

    /// A shape that both have. Two that do not line up must be whole.
    pub(super) fn either(self, other: &Shape, needs: &mut Needs) -> Shape {
        match (self, other) {
            (shape, Shape::Whole) => shape,
            (Shape::Whole, shape) => shape.clone(),
            (Shape::Function(first), Shape::Function(second)) => Shape::function(first.either(second, needs)),
            (Shape::Typed(first), Shape::Typed(second)) if first.head == second.head => {
                let Layered { head, mut depth, parameters, is_inert } = *first;
                depth.lower(&second.depth, Offset::By(0));
                let parameters = parameters.into_iter().zip(&second.parameters).map(|(a, b)| a.either(b, needs));
                Shape::typed(head, depth, parameters.collect(), is_inert && second.is_inert)
            }
            (first, second) => {
                needs.add_whole(&first);
                needs.add_whole(second);
                Shape::Whole
            }
        }
    }

    pub(super) fn widen(&mut self, earlier: &Shape) {
        match (self, earlier) {
            (Shape::Function(result), Shape::Function(earlier)) => result.widen(earlier),
            (Shape::Typed(typed), Shape::Typed(earlier)) => {
                typed.depth.widen(&earlier.depth);
                typed.parameters.iter_mut().zip(&earlier.parameters).for_each(|(shape, earlier)| shape.widen(earlier));
            }
            _ => {}
        }
    }
}
