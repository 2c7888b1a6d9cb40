//! The rule for data: a task starts once all that it needs from other cores has arrived.

use super::checker::Checker;
use super::usage::home;
use crate::model::label::{Number, apart};

/// Data on its way from one core to another.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Transfer {
    /// The task that sends it.
    pub from: u32,
    /// The task that needs it.
    pub to: u32,
    /// How much.
    pub data: f64,
    /// When the sender finishes.
    pub start: f64,
    /// When the data has arrived.
    pub finish: f64,
    /// What sending it takes.
    pub energy: f64,
}

impl Checker<'_> {
    /// Checks each transfer that takes time or energy, and shows it to `visit`.
    pub(super) fn transfers(&mut self, mut visit: impl FnMut(Transfer)) {
        let (spec, slots) = (self.spec, self.slots);
        if spec.link.is_none() && spec.routes.is_empty() {
            return;
        }
        let clusters = spec.clusters.len();
        let mut links = vec![vec![spec.link.unwrap_or_default(); clusters]; clusters];
        for route in &spec.routes {
            links[route.a as usize][route.b as usize] = route.link;
            links[route.b as usize][route.a as usize] = route.link;
        }
        let homes: Vec<_> = slots.iter().map(|slot| home(&spec.clusters, slot.core)).collect();
        for (j, task) in spec.tasks.iter().enumerate() {
            for (p, data) in task.inputs().filter(|&(p, _)| slots[p].core != slots[j].core) {
                let (Some(a), Some(b)) = (homes[p], homes[j]) else { continue };
                let link = links[a][b];
                let delay = link.latency + link.bandwidth.map_or(0.0, |bandwidth| data / bandwidth);
                let (start, energy) = (slots[p].finish, data * link.energy_per_data);
                let (from, to, finish) = (p as u32, j as u32, start + delay);
                let transfer = Transfer { from, to, data, start, finish, energy };
                // A task that does not even wait for the sender has been reported already.
                let is_ignored = finish > slots[j].start + self.tolerance && !self.too_soon(p, j);
                if is_ignored && !self.is_history(j) {
                    self.report_transfer(&transfer);
                }
                if delay > 0.0 || energy > 0.0 {
                    visit(transfer);
                }
            }
        }
    }

    fn report_transfer(&mut self, transfer: &Transfer) {
        let (p, j) = (transfer.from as usize, transfer.to as usize);
        let sender = self.spec.task_label(p);
        let of_data = if transfer.data > 0.0 {
            format!(" of {} data", Number(transfer.data))
        } else {
            String::new()
        };
        let (here, there) = (self.slots[j].core, self.slots[p].core);
        let [start, arrival] = apart(self.slots[j].start, transfer.finish);
        self.report(
            j,
            format_args!(
                "starts at {start} on core {here}, before the transfer{of_data} from \
                 {sender} on core {there} arrives at {arrival}"
            ),
        );
    }
}
