//! What a task says of the clusters and cores that it runs on. A file may name clusters before
//! the platform is known, so this is kept as it was written, and applied to whichever comes.

use crate::error::Error;
use crate::quantity::Work;
use crate::words::{counted, listed, quoted};
use slackline_proto::v1::Task;
use std::collections::BTreeSet;
use std::ops::Range;

/// A cluster of the platform, as far as affinities need it.
pub(crate) struct Site<'p> {
    pub name: &'p str,
    pub cores: Range<u32>,
    /// The work that a core does in a unit of time, at its top speed.
    pub rate: f64,
}

/// A task's work on each cluster. A run time is the time on that cluster, at its top speed.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) enum ByCluster {
    #[default]
    Alike,
    /// For every cluster in order. `None` where the task cannot run.
    Listed(Vec<Option<Work>>),
    /// The task cannot run on clusters that are not named.
    Named(Vec<(String, Work)>),
}

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Affinity {
    pub work: ByCluster,
    /// The task is pinned to these cores and to those of `clusters`, unless both are empty.
    pub cores: Vec<u32>,
    pub clusters: Vec<String>,
}

impl Affinity {
    /// Lets the task run on a core, by its number, or on a cluster, by its name.
    pub fn pin(&mut self, place: &str) -> Result<(), Error> {
        match place.trim().parse::<f64>() {
            Ok(core) if core == f64::from(core as u32) => self.cores.push(core as u32),
            Ok(_) => return Err(Error::new(format!("{} is no core; count from 0", quoted(place)))),
            Err(_) => self.clusters.push(place.to_owned()),
        }
        Ok(())
    }

    pub fn has_run_times(&self) -> bool {
        let is_timed = |work: &Work| matches!(work, Work::RunTime(_));
        match &self.work {
            ByCluster::Alike => false,
            ByCluster::Listed(list) => list.iter().flatten().any(is_timed),
            ByCluster::Named(list) => list.iter().any(|(_, work)| is_timed(work)),
        }
    }

    /// Sets the task's `work_by_cluster` and `cores`.
    pub fn apply(&self, task: &mut Task, sites: &[Site]) -> Result<(), String> {
        let works = self.works(sites)?;
        let amounts = || works.iter().zip(sites).map(|(work, site)| Some((*work)?.at(site.rate)));
        // The API wants a figure for every cluster. The pins keep the task off those with none.
        let most = amounts().flatten().fold(0.0, f64::max);
        task.work_by_cluster = amounts().map(|amount| amount.unwrap_or(most)).collect();

        let mut cores = self.cores.clone();
        for name in self.clusters.iter().collect::<BTreeSet<_>>() {
            cores.extend(sites[position(name, sites)?].cores.clone());
        }
        let barred = || works.iter().zip(sites).filter(|(work, _)| work.is_none());
        if barred().next().is_some() {
            if cores.is_empty() {
                cores.extend(sites.iter().flat_map(|site| site.cores.clone()));
            }
            cores.retain(|core| !barred().any(|(_, site)| site.cores.contains(core)));
            if cores.is_empty() {
                return Err("it has no work for any core that it may run on; add some".to_owned());
            }
        }
        task.cores = cores;
        Ok(())
    }

    /// An entry for each cluster, or none at all.
    fn works(&self, sites: &[Site]) -> Result<Vec<Option<Work>>, String> {
        match &self.work {
            ByCluster::Alike => Ok(Vec::new()),
            ByCluster::Listed(list) if list.len() == sites.len() => Ok(list.clone()),
            ByCluster::Listed(list) => Err(format!(
                "its work is given for {}, and the platform has {}; make them agree",
                counted(list.len(), "cluster"),
                sites.len()
            )),
            ByCluster::Named(list) => {
                let mut works = vec![None; sites.len()];
                for (name, work) in list {
                    works[position(name, sites)?] = Some(*work);
                }
                Ok(works)
            }
        }
    }
}

fn position(name: &str, sites: &[Site]) -> Result<usize, String> {
    sites.iter().position(|site| site.name == name).ok_or_else(|| {
        let names = sites.iter().filter(|site| !site.name.is_empty());
        let mend = match listed(names.map(|site| quoted(site.name))).as_str() {
            "" => "give a platform whose clusters have names".to_owned(),
            names => format!("it has {names}"),
        };
        format!("the platform has no cluster {}; {mend}", quoted(name))
    })
}
