//! A plan in Chrome's trace event format, which Perfetto opens: a process for each cluster, a
//! thread for each core, and a counter of each core's speed.

use super::schedule::{Lane, Schedule};
use serde_json::{Value, json};

/// With more cores than this, their counters would bury the tasks.
const MOST_COUNTERS: usize = 64;
/// Viewers keep whole nanoseconds. A horizon within these has both room and detail.
const HORIZON_NANOSECONDS: std::ops::Range<f64> = 1e3..1e15;

pub fn render(schedule: &Schedule) -> String {
    let unit = nanoseconds_per_unit(schedule.horizon());
    let mut events = Vec::new();
    for lanes in schedule.lanes.chunk_by(|a, b| a.cluster == b.cluster) {
        let name = Some(schedule.cluster_name(lanes[0].cluster)).filter(|name| !name.is_empty());
        let args = json!({ "name": name.as_deref().unwrap_or("cores") });
        events.push(
            json!({ "ph": "M", "name": "process_name", "pid": process(&lanes[0]), "args": args }),
        );
        lanes.iter().for_each(|lane| add_lane(schedule, lane, unit, &mut events));
    }
    let at = (schedule.problem.deadline * unit).round() / 1e3;
    events.push(json!({ "ph": "i", "s": "g", "name": "deadline", "ts": at, "pid": 1, "tid": 1 }));

    let events: Vec<_> = events.iter().map(Value::to_string).collect();
    let about = json!({ "energy": schedule.plan.energy, "secondsPerTimeUnit": unit / 1e9 });
    format!("{{\"traceEvents\":[\n{}\n],\"otherData\":{about}}}\n", events.join(",\n"))
}

/// A unit of time is a second, unless the horizon would then not fit.
fn nanoseconds_per_unit(horizon: f64) -> f64 {
    if HORIZON_NANOSECONDS.contains(&(horizon * 1e9)) {
        return 1e9;
    }
    1e9 / 1e3_f64.powf((horizon.log10() / 3.0).floor())
}

/// Viewers give id 0 to the idle process, and take a thread with its process's id for the main one.
fn process(lane: &Lane) -> usize {
    lane.cluster + 1
}

fn add_lane(schedule: &Schedule, lane: &Lane, unit: f64, events: &mut Vec<Value>) {
    let (pid, tid) = (process(lane), u64::from(lane.core) + 1000);
    let core = format!("core {}", lane.core);
    events.push(json!({ "ph": "M", "name": "thread_name", "pid": pid, "tid": tid, "args": { "name": core } }));
    let counter = |at: f64, speed: f64| json!({ "ph": "C", "name": core, "pid": pid, "ts": at / 1e3, "args": { "speed": speed } });
    for (index, bar) in lane.bars.iter().enumerate() {
        let start = (bar.slot.start * unit).round();
        let next =
            lane.bars.get(index + 1).map_or(f64::MAX, |next| (next.slot.start * unit).round());
        // Slices that overlap, even by rounding, would be drawn one inside the other.
        let finish = (bar.slot.finish * unit).round().min(next);
        events.push(json!({
            "ph": "X", "cat": "task", "name": bar.name(), "pid": pid, "tid": tid,
            "ts": start / 1e3, "dur": (finish - start) / 1e3,
            "args": { "task": bar.position, "speed": bar.slot.speed, "level": bar.slot.level },
        }));
        if schedule.lanes.len() <= MOST_COUNTERS {
            events.push(counter(start, bar.slot.speed));
            events.extend((finish < next).then(|| counter(finish, 0.0)));
        }
    }
}
