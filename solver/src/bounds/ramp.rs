//! A bound that knows that cores idle while too few tasks are ready.
//!
//! Say that only `k` arcs, fewer than the `m` cores, can run at the start of an interval from `u` to
//! `v`. Then `m - k` cores idle until the first of those ends, at some event `w`:
//!
//! ```text
//! sum x + (m - k) (t_w - t_u) <= m (t_v - t_u)
//! ```
//!
//! Which one ends first is not known, so there is a cut for each, and every plan meets at least one.
//! The end of an interval is its mirror image.

use crate::convex::{Cut, Iterate, Relaxation};

impl Relaxation<'_> {
    /// Cuts of which every plan meets one, the least broken first: of the sets that this
    /// relaxation's intervals give, the one that promises most. Empty if none promises `worth`.
    pub fn ramps(&self, iterate: &Iterate, worth: f64) -> Vec<Cut> {
        let broken_by = |cut: &Cut| cut.volume(&iterate.lengths) - cut.capacity(&iterate.events);
        let prices = self.arc_prices(iterate);
        let (mut best, mut most) = (Vec::new(), worth);
        for (interval, at_end) in self.cuts.iter().flat_map(|cut| [(cut, false), (cut, true)]) {
            let mut cuts = self.ramp(interval, at_end).unwrap_or_default();
            cuts.sort_by(|a, b| broken_by(a).total_cmp(&broken_by(b)));
            let paid =
                interval.arcs.iter().map(|&a| prices[a as usize] * iterate.lengths[a as usize]);
            let price = paid.sum::<f64>() / interval.volume(&iterate.lengths);
            let promise = cuts.first().map_or(0.0, broken_by) * price;
            if promise > most {
                (best, most) = (cuts, promise);
            }
        }
        best
    }

    fn ramp(&self, interval: &Cut, at_end: bool) -> Option<Vec<Cut>> {
        let (from, to, cores) = interval.interval()?;
        let mut arcs: Vec<(bool, (usize, usize))> =
            self.network.arcs.iter().map(|arc| (false, arc.ends())).collect();
        interval.arcs.iter().for_each(|&a| arcs[a as usize].0 = true);
        if at_end {
            arcs.reverse();
            arcs.iter_mut().for_each(|(_, ends)| *ends = (ends.1, ends.0));
        }
        let (mut follows, mut firsts) = (vec![false; self.network.nodes], Vec::new());
        for (is_inside, (tail, head)) in arcs {
            if is_inside && !follows[tail] {
                firsts.push(head as u32);
            }
            follows[head] |= is_inside || follows[tail];
        }
        let idle = Some(cores - firsts.len() as f64).filter(|&idle| idle > 0.0)?;
        firsts.sort_unstable();
        firsts.dedup();
        let (edge, sign) = if at_end { (to, -1.0) } else { (from, 1.0) };
        let cut = |first: u32| {
            let mut cut = interval.clone();
            cut.weights.extend([(edge as u32, sign * idle), (first, -sign * idle)]);
            cut
        };
        Some(firsts.into_iter().map(cut).collect())
    }
}
