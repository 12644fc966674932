//! Clause-learning workers that start from one simplified formula, and share what they learn.
//!
//! The leader loads and simplifies the formula, then sends each follower a fork of itself.

use std::{
    sync::mpsc::{self, Receiver, RecvTimeoutError, Sender},
    time::Duration,
};

use tailcut_solver::cdcl::Cdcl;
use tailcut_strategies::{Budget, Search, Work};

use crate::Error;

/// How long a follower waits in one turn, before the other workers of its thread get theirs.
const WAIT: Duration = Duration::from_micros(100);

/// A worker's part in preparing the engines.
pub(super) enum Sharer {
    Leader { engine: Option<Box<Cdcl>>, followers: Vec<Sender<Cdcl>> },
    Follower(Receiver<Cdcl>),
}

pub(super) fn sharers(count: usize) -> Vec<Sharer> {
    let (followers, inboxes): (_, Vec<_>) = (1..count).map(|_| mpsc::channel()).unzip();
    let leader = Sharer::Leader { engine: None, followers };
    [leader].into_iter().chain(inboxes.into_iter().map(Sharer::Follower)).collect()
}

impl Sharer {
    pub fn alone() -> Self {
        Self::Leader { engine: None, followers: Vec::new() }
    }

    /// Works for about `ticks` towards its engine. `load` makes one from the formula.
    pub fn prepare(
        &mut self,
        ticks: u64,
        load: impl FnOnce() -> Result<Cdcl, Error>,
    ) -> Result<Option<Cdcl>, Error> {
        match self {
            Self::Leader { followers, .. } if followers.is_empty() => load().map(Some),
            Self::Leader { engine, followers } => {
                let mut leader = engine.take().map_or_else(|| load().map(Box::new), Ok)?;
                if !leader.simplify(Budget::UNLIMITED.until_ticks(leader.work().ticks + ticks)) {
                    *engine = Some(leader);
                    return Ok(None);
                }
                let mut forks = leader.fork(followers.len() + 1);
                for (follower, fork) in followers.iter().zip(forks.drain(1..)) {
                    // A follower that has left the race needs no engine.
                    drop(follower.send(fork));
                }
                Ok(forks.pop())
            }
            Self::Follower(inbox) => match inbox.recv_timeout(WAIT) {
                Ok(fork) => Ok(Some(fork)),
                Err(RecvTimeoutError::Timeout) => Ok(None),
                Err(RecvTimeoutError::Disconnected) => Err(crate::error::Fault::NoLeader.into()),
            },
        }
    }

    /// The work of preparing, so far.
    pub fn work(&self) -> Work {
        match self {
            Self::Leader { engine: Some(engine), .. } => engine.work(),
            _ => Work::default(),
        }
    }
}
