use crate::{assert_noted, assert_refused, outline, read};
use serde_json::json;
use slackline_proto::v1::SolveRequest;

pub const YAML: &str = "version: 1
deadline: 16.6ms
now: 1 ms
options: {algorithm: auto, budget: 10ms, target_gap: 0.01}
platform:
  clusters:
    - &little {name: little, cores: 2, levels: {400MHz: 20mW}, idle_power: 1mW}
    - {<<: *little, name: big, sharedClock: yes, work-per-cycle: 2}
profiles:
  fft: {modes: [{cluster: big, speed: 1GHz, duration: 2ms, energy: 3mJ}]}
tasks:
  - name: no
    work: 2.5M
    predecessors:
    execution: {core: 1, start: 0, speed: 400MHz, finish: 1ms, level: 0}
  - {name: b, profile: fft, predecessors: no, release: 2ms, deadline: 9ms}
  - {name: c, runtime: 3us, predecessors: [b, 0]}
mapping: [[], [no, c], {tasks: [b]}]
";

fn request(text: &str) -> SolveRequest {
    let document = read(text);
    SolveRequest { problem: Some(document.problem), options: document.options }
}

#[test]
fn the_whole_model_can_be_typed() {
    let cluster = json!({"name": "little", "cores": 2, "levels": [{"speed": 4e8, "power": 0.02}], "idlePower": 0.001});
    let mut big = cluster.clone();
    (big["name"], big["sharedClock"], big["workPerCycle"]) = (json!("big"), json!(true), json!(2));
    let expected = json!({
        "options": {"algorithm": "ALGORITHM_AUTO", "budget": "0.010s", "targetGap": 0.01},
        "problem": {
            "deadline": 0.0166, "now": 0.001,
            "platform": {"clusters": [cluster, big]},
            "profiles": [{"name": "fft", "modes": [{"cluster": 1, "speed": 1e9, "duration": 0.002, "energy": 0.003}]}],
            "tasks": [
                {"name": "no", "work": 2.5e6, "execution": {"core": 1, "speed": 4e8, "finish": 0.001, "level": 0}},
                {"name": "b", "profile": 0, "predecessors": [0], "release": 0.002, "deadline": 0.009},
                {"name": "c", "work": 3e-6, "predecessors": [1, 0]}],
            "mapping": [{}, {"tasks": [0, 2]}, {"tasks": [1]}]}
    });
    assert_eq!(request(YAML), serde_json::from_value(expected).unwrap());
}

#[test]
fn the_apis_json_reads_back_unchanged() {
    let mut original = request(YAML);
    // Names that look like other tasks' positions must not confuse the references.
    for (task, name) in original.problem.as_mut().unwrap().tasks.iter_mut().zip(["2", "0", "0"]) {
        task.name = name.to_owned();
    }
    assert_eq!(request(&serde_json::to_string(&original).unwrap()), original);
    let quoted = r#"{"problem": {"tasks": [{"work": "1.5"}, {"predecessors": ["0"]}]}, "options": {"algorithm": 3}}"#;
    assert_eq!(request(quoted), serde_json::from_str(quoted).unwrap());
}

#[test]
fn numbers_refer_to_names_only_where_that_is_clear() {
    let numbered = read("tasks:\n  1: {work: 5}\n  2: {work: 6, predecessors: [1]}\n");
    assert_eq!(outline(&numbered), "1=5 2=6<1");
    assert_noted(&numbered, "named by numbers");
    let unclear = r#"{"tasks": [{"name": "1", "work": 5}, {"name": "2", "work": 6}, {"work": 1, "predecessors": [1]}]}"#;
    assert_refused(unclear, "1 is one task's name and another's position");
    assert_eq!(outline(&read(unclear.replace("[1]", "[\"1\"]"))), "1=5 2=6 =1<1");
}

#[test]
fn absent_work_is_said() {
    assert_noted(&read("{tasks: [{name: a}], slack: 2}"), "no work is given for 1 task");
}

#[test]
fn faults_have_lines() {
    for (old, new, expected) in [
        (
            "release:",
            "relaese:",
            "line 16: task \"b\": unknown key \"relaese\"; did you mean release?",
        ),
        ("now:", "when:", "line 3: unknown key \"when\"; use one of: tasks,"),
        ("now: 1 ms", "deadline: 2", "line 3: \"deadline\" is given twice"),
        ("now: 1 ms", "slack: 2", "line 3: give deadline or slack, not both"),
        ("now: 1 ms", "now:", "now: the value is missing"),
        ("now: 1 ms", "now: 1GHz", "line 3: now: cannot read \"1GHz\"; write a time"),
        ("idle_power: 1mW", "idle_power: 1mW, idlePower: 2", "idle_power is given twice"),
        ("version: 1", "version: 2\nnew: x", "line 1: this release reads version 1"),
        ("2.5M", "-2", "line 13: task \"no\": work: \"-2\" is negative"),
        ("[b, 0]", "[b, 3]", "line 17: task \"c\": predecessors: there is no task at position 3"),
        ("predecessors:\n", "predecessors: b, c\n", "write several in brackets"),
        ("predecessors:\n", "predecessors: c\n", "line 12: the tasks form a cycle"),
        ("name: b,", "name: c,", "more than one task is named \"c\""),
        (
            "cluster: big",
            "cluster: huge",
            "line 10: profile 0 \"fft\": modes: cluster: there is no",
        ),
        ("algorithm: auto", "algorithm: cvx-sped", "did you mean CVX-speed?"),
        ("    work: 2.5M", "\twork: 2.5M", "line 13: malformed YAML"),
        ("mapping:", "---\nmapping:", "line 19: a second document"),
    ] {
        assert_refused(YAML.replace(old, new), expected);
    }
    assert_refused("{\"tasks\": [\n{\"work\": 1},\n]}", "line 3: malformed JSON");
    assert_refused("{\"tasks\": [\n{\"work\": 1}]", "line 2: malformed JSON");
    assert_refused("{\"tasks\": [{\"work\": 1}]}\n{}", "line 2: malformed JSON");
    assert_refused(
        "{\"tasks\": [\n\n{\"work\": 1e999}]}",
        "line 3: task 0: work: \"1e999\" is too large",
    );
}

#[test]
fn in_protobufs_json_a_number_in_quotes_is_a_position() {
    let problem = r#"{"tasks": [{"name": "2", "work": 4}, {"name": "0", "work": 5}, {"name": "z", "predecessors": ["0"]}]}"#;
    let text = format!(r#"{{"problem": {problem}}}"#);
    assert_eq!(request(&text), serde_json::from_str(&text).unwrap());
    assert_noted(&read(&text), "\"0\" counts as a position");
    assert_eq!(read(problem).problem.tasks[2].predecessors, [1]);
}

#[test]
fn yaml_that_holds_the_titles_of_a_sheet_is_still_yaml() {
    let text = "mapping: [[a, task, time, b]]\ntasks: {a: {work: 1}, task: {work: 1}, time: {work: 1}, b: {work: 1}}";
    assert_eq!(outline(&read(text)), "a=1 task=1 time=1 b=1");
}
