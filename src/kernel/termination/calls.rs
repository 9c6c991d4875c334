//! The patterns and the calls of each leaf.
//!
//! A leaf is η-expanded and read with its β-redexes and `let`s reduced. A call is also replaced by the leaf that its
//! written arguments select, if the function is inline, or if it is in the cycle and that leaf has no call. Each of
//! these is a step of the evaluator on the real case tree, so what is read computes what the leaf does.

use super::*;
use crate::kernel::coverage::{Case, cover};

/// Larger numbers are compared only for equality.
const LARGEST_UNARY: u64 = 1000;
/// So many calls in the patterns of one leaf are computed, to see their constructors.
const COMPUTED_PATTERNS: usize = 32;

#[derive(Clone)]
pub(crate) struct Body {
    pub function: DefId,
    pub span: Span,
    pub patterns: Vec<Elim<Part>>,
    /// What counts of them without K. It is empty if the module has K.
    pub patterns_without_k: Vec<Elim<Part>>,
    /// The function's type shows that its result is a data type or a record.
    pub has_rigid_result: bool,
    /// Its free variables are numbered as `Scope` says. Each call has one of its own in place of the callee's name.
    pub term: Term,
    pub free: u32,
}

#[derive(Clone)]
pub(crate) struct Call {
    /// A position among the bodies.
    pub body: usize,
    /// The free variable of the body that stands for it.
    pub variable: u32,
    pub callee: DefId,
    pub span: Span,
    pub elims: Vec<Elim<Part>>,
    /// The innermost thing around it that is no constructor or binder.
    pub under: Option<Surrounding>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Surrounding {
    Function(DefId, Span),
    Variable,
}

pub(super) fn read_function(env: &Environment, limits: &Limits, function: DefId, graph: &mut CallGraph) -> Checked<()> {
    let ev = &Evaluator::within(env, function, limits);
    let Some(declaration) = env.declaration(function) else { return Ok(()) };
    cover(ev, declaration, &mut |case, leaf| {
        if has_call(ev, graph, leaf)? {
            let (scope, named, terms) = Default::default();
            Reader { ev, graph, scope, named, terms }.leaf(function, case, leaf)?;
        }
        Ok(())
    })
}

fn has_call(ev: &Evaluator, graph: &CallGraph, leaf: &Leaf) -> Limited<bool> {
    let mut found = false;
    let is_call = |term: &Term| matches!(term, Term::Def(id, _) if graph.members.contains_key(id));
    ev.budget.walk(&leaf.body, 0, &mut |term, _| found |= is_call(term)).map(|()| found)
}

struct Reader<'e, 'a> {
    ev: &'e Evaluator<'a>,
    graph: &'e mut CallGraph,
    scope: Scope,
    /// The parts of the patterns that are no variables and are not written as constructors.
    named: Vec<(Val<'a>, Part)>,
    /// The shared values that have been read, by address, binders, and whether they were guarded.
    terms: FxHashMap<(usize, u32, bool), (Val<'a>, Term)>,
}

impl AsMut<Scope> for Reader<'_, '_> {
    fn as_mut(&mut self) -> &mut Scope {
        &mut self.scope
    }
}

impl<'a> Reader<'_, 'a> {
    fn leaf(mut self, function: DefId, case: &Case<'a>, leaf: &'a Leaf) -> Checked<()> {
        let ev = self.ev;
        let unnamed: Vec<Val> = ev.telescope(&case.target)?.0.into_iter().map(|(_, variable)| variable).collect();
        let mut patterns = Vec::new();
        for elim in &case.elims {
            patterns.push(elim.try_map(|slot| -> Checked<Part> {
                let (value, binding) = case.slot(*slot)?;
                let counts = binding.relevance == Relevance::Relevant || value.as_variable().is_some();
                Ok(if counts { self.pattern(value)? } else { Part::unknown() })
            })?);
        }
        for variable in &unnamed {
            patterns.push(Elim::Apply(self.pattern(variable)?));
        }
        let variables = leaf.variables.iter().map(|slot| Ok(case.slot(*slot)?.0.clone())).collect::<Checked<_>>()?;
        let body = Env::Frame(variables).delay(&leaf.body).eliminate(unnamed.into_iter().map(Elim::Apply));
        let term = self.read(&body, None)?;
        let (patterns_without_k, has_rigid_result) =
            if ev.env.rules().without_k { without_k::masked(ev, function, &patterns)? } else { (Vec::new(), true) };
        let (span, free) = (leaf.span, self.scope.free);
        self.graph.bodies.push(Body { function, span, patterns, patterns_without_k, has_rigid_result, term, free });
        Ok(())
    }

    fn read(&mut self, value: &Val<'a>, under: Option<Surrounding>) -> Limited<Term> {
        let (ev, key) = (self.ev, (value.address(), self.scope.binders, under.is_none()));
        if let Some((_, term)) = self.terms.get(&key) {
            return Ok(term.clone());
        }
        let mut form = ev.folded(value)?;
        while let Some(next) = form.as_call().map_or(Ok(None), |call| self.looked_through(call))? {
            form = ev.folded(&next)?;
        }
        let inside = match &*form {
            Value::Call(call) => Some(Surrounding::Function(call.name.def, call.name.span)),
            Value::Con(..) | Value::Lam(..) | Value::Pi(..) => under,
            _ => Some(Surrounding::Variable),
        };
        let term = match form.as_call() {
            Some(eval::Call { name, spine, .. }) if self.graph.members.contains_key(&name.def) => {
                let elims = spine.iter().map(|elim| elim.try_map(|it| self.argument(it))).collect::<Limited<_>>()?;
                let (body, variable) = (self.graph.bodies.len(), self.scope.add_free());
                self.graph.calls.push(Call { body, variable, callee: name.def, span: name.span, elims, under });
                let head = Term::var(self.scope.binders + variable);
                let elims = spine.iter().map(|elim| elim.try_map(|it| ev.budget.deeper(|| self.read(it, inside))));
                head.eliminate(elims.collect::<Limited<Vec<_>>>()?)
            }
            _ => ev.rebuild(self, &form, &|this, part| this.read(part, inside))?,
        };
        if value.is_shared() && !matches!(term, Term::Var(_)) {
            self.terms.insert(key, (value.clone(), term.clone()));
        }
        Ok(term)
    }

    /// What a call reduces to, if it is looked through.
    fn looked_through(&self, call: &eval::Call<'a>) -> Limited<Option<Val<'a>>> {
        let (ev, is_member) = (self.ev, self.graph.members.contains_key(&call.name.def));
        if !is_member && !ev.env.get(call.name.def).is_some_and(|it| it.facts.is_inline && !it.facts.is_recursive) {
            return Ok(None);
        }
        let Some((leaf, value)) = ev.unfold_as_written(call)? else { return Ok(None) };
        Ok((!is_member || !has_call(ev, self.graph, leaf)?).then_some(value))
    }

    fn pattern(&mut self, value: &Val<'a>) -> Limited<Part> {
        let ev = self.ev;
        let form = ev.folded(value)?;
        if let Some(part) = self.constructed(&form, Self::pattern)? {
            return Ok(part);
        }
        if let Some(number) = form.as_variable().and_then(|variable| self.scope.as_free(variable.id)) {
            return Ok(Part::AtMost(vec![Atom { number, path: Vec::new() }]));
        }
        if let Some(part) = self.named_part(&form)? {
            return Ok(part);
        }
        let position = self.named.len();
        self.named.push((form.clone(), Part::AtMost(vec![Atom { number: self.scope.add_free(), path: Vec::new() }])));
        if form.as_call().is_some() && position < COMPUTED_PATTERNS {
            ev.begin_run();
            let normal = ev.whnf(value)?;
            if normal.as_call().is_none() {
                self.named[position].1 = ev.budget.deeper(|| self.pattern(&normal))?;
            }
        }
        Ok(self.named[position].1.clone())
    }

    fn named_part(&self, value: &Val<'a>) -> Limited<Option<Part>> {
        for (named, part) in &self.named {
            if self.ev.alike(named, value)? {
                return Ok(Some(part.clone()));
            }
        }
        Ok(None)
    }

    fn argument(&mut self, value: &Val<'a>) -> Limited<Part> {
        let form = self.ev.folded(value)?;
        let is_hole = |call: &eval::Call| self.ev.env.declaration(call.name.def).is_some_and(|it| it.is_hole());
        if matches!(&*form, Value::Hole) || form.as_call().is_some_and(is_hole) {
            return Ok(Part::Hole);
        }
        if let Some(part) = self.constructed(&form, Self::argument)? {
            return Ok(part);
        }
        let (ev, named) = (self.ev, self.named_part(&form)?);
        let helper = form.as_call().filter(|it| named.is_none() && !self.graph.members.contains_key(&it.name.def));
        if let Some(inlined) = helper.map_or(Ok(None), |call| self.looked_through(call))? {
            return ev.budget.deeper(|| self.argument(&inlined));
        }
        let within = self.within_variable(form)?;
        Ok(match (&named, &within) {
            (Some(Part::AtMost(first)), Part::AtMost(second)) => Part::AtMost([&first[..], second].concat()),
            _ => named.unwrap_or(within),
        })
    }

    /// A variable under applications, inductive projections and η-expansion, which make nothing larger.
    fn within_variable(&mut self, mut form: Val<'a>) -> Limited<Part> {
        let (ev, mut bound) = (self.ev, Vec::new());
        while let Value::Lam(..) = &*form {
            bound.push(ev.fresh(Val::hole()));
            form = ev.folded(&form.apply(bound[bound.len() - 1].clone()))?;
        }
        let Value::Var(variable, spine) = &*form else { return Ok(Part::unknown()) };
        let is_passed = |(elim, x): (&Elim<Val<'a>>, &Val<'a>)| elim.argument().is_some_and(|it| it.is(x));
        let is_expansion = spine.len() >= bound.len() && spine.iter().rev().zip(bound.iter().rev()).all(is_passed);
        if let Some(field) = projections(spine).find(|field| ev.env.is_coinductive(field.record)) {
            return Ok(Part::Observed(field));
        }
        let is_measured = |field: Field| ev.fields(field.record).any(|it| it == (field, Relevance::Relevant));
        if !is_expansion || !projections(spine).all(is_measured) {
            return Ok(Part::unknown());
        }
        let path = spine.iter().map_while(Elim::field).map(|field| field.position).collect();
        Ok(Part::AtMost(Vec::from_iter(self.scope.as_free(variable.id).map(|number| Atom { number, path }))))
    }

    /// An inductive constructor with all its arguments. Equal values may differ in irrelevant arguments, and forced
    /// ones may be too large for their type, so neither is measured.
    fn constructed(&mut self, form: &Val<'a>, read: fn(&mut Self, &Val<'a>) -> Limited<Part>) -> Limited<Option<Part>> {
        let ev = self.ev;
        let is_small = matches!(&**form, Value::Lit(it) if it.as_small_number().is_some_and(|n| n <= LARGEST_UNARY));
        let form = if is_small { ev.constructor_form(form.clone())? } else { form.clone() };
        let Value::Con(tag, arguments) = &*form else { return Ok(None) };
        let constructor = ev.env.constructor(tag.def).filter(|it| it.arguments.len() == arguments.len());
        let Some((constructor, definition)) = constructor.zip(ev.env.get(tag.def)) else { return Ok(None) };
        let Some(weight) = weight(ev.env, *tag) else { return Ok(None) };
        let hides_forced = definition.facts.hides_forced || ev.env.rules().no_forced_argument_recursion;
        let part = |(position, argument): (usize, &Val<'a>)| {
            let is_hidden = hides_forced && definition.facts.forced.get(position) == Some(&true);
            if is_hidden || constructor.arguments[position] == Relevance::Irrelevant {
                return Ok(Part::Unmeasured);
            }
            ev.budget.deeper(|| read(self, argument))
        };
        let parts = arguments.iter().enumerate().map(part).collect::<Limited<_>>()?;
        Ok(Some(Part::Con { tag: *tag, weight, parts }))
    }
}

/// What a constructor adds to a measure. A record with η adds nothing, as a variable stands for one too.
/// `None` for a coinductive record, whose fields are no parts of it.
fn weight(env: &Environment, tag: Tag) -> Option<i32> {
    let owner = env.get(env.constructor(tag.def)?.owner)?;
    match owner.declaration.as_record() {
        Some(record) if record.is_coinductive() => None,
        Some(record) => Some(i32::from(!owner.facts.has_eta && record.induction == Some(Induction::Inductive))),
        None => Some(1),
    }
}
