//! The flags that choose a platform, or change the file's.

use super::file;
use super::values::{self, Levels};
use crate::failure::Failure;
use crate::host::Host;
use crate::units::follows_law;
use slackline_formats::{
    BUILT_IN_PLATFORMS, Document, Format, built_in_platform, default_cluster, read_platform,
    top_speed,
};
use slackline_proto::v1::{Cluster, Level, Platform, Problem, Profile, SpeedRange};
use std::path::{Path, PathBuf};

const DEFAULT_ALPHA: f64 = 3.0;

#[derive(clap::Args)]
#[command(next_help_heading = "Platform")]
pub struct PlatformArgs {
    /// A platform file, or a built-in name: rk3399 or hikey
    #[arg(long, value_name = "NAME|FILE")]
    platform: Option<PathBuf>,
    /// How many cores; 0 for as many as the graph needs [default: 0]
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    cores: Option<u32>,
    /// Continuous speeds, such as 200MHz..1.8GHz [default: 0.05..1]
    #[arg(long, value_name = "MIN..MAX", value_parser = values::speed_range)]
    speeds: Option<SpeedRange>,
    /// Discrete speeds: 600MHz,1.2GHz, or with power 600MHz=38mW,1.2GHz=120mW, or evenly spaced
    /// 0.05..1/20
    #[arg(long, value_name = "LIST", value_parser = values::levels, conflicts_with = "speeds")]
    levels: Option<Levels>,
    /// Power grows as speed to this exponent [default: 3]
    #[arg(long, value_parser = values::alpha, allow_negative_numbers = true)]
    alpha: Option<f64>,
    /// What a busy core draws at its top speed, such as 2W
    #[arg(long, value_name = "POWER", value_parser = values::power)]
    top_power: Option<f64>,
    /// What an idle core draws, such as 15mW [default: 0]
    #[arg(long, value_name = "POWER", value_parser = values::power)]
    idle_power: Option<f64>,
    /// How long a clock takes to change its speed, such as 50us [default: 0]
    #[arg(long, value_name = "TIME", value_parser = values::delay, allow_hyphen_values = true)]
    switch_time: Option<f64>,
}

impl PlatformArgs {
    /// The platform file, if the flag names one. A built-in name comes before a file of that name.
    pub fn file(&self) -> Option<&Path> {
        self.platform.as_deref().filter(|path| path.to_str().and_then(built_in_platform).is_none())
    }

    /// `--platform`, or else the problem's own, or else the default; then the other flags.
    pub fn resolve(&self, document: &mut Document, host: &dyn Host) -> Result<Platform, Failure> {
        // Clusters that stand for TGFF's tables have no file in which to change them.
        let is_of_tables = document.format == Format::Tgff && self.platform.is_none();
        let problem = &mut document.problem;
        let (own, named) = (
            problem.platform.take(),
            self.platform.as_deref().map(|path| load(path, host)).transpose()?,
        );
        if let (Some(own), Some(named)) = (&own, &named) {
            move_modes(&mut problem.profiles, own, named)?;
        }
        let mut platform = named.or(own).unwrap_or_else(|| Platform {
            clusters: vec![default_cluster()],
            ..Default::default()
        });
        for cluster in &mut platform.clusters {
            cluster.idle_power = self.idle_power.unwrap_or(cluster.idle_power);
            cluster.switch_time = self.switch_time.unwrap_or(cluster.switch_time);
        }
        let flags = [
            ("--cores", self.cores.is_some()),
            ("--speeds", self.speeds.is_some()),
            ("--levels", self.levels.is_some()),
            ("--alpha", self.alpha.is_some()),
            ("--top-power", self.top_power.is_some()),
        ];
        let on_speeds = flags[1..].iter().find(|(_, given)| *given).map(|(flag, _)| *flag);
        self.mind_profiles(problem, on_speeds, host)?;
        match (&mut platform.clusters[..], flags.iter().find(|(_, given)| *given)) {
            (_, None) => {}
            ([cluster], _) => self.change(cluster, host)?,
            (clusters, _) if is_of_tables => {
                for cluster in clusters {
                    self.change_table(cluster, host)?;
                }
            }
            (clusters, Some((flag, _))) => {
                return Err(Failure::bad_input(format_args!(
                    "{flag} needs a platform of one cluster, and this has {}; edit its file \
                     (`slackline platform show NAME` prints a built-in one)",
                    clusters.len()
                )));
            }
        }
        Ok(platform)
    }

    /// Neither `--platform` nor a flag on speeds or power reaches a task that has a profile.
    fn mind_profiles(
        &self,
        problem: &Problem,
        on_speeds: Option<&str>,
        host: &dyn Host,
    ) -> Result<(), Failure> {
        let profiled = problem.tasks.iter().filter(|task| task.profile.is_some()).count();
        if profiled == 0 || (on_speeds.is_none() && self.platform.is_none()) {
            return Ok(());
        }
        if let Some(flag) = on_speeds.filter(|_| profiled == problem.tasks.len()) {
            return Err(Failure::bad_input(format_args!(
                "{flag} would have no effect, since every task runs in its profile's modes; to \
                 rule out a speed, remove its modes from the file"
            )));
        }
        host.warning("tasks with a profile keep its speeds, durations and energies");
        Ok(())
    }

    fn change(&self, cluster: &mut Cluster, host: &dyn Host) -> Result<(), Failure> {
        cluster.cores = self.cores.unwrap_or(cluster.cores);
        if self.speeds.is_some() || self.levels.is_some() {
            self.replace_speeds(cluster, host);
        }
        if self.alpha.is_none() && self.top_power.is_none() {
            return Ok(());
        }
        let Some(top) = top_speed(cluster).filter(|_| follows_law(cluster)) else {
            let fault = "--alpha and --top-power would have no effect, since all power is measured";
            return Err(Failure::bad_input(format_args!("{fault}; leave them out")));
        };
        // A coefficient belongs to its exponent, so a new exponent keeps the power at top speed.
        let at_top = |cluster: &Cluster| top.powf(cluster.alpha.unwrap_or(DEFAULT_ALPHA));
        let top_power = self.top_power.or(cluster.coefficient.map(|c| c * at_top(cluster)));
        cluster.alpha = self.alpha.or(cluster.alpha);
        cluster.coefficient = top_power.map(|power| power / at_top(cluster));
        Ok(())
    }

    /// A table's power is that at the top speed, whatever the speeds become.
    fn change_table(&self, cluster: &mut Cluster, host: &dyn Host) -> Result<(), Failure> {
        let top_power = self.top_power.or(cluster.coefficient);
        self.change(cluster, host)?;
        let at_top = top_speed(cluster).map(|top| top.powf(cluster.alpha.unwrap_or(DEFAULT_ALPHA)));
        cluster.coefficient = top_power.zip(at_top).map(|(power, at_top)| power / at_top);
        Ok(())
    }

    /// A level that the cluster had keeps its measured power.
    fn replace_speeds(&self, cluster: &mut Cluster, host: &dyn Host) {
        let old = std::mem::take(&mut cluster.levels);
        let with_power = |level: &Level| {
            let measured =
                old.iter().find(|own| own.speed == level.speed).and_then(|own| own.power);
            Level { power: level.power.or(measured), ..*level }
        };
        cluster.range = self.speeds;
        cluster.levels = self.levels.iter().flat_map(|levels| &levels.0).map(with_power).collect();
        let loses_power = follows_law(cluster) && old.iter().any(|level| level.power.is_some());
        if loses_power && self.top_power.is_none() {
            host.warning(
                "the platform's measured power does not cover the new speeds; give it, as in \
                 --levels 600MHz=38mW,1.2GHz=120mW, or give --top-power",
            );
        }
    }
}

/// A mode stays with its cluster's name, or with its position if the cluster has no name.
fn move_modes(profiles: &mut [Profile], from: &Platform, to: &Platform) -> Result<(), Failure> {
    for mode in profiles.iter_mut().flat_map(|profile| &mut profile.modes) {
        let old = from.clusters.get(mode.cluster as usize);
        let Some(name) = old.map(|cluster| &cluster.name).filter(|name| !name.is_empty()) else {
            continue;
        };
        let position = to.clusters.iter().position(|cluster| cluster.name == *name);
        mode.cluster = position.ok_or_else(|| {
            Failure::bad_input(format_args!(
                "a profile was measured on the cluster {name:?}, and --platform has none of that \
                 name"
            ))
        })? as u32;
    }
    Ok(())
}

fn load(path: &Path, host: &dyn Host) -> Result<Platform, Failure> {
    let bytes = match path.to_str().and_then(built_in_platform) {
        Some(text) => text.as_bytes().into(),
        None => file::read(path, host).map_err(|failure| {
            let (cause, names) = (failure.message, BUILT_IN_PLATFORMS.join(", "));
            Failure::bad_input(format_args!("{cause}; the built-in platforms are {names}"))
        })?,
    };
    read_platform(&bytes).map_err(|error| Failure::in_file(&file::name(path), &error))
}
