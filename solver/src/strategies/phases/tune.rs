//! Improves a plan's phases: moves their borders, splits them, and changes their speeds.

use super::builder::{Builder, SettingId, Totals};
use super::construct::Best;
use crate::random::Random;
use rand::Rng;
use std::ops::Range;

/// Each new setting costs a choice for each table, so no more are made than this.
const MOST_SETTINGS: usize = 96;

/// The price of time rises by this factor after each move that leaves the plan late, and falls by it
/// after each that does not.
const DRIFT: f64 = 1.01;

/// The first temperature, as a share of the energy. It falls to 0.
const HEAT: f64 = 1e-3;

/// Finishing early earns this share of the price of being late.
const EARLY_CREDIT: f64 = 0.8;

/// Anneals for this many moves, and returns the best plan seen.
pub(super) fn tune(
    builder: &mut Builder,
    mut plan: Vec<SettingId>,
    mut price: f64,
    moves: usize,
    random: &mut Random,
) -> Vec<SettingId> {
    let mut best = Best::default();
    let mut now = builder.totals(&plan);
    best.consider(builder, &plan, now);
    let mut next = plan.clone();
    for done in 0..moves {
        if builder.budget.is_up() {
            break;
        }
        next.copy_from_slice(&plan);
        for _ in 0..random.random_range(1..=2) {
            shake(builder, &mut next, random);
        }
        if next == plan {
            continue;
        }
        let totals = builder.totals(&next);
        best.consider(builder, &next, totals);
        let cost = |o: Totals| {
            o.energy + price * o.lateness * if o.lateness > 0.0 { 1.0 } else { EARLY_CREDIT }
        };
        let temperature = HEAT * now.energy.abs() * (1.0 - done as f64 / moves as f64);
        if cost(totals) <= cost(now) - temperature * random.random::<f64>().ln() {
            std::mem::swap(&mut plan, &mut next);
            now = totals;
        }
        price *= if builder.is_on_time(now) { 1.0 / DRIFT } else { DRIFT };
    }
    best.plan.map_or(plan, |(plan, _)| plan)
}

fn shake(builder: &mut Builder, plan: &mut [SettingId], random: &mut Random) {
    let mut phases: Vec<Range<usize>> = Vec::new();
    for run in plan.chunk_by(|a, b| a == b) {
        let start = phases.last().map_or(0, |last| last.end);
        phases.push(start..start + run.len());
    }
    let phase = phases[random.random_range(0..phases.len())].clone();
    let length = (phase.len() as f64 + 1.0).powf(random.random()) as usize;
    let (part, neighbour) = match random.random() {
        true => (phase.start..phase.start + length, phase.start.checked_sub(1)),
        false => (phase.end - length..phase.end, Some(phase.end).filter(|&end| end < plan.len())),
    };
    let own = plan[phase.start];
    let (places, setting) = match (random.random_range(0..4), neighbour) {
        (0 | 1, Some(neighbour)) => (part, plan[neighbour]),
        (2, _) => (phase, varied(builder, own, random)),
        _ => (part, varied(builder, own, random)),
    };
    plan[places].fill(setting);
}

/// A setting with one cluster, or all, a rung faster or slower. Below the slowest rung is no use at all.
fn varied(builder: &mut Builder, id: SettingId, random: &mut Random) -> SettingId {
    let mut setting = builder.settings[usize::from(id)].clone();
    let (chosen, faster) = (random.random_range(0..=setting.len()), random.random::<bool>());
    for (c, (rung, rungs)) in setting.iter_mut().zip(&builder.ladder.0).enumerate() {
        if chosen == c || chosen == builder.ladder.0.len() {
            let now = rung.map_or(rungs.len(), usize::from);
            let next = if faster { now.saturating_sub(1) } else { now + 1 };
            *rung = (next < rungs.len()).then_some(next as u8);
        }
    }
    let is_affordable =
        builder.settings.len() < MOST_SETTINGS || builder.settings.contains(&setting);
    if is_affordable && setting.iter().any(Option::is_some) { builder.id_of(setting) } else { id }
}
