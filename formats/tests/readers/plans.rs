use crate::{options, read};
use slackline_formats::{Error, PlanFile, read_plan};

pub const PLANS: [&str; 4] = [
    r#"{"outcome": "OUTCOME_OPTIMAL", "plan": {"energy": 3, "slots": [
       {"finish": 1, "speed": 1}, {"core": 1, "start": 1, "finish": 3, "speed": 0.5, "level": 0}]}}"#,
    "- {name: =b, core: 1, start: 1, finish: 3, speed: 0.5, level: 0}\n- {task: a, finish: 1, speed: 1}",
    "task,name,core,cluster,start,finish,speed,level\n1,'=b,1,,1,3,0.5,0\n0,a,0,,0,1,1,\n",
    "Task;Core;Start;End;Speed;Level\n=b;1;1;3;0,5;0\na;0;0;1;1;\n",
];

pub fn plan(text: impl AsRef<[u8]>) -> Result<PlanFile, Error> {
    let problem = read("name,work,predecessors\na,1,\n=b,1,a").problem;
    read_plan(text.as_ref(), &problem, &options(|_| ()))
}

#[test]
fn every_form_gives_the_same_slots() {
    for text in PLANS {
        let slots = plan(text).unwrap().slots.into_iter().flatten();
        let slots: Vec<_> = slots.map(|s| (s.core, s.start, s.finish, s.speed, s.level)).collect();
        assert_eq!(slots, [(0, 0.0, 1.0, 1.0, None), (1, 1.0, 3.0, 0.5, Some(0))], "{text}");
    }
    assert_eq!(plan(PLANS[0]).unwrap().energy, Some(3.0));
}

#[test]
fn missing_and_surplus_slots_are_left_for_the_checker() {
    let plan = plan("name,core,start,finish,speed\na,0,-1,1,1\na,0,0,1,1\n").unwrap();
    assert_eq!((plan.slots[0].unwrap().start, plan.slots[1], plan.surplus), (-1.0, None, vec![3]));
}

#[test]
fn faults_have_lines() {
    for (text, expected) in [
        (r#"{"outcome": "OUTCOME_INFEASIBLE"}"#, "holds no plan"),
        ("slots:\n- {strat: 1}", "line 2: unknown key \"strat\"; did you mean start?"),
        ("name,core,start,finish\na,0,0,1", "line 1: there is no column speed"),
        (
            "task,name,core,start,finish,speed\n1,a,0,0,1,1",
            "line 2: task \"a\" is not at position 1",
        ),
    ] {
        let message = plan(text).unwrap_err().to_string();
        assert!(message.contains(expected), "{message}");
    }
}

#[test]
fn a_guarded_name_is_the_name_without_its_guard() {
    let problem =
        read(r#"{"tasks": [{"name": "  +1", "work": 1}, {"name": "'@x"}, {"name": "@x"}]}"#)
            .problem;
    let text = "task,name,core,start,finish,speed\n0,'  +1,0,0,1,1\n1,'@x,1,0,0,1\n2,'@x,2,0,0,1\n";
    let slots = read_plan(text.as_bytes(), &problem, &options(|_| ())).unwrap().slots;
    assert_eq!(slots.iter().map(|slot| slot.unwrap().core).collect::<Vec<_>>(), [0, 1, 2]);
}

#[test]
fn a_speed_alone_means_the_nearest_level() {
    let problem = read("{tasks: [{work: 1}], platform: {clusters: [{cores: 1, levels: [9]}, {cores: 1, levels: [1, 2]}]}}").problem;
    let mut plan = read_plan(b"- {core: 1, speed: 2}", &problem, &options(|_| ())).unwrap();
    plan.fill_levels(&problem);
    assert_eq!(plan.slots[0].unwrap().level, Some(1));
}
