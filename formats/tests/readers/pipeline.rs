use crate::{assert_noted, assert_refused, assert_refused_with, options, read_with};
use slackline_formats::{Document, PipelineSchedule, zeus_schedule};
use slackline_proto::v1::Slot;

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
    assert_refused_with(PROFILE.replace("energy", "heat"), &one, "there is no column energy");
    assert_refused_with(PROFILE, &options(|o| o.microbatches = Some(u32::MAX)), "the limit");
}

fn one_batch(text: impl AsRef<[u8]>) -> Document {
    read_with(text, &options(|o| o.microbatches = Some(1)))
}

/// The first stage's forward modes: MHz, time and energy.
fn forward(document: &Document) -> Vec<(f64, f64, f64)> {
    let modes = document.problem.profiles[0].modes.iter();
    modes.map(|mode| (mode.speed / 1e6, mode.duration, mode.energy)).collect()
}

const REPLICAS: &str = "rank,tp_rank,stage,instruction,frequency,time,energy
0,0,0,forward,1400,1,10
0,0,0,forward,900,3,8
0,0,0,backward,1400,2,20
1,1,0,forward,1400,1.5,14
1,1,0,forward,900,2.5,7
1,1,0,backward,1400,2,20
";

#[test]
fn replicas_run_at_the_pace_of_the_slowest() {
    let unranked: String =
        REPLICAS.lines().map(|row| row.splitn(3, ',').last().unwrap().to_owned() + "\n").collect();
    for text in [REPLICAS, &unranked] {
        assert_eq!(forward(&one_batch(text)), [(1400.0, 1.5, 12.0), (900.0, 3.0, 7.5)]);
        assert_noted(&one_batch(text), "the slowest one's time counts");
    }
}

#[test]
fn a_frequency_that_one_replica_lacks_is_left_out() {
    let document = one_batch(REPLICAS.replace("900,3,8", "900,3,0"));
    assert_eq!(forward(&document), [(1400.0, 1.5, 12.0)]);
    assert_noted(&document, "stage 0 forward at 900 MHz");
}

#[test]
fn a_failed_measurement_is_left_out_by_its_line() {
    for figures in ["2,0", "0,5", "2,-1", "2,", "nan,5", "2,inf", "2,N/A", "2,0.001"] {
        let document =
            one_batch(format!("{PROFILE}0,forward,1200,1.2,9\n0,forward,700,{figures}\n"));
        assert_eq!(forward(&document), [(1400.0, 1.0, 10.0), (1200.0, 1.2, 9.0)], "{figures}");
        assert_noted(&document, "line 8: left out as a failed measurement");
    }
    let one = options(|o| o.microbatches = Some(1));
    assert_refused_with(
        PROFILE.replacen("1,10", "1,0", 1),
        &one,
        "line 2: stage 0 forward has no frequency",
    );
}

#[test]
fn other_instructions_are_left_out_aloud_and_slips_are_refused() {
    let document = one_batch(format!("{PROFILE}0,load,1400,0.1,1\nTotal,,,8.5,77\n"));
    assert_eq!((document.problem.tasks.len(), document.warnings.len()), (4, 0));
    assert_noted(&document, "1 row of \"load\" (line 7)");
    assert_eq!(one_batch(format!("{PROFILE}0,recompute,1400,1,9\n")).warnings.len(), 1);
    let one = options(|o| o.microbatches = Some(1));
    assert_refused_with(
        format!("{PROFILE}0,foward,900,1,9\n"),
        &one,
        "line 7: unknown instruction",
    );
}

#[test]
fn a_profile_that_pandas_saved_may_have_units_in_its_header() {
    let text = ",pp_rank,instruction,freq_ghz,time_ms,energy_mJ\n0,0,fwd,1.4,500,250\n1,0,bwd,1.4,900,400\n";
    assert_eq!(forward(&one_batch(text)), [(1400.0, 0.5, 0.25)]);
}

#[test]
fn zeus_gets_each_stages_clocks_in_running_order() {
    let steps = read_with(PROFILE, &options(|o| o.microbatches = Some(2))).steps;
    assert_eq!((steps[7].stage, steps[7].backward, steps[7].microbatch), (1, true, 1));
    let starts = [0.0, 1.0, 4.0, 7.0, 1.0, 4.0, 2.0, 5.0];
    let slot = |(start, n): (f64, u32)| Slot {
        start,
        speed: f64::from(1000 + n) * 1e6,
        ..Slot::default()
    };
    let mut slots: Vec<_> = starts.into_iter().zip(0..).map(slot).collect();
    let expected = r#"[
[("forward", 1000), ("forward", 1001), ("backward", 1002), ("backward", 1003)],
[("forward", 1004), ("backward", 1006), ("forward", 1005), ("backward", 1007)],
]
"#;
    assert_eq!(zeus_schedule(&steps, &slots).unwrap(), expected);

    assert!(zeus_schedule(&[], &slots).unwrap_err().message.contains("give a pipeline's profile"));
    slots[0].speed = 1_402.5e6;
    assert!(zeus_schedule(&steps, &slots).unwrap_err().message.contains("1402.5 MHz"));
}
