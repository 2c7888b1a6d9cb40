//! From a schedule of an instance to slots in the caller's terms.

use super::Instance;
use crate::Slot;
use crate::schedule::{NO_CORE, Schedule};

impl Instance<'_> {
    /// One slot for each task of the problem, the finished ones included.
    pub fn slots(&self, schedule: &Schedule) -> Vec<Slot> {
        let mut slots = vec![Slot::default(); self.problem.spec().tasks.len()];
        for started in &self.problem.started {
            slots[started.task as usize] = started.slot;
        }
        let cores = self.real_cores(schedule, &slots);
        for (j, &core) in cores.iter().enumerate().skip(self.running) {
            let (way, start) = (&schedule.ways[j], schedule.start[j]);
            let (start, finish) = (self.real_time(start), self.real_time(start + way.time));
            slots[self.origin(j)] = Slot::new(core, start, finish, way.speed, way.level);
        }
        slots
    }

    /// A schedule numbers its cores as it likes. Running tasks keep their real cores, and the other
    /// numbers become the lowest cores left in their clusters.
    fn real_cores(&self, schedule: &Schedule, slots: &[Slot]) -> Vec<u32> {
        if let Some(mapped) = &self.mapped {
            return mapped.clone();
        }
        let clusters = &self.problem.spec().clusters;
        let first: Vec<u32> = clusters
            .iter()
            .scan(0, |next, cluster| Some(std::mem::replace(next, *next + cluster.cores)))
            .collect();
        let mut real = vec![NO_CORE; self.len()];
        let mut taken: Vec<u32> = (0..self.running).map(|j| slots[self.origin(j)].core).collect();
        (0..self.running).for_each(|j| real[schedule.core[j] as usize] = taken[j]);
        taken.sort_unstable();
        let mut next = first.clone();
        let real_core = |(way, &core): (_, &u32)| {
            let cluster = self.lane_of(way).cluster;
            if core == NO_CORE {
                return first[cluster];
            }
            if real[core as usize] == NO_CORE {
                while taken.binary_search(&next[cluster]).is_ok() {
                    next[cluster] += 1;
                }
                real[core as usize] = next[cluster];
                next[cluster] += 1;
            }
            real[core as usize]
        };
        schedule.ways.iter().zip(&schedule.core).map(real_core).collect()
    }
}
