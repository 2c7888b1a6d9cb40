//! The largest file that the readers accept. Releases may raise these. The solver's limits on
//! tasks, edges and names apply as well.

/// Bytes in a file.
pub const MAX_FILE_BYTES: usize = 256 << 20;
/// Levels of nesting in JSON, YAML, XML, GML and DOT.
pub const MAX_DEPTH: usize = 64;
/// Attributes of an XML element.
pub const MAX_ATTRIBUTES: usize = 256;
/// Values in a JSON, YAML or GML file, nodes in an XML file, cells in a CSV file, and attributes
/// in a graph.
pub const MAX_VALUES: usize = 20_000_000;
/// Values that the aliases of a YAML file repeat, in all.
pub const MAX_REPEATED_VALUES: usize = 1_000_000;
