//! Short ways to state a problem, solve it and judge the answer.

use std::time::Duration;

use slackline_solver::{
    Algorithm, Cluster, Error, Execution, Level, Options, Problem, Solution, Spec, Speeds, Task,
    solve,
};

/// Tasks named `t0`, `t1` and so on, from their work and predecessors.
pub fn tasks(list: &[(f64, &[u32])]) -> Vec<Task> {
    let task = |(j, &(work, predecessors)): (usize, &(f64, &[u32]))| {
        let mut task = Task::new(work, predecessors.to_vec());
        task.name = format!("t{j}");
        task
    };
    list.iter().enumerate().map(task).collect()
}

pub fn range(cores: u32, min: f64, max: f64) -> Cluster {
    Cluster::new(cores, Speeds::Range { min, max })
}

pub fn levels(cores: u32, speeds: &[f64]) -> Cluster {
    Cluster::new(cores, Speeds::Levels(speeds.iter().map(|&s| Level::new(s, None)).collect()))
}

/// Works 2; (3 || 4); 1, due at 10.
pub fn diamond(cluster: Cluster) -> Spec {
    Spec::new(tasks(&[(2.0, &[]), (3.0, &[0]), (4.0, &[0]), (1.0, &[1, 2])]), vec![cluster], 10.0)
}

pub fn execution(core: u32, start: f64, speed: f64, finish: Option<f64>) -> Option<Box<Execution>> {
    let mut execution = Execution::new(core, start, speed);
    execution.finish = finish;
    Some(Box::new(execution))
}

#[track_caller]
pub fn assert_close(actual: f64, expected: f64, share: f64) {
    assert!((actual - expected).abs() <= share * expected.abs(), "{actual} is not {expected}");
}

#[track_caller]
pub fn assert_mentions(message: &str, words: &[&str]) {
    for word in words {
        assert!(message.contains(word), "{word:?} is missing from: {message}");
    }
}

/// A budget that no test's search reaches, so that no answer depends on the machine's load.
pub fn unhurried(algorithm: Algorithm) -> Options {
    let mut options = Options::new(algorithm);
    options.budget = Some(Duration::from_secs(600));
    options
}

/// AUTO with this budget in milliseconds.
pub fn within(milliseconds: u64) -> Options {
    let mut options = Options::new(Algorithm::Auto);
    options.budget = Some(Duration::from_millis(milliseconds));
    options
}

/// Four small cores and two large ones, each cluster on one clock.
pub fn big_little() -> Vec<Cluster> {
    let cluster = |cores, work_per_cycle, table: &[(f64, f64)]| {
        let levels = table.iter().map(|&(speed, power)| Level::new(speed, Some(power)));
        let mut cluster = Cluster::new(cores, Speeds::Levels(levels.collect()));
        (cluster.work_per_cycle, cluster.shared_clock) = (work_per_cycle, true);
        cluster
    };
    vec![
        cluster(4, 0.5, &[(0.4, 0.03), (0.8, 0.07), (1.4, 0.2)]),
        cluster(2, 1.0, &[(0.6, 0.15), (1.0, 0.3), (1.4, 0.6), (1.8, 1.1)]),
    ]
}

pub fn problem(spec: &Spec) -> Problem {
    Problem::new(spec.clone()).unwrap_or_else(|error| panic!("{error}: {spec:?}"))
}

/// `None` if the algorithm does not fit the problem.
pub fn try_with(options: &Options, spec: &Spec) -> Option<Solution> {
    match solve(&problem(spec), options) {
        Ok(solution) if solution.false_bounds > 0 => panic!("a plan beat a bound: {spec:?}"),
        Ok(solution) => Some(solution),
        Err(Error::Unsuited(_)) => None,
        Err(error) => panic!("{}: {error}: {spec:?}", options.algorithm),
    }
}

pub fn solved(algorithm: Algorithm, spec: &Spec) -> Solution {
    try_with(&unhurried(algorithm), spec).unwrap_or_else(|| panic!("{algorithm} refused {spec:?}"))
}

pub fn energy(algorithm: Algorithm, spec: &Spec) -> f64 {
    let solution = solved(algorithm, spec);
    solution.plan.unwrap_or_else(|| panic!("{algorithm}: {}: {spec:?}", solution.detail)).energy
}
