//! Convex functions from a task's duration to its energy above idling, for a task of size 1.
//! A task of size `w` that takes `w * t` uses `w * energy(t)`.

/// A range that spans less than this share is one duration.
const NARROWEST: f64 = 1e-12;

/// A duration and its energy.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Point {
    pub time: f64,
    pub energy: f64,
}

/// `energy(t) = top * (shortest / t)^(alpha - 1) - idle * t`, for `t` from `shortest` to `longest`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Curve {
    pub shortest: f64,
    pub longest: f64,
    pub top: f64,
    pub alpha: f64,
    pub idle: f64,
}

impl Curve {
    /// The energy of the power law alone, before the credit for not idling.
    pub fn busy_energy(&self, time: f64) -> f64 {
        let speed = self.shortest / time;
        self.top * if self.alpha == 3.0 { speed * speed } else { speed.powf(self.alpha - 1.0) }
    }

    pub fn energy(&self, time: f64) -> f64 {
        self.busy_energy(time) - self.idle * time
    }

    /// The busy energy saved by one more unit of time.
    pub fn marginal(&self, time: f64) -> f64 {
        (self.alpha - 1.0) * self.busy_energy(time) / time
    }

    fn point(&self, time: f64) -> Point {
        Point { time, energy: self.energy(time) }
    }

    /// The duration that minimises `energy + price * duration`.
    fn best_time(&self, price: f64) -> f64 {
        if price <= self.idle {
            return self.longest;
        }
        let ratio = self.marginal(self.shortest) / (price - self.idle);
        let stretch = if self.alpha == 3.0 { ratio.cbrt() } else { ratio.powf(1.0 / self.alpha) };
        (self.shortest * stretch).clamp(self.shortest, self.longest)
    }

    /// `count` durations from the shortest to the longest, in equal ratios.
    pub fn grid(&self, count: usize) -> impl Iterator<Item = f64> + '_ {
        let span = self.longest / self.shortest;
        (0..count).map(move |i| self.shortest * span.powf(i as f64 / (count - 1) as f64))
    }

    /// Points whose convex hull lies nowhere above the curve: each chord of a grid, lowered until
    /// it touches.
    fn floor(&self) -> Vec<Point> {
        const CHORDS: usize = 32;
        let grid: Vec<Point> = self.grid(CHORDS + 1).map(|time| self.point(time)).collect();
        let lowered = grid.windows(2).filter(|ends| ends[1].time > ends[0].time).flat_map(|ends| {
            let slope = saving(ends[0], ends[1]);
            let touch = self.point(self.best_time(slope));
            let on_tangent =
                |time| Point { time, energy: touch.energy + slope * (touch.time - time) };
            [on_tangent(ends[0].time), on_tangent(ends[1].time)]
        });
        lowered.chain([grid[0]]).collect()
    }
}

/// The energy saved for each unit of time in going from one point to a later one.
pub(crate) fn saving(from: Point, to: Point) -> f64 {
    (from.energy - to.energy) / (to.time - from.time)
}

/// A convex, decreasing cost.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Cost {
    /// Strictly convex, over a range of more than one duration.
    Curve(Curve),
    /// Straight between these points, whose times ascend.
    Hull(Vec<Point>),
}

impl Cost {
    /// A curve, or its two ends if it is straight.
    pub fn of_curve(curve: Curve) -> Self {
        if curve.marginal(curve.shortest) > 0.0
            && curve.longest > curve.shortest * (1.0 + NARROWEST)
        {
            Self::Curve(curve)
        } else {
            Self::hull(vec![curve.point(curve.shortest), curve.point(curve.longest)])
        }
    }

    /// The lower convex hull of at least one point, as far as it descends.
    pub fn hull(mut points: Vec<Point>) -> Self {
        points.sort_by(|a, b| a.time.total_cmp(&b.time).then(a.energy.total_cmp(&b.energy)));
        let mut hull: Vec<Point> = Vec::with_capacity(points.len());
        for point in points {
            if hull.last().is_some_and(|last| point.energy >= last.energy) {
                continue;
            }
            while matches!(hull[..], [.., a, b] if saving(a, b) <= saving(b, point)) {
                hull.pop();
            }
            hull.push(point);
        }
        Self::Hull(hull)
    }

    /// Points whose hull lies nowhere above this cost.
    pub fn floor(&self) -> Vec<Point> {
        match self {
            Self::Curve(curve) => curve.floor(),
            Self::Hull(points) => points.clone(),
        }
    }

    /// The exponent of a curve.
    pub fn alpha(&self) -> Option<f64> {
        match self {
            Self::Curve(curve) => Some(curve.alpha),
            Self::Hull(_) => None,
        }
    }

    /// The shortest duration, and the longest that saves energy.
    pub fn range(&self) -> (f64, f64) {
        match self {
            Self::Curve(curve) => (curve.shortest, curve.longest),
            Self::Hull(points) => (points[0].time, points[points.len() - 1].time),
        }
    }

    /// The energy at a duration within the range.
    pub fn energy(&self, time: f64) -> f64 {
        match self {
            Self::Curve(curve) => curve.energy(time),
            Self::Hull(points) => match points.partition_point(|point| point.time < time) {
                0 => points[0].energy,
                i if i == points.len() => points[i - 1].energy,
                i => points[i].energy + saving(points[i - 1], points[i]) * (points[i].time - time),
            },
        }
    }

    /// The energy saved by one more unit of time, at a duration within the range.
    pub fn marginal(&self, time: f64) -> f64 {
        match self {
            Self::Curve(curve) => curve.marginal(time) + curve.idle,
            Self::Hull(points) if points.len() == 1 => 0.0,
            Self::Hull(points) => {
                let i =
                    points.partition_point(|point| point.time < time).clamp(1, points.len() - 1);
                saving(points[i - 1], points[i])
            }
        }
    }

    /// The point that minimises `energy + price * time`, for a price of at least 0.
    pub fn best(&self, price: f64) -> Point {
        match self {
            Self::Curve(curve) => curve.point(curve.best_time(price)),
            Self::Hull(points) => {
                let (mut low, mut high) = (0, points.len() - 1);
                while low < high {
                    let middle = (low + high) / 2;
                    let (a, b) = (points[middle], points[middle + 1]);
                    if a.energy - b.energy > price * (b.time - a.time) {
                        low = middle + 1;
                    } else {
                        high = middle;
                    }
                }
                points[low]
            }
        }
    }

    /// The least value of `energy + price * time`.
    pub fn priced(&self, price: f64) -> f64 {
        let best = self.best(price);
        best.energy + price * best.time
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_hull_drops_points_that_are_dominated_or_above_a_chord() {
        let points = [(4.0, 1.0), (1.0, 9.0), (2.0, 8.0), (3.0, 2.0), (5.0, 1.5)];
        let hull = Cost::hull(points.map(|(time, energy)| Point { time, energy }).to_vec());
        assert_eq!(hull.range(), (1.0, 4.0));
        assert_eq!(hull.energy(2.0), 5.5);
        assert_eq!(hull.priced(2.0), 8.0);
    }

    #[test]
    fn the_floor_of_a_curve_is_under_it_and_close() {
        let curve = Curve { shortest: 1.0, longest: 10.0, top: 5.0, alpha: 2.5, idle: 0.0 };
        let floor = Cost::hull(Cost::Curve(curve).floor());
        for time in curve.grid(200) {
            let share = floor.energy(time) / curve.energy(time);
            assert!((0.99..=1.0 + 1e-12).contains(&share), "{share} at {time}");
        }
    }
}
