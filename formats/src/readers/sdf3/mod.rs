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

/// Elements by a name.
type Named<'n> = HashMap<&'n str, Node<'n, 'n>>;

#[derive(Default)]
struct Actors<'n> {
    list: Vec<Actor<'n>>,
    /// Each one's position and ports, by its name.
    by_name: HashMap<&'n str, (usize, Named<'n>)>,
}

pub(crate) fn read(xml: &Xml, options: &ReadOptions) -> Result<Document> {
    let reader = Reader { xml, phases: Cell::new(0) };
    let application = reader.child(xml.root(), &["applicationGraph"])?;
    let graph = reader.child(application, &["sdf", "csdf"])?;
    let properties = reader.child(application, &["sdfProperties", "csdfProperties"])?;
    xml.refuse_misspelt(graph, &["actor", "channel"])?;
    let processor = options.table.as_deref();
    let actors = reader.actors(graph, properties, processor)?;
    let of_channels = reader.by_name(properties, &["channelProperties"], "channel")?;
    let channel = |node| reader.channel(node, &actors, &of_channels);
    let channels = elements(graph, &["channel"]).map(channel).collect::<Result<Vec<_>>>()?;
    let mut document = firings::iteration(&actors.list, &channels)?;

    let all = |tag: &'static str| {
        properties.descendants().filter(move |node| node.tag_name().name() == tag)
    };
    let kinds: BTreeSet<_> = all("processor").filter_map(|node| node.attribute("type")).collect();
    if kinds.len() > 1 {
        let names = listed(kinds.iter().map(|kind| quoted(kind)));
        let note = format!("using each actor's default processor; --table chooses from {names}");
        document.notes.extend(processor.is_none().then_some(note));
        let others = kinds.into_iter().filter(|&kind| Some(kind) != processor);
        document.other_tables = others.map(str::to_owned).collect();
    }
    let has_tokens = channels.iter().any(|channel| channel.tokens > 0);
    document.leave_out([
        has_tokens.then(|| "what one iteration passes to the next".to_owned()),
        all("throughput")
            .next()
            .map(|_| "the throughput (--deadline gives an iteration's time)".to_owned()),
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

    fn by_name<'n>(
        &self,
        parent: Node<'n, 'n>,
        tag: &'static [&str],
        key: &str,
    ) -> Result<Named<'n>> {
        elements(parent, tag).map(|node| Ok((self.xml.attribute(node, key)?, node))).collect()
    }

    fn actors<'n>(
        &self,
        graph: Node<'n, 'n>,
        properties: Node<'n, 'n>,
        processor: Option<&str>,
    ) -> Result<Actors<'n>> {
        let of_actors = self.by_name(properties, &["actorProperties"], "actor")?;
        let mut actors = Actors::default();
        for node in elements(graph, &["actor"]) {
            let name = self.xml.attribute(node, "name")?;
            let part = format!("actor {}", quoted(name));
            let ports = self.by_name(node, &["port"], "name")?;
            if actors.by_name.insert(name, (actors.list.len(), ports)).is_some() {
                return Err(self.xml.error(node, format!("{part} is there twice; keep one")));
            }
            let works = self.works(node, of_actors.get(name).copied(), processor);
            let works = works.map_err(|error| error.within(part))?;
            actors.list.push(Actor { name, line: self.xml.line(node), works });
        }
        Ok(actors)
    }

    fn channel(&self, node: Node, actors: &Actors, properties: &Named) -> Result<Channel> {
        let line = self.xml.line(node);
        let end = |actor, port| -> Result<_> {
            let (actor, port) = (self.xml.attribute(node, actor)?, self.xml.attribute(node, port)?);
            let no_actor = || Error::missing("actor", actor, actors.by_name.keys().copied(), line);
            let (position, ports) = actors.by_name.get(actor).ok_or_else(no_actor)?;
            let no_port = || Error::missing("port", port, ports.keys().copied(), line);
            Ok((*position, self.phases(*ports.get(port).ok_or_else(no_port)?, "rate", count)?))
        };
        let (source, gives) = end("srcActor", "srcPort")?;
        let (target, takes) = end("dstActor", "dstPort")?;
        let name = node.attribute("name").unwrap_or("");
        let size = properties.get(name).and_then(|&own| elements(own, &["tokenSize"]).next());
        let data = |text: &str| parse_quantity(text, Quantity::Data);
        let token_size = size.map_or(Ok(0.0), |size| self.value(size, "sz", data))?;
        let initial = Some("initialTokens").filter(|&key| node.has_attribute(key));
        let tokens = initial.map_or(Ok(0), |key| self.value(node, key, count))?;
        Ok(Channel {
            name: name.to_owned(),
            line,
            source,
            target,
            gives,
            takes,
            tokens,
            token_size,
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
