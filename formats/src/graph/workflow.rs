//! A workflow: jobs with recorded run times, which pass data to each other in files.

use super::builder::Graph;
use crate::document::Document;
use crate::error::{Error, Result};
use crate::limits::MAX_VALUES;
use crate::options::Format;
use crate::quantity::{Quantity, Work, parse_signed};
use crate::words::{counted, quoted};
use std::collections::{BTreeMap, HashMap, HashSet};

pub(crate) struct Job<'a> {
    pub id: &'a str,
    pub label: Option<&'a str>,
    pub run_time: &'a str,
    /// How many cores it asks for.
    pub cores: Option<&'a str>,
    pub line: usize,
}

/// What a job does with a file.
#[derive(Clone, Copy)]
pub(crate) struct Access {
    reads: bool,
    writes: bool,
}

impl Access {
    /// By the word that Pegasus and WfFormat have for it.
    pub fn named(link: &str) -> Self {
        let is = |word: &str| link.trim().eq_ignore_ascii_case(word);
        Self { reads: is("input") || is("inout"), writes: is("output") || is("inout") }
    }
}

/// The jobs that use a file, each with the size that it gives.
#[derive(Default)]
struct File {
    readers: BTreeMap<u32, Option<f64>>,
    writers: BTreeMap<u32, Option<f64>>,
}

/// Jobs and their files first, then the stated edges, then [`Workflow::finish`].
pub(crate) struct Workflow {
    pub graph: Graph,
    files: BTreeMap<String, File>,
    /// For each job, those that are stated to come before it.
    parents: Vec<HashSet<u32>>,
    negative_run_times: usize,
    bad_sizes: usize,
    wide_jobs: usize,
}

impl Workflow {
    pub fn new(format: Format) -> Self {
        Self {
            graph: Graph::new(format),
            files: BTreeMap::new(),
            parents: Vec::new(),
            negative_run_times: 0,
            bad_sizes: 0,
            wide_jobs: 0,
        }
    }

    /// Adds a job. `kind` is the format's word for one.
    pub fn add(&mut self, kind: &str, job: &Job) -> Result<u32> {
        let time = parse_signed(job.run_time, Quantity::Time).map_err(|error| {
            Error::at(job.line, error.message).within(format_args!("{kind} {}", quoted(job.id)))
        })?;
        // Clocks that disagree make some recorded times negative.
        self.negative_run_times += usize::from(time < 0.0);
        let cores = job.cores.and_then(|cores| cores.parse::<f64>().ok());
        self.wide_jobs += usize::from(cores.is_some_and(|cores| cores > 1.0));
        let position = self.graph.add(job.id, Work::RunTime(time.max(0.0)), job.line)?;
        self.graph.document.label_latest(job.label.unwrap_or(""));
        self.parents.push(HashSet::new());
        Ok(position)
    }

    pub fn uses(&mut self, job: u32, name: &str, access: Access, size: Option<&str>) {
        let size = size.filter(|text| !text.trim().is_empty()).map(|text| {
            let size = parse_signed(text, Quantity::Data).ok().filter(|&size| size >= 0.0);
            self.bad_sizes += usize::from(size.is_none());
            size.unwrap_or(0.0)
        });
        let file = self.files.entry(name.to_owned()).or_default();
        for (does, jobs) in [(access.reads, &mut file.readers), (access.writes, &mut file.writers)]
        {
            if does {
                let known = jobs.entry(job).or_default();
                *known = known.or(size);
            }
        }
    }

    /// Adds an edge that the file states.
    pub fn link(&mut self, before: u32, after: u32, line: usize) -> Result<()> {
        if self.parents[after as usize].insert(before) {
            self.graph.link(before, after, 0.0, line)?;
        }
        Ok(())
    }

    pub fn finish(mut self) -> Result<Document> {
        let implied = self.pass_files()?;
        let document = &mut self.graph.document;
        for (count, thing) in [
            (self.negative_run_times, "negative run time"),
            (self.bad_sizes, "negative or unreadable file size"),
        ] {
            let warning = || format!("{} counted as 0", counted(count, thing));
            document.warnings.extend((count > 0).then(warning));
        }
        let wide = format!("the wish of {} for many cores", counted(self.wide_jobs, "job"));
        document.leave_out([(self.wide_jobs > 0).then(|| format!("{wide} (each gets one)"))]);
        if implied == 0 {
            return self.graph.finish();
        }
        let note =
            format!("{} added from a file's one writer to its readers", counted(implied, "edge"));
        document.notes.push(note.clone());
        let explained =
            |error: Error| Error { message: format!("{} [{note}]", error.message), ..error };
        self.graph.finish().map_err(explained)
    }

    /// Puts each file's size on the edges from its writers to its readers. Only a file with one
    /// writer implies an edge that is not stated. Tells how many were implied.
    fn pass_files(&mut self) -> Result<usize> {
        let mut data: HashMap<(u32, u32), f64> = HashMap::new();
        let (mut unordered, mut steps) = (Vec::new(), 0);
        for (name, File { readers, writers }) in &self.files {
            let mut is_unordered = false;
            for (&reader, &read) in readers {
                let parents = &self.parents[reader as usize];
                let sources: Vec<u32> = if writers.len() <= parents.len().max(1) {
                    let is_source = |job: &u32| writers.len() == 1 || parents.contains(job);
                    writers.keys().copied().filter(is_source).collect()
                } else {
                    parents.iter().copied().filter(|job| writers.contains_key(job)).collect()
                };
                steps += writers.len().min(parents.len());
                if steps > MAX_VALUES {
                    let line = self.graph.document.lines[reader as usize];
                    return Err(Error::too_many(
                        line,
                        MAX_VALUES,
                        "pairs of a writer and a reader",
                    ));
                }
                is_unordered |= writers.len() > 1 && sources.is_empty() && parents.is_empty();
                for writer in sources.into_iter().filter(|&writer| writer != reader) {
                    *data.entry((writer, reader)).or_default() +=
                        read.or(writers[&writer]).unwrap_or(0.0);
                }
            }
            unordered.extend(is_unordered.then_some(name));
        }
        if let Some(first) = unordered.first() {
            self.graph.document.warnings.push(format!(
                "no edge follows from {} with several writers, such as {}; state the jobs' order",
                counted(unordered.len(), "file"),
                quoted(first)
            ));
        }
        let mut implied = 0;
        for ((writer, reader), size) in data {
            implied += usize::from(!self.parents[reader as usize].contains(&writer));
            let line = self.graph.document.lines[reader as usize];
            self.graph.link(writer, reader, size, line)?;
        }
        Ok(implied)
    }
}
