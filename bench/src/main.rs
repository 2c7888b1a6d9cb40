//! Measures AUTO beside the paper's algorithms, Clarabel and HiGHS. See `docs/benchmarks.md`.

mod case;
mod error;
mod generate;
mod graphs;
mod measure;
mod parts;
mod plot;
mod report;
mod statistics;

use std::path::PathBuf;
use std::process::ExitCode;
use std::time::Duration;

use clap::{Parser, ValueEnum};

use error::Result;
use report::Report;

/// Measures Slackline's algorithms. Prints tables in Markdown, and saves them with the plots.
#[derive(Parser)]
#[command(name = "bench")]
struct Arguments {
    /// The parts to run [default: all].
    parts: Vec<Part>,
    /// Use the task graphs in this folder's files, not generated ones. `spg`, `boards` and
    /// `scale` always generate theirs.
    #[arg(long, value_name = "FOLDER")]
    graphs: Option<PathBuf>,
    /// Where the tables and plots go.
    #[arg(long, value_name = "FOLDER", default_value = "target/bench")]
    out: PathBuf,
    /// The budget of the ILPs, and the longer of AUTO's two, in `compare` and `boards`.
    #[arg(long, value_name = "MS", default_value_t = 1_000)]
    budget_ms: u64,
}

#[derive(Clone, Copy, ValueEnum)]
enum Part {
    /// SPG-speed against Clarabel, and its growth to 100,000 tasks.
    Spg,
    /// CVX-speed on the network solver against Clarabel.
    Convex,
    /// AUTO beside every algorithm, time against energy, and where AUTO loses.
    Compare,
    /// AUTO on the built-in boards, with transfers and switch times, and against HEFT.
    Boards,
    /// Energy against 1 to 128 cores.
    Cores,
    /// How well AUTO keeps to its budget.
    Punctuality,
    /// AUTO on 10,000 and 100,000 tasks, dense graphs included.
    Scale,
}

fn main() -> ExitCode {
    if cfg!(debug_assertions) {
        eprintln!("warning: this is a debug build, so its times mean little; use --release");
    }
    // As the server does, so that glibc keeps freed pages for large solves as well as for small ones.
    drop(std::hint::black_box(Vec::<u8>::with_capacity(31 << 20)));
    match run(&Arguments::parse()) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error}");
            ExitCode::FAILURE
        }
    }
}

fn run(arguments: &Arguments) -> Result {
    let graphs =
        arguments.graphs.as_deref().map_or_else(|| Ok(graphs::generated()), graphs::read)?;
    let report = Report::new(&arguments.out)?;
    let budget = Duration::from_millis(arguments.budget_ms);
    let parts = if arguments.parts.is_empty() { Part::value_variants() } else { &arguments.parts };
    parts.iter().try_for_each(|part| match part {
        Part::Spg => parts::spg::run(&report),
        Part::Convex => parts::convex::run(&report, &graphs),
        Part::Compare => parts::compare::run(&report, &graphs, budget),
        Part::Boards => parts::boards::run(&report, budget),
        Part::Cores => parts::cores::run(&report, &graphs),
        Part::Punctuality => parts::punctuality::run(&report, &graphs),
        Part::Scale => parts::scale::run(&report),
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_folder_of_files_gives_tables_and_plots() {
        let folder = tempfile::tempdir().unwrap();
        let (graphs, out) = (folder.path().to_str().unwrap(), folder.path().join("out"));
        let sheet = "name,work,predecessors\na,2,\nb,3,a\nc,4,a\nd,1,b\ne,5,\n";
        std::fs::write(folder.path().join("sheet.csv"), sheet).unwrap();
        std::fs::write(folder.path().join("notes.txt"), "not a graph").unwrap();
        let flags = ["--graphs", graphs, "--out", out.to_str().unwrap(), "--budget-ms", "50"];
        let parts = ["bench", "convex", "compare", "cores", "punctuality"];
        run(&Arguments::parse_from(parts.into_iter().chain(flags))).unwrap();
        let read = |name: &str| std::fs::read_to_string(out.join(name)).unwrap();
        assert!(read("convex.md").contains("| sheet | 5 |"));
        assert!(read("compare.md").contains("ILP-D-sched"));
        assert!(read("time-energy.svg").contains("APX-D-speed"));
        assert!(read("cores.svg").contains("AUTO"));
    }
}
