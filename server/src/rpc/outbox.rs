//! The replies of one stream that its caller has yet to read: at most one for each request.

use crate::sync::lock;
use bytes::Bytes;
use std::collections::VecDeque;
use std::sync::Mutex;
use std::task::{Context, Poll, Waker};
use std::time::{Duration, Instant};
use tokio::sync::Notify;
use tonic::Status;

/// With this many requests unanswered or unread, or this many bytes unread, a stream's next
/// request is left in the network until there is room.
const MAX_OPEN_REQUESTS: usize = 64;
const MAX_UNREAD_BYTES: usize = 4 << 20;

#[derive(Default)]
pub(super) struct Outbox {
    state: Mutex<State>,
    changed: Notify,
}

#[derive(Default)]
struct State {
    replies: VecDeque<Reply>,
    /// Requests whose last reply has not been put in.
    unanswered: usize,
    /// Since when replies have waited with none taken.
    unread_since: Option<Instant>,
    end: Option<Status>,
    reader: Option<Waker>,
}

struct Reply {
    request: u64,
    last: bool,
    frame: Bytes,
}

impl Outbox {
    /// Notes a request, which must get a last reply.
    pub fn expect(&self) {
        lock(&self.state).unanswered += 1;
    }

    /// Adds a reply, in place of any to the same request that is still unread.
    pub fn put(&self, request: u64, last: bool, frame: Bytes) {
        self.change(|state| {
            if state.end.is_some() {
                return;
            }
            let reply = Reply { request, last, frame };
            match state.replies.iter_mut().find(|reply| reply.request == request) {
                Some(stale) => *stale = reply,
                None => state.replies.push_back(reply),
            }
            state.unanswered -= usize::from(last);
            state.unread_since.get_or_insert_with(Instant::now);
        });
    }

    /// Ends the stream, after the replies that are in.
    pub fn end(&self, status: Status) {
        self.change(|state| state.end = Some(status));
    }

    /// Drops the replies if none has been taken for `patience`, and says whether it did.
    pub fn discard_if_unread(&self, patience: Duration) -> bool {
        let mut state = lock(&self.state);
        let unread = state.unread_since.is_some_and(|since| since.elapsed() >= patience);
        if unread {
            state.replies.clear();
        }
        unread
    }

    /// The next reply, or the status that ends the stream.
    pub fn poll_take(&self, cx: &Context<'_>) -> Poll<Result<Bytes, Status>> {
        let mut state = lock(&self.state);
        if let Some(reply) = state.replies.pop_front() {
            state.unread_since = (!state.replies.is_empty()).then(Instant::now);
            self.changed.notify_waiters();
            return Poll::Ready(Ok(reply.frame));
        }
        state.reader = Some(cx.waker().clone());
        state.end.clone().map_or(Poll::Pending, |status| Poll::Ready(Err(status)))
    }

    /// Waits until the stream may take another request.
    pub async fn room(&self) {
        self.until(|state| {
            let unread = state.replies.iter().filter(|reply| reply.last);
            let bytes: usize = unread.clone().map(|reply| reply.frame.len()).sum();
            state.unanswered + unread.count() < MAX_OPEN_REQUESTS && bytes < MAX_UNREAD_BYTES
        })
        .await;
    }

    /// Waits until every request has its last reply.
    pub async fn answered(&self) {
        self.until(|state| state.unanswered == 0).await;
    }

    async fn until(&self, holds: impl Fn(&State) -> bool) {
        loop {
            let changed = self.changed.notified();
            if holds(&lock(&self.state)) {
                return;
            }
            changed.await;
        }
    }

    fn change(&self, change: impl FnOnce(&mut State)) {
        let mut state = lock(&self.state);
        change(&mut state);
        let reader = state.reader.take();
        drop(state);
        self.changed.notify_waiters();
        if let Some(reader) = reader {
            reader.wake();
        }
    }
}
