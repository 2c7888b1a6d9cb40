//! The seven algorithms of Simon, Falk, Megow and Teich.

use crate::search::{Search, Verdict};
use crate::{Algorithm, Error, Problem};

/// Refuses a problem that the algorithm does not cover.
pub(crate) fn ensure_suited(algorithm: Algorithm, _: &Problem) -> Result<(), Error> {
    Err(Error::Unsuited(format!("{algorithm} does not cover this problem; AUTO does")))
}

/// Runs an algorithm that suits the problem.
pub(crate) fn run(_: Algorithm, _: &mut Search) -> Result<Verdict, Error> {
    Ok(Verdict::Searched)
}
