use crate::{assert_noted, assert_refused, outline, read};
use slackline_formats::Format;

pub const DAX: &str = r#"<?xml version="1.0" encoding="UTF-8"?>
<adag xmlns="http://pegasus.isi.edu/schema/DAX" version="2.1">
  <job id="a" name="split" runtime="2.5" cores="8"><uses file="f" link="output" size="9"/></job>
  <job id="b" name="map" runtime="-0.1"/>
  <job id="c" name="map" runtime="-3"/>
  <child ref="b"><parent ref="a"/><parent ref="a"/></child>
  <child ref="c"><parent ref="b"/></child>
  <child ref="c"><parent ref="a"/></child>
</adag>"#;

pub const WFFORMAT: &str = r#"{"schemaVersion": "1.5", "workflow": {
  "specification": {"files": [{"id": "f", "sizeInBytes": 1}], "tasks": [
    {"id": "a", "name": "same", "parents": [], "children": ["b"]},
    {"id": "b", "name": "same", "parents": ["a"], "children": []}]},
  "execution": {"tasks": [
    {"id": "b", "runtimeInSeconds": 2, "coreCount": 4},
    {"id": "a", "runtimeInSeconds": 1}]}}}"#;

#[test]
fn dax_says_what_it_changed_and_left_out() {
    let document = read(DAX);
    assert_eq!(document.format, Format::Dax);
    assert_eq!(outline(&document), "a=2.5 b=0<a c=0<a,b");
    assert_noted(&document, "2 negative run times counted as 0");
    assert_noted(&document, "the wish of 1 job for many");
}

#[test]
fn dax_3_takes_run_times_from_profiles() {
    let text = r#"
    <!DOCTYPE adag><adag version="3.6">
      <executable name="sum"><profile namespace="pegasus" key="runtime">7</profile></executable>
      <job id="a" name="sum"><profile namespace="pegasus" key="runtime"> 4 </profile></job>
      <job id="b" name="sum"/>
      <dax id="c" file="inner.dax"><profile namespace="pegasus" key="runtime">1</profile></dax>
      <child ref="c"><parent ref="b"/></child></adag>"#;
    assert_eq!(outline(&read(text)), "a=4 b=7 c=1<b");
}

#[test]
fn run_times_become_work_once() {
    let mut document = read(DAX);
    document.convert_run_times(2.0);
    document.convert_run_times(2.0);
    assert_eq!(document.problem.tasks[0].work, 5.0);
}

#[test]
fn dax_faults_have_lines() {
    for (old, new, expected) in [
        (r#" runtime="-3""#, "", r#"line 5: job "c": no run time"#),
        ("-3", "NaN", r#"line 5: job "c": cannot read "NaN""#),
        (r#"id="c""#, r#"id="a""#, r#"line 5: task "a" is also on line 3"#),
        (r#"<parent ref="b"/>"#, r#"<parent ref="z"/>"#, r#"line 7: there is no task "z""#),
        (r#"<parent ref="b"/>"#, r#"<parnet ref="b"/>"#, "line 7: unknown element"),
        (
            r#"<child ref="b">"#,
            r#"<child ref="a">"#,
            r#"line 3: the tasks form a cycle: "a" -> "a""#,
        ),
        ("</adag>", "", "line 8: the XML ends before its root is closed"),
        ("adag", "html", r#"line 2: the root element is "html""#),
        ("<adag", "<!DOCTYPE a [<!ENTITY x \"y\">]><adag", "line 2: entities are not expanded"),
    ] {
        assert_refused(DAX.replace(old, new), expected);
    }
}

#[test]
fn every_wfformat_version_reads_alike() {
    for (version, list, time) in [
        ("1.0", "jobs", "runtime"),
        ("1.3", "tasks", "runtime"),
        ("1.4", "tasks", "runtimeInSeconds"),
    ] {
        let document = read(format!(
            r#"{{"schemaVersion": "{version}", "workflow": {{"{list}": [
              {{"name": "a", "id": "1", "{time}": 1}},
              {{"name": "b", "id": "2", "{time}": 2, "parents": ["a"]}}]}}}}"#
        ));
        assert_eq!((document.format, &*outline(&document)), (Format::WfFormat, "a=1 b=2<a"));
        assert_eq!(document.notes, [""; 0]);
    }
    assert_eq!(outline(&read(WFFORMAT)), "a=1 b=2<a");
    assert_noted(&read(WFFORMAT), "1 job for many cores");
}

#[test]
fn wfformat_links_may_be_ids_or_children_alone() {
    let text = r#"{"workflow": {"tasks": [{"name": "x", "id": "a", "runtime": 1, "children": ["b"]},
        {"name": "x", "id": "b", "runtime": 2}]}}"#;
    assert_eq!(outline(&read(text)), "a=1 b=2<a");
}

#[test]
fn wfformat_faults_have_lines() {
    assert_refused(
        WFFORMAT.replace(r#", "runtimeInSeconds": 1"#, ""),
        r#"line 7: task "a": no run"#,
    );
    assert_refused(WFFORMAT.replace(r#"["a"]"#, r#"["q"]"#), r#"line 4: there is no task "q""#);
    assert_refused(WFFORMAT.replace("parents", "parent"), "line 3: unknown key");
    assert_noted(&read(WFFORMAT.replace("1.5", "2.0")), "schemaVersion");
}
