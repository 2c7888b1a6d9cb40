//! JSON, YAML and GML as one tree whose values know their lines.

mod builder;
mod fields;
mod gml;
mod node;
mod syntax;

pub(crate) use fields::Fields;
pub(crate) use gml::{gml, is_gml};
pub(crate) use node::{Node, Value};
pub(crate) use syntax::{is_json, json, json_or_yaml, unwrapped_json, yaml};
