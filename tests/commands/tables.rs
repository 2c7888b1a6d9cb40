use crate::assert_near;
use crate::shell::{Shell, column};

#[test]
fn a_sweep_says_what_more_time_saves() {
    let shell = Shell::new();
    // Energy falls as the square of the deadline: 1 - 1 / 1.21.
    shell.run("sweep chain.csv").ok().prints("10% more time saves 17.4% of the energy.");
    let rows = shell.run("sweep chain.csv --deadline 8 --csv -").rows();
    assert_eq!(rows.len(), 12);
    for (deadline, energy) in column(&rows, "deadline").iter().zip(column(&rows, "energy")) {
        assert_near(energy.parse().unwrap(), 64.0 / deadline.parse::<f64>().unwrap().powi(2));
    }
}

#[test]
fn points_without_a_plan_stay_in_the_table_and_the_plot() {
    let shell = Shell::new();
    let rows =
        shell.run("sweep chain.csv --over slack --values 2,0.5,1 --csv - --svg plot.svg").rows();
    assert_eq!(column(&rows, "deadline"), ["2", "4", "8"]);
    assert_eq!(column(&rows, "outcome"), ["infeasible", "optimal", "optimal"]);
    let plot = shell.read("plot.svg");
    let plot = roxmltree::Document::parse(&plot).unwrap();
    assert_eq!(plot.descendants().filter(|node| node.has_tag_name("circle")).count(), 2);
    shell.run("sweep chain.csv --values 1..2 --csv none.csv").fails(3, "none exists");
    assert!(!shell.path("none.csv").exists());
}

#[test]
fn a_sweep_over_cores_keeps_the_deadline() {
    let (shell, tasks) = (Shell::new(), "digraph { a b c d }");
    let rows = shell.pipe(tasks, "sweep - --over cores --deadline 4 --budget 5s --csv -").rows();
    assert_eq!(column(&rows, "cores"), ["1", "2", "4"]);
    for (energy, expected) in column(&rows, "energy").iter().zip([4.0, 1.0, 0.25]) {
        assert_near(energy.parse().unwrap(), expected);
    }
    shell
        .pipe(tasks, "sweep - --over cores --deadline 4 --values 1.5")
        .fails(2, "no count of cores");
}

#[test]
fn compare_runs_what_applies_and_says_why_not_the_rest() {
    let run =
        Shell::new().run("compare chain.csv --deadline 8 --budget 5s --csv -").says("APX-D-speed");
    let rows = run.rows();
    assert_eq!(column(&rows, "algorithm")[..3], ["AUTO", "SPG-speed", "CVX-speed"]);
    column(&rows, "energy")[..3]
        .iter()
        .for_each(|energy| assert_near(energy.parse().unwrap(), 1.0));
    let heft = rows.last().unwrap();
    assert_eq!(heft[0], "HEFT");
    assert_near(heft[1].parse().unwrap(), 4.0);
}
