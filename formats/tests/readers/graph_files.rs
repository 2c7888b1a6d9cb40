//! Node-link data, GraphML and GML. networkx wrote the files under `networkx/`; `write.py` is how.

use crate::{assert_noted, assert_refused, options, outline, read, read_with, transfers};
use slackline_formats::Format;

pub const NODE_LINK: &str = include_str!("../networkx/edges.json");
pub const GRAPHML: &str = include_str!("../networkx/graph.graphml");
pub const GML: &str = include_str!("../networkx/graph.gml");

#[test]
fn whatever_networkx_writes_reads_alike() {
    for (text, format) in [
        (NODE_LINK, Format::NodeLink),
        (include_str!("../networkx/links.json"), Format::NodeLink),
        (include_str!("../networkx/twice.json"), Format::NodeLink),
        (include_str!("../networkx/links.yaml"), Format::NodeLink),
        (GRAPHML, Format::GraphMl),
        (GML, Format::Gml),
    ] {
        for options in [options(|_| ()), options(|o| o.format = Some(format))] {
            let document = read_with(text, &options);
            assert_eq!(document.format, format);
            assert_eq!(outline(&document), r#"read=3 café "&"=0.00005<read 7=2.5<read,café "&""#);
            assert_eq!(transfers(&document), r#"read>café "&"=4000000 café "&">7=12"#);
            let problem = &document.problem;
            assert_eq!(
                (problem.deadline, problem.tasks[0].release, problem.tasks[1].deadline),
                (20.0, 0.0, Some(9.0))
            );
            assert_eq!(document.warnings, [""; 0]);
        }
    }
}

#[test]
fn lists_tuples_and_parallel_edges_survive() {
    for text in [include_str!("../networkx/multi.json"), include_str!("../networkx/multi.gml")] {
        let document = read(text);
        let tasks = &document.problem.tasks;
        assert_eq!(
            (&tasks[0].cores[..], &tasks[1].cores[..], &tasks[1].data[..]),
            (&[1][..], &[0, 2][..], &[5.0][..])
        );
        assert_eq!(tasks[1].name.replace(' ', ""), "(0,1)");
    }
}

#[test]
fn a_key_gives_its_default_to_those_without_a_value() {
    let document = read(include_str!("../networkx/defaults.graphml"));
    assert_eq!((&*outline(&document), &*transfers(&document)), ("a=2 b=5<a c=5<b", "a>b=1 b>c=8"));
}

#[test]
fn an_undirected_graph_is_refused() {
    assert_refused(NODE_LINK.replacen("true", "false", 1), "line 2: the graph is undirected");
    assert_refused(GRAPHML.replace("\"directed\"", "\"undirected\""), "the graph is undirected");
    assert_refused(GML.replace("directed 1", ""), "line 1: the graph is undirected");
}

#[test]
fn unknown_numbers_need_the_flag_in_every_format() {
    for text in [NODE_LINK, GRAPHML, GML].map(|text| text.replace("wcet", "effort")) {
        assert_refused(&text, "--work-from effort");
        assert!(
            outline(&read_with(text, &options(|o| o.work_from = Some("effort".into()))))
                .starts_with("read=3 ")
        );
    }
}

#[test]
fn older_links_refer_to_positions() {
    let text =
        r#"{"nodes": [{"name": "x"}, {"name": "y"}], "links": [{"source": 1, "target": 0}]}"#;
    assert_eq!(outline(&read(text)), "x=1<y y=1");
    let numbered = r#"{"nodes": [{"id": 1}, {"id": 2}], "links": [{"source": 1, "target": 0}]}"#;
    assert_refused(numbered, "there is no node \"0\"");
}

#[test]
fn an_editors_groups_and_labels_are_understood() {
    let graphml = r#"<graphml xmlns:y="y"><key id="g" for="node"/><graph id="one" edgedefault="directed">
      <node id="n0"><graph><node id="n0::n0"><data key="g"><y:ShapeNode><y:NodeLabel>blur</y:NodeLabel></y:ShapeNode></data></node></graph></node>
      <node id="n1"/><edge source="n0::n0" target="n1"/></graph><graph id="two"><node id="z"/></graph></graphml>"#;
    let document = read(graphml);
    assert_eq!((&*outline(&document), &*document.labels[0]), ("n0::n0=1 n1=1<n0::n0", "blur"));
    assert_noted(&document, "--graph chooses");
    assert_eq!(outline(&read_with(graphml, &options(|o| o.graph = Some("two".into())))), "z=1");
    assert_refused(
        graphml.replace("source=\"n0::n0\"", "source=\"n0\""),
        "line 3: \"n0\" is a group",
    );

    let gml = "Creator \"an editor\"\n# two alike\ngraph [ directed 1 node [ id 4 label \"map\" graphics [ x 1.0 w 30 ] ]\n\
               node [ id 5 label \"map\" ] edge [ source 4 target 5 ] ]";
    assert_eq!((&*outline(&read(gml)), &*read(gml).labels[1]), ("4=1 5=1<4", "map"));
}

#[test]
fn faults_have_lines() {
    for (text, expected) in [
        ("graph [\nnode [ id 1 ]\nnode [ id 1 ] ]", "line 3: node \"1\" is also on line 2"),
        (
            "graph [ directed 1\nnode [ id 1 ]\nedge [ source 1 target 2 ] ]",
            "line 3: there is no node \"2\"",
        ),
        ("graph [\nnode [ id 1 label \"a ] ]", "line 2: this string is never closed"),
        ("graph [\nnode [ id 1", "line 2: this [ is never closed"),
        ("graph [\nnode [ id ] ]", "line 2: \"id\" has no value"),
        (
            "<graphml><graph>\n<node id='a'><data key='d9'>1</data></node></graph></graphml>",
            "line 2: there is no <key> \"d9\"",
        ),
        (
            "<graphml><graph><node id='a'/>\n<egde source='a' target='a'/></graph></graphml>",
            "line 2: unknown element",
        ),
        (
            "<graphml><graph><node id='a'/>\n<hyperedge/></graph></graphml>",
            "line 2: hyperedges are not read",
        ),
        ("{\"nodes\": [{\"id\": 1}],\n\"adjacency\": [[]]}", "no links or edges"),
        (
            "nodes:\n- {id: a, work: .nan}\n- {id: b, work: null}\nedges: []",
            "line 2: node \"a\": it has no work",
        ),
        ("nodes: [a]\nedges:\n- {source: a}", "line 3: target is missing"),
    ] {
        assert_refused(text, expected);
    }
}
