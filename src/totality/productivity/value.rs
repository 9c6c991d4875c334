//! Abstract values: what is known of a value that may not be wholly defined yet.

use crate::base::DefId;
use crate::core::{Depth, Field, Shape, Term};
use crate::totality::address;
use std::hash::{Hash, Hasher};
use std::rc::Rc;

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Value {
    /// It answers every observation. As a function, it may observe all of its argument.
    Whole,
    Known(Rc<Known>),
}

#[derive(PartialEq, Eq, Hash)]
pub(super) struct Known {
    pub form: Form,
    /// It depends on a source. If not, it is whole, and only what it does with an argument matters.
    pub is_partial: bool,
    pub size: u32,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Form {
    Shape(Shape),
    Con(DefId, Vec<Value>),
    /// A λ with its environment, outermost first.
    Closure(Code, Vec<Value>),
    /// A call that is not unfolded: it waits for an argument, or for one that is partial.
    Call {
        function: DefId,
        /// Which recursive call of the block it is, if it is one.
        site: Option<u32>,
        spine: Vec<Step>,
    },
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Step {
    Apply(Value),
    Project(Field),
}

/// A λ term, compared by its address.
#[derive(Clone)]
pub(super) struct Code {
    pub term: Term,
    pub has_sites: bool,
}

impl PartialEq for Code {
    fn eq(&self, other: &Code) -> bool {
        address(&self.term) == address(&other.term)
    }
}

impl Eq for Code {}

impl Hash for Code {
    fn hash<H: Hasher>(&self, state: &mut H) {
        address(&self.term).hash(state);
    }
}

impl Form {
    pub fn parts(&self) -> impl Iterator<Item = &Value> {
        let (values, spine): (&[Value], &[Step]) = match self {
            Form::Shape(_) => (&[], &[]),
            Form::Con(_, values) | Form::Closure(_, values) => (values, &[]),
            Form::Call { spine, .. } => (&[], spine),
        };
        values.iter().chain(spine.iter().filter_map(Step::argument))
    }

    pub fn map(&self, change: &mut impl FnMut(&Value) -> Value) -> Form {
        match self {
            Form::Shape(_) => self.clone(),
            Form::Con(constructor, values) => Form::Con(*constructor, values.iter().map(change).collect()),
            Form::Closure(code, values) => Form::Closure(code.clone(), values.iter().map(change).collect()),
            Form::Call { function, site, spine } => {
                Form::Call { function: *function, site: *site, spine: spine.iter().map(|it| it.map(change)).collect() }
            }
        }
    }
}

impl Step {
    pub fn argument(&self) -> Option<&Value> {
        if let Step::Apply(argument) = self { Some(argument) } else { None }
    }

    pub fn map(&self, change: &mut impl FnMut(&Value) -> Value) -> Step {
        self.argument().map_or_else(|| self.clone(), |argument| Step::Apply(change(argument)))
    }

    pub fn is_partial(&self) -> bool {
        self.argument().is_some_and(Value::is_partial)
    }
}

impl From<Shape> for Value {
    fn from(shape: Shape) -> Value {
        if shape == Shape::Whole { Value::Whole } else { Value::new(Form::Shape(shape)) }
    }
}

impl Value {
    pub fn new(form: Form) -> Value {
        let is_partial = match &form {
            Form::Shape(_) | Form::Call { site: Some(_), .. } => true,
            Form::Closure(code, _) if code.has_sites => true,
            _ => form.parts().any(Value::is_partial),
        };
        let size = match form {
            Form::Shape(_) => 0,
            _ => form.parts().map(Value::size).fold(1, u32::saturating_add),
        };
        Value::Known(Rc::new(Known { form, is_partial, size }))
    }

    pub fn form(&self) -> Option<&Form> {
        if let Value::Known(known) = self { Some(&known.form) } else { None }
    }

    pub fn is_partial(&self) -> bool {
        matches!(self, Value::Known(known) if known.is_partial)
    }

    /// Its constructors, closures and calls.
    pub fn size(&self) -> u32 {
        if let Value::Known(known) = self { known.size } else { 0 }
    }

    pub fn is(&self, other: &Value) -> bool {
        matches!((self, other), (Value::Known(a), Value::Known(b)) if Rc::ptr_eq(a, b))
    }

    pub fn map_depths(&self, change: &mut impl FnMut(&Depth) -> Depth) -> Value {
        match self.form() {
            Some(Form::Shape(shape)) => shape.map_depths(change).into(),
            Some(form) if self.is_partial() => Value::new(form.map(&mut |part| part.map_depths(change))),
            _ => self.clone(),
        }
    }
}
