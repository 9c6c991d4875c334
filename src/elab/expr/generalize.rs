//! Names from `variable` blocks. A type that mentions some is elaborated once on trial, with a meta
//! for each and for the unknowns in their types. The metas that stay unsolved become its first arguments.

use crate::base::{ArgInfo, Builtin, DefId, Hiding, Name, Span};
use crate::core::{Binder, DefKind, Index, Level, MetaId, Node, Sort, Telescope, Term, Val, Value, read_spine};
use crate::elab::constraint::SolveMode;
use crate::elab::context::{Alias, Ctx, Key};
use crate::elab::inspect::{Inspector, metas_in};
use crate::elab::lookup::builtin_type;
use crate::elab::member::open_parameters;
use crate::elab::meta::MetaKind;
use crate::elab::trail::Backtrack;
use crate::elab::unify::Unifier;
use crate::elab::{Elab, Elaborator, ErrorKind, Failure, Subject};
use crate::scope::tree::{Expr, Ref};
use rustc_hash::FxHashSet;

/// The arguments that generalisation adds.
#[derive(Default)]
pub(in crate::elab) struct Generalized {
    pub telescope: Telescope,
    /// The variable that each one is, unless it was only an unknown in the type of another.
    pub variables: Vec<Option<DefId>>,
}

/// A meta that may become an argument.
#[derive(Clone)]
struct Candidate {
    meta: MetaId,
    binder: Binder,
    variable: Option<DefId>,
}

/// Which unsolved metas become arguments.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Extent {
    /// Those in the types of the variables.
    Variables,
    /// Those in the result too.
    Everything,
}

/// The names from `variable` blocks that one signature mentions, and its context.
#[derive(Clone, Copy)]
pub(in crate::elab) struct Generalizer<'g> {
    ctx: &'g Ctx,
    span: Span,
    variables: &'g [Ref],
}

/// The state of one trial.
struct Trial {
    /// The size of the signature's context, after which the new arguments stand.
    base: Level,
    /// The first meta that the trial has made.
    first: usize,
    candidates: Vec<Candidate>,
    /// The metas that become arguments, each after those in its type.
    order: Vec<MetaId>,
    /// Those that are ordered, or about to be.
    met: FxHashSet<MetaId>,
}

impl Generalized {
    pub fn bind(&self, ctx: &mut Ctx) {
        for ((binder, ty), variable) in self.telescope.iter().zip(&self.variables) {
            ctx.bind(variable.map_or(Key::Nameless, Key::Generalized), binder.clone(), ctx.value(ty));
        }
    }
}

impl<'g> Generalizer<'g> {
    pub fn new(ctx: &'g Ctx, span: Span, variables: &'g [Ref]) -> Self {
        Generalizer { ctx, span, variables }
    }

    pub(super) fn of_type(self, elab: &mut Elaborator, body: &Expr) -> Elab<(Term, Generalized)> {
        self.of_constrained_type(elab, body, |_, _, _| Ok(()))
    }

    /// `constrain` may solve more of the type's unknowns before the rest are generalised.
    pub(in crate::elab) fn of_constrained_type(
        self,
        elab: &mut Elaborator,
        body: &Expr,
        constrain: impl FnOnce(&mut Elaborator, &Ctx, &Term) -> Elab<()>,
    ) -> Elab<(Term, Generalized)> {
        let ctx = self.ctx;
        let (generalized, result) = elab.dry_run(|elab| {
            self.trial(elab, Extent::Variables, |elab, ctx| {
                let ty = elab.check_type(ctx, body)?;
                constrain(elab, ctx, &ty).map(|()| ty)
            })
        })?;
        let body = match result {
            Some(body) => body,
            None => {
                let mut inner = ctx.clone();
                generalized.bind(&mut inner);
                elab.check_type(&inner, body)?
            }
        };
        Ok((body.under_pis(&generalized.telescope), generalized))
    }

    /// The type of a name in a `variable` block, in which every unknown is generalised.
    pub(in crate::elab) fn of_variable(self, elab: &mut Elaborator, body: &Expr) -> Elab<(Term, Generalized)> {
        match elab.dry_run(|elab| self.trial(elab, Extent::Everything, |elab, ctx| elab.check_type(ctx, body)))? {
            (generalized, Some(body)) => Ok((body.under_pis(&generalized.telescope), generalized)),
            (_, None) => self.of_type(elab, body),
        }
    }

    /// The arguments for whatever `work` elaborates, which the caller then elaborates under them.
    pub(in crate::elab) fn arguments_for(
        self,
        elab: &mut Elaborator,
        work: impl FnOnce(&mut Elaborator, &Ctx) -> Elab<()>,
    ) -> Elab<Generalized> {
        if self.variables.is_empty() {
            return Ok(Generalized::default());
        }
        let work = |elab: &mut Elaborator, ctx: &Ctx| work(elab, ctx).map(|()| Term::set(0));
        Ok(elab.dry_run(|elab| self.trial(elab, Extent::Variables, work))?.0)
    }

    /// Runs as a dry run. Also gives the result of `work` under the new arguments, unless it has to be done again.
    fn trial(
        self,
        elab: &mut Elaborator,
        extent: Extent,
        work: impl FnOnce(&mut Elaborator, &Ctx) -> Elab<Term>,
    ) -> Elab<(Generalized, Option<Term>)> {
        let Self { ctx, span, .. } = self;
        let start = elab.start();
        let mut trial = Trial {
            base: ctx.size(),
            first: start.metas,
            candidates: Vec::new(),
            order: Vec::new(),
            met: FxHashSet::default(),
        };
        let mut inner = ctx.clone();
        for variable in self.variables {
            trial.introduce(elab, &mut inner, span, variable)?;
        }
        // An error shows again, and in better words, once the variables are real.
        let result = work(elab, &inner).ok().map(|term| ctx.value(&term));
        elab.settle(start, SolveMode::Forcing);
        let is_complete = !elab.has_guess_effects()
            && elab.metas.unsolved_from(start.metas).all(|meta| elab.metas.get(meta).kind != MetaKind::Hole);
        if extent == Extent::Everything {
            give_sorts(&mut elab.unifier(), start.metas, span)?;
        }
        let inspector = elab.inspector();
        let mut roots: Vec<Val> =
            trial.candidates.iter().map(|candidate| inspector.metas.value(candidate.meta)).collect();
        if extent == Extent::Everything {
            roots.extend(result.clone());
        }
        roots.iter().for_each(|root| trial.order_metas(inspector, ctx.size(), root));
        let generalized =
            trial.read_arguments(inspector).ok_or_else(|| Failure::at(span, ErrorKind::CannotGeneralize))?;
        let is_all_used = inspector.metas.unsolved_from(start.metas).all(|meta| trial.met.contains(&meta));
        let result = match result {
            Some(result) if is_complete && is_all_used => trial.read_under(inspector, trial.order.len(), &result),
            _ => None,
        };
        Ok((generalized, result))
    }
}

impl Trial {
    /// Binds the name to a meta, and makes one for each unknown in its type.
    fn introduce(&mut self, elab: &mut Elaborator, ctx: &mut Ctx, span: Span, name: &Ref) -> Elab<()> {
        let variable = name.def;
        let def = elab.sig.def(variable).ok_or(Failure::SILENT)?.clone();
        let DefKind::Variable { info, unknowns } = &def.kind else { return Err(Failure::SILENT) };
        let mut ty = elab.resolver().use_of(ctx, name, span)?.ty;
        // The parameters of its module are unknowns too, unless that module is open or applied.
        let home = &elab.resolver().member(name, span)?.home;
        let given = open_parameters(ctx, home).map_or(0, |given| given.len());
        for _ in given..home.last().map_or(0, |own| own.parameters as usize) + unknowns.len() {
            let (domain, codomain) = elab.ev().as_pi(&ty).ok_or(Failure::SILENT)?;
            let name = Name::from(format!("{}.{}", def.name, codomain.binder().name));
            let meta =
                elab.unifier().new_meta(ctx, Some(domain), MetaKind::Inferred, span, Subject::Argument(name.clone()));
            let hiding = if codomain.info().is_explicit() { Hiding::Implicit } else { codomain.info().hiding };
            self.candidates.push(Candidate {
                meta,
                binder: Binder { name, info: codomain.info().with_hiding(hiding) },
                variable: None,
            });
            ty = elab.ev().instantiate(&codomain, elab.metas.value(meta));
        }
        let meta = elab.unifier().new_meta(
            ctx,
            Some(ty.clone()),
            MetaKind::Generalized,
            span,
            Subject::Argument(def.name.clone()),
        );
        self.candidates.push(Candidate {
            meta,
            binder: Binder { name: def.name.clone(), info: *info },
            variable: Some(variable),
        });
        let alias = ctx.alias(Key::Generalized(variable), elab.metas.value(meta), ty, info.relevance);
        ctx.add_alias(Alias { is_instance: info.hiding == Hiding::Instance, ..alias });
        Ok(())
    }

    /// Adds the unsolved metas of the trial that are in `value`.
    fn order_metas(&mut self, inspector: Inspector, size: Level, value: &Val) {
        let mut found = Vec::new();
        metas_in(inspector.ev, size, value, &mut found);
        for meta in found {
            if meta.0 as usize >= self.first && self.met.insert(meta) {
                let info = inspector.metas.get(meta);
                if let Some(ty) = &info.ty {
                    inspector.ev.budget.deeper(|| self.order_metas(inspector, info.ctx.size(), ty));
                }
                self.order.push(meta);
            }
        }
    }

    fn read_arguments(&self, inspector: Inspector) -> Option<Generalized> {
        let Inspector { ev, metas, .. } = inspector;
        let mut generalized = Generalized::default();
        for (position, &meta) in self.order.iter().enumerate() {
            let is_it = |candidate: &&Candidate| candidate.meta == meta;
            let is_solved_by_it = |candidate: &&Candidate| matches!(&*ev.force(&metas.value(candidate.meta)), Value::Flex(found, ..) if *found == meta);
            let candidate = self.candidates.iter().find(is_it).or_else(|| self.candidates.iter().find(is_solved_by_it));
            let name = match &metas.get(meta).subject {
                Subject::Argument(name) => name.clone(),
                _ => Name::from((position + 1).to_string()),
            };
            let binder =
                candidate.map_or(Binder { name, info: ArgInfo::IMPLICIT }, |candidate| candidate.binder.clone());
            generalized.telescope.push((binder, self.read_under(inspector, position, metas.get(meta).ty.as_ref()?)?));
            generalized.variables.push(candidate.and_then(|candidate| candidate.variable));
        }
        Some(generalized)
    }

    /// The value as a term under the first `count` new arguments.
    fn read_under(&self, inspector: Inspector, count: usize, value: &Val) -> Option<Term> {
        read_generalized(inspector, self.base, &self.order[..count], Level(self.base.0 + count as u32), value).ok()
    }
}

/// A type that is to become an argument needs a sort.
fn give_sorts(unifier: &mut Unifier, first: usize, span: Span) -> Elab<()> {
    for meta in
        unifier.metas.unsolved_from(first).filter(|meta| unifier.metas.get(*meta).ty.is_none()).collect::<Vec<_>>()
    {
        let (ctx, level) = (unifier.metas.get(meta).ctx.clone(), builtin_type(unifier.sig, Builtin::Level, span)?);
        let (_, level) = unifier.unknown(&ctx, Some(level), span, Subject::Level);
        unifier.metas.give_type(meta, Val::sort(Sort::Set(level)));
    }
    Ok(())
}

/// Reads a value back with the metas in `order` as the variables after `base`.
fn read_generalized(inspector: Inspector, base: Level, order: &[MetaId], size: Level, value: &Val) -> Result<Term, ()> {
    let ev = inspector.ev;
    let value = ev.force(value);
    let read = &mut |size, part: &Val| ev.budget.deeper(|| read_generalized(inspector, base, order, size, part));
    match &*value {
        _ if !ev.budget.spend() => Err(()),
        Value::Flex(meta, _, spine) if let Some(position) = order.iter().position(|known| known == meta) => {
            let head = Term::new(Node::Var(Index(size.0 - 1 - base.0 - position as u32)));
            Ok(head.eliminate(read_spine(spine, |argument| read(size, argument))?))
        }
        Value::Flex(meta, ..) if inspector.metas.is_from_guess(*meta) => Err(()),
        Value::Var(level, _) if *level >= base && level.0 < base.0 + order.len() as u32 => Err(()),
        _ => ev.rebuild(size, &value, read),
    }
}
