//! Gives turns to strategies and bounds until the search is over.
//!
//! This is stride scheduling (Waldspurger, 1995). Each method has a virtual time: the work that it
//! has done, over its share. The one that is furthest behind goes next, so at first they go in the
//! order of the list. Work is counted and not timed, so a longer budget only adds turns.

use super::context::Search;
use crate::budget::Work;
use crate::instance::Instance;

/// Every turn counts this much, and this much for each task and edge, beyond what it charges.
const WORK_PER_TURN: Work = 5_000;
const WORK_PER_ITEM: Work = 20;

/// A method's share is multiplied by its success: this after a turn that closed some of the gap, and
/// then less by this factor with each turn that did not, down to this.
const MOST_SUCCESS: f64 = 2.0;
const DECAY: f64 = 0.85;
const LEAST_SUCCESS: f64 = 0.5;

/// A method with a share below 1 first waits as if it had had a turn of this much work for each task
/// and edge.
const WAIT_PER_ITEM: Work = 300;

/// A turn that closes less than this share of the gap has failed.
const NOTICEABLE_GAIN: f64 = 1e-3;

/// A strategy, which offers schedules, or a bound, which proves what none can beat.
pub(crate) trait Method<'a> {
    /// Does one slice of work, charges it to the budget, and returns early if time is up.
    fn turn(&mut self, search: &mut Search<'a>) -> Turn;
}

/// Whether a method wants another turn.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Turn {
    Again,
    Done,
}

/// A method's entry in AUTO's list.
pub(crate) struct Listing {
    pub supports: fn(&Instance) -> bool,
    /// Called on its first turn.
    pub start: for<'a> fn(&Search<'a>) -> Box<dyn Method<'a> + 'a>,
    /// Its part of the work, beside that of the other methods.
    pub share: fn(&Instance) -> f64,
    /// The virtual time of its first turn.
    pub delay: f64,
}

struct Player<'a> {
    listing: &'a Listing,
    method: Option<Box<dyn Method<'a> + 'a>>,
    virtual_time: f64,
    success: f64,
}

/// Runs the listed methods that support the instance, until the search is over or has done `most` work.
pub(crate) fn take_turns<'a>(search: &mut Search<'a>, listings: &'a [Listing], most: Work) {
    let (instance, budget) = (search.instance, search.budget);
    let join = |listing: &'a Listing| Player {
        listing,
        method: None,
        virtual_time: listing.delay
            + (1.0 / (listing.share)(instance) - 1.0).max(0.0)
                * (instance.items() as Work * WAIT_PER_ITEM) as f64,
        success: 1.0,
    };
    let mut players: Vec<Player> =
        listings.iter().filter(|l| (l.supports)(instance)).map(join).collect();
    let end = budget.work().saturating_add(most);
    while budget.work() < end && !search.is_over() {
        let times = players.iter().map(|player| player.virtual_time).enumerate();
        let Some((next, _)) = times.min_by(|a, b| a.1.total_cmp(&b.1)) else { return };
        let (player, work, before) = (&mut players[next], budget.work(), open_gap(search));
        let turn = player.method.get_or_insert_with(|| (player.listing.start)(search)).turn(search);
        budget.charge(1, WORK_PER_TURN + instance.items() as Work * WORK_PER_ITEM);
        let has_gained = open_gap(search) < before * (1.0 - NOTICEABLE_GAIN);
        player.success =
            if has_gained { MOST_SUCCESS } else { LEAST_SUCCESS.max(player.success * DECAY) };
        player.virtual_time +=
            (budget.work() - work) as f64 / ((player.listing.share)(instance) * player.success);
        if turn == Turn::Done {
            players.remove(next);
        }
        search.report_if_due();
    }
}

fn open_gap(search: &Search) -> f64 {
    search.incumbent.value() - search.incumbent.bound()
}
