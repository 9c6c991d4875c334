//! Solving `?m xs = t`, where the arguments are distinct variables up to η (Miller's patterns).

use super::occurs::OccursCheck;
use super::renaming::{Effort, Image, Obstacle, Renaming};
use super::{Unified, Unifier};
use crate::base::{ArgInfo, Relevance};
use crate::core::{Binder, Elim, Env, Evaluator, Field, Level, MetaId, Val, Value};
use crate::elab::constraint::SolveMode;
use crate::elab::context::Ctx;
use crate::elab::inspect::Inspector;
use crate::elab::meta::{MetaKind, under_binders};

impl Unifier<'_> {
    /// The outer error is a solution of the wrong sort. After an obstacle the meta may have been
    /// expanded, or others pruned, so that another attempt fares better.
    pub(super) fn assign(
        &mut self,
        ctx: &Ctx,
        flex: &Val,
        value: &Val,
        effort: Effort,
    ) -> Unified<Result<(), Obstacle>> {
        let Value::Flex(meta, scope, spine) = &**flex else { return Ok(Err(Obstacle::Wait)) };
        if self.metas.is_solved(*meta)
            || matches!(self.metas.get(*meta).kind, MetaKind::Pending | MetaKind::Generalized)
        {
            return Ok(Err(Obstacle::Wait));
        }
        if spine.iter().any(|elim| matches!(elim, Elim::Project(_))) {
            self.expand_meta(*meta);
            return Ok(Err(Obstacle::Wait));
        }
        let Some(renaming) = invert(self.inspector(), ctx, *meta, scope, spine) else {
            self.prune_unused(ctx, flex, value, effort);
            if effort == Effort::Unfolded && self.constraints.mode == SolveMode::Defaulting {
                self.prune_other_side(ctx, flex, value);
            }
            return Ok(Err(Obstacle::Wait));
        };
        let body = match OccursCheck::new(self, &renaming).rename(value, effort) {
            Ok(body) if !self.metas.is_solved(*meta) => body,
            Ok(_) => return Ok(Err(Obstacle::Wait)),
            Err(obstacle) => {
                let obstacle = if renaming.has_neutral_arguments { Obstacle::Wait } else { obstacle };
                if renaming.is_ambiguous() {
                    self.prune_unused(ctx, flex, value, effort);
                }
                return Ok(Err(obstacle));
            }
        };
        let binders = spine.iter().filter_map(|elim| match elim {
            Elim::Apply(info, argument) => {
                let variable = self.ev().force(argument).as_var().and_then(|level| ctx.variable(level));
                Some(Binder {
                    name: variable.map_or_else(|| "x".into(), |variable| variable.binder.name.clone()),
                    info: *info,
                })
            }
            Elim::Project(_) => None,
        });
        self.set_solution(*meta, under_binders(binders.collect(), body));
        self.check_sort_of_solution(*meta).map(Ok)
    }
}

/// `None` if the arguments are no pattern.
fn invert(inspector: Inspector, ctx: &Ctx, meta: MetaId, scope: &Env, spine: &[Elim<Val>]) -> Option<Renaming> {
    let info = inspector.metas.get(meta);
    let mut renaming =
        Renaming::new(ctx.size(), Level(scope.size().0 + spine.len() as u32), Some((meta, info.ctx.clone())));
    renaming.source_ctx = Some(ctx.clone());
    let (mut rest, mut variables) = (scope, info.ctx.variables.iter());
    let mut given: Vec<(Level, ArgInfo, &Val)> = Vec::new();
    while !(rest.is_identity() && rest.size() <= ctx.size())
        && let Some(((earlier, value), variable)) = rest.split_last().zip(variables.next())
    {
        let position = earlier.size();
        if !variable.is_defined && !info.pruned.contains(&position) {
            let relevance = info.ctx.relevance_of(position, variable.binder.info.relevance);
            given.push((position, ArgInfo { relevance, ..variable.binder.info }, value));
        }
        rest = earlier;
    }
    renaming.shared = rest.size();
    renaming.excluded = info.pruned.iter().copied().filter(|level| *level < rest.size()).collect();
    for (elim, position) in spine.iter().zip(scope.size().0..) {
        if let Elim::Apply(info, value) = elim {
            given.push((Level(position), *info, value));
        }
    }
    for (position, info, value) in given {
        invert_argument(
            inspector.ev,
            &mut renaming,
            Image { position, path: Vec::new(), relevance: info.relevance },
            value,
        )?;
    }
    // A variable whose type has one value may map to any of its places.
    renaming.ambiguous.retain(|(level, _)| !ctx.type_of(*level).is_some_and(|ty| inspector.ev.is_singleton(&ty)));
    Some(renaming)
}

fn invert_argument(ev: Evaluator, renaming: &mut Renaming, image: Image, value: &Val) -> Option<()> {
    let value = ev.whnf(value);
    if let Some(level) = ev.contracted(renaming.source, &value) {
        renaming.add(level, Vec::new(), image);
        return Some(());
    }
    if let Some(record) = ev.built_record(&value) {
        return record.fields.iter().try_for_each(|(binder, field)| {
            let path = image.path.iter().copied().chain([*field]).collect();
            let image = Image { position: image.position, path, relevance: image.relevance.max(binder.info.relevance) };
            if !ev.budget.spend() {
                return None;
            }
            ev.budget.deeper(|| invert_argument(ev, renaming, image, &ev.project(value.clone(), *field)))
        });
    }
    match &*value {
        Value::Var(level, spine) => {
            let field = |elim: &Elim<Val>| if let Elim::Project(field) = elim { Some(*field) } else { None };
            let path: Vec<Field> = spine.iter().map_while(field).collect();
            if path.len() == spine.len() {
                renaming.add(*level, path, image);
            } else if image.relevance != Relevance::Irrelevant {
                // A solution that does not mention the head cannot use this argument.
                renaming.has_neutral_arguments = true;
                renaming.add_ambiguous(*level, path);
            }
        }
        _ if image.relevance == Relevance::Irrelevant => {}
        _ => return None,
    }
    Some(())
}
