//! Clause sharing: passes units and clauses of low glue (LBD) between workers, which never wait for
//! each other.
//!
//! Whatever a worker derives over the variables that all had at the fork follows from the formula at
//! the fork, however it has simplified since. So any other worker that still has those variables may
//! take it. The sender leaves a spare copy in the proof, which justifies the copy of each receiver.

use std::sync::{
    Arc,
    mpsc::{Receiver, SyncSender, sync_channel},
};

use tailcut_instances::{Cnf, Lit};

use super::state::{Core, Header};

/// Clauses up to this glue are worth their cost to another worker.
const MAX_GLUE: u32 = 3;
const MAX_LENGTH: usize = 40;
/// Clauses are sent in batches, this many conflicts apart. A unit is sent at once.
const BATCH_INTERVAL: u64 = 64;
/// A worker that lets this many batches pile up misses the next ones.
const INBOX_SIZE: usize = 4096;

#[derive(Default)]
struct Batch {
    clauses: Cnf,
    glues: Vec<u32>,
}

pub struct Exchange {
    inbox: Receiver<Arc<Batch>>,
    peers: Vec<SyncSender<Arc<Batch>>>,
    /// A batch that was taken from the inbox to see whether there is one.
    arrived: Option<Arc<Batch>>,
    outgoing: Batch,
    next_dispatch: u64,
    /// How many variables all workers have in common.
    variables: usize,
    /// How many literals of the root level have been sent.
    units_sent: usize,
}

impl Exchange {
    /// Connects `count` copies of `core`.
    pub fn between(count: usize, core: &Core) -> Vec<Self> {
        let (senders, inboxes): (Vec<_>, Vec<_>) =
            (0..count).map(|_| sync_channel(INBOX_SIZE)).unzip();
        let connect = |(number, inbox)| {
            let mut peers = senders.clone();
            peers.remove(number);
            Self {
                inbox,
                peers,
                arrived: None,
                outgoing: Batch::default(),
                next_dispatch: 0,
                variables: core.variable_count(),
                units_sent: core.trail.start_of(1),
            }
        };
        inboxes.into_iter().enumerate().map(connect).collect()
    }

    /// Offers the clause that conflict number `conflicts` gave.
    pub fn export(&mut self, core: &mut Core, clause: &[Lit], glue: u32, conflicts: u64) {
        if glue <= MAX_GLUE && (2..=MAX_LENGTH).contains(&clause.len()) {
            self.pack(core, clause, glue);
        }
        let units = self.units_sent..core.trail.start_of(1);
        if units.is_empty() && conflicts < self.next_dispatch {
            return;
        }
        self.units_sent = units.end;
        for position in units {
            self.pack(core, &[core.trail.literals()[position]], 0);
        }
        self.next_dispatch = conflicts + BATCH_INTERVAL / core.options.interval_divisor;
        if !self.outgoing.glues.is_empty() {
            core.proof.flush();
            let batch = Arc::new(std::mem::take(&mut self.outgoing));
            for peer in &self.peers {
                // A peer that has stopped, or whose inbox is full, misses this batch.
                peer.try_send(Arc::clone(&batch)).ok();
            }
        }
    }

    pub fn has_incoming(&mut self) -> bool {
        self.arrived = self.arrived.take().or_else(|| self.inbox.try_recv().ok());
        self.arrived.is_some()
    }

    /// Adds the clauses of one batch, at the root level.
    pub fn import(&mut self, core: &mut Core) {
        let Some(batch) = self.arrived.take() else { return };
        let mut buffer = Vec::new();
        for (clause, &glue) in batch.clauses.clauses().zip(&batch.glues) {
            core.ticks += 4;
            clause.clone_into(&mut buffer);
            if clause.iter().all(|lit| !core.status[lit.var()].is_removed)
                && core.normalize(&mut buffer)
            {
                core.derive(&buffer, Header::learned(glue + 1));
                core.statistics.imported += 1;
            }
        }
    }

    fn pack(&mut self, core: &mut Core, clause: &[Lit], glue: u32) {
        if clause.iter().all(|lit| lit.var().index() < self.variables) {
            if clause.len() > 1 {
                core.proof.add(clause);
            }
            self.outgoing.clauses.add_clause(clause);
            self.outgoing.glues.push(glue);
        }
    }
}
