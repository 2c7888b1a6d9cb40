//! Decides what each attribute of a graph's nodes and edges stands for.

use super::attributes::Columns;
use crate::error::{Error, Result};
use crate::vocabulary::{
    DATA, DATA_OF_EDGE, DEADLINE, Found, NOTHING, PERIOD, RELEASE, Role, Term, WORK, WORK_OF_NODE,
    rivals,
};
use crate::words::{listed, near_miss, quoted, same_key, unknown};

/// Attributes that hold numbers, but only say how to draw or what to call a node or an edge:
/// Graphviz's, then those of Gephi, Cytoscape, d3 and networkx.
const DRAWING: &str = "area arrowsize class color colorscheme comment constraint decorate \
    distortion fillcolor fixedsize fontcolor fontname fontsize gradientangle group head_lp \
    headlabel headport height id imagescale labelangle labeldistance labelfloat labelfontcolor \
    labelfontsize layer len lp margin minlen nojustify ordering orientation penwidth peripheries \
    pin pos rank rects regular root samehead sametail samplepoints showboxes sides skew sortv \
    tail_lp taillabel tailport tooltip vertices width xlabel xlp z x y r g b fx fy vx vy index \
    key name suid selected";
/// The attributes that a slip of the pen is sought for.
const SPELT: [&str; 12] = [
    "work",
    "size",
    "weight",
    "cost",
    "runtime",
    "duration",
    "time",
    "wcet",
    "exec_time",
    "execution_time",
    "release",
    "deadline",
];
const OFFSET: Term = Term { names: &[&["offset"]], ..RELEASE };
const WORK_BY_CLUSTER: Term = Term::plain(&[&["work_by_cluster"]]);
const CORES: Term = Term::plain(&[&["cores"]]);
pub(super) const LABEL: &str = "label";

/// Where the nodes' work comes from.
pub(super) enum Source {
    Column(Found),
    /// The number in each label.
    Labels,
    /// The user wants each node to be work 1.
    Unit,
    /// No attribute is known to be the work.
    Unknown,
}

/// The columns of the nodes that matter.
pub(super) struct NodeRoles {
    pub work: Source,
    pub release: Option<Found>,
    pub deadline: Option<Found>,
    pub period: Option<Found>,
    pub work_by_cluster: Option<usize>,
    pub cores: Option<usize>,
    pub label: Option<usize>,
    /// Those with numbers that nothing reads, and that no warning names.
    pub unread: Vec<usize>,
    pub warning: Option<String>,
}

impl NodeRoles {
    /// `is_task` tells the nodes that count.
    pub fn of(
        columns: &Columns,
        wish: Option<&str>,
        is_task: impl Fn(u32) -> bool,
    ) -> Result<Self> {
        let titles = &columns.titles;
        let cells = |place| columns.cells(place).iter().filter(|(node, _)| is_task(*node));
        let has_numbers = |place: usize| cells(place).any(|(_, cell)| cell.value.is_numeric());
        // Under a lesser name, text such as a date is something else, and no fault.
        let find = |term: Term| {
            let mut found = term.find(titles);
            found.retain(|found| SPELT.contains(&found.name) || has_numbers(found.place));
            found
        };
        // Where nodes have coordinates, their size may be the size that they are drawn in.
        let is_drawn = ["x", "y"].iter().all(|axis| columns.place(axis).is_some());
        let has_digits = |place: usize| cells(place).any(|(_, cell)| cell.value.opens_with_digit());
        let mut works = WORK_OF_NODE.find(titles);
        works.retain(|found| SPELT.contains(&found.name) || has_digits(found.place));
        works.retain(|found| !(is_drawn && found.name == "size"));
        let label = columns.place(LABEL);
        let work = match wish {
            None => works.first().cloned().map_or(Source::Unknown, Source::Column),
            Some(wish) => match WORK_OF_NODE.chosen(titles, wish) {
                Some(found) if Some(found.place) == label => Source::Labels,
                Some(found) => Source::Column(found),
                None if wish == NOTHING => Source::Unit,
                None => return Err(not_among(WORK, wish, columns)),
            },
        };
        let period = find(PERIOD).into_iter().next();
        // An offset is a release only where there are periods to be offset in.
        let offset = find(OFFSET).into_iter().filter(|_| period.is_some());
        // A single number of cores may be how many a task wants.
        let is_list =
            |found: &Found| cells(found.place).all(|(_, cell)| cell.value.items().is_some());
        let mut roles = Self {
            release: find(RELEASE).into_iter().chain(offset).next(),
            deadline: find(DEADLINE).into_iter().next(),
            period,
            work_by_cluster: WORK_BY_CLUSTER.find(titles).first().map(|found| found.place),
            cores: CORES.find(titles).into_iter().find(is_list).map(|found| found.place),
            label: label.or_else(|| columns.place("name")),
            unread: Vec::new(),
            warning: rivals(titles, &works, WORK).filter(|_| wish.is_none()),
            work,
        };
        let mut taken: Vec<_> = [&roles.release, &roles.deadline, &roles.period]
            .into_iter()
            .flatten()
            .chain(works.iter().filter(|_| wish.is_none()))
            .map(|found| found.place)
            .chain([roles.work_by_cluster, roles.cores, label].into_iter().flatten())
            .collect();
        if let Source::Column(found) = &roles.work {
            taken.push(found.place);
        }
        roles.unread = (0..titles.len())
            .filter(|place| !taken.contains(place) && !is_drawing(&titles[*place]))
            .filter(|&place| has_numbers(place))
            .collect();
        roles.unread.iter().try_for_each(|&place| refuse_slip(columns, place))?;
        Ok(roles)
    }
}

/// The column of the edges that matters.
pub(super) struct EdgeRoles {
    pub data: Option<Found>,
    pub unread: Vec<usize>,
    pub warning: Option<String>,
}

impl EdgeRoles {
    pub fn of(columns: &Columns, wish: Option<&str>) -> Result<Self> {
        let titles = &columns.titles;
        let has_numbers =
            |place: usize| columns.cells(place).iter().any(|(_, c)| c.value.is_numeric());
        let found = match wish {
            Some(NOTHING) => return Ok(Self { data: None, unread: Vec::new(), warning: None }),
            Some(wish) => {
                vec![
                    DATA_OF_EDGE
                        .chosen(titles, wish)
                        .ok_or_else(|| not_among(DATA, wish, columns))?,
                ]
            }
            None => {
                DATA_OF_EDGE.find(titles).into_iter().filter(|f| has_numbers(f.place)).collect()
            }
        };
        let unread = (0..titles.len())
            .filter(|&place| found.iter().all(|found| found.place != place))
            .filter(|&place| !is_drawing(&titles[place]) && has_numbers(place))
            .collect();
        Ok(Self { warning: rivals(titles, &found, DATA), data: found.into_iter().next(), unread })
    }
}

/// Some columns' titles, for a message.
pub(super) fn titles_of(columns: &Columns, places: &[usize]) -> String {
    listed(places.iter().map(|&place| quoted(&columns.titles[place]).trim_matches('"').to_owned()))
}

fn not_among(role: Role, wish: &str, columns: &Columns) -> Error {
    Error::new(role.not_among(wish, columns.titles.iter().map(String::as_str)))
}

fn is_drawing(title: &str) -> bool {
    // Graphviz's output holds its drawing orders in attributes such as `_draw_`.
    title.starts_with('_') || DRAWING.split(' ').any(|name| same_key(name, title))
}

/// Nodes may have any attribute, but a slip in one that matters would lose it.
fn refuse_slip(columns: &Columns, place: usize) -> Result<()> {
    let title = columns.titles[place].to_lowercase();
    match near_miss(&title, SPELT) {
        Some(meant) if meant != title && title.starts_with(&meant[..1]) => {
            let line = columns.cells(place).first().map_or(0, |(_, cell)| cell.line);
            Err(Error::at(line, unknown("attribute", &title, &SPELT)))
        }
        _ => Ok(()),
    }
}
