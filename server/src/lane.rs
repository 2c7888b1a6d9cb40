//! The lanes that requests are sorted into. They share neither threads nor queue, so long solves
//! cannot starve short ones.

use crate::memory::Claim;
use slackline_solver::Algorithm;
use std::time::Duration;

/// AUTO calls HiGHS, which may overrun, only with more time than this.
pub(crate) const QUICK_BUDGET: Duration = Duration::from_millis(200);
/// Up to this size, in tasks, AUTO's first plan takes a few milliseconds.
const QUICK_AUTO_SIZE: usize = 5_000;
/// Up to this size the polynomial algorithms end in a few milliseconds, whatever their budget.
const QUICK_POLYNOMIAL_SIZE: usize = 500;

/// Which lane a request runs in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Lane {
    /// Whatever is sure to be over soon. The other lanes run at a lower priority.
    Quick,
    /// AUTO on a large problem or a long budget.
    Long,
    /// SPG-speed, CVX-speed and the approximations, on a large problem.
    Polynomial,
    Ilp,
}

impl Lane {
    pub const ALL: [Self; 4] = [Self::Quick, Self::Long, Self::Polynomial, Self::Ilp];

    pub fn of(algorithm: Algorithm, size: usize, budget: Duration) -> Self {
        match algorithm {
            Algorithm::Auto if budget <= QUICK_BUDGET && size <= QUICK_AUTO_SIZE => Self::Quick,
            Algorithm::Auto => Self::Long,
            Algorithm::IlpDSpeed | Algorithm::IlpDSched => Self::Ilp,
            _ if size <= QUICK_POLYNOMIAL_SIZE => Self::Quick,
            _ => Self::Polynomial,
        }
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Quick => "quick",
            Self::Long => "long",
            Self::Polynomial => "polynomial",
            Self::Ilp => "ilp",
        }
    }

    pub fn claim(self) -> Claim {
        if self == Self::Quick { Claim::Quick } else { Claim::Bulk }
    }
}
