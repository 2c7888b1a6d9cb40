//! The profiles of a problem in JSON or YAML.

use super::items::Items;
use crate::error::{Error, Result};
use crate::platform::cluster_position;
use crate::quantity::Quantity;
use crate::tree::{Fields, Node};
use crate::words::quoted;
use slackline_proto::v1::{Cluster, Mode, Profile};

pub(super) fn profiles(items: &Items, clusters: &[Cluster]) -> Result<Vec<Profile>> {
    let profile = |(position, node): (usize, &&Node)| {
        let name = items.name(position)?;
        let within = |error: Error| error.within(format!("profile {position} {}", quoted(name)));
        Ok(Profile { name: name.to_owned(), modes: modes(node, clusters).map_err(within)? })
    };
    items.nodes.iter().enumerate().map(profile).collect()
}

fn modes(profile: &Node, clusters: &[Cluster]) -> Result<Vec<Mode>> {
    let mode = |node| {
        let fields = Fields::new(node, &["speed", "duration", "energy", "cluster"])?;
        Ok(Mode {
            speed: fields.require("speed", |node| node.positive(Quantity::Speed))?,
            duration: fields.or_zero("duration", Quantity::Time)?,
            energy: fields.or_zero("energy", Quantity::Energy)?,
            cluster: fields.read("cluster", |node| cluster_position(node, clusters))?.unwrap_or(0),
        })
    };
    let fields = Fields::new(profile, &["name", "modes"])?;
    fields.require("modes", |modes| modes.list()?.iter().map(mode).collect())
}
