//! What is said when there is no plan.

use crate::shell::Shell;

#[test]
fn the_cause_has_units_here_and_on_a_server_but_a_converted_request_has_none() {
    let (shell, tasks) = (Shell::new(), "name,work,predecessors\na,30ms,\n");
    let (_server, address) = crate::remote::serve(&shell);
    for flags in [String::new(), format!("--server {address}")] {
        let run = shell.pipe(tasks, &format!("solve - --deadline 25ms {flags}"));
        run.fails(3, "30 ms").says("25 ms").says("try --deadline 30ms");
    }
    assert_eq!(shell.pipe(tasks, "convert - --deadline 25ms").json().get("options"), None);
}

#[test]
fn another_table_is_named_if_it_has_a_plan() {
    let table =
        |number, time| format!("@PROC {number} {{\n# type version task_time\n0 0 {time}\n}}\n");
    let graph = "@TASK_GRAPH 0 {\nPERIOD 6\nTASK a TYPE 0\nHARD_DEADLINE d ON a AT 6\n}\n";
    let tgff = [graph.to_owned(), table(0, 9), table(1, 7), table(2, 4)].concat();
    for command in ["solve -", "compare -", "sweep - --values 5,6"] {
        Shell::new().pipe(&tgff, command).fails(3, "try --table 2");
    }
}

#[test]
fn a_tasks_own_deadline_is_not_mended_by_the_common_one() {
    let problem = "deadline: 9\ntasks: {a: {work: 3, deadline: 2}}";
    let run = Shell::new().pipe(problem, "solve -").fails(3, "later deadlines for single tasks");
    assert!(!run.err.contains("--deadline"), "{}", run.err);
}

#[test]
fn an_approximation_that_gives_up_points_to_auto() {
    // Three tasks on two cores take 2, though their work would fit in 1.5.
    let line = "solve - --cores 2 --deadline 1.9 --algorithm apx-sched";
    Shell::new().pipe("digraph { a b c }", line).fails(4, "try --algorithm auto, or --deadline 2");
}
