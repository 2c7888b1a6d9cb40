//! Keeps a stream going across replicas: it remembers each request until its last reply, and sends
//! it again if its replica goes away.

use super::improvements::Improvements;
use super::leg::{self, Leg, LegReplies};
use crate::caller::Caller;
use crate::retry::{Attempts, spend};
use slackline_proto::v1;
use std::collections::{BTreeMap, HashMap};
use std::time::Instant;
use tokio::sync::mpsc;
use tokio_stream::{StreamExt, StreamMap};
use tonic::{Code, Status};
use v1::stream_response::Result::{Error, Response};

/// Requests that may be unanswered before their sender waits.
const WINDOW: usize = 1024;

type Outgoing = mpsc::Sender<Result<v1::StreamResponse, Status>>;

pub(super) struct Driver {
    caller: Caller,
    legs: HashMap<u64, Leg>,
    replies: StreamMap<u64, LegReplies>,
    /// The number of the leg that new requests go to. Older ones only finish what they have.
    newest: u64,
    /// By a number that stands in for the caller's id on the wire, since ids may repeat.
    pending: BTreeMap<u64, Pending>,
    sent: u64,
}

struct Pending {
    request: v1::StreamRequest,
    began: Instant,
    leg: u64,
    attempts: Attempts,
    improvements: Improvements,
}

impl Driver {
    pub async fn connect(caller: Caller) -> Result<Self, Status> {
        let (legs, replies, pending) = Default::default();
        let mut driver = Self { caller, legs, replies, newest: 0, pending, sent: 0 };
        driver.ensure_leg().await?;
        Ok(driver)
    }

    pub async fn run(mut self, incoming: mpsc::Receiver<v1::StreamRequest>, outgoing: Outgoing) {
        let ended = tokio::select! {
            ended = self.relay(incoming, &outgoing) => ended,
            () = outgoing.closed() => return,
        };
        drop(self);
        if let Err(status) = ended {
            let _ = outgoing.send(Err(status)).await;
        }
    }

    async fn relay(
        &mut self,
        mut incoming: mpsc::Receiver<v1::StreamRequest>,
        outgoing: &Outgoing,
    ) -> Result<(), Status> {
        let mut more = true;
        while more || !self.pending.is_empty() {
            // Taking a reply only when there is room for it keeps requests flowing meanwhile.
            let replies = &mut self.replies;
            let reply = async { Some((outgoing.reserve().await.ok()?, replies.next().await?)) };
            tokio::select! {
                request = incoming.recv(), if more && self.pending.len() < WINDOW => match request {
                    Some(request) => self.start(request).await?,
                    None => more = false,
                },
                Some((room, (leg, reply))) = reply => match reply {
                    Ok(reply) => {
                        if let Some(reply) = self.receive(leg, reply).await? {
                            room.send(Ok(reply));
                        }
                    }
                    Err(status) => self.lose(leg, status).await?,
                },
                else => break,
            }
        }
        Ok(())
    }

    async fn ensure_leg(&mut self) -> Result<(), Status> {
        if self.legs.get(&self.newest).is_none_or(|leg| leg.requests.is_none()) {
            let (leg, replies) = leg::open(&self.caller).await?;
            self.newest += 1;
            self.legs.insert(self.newest, leg);
            self.replies.insert(self.newest, replies);
        }
        Ok(())
    }

    async fn start(&mut self, request: v1::StreamRequest) -> Result<(), Status> {
        let (began, attempts, improvements) =
            (Instant::now(), Default::default(), Default::default());
        self.sent += 1;
        self.send(self.sent, Pending { request, began, leg: 0, attempts, improvements }).await
    }

    async fn send(&mut self, number: u64, mut pending: Pending) -> Result<(), Status> {
        self.ensure_leg().await?;
        let mut request = v1::StreamRequest { id: number.to_string(), ..pending.request.clone() };
        if let Some(request) =
            request.request.as_mut().filter(|_| !pending.attempts.tried.is_empty())
        {
            spend(request, pending.began.elapsed());
        }
        if let Some(requests) = &self.legs[&self.newest].requests {
            // If the leg has just broken, its replies are about to say so.
            let _ = requests.send(request);
        }
        pending.leg = self.newest;
        self.pending.insert(number, pending);
        Ok(())
    }

    /// The reply to pass on, if any.
    async fn receive(
        &mut self,
        leg: u64,
        mut reply: v1::StreamResponse,
    ) -> Result<Option<v1::StreamResponse>, Status> {
        let known = reply.id.parse().ok().and_then(|number| self.pending.remove_entry(&number));
        let Some((number, mut pending)) = known else { return Ok(None) };
        reply.id.clone_from(&pending.request.id);
        let mut wanted = true;
        match (&mut reply.result, self.legs.get_mut(&leg)) {
            (Some(Error(error)), Some(leg)) if Code::from(error.code) == Code::Unavailable => {
                leg.requests = None;
                let status = Status::unavailable(&error.message);
                if pending.attempts.failed(&leg.lease, status, self.caller.retries).is_ok() {
                    return self.send(number, pending).await.map(|()| None);
                }
            }
            (Some(Response(response)), _) if reply.last => pending.improvements.conclude(response),
            (Some(Response(response)), _) => wanted = pending.improvements.admit(response),
            _ => {}
        }
        if !reply.last {
            self.pending.insert(number, pending);
        }
        Ok(wanted.then_some(reply))
    }

    /// Moves the unanswered requests of a leg that has ended.
    async fn lose(&mut self, number: u64, status: Status) -> Result<(), Status> {
        self.replies.remove(&number);
        let Some(leg) = self.legs.remove(&number) else { return Ok(()) };
        let orphans: Vec<_> =
            self.pending.extract_if(.., |_, pending| pending.leg == number).collect();
        for (number, mut pending) in orphans {
            pending.attempts.failed(&leg.lease, status.clone(), self.caller.retries)?;
            self.send(number, pending).await?;
        }
        Ok(())
    }
}
