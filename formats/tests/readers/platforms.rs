use slackline_formats::Quantity::{
    Bandwidth, Data, Energy, EnergyPerData, Number, Power, Speed, Time, Work,
};
use slackline_formats::{built_in_platform, parse_quantity, parse_range, read_platform};
use slackline_proto::v1::{Cluster, SpeedRange};

fn clusters(text: &str) -> Vec<Cluster> {
    read_platform(text.as_bytes()).unwrap().clusters
}

#[test]
fn units_convert_with_one_rounding() {
    for (text, quantity, value) in [
        ("1.8GHz", Speed, 1.8e9),
        ("408 mhz", Speed, 408e6),
        ("16.6ms", Time, 0.0166),
        ("1e3µs", Time, 0.001),
        ("1.5min", Time, 90.0),
        ("26.112mW", Power, 0.026112),
        ("3uJ", Energy, 3e-6),
        ("2.5 Mcycles", Work, 2.5e6),
        ("1_000", Number, 1e3),
    ] {
        assert_eq!(parse_quantity(text, quantity), Ok(value), "{text}");
    }
    for (text, quantity) in [
        ("1MW", Power),
        ("1m", Time),
        ("1m", Work),
        ("1,5", Number),
        ("inf", Number),
        ("1e", Number),
        ("", Time),
    ] {
        assert!(parse_quantity(text, quantity).is_err(), "{text}");
    }
    assert_eq!(parse_range("0.2..1.8GHz", Speed), Ok((2e8, 1.8e9)));
    assert!(parse_range("2..1", Speed).is_err() && parse_range("1...5", Speed).is_err());
}

#[test]
fn a_short_file_is_one_cluster() {
    for range in ["1..2", "[1, 2]", "{min: 1, max: 2}"] {
        let range = format!("cores: 4\nrange: {range}\nalpha: 2\ntop_power: 2W");
        let expected = Cluster {
            cores: 4,
            range: Some(SpeedRange { min: 1.0, max: 2.0 }),
            alpha: Some(2.0),
            coefficient: Some(0.5),
            ..Cluster::default()
        };
        assert_eq!(clusters(&range), [expected]);
    }
}

#[test]
fn rk3399s_power_follows_from_the_voltages_beside_it() {
    let file = built_in_platform("RK3399").unwrap();
    let mut volts = file.lines().filter_map(|line| line.strip_suffix(" V")?.rsplit(' ').next());
    for (cluster, coefficient) in clusters(file).iter().zip([100e-12, 436e-12]) {
        for level in &cluster.levels {
            let volts: f64 = volts.next().unwrap().parse().unwrap();
            assert!(
                (coefficient * level.speed * volts * volts - level.power.unwrap()).abs() < 1e-6
            );
        }
    }
    assert_eq!(volts.next(), None);
}

#[test]
fn faults_have_lines() {
    for (text, expected) in [
        ("cores: 2\nlevls: [1]", "line 2: unknown key \"levls\"; did you mean levels?"),
        ("range: 1..2\nlevels: [1]", "line 2: give range or levels, not both"),
        ("clusters:\n- cores: 1.5", "line 2: cluster 0: cores: found \"1.5\""),
        ("range: [2, 1]", "min 2 is above max 1"),
        ("levels: [0]", "expected a number above 0"),
        ("platform: rk3398", "did you mean rk3399?"),
    ] {
        let message = read_platform(text.as_bytes()).unwrap_err().to_string();
        assert!(message.contains(expected), "{message}");
    }
}

#[test]
fn data_and_its_rates_take_units() {
    for (text, quantity, value) in [
        ("4MB", Data, 4e6),
        ("4 mb", Data, 4e6),
        ("4Mb", Data, 5e5),
        ("2KiB", Data, 2048.0),
        ("16 bits", Data, 2.0),
        ("3 gigabytes", Data, 3e9),
        ("1.6GB/s", Bandwidth, 1.6e9),
        ("100Mbps", Bandwidth, 12.5e6),
        ("100 MBps", Bandwidth, 1e8),
        ("8 kbit/ms", Bandwidth, 1e6),
        ("2nJ/B", EnergyPerData, 2e-9),
        ("20pJ/bit", EnergyPerData, 160e-12),
    ] {
        assert_eq!(parse_quantity(text, quantity), Ok(value), "{text}");
    }
    for (text, quantity) in
        [("4MB", Bandwidth), ("4MB/s", Data), ("1GHz", Data), ("2nJ", EnergyPerData)]
    {
        assert!(parse_quantity(text, quantity).is_err(), "{text}");
    }
}

#[test]
fn times_may_be_spelt_out() {
    for (text, seconds) in [
        ("4 msecs", 0.004),
        ("250 Milliseconds", 0.25),
        ("2 hrs", 7_200.0),
        ("1.5 days", 129_600.0),
        ("1:02:03.5", 3_723.5),
        ("0 days 00:00:04.250000", 4.25),
        ("1 day, 0:00:01", 86_401.0),
        ("2-00:00:01", 172_801.0),
        ("1m 30s", 90.0),
        ("1h2m3.5s", 3_723.5),
        ("PT1M0.5S", 60.5),
        ("P1DT1H", 90_000.0),
    ] {
        assert_eq!(parse_quantity(text, Time), Ok(seconds), "{text}");
    }
    for text in ["1:30", "0:61:00", "P1M", "P", "PT", "-0:00:01", "1h 30", "2024-03-01 10:00:00"] {
        assert!(parse_quantity(text, Time).is_err(), "{text}");
    }
}
