//! Seeded mutations of a file in each format. `SLACKLINE_FUZZ_ROUNDS` makes the run longer.

use crate::{dataflow, dot, exports, graph_files, options, periodic, pipeline, plans, saga};
use crate::{sheets, stg, tgff, transfers, typed, workflows};
use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64;
use slackline_formats::{Document, Error, Format, built_in_platform, read_platform, read_problem};
use std::panic::catch_unwind;

pub const PROBLEMS: [&str; 18] = [
    workflows::DAX,
    workflows::WFFORMAT,
    workflows::PEGASUS,
    stg::STG,
    dot::DOT,
    tgff::TGFF,
    sheets::CSV,
    exports::PLANNER,
    exports::PANDAS,
    typed::YAML,
    transfers::YAML,
    periodic::YAML,
    graph_files::NODE_LINK,
    graph_files::GRAPHML,
    graph_files::GML,
    saga::SAGA,
    dataflow::SDF,
    dataflow::CSDF,
];

/// Words that mean something to one parser or another, with spaces between them.
const SPLINTERS: &str = "{ } [ ] < > \" ' \\ # @ , ; : = - + . .. -> -- /* // \n \r \t \0 é 語 \u{A0} \u{FEFF} \
    &a *a <<: --- ~ 0 -1 1e999 1e-999 4294967296 99999999999999999999 e2147483647 NaN ms GHz subgraph () * 3*2 \
    all Total 1:02:03 PT1S FS+1 MB <node> digraph node label nan";

fn mutated(seed: &str, rng: &mut Pcg64) -> Vec<u8> {
    let splinters: Vec<_> = SPLINTERS.split(' ').collect();
    let mut bytes = seed.as_bytes().to_vec();
    for _ in 0..rng.random_range(1..=4) {
        let start = rng.random_range(0..=bytes.len());
        let end = (start + rng.random_range(0..12)).min(bytes.len());
        let donor = PROBLEMS.choose(rng).unwrap().as_bytes();
        let (range, new) = match rng.random_range(0..16) {
            0 => (start..bytes.len(), vec![]),
            1 => (0..start, vec![]),
            2 => (start..end, vec![rng.random()]),
            3..6 => (start..end, vec![]),
            6..8 => (start..start, bytes[start..end].to_vec()),
            8 => (start..end, donor.iter().skip(start % donor.len()).take(30).copied().collect()),
            9..12 => (start..end, splinters.choose(rng).unwrap().as_bytes().to_vec()),
            _ => (start..start, splinters.choose(rng).unwrap().as_bytes().to_vec()),
        };
        bytes.splice(range, new);
    }
    bytes
}

/// Runs `read` on mutations of `seed`, and tells how many it accepted and how many it refused.
fn fuzz(seed: &str, read: fn(&[u8], usize) -> Result<(), Error>) -> [usize; 2] {
    let rounds = std::env::var("SLACKLINE_FUZZ_ROUNDS").map_or(1_000, |n| n.parse().unwrap());
    let mut rng = Pcg64::seed_from_u64(seed.len() as u64);
    let mut counts = [0, 0];
    for round in 0..rounds {
        let bytes = mutated(seed, &mut rng);
        let text = String::from_utf8_lossy(&bytes);
        let result = catch_unwind(|| read(&bytes, round)).unwrap_or_else(|_| panic!("on {text:?}"));
        if let Err(error) = &result {
            let lines = 1..=text.matches(['\n', '\r']).count() + 2;
            assert!(error.line.is_none_or(|line| lines.contains(&line)), "{error} on {text:?}");
        }
        counts[usize::from(result.is_err())] += 1;
    }
    counts
}

/// What a reader accepts is a graph that the solver accepts.
fn assert_sound(document: Document) {
    let tasks = document.problem.tasks.iter();
    let tasks = tasks.map(|task| slackline_solver::Task::new(task.work, task.predecessors.clone()));
    let speeds = slackline_solver::Speeds::Range { min: 1.0, max: 1.0 };
    let clusters = vec![slackline_solver::Cluster::new(1, speeds)];
    slackline_solver::Problem::new(slackline_solver::Spec::new(tasks.collect(), clusters, 1.0))
        .unwrap();
}

#[test]
fn problems() {
    for seed in PROBLEMS {
        let counts = fuzz(seed, |bytes, round| {
            let forced = Format::ALL.get(round % (4 * Format::ALL.len())).copied();
            read_problem(bytes, &options(|o| o.format = forced)).map(assert_sound)
        });
        assert!(!counts.contains(&0), "{counts:?} for {seed}");
    }
}

#[test]
fn hyperperiods_on_all_tables() {
    let counts = fuzz(periodic::TGFF, |bytes, _| {
        let all = options(|o| (o.graph, o.table) = (Some("all".into()), Some("all".into())));
        read_problem(bytes, &all).map(assert_sound)
    });
    assert!(!counts.contains(&0), "{counts:?}");
}

#[test]
fn pipelines_platforms_and_plans() {
    let mut counts = vec![
        fuzz(pipeline::PROFILE, |bytes, _| {
            read_problem(bytes, &options(|o| o.microbatches = Some(2))).map(assert_sound)
        }),
        fuzz(built_in_platform("hikey").unwrap(), |bytes, _| read_platform(bytes).map(drop)),
    ];
    counts.extend(plans::PLANS.map(|seed| fuzz(seed, |bytes, _| plans::plan(bytes).map(drop))));
    assert!(!counts.concat().contains(&0), "{counts:?}");
}
