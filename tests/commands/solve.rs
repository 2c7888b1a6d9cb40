use crate::shell::{Run, Shell};
use crate::{CHAIN, assert_near};

#[test]
fn the_summary_gives_energy_saving_gap_time_and_a_chart() {
    let run = Shell::new().run("solve chain.csv --deadline 8").ok();
    assert_eq!(run.err, "");
    run.prints("chain.csv: 2 tasks on 1 core, deadline 8")
        .prints("energy    1, 75.0% less than flat out (4)")
        .prints("optimal: no plan takes less than 1")
        .prints(" by AUTO")
        .prints("second  core 0  0.5  │");
}

#[test]
fn json_is_all_that_standard_output_holds() {
    let response = Shell::new()
        .pipe(CHAIN, "solve - --slack 2 --algorithm SPG-speed --budget 5s --json")
        .json();
    assert_eq!(response["algorithm"], "ALGORITHM_SPG_SPEED");
    assert_near(response["plan"]["energy"].as_f64().unwrap(), 1.0);
    assert_near(response["plan"]["slots"][1]["start"].as_f64().unwrap(), 2.0);
}

#[test]
fn si_units_come_back_as_they_went_in() {
    let tasks = "name,work,predecessors\na,9Mcycles,\n";
    (Shell::new()
        .pipe(tasks, "solve - --speeds 100MHz..1.8GHz --top-power 8W --deadline 10ms")
        .ok())
    .prints("energy    10 mJ, 75.0% less than flat out (40 mJ)")
    .prints("900 MHz");
    let timed = "name,work,predecessors\na,7ms,\n";
    Shell::new().pipe(timed, "solve - --top-power 2W --slack 1").ok().prints("energy    14 mJ");
}

#[test]
fn no_plan_has_its_own_exit_code_and_a_deadline_that_works() {
    let shell = Shell::new();
    let line = "solve chain.csv --speeds 0.1..0.3";
    let run = shell.run(&format!("{line} --deadline 3")).fails(3, "try --deadline 13.34");
    assert_eq!(run.out, "");
    shell.run(&format!("{line} --deadline 13.34")).ok();
    shell
        .run(&format!("{line} --deadline 3 --json"))
        .fails(3, "proved")
        .prints("OUTCOME_INFEASIBLE");
}

#[test]
fn bad_input_names_the_file_the_line_and_the_mend() {
    let shell = Shell::new();
    shell.write("p.yaml", "deadline: 1\ntasks:\n  - {name: a, wrok: 1}\n");
    shell
        .run("solve p.yaml")
        .fails(2, "p.yaml:3: task \"a\": unknown key \"wrok\"; did you mean work?");
    shell.write("p.yaml", "deadline: 1\ntasks:\n  - {work: 1, execution: {start: 5, speed: 1}}\n");
    shell.run("solve p.yaml").fails(2, "p.yaml:3: task 0");
    shell.pipe(r#"{"outcome": "OUTCOME_OPTIMAL"}"#, "solve -").fails(2, "this is a plan");
    shell.run("solve absent.csv").fails(2, "cannot read absent.csv");
    shell.run("solve chain.csv").fails(2, "gives no deadline; add --deadline");
    shell.run("solve chain.csv --deadline -1").fails(2, "negative");
    shell.run("solve chain.csv --deadline 1GHz").fails(2, "write a time");
    shell.run("solve chain.csv --deadline 8 --slack 2").fails(2, "cannot be used with");
    shell.run("solve chain.csv --slack 2 --format dax").fails(2, "chain.csv:1: malformed XML");
    shell.run("solve chain.csv --slack 2 --platform rk3399 --algorithm cvx-speed").fails(2, "AUTO");
}

#[test]
fn negative_run_times_get_one_warning() {
    let dax = r#"<adag><job id="a" runtime="-1"/><job id="b" runtime="-2"/><job id="c" runtime="1"/></adag>"#;
    let shell = Shell::new();
    assert_eq!(
        shell.pipe(dax, "solve - --slack 2").ok().err,
        "warning: <stdin>: 2 negative run times counted as 0\n"
    );
    assert_eq!(shell.pipe(dax, "solve - --slack 2 --quiet").ok().err, "");
}

#[test]
fn colour_needs_a_terminal_and_yields_to_no_color() {
    let shell = Shell::new();
    let has_colour = |variables: &[&str]| {
        let mut command = shell.command("solve chain.csv --slack 2");
        let output = command.envs(variables.iter().map(|name| (name, "1"))).output().unwrap();
        Run::from(output).ok().out.contains('\u{1b}')
    };
    assert!(!has_colour(&[]));
    assert!(has_colour(&["CLICOLOR_FORCE"]));
    assert!(!has_colour(&["CLICOLOR_FORCE", "NO_COLOR"]));
}

#[test]
fn every_example_has_a_plan_that_passes_check() {
    let shell = Shell::with("../examples");
    let flags = |name: &str| if name.ends_with(".yaml") { "" } else { "--cores 2 --slack 1.5" };
    let names = shell.names().into_iter().filter(|name| !name.ends_with(".md"));
    for problem in names.map(|name| format!("{name} {}", flags(&name))) {
        let plan = shell.run(&format!("solve {problem} --csv -")).ok().out;
        shell.pipe(&plan, &format!("check {problem} -")).ok().prints("valid");
    }
}

#[test]
fn a_pipelines_profile_gives_a_frequency_for_each_step() {
    let line = "solve profile.csv --microbatches 8 --idle-power 80W --slack 1.05 --csv -";
    let rows = Shell::with("../examples/pipeline").run(line).rows();
    assert_eq!(rows.len(), 1 + 4 * 2 * 8);
    let mean_speed = |core: &str| {
        let speeds =
            rows.iter().filter(|row| row[2] == core).map(|row| row[6].parse::<f64>().unwrap());
        speeds.sum::<f64>() / 16.0
    };
    // The last stage is the heaviest, so the first has time to spare.
    assert!(900e6 <= mean_speed("0") && mean_speed("0") < mean_speed("3"));
}

#[cfg(not(feature = "highs"))]
#[test]
fn a_build_without_highs_says_so() {
    Shell::new()
        .run("solve chain.csv --levels 0.5,1 --slack 2 --algorithm ilp-d-speed")
        .fails(2, "HiGHS");
}
