//! What is known of a value that may not be wholly defined yet.

use super::*;
use std::hash::{Hash, Hasher};

#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) enum Partial {
    /// It answers every observation. As a function, it may observe all of its argument.
    Whole,
    Known(Rc<Known>),
}

pub(crate) type Spine = Vec<Elim<Partial>>;

#[derive(PartialEq, Eq, Hash)]
pub(crate) struct Known {
    form: Form,
    /// It depends on a source. If not, it is whole, and only what it does with an argument matters.
    is_partial: bool,
    size: u32,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) enum Form {
    /// Only the observations that it answers are known.
    Shape(Shape),
    /// A constructor with some or all of its arguments.
    Con(DefId, Vec<Partial>),
    /// A λ with its environment, outermost first.
    Closure(Code, Vec<Partial>),
    /// A call that is not unfolded: it waits for an argument, or for one that is partial. `site` is its position among
    /// the calls of the cycle, if it is one of them.
    Call { function: DefId, site: Option<u32>, spine: Vec<Elim<Partial>> },
}

/// The body of a λ, compared by its address.
#[derive(Clone)]
pub(crate) struct Code(pub Arc<Term>);

impl PartialEq for Code {
    fn eq(&self, other: &Code) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

impl Eq for Code {}

impl Hash for Code {
    fn hash<H: Hasher>(&self, state: &mut H) {
        Arc::as_ptr(&self.0).hash(state);
    }
}

impl Form {
    fn parts(&self) -> impl Iterator<Item = &Partial> {
        let (values, spine): (&[Partial], &[Elim<Partial>]) = match self {
            Form::Shape(_) => (&[], &[]),
            Form::Con(_, values) | Form::Closure(_, values) => (values, &[]),
            Form::Call { spine, .. } => (&[], spine),
        };
        values.iter().chain(spine.iter().filter_map(Elim::argument))
    }

    pub(super) fn try_map<E>(&self, mut change: impl FnMut(&Partial) -> Result<Partial, E>) -> Result<Form, E> {
        Ok(match self {
            Form::Shape(_) => self.clone(),
            Form::Con(def, values) => Form::Con(*def, values.iter().map(change).collect::<Result<_, E>>()?),
            Form::Closure(code, env) => Form::Closure(code.clone(), env.iter().map(change).collect::<Result<_, E>>()?),
            Form::Call { function, site, spine } => {
                let spine = spine.iter().map(|elim| elim.try_map(&mut change)).collect::<Result<_, E>>()?;
                Form::Call { function: *function, site: *site, spine }
            }
        })
    }
}

impl From<Shape> for Partial {
    fn from(shape: Shape) -> Partial {
        if shape == Shape::Whole { Partial::Whole } else { Partial::new(Form::Shape(shape)) }
    }
}

impl Partial {
    pub fn new(form: Form) -> Partial {
        let is_source = matches!(form, Form::Shape(_) | Form::Call { site: Some(_), .. });
        let is_partial = is_source || form.parts().any(Partial::is_partial);
        let size = form.parts().fold(u32::from(!matches!(form, Form::Shape(_))), |n, it| n.saturating_add(it.size()));
        Partial::Known(Rc::new(Known { form, is_partial, size }))
    }

    pub fn form(&self) -> Option<&Form> {
        if let Partial::Known(known) = self { Some(&known.form) } else { None }
    }

    pub fn is_partial(&self) -> bool {
        matches!(self, Partial::Known(known) if known.is_partial)
    }

    /// Its constructors, closures and calls.
    pub fn size(&self) -> u32 {
        if let Partial::Known(known) = self { known.size } else { 0 }
    }

    pub(super) fn is(&self, other: &Partial) -> bool {
        matches!((self, other), (Partial::Known(a), Partial::Known(b)) if Rc::ptr_eq(a, b))
    }

    fn map_depths(&self, change: &mut impl FnMut(&Depth) -> Depth) -> Partial {
        match self.form() {
            Some(Form::Shape(shape)) => shape.map_depths(change).into(),
            Some(form) if self.is_partial() => {
                let Ok(form) = form.try_map(|part| Ok::<_, std::convert::Infallible>(part.map_depths(change)));
                Partial::new(form)
            }
            _ => self.clone(),
        }
    }
}

/// A call in which each depth is a variable of its own, numbered from the left.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) struct GenericCall {
    pub function: DefId,
    pub spine: Vec<Elim<Partial>>,
}

impl GenericCall {
    /// With it, the depths that its variables stand for.
    pub fn of(function: DefId, spine: &[Elim<Partial>]) -> (GenericCall, Vec<Depth>) {
        let mut depths = Vec::new();
        let mut rename = |depth: &Depth| {
            if depth.is_unbounded() {
                return Depth::default();
            }
            depths.push(depth.clone());
            Depth::of(Source::Argument(depths.len() as u32 - 1))
        };
        let spine = spine.iter().map(|elim| elim.map(|argument| argument.map_depths(&mut rename))).collect();
        (GenericCall { function, spine }, depths)
    }

    /// The key under which a certificate has its claim. A claim is checked against the call itself, so a collision can
    /// only cause a refusal. This is part of the export format, and must not change.
    pub fn fingerprint(&self, budget: &Budget) -> Limited<u64> {
        let mut print = Fingerprint(0xcbf2_9ce4_8422_2325);
        print.spine(budget, self.function, &self.spine)?;
        Ok(print.0 >> 11)
    }
}

fn field_number<T>(elim: &Elim<T>) -> u32 {
    elim.field().map_or(0, |field| field.position.wrapping_add(1))
}

/// FNV-1a, on words.
struct Fingerprint(u64);

impl Fingerprint {
    fn feed<const N: usize>(&mut self, words: [u32; N]) {
        self.0 = words.into_iter().fold(self.0, |hash, word| (hash ^ u64::from(word)).wrapping_mul(0x100_0000_01b3));
    }

    fn spine(&mut self, budget: &Budget, function: DefId, spine: &[Elim<Partial>]) -> Limited<()> {
        self.feed([function.module.0, function.index, spine.len() as u32]);
        spine.iter().try_for_each(|elim| {
            self.feed([field_number(elim)]);
            elim.argument().map_or(Ok(()), |argument| self.value(budget, argument))
        })
    }

    fn value(&mut self, budget: &Budget, value: &Partial) -> Limited<()> {
        match value.form() {
            None => self.feed([0]),
            Some(Form::Shape(shape)) => self.shape(shape),
            Some(Form::Call { function, site, spine }) => {
                self.feed([1, site.map_or(0, |site| site + 1)]);
                return self.spine(budget, *function, spine);
            }
            Some(Form::Con(constructor, parts)) => self.feed([2, constructor.index, parts.len() as u32]),
            Some(Form::Closure(code, _)) => budget.walk(&code.0, 0, &mut |term, binders| match term {
                Term::Var(index) => self.feed([3, index.0]),
                Term::Def(id, _) => self.feed([4, id.module.0, id.index]),
                Term::Con(tag, parts) => self.feed([5, tag.def.index, parts.len() as u32]),
                Term::App(app) => app.elims.iter().for_each(|elim| self.feed([6, field_number(elim)])),
                Term::Lit(literal) => self.feed([7, literal.as_small_number().unwrap_or(0) as u32]),
                _ => self.feed([8, binders]),
            })?,
        }
        value.form().into_iter().flat_map(Form::parts).try_for_each(|part| self.value(budget, part))
    }

    fn shape(&mut self, shape: &Shape) {
        match shape {
            Shape::Whole => self.feed([9]),
            Shape::Function(result) => {
                self.feed([10]);
                self.shape(result);
            }
            Shape::Typed(typed) => {
                self.feed([11, typed.head.index, typed.depth.0.len() as u32, u32::from(typed.is_inert)]);
                typed.parameters.iter().for_each(|parameter| self.shape(parameter));
            }
        }
    }
}
