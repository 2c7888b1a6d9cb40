use crate::{assert_refused, read};
use slackline_formats::limits::MAX_FILE_BYTES;
use slackline_solver::limits::{MAX_NAME_BYTES, MAX_TASKS};

#[test]
fn deep_nesting_is_refused_without_recursion() {
    let deep = |open: &str, close: &str| open.repeat(50_000) + &close.repeat(50_000);
    for text in [
        format!("{{\"tasks\": {}}}", deep("[", "]")),
        format!("tasks: {}", deep("[", "]")),
        format!("tasks:\n{}x", "- ".repeat(50_000)),
        format!("<adag>{}</adag>", deep("<a>", "</a>")),
        format!("digraph {}", deep("{", "}")),
        format!("graph [ {} ]", deep("a [ ", "] ")),
        format!("<graphml>{}</graphml>", deep("<graph><node>", "</node></graph>")),
        format!("<sdf3>{}</sdf3>", deep("<a>", "</a>")),
        format!("\"{{\\\"nodes\\\": {}}}\"", deep("[", "]")),
    ] {
        assert_refused(text, "nested more than 64 deep");
    }
}

#[test]
fn what_only_looks_nested_is_not() {
    let flat = "<!-- <a> --><![CDATA[<a>]]><?a <a>?><a b='>'/><a></a>".repeat(100);
    assert_eq!(
        read(format!("<adag>{flat}<job id='a' runtime='1'/></adag>")).problem.tasks.len(),
        1
    );
}

#[test]
fn small_files_cannot_stand_for_huge_ones() {
    let level = |n: u32| format!("a{}: &a{} [{}]\n", n + 1, n + 1, format!("*a{n},").repeat(10));
    let aliases: String = (0..12).map(level).collect();
    assert_refused(format!("a0: &a0 x\n{aliases}"), "repeated by aliases");
    let side = |letter: char| (0..3000).map(|n| format!("{letter}{n} ")).collect::<String>();
    assert_refused(
        format!("digraph {{ {{{}}} -> {{{}}} }}", side('a'), side('b')),
        "5000000 edges",
    );
    let defaults: String = (0..300).map(|n| format!("a{n}=1 ")).collect();
    assert_refused(format!("digraph {{ node [{defaults}] }}"), "more than 256 attributes");
    assert_refused("99999999999\n0 0 99999999999", "announces 99999999999 predecessors");
}

#[test]
fn sizes_have_limits() {
    let attributes: String = (0..100_000).map(|n| format!(" a{n}='>'")).collect();
    assert_refused(format!("<adag{attributes}/>"), "more than 256 attributes");
    assert_refused(format!("digraph {{ a [work={}] }}", "0".repeat(2000)), "too long for a number");
    assert_refused(vec![0; MAX_FILE_BYTES + 1], "larger than 256 MiB");
    assert_refused(format!("digraph {{ {} }}", "n".repeat(MAX_NAME_BYTES + 1)), "over 1024 bytes");
    let endless = format!("{{\"tasks\": [{}", "0,".repeat(MAX_TASKS + 1));
    assert_refused(endless, "more than 500000 tasks");
    let nodes: String = (0..=MAX_TASKS).map(|n| format!("{n};")).collect();
    assert_refused(format!("digraph {{ {nodes} }}"), "more than 500000 tasks");
}

#[test]
fn a_long_chain_needs_no_stack() {
    let chain = (0..100_000).rev().map(|n| n.to_string()).collect::<Vec<_>>().join("->");
    let declared: String = (0..100_000).map(|n| format!("{n};")).collect();
    assert_eq!(read(format!("digraph {{ {declared} {chain} }}")).problem.tasks.len(), 100_000);
    assert_refused(format!("digraph {{ {chain} -> 99999 }}"), "99988 more");
}
