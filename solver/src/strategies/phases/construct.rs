//! Chooses the phases of a list by dynamic programming.
//!
//! The list is placed once at each setting, which tells what each of its *blocks* takes in time and
//! energy there, and how long the cores take to drain after it. For a price on time, a shortest path
//! then gives each block a setting, and pays for the draining at each change. The price is bisected
//! until two plans straddle the deadline, and those are spliced.

use super::builder::{Builder, SettingId, Totals};
use crate::budget::Work;
use crate::graph::later;
use crate::timing::Placer;

/// A list of up to this many tasks has a block for each, and a longer one this many blocks.
const MOST_SINGLE_TASKS: usize = 350;
const BLOCKS: usize = 64;

/// The work of one setting at one block.
const WORK_PER_MARK: Work = 4;

/// The price of time is sought within this factor of the energy of running flat out, either way.
const PRICE_SPAN: f64 = 100.0;
const HALVINGS: usize = 9;

/// A setting that alone would take this many times the deadline is the last that is tried.
const SLOWEST: f64 = 4.0;

/// Where a pass stands between two blocks.
#[derive(Clone, Copy, Default)]
struct Mark {
    energy: f64,
    /// When the cores are free, on average, and how much later the last one is.
    time: f64,
    drain: f64,
}

/// The best plan found from the first `count` settings, and the price of time that goes with it.
pub(super) fn construct(builder: &mut Builder, count: usize) -> Option<(Vec<SettingId>, f64)> {
    let n = builder.list.len();
    let block = if n <= MOST_SINGLE_TASKS { 1 } else { n.div_ceil(BLOCKS) };
    let mut marks: Vec<Vec<Mark>> = Vec::new();
    let mut best = Best::default();
    for setting in 0..count as SettingId {
        let plan = vec![setting; n];
        let (own, totals) = survey(builder, &plan, block);
        best.consider(builder, &plan, totals);
        marks.push(own);
        if totals.lateness > SLOWEST - 1.0 || builder.budget.is_up() {
            break;
        }
    }
    let typical = marks[0].last()?.energy.abs().max(f64::MIN_POSITIVE);
    let switch =
        builder.instance.clusters.iter().map(|cluster| cluster.switch_time).fold(0.0, later);
    let (mut low, mut high) = (typical / PRICE_SPAN, typical * PRICE_SPAN);
    let (mut fast, mut slow) = (vec![0; n], None);
    for _ in 0..HALVINGS {
        if builder.budget.is_up() {
            break;
        }
        let price = (low * high).sqrt();
        builder.budget.charge(marks.len() * marks[0].len(), WORK_PER_MARK);
        let blocks = cheapest_path(&marks, price, switch);
        let plan: Vec<SettingId> = (0..n).map(|i| blocks[i / block]).collect();
        let is_on_time = match () {
            () if plan == fast => true,
            () if slow.as_ref() == Some(&plan) => false,
            () => best.try_plan(builder, &plan),
        };
        if is_on_time {
            (high, fast) = (price, plan);
        } else {
            (low, slow) = (price, Some(plan));
        }
    }
    if let Some(slow) = slow {
        splice(builder, &mut best, &fast, &slow);
    }
    Some((best.plan?.0, (low * high).sqrt()))
}

/// The cheapest plan that is on time, or else the least late.
#[derive(Default)]
pub(super) struct Best {
    pub plan: Option<(Vec<SettingId>, (f64, f64))>,
}

impl Best {
    pub fn consider(&mut self, builder: &Builder, plan: &[SettingId], totals: Totals) {
        let key = (totals.lateness.max(builder.instance.lateness_allowed), totals.energy);
        if self.plan.as_ref().is_none_or(|(_, least)| key < *least) {
            self.plan = Some((plan.to_vec(), key));
        }
    }

    fn try_plan(&mut self, builder: &mut Builder, plan: &[SettingId]) -> bool {
        let totals = builder.totals(plan);
        self.consider(builder, plan, totals);
        builder.is_on_time(totals)
    }
}

/// Places the list at one setting, and marks the start of each block and the end of the last.
fn survey(builder: &mut Builder, plan: &[SettingId], block: usize) -> (Vec<Mark>, Totals) {
    let setting = builder.settings[usize::from(plan[0])].clone();
    let (mut marks, mut end, mut previous) = (Vec::new(), 0.0, None);
    let list = builder.list.clone();
    let totals = builder.run(plan, |i, placer: &Placer, start, so_far| {
        end = previous.replace(list[i] as usize).map_or(end, |j| later(end, placer.finish[j]));
        if i % block == 0 {
            let in_use = placer.spans.iter().zip(&setting).filter(|(_, rung)| rung.is_some());
            let free = in_use.flat_map(|(span, _)| &placer.frontier.free[span.clone()]);
            let (sum, count) = free
                .fold((0.0, 0.0), |(sum, count), &free| (sum + later(free, start), count + 1.0));
            let time = if count > 0.0 { sum / count } else { start };
            marks.push(Mark { energy: so_far.energy, time, drain: later(end - time, 0.0) });
        }
    });
    marks.push(Mark { energy: totals.energy, time: later(end, 1.0 + totals.lateness), drain: 0.0 });
    (marks, totals)
}

/// Each block's setting, for the least energy plus `price` times the time.
fn cheapest_path(marks: &[Vec<Mark>], price: f64, switch: f64) -> Vec<SettingId> {
    let (blocks, count) = (marks[0].len() - 1, marks.len());
    let least = |costs: &mut dyn Iterator<Item = f64>| {
        costs
            .zip(0..)
            .fold((f64::INFINITY, 0), |a, b: (f64, SettingId)| if b.0 < a.0 { b } else { a })
    };
    let (mut costs, mut from) = (vec![0.0; count], vec![0; blocks * count]);
    for k in 0..blocks {
        let change = least(
            &mut costs.iter().zip(marks).map(|(cost, own)| cost + price * (own[k].drain + switch)),
        );
        for (s, (cost, own)) in costs.iter_mut().zip(marks).enumerate() {
            (*cost, from[k * count + s]) =
                if change.0 < *cost { change } else { (*cost, s as SettingId) };
            *cost += own[k + 1].energy - own[k].energy + price * (own[k + 1].time - own[k].time);
        }
    }
    let (mut path, mut setting) = (vec![0; blocks], least(&mut costs.into_iter()).1);
    for k in (0..blocks).rev() {
        path[k] = setting;
        setting = from[k * count + usize::from(setting)];
    }
    path
}

/// Gives the slow plan's settings to as many places as the deadline allows, from either end.
fn splice(builder: &mut Builder, best: &mut Best, fast: &[SettingId], slow: &[SettingId]) {
    let mut places: Vec<usize> = (0..fast.len()).filter(|&i| fast[i] != slow[i]).collect();
    for _ in 0..2 {
        let (mut fits, mut is_late) = (0, places.len());
        while is_late - fits > 1 && !builder.budget.is_up() {
            let count = (fits + is_late) / 2;
            let mut plan = fast.to_vec();
            places[..count].iter().for_each(|&i| plan[i] = slow[i]);
            *(if best.try_plan(builder, &plan) { &mut fits } else { &mut is_late }) = count;
        }
        places.reverse();
    }
}
