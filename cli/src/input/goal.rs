//! The flags that say what to minimise, and within which limits.

use super::values;
use crate::failure::Failure;
use crate::host::Host;
use crate::text::counted;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use slackline_formats::{Document, Format, parse_objective};
use slackline_proto::v1::Objective;

#[derive(clap::Args)]
#[command(next_help_heading = "Problem")]
pub struct GoalArgs {
    /// When every task must have finished, such as 16.6ms
    #[arg(long, value_name = "TIME", value_parser = values::time, allow_hyphen_values = true)]
    deadline: Option<f64>,
    /// The deadline as a multiple of the makespan at top speed, such as 1.5
    #[arg(long, value_name = "FACTOR", value_parser = values::slack, allow_hyphen_values = true)]
    #[arg(conflicts_with = "deadline")]
    slack: Option<f64>,
    /// What to minimise. The makespan needs no deadline [default: energy]
    #[arg(long, ignore_case = true, value_parser = objectives())]
    objective: Option<Objective>,
    /// Finish soonest on at most this much energy, such as 3J
    #[arg(long, value_name = "ENERGY", value_parser = values::energy, allow_hyphen_values = true)]
    energy_limit: Option<f64>,
}

fn objectives() -> impl TypedValueParser<Value = Objective> {
    PossibleValuesParser::new(["energy", "makespan"]).try_map(|name| parse_objective(&name))
}

impl GoalArgs {
    /// Puts the flags in place of what the file says. A slack is left in the document.
    pub fn apply(
        &self,
        document: &mut Document,
        name: &str,
        host: &dyn Host,
    ) -> Result<(), Failure> {
        self.replace_deadlines(document, name, host);
        let problem = &mut document.problem;
        match (self.objective, self.energy_limit) {
            (Some(Objective::Energy), Some(_)) => {
                let fault = "--energy-limit is for --objective makespan; leave one of them out";
                return Err(Failure::bad_input(fault));
            }
            (Some(Objective::Energy), None) if problem.energy_limit.take().is_some() => {
                host.note(&format!(
                    "{name}: its energy_limit is left out, since energy is minimised"
                ));
            }
            _ => problem.energy_limit = self.energy_limit.or(problem.energy_limit),
        }
        // A limit on energy has a meaning under one objective only.
        let is_open = self.energy_limit.is_some() || problem.objective() == Objective::Unspecified;
        let implied = (is_open && problem.energy_limit.is_some()).then_some(Objective::Makespan);
        if let Some(objective) = self.objective.or(implied) {
            problem.set_objective(objective);
        }
        Ok(())
    }

    fn replace_deadlines(&self, document: &mut Document, name: &str, host: &dyn Host) {
        let flag = match (self.deadline, self.slack) {
            (Some(_), _) => "--deadline",
            (None, Some(_)) => "--slack",
            (None, None) => return,
        };
        let problem = &mut document.problem;
        let own = problem.tasks.iter().filter(|task| task.deadline.is_some()).count();
        // In TGFF the problem's deadline is only the latest of the tasks', so they go together.
        if document.format == Format::Tgff && own > 0 {
            problem.tasks.iter_mut().for_each(|task| task.deadline = None);
            host.warning(&format!(
                "{name}: {flag} replaces all of the file's deadlines, including those of {}; leave \
                 it out to keep them",
                counted(own, "task")
            ));
        } else if document.format == Format::Tgff && problem.deadline > 0.0 {
            host.note(&format!(
                "{name}: {flag} replaces the file's deadline of {}",
                problem.deadline
            ));
        }
        problem.deadline = self.deadline.unwrap_or(0.0);
        document.slack = self.slack;
    }
}
