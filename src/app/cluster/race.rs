//! Races the tasks of a Slurm array to the first answer that passes its check.

use std::{
    collections::BTreeSet,
    env, fs,
    path::{Path, PathBuf},
};

use tailcut_instances::{Claim, Problem, Source};

use super::{
    jobs::JobError,
    shard::ShardSet,
    slurm::{Array, ArrayRequest, SlurmError},
};
use crate::app::{number::counted, progress};

/// A task's output is renamed to `NUMBER.answer` once it has ended, so it is never read in part.
/// Exit codes 10 and 20 are answers, which Slurm should not count as failures.
const SCRIPT: &str = r#"export TAILCUT_SHARED_FOLDER=$outputs
answer=$outputs/$SLURM_ARRAY_TASK_ID
"$@" >"$answer.part"
code=$?
mv "$answer.part" "$answer.answer" && case $code in 10 | 20) ;; *) exit $code ;; esac"#;

/// In a task of a race, the folder that all its tasks share.
pub(crate) fn shared_folder() -> Option<PathBuf> {
    env::var_os("TAILCUT_SHARED_FOLDER").map(PathBuf::from)
}

/// What a task printed, once it has passed its check.
pub(crate) struct TaskAnswer {
    pub(crate) text: String,
    pub(crate) is_satisfiable: bool,
}

/// Runs this process's command in every task. The first answer to `problem` that passes its check
/// wins, and the other tasks are cancelled. All are cancelled once `should_stop` holds.
///
/// Answers travel through a hidden folder in the working directory, which the nodes must share.
/// `confirm_unsatisfiable` is given that folder when a task claims that there is no solution.
pub(crate) fn race(
    request: &ArrayRequest,
    problem: &Problem,
    confirm_unsatisfiable: impl Fn(&Path) -> Result<(), JobError>,
    should_stop: impl Fn() -> bool,
) -> Result<Option<TaskAnswer>, SlurmError> {
    let folder = tempfile::Builder::new().prefix(".tailcut-race-").tempdir_in(".")?;
    let tasks = ShardSet::all(request.tasks);
    let mut array = Array::submit(request, &tasks, folder.path(), SCRIPT, &should_stop)?;
    // Unlike stored runs, the answer of a race is of no use once we are gone.
    array.cancel_when_killed()?;
    let workers = counted(request.tasks.get(), "task");
    progress::note(format_args!("racing {workers} as Slurm job {}", array.id()));

    let (mut checked, mut any_gave_up) = (BTreeSet::new(), false);
    while !should_stop() {
        let has_ended = array.poll()?.is_some_and(|counts| counts.is_empty());
        for task in finished_tasks(folder.path())?.into_iter().filter(|&task| checked.insert(task))
        {
            let answer = fs::read(folder.path().join(format!("{task}.answer")))?;
            if answer.is_empty() {
                continue;
            }
            match check(&String::from_utf8_lossy(&answer), problem, || {
                confirm_unsatisfiable(folder.path())
            }) {
                Ok(Some(winner)) => return Ok(Some(winner)),
                Ok(None) => any_gave_up = true,
                Err(why) => progress::warn(format_args!("task {task}'s answer is refused: {why}")),
            }
        }
        if has_ended {
            return if any_gave_up {
                Ok(None)
            } else {
                Err(SlurmError::NoAnswer(array.diagnose(1)))
            };
        }
    }
    Ok(None)
}

/// The answer in a task's output, or `None` if it gave up. A solution is checked here again, since
/// the task's machine may have had another file under the same name.
fn check(
    printed: &str,
    problem: &Problem,
    confirm_unsatisfiable: impl Fn() -> Result<(), JobError>,
) -> Result<Option<TaskAnswer>, JobError> {
    let is_satisfiable =
        match Claim::read(Source::from_reader("its output", printed.as_bytes())?, problem)? {
            Claim::Unknown => return Ok(None),
            Claim::Unsatisfiable => confirm_unsatisfiable().map(|()| false)?,
            solution => solution.check(problem).map(|()| true)?,
        };
    Ok(Some(TaskAnswer { text: printed.to_owned(), is_satisfiable }))
}

fn finished_tasks(folder: &Path) -> std::io::Result<BTreeSet<usize>> {
    let task =
        |entry: fs::DirEntry| entry.file_name().to_str()?.strip_suffix(".answer")?.parse().ok();
    Ok(fs::read_dir(folder)?.flatten().filter_map(task).collect())
}
