//! Runs terms on partial values, and collects what they need of the sources.
//!
//! ```text
//! a field of a coinductive record of depth d      has depth d − 1, and needs d ≥ 1
//! a constructor or a λ                            keeps its parts as they are
//! a variable, type or postulate                   is whole, and needs whole arguments
//! ```
//!
//! Every subterm is run, used or not, because any of them may be left in the normal form of an open term. A partial λ
//! that nothing applies is applied to a whole argument for the same reason.

use super::layout::Fit;
use super::*;
use std::slice::from_ref;

/// A value larger than this is known by its shape alone.
const LARGEST_VALUE: u32 = 200;
/// Numbers up to this are known by their constructors, so that `drop 2` takes just two.
const LARGEST_NUMBER: u64 = 16;
/// Containers within containers, and layers in all. A shape that has more must be whole.
const LARGEST_SHAPE: (usize, usize) = (8, 256);

pub(crate) struct Interpreter<'a, O> {
    pub env: &'a Environment,
    pub budget: Budget,
    /// The bodies that may be looked into.
    pub view: View<'a>,
    pub oracle: O,
    /// The functions of the cycle.
    pub members: FxHashMap<DefId, Rc<Member>>,
    pub needs: Needs,
    /// The calls of the cycle that have been given all their arguments.
    pub(super) reached: FxHashSet<u32>,
    /// Calls that are being unfolded in place.
    pub(super) unfolding: u32,
    /// Partial functions made in the current scope, and those that have been applied in it.
    unapplied: Vec<Partial>,
    applied: Vec<Partial>,
    /// The free indices of each λ, in order.
    captures: FxHashMap<Code, Rc<[u32]>>,
}

/// An argument of a constructor, or a field, and what computing it needs.
pub(super) struct Component {
    pub position: usize,
    pub shape: Shape,
    pub needs: Needs,
}

impl<'a, O: Oracle> Interpreter<'a, O> {
    pub fn new(env: &'a Environment, budget: Budget, view: View<'a>, oracle: O) -> Interpreter<'a, O> {
        let (members, needs, reached, unfolding, unapplied, applied, captures) = Default::default();
        Interpreter { env, budget, view, oracle, members, needs, reached, unfolding, unapplied, applied, captures }
    }

    pub(super) fn deeper<T>(&mut self, work: impl FnOnce(&mut Self) -> Checked<T>) -> Checked<T> {
        self.budget.spend(1)?;
        crate::base::stack::deeper(|| work(self))
    }

    /// Does `work`, and returns its needs instead of adding them.
    pub fn scoped<T>(&mut self, work: impl FnOnce(&mut Self) -> Checked<T>) -> Checked<(T, Needs)> {
        use std::mem::{replace, take};
        let outer = (take(&mut self.needs), take(&mut self.unapplied), take(&mut self.applied));
        let result = self.deeper(work)?;
        while let Some(function) = self.unapplied.pop() {
            self.budget.spend(self.applied.len() as u64 / 16)?;
            if !self.applied.iter().rev().any(|applied| applied.is(&function)) {
                self.eliminate(function, &[Elim::Apply(Partial::Whole)])?;
            }
        }
        (self.unapplied, self.applied) = (outer.1, outer.2);
        Ok((result, replace(&mut self.needs, outer.0)))
    }

    /// The same, for the shape of the value that `work` gives.
    pub(super) fn shaped(&mut self, work: impl FnOnce(&mut Self) -> Checked<Partial>) -> Checked<(Shape, Needs)> {
        self.scoped(|this| work(this).and_then(|value| this.shape_of(&value)))
    }

    /// `env` has the values of the variables, outermost first.
    pub fn eval(&mut self, env: &mut Vec<Partial>, term: &Term) -> Checked<Partial> {
        self.deeper(|this| match term {
            Term::Var(_) | Term::Def(..) | Term::App(_) => {
                let spine = term.spine().1.iter().map(|elim| elim.try_map(|argument| this.eval(env, argument)));
                let spine = spine.collect::<Checked<_>>()?;
                O::apply(this, env, term, spine)
            }
            Term::Con(tag, arguments) => {
                let arguments = arguments.iter().map(|argument| this.eval(env, argument)).collect::<Checked<_>>()?;
                this.build(Form::Con(tag.def, arguments))
            }
            Term::Lam(body) => this.closure(env, body),
            Term::Let(it) => {
                let value = this.eval(env, &it.value)?;
                this.under(env, value, &it.body)
            }
            Term::Lit(literal) => Ok(literal.as_small_number().and_then(|n| this.number(n)).unwrap_or(Partial::Whole)),
            Term::Pi(_) | Term::Set(_) | Term::Omega(_) | Term::Level(_) | Term::Hole => {
                term.try_children(|child, binders| {
                    let part =
                        if binders == 0 { this.eval(env, child) } else { this.under(env, Partial::Whole, child) };
                    this.need_whole(&part?)
                })?;
                Ok(Partial::Whole)
            }
        })
    }

    fn under(&mut self, env: &mut Vec<Partial>, value: Partial, body: &Term) -> Checked<Partial> {
        env.push(value);
        self.eval(env, body).inspect(|_| env.truncate(env.len() - 1))
    }

    fn number(&self, n: u64) -> Option<Partial> {
        let (zero, suc) = (self.env.builtin(Builtin::Zero)?, self.env.builtin(Builtin::Suc)?);
        let successor = |smaller, _| Partial::new(Form::Con(suc, vec![smaller]));
        (n <= LARGEST_NUMBER).then(|| (0..n).fold(Partial::new(Form::Con(zero, Vec::new())), successor))
    }

    pub fn apply_head(&mut self, env: &mut Vec<Partial>, head: &Term, spine: Vec<Elim<Partial>>) -> Checked<Partial> {
        let value = match head {
            Term::Def(function, _) => return self.call(*function, None, spine),
            // A hole computes nothing.
            Term::Hole => return Ok(Partial::Whole),
            Term::Var(index) => env.iter().rev().nth(index.0 as usize).cloned().unwrap_or(Partial::Whole),
            _ => self.eval(env, head)?,
        };
        match value.form() {
            // To name a call of the cycle is to make it.
            Some(Form::Call { function, site: site @ Some(_), spine: earlier }) if earlier.is_empty() => {
                self.call(*function, *site, spine)
            }
            _ => self.eliminate(value, &spine),
        }
    }

    /// It keeps only the variables that it uses.
    fn closure(&mut self, env: &[Partial], body: &Arc<Term>) -> Checked<Partial> {
        let code = Code(body.clone());
        if !self.captures.contains_key(&code) {
            let mut free = Vec::new();
            self.budget.free_indices(body, 1, &mut |index| free.push(index))?;
            free.sort_unstable();
            free.dedup();
            self.captures.insert(code.clone(), free.into());
        }
        let free = &self.captures[&code];
        let kept = env.iter().rev().take(free.last().map_or(0, |&index| index as usize + 1)).enumerate().rev();
        let keep = |(index, value): (usize, &Partial)| {
            if free.binary_search(&(index as u32)).is_ok() { value.clone() } else { Partial::Whole }
        };
        let kept: Vec<Partial> = kept.map(keep).collect();
        self.budget.spend(kept.len() as u64 / 16)?;
        self.build(Form::Closure(code, kept))
    }

    /// Makes a value of bounded size.
    pub(super) fn build(&mut self, form: Form) -> Checked<Partial> {
        let mut value = Partial::new(form);
        if value.size() > LARGEST_VALUE
            && let Some(form) = value.form()
        {
            let amount = |size| if size <= LARGEST_VALUE / 8 { Forget::Nothing } else { Forget::AllButShape };
            value = Partial::new(form.try_map(|part| self.forget(part, amount(part.size())))?);
        }
        if value.is_partial() && matches!(value.form(), Some(Form::Closure(..) | Form::Call { .. })) {
            self.unapplied.push(value.clone());
        }
        Ok(value)
    }

    pub fn eliminate(&mut self, mut value: Partial, spine: &[Elim<Partial>]) -> Checked<Partial> {
        for (position, elim) in spine.iter().enumerate() {
            if value.is_partial() && matches!(value.form(), Some(Form::Closure(..) | Form::Call { .. })) {
                self.applied.push(value.clone());
            }
            value = match (value.form(), elim) {
                (Some(Form::Call { function, site, spine: earlier }), _) => {
                    return self.call(*function, *site, [earlier, &spine[position..]].concat());
                }
                (Some(Form::Closure(code, env)), Elim::Apply(x)) => self.under(&mut env.clone(), x.clone(), &code.0)?,
                (Some(Form::Con(def, parts)), Elim::Apply(x)) => {
                    self.build(Form::Con(*def, [parts, from_ref(x)].concat()))?
                }
                (Some(Form::Con(_, parts)), Elim::Project(it)) if let Some(it) = parts.get(it.position as usize) => {
                    it.clone()
                }
                (Some(Form::Shape(Shape::Function(result))), Elim::Apply(argument)) => {
                    self.need_whole(argument)?;
                    Partial::from((**result).clone())
                }
                (Some(Form::Shape(Shape::Typed(ty))), Elim::Project(it)) if let Some(it) = self.project(ty, *it)? => it,
                _ => {
                    [Some(&value), elim.argument()].into_iter().flatten().try_for_each(|part| self.need_whole(part))?;
                    Partial::Whole
                }
            };
        }
        Ok(value)
    }

    /// `None` if the field has no layout in that record.
    fn project(&mut self, typed: &Layered, field: Field) -> Checked<Option<Partial>> {
        let Some(record) = self.env.record(typed.head) else { return Ok(None) };
        let layouts = self.oracle.layouts(record.constructor)?;
        let (Some(layout), true) = (layouts.get(field.position as usize), field.record == typed.head) else {
            return Ok(None);
        };
        let shape = layout.at(&typed.depth, &typed.parameters);
        if typed.is_inert && layout.head() == Some(typed.head) {
            return Ok(Some(self.bounded(shape.made_inert()).into()));
        }
        if record.is_coinductive() {
            self.needs.add(&typed.depth, Offset::By(-1));
        }
        Ok(Some(self.bounded(shape).into()))
    }

    pub(super) fn need_whole(&mut self, value: &Partial) -> Checked<()> {
        self.shape_of(value).map(|shape| self.needs.add_whole(&shape))
    }

    /// Forgets all about a value but its shape.
    pub fn shape_of(&mut self, value: &Partial) -> Checked<Shape> {
        let (Some(form), true) = (value.form(), value.is_partial()) else { return Ok(Shape::Whole) };
        let shape = self.deeper(|this| match form {
            Form::Shape(shape) => Ok(shape.clone()),
            Form::Con(constructor, arguments) if arguments.len() >= this.arity(*constructor) => {
                let component =
                    |(position, it)| Ok(Component { position, shape: this.shape_of(it)?, needs: Needs::default() });
                let components = arguments.iter().enumerate().map(component).collect::<Checked<_>>()?;
                this.assemble(*constructor, components)
            }
            Form::Con(..) | Form::Closure(..) | Form::Call { .. } => {
                let result = this.eliminate(value.clone(), &[Elim::Apply(Partial::Whole)])?;
                this.shape_of(&result).map(Shape::function)
            }
        })?;
        Ok(self.bounded(shape))
    }

    pub(super) fn bounded(&mut self, shape: Shape) -> Shape {
        let (nesting, layers) = shape.extent();
        if nesting <= LARGEST_SHAPE.0 && layers <= LARGEST_SHAPE.1 {
            return shape;
        }
        self.needs.add_whole(&shape);
        Shape::Whole
    }

    pub(super) fn arity(&self, constructor: DefId) -> usize {
        self.env.constructor(constructor).map_or(0, |it| it.arguments.len())
    }

    /// The shape of a value with these components, and with whole ones in the other places.
    ///
    /// A field of a coinductive record is computed only when it is observed. So what it needs is no condition on the
    /// record, but a bound on its depth: the record is one deeper than that.
    pub(super) fn assemble(&mut self, constructor: DefId, components: Vec<Component>) -> Checked<Shape> {
        let (head, parameters) =
            self.env.constructor(constructor).map_or((constructor, 0), |it| (it.owner, it.parameters));
        let (layouts, is_coinductive) = (self.oracle.layouts(constructor)?, self.env.is_coinductive(head));
        self.budget.spend(u64::from(parameters) / 16)?;
        let mut fit = Fit { depth: Depth::default(), parameters: vec![Shape::Whole; parameters as usize] };
        let mut is_inert = is_coinductive;
        for Component { position, shape, mut needs } in components {
            match layouts.get(position) {
                Some(layout) => {
                    let is_lazy = layout.head() == Some(head);
                    let is_free =
                        needs.0.is_unbounded() && shape.core().is_none_or(|it| it.is_inert && it.head == head);
                    is_inert &= !is_lazy || is_free;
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
        Ok(Shape::typed(head, fit.depth, fit.parameters, is_inert))
    }
}
