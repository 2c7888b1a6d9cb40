//! Sizes up a request from its bytes, without decoding it.
//!
//! An empty task is 2 bytes on the wire and over 150 once decoded, so the size of a message bounds
//! nothing. This walk allocates nothing, counts whatever repeats, and stops at the first limit.
//! The field numbers are those of `scheduler.proto`.

use crate::refusal::{Failure, Refusal};
use prost::Message;
use prost::encoding::{DecodeContext, WireType, decode_key, decode_varint, skip_field};
use slackline_proto::v1;
use slackline_solver::limits;

/// Bytes in the id of a request on a stream.
pub(crate) const MAX_ID_BYTES: usize = 1024;

// What a request holds from decoding to its encoded reply, beyond twice its own bytes.
const BASE_BYTES: usize = 16 << 10;
const BYTES_PER_TASK: usize = 1536;
const BYTES_PER_EDGE: usize = 320;
const BYTES_PER_ROW: usize = 128;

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
    pub options: v1::Options,
    pub improvements: bool,
    pub tasks: usize,
    bytes: usize,
    edges: usize,
    clusters: usize,
    levels: usize,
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
            Method::Stream => walk(bytes, |number, value| match (number, value) {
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
            + BYTES_PER_ROW * self.rows()
    }

    /// The work of a first plan, counted in tasks.
    pub fn size(&self) -> usize {
        self.tasks + (self.edges + self.rows()) / 8 + self.bytes / 1024
    }

    /// Whether it is a handful of tasks on continuous speeds, which take microseconds.
    pub fn is_tiny(&self) -> bool {
        self.size() <= TINY_SIZE && self.clusters == 1 && self.levels + self.modes == 0
    }

    fn rows(&self) -> usize {
        self.clusters + self.levels + self.orders + self.mapped / 8 + self.profiles + self.modes
    }

    fn request(&mut self, bytes: &[u8], measure: Measure) -> Result<(), Failure> {
        walk(bytes, |number, value| match (number, value) {
            (1, Value::Bytes(problem)) => measure(self, problem),
            (2, Value::Bytes(options)) => self.options.merge(options).map_err(Failure::malformed),
            _ => Ok(()),
        })
    }

    fn problem(&mut self, bytes: &[u8]) -> Result<(), Failure> {
        walk(bytes, |number, value| match (number, value) {
            (1, Value::Bytes(task)) => {
                add(&mut self.tasks, 1, limits::MAX_TASKS, "tasks")?;
                add(&mut self.edges, numbers(task, 3)?, limits::MAX_EDGES, "edges (predecessors)")
            }
            (2, Value::Bytes(platform)) => self.platform(platform),
            (4, Value::Bytes(order)) => {
                add(&mut self.orders, 1, limits::MAX_CORES, "cores in its mapping")?;
                add(&mut self.mapped, numbers(order, 1)?, limits::MAX_TASKS, "tasks in its mapping")
            }
            (5, Value::Bytes(profile)) => {
                add(&mut self.profiles, 1, limits::MAX_MODES, "profiles")?;
                add(&mut self.modes, messages(profile, 2)?, limits::MAX_MODES, "modes in profiles")
            }
            _ => Ok(()),
        })
    }

    fn platform(&mut self, bytes: &[u8]) -> Result<(), Failure> {
        walk(bytes, |number, value| {
            let (1, Value::Bytes(cluster)) = (number, value) else { return Ok(()) };
            add(&mut self.clusters, 1, limits::MAX_CLUSTERS, "clusters")?;
            let levels = messages(cluster, 4)?;
            self.levels += levels;
            add(&mut 0, levels, limits::MAX_LEVELS, "levels in one cluster")
        })
    }
}

/// The id of a request on a stream, as far as it can be read from bytes that may be cut or broken.
pub(crate) fn stream_id(bytes: &[u8]) -> String {
    let mut id: &[u8] = &[];
    let _ = walk(bytes, |number, value| {
        if let (1, Value::Bytes(bytes)) = (number, value) {
            id = &bytes[..bytes.len().min(MAX_ID_BYTES)];
        }
        Ok(())
    });
    String::from_utf8_lossy(id).into_owned()
}

enum Value<'a> {
    Varint(u64),
    Bytes(&'a [u8]),
}

/// Visits the fields of one message, but for those of fixed width.
fn walk<'a>(
    mut bytes: &'a [u8],
    mut visit: impl FnMut(u32, Value<'a>) -> Result<(), Failure>,
) -> Result<(), Failure> {
    while !bytes.is_empty() {
        match decode_key(&mut bytes).map_err(Failure::malformed)? {
            (number, WireType::Varint) => {
                let value = decode_varint(&mut bytes).map_err(Failure::malformed)?;
                visit(number, Value::Varint(value))?;
            }
            (number, WireType::LengthDelimited) => {
                let length = decode_varint(&mut bytes).map_err(Failure::malformed)?;
                let field = usize::try_from(length).ok().and_then(|end| bytes.split_off(..end));
                let field = field.ok_or_else(|| Failure::malformed("a field is cut short"))?;
                visit(number, Value::Bytes(field))?;
            }
            (number, other) => skip_field(other, number, &mut bytes, DecodeContext::default())
                .map_err(Failure::malformed)?,
        }
    }
    Ok(())
}

/// The length of a repeated integer field, packed or not. A varint has one byte below 0x80.
fn numbers(message: &[u8], field: u32) -> Result<usize, Failure> {
    count(message, field, |value| match value {
        Value::Varint(_) => 1,
        Value::Bytes(packed) => packed.iter().filter(|&&byte| byte < 0x80).count(),
    })
}

/// The length of a repeated message field.
fn messages(message: &[u8], field: u32) -> Result<usize, Failure> {
    count(message, field, |_| 1)
}

fn count(message: &[u8], field: u32, items: impl Fn(Value) -> usize) -> Result<usize, Failure> {
    let mut total = 0;
    walk(message, |number, value| {
        total += if number == field { items(value) } else { 0 };
        Ok(())
    })?;
    Ok(total)
}

fn add(total: &mut usize, more: usize, limit: usize, what: &str) -> Result<(), Failure> {
    *total += more;
    if *total > limit {
        let message = format!("the request has more than {limit} {what}, which is the limit");
        return Err(Refusal::OverLimit(message).into());
    }
    Ok(())
}
