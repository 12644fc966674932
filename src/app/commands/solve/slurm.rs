//! `tailcut solve --slurm`: submits the tasks, and prints the first answer that passes its check.

use std::{
    borrow::Cow,
    io::{self, Write},
    path::Path,
};

use tailcut_instances::Cnf;
use tailcut_solver::cdcl::{Cdcl, Options};
use tailcut_strategies::{Budget, Search, Verdict};

use super::{flags::Args, job::without_winner};
use crate::{
    Answer, Engine, Stats, Stop,
    app::{
        cluster::{self, JobError},
        commands::{
            self,
            answer::{Findings, Status},
        },
        watchdog::Watchdog,
    },
    search::{
        checkpoint::Checkpoint,
        instance::{Instance, View},
        monitor::Monitor,
    },
};

pub(super) fn race(args: &Args, file: &Path, watchdog: &Watchdog) -> commands::Outcome {
    let is_split = args.config()?.engine() == Engine::Cubes;
    let request = args.slurm.request(args.threads).filter(|_| file.is_file());
    let request = request.ok_or("--slurm needs the problem in a file that every node can read")?;
    let problem = args.reading.read(file)?;
    let instance = Instance::new(file.display().to_string(), Cow::Borrowed(&problem));
    let split = is_split.then(|| instance.formula(View::Given)).transpose()?;
    if let Some((formula, folder)) = split.zip(args.checkpoint.as_ref()) {
        // Another formula's checkpoint is refused here, and not by each task.
        Checkpoint::new(folder, formula).read_new(&Monitor::default())?;
    }
    let confirm_unsatisfiable = |shared: &Path| match split {
        Some(formula) => check_cover(args.checkpoint.as_deref().unwrap_or(shared), formula),
        None => Ok(()),
    };
    let should_stop = || watchdog.reached_limit().is_some();
    match cluster::race(&request, &problem, confirm_unsatisfiable, should_stop)? {
        Some(winner) => {
            io::stdout().write_all(winner.text.as_bytes())?;
            let status =
                if winner.is_satisfiable { Status::Satisfiable } else { Status::Unsatisfiable };
            Ok(args.answer.exit_code(status))
        }
        None => {
            let answer = Answer::Unknown(watchdog.reached_limit().unwrap_or(Stop::Timeout));
            let stats =
                Stats { seconds: watchdog.start.elapsed().as_secs_f64(), ..Stats::default() };
            args.answer.write_outcome(
                &without_winner(answer, stats),
                &Findings::default(),
                &mut io::stdout(),
            )?;
            Ok(args.answer.exit_code(Status::Unknown))
        }
    }
}

/// Makes sure that the refuted cubes cover everything: no assignment may lie outside them all.
fn check_cover(folder: &Path, formula: &Cnf) -> Result<(), JobError> {
    let mut outside = Cnf::default();
    for refuted in Checkpoint::new(folder, formula).read_new(&Monitor::default())? {
        outside.add_clause(&refuted.cube.iter().map(|&lit| !lit).collect::<Vec<_>>());
    }
    match Cdcl::new(&outside, Options::default()).advance(Budget::UNLIMITED, None) {
        Some(Verdict::Unsatisfiable) => Ok(()),
        _ => Err("the refuted cubes do not cover everything".into()),
    }
}
