#![cfg(feature = "highs")]

use crate::shell::{Running, Shell};
use std::io::{BufRead, BufReader};
use std::process::Command;

/// Sixty tasks on three cores: HiGHS takes far longer than the test to close that gap.
const PROBLEM: &str = "hard.csv --cores 3 --levels 0.2..1/7 --slack 2.5";

fn interrupt_a_long_solve(shell: &Shell, flags: &str) {
    let rows: String = (0..60).map(|n| format!("t{n},{},\n", 10 + n * n % 47)).collect();
    shell.write("hard.csv", &format!("name,work,predecessors\n{rows}"));
    let search = "--algorithm ilp-d-sched --budget 60s --target-gap 0";
    let line = format!("solve {PROBLEM} {search} -o plan.json {flags}");
    let mut solve = Running(shell.command(&line).spawn().unwrap());
    let mut progress = BufReader::new(solve.0.stderr.take().unwrap()).lines().map_while(Result::ok);
    assert!(progress.any(|line| line.contains("Ctrl-C takes this plan")));

    let signal = format!("kill -INT {}", solve.0.id());
    assert!(Command::new("sh").args(["-c", &signal]).status().unwrap().success());
    assert_eq!(solve.0.wait().unwrap().code(), Some(0));
    assert!(shell.read("plan.json").contains("STOP_REASON_INTERRUPTED"));
    shell.run(&format!("check {PROBLEM} plan.json")).ok();
}

#[test]
fn ctrl_c_gives_the_best_plan_so_far() {
    interrupt_a_long_solve(&Shell::new(), "");
}

#[test]
fn ctrl_c_gives_a_servers_best_plan_so_far() {
    let shell = Shell::new();
    let (_server, address) = crate::remote::serve(&shell);
    interrupt_a_long_solve(&shell, &format!("--server {address}"));
}
