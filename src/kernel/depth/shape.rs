//! Depths and shapes, and their arithmetic.
//!
//! At depth 0 a value has a normal form, and all of it above the next coinductive record is there. At depth `d + 1` a
//! coinductive record answers each field. Every depth below 0 means the same as 0.

use crate::kernel::*;

/// Offsets stay within this distance of 0.
const FAR: i32 = 1 << 20;

/// A value whose depth is an unknown integer.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Source {
    Argument(u32),
    /// A call of the cycle that is being checked.
    Call(u32),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Offset {
    /// Nothing is known unless the source is whole.
    Lost,
    By(i32),
}

/// The least of some sources, each plus its offset. With none, it has no bound. Sorted by source.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) struct Depth(pub Vec<(Source, Offset)>);

/// The condition that this depth is not negative.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Needs(pub Depth);

/// Which observations of a value are sure to be answered.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Shape {
    /// All of them.
    #[default]
    Whole,
    /// It takes a whole argument to a result of this shape.
    Function(Box<Shape>),
    Typed(Box<Layered>),
}

/// A value of a data type or record, whose parts have the shapes that the layouts of its constructors give them.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) struct Layered {
    pub head: DefId,
    pub depth: Depth,
    /// The shapes of the elements, by the parameter that is their type.
    pub parameters: Vec<Shape>,
    /// At any depth, a field that leads to the same record again can be taken without computing.
    pub is_inert: bool,
}

impl Offset {
    fn plus(self, other: Offset) -> Offset {
        match (self, other) {
            (Offset::By(a), Offset::By(b)) if a.saturating_add(b) > -FAR => Offset::By(a.saturating_add(b).min(FAR)),
            _ => Offset::Lost,
        }
    }
}

impl Depth {
    pub fn of(source: Source) -> Depth {
        Depth(vec![(source, Offset::By(0))])
    }

    pub fn is_unbounded(&self) -> bool {
        self.0.is_empty()
    }

    pub fn offset(&self, source: Source) -> Option<Offset> {
        self.0.binary_search_by_key(&source, |bound| bound.0).ok().map(|position| self.0[position].1)
    }

    fn bound(&mut self, source: Source, offset: Offset) {
        match self.0.binary_search_by_key(&source, |bound| bound.0) {
            Ok(position) => self.0[position].1 = self.0[position].1.min(offset),
            Err(position) => self.0.insert(position, (source, offset)),
        }
    }

    /// Lowers this depth to at most `other + offset`.
    pub fn lower(&mut self, other: &Depth, offset: Offset) {
        other.0.iter().for_each(|&(source, own)| self.bound(source, own.plus(offset)));
    }

    pub fn plus(&self, offset: i32) -> Depth {
        Depth(self.0.iter().map(|&(source, own)| (source, own.plus(Offset::By(offset)))).collect())
    }

    /// Puts `arguments` for the sources that are arguments. One that is not there is whole.
    pub fn substitute(&self, arguments: &[Depth]) -> Depth {
        let mut depth = Depth::default();
        for &(source, offset) in &self.0 {
            match source {
                Source::Argument(at) => arguments.get(at as usize).into_iter().for_each(|it| depth.lower(it, offset)),
                Source::Call(_) => depth.bound(source, offset),
            }
        }
        depth
    }
}

impl Needs {
    /// `depth + offset` must not be negative. An argument is never below 0, as that means the same.
    pub fn add(&mut self, depth: &Depth, offset: Offset) {
        for &(source, own) in &depth.0 {
            let offset = own.plus(offset);
            if offset < Offset::By(0) || matches!(source, Source::Call(_)) {
                self.0.bound(source, offset);
            }
        }
    }

    pub fn add_all(&mut self, other: &Needs) {
        self.add(&other.0, Offset::By(0));
    }

    pub fn add_whole(&mut self, shape: &Shape) {
        shape.for_each_depth(&mut |depth| self.add(depth, Offset::Lost));
    }
}

impl Shape {
    pub fn function(result: Shape) -> Shape {
        if result == Shape::Whole { Shape::Whole } else { Shape::Function(Box::new(result)) }
    }

    pub fn typed(head: DefId, depth: Depth, parameters: Vec<Shape>, is_inert: bool) -> Shape {
        if depth.is_unbounded() && parameters.iter().all(|parameter| *parameter == Shape::Whole) {
            return Shape::Whole;
        }
        Shape::Typed(Box::new(Layered { head, depth, parameters, is_inert }))
    }

    /// What is left once all arguments are given. `None` if that is whole.
    pub fn core(&self) -> Option<&Layered> {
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

    /// How many types lie within one another in it, and how many layers it has in all.
    pub(super) fn extent(&self) -> (usize, usize) {
        match self {
            Shape::Whole => (0, 0),
            Shape::Function(result) => {
                let (nesting, layers) = result.extent();
                (nesting, layers + 1)
            }
            Shape::Typed(typed) => {
                let inner = typed.parameters.iter().map(Shape::extent);
                inner.fold((1, 1), |(nesting, layers), (own, more)| (nesting.max(own + 1), layers + more))
            }
        }
    }

    /// Outermost first.
    pub fn for_each_depth<'a>(&'a self, visit: &mut impl FnMut(&'a Depth)) {
        if let Some(typed) = self.core() {
            visit(&typed.depth);
            typed.parameters.iter().for_each(|parameter| parameter.for_each_depth(visit));
        }
    }

    pub fn map_depths(&self, change: &mut impl FnMut(&Depth) -> Depth) -> Shape {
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
    pub fn either(self, other: &Shape, needs: &mut Needs) -> Shape {
        match (self, other) {
            (shape, Shape::Whole) => shape,
            (Shape::Whole, shape) => shape.clone(),
            (Shape::Function(first), Shape::Function(second)) => Shape::function(first.either(second, needs)),
            (Shape::Typed(first), Shape::Typed(second))
                if first.head == second.head && first.parameters.len() == second.parameters.len() =>
            {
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
}
