//! Uses of definitions. A name that is seen through module applications is made here, when it is
//! first used: after `module A Δ = M us`, the name `A.f` is `λ Δ → M.f us`.

use super::context::{Ctx, hide};
use super::meta::under_binders;
use super::trail::Trail;
use super::{Elab, Failure};
use crate::base::{Options, Relevance, SectionId, Span};
use crate::core::{
    Binder, Context, DefKind, Elim, Enclosure, Evaluator, Field, Index, Node, Term, Val, Value, arguments,
};
use crate::scope::tree::{Ref, Route};
use rustc_hash::FxHashMap;
use std::rc::Rc;

/// A closed term with its type, which begins with the parameters of `home`.
pub(super) struct Member {
    pub term: Term,
    pub ty: Term,
    /// The sections around it, outermost first.
    pub home: Vec<Enclosure>,
    /// It is a constructor or a projection.
    is_structural: bool,
}

impl Member {
    /// The λs at the head of its term: the parameters of a constructor, or those of a projection and then its record.
    pub fn parameter_count(&self) -> usize {
        std::iter::successors(
            Some(&self.term),
            |term| if let Node::Lam(_, body) = term.node() { Some(body) } else { None },
        )
        .count()
            - 1
    }
}

/// The names that have been used so far.
#[derive(Default)]
pub(super) struct Members {
    finished: FxHashMap<Ref, Rc<Member>>,
    /// Those that mention a meta.
    unfinished: FxHashMap<Ref, Rc<Member>>,
    /// Those that were made under a guess.
    trail: Trail<Ref>,
}

impl Members {
    pub fn forget_unfinished(&mut self) {
        self.unfinished.clear();
    }

    pub fn begin(&mut self) {
        self.trail.begin();
    }

    pub fn keep(&mut self) {
        self.trail.keep();
    }

    pub fn undo(&mut self) {
        for name in self.trail.undo() {
            self.finished.remove(&name);
            self.unfinished.remove(&name);
        }
    }
}

/// Gives the term and the type that a name stands for.
pub(super) struct Resolver<'r> {
    pub ev: Evaluator<'r>,
    pub options: &'r Options,
    pub members: &'r mut Members,
}

/// A term in a context, with its type.
pub(super) struct Typed {
    pub term: Term,
    pub ty: Val,
}

impl Resolver<'_> {
    /// The name, applied to the parameters of the sections that are open around it.
    pub fn use_of(&mut self, ctx: &Ctx, name: &Ref, span: Span) -> Elab<Typed> {
        let def = self.ev.sig.def(name.def).ok_or(Failure::SILENT)?;
        if name.route.split_last().is_none() && !matches!(def.kind, DefKind::Constructor(_) | DefKind::Field { .. }) {
            let sections = std::iter::successors(Some(def.section), |id| self.ev.sig.section(*id)?.parent);
            let given = sections.take_while(|id| id.module == self.ev.sig.own.id).find_map(|id| ctx.checkpoint(id));
            return self.apply_parameters(ctx, Term::new(Node::Def(name.def, span)), &def.ty, given);
        }
        let member = self.member(name, span)?;
        self.apply_parameters(ctx, member.term.clone(), &member.ty, open_parameters(ctx, &member.home))
    }

    pub fn apply_parameters(&self, ctx: &Ctx, term: Term, ty: &Term, given: Option<&Rc<[Elim<Val>]>>) -> Elab<Typed> {
        let ev = self.ev;
        let ty = ev.eval_closed(ty);
        let Some(given) = given else { return Ok(Typed { term, ty }) };
        let elims = given.iter().map(|elim| elim.map(|value| ev.quote(ctx.size(), value))).collect();
        Ok(Typed {
            term: term.eliminate(elims),
            ty: ev.apply_type(ty, arguments(given)).ok_or_else(|| Failure::internal("parameters of a section"))?,
        })
    }

    pub fn member(&mut self, name: &Ref, span: Span) -> Elab<Rc<Member>> {
        if let Some(known) = self.members.finished.get(name).or_else(|| self.members.unfinished.get(name)) {
            return Ok(known.clone());
        }
        let def = self.ev.sig.def(name.def).ok_or(Failure::SILENT)?.clone();
        let member = match name.route.split_last() {
            None => {
                let (count, body) = match &def.kind {
                    DefKind::Constructor(constructor) => {
                        (constructor.parameters, Term::new(Node::Con(name.def, Box::default())))
                    }
                    // Records that differ only in an irrelevant field are equal, so its projection never computes.
                    DefKind::Field { record, position }
                        if def.relevance != Relevance::Irrelevant || !self.options.irrelevant_projections =>
                    {
                        (
                            self.ev.sig.def(*record).and_then(|def| def.as_record()).ok_or(Failure::SILENT)?.parameters
                                + 1,
                            Term::var(0).eliminate(vec![Elim::Project(Field { def: name.def, position: *position })]),
                        )
                    }
                    _ => (0, Term::new(Node::Def(name.def, span))),
                };
                let term = under_binders(def.ty.binders().take(count as usize).cloned().collect(), body);
                Member {
                    term,
                    ty: def.ty.clone(),
                    home: self.enclosures(def.section)?,
                    is_structural: matches!(def.kind, DefKind::Constructor(_) | DefKind::Field { .. }),
                }
            }
            Some((earlier, application)) => {
                let budget = self.ev.budget;
                let inner = budget.deeper(|| self.member(&Ref { def: name.def, route: earlier.clone() }, span))?;
                self.through(&inner, application)?
            }
        };
        let is_meta = &mut |node: &Node| matches!(node, Node::Meta(..));
        let is_unfinished = member.ty.any(is_meta) || member.term.any(is_meta);
        let member = Rc::new(member);
        let table = if is_unfinished { &mut self.members.unfinished } else { &mut self.members.finished };
        table.insert(name.clone(), member.clone());
        self.members.trail.record(name.clone());
        Ok(member)
    }

    /// A module as a member whose type lists its parameters.
    pub fn module_member(&self, section: SectionId, route: &Route) -> Elab<Member> {
        if let Some((earlier, application)) = route.split_last() {
            return self.through(&self.ev.budget.deeper(|| self.module_member(section, earlier))?, application);
        }
        let ty = Term::set(0).under_pis(&self.ev.sig.section(section).ok_or(Failure::SILENT)?.parameters);
        Ok(Member { term: Term::error(), ty, home: self.enclosures(section)?, is_structural: false })
    }

    fn enclosures(&self, innermost: SectionId) -> Elab<Vec<Enclosure>> {
        let mut home = Vec::new();
        let mut next = Some(innermost);
        while let Some(id) = next {
            let section = self.ev.sig.section(id).ok_or(Failure::SILENT)?;
            home.push(Enclosure { section: id, through: Vec::new(), parameters: section.parameters.len() as u32 });
            next = section.parent;
        }
        home.reverse();
        Ok(home)
    }

    /// A member that the applied module only re-exports takes the arguments of the sections that the two share.
    fn through(&self, inner: &Member, id: SectionId) -> Elab<Member> {
        let ev = self.ev;
        let section = ev.sig.section(id).ok_or(Failure::SILENT)?;
        let application = section.application.as_ref().ok_or(Failure::SILENT)?;
        let shared = inner.home.iter().zip(&application.target).take_while(|(a, b)| a == b).count();
        // A module that is made among the parameters of a section has only some of them.
        let from_last_shared = inner.home.iter().skip(shared.saturating_sub(1)).take(shared.min(2));
        let count = from_last_shared.map(|enclosure| enclosure.parameters).min().unwrap_or(0);
        let context = Context::of_telescope(&section.parameters);
        let given =
            application.arguments.get(..count as usize).ok_or_else(|| Failure::internal("arguments of a module"))?;
        let values: Vec<Val> = given.iter().map(|argument| Val::delay(context.env(), argument)).collect();
        let ty = ev
            .apply_type(ev.eval_closed(&inner.ty), &values)
            .ok_or_else(|| Failure::internal("parameters of a module"))?;
        let elims = inner.ty.binders().zip(values).map(|(binder, value)| Elim::Apply(binder.info, value));
        let term = ev.eliminate_all(ev.eval_closed(&inner.term), elims);
        // A constructor, and a projection that still takes its record, hide all their parameters.
        let hides_parameters = matches!(&*ev.force(&term), Value::Con(..) | Value::Lam(_)) && inner.is_structural;
        let parameters: Vec<(Binder, Term)> = section
            .parameters
            .iter()
            .map(|(binder, ty)| (if hides_parameters { hide(binder) } else { binder.clone() }, ty.clone()))
            .collect();
        let mut home = self.enclosures(id)?;
        home.extend(inner.home[shared..].iter().map(|enclosure| Enclosure {
            section: enclosure.section,
            through: enclosure.through.iter().copied().chain([id]).collect(),
            parameters: (enclosure.parameters + parameters.len() as u32).saturating_sub(count),
        }));
        let size = context.size();
        Ok(Member {
            term: ev.quote(size, &term).under_lams(&parameters),
            ty: ev.quote(size, &ty).under_pis(&parameters),
            home,
            is_structural: hides_parameters,
        })
    }

    /// The field that a name projects, if the record value is an argument that the user still gives.
    pub fn as_projection(&mut self, ctx: &Ctx, name: &Ref, span: Span) -> Option<Field> {
        let member = self.member(name, span).ok()?;
        let given = open_parameters(ctx, &member.home).map_or(0, |given| given.len());
        let (mut body, mut binders) = (&member.term, Vec::new());
        while let Node::Lam(binder, inner) = body.node() {
            binders.push(binder);
            body = inner;
        }
        let Node::App(head, elims) = body.node() else { return None };
        let (_, parameters) = binders.get(given..)?.split_last()?;
        match (head.node(), &**elims) {
            (Node::Var(Index(0)), [Elim::Project(field)])
                if parameters.iter().all(|binder| !binder.info.is_explicit()) =>
            {
                Some(*field)
            }
            _ => None,
        }
    }
}

/// The parameters of the innermost of these sections that is open.
pub(super) fn open_parameters<'c>(ctx: &'c Ctx, home: &[Enclosure]) -> Option<&'c Rc<[Elim<Val>]>> {
    home.iter()
        .rev()
        .filter(|enclosure| enclosure.through.is_empty())
        .find_map(|enclosure| ctx.checkpoint(enclosure.section))
}
