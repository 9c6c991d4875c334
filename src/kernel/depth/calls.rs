//! Calls on partial values.
//!
//! ```text
//! a call of the cycle             has an unknown depth δ, and needs δ ≥ 0 unless its function waits
//! a function with no recursion    gives what its tree gives; where a match is not known, the least over the branches
//! a recursive function            gives what its depth signature says
//! a record by copatterns          is one deeper than its fields need
//! ```

use super::interpreter::{Component, Interpreter};
use super::*;

/// Calls that are unfolded within one another before a signature takes over.
const DEEPEST_UNFOLDING: u32 = 10;

/// Gives the signature of a generic call.
type Lookup<'f, I> = &'f dyn Fn(&mut I, GenericCall) -> Checked<Signature>;

/// A place in a case tree.
#[derive(Clone)]
struct Cursor<'s> {
    slots: Vec<Partial>,
    spine: &'s [Elim<Partial>],
    /// Whether to go on with whole arguments when there are no more, since the call cannot wait.
    must_finish: bool,
}

impl Cursor<'_> {
    fn get(&self, slot: Slot) -> Partial {
        self.slots.get(slot.position()).cloned().unwrap_or(Partial::Whole)
    }
}

fn is_partial(elim: &Elim<Partial>) -> bool {
    elim.argument().is_some_and(Partial::is_partial)
}

impl<'a, O: Oracle> Interpreter<'a, O> {
    pub(super) fn call(&mut self, function: DefId, site: Option<u32>, spine: Vec<Elim<Partial>>) -> Checked<Partial> {
        self.budget.spend(1 + spine.len() as u64 / 8)?;
        if let Some(site) = site {
            return self.call_in_cycle(function, site, spine);
        }
        if self.env.declaration(function).is_some_and(|it| it.is_hole()) {
            return Ok(Partial::Whole);
        }
        // This covers types too: `Rec (♯ (T → ⊥))` reduces no further, but its values go by what it holds.
        let Some((definition, tree)) = self.body_of(function) else { return self.eliminate(Partial::Whole, &spine) };
        let Some(last_partial) = spine.iter().rposition(is_partial) else {
            return self.build(Form::Call { function, site, spine });
        };
        if definition.facts.is_recursive || self.unfolding >= DEEPEST_UNFOLDING {
            let arity = tree.after_arguments().0.max(definition.declaration.ty.binders().count());
            if spine.len() < arity && spine.iter().all(|elim| elim.argument().is_some()) {
                return self.build(Form::Call { function, site, spine });
            }
            let arguments = spine[last_partial..].iter().take_while(|elim| elim.argument().is_some()).count();
            let (call, rest) = spine.split_at(last_partial + arguments);
            let result = self.by_signature(function, call)?;
            return self.eliminate(result.into(), rest);
        }
        self.unfolding += 1;
        let result = self.follow(tree, Cursor { slots: Vec::new(), spine: &spine, must_finish: false })?;
        self.unfolding -= 1;
        result.map_or_else(|| self.build(Form::Call { function, site, spine }), Ok)
    }

    /// `None` for a name of which nothing is known.
    pub fn body_of(&self, function: DefId) -> Option<(&'a Definition, &'a CaseTree)> {
        let definition = self.env.get(function).filter(|it| self.view.sees(it) && !it.declaration.is_partial())?;
        Some((definition, definition.declaration.as_function()?))
    }

    /// Its result is as deep as the induction hypothesis says, and as deep as its arguments allow.
    fn call_in_cycle(&mut self, function: DefId, site: u32, spine: Vec<Elim<Partial>>) -> Checked<Partial> {
        let member = self.members[&function].clone();
        let Some((arguments, rest)) = spine.split_at_checked(member.hypothesis.arity as usize) else {
            return self.build(Form::Call { function, site: Some(site), spine });
        };
        self.reached.insert(site);
        let depth = Depth::of(Source::Call(site));
        let mut shape = member.hypothesis.result.at(&depth, &[]);
        match member.waits_past {
            Some(_) => shape = shape.made_inert(),
            None => self.needs.add(&depth, Offset::By(0)),
        }
        if arguments.iter().any(is_partial) {
            let allowed = self.by_signature(function, arguments)?;
            shape = shape.either(&allowed, &mut self.needs);
        }
        self.eliminate(shape.into(), rest)
    }

    pub fn by_signature(&mut self, function: DefId, spine: &[Elim<Partial>]) -> Checked<Shape> {
        self.instantiate(function, spine, &O::signature)
    }

    /// The result of a call, by the signature that `generic` gives to its generic form.
    fn instantiate(&mut self, function: DefId, spine: &[Elim<Partial>], generic: Lookup<Self>) -> Checked<Shape> {
        let (call, depths) = GenericCall::of(function, spine);
        self.budget.spend(spine.iter().filter_map(Elim::argument).map(|it| u64::from(it.size())).sum::<u64>() / 8)?;
        let signature = self.deeper(|this| generic(this, call))?;
        self.needs.add(&signature.needs.0.substitute(&depths), Offset::By(0));
        Ok(self.bounded(signature.result.map_depths(&mut |depth| depth.substitute(&depths))))
    }

    /// The signature of a call, from the one that `coarser` gives it once so much of each argument is forgotten.
    pub fn forgetting(&mut self, call: &GenericCall, forget: &[Forget], coarser: Lookup<Self>) -> Checked<Signature> {
        let (result, needs) = self.scoped(|this| {
            let amounts = forget.iter().chain(std::iter::repeat(&Forget::Nothing));
            let spine =
                call.spine.iter().zip(amounts).map(|(elim, amount)| elim.try_map(|it| this.forget(it, *amount)));
            let spine: Vec<_> = spine.collect::<Checked<_>>()?;
            this.instantiate(call.function, &spine, coarser)
        })?;
        Ok(Signature { result, needs })
    }

    pub fn forget(&mut self, value: &Partial, amount: Forget) -> Checked<Partial> {
        match (amount, value.form()) {
            (Forget::Nothing, _) => Ok(value.clone()),
            (Forget::Code, Some(form @ Form::Con(constructor, parts))) if parts.len() == self.arity(*constructor) => {
                form.try_map(|part| self.forget(part, amount)).map(Partial::new)
            }
            _ => self.shape_of(value).map(Partial::from),
        }
    }

    /// What the tree of a function gives for a call, if the calls inside it go by their signatures.
    pub fn run_body(&mut self, call: &GenericCall) -> Checked<Signature> {
        let outer = std::mem::take(&mut self.unfolding);
        let start = Cursor { slots: Vec::new(), spine: &call.spine, must_finish: true };
        let (result, needs) = self.shaped(|this| match this.body_of(call.function) {
            Some((_, tree)) => this.finish(tree, start),
            None => this.eliminate(Partial::Whole, &call.spine),
        })?;
        self.unfolding = outer;
        Ok(Signature { result, needs })
    }

    fn finish(&mut self, tree: &CaseTree, cursor: Cursor) -> Checked<Partial> {
        Ok(self.follow(tree, Cursor { must_finish: true, ..cursor })?.unwrap_or(Partial::Whole))
    }

    /// `None` if the call waits for another argument.
    fn follow(&mut self, tree: &CaseTree, mut cursor: Cursor) -> Checked<Option<Partial>> {
        self.budget.spend(cursor.slots.len() as u64 / 32)?;
        self.deeper(move |this| match (tree, cursor.spine.split_first()) {
            (CaseTree::Take(then), Some((Elim::Apply(argument), spine))) => {
                cursor.slots.push(argument.clone());
                this.follow(then, Cursor { spine, ..cursor })
            }
            (CaseTree::Take(then), None) if cursor.must_finish => {
                cursor.slots.push(Partial::Whole);
                let result = this.finish(then, cursor)?;
                Ok(Some(Shape::function(this.shape_of(&result)?).into()))
            }
            (CaseTree::Take(_), None) => Ok(None),
            (CaseTree::Comatch(branches), Some((Elim::Project(field), spine)))
                if let Some((_, then)) = branches.iter().find(|(own, _)| own == field) =>
            {
                this.follow(then, Cursor { spine, ..cursor })
            }
            (CaseTree::Comatch(branches), None) => this.record(branches, &cursor).map(Some),
            (CaseTree::Match { slot, branches }, _) => {
                let scrutinee = cursor.get(*slot);
                if let Some(Form::Con(constructor, arguments)) = scrutinee.form() {
                    cursor.slots.extend(arguments.iter().cloned());
                    let branch = branches.iter().find(|(tag, _)| tag.def == *constructor);
                    return branch.map_or(Ok(Some(Partial::Whole)), |(_, then)| this.follow(then, cursor));
                }
                let mut results = Vec::new();
                for (tag, then) in branches {
                    let mut cursor = cursor.clone();
                    cursor.slots.extend(this.arguments_of(&scrutinee, tag.def)?);
                    results.push(this.finish(then, cursor)?);
                }
                this.one_of(results).map(Some)
            }
            (CaseTree::MatchLiteral { slot, branches, otherwise }, _) => {
                this.need_whole(&cursor.get(*slot))?;
                let trees = branches.iter().map(|(_, then)| then).chain([&**otherwise]);
                let results = trees.map(|then| this.finish(then, cursor.clone())).collect::<Checked<_>>()?;
                this.one_of(results).map(Some)
            }
            (CaseTree::Unpack { slot, fields, then }, _) => {
                let record = cursor.get(*slot);
                for field in fields {
                    cursor.slots.push(this.eliminate(record.clone(), &[Elim::Project(*field)])?);
                }
                this.follow(then, cursor)
            }
            (CaseTree::Leaf(leaf), _) => {
                let result =
                    this.eval(&mut leaf.variables.iter().map(|slot| cursor.get(*slot)).collect(), &leaf.body)?;
                this.eliminate(result, cursor.spine).map(Some)
            }
            // No closed call gets here.
            (CaseTree::Absurd(_) | CaseTree::Missing, _) => Ok(Some(Partial::Whole)),
            // The arity of a dependent function varies, so `shape_of` may have applied a record.
            (CaseTree::Take(_) | CaseTree::Comatch(_), Some(_)) => {
                cursor.slots.iter().try_for_each(|slot| this.need_whole(slot))?;
                this.eliminate(Partial::Whole, cursor.spine).map(Some)
            }
        })
    }

    /// What is known of a value that is one of these.
    fn one_of(&mut self, mut values: Vec<Partial>) -> Checked<Partial> {
        if values.len() == 1 {
            return Ok(values.swap_remove(0));
        }
        let mut joined = Shape::Whole;
        for value in &values {
            joined = joined.either(&self.shape_of(value)?, &mut self.needs);
        }
        Ok(joined.into())
    }

    /// The arguments of `value`, if it is made by this constructor.
    fn arguments_of(&mut self, value: &Partial, constructor: DefId) -> Checked<Vec<Partial>> {
        let arity = self.arity(constructor);
        if let Some(Form::Shape(Shape::Typed(typed))) = value.form()
            && self.env.constructor(constructor).is_some_and(|it| it.owner == typed.head)
            && !self.env.is_coinductive(typed.head)
            && let layouts = self.oracle.layouts(constructor)?
            && layouts.len() == arity
        {
            return Ok(layouts.iter().map(|it| self.bounded(it.at(&typed.depth, &typed.parameters)).into()).collect());
        }
        self.need_whole(value)?;
        Ok(vec![Partial::Whole; arity])
    }

    /// The value that copatterns define.
    fn record(&mut self, branches: &[(Field, CaseTree)], cursor: &Cursor) -> Checked<Partial> {
        let Some(record) = branches.first().and_then(|(field, _)| self.env.record(field.record)) else {
            return Ok(Partial::Whole);
        };
        if !record.is_coinductive() {
            let fields = branches.iter().map(|(_, then)| self.finish(then, cursor.clone())).collect::<Checked<_>>()?;
            return self.build(Form::Con(record.constructor, fields));
        }
        let component = |(field, then): &(Field, CaseTree)| {
            let (shape, needs) = self.shaped(|this| this.finish(then, cursor.clone()))?;
            Ok(Component { position: field.position as usize, shape, needs })
        };
        let components = branches.iter().map(component).collect::<Checked<_>>()?;
        self.assemble(record.constructor, components).map(Partial::from)
    }
}
