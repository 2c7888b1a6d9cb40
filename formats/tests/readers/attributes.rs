//! What the attributes of a graph mean. DOT stands for every format that has them.

use crate::{
    assert_noted, assert_refused, assert_refused_with, options, outline, read, read_with, transfers,
};
use slackline_formats::{Attribute, AttributedGraph, Document};

fn with_work_from(text: &str, name: &str) -> Document {
    read_with(text, &options(|o| o.work_from = Some(name.into())))
}

#[test]
fn the_usual_names_for_a_run_time_are_known_in_any_style() {
    for name in [
        "wcet",
        "WCET",
        "exec_time",
        "ExecTime",
        "Execution_Time",
        "\"execution-time\"",
        "runtime_s",
    ] {
        let document = read(format!("digraph {{ a [{name}=12]; b [{name}=7]; a -> b }}"));
        assert_eq!(
            (&*outline(&document), document.has_run_times()),
            ("a=12 b=7<a", true),
            "{name}"
        );
    }
    assert_eq!(outline(&read("digraph { a [wcet_us=12, deadlineMs=1] }")), "a=0.000012");
    assert!(!read("digraph { a [wcet_cycles=12] }").has_run_times());
}

#[test]
fn a_run_time_comes_before_a_weight_aloud() {
    let text = "digraph { a [Cost=2, wcet=12] }";
    assert_eq!(outline(&read(text)), "a=12");
    assert_eq!(
        read(text).warnings,
        ["\"wcet\" counts as the work, and \"Cost\" is left out; --work-from chooses"]
    );
    let chosen = with_work_from(text, "cost");
    assert_eq!((&*outline(&chosen), chosen.warnings.len()), ("a=2", 0));
}

#[test]
fn numbers_under_unknown_names_are_never_passed_over_for_work_1() {
    let text = "digraph {\na [effort=4, prio=1, width=2]\nb [effort=6, prio=2] }";
    assert_refused(
        text,
        "line 2: no attribute is known to be the nodes' work, but there are numbers in effort, prio;",
    );
    assert_eq!(outline(&with_work_from(text, "Effort")), "a=4 b=6");
    assert_noted(&with_work_from(text, "effort"), "left out: the nodes' prio");
    assert_eq!(outline(&with_work_from(text, "none")), "a=1 b=1");
    assert_eq!(outline(&with_work_from("digraph { a [delay_ms=4] }", "delay_ms")), "a=0.004");
    assert_refused_with(
        text,
        &options(|o| o.work_from = Some("x".into())),
        "--work-from \"x\" fits nothing",
    );
    assert_refused("digraph { a [compute_time=\"1,5\"] }", "with a decimal point");
    assert_refused("digraph { a [delay=\"4 ms\"] }", "numbers in delay");
}

#[test]
fn numbers_that_say_how_to_draw_are_not_work() {
    let text = "digraph { a [width=2, height=.5, fontsize=9, penwidth=2, pos=\"1,2\", color=3, peripheries=2] }";
    assert_eq!(outline(&read(text)), "a=1");
    assert_eq!(outline(&read("digraph { a [x=1, y=2, size=10, weight=3] }")), "a=3");
    assert_refused("digraph { a [x=1, y=2, size=10] }", "--work-from size");
}

#[test]
fn a_number_in_a_label_is_work_only_where_that_is_clear() {
    for labels in [["8", "3"], ["blur (8)", "mix (3)"], ["blur\\n8", "mix\\n3"]] {
        let text =
            format!("digraph {{ a [label=\"{}\"]; b [label=\"{}\"] }}", labels[0], labels[1]);
        assert_refused(&text, "--work-from label");
        assert_eq!(outline(&with_work_from(&text, "label")), "a=8 b=3");
    }
    assert_eq!(
        outline(&read(r#"digraph { a [label="blur\nwcet=8"]; b [label="[1]\nC: 3"] }"#)),
        "a=8 b=3"
    );
    assert_eq!(outline(&read(r#"digraph { n4 [label="4"]; n5 [label="step 9"] }"#)), "n4=1 n5=1");
}

#[test]
fn a_node_that_gives_the_deadline_is_no_task() {
    let document =
        read(r#"digraph { 0 [label="8(0, p:1)"]; info [D=40, T=50]; 1 [label="1", p=2]; 0 -> 1 }"#);
    assert_eq!((&*outline(&document), document.problem.deadline), ("0=8 1=1<0", 40.0));
    assert_noted(&document, "node \"info\" is no task");
    assert_noted(&document, "left out: the nodes' p");
}

#[test]
fn only_a_dummy_at_an_end_may_lack_its_work() {
    let document = read("digraph { a [size=5]; Source -> a -> sink }");
    assert_eq!(outline(&document), "a=5<Source Source=0 sink=0<a");
    assert_noted(&document, "\"Source\", \"sink\", which counts as none");
    assert_refused(
        "digraph { a [size=5]; b [size=1]; a -> end -> b }",
        "node \"end\": it has no size",
    );
}

#[test]
fn deadlines_may_be_the_graphs_or_its_last_tasks() {
    let deadline = |body: &str| read(format!("digraph {{ {body} }}")).problem.deadline;
    assert_eq!(deadline("deadline=\"9ms\"; a"), 0.009);
    assert_eq!(deadline("graph [period=7]; a; subgraph { deadline=1 }"), 7.0);
    assert_eq!(deadline("a -> {b c}; b [due=4]; c [due=6]"), 6.0);
    assert_eq!(deadline("a -> {b c}; b [due=4]"), 0.0);
    let timer = read("digraph { a [wcet=1, period=10, offset=2] }");
    assert_eq!(timer.problem.tasks[0].release, 2.0);
    assert_noted(&timer, "period is left out");
}

#[test]
fn a_unit_for_the_whole_graph_is_pointed_out() {
    assert_noted(&read("digraph { time_unit=us; a [wcet=3] }"), "as in wcet_us");
}

#[test]
fn edges_carry_sizes_or_times() {
    for (attribute, data, are_times) in [
        ("size=\"4MB\"", "4000000", false),
        ("Weight=3", "3", false),
        ("data_kb=2", "2000", false),
        ("communication_time=3", "3", true),
        ("cost=\"2ms\"", "0.002", true),
    ] {
        let document = read(format!("digraph {{ a -> b [{attribute}] }}"));
        assert_eq!(
            (transfers(&document), document.data_are_times),
            (format!("a>b={data}"), are_times)
        );
    }
    let labelled = "digraph { a -> b [label=5, penwidth=2] }";
    assert_noted(&read(labelled), "the edges' label (--data-from");
    assert_eq!(
        transfers(&read_with(labelled, &options(|o| o.data_from = Some("label".into())))),
        "a>b=5"
    );
    assert_refused(
        "digraph {\na -> b [size=-1] }",
        "line 2: edge \"a\" -> \"b\": size: \"-1\" is negative",
    );
}

#[test]
fn a_graph_in_memory_follows_the_same_rules() {
    let mut graph = AttributedGraph::default();
    let [a, b] = ["1", "1"].map(|name| graph.add_node(name));
    graph.set_node(a, "WCET", 2.0);
    graph.set_node(a, "cores", vec![Attribute::from(0.0), Attribute::from(2.0)]);
    graph.set_node(b, "work_by_cluster", vec![Attribute::from(3.0), Attribute::from("5k")]);
    let edge = graph.add_edge(a, b);
    graph.set_edge(edge, "weight", 7.0);
    graph.set_graph("deadline", 9.0);
    let problem = graph.read(&options(|_| ())).unwrap().problem;
    let [first, second] = &problem.tasks[..] else { panic!("{problem:?}") };
    assert_eq!((first.work, &first.cores[..], problem.deadline), (2.0, &[0, 2][..], 9.0));
    assert_eq!((&second.work_by_cluster[..], &second.data[..]), (&[3.0, 5e3][..], &[7.0][..]));

    graph.set_node(a, "wcet", -1.0);
    let error = graph.read(&options(|_| ())).unwrap_err();
    assert_eq!(error.to_string(), "node \"1\": WCET: \"-1\" is negative; write 0 or more");
    graph.add_edge(a, 5);
    assert!(graph.read(&options(|_| ())).unwrap_err().message.contains("of 2 nodes"));
}
