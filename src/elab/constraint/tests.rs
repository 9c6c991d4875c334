use super::*;
use crate::base::{ModuleId, SectionId};

/// A constraint that is told from the others by `label`.
fn postpone(queue: &mut Constraints, label: u32, blockers: &[u32]) -> ConstraintId {
    let ctx = Ctx::at_root(SectionId { module: ModuleId(1), index: 0 });
    let goal = Goal::Instance { meta: MetaId(0), depth: label };
    queue.postpone(&ctx, goal, Knowledge::default(), blockers.iter().copied().map(MetaId))
}

fn woken(queue: &mut Constraints) -> Vec<u32> {
    let label = |constraint: Constraint| if let Goal::Instance { depth, .. } = constraint.goal { depth } else { 0 };
    std::iter::from_fn(|| queue.take_woken()).map(label).collect()
}

#[test]
fn a_constraint_wakes_once_for_any_of_its_blockers() {
    let mut queue = Constraints::default();
    postpone(&mut queue, 1, &[0, 1]);
    postpone(&mut queue, 2, &[2]);
    postpone(&mut queue, 3, &[0]);
    [1, 0, 7].into_iter().for_each(|meta| queue.wake_waiting_for(MetaId(meta)));
    assert_eq!(woken(&mut queue), [1, 3]);
    assert_eq!(queue.open_from(0).count(), 1);
}

#[test]
fn a_constraint_is_tried_again_only_with_more_knowledge_or_in_a_later_mode() {
    let mut queue = Constraints::default();
    let (first, second) = (postpone(&mut queue, 1, &[]), postpone(&mut queue, 2, &[]));
    let (same, more) = (Knowledge::default(), Knowledge { solved_metas: 1, revision: 0 });
    assert!(queue.take_stale(first, same, SolveMode::Postponing).is_none());
    assert!(queue.take_stale(first, same, SolveMode::Forcing).is_some());
    assert!(queue.take_stale(second, more, SolveMode::Postponing).is_some());
}

#[test]
fn older_constraints_wait_until_a_guess_is_kept() {
    let mut queue = Constraints::default();
    postpone(&mut queue, 1, &[0]);
    queue.begin();
    postpone(&mut queue, 2, &[0]);
    assert!(queue.has_guess_postponed());
    queue.wake_waiting_for(MetaId(0));
    assert_eq!(woken(&mut queue), [2]);
    assert!(!queue.has_guess_postponed());
    queue.keep();
    assert_eq!(woken(&mut queue), [1]);
}

#[test]
fn an_undone_guess_leaves_the_queue_as_it_was() {
    let mut queue = Constraints::default();
    postpone(&mut queue, 1, &[0]);
    let ready = postpone(&mut queue, 2, &[]);
    queue.wake(ready);
    queue.begin();
    postpone(&mut queue, 3, &[1]);
    queue.wake_waiting_for(MetaId(0));
    queue.note_error_equation();
    queue.undo();
    assert!(!queue.has_error_equations());
    // This one has the number of the one that was taken back, and not its blocker.
    postpone(&mut queue, 4, &[2]);
    queue.wake_waiting_for(MetaId(1));
    assert_eq!(woken(&mut queue), [2]);
}
