//! The commands under the makespan objective. The chain takes 4 at top speed, and `8 / √E` on
//! energy E.

use crate::assert_near;
use crate::shell::{Shell, column};
use crate::svg::Picture;

/// A table's makespans, to three decimals.
fn makespans(rows: &[Vec<String>]) -> Vec<f64> {
    let rounded = |text: String| (text.parse::<f64>().unwrap() * 1e3).round() / 1e3;
    column(rows, "makespan").into_iter().map(rounded).collect()
}

#[test]
fn the_summary_and_the_chart_lead_with_the_makespan() {
    let shell = Shell::new();
    let line = "chain.csv --levels 0.5,1 --energy-limit 1";
    (shell.run(&format!("solve {line} --budget 5s --svg a.svg --trace a.json -o plan.json")).ok())
        .prints("2 tasks on 1 core, energy limit 1\n\nmakespan  8\n")
        .prints("no plan finishes before")
        .prints("energy    1, 75.0% less than flat out (4)");
    Picture(shell.read("a.svg")).shows("text", "makespan 8");
    assert!(
        !shell.read("a.svg").contains("deadline") && !shell.read("a.json").contains("deadline")
    );
    assert!(shell.read("plan.json").contains("OBJECTIVE_MAKESPAN"));
    (shell.run(&format!("check {line} plan.json")).ok())
        .prints("valid: energy 1, makespan 8, energy limit 1.");
    (shell.run("check chain.csv plan.json --levels 0.5,1 --energy-limit 0.9").fails(5, "1 rule"))
        .prints("over the limit of 0.9");
}

#[test]
fn a_limit_that_is_too_low_is_what_the_advice_names() {
    let run = Shell::new().run("solve chain.csv --levels 0.5,1 --energy-limit 0.5");
    let run = run.fails(3, "try a higher --energy-limit");
    assert!(!run.err.contains("--deadline"), "{}", run.err);
    Shell::new()
        .run("solve chain.csv --energy-limit 9 --deadline 3")
        .fails(3, "try --deadline 4\n");
}

#[test]
fn a_plan_of_no_work_can_be_drawn_without_a_deadline() {
    let shell = Shell::new();
    let run =
        shell.pipe("tasks: [{work: 0}]", "solve - --objective makespan --svg a.svg --trace a.json");
    run.ok().prints("makespan  0\n");
    assert!(!shell.read("a.svg").contains("NaN") && !shell.read("a.json").contains("null"));
}

#[test]
fn a_sweep_draws_the_makespan_against_the_energy_limit() {
    let shell = Shell::new();
    let rows = shell
        .run("sweep chain.csv --over energy-limit --steps 4 --budget 5s --csv - --svg a.svg")
        .rows();
    // From what twice the soonest finish takes, up to flat out.
    for (row, limit) in [1.0, 2.0, 3.0, 4.0_f64].into_iter().enumerate() {
        let number = |name| column(&rows, name)[row].parse::<f64>().unwrap();
        assert!((number("energy_limit") - limit).abs() < 0.02, "{rows:?}");
        assert!(
            (number("makespan") * number("energy_limit").sqrt() - 8.0).abs() < 0.02,
            "{rows:?}"
        );
    }
    Picture(shell.read("a.svg")).shows("text", "chain.csv: makespan against energy limit");
    (shell
        .run("sweep chain.csv --objective makespan --levels 0.5,1 --values 0.5,1,4 --budget 5s")
        .ok())
    .prints("infeasible")
    .prints("300% more energy saves 50.0% of the time.");
    shell.run("sweep chain.csv --objective makespan --over slack").fails(2, "--over energy-limit");
}

#[test]
fn a_sweep_over_cores_gives_the_soonest_finish_on_each() {
    let line = "sweep - --over cores --objective makespan --budget 5s --csv -";
    let rows = Shell::new().pipe("digraph { a b c d }", line).rows();
    assert_eq!(makespans(&rows), [4.0, 2.0, 1.0]);
}

#[test]
fn compare_ranks_heft_unless_it_is_over_the_limit() {
    // Longest first gives 3 + 2 + 2 on one of two cores, where 6 on each is possible.
    let tasks = "name,work,predecessors\na,3,\nb,3,\nc,2,\nd,2,\ne,2,\n";
    let line = "compare - --cores 2 --objective makespan --budget 5s --csv -";
    let rows = Shell::new().pipe(tasks, &format!("{line} --levels 1")).rows();
    assert_eq!(column(&rows, "algorithm"), ["AUTO", "HEFT"]);
    assert_eq!(makespans(&rows), [6.0, 7.0]);
    assert_near(column(&rows, "over_best")[1].parse().unwrap(), 1.0 / 6.0);

    let rows = Shell::new().pipe(tasks, &format!("{line} --levels 0.5,1 --energy-limit 3")).rows();
    assert_eq!(makespans(&rows), [12.0, 7.0]);
    assert_eq!(column(&rows, "over_best"), ["0", ""]);
    assert_eq!(column(&rows, "outcome")[1], "over the limit");
}
