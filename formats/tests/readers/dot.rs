use crate::{
    assert_noted, assert_refused, assert_refused_with, options, outline, read, read_with, transfers,
};

pub const DOT: &str = r#"/* a comment */ strict digraph "my graph" {
  rankdir = LR; graph [size="7,7"]
  node [work=1, shape=box, height=2, host=x]
  "say \"hi\"" [work="2" + ".5" label=<<b>x</b>>]  // another
  subgraph cluster_0 { node [work=1e-3]; b; c }
  "say \"hi\"":p:ne -> {b c} -> d [weight=9]
  d [Work=4][deadline=20ms]
}"#;

#[test]
fn the_whole_language_is_read() {
    let document = read(DOT);
    assert_eq!(outline(&document), r#"say "hi"=2.5 b=0.001<say "hi" c=0.001<say "hi" d=4<b,c"#);
    assert_eq!(document.problem.tasks[3].deadline, Some(0.02));
    assert_eq!(document.problem.tasks[3].data, [9.0, 9.0]);
}

#[test]
fn daggen_gives_work_as_size() {
    let document = read(
        "// made\ndigraph G {\n1 [size=\"40\", alpha=\"0.2\"]\n1 -> 2 [size =\"8\"]\n2 [size=\"7\"]}",
    );
    assert_eq!(outline(&document), "1=40 2=7<1");
    assert_noted(&document, "size counts as its work");
    assert_noted(&document, "the nodes' alpha");
}

#[test]
fn a_bare_drawing_has_unit_work() {
    let document = read("digraph{a->b}");
    assert_eq!(outline(&document), "a=1 b=1<a");
    assert_noted(&document, "each counts as work 1");
}

#[test]
fn faults_have_lines() {
    assert_refused("graph {\na -- b }", "expected digraph");
    assert_refused("digraph {\na -- b }", "line 2: found --");
    assert_refused("digraph {\na [work=1]\na -> bb }", r#"line 3: node "bb": it has no work"#);
    assert_refused(
        "digraph {\na [wrok=1] }",
        "line 2: unknown attribute \"wrok\"; did you mean work?",
    );
    assert_refused("digraph {\na [work=1,5] }", "line 2: found ']', but expected =");
    assert_refused("digraph {\na [work=-1] }", "is negative");
    assert_refused("digraph {\n\"a -> b }", "line 2: this string is never closed");
    assert_refused("digraph { a -> b -> c -> a }", r#"cycle: "a" -> "b" -> "c" -> "a""#);
    assert_refused("digraph { a }\nb -> c", "line 2: found \"b\"");
    assert_refused("digraph { a -> b", "the end of the file");
}

#[test]
fn one_of_several_graphs_is_chosen_aloud() {
    let text = "digraph first { a -> b }\ndigraph second { c }";
    assert_eq!(outline(&read(text)), "a=1 b=1<a");
    assert_noted(&read(text), "(of 2); --graph chooses");
    for wish in ["1", "second"] {
        assert_eq!(outline(&read_with(text, &options(|o| o.graph = Some(wish.into())))), "c=1");
    }
    assert_refused_with(
        text,
        &options(|o| o.graph = Some("7".into())),
        "choose from first:0, second:1",
    );
}

#[test]
fn a_tools_chatter_above_the_graph_is_skipped_aloud() {
    let text = "Config: defaults\nResolving rules...\ndigraph g {\na -> b [dir=none]\n}";
    assert_eq!(outline(&read(text)), "a=1 b=1<a");
    assert_noted(&read(text), "above line 3, from \"Config: defaults\"");
    assert_refused(text.replace("->", "--"), "line 4: found --");
}

#[test]
fn labels_are_for_pictures() {
    let text = r#"digraph { node [label="\N"]; n1 [label="read\nframe"]; n2; n3 [label=<<b>A &amp; B</b><br/>c>] }"#;
    assert_eq!(outline(&read(text)), "n1=1 n2=1 n3=1");
    assert_eq!(read(text).labels, ["read frame", "", "A & B c"]);
}

#[test]
fn repeated_edges_add_up_unless_the_graph_is_strict() {
    let text = "digraph { edge [size=2]; a -> b; a -> b [size=5]; b -> c }";
    assert_eq!(transfers(&read(text)), "a>b=7 b>c=2");
    assert_eq!(transfers(&read(format!("strict {text}"))), "a>b=5 b>c=2");
}

#[test]
fn edges_that_are_drawn_otherwise_than_written_are_pointed_out() {
    let document = read("digraph {\na -> b [dir=back]\nb -> c [style=invis] }");
    assert_eq!(outline(&document), "a=1 b=1<a c=1<b");
    assert_noted(&document, "line 2: 2 edges with dir=back or style=invis");
}
