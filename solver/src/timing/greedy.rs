//! Choosing a task's cluster and core as it is placed.

use super::placer::{Placer, Spot};
use crate::instance::Choice;

/// In a larger cluster a task tries only this many cores, and those of as many predecessors.
const MOST_CORES_TRIED: usize = 32;

impl Placer<'_> {
    /// Of at least one choice, and of the cores, the pair with the least finish plus `thrift` times
    /// the energy, transfers included.
    #[inline(always)]
    pub fn best_spot(
        &self,
        j: usize,
        choices: impl Iterator<Item = Choice>,
        thrift: f64,
    ) -> (Choice, Spot) {
        let (ready, mut best, mut least) = (self.ready(j), None, f64::INFINITY);
        for choice in choices {
            let mut consider = |spot: Spot| {
                let energy = choice.energy + spot.transfer_energy;
                let score = spot.start + choice.time + thrift * energy;
                if score < least || best.is_none() {
                    (least, best) = (score, Some((choice, spot)));
                }
            };
            if self.names_cores {
                self.try_cores(j, &choice, ready, &mut consider);
            } else {
                consider(Spot { start: self.opening(&choice, 0, ready), ..Spot::default() });
            }
        }
        best.unwrap_or_default()
    }

    /// Shows `consider` the spots that could be best. All cores that hold no neighbour of the task
    /// get its data at the same time, so only the first of those to open is among them.
    fn try_cores(&self, j: usize, choice: &Choice, ready: f64, consider: &mut impl FnMut(Spot)) {
        let (instance, cluster) = (self.instance, usize::from(choice.cluster));
        let group = &instance.clusters[cluster];
        let mut tried = [u32::MAX; MOST_CORES_TRIED];
        let mut count = 0;
        if let Some(transfers) = &instance.transfers {
            let ports = transfers.inputs[j].iter().chain(&transfers.outputs[j]);
            let senders = instance.dag.before.of(j).rev().map(|p| self.core[p]);
            for core in senders.chain(ports.map(|port| port.core)) {
                let is_open = group.ids().contains(&(core as usize))
                    && !tried[..count].contains(&core)
                    && instance.may_use(j, core as usize);
                if is_open && count < MOST_CORES_TRIED {
                    (tried[count], count) = (core, count + 1);
                    consider(self.spot(j, choice, core as usize));
                }
            }
        }
        // Of a great many cores, each task looks at its own few, so some are nearly always unused.
        let is_large = group.cores > MOST_CORES_TRIED && instance.pins_of(j).is_empty();
        let skipped = if is_large { j % (group.cores - MOST_CORES_TRIED + 1) } else { 0 };
        let others = instance.cores_for(j, cluster).skip(skipped).take(MOST_CORES_TRIED);
        let mut others = others.filter(|&core| !tried[..count].contains(&(core as u32)));
        let Some(first) = others.next() else { return };
        let arrival = match instance.transfers {
            Some(_) => self.arrival(j, first),
            None => Spot { start: ready, ..Spot::default() },
        };
        // Of cores that open together, the one that was busy longest wastes least.
        let key = |core| (self.opening(choice, core, arrival.start), -self.frontier.free[core]);
        let sooner = |best: ((f64, f64), usize), core| match key(core) {
            own if own < best.0 => (own, core),
            _ => best,
        };
        let ((start, _), core) = others.fold((key(first), first), sooner);
        consider(Spot { core: core as u32, start, ..arrival });
    }
}
