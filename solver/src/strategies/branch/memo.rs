//! The states that the search has seen, to cut off those that are no better than one of them.

use crate::model::limits::MAX_SEARCH_BYTES;
use rustc_hash::FxHashMap;

/// A state is compared with no more than this many others.
const MOST_RIVALS: usize = 256;

/// What an entry of the map takes beyond its states, with room for the map to grow.
const BYTES_PER_KEY: usize = 160;

/// A state is a row of numbers, in each of which less is better. Rows are kept by the set of tasks
/// that are done, and by a hash of what else they must agree in.
#[derive(Default)]
pub(super) struct Memo {
    rows: FxHashMap<(u64, u64), Vec<f64>>,
    bytes: usize,
    /// How many rows have been compared.
    pub compared: usize,
}

impl Memo {
    /// Whether no row seen so far is as good in every number. If so, it is remembered while there is room.
    pub fn admits(&mut self, key: (u64, u64), row: &[f64]) -> bool {
        let has_room = self.bytes + 2 * MOST_RIVALS * size_of_val(row) < MAX_SEARCH_BYTES;
        if has_room && !self.rows.contains_key(&key) {
            self.rows.insert(key, Vec::new());
            self.bytes += BYTES_PER_KEY;
        }
        let Some(rows) = self.rows.get_mut(&key) else { return true };
        let mut beaten = None;
        for (i, rival) in rows.chunks_exact(row.len()).enumerate().rev() {
            self.compared += 1;
            let (mut is_as_good, mut is_as_bad) = (true, true);
            for (theirs, own) in rival.iter().zip(row) {
                is_as_good &= theirs <= own;
                is_as_bad &= theirs >= own;
            }
            if is_as_good {
                return false;
            }
            beaten = if is_as_bad { Some(i) } else { beaten };
        }
        let is_full = rows.len() >= MOST_RIVALS * row.len();
        match beaten.or(is_full.then_some(self.compared % MOST_RIVALS)) {
            Some(i) => rows[i * row.len()..][..row.len()].copy_from_slice(row),
            None if has_room => {
                let before = rows.capacity();
                rows.extend_from_slice(row);
                self.bytes += (rows.capacity() - before) * size_of::<f64>();
            }
            None => {}
        }
        true
    }
}
