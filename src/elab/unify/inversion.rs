//! A call that is stuck on a meta, against a rigid value. If only one clause can give a value with
//! that head, the arguments must match its patterns.

use super::{Unified, Unifier, are_parallel, clash};
use crate::base::DefId;
use crate::core::{Call, Clause, Context, Elim, Env, Level, MetaId, Pattern, Signature, Val, Value};
use crate::elab::constraint::{Goal, Judgement};
use crate::elab::context::Ctx;
use crate::elab::inspect::Inspector;
use crate::elab::trail::Backtrack;
use crate::elab::{Cause, Subject};
use rustc_hash::FxHashMap;
use std::rc::Rc;

const DEFAULT_DEPTH: u32 = 50;

/// What a value begins with, whatever its metas turn out to be.
#[derive(Clone, Copy, PartialEq, Eq)]
enum RigidHead {
    Name(DefId),
    Sort,
    Pi,
    Variable(Level),
    /// The clause returns the argument at this position.
    Argument(usize),
    Unknown,
}

/// The head of each clause that has a body.
type Inverse = Rc<[(usize, RigidHead)]>;

/// The finished functions that have been looked at. What they unfold to depends on the view of abstract definitions.
#[derive(Default)]
pub(in crate::elab) struct Inverses(FxHashMap<DefId, Option<Inverse>>);

impl Unifier<'_> {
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
            blockers.iter().for_each(|meta| self.metas.end_inversion(*meta));
        } else if !blockers.iter().any(|meta| self.metas.get(*meta).ends_inversion) {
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
        let goal = Goal::Holds(Judgement::Equal { ty: ty.cloned(), left: left.clone(), right: right.clone() });
        self.postpone(ctx, goal, blockers);
        Ok(())
    }

    fn passes_for_injective(&self, id: DefId) -> bool {
        self.options.lossy_unification || self.sig.def(id).is_some_and(|def| def.hints.injective_for_inference)
    }

    /// Two calls of a function that passes for injective: their arguments are tried before it is unfolded.
    pub(super) fn unify_lossily(&mut self, ctx: &Ctx, left: &Call, right: &Call) -> bool {
        self.passes_for_injective(left.def)
            && are_parallel(&left.elims(), &right.elims())
            && self.attempt(|this| {
                this.unify_all_arguments(ctx, left.def, &left.elims(), &right.elims()).is_ok()
                    && !this.constraints.has_guess_postponed()
            })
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
                RigidHead::Argument(position) => match elims.get(position).and_then(Elim::argument) {
                    Some(argument) => rigid_head(self.inspector(), &self.ev().whnf(argument)),
                    None => RigidHead::Unknown,
                },
                other => other,
            };
            let Some(further) = elims.get(clauses[clause].patterns.len()..) else { return Ok(false) };
            let keeps_head = further.iter().all(|elim| elim.argument().is_some());
            resolved.push((clause, if keeps_head { head } else { RigidHead::Unknown }));
        }
        let wanted = rigid_head(self.inspector(), rigid);
        let before = self.metas.progress();
        if wanted == RigidHead::Name(call.def) {
            let can_give_itself = resolved.iter().any(|(_, head)| *head == wanted || *head == RigidHead::Unknown);
            if let Value::Def(other) = &**rigid
                && !can_give_itself
                && are_parallel(&elims, &other.elims())
            {
                self.unify_all_arguments(ctx, call.def, &elims, &other.elims())?;
            }
            return Ok(self.metas.progress() != before);
        }
        let mut candidates = resolved.iter().filter(|(_, head)| *head == wanted || *head == RigidHead::Unknown);
        match (candidates.next(), candidates.next()) {
            _ if wanted == RigidHead::Unknown => Ok(false),
            (None, _) => clash(ctx, blocked, rigid, Cause::Differ),
            (Some(&(clause, _)), None) => self.match_clause(ctx, blocked, &clauses[clause]),
            _ => Ok(false),
        }
    }

    /// Unifies the arguments with the patterns, and takes that back unless the call then reduces.
    fn match_clause(&mut self, ctx: &Ctx, blocked: &Val, clause: &Clause) -> Unified<bool> {
        let Value::Def(call) = &**blocked else { return Ok(false) };
        let mut outcome = Ok(());
        let reduces = self.attempt(|this| {
            outcome = this.unify_with_patterns(ctx, &call.elims(), clause);
            outcome.is_ok() && this.ev().unfold_once(blocked).is_some()
        });
        if outcome.is_err() { clash(ctx, blocked, blocked, Cause::NoClause) } else { Ok(reduces) }
    }

    fn unify_with_patterns(&mut self, ctx: &Ctx, elims: &[Elim<Val>], clause: &Clause) -> Unified {
        let span = self.constraints.site.span;
        let mut env = Env::default();
        for (binder, ty) in &clause.variables {
            let ty = Val::delay(&env, ty);
            env =
                env.with(self.unknown(&ctx.resurrected(binder.info.relevance), Some(ty), span, Subject::Expression).1);
        }
        let patterns: Vec<Elim<Val>> =
            clause.patterns.iter().map(|elim| elim.map(|pattern| pattern.value(&env))).collect();
        let given = &elims[..patterns.len()];
        if !are_parallel(&patterns, given) {
            return Ok(());
        }
        let last = self.unify_spines(ctx, None, &[], &patterns, given)?;
        last.map_or(Ok(()), |(ty, left, right)| self.unify(ctx, ty.as_ref(), &left, &right))
    }

    /// `None` if the function cannot be inverted.
    fn heads_of(&mut self, id: DefId) -> Option<Inverse> {
        if let Some(known) = self.inverses.0.get(&id) {
            return known.clone();
        }
        let function = self.sig.visible(id)?.as_function().filter(|function| function.tree.is_some())?;
        let clauses = function.clauses.iter().enumerate().filter(|(_, clause)| clause.body.is_some());
        let matches = |clause: &Clause| {
            clause.patterns.iter().filter_map(Elim::argument).any(|pattern| is_proper_match(self.sig, pattern))
        };
        let heads: Option<Inverse> = match clauses.clone().any(|(_, clause)| matches(clause)) {
            true => {
                clauses.map(|(position, clause)| Some((position, head_of_clause(self.inspector(), clause)?))).collect()
            }
            false => None,
        };
        let heads = heads.filter(|heads| heads.iter().filter(|(_, head)| *head == RigidHead::Unknown).count() < 2);
        if !self.unfinished.contains(&id) {
            self.inverses.0.insert(id, heads.clone());
        }
        heads
    }
}

fn rigid_head(inspector: Inspector, value: &Val) -> RigidHead {
    match &*inspector.ev.constructor_form(value.clone()) {
        _ if inspector.blockers(value).is_some() => RigidHead::Unknown,
        Value::Con(id, _) => RigidHead::Name(*id),
        Value::Def(call) => RigidHead::Name(call.def),
        Value::Var(level, _) => RigidHead::Variable(*level),
        Value::Sort(_) => RigidHead::Sort,
        Value::Pi(..) => RigidHead::Pi,
        _ => RigidHead::Unknown,
    }
}

fn is_proper_match(sig: &Signature, pattern: &Pattern) -> bool {
    match pattern {
        Pattern::Var(_) | Pattern::Dot(_) => false,
        Pattern::Lit(_) => true,
        Pattern::Con(constructor, parts) => {
            sig.eta_record_of(*constructor).is_none() || parts.iter().any(|part| is_proper_match(sig, &part.value))
        }
    }
}

fn head_of_clause(inspector: Inspector, clause: &Clause) -> Option<RigidHead> {
    let ev = inspector.ev;
    let context = Context::of_telescope(&clause.variables);
    let body = ev.whnf(&Val::delay(context.env(), clause.body.as_ref()?));
    let is_inert = |id: DefId| ev.sig.def(id).is_some_and(|def| def.is_inert());
    Some(match (&*body, body.as_var()) {
        (_, Some(variable)) => RigidHead::Argument(
            clause
                .patterns
                .iter()
                .position(|elim| matches!(elim, Elim::Apply(_, Pattern::Var(level)) if *level == variable))?,
        ),
        (Value::Def(call), _) if !is_inert(call.def) => RigidHead::Unknown,
        (Value::Var(..), _) => RigidHead::Unknown,
        _ => rigid_head(inspector, &body),
    })
}
