//! The moves of the annealing.

use super::state::State;
use crate::instance::{Choice, Instance};
use crate::model::Objective;
use crate::random::Random;
use rand::Rng;
use std::ops::Range;

/// How far along the list a move looks for another task on the same clock.
const NEARBY: usize = 64;

/// A step on a range changes the speed by a factor of up to `exp` of this.
const LARGEST_STEP: f64 = 0.3;

/// A task that moves to another cluster with free clocks takes a random speed this often.
const RANDOM_SPEED: f64 = 0.3;

/// Otherwise it may take up to this many times as long as it did.
const MOST_SLOWING: f64 = 1.2;

/// No more tasks than this are dragged along the list together.
const MOST_DRAGGED: usize = 8;

/// No more tasks than this follow a task to another core.
const MOST_FOLLOWERS: usize = 6;

#[derive(Clone, Copy)]
pub(super) enum Move {
    /// A task runs one level faster or slower.
    Step,
    /// One task runs faster and another slower.
    Trade,
    /// A task steps, and with it the rest of its phase on one side or on both.
    StepPhase,
    /// A task takes the speed of its neighbour on the clock.
    JoinPhase,
    /// All tasks of a clock in a stretch of the list take one speed.
    Paint,
    /// A task takes another place in the list.
    Relocate,
    /// A task takes a place beyond its neighbours in the graph, and drags them along.
    Drag,
    /// A task goes to another cluster or core.
    Migrate,
    /// A task goes to the core or the cluster of a neighbour in the graph, with those beyond it on its old core.
    Gather,
    /// Two tasks trade cores and speeds, and places too if the graph lets them.
    Exchange,
    /// Two cores trade all their tasks from some place on.
    CrossOver,
}

/// The moves that can change something in an instance, each as often as it is to be drawn.
pub(super) fn deck(instance: &Instance) -> Vec<Move> {
    let speeds = instance.objective == Objective::Energy || !instance.has_one_top_speed();
    let (coupled, shared) = (instance.is_coupled(), instance.has_shared_clock());
    let cores = !instance.is_mapped && (instance.names_cores || instance.clusters.len() > 1);
    let weights = [
        (
            Move::Step,
            speeds,
            if shared {
                1
            } else if coupled {
                3
            } else {
                4
            },
        ),
        (Move::Trade, speeds && !shared, 2),
        (Move::StepPhase, speeds && coupled, 3),
        (Move::JoinPhase, speeds && coupled, 3),
        (Move::Paint, speeds && coupled, 4),
        (Move::Relocate, true, 3),
        (Move::Drag, true, 1),
        (Move::Migrate, cores, if instance.names_cores { 8 } else { 3 }),
        (Move::Gather, cores && instance.transfers.is_some(), 6),
        (Move::Exchange, true, 6),
        (Move::CrossOver, cores && instance.names_cores, 1),
    ];
    let drawn = weights.into_iter().filter(|&(_, applies, _)| applies);
    drawn.flat_map(|(kind, _, weight)| std::iter::repeat_n(kind, weight)).collect()
}

/// A number below `count`. Its bias is far too small to matter here, and it costs no division.
#[inline]
pub(super) fn below(random: &mut Random, count: usize) -> usize {
    ((u64::from(random.random::<u32>()) * count as u64) >> 32) as usize
}

impl State<'_> {
    pub fn make(&mut self, kind: Move, random: &mut Random) {
        let j = self.any_task(random);
        match kind {
            Move::Step => self.step(j, random.random(), random),
            Move::Trade => {
                let other = self.any_task(random);
                self.step(j, true, random);
                self.step(other, false, random);
            }
            Move::StepPhase => self.step_phase(j, random),
            Move::JoinPhase => self.run_on(j, self.now.core[j], random),
            Move::Relocate => {
                self.relocate(j, random);
                self.run_on(j, self.now.core[j], random);
            }
            Move::Paint => self.paint(j, random),
            Move::Drag => self.drag(j, random),
            Move::Migrate => self.migrate(j, random),
            Move::Gather => self.gather(j, random),
            Move::Exchange => self.exchange(j, random),
            Move::CrossOver => self.cross_over(j, random),
        }
    }

    fn any_task(&self, random: &mut Random) -> usize {
        self.lots[below(random, self.lots.len())] as usize
    }

    /// The clock that can hold up a task on this core.
    fn clock(&self, core: u32) -> Option<usize> {
        self.instance.clusters[self.instance.cluster_of(core as usize)].clock(core as usize)
    }

    /// Runs a task on a core at the nearest speed, if it may run there.
    fn run_at(&mut self, j: usize, core: u32, speed: f64) {
        let instance = self.instance;
        let table = instance.table_on(j, instance.cluster_of(core as usize));
        if let Some(table) = table.filter(|_| instance.may_use(j, core as usize)) {
            self.assign(j, table.at_speed(speed), core);
        }
    }

    /// Runs a task on a core, at its neighbour's speed if that matters, and else at about its own pace.
    fn run_on(&mut self, j: usize, core: u32, random: &mut Random) {
        let (instance, old) = (self.instance, self.now.choices[j]);
        let cluster = instance.cluster_of(core as usize);
        let Some(table) =
            instance.table_on(j, cluster).filter(|_| instance.may_use(j, core as usize))
        else {
            return;
        };
        let choice = match self.speed_near(j, core, random) {
            Some(speed) => table.at_speed(speed),
            None if instance.objective == Objective::Makespan => table.fastest(),
            None if cluster == usize::from(old.cluster) && table.range.is_none() => {
                table.usable()[usize::from(old.rank)]
            }
            None if cluster == usize::from(old.cluster) => table.at_speed(old.speed),
            None if random.random() => {
                table.at_price(instance.table_of(&old).price_at(old.time / instance.size[j]))
            }
            None if random.random_bool(RANDOM_SPEED) => {
                table.usable()[below(random, table.usable().len())]
            }
            None => {
                table.within(old.time / instance.size[j] * random.random_range(1.0..MOST_SLOWING))
            }
        };
        self.assign(j, choice, core);
    }

    /// The speed of the nearest task in the list on a core's clock, before or after task `j`.
    fn speed_near(&self, j: usize, core: u32, random: &mut Random) -> Option<f64> {
        let clock = self.clock(core)?;
        let (before, after) = self.now.list.split_at(self.place[j]);
        let on_clock = |&k: &u32| {
            let choice = &self.now.choices[k as usize];
            let own = self.instance.clusters[usize::from(choice.cluster)]
                .clock(self.now.core[k as usize] as usize);
            (own == Some(clock) && choice.time > 0.0).then_some(choice.speed)
        };
        let opening = Some(self.instance.opening.clocks[clock].speed).filter(|&speed| speed > 0.0);
        let before = || before.iter().rev().take(NEARBY).find_map(on_clock).or(opening);
        let after = || after.iter().skip(1).take(NEARBY).find_map(on_clock);
        if random.random() { before().or_else(after) } else { after().or_else(before) }
    }

    fn step(&mut self, j: usize, faster: bool, random: &mut Random) {
        let old: Choice = self.now.choices[j];
        let table = self.instance.table_of(&old);
        let next = if table.is_continuous() {
            let step = LARGEST_STEP * random.random::<f64>().powi(3);
            Some(table.at_speed(old.speed * if faster { step } else { -step }.exp()))
        } else {
            let steps = 1
                + (LARGEST_STEP * table.usable().len() as f64 * random.random::<f64>().powi(3)
                    / 2.0) as isize;
            table
                .usable()
                .get(usize::from(old.rank).wrapping_add_signed(if faster { -steps } else { steps }))
                .copied()
        };
        next.into_iter().for_each(|choice| self.assign(j, choice, self.now.core[j]));
    }

    fn step_phase(&mut self, j: usize, random: &mut Random) {
        let (old, place, len) = (self.now.choices[j].speed, self.place[j], self.place.len());
        self.step(j, random.random(), random);
        let (speed, clock, sides) =
            (self.now.choices[j].speed, self.clock(self.now.core[j]), below(random, 4));
        if speed == old || clock.is_none() {
            return;
        }
        let mut follow = |places: &mut dyn Iterator<Item = usize>| {
            for i in places {
                let other = self.now.list[i] as usize;
                let (choice, core) = (self.now.choices[other], self.now.core[other]);
                match () {
                    () if self.clock(core) != clock || choice.time == 0.0 => {}
                    () if choice.speed == old => self.run_at(other, core, speed),
                    () => break,
                }
            }
        };
        if sides != 0 {
            follow(&mut (0..place).rev());
        }
        if sides != 1 {
            follow(&mut (place + 1..len));
        }
    }

    fn paint(&mut self, j: usize, random: &mut Random) {
        let (clock, place, len) = (self.clock(self.now.core[j]), self.place[j], self.place.len());
        if random.random() {
            self.step(j, random.random(), random);
        }
        let (speed, length) =
            (self.now.choices[j].speed, (len as f32).powf(random.random()) as usize);
        let places = if random.random() {
            place..len.min(place + length + 1)
        } else {
            place.saturating_sub(length)..place
        };
        for i in places.filter(|_| clock.is_some()) {
            let other = self.now.list[i] as usize;
            if self.now.choices[other].speed != speed && self.clock(self.now.core[other]) == clock {
                self.run_at(other, self.now.core[other], speed);
            }
        }
    }

    fn drag(&mut self, j: usize, random: &mut Random) {
        let (dag, len, from) = (&self.instance.dag, self.place.len(), self.place[j]);
        let (distance, is_forward) =
            ((len as f32).powf(random.random()) as usize, random.random::<bool>());
        let to =
            if is_forward { (from + distance).min(len - 1) } else { from.saturating_sub(distance) };
        let is_passed = |place: usize| if is_forward { place <= to } else { place >= to };
        let mut dragged = [j; MOST_DRAGGED];
        let (mut count, mut next) = (1, 0);
        while next < count {
            for k in if is_forward { &dag.after } else { &dag.before }.of(dragged[next]) {
                if is_passed(self.place[k]) && !dragged[..count].contains(&k) {
                    if count == MOST_DRAGGED {
                        return;
                    }
                    (dragged[count], count) = (k, count + 1);
                }
            }
            next += 1;
        }
        let dragged = &mut dragged[..count];
        dragged.sort_unstable_by_key(|&k| self.place[k].abs_diff(from));
        // Each goes just past the rest, the furthest from its goal last.
        for (i, &k) in dragged.iter().rev().enumerate() {
            self.shift(self.place[k], if is_forward { to - i } else { to + i });
        }
        let passed = self.now.list
            [if is_forward { to.saturating_sub(count) } else { (to + count).min(len - 1) }]
            as usize;
        let (clock, speed) = (self.clock(self.now.core[passed]), self.now.choices[passed].speed);
        for &k in dragged.iter().filter(|_| clock.is_some()) {
            if self.clock(self.now.core[k]) == clock {
                self.run_at(k, self.now.core[k], speed);
            }
        }
    }

    /// The places in the list that a task may move to.
    fn leeway(&self, j: usize) -> Range<usize> {
        let dag = &self.instance.dag;
        let first = dag.before.of(j).map(|p| self.place[p] + 1).fold(0, usize::max);
        first..dag.after.of(j).map(|next| self.place[next]).fold(self.place.len(), usize::min)
    }

    /// A place in a task's leeway: anywhere, or within a few turns of the cores.
    fn any_place(&self, j: usize, random: &mut Random) -> usize {
        let (mut leeway, place, reach) =
            (self.leeway(j), self.place[j], 2 * self.instance.cores.len());
        if random.random() {
            leeway =
                leeway.start.max(place.saturating_sub(reach))..leeway.end.min(place + reach + 1);
        }
        leeway.start + below(random, leeway.len())
    }

    fn relocate(&mut self, j: usize, random: &mut Random) {
        self.shift(self.place[j], self.any_place(j, random));
    }

    fn migrate(&mut self, j: usize, random: &mut Random) {
        if random.random() {
            self.relocate(j, random);
        }
        let instance = self.instance;
        let (tables, pins) = (&instance.kinds[instance.kind[j] as usize], instance.pins_of(j));
        let core = if !pins.is_empty() {
            pins[below(random, pins.len())] as usize
        } else if instance.names_cores {
            let group = &instance.clusters
                [instance.tables[tables[below(random, tables.len())] as usize].cluster];
            group.first + below(random, group.cores)
        } else {
            let own =
                tables.iter().position(|&table| table == self.now.choices[j].table).unwrap_or(0);
            let other = (own + 1 + below(random, tables.len() - 1)) % tables.len();
            instance.clusters[instance.tables[tables[other] as usize].cluster].first
        };
        self.run_on(j, core as u32, random);
    }

    fn gather(&mut self, mut j: usize, random: &mut Random) {
        let dag = &self.instance.dag;
        let neighbour = |j: usize, random: &mut Random| {
            let (before, after) = (&dag.before[j], &dag.after[j]);
            let drawn = below(random, before.len() + after.len());
            before.get(drawn).or_else(|| after.get(drawn - before.len())).map(|&k| k as usize)
        };
        let old = self.now.core[j];
        let core = match neighbour(j, random).map(|k| self.now.core[k]).filter(|&core| core != old)
        {
            Some(core) if self.instance.clusters.len() == 1 || random.random() => core,
            Some(core) => {
                let group = &self.instance.clusters[self.instance.cluster_of(core as usize)];
                (group.first + below(random, group.cores)) as u32
            }
            None => below(random, self.instance.cores.len()) as u32,
        };
        for _ in 0..=below(random, MOST_FOLLOWERS) {
            self.run_on(j, core, random);
            let neighbours =
                dag.before.of(j).chain(dag.after.of(j)).filter(|&k| self.now.core[k] == old);
            let Some(next) = neighbours.clone().nth(below(random, neighbours.count())) else {
                break;
            };
            j = next;
        }
    }

    fn exchange(&mut self, j: usize, random: &mut Random) {
        let (here, there) = (self.place[j], self.any_place(j, random));
        let other = self.now.list[there] as usize;
        let [(own_speed, own_core), (speed, core)] =
            [j, other].map(|k| (self.now.choices[k].speed, self.now.core[k]));
        if here != there && self.leeway(other).contains(&here) {
            self.shift(here, there);
            self.shift(self.place[other], here);
        }
        self.run_at(j, core, speed);
        self.run_at(other, own_core, own_speed);
    }

    fn cross_over(&mut self, j: usize, random: &mut Random) {
        let (a, b) = (self.now.core[j], below(random, self.instance.cores.len()) as u32);
        for i in self.place[j]..self.place.len() {
            let k = self.now.list[i] as usize;
            if a != b && [a, b].contains(&self.now.core[k]) {
                self.run_at(k, a + b - self.now.core[k], self.now.choices[k].speed);
            }
        }
    }
}
