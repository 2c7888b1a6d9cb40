//! Validates the mapping, and finds each task's place in it.

use super::fault::at;
use super::numbers::at_most;
use super::platform::{cluster_of, lack};
use crate::model::error::Error;
use crate::model::limits::MAX_CORES;
use crate::model::spec::Spec;

/// Where the mapping puts a task.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Place {
    pub core: u32,
    /// The task before it on that core.
    pub previous: Option<u32>,
}

const NOWHERE: Place = Place { core: u32::MAX, previous: None };

/// The place of each task, or nothing if there is no mapping.
pub(crate) fn mapping(spec: &Spec) -> Result<Vec<Place>, Error> {
    if spec.mapping.is_empty() {
        return Ok(Vec::new());
    }
    let entries = spec.mapping.len();
    at_most("entries", entries, MAX_CORES).map_err(|fault| at("mapping", fault))?;
    let mut places = vec![NOWHERE; spec.tasks.len()];
    for (core, order) in (0..).zip(&spec.mapping) {
        let Some(cluster) = cluster_of(spec, core) else {
            let fault = format!("it has {entries} entries, but the platform has {core} cores");
            return Err(at("mapping", fault));
        };
        let mut previous = None;
        for &task in order {
            let j = task as usize;
            let Some(place) = places.get_mut(j) else {
                let last = spec.tasks.len() - 1;
                let fault = format!("core {core} lists task {task}, but the last task is {last}");
                return Err(at("mapping", fault));
            };
            if *place != NOWHERE {
                let fault = format!(
                    "the mapping lists it twice, on core {} and on core {core}",
                    place.core
                );
                return Err(at(spec.task_label(j), fault));
            }
            if let Some(lack) = lack(spec, j, cluster) {
                let cluster = spec.cluster_label(cluster);
                let fault = format!("the mapping puts it on core {core}, but {cluster} has {lack}");
                return Err(at(spec.task_label(j), fault));
            }
            let pins = &spec.tasks[j].cores;
            if !pins.is_empty() && !pins.contains(&core) {
                let fault =
                    format!("the mapping puts it on core {core}, which its cores do not list");
                return Err(at(spec.task_label(j), fault));
            }
            *place = Place { core, previous };
            previous = Some(task);
        }
    }
    match places.iter().position(|&place| place == NOWHERE) {
        Some(j) => Err(at(spec.task_label(j), "the mapping puts it on no core".into())),
        None => Ok(places),
    }
}
