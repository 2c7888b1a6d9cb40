//! The changes that a step of the repacking makes.

use crate::graph::{earlier, later};
use crate::instance::{Choice, Instance};
use crate::random::Random;
use crate::strategies::settings::Ladder;
use crate::timing::Draft;
use rand::Rng;

/// This share of the changes move a task to another cluster.
const MIGRATIONS: f64 = 0.3;

/// A change of speed reaches from the task to the start of its phase this often, and to the end.
const REACHING: f64 = 0.2;

/// Half of the draws leave out the tasks beyond some length, which is at least this share of the deadline.
const LEAST_CUT: f64 = 0.03;

/// A speed is below a mean if it is below this share of it, so that rounding does not decide.
const BELOW: f64 = 0.999;

/// Changes the choice of a long task, and those of the tasks beside it on its clock.
pub(super) fn shake(
    instance: &Instance,
    ladder: &Ladder,
    draft: &mut Draft,
    faster: bool,
    random: &mut Random,
) {
    let Some(j) = long_task(instance, draft, random) else { return };
    if instance.tables_of(j).count() > 1 && random.random_bool(MIGRATIONS) {
        return migrate(instance, draft, j, random);
    }
    let own = draft.choices[j];
    let speed = next_speed(ladder, usize::from(own.cluster), own.speed, faster);
    speed.into_iter().for_each(|speed| repaint(instance, draft, j, speed, random));
}

/// A task, with odds in proportion to the square of its duration.
fn long_task(instance: &Instance, draft: &Draft, random: &mut Random) -> Option<usize> {
    let cut = if random.random() { LEAST_CUT.powf(random.random()) } else { f64::MAX };
    let times = draft.choices.iter().map(|choice| choice.time).enumerate().skip(instance.running);
    let mut odds = times.filter(|&(_, time)| time <= cut).map(|(j, time)| (j, time * time));
    let mut left = random.random::<f64>() * odds.clone().map(|(_, odds)| odds).sum::<f64>();
    odds.find_map(|(j, odds)| {
        left -= odds;
        (left < 0.0).then_some(j)
    })
}

/// The tasks that hold a core of a cluster, running ones aside.
fn tasks_on(instance: &Instance, draft: &Draft, cluster: usize) -> Vec<usize> {
    let holds = |choice: &Choice| usize::from(choice.cluster) == cluster && choice.time > 0.0;
    (instance.running..instance.len()).filter(|&j| holds(&draft.choices[j])).collect()
}

/// Puts a task on another cluster, at the speed of the task there that starts nearest to it.
fn migrate(instance: &Instance, draft: &mut Draft, j: usize, random: &mut Random) {
    let own = usize::from(draft.choices[j].cluster);
    let mut others = instance.tables_of(j).filter(|table| table.cluster != own);
    let Some(table) = others.nth(random.random_range(0..others.clone().count())) else { return };
    let distance = |k: &usize| (draft.start[*k] - draft.start[j]).abs();
    let there = tasks_on(instance, draft, table.cluster);
    let nearest = there.into_iter().min_by(|a, b| distance(a).total_cmp(&distance(b)));
    let choice = nearest.map_or(table.fastest(), |k| table.at_speed(draft.choices[k].speed));
    draft.choices[j] = choice.scaled(instance.size[j]);
}

/// Runs all of a cluster's tasks at one speed: the next below their mean.
pub(super) fn level_out(instance: &Instance, ladder: &Ladder, draft: &mut Draft, cluster: usize) {
    let tasks = tasks_on(instance, draft, cluster);
    let choices = || tasks.iter().map(|&j| draft.choices[j]);
    let mean =
        choices().map(|c| c.speed * c.time).sum::<f64>() / choices().map(|c| c.time).sum::<f64>();
    let Some(speed) = next_speed(ladder, cluster, BELOW * mean, false) else { return };
    for j in tasks {
        draft.choices[j] =
            instance.table_of(&draft.choices[j]).at_speed(speed).scaled(instance.size[j]);
    }
}

fn next_speed(ladder: &Ladder, cluster: usize, from: f64, faster: bool) -> Option<f64> {
    let mut speeds = ladder.0[cluster].iter().map(|rung| rung.speed);
    if faster { speeds.rfind(|&speed| speed > from) } else { speeds.find(|&speed| speed < from) }
}

/// Gives a speed to the tasks of a task's phase whose middles lie within its span, and puts them
/// together in the order of start.
fn repaint(instance: &Instance, draft: &mut Draft, j: usize, speed: f64, random: &mut Random) {
    let (own, start) = (draft.choices[j], draft.start[j]);
    let tasks = tasks_on(instance, draft, usize::from(own.cluster));
    let unlike = tasks.iter().filter(|&&k| draft.choices[k].speed != own.speed);
    let borders = unlike.map(|&k| draft.start[k]);
    let from = match random.random_bool(REACHING) {
        true => borders.clone().filter(|&border| border < start).fold(-1.0, later).next_up(),
        false => start,
    };
    let to = match random.random_bool(REACHING) {
        true => borders.filter(|&border| border > start).fold(f64::MAX, earlier),
        false => start + own.time,
    };
    for k in tasks {
        let (choice, start) = (&mut draft.choices[k], &mut draft.start[k]);
        let middle = *start + choice.time / 2.0;
        if middle >= to {
            *start = later(*start, to);
        } else if middle >= from && choice.speed == own.speed {
            *start = later(*start, from);
            *choice = instance.table_of(choice).at_speed(speed).scaled(instance.size[k]);
        }
    }
}
