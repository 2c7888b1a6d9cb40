//! A plan in Chrome's trace event format, which Perfetto opens: a process for each cluster, with a
//! thread for each core and a counter of its speed, and one more for transfers and power.

use super::schedule::{Lane, Schedule};
use super::{critical_path, power};
use serde_json::{Value, json};
use slackline_solver::{Switch, Transfer};
use std::cmp::Reverse;
use std::collections::{BinaryHeap, HashSet};

/// With more cores than this, their counters would bury the tasks.
const MOST_COUNTERS: usize = 64;
/// Viewers keep whole nanoseconds. A horizon within these has both room and detail.
const HORIZON_NANOSECONDS: std::ops::Range<f64> = 1e3..1e15;
/// Where the ids of each kind of thread start. Viewers take a thread with its process's id for the
/// main one, and take an id for the same thread in every process.
const FIRST_CLOCK: u64 = 500;
const FIRST_CORE: u64 = 1000;
const FIRST_TRANSFER: u64 = 1 << 30;

/// A row in the viewer.
#[derive(Clone, Copy)]
struct Track {
    process: usize,
    thread: u64,
}

/// Something that lasts from one time to another, both in nanoseconds.
struct Slice<'a> {
    kind: &'a str,
    name: String,
    start: f64,
    finish: f64,
    args: Value,
}

struct Trace<'a> {
    schedule: &'a Schedule<'a>,
    nanoseconds_per_unit: f64,
    events: Vec<String>,
}

pub fn render(schedule: &Schedule) -> String {
    let nanoseconds_per_unit = nanoseconds_per_unit(schedule.horizon());
    let mut trace = Trace { schedule, nanoseconds_per_unit, events: Vec::new() };
    let critical = critical_path::find(schedule).into_iter().collect();
    for lanes in schedule.lanes.chunk_by(|a, b| a.cluster == b.cluster) {
        trace.cluster(lanes[0].cluster);
        lanes.iter().for_each(|lane| trace.lane(lane, &critical));
    }
    schedule.items.switches.iter().for_each(|switch| trace.switch(switch));
    trace.platform();
    if schedule.problem.deadline > 0.0 && schedule.problem.deadline <= schedule.horizon() {
        let at = trace.time(schedule.problem.deadline) / 1e3;
        trace.add(json!({ "ph": "i", "s": "g", "name": "deadline", "ts": at, "pid": 1, "tid": 1 }));
    }
    let about = json!({
        "energy": schedule.plan.energy,
        "makespan": schedule.plan.makespan,
        "secondsPerTimeUnit": nanoseconds_per_unit / 1e9,
    });
    format!("{{\"traceEvents\":[\n{}\n],\"otherData\":{about}}}\n", trace.events.join(",\n"))
}

/// A unit of time is a second, unless the horizon would then not fit.
fn nanoseconds_per_unit(horizon: f64) -> f64 {
    if HORIZON_NANOSECONDS.contains(&(horizon * 1e9)) {
        return 1e9;
    }
    1e9 / 1e3_f64.powf((horizon.log10() / 3.0).floor())
}

/// The track of a core, or of the clock that a cluster shares.
fn track(cluster: usize, core: Option<u32>) -> Track {
    let thread = core.map_or(FIRST_CLOCK + cluster as u64, |core| FIRST_CORE + u64::from(core));
    // Viewers give id 0 to the idle process.
    Track { process: cluster + 1, thread }
}

impl Trace<'_> {
    /// A time in whole nanoseconds.
    fn time(&self, time: f64) -> f64 {
        (time * self.nanoseconds_per_unit).round()
    }

    fn add(&mut self, event: Value) {
        self.events.push(event.to_string());
    }

    fn name_process(&mut self, process: usize, name: &str) {
        self.add(
            json!({ "ph": "M", "name": "process_name", "pid": process, "args": { "name": name } }),
        );
    }

    fn name_thread(&mut self, Track { process, thread }: Track, name: &str) {
        let args = json!({ "name": name });
        self.add(json!({ "ph": "M", "name": "thread_name", "pid": process, "tid": thread, "args": args }));
    }

    fn slice(&mut self, track: Track, Slice { kind, name, start, finish, args }: Slice) {
        self.add(json!({
            "ph": "X", "cat": kind, "name": name, "pid": track.process, "tid": track.thread,
            "ts": start / 1e3, "dur": (finish - start).max(0.0) / 1e3, "args": args,
        }));
    }

    fn count(&mut self, process: usize, name: &str, at: f64, args: Value) {
        self.add(json!({ "ph": "C", "name": name, "pid": process, "ts": at / 1e3, "args": args }));
    }

    fn cluster(&mut self, position: usize) {
        let (name, clock) = (self.schedule.cluster_name(position), track(position, None));
        self.name_process(clock.process, if name.is_empty() { "cores" } else { &name });
        let cluster = &self.schedule.clusters()[position];
        if cluster.shared_clock && cluster.switch_time > 0.0 {
            self.name_thread(clock, "clock");
        }
    }

    fn lane(&mut self, lane: &Lane, critical: &HashSet<usize>) {
        let (names, track) = (&self.schedule.names, track(lane.cluster, Some(lane.core)));
        let core = names.core_name(lane.core);
        self.name_thread(track, &core);
        for (index, bar) in lane.bars.iter().enumerate() {
            let start = self.time(bar.slot.start);
            let next = lane.bars.get(index + 1).map_or(f64::MAX, |next| self.time(next.slot.start));
            // Slices that overlap, even by rounding, would be drawn one inside the other.
            let finish = self.time(bar.slot.finish).min(next);
            let mut args = json!({
                "task": bar.position, "name": bar.task.name, "speed": bar.slot.speed,
                "level": bar.slot.level, "energy": bar.energy,
                "critical": critical.contains(&bar.position),
            });
            if let Some(group) = names.group(bar.position) {
                let key = if names.is_pipeline() { "direction" } else { "application" };
                args[key] = names.groups[group].as_str().into();
            }
            self.slice(
                track,
                Slice { kind: "task", name: names.short(bar.position), start, finish, args },
            );
            if self.schedule.lanes.len() <= MOST_COUNTERS {
                self.count(track.process, &core, start, json!({ "speed": bar.slot.speed }));
                if finish < next {
                    self.count(track.process, &core, finish, json!({ "speed": 0.0 }));
                }
            }
        }
    }

    fn switch(&mut self, switch: &Switch) {
        let [before, after] =
            [switch.before, switch.after].map(|j| self.schedule.plan.slots[j as usize]);
        let slice = Slice {
            kind: "switch",
            name: "switch".to_owned(),
            start: self.time(switch.start),
            finish: self.time(switch.finish.min(after.start)),
            args: json!({ "from": before.speed, "to": after.speed }),
        };
        self.slice(track(switch.cluster as usize, switch.core), slice);
    }

    /// What belongs to no cluster: the power of the whole, and the transfers.
    fn platform(&mut self) {
        let process = track(self.schedule.clusters().len(), None).process;
        self.name_process(process, "platform");
        for step in power::steps(self.schedule) {
            self.count(process, "total", self.time(step.time), json!({ "power": step.power }));
        }
        self.count(process, "total", self.time(self.schedule.horizon()), json!({ "power": 0.0 }));

        let mut transfers: Vec<_> = self.schedule.items.transfers.iter().collect();
        transfers.sort_by(|a, b| a.start.total_cmp(&b.start));
        // Transfers overlap, so each takes the track that has been free for longest, or a new one.
        let mut ends = BinaryHeap::<Reverse<(u64, u64)>>::new();
        for transfer in transfers {
            let slice = self.transfer(transfer);
            let is_free = ends.peek().is_some_and(|Reverse((end, _))| *end <= slice.start as u64);
            let free = is_free.then(|| ends.pop()).flatten().map(|Reverse((_, thread))| thread);
            let track =
                Track { process, thread: free.unwrap_or(FIRST_TRANSFER + ends.len() as u64) };
            if free.is_none() {
                self.name_thread(track, "transfers");
            }
            ends.push(Reverse((slice.finish as u64, track.thread)));
            self.slice(track, slice);
        }
    }

    fn transfer(&self, transfer: &Transfer) -> Slice<'static> {
        let Transfer { from, to, data, energy, .. } = *transfer;
        let [sender, receiver] = [from, to].map(|task| self.schedule.names.short(task as usize));
        Slice {
            kind: "transfer",
            name: format!("{sender} → {receiver}"),
            start: self.time(transfer.start),
            finish: self.time(transfer.finish),
            args: json!({ "from": from, "to": to, "data": data, "energy": energy }),
        }
    }
}
