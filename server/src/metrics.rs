//! Every metric. All series exist from the start, so rates begin at 0 and no caller can add one.

use crate::lane::Lane;
use crate::refusal::Refusal;
use crate::summary::Summary;
use crate::survey::Method;
use metrics::{Counter, Gauge, Histogram, Key, Label, Level, Metadata, Recorder};
use metrics_exporter_prometheus::{
    BuildError, Matcher, PrometheusBuilder, PrometheusHandle, PrometheusRecorder,
};
use slackline_proto::v1;
use slackline_solver::Algorithm;
use std::time::Duration;
use tonic::Code;

const SECONDS: &[f64] = &[
    25e-6, 50e-6, 100e-6, 250e-6, 500e-6, 0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.125,
    0.25, 0.5, 1.0, 2.5, 5.0, 10.0, 30.0, 60.0,
];
const GAPS: &[f64] =
    &[1e-6, 1e-5, 1e-4, 0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1.0];
const SHARES: &[f64] = &[0.01, 0.025, 0.05, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 0.95, 1.0];
/// Energies come in the caller's units: millijoules, or cycles times hertz squared.
const ENERGIES: &[f64] = &[1e-6, 1e-3, 1.0, 1e3, 1e6, 1e9, 1e12, 1e18, 1e24, 1e30];

/// The statuses that a request can end in. The last also stands for any other.
const CODES: [(Code, &str); 9] = [
    (Code::Ok, "OK"),
    (Code::Cancelled, "CANCELLED"),
    (Code::InvalidArgument, "INVALID_ARGUMENT"),
    (Code::DeadlineExceeded, "DEADLINE_EXCEEDED"),
    (Code::ResourceExhausted, "RESOURCE_EXHAUSTED"),
    (Code::FailedPrecondition, "FAILED_PRECONDITION"),
    (Code::Unimplemented, "UNIMPLEMENTED"),
    (Code::Unavailable, "UNAVAILABLE"),
    (Code::Internal, "INTERNAL"),
];
const OUTCOMES: [(v1::Outcome, &str); 4] = [
    (v1::Outcome::Optimal, "optimal"),
    (v1::Outcome::Feasible, "feasible"),
    (v1::Outcome::Infeasible, "infeasible"),
    (v1::Outcome::NoPlanFound, "no_plan_found"),
];

pub(crate) struct Metrics {
    registry: Registry,
    methods: [ByMethod; Method::ALL.len()],
    algorithms: Vec<(Algorithm, ByAlgorithm)>,
    refusals: [(&'static str, Counter); Refusal::REASONS.len()],
    makespan_gap: Histogram,
    planned_energy: Histogram,
    flat_out_energy: Histogram,
    pub queue_time: [Histogram; Lane::ALL.len()],
    pub overruns: Counter,
    pub shortened: Counter,
    pub late: Counter,
    pub fallbacks: Counter,
    pub false_bounds: Counter,
    pub panics: Counter,
}

struct ByMethod {
    requests: [Counter; CODES.len()],
    duration: Histogram,
}

struct ByAlgorithm {
    answers: [Counter; OUTCOMES.len()],
    solve_time: Histogram,
    gap: Histogram,
    energy_ratio: Histogram,
}

impl Metrics {
    pub fn new() -> Result<Self, BuildError> {
        let recorder = PrometheusBuilder::new()
            .set_buckets(SECONDS)?
            .set_buckets_for_metric(Matcher::Suffix("gap_ratio".into()), GAPS)?
            .set_buckets_for_metric(Matcher::Suffix("energy_ratio".into()), SHARES)?
            .set_buckets_for_metric(Matcher::Suffix("_energy".into()), ENERGIES)?
            .build_recorder();
        let registry = Registry(recorder);
        let counter = |name, help| registry.counter(name, help, &[]);
        Ok(Self {
            methods: Method::ALL.map(|method| ByMethod::new(&registry, method)),
            algorithms: Algorithm::ALL
                .iter()
                .map(|&a| (a, ByAlgorithm::new(&registry, a)))
                .collect(),
            refusals: Refusal::REASONS.map(|reason| {
                let help = "Requests and connections turned away.";
                (reason, registry.counter("slackline_refusals_total", help, &[("reason", reason)]))
            }),
            queue_time: Lane::ALL.map(|lane| {
                let (name, help) =
                    ("slackline_queue_duration_seconds", "Time waiting for a worker.");
                registry.histogram(name, help, &[("lane", lane.name())])
            }),
            makespan_gap: registry.histogram(
                "slackline_makespan_gap_ratio",
                "Proved gap of each plan for the soonest finish.",
                &[],
            ),
            planned_energy: registry.histogram(
                "slackline_planned_energy",
                "Energy of each plan, in its caller's units.",
                &[],
            ),
            flat_out_energy: registry.histogram(
                "slackline_flat_out_energy",
                "Energy of running each planned problem flat out, in its caller's units.",
                &[],
            ),
            overruns: counter("slackline_overruns_total", "Answers sent while the solver ran on."),
            shortened: counter("slackline_shortened_total", "Searches ended early under pressure."),
            late: counter("slackline_late_answers_total", "Answers over budget by 2 ms and 10%."),
            fallbacks: counter("slackline_fallbacks_total", "Numerical methods that gave way."),
            false_bounds: counter("slackline_false_bounds_total", "Bounds that a plan beat."),
            panics: counter("slackline_panics_total", "Solves that panicked."),
            registry,
        })
    }

    /// Counts a request that has ended, however it did.
    pub fn request(&self, method: Method, code: Code, took: Duration) {
        let method = &self.methods[method as usize];
        method.requests[code_index(code)].increment(1);
        // Refusals are instant, and would make an overloaded server look fast.
        if code == Code::Ok {
            method.duration.record(took);
        }
    }

    pub fn refusal(&self, reason: &str) {
        if let Some((_, counter)) = self.refusals.iter().find(|(name, _)| *name == reason) {
            counter.increment(1);
        }
    }

    pub fn answer(&self, answer: &Summary) {
        let Some((_, by)) = self.algorithms.iter().find(|(a, _)| *a == answer.algorithm) else {
            return;
        };
        if let Some(index) = OUTCOMES.iter().position(|(o, _)| *o == answer.outcome) {
            by.answers[index].increment(1);
        }
        by.solve_time.record(answer.solve_time);
        let Some(plan) = answer.plan else { return };
        // Such a plan is not meant to save energy, and would distort every figure about that.
        if answer.objective == v1::Objective::Makespan {
            return self.makespan_gap.record(plan.gap);
        }
        by.gap.record(plan.gap);
        // One infinity would spoil a sum for good.
        if plan.energy.is_finite() && plan.flat_out_energy.is_finite() {
            self.planned_energy.record(plan.energy);
            self.flat_out_energy.record(plan.flat_out_energy);
        }
        let ratio = plan.energy / plan.flat_out_energy;
        if ratio.is_finite() {
            by.energy_ratio.record(ratio);
        }
    }

    /// Gauges are set when they are scraped, and cost requests nothing.
    pub fn gauge(&self, name: &'static str, help: &'static str, labels: Labels) -> Gauge {
        self.registry.0.describe_gauge(name.into(), None, help.into());
        self.registry.0.register_gauge(&key(name, labels), &METADATA)
    }

    pub fn exporter(&self) -> PrometheusHandle {
        self.registry.0.handle()
    }
}

/// A status code as gRPC spells it.
pub(crate) fn code_name(code: Code) -> &'static str {
    CODES[code_index(code)].1
}

fn code_index(code: Code) -> usize {
    CODES.iter().position(|(known, _)| *known == code).unwrap_or(CODES.len() - 1)
}

impl ByMethod {
    fn new(registry: &Registry, method: Method) -> Self {
        let method = ("method", method.name());
        Self {
            requests: CODES.map(|(_, code)| {
                let help = "Requests that have ended, by status. Each on a stream counts.";
                registry.counter("slackline_requests_total", help, &[method, ("code", code)])
            }),
            duration: registry.histogram(
                "slackline_request_duration_seconds",
                "Time from a request's first byte to its answer.",
                &[method],
            ),
        }
    }
}

impl ByAlgorithm {
    fn new(registry: &Registry, algorithm: Algorithm) -> Self {
        let algorithm = ("algorithm", algorithm.name());
        let histogram = |name, help| registry.histogram(name, help, &[algorithm]);
        Self {
            answers: OUTCOMES.map(|(_, outcome)| {
                let labels = [algorithm, ("outcome", outcome)];
                registry.counter("slackline_answers_total", "Answers, by what was found.", &labels)
            }),
            solve_time: histogram(
                "slackline_solve_duration_seconds",
                "Validation to checked plan.",
            ),
            gap: histogram("slackline_gap_ratio", "Proved gap of each plan for the least energy."),
            energy_ratio: histogram("slackline_energy_ratio", "Energy of each plan over flat out."),
        }
    }
}

type Labels<'a> = &'a [(&'static str, &'static str)];

static METADATA: Metadata = Metadata::new(module_path!(), Level::INFO, None);

/// A recorder of this server's own, so that a program may keep the global one.
struct Registry(PrometheusRecorder);

impl Registry {
    fn counter(&self, name: &'static str, help: &'static str, labels: Labels) -> Counter {
        self.0.describe_counter(name.into(), None, help.into());
        self.0.register_counter(&key(name, labels), &METADATA)
    }

    fn histogram(&self, name: &'static str, help: &'static str, labels: Labels) -> Histogram {
        self.0.describe_histogram(name.into(), None, help.into());
        self.0.register_histogram(&key(name, labels), &METADATA)
    }
}

fn key(name: &'static str, labels: Labels) -> Key {
    let labels = labels.iter().map(|&(name, value)| Label::from_static_parts(name, value));
    Key::from_parts(name, labels.collect::<Vec<_>>())
}
