//! `tailcut solve --slurm`: submits the tasks, and prints the first answer that passes its check.

use std::{
    borrow::Cow,
    io::{self, Write},
    path::Path,
};

use serde_json::Value;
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
    let (reading, path) = (args.reading, file.to_owned());
    let problem = match watchdog.run(move || reading.read(&path))? {
        Ok(problem) => problem?,
        Err(stop) => return give_up(args, watchdog, stop),
    };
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
            let text =
                if args.answer.no_model { without_solution(&winner.text) } else { winner.text };
            io::stdout().write_all(text.as_bytes())?;
            let status =
                if winner.is_satisfiable { Status::Satisfiable } else { Status::Unsatisfiable };
            Ok(args.answer.exit_code(status))
        }
        None => give_up(args, watchdog, watchdog.reached_limit().unwrap_or(Stop::Timeout)),
    }
}

fn give_up(args: &Args, watchdog: &Watchdog, stop: Stop) -> commands::Outcome {
    let stats = Stats { seconds: watchdog.start.elapsed().as_secs_f64(), ..Stats::default() };
    let outcome = without_winner(Answer::Unknown(stop), stats);
    args.answer.write_outcome(&outcome, &Findings::default(), &mut io::stdout())?;
    Ok(args.answer.exit_code(Status::Unknown))
}

/// A task's answer as `--no-model` prints it. In text, the solution follows the `s` line.
fn without_solution(printed: &str) -> String {
    if let Ok(Value::Object(mut answer)) = serde_json::from_str(printed) {
        answer.retain(|key, _| key != "model" && key != "square");
        return format!("{}\n", Value::Object(answer));
    }
    let lines = printed.split_inclusive('\n');
    let comments = lines.clone().take_while(|line| !line.starts_with("s ")).count();
    lines.take(comments + 1).collect()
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
