//! `with` and `rewrite`. The clause becomes a call of a new function of type
//! `Δ₁ → (w : A) → Δ₂[w/v] → goal[w/v]`, where `Δ₁` is what the value `v` needs of the context.

use super::abstraction::{Abstraction, Reach};
use super::lhs::{Frame, Given, Lhs};
use crate::base::{ArgInfo, Builtin, Hiding, Relevance, Span};
use crate::core::{Binder, Context, Elim, Env, Level, Node, Origin, Term, Typing, Val, Value};
use crate::elab::constraint::Urgency;
use crate::elab::context::{Alias, Ctx, Key};
use crate::elab::member::Typed;
use crate::elab::{Elab, Elaborator, ErrorKind, Failure};
use crate::scope::tree::{Clause, Expr, Overloaded, Pattern, PatternKind, Ref, Route, Scrutinee, Step};

/// A value to abstract over.
struct Subject {
    term: Term,
    ty: Val,
    info: ArgInfo,
    link: Link,
}

/// An equation that comes after the new variable `w`.
enum Link {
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
struct Abstracted {
    frame: Frame,
    call: Term,
    /// The variables for the subjects and their equations, in order.
    variables: Vec<Level>,
}

impl Elaborator<'_> {
    pub(super) fn with(&mut self, lhs: &Lhs, scrutinees: &[Scrutinee], clauses: &[Clause], span: Span) -> Elab<Term> {
        let subjects =
            scrutinees.iter().map(|scrutinee| self.subject(&lhs.ctx, scrutinee)).collect::<Elab<Vec<_>>>()?;
        let at = scrutinees.iter().fold(scrutinees.first().map_or(span, |first| first.expr.span), |span, scrutinee| {
            span.to(scrutinee.expr.span)
        });
        let Abstracted { mut frame, call, variables } = self.abstract_over(lhs, &subjects, at)?;
        for level in variables {
            let variable = frame.ctx.variable(level).ok_or(Failure::SILENT)?;
            let given =
                Given::With { binder: variable.binder.clone(), value: Val::var(level), ty: variable.ty.clone() };
            frame.given.get_or_insert_default().push(given);
            if variable.binder.info.hiding == Hiding::Instance {
                let alias = frame.ctx.alias(
                    Key::Nameless,
                    Val::var(level),
                    variable.ty.clone(),
                    variable.binder.info.relevance,
                );
                frame.ctx.add_alias(Alias { is_instance: true, ..alias });
            }
        }
        let whole = clauses.iter().fold(span, |span, clause| span.to(clause.lhs_span));
        self.define_by(&frame, whole, clauses, |this, clause| {
            let lhs = this.check_lhs(&frame, clause.lhs_span, &clause.lhs, &[], clause)?;
            this.finish_clause(lhs, clause, &clause.steps)
        });
        Ok(call)
    }

    /// `with p ← e`.
    pub(super) fn match_in_place(
        &mut self,
        lhs: &Lhs,
        matches: &[(Pattern, Scrutinee)],
        clause: &Clause,
        rest: &[Step],
    ) -> Elab<Term> {
        let subjects =
            matches.iter().map(|(_, scrutinee)| self.subject(&lhs.ctx, scrutinee)).collect::<Elab<Vec<_>>>()?;
        let span = matches
            .iter()
            .map(|(pattern, scrutinee)| pattern.span.to(scrutinee.expr.span))
            .reduce(Span::to)
            .unwrap_or(clause.lhs_span);
        let patterns = matches
            .iter()
            .flat_map(|(pattern, scrutinee)| [Some(pattern), scrutinee.equation.as_ref()])
            .flatten()
            .cloned();
        let abstracted = self.abstract_over(lhs, &subjects, span)?;
        self.continue_clause(abstracted, patterns.collect(), span, clause, rest)
    }

    /// `rewrite p`, where `p : a ≡ b`, is `with a | p` matched against `_ | refl`.
    pub(super) fn rewrite(&mut self, lhs: &mut Lhs, proof: &Expr, clause: &Clause, rest: &[Step]) -> Elab<Term> {
        let (ctx, span) = (&lhs.ctx, proof.span);
        let Typed { term: proof, ty: equation } = self.infer_settled(ctx, proof)?;
        let (equality, refl) = (self.builtin(Builtin::Equality, span)?, self.builtin(Builtin::Refl, span)?);
        let ev = self.ev();
        let equation = ev.whnf(&equation);
        let sides = ev
            .as_data(&equation)
            .filter(|data| data.id == equality)
            .map(|data| [data.parameters, data.indices].concat());
        let Some([.., ty, left, right]) = sides.as_deref() else {
            return if self.is_excused(ctx, &equation) {
                Err(Failure::SILENT)
            } else {
                self.fail(span, ErrorKind::NotAnEquation(self.shown(ctx, &equation)))
            };
        };
        // An equation of a value with itself rewrites nothing but its own proof.
        let is_trivial = ev.plainly_equal(left, right).is_ok();
        if is_trivial && matches!(&*ev.whnf(&ctx.value(&proof)), Value::Con(..)) {
            return self.check_rhs(lhs, clause, rest);
        }
        let subject = match is_trivial {
            true => Subject { term: proof, ty: equation, info: ArgInfo::EXPLICIT, link: Link::None },
            false => Subject {
                term: ev.quote(ctx.size(), left),
                ty: ty.clone(),
                info: ArgInfo::EXPLICIT,
                link: Link::Rewritten { proof, equation },
            },
        };
        let name =
            Overloaded { name: "refl".into(), span, readings: [Ref { def: refl, route: Route::default() }].into() };
        let patterns =
            [Pattern::new(span, PatternKind::Wildcard), Pattern::new(span, PatternKind::Constructor(name, Vec::new()))];
        let abstracted = self.abstract_over(lhs, &[subject], span)?;
        self.continue_clause(abstracted, patterns[usize::from(is_trivial)..].to_vec(), span, clause, rest)
    }

    /// The rest of the clause is the only clause of the new function.
    fn continue_clause(
        &mut self,
        abstracted: Abstracted,
        patterns: Vec<Pattern>,
        span: Span,
        clause: &Clause,
        rest: &[Step],
    ) -> Elab<Term> {
        let Abstracted { frame, call, variables } = abstracted;
        let matched: Vec<(Pattern, Level)> = patterns.into_iter().zip(variables).collect();
        self.define_by(&frame, span, &[clause], |this, clause| {
            let lhs = this.check_lhs(&frame, span, &[], &matched, clause)?;
            this.finish_clause(lhs, clause, rest)
        });
        Ok(call)
    }

    fn infer_settled(&mut self, ctx: &Ctx, expr: &Expr) -> Elab<Typed> {
        let start = self.start();
        let typed = self.infer(ctx, expr)?;
        // A function with hidden arguments stays one, unless they lead to something that can be matched.
        let target = self.hidden_target(&typed.ty);
        let is_matchable = self.ev().as_data(&target).is_some() || self.ev().as_record(&target).is_some();
        let typed = if is_matchable { self.insert_hidden(ctx, expr.span, typed) } else { typed };
        self.settle(start, Urgency::Final);
        Ok(typed)
    }

    fn hidden_target(&self, ty: &Val) -> Val {
        let (ev, mut ty) = (self.ev(), ty.clone());
        while let Some((_, codomain)) =
            ev.as_pi(&ty).filter(|(_, codomain)| !codomain.info().is_explicit() && ev.budget.spend())
        {
            ty = ev.instantiate(&codomain, ev.budget.unseen_variable());
        }
        ty
    }

    fn subject(&mut self, ctx: &Ctx, scrutinee: &Scrutinee) -> Elab<Subject> {
        let span = scrutinee.expr.span;
        let Typed { term, ty } = self.infer_settled(&ctx.resurrected(scrutinee.relevance), &scrutinee.expr)?;
        let value = ctx.value(&term);
        let is_parameter = |variable: Level| {
            let innermost = ctx.place.checkpoints.iter().next();
            innermost.is_some_and(|checkpoint| {
                crate::core::arguments(&checkpoint.arguments)
                    .any(|argument| self.ev().force(argument).as_var() == Some(variable))
            })
        };
        if self.ev().contracted(ctx.size(), &self.ev().whnf(&value)).is_some_and(is_parameter) {
            return self.fail(span, ErrorKind::WithOnParameter);
        }
        let link = match scrutinee.equation {
            Some(_) => Link::Remembered {
                equation: self.apply_builtin(ctx, span, Builtin::Equality, &[(&value, &ty), (&value, &ty)])?,
            },
            None => Link::None,
        };
        Ok(Subject { term, ty, info: ArgInfo { hiding: scrutinee.hiding, relevance: scrutinee.relevance }, link })
    }

    /// The variables in the order `Δ₁, Δ₂`, and the size of `Δ₁`. The parameters of the enclosing
    /// sections stay in front unless their types mention a subject.
    fn divide(&self, ctx: &Ctx, subjects: &[Subject]) -> (Vec<Level>, usize) {
        let (ev, size) = (self.ev(), ctx.size());
        let variables = ctx.variables.to_vec();
        let mut is_needed = vec![false; variables.len()];
        for subject in subjects {
            let equation = if let Link::Remembered { equation } | Link::Rewritten { equation, .. } = &subject.link {
                Some(equation.clone())
            } else {
                None
            };
            let proof = if let Link::Rewritten { proof, .. } = &subject.link { Some(ctx.value(proof)) } else { None };
            for value in
                [Some(ctx.value(&subject.term)), Some(subject.ty.clone()), equation, proof].into_iter().flatten()
            {
                ev.normalise(size, &value)
                    .free_variables(size)
                    .into_iter()
                    .for_each(|level| is_needed[level.position()] = true);
            }
        }
        let sought: Vec<Abstraction> =
            subjects.iter().map(|subject| Abstraction::of(ev, &ctx.value(&subject.term))).collect();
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

    fn abstract_over(&mut self, lhs: &Lhs, subjects: &[Subject], span: Span) -> Elab<Abstracted> {
        let ev = self.ev();
        let (old, _) = lhs.ctx.closed(&ev);
        let (order, count) = self.divide(&old, subjects);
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
        let behind = order.iter().zip(0..).skip(count).map(|(level, position)| {
            let variable = variables[level.position()];
            (variable.binder.clone(), ev.quote(Level(position), &ev.substitute(&permuted, &variable.ty)))
        });
        let plain = ev.quote(old.size(), &ev.substitute(&permuted, &lhs.target)).under_pis(&behind.collect::<Vec<_>>());
        let in_front = |value: &Val| {
            let moved = ev.substitute(&permuted, value);
            let fits = ev.quote(old.size(), &moved).free_variables(old.size()).iter().all(|level| *level < front);
            ctx.value(&if fits { ev.quote(front, &moved) } else { ev.normalise(front, &moved) })
        };
        let abstracted = |reach: Reach| {
            let step = |ty: Term, subject| self.abstract_subject(&ctx, &old, subject, reach, &ty, &in_front);
            subjects.iter().rev().fold(plain.clone(), step)
        };
        let checked = |ty: Term| self.check_abstraction(&ctx, &ty, span).map(|is_checked| (ty, is_checked));
        let ty = abstracted(Reach::Everywhere);
        // A part that stayed folded may pass the subject to a function that drops it.
        let (ty, is_checked) = checked(ty.clone())
            .or_else(|_| checked(ev.normalise(front, &ctx.value(&ty))))
            .or_else(|failure| checked(abstracted(Reach::Neutral)).map_err(|_| failure))?;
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
        let is_suspect = self.has_retyped_uses(&old, &ctx, &renamed, &given, Level(front.0 + added));
        self.block.needs_recheck |= !is_checked || is_suspect;
        let id = self.declare_function_of(&declared_in, span, Origin::With { parent: lhs.id }, ty);
        let frame = Frame { ctx, id, target, given: Some(given) };
        Ok(Abstracted {
            frame,
            call: Term::new(Node::Def(id, span)).eliminate(given_to),
            variables: (front.0..front.0 + added).map(Level).collect(),
        })
    }

    /// `(w : A) → (equation) → ty[w/v]`, as a term in `ctx`.
    fn abstract_subject(
        &self,
        ctx: &Ctx,
        old: &Ctx,
        subject: &Subject,
        reach: Reach,
        ty: &Term,
        in_front: &dyn Fn(&Val) -> Val,
    ) -> Term {
        let (ev, w) = (self.ev(), ctx.size());
        let sought = Abstraction::of(ev, &in_front(&old.value(&subject.term))).within(reach);
        let with_side = |equation: &Val, from_end: usize| {
            let equation = ev.whnf(&in_front(equation));
            let Value::Def(call) = &*equation else { return Term::error() };
            let mut elims = call.elims().into_owned();
            if let Some(side) = elims.iter_mut().rev().nth(from_end) {
                *side = side.map(|_| Val::var(w));
            }
            ev.quote(w.next(), &Val::call(call.def, call.span, elims.into()))
        };
        let named =
            Binder { name: "eq".into(), info: ArgInfo { relevance: subject.info.relevance, ..ArgInfo::EXPLICIT } };
        let body = match &subject.link {
            Link::None => sought.replace(w, w.next(), &ctx.value(ty)),
            Link::Remembered { equation } => {
                Term::pi(named, with_side(equation, 0), sought.replace(w, w.next().next(), &ctx.value(ty)))
            }
            Link::Rewritten { proof, equation } => {
                let size = w.next().next();
                let without_proof = Abstraction::of(ev, &in_front(&old.value(proof)));
                let is_neutral = !matches!(&*ev.whnf(&old.value(proof)), Value::Con(..));
                let inner = ctx.env.clone().with_fresh().with_fresh();
                let ty = if is_neutral {
                    Val::delay(&inner, &without_proof.replace(w.next(), size, &ctx.value(ty)))
                } else {
                    ctx.value(ty)
                };
                Term::pi(named, with_side(equation, 1), sought.replace(w, size, &ty))
            }
        };
        Term::pi(Binder { name: "w".into(), info: subject.info }, ev.quote(w, &in_front(&subject.ty)), body)
    }

    /// Abstraction can break a type. `false` if it has unsolved metas, so that it must be checked later.
    fn check_abstraction(&self, ctx: &Ctx, ty: &Term, span: Span) -> Elab<bool> {
        let mut ty = ty.clone();
        self.zonker().term(ctx.size(), &mut ty);
        if ty.any(&mut |node| matches!(node, Node::Meta(..) | Node::Error)) {
            return Ok(false);
        }
        let mut context = Context::default();
        for variable in ctx.variables.to_vec() {
            context.push(variable.binder.clone(), variable.ty.clone());
        }
        let usable = (ctx.usable.position == Relevance::Irrelevant).then_some(ctx.size());
        match (Typing { ev: self.ev(), options: self.options, context, usable }).sort_of(&ty) {
            Ok(_) => Ok(true),
            Err(_) if self.unsolved_from(self.block.start.metas).next().is_some() => Ok(false),
            Err(_)
                if self.tolerates_errors()
                    && ctx.variables.iter().any(|variable| self.is_excused(ctx, &variable.ty)) =>
            {
                Ok(false)
            }
            Err(fault) => self.fail(span, ErrorKind::IllTypedAbstraction(fault)),
        }
    }

    /// Whether a name stands for a term, other than a variable, in which some variable has a new type.
    /// Such a term may be ill typed, which only the recheck of the finished clauses can tell.
    fn has_retyped_uses(&self, old: &Ctx, ctx: &Ctx, renamed: &Env, given: &[Given], first: Level) -> bool {
        let ev = self.ev();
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
        let mut terms = ctx
            .aliases
            .iter()
            .map(|alias| &alias.value)
            .chain(given)
            .filter(|value| ev.force(value).as_var().is_none());
        let mut parameters =
            ctx.place.checkpoints.iter().flat_map(|checkpoint| crate::core::arguments(&checkpoint.arguments));
        !retyped.is_empty() && (terms.any(mentions) || parameters.any(mentions))
    }
}
