//! The branches of one search: the choices that lead to each, and whose turn it is.

use crate::regular::error::{Cause, Result};
use crate::runtime::{Limits, Machine};
use std::collections::VecDeque;

/// What a branch may take before others get their turn, beyond what it took to get back to where it was.
const TURN_STEPS: u64 = 20_000;
const TURN_CHOICES: usize = 8;
const CHOICE_BYTES: usize = 48;

/// The choices that lead to a branch: a place in `Choices::tree`, or none at the start.
type Branch = Option<u32>;

pub(super) struct Choices {
    /// Each choice that has been made or put off, after the one before it.
    tree: Vec<(Branch, u32)>,
    waiting: VecDeque<Branch>,
    at: Branch,
    /// The choices that lead back to the branch at hand, the next one last.
    script: Vec<u32>,
    choices_left: usize,
    /// The limits of the whole search, if branches take turns.
    limits: Option<Limits>,
    /// The step at which the branch at hand began.
    began: u64,
    /// Doubles each time that a branch runs out of steps.
    turn_steps: u64,
}

impl Choices {
    pub fn new(limits: Option<Limits>) -> Choices {
        let (tree, waiting, script) = (Vec::new(), VecDeque::from([None]), Vec::new());
        Choices { tree, waiting, at: None, script, choices_left: 0, limits, began: 0, turn_steps: TURN_STEPS }
    }

    pub fn has_chosen(&self) -> bool {
        self.at.is_some()
    }

    /// What the machine has been charged for these choices.
    pub fn bytes(&self) -> usize {
        CHOICE_BYTES * self.tree.len()
    }

    pub fn next_branch(&mut self, steps: u64) -> bool {
        let Some(at) = self.waiting.pop_front() else { return false };
        let path = std::iter::successors(at, |&place| self.tree[place as usize].0);
        self.script = path.map(|place| self.tree[place as usize].1).collect();
        self.choices_left = if self.limits.is_some() { TURN_CHOICES + self.script.len() } else { usize::MAX };
        (self.at, self.began) = (at, steps);
        true
    }

    /// Sends the branch at hand, which has run out of steps, to the back of the queue.
    pub fn postpone(&mut self) {
        self.waiting.push_back(self.at);
        self.turn_steps = self.turn_steps.saturating_mul(2);
    }

    /// One of two or more alternatives.
    pub fn choose(&mut self, machine: &mut Machine, count: u32) -> Result<u32> {
        let chosen = match self.script.pop() {
            Some(chosen) => chosen.min(count - 1),
            None if self.choices_left == 0 => {
                self.waiting.push_back(self.at);
                return Err(Cause::NoAnswer.into());
            }
            None => {
                let first = self.tree.len() as u32;
                self.tree.extend((0..count).map(|alternative| (self.at, alternative)));
                let others = (first + 1..first + count).map(Some);
                // With no turns to take, going depth first gives the answers in the order of the text.
                match self.limits {
                    Some(_) => self.waiting.extend(others),
                    None => others.rev().for_each(|other| self.waiting.push_front(other)),
                }
                (self.at, self.choices_left) = (Some(first), self.choices_left - 1);
                machine.borrowed += CHOICE_BYTES * count as usize;
                0
            }
        };
        if self.script.is_empty()
            && !self.waiting.is_empty()
            && let Some(limits) = self.limits
        {
            let steps = machine.steps;
            let turn = steps.saturating_add(steps - self.began).saturating_add(self.turn_steps);
            machine.set_limits(Limits { fuel: turn.min(limits.fuel), ..limits });
        }
        machine.spend(count.into())?;
        Ok(chosen)
    }
}
