//! Plans and tables as text, CSV, SVG and JSON. Nothing here reads or writes a file.

// What a plan is made of.
mod critical_path;
mod names;
mod power;
pub mod schedule;

// What pictures and tables are made of.
mod abbreviation;
pub mod encode;
mod palette;
mod svg;
mod table;

// The outputs.
pub mod comparison;
pub mod curve;
pub mod gantt_svg;
mod gantt_text;
pub mod plan_csv;
pub mod plot_svg;
pub mod summary;
pub mod trace;
