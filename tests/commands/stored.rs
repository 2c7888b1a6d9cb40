//! Files saved with a released version keep their meaning. The files under `stored/` are frozen:
//! a release may add to them, and never changes them.

use crate::shell::Shell;
use serde_json::Value;

/// Each problem, and the request that it stood for when it was frozen.
const PROBLEMS: [(&str, &str); 5] = [
    ("problem.yaml", "problem.request.json"),
    ("problem.request.json", "problem.request.json"),
    ("tasks.csv --platform platform.yaml --deadline 1s", "tasks.request.json"),
    ("tasks.csv --platform rk3399 --deadline 1s", "rk3399.request.json"),
    ("tasks.csv --platform hikey --deadline 1s", "hikey.request.json"),
];

#[test]
fn version_1_problems_and_platforms_mean_what_they_did() {
    let shell = Shell::with("../tests/stored/v1");
    for (problem, request) in PROBLEMS {
        let expected: Value = serde_json::from_str(&shell.read(request)).unwrap();
        assert_eq!(shell.run(&format!("convert {problem}")).json(), expected, "{problem}");
    }
}

#[test]
fn version_1_plans_still_pass() {
    let shell = Shell::with("../tests/stored/v1");
    for plan in ["plan.json", "plan.csv"] {
        shell.run(&format!("check problem.yaml {plan}")).ok().prints("energy 6.374 mJ");
    }
}
