//! What the commands found. Slots and pictures are made only when they are asked for.

use crate::failure::exception;
use anstream::adapter::strip_str;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use slackline::unstable;

/// The columns of a plan's summary.
const SUMMARY_WIDTH: usize = 88;

/// Core, start, finish, speed and level.
type Slot = (u32, f64, f64, f64, Option<u32>);

#[pyclass(frozen, module = "slackline._native")]
pub struct Solved(pub unstable::Solved);

/// The fields of the package's `Plan`.
#[derive(IntoPyObject)]
struct Figures<'a> {
    outcome: String,
    energy: f64,
    makespan: f64,
    deadline: Option<f64>,
    objective: String,
    bound: f64,
    gap: f64,
    flat_out_energy: f64,
    algorithm: String,
    solve_time: f64,
    detail: &'a str,
}

#[pymethods]
impl Solved {
    #[getter]
    fn outcome(&self) -> String {
        word(self.0.response.outcome().as_str_name())
    }

    #[getter]
    fn workable_deadline(&self) -> Option<f64> {
        self.0.response.workable_deadline
    }

    /// Why there is no plan, if there is none.
    #[getter]
    fn no_plan(&self) -> Option<PyErr> {
        self.0.no_plan.as_ref().map(exception)
    }

    /// `None` if there is no plan.
    fn figures(&self) -> Option<Figures<'_>> {
        let (problem, response) = (self.0.problem(), &self.0.response);
        let plan = response.plan.as_ref()?;
        let time = response.solve_time.unwrap_or_default();
        Some(Figures {
            outcome: self.outcome(),
            energy: plan.energy,
            makespan: plan.makespan,
            deadline: Some(problem.deadline).filter(|&deadline| deadline > 0.0),
            objective: word(problem.objective().as_str_name()).replace("unspecified", "energy"),
            bound: response.lower_bound,
            gap: response.gap,
            flat_out_energy: response.flat_out_energy,
            algorithm: word(response.algorithm().as_str_name()).replace('_', "-"),
            solve_time: time.seconds as f64 + f64::from(time.nanos) / 1e9,
            detail: &response.detail,
        })
    }

    fn names(&self) -> Vec<&str> {
        self.0.problem().tasks.iter().map(|task| task.name.as_str()).collect()
    }

    fn slots(&self) -> Vec<Slot> {
        let slots = self.0.response.plan.iter().flat_map(|plan| &plan.slots);
        slots.map(|slot| (slot.core, slot.start, slot.finish, slot.speed, slot.level)).collect()
    }

    /// Each cluster's name and cores.
    fn clusters(&self) -> Vec<(&str, u32)> {
        let clusters = self.0.problem().platform.iter().flat_map(|platform| &platform.clusters);
        clusters.map(|cluster| (cluster.name.as_str(), cluster.cores)).collect()
    }

    fn task_energy(&self, py: Python<'_>) -> Vec<f64> {
        py.detach(|| self.0.task_energy().unwrap_or_default().to_vec())
    }

    fn render(&self, py: Python<'_>, form: &str) -> PyResult<String> {
        let solved = &self.0;
        py.detach(|| match form {
            "summary" => Ok(plain(&solved.summary(SUMMARY_WIDTH).unwrap_or_default())),
            "svg" => Ok(solved.svg().unwrap_or_default()),
            "json" => solved.json().map_err(|failure| exception(&failure)),
            _ => Err(unknown_form(form)),
        })
    }
}

#[pyclass(frozen, module = "slackline._native")]
pub struct Swept(pub unstable::Swept);

#[pymethods]
impl Swept {
    #[getter]
    fn varies(&self) -> String {
        self.0.varies().replace([' ', '-'], "_")
    }

    /// Why no point has a plan, if none has.
    #[getter]
    fn no_plan(&self) -> Option<PyErr> {
        self.0.no_plan.as_ref().map(exception)
    }

    fn points(&self) -> Vec<(f64, Solved)> {
        self.0.points.iter().map(|point| (point.value, Solved(self.0.solved(point)))).collect()
    }

    fn render(&self, form: &str) -> PyResult<String> {
        match form {
            "summary" => Ok(plain(&self.0.summary())),
            "svg" => Ok(self.0.svg()),
            _ => Err(unknown_form(form)),
        }
    }
}

/// `no_plan_found` for the API's `OUTCOME_NO_PLAN_FOUND`.
fn word(name: &str) -> String {
    name.split_once('_').map_or(name, |(_, rest)| rest).to_lowercase()
}

/// Without a terminal's colour codes.
fn plain(text: &str) -> String {
    strip_str(text).to_string().trim_end().to_owned()
}

fn unknown_form(form: &str) -> PyErr {
    PyValueError::new_err(format!("there is no rendering as {form:?}"))
}
