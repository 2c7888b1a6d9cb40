//! Double justification (Valls, Ballestín and Quintanilla, 2005), with a choice of cluster and speed.
//!
//! Each task in turn is taken out of a draft and put back as late as it fits, and then each as early.
//! That closes gaps, and shows each task all the room that it has, which it spends on the cheapest
//! cluster or phase within reach. Its own place is always free, so the draft gets no later.
//!
//! The backward pass is the forward one with every time negated. The placer times the result afresh.

use super::draft::Draft;
use super::keyed::Keyed;
use super::load::{Load, Span};
use crate::budget::{Budget, Work};
use crate::graph::{earlier, later};
use crate::instance::{Choice, Instance};

/// The work for each task, for each edge, and for each stretch of a load that is looked at.
const WORK_PER_TASK: Work = 300;
const WORK_PER_EDGE: Work = 10;
const WORK_PER_VISIT: Work = 3;

/// The budget is looked at after this many options, each of which may take a walk along a load.
const OPTIONS_PER_CHECK: usize = 512;

pub(crate) struct Justifier<'a> {
    instance: &'a Instance<'a>,
    budget: &'a Budget,
    loads: Vec<Load>,
    spans: Vec<Span>,
    /// The speeds that each shared clock takes in the draft.
    speeds: Vec<Vec<f64>>,
    options: Vec<Choice>,
    /// How many options have been listed since the budget last had time left.
    unchecked: usize,
}

#[derive(Clone, Copy)]
struct Pass {
    is_backward: bool,
    /// How late the draft is, or 0, and the energy that a task spends to make up a unit of that.
    lateness: f64,
    price: f64,
}

impl<'a> Justifier<'a> {
    /// A task can pass every other, so the work can grow as the square of their number.
    pub fn supports(instance: &Instance) -> bool {
        const MOST_TASKS: usize = 2_000;
        !instance.names_cores && !instance.is_mapped && instance.len() <= MOST_TASKS
    }

    pub fn new(instance: &'a Instance<'a>, budget: &'a Budget) -> Self {
        let loads = instance.clusters.iter().copied().map(Load::new).collect();
        let speeds = vec![Vec::new(); instance.clusters.len()];
        Self {
            instance,
            budget,
            loads,
            speeds,
            spans: Vec::new(),
            options: Vec::new(),
            unchecked: 0,
        }
    }

    /// Justifies a draft that has been placed, and places it again. `price` is that of lateness.
    pub fn justify(&mut self, draft: &mut Draft, price: f64) {
        let (instance, lateness) = (self.instance, later(0.0, draft.lateness));
        self.book(draft);
        for is_backward in [true, false] {
            self.loads.iter_mut().for_each(Load::mirror);
            self.spans.iter_mut().for_each(|span| *span = span.mirrored());
            self.pass(&mut draft.choices, Pass { is_backward, lateness, price });
        }
        draft.start.iter_mut().zip(&self.spans).for_each(|(start, span)| *start = span.start);
        draft.place(instance);
        self.budget.charge(instance.len(), WORK_PER_TASK);
        self.budget.charge(instance.dag.before.total(), WORK_PER_EDGE);
        self.budget.charge(self.loads.iter().map(|load| load.visits).sum(), WORK_PER_VISIT);
    }

    fn book(&mut self, draft: &Draft) {
        self.loads.iter_mut().for_each(Load::clear);
        self.speeds.iter_mut().for_each(Vec::clear);
        self.spans.clear();
        for (choice, &start) in draft.choices.iter().zip(&draft.start) {
            let (span, cluster) = (Span::of(choice, start), usize::from(choice.cluster));
            self.spans.push(span);
            self.loads[cluster].book(span, choice.speed);
            let is_shared = choice.time > 0.0 && self.instance.clusters[cluster].shared_clock;
            if is_shared && !self.speeds[cluster].contains(&choice.speed) {
                self.speeds[cluster].push(choice.speed);
            }
        }
    }

    fn pass(&mut self, choices: &mut [Choice], pass: Pass) {
        // Ties go by the graph's order, in the direction of the pass.
        let flip = if pass.is_backward { u32::MAX } else { 0 };
        let open = self.instance.running..self.instance.len();
        let mut order: Vec<Keyed> =
            open.map(|j| Keyed::new(self.spans[j].start, j as u32 ^ flip)).collect();
        order.sort_unstable();
        for j in order.into_iter().map(|key| (key.item() ^ flip) as usize) {
            if self.unchecked >= OPTIONS_PER_CHECK {
                if self.budget.is_up() {
                    return;
                }
                self.unchecked = 0;
            }
            let room = self.room(j, pass);
            if choices[j].time == 0.0 {
                self.spans[j] = Span::of(&choices[j], room.start);
                continue;
            }
            self.loads[usize::from(choices[j].cluster)].release(self.spans[j]);
            (choices[j], self.spans[j]) = self.best_place(j, choices[j], room, pass);
            self.loads[usize::from(choices[j].cluster)].book(self.spans[j], choices[j].speed);
        }
    }

    /// The time that a task's neighbours in the graph leave it.
    fn room(&self, j: usize, pass: Pass) -> Span {
        let dag = &self.instance.dag;
        let own = Span { start: dag.release[j], finish: dag.due[j] + pass.lateness };
        let (own, before, after) = match pass.is_backward {
            true => (own.mirrored(), &dag.after, &dag.before),
            false => (own, &dag.before, &dag.after),
        };
        Span {
            start: before.of(j).map(|k| self.spans[k].finish).fold(own.start, later),
            finish: after.of(j).map(|k| self.spans[k].start).fold(own.finish, earlier),
        }
    }

    /// The cheapest choice that fits, at its first fit. In a late draft, a task pays for as much of
    /// the lateness as its own move does not make up.
    fn best_place(&mut self, j: usize, own: Choice, room: Span, pass: Pass) -> (Choice, Span) {
        self.list_options(j, own);
        let mut best = (own, self.spans[j]);
        let wanted = if pass.lateness > 0.0 { best.1.finish - pass.lateness } else { room.finish };
        let cost = |(choice, span): &(Choice, Span)| {
            choice.energy + pass.price * later(0.0, span.finish - wanted)
        };
        for choice in &self.options {
            let spare = cost(&best) - choice.energy;
            let within = Span { finish: earlier(room.finish, wanted + spare / pass.price), ..room };
            if spare < 0.0 || within.start + choice.time > within.finish {
                continue;
            }
            let joins = (choice.cluster, choice.speed) != (own.cluster, own.speed);
            if let Some(start) =
                self.loads[usize::from(choice.cluster)].first_fit(choice, within, joins)
            {
                best = (*choice, Span::of(choice, start));
            }
        }
        best
    }

    /// A task's choices, cheapest first: each speed of a shared clock, and on free clocks the speed
    /// at which its time is worth what it is now.
    fn list_options(&mut self, j: usize, own: Choice) {
        let (instance, size) = (self.instance, self.instance.size[j]);
        self.options.clear();
        for table in instance.tables_of(j) {
            if instance.clusters[table.cluster].shared_clock {
                let speeds = self.speeds[table.cluster].iter();
                self.options.extend(speeds.map(|&speed| table.at_speed(speed).scaled(size)));
            } else if table.cluster == usize::from(own.cluster) {
                self.options.push(own);
            } else {
                let price = instance.table_of(&own).price_at(own.time / size);
                self.options.push(table.at_price(price).scaled(size));
            }
        }
        self.unchecked += self.options.len();
        self.options.sort_unstable_by(|a, b| a.energy.total_cmp(&b.energy));
        // A task that lacks some of the clock's speeds has one choice for several of them.
        self.options.dedup();
    }
}
