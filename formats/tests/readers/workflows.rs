use crate::{assert_noted, assert_refused, options, outline, read, read_with, transfers};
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

pub const PEGASUS: &str = "pegasus: 5.0.4
name: survey
replicaCatalog:
  replicas: [{lfn: tiles, metadata: {size: 2kB}}]
transformationCatalog:
  transformations:
  - {name: stitch, version: '2', profiles: {pegasus: {runtime: 6, cores: 4}}}
jobs:
- type: job
  id: j1
  name: cut
  nodeLabel: Cut the sky
  uses: [{lfn: sky, type: input, size: 9}, {lfn: tiles, type: output}]
  profiles: {pegasus: {runtime: '2.5'}}
- type: job
  id: j2
  name: stitch
  version: '2'
  uses: [{lfn: tiles, type: input}]
- {type: pegasusWorkflow, id: j3, file: inner.yml, profiles: {pegasus: {runtime: 1}}}
jobDependencies:
- {id: j2, children: [j3]}
";

/// A DAX of jobs that take 1 s, each given by its id and its files, such as `<in` and `>out=40`.
fn dax(jobs: &[(&str, &str)], rest: &str) -> String {
    let file = |word: &str| {
        let link = if word.starts_with('<') { "input" } else { "output" };
        let (name, size) = word[1..].split_once('=').unwrap_or((&word[1..], ""));
        format!(r#"<uses name="{name}" link="{link}" size="{size}"/>"#)
    };
    let job = |(id, files): &(&str, &str)| {
        let files: String = files.split_whitespace().map(file).collect();
        format!(r#"<job id="{id}" runtime="1">{files}</job>"#)
    };
    format!("<adag>{}{rest}</adag>", jobs.iter().map(job).collect::<String>())
}

#[test]
fn a_files_one_writer_precedes_its_readers() {
    let document = read(dax(&[("c", "<x <y=7"), ("a", "<raw >x=40 >y=5"), ("b", "<x >z")], ""));
    assert_eq!(outline(&document), "c=1<a a=1 b=1<a");
    assert_eq!(transfers(&document), "a>c=47 a>b=40");
    assert_noted(&document, "2 edges added");

    let stated = r#"<child ref="c"><parent ref="b"/></child>"#;
    assert_eq!(
        outline(&read(dax(&[("a", ">x"), ("b", "<x"), ("c", "")], stated))),
        "a=1 b=1<a c=1<b"
    );
    assert_refused(
        dax(&[("a", ">x <y"), ("b", "<x >y")], ""),
        "edges added from a file's one writer",
    );
}

#[test]
fn a_file_with_several_writers_implies_no_edge_but_sizes_those_that_are_stated() {
    let jobs = [("a", ">log=3"), ("b", ">log=4"), ("c", "<log")];
    let unordered = read(dax(&jobs, ""));
    assert_eq!(outline(&unordered), "a=1 b=1 c=1");
    assert_noted(&unordered, "several writers, such as \"log\"");
    let ordered = read(dax(&jobs, r#"<child ref="c"><parent ref="b"/></child>"#));
    assert_eq!((&*outline(&ordered), &*transfers(&ordered)), ("a=1 b=1 c=1<b", "b>c=4"));
}

#[test]
fn dax_3_has_other_places_for_files_and_sizes() {
    let document = read(
        r#"<adag><file name="f"><metadata key="size">1KiB</metadata></file>
        <job id="a" name="make" runtime="1"><stdout name="f"/><uses name="bad" link="output" size="-2"/></job>
        <job id="b" name="use" node-label="Use it" runtime="1"><uses name="f" link="input"/></job></adag>"#,
    );
    assert_eq!(transfers(&document), "a>b=1024");
    assert_eq!(document.labels, ["make", "Use it"]);
    assert_noted(&document, "1 negative or unreadable file size");
}

#[test]
fn another_key_can_hold_the_run_time() {
    let text = r#"<adag><job id="a"><metadata key="time">60</metadata></job></adag>"#;
    assert_refused(text, "--work-from");
    assert_eq!(outline(&read_with(text, &options(|o| o.work_from = Some("time".into())))), "a=60");
}

#[test]
fn wfformat_files_give_sizes_and_edges() {
    let old = r#"{"workflow": {"jobs": [
      {"name": "a", "runtime": 1, "files": [{"link": "output", "name": "f", "size": 8}]},
      {"name": "b", "runtime": 2, "files": [{"link": "input", "name": "f", "size": 8}]}]}}"#;
    let new = WFFORMAT
        .replace("\"sizeInBytes\": 1", "\"sizeInBytes\": 8")
        .replace("\"parents\": [],", "\"outputFiles\": [\"f\"],")
        .replace("\"children\": []", "\"inputFiles\": [\"f\"]");
    for text in [old, &old.replace("size", "sizeInBytes"), &new] {
        assert_eq!((&*outline(&read(text)), &*transfers(&read(text))), ("a=1 b=2<a", "a>b=8"));
    }
}

#[test]
fn only_a_task_that_computes_nothing_may_lack_a_run_time() {
    let text = r#"{"workflow": {"tasks": [{"name": "fetch", "type": "transfer"},
        {"name": "b", "type": "compute", "runtime": 2, "parents": ["fetch"]}]}}"#;
    assert_eq!(outline(&read(text)), "fetch=0 b=2<fetch");
    assert_noted(&read(text), "1 transfer or auxiliary task");
    assert_refused(text.replace("transfer", "compute"), "line 1: task \"fetch\": no run time");
}

#[test]
fn pegasus_5_reads_as_dax_does() {
    let document = read(PEGASUS);
    assert_eq!(
        (document.format, &*outline(&document)),
        (Format::Pegasus, "j1=2.5 j2=6<j1 j3=1<j2")
    );
    assert_eq!(transfers(&document), "j1>j2=2000");
    assert_eq!(document.labels, ["Cut the sky", "stitch", ""]);
    assert_noted(&document, "1 job for many cores");
    assert_refused(PEGASUS.replace("[j3]", "[j4]"), "line 22: there is no task \"j4\"");
    assert_refused(PEGASUS.replace("Dependencies", "Dependences"), "line 21: unknown key");
    assert_refused(
        PEGASUS.replace("runtime: '2.5'", "cores: 1"),
        "line 9: job \"j1\": no run time",
    );
}
