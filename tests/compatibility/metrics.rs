//! The list has a line for each metric: its name, its type, and its labels with their values.

use crate::BINARY;
use crate::server::Server;
use std::process::Command;

/// The lines of a list that a new server does not live up to. A new label counts as a break, since
/// it would change what queries match.
fn lost(list: &str) -> Vec<&str> {
    let text = Server::start(Command::new(BINARY), "").get("/metrics");
    let holds = |line: &str| {
        let [name, kind, labels @ ..] = &line.split(' ').collect::<Vec<_>>()[..] else {
            panic!("{line}");
        };
        let name_of_series = format!("{name}{}", if *kind == "histogram" { "_count" } else { "" });
        let series: Vec<_> = (text.lines())
            .filter(|line| line.split(['{', ' ']).next() == Some(&name_of_series))
            .collect();
        let has_values = |label: &&str| {
            let (key, values) = label.split_once('=').unwrap();
            values.split('|').all(|value| {
                let end = if value.is_empty() { "" } else { "\"" };
                series.iter().any(|series| series.contains(&format!("{key}=\"{value}{end}")))
            })
        };
        text.contains(&format!("# TYPE {name} {kind}\n"))
            && series.iter().all(|series| series.matches('=').count() == labels.len())
            && labels.iter().all(has_values)
    };
    list.lines().filter(|line| !holds(line)).collect()
}

#[test]
fn every_released_metric_has_its_type_and_labels() {
    assert_eq!(lost(include_str!("../stored/0.1.0/metrics.txt")), [""; 0]);
}

#[test]
fn a_loss_would_be_noticed() {
    let list = [
        "slackline_gone_total counter",
        "slackline_ready counter",
        "slackline_workers gauge",
        "slackline_workers gauge gone=quick",
        "slackline_workers gauge lane=quick|gone",
    ];
    assert_eq!(lost(&list.join("\n")), list);
}
