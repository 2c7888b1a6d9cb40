//! A reader for each format of problem file.

pub(crate) mod dax;
pub(crate) mod dot;
pub(crate) mod gml;
pub(crate) mod graphml;
pub(crate) mod node_link;
pub(crate) mod pegasus;
pub(crate) mod pipeline;
pub(crate) mod saga;
pub(crate) mod sdf3;
pub(crate) mod stg;
pub(crate) mod task_list;
pub(crate) mod tgff;
pub(crate) mod typed;
pub(crate) mod wfformat;
