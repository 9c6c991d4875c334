//! Applications and mixfix operators as text, with no more parentheses than they need.

use crate::base::{Associativity, Fixity, Hiding};

/// Text, and how well it holds together.
#[derive(Clone, Debug)]
pub(crate) struct Shown {
    pub text: String,
    pub form: Form,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Form {
    Atom,
    Application,
    Operator(Fixity, Shape),
    /// Reaches as far right as it can: a λ, a function type or a `let`.
    Open,
}

/// The edges at which an operator has a hole.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Shape {
    Infix,
    Prefix,
    Postfix,
}

impl Shown {
    pub fn atom(text: impl Into<String>) -> Shown {
        Shown { text: text.into(), form: Form::Atom }
    }

    pub fn open(text: String) -> Shown {
        Shown { text, form: Form::Open }
    }

    fn enclosed_unless(self, holds: bool) -> String {
        if holds { self.text } else { format!("({})", self.text) }
    }

    /// As an argument of a function.
    pub fn argument(self) -> String {
        let holds = self.form == Form::Atom;
        self.enclosed_unless(holds)
    }

    /// As the left side of `→`.
    pub fn domain(self) -> String {
        let holds = self.form != Form::Open;
        self.enclosed_unless(holds)
    }

    /// As `{x}` or `{{x}}`, with the name of its binder if that is needed.
    pub fn passed(self, hiding: Hiding, name: Option<&str>) -> Shown {
        let label = name.map(|name| format!("{name} = ")).unwrap_or_default();
        match hiding {
            Hiding::Explicit => self,
            Hiding::Implicit => Shown::atom(format!("{{{label}{}}}", self.text)),
            Hiding::Instance => Shown::atom(format!("{{{{{label}{}}}}}", self.text)),
        }
    }

    pub fn applied_to(self, argument: Shown) -> Shown {
        let holds = matches!(self.form, Form::Atom | Form::Application);
        let mut text = self.enclosed_unless(holds);
        text.push(' ');
        text.push_str(&argument.argument());
        Shown { text, form: Form::Application }
    }

    pub fn projected(self, field: &str) -> Shown {
        self.applied_to(Shown::atom(format!(".{field}")))
    }

    /// In the hole at one edge of an operator.
    fn operand(self, outer: Fixity, outer_shape: Shape, edge: Associativity) -> String {
        let holds = match self.form {
            Form::Atom | Form::Application => true,
            Form::Open => false,
            Form::Operator(inner, _) if inner.level != outer.level => inner.level > outer.level,
            Form::Operator(inner, shape) => leans(outer, outer_shape) == edge && leans(inner, shape) == edge,
        };
        self.enclosed_unless(holds)
    }
}

/// The edge at which an operator may hold another of its level.
fn leans(fixity: Fixity, shape: Shape) -> Associativity {
    match shape {
        Shape::Infix => fixity.associativity,
        Shape::Prefix => Associativity::Right,
        Shape::Postfix => Associativity::Left,
    }
}

/// How many operands an operator takes: none for a plain name.
pub(crate) fn holes(name: &str) -> usize {
    if name.chars().all(|c| c == '_') { 0 } else { name.matches('_').count() }
}

/// A name with its explicit arguments, which fill its holes if there are enough.
pub(crate) fn apply(name: &str, fixity: Option<Fixity>, arguments: Vec<Shown>) -> Shown {
    let holes = holes(name);
    if holes == 0 || arguments.len() < holes {
        return arguments.into_iter().fold(Shown::atom(name), Shown::applied_to);
    }
    let fixity = fixity.unwrap_or_default();
    let (opens_left, opens_right) = (name.starts_with('_'), name.ends_with('_'));
    let shape = match (opens_left, opens_right) {
        (true, true) => Some(Shape::Infix),
        (false, true) => Some(Shape::Prefix),
        (true, false) => Some(Shape::Postfix),
        (false, false) => None,
    };
    let mut arguments = arguments.into_iter();
    let mut words = Vec::new();
    for (position, part) in name.split('_').enumerate() {
        if position > 0
            && let Some(operand) = arguments.next()
        {
            words.push(match shape {
                Some(shape) if position == 1 && opens_left => operand.operand(fixity, shape, Associativity::Left),
                Some(shape) if position == holes && opens_right => operand.operand(fixity, shape, Associativity::Right),
                _ => operand.domain(),
            });
        }
        if !part.is_empty() {
            words.push(part.to_owned());
        }
    }
    let form = shape.map_or(Form::Atom, |shape| Form::Operator(fixity, shape));
    arguments.fold(Shown { text: words.join(" "), form }, Shown::applied_to)
}

/// `12` as `₁₂`.
pub(crate) fn subscript(n: u32) -> String {
    n.to_string().chars().filter_map(|digit| char::from_u32('₀' as u32 + digit.to_digit(10)?)).collect()
}
