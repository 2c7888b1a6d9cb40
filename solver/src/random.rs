//! The searches' source of random choices.

use rand::{Rng, SeedableRng};

pub(crate) type Random = rand_pcg::Pcg64Mcg;

/// Always the same sequence, so that a search repeats exactly.
pub(crate) fn seeded() -> Random {
    Random::seed_from_u64(0)
}

/// A number from 0 to 1 that is each of those two a quarter of the time, since the ends of a blend
/// are often best.
pub(crate) fn share_or_end(random: &mut Random) -> f64 {
    random.random_range(-0.5..1.5_f64).clamp(0.0, 1.0)
}
