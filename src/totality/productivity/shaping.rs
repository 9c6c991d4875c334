//! Forgets all about a value but its shape.

use super::interpreter::Interpreter;
use super::layout::Fit;
use super::value::{Form, Step, Value};
use crate::base::{DefId, stack};
use crate::core::{Depth, Needs, Offset, Shape};

/// Containers within containers. What lies deeper must be whole.
const DEEPEST_SHAPE: usize = 8;

/// An argument of a constructor, or a field, and what computing it needs.
pub(super) struct Component {
    pub position: usize,
    pub shape: Shape,
    pub needs: Needs,
}

impl Interpreter<'_> {
    pub fn shape_of(&mut self, value: &Value) -> Shape {
        let Some(form) = value.form().filter(|_| value.is_partial() && self.spend(1)) else { return Shape::Whole };
        let shape = stack::deeper(|| match form {
            Form::Shape(shape) => shape.clone(),
            Form::Con(constructor, arguments) if arguments.len() >= self.arity_of_constructor(*constructor) => {
                let shapes: Vec<Shape> = arguments.iter().map(|argument| self.shape_of(argument)).collect();
                let component = |(position, shape)| Component { position, shape, needs: Needs::default() };
                self.assemble(*constructor, shapes.into_iter().enumerate().map(component).collect())
            }
            Form::Con(..) | Form::Closure(..) | Form::Call { .. } => {
                let result = self.eliminate(value.clone(), &[Step::Apply(Value::Whole)]);
                Shape::function(self.shape_of(&result))
            }
        });
        if shape.nesting() > DEEPEST_SHAPE {
            self.needs.add_whole(&shape);
            return Shape::Whole;
        }
        shape
    }

    pub fn arity_of_constructor(&self, id: DefId) -> usize {
        self.signature.def(id).and_then(|def| def.as_constructor()).map_or(0, |it| it.arity as usize)
    }

    /// The shape of a value with these components, and with whole ones in the other places.
    ///
    /// A field of a coinductive record is computed only when it is observed. So what it needs is no
    /// condition on the record, but a bound on its depth: the record is one deeper than that.
    pub fn assemble(&mut self, constructor: DefId, components: Vec<Component>) -> Shape {
        let definition = self.signature.def(constructor).and_then(|def| def.as_constructor());
        let (head, parameters) = definition.map_or((constructor, 0), |it| (it.owner, it.parameters as usize));
        let layouts = self.layouts.constructor(constructor);
        let is_coinductive = self.layouts.is_coinductive(head);
        let mut fit = Fit { depth: Depth::default(), parameters: vec![Shape::Whole; parameters] };
        let mut is_inert = is_coinductive;
        for Component { position, shape, mut needs } in components {
            match layouts.get(position) {
                Some(layout) => {
                    if layout.head() == Some(head) {
                        is_inert &= needs.0.is_unbounded() && shape.core().is_none_or(|typed| typed.is_inert);
                    }
                    layout.admit(&shape, &mut fit, &mut needs);
                }
                None => needs.add_whole(&shape),
            }
            if is_coinductive {
                fit.depth.lower(&needs.0, Offset::By(1));
            } else {
                self.needs.add_all(&needs);
            }
        }
        Shape::typed(head, fit.depth, fit.parameters, is_inert)
    }

    /// What is known of a value that is one of these.
    pub fn one_of(&mut self, mut values: Vec<Value>) -> Value {
        if values.len() == 1 {
            return values.swap_remove(0);
        }
        let mut joined = Shape::Whole;
        for value in &values {
            let shape = self.shape_of(value);
            joined = joined.either(&shape, &mut self.needs);
        }
        joined.into()
    }
}
