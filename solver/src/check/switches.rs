//! The rule for clocks that take time to switch: nothing runs on them meanwhile.

use super::checker::Checker;
use crate::model::label::{Number, apart};

/// A clock changing its speed, as early as it can.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Switch {
    /// The clock's cluster.
    pub cluster: u32,
    /// The clock's core. `None` for a clock that the cluster shares.
    pub core: Option<u32>,
    /// The last task to finish at the old speed.
    pub before: u32,
    /// The first task to start at the new one.
    pub after: u32,
    /// When `before` finishes.
    pub start: f64,
    /// When the clock is ready.
    pub finish: f64,
}

impl Checker<'_> {
    /// Checks the changes of speed between these tasks, each given after its cluster.
    pub(super) fn switches(&mut self, mut tasks: Vec<(usize, usize)>) -> Vec<Switch> {
        let (spec, slots) = (self.spec, self.slots);
        let clock = |&(cluster, j): &(usize, usize)| {
            (cluster, (!spec.clusters[cluster].shared_clock).then_some(slots[j].core))
        };
        // History may overlap itself. What counts is the speed that it leaves the clock at.
        let time = |j: usize| if self.is_history(j) { slots[j].finish } else { slots[j].start };
        tasks.sort_by(|a, b| {
            let key = |task: &(usize, usize)| (clock(task), !self.is_history(task.1));
            key(a).cmp(&key(b)).then(time(a.1).total_cmp(&time(b.1)))
        });
        let mut switches = Vec::new();
        for on_clock in tasks.chunk_by(|a, b| clock(a) == clock(b)) {
            let ((cluster, core), mut last) = (clock(&on_clock[0]), on_clock[0].1);
            for &(_, j) in &on_clock[1..] {
                let changes = slots[j].speed != slots[last].speed;
                if changes {
                    let start = slots[last].finish;
                    let finish = start + spec.clusters[cluster].switch_time;
                    let (cluster, before, after) = (cluster as u32, last as u32, j as u32);
                    switches.push(Switch { cluster, core, before, after, start, finish });
                    self.wait_for_switch(last, j, finish);
                }
                if changes || slots[j].finish > slots[last].finish {
                    last = j;
                }
            }
        }
        switches
    }

    fn wait_for_switch(&mut self, before: usize, j: usize, ready: f64) {
        // Tasks that overlap have been reported already.
        let is_ignored = ready > self.slots[j].start + self.tolerance && !self.too_soon(before, j);
        if is_ignored && !self.is_history(j) {
            let other = self.spec.task_label(before);
            let [old, new] = [before, j].map(|task| Number(self.slots[task].speed));
            let [start, ready] = apart(self.slots[j].start, ready);
            self.report(
                j,
                format_args!(
                    "starts at {start}, before its clock's switch from speed {old} of {other} to \
                     {new} ends at {ready}"
                ),
            );
        }
    }
}
