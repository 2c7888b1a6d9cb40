//! Sizes up a request from its bytes, without decoding it.
//!
//! An empty task is 2 bytes on the wire and over 150 once decoded, so the size of a message bounds
//! nothing. This walk allocates nothing, counts whatever repeats, and stops at the first limit.
//! The field numbers are those of `scheduler.proto`.

use crate::refusal::{Failure, Refusal};
use crate::wire::{Field, Value, count, walk};
use prost::Message;
use slackline_proto::v1;
use slackline_solver::limits;

/// Bytes in the id of a request on a stream.
pub(crate) const MAX_ID_BYTES: usize = 1024;
/// One for each pair of clusters, and one within each.
pub(crate) const MAX_ROUTES: usize = limits::MAX_CLUSTERS * (limits::MAX_CLUSTERS + 1) / 2;
/// As [`limits::MAX_UNLIKE_LEVELS`] counts them.
const LEVELS_PER_RANGE: usize = 32;

// What a request holds from decoding to its encoded reply, beyond twice its own bytes.
const BASE_BYTES: usize = 16 << 10;
const BYTES_PER_TASK: usize = 1536;
const BYTES_PER_EDGE: usize = 320;
const BYTES_PER_ROW: usize = 128;
const BYTES_PER_PIN: usize = 16;
const BYTES_PER_WORK: usize = 512;

const TINY_SIZE: usize = 20;
/// What a task's work takes on the wire, as do the eight edges that count as one task.
const FEWEST_BYTES_PER_TASK: usize = 8;

/// Adds a problem, given as bytes, to a survey.
type Measure = fn(&mut Survey, &[u8]) -> Result<(), Failure>;

/// The message that a method receives.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Method {
    Solve,
    Stream,
}

impl Method {
    pub const ALL: [Self; 2] = [Self::Solve, Self::Stream];

    pub fn name(self) -> &'static str {
        match self {
            Self::Solve => "Solve",
            Self::Stream => "Stream",
        }
    }

    pub fn decode(self, bytes: &[u8]) -> Result<v1::SolveRequest, Failure> {
        match self {
            Self::Solve => v1::SolveRequest::decode(bytes),
            Self::Stream => v1::StreamRequest::decode(bytes).map(|m| m.request.unwrap_or_default()),
        }
        .map_err(Failure::malformed)
    }
}

#[derive(Debug, Default)]
pub(crate) struct Survey {
    /// All but `start_from`, which may be large.
    pub options: v1::Options,
    pub objective: v1::Objective,
    pub improvements: bool,
    pub tasks: usize,
    bytes: usize,
    edges: usize,
    data: usize,
    pins: usize,
    unlike_tasks: usize,
    /// Entries in all `work_by_cluster`.
    works: usize,
    slots: usize,
    clusters: usize,
    levels: usize,
    ranges: usize,
    routes: usize,
    orders: usize,
    mapped: usize,
    profiles: usize,
    modes: usize,
}

impl Survey {
    pub fn of(method: Method, bytes: &[u8]) -> Result<Self, Failure> {
        Self::with(method, bytes, Self::problem)
    }

    /// The options, and from the problem's length the most size that it has if its tasks have work.
    pub fn glance(method: Method, bytes: &[u8]) -> Result<Self, Failure> {
        Self::with(method, bytes, |survey, problem| {
            survey.tasks += problem.len() / FEWEST_BYTES_PER_TASK;
            Ok(())
        })
    }

    fn with(method: Method, bytes: &[u8], measure: Measure) -> Result<Self, Failure> {
        let mut survey = Self { bytes: bytes.len(), ..Self::default() };
        match method {
            Method::Solve => survey.request(bytes, measure)?,
            Method::Stream => walk(bytes, |field| match (field.number, field.value) {
                (1, Value::Bytes(id)) => add(&mut 0, id.len(), MAX_ID_BYTES, "bytes in its id"),
                (2, Value::Bytes(request)) => survey.request(request, measure),
                (3, Value::Varint(flag)) => {
                    survey.improvements = flag != 0;
                    Ok(())
                }
                _ => Ok(()),
            })?,
        }
        Ok(survey)
    }

    /// An estimate of the most memory that answering takes.
    pub fn memory(&self) -> usize {
        BASE_BYTES
            + 2 * self.bytes
            + BYTES_PER_TASK * self.tasks
            + BYTES_PER_EDGE * self.edges
            + BYTES_PER_PIN * self.pins
            + BYTES_PER_WORK * self.works
            + BYTES_PER_ROW * self.rows()
    }

    /// The work of a first plan, counted in tasks.
    pub fn size(&self) -> usize {
        self.tasks + (self.edges + self.pins + self.rows()) / 8 + self.bytes / 1024
    }

    /// Whether it is a handful of tasks on continuous speeds, which take microseconds.
    pub fn is_tiny(&self) -> bool {
        self.size() <= TINY_SIZE && self.clusters == 1 && self.levels + self.modes == 0
    }

    fn rows(&self) -> usize {
        let platform = self.clusters + self.levels + self.routes;
        let tables = self.profiles + self.modes + self.unlike_levels();
        platform + tables + self.orders + self.mapped / 8 + self.slots
    }

    /// The entries of the tables that tasks with a work for each cluster get, one for each.
    fn unlike_levels(&self) -> usize {
        let levels = self.levels + LEVELS_PER_RANGE * self.ranges;
        // Validation refuses more, before any table is made.
        self.unlike_tasks.saturating_mul(levels).min(limits::MAX_UNLIKE_LEVELS)
    }

    fn request(&mut self, bytes: &[u8], measure: Measure) -> Result<(), Failure> {
        walk(bytes, |field| match (field.number, field.value) {
            (1, Value::Bytes(problem)) => measure(self, problem),
            (2, Value::Bytes(options)) => self.options(options),
            _ => Ok(()),
        })
    }

    fn options(&mut self, bytes: &[u8]) -> Result<(), Failure> {
        walk(bytes, |field| match (field.number, field.value) {
            (4, Value::Bytes(plan)) => {
                let slots = count(plan, 3, |_| 1)?;
                add(&mut self.slots, slots, limits::MAX_TASKS, "slots in options.start_from")
            }
            _ => self.options.merge(field.bytes).map_err(Failure::malformed),
        })
    }

    fn problem(&mut self, bytes: &[u8]) -> Result<(), Failure> {
        walk(bytes, |field| match (field.number, field.value) {
            (1, Value::Bytes(task)) => self.task(task),
            (2, Value::Bytes(platform)) => self.platform(platform),
            (4, Value::Bytes(order)) => {
                add(&mut self.orders, 1, limits::MAX_CORES, "cores in its mapping")?;
                let tasks = count(order, 1, Value::integers)?;
                add(&mut self.mapped, tasks, limits::MAX_TASKS, "tasks in its mapping")
            }
            (5, Value::Bytes(profile)) => {
                add(&mut self.profiles, 1, limits::MAX_MODES, "profiles")?;
                let modes = count(profile, 2, |_| 1)?;
                add(&mut self.modes, modes, limits::MAX_MODES, "modes in profiles")
            }
            (6, Value::Varint(objective)) => {
                self.objective = v1::Objective::try_from(objective as i32).unwrap_or_default();
                Ok(())
            }
            _ => Ok(()),
        })
    }

    fn task(&mut self, bytes: &[u8]) -> Result<(), Failure> {
        add(&mut self.tasks, 1, limits::MAX_TASKS, "tasks")?;
        let mut works = 0;
        walk(bytes, |Field { number, value, .. }| match number {
            3 => add(&mut self.edges, value.integers(), limits::MAX_EDGES, "edges (predecessors)"),
            7 => add(&mut self.data, value.doubles(), limits::MAX_EDGES, "entries in tasks' data"),
            8 => add(
                &mut works,
                value.doubles(),
                limits::MAX_CLUSTERS,
                "entries in a work_by_cluster",
            ),
            9 => add(&mut self.pins, value.integers(), limits::MAX_PINS, "entries in tasks' cores"),
            _ => Ok(()),
        })?;
        self.unlike_tasks += usize::from(works > 0);
        self.works += works;
        Ok(())
    }

    fn platform(&mut self, bytes: &[u8]) -> Result<(), Failure> {
        walk(bytes, |field| match (field.number, field.value) {
            (1, Value::Bytes(cluster)) => {
                add(&mut self.clusters, 1, limits::MAX_CLUSTERS, "clusters")?;
                let levels = count(cluster, 4, |_| 1)?;
                self.levels += levels;
                self.ranges += usize::from(levels == 0);
                add(&mut 0, levels, limits::MAX_LEVELS, "levels in one cluster")
            }
            (3, Value::Bytes(_)) => add(&mut self.routes, 1, MAX_ROUTES, "routes"),
            _ => Ok(()),
        })
    }
}

/// The id of a request on a stream, as far as it can be read from bytes that may be cut or broken.
pub(crate) fn stream_id(bytes: &[u8]) -> String {
    let mut id: &[u8] = &[];
    let _ = walk(bytes, |field| {
        if let (1, Value::Bytes(bytes)) = (field.number, field.value) {
            id = &bytes[..bytes.len().min(MAX_ID_BYTES)];
        }
        Ok(())
    });
    String::from_utf8_lossy(id).into_owned()
}

fn add(total: &mut usize, more: usize, limit: usize, what: &str) -> Result<(), Failure> {
    *total += more;
    if *total > limit {
        let message = format!("the request has more than {limit} {what}, which is the limit");
        return Err(Refusal::OverLimit(message).into());
    }
    Ok(())
}
