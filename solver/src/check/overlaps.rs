//! The rules between tasks that run at the same time: one to a core, one speed to a clock.

use super::checker::Checker;
use crate::model::Slot;
use crate::model::label::Number;

/// A task that holds a resource: a core, or a cluster's clock.
#[derive(Clone, Copy)]
pub(super) struct Span {
    resource: u32,
    task: u32,
    start: f64,
}

impl Span {
    pub fn new(resource: u32, task: usize, slot: &Slot) -> Self {
        Self { resource, task: task as u32, start: slot.start }
    }
}

/// Of the tasks seen so far, the last to finish, and the last to finish of any other kind. If any
/// task seen clashes with a later one, then one of these two does.
#[derive(Clone, Copy, Default)]
struct Latest([Option<usize>; 2]);

impl Latest {
    fn add(&mut self, task: usize, slots: &[Slot], same_kind: impl Fn(usize, usize) -> bool) {
        let [first, second] = self.0;
        let outlasts =
            |other: Option<usize>| other.is_none_or(|o| slots[task].finish > slots[o].finish);
        let like_first = first.is_some_and(|first| same_kind(first, task));
        if outlasts(first) {
            self.0 = [Some(task), if like_first { second } else { first }];
        } else if !like_first && outlasts(second) {
            self.0[1] = Some(task);
        }
    }
}

impl Checker<'_> {
    pub(super) fn cores(&mut self, spans: Vec<Span>) {
        for (a, b) in self.clashes(spans, |_, _| false) {
            let (other, core) = (self.spec.task_label(a), self.slots[b].core);
            self.report(b, format_args!("overlaps {other} on core {core}"));
        }
    }

    pub(super) fn clocks(&mut self, spans: Vec<Span>) {
        let slots = self.slots;
        for (a, b) in self.clashes(spans, |a, b| slots[a].speed == slots[b].speed) {
            let other = self.spec.task_label(a);
            let [own, theirs] = [slots[b].speed, slots[a].speed].map(Number);
            self.report(
                b,
                format_args!("has speed {own} while {other} has {theirs} on their shared clock"),
            );
        }
    }

    /// Each task that starts while one that it cannot share with holds its resource, after that one.
    fn clashes(
        &self,
        mut spans: Vec<Span>,
        can_share: impl Fn(usize, usize) -> bool + Copy,
    ) -> Vec<(usize, usize)> {
        spans.sort_unstable_by(|a, b| {
            a.resource.cmp(&b.resource).then_with(|| a.start.total_cmp(&b.start))
        });
        let mut clashes = Vec::new();
        for holders in spans.chunk_by(|a, b| a.resource == b.resource).filter(|h| h.len() > 1) {
            let (mut planned, mut past) = (Latest::default(), Latest::default());
            for b in holders.iter().map(|span| span.task as usize) {
                let clash = |latest: Latest| {
                    latest
                        .0
                        .into_iter()
                        .flatten()
                        .find(|&a| self.too_soon(a, b) && !can_share(a, b))
                };
                let history = self.is_history(b);
                let found = clash(planned).or_else(|| if history { None } else { clash(past) });
                clashes.extend(found.map(|a| (a, b)));
                if history { &mut past } else { &mut planned }.add(b, self.slots, can_share);
            }
        }
        clashes
    }
}
