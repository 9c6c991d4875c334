//! The function that `with` or `rewrite` makes. It has the type `Δ₁ → (w : A) → Δ₂[w/v] → goal[w/v]`, where `Δ₁` is
//! what the value `v` needs of the context.

use super::ClauseCompiler;
use super::abstraction::{Abstraction, Sought};
use super::lhs::{Frame, Given, Lhs};
use crate::base::{ArgInfo, Relevance, Span};
use crate::core::{Binder, Context, Elim, Env, Evaluator, Level, Node, Origin, Term, Typing, Val, Value, arguments};
use crate::elab::context::Ctx;
use crate::elab::explain::Explainer;
use crate::elab::zonk::Zonker;
use crate::elab::{Elab, ErrorKind, Failure, fail};

/// A value to abstract over.
pub(super) struct Subject {
    pub term: Term,
    pub ty: Val,
    pub info: ArgInfo,
    pub link: Link,
}

/// An equation that comes after the new variable `w`.
pub(super) enum Link {
    None,
    /// `with v in eq`: a proof of `v ≡ w`, made from this equation of `v` with itself.
    Remembered {
        equation: Val,
    },
    /// `rewrite proof`, where `proof : equation`: a proof of `w ≡` its right side.
    Rewritten {
        proof: Term,
        equation: Val,
    },
}

/// The new function, in the terms of its own clauses.
pub(super) struct Abstracted {
    pub frame: Frame,
    pub call: Term,
    /// The variables for the subjects and their equations, in order.
    pub variables: Vec<Level>,
}

impl ClauseCompiler<'_, '_> {
    pub(super) fn abstract_over(&mut self, lhs: &Lhs, subjects: &[Subject], span: Span) -> Elab<Abstracted> {
        let ev = self.elab.ev();
        let (old, _) = lhs.ctx.closed(&ev);
        let (order, count) = divide(ev, &old, subjects);
        let unchanged =
            Level(order[..count].iter().zip(0..).take_while(|(level, position)| level.0 == *position).count() as u32);
        let mapping = |place: &dyn Fn(usize) -> u32| -> Env {
            let mut places = vec![0; order.len()];
            order.iter().enumerate().for_each(|(position, level)| places[level.position()] = place(position));
            places.into_iter().map(|level| Val::var(Level(level))).collect()
        };
        let (permuted, variables, front) =
            (mapping(&|position| position as u32), old.variables.to_vec(), Level(count as u32));
        let mut ctx = old.truncated(unchanged);
        for level in &order[unchanged.position()..count] {
            let variable = variables[level.position()];
            ctx.push(variable.binder.clone(), ev.substitute(&permuted, &variable.ty));
        }
        let is_reordered = order.iter().zip(0..).any(|(level, position)| level.0 != position);
        let reordered = |size: Level, ty: &Val| {
            if is_reordered { ev.quote(size, &ev.substitute(&permuted, ty)) } else { ev.quote(size, ty) }
        };
        let behind = order.iter().zip(0..).skip(count).map(|(level, position)| {
            let variable = variables[level.position()];
            (variable.binder.clone(), reordered(Level(position), &variable.ty))
        });
        let plain = reordered(old.size(), &lhs.target).under_pis(&behind.collect::<Vec<_>>());
        let in_front = |value: &Val| {
            let moved = ev.substitute(&permuted, value);
            let fits = ev.quote(old.size(), &moved).free_variables(old.size()).iter().all(|level| *level < front);
            ctx.value(&if fits { ev.quote(front, &moved) } else { ev.normalise(front, &moved) })
        };
        let abstract_over = |ty: Term, subject| abstract_subject(ev, &ctx, &old, subject, &ty, &in_front);
        let ty = subjects.iter().rev().fold(plain, abstract_over);
        let is_checked = check_abstraction(self.elab.explainer(), &ctx, &ty, span)?;
        let mut given_to: Vec<Elim<Term>> = Vec::new();
        let variable = |level: &Level| {
            Elim::Apply(variables[level.position()].binder.info, ev.quote(old.size(), &Val::var(*level)))
        };
        given_to.extend(order[..count].iter().map(variable));
        for subject in subjects {
            given_to.push(Elim::Apply(subject.info, subject.term.clone()));
            given_to.extend(
                match &subject.link {
                    Link::None => None,
                    Link::Remembered { .. } => {
                        ev.reflexivity(&old.value(&subject.term)).map(|proof| ev.quote(old.size(), &proof))
                    }
                    Link::Rewritten { proof, .. } => Some(proof.clone()),
                }
                .map(|proof| Elim::Apply(ArgInfo { relevance: subject.info.relevance, ..ArgInfo::EXPLICIT }, proof)),
            );
        }
        let added = (given_to.len() - count) as u32;
        given_to.extend(order[count..].iter().map(variable));

        let (declared_in, mut target) = (ctx.clone(), ctx.value(&ty));
        for _ in count..given_to.len() {
            let (domain, codomain) = ev.as_pi(&target).ok_or(Failure::SILENT)?;
            target = ev.instantiate(&codomain, ctx.push(codomain.binder().clone(), domain));
        }
        let renamed = mapping(&|position| position as u32 + if position < count { 0 } else { added });
        ctx.move_names(&ev, &renamed, unchanged);
        let given: Vec<Given> =
            lhs.given.iter().map(|given| given.map(|value| ev.substitute(&renamed, value))).collect();
        let is_suspect = has_retyped_uses(self.elab.ev(), &old, &ctx, &renamed, &given, Level(front.0 + added));
        self.elab.block.needs_recheck |= !is_checked || is_suspect;
        let id = self.elab.declare_function_of(&declared_in, span, Origin::With { parent: lhs.id }, ty);
        let frame = Frame { ctx, id, target, given: Some(given) };
        Ok(Abstracted {
            frame,
            call: Term::new(Node::Def(id, span)).eliminate(given_to),
            variables: (front.0..front.0 + added).map(Level).collect(),
        })
    }
}

/// The variables in the order `Δ₁, Δ₂`, and the size of `Δ₁`. The parameters of the enclosing
/// sections stay in front unless their types mention a subject.
fn divide(ev: Evaluator, ctx: &Ctx, subjects: &[Subject]) -> (Vec<Level>, usize) {
    let size = ctx.size();
    let variables = ctx.variables.to_vec();
    let mut is_needed = vec![false; variables.len()];
    for subject in subjects {
        let equation = if let Link::Remembered { equation } | Link::Rewritten { equation, .. } = &subject.link {
            Some(equation.clone())
        } else {
            None
        };
        let proof = if let Link::Rewritten { proof, .. } = &subject.link { Some(ctx.value(proof)) } else { None };
        for value in [Some(ctx.value(&subject.term)), Some(subject.ty.clone()), equation, proof].into_iter().flatten() {
            ev.normalise(size, &value)
                .free_variables(size)
                .into_iter()
                .for_each(|level| is_needed[level.position()] = true);
        }
    }
    let sought: Vec<Sought> = subjects.iter().map(|subject| Sought::new(ev, &ctx.value(&subject.term))).collect();
    let parameters =
        ctx.place.checkpoints.iter().next().map_or(0, |checkpoint| checkpoint.arguments.len()).min(variables.len());
    for (position, variable) in variables[..parameters].iter().enumerate() {
        if !is_needed[position] && sought.iter().any(|sought| sought.occurs(size, &variable.ty)) {
            break;
        }
        is_needed[position] = true;
    }
    let telescope = ctx.telescope(&ev);
    for position in (0..variables.len()).rev() {
        if is_needed[position] && !is_needed[..position].iter().all(|needed| *needed) {
            telescope[position]
                .1
                .free_variables(Level(position as u32))
                .into_iter()
                .for_each(|level| is_needed[level.position()] = true);
        }
    }
    let (needed, others): (Vec<Level>, Vec<Level>) =
        (0..size.0).map(Level).partition(|level| is_needed[level.position()]);
    let count = needed.len();
    ([needed, others].concat(), count)
}

/// `(w : A) → (equation) → ty[w/v]`, as a term in `ctx`.
fn abstract_subject(
    ev: Evaluator,
    ctx: &Ctx,
    old: &Ctx,
    subject: &Subject,

    ty: &Term,
    in_front: &dyn Fn(&Val) -> Val,
) -> Term {
    let w = ctx.size();
    let (value, value_type) = (in_front(&old.value(&subject.term)), in_front(&subject.ty));
    let without_value = |size: Level, ty: &Val| Abstraction::new(ev, ctx, &value, value_type.clone(), w, size).over(ty);
    let with_side = |equation: &Val, from_end: usize| {
        let equation = ev.whnf(&in_front(equation));
        let Value::Def(call) = &*equation else { return Term::error() };
        let mut elims = call.elims().into_owned();
        if let Some(side) = elims.iter_mut().rev().nth(from_end) {
            *side = side.map(|_| Val::var(w));
        }
        ev.quote(w.next(), &Val::call(call.def, call.span, elims.into()))
    };
    let named = Binder { name: "eq".into(), info: ArgInfo { relevance: subject.info.relevance, ..ArgInfo::EXPLICIT } };
    let body = match &subject.link {
        Link::None => without_value(w.next(), &ctx.value(ty)),
        Link::Remembered { equation } => {
            Term::pi(named, with_side(equation, 0), without_value(w.next().next(), &ctx.value(ty)))
        }
        Link::Rewritten { proof, equation } => {
            let size = w.next().next();
            let (proof, mut ty) = (in_front(&old.value(proof)), ctx.value(ty));
            // `refl` stands for itself, and not for the proof at hand.
            if !matches!(&*ev.whnf(&proof), Value::Con(..)) && Sought::new(ev, &proof).occurs(size, &ty) {
                let without_proof = Abstraction::new(ev, ctx, &proof, in_front(equation), w.next(), size).over(&ty);
                ty = Val::delay(&ctx.env.clone().with_fresh().with_fresh(), &without_proof);
            }
            Term::pi(named, with_side(equation, 1), without_value(size, &ty))
        }
    };
    Term::pi(Binder { name: "w".into(), info: subject.info }, ev.quote(w, &value_type), body)
}

/// Abstraction can break a type. `false` if it has unsolved metas, so that it must be checked later.
fn check_abstraction(explainer: Explainer, ctx: &Ctx, ty: &Term, span: Span) -> Elab<bool> {
    let ev = explainer.inspector.ev;
    let mut ty = ty.clone();
    Zonker::new(ev).term(ctx.size(), &mut ty);
    if ty.any(&mut |node| matches!(node, Node::Meta(..) | Node::Error)) {
        return Ok(false);
    }
    let mut context = Context::default();
    for variable in ctx.variables.to_vec() {
        context.push(variable.binder.clone(), variable.ty.clone());
    }
    let usable = (ctx.usable.position == Relevance::Irrelevant).then_some(ctx.size());
    match (Typing { ev, options: explainer.inspector.options, context, usable }).sort_of(&ty) {
        Ok(_) => Ok(true),
        Err(_) if explainer.inspector.metas.has_unsolved() => Ok(false),
        Err(_)
            if explainer.log.tolerates_errors()
                && ctx.variables.iter().any(|variable| explainer.is_excused(ctx, &variable.ty)) =>
        {
            Ok(false)
        }
        Err(fault) => fail(span, ErrorKind::IllTypedAbstraction(fault)),
    }
}

/// Whether a name stands for a term, other than a variable, in which some variable has a new type.
/// Such a term may be ill typed, which only the recheck of the finished clauses can tell.
fn has_retyped_uses(ev: Evaluator, old: &Ctx, ctx: &Ctx, renamed: &Env, given: &[Given], first: Level) -> bool {
    let pairs = old.variables.to_vec().into_iter().zip(renamed.to_vec());
    let retyped: Vec<Level> = pairs
        .filter_map(|(variable, new)| {
            let level = new.as_var().filter(|level| *level >= first)?;
            (!ev.look_alike(&ev.substitute(renamed, &variable.ty), &ctx.type_of(level)?)).then_some(level)
        })
        .collect();
    let mentions = |value: &Val| {
        ev.quote(ctx.size(), value).free_variables(ctx.size()).iter().any(|level| retyped.contains(level))
    };
    let given = given.iter().filter_map(|given| {
        if let Given::Apply { value, .. } | Given::With { value, .. } = given { Some(value) } else { None }
    });
    let mut terms =
        ctx.aliases.iter().map(|alias| &alias.value).chain(given).filter(|value| ev.force(value).as_var().is_none());
    let mut parameters = ctx.place.checkpoints.iter().flat_map(|checkpoint| arguments(&checkpoint.arguments));
    !retyped.is_empty() && (terms.any(mentions) || parameters.any(mentions))
}
