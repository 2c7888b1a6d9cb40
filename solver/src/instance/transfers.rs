//! The data on an instance's edges, and the links that carry it.

use super::scale::Scale;
use crate::graph::PerEdge;
use crate::model::{Link, Spec};
use std::rc::Rc;

/// The data of an edge. A predecessor that is listed twice makes two transfers, side by side.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Payload {
    /// The largest transfer, which decides the delay.
    pub largest: f64,
    /// All that is paid for. It is 0 if the energy is part of the instance's base.
    pub total: f64,
}

/// A link in the instance's units.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Channel {
    latency: f64,
    time_per_data: f64,
    energy_per_data: f64,
}

impl Channel {
    #[inline]
    pub fn delay(&self, payload: Payload) -> f64 {
        self.latency + payload.largest * self.time_per_data
    }

    /// The delay and the energy of an edge, which are 0 unless its tasks are on two cores.
    #[inline(always)]
    pub fn send(&self, payload: Payload, is_apart: bool) -> (f64, f64) {
        // A mask, since a branch here would be mispredicted half of the time.
        let masked =
            |value: f64| f64::from_bits(value.to_bits() & u64::from(is_apart).wrapping_neg());
        (masked(self.delay(payload)), masked(payload.total * self.energy_per_data))
    }
}

/// An edge to a task outside the instance: one that has finished, or lies outside a window.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Port {
    pub core: u32,
    /// When that task finishes, if it sends, or when it must start, if it receives.
    pub time: f64,
    pub payload: Payload,
}

#[derive(Clone, Debug)]
pub(crate) struct Transfers {
    /// The channel between each two clusters, row by row.
    channels: Rc<[Channel]>,
    clusters: usize,
    /// The least latency and time for data between any two different cores.
    quickest: Channel,
    pub payloads: PerEdge<Payload>,
    /// What each task receives from outside, and what it sends there.
    pub inputs: Vec<Vec<Port>>,
    pub outputs: Vec<Vec<Port>>,
    pub has_ports: bool,
    /// Whether any link takes energy.
    pub takes_energy: bool,
}

impl Transfers {
    /// For this many tasks, with no ports yet.
    pub(super) fn new(spec: &Spec, scale: Scale, payloads: PerEdge<Payload>, tasks: usize) -> Self {
        let channel = |link: Link| Channel {
            latency: link.latency / scale.time,
            time_per_data: link.bandwidth.map_or(0.0, |bandwidth| 1.0 / bandwidth / scale.time),
            // Infinity times no data would be no number.
            energy_per_data: (link.energy_per_data / scale.energy).min(f64::MAX),
        };
        let clusters = spec.clusters.len();
        let mut channels = vec![channel(spec.link.unwrap_or_default()); clusters * clusters];
        for route in &spec.routes {
            let (a, b) = (route.a as usize, route.b as usize);
            channels[a * clusters + b] = channel(route.link);
            channels[b * clusters + a] = channel(route.link);
        }
        let (inputs, outputs) = (vec![Vec::new(); tasks], vec![Vec::new(); tasks]);
        let joins_two_cores =
            |i: &usize| i / clusters != i % clusters || spec.clusters[i % clusters].cores != 1;
        let quickest =
            (0..channels.len()).filter(joins_two_cores).map(|i| channels[i]).reduce(|a, b| {
                Channel {
                    latency: a.latency.min(b.latency),
                    time_per_data: a.time_per_data.min(b.time_per_data),
                    ..a
                }
            });
        let takes_energy = channels.iter().any(|channel| channel.energy_per_data > 0.0);
        Self {
            takes_energy,
            has_ports: false,
            quickest: quickest.unwrap_or(channels[0]),
            channels: channels.into(),
            clusters,
            payloads,
            inputs,
            outputs,
        }
    }

    /// The same links for other edges and this many tasks, with no ports yet.
    pub fn with_payloads(&self, payloads: PerEdge<Payload>, tasks: usize) -> Self {
        let (inputs, outputs) = (vec![Vec::new(); tasks], vec![Vec::new(); tasks]);
        Self { channels: self.channels.clone(), payloads, inputs, outputs, ..*self }
    }

    /// The channel between different cores of two clusters.
    #[inline]
    pub fn between(&self, a: usize, b: usize) -> &Channel {
        &self.channels[a * self.clusters + b]
    }

    /// The channel from each cluster to this one.
    #[inline(always)]
    pub fn to(&self, cluster: usize) -> &[Channel] {
        &self.channels[cluster * self.clusters..][..self.clusters]
    }

    pub fn channels(&self) -> &[Channel] {
        &self.channels
    }

    /// No two different cores exchange a payload in less time.
    pub fn least_delay(&self, payload: Payload) -> f64 {
        self.quickest.delay(payload)
    }
}
