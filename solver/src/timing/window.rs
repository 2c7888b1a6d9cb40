//! A stretch of a schedule's list as an instance of its own, with the rest held.
//!
//! The tasks before the window are placed as early as they can be, and those after it as late, each
//! in its present choice and on its present core. What they leave is the window's opening, its
//! closing and its tasks' releases and due times. A search on the window then pays nothing for the
//! size of the whole, and the window's lateness is that of the whole.

use super::keyed::by_start;
use super::placer::Placer;
use super::schedule::Schedule;
use crate::graph::{Dag, Lists, earlier, later};
use crate::instance::{Choice, ClockNeed, Closing, Instance, Payload, Port};
use std::ops::Range;

/// A list of a window's tasks, with a choice for each and, where they are named, a core.
#[derive(Clone, Debug)]
pub(crate) struct Placement {
    pub list: Vec<u32>,
    pub choices: Vec<Choice>,
    pub core: Vec<u32>,
}

impl Placement {
    /// Takes the state of another placement of the same window.
    pub fn copy_from(&mut self, other: &Self) {
        self.list.copy_from_slice(&other.list);
        self.choices.copy_from_slice(&other.choices);
        self.core.copy_from_slice(&other.core);
    }
}

pub(crate) struct Window<'a> {
    /// Its tasks are numbered in the order of the list. None is running.
    pub instance: Instance<'a>,
    whole: &'a Instance<'a>,
    schedule: Schedule,
    /// The tasks of the whole that are in the window, and those that follow it.
    inside: Vec<u32>,
    following: Vec<u32>,
    /// The earliest start of each task before the window, and the latest of each after it.
    start: Vec<f64>,
}

impl<'a> Window<'a> {
    /// Every task that is not running, none of them due after `horizon`. Nothing is held but the
    /// running tasks, so a proof about this window is one about the instance.
    pub fn all(placer: Placer<'a>, schedule: &Schedule, horizon: f64) -> Self {
        let whole = placer.instance;
        Self::new(placer, schedule, &schedule.list(whole), whole.running..whole.len(), horizon)
    }

    /// The tasks at these `places` of the schedule's `list`, which must follow the running ones. No
    /// task is due after `horizon`. The window names its cores if the unused `placer` does.
    pub fn new(
        mut placer: Placer<'a>,
        schedule: &Schedule,
        list: &[u32],
        places: Range<usize>,
        horizon: f64,
    ) -> Self {
        let whole = placer.instance;
        let (inside, following) = (list[places.clone()].to_vec(), list[places.end..].to_vec());
        let mut place = vec![0; list.len()];
        list.iter().enumerate().for_each(|(i, &j)| place[j as usize] = i);
        let mut due: Vec<f64> = whole.dag.due.iter().map(|&due| earlier(due, horizon)).collect();
        let mut start = vec![0.0; list.len()];
        let is_held = |j: usize| !places.contains(&place[j]);
        let mut closing = hold_late(&placer, schedule, &following, &mut due, is_held, &mut start);
        for j in list[..places.start].iter().map(|&j| j as usize) {
            start[j] = placer.place(j, &schedule.choices[j], schedule.core[j] as usize).start;
            closing.lateness = later(closing.lateness, placer.finish[j] - due[j]);
        }

        let tasks = || inside.iter().map(|&j| j as usize);
        let mut before = Lists::with_capacity(inside.len(), inside.len());
        let mut release = Vec::with_capacity(inside.len());
        for j in tasks() {
            let mut ready = whole.dag.release[j];
            for p in whole.dag.before.of(j) {
                match place[p].checked_sub(places.start) {
                    Some(within) => before.push(within as u32),
                    None => ready = later(ready, placer.finish[p]),
                }
            }
            before.close();
            release.push(ready);
        }
        let order = (0..inside.len() as u32).collect();
        let dag = Dag::new(&before, order, release, tasks().map(|j| due[j]).collect());

        let transfers = whole.transfers.as_ref().map(|all| {
            let payload = |p: usize, j: usize| {
                whole.dag.edge(p, j).map_or(Payload::default(), |edge| all.payloads[edge])
            };
            let edges =
                dag.edges().map(|(_, p, j)| payload(inside[p] as usize, inside[j] as usize));
            let mut transfers = all.with_payloads(edges.collect(), inside.len());
            let port =
                |task: usize, time: f64, payload| Port { core: schedule.core[task], time, payload };
            for (i, j) in tasks().enumerate() {
                let senders = whole.dag.edges_into(j).filter(|&(_, p)| place[p] < places.start);
                let inputs = senders.map(|(edge, p)| port(p, placer.finish[p], all.payloads[edge]));
                transfers.inputs[i] = inputs.chain(all.inputs[j].iter().copied()).collect();
                let receivers = whole.dag.after.of(j).filter(|&next| place[next] >= places.end);
                transfers.outputs[i] =
                    receivers.map(|next| port(next, start[next], payload(j, next))).collect();
            }
            transfers.has_ports =
                transfers.inputs.iter().chain(&transfers.outputs).any(|ports| !ports.is_empty());
            transfers
        });
        let pins = whole.pins.as_ref().map(|pins| {
            let pairs =
                (0..).zip(tasks()).flat_map(|(i, j)| pins[j].iter().map(move |&core| (i, core)));
            Lists::group(inside.len(), pairs)
        });
        let instance = Instance {
            dag,
            running: 0,
            kind: tasks().map(|j| whole.kind[j]).collect(),
            size: tasks().map(|j| whole.size[j]).collect(),
            origin: tasks().map(|j| whole.origin[j]).collect(),
            kinds: whole.kinds.clone(),
            tables: whole.tables.clone(),
            clusters: whole.clusters.clone(),
            cores: whole.cores.clone(),
            pins,
            transfers,
            names_cores: placer.names_cores,
            opening: placer.frontier,
            closing: Some(closing),
            ..*whole
        };
        Self { instance, whole, schedule: schedule.clone(), inside, following, start }
    }

    /// The window as the schedule has it.
    pub fn placement(&self) -> Placement {
        let tasks = || self.inside.iter().map(|&j| j as usize);
        Placement {
            list: self.instance.dag.order.clone(),
            choices: tasks().map(|j| self.schedule.choices[j]).collect(),
            core: tasks().map(|j| self.schedule.core[j]).collect(),
        }
    }

    /// The whole schedule with the window placed otherwise. It is no later than the window is.
    pub fn splice(&self, placement: &Placement) -> Schedule {
        let (mut choices, mut core) = (self.schedule.choices.clone(), self.schedule.core.clone());
        let (mut placer, mut start) = (Placer::new(&self.instance), self.start.clone());
        let mut lateness = f64::NEG_INFINITY;
        for i in placement.list.iter().map(|&i| i as usize) {
            let j = self.inside[i] as usize;
            (choices[j], core[j]) = (placement.choices[i], placement.core[i]);
            start[j] = placer.place(i, &choices[j], core[j] as usize).start;
            lateness = later(lateness, placer.finish[i] - placer.due(i, core[j] as usize));
        }
        let lateness = later(lateness, placer.closing_lateness());
        self.following.iter().for_each(|&j| start[j as usize] += lateness);
        let place = if placer.names_cores { Schedule::on_cores } else { Schedule::replay };
        place(self.whole, &by_start(self.whole, start), choices, &core)
    }
}

/// Places the `following` tasks backwards from their `due` times, and notes each one's latest
/// `start`. Predecessors fall due in time for them, and for the transfer too if they are held on
/// their cores.
fn hold_late(
    placer: &Placer,
    schedule: &Schedule,
    following: &[u32],
    due: &mut [f64],
    is_held: impl Fn(usize) -> bool,
    start: &mut [f64],
) -> Closing {
    let whole = placer.instance;
    let unneeded = ClockNeed { speed: 0.0, start: f64::INFINITY, next: f64::INFINITY };
    let mut clocks = vec![unneeded; placer.frontier.clocks.len()];
    let mut needed = vec![f64::INFINITY; whole.cores.len()];
    let mut lateness = f64::NEG_INFINITY;
    for j in following.iter().rev().map(|&j| j as usize) {
        let (choice, core) = (&schedule.choices[j], schedule.core[j] as usize);
        let cluster = usize::from(choice.cluster);
        let group = &whole.clusters[cluster];
        let mut finish = due[j];
        if choice.time > 0.0 {
            if !placer.spans[cluster].is_empty() {
                finish = earlier(finish, needed[core]);
            }
            if let Some(need) = group.clock(core).map(|clock| &mut clocks[clock]) {
                if need.speed != choice.speed {
                    (need.speed, need.next) = (choice.speed, need.start);
                }
                finish = earlier(finish, need.next - group.switch_time);
                need.start = earlier(need.start, finish - choice.time);
            }
            needed[core] = finish - choice.time;
        }
        start[j] = finish - choice.time;
        let delay = |from: u32, payload| whole.transfer(from as usize, core, payload).0;
        let ports = whole.transfers.iter().flat_map(|transfers| &transfers.inputs[j]);
        let arrivals = ports.map(|port| port.time + delay(port.core, port.payload));
        lateness = later(lateness, arrivals.fold(whole.dag.release[j], later) - start[j]);
        for (edge, p) in whole.dag.edges_into(j) {
            let transfers = whole.transfers.as_ref().filter(|_| is_held(p));
            let delay = transfers.map_or(0.0, |t| delay(schedule.core[p], t.payloads[edge]));
            due[p] = earlier(due[p], start[j] - delay);
        }
    }
    let mut free = Vec::with_capacity(placer.frontier.free.len());
    for (group, span) in whole.clusters.iter().zip(&placer.spans) {
        free.extend(&needed[group.first..][..span.len()]);
        if !placer.names_cores {
            free[span.clone()].sort_by(f64::total_cmp);
        }
    }
    Closing { free, clocks, lateness }
}
