//! What the two integer programs share.

mod highs;
mod timing;
mod windows;

pub(crate) use self::highs::Ending;
pub(super) use self::highs::{Column, Model};
pub(super) use timing::Timing;
pub(super) use windows::Reach;

use crate::search::{Search, Verdict};
use crate::{Algorithm, Error};
use std::time::{Duration, Instant};

/// The most coefficients in a program. HiGHS needs several hundred bytes for each, and does not
/// look at the clock for seconds on end while it prepares a program this large.
const MOST_NONZEROS: usize = 1_000_000;

/// Refuses a program that is too large, before it is built.
pub(super) fn ensure_small(
    nonzeros: usize,
    exact: Algorithm,
    approximate: Algorithm,
) -> Result<(), Error> {
    if nonzeros <= MOST_NONZEROS {
        return Ok(());
    }
    Err(Error::Unsuited(format!(
        "{exact}'s integer program is too large: it could have {nonzeros} coefficients, and the limit is \
         {MOST_NONZEROS}; use {approximate} or AUTO"
    )))
}

/// Has `solve` complete and solve the program, and again while the best plan outgrows its scale.
pub(super) fn improve(
    search: &mut Search,
    limit: Duration,
    solve: impl Fn(&mut Search, &Timing, Model, Duration) -> Result<Ending, Error>,
) -> Result<Ending, Error> {
    let began = Instant::now();
    loop {
        let (timing, model) = Timing::new(search);
        let ending = solve(search, &timing, model, limit.saturating_sub(began.elapsed()))?;
        if ending != Ending::Finished || search.is_proved() || !timing.is_too_coarse(search) {
            return Ok(ending);
        }
    }
}

impl Ending {
    pub(crate) fn verdict(self) -> Verdict {
        match self {
            Self::Infeasible => Verdict::Infeasible(
                "an exact search ruled out every choice of cores and levels".into(),
            ),
            Self::Finished | Self::CutShort => Verdict::Searched,
        }
    }
}
