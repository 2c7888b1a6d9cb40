//! CSV as spreadsheets save it: any delimiter, a title above the header, blank rows, other
//! columns, units in the header, and numbers in the local style.

mod cells;
mod column;
mod header;
mod numbers;
mod records;
mod summaries;

pub(crate) use cells::{Sheet, is_missing};
pub(crate) use column::{Column, Wish};
pub(crate) use header::likeness;
pub(crate) use records::{DELIMITERS, Row};
pub(crate) use summaries::Summary;
