use crate::shell::{Run, Shell};

fn check(plan: &str, flags: &str) -> Run {
    Shell::new().pipe(plan, &format!("check chain.csv - --deadline 8 --cores 1 {flags}"))
}

#[test]
fn a_valid_plan_gets_its_energy_worked_out() {
    let plan = "name,core,start,finish,speed\nsecond,0,1,7,0.5\nfirst,0,0,1,1\n";
    check(plan, "").ok().prints("valid: energy 1.75, makespan 7, deadline 8");
    check(plan, "--levels 1,0.5").ok().prints("energy 1.75");
    check(plan, "--levels 1,0.6").fails(5, "breaks").prints("second");
}

#[test]
fn all_that_a_plan_breaks_is_listed() {
    let plan = "name,core,start,finish,speed\nfirst,3,3,4,1\nsecond,0,3,9,0.5\n";
    let run = check(plan, "").fails(5, "breaks 3 rules").prints("core").prints("deadline");
    assert_eq!(run.out.lines().count(), 3, "{}", run.out);
}

#[test]
fn false_claims_and_missing_slots_are_faults() {
    let slots = r#"[{"finish": 2, "speed": 0.5}, {"start": 2, "finish": 8, "speed": 0.5}]"#;
    check(&format!(r#"{{"energy": 1, "slots": {slots}}}"#), "").ok();
    check(&format!(r#"{{"energy": 0.9, "slots": {slots}}}"#), "")
        .fails(5, "breaks 1 rule")
        .prints("gives its energy as 0.9, but it is 1");
    check(r#"[{"finish": 2, "speed": 0.5}]"#, "")
        .fails(5, "1 rule")
        .prints("\"second\" has no slot");
}

#[test]
fn an_unreadable_plan_is_bad_input() {
    check("{\"slots\": [", "").fails(2, "<stdin>:1: malformed JSON");
    Shell::new().run("check - - --deadline 1").fails(2, "only one input");
}
