//! A resource manager that replans over one `Stream` whenever a task finishes, beside two that do
//! not. Its execution is simulated; its plans come from a real server.

mod application;
mod frame;

use application::{PERIOD, TOP_LEVEL, TOP_SPEED};
use clap::Parser;
use frame::Frame;
use rand::SeedableRng;
use slackline_client::{Client, Replies, Requests, Status, duration, into_result, v1};
use std::error::Error;
use std::process::ExitCode;
use std::time::{Duration, Instant};

/// The first plan is made once, before the application starts. Replans must be quick.
const FIRST_BUDGET: Duration = Duration::from_secs(1);
const REPLAN_BUDGET: Duration = Duration::from_millis(1);
/// Plans keep their deadline to within this share of it.
const TOLERANCE: f64 = 1e-9;

/// Drives a simulated periodic application, and compares three ways to set its speeds.
#[derive(Parser)]
struct Arguments {
    /// The server to plan with
    #[arg(long, default_value = "127.0.0.1:50051")]
    server: String,
    /// How many frames to simulate
    #[arg(long, default_value_t = 200, value_parser = clap::value_parser!(u32).range(1..))]
    frames: u32,
    /// The percentage of tasks that take longer than their worst case, by up to half
    #[arg(long, default_value_t = 0, value_parser = clap::value_parser!(u8).range(..=100))]
    overruns: u8,
    /// The percentage of the period that plans keep free, to absorb an overrun at the end
    #[arg(long, default_value_t = 0, value_parser = clap::value_parser!(u8).range(..100))]
    margin: u8,
    /// Seeds the tasks' times
    #[arg(long, default_value_t = 1)]
    seed: u64,
}

/// The stream that all plans come over.
struct Planner {
    requests: Requests,
    replies: Replies,
    deadline: f64,
    round_trips: Vec<Duration>,
}

impl Planner {
    /// `None` if no plan meets the deadline any more. While the plan that is `held` still does, the
    /// new one is no worse, however short the budget.
    async fn plan(
        &mut self,
        state: &v1::Problem,
        held: Option<&[v1::Slot]>,
        budget: Duration,
    ) -> Result<Option<Vec<v1::Slot>>, Status> {
        let began = Instant::now();
        let start_from = held.map(|slots| v1::Plan { slots: slots.into(), ..Default::default() });
        let budget = Some(duration(budget));
        let request = v1::SolveRequest {
            problem: Some(v1::Problem { deadline: self.deadline, ..state.clone() }),
            options: Some(v1::Options { budget, start_from, ..Default::default() }),
        };
        self.requests
            .send(v1::StreamRequest { request: Some(request), ..Default::default() })
            .await?;
        let reply = self.replies.next().await?.ok_or_else(|| Status::unavailable("no reply"))?;
        self.round_trips.push(began.elapsed());
        Ok(into_result(reply)?.plan.map(|plan| plan.slots))
    }
}

#[derive(Default)]
struct Tally {
    energy: f64,
    misses: u32,
}

impl Tally {
    fn add(&mut self, frame: &Frame) {
        self.energy += frame.energy;
        self.misses += u32::from(frame.state.now > PERIOD * (1.0 + 2.0 * TOLERANCE));
    }
}

fn at_top_speed(plan: &[v1::Slot]) -> Vec<v1::Slot> {
    plan.iter().map(|slot| v1::Slot { speed: TOP_SPEED, level: Some(TOP_LEVEL), ..*slot }).collect()
}

async fn run(arguments: Arguments) -> Result<(), Box<dyn Error>> {
    let client = Client::builder([arguments.server]).build()?;
    let (requests, replies) = client.stream().await?;
    let deadline = PERIOD * (1.0 - f64::from(arguments.margin) / 100.0);
    let mut planner = Planner { requests, replies, deadline, round_trips: Vec::new() };
    let fixed = planner.plan(&application::problem(), None, FIRST_BUDGET).await?;
    let fixed = fixed.ok_or("the worst case does not fit the period less the margin")?;
    planner.round_trips.clear();

    let mut random = rand_pcg::Pcg64::seed_from_u64(arguments.seed);
    let [mut flat_out, mut worst_case, mut replanned]: [Tally; 3] = Default::default();
    for _ in 0..arguments.frames {
        let work = application::draw_work(&mut random, f64::from(arguments.overruns) / 100.0);
        for (plan, tally) in [(&at_top_speed(&fixed), &mut flat_out), (&fixed, &mut worst_case)] {
            let mut frame = Frame::new(&work);
            while frame.step(plan) {}
            tally.add(&frame);
        }

        let (mut frame, mut plan) = (Frame::new(&work), fixed.clone());
        while frame.step(&plan) {
            if !frame.all_started() {
                // With no plan for the worst case, top speed is the best hope.
                let replan = planner.plan(&frame.state, Some(&plan), REPLAN_BUDGET).await?;
                plan = replan.unwrap_or_else(|| at_top_speed(&plan));
            }
        }
        replanned.add(&frame);
    }

    println!("Execution is simulated: {} frames, and a replan takes no time.\n", arguments.frames);
    println!("policy            mJ a frame  of flat out  of fixed plan  deadline misses");
    for (name, tally) in
        [("flat out", &flat_out), ("fixed plan", &worst_case), ("replanning", &replanned)]
    {
        println!(
            "{name:16}{:12.2}{:12.1}%{:14.1}%{:17}",
            1e3 * tally.energy / f64::from(arguments.frames),
            100.0 * tally.energy / flat_out.energy,
            100.0 * tally.energy / worst_case.energy,
            tally.misses,
        );
    }
    let times = &mut planner.round_trips;
    times.sort();
    println!(
        "\n{} replans, with a median round trip of {:.2?}",
        times.len(),
        times[times.len() / 2]
    );
    Ok(())
}

#[tokio::main(flavor = "current_thread")]
async fn main() -> ExitCode {
    let Err(error) = run(Arguments::parse()).await else { return ExitCode::SUCCESS };
    eprintln!(
        "error: {}",
        error.downcast_ref::<Status>().map_or(error.to_string(), |s| s.message().into())
    );
    ExitCode::FAILURE
}
