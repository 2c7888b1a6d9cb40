//! The first plan: running flat out, slowed down to spend the slack in a pass or two. It is made
//! however small the budget.

use super::settings::{Ladder, Rung};
use crate::graph::later;
use crate::instance::{Choice, Instance, Payload};
use crate::search::Search;
use crate::timing::{Order, Placer, Schedule};

/// Stretching stops once it would gain less than this share, or after this many passes.
const LEAST_STRETCH: f64 = 1e-9;
const MOST_STRETCHES: usize = 4;

/// Offers the first plans, among them the caller's own.
pub(crate) fn offer(search: &mut Search, start: Option<Schedule>) {
    search.offer(search.flat_out().clone());
    if search.instance.len() > 0 && !search.incumbent.is_proved() {
        slowed(search.instance, search.flat_out())
            .into_iter()
            .for_each(|plan| _ = search.offer(plan));
    }
    if let Some(start) = start {
        let fitted = fitted(search.instance, &start);
        [start].into_iter().chain(fitted).for_each(|plan| _ = search.offer(plan));
    }
}

/// Under the makespan objective: slows the tasks that the makespan does not depend on.
pub(crate) fn spend_float(search: &mut Search) {
    let instance = search.instance;
    let has_choices = instance.tables.iter().any(|table| table.longest() > table.fastest().time);
    let Some(best) = search.incumbent.best().filter(|_| has_choices && !instance.is_coupled())
    else {
        return;
    };
    let mut order = Order::of(instance, best);
    // Rounding must not make the schedule longer, so tasks stop just short of their latest finishes.
    let (end, times) = (best.makespan(), best.times());
    order.dag.to_mut().due.iter_mut().for_each(|due| *due = due.min(end));
    let latest = order.dag.latest_finishes(|j| times[j]);
    let (mut start, mut choices) = (order.dag.release.clone(), best.choices.clone());
    for j in order.dag.tasks() {
        let path = end - latest[j] + times[j];
        let share = times[j] * (end - start[j]) / path;
        let time = share.min(latest[j] - start[j]) - LEAST_STRETCH * end;
        if time > times[j] {
            choices[j] = instance.choice_within(j, order.tables[j], time);
        }
        order.dag.delay_successors(j, start[j] + choices[j].time, &mut start);
    }
    search.offer(order.schedule(choices));
}

/// The schedule's order with its speeds fitted to the deadline, faster or slower.
fn fitted(instance: &Instance, schedule: &Schedule) -> Option<Schedule> {
    if instance.has_shared_clock() {
        return stretched(instance, schedule);
    }
    Some(Order::of(instance, schedule).fitted(&schedule.times()))
}

fn slowed(instance: &Instance, flat_out: &Schedule) -> Vec<Schedule> {
    let mut plans = Vec::from_iter(fitted(instance, flat_out));
    if !instance.is_coupled() || !flat_out.is_on_time(instance) {
        return plans;
    }
    let (ladder, list) = (Ladder::new(instance), flat_out.list(instance));
    // No task slows by more than the room allows, so neither does the schedule.
    let within = |room: f64, slower: usize| {
        let rung = |rungs: &Vec<Rung>| {
            let fitting = rungs.partition_point(|r| r.typical.time <= room * rungs[0].typical.time);
            Some((fitting.saturating_sub(1) + slower).min(rungs.len().checked_sub(1)?) as u8)
        };
        let by_table = ladder.choices(instance, &ladder.0.iter().map(rung).collect());
        let choice =
            |(choice, &size): (&Choice, &f64)| by_table[choice.table as usize].0.scaled(size);
        flat_out.choices.iter().zip(&instance.size).map(choice).collect::<Vec<Choice>>()
    };
    let room = room(instance, flat_out);
    let steady = Schedule::on_cores(instance, &list, within(room, 0), &flat_out.core);
    let fast = if steady.is_on_time(instance) { &steady } else { flat_out };
    plans.push(slow_at_first(instance, fast, &within(room, 1)));

    // A task's own deadline may leave little room. What follows the last such task can have more.
    let hurried =
        list.iter().rposition(|&j| instance.dag.due[j as usize] < 1.0).map_or(0, |last| last + 1);
    if let Some(&next) = list.get(hurried).filter(|_| hurried > 0) {
        let first = || list[..hurried].iter().map(|&j| j as usize);
        let resumes = first().map(|j| fast.finish(j)).fold(0.0, later) + longest_wait(instance);
        let rest = flat_out.makespan() - flat_out.start[next as usize];
        let mut choices = within((1.0 - resumes) / rest, 0);
        first().for_each(|j| choices[j] = fast.choices[j]);
        plans.push(Schedule::on_cores(instance, &list, choices, &flat_out.core));
    }
    plans.push(steady);
    plans
}

/// The longest switch or transfer.
fn longest_wait(instance: &Instance) -> f64 {
    let switch = instance.clusters.iter().map(|cluster| cluster.switch_time).fold(0.0, later);
    let transfer = instance.transfers.as_ref().map_or(0.0, |transfers| {
        let largest = instance
            .dag
            .edges()
            .map(|(edge, ..)| transfers.payloads[edge].largest)
            .fold(0.0, later);
        transfers
            .channels()
            .iter()
            .map(|c| c.delay(Payload { largest, total: 0.0 }))
            .fold(0.0, later)
    });
    later(switch, transfer)
}

/// Runs tasks in their `slow` choices for as long as the rest of the `fast` schedule, put off until
/// they have all ended, is still on time.
fn slow_at_first(instance: &Instance, fast: &Schedule, slow: &[Choice]) -> Schedule {
    let slack = -fast.lateness(instance) - longest_wait(instance);
    let (list, mut placer) = (fast.list(instance), Placer::naming_cores(instance));
    let (mut end, mut count) = (0.0, 0);
    for (i, j) in list.iter().map(|&j| j as usize).enumerate() {
        count = if end <= fast.start[j] + slack { i } else { count };
        placer.place(j, &slow[j], fast.core[j] as usize);
        end = later(end, placer.finish[j]);
        if placer.finish[j] > instance.dag.due[j] {
            break;
        }
        count = if i + 1 == list.len() { i + 1 } else { count };
    }
    let mut choices = fast.choices.clone();
    list[..count].iter().for_each(|&j| choices[j as usize] = slow[j as usize]);
    Schedule::on_cores(instance, &list, choices, &fast.core)
}

/// The factor by which every time in a schedule could grow.
fn room(instance: &Instance, schedule: &Schedule) -> f64 {
    let open = instance.running..instance.len();
    open.map(|j| instance.dag.due[j] / schedule.finish(j)).fold(f64::MAX, f64::min)
}

/// Offers a schedule, and the same with its continuous speeds fitted to the deadline.
pub(super) fn offer_stretched(search: &mut Search, schedule: Schedule) {
    let stretched = stretched(search.instance, &schedule);
    stretched.into_iter().chain([schedule]).for_each(|plan| _ = search.offer(plan));
}

/// The schedule with all continuous speeds changed by one factor, which keeps equal speeds equal,
/// so that it ends at the deadline.
pub(super) fn stretched(instance: &Instance, schedule: &Schedule) -> Option<Schedule> {
    if instance.tables.iter().all(|table| !table.is_continuous()) {
        return None;
    }
    let list = schedule.list(instance);
    let at = |factor: f64| {
        let slowed = |(choice, &size): (&Choice, &f64)| match instance.table_of(choice) {
            table if table.is_continuous() => table.at_speed(choice.speed / factor).scaled(size),
            _ => *choice,
        };
        let choices = schedule.choices.iter().zip(&instance.size).map(slowed).collect();
        Schedule::on_cores(instance, &list, choices, &schedule.core)
    };
    // Lateness is convex in the factor, so a secant through a late and an early point is on time.
    let point = |factor: f64| {
        let schedule = at(factor);
        (factor, schedule.lateness(instance), schedule)
    };
    let mut points = vec![(1.0, schedule.lateness(instance), schedule.clone())];
    points.push(point(room(instance, schedule)));
    for _ in 1..MOST_STRETCHES {
        let [.., (a, late_a, _), (b, late_b, _)] = points[..] else { break };
        let next = b - late_b * (b - a) / (late_b - late_a);
        if !(next > 0.0 && next.is_finite()) || (-LEAST_STRETCH..=0.0).contains(&late_b) {
            break;
        }
        points.push(point(next));
    }
    let on_time = points.into_iter().map(|point| point.2).filter(|plan| plan.is_on_time(instance));
    on_time.min_by(|a, b| a.energy().total_cmp(&b.energy()))
}
