use crate::{assert_noted, assert_refused, assert_refused_with, options, outline, read, read_with};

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
