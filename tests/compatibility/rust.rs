//! A program written against release 0.1.0, which names each of its public items with its type.
//! A break stops it from compiling. A release may add to it, and never changes it.
//!
//! The generated messages follow the .proto, which `buf breaking` checks. They may gain fields, and
//! `v1::Options` is no longer `Copy`, since it can hold a plan.
#![allow(dead_code, clippy::type_complexity)]

use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::time::Duration;

/// Each of the types can cross threads, and has the traits.
macro_rules! implement {
    ([$($traits:tt)*] $($type:ty),+) => {{
        fn holds<T: Debug + Send + Sync + Unpin + $($traits)*>() {}
        $(holds::<$type>();)+
    }};
}

/// The type has these public fields.
macro_rules! fields {
    ($type:ty { $($field:ident: $of:ty),+ $(,)? }) => {
        let _ = |value: &mut $type| {
            $(let _: &mut $of = &mut value.$field;)+
        };
    };
}

fn solver() {
    use slackline_solver::*;
    implement!([Clone] Problem);
    implement!([Clone + Default] Interrupt, Options);
    implement!([Clone + PartialEq] Cluster, Speeds, Solution);
    implement!([Clone + PartialEq + Default] Spec, Task, Execution, Profile, Plan);
    implement!([Copy + PartialEq] Level);
    implement!([Copy + PartialEq + Default] Mode, Slot);
    implement!([Copy + Eq] Outcome, Stop);
    implement!([Copy + Eq + Default] ConvexSolver);
    implement!([Copy + Eq + Default + Hash + Display] Algorithm);
    implement!([Clone + Eq + std::error::Error] Error, Violation);

    fields!(Spec { tasks: Vec<Task>, clusters: Vec<Cluster>, deadline: f64, now: f64 });
    fields!(Spec { mapping: Vec<Vec<u32>>, profiles: Vec<Profile> });
    fields!(Task { name: String, work: f64, predecessors: Vec<u32>, release: f64 });
    fields!(Task { deadline: Option<f64>, profile: Option<u32>, execution: Option<Box<Execution>> });
    fields!(Execution { core: u32, start: f64, speed: f64, finish: Option<f64>, level: Option<u32> });
    fields!(Profile { name: String, modes: Vec<Mode> });
    fields!(Mode { speed: f64, duration: f64, energy: f64, cluster: u32 });
    fields!(Cluster { name: String, cores: u32, speeds: Speeds, alpha: f64, coefficient: f64 });
    fields!(Cluster { idle_power: f64, work_per_cycle: f64, shared_clock: bool });
    fields!(Level { speed: f64, power: Option<f64> });
    fields!(Options { algorithm: Algorithm, budget: Option<Duration>, target_gap: Option<f64> });
    fields!(Options { convex_solver: ConvexSolver, interrupt: Interrupt });
    fields!(Plan { energy: f64, makespan: f64, slots: Vec<Slot> });
    fields!(Slot { core: u32, start: f64, finish: f64, speed: f64, level: Option<u32> });
    fields!(Solution { outcome: Outcome, detail: String, plan: Option<Plan>, lower_bound: f64 });
    fields!(Solution { stop: Option<Stop>, flat_out_energy: f64, workable_deadline: Option<f64> });
    fields!(Solution { fallbacks: u32 });
    fields!(Violation { task: Option<u32>, message: String });

    let _: [fn(String) -> Error; 3] = [Error::Invalid, Error::Unsuited, Error::Internal];
    let _ = [Speeds::Range { min: 0f64, max: 1f64 }, Speeds::Levels(Vec::<Level>::new())];
    let _ = [ConvexSolver::Network, ConvexSolver::Clarabel];
    let _ = [Outcome::Optimal, Outcome::Feasible, Outcome::Infeasible, Outcome::NoPlanFound];
    let _ = [Stop::TargetGap, Stop::Exhausted, Stop::Budget, Stop::Interrupted];
    let _ = [Algorithm::Auto, Algorithm::SpgSpeed, Algorithm::CvxSpeed, Algorithm::ApxSched];
    let _ =
        [Algorithm::ApxDSpeed, Algorithm::IlpDSpeed, Algorithm::ApxDSched, Algorithm::IlpDSched];

    let _: fn(Vec<Task>, Vec<Cluster>, f64) -> Spec = Spec::new;
    let _: fn(f64, Vec<u32>) -> Task = Task::new;
    let _: fn(u32, f64, f64) -> Execution = Execution::new;
    let _: fn(Vec<Mode>) -> Profile = Profile::new;
    let _: fn(f64, f64, f64) -> Mode = Mode::new;
    let _: fn(u32, Speeds) -> Cluster = Cluster::new;
    let _: fn(f64, Option<f64>) -> Level = Level::new;
    let _: fn(u32, f64, f64, f64, Option<u32>) -> Slot = Slot::new;
    let _: fn(Algorithm) -> Options = Options::new;
    let _: fn(Algorithm) -> &'static str = Algorithm::name;
    let _: fn(Algorithm) -> Duration = Algorithm::default_budget;
    let _: fn(&Interrupt) = Interrupt::raise;
    let _: fn(&Interrupt) -> bool = Interrupt::is_raised;
    let _: fn(Spec) -> Result<Problem, Error> = Problem::new;
    let _: fn(&Problem) -> &Spec = Problem::spec;
    let _: fn(&Solution) -> f64 = Solution::gap;
    let _: fn(&Problem) -> f64 = flat_out_makespan;
    let _: fn(&Problem, &[Slot]) -> Result<f64, Vec<Violation>> = check;
    let _: fn(&Problem, &Options) -> Result<Solution, Error> = solve;
    let _: fn(&Problem, &Options, &mut dyn FnMut(Solution)) -> Result<Solution, Error> =
        solve_reporting;
    const _: (&[Algorithm], f64, f64) = (Algorithm::ALL, OPTIMAL_GAP, TIME_TOLERANCE);
}

fn proto() {
    use slackline_proto::{Answer, Control, FILE_DESCRIPTOR_SET, answer, convert, v1};
    use slackline_solver::{
        Algorithm, Error, Interrupt, Options, Plan, Problem, Slot, Solution, Spec,
    };
    use tonic::Status;
    implement!([Clone] Answer);
    implement!([Copy] v1::Execution, v1::Mode, v1::SpeedRange, v1::Level, v1::Slot);
    implement!([Eq + Hash] v1::CoreOrder, v1::Error, v1::Algorithm, v1::Outcome, v1::StopReason);
    implement!([serde::Serialize + serde::de::DeserializeOwned] v1::SolveRequest, v1::SolveResponse);
    fields!(Answer { response: v1::SolveResponse, fallbacks: u32 });
    fields!(Control { max_budget: Option<Duration>, interrupt: Interrupt });
    fields!(Control<'static> { on_improvement: Option<&'static mut dyn FnMut(v1::SolveResponse)> });

    let _: fn() -> Control<'static> = Control::default;
    let _: fn(v1::SolveRequest, Control<'_>) -> Result<Answer, Status> = answer;
    let _: fn(v1::Algorithm) -> Algorithm = convert::algorithm;
    let _: fn(Algorithm) -> v1::Algorithm = convert::algorithm_message;
    let _: fn(Duration) -> slackline_proto::Duration = convert::duration;
    let _: fn(slackline_proto::Duration) -> Option<Duration> = convert::std_duration;
    let _: fn(&v1::Options) -> Result<Options, Error> = convert::options;
    let _: fn(v1::Problem) -> Result<Problem, Error> = convert::problem;
    let _: fn(v1::Problem) -> Result<Spec, Error> = convert::spec;
    let _: fn(&Plan) -> v1::Plan = convert::plan;
    let _: fn(Solution, Algorithm, Duration) -> v1::SolveResponse = convert::response;
    let _: fn(&v1::Plan) -> Vec<Slot> = convert::slots;
    let _: fn(Error) -> Status = convert::status;
    let _: (&[u8], &str) = (FILE_DESCRIPTOR_SET, v1::scheduler_service_server::SERVICE_NAME);
    let _ = v1::scheduler_service_client::SchedulerServiceClient::<tonic::transport::Channel>::new;
}

fn formats() {
    use slackline_formats::*;
    use slackline_proto::v1;
    implement!([Clone + PartialEq] Document);
    implement!([Clone + Default] ReadOptions);
    implement!([Clone + Default + PartialEq] PlanFile);
    implement!([Copy + Eq] DecimalMark, Quantity);
    implement!([Copy + Eq + Default] PipelineSchedule);
    implement!([Copy + Eq + std::str::FromStr<Err = Error>] Format);
    implement!([Clone + Eq + std::error::Error] Error);

    fields!(Document { format: Format, problem: v1::Problem, options: Option<v1::Options> });
    fields!(Document { slack: Option<f64>, notes: Vec<String>, warnings: Vec<String> });
    fields!(Error { line: Option<usize>, message: String });
    fields!(ReadOptions { format: Option<Format>, encoding: Option<String>, graph: Option<String> });
    fields!(ReadOptions { decimal: Option<DecimalMark>, table: Option<String> });
    fields!(ReadOptions { microbatches: Option<u32>, schedule: Option<PipelineSchedule> });
    fields!(PlanFile { slots: Vec<Option<v1::Slot>>, surplus: Vec<usize>, warnings: Vec<String> });
    fields!(PlanFile { energy: Option<f64>, makespan: Option<f64> });

    let _ = [Format::Json, Format::Yaml, Format::Csv, Format::Dax, Format::WfFormat];
    let _ = [Format::Stg, Format::Dot, Format::Tgff, Format::Pipeline];
    let _ = [DecimalMark::Point, DecimalMark::Comma];
    let _ = [PipelineSchedule::OneForwardOneBackward, PipelineSchedule::GPipe];
    let _ = [Quantity::Number, Quantity::Time, Quantity::Speed];
    let _ = [Quantity::Power, Quantity::Energy, Quantity::Work];

    let _: fn(&Document, usize) -> Option<usize> = Document::line_of;
    let _: fn(&Document) -> bool = Document::has_run_times;
    let _: fn(&mut Document, f64) = Document::convert_run_times;
    let _: fn(Format) -> &'static str = Format::name;
    let _: fn(&[u8], &ReadOptions) -> Result<Document, Error> = read_problem;
    let _: fn(&[u8], &v1::Problem, &ReadOptions) -> Result<PlanFile, Error> = read_plan;
    let _: fn(&[u8]) -> Result<v1::Platform, Error> = read_platform;
    let _: fn(&str) -> Option<&'static str> = built_in_platform;
    let _: fn(&v1::Cluster) -> Option<f64> = top_speed;
    let _: fn(&std::path::Path) -> Result<(String, Vec<String>), Error> = linux_platform;
    let _: fn(&str) -> Result<v1::Algorithm, Error> = parse_algorithm;
    let _: fn(&str, Quantity) -> Result<f64, Error> = parse_quantity;
    let _: fn(&str, Quantity) -> Result<(f64, f64), Error> = parse_range;
    const _: (&[Format], &[&str]) = (Format::ALL, BUILT_IN_PLATFORMS);
}

fn server() {
    use slackline_server::*;
    implement!([Clone + clap::Args] Config);
    implement!([std::error::Error] Error);
    let _: fn(Config) -> Result<(), Error> = run;
}

fn client(client: &slackline_client::Client, replies: &mut slackline_client::Replies) {
    use slackline_client::*;
    fn gives<T>(_: impl Future<Output = Result<T, tonic::Status>> + Send) {}
    implement!([Clone] Builder, Client, Requests);
    implement!([Clone + Default] Tls);
    implement!([Sized] Replies);
    implement!([std::error::Error] ConfigError);

    let _: [Builder; 2] = [Client::builder(["a"]), Client::builder(vec![String::new()])];
    let _: fn(Builder, Tls) -> Builder = Builder::tls;
    let _: [fn(Builder, Duration) -> Builder; 2] = [Builder::connect_timeout, Builder::timeout];
    let _: fn(Builder, u32) -> Builder = Builder::retries;
    let _: fn(Builder) -> Result<Client, ConfigError> = Builder::build;
    let _: fn(&Client, &str) -> Result<Client, ConfigError> = Client::with_traceparent;
    let _: Tls = Tls::new().ca_file("a").identity_files("b", "c").server_name("d");
    let _: fn(v1::StreamResponse) -> Result<v1::SolveResponse, Status> = into_result;
    let _: fn(Duration) -> slackline_proto::Duration = duration;
    let _: tonic::Code = Code::Ok;
    gives::<v1::SolveResponse>(client.solve(slackline_proto::v1::SolveRequest::default()));
    gives::<(Requests, Replies)>(client.stream());
    gives::<Option<v1::StreamResponse>>(replies.next());
    let _ = |requests: &Requests| gives::<()>(requests.send(v1::StreamRequest::default()));
}

#[test]
fn no_limit_has_fallen() {
    use {slackline_formats::limits as files, slackline_solver::limits};
    for (now, released) in [
        (limits::MAX_TASKS, 500_000usize),
        (limits::MAX_EDGES, 5_000_000),
        (limits::MAX_CLUSTERS, 64),
        (limits::MAX_CORES, 1_000_000),
        (limits::MAX_LEVELS, 1_024),
        (limits::MAX_MODES, 2_000_000),
        (f64::floor(limits::MAX_ALPHA) as usize, 1_000_000),
        (limits::MAX_NAME_BYTES, 1_024),
        (files::MAX_FILE_BYTES, 256 << 20),
        (files::MAX_DEPTH, 64),
        (files::MAX_ATTRIBUTES, 256),
        (files::MAX_VALUES, 20_000_000),
        (files::MAX_REPEATED_VALUES, 1_000_000),
    ] {
        assert!(now >= released, "{now} was {released}");
    }
}
