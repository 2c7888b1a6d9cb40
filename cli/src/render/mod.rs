//! Plans and tables as text, CSV, SVG and JSON. Nothing here reads or writes a file.

pub mod encode;
pub mod gantt_svg;
mod gantt_text;
mod palette;
pub mod plan_csv;
pub mod plot_svg;
pub mod schedule;
pub mod summary;
mod svg;
pub mod table;
pub mod trace;
