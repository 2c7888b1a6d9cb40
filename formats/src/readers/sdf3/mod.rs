//! SDF3's XML: actors that take and give tokens on channels, at fixed rates or in a cycle of
//! phases. One iteration is planned, with a task for each firing.

mod firings;

use crate::document::Document;
use crate::error::{Error, Result};
use crate::limits::MAX_VALUES;
use crate::options::ReadOptions;
use crate::quantity::{Quantity, Work, parse_quantity};
use crate::words::{listed, quoted};
use crate::xml::{Xml, elements};
use firings::{Actor, Channel};
use roxmltree::Node;
use slackline_solver::limits::MAX_TASKS;
use std::cell::Cell;
use std::collections::{BTreeSet, HashMap};

/// Reads the parts of one file.
struct Reader<'x> {
    xml: &'x Xml<'x>,
    /// How many phases its lists have held, in all.
    phases: Cell<usize>,
}

pub(crate) fn read(xml: &Xml, options: &ReadOptions) -> Result<Document> {
    let reader = Reader { xml, phases: Cell::new(0) };
    let application = reader.child(xml.root(), &["applicationGraph"])?;
    let graph = reader.child(application, &["sdf", "csdf"])?;
    let properties = reader.child(application, &["sdfProperties", "csdfProperties"])?;
    xml.refuse_misspelt(graph, &["actor", "channel"])?;
    let by_name = |tag: &'static [&str], key: &str| -> Result<HashMap<_, _>> {
        elements(properties, tag).map(|node| Ok((xml.attribute(node, key)?, node))).collect()
    };
    let (of_actors, of_channels) =
        (by_name(&["actorProperties"], "actor")?, by_name(&["channelProperties"], "channel")?);

    let (mut actors, mut positions, mut ports) = (Vec::new(), HashMap::new(), HashMap::new());
    for node in elements(graph, &["actor"]) {
        let name = xml.attribute(node, "name")?;
        if positions.insert(name, actors.len()).is_some() {
            return Err(xml.error(node, format!("actor {} is there twice; keep one", quoted(name))));
        }
        for port in elements(node, &["port"]) {
            ports.insert((name, xml.attribute(port, "name")?), port);
        }
        let works = reader.works(node, of_actors.get(name).copied(), options.table.as_deref());
        let works = works.map_err(|error| error.within(format_args!("actor {}", quoted(name))))?;
        actors.push(Actor { name, line: xml.line(node), works });
    }
    let channel = |node: Node| {
        let end = |actor, port| {
            let (actor, port, line) =
                (xml.attribute(node, actor)?, xml.attribute(node, port)?, xml.line(node));
            let position = positions
                .get(actor)
                .ok_or_else(|| Error::missing("actor", actor, positions.keys().copied(), line))?;
            let own = ports.keys().filter(|(owner, _)| *owner == actor).map(|(_, port)| *port);
            let port =
                ports.get(&(actor, port)).ok_or_else(|| Error::missing("port", port, own, line))?;
            Ok::<_, Error>((*position, reader.phases(*port, "rate", count)?))
        };
        let ((source, gives), (target, takes)) =
            (end("srcActor", "srcPort")?, end("dstActor", "dstPort")?);
        let name = node.attribute("name").unwrap_or("").to_owned();
        let size =
            of_channels.get(name.as_str()).and_then(|&own| elements(own, &["tokenSize"]).next());
        let token_size = size.map_or(Ok(0.0), |size| {
            reader.value(size, "sz", |text| parse_quantity(text, Quantity::Data))
        })?;
        let tokens = if node.has_attribute("initialTokens") {
            reader.value(node, "initialTokens", count)?
        } else {
            0
        };
        Ok(Channel { name, line: xml.line(node), source, target, gives, takes, tokens, token_size })
    };
    let channels = elements(graph, &["channel"]).map(channel).collect::<Result<Vec<_>>>()?;

    let mut document = firings::iteration(&actors, &channels)?;
    let processors = properties.descendants().filter(|node| node.tag_name().name() == "processor");
    let kinds: BTreeSet<_> = processors.filter_map(|node| node.attribute("type")).collect();
    if kinds.len() > 1 && options.table.is_none() {
        let names = listed(kinds.iter().map(|kind| quoted(kind)));
        document
            .notes
            .push(format!("using each actor's default processor; --table chooses from {names}"));
    }
    let others = kinds.into_iter().filter(|&kind| Some(kind) != options.table.as_deref());
    document.other_tables = others.map(str::to_owned).collect();
    let has_throughput =
        properties.descendants().any(|node| node.tag_name().name() == "throughput");
    document.leave_out([
        channels
            .iter()
            .any(|c| c.tokens > 0)
            .then(|| "what one iteration passes to the next".to_owned()),
        has_throughput.then(|| "the throughput (--deadline gives an iteration's time)".to_owned()),
    ]);
    Ok(document)
}

fn count(text: &str) -> Result<u64> {
    let count = text.trim().parse::<u32>().map(u64::from);
    count.map_err(|_| Error::new(format!("cannot read {}; write a whole number", quoted(text))))
}

impl<'x> Reader<'x> {
    fn child<'n>(&self, parent: Node<'n, 'n>, names: &'static [&str]) -> Result<Node<'n, 'n>> {
        elements(parent, names).next().ok_or_else(|| {
            let parent_name = parent.tag_name().name();
            self.xml.error(parent, format!("<{parent_name}> has no <{}>; add it", names[0]))
        })
    }

    fn value<T>(&self, node: Node, key: &str, parse: impl Fn(&str) -> Result<T>) -> Result<T> {
        parse(self.xml.attribute(node, key)?)
            .map_err(|error| self.xml.error(node, error.message).within(key))
    }

    /// A value for each phase, as in `2,0,1`, where `3*1` stands for `1,1,1`.
    fn phases<T: Clone>(
        &self,
        node: Node,
        key: &str,
        parse: impl Fn(&str) -> Result<T>,
    ) -> Result<Vec<T>> {
        self.value(node, key, |text| {
            let mut values = Vec::new();
            for item in text.split(',') {
                let (times, value) = item.split_once('*').unwrap_or(("1", item));
                let times = count(times)?.max(1) as usize;
                self.phases.set(self.phases.get() + times);
                if values.len() + times > MAX_TASKS || self.phases.get() > MAX_VALUES {
                    return Err(Error::new(
                        "more phases than the limit on tasks allows; use fewer",
                    ));
                }
                values.extend(std::iter::repeat_n(parse(value)?, times));
            }
            Ok(values)
        })
    }

    /// The work of each of an actor's phases, on the chosen type of processor or on its default.
    fn works(
        &self,
        actor: Node,
        properties: Option<Node>,
        wish: Option<&str>,
    ) -> Result<Vec<Work>> {
        let processors: Vec<_> =
            properties.into_iter().flat_map(|own| elements(own, &["processor"])).collect();
        let processor = match wish {
            Some(wish) => processors.iter().find(|node| node.attribute("type") == Some(wish)),
            None => processors
                .iter()
                .rfind(|n| n.attribute("default") == Some("true"))
                .or(processors.first()),
        };
        let time = processor.and_then(|&processor| elements(processor, &["executionTime"]).next());
        let time = time.ok_or_else(|| {
            let fault = wish.map_or_else(
                || "no execution time; add <actorProperties> with a <processor>".to_owned(),
                |wish| {
                    format!("no execution time on {}; choose another with --table", quoted(wish))
                },
            );
            self.xml.error(actor, fault)
        })?;
        self.phases(time, "time", Work::parse)
    }
}
