//! Platform files, and the built-in platforms.

use crate::decode::decode;
use crate::error::{Error, Result};
use crate::quantity::{Quantity, parse_range};
use crate::tree::{self, Fields, Node, Value};
use crate::words::{same_key, unknown};
use slackline_proto::v1::{Cluster, Level, Link, Platform, Route, SpeedRange};

/// The names of the built-in platforms.
pub const BUILT_IN_PLATFORMS: &[&str] = &["rk3399", "hikey"];
const BUILT_IN_FILES: [&str; 2] =
    [include_str!("../platforms/rk3399.yaml"), include_str!("../platforms/hikey.yaml")];

const CLUSTER_KEYS: &[&str] = &[
    "name",
    "cores",
    "range",
    "levels",
    "alpha",
    "coefficient",
    "top_power",
    "idle_power",
    "work_per_cycle",
    "shared_clock",
    "switch_time",
];
const PLATFORM_KEYS: &[&str] = &["clusters", "link", "routes"];
const LINK_KEYS: &[&str] = &["latency", "bandwidth", "energy_per_data"];
const DEFAULT_SPEEDS: SpeedRange = SpeedRange { min: 0.05, max: 1.0 };
/// The API's exponent for a cluster that gives none.
const DEFAULT_ALPHA: f64 = 3.0;

/// The file of a built-in platform, whose comments give the sources of its figures.
pub fn built_in_platform(name: &str) -> Option<&'static str> {
    let position = BUILT_IN_PLATFORMS.iter().position(|known| known.eq_ignore_ascii_case(name))?;
    Some(BUILT_IN_FILES[position])
}

/// Reads a platform file in YAML or JSON.
///
/// # Errors
///
/// The first fault in the file, with its line and its mend.
pub fn read_platform(bytes: &[u8]) -> Result<Platform, Error> {
    let (text, _) = decode(bytes, None)?;
    let root = tree::json_or_yaml(&text)?;
    match root.get("platform") {
        Some(_) => Fields::of_file(&root, &["platform"])?.require("platform", named_or_given),
        None => platform(&root),
    }
}

/// A cluster's highest speed, if it has a range or levels.
pub fn top_speed(cluster: &Cluster) -> Option<f64> {
    let speeds = cluster.levels.iter().map(|level| level.speed);
    speeds.chain(cluster.range.map(|range| range.max)).reduce(f64::max)
}

/// The work that a cluster's core does in a unit of time at its highest speed, if it has one.
pub fn top_rate(cluster: &Cluster) -> Option<f64> {
    Some(top_speed(cluster)? * cluster.work_per_cycle.unwrap_or(1.0))
}

/// The cluster of a problem that names no platform: as many cores as it needs, at speeds from
/// 0.05 to 1.
pub fn default_cluster() -> Cluster {
    Cluster { range: Some(DEFAULT_SPEEDS), ..Cluster::default() }
}

/// A reference to a cluster, by its position or its name.
pub(crate) fn cluster_position(node: &Node, clusters: &[Cluster]) -> Result<u32> {
    let name = node.text()?;
    let names = || clusters.iter().map(|cluster| cluster.name.as_str());
    node.whole().or_else(|_| {
        let position = names().position(|known| known == name).map(|at| at as u32);
        position.ok_or_else(|| Error::missing("cluster", name, names(), node.line))
    })
}

/// A problem's `platform`: a built-in one's name, or what a platform file holds.
pub(crate) fn named_or_given(node: &Node) -> Result<Platform> {
    let Ok(name) = node.text() else { return platform(node) };
    let file = built_in_platform(name).ok_or_else(|| {
        let fault = unknown("name", name, BUILT_IN_PLATFORMS);
        node.error(format!("{fault} (a platform file goes after --platform)"))
    })?;
    read_platform(file.as_bytes())
}

/// `clusters: [...]`, or the keys of a single cluster; and the links between cores.
fn platform(node: &Node) -> Result<Platform> {
    let numbered = |(position, node)| {
        let cluster = Fields::new(node, CLUSTER_KEYS).and_then(cluster);
        cluster.map_err(|error| error.within(format_args!("cluster {position}")))
    };
    let (fields, clusters) = match node.get("clusters") {
        Some(list) => {
            let fields = Fields::of_file(node, PLATFORM_KEYS)?;
            (fields, list.list()?.iter().enumerate().map(numbered).collect::<Result<_>>()?)
        }
        None => {
            let fields = Fields::of_file(node, &[CLUSTER_KEYS, PLATFORM_KEYS].concat())?;
            (fields, vec![cluster(fields)?])
        }
    };
    let routes = fields.read("routes", |routes| {
        routes.list()?.iter().map(|node| route(node, &clusters)).collect()
    })?;
    let link = fields.read("link", |node| link(Fields::new(node, LINK_KEYS)?))?;
    Ok(Platform { clusters, link, routes: routes.unwrap_or_default() })
}

fn link(fields: Fields) -> Result<Link> {
    let bandwidth = |node: &Node| match node.text()? {
        text if ["unlimited", "infinity"].iter().any(|word| same_key(word, text)) => Ok(None),
        _ => node.positive(Quantity::Bandwidth).map(Some),
    };
    Ok(Link {
        latency: fields.or_zero("latency", Quantity::Time)?,
        bandwidth: fields.read("bandwidth", bandwidth)?.flatten(),
        energy_per_data: fields.or_zero("energy_per_data", Quantity::EnergyPerData)?,
    })
}

/// `{a, b, link}` as in the API, or the link's keys beside `a` and `b`.
fn route(node: &Node, clusters: &[Cluster]) -> Result<Route> {
    let fields = Fields::new(node, &[&["a", "b", "link"], LINK_KEYS].concat())?;
    LINK_KEYS.iter().try_for_each(|key| fields.either("link", key))?;
    // Protobuf's JSON leaves out a position of 0.
    let end = |key| Ok(fields.read(key, |node| cluster_position(node, clusters))?.unwrap_or(0));
    let nested = fields.read("link", |node| link(Fields::new(node, LINK_KEYS)?))?;
    let is_flat = LINK_KEYS.iter().any(|key| node.get(key).is_some());
    Ok(Route {
        a: end("a")?,
        b: end("b")?,
        link: if is_flat { Some(link(fields)?) } else { nested },
    })
}

fn cluster(fields: Fields) -> Result<Cluster> {
    fields.either("coefficient", "top_power")?;
    let alpha = |node: &Node| match node.quantity(Quantity::Number)? {
        alpha if alpha < 1.0 => Err(node.error(format!("{alpha} is too low; write 1 or more"))),
        alpha => Ok(alpha),
    };
    let mut cluster = Cluster {
        name: fields.name()?.to_owned(),
        cores: fields.read("cores", Node::whole)?.unwrap_or(0),
        range: fields.read("range", range)?,
        levels: fields.read("levels", levels)?.unwrap_or_default(),
        alpha: fields.read("alpha", alpha)?,
        coefficient: fields.quantity("coefficient", Quantity::Number)?,
        idle_power: fields.or_zero("idle_power", Quantity::Power)?,
        work_per_cycle: fields.read("work_per_cycle", |node| node.positive(Quantity::Number))?,
        shared_clock: fields.read("shared_clock", Node::flag)?.unwrap_or(false),
        switch_time: fields.or_zero("switch_time", Quantity::Time)?,
    };
    if !cluster.levels.is_empty() {
        fields.either("range", "levels")?;
    }
    let coefficient = fields.read("top_power", |node| {
        let top = top_speed(&cluster).ok_or_else(|| node.error("needs a range or levels"))?;
        Ok(node.quantity(Quantity::Power)? / top.powf(cluster.alpha.unwrap_or(DEFAULT_ALPHA)))
    })?;
    cluster.coefficient = cluster.coefficient.or(coefficient);
    Ok(cluster)
}

/// `MIN..MAX`, `[MIN, MAX]` or `{min: MIN, max: MAX}`.
fn range(node: &Node) -> Result<SpeedRange> {
    let speed = |node: &Node| node.positive(Quantity::Speed);
    let (min, max) = match &node.value {
        Value::List(ends) if ends.len() == 2 => (speed(&ends[0])?, speed(&ends[1])?),
        Value::List(_) => return Err(node.error("write two ends, or call these levels")),
        Value::Map(_) => {
            let fields = Fields::new(node, &["min", "max"])?;
            (fields.require("min", speed)?, fields.require("max", speed)?)
        }
        _ => node.parse(|text| parse_range(text, Quantity::Speed))?,
    };
    if min > max {
        return Err(node.error(format!("min {min} is above max {max}; swap them")));
    }
    Ok(SpeedRange { min, max })
}

/// A list of speeds or of `{speed, power}`, or a map from speed to power.
fn levels(node: &Node) -> Result<Vec<Level>> {
    let speed = |node: &Node| node.positive(Quantity::Speed);
    let listed = |node: &Node| {
        if !node.is_map() {
            return Ok(Level { speed: speed(node)?, power: None });
        }
        let fields = Fields::new(node, &["speed", "power"])?;
        let power = fields.quantity("power", Quantity::Power)?;
        Ok(Level { speed: fields.require("speed", speed)?, power })
    };
    let keyed = |(key, power): &(Node, Node)| {
        Ok(Level { speed: speed(key)?, power: Some(power.quantity(Quantity::Power)?) })
    };
    match &node.value {
        Value::Map(entries) => entries.iter().map(keyed).collect(),
        _ => node.list()?.iter().map(listed).collect(),
    }
}
