//! The flags that add to a file, and what the command says where the two do not meet.

use crate::assert_near;
use crate::shell::Shell;
use serde_json::{Value, json};

const SIZED: &str = "name,work,predecessors,data\na,1,,\nb,3,a,4MB\n";
/// Only table 2 meets the deadline, and only table 1 can run type 1 of graph 1.
const TGFF: &str = "@G 0 {\nPERIOD 8\nTASK a TYPE 0\nTASK b TYPE 0\nARC x FROM a TO b TYPE 0\nHARD_DEADLINE d ON a AT 5\n}\n\
    @G 1 {\nPERIOD 4\nTASK c TYPE 1\n}\n\
    @PE 0 {\n# type exec_time power\n0 7 1\n}\n@PE 1 {\n# type exec_time power\n0 6 2\n1 1 2\n}\n\
    @PE 2 {\n# type exec_time power\n0 2 9\n}";

fn problem(text: &str, flags: &str) -> Value {
    Shell::new().pipe(text, &format!("convert - {flags}")).json()["problem"].clone()
}

#[test]
fn flags_state_the_link_and_the_switch_time() {
    let flags = "--deadline 9 --platform rk3399 --bandwidth 1.6GB/s --latency 2us --transfer-energy 1nJ/B --switch-time 40us";
    let platform = &problem(SIZED, flags)["platform"];
    assert_eq!(
        platform["link"],
        json!({"latency": 2e-6, "bandwidth": 1.6e9, "energyPerData": 1e-9})
    );
    assert_eq!([0, 1].map(|at| platform["clusters"][at]["switchTime"].clone()), [4e-5, 4e-5]);

    let routed = "{tasks: [{work: 1}], platform: {cores: 2, levels: [1], routes: [{a: 0, b: 0, bandwidth: 5}]}}";
    let route = &problem(routed, "--deadline 9 --latency 3")["platform"]["routes"][0];
    assert_eq!(route["link"], json!({"latency": 3.0, "bandwidth": 5.0}));
    Shell::new().run("convert chain.csv --slack 2 --bandwidth 2GB").fails(2, "1.6GB/s");
}

#[test]
fn data_without_a_link_and_a_link_without_data_are_pointed_out() {
    let run = |text: &str, flags: &str| {
        Shell::new().pipe(text, &format!("convert - --slack 2 {flags}")).ok()
    };
    run(SIZED, "").says("transfers are taken as free; --bandwidth counts them");
    run(SIZED, "--latency 1").says("the link has no bandwidth");
    run(SIZED, "--data-from none --bandwidth 1").says("gives no data sizes");
    assert_eq!(run(SIZED, "--bandwidth 1MB/s").err, "");
    let timed = "digraph { a -> b [comm_time=2] }";
    run(timed, "").says("--bandwidth 1 counts them");
    run(timed, "--bandwidth 5").says("the bandwidth divides them");
}

#[test]
fn the_makespan_needs_no_deadline() {
    let open = problem(SIZED, "--objective makespan");
    assert_eq!(
        (&open["objective"], &open["deadline"]),
        (&json!("OBJECTIVE_MAKESPAN"), &Value::Null)
    );
    let limited = problem(SIZED, "--energy-limit 3mJ");
    assert_eq!(
        (&limited["objective"], &limited["energyLimit"]),
        (&open["objective"], &json!(0.003))
    );

    let shell = Shell::new();
    shell.run("convert chain.csv").fails(2, "--objective makespan");
    shell
        .run("convert chain.csv --objective energy --energy-limit 1")
        .fails(2, "leave one of them out");
    let own = "{energy_limit: 2, tasks: [{work: 1}]}";
    assert_eq!(problem(own, "")["objective"], open["objective"]);
    shell.pipe(own, "convert - --objective energy --slack 2").ok().says("energy_limit is left out");
}

#[test]
fn a_files_data_delays_a_task_on_another_core() {
    // The two branches run side by side only if one of them waits for its 4 MB.
    let fork = "name,work,predecessors,data\na,1,,\nb,5,a,4MB\nc,5,a,4MB\n";
    for (flags, makespan) in [("", 6.0), ("--bandwidth 2MB/s", 8.0), ("--bandwidth 1kB/s", 11.0)] {
        let line = format!("solve - --cores 2 --objective makespan --budget 5s --json {flags}");
        assert_near(
            Shell::new().pipe(fork, &line).json()["plan"]["makespan"].as_f64().unwrap(),
            makespan,
        );
    }
}

#[test]
fn a_hyperperiod_on_all_tables_has_a_plan() {
    Shell::new().pipe(TGFF, "solve - --graph all --table all").ok().prints("4 tasks");
}

#[test]
fn a_request_with_the_new_fields_converts_to_itself() {
    let shell = Shell::with("../examples");
    for file in ["tiles.yaml --energy-limit 1J", "periodic.yaml --bandwidth 1GB/s"] {
        let request = shell.run(&format!("convert {file}")).json();
        assert_eq!(shell.pipe(&request.to_string(), "convert -").json(), request);
    }
}

#[test]
fn a_table_that_has_a_plan_is_advised() {
    let shell = Shell::new();
    shell.pipe(TGFF, "solve -").fails(3, "--table 2");
    shell.pipe(TGFF, "solve - --table 2").ok();
    let hopeless = shell.pipe(&TGFF.replace("AT 5", "AT 1"), "solve -");
    assert!(!hopeless.fails(3, "no plan").err.lines().last().unwrap().contains("--table"));
}

#[test]
fn deadlines_that_a_flag_replaces_are_named() {
    Shell::new()
        .pipe(TGFF, "convert - --slack 2")
        .ok()
        .says("--slack replaces all of the file's deadlines");
}

#[test]
fn tables_together_take_the_flags_of_one_cluster_each() {
    let problem = problem(TGFF, "--graph all --table all --cores 2 --speeds 1..2");
    assert_eq!(problem["tasks"][0]["workByCluster"], json!([14.0, 12.0, 4.0]));
    assert_eq!(
        problem["tasks"][3],
        json!({"name": "1/c#1", "release": 4.0, "deadline": 8.0, "workByCluster": [2.0, 2.0, 2.0], "cores": [2, 3]})
    );
    assert_near(problem["platform"]["clusters"][2]["coefficient"].as_f64().unwrap(), 9.0 / 8.0);
    Shell::new()
        .pipe(TGFF, "convert - --table all --platform rk3399")
        .fails(2, "given for 3 clusters");
}

#[test]
fn a_graph_may_have_a_negative_number() {
    assert_eq!(problem(&TGFF.replace("@G 1", "@G -1"), "--graph -1 --table 1")["deadline"], 4.0);
}

#[test]
fn a_top_power_answers_the_warning_about_new_speeds() {
    let line = "convert chain.csv --slack 2 --platform hikey --levels 500MHz --top-power 1W";
    assert!(!Shell::new().run(line).ok().err.contains("does not cover"));
}

#[test]
fn check_reads_the_csv_that_solve_wrote_for_names_like_formulas() {
    let shell = Shell::new();
    let tasks = ["  =1+1", "-x", "\t@y", "'+z", "+z"].map(|name| json!({"name": name, "work": 1}));
    shell.write("odd.json", &json!({"deadline": 9, "tasks": tasks}).to_string());
    shell.run("solve odd.json --csv plan.csv").ok();
    shell.run("check odd.json plan.csv").ok().prints("valid");
}

#[test]
fn a_search_starts_from_any_plan_that_check_reads() {
    let shell = Shell::new();
    let flags = "chain.csv --deadline 8 --levels 0.5,1";
    shell.write("old.csv", "name,core,start,finish,speed\nsecond,0,2,8,0.5\nfirst,0,0,2,0.5\n");
    let request = shell.run(&format!("convert {flags} --start-from old.csv")).json();
    let first = json!({"finish": 2.0, "speed": 0.5, "level": 0});
    assert_eq!(request["options"]["startFrom"]["slots"][0], first);

    shell.run(&format!("solve {flags} -o plan.json")).ok();
    shell.run(&format!("solve {flags} --start-from plan.json -o plan.json")).ok();
    shell.write("short.csv", "name,core,start,finish,speed\nfirst,0,0,2,0.5\n");
    shell
        .run(&format!("solve {flags} --start-from short.csv"))
        .fails(2, "short.csv: task 1 \"second\" has no slot");
    shell.run("solve - --deadline 8 --start-from -").fails(2, "only one input");
}
