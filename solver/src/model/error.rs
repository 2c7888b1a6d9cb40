//! Why a request got no answer. Having no plan is an answer, not an error.

/// Why a problem could not be validated or solved.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The problem or the options are malformed, or over a limit. Names the task and the field.
    #[error("{0}")]
    Invalid(String),
    /// The algorithm does not fit the problem. Names one that does.
    #[error("{0}")]
    Unsuited(String),
    /// A fault in the solver, such as a plan that the checker refused.
    #[error("{0}")]
    Internal(String),
}
