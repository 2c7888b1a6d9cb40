use crate::shell::Shell;
use serde_json::{Value, json};

const TIMED: &str = "name,work,predecessors\na,2ms,\n";

fn cluster(flags: &str) -> Value {
    let request = Shell::new().run(&format!("convert chain.csv --deadline 1 {flags}")).json();
    request["problem"]["platform"]["clusters"][0].clone()
}

#[test]
fn the_defaults_and_the_flags_make_a_request() {
    let line = "convert chain.csv --slack 1.5 --cores 2 --algorithm apx-sched --budget 10ms --target-gap 1%";
    let expected = json!({
        "problem": {
            "tasks": [{"name": "first", "work": 1.0}, {"name": "second", "work": 3.0, "predecessors": [0]}],
            "platform": {"clusters": [{"cores": 2, "range": {"min": 0.05, "max": 1.0}}]},
            "deadline": 6.0
        },
        "options": {"algorithm": "ALGORITHM_APX_SCHED", "budget": "0.010s", "targetGap": 0.01}
    });
    let shell = Shell::new();
    assert_eq!(shell.run(line).json(), expected);
    assert_eq!(shell.pipe(&expected.to_string(), "convert -").json(), expected);
}

#[test]
fn platform_flags_take_units() {
    assert_eq!(cluster("--speeds 200MHz..1.8GHz")["range"], json!({"min": 2e8, "max": 1.8e9}));
    assert_eq!(
        cluster("--levels 0.1..0.3/3")["levels"],
        json!([{"speed": 0.1}, {"speed": 0.2}, {"speed": 0.3}])
    );
    let measured = json!([{"speed": 6e8, "power": 0.038}, {"speed": 1.2e9}]);
    assert_eq!(cluster("--levels 600MHz=38mW,1.2GHz")["levels"], measured);
    assert_eq!(cluster("--speeds 1..2 --alpha 2 --top-power 2W")["coefficient"], 0.5);
    assert_eq!(cluster("--platform HiKey --cores 2")["cores"], 2);
}

#[test]
fn a_new_exponent_keeps_the_power_at_top_speed() {
    let shell = Shell::new();
    shell.write("board.yaml", "range: 1..2\ntop_power: 8");
    let request =
        shell.run("convert chain.csv --deadline 9 --platform board.yaml --alpha 2").json();
    assert_eq!(request["problem"]["platform"]["clusters"][0]["coefficient"], 2.0);
}

#[test]
fn flags_that_would_mislead_are_refused() {
    let shell = Shell::new();
    for (flags, expected) in [
        ("--platform rk3399 --cores 2", "--cores needs a platform of one cluster"),
        ("--platform hikey --alpha 2", "would have no effect"),
        ("--platform rk3588", "the built-in platforms are rk3399, hikey"),
        ("--levels 1,2GHz", "give every level its unit"),
        ("--alpha 0.5", "1 or more"),
        ("--cores 4000000000", "chain.csv: platform"),
        ("--measured-at 1GHz", "the file gives work"),
        ("--graph 1", "--graph is for tgff, dot"),
    ] {
        shell.run(&format!("convert chain.csv --slack 2 {flags}")).fails(2, expected);
    }
    shell.run("convert chain.csv --slack 1e308").fails(2, "deadline is inf");
}

#[test]
fn run_times_become_cycles_aloud() {
    let shell = Shell::new();
    let run = |flags: &str| shell.pipe(TIMED, &format!("convert - --slack 2 {flags}"));
    let work = |request: Value| request["problem"]["tasks"][0]["work"].as_f64().unwrap();
    assert_eq!(work(run("").json()), 0.002);
    assert_eq!(work(run("--platform rk3399").says("work = run time × 1.8 GHz").json()), 3.6e6);
    assert_eq!(work(run("--platform rk3399 --measured-at 1GHz").json()), 2e6);
    shell.run("convert chain.csv --slack 2 --platform hikey").ok().says("work counts as cycles");
}

#[test]
fn a_deadline_flag_replaces_all_of_tgffs_deadlines_but_not_typed_ones() {
    let tgff = "@G 0 {\nTASK a TYPE 0\nTASK b TYPE 0\nHARD_DEADLINE x ON a AT 2\nHARD_DEADLINE y ON b AT 5\n}\n\
                @PE 0 {\n# type exec_time\n0 1\n}";
    let deadlines = |text: &str, flags: &str| {
        let problem = &Shell::new().pipe(text, &format!("convert - {flags}")).json()["problem"];
        (problem["deadline"].as_f64(), problem["tasks"][0]["deadline"].as_f64())
    };
    assert_eq!(deadlines(tgff, ""), (Some(5.0), Some(2.0)));
    assert_eq!(deadlines(tgff, "--slack 3"), (Some(3.0), None));
    assert_eq!(
        deadlines("slack: 2\ntasks: [{work: 1, deadline: 2}]", "--deadline 7"),
        (Some(7.0), Some(2.0))
    );
}

#[test]
fn a_linux_machine_becomes_a_platform() {
    let shell = Shell::new();
    shell.run("platform detect --root .").fails(2, "no cpufreq policy");
    shell.write("sys/devices/system/cpu/cpufreq/policy0/affected_cpus", "0 1\n");
    shell.write(
        "sys/devices/system/cpu/cpufreq/policy0/scaling_available_frequencies",
        "500000 1000000\n",
    );
    shell.run("platform detect --root . -o here.yaml").ok().says("assumed");
    shell.pipe(TIMED, "solve - --platform here.yaml --slack 2").ok().prints("500 MHz");
}

#[test]
fn a_built_in_platform_is_the_file_that_it_prints() {
    let shell = Shell::new();
    shell.write("board.yaml", &shell.run("platform show rk3399").ok().prints("device tree").out);
    let request =
        |platform| shell.run(&format!("convert chain.csv --slack 2 --platform {platform}")).json();
    assert_eq!(request("board.yaml"), request("rk3399"));
}

#[test]
fn levels_that_a_board_has_keep_their_measured_power() {
    let levels = cluster("--platform hikey")["levels"].clone();
    let kept = cluster("--platform hikey --levels 432MHz,1.2GHz");
    assert_eq!(kept["levels"], json!([levels[1], levels[4]]));
    let line = "convert chain.csv --slack 2 --platform hikey --levels 500MHz";
    Shell::new().run(line).ok().says("does not cover the new speeds");
}

#[test]
fn flags_never_pass_over_a_profile_in_silence() {
    let line = "convert profile.csv --microbatches 2 --slack 1 --levels 900MHz,1GHz";
    Shell::with("../examples/pipeline").run(line).fails(2, "--levels would have no effect");

    let shell = Shell::new();
    shell.write("swapped.yaml", "clusters: [{name: b, cores: 1}, {name: a, cores: 1}]");
    let problem = "{deadline: 9, platform: {clusters: [{name: a, cores: 1}]}, tasks: [{profile: p}], \
                   profiles: {p: {modes: [{cluster: a, speed: 1, duration: 1}]}}}";
    shell.write("p.yaml", problem);
    let moved = shell.run("convert p.yaml --platform swapped.yaml").says("keep its speeds").json();
    assert_eq!(moved["problem"]["profiles"][0]["modes"][0]["cluster"], 1);
    shell.run("convert p.yaml --platform rk3399").fails(2, "the cluster \"a\"");
}

#[test]
fn a_unit_that_seems_to_be_missing_is_pointed_out() {
    let shell = Shell::new();
    shell.pipe(&format!("{TIMED}b,2,\n"), "convert - --slack 2").ok().says("line 3: the work 2");
    let window = "deadline: 10ms\ntasks: {a: {work: 1ms, deadline: 8}}";
    shell.pipe(window, "convert -").ok().says("task \"a\" is due at 8 s");
    let cycles = "deadline: 10ms\ntasks: {a: {work: 1Mcycles}}";
    shell.pipe(cycles, "solve -").fails(3, "units that agree");
    let line = "convert - --slack 2 --cores 1 --speeds 1GHz..2GHz --idle-power 15mW";
    shell.pipe(TIMED, line).ok().says("give --top-power too");
}
