//! Cube and conquer as workers: one on each thread, with one checkpoint among them.

use std::{
    num::NonZeroUsize,
    path::PathBuf,
    sync::{Arc, Mutex},
    thread,
    time::{Duration, Instant},
};

use tailcut_solver::{
    cdcl::Options,
    cubes::{CubeSearch, Cubes},
};
use tailcut_strategies::{Search, Strategy, Verdict, Work};

use super::{
    Context,
    forks::{self, Fork},
};
use crate::{
    Answer, Engine, Error, Stats, Stop, Winner,
    error::Fault,
    search::{
        checkpoint::Checkpoint,
        instance::{RawSolution, View},
        monitor::{Monitor, lock},
        race::{self, Worker},
        signals::Signal,
    },
};

/// Each machine is dealt this many cubes, so that their parts are about equally hard.
const CUBES_PER_MACHINE: usize = 32;
/// How long a worker without a cube waits for another to split one.
const IDLE_WAIT: Duration = Duration::from_micros(200);
/// A machine that helps the others reads their files this often, or less if they are many.
const READ_INTERVAL: Duration = Duration::from_millis(250);
const READ_INTERVAL_PER_MACHINE: Duration = Duration::from_millis(20);

/// Where refuted cubes are kept, and which of the cubes are this process's.
#[derive(Clone, Debug)]
pub(crate) struct CubePlan {
    pub checkpoint: Option<PathBuf>,
    /// This machine's place among `machines`, from 0.
    pub machine: usize,
    pub machines: NonZeroUsize,
    /// Whether it goes on with the others' cubes when its own are refuted.
    pub helps_others: bool,
}

impl Default for CubePlan {
    fn default() -> Self {
        Self { checkpoint: None, machine: 0, machines: NonZeroUsize::MIN, helps_others: false }
    }
}

pub(super) struct CubeWorker<'a> {
    context: Context<'a>,
    plan: &'a CubePlan,
    monitor: &'a Monitor,
    cubes: Cubes,
    checkpoint: Option<Arc<Mutex<Checkpoint>>>,
    options: Options,
    fork: Fork<CubeSearch>,
    search: Option<CubeSearch>,
    /// When the leader next reads the checkpoint, once it helps other machines.
    next_read: Option<Instant>,
}

impl<'a> CubeWorker<'a> {
    /// One worker for each of `threads`. It is an error if the checkpoint is another formula's.
    pub fn group(
        context: Context<'a>,
        options: Options,
        plan: &'a CubePlan,
        monitor: &'a Monitor,
        threads: usize,
    ) -> Result<Vec<Self>, Error> {
        let formula = context.instance.formula(View::Given)?;
        let cubes = monitor.cubes.get_or_init(Cubes::new);
        let mut checkpoint =
            plan.checkpoint.as_ref().map(|folder| Checkpoint::new(folder, formula));
        if let Some(checkpoint) = &mut checkpoint {
            if context.proof.is_some() {
                return Err(Fault::ProofOfCheckpoint.into());
            }
            let refuted = checkpoint.read_new(monitor).map_err(Fault::from)?;
            checkpoint.append(&[]).map_err(Fault::from)?;
            if plan.machines == NonZeroUsize::MIN {
                refuted.iter().for_each(|cube| cubes.adopt(cube));
            } else {
                // Machines must all make the same first cubes, whatever each has read by then.
                checkpoint.rewind();
            }
        }
        let checkpoint = checkpoint.map(|checkpoint| Arc::new(Mutex::new(checkpoint)));
        let worker = |fork| Self {
            context,
            plan,
            monitor,
            cubes: cubes.clone(),
            checkpoint: checkpoint.clone(),
            options: options.clone(),
            fork,
            search: None,
            next_read: None,
        };
        Ok(forks::group(threads).into_iter().map(worker).collect())
    }

    fn start(&self) -> Result<Option<CubeSearch>, Error> {
        if let Fork::Follower(inbox) = &self.fork {
            return inbox.receive();
        }
        let machines = self.plan.machines.get();
        let first_cubes = if machines > 1 { machines.saturating_mul(CUBES_PER_MACHINE) } else { 0 };
        let formula = self.context.instance.formula(View::Given)?;
        let options = self.context.cdcl_options(self.options.clone());
        Ok(Some(CubeSearch::new(formula, options, self.cubes.clone(), first_cubes)))
    }

    /// What the leader does once the first cubes are made.
    fn deal_out(&mut self) -> Result<(), Error> {
        let CubePlan { machine, machines, .. } = *self.plan;
        self.cubes.keep_part(machine, machines.get());
        self.read_checkpoint()?;
        if let (Fork::Leader(followers), Some(search)) = (&self.fork, self.search.take()) {
            let seed = self.context.seed.wrapping_add(machine as u64);
            self.search = followers.hand_out(|count| search.fork(count, seed));
        }
        Ok(())
    }

    /// What the leader does between turns, among other machines. Returns false if this one is done.
    fn keep_in_touch(&mut self) -> Result<bool, Error> {
        let is_due =
            self.next_read.map_or_else(|| self.cubes.is_part_done(), |at| Instant::now() >= at);
        if !is_due {
            return Ok(true);
        }
        // Of two machines that end together, one then sees the other's last cube.
        self.write_checkpoint()?;
        self.read_checkpoint()?;
        if self.plan.helps_others && self.next_read.is_none() {
            self.cubes.reclaim();
        }
        let machines = u32::try_from(self.plan.machines.get()).unwrap_or(u32::MAX);
        self.next_read =
            Some(Instant::now() + READ_INTERVAL.max(READ_INTERVAL_PER_MACHINE * machines));
        Ok(self.plan.helps_others || self.cubes.are_all_refuted())
    }

    fn read_checkpoint(&self) -> Result<(), Error> {
        let Some(checkpoint) = &self.checkpoint else { return Ok(()) };
        let refuted = lock(checkpoint).read_new(self.monitor).map_err(Fault::from)?;
        refuted.iter().for_each(|cube| self.cubes.adopt(cube));
        Ok(())
    }

    fn write_checkpoint(&self) -> Result<(), Error> {
        // Locked first, so that on return no other thread holds a cube that is not yet written.
        let checkpoint = self.checkpoint.as_deref().map(lock);
        let refuted = self.cubes.take_refuted();
        checkpoint
            .map_or(Ok(()), |mut checkpoint| checkpoint.append(&refuted))
            .map_err(|error| Fault::from(error).into())
    }
}

impl Worker for CubeWorker<'_> {
    fn advance(&mut self, turn: Work) -> Result<Option<Answer>, Error> {
        if self.search.is_none() {
            self.search = self.start()?;
        }
        let Some(search) = &mut self.search else { return Ok(None) };
        let (before, was_prepared) = (search.work(), search.is_prepared());
        let verdict = search.advance(race::budget_after(before, turn), None);
        let (is_idle, is_prepared) = (search.work() == before, search.is_prepared());
        self.context.check_proof()?;
        self.write_checkpoint()?;
        if let Some(verdict) = verdict {
            let raw = |assignment| RawSolution { view: View::Given, assignment };
            return self.context.check(Verdict::map(verdict, raw)).map(Some);
        }
        let is_leader = matches!(self.fork, Fork::Leader(_));
        if is_prepared && !was_prepared {
            self.deal_out()?;
        } else if is_leader && self.plan.machines > NonZeroUsize::MIN && !self.keep_in_touch()? {
            return Ok(Some(Answer::Unknown(Stop::WorkLimit)));
        } else if is_idle {
            thread::sleep(IDLE_WAIT);
        }
        Ok(None)
    }

    fn share(&self) -> f64 {
        1.0
    }

    fn delay(&self) -> u64 {
        0
    }

    fn stats(&self) -> Stats {
        let Some(search) = &self.search else { return Stats::default() };
        Stats { work: search.work(), restarts: search.statistics().restarts, ..Stats::default() }
    }

    fn signal(&self) -> Option<Signal> {
        let search = self.search.as_ref().filter(|_| matches!(self.fork, Fork::Leader(_)))?;
        Some(Signal::of_cdcl(search.work(), search.statistics()))
    }

    fn identity(&self) -> Winner {
        Winner { engine: Engine::Cubes.name(), strategy: Strategy::AUTO, seed: self.context.seed }
    }
}
