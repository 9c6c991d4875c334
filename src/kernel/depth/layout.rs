//! What a depth means for a type: which parts of a value are shallower, which are elements, and which must be whole.
//!
//! A certificate chooses the layouts. Any choice is sound, since one and the same is used to build a value and to take
//! it apart.

use super::*;

/// A shape, relative to a depth and to the shapes of parameters.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Layout {
    /// It answers every observation.
    Whole,
    /// An element, which is shallower than the parameter's shape by `loss`.
    Parameter { position: usize, loss: u8 },
    /// It takes a whole argument to a result of this layout.
    Function(Box<Layout>),
    /// With no `loss`, its own depth has no bound.
    Typed { head: DefId, loss: Option<u8>, parameters: Vec<Layout> },
}

/// The greatest depth and parameters at which some parts fit their layouts.
pub(super) struct Fit {
    pub depth: Depth,
    pub parameters: Vec<Shape>,
}

impl Layout {
    /// The type that it ends in.
    pub fn head(&self) -> Option<DefId> {
        match self {
            Layout::Function(result) => result.head(),
            Layout::Typed { head, .. } => Some(*head),
            Layout::Whole | Layout::Parameter { .. } => None,
        }
    }

    /// An element whose parameter is not among `elements` is whole.
    pub fn at(&self, depth: &Depth, elements: &[Shape]) -> Shape {
        let less = |depth: &Depth, loss: &u8| depth.plus(-i32::from(*loss));
        match self {
            Layout::Whole => Shape::Whole,
            Layout::Parameter { position, loss } => {
                elements.get(*position).map_or(Shape::Whole, |it| it.map_depths(&mut |it| less(it, loss)))
            }
            Layout::Function(result) => Shape::function(result.at(depth, elements)),
            Layout::Typed { head, loss, parameters } => {
                let parameters = parameters.iter().map(|parameter| parameter.at(depth, elements)).collect();
                Shape::typed(*head, loss.map(|loss| less(depth, &loss)).unwrap_or_default(), parameters, false)
            }
        }
    }

    /// The converse of `at`: lowers `fit` until `shape` has this layout. What has no place must be whole.
    pub(super) fn admit(&self, shape: &Shape, fit: &mut Fit, needs: &mut Needs) {
        match (self, shape) {
            (_, Shape::Whole) => {}
            (Layout::Parameter { position, loss }, _) if let Some(known) = fit.parameters.get_mut(*position) => {
                *known =
                    std::mem::take(known).either(&shape.map_depths(&mut |depth| depth.plus(i32::from(*loss))), needs);
            }
            (Layout::Function(layout), Shape::Function(result)) => layout.admit(result, fit, needs),
            (Layout::Typed { head, loss, parameters }, Shape::Typed(typed))
                if *head == typed.head && parameters.len() == typed.parameters.len() =>
            {
                match loss {
                    Some(loss) => fit.depth.lower(&typed.depth, Offset::By(i32::from(*loss))),
                    None => needs.add(&typed.depth, Offset::Lost),
                }
                parameters.iter().zip(&typed.parameters).for_each(|(layout, shape)| layout.admit(shape, fit, needs));
            }
            _ => needs.add_whole(shape),
        }
    }
}
