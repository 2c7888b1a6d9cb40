//! Options and algorithms.

use super::plan::slots;
use crate::time::std_duration;
use crate::v1;
use slackline_solver::{Algorithm, Error, Options, Plan, Units};

/// The solver's options for a request's. A budget that is unset stays so.
///
/// # Errors
///
/// [`Error::Invalid`] for an unknown algorithm, or a budget or target gap out of range.
pub fn options(message: &v1::Options) -> Result<Options, Error> {
    let known = v1::Algorithm::try_from(message.algorithm).map_err(|_| {
        Error::Invalid(format!(
            "options.algorithm is {}, which is not an algorithm that this release knows",
            message.algorithm
        ))
    })?;
    let mut options = Options::new(algorithm(known));
    if let Some(budget) = message.budget {
        options.budget = Some(std_duration(budget).ok_or_else(|| {
            Error::Invalid(format!(
                "options.budget is {} s and {} ns: neither may be negative, and the nanoseconds \
                 must be under a second",
                budget.seconds, budget.nanos
            ))
        })?);
    }
    if let Some(gap) = message.target_gap.filter(|gap| !(0.0..=1.0).contains(gap)) {
        return Err(Error::Invalid(format!("options.target_gap is {gap}: it must be from 0 to 1")));
    }
    options.target_gap = message.target_gap;
    options.start_from = message.start_from.as_ref().map(|message| {
        let mut plan = Plan::default();
        plan.slots = slots(message);
        plan
    });
    let units = message.units.unwrap_or_default();
    options.units = Units::new(units.seconds, units.joules);
    Ok(options)
}

/// The solver's algorithm for the API's.
pub fn algorithm(message: v1::Algorithm) -> Algorithm {
    match message {
        v1::Algorithm::Unspecified | v1::Algorithm::Auto => Algorithm::Auto,
        v1::Algorithm::SpgSpeed => Algorithm::SpgSpeed,
        v1::Algorithm::CvxSpeed => Algorithm::CvxSpeed,
        v1::Algorithm::ApxSched => Algorithm::ApxSched,
        v1::Algorithm::ApxDSpeed => Algorithm::ApxDSpeed,
        v1::Algorithm::IlpDSpeed => Algorithm::IlpDSpeed,
        v1::Algorithm::ApxDSched => Algorithm::ApxDSched,
        v1::Algorithm::IlpDSched => Algorithm::IlpDSched,
    }
}

/// The API's algorithm for the solver's.
pub fn algorithm_message(algorithm: Algorithm) -> v1::Algorithm {
    match algorithm {
        Algorithm::Auto => v1::Algorithm::Auto,
        Algorithm::SpgSpeed => v1::Algorithm::SpgSpeed,
        Algorithm::CvxSpeed => v1::Algorithm::CvxSpeed,
        Algorithm::ApxSched => v1::Algorithm::ApxSched,
        Algorithm::ApxDSpeed => v1::Algorithm::ApxDSpeed,
        Algorithm::IlpDSpeed => v1::Algorithm::IlpDSpeed,
        Algorithm::ApxDSched => v1::Algorithm::ApxDSched,
        Algorithm::IlpDSched => v1::Algorithm::IlpDSched,
        _ => v1::Algorithm::Unspecified,
    }
}
