use crate::{assert_refused, assert_refused_with, options, read_with};
use slackline_formats::{Document, PipelineSchedule};

pub const PROFILE: &str = "stage,instruction,frequency,time,energy
0,forward,1400,1,10
0,backward,1400,2,20
1,forward,1400,1,10
1,backward,1400,2,20
1,Backward,1GHz,2500ms,17
";

fn orders(document: &Document) -> Vec<String> {
    let name = |&task: &u32| &*document.problem.tasks[task as usize].name;
    let cores = document.problem.mapping.iter();
    cores.map(|core| core.tasks.iter().map(name).collect::<Vec<_>>().join(" ")).collect()
}

#[test]
fn microbatches_pass_forward_and_back() {
    let document = read_with(PROFILE, &options(|o| o.microbatches = Some(1)));
    assert_eq!(crate::outline(&document), "F0/0=0 B0/0=0<B0/1 F0/1=0<F0/0 B0/1=0<F0/1");
    let problem = &document.problem;
    let modes = &problem.profiles[problem.tasks[3].profile.unwrap() as usize].modes;
    let figures: Vec<_> =
        modes.iter().map(|mode| (mode.speed, mode.duration, mode.energy)).collect();
    assert_eq!(figures, [(1.4e9, 2.0, 20.0), (1e9, 2.5, 17.0)]);
}

#[test]
fn the_schedule_orders_each_stage() {
    let mut options = options(|o| o.microbatches = Some(3));
    let expected = ["F0/0 F1/0 B0/0 F2/0 B1/0 B2/0", "F0/1 B0/1 F1/1 B1/1 F2/1 B2/1"];
    assert_eq!(orders(&read_with(PROFILE, &options)), expected);
    options.schedule = Some(PipelineSchedule::GPipe);
    assert_eq!(orders(&read_with(PROFILE, &options))[1], "F0/1 F1/1 F2/1 B0/1 B1/1 B2/1");
}

#[test]
fn gaps_are_refused() {
    assert_refused(PROFILE, "--microbatches");
    let one = options(|o| o.microbatches = Some(1));
    assert_refused_with(
        PROFILE.replace("\n1,", "\n4000000000,"),
        &one,
        "stage 1 forward is not measured",
    );
    assert_refused_with(PROFILE.replace("energy", "joules"), &one, "there is no column energy");
    assert_refused_with(PROFILE, &options(|o| o.microbatches = Some(u32::MAX)), "the limit");
}
