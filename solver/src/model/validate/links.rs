//! Validates the links, the routes and the data that tasks send over them.

use std::collections::HashMap;

use super::fault::{Checked, at};
use super::numbers::{ENERGIES, TIMES, instant, measured, not_negative, positive, within};
use crate::model::error::Error;
use crate::model::platform::{Link, Route};
use crate::model::spec::{Spec, Task};

pub(crate) fn links(spec: &Spec) -> Result<(), Error> {
    spec.link.iter().try_for_each(link).map_err(|fault| at("platform.link", fault))?;
    let mut joined = HashMap::new();
    for (r, each) in spec.routes.iter().enumerate() {
        let twin = joined.insert((each.a.min(each.b), each.a.max(each.b)), r);
        route(each, twin, spec).map_err(|fault| at(format_args!("route {r}"), fault))?;
    }
    let narrowest = spec.links().filter_map(|link| link.bandwidth).reduce(f64::min);
    let dearest = spec.links().map(|link| link.energy_per_data).fold(0.0, f64::max);
    let worst = Link::new(0.0, narrowest, dearest);
    for (j, task) in spec.tasks.iter().enumerate().filter(|(_, task)| !task.data.is_empty()) {
        data(task, worst).map_err(|fault| at(spec.task_label(j), fault))?;
    }
    Ok(())
}

fn link(link: &Link) -> Checked {
    instant("latency", link.latency)?;
    link.bandwidth.map_or(Ok(()), |bandwidth| positive("bandwidth", bandwidth))?;
    measured("energy_per_data", link.energy_per_data, ENERGIES)
}

/// `twin` is an earlier route between the same clusters.
fn route(route: &Route, twin: Option<usize>, spec: &Spec) -> Checked {
    let (&Route { a, b, .. }, last) = (route, spec.clusters.len() - 1);
    if let Some((field, cluster)) = [("a", a), ("b", b)].into_iter().find(|e| e.1 as usize > last) {
        return Err(format!("{field} is {cluster}, but the platform's last cluster is {last}"));
    }
    if let Some(twin) = twin {
        return Err(format!("route {twin} already joins clusters {a} and {b}, both ways"));
    }
    link(&route.link)
}

fn data(task: &Task, worst: Link) -> Checked {
    let (entries, predecessors) = (task.data.len(), task.predecessors.len());
    if entries != predecessors {
        return Err(format!(
            "data has {entries} entries, but needs one for each of its {predecessors} predecessors"
        ));
    }
    task.data.iter().try_for_each(|&data| {
        not_negative("an entry of data", data)?;
        let delay = worst.bandwidth.map_or(0.0, |bandwidth| data / bandwidth);
        within("the time to send its data", delay, 0.0..=*TIMES.end())?;
        within("the energy to send its data", data * worst.energy_per_data, 0.0..=*ENERGIES.end())
    })
}
