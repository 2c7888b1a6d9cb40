//! The seven algorithms of Simon, Falk, Megow and Teich, each in the file of its name.
//!
//! They run on problems that [`ensure_suited`] has passed, and that top speed does not already
//! rule out. All tasks then share one table.

mod apx_d_sched;
mod apx_d_speed;
mod apx_sched;
mod cvx_speed;
#[cfg(feature = "highs")]
mod ilp;
#[cfg(feature = "highs")]
mod ilp_d_sched;
#[cfg(feature = "highs")]
mod ilp_d_speed;
mod spg_speed;
mod suited;

pub(crate) use suited::ensure_suited;

use crate::model::{Algorithm, Error};
use crate::search::{Search, Verdict};

/// Runs an algorithm that suits the problem.
pub(crate) fn run(algorithm: Algorithm, search: &mut Search) -> Result<Verdict, Error> {
    match algorithm {
        Algorithm::SpgSpeed => spg_speed::run(search),
        Algorithm::CvxSpeed => Ok(cvx_speed::run(search)),
        Algorithm::ApxSched => Ok(apx_sched::run(search)),
        Algorithm::ApxDSpeed => Ok(apx_d_speed::run(search)),
        Algorithm::ApxDSched => Ok(apx_d_sched::run(search)),
        #[cfg(feature = "highs")]
        Algorithm::IlpDSpeed => ilp_d_speed::run(search),
        #[cfg(feature = "highs")]
        Algorithm::IlpDSched => ilp_d_sched::run(search),
        _ => Err(Error::Internal(format!("{algorithm} was sent to the paper's algorithms"))),
    }
}
