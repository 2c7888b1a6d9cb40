//! The moves of the annealing.

use super::state::State;
use crate::Random;
use rand::Rng;

/// How far along the list a move looks for another task on the same clock.
const NEARBY: usize = 64;

impl State<'_> {
    /// Makes a random move, and says whether that changed anything.
    pub fn shake(&mut self, random: &mut Random) -> bool {
        let j = self.any_task(random);
        let shared = self.shares_clock(j);
        let weights = [
            if shared { 0.3 } else { 2.0 },
            if shared { 1.0 } else { 0.0 },
            1.0,
            2.0,
            if self.instance.menu(j).len() > 1 { 1.0 } else { 0.0 },
            3.0,
        ];
        let mut draw = random.random::<f64>() * weights.iter().sum::<f64>();
        let kind = weights.iter().position(|weight| {
            draw -= weight;
            draw < 0.0
        });
        match kind {
            Some(0) => self.step(j, random.random()),
            Some(1) => self.step_stretch(j, random),
            Some(2) if shared => self.join_phase(j, random),
            Some(2) => {
                let other = self.any_task(random);
                self.step(j, true);
                self.step(other, false);
            }
            Some(3) => self.relocate(j, random),
            Some(4) => self.change_cluster(j, random),
            _ => self.exchange(j, random),
        }
        self.has_moved()
    }

    /// A task that is not running yet. Of two, the longer, since it matters more.
    fn any_task(&self, random: &mut Random) -> usize {
        let [a, b] = [(); 2].map(|()| random.random_range(self.instance.running..self.picks.len()));
        if self.picks[b].time > self.picks[a].time { b } else { a }
    }

    fn shares_clock(&self, j: usize) -> bool {
        self.instance.pools[self.picks[j].cluster].shared_clock
    }

    fn lane(&self, j: usize) -> usize {
        self.choices.ways[self.picks[j].way].lane as usize
    }

    fn lane_on(&self, j: usize, cluster: usize) -> Option<usize> {
        self.instance.menu(j).find(|&lane| self.instance.lanes[lane].cluster == cluster)
    }

    fn run_at(&mut self, j: usize, cluster: usize, speed: f64) {
        if let Some(way) = self.lane_on(j, cluster).map(|lane| self.choices.at_speed(lane, speed))
            && way != self.picks[j].way
        {
            self.pick(j, way);
        }
    }

    /// One way faster or slower.
    fn step(&mut self, j: usize, faster: bool) {
        let way = self.picks[j].way.wrapping_add_signed(if faster { -1 } else { 1 });
        if self.choices.of(self.lane(j)).contains(&way) {
            self.pick(j, way);
        }
    }

    /// Steps a task, and with it its phase of the clock: on one side of it, or on both.
    fn step_stretch(&mut self, j: usize, random: &mut Random) {
        let (old, place, len) = (self.picks[j], self.place[j], self.list.len());
        self.step(j, random.random());
        let (speed, sides) = (self.picks[j].speed, random.random_range(0..4));
        let mut follow = |places: &mut dyn Iterator<Item = usize>| {
            for i in places {
                let other = self.list[i] as usize;
                match self.picks[other] {
                    pick if pick.cluster != old.cluster => {}
                    pick if pick.speed == old.speed => self.run_at(other, old.cluster, speed),
                    _ => break,
                }
            }
        };
        if speed != old.speed && sides != 0 {
            follow(&mut (0..place).rev());
        }
        if speed != old.speed && sides != 1 {
            follow(&mut (place + 1..len));
        }
    }

    /// The speed of the nearest task in the list that is on a cluster, before or after task `j`.
    fn speed_near(&self, j: usize, cluster: usize, random: &mut Random) -> Option<f64> {
        let (before, after) = self.list.split_at(self.place[j]);
        let on_cluster =
            |&k: &u32| Some(self.picks[k as usize]).filter(|pick| pick.cluster == cluster);
        let before = || before.iter().rev().take(NEARBY).find_map(on_cluster);
        let after = || after.iter().skip(1).take(NEARBY).find_map(on_cluster);
        let near = if random.random() { before().or_else(after) } else { after().or_else(before) };
        near.map(|pick| pick.speed)
    }

    fn join_phase(&mut self, j: usize, random: &mut Random) {
        let cluster = self.picks[j].cluster;
        if let Some(speed) = self.speed_near(j, cluster, random) {
            self.run_at(j, cluster, speed);
        }
    }

    /// The places in the list that a task may move to.
    fn leeway(&self, j: usize) -> std::ops::Range<usize> {
        let dag = &self.instance.dag;
        let first =
            dag.before.of(j).map(|p| self.place[p] + 1).fold(self.instance.running, usize::max);
        first..dag.after.of(j).map(|next| self.place[next]).fold(self.list.len(), usize::min)
    }

    fn relocate(&mut self, j: usize, random: &mut Random) {
        let (from, to) = (self.place[j], random.random_range(self.leeway(j)));
        if from != to {
            self.shift(from, to);
            if self.shares_clock(j) {
                self.join_phase(j, random);
            }
        }
    }

    fn change_cluster(&mut self, j: usize, random: &mut Random) {
        if random.random() {
            self.relocate(j, random);
        }
        let lane = random.random_range(self.instance.menu(j).start..self.instance.menu(j).end - 1);
        let lane = lane + usize::from(lane >= self.lane(j));
        let cluster = self.instance.lanes[lane].cluster;
        match self.speed_near(j, cluster, random) {
            Some(speed) if random.random_bool(0.9) => self.run_at(j, cluster, speed),
            _ => self.pick(j, random.random_range(self.choices.of(lane))),
        }
    }

    /// Two tasks trade clusters and speeds, and places too if the graph lets them.
    fn exchange(&mut self, j: usize, random: &mut Random) {
        let other = self.list[random.random_range(self.leeway(j))] as usize;
        let (own, theirs) = (self.picks[j], self.picks[other]);
        let (here, there) = (self.place[j], self.place[other]);
        if here != there && self.leeway(other).contains(&here) {
            self.shift(here, there);
            self.shift(self.place[other], here);
        }
        self.run_at(j, theirs.cluster, theirs.speed);
        self.run_at(other, own.cluster, own.speed);
    }
}
