//! The `options` of a request.

use crate::error::Result;
use crate::options::parse_algorithm;
use crate::plan::api_plan;
use crate::quantity::Quantity;
use crate::tree::{Fields, Node};
use slackline_proto::convert;
use slackline_proto::v1::{Algorithm, Options, Units};
use std::time::Duration;

pub(super) fn options(node: &Node) -> Result<Options> {
    let fields = Fields::new(node, &["algorithm", "budget", "target_gap", "start_from", "units"])?;
    let algorithm = |node: &Node| {
        let numbered = node.whole().ok().and_then(|n| Algorithm::try_from(n as i32).ok());
        numbered.map_or_else(|| node.parse(parse_algorithm), Ok)
    };
    let budget = |node: &Node| {
        let budget = Duration::try_from_secs_f64(node.quantity(Quantity::Time)?).ok();
        budget.map(convert::duration).ok_or_else(|| node.error("too long; shorten it"))
    };
    Ok(Options {
        algorithm: fields.read("algorithm", algorithm)?.unwrap_or_default().into(),
        budget: fields.read("budget", budget)?,
        target_gap: fields.quantity("target_gap", Quantity::Number)?,
        start_from: fields.read("start_from", api_plan)?,
        units: fields.read("units", units)?,
    })
}

fn units(node: &Node) -> Result<Units> {
    let fields = Fields::new(node, &["seconds", "joules"])?;
    let flag = |key| fields.read(key, Node::flag).map(Option::unwrap_or_default);
    Ok(Units { seconds: flag("seconds")?, joules: flag("joules")? })
}
