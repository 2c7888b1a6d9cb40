//! Data, links, pins, switch times and objectives in Slackline's own files.

use crate::{assert_refused, read};
use serde_json::json;
use slackline_formats::read_platform;
use slackline_proto::v1::{Problem, SolveRequest};

pub const YAML: &str = "objective: makespan
energy_limit: 30mJ
platform:
  clusters:
    - {name: cpu, cores: 2, levels: [1GHz], switch_time: 50us}
    - {name: dsp, cores: 1, levels: [500MHz]}
  link: {latency: 2us, bandwidth: 1.6GB/s, energy_per_data: 2nJ/B}
  routes:
    - {a: cpu, b: dsp, bandwidth: 800Mbit/s}
    - {a: 1, b: 1}
tasks:
  grab: {work: 1M, cores: [1]}
  fft: {work_by_cluster: {dsp: 2ms, cpu: 3M}, predecessors: {grab: 4MB}}
  code: {work_by_cluster: {dsp: 5M}, predecessors: [grab, fft], data: {fft: 1kB}}
  send: {work: 1M, cores: cpu, predecessors: [fft, code], data: 8}
";

#[test]
fn the_hardware_can_be_typed() {
    let expected = json!({
        "objective": "OBJECTIVE_MAKESPAN", "energyLimit": 0.03,
        "platform": {
            "clusters": [
                {"name": "cpu", "cores": 2, "levels": [{"speed": 1e9}], "switchTime": 5e-5},
                {"name": "dsp", "cores": 1, "levels": [{"speed": 5e8}]}],
            "link": {"latency": 2e-6, "bandwidth": 1.6e9, "energyPerData": 2e-9},
            "routes": [{"b": 1, "link": {"bandwidth": 1e8}}, {"a": 1, "b": 1}]},
        "tasks": [
            {"name": "grab", "work": 1e6, "cores": [1]},
            {"name": "fft", "workByCluster": [3e6, 1e6], "predecessors": [0], "data": [4e6]},
            {"name": "code", "workByCluster": [5e6, 5e6], "cores": [2], "predecessors": [0, 1], "data": [0, 1e3]},
            {"name": "send", "work": 1e6, "cores": [0, 1], "predecessors": [1, 2], "data": [8, 8]}]
    });
    assert_eq!(read(YAML).problem, serde_json::from_value::<Problem>(expected).unwrap());
}

#[test]
fn the_apis_json_reads_back_unchanged() {
    let options = json!({"startFrom": {"energy": 2, "slots": [{"core": 1, "finish": 3, "level": 0}, {}]}, "units": {"joules": true}});
    let request = SolveRequest {
        problem: Some(read(YAML).problem),
        options: serde_json::from_value(options).unwrap(),
    };
    let document = read(serde_json::to_string(&request).unwrap());
    assert_eq!(
        SolveRequest { problem: Some(document.problem), options: document.options },
        request
    );
}

#[test]
fn work_and_pins_follow_their_clusters_to_another_platform() {
    let platform = |text: &str| read_platform(text.as_bytes()).unwrap();
    let mut document = read(YAML.replace("{dsp: 2ms, cpu: 3M}", "[3M, 2ms]"));
    let swapped =
        "clusters: [{name: dsp, cores: 2, levels: [1GHz]}, {name: cpu, cores: 1, levels: [1GHz]}]";
    document.set_platform(platform(swapped)).unwrap();
    let tasks = &document.problem.tasks;
    assert_eq!(
        (&tasks[1].work_by_cluster[..], &tasks[2].cores[..], &tasks[3].cores[..]),
        (&[2e6, 3e6][..], &[0, 1][..], &[2][..])
    );
    let error = document.set_platform(platform("{name: gpu, levels: [1]}")).unwrap_err();
    assert_eq!(
        error.to_string(),
        "line 13: task \"fft\": the platform has no cluster \"cpu\"; it has \"gpu\""
    );
}

#[test]
fn faults_have_lines() {
    for (old, new, expected) in [
        ("objective: makespan", "objective: time", "line 1: objective: unknown objective"),
        ("1.6GB/s", "1.6GB", "line 7: platform: link: bandwidth: cannot read"),
        ("1.6GB/s", "0", "bandwidth: found \"0\", but expected a number above 0"),
        ("b: dsp", "b: dps", "line 9: platform: routes: b: there is no cluster \"dps\""),
        ("cores: [1]", "cores: 2", "line 12: task \"grab\": cores: this lists the cores"),
        (
            "{dsp: 2ms, cpu: 3M}",
            "[1, 2, 3]",
            "line 13: task \"fft\": its work is given for 3 clusters",
        ),
        ("{dsp: 5M},", "{dsp: 5M}, cores: [0],", "no work for any core that it may run on"),
        ("data: {fft:", "data: {send:", "line 14: task \"code\": data: this is no predecessor"),
        ("data: 8", "data: [8]", "line 15: task \"send\": data: 1 size for 2 predecessors"),
    ] {
        assert_refused(YAML.replace(old, new), expected);
    }
}
