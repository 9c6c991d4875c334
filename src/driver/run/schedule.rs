//! Checks each unit once its imports are done, on as many threads as there are jobs.

use super::plan::{Plan, UnitIndex};
use rayon::ThreadPool;
use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::ControlFlow;
use std::sync::mpsc::{Sender, channel};
use std::sync::{Mutex, MutexGuard, PoisonError};

struct Queue {
    /// The units whose imports are done, by priority.
    ready: BinaryHeap<(usize, Reverse<UnitIndex>)>,
    /// How many imports each unit still waits for.
    waiting: Vec<usize>,
}

struct Schedule<'a> {
    queue: Mutex<Queue>,
    importers: Vec<Vec<UnitIndex>>,
    priorities: Vec<usize>,
    work: &'a (dyn Fn(UnitIndex) + Sync),
}

/// Runs `work` on the pool. The calling thread hears of each unit that is `done`, and may end the run.
pub(super) fn run(
    plan: &Plan,
    pool: &ThreadPool,
    work: &(dyn Fn(UnitIndex) + Sync),
    mut done: impl FnMut(UnitIndex) -> ControlFlow<()>,
) {
    let mut importers = vec![Vec::new(); plan.units.len()];
    for (index, unit) in plan.units.iter().enumerate() {
        unit.imports.iter().for_each(|&(_, import)| importers[import].push(index));
    }
    // The unit with the longest chain of text waiting on it goes first. One thread keeps to the order of the output.
    let mut priorities = vec![0; plan.units.len()];
    if pool.current_num_threads() > 1 {
        for (index, unit) in plan.units.iter().enumerate().rev() {
            let behind = importers[index].iter().map(|&importer| priorities[importer]).max();
            priorities[index] = unit.file.source.text.len() + behind.unwrap_or(0);
        }
    }
    let waiting: Vec<usize> = plan.units.iter().map(|unit| unit.imports.len()).collect();
    let first = (0..waiting.len()).filter(|&unit| waiting[unit] == 0);
    let ready: BinaryHeap<_> = first.map(|unit| (priorities[unit], Reverse(unit))).collect();
    let count = ready.len();
    let schedule = Schedule { queue: Mutex::new(Queue { ready, waiting }), importers, priorities, work };

    pool.in_place_scope(|scope| {
        let (sender, receiver) = channel();
        schedule.spawn(scope, count, &sender);
        drop(sender);
        let _ = receiver.into_iter().try_for_each(&mut done);
    });
}

impl Schedule<'_> {
    fn queue(&self) -> MutexGuard<'_, Queue> {
        self.queue.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Starts a task for each of `count` units that have become ready. A task takes the best that is ready when it runs.
    fn spawn<'s>(&'s self, scope: &rayon::Scope<'s>, count: usize, done: &Sender<UnitIndex>) {
        for _ in 0..count {
            let done = done.clone();
            scope.spawn(move |scope| {
                let Some((_, Reverse(unit))) = self.queue().ready.pop() else { return };
                (self.work)(unit);
                match done.send(unit) {
                    Ok(()) => self.spawn(scope, self.release_importers(unit), &done),
                    Err(_) => self.queue().ready.clear(),
                }
            });
        }
    }

    fn release_importers(&self, unit: UnitIndex) -> usize {
        let mut queue = self.queue();
        let before = queue.ready.len();
        for &importer in &self.importers[unit] {
            queue.waiting[importer] -= 1;
            if queue.waiting[importer] == 0 {
                queue.ready.push((self.priorities[importer], Reverse(importer)));
            }
        }
        queue.ready.len() - before
    }
}
