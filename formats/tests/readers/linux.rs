use slackline_formats::{linux_platform, read_platform, top_speed};
use slackline_proto::convert;
use slackline_proto::v1::{Cluster, Problem, Task};
use std::fs;
use tempfile::TempDir;

struct Machine(TempDir);

impl Machine {
    fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    fn file(&self, path: &str, text: impl std::fmt::Display) -> &Self {
        let path = self.0.path().join(path);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, format!("{text}\n")).unwrap();
        self
    }

    fn cpu(&self, path: &str, text: impl std::fmt::Display) -> &Self {
        self.file(&format!("sys/devices/system/cpu/{path}"), text)
    }

    fn policy(&self, first: u32, cpus: &str, max: u32) -> &Self {
        self.cpu(&format!("cpufreq/policy{first}/affected_cpus"), cpus)
            .cpu(&format!("cpufreq/policy{first}/cpuinfo_min_freq"), 400_000)
            .cpu(&format!("cpufreq/policy{first}/cpuinfo_max_freq"), max)
    }

    fn set(&self, policy: u32, file: &str, text: impl std::fmt::Display) -> &Self {
        self.cpu(&format!("cpufreq/policy{policy}/{file}"), text)
    }

    /// A policy whose driver lists its frequencies, given here in megahertz.
    fn listing(&self, first: u32, cpus: &str, mhz: &[u32]) -> &Self {
        let list: String = mhz.iter().map(|mhz| format!("{mhz}000 ")).collect();
        self.policy(first, cpus, mhz.iter().max().unwrap() * 1000);
        self.set(first, "scaling_available_frequencies", list)
    }

    fn model(&self, path: &str, text: impl std::fmt::Display) -> &Self {
        self.file(&format!("sys/kernel/debug/energy_model/{path}"), text)
    }

    fn state(&self, prefix: &str, khz: u32, power: u32) -> &Self {
        self.model(&format!("{prefix}:{khz}/frequency"), khz)
            .model(&format!("{prefix}:{khz}/power"), power)
    }

    fn detect(&self) -> (Vec<Cluster>, String) {
        let (file, notes) = linux_platform(self.0.path()).unwrap();
        let platform = read_platform(file.as_bytes()).unwrap();
        let problem = Problem {
            tasks: vec![Task { work: 1e6, ..Task::default() }],
            platform: Some(platform.clone()),
            deadline: 1.0,
            ..Problem::default()
        };
        convert::problem(problem).expect("the solver takes every detected platform");
        (platform.clusters, notes.join("\n"))
    }
}

/// A cluster's levels, or the ends of its range.
fn mhz(cluster: &Cluster) -> Vec<f64> {
    let ends = cluster.range.iter().flat_map(|range| [range.min, range.max]);
    cluster.levels.iter().map(|level| level.speed).chain(ends).map(|speed| speed / 1e6).collect()
}

fn top_power(cluster: &Cluster) -> f64 {
    cluster.coefficient.unwrap() * top_speed(cluster).unwrap().powi(3)
}

fn shapes(clusters: &[Cluster]) -> Vec<(u32, bool)> {
    clusters.iter().map(|cluster| (cluster.cores, cluster.shared_clock)).collect()
}

fn levels(cluster: &Cluster) -> Vec<(f64, Option<f64>)> {
    cluster.levels.iter().map(|level| (level.speed, level.power)).collect()
}

#[test]
fn a_big_little_board_with_an_energy_model() {
    let machine = Machine::new();
    machine.policy(0, "0 1 2 ", 1_000_000).cpu("cpu0/cpu_capacity", 256);
    machine.policy(4, "4 5", 2_000_000).cpu("cpu4/cpu_capacity", 1024).policy(6, "", 1);
    machine.model("cpu0/cpus", "0-3").model("cpu0/flags", "0x3").model("gpu/flags", "0x1");
    machine.state("cpu0/ps", 1_000_000, 90_000).state("cpu0/ps", 403_200, 20_000);
    machine
        .model("cpu4/cpus", "4-5")
        .model("cpu4/flags", "0x1")
        .state("cpu4/ps", 2_000_000, 900_000);
    let (clusters, notes) = machine.detect();
    let shapes: Vec<_> =
        clusters.iter().map(|c| (c.cores, c.shared_clock, c.work_per_cycle)).collect();
    assert_eq!(shapes, [(3, true, Some(0.5)), (2, true, Some(1.0))]);
    assert_eq!(levels(&clusters[0]), [(403.2e6, Some(0.02)), (1e9, Some(0.09))]);
    assert_eq!(notes.matches("microwatts").count(), 1, "{notes}");
}

#[test]
fn the_unit_of_power_follows_the_kernel() {
    for (file, text, release, watts, note) in [
        ("other", "", "5.4.0", 0.5, "milliwatts"),
        ("units", "milliWatts", "5.15.0", 0.5, "idle"),
        ("units", "bogoWatts", "5.15.0", 500.0, "not in watts"),
        ("flags", "0x1", "5.19.2", 0.5, "milliwatts"),
        ("flags", "0x1", "6.1.0", 0.0005, "microwatts"),
        ("flags", "0x0", "6.1.0", 500.0, "not in watts"),
    ] {
        let machine = Machine::new();
        machine.policy(0, "0", 1_000_000).file("proc/sys/kernel/osrelease", release);
        machine
            .model("pd0/cpus", 0)
            .model(&format!("pd0/{file}"), text)
            .state("pd0/cs", 1_000_000, 500);
        let (clusters, notes) = machine.detect();
        assert_eq!(levels(&clusters[0]), [(1e9, Some(watts))], "{release}");
        assert!(notes.contains(note), "{notes}");
    }
}

#[test]
fn like_cpus_with_a_policy_each_are_one_cluster() {
    let machine = Machine::new();
    for cpu in 0..12 {
        machine.policy(cpu, &cpu.to_string(), 3_000_000);
    }
    let (clusters, notes) = machine.detect();
    let [cluster] = &clusters[..] else { panic!("{clusters:?}") };
    assert_eq!((cluster.cores, cluster.shared_clock, cluster.range.unwrap().max), (12, false, 3e9));
    assert!(notes.contains("speed^3") && notes.contains("lists no frequencies"), "{notes}");
}

#[test]
fn old_kernels_keep_policies_under_each_cpu() {
    let machine = Machine::new();
    for cpu in ["cpu0", "cpu1"] {
        machine.cpu(&format!("{cpu}/cpufreq/related_cpus"), "0 1");
        machine.cpu(&format!("{cpu}/cpufreq/scaling_available_frequencies"), "800000 400000 ");
    }
    let (clusters, _) = machine.detect();
    assert_eq!((clusters.len(), levels(&clusters[0])), (1, vec![(4e8, None), (8e8, None)]));
}

#[test]
fn faults_name_the_file() {
    let machine = Machine::new();
    let fault = || linux_platform(machine.0.path()).unwrap_err().message;
    assert!(fault().contains("no cpufreq policy"));
    machine.policy(0, "0", 1).cpu("cpufreq/policy0/cpuinfo_max_freq", "<unknown>");
    assert!(fault().contains("policy0/cpuinfo_max_freq: \"<unknown>\" is not"), "{}", fault());
}

#[test]
fn an_energy_model_that_is_made_up_is_not_used() {
    for (flags, states, flaw) in [
        ("0x4", [(2, 64_000_000), (3, 64_000_000)], "artificial"),
        ("0x6", [(1_000_000, 30), (3_100_000, 90)], "artificial"),
        ("0x1", [(100, 5_000), (200, 9_000)], "none of cpufreq's frequencies"),
        ("0x1", [(1_000_000, 7), (3_100_000, 7)], "same power"),
    ] {
        let machine = Machine::new();
        machine.policy(0, "0", 3_100_000).model("cpu0/cpus", 0).model("cpu0/flags", flags);
        for (khz, power) in states {
            machine.state("cpu0/ps", khz, power);
        }
        let (clusters, notes) = machine.detect();
        assert_eq!((mhz(&clusters[0]), levels(&clusters[0])), (vec![400.0, 3100.0], vec![]));
        assert!(notes.contains(flaw) && !notes.contains("watts"), "{notes}");
    }
}

#[test]
fn cpufreq_gives_the_levels_and_the_energy_model_their_power() {
    let machine = Machine::new();
    machine.listing(0, "0", &[500, 750, 1000, 2000]).model("cpu0/cpus", 0);
    machine.model("cpu0/units", "milliWatts").state("cpu0/ps", 200_000, 10);
    machine.state("cpu0/ps", 499_999, 100).state("cpu0/ps", 1_000_000, 300);
    let (clusters, notes) = machine.detect();
    let expected = [(5e8, Some(0.1)), (7.5e8, Some(0.2)), (1e9, Some(0.3)), (2e9, Some(2.4))];
    assert_eq!(levels(&clusters[0]), expected);
    assert!(notes.contains("lacks 750MHz, 2000MHz"), "{notes}");
}

#[test]
fn limits_hold_on_levels_ranges_and_energy_models() {
    let listed = Machine::new();
    listed.listing(0, "0 1", &[600, 900, 1300, 1700, 2100]);
    let ranged = Machine::new();
    ranged.policy(0, "0 1", 2_100_000);
    let modelled = Machine::new();
    modelled.policy(0, "0 1", 2_100_000).model("cpu0/cpus", "0-1");
    for khz in [600_000, 900_000, 1_300_000, 1_700_000] {
        modelled.state("cpu0/ps", khz, khz / 1000);
    }
    for (machine, expected) in
        [(listed, [900.0, 1300.0]), (ranged, [700.0, 1500.0]), (modelled, [900.0, 1300.0])]
    {
        machine.set(0, "scaling_min_freq", 700_000).set(0, "scaling_max_freq", 1_500_000);
        let (clusters, notes) = machine.detect();
        assert_eq!(mhz(&clusters[0]), expected);
        assert!(notes.contains("CPUs 0-1: scaling_max_freq caps the speed at 1500MHz"), "{notes}");
        assert!(notes.contains("scaling_min_freq rules out speeds below 700MHz"), "{notes}");
    }
}

#[test]
fn limits_always_leave_a_speed() {
    for (min, max, expected) in [(1_000_000, 1_100_000, 900.0), (100_000, 200_000, 600.0)] {
        let machine = Machine::new();
        machine.listing(0, "0", &[600, 900, 1300]);
        machine.set(0, "scaling_min_freq", min).set(0, "scaling_max_freq", max);
        assert_eq!(mhz(&machine.detect().0[0]), [expected]);
    }
    let pinned = Machine::new();
    pinned.policy(0, "0", 2_000_000);
    pinned.set(0, "scaling_min_freq", 1_200_000).set(0, "scaling_max_freq", 1_200_000);
    assert_eq!(mhz(&pinned.detect().0[0]), [1200.0, 1200.0]);
}

#[test]
fn the_firmware_and_intel_pstate_have_limits_of_their_own() {
    for (file, value, expected) in [
        ("cpufreq/policy0/bios_limit", 1_800_000, [400.0, 1800.0]),
        ("intel_pstate/max_perf_pct", 50, [400.0, 2000.0]),
        ("intel_pstate/min_perf_pct", 25, [1000.0, 4000.0]),
        ("intel_pstate/no_turbo", 1, [400.0, 2300.0]),
        ("intel_pstate/no_turbo", 0, [400.0, 4000.0]),
    ] {
        let machine = Machine::new();
        machine.policy(0, "0", 4_000_000).set(0, "base_frequency", 2_300_000).cpu(file, value);
        assert_eq!(mhz(&machine.detect().0[0]), expected, "{file}");
    }
}

#[test]
fn boost_levels_count_while_every_switch_is_on() {
    let (global, own, cap) =
        ("cpufreq/boost", "cpufreq/policy0/boost", "cpufreq/policy0/scaling_max_freq");
    for (files, top, note) in [
        (vec![(global, 1)], 1900.0, "boost is on, which adds 1700MHz, 1900MHz"),
        (vec![(own, 1)], 1900.0, "boost is on"),
        (vec![(global, 1), (cap, 1_700_000)], 1700.0, "caps"),
        (vec![(cap, 1_900_000)], 1900.0, "boost is on"),
        (vec![(global, 0), (cap, 1_900_000)], 1500.0, "boost is off"),
        (vec![(global, 1), (own, 0)], 1500.0, "boost is off"),
        (vec![], 1500.0, "boost is off"),
    ] {
        let machine = Machine::new();
        machine.listing(0, "0", &[700, 1500]).set(0, "cpuinfo_max_freq", 1_900_000);
        machine.set(0, "scaling_boost_frequencies", "1900000 1700000 ").model("cpu0/cpus", 0);
        for khz in [700_000, 1_500_000, 1_700_000, 1_900_000] {
            machine.state("cpu0/ps", khz, khz / 1000);
        }
        for (file, value) in &files {
            machine.cpu(file, value);
        }
        let (clusters, notes) = machine.detect();
        assert_eq!(top_speed(&clusters[0]), Some(top * 1e6), "{files:?}");
        assert!(notes.contains(note), "{notes}");
    }
}

#[test]
fn acpi_marks_turbo_with_a_level_that_is_no_clock() {
    for (driver, top) in [("acpi-cpufreq", 3.4e9), ("cpufreq-dt", 3.401e9)] {
        let machine = Machine::new();
        machine.listing(0, "0", &[3401, 3400, 1600]).set(0, "scaling_driver", driver);
        machine.set(0, "scaling_max_freq", 3_401_000);
        let (clusters, notes) = machine.detect();
        assert_eq!(top_speed(&clusters[0]), Some(top));
        assert_eq!(notes.contains("3401MHz marks turbo"), top == 3.4e9, "{notes}");
    }
}

#[test]
fn equal_capacities_at_different_speeds_are_a_placeholder() {
    let machine = Machine::new();
    machine.policy(0, "0", 5_000_000).cpu("cpu0/cpu_capacity", 1024);
    machine.policy(1, "1", 2_500_000).cpu("cpu1/cpu_capacity", 1024);
    let (clusters, notes) = machine.detect();
    assert!(clusters.iter().all(|cluster| cluster.work_per_cycle == Some(1.0)));
    assert!(notes.contains("placeholder, and counts as unknown"), "{notes}");
}

#[test]
fn capacity_belongs_to_the_nominal_top_speed() {
    let machine = Machine::new();
    machine.listing(0, "0 1", &[500, 1000]).cpu("cpu0/cpu_capacity", 256);
    machine.listing(2, "2 3", &[1000, 2000]).cpu("cpu2/cpu_capacity", 1024);
    machine.set(2, "scaling_max_freq", 1_000_000);
    machine.cpu("cpufreq/boost", 1).set(0, "scaling_boost_frequencies", 1_200_000);
    let (clusters, _) = machine.detect();
    assert_eq!((clusters[0].work_per_cycle, clusters[1].work_per_cycle), (Some(0.5), Some(1.0)));
}

#[test]
fn assumed_power_falls_with_capacity() {
    let machine = Machine::new();
    machine.listing(0, "0 1", &[500, 1500]).cpu("cpu0/cpu_capacity", 512);
    machine.listing(2, "2 3", &[500, 2000]).cpu("cpu2/cpu_capacity", 1024);
    let (clusters, _) = machine.detect();
    assert!((top_power(&clusters[0]) - 0.125).abs() < 1e-9);
    assert!((top_power(&clusters[1]) - 1.0).abs() < 1e-9);

    // It keeps to the scale of the cores that have an energy model.
    machine.model("cpu2/cpus", "2-3").model("cpu2/units", "milliWatts");
    machine.state("cpu2/ps", 500_000, 90).state("cpu2/ps", 2_000_000, 4000);
    assert!((top_power(&machine.detect().0[0]) - 0.5).abs() < 1e-9);
}

#[test]
fn policies_share_a_clock_where_the_hardware_does() {
    let machine = Machine::new();
    for cpu in 0..7 {
        machine.listing(cpu, &cpu.to_string(), &[1000, 1500, 2000]);
    }
    for cpu in [0, 2, 4] {
        machine.set(cpu, "freqdomain_cpus", "0 2 4 9");
    }
    for cpu in [1, 3] {
        machine.cpu(&format!("cpu{cpu}/topology/thread_siblings_list"), "1,3");
    }
    machine.set(5, "freqdomain_cpus", 5).set(2, "scaling_max_freq", 1_500_000);
    let (clusters, _) = machine.detect();
    assert_eq!(shapes(&clusters), [(3, true), (2, true), (2, false)]);
    assert_eq!(mhz(&clusters[0]), [1000.0, 1500.0]);
}

#[test]
fn only_online_cpus_with_a_policy_are_cores() {
    let machine = Machine::new();
    machine.set(0, "related_cpus", "0 1 2 3").set(0, "scaling_available_frequencies", 900_000);
    machine.cpu("online", "0,2,6");
    let (clusters, notes) = machine.detect();
    assert_eq!(shapes(&clusters), [(2, true)]);
    assert!(notes.contains("CPU 6: left out"), "{notes}");
}

#[test]
fn too_many_clocks_are_merged_into_shared_ones() {
    let machine = Machine::new();
    for first in (0..256).step_by(2) {
        let top = if first < 192 { 3000 } else { 2000 };
        machine.listing(first, &format!("{first} {}", first + 1), &[1000, 2000, top]);
    }
    let (clusters, notes) = machine.detect();
    assert_eq!(clusters.len(), 64);
    assert!(clusters.iter().all(|cluster| cluster.shared_clock && cluster.cores <= 6));
    let cores_at = |top| -> u32 {
        clusters.iter().filter(|c| top_speed(c) == Some(top)).map(|c| c.cores).sum()
    };
    assert_eq!((cores_at(3e9), cores_at(2e9)), (192, 64));
    assert!(notes.contains("128 clusters"), "{notes}");
}

#[test]
fn too_many_kinds_keep_the_speeds_that_they_share() {
    let machine = Machine::new();
    let top = |cpu: u32| 3_000_000 + 5_000 * cpu;
    for cpu in 0..100 {
        machine.policy(cpu, &cpu.to_string(), top(cpu));
    }
    let (clusters, _) = machine.detect();
    assert_eq!(clusters.len(), 64);
    let mut first = 0;
    for cluster in &clusters {
        assert_eq!(top_speed(cluster), Some(f64::from(top(first)) * 1e3));
        assert!(!cluster.shared_clock);
        first += cluster.cores;
    }
    assert_eq!(first, 100);
}

#[test]
fn kinds_with_no_speed_in_common_are_left_out_slowest_first() {
    let machine = Machine::new();
    for cpu in 0..66 {
        machine.listing(cpu, &cpu.to_string(), &[1000 + 10 * cpu]);
    }
    let (clusters, notes) = machine.detect();
    assert_eq!(clusters.len(), 64);
    assert!(notes.contains("CPUs 0-1: left out"), "{notes}");
}

#[test]
fn the_transition_latency_is_the_switch_time_unless_it_is_unknown() {
    for (driver, latency, seconds, is_placeholder) in [
        ("cpufreq-dt", "68500", 68.5e-6, false),
        ("cpufreq-dt", "20000", 20e-6, false),
        ("cpufreq-dt", "1000000", 1e-3, true),
        ("intel_cpufreq", "20000", 20e-6, true),
        ("cpufreq-dt", "4294967295", 0.0, true),
        ("cpufreq-dt", "-1", 0.0, true),
        ("intel_pstate", "0", 0.0, true),
    ] {
        let machine = Machine::new();
        machine.policy(0, "0", 1_000_000).set(0, "scaling_driver", driver);
        let (clusters, notes) = machine.set(0, "cpuinfo_transition_latency", latency).detect();
        assert_eq!(clusters[0].switch_time, seconds, "{driver} {latency}");
        assert_eq!(notes.contains("placeholder"), is_placeholder, "{notes}");
    }
}
