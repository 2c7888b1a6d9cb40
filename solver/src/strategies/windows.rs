//! Chooses where in a schedule's list to open a window.

use crate::search::Search;
use crate::timing::Schedule;
use rand::Rng;
use std::ops::Range;

/// The rest of the windows are opened anywhere.
const SHARE_AT_WASTE: f64 = 0.7;

/// About `size` places. They mostly lie around a task before which its core idled, with odds in
/// proportion to how long, since that is where a better packing can gain.
pub(super) fn pick_places(
    search: &mut Search,
    schedule: &Schedule,
    list: &[u32],
    size: usize,
) -> Range<usize> {
    let (instance, random) = (search.instance, &mut search.random);
    let open = instance.running..list.len();
    let mut free = vec![0.0; instance.cores.len()];
    let mut idle = 0.0;
    let mut idle_before = Vec::with_capacity(list.len() + 1);
    for j in list.iter().map(|&j| j as usize) {
        if schedule.choices[j].time > 0.0 {
            idle += schedule.start[j]
                - std::mem::replace(&mut free[schedule.core[j] as usize], schedule.finish(j));
        }
        idle_before.push(idle);
    }
    let end = schedule.makespan();
    idle += free.iter().filter(|&&free| free > 0.0).map(|free| end - free).sum::<f64>();
    let centre = match random.random_bool(SHARE_AT_WASTE) {
        true => {
            let drawn = idle * random.random::<f64>();
            idle_before.partition_point(|&before| before < drawn)
        }
        false => random.random_range(open.clone()),
    };
    let size = size.min(open.len());
    let start = centre
        .saturating_sub(random.random_range(size / 3..=size))
        .clamp(open.start, open.end - size);
    start..start + size
}
