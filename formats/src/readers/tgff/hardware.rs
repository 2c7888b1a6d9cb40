//! Chooses among a file's tables: the processors that run the tasks, and the data of the arcs.

use super::table::{Arcs, Processor, Table, no_work};
use crate::document::Document;
use crate::error::{Error, Result};
use crate::graph::{Choice, choose};
use crate::options::ReadOptions;
use crate::platform::default_cluster;
use crate::words::{counted, listed};
use slackline_proto::v1::{Cluster, Platform};
use slackline_solver::limits::MAX_CLUSTERS;

pub(super) struct Hardware<'t> {
    /// The chosen ones.
    pub processors: Vec<Processor<'t>>,
    pub arcs: Option<Arcs<'t>>,
    /// The tables that could be chosen as processors.
    offered: Vec<&'t Table<'t, 't>>,
    choices: Vec<Choice>,
    /// Positions among those.
    chosen: Vec<usize>,
    for_arcs: Vec<&'t Table<'t, 't>>,
    work_from: Option<&'t str>,
}

impl<'t> Hardware<'t> {
    pub fn choose(tables: &'t [Table], options: &'t ReadOptions) -> Result<Self> {
        let work_from = options.work_from.as_deref();
        // The examples that come with TGFF have no tables but those labelled COMMUN.
        let any_stands_in = !tables.iter().any(Table::is_for_processor);
        let (offered, mut for_arcs): (Vec<_>, Vec<_>) = tables.iter().partition(|table| {
            (any_stands_in || table.is_for_processor()) && !table.works(work_from).is_empty()
        });
        for_arcs.retain(|table| table.is_for_arcs() && !options.drops_data());
        if offered.is_empty() {
            return Err(no_work(tables, work_from));
        }
        let choices: Vec<_> = offered.iter().map(|table| table.block.choice()).collect();
        let chosen = choose(&choices, options.table.as_deref(), "--table")?;
        if chosen.len() > MAX_CLUSTERS {
            return Err(Error::too_many(0, MAX_CLUSTERS, "tables together"));
        }
        let processors = chosen.iter().map(|&at| Processor::read(offered[at], work_from));
        let processors = processors.collect::<Result<_>>()?;
        let arcs =
            Arcs::read(&for_arcs, options.data_from.as_deref().filter(|_| !options.drops_data()))?;
        Ok(Self { processors, arcs, offered, choices, chosen, for_arcs, work_from })
    }

    /// What `--table` takes for each table on offer: its number, if that tells it apart.
    fn names(&self) -> impl Iterator<Item = String> {
        let has_one_label = self.choices.iter().all(|choice| choice.label == self.choices[0].label);
        let name = move |choice: &Choice| {
            if has_one_label { choice.number.clone() } else { choice.in_full() }
        };
        self.choices.iter().map(name)
    }

    /// What to do when the chosen tables do not suffice. `suffices` tells another that would.
    pub fn advice(&self, suffices: impl Fn(&Processor) -> bool) -> String {
        let suffices =
            |table| Processor::read(table, self.work_from).is_ok_and(|read| suffices(&read));
        let mut tables = self.offered.iter().zip(self.names()).take(MAX_CLUSTERS);
        match tables.find(|(table, _)| suffices(table)) {
            Some((_, name)) => format!("choose another table, such as --table {name}"),
            None if self.chosen.len() == self.offered.len() => "add a valid row for it".to_owned(),
            None => {
                "no one table runs every task, so use them together with --table all".to_owned()
            }
        }
    }

    pub fn describe(&self) -> String {
        let titles = listed(self.processors.iter().map(|processor| processor.title.clone()));
        format!("processor table {titles} (of {})", self.offered.len())
    }

    /// Adds what follows from the tables. `unsized_arcs` are of types that no row has.
    pub fn add_to(&self, document: &mut Document, unsized_arcs: usize) {
        if !self.offered[0].is_for_processor() {
            let title = &self.processors[0].title;
            document.warnings.push(format!("no table is a processor's, so {title} stands in"));
        }
        document.warnings.extend(self.processors.iter().find_map(|p| p.warning.clone()));
        if let [only] = self.chosen[..] {
            document.other_tables = self.names().collect();
            document.other_tables.remove(only);
        } else {
            self.add_platform(document);
        }
        let Some(Arcs { title, are_times, .. }) = &self.arcs else { return };
        document.data_are_times = *are_times;
        if self.for_arcs.len() > 1 {
            let count = self.for_arcs.len();
            document.notes.push(format!("the arcs' data come from {title} (of {count} tables)"));
        }
        if unsized_arcs > 0 {
            let arcs = counted(unsized_arcs, "arc");
            let warning =
                format!("{title} has no row for the type of {arcs}, which carries no data");
            document.warnings.push(warning);
        }
    }

    /// A cluster for each table.
    fn add_platform(&self, document: &mut Document) {
        let powers: Option<Vec<_>> = self.processors.iter().map(Processor::power).collect();
        let cluster = |(position, &at): (usize, &usize)| {
            // The default cluster's top speed is 1, so its coefficient is its top power.
            let coefficient = powers.as_ref().map(|powers| powers[position]);
            Cluster { name: self.choices[at].in_full(), cores: 1, coefficient, ..default_cluster() }
        };
        let clusters = self.chosen.iter().enumerate().map(cluster).collect();
        document.problem.platform = Some(Platform { clusters, ..Platform::default() });
        let power = if powers.is_some() { "its table's mean power" } else { "power 1" };
        document.notes.push(format!(
            "each table is a cluster of one core (--cores gives each more), which takes the \
             table's run times at top speed and then draws {power}"
        ));
    }

    /// What the tables hold that is not read.
    pub fn omissions(&self) -> [Option<String>; 3] {
        let such_as = if self.processors.len() > 1 { "" } else { ", such as power" };
        let has_versions = self.processors.iter().any(|processor| processor.has_versions);
        let unread = self.for_arcs.first().filter(|_| self.arcs.is_none());
        [
            Some(format!("the table's other columns{such_as}")),
            has_versions.then(|| "all but the first valid version of each type".to_owned()),
            unread.map(|table| format!("{} (--data-from takes data from it)", table.block.title())),
        ]
    }
}
