//! Transfers and switches, in each output.

use crate::shell::Shell;
use crate::svg::Picture;
use serde_json::{Value, json};

/// `send` runs from 0 to 1, its data travels until 3, and `use` runs until 4.
const TRANSFER: &str = r#"{"deadline": 4, "mapping": [{"tasks": [0]}, {"tasks": [1]}],
    "tasks": [{"name": "send", "work": 1}, {"name": "use", "work": 1, "predecessors": [0], "data": [4]}],
    "platform": {"clusters": [{"cores": 2, "levels": [{"speed": 1}]}],
                 "link": {"bandwidth": 2, "energyPerData": 0.5}}}"#;

/// `hurry` runs at speed 2 until 2, the clock switches until 3, and `stroll` runs at 1 until 5.
fn switch(shared_clock: bool) -> String {
    let levels = json!([{"speed": 1}, {"speed": 2}]);
    let cluster =
        json!({"cores": 2, "levels": levels, "switchTime": 1, "sharedClock": shared_clock});
    let tasks = json!([{"name": "hurry", "work": 4, "deadline": 2}, {"name": "stroll", "work": 2}]);
    let mapping = json!([{"tasks": [0, 1]}]);
    json!({"deadline": 5, "tasks": tasks, "mapping": mapping, "platform": {"clusters": [cluster]}})
        .to_string()
}

/// The cells of a task's row in the terminal's chart, with each run of a glyph written once.
fn row(summary: &str, task: &str) -> String {
    let line = summary.lines().find(|line| line.starts_with(task) && line.contains('│')).unwrap();
    let mut cells: Vec<_> = line.split('│').nth(1).unwrap().chars().collect();
    cells.dedup();
    cells.into_iter().collect()
}

/// The name, the track's name, the start and the length of a trace's slices of one kind.
fn slices(trace: &str, kind: &str) -> Value {
    let trace: Value = serde_json::from_str(trace).unwrap();
    let events = trace["traceEvents"].as_array().unwrap();
    let slice = |event: &Value| {
        let track = events.iter().find(|e| e["name"] == "thread_name" && e["tid"] == event["tid"]);
        json!([event["name"], track.unwrap()["args"]["name"], event["ts"], event["dur"]])
    };
    events.iter().filter(|event| event["cat"] == kind).map(slice).collect()
}

const SOLVE: &str = "solve - --budget 5s --svg a.svg --trace a.json";

#[test]
fn a_transfer_shows_in_the_summary_the_charts_and_the_trace() {
    let shell = Shell::new();
    let run = (shell.pipe(TRANSFER, SOLVE).ok())
        .prints("transfers 1 between cores, of 4 in all, for energy 2; the longest takes 2\n")
        .prints("critical  send → use")
        .prints("~ transfer");
    assert_eq!(row(&run.out, "use"), " ~█");

    let chart = Picture(shell.read("a.svg"));
    chart.shows("title", "transfer from send to use: 1 to 3, data 4, energy 2");
    chart.shows("text", "power: mean 1, peak 1");
    let (arrow, send, receive) =
        (chart.outlines("transfer").remove(0), chart.bar("send"), chart.bar("use"));
    assert!(
        (arrow[0].0 - send.x - send.width).abs() <= 1.1 && arrow[1].0 == receive.x,
        "{arrow:?}"
    );
    assert_eq!(
        slices(&shell.read("a.json"), "transfer"),
        json!([["send → use", "transfers", 1e6, 2e6]])
    );
}

#[test]
fn a_switch_shows_in_the_summary_the_charts_and_the_trace() {
    for (shared_clock, track) in [(false, "core 0"), (true, "clock")] {
        let shell = Shell::new();
        let run = shell.pipe(&switch(shared_clock), SOLVE).ok();
        let run = run.prints("switches  1 change of speed, 1 in all\n").prints("/ switch");
        assert_eq!(row(&run.out, "stroll"), " /▁");
        let chart = Picture(shell.read("a.svg"));
        let hatching = chart.bar("switch from speed 2 to 1: 2 to 3");
        assert_eq!(hatching.height > 2.0 * chart.bar("hurry").height, shared_clock);
        assert_eq!(slices(&shell.read("a.json"), "switch"), json!([["switch", track, 2e6, 1e6]]));
    }
}

#[test]
fn many_transfers_are_thinned_in_the_chart_and_never_overlap_in_the_trace() {
    // Each of 13 tasks sends to each of 13 others, all on cores of their own.
    let task =
        |n: u32| json!({"work": 1, "predecessors": Vec::from_iter(0..if n < 13 { 0 } else { 13 })});
    let problem = json!({
        "tasks": (0..26).map(task).collect::<Vec<_>>(),
        "mapping": (0..26).map(|n| json!({"tasks": [n]})).collect::<Vec<_>>(),
    });
    let shell = Shell::new();
    shell.pipe(&problem.to_string(), &format!("{SOLVE} --levels 1 --latency 1 --deadline 3")).ok();
    let chart = Picture(shell.read("a.svg"));
    chart.shows("text", "transfer (150 of 169: critical or longest)");
    assert_eq!(chart.outlines("transfer").len(), 150);
    assert_eq!(shell.read("a.json").matches(r#"{"name":"transfers"}"#).count(), 169);
}

#[test]
fn check_names_the_transfer_or_switch_that_a_plan_ignores() {
    let shell = Shell::new();
    shell.write("transfer.json", TRANSFER);
    let plan = "name,core,start,finish,speed\nsend,0,0,1,1\nuse,1,2,3,1\n";
    (shell.pipe(plan, "check transfer.json -").fails(5, "breaks 1 rule"))
        .prints("\"use\") starts at 2 on core 1, before the transfer")
        .prints("\"send\") on core 0 arrives at 3");
    shell.write("switch.json", &switch(false));
    let plan = "name,core,start,finish,speed\nhurry,0,0,2,2\nstroll,0,2,4,1\n";
    (shell.pipe(plan, "check switch.json -").fails(5, "breaks 1 rule"))
        .prints("\"stroll\") starts at 2, before its clock's switch from speed 2");
}
