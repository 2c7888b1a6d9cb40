//! Scheduling on any platform by placing tasks one after another, each behind those before it.
//!
//! A shared clock runs in phases: a task at another speed than the last waits for the cluster to
//! empty. Every valid schedule is matched or bettered by placing its tasks in order of start.

use super::{Schedule, by_start, sortable};
use crate::graph::later;
use crate::instance::{Instance, Pool};
use crate::ways::Way;

/// How far a cluster is booked.
#[derive(Clone, Debug)]
struct Booking {
    /// When each core becomes free, ascending. Empty where no task ever waits for a core.
    free: Vec<f64>,
    shared_clock: bool,
    /// The speed of the present phase, when that began, and when its last task finishes.
    speed: f64,
    phase_start: f64,
    phase_end: f64,
}

/// How far each cluster is booked.
#[derive(Clone, Debug)]
pub(crate) struct Bookings(Vec<Booking>);

impl Bookings {
    pub fn new(instance: &Instance) -> Self {
        let booking = |pool: &Pool| {
            let scarce = instance.mapped.is_none() && pool.cores < instance.len();
            Booking {
                free: vec![0.0; if scarce { pool.cores } else { 0 }],
                shared_clock: pool.shared_clock,
                speed: 0.0,
                phase_start: 0.0,
                phase_end: 0.0,
            }
        };
        Self(instance.pools.iter().map(booking).collect())
    }

    pub fn clear(&mut self) {
        for booking in &mut self.0 {
            booking.free.fill(0.0);
            (booking.speed, booking.phase_start, booking.phase_end) = (0.0, 0.0, 0.0);
        }
    }

    /// When a task that is ready at `ready` could start on a cluster at a speed.
    #[inline]
    pub fn opening(&self, cluster: usize, speed: f64, ready: f64) -> f64 {
        let booking = &self.0[cluster];
        let start = booking.free.first().map_or(ready, |&free| later(ready, free));
        match booking.shared_clock {
            false => start,
            true if speed == booking.speed => later(start, booking.phase_start),
            true => later(start, booking.phase_end),
        }
    }

    /// Books an opening, on the core that it leaves idle for the shortest time.
    #[inline]
    pub fn book(&mut self, cluster: usize, speed: f64, start: f64, finish: f64) {
        let booking = &mut self.0[cluster];
        let free = &mut booking.free[..];
        if !free.is_empty() {
            let mut i = free.partition_point(|&free| free <= start) - 1;
            while i + 1 < free.len() && free[i + 1] < finish {
                free[i] = free[i + 1];
                i += 1;
            }
            free[i] = finish;
        }
        if booking.shared_clock {
            if speed != booking.speed {
                (booking.speed, booking.phase_start) = (speed, booking.phase_end);
            }
            booking.phase_end = later(booking.phase_end, finish);
        }
    }
}

/// The tasks by descending priority, running tasks first. It is a topological order if no task has
/// a higher priority than its predecessors.
pub(crate) fn by_priority(instance: &Instance, priority: &[f64]) -> Vec<u32> {
    let mut list: Vec<u32> = (0..instance.len() as u32).collect();
    list[instance.running..].sort_by_cached_key(|&j| !sortable(priority[j as usize]));
    list
}

/// A schedule's tasks in order of start, running tasks first.
pub(crate) fn list_of(instance: &Instance, schedule: &Schedule) -> Vec<u32> {
    let running = instance.running as u32;
    let waiting = by_start(&schedule.ways, &schedule.start).into_iter().filter(|&j| j >= running);
    (0..running).chain(waiting).collect()
}

/// Places the tasks of a topological `list`, each in a given way.
pub(crate) fn replay(instance: &Instance, list: &[u32], way: impl Fn(usize) -> Way) -> Schedule {
    place(instance, list, |j| std::iter::once(way(j)), |_, _| 0.0)
}

/// Places the tasks of a topological `list`, each in the one of its `choices` that has the least
/// `score`, given when it would finish.
pub(crate) fn place<I: Iterator<Item = Way>>(
    instance: &Instance,
    list: &[u32],
    choices: impl Fn(usize) -> I,
    score: impl Fn(&Way, f64) -> f64,
) -> Schedule {
    let mut bookings = Bookings::new(instance);
    let mut ways = instance.fastest_ways();
    let mut start = instance.release.clone();
    for j in list.iter().map(|&j| j as usize) {
        let ready = start[j];
        let mut least = None;
        for way in choices(j) {
            let lane = instance.lane_of(&way);
            let holds_core = instance.holds_core(j, lane);
            let at =
                if holds_core { bookings.opening(lane.cluster, way.speed, ready) } else { ready };
            let score = score(&way, at + way.time);
            if least.is_none_or(|least| score < least) {
                (least, ways[j], start[j]) = (Some(score), way, at);
            }
        }
        let (lane, finish) = (instance.lane_of(&ways[j]), start[j] + ways[j].time);
        if instance.holds_core(j, lane) {
            bookings.book(lane.cluster, ways[j].speed, start[j], finish);
        }
        instance.dag.after.of(j).for_each(|next| start[next] = later(start[next], finish));
    }
    Schedule::new(instance, ways, start)
}
