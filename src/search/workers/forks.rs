//! Hands copies of one prepared engine to the workers of other threads.
//!
//! The leader loads and simplifies the formula once. The followers wait for their forks.

use std::{
    sync::mpsc::{self, Receiver, RecvTimeoutError, Sender},
    time::Duration,
};

use crate::{Error, error::Fault};

/// How long a follower waits in one turn, before the other workers of its thread get theirs.
const WAIT: Duration = Duration::from_micros(100);

pub(super) enum Fork<E> {
    Leader(Followers<E>),
    Follower(Inbox<E>),
}

pub(super) struct Followers<E>(Vec<Sender<E>>);

pub(super) struct Inbox<E>(Receiver<E>);

/// A leader, and then `count - 1` followers.
pub(super) fn group<E>(count: usize) -> Vec<Fork<E>> {
    let (senders, inboxes): (_, Vec<_>) = (1..count).map(|_| mpsc::channel()).unzip();
    let followers = inboxes.into_iter().map(|inbox| Fork::Follower(Inbox(inbox)));
    [Fork::Leader(Followers(senders))].into_iter().chain(followers).collect()
}

impl<E> Followers<E> {
    pub fn none() -> Self {
        Self(Vec::new())
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Makes a fork for each member of the group, and returns the leader's, which is the first.
    pub fn hand_out(&self, fork: impl FnOnce(usize) -> Vec<E>) -> Option<E> {
        let mut forks = fork(self.0.len() + 1).into_iter();
        let own = forks.next();
        // A follower that has left the race needs no engine.
        self.0.iter().zip(forks).for_each(|(follower, fork)| drop(follower.send(fork)));
        own
    }
}

impl<E> Inbox<E> {
    /// The follower's engine, if it comes within a moment.
    pub fn receive(&self) -> Result<Option<E>, Error> {
        match self.0.recv_timeout(WAIT) {
            Ok(fork) => Ok(Some(fork)),
            Err(RecvTimeoutError::Timeout) => Ok(None),
            Err(RecvTimeoutError::Disconnected) => Err(Fault::NoLeader.into()),
        }
    }
}
