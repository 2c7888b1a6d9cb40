//! The application and the processor. Both are made up: a camera pipeline at 30 frames a second,
//! on four cores with a clock each.

use rand::Rng;
use slackline_client::v1;

/// Seconds from a frame's start to its deadline.
pub const PERIOD: f64 = 1.0 / 30.0;
pub const TOP_SPEED: f64 = 2e9;
/// The levels go down from here to 0, by a tenth of the top speed each.
pub const TOP_LEVEL: u32 = 8;
const CORES: u32 = 4;
/// A core draws this times its speed cubed: 2 W at the top.
const COEFFICIENT: f64 = 2.5e-28;
/// A task takes from this share of its worst case up to all of it, unless it overruns.
const BEST_CASE: f64 = 0.4;
const WORST_OVERRUN: f64 = 1.5;

/// Each task's name, worst case in millions of cycles, and predecessors.
const TASKS: &[(&str, f64, &[u32])] = &[
    ("capture", 3.0, &[]),
    ("denoise left", 8.0, &[0]),
    ("denoise right", 8.0, &[0]),
    ("depth", 12.0, &[1, 2]),
    ("lanes", 9.0, &[1]),
    ("signs", 7.0, &[2]),
    ("vehicles", 14.0, &[1]),
    ("pedestrians", 11.0, &[2]),
    ("track", 6.0, &[3, 6, 7]),
    ("locate", 5.0, &[4, 5]),
    ("decide", 6.0, &[8, 9]),
    ("overlay", 4.0, &[4, 8]),
];

/// One frame, with every task at its worst case.
pub fn problem() -> v1::Problem {
    let tasks = TASKS.iter().map(|&(name, megacycles, predecessors)| v1::Task {
        name: name.into(),
        work: megacycles * 1e6,
        predecessors: predecessors.into(),
        ..Default::default()
    });
    let speed = |level| TOP_SPEED * f64::from(10 - (TOP_LEVEL - level)) / 10.0;
    let level = |level| v1::Level { speed: speed(level), power: None };
    let cluster = v1::Cluster {
        cores: CORES,
        levels: (0..=TOP_LEVEL).map(level).collect(),
        coefficient: Some(COEFFICIENT),
        ..Default::default()
    };
    v1::Problem {
        tasks: tasks.collect(),
        platform: Some(v1::Platform { clusters: vec![cluster], ..Default::default() }),
        deadline: PERIOD,
        ..Default::default()
    }
}

/// The cycles that each task of one frame really takes. No policy sees these in advance.
pub fn draw_work(random: &mut impl Rng, overruns: f64) -> Vec<f64> {
    let draw = |task: &(&str, f64, &[u32])| {
        let shares = if random.random_bool(overruns) { 1.0..WORST_OVERRUN } else { BEST_CASE..1.0 };
        task.1 * 1e6 * random.random_range(shares)
    };
    TASKS.iter().map(draw).collect()
}

/// Watts.
pub fn power(speed: f64) -> f64 {
    COEFFICIENT * speed.powi(3)
}
