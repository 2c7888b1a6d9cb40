//! Turns policies into the clusters of a platform: by their clocks, and no more than it may have.

use super::energy_model::PowerTable;
use super::notes::Notes;
use super::policy::Policy;
use super::speeds::Speeds;
use slackline_solver::limits::MAX_CLUSTERS;
use std::cmp::Reverse;

/// Each round of merging removes one in this many of the clusters that are too many. Small rounds
/// leave the unlike neighbours for last.
const EXCESS_PER_MERGE: usize = 4;

/// The CPUs of one cluster.
pub(super) struct Group {
    pub cpus: Vec<u64>,
    pub shared_clock: bool,
    pub kind: Kind,
}

/// What a CPU is like.
#[derive(Clone, PartialEq)]
pub(super) struct Kind {
    /// Levels, if there is a table of power.
    pub speeds: Speeds,
    pub power: Option<PowerTable>,
    /// 1 on the machine's best CPU.
    pub work_per_cycle: f64,
    pub switch_nanoseconds: u64,
}

impl Kind {
    /// The work that it does in a unit of time at its top speed.
    pub fn throughput(&self) -> f64 {
        self.speeds.top() as f64 * self.work_per_cycle
    }

    /// The worse of the two in each respect, so that a plan for it holds on both.
    fn common(&self, other: &Self) -> Option<Self> {
        let speeds = self.speeds.common(&other.speeds)?;
        let tables = self.power.iter().chain(&other.power);
        let power =
            tables.max_by(|a, b| a.at(speeds.top()).total_cmp(&b.at(speeds.top()))).cloned();
        Some(Self {
            speeds,
            power,
            work_per_cycle: self.work_per_cycle.min(other.work_per_cycle),
            switch_nanoseconds: self.switch_nanoseconds.max(other.switch_nanoseconds),
        })
    }
}

impl Group {
    fn throughput(&self) -> f64 {
        self.cpus.len() as f64 * self.kind.throughput()
    }

    fn merged(&self, other: &Self) -> Option<Self> {
        Some(Self {
            cpus: [&self.cpus[..], &other.cpus].concat(),
            shared_clock: self.shared_clock || other.shared_clock,
            kind: self.kind.common(&other.kind)?,
        })
    }
}

/// The clusters, in the order of their first CPUs.
pub(super) fn group(policies: Vec<Policy>, notes: &mut Notes) -> Vec<Group> {
    let mut groups: Vec<Group> = Vec::new();
    for clock in clocks(policies, notes) {
        let is_alike = |group: &&mut Group| !group.shared_clock && group.kind == clock.kind;
        match groups.iter_mut().filter(|_| !clock.shared_clock).find(is_alike) {
            Some(alike) => alike.cpus.extend(clock.cpus),
            None => groups.push(clock),
        }
    }
    if groups.len() > MAX_CLUSTERS {
        notes.add(format!(
            "the CPUs make {} clusters, and a platform has at most {MAX_CLUSTERS}, so the most \
             alike are merged: they keep the speeds that they have in common, and are planned as \
             on one clock if any shared one",
            groups.len()
        ));
        groups = fewer(groups, notes);
    }
    groups.iter_mut().for_each(|group| group.cpus.sort_unstable());
    groups.sort_by_key(|group| group.cpus[0]);
    groups
}

/// Each policy's work in a cycle, as a share of the most.
fn work_per_cycle(policies: &[Policy], notes: &mut Notes) -> Vec<f64> {
    let first = &policies[0];
    let is_missing = policies.iter().any(|policy| policy.capacity.is_none());
    // The kernel gives every CPU 1024 unless it knows better.
    if is_missing || policies.iter().all(|policy| policy.capacity == first.capacity) {
        let same = "so all CPUs are assumed to do the same work in a cycle";
        if is_missing && policies.len() > 1 {
            notes.add(format!("there is no cpu_capacity for some or all of the CPUs, {same}"));
        } else if policies.iter().any(|policy| policy.nominal_top != first.nominal_top) {
            notes.add(format!(
                "cpu_capacity is the same for CPUs of different speeds: it is a placeholder, and \
                 counts as unknown, {same}"
            ));
        }
        return vec![1.0; policies.len()];
    }
    let own = |policy: &Policy| policy.capacity.unwrap_or(0) as f64 / policy.nominal_top as f64;
    let most = policies.iter().map(own).fold(0.0, f64::max);
    policies.iter().map(|policy| own(policy) / most).collect()
}

/// A group for each clock, which may serve several policies.
fn clocks(policies: Vec<Policy>, notes: &mut Notes) -> Vec<Group> {
    let work_per_cycle = work_per_cycle(&policies, notes);
    let mut clocks: Vec<Group> = Vec::new();
    for (policy, work_per_cycle) in policies.into_iter().zip(work_per_cycle) {
        let Policy { cpus, same_clock, speeds, power, switch_nanoseconds, .. } = policy;
        let kind = Kind { speeds, power, work_per_cycle, switch_nanoseconds };
        let mut clock = Group { shared_clock: cpus.len() > 1, cpus, kind };
        let is_tied = |other: &mut Group| other.cpus.iter().any(|cpu| same_clock.contains(cpu));
        for other in clocks.extract_if(.., is_tied) {
            clock = tied(clock, other, notes);
        }
        clocks.push(clock);
    }
    clocks
}

/// Two policies on one clock.
fn tied(a: Group, b: Group, notes: &mut Notes) -> Group {
    let cpus = [a.cpus, b.cpus].concat();
    notes.about(&cpus, "several policies share a clock, by freqdomain_cpus or as a core's threads");
    if a.kind != b.kind {
        notes.about(&cpus, "unlike CPUs share a clock, so each is taken to be like the slowest");
    }
    // Hardware runs such a clock at the highest speed that is asked for, so the lower is safe.
    let slower = if a.kind.throughput() <= b.kind.throughput() { &a.kind } else { &b.kind };
    let kind = a.kind.common(&b.kind).unwrap_or_else(|| slower.clone());
    Group { cpus, shared_clock: true, kind }
}

/// Merges groups until a platform can hold them. Any that still do not fit are left out.
fn fewer(mut groups: Vec<Group>, notes: &mut Notes) -> Vec<Group> {
    while groups.len() > MAX_CLUSTERS {
        let before = groups.len();
        groups = merge_neighbours(groups, (before - MAX_CLUSTERS).div_ceil(EXCESS_PER_MERGE));
        if groups.len() == before {
            groups.sort_by(|a, b| b.throughput().total_cmp(&a.throughput()));
            for group in groups.drain(MAX_CLUSTERS..) {
                notes.about(&group.cpus, "left out, for lack of a like cluster to merge with");
            }
        }
    }
    groups
}

/// Merges up to `count` pairs of like groups: those that lose the least throughput, and of those
/// the smallest.
fn merge_neighbours(mut groups: Vec<Group>, count: usize) -> Vec<Group> {
    groups.sort_by_key(|group| {
        let Kind { speeds, .. } = &group.kind;
        (group.shared_clock, Reverse(speeds.top()), speeds.bottom(), group.cpus.len())
    });
    let candidate = |(left, pair): (usize, &[Group])| {
        let merged = pair[0].merged(&pair[1])?;
        let fastest = pair[0].kind.throughput().max(pair[1].kind.throughput());
        let loss = 1.0 - merged.kind.throughput() / fastest;
        Some((loss, left, merged))
    };
    let mut candidates: Vec<_> = groups.windows(2).enumerate().filter_map(candidate).collect();
    candidates.sort_by(|a, b| a.0.total_cmp(&b.0).then(a.2.cpus.len().cmp(&b.2.cpus.len())));

    let mut is_merged = vec![false; groups.len()];
    let mut result = Vec::new();
    for (_, left, merged) in candidates {
        if result.len() < count && !is_merged[left] && !is_merged[left + 1] {
            is_merged[left..=left + 1].fill(true);
            result.push(merged);
        }
    }
    result.extend(groups.into_iter().zip(is_merged).filter(|(_, gone)| !gone).map(|(g, _)| g));
    result
}
