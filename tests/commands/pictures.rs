use crate::shell::Shell;
use crate::svg::Picture;
use serde_json::{Value, json};

const NAMES: [&str; 4] = ["</text><script>&\"", "=1+1", "\u{1b}[2Jred\n\u{202e}", "漢字 é,;"];

fn awkward() -> Shell {
    let shell = Shell::new();
    let tasks = NAMES.map(|name| json!({"name": name, "work": 1}));
    shell.write("p.json", &json!({"tasks": tasks, "deadline": 2}).to_string());
    shell
}

#[test]
fn names_stay_text_in_svg() {
    let svg = awkward().run("solve p.json --svg -").ok().out;
    let labels = Picture(svg.clone()).texts("text");
    for expected in [NAMES[0], NAMES[1], "\\u{1b}[2Jred\\n\\u{202e}", NAMES[3]] {
        assert!(labels.iter().any(|label| label == expected), "{expected} in {labels:?}");
    }
    assert_eq!(Picture(svg).texts("script"), [""; 0]);
}

#[test]
fn names_stay_text_in_csv_and_read_back() {
    let shell = awkward();
    let rows = shell.run("solve p.json --csv - -o plan.csv").rows();
    let names: Vec<_> = rows[1..].iter().map(|row| row[1].as_str()).collect();
    assert_eq!(names, [NAMES[0], "'=1+1", "\\u{1b}[2Jred\\n\\u{202e}", NAMES[3]]);
    shell.run("check p.json plan.csv").ok();
}

#[test]
fn names_stay_text_in_the_terminal_even_with_colour() {
    let output = awkward().command("solve p.json").env("CLICOLOR_FORCE", "1").output().unwrap();
    let out = String::from_utf8(output.stdout).unwrap();
    assert!(out.contains("\\u{1b}[2J") && !out.contains("\u{1b}[2J"), "{out}");
}

#[test]
fn bars_are_coloured_by_speed_under_their_clusters() {
    let problem = "deadline: 1\nmapping: [[a], [b]]\ntasks: {a: {work: 1}, b: {work: 2}}\n\
                   platform: {clusters: [{name: little, cores: 1, levels: [1]}, {cores: 1, levels: [2]}]}";
    let svg = Shell::new().pipe(problem, "solve - --svg -").ok().out;
    let labels = Picture(svg.clone()).texts("text");
    assert!(
        ["little: 1 core", "cluster 1: 1 core"]
            .iter()
            .all(|name| labels.contains(&name.to_string()))
    );
    assert!(
        svg.contains("fill=\"#313682\"><title>a: core 0")
            && svg.contains("fill=\"#fad73c\"><title>b:")
    );
}

#[test]
fn a_thousand_tasks_stay_compact() {
    let nodes: String = (0..1000).map(|n| format!("t{n};")).collect();
    let shell = Shell::new();
    let run =
        shell.pipe(&format!("digraph {{ {nodes} }}"), "solve - --slack 2 --svg plan.svg").ok();
    assert!(run.out.lines().count() < 30 && run.out.lines().all(|line| line.chars().count() <= 80));
    assert_eq!(Picture(shell.read("plan.svg")).texts("title").len(), 1 + 1000);
}

#[test]
fn a_trace_has_a_slice_for_each_task_in_microseconds() {
    let slices = |line: &str| -> Vec<Value> {
        let trace = Shell::new().run(line).json();
        let events = trace["traceEvents"].as_array().unwrap().iter();
        events.filter(|e| e["ph"] == "X").map(|e| json!([e["name"], e["ts"], e["dur"]])).collect()
    };
    let expected = [json!(["first", 0.0, 2e6]), json!(["second", 2e6, 6e6])];
    assert_eq!(slices("solve chain.csv --levels 0.5 --deadline 8 --trace -"), expected);
    // A horizon of 250,000 years would overflow a viewer's clock, so its unit shrinks.
    assert_eq!(slices("solve chain.csv --levels 5e-13 --deadline 8e12 --trace -"), expected);
}

#[test]
fn a_plan_of_no_work_can_be_drawn() {
    let run =
        Shell::new().pipe("tasks: [{work: 0}]", "solve - --deadline 1 --svg a.svg --trace a.json");
    run.ok().prints("energy    0,");
}
