//! A networkx graph, copied for the readers' rules on attributes.

use crate::failure::bad_input;
use crate::value::{Value, dict, text};
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyList};
use slackline_formats::{Attribute, AttributedGraph};

#[pyclass(frozen, module = "slackline._native")]
pub struct Graph {
    pub copy: AttributedGraph,
    /// The nodes, in the order of the tasks.
    #[pyo3(get)]
    keys: Py<PyList>,
}

#[pymethods]
impl Graph {
    #[new]
    fn new(graph: &Bound<'_, PyAny>) -> PyResult<Self> {
        if !graph.call_method0("is_directed")?.is_truthy()? {
            let fault = "the graph is undirected, so its edges do not say which task comes first";
            return Err(bad_input(format_args!("{fault}; use a DiGraph")));
        }
        let py = graph.py();
        let mut copy = AttributedGraph::default();
        each_attribute(&graph.getattr("graph")?, |key, value| copy.set_graph(key, value))?;

        let (mut keys, positions) = (Vec::new(), PyDict::new(py));
        for pair in graph.getattr("nodes")?.call1((true,))?.try_iter()? {
            let (key, attributes): (Bound<PyAny>, Bound<PyAny>) = pair?.extract()?;
            let node = copy.add_node(&text(&key)?.to_string_lossy());
            each_attribute(&attributes, |key, value| copy.set_node(node, key, value))?;
            positions.set_item(&key, node)?;
            keys.push(key);
        }

        let position = |key: &Bound<PyAny>| positions.as_any().get_item(key)?.extract::<u32>();
        let has_parallel_edges = graph.call_method0("is_multigraph")?.is_truthy()?;
        for (next, pair) in (0..).zip(graph.call_method0("adjacency")?.try_iter()?) {
            let (source, targets): (Bound<PyAny>, Bound<PyAny>) = pair?.extract()?;
            // They nearly always come in the nodes' order, which spares a look-up.
            let is_next = keys.get(next as usize).is_some_and(|key| key.is(&source));
            let source = if is_next { next } else { position(&source)? };
            for (target, between) in dict(&targets)? {
                let target = position(&target)?;
                let mut add = |attributes: Bound<PyAny>| {
                    let edge = copy.add_edge(source, target);
                    each_attribute(&attributes, |key, value| copy.set_edge(edge, key, value))
                };
                if has_parallel_edges {
                    dict(&between)?.values().into_iter().try_for_each(add)?;
                } else {
                    add(between)?;
                }
            }
        }
        Ok(Self { copy, keys: PyList::new(py, keys)?.unbind() })
    }
}

fn each_attribute(
    attributes: &Bound<'_, PyAny>,
    mut set: impl FnMut(&str, Attribute),
) -> PyResult<()> {
    // Most edges have none.
    if attributes.is_empty()? {
        return Ok(());
    }
    for (key, value) in dict(attributes)? {
        let attribute = match Value::of(&value)? {
            Value::None => continue,
            Value::List(items) => {
                let items = items.try_iter()?.map(|item| Ok(single(Value::of(&item?)?)));
                items.collect::<PyResult<Vec<_>>>()?.into()
            }
            value => single(value),
        };
        set(&text(&key)?.to_string_lossy(), attribute);
    }
    Ok(())
}

/// What is neither a number nor text stands as its kind's name. So it is refused if it is the
/// work, say, and ignored if it is the caller's own business.
fn single(value: Value) -> Attribute {
    match value {
        Value::Whole(number) => (number as f64).into(),
        Value::Number(number) => number.into(),
        Value::Text(text) => (*text.to_string_lossy()).into(),
        Value::Flag(flag) => if flag { "True" } else { "False" }.into(),
        Value::None => "None".into(),
        Value::List(_) => "<list>".into(),
        Value::Map(_) => "<dict>".into(),
        Value::Other(name) => format!("<{name}>").as_str().into(),
    }
}
