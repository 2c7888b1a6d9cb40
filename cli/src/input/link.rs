//! The flags that say what transfers between cores take.

use super::values;
use crate::host::Host;
use slackline_formats::Document;
use slackline_proto::v1::{Link, Platform};

#[derive(clap::Args)]
#[command(next_help_heading = "Platform")]
pub struct LinkArgs {
    /// How fast data moves between cores, such as 1.6GB/s; 1 if the file gives transfer times
    /// [default: unlimited]
    #[arg(long, value_name = "RATE", value_parser = values::bandwidth, allow_hyphen_values = true)]
    bandwidth: Option<f64>,
    /// The delay of every transfer between cores, such as 2us [default: 0]
    #[arg(long, value_name = "TIME", value_parser = values::delay, allow_hyphen_values = true)]
    latency: Option<f64>,
    /// The energy that moving data takes, such as 20pJ/bit [default: 0]
    #[arg(long, value_name = "ENERGY/SIZE", value_parser = values::energy_per_data)]
    #[arg(allow_hyphen_values = true)]
    transfer_energy: Option<f64>,
}

impl LinkArgs {
    /// Each flag holds between any two cores, so it changes the routes too.
    pub fn apply(&self, platform: &mut Platform, host: &dyn Host) {
        if self.bandwidth.or(self.latency).or(self.transfer_energy).is_none() {
            return;
        }
        if !platform.routes.is_empty() {
            host.note(
                "--bandwidth, --latency and --transfer-energy hold on each of the platform's \
                 routes too",
            );
        }
        let routes = platform.routes.iter_mut().map(|route| &mut route.link);
        for link in routes.chain([&mut platform.link]).map(Option::get_or_insert_default) {
            link.bandwidth = self.bandwidth.or(link.bandwidth);
            link.latency = self.latency.unwrap_or(link.latency);
            link.energy_per_data = self.transfer_energy.unwrap_or(link.energy_per_data);
        }
    }

    /// Says where the file's data and the platform's links do not meet.
    pub fn mind_data(&self, document: &Document, platform: &Platform, name: &str, host: &dyn Host) {
        let has_data = document.problem.tasks.iter().any(|task| task.data.iter().any(|&d| d > 0.0));
        let routes = platform.routes.iter().filter_map(|route| route.link);
        let links: Vec<Link> = routes.chain(platform.link).collect();
        let (what, mend) = match document.data_are_times {
            true => ("transfer times", "--bandwidth 1 counts them"),
            false => ("data sizes", "--bandwidth counts them"),
        };
        let mut bandwidths = links.iter().filter_map(|link| link.bandwidth).peekable();
        if !has_data {
            if self.bandwidth.or(self.transfer_energy).is_some() {
                host.warning(&format!(
                    "{name} gives no data sizes, so only --latency has an effect on transfers"
                ));
            }
        } else if links.is_empty() {
            host.note(&format!(
                "{name} gives {what}, and the platform has no link, so transfers are taken as \
                 free; {mend}"
            ));
        } else if bandwidths.peek().is_none() {
            host.note(&format!(
                "{name} gives {what}, and the link has no bandwidth, so they take no time; {mend}"
            ));
        } else if document.data_are_times && bandwidths.any(|bandwidth| bandwidth != 1.0) {
            host.warning(&format!(
                "{name} gives {what}, and the bandwidth divides them; --bandwidth 1 keeps them as \
                 they are"
            ));
        }
    }
}
