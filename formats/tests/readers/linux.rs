use slackline_formats::{linux_platform, read_platform};
use slackline_proto::v1::Cluster;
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

    fn model(&self, path: &str, text: impl std::fmt::Display) -> &Self {
        self.file(&format!("sys/kernel/debug/energy_model/{path}"), text)
    }

    fn state(&self, prefix: &str, khz: u32, power: u32) -> &Self {
        self.model(&format!("{prefix}:{khz}/frequency"), khz)
            .model(&format!("{prefix}:{khz}/power"), power)
    }

    fn detect(&self) -> (Vec<Cluster>, String) {
        let (file, notes) = linux_platform(self.0.path()).unwrap();
        (read_platform(file.as_bytes()).unwrap().clusters, notes.join("\n"))
    }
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
        ("flags", "0x4", "6.8.0", 500.0, "not in watts"),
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
