//! One iteration of a dataflow graph: the fewest firings that leave every channel as it began.
//!
//! If actor `a` goes through its phases `q[a]` times, then on each channel from `a` to `b`,
//! `q[a]` times what `a` gives equals `q[b]` times what `b` takes (Lee and Messerschmitt, 1987).
//! A firing waits for those that give the tokens that it takes.

use crate::document::Document;
use crate::error::{Error, Result};
use crate::graph::Graph;
use crate::limits::MAX_VALUES;
use crate::options::Format;
use crate::quantity::Work;
use crate::words::{counted, quoted};
use num_integer::Integer;
use slackline_solver::limits::MAX_TASKS;
use std::ops::Range;

pub(super) struct Actor<'a> {
    pub name: &'a str,
    pub line: usize,
    /// For each phase, or one for all.
    pub works: Vec<Work>,
}

pub(super) struct Channel {
    pub name: String,
    pub line: usize,
    pub source: usize,
    pub target: usize,
    /// The tokens of each of the source's phases, or of all.
    pub gives: Vec<u64>,
    /// The same for the target.
    pub takes: Vec<u64>,
    /// How many it holds at the start.
    pub tokens: u64,
    pub token_size: f64,
}

pub(super) fn iteration(actors: &[Actor], channels: &[Channel]) -> Result<Document> {
    let phases = phases(actors, channels)?;
    let cycles = repetitions(actors, channels, &phases)?;
    let firings: Vec<_> = cycles.iter().zip(&phases).map(|(&q, &n)| q as usize * n).collect();
    if firings.iter().sum::<usize>() > MAX_TASKS {
        return Err(too_many(actors, &firings));
    }
    let mut graph = Graph::new(Format::Sdf3);
    let mut firsts = Vec::new();
    for (actor, &count) in actors.iter().zip(&firings) {
        firsts.push(graph.document.lines.len() as u32);
        for (firing, &work) in (0..count).zip(actor.works.iter().cycle()) {
            let name =
                if count == 1 { actor.name.to_owned() } else { format!("{}#{firing}", actor.name) };
            graph.push(name, work, actor.line)?;
        }
    }
    let mut steps = 0;
    for channel in channels {
        steps += firings[channel.source] + firings[channel.target];
        if steps > MAX_VALUES {
            return Err(Error::too_many(channel.line, MAX_VALUES, "firings on channels"));
        }
        let [source, target] =
            [channel.source, channel.target].map(|a| firsts[a]..firsts[a] + firings[a] as u32);
        pass_tokens(channel, source, target, &mut graph)?;
    }
    let (tasks, actors) =
        (counted(graph.document.lines.len(), "firing"), counted(actors.len(), "actor"));
    graph.document.notes.push(format!("one iteration: {tasks} of {actors}, each a task"));
    graph.finish().map_err(|error| match error.message.split_once("cycle: ") {
        Some((_, rest)) => {
            let cycle = rest.rsplit_once(';').map_or(rest, |(cycle, _)| cycle);
            let fault = "the graph deadlocks, since these firings wait for each other";
            Error {
                message: format!("{fault}: {cycle}; add initialTokens to a channel among them"),
                ..error
            }
        }
        None => error,
    })
}

/// Links each firing of the target to the firings of the source whose tokens it takes.
fn pass_tokens(
    channel: &Channel,
    source: Range<u32>,
    target: Range<u32>,
    graph: &mut Graph,
) -> Result<()> {
    let mut givers =
        source.zip(channel.gives.iter().cycle()).map(|(firing, &tokens)| (Some(firing), tokens));
    let (mut giver, mut left) = (None, channel.tokens);
    for (taker, &tokens) in target.zip(channel.takes.iter().cycle()) {
        let mut wanted = tokens;
        while wanted > 0 {
            if left == 0 {
                let Some(next) = givers.next() else { return Ok(()) };
                (giver, left) = next;
                continue;
            }
            let passed = wanted.min(left);
            (wanted, left) = (wanted - passed, left - passed);
            if let Some(giver) = giver {
                graph.link(giver, taker, passed as f64 * channel.token_size, channel.line)?;
            }
        }
    }
    Ok(())
}

/// How many phases each actor has. A list of one value holds for them all.
fn phases(actors: &[Actor], channels: &[Channel]) -> Result<Vec<usize>> {
    let mut phases: Vec<_> = actors.iter().map(|actor| actor.works.len()).collect();
    for channel in channels {
        for (actor, count) in
            [(channel.source, channel.gives.len()), (channel.target, channel.takes.len())]
        {
            let (Actor { name, line, .. }, known) = (&actors[actor], phases[actor]);
            if count > 1 && known > 1 && count != known {
                let fault =
                    format!("actor {} has lists of {known} and of {count} phases", quoted(name));
                return Err(Error::at(*line, format!("{fault}; make them agree")));
            }
            phases[actor] = known.max(count);
        }
    }
    Ok(phases)
}

/// How often each actor goes through its phases.
fn repetitions(actors: &[Actor], channels: &[Channel], phases: &[usize]) -> Result<Vec<u128>> {
    let in_cycle = |rates: &[u64], actor: usize| -> u128 {
        rates.iter().map(|&rate| u128::from(rate)).sum::<u128>()
            * (phases[actor] / rates.len()) as u128
    };
    // For each actor: a channel, the actor at its other end, and the tokens of a cycle at each end.
    let mut sides = vec![Vec::new(); actors.len()];
    for channel in channels {
        let (given, taken) =
            (in_cycle(&channel.gives, channel.source), in_cycle(&channel.takes, channel.target));
        match (given, taken) {
            (0, 0) => continue,
            (0, _) | (_, 0) => return Err(inconsistent(channel, actors)),
            _ => {}
        }
        sides[channel.source].push((channel, channel.target, given, taken));
        sides[channel.target].push((channel, channel.source, taken, given));
    }
    // As fractions of the repetitions of the first actor in each connected part.
    let mut shares: Vec<Option<(u128, u128)>> = vec![None; actors.len()];
    let mut cycles = vec![1; actors.len()];
    for root in 0..actors.len() {
        if shares[root].is_some() {
            continue;
        }
        shares[root] = Some((1, 1));
        let (mut part, mut next, mut multiple) = (vec![(root, (1_u128, 1_u128))], 0, 1_u128);
        while let Some(&(actor, (above, below))) = part.get(next) {
            next += 1;
            multiple = multiple.lcm(&below);
            if above.max(multiple) > MAX_TASKS as u128 {
                let (line, name) = (actors[actor].line, quoted(actors[actor].name));
                return Err(Error::too_many(
                    line,
                    MAX_TASKS,
                    &format!("firings in an iteration, by the rates at {name}"),
                ));
            }
            for &(channel, other, here, there) in &sides[actor] {
                let (above, below) = (above * here, below * there);
                let share = (above / above.gcd(&below), below / above.gcd(&below));
                match shares[other].replace(share) {
                    None => part.push((other, share)),
                    Some(known) if known == share => {}
                    Some(_) => return Err(inconsistent(channel, actors)),
                }
            }
        }
        part.into_iter().for_each(|(actor, (above, below))| {
            cycles[actor] = (above * multiple / below).min(MAX_TASKS as u128 + 1)
        });
    }
    Ok(cycles)
}

fn inconsistent(channel: &Channel, actors: &[Actor]) -> Error {
    let [name, source, target] =
        [channel.name.as_str(), actors[channel.source].name, actors[channel.target].name]
            .map(quoted);
    Error::at(
        channel.line,
        format!(
            "the graph is inconsistent: no numbers of firings balance channel {name}, from \
             {source} to {target}, along with the others; mend its rates"
        ),
    )
}

fn too_many(actors: &[Actor], firings: &[usize]) -> Error {
    let busiest =
        actors.iter().zip(firings).max_by_key(|&(_, count)| count).map(|(actor, _)| actor);
    let (line, name) = busiest.map_or((0, String::new()), |actor| (actor.line, quoted(actor.name)));
    Error::too_many(line, MAX_TASKS, &format!("firings in an iteration, most of them of {name}"))
}
