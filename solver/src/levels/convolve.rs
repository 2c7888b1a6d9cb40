//! The min-plus convolution of two tables over the differences `-reach..=reach`.

/// Lowers `sums[d]` to the least `first[k] + second[d - k]`. All three have one odd length, and
/// difference 0 in the middle.
pub(super) fn convolve(first: &[f32], second: &[f32], sums: &mut [f32]) {
    let falls = |table: &[f32]| table.is_sorted_by(|a, b| a >= b);
    let steps = |table: &[f32]| table.windows(2).filter(|pair| pair[0] != pair[1]).count();
    match (falls(first), falls(second)) {
        (true, true) if steps(second) < steps(first) => by_runs(second, first, sums),
        (_, true) => by_runs(first, second, sums),
        (true, false) => by_runs(second, first, sums),
        (false, false) => (0..first.len()).for_each(|i| lower(sums, i, first[i], second)),
    }
}

/// Where `falling` never rises, only the start of each run of equal entries in `table` matters,
/// until the end of `falling` is reached. Tables of levels have few runs.
fn by_runs(table: &[f32], falling: &[f32], sums: &mut [f32]) {
    let (reach, last) = (table.len() / 2, falling[falling.len() - 1]);
    let mut start = 0;
    for run in table.chunk_by(|a, b| a == b) {
        lower(sums, start, run[0], falling);
        let beyond = sums.iter_mut().skip(start + reach + 1).take(run.len() - 1);
        beyond.for_each(|sum| *sum = sum.min(run[0] + last));
        start += run.len();
    }
}

/// Pairs entry `i` of one table, which is `cost`, with every entry of the other.
fn lower(sums: &mut [f32], i: usize, cost: f32, other: &[f32]) {
    if cost.is_finite() {
        let reach = sums.len() / 2;
        let pairs =
            sums[i.saturating_sub(reach)..].iter_mut().zip(&other[reach.saturating_sub(i)..]);
        pairs.for_each(|(sum, other)| *sum = if cost + other < *sum { cost + other } else { *sum });
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use rand::{Rng, SeedableRng};

    #[test]
    fn it_agrees_with_the_definition() {
        let mut random = rand_pcg::Pcg32::seed_from_u64(1);
        for _ in 0..500 {
            let [first, second] = [(); 2].map(|()| {
                let mut table =
                    [(); 9].map(|()| [0.0, 1.0, 3.0, f32::INFINITY][random.random_range(0..4)]);
                if random.random() {
                    table.sort_by(|a, b| b.total_cmp(a));
                }
                table
            });
            let mut sums = [f32::INFINITY; 9];
            convolve(&first, &second, &mut sums);
            for (d, sum) in sums.into_iter().enumerate() {
                let pairs =
                    (0..9).filter_map(|k| Some(first[k] + second.get((d + 4).checked_sub(k)?)?));
                assert_eq!(sum, pairs.fold(f32::INFINITY, f32::min));
            }
        }
    }
}
