//! A call that is stuck on a meta, against a rigid value. If only one clause can give a value with
//! that head, the arguments must match its patterns.

use super::{Unified, are_parallel, clash};
use crate::base::DefId;
use crate::core::{Call, Clause, Context, Elim, Env, Level, MetaId, Pattern, Val, Value};
use crate::elab::constraint::Goal;
use crate::elab::context::Ctx;
use crate::elab::{Cause, Elaborator, Subject};
use std::rc::Rc;

const DEFAULT_DEPTH: u32 = 50;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::elab) enum Head {
    Name(DefId),
    Sort,
    Pi,
    Variable(Level),
    /// The clause returns the argument at this position.
    Argument(usize),
    Unknown,
}

/// The head of each clause that has a body.
pub(in crate::elab) type Heads = Rc<[(usize, Head)]>;

impl Elaborator<'_> {
    /// Each side comes with what it waits for, unless it is rigid.
    pub(super) fn unify_blocked(
        &mut self,
        ctx: &Ctx,
        ty: Option<&Val>,
        sides: [(&Val, Option<Vec<MetaId>>); 2],
    ) -> Unified {
        let [(left, on_left), (right, on_right)] = sides;
        let blockers: Vec<MetaId> = on_left.iter().chain(&on_right).flatten().copied().collect();
        if self.inversion_depth >= self.options.inversion_max_depth.unwrap_or(DEFAULT_DEPTH) {
            blockers.iter().for_each(|meta| self.metas[meta.0 as usize].ends_inversion = true);
        } else if !blockers.iter().any(|meta| self.meta(*meta).ends_inversion) {
            self.inversion_depth += 1;
            let inverted = match (&on_left, &on_right) {
                (Some(_), None) => self.invert_call(ctx, left, right),
                (None, Some(_)) => self.invert_call(ctx, right, left),
                _ => Ok(false),
            };
            let outcome = inverted.and_then(|made_progress| {
                if made_progress { self.unify(ctx, ty, left, right).map(|()| true) } else { Ok(false) }
            });
            self.inversion_depth -= 1;
            if outcome? {
                return Ok(());
            }
        }
        if let (Value::Def(f), Value::Def(g)) = (&**left, &**right)
            && f.def == g.def
            && self.passes_for_injective(f.def)
            && are_parallel(&f.elims(), &g.elims())
        {
            return self.unify_all_arguments(ctx, f.def, &f.elims(), &g.elims());
        }
        let goal = Goal::Equal { ty: ty.cloned(), left: left.clone(), right: right.clone() };
        self.postpone(ctx, goal, blockers);
        Ok(())
    }

    fn passes_for_injective(&self, id: DefId) -> bool {
        self.options.lossy_unification || self.sig.def(id).is_some_and(|def| def.hints.injective_for_inference)
    }

    /// Two calls of a function that passes for injective: their arguments are tried before it is unfolded.
    pub(super) fn unify_lossily(&mut self, ctx: &Ctx, left: &Call, right: &Call) -> bool {
        if !self.passes_for_injective(left.def) || !are_parallel(&left.elims(), &right.elims()) {
            return false;
        }
        let snapshot = self.snapshot();
        let holds = self.unify_all_arguments(ctx, left.def, &left.elims(), &right.elims()).is_ok()
            && !self.has_postponed_since(&snapshot);
        if holds {
            self.keep(snapshot)
        } else {
            self.undo(snapshot)
        }
        holds
    }

    fn unify_all_arguments(&mut self, ctx: &Ctx, def: DefId, left: &[Elim<Val>], right: &[Elim<Val>]) -> Unified {
        match self.unify_arguments(ctx, def, left, right)? {
            Some((ty, left, right)) => self.unify(ctx, ty.as_ref(), &left, &right),
            None => Ok(()),
        }
    }

    /// Whether some meta was solved, so that the call is worth another look.
    fn invert_call(&mut self, ctx: &Ctx, blocked: &Val, rigid: &Val) -> Unified<bool> {
        let Value::Def(call) = &**blocked else { return Ok(false) };
        let Some(heads) = self.heads_of(call.def) else { return Ok(false) };
        let elims = call.elims();
        let Some(def) = self.sig.def(call.def).cloned() else { return Ok(false) };
        let clauses = def.as_function().map_or(&[][..], |function| &function.clauses);
        let mut resolved = Vec::new();
        for &(clause, head) in heads.iter() {
            let head = match head {
                Head::Argument(position) => match elims.get(position).and_then(Elim::argument) {
                    Some(argument) => self.rigid_head(&self.ev().whnf(argument)),
                    None => Head::Unknown,
                },
                other => other,
            };
            let Some(further) = elims.get(clauses[clause].patterns.len()..) else { return Ok(false) };
            let keeps_head = further.iter().all(|elim| elim.argument().is_some());
            resolved.push((clause, if keeps_head { head } else { Head::Unknown }));
        }
        let wanted = self.rigid_head(rigid);
        let before = self.progress;
        if wanted == Head::Name(call.def) {
            let can_give_itself = resolved.iter().any(|(_, head)| *head == wanted || *head == Head::Unknown);
            if let Value::Def(other) = &**rigid
                && !can_give_itself
                && are_parallel(&elims, &other.elims())
            {
                self.unify_all_arguments(ctx, call.def, &elims, &other.elims())?;
            }
            return Ok(self.progress != before);
        }
        let mut candidates = resolved.iter().filter(|(_, head)| *head == wanted || *head == Head::Unknown);
        match (candidates.next(), candidates.next()) {
            _ if wanted == Head::Unknown => Ok(false),
            (None, _) => clash(ctx, blocked, rigid, Cause::Differ),
            (Some(&(clause, _)), None) => self.match_clause(ctx, blocked, &clauses[clause]),
            _ => Ok(false),
        }
    }

    /// Unifies the arguments with the patterns, and takes that back unless the call then reduces.
    fn match_clause(&mut self, ctx: &Ctx, blocked: &Val, clause: &Clause) -> Unified<bool> {
        let Value::Def(call) = &**blocked else { return Ok(false) };
        let snapshot = self.snapshot();
        let mut env = Env::default();
        for (binder, ty) in &clause.variables {
            let ty = Val::delay(&env, ty);
            env = env.with(
                self.unknown(&ctx.resurrected(binder.info.relevance), Some(ty), self.site.span, Subject::Expression).1,
            );
        }
        let patterns: Vec<Elim<Val>> =
            clause.patterns.iter().map(|elim| elim.map(|pattern| pattern.value(&env))).collect();
        let elims = call.elims();
        let given = &elims[..patterns.len()];
        let outcome = if are_parallel(&patterns, given) {
            let last = self.unify_spines(ctx, None, &[], &patterns, given);
            last.and_then(|last| last.map_or(Ok(()), |(ty, left, right)| self.unify(ctx, ty.as_ref(), &left, &right)))
        } else {
            Ok(())
        };
        let reduces = outcome.is_ok() && self.ev().unfold_once(blocked).is_some();
        if reduces {
            self.keep(snapshot)
        } else {
            self.undo(snapshot)
        }
        if outcome.is_err() { clash(ctx, blocked, blocked, Cause::NoClause) } else { Ok(reduces) }
    }

    fn rigid_head(&self, value: &Val) -> Head {
        match &*self.ev().constructor_form(value.clone()) {
            _ if self.blockers(value).is_some() => Head::Unknown,
            Value::Con(id, _) => Head::Name(*id),
            Value::Def(call) => Head::Name(call.def),
            Value::Var(level, _) => Head::Variable(*level),
            Value::Sort(_) => Head::Sort,
            Value::Pi(..) => Head::Pi,
            _ => Head::Unknown,
        }
    }

    /// `None` if the function cannot be inverted.
    fn heads_of(&mut self, id: DefId) -> Option<Heads> {
        if let Some(known) = self.heads.get(&id) {
            return known.clone();
        }
        let function = self.sig.visible(id)?.as_function().filter(|function| function.tree.is_some())?;
        let clauses = function.clauses.iter().enumerate().filter(|(_, clause)| clause.body.is_some());
        let matches = |clause: &Clause| {
            clause.patterns.iter().filter_map(Elim::argument).any(|pattern| self.is_proper_match(pattern))
        };
        let heads: Option<Heads> = match clauses.clone().any(|(_, clause)| matches(clause)) {
            true => clauses.map(|(position, clause)| Some((position, self.head_of_clause(clause)?))).collect(),
            false => None,
        };
        let heads = heads.filter(|heads| heads.iter().filter(|(_, head)| *head == Head::Unknown).count() < 2);
        if !self.block.definitions.contains(&id) {
            self.heads.insert(id, heads.clone());
        }
        heads
    }

    fn is_proper_match(&self, pattern: &Pattern) -> bool {
        match pattern {
            Pattern::Var(_) | Pattern::Dot(_) => false,
            Pattern::Lit(_) => true,
            Pattern::Con(constructor, parts) => {
                self.sig.eta_record_of(*constructor).is_none()
                    || parts.iter().any(|part| self.is_proper_match(&part.value))
            }
        }
    }

    fn head_of_clause(&self, clause: &Clause) -> Option<Head> {
        let context = Context::of_telescope(&clause.variables);
        let body = self.ev().whnf(&Val::delay(context.env(), clause.body.as_ref()?));
        let is_inert = |id: DefId| self.sig.def(id).is_some_and(|def| def.is_inert());
        Some(match (&*body, body.as_var()) {
            (_, Some(variable)) => Head::Argument(
                clause
                    .patterns
                    .iter()
                    .position(|elim| matches!(elim, Elim::Apply(_, Pattern::Var(level)) if *level == variable))?,
            ),
            (Value::Def(call), _) if !is_inert(call.def) => Head::Unknown,
            (Value::Var(..), _) => Head::Unknown,
            _ => self.rigid_head(&body),
        })
    }
}
