//! The searches' source of random choices.

use rand::SeedableRng;

pub(crate) type Random = rand_pcg::Pcg64Mcg;

/// Always the same sequence, so that a search repeats exactly.
pub(crate) fn seeded() -> Random {
    Random::seed_from_u64(0)
}
