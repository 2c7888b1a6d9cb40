//! What the pictures say about a plan: its critical path, its power, and which task is which.

use crate::shell::Shell;
use crate::svg::Picture;
use serde_json::json;
use std::collections::HashSet;

fn chart(problem: &str, flags: &str) -> Picture {
    Picture(Shell::new().pipe(problem, &format!("solve - --svg - {flags}")).ok().out)
}

/// The names of the framed bars.
fn critical(chart: &Picture) -> Vec<String> {
    let bars = chart.bars();
    let framed = |frame: crate::svg::Rect| {
        let bar = bars.iter().find(|bar| (bar.x, bar.y) == (frame.x, frame.y)).unwrap();
        bar.tip.split(':').next().unwrap().to_owned()
    };
    chart.rects("critical").into_iter().map(framed).collect()
}

#[test]
fn the_critical_path_is_the_heaviest_of_the_chains_that_reach_the_deadline() {
    // Both branches are stretched to the same end, and a task of no work hides the heavy one.
    let problem = "deadline: 12\ntasks:\n  light: {work: 1}\n  heavy: {work: 4}\n  \
                   gate: {work: 0, predecessors: [heavy]}\n  \
                   last: {work: 2, predecessors: [light, gate]}";
    assert_eq!(critical(&chart(problem, "")), ["heavy", "last"]);
    Shell::new().pipe(problem, "solve -").ok().prints("critical  heavy → last\n");
}

#[test]
fn the_critical_path_follows_a_busy_core_and_stops_at_a_release() {
    let problem = "deadline: 9\nplatform: {cores: 2, levels: [1]}\nmapping: [[a, b, c], [d]]\n\
                   tasks: {a: {work: 1}, b: {work: 2, release: 4}, c: {work: 3}, d: {work: 5}}";
    assert_eq!(critical(&chart(problem, "")), ["b", "c"]);
}

#[test]
fn a_long_critical_path_is_counted_to_fit_the_line() {
    let edges: String = (1..40).map(|n| format!("step{} -> step{n};", n - 1)).collect();
    let run = Shell::new().pipe(&format!("digraph {{ {edges} }}"), "solve - --slack 2").ok();
    run.prints("critical  step0 → step1 → step2 → step3 → step4 → step5 → 33 more → step39\n");
}

/// Two cores that idle at 1 W. One draws 8 W for 1 s, and the other for 2 s of the 4.
const UNEVEN: &str = "deadline: 4s\nmapping: [[short], [long]]\n\
                      platform: {cores: 2, idle_power: 1W, levels: [{speed: 1GHz, power: 8W}]}\n\
                      tasks: {short: {work: 1e9}, long: {work: 2e9}}";

#[test]
fn power_is_drawn_over_time_and_each_tip_gives_its_tasks_energy() {
    let chart = chart(UNEVEN, "");
    chart
        .shows("title", "short: core 0, 0 s to 1 s, at speed 1 GHz, energy 8 J")
        .shows("title", "long: core 1, 0 s to 2 s, at speed 1 GHz, energy 16 J")
        .shows("text", "power: mean 7.25 W, peak 16 W");
    let outline = chart.outlines("power").remove(0);
    let ((left, floor), (right, _), (_, peak)) =
        (outline[0], outline[outline.len() - 1], outline[1]);
    let steps = outline[1..outline.len() - 1].iter().step_by(2).map(|(x, y)| {
        [4.0 * (x - left) / (right - left), 16.0 * (floor - y) / (floor - peak)].map(f64::round)
    });
    assert_eq!(steps.collect::<Vec<_>>(), [[0.0, 16.0], [1.0, 9.0], [2.0, 2.0]]);
}

#[test]
fn a_trace_counts_the_same_power() {
    let trace = Shell::new().pipe(UNEVEN, "solve - --trace -").json();
    let events = trace["traceEvents"].as_array().unwrap().iter();
    let counts =
        events.filter(|e| e["name"] == "total").map(|e| json!([e["ts"], e["args"]["power"]]));
    assert_eq!(
        json!(counts.collect::<Vec<_>>()),
        json!([[0.0, 16.0], [1e6, 9.0], [2e6, 2.0], [4e6, 0.0]])
    );
}

#[test]
fn long_names_stay_inside_their_bars_and_still_differ() {
    let task = |n: usize| {
        let name = format!("SURVEY.SURVEY.MEASURE_WIDTHS.WWWW_CALIBRATE_{n}_OF_THE_WHOLE");
        json!({"name": name, "work": 2 + n})
    };
    let problem = json!({"tasks": (0..8).map(task).collect::<Vec<_>>()}).to_string();
    let chart = chart(&problem, "--cores 1 --levels 1 --slack 1");
    let mut seen = HashSet::new();
    for bar in chart.bars().iter().filter(|bar| bar.width > 45.0) {
        let caption = chart.captions(bar).remove(0);
        // A column of 10-pixel text of fixed width takes 6 pixels.
        assert!(6.0 * (caption.chars().count() as f64) < bar.width, "{caption} in {bar:?}");
        let number = bar.tip.chars().find(char::is_ascii_digit).unwrap();
        assert!(caption.contains(number), "{caption} on {}", bar.tip);
        seen.insert(caption);
    }
    assert_eq!(seen.len(), 7);
}

#[test]
fn labels_stand_for_names_except_in_files_for_programs() {
    let dax = r#"<adag><job id="J1" name="crop" runtime="1"/><job id="J2" name="crop" runtime="1"/>
        <job id="J3" name="stitch" runtime="1"/><child ref="J3"><parent ref="J1"/></child></adag>"#;
    let shell = Shell::new();
    let run = shell.pipe(dax, "solve - --slack 2 --svg a.svg --csv a.csv --trace a.json").ok();
    run.prints("crop → stitch").prints("\ncrop (J2)  core").prints("\nstitch     core");
    let chart = Picture(shell.read("a.svg"));
    assert_eq!(chart.captions(&chart.bar("stitch (J3): core"))[0], "stitch");
    assert_eq!(chart.captions(&chart.bar("crop (J2): core"))[0], "crop (J2)");
    assert!(shell.read("a.json").contains(r#""name":"stitch""#));
    assert!(shell.read("a.csv").contains("\n2,J3,"));

    let dot = r#"digraph { p0x1 [label="read"]; p0x2 [label="write"]; p0x1 -> p0x2 }"#;
    shell.pipe(dot, "solve - --slack 2").ok().prints("read → write");
}

/// The colour of the stripe above a bar.
fn stripe(chart: &Picture, start_of_tip: &str) -> String {
    let bar = chart.bar(start_of_tip);
    let is_above = |y: f64| (bar.y - bar.height / 2.0..bar.y).contains(&y);
    chart.rects("group").into_iter().find(|s| s.x == bar.x && is_above(s.y)).unwrap().fill
}

/// Two stages, which the profile numbers from 1.
const PROFILE: &str = "stage,instruction,frequency,time,energy\n\
                       1,forward,900,1,5\n1,backward,900,2,9\n2,forward,900,1,5\n2,backward,1200,2,9\n";

#[test]
fn a_pipelines_rows_are_stages_with_forward_and_backward_told_apart() {
    let chart = chart(PROFILE, "--microbatches 5 --slack 1");
    chart.shows("text", "stage 1").shows("text", "stage 2");
    chart.shows("text", "forward").shows("text", "backward");
    assert_eq!(chart.captions(&chart.bar("B3/2, backward: stage 2"))[0], "B3");
    assert_eq!(stripe(&chart, "F0/1"), stripe(&chart, "F4/2"));
    assert_ne!(stripe(&chart, "F0/1"), stripe(&chart, "B0/1"));
    (Shell::new().pipe(PROFILE, "solve - --microbatches 5 --slack 1").ok())
        .prints("20 steps on 2 stages")
        .prints("\nstage 1  forward   │")
        .prints("\nstage 2  backward  │");
}

#[test]
fn zeus_gets_each_stages_frequencies_in_running_order() {
    let (shell, line) = (Shell::new(), "solve - --microbatches 1 --slack 1");
    let run = shell.pipe(PROFILE, &format!("{line} --zeus plan.py")).ok();
    assert!(!run.err.contains("warning"), "{}", run.err);
    let stages = r#"[[("forward",900),("backward",900)],[("forward",900),("backward",1200)],]"#;
    assert_eq!(shell.read("plan.py").split_whitespace().collect::<String>(), stages);
    shell.pipe(PROFILE, &format!("{line} --zeus plan.txt")).ok().says("ends in .py");
    shell.run("solve chain.csv --slack 2 --zeus no.py").fails(2, "is for a pipeline's profile");
    assert!(!shell.path("no.py").exists());
}

#[test]
fn periodic_applications_are_told_apart() {
    let tgff = "@TASK_GRAPH 0 {\nPERIOD 5\nTASK sense TYPE 0\n}\n\
                @TASK_GRAPH 1 {\nPERIOD 10\nTASK log TYPE 0\n}\n\
                @PROC 0 {\n# type version task_time\n0 0 1\n}\n";
    let shell = Shell::new();
    shell.pipe(tgff, "solve - --graph all --cores 1 --svg a.svg --trace a.json").ok();
    let chart = Picture(shell.read("a.svg"));
    let tips = |task: &str| {
        let tips = chart.bars().into_iter().map(|bar| bar.tip);
        tips.filter(|tip| tip.contains(task)).collect::<Vec<_>>()
    };
    let (sense, log) = (tips("sense"), tips("log"));
    assert_eq!(stripe(&chart, &sense[0]), stripe(&chart, &sense[1]));
    assert_ne!(stripe(&chart, &sense[0]), stripe(&chart, &log[0]));
    // The legend and the trace call an application what its tips do.
    let application = log[0].split([',', ':']).nth(1).unwrap().trim();
    chart.shows("text", application);
    assert!(shell.read("a.json").contains(&format!(r#""application":"{application}""#)));
}
