//! The placer: the one thing that knows when a task can start.
//!
//! It takes tasks in a topological order, and puts each behind those before it: after its release,
//! its predecessors and their transfers, on a free core, and once its clock can be at its speed. This
//! is the serial schedule generation scheme without insertion. Every valid schedule is matched or
//! bettered by placing its tasks in order of start, so searching lists loses nothing.
//!
//! Where it does not matter which core of a cluster a task takes, cores are *anonymous*: the placer
//! keeps only the sorted times at which they become free, and ignores the core that it is given.

use crate::graph::{earlier, later};
use crate::instance::{Choice, Frontier, Instance};
use std::ops::Range;

/// Where and when a task could run.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Spot {
    pub core: u32,
    pub start: f64,
    /// The energy of the transfers that this settles.
    pub transfer_energy: f64,
}

#[derive(Clone)]
pub(crate) struct Placer<'a> {
    pub instance: &'a Instance<'a>,
    pub names_cores: bool,
    /// Each cluster's part of `frontier.free`. Empty if no task waits for a core there.
    pub spans: Vec<Range<usize>>,
    /// To resume from an earlier position in a list, put back the frontier of that position and the
    /// finishes and cores of the tasks before it.
    pub frontier: Frontier,
    pub finish: Vec<f64>,
    pub core: Vec<u32>,
}

impl<'a> Placer<'a> {
    /// Cores are anonymous if the instance allows it.
    pub fn new(instance: &'a Instance<'a>) -> Self {
        Self::build(instance, instance.names_cores)
    }

    /// Each task goes on the core that it is given. Not for windows, whose opening is laid out for
    /// [`Self::new`].
    pub fn naming_cores(instance: &'a Instance<'a>) -> Self {
        Self::build(instance, true)
    }

    fn build(instance: &'a Instance<'a>, names_cores: bool) -> Self {
        let (mut spans, mut end) = (Vec::with_capacity(instance.clusters.len()), 0);
        for cluster in &instance.clusters {
            let count = if names_cores || cluster.is_scarce { cluster.cores } else { 0 };
            spans.push(end..end + count);
            end += count;
        }
        let mut frontier = instance.opening.clone();
        frontier.free.resize(end, 0.0);
        let (finish, core) = (vec![0.0; instance.len()], vec![0; instance.len()]);
        Self { instance, names_cores, spans, frontier, finish, core }
    }

    /// When a task's release and predecessors let it start, were transfers free.
    #[inline(always)]
    pub fn ready(&self, j: usize) -> f64 {
        let dag = &self.instance.dag;
        dag.before.of(j).fold(dag.release[j], |ready, p| later(ready, self.finish[p]))
    }

    /// The spot of a task on a core, were that core and its clock free.
    #[inline(always)]
    pub fn arrival(&self, j: usize, core: usize) -> Spot {
        let instance = self.instance;
        let Some(transfers) = &instance.transfers else {
            return Spot { core: core as u32, start: self.ready(j), transfer_energy: 0.0 };
        };
        let (mut start, mut transfer_energy) = (instance.dag.release[j], 0.0);
        let channels = transfers.to(instance.cluster_of(core));
        for (p, &payload) in instance.dag.before.of(j).zip(transfers.payloads.of(&instance.dag, j))
        {
            let from = self.core[p] as usize;
            let (delay, energy) = channels[instance.cluster_of(from)].send(payload, from != core);
            start = later(start, self.finish[p] + delay);
            transfer_energy += energy;
        }
        if !transfers.has_ports {
            return Spot { core: core as u32, start, transfer_energy };
        }
        for port in &transfers.inputs[j] {
            let (delay, energy) = instance.transfer(port.core as usize, core, port.payload);
            start = later(start, port.time + delay);
            transfer_energy += energy;
        }
        for port in &transfers.outputs[j] {
            transfer_energy += instance.transfer(core, port.core as usize, port.payload).1;
        }
        Spot { core: core as u32, start, transfer_energy }
    }

    /// When a task that is `ready` could start in a choice, on a core of that choice's cluster.
    #[inline(always)]
    pub fn opening(&self, choice: &Choice, core: usize, ready: f64) -> f64 {
        if choice.time == 0.0 {
            return ready;
        }
        let cluster = usize::from(choice.cluster);
        let span = &self.spans[cluster];
        let start = match self.names_cores {
            true => later(ready, self.frontier.free[core]),
            false if span.start < span.end => later(ready, self.frontier.free[span.start]),
            false => ready,
        };
        match self.instance.clusters[cluster].clock(core) {
            Some(clock) => later(start, self.frontier.clocks[clock].opening(choice.speed)),
            None => start,
        }
    }

    /// The earliest spot of a task in a choice on a core.
    #[inline(always)]
    pub fn spot(&self, j: usize, choice: &Choice, core: usize) -> Spot {
        let arrival = self.arrival(j, core);
        Spot { start: self.opening(choice, core, arrival.start), ..arrival }
    }

    /// Runs a task from a start that is no earlier than its opening. Of anonymous cores it takes the
    /// one that it leaves idle for the shortest time.
    #[inline(always)]
    pub fn book(&mut self, j: usize, choice: &Choice, spot: Spot) {
        let (cluster, finish) = (usize::from(choice.cluster), spot.start + choice.time);
        (self.finish[j], self.core[j]) = (finish, spot.core);
        if choice.time == 0.0 {
            return;
        }
        if self.names_cores {
            self.frontier.free[spot.core as usize] = finish;
        } else {
            replace_sorted(
                &mut self.frontier.free[self.spans[cluster].clone()],
                spot.start,
                finish,
            );
        }
        let group = &self.instance.clusters[cluster];
        if let Some(clock) = group.clock(spot.core as usize) {
            self.frontier.clocks[clock].run(choice.speed, finish + group.switch_time);
        }
    }

    /// Runs a task as early as it can in a choice on a core.
    #[inline(always)]
    pub fn place(&mut self, j: usize, choice: &Choice, core: usize) -> Spot {
        let spot = self.spot(j, choice, core);
        self.book(j, choice, spot);
        spot
    }

    /// When a task on a core must finish, for its own sake and that of the tasks outside a window.
    #[inline]
    pub fn due(&self, j: usize, core: usize) -> f64 {
        let instance = self.instance;
        let ports = instance.transfers.iter().flat_map(|transfers| &transfers.outputs[j]);
        ports.fold(instance.dag.due[j], |due, port| {
            due.min(port.time - instance.transfer(core, port.core as usize, port.payload).0)
        })
    }

    /// Works out when each task of a window must finish, if all keep their choices, their cores and
    /// the order of `list`. `needed` is room for a time for each core. Clocks are taken to be free.
    #[inline]
    pub fn latest_finishes(
        &self,
        list: &[u32],
        choices: &[Choice],
        latest: &mut [f64],
        needed: &mut Vec<f64>,
    ) {
        let instance = self.instance;
        needed.clear();
        needed.extend(instance.closing.iter().flat_map(|closing| &closing.free));
        latest.copy_from_slice(&instance.dag.due);
        for j in list.iter().rev().map(|&j| j as usize) {
            let core = self.core[j] as usize;
            if instance.transfers.as_ref().is_some_and(|transfers| transfers.has_ports) {
                latest[j] = earlier(latest[j], self.due(j, core));
            }
            if choices[j].time > 0.0 {
                latest[j] = earlier(latest[j], needed[core]);
                needed[core] = latest[j] - choices[j].time;
            }
            let start = latest[j] - choices[j].time;
            let Some(transfers) = &instance.transfers else {
                instance.dag.before.of(j).for_each(|p| latest[p] = earlier(latest[p], start));
                continue;
            };
            let channels = transfers.to(instance.cluster_of(core));
            for (p, &payload) in
                instance.dag.before.of(j).zip(transfers.payloads.of(&instance.dag, j))
            {
                let from = self.core[p] as usize;
                let (delay, _) = channels[instance.cluster_of(from)].send(payload, from != core);
                latest[p] = earlier(latest[p], start - delay);
            }
        }
    }

    /// How late the tasks outside a window are, once all within it have been placed.
    pub fn closing_lateness(&self) -> f64 {
        let Some(closing) = &self.instance.closing else { return f64::NEG_INFINITY };
        let cores = self.frontier.free.iter().zip(&closing.free).map(|(free, need)| free - need);
        let clocks = self.frontier.clocks.iter().zip(&closing.clocks).map(|(clock, need)| {
            later(clock.opening(need.speed) - need.start, clock.next - need.next)
        });
        cores.chain(clocks).fold(closing.lateness, later)
    }
}

/// In ascending times, replaces the last that is at most `start` with `finish`.
#[inline(always)]
fn replace_sorted(free: &mut [f64], start: f64, finish: f64) {
    match free.len() {
        0 => {}
        1 => replace_among::<1>(free, start, finish),
        2 => replace_among::<2>(free, start, finish),
        3 => replace_among::<3>(free, start, finish),
        4 => replace_among::<4>(free, start, finish),
        6 => replace_among::<6>(free, start, finish),
        8 => replace_among::<8>(free, start, finish),
        16 => replace_among::<16>(free, start, finish),
        _ => {
            let from = free.partition_point(|&free| free <= start) - 1;
            let to = free.partition_point(|&free| free < finish).max(from + 1) - 1;
            free.copy_within(from + 1..to + 1, from);
            free[to] = finish;
        }
    }
}

/// The same for the usual counts of cores. Branches would be mispredicted, so it has none.
#[inline(always)]
fn replace_among<const CORES: usize>(free: &mut [f64], start: f64, finish: f64) {
    let free = &mut free[..CORES];
    let next: [f64; CORES] =
        std::array::from_fn(|i| free.get(i + 1).copied().unwrap_or(f64::INFINITY));
    for (free, next) in free.iter_mut().zip(next) {
        *free = later(*free, if next <= start { 0.0 } else { earlier(next, finish) });
    }
}
