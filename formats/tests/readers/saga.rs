use crate::{assert_refused, outline, read, transfers};
use serde_json::json;
use slackline_proto::v1::Platform;

pub const SAGA: &str = r#"{"name": "pair", "task_graph": {
  "tasks": [{"name": "x", "cost": 6.0}, {"name": "y", "cost": 2.0}],
  "dependencies": [{"source": "x", "target": "y", "size": 5.0}]},
"network": {
  "nodes": [{"name": "e0", "speed": 1.0}, {"name": "cloud", "speed": 20.0}, {"name": "e1", "speed": 1.0}],
  "edges": [{"source": "e0", "target": "e0", "speed": null}, {"source": "e1", "target": "e1", "speed": Infinity},
    {"source": "e0", "target": "e1", "speed": 9.0},
    {"source": "cloud", "target": "e0", "speed": 3.0}, {"source": "e1", "target": "cloud", "speed": 3.0}]}}"#;

fn platform(text: &str) -> Platform {
    read(text).problem.platform.unwrap()
}

#[test]
fn like_nodes_of_the_network_are_one_cluster() {
    assert_eq!((&*outline(&read(SAGA)), &*transfers(&read(SAGA))), ("x=6 y=2<x", "x>y=5"));
    let expected = json!({
        "clusters": [
            {"name": "e0, e1", "cores": 2, "range": {"min": 0.05, "max": 1}},
            {"name": "cloud", "cores": 1, "range": {"min": 1, "max": 20}}],
        "routes": [{"link": {"bandwidth": 9}}, {"b": 1, "link": {"bandwidth": 3}}]
    });
    assert_eq!(platform(SAGA), serde_json::from_value(expected).unwrap());
}

#[test]
fn nodes_with_unlike_links_stay_apart_and_like_links_need_no_routes() {
    let apart = platform(&SAGA.replacen("3.0", "4.0", 1));
    assert_eq!((apart.clusters.len(), apart.routes.len()), (3, 3));
    let even = platform(&SAGA.replace("9.0", "3.0"));
    assert_eq!((even.link.unwrap().bandwidth, even.routes.len()), (Some(3.0), 0));
}

#[test]
fn a_task_graph_may_stand_alone() {
    let document = read(r#"{"tasks": [{"name": "x", "cost": 6}], "dependencies": []}"#);
    assert_eq!((&*outline(&document), document.problem.platform), ("x=6", None));
}

#[test]
fn faults_have_lines() {
    assert_refused(SAGA.replace("9.0", "0.0"), "line 4: network: no link joins \"e0\" and \"e1\"");
    assert_refused(
        SAGA.replace("\"target\": \"y\"", "\"target\": \"z\""),
        "line 3: there is no node \"z\"",
    );
    assert_refused(SAGA.replace("20.0", "0"), "line 5: network: found \"0\"");
    assert_refused(SAGA.replace("network", "netwrok"), "line 4: unknown key");
}
