//! A finite choice of ways for each lane.

use crate::instance::Instance;
use crate::ways::Way;
use std::ops::Range;

pub(crate) struct Choices {
    /// For a task of size 1: lane after lane, each fastest first.
    pub ways: Vec<Way>,
    /// Where each lane's ways begin, and the last one's end.
    starts: Vec<usize>,
}

impl Choices {
    pub fn new(instance: &Instance) -> Self {
        let (mut ways, mut starts) = (Vec::new(), vec![0]);
        for lane in &instance.lanes {
            let shared_clock = instance.pools[lane.cluster].shared_clock;
            let mut own = lane.choices(shared_clock);
            // Running tasks hold a shared clock at a speed that need not be on the grid.
            let running = (0..instance.running).map(|j| instance.lane(j));
            if let Some(held) =
                running.into_iter().find(|held| shared_clock && held.cluster == lane.cluster)
            {
                own.extend(lane.at_speed(held.ways[0].speed));
                own.sort_by(|a, b| a.time.total_cmp(&b.time));
            }
            ways.append(&mut own);
            starts.push(ways.len());
        }
        Self { ways, starts }
    }

    /// The positions of a lane's ways.
    pub fn of(&self, lane: usize) -> Range<usize> {
        self.starts[lane]..self.starts[lane + 1]
    }

    /// The way in a lane with the least `cost`.
    pub fn least(&self, lane: usize, cost: impl Fn(&Way) -> f64) -> usize {
        let costs = self.of(lane).map(|i| (cost(&self.ways[i]), i));
        costs.fold((f64::INFINITY, self.starts[lane]), |a, b| if b.0 < a.0 { b } else { a }).1
    }

    /// The way in a lane whose speed is nearest.
    pub fn at_speed(&self, lane: usize, speed: f64) -> usize {
        self.least(lane, |way| (way.speed - speed).abs())
    }
}
