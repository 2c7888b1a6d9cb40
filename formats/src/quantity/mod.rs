//! Numbers with units, such as `1.8GHz` and `16.6 ms`.

mod parse;
mod spelt;
mod units;
mod work;

pub use parse::{parse_quantity, parse_range};
pub(crate) use parse::{parse_signed, split_unit};
pub(crate) use spelt::spelt_time;
pub use units::Quantity;
pub(crate) use work::{Work, is_time, parse_data};
