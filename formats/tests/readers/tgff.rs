use crate::{
    assert_noted, assert_refused, assert_refused_with, options, outline, read, read_with, transfers,
};

pub const TGFF: &str = "@HYPERPERIOD 10
@TASK_GRAPH 0 {
PERIOD 10
TASK in TYPE 0 HOST 1
TASK left TYPE 1
TASK right TYPE 0
ARC a FROM in TO left TYPE 0
ARC a FROM in to right TYPE 0
HARD_DEADLINE d0 ON left AT 6
HARD_DEADLINE d1 ON right AT 8
SOFT_DEADLINE d2 ON right AT 1
}
@TASK_GRAPH 1 {
PERIOD 5
TASK solo TYPE 2
}
@COMMUN 0 {
# type exec_time
0 99
}
@PROC 0 {
# price idle_power
  12 0.1
#-------
# type version valid preempt_time task_time
# The first type
0 0 1 9 1.5
1 0 1 9 2E0
2 0 0 9 0
}
@PROC 1 {
# type version exec_time
0 0 0.5
1 0 0.75
2 0 3
}
";

fn deadlines(text: &str) -> (f64, Vec<Option<f64>>) {
    let problem = read(text).problem;
    (problem.deadline, problem.tasks.iter().map(|task| task.deadline).collect())
}

#[test]
fn the_first_graph_and_table_are_chosen_aloud() {
    let document = read(TGFF);
    assert_eq!(outline(&document), "in=1.5 left=2<in right=1.5<in");
    assert_noted(&document, "graph @TASK_GRAPH 0 (of 2) and processor table @PROC 0 (of 2)");
    assert_noted(&document, "1 soft deadline");
}

#[test]
fn the_latest_hard_deadline_is_the_problems() {
    assert_eq!(deadlines(TGFF), (8.0, vec![None, Some(6.0), None]));
    assert_eq!(deadlines(&TGFF.replace("AT 6", "AT 8")), (8.0, vec![None; 3]));
}

#[test]
fn a_last_task_without_a_hard_deadline_has_the_period() {
    let one_soft = TGFF.replace("HARD_DEADLINE d1", "SOFT_DEADLINE d1");
    assert_eq!(deadlines(&one_soft), (10.0, vec![None, Some(6.0), None]));
    assert_eq!(deadlines(&TGFF.replace("HARD", "SOFT")), (10.0, vec![None; 3]));
}

#[test]
fn a_table_of_arcs_stands_in_only_aloud() {
    let document = read("@G 0 {\nTASK a TYPE 0\n}\n@COMMUN 0 {\n# type exec_time\n0 7\n}");
    assert_eq!(outline(&document), "a=7");
    assert_noted(&document, "@COMMUN 0 stands in");
}

#[test]
fn others_can_be_chosen() {
    let choice = |graph: &str, table: &str| {
        options(|o| (o.graph, o.table) = (Some(graph.into()), Some(table.into())))
    };
    for table in ["1", "proc:1", "@PROC 1"] {
        assert_eq!(outline(&read_with(TGFF, &choice("1", table))), "solo=3");
    }
    assert_refused_with(
        TGFF,
        &choice("1", "0"),
        "line 15: task \"solo\" is of type 2, which @PROC 0 cannot run",
    );
    assert_refused_with(TGFF, &choice("0", "11"), "choose from PROC:0, PROC:1");
    assert_refused_with("digraph {a}", &choice("0", "0"), "--table is for tgff");
}

#[test]
fn faults_have_lines() {
    for (old, new, expected) in [
        ("HARD_DEADLINE d0", "HARD_DEADLNE d0", "line 9: unknown statement"),
        ("TO left", "TO lfet", "line 7: there is no task \"lfet\"; did you mean \"left\"?"),
        ("left TYPE 1", "left 1", "line 5: cannot read \"TASK left 1\"; write TASK name TYPE"),
        ("1 0 1 9 2E0", "1 0 1 2E0", "line 28: 4 values under 5 column names"),
        ("2 0 3\n}", "2 0 3", "line 31: @PROC 1 is never closed"),
    ] {
        assert_refused(TGFF.replace(old, new), expected);
    }
}

fn with_table(titles: &str, row: &str) -> String {
    format!("@G 0 {{\nTASK a TYPE 0\n}}\n@CORE 0 {{\n# type version {titles}\n0 0 {row}\n}}")
}

#[test]
fn a_column_that_only_resembles_a_run_time_is_not_taken_for_one() {
    let cycles = read(with_table("setup_time cycles", "2 700"));
    assert_eq!((&*outline(&cycles), cycles.has_run_times()), ("a=700", false));
    assert_eq!(outline(&read(with_table("idle_time WCET_ms", "2 700"))), "a=0.7");
    assert_noted(&read(with_table("cycles exec_time", "700 3")), "\"cycles\" is left out");

    let unclear = with_table("context_time delay", "2 9");
    assert_refused(
        &unclear,
        "line 4: there is no processor table with run times; choose a column with --work-from",
    );
    let chosen = read_with(unclear, &options(|o| o.work_from = Some("delay".into())));
    assert_eq!((&*outline(&chosen), chosen.has_run_times()), ("a=9", true));
}

#[test]
fn numbers_may_be_negative() {
    let text = TGFF.replace("GRAPH 0", "GRAPH -1").replace("PROC 1", "PROC -1");
    let choice = options(|o| (o.graph, o.table) = (Some("-1".into()), Some("-1".into())));
    assert_eq!(outline(&read_with(text, &choice)), "in=0.5 left=0.75<in right=0.5<in");
}

#[test]
fn a_table_that_can_run_the_graph_is_named() {
    assert_refused_with(TGFF, &options(|o| o.graph = Some("1".into())), "such as --table 1");
    assert_eq!(read(TGFF).other_tables, ["1"]);
}

#[test]
fn arcs_take_their_data_from_a_table() {
    let timed = read(TGFF);
    assert_eq!((&*transfers(&timed), timed.data_are_times), ("in>left=99 in>right=99", true));
    let untitled =
        read(TGFF.replace("COMMUN 0 {\n# type exec_time\n0 99", "COMMUN_QUANT 0 {\n0 4E3"));
    assert_eq!(
        (&*transfers(&untitled), untitled.data_are_times),
        ("in>left=4000 in>right=4000", false)
    );
    assert_noted(
        &read(TGFF.replace("TO left TYPE 0", "TO left TYPE 5")),
        "no row for the type of 1 arc",
    );

    let unclear = TGFF.replace("exec_time\n0 99", "bits price\n0 99 1");
    assert_noted(&read(&unclear), "@COMMUN 0 (--data-from");
    let chosen = read_with(unclear, &options(|o| o.data_from = Some("bits".into())));
    assert_eq!(transfers(&chosen), "in>left=99 in>right=99");
}

#[test]
fn tables_together_are_unlike_clusters() {
    let together = |graph: &str| {
        read_with(TGFF, &options(|o| (o.graph, o.table) = (Some(graph.into()), Some("all".into()))))
    };
    let problem = together("0").problem;
    let clusters = problem.platform.unwrap().clusters;
    assert_eq!(
        clusters.iter().map(|c| (&*c.name, c.cores)).collect::<Vec<_>>(),
        [("PROC:0", 1), ("PROC:1", 1)]
    );
    assert_eq!(
        (&problem.tasks[1].work_by_cluster[..], problem.tasks[1].cores.len()),
        (&[2.0, 0.75][..], 0)
    );

    // Only the second table can run this task, wherever its cores come to be.
    let mut document = together("1");
    assert_eq!(document.problem.tasks[0].cores, [1]);
    let board = "clusters: [{cores: 2, levels: [10]}, {cores: 3, levels: [100]}]";
    document.set_platform(slackline_formats::read_platform(board.as_bytes()).unwrap()).unwrap();
    let task = &document.problem.tasks[0];
    assert_eq!((task.work_by_cluster[1], &task.cores[..]), (300.0, &[2, 3, 4][..]));
}
