//! Races the tasks of a Slurm array to the first answer that passes its check.

use std::{collections::BTreeSet, fs, path::Path};

use super::{
    JobError, ShardSet,
    slurm::{Array, Request, SlurmError},
};
use crate::app::progress;

/// What a task prints appears under its number, whole, once it has ended. Exit codes 10 and
/// 20 are answers, which Slurm should not count as failures.
const SCRIPT: &str = r#"answer=$outputs/$SLURM_ARRAY_TASK_ID
"$@" >"$answer.part"
code=$?
mv "$answer.part" "$answer.answer" && case $code in 10 | 20) ;; *) exit $code ;; esac"#;

/// Runs this process's command in every task, and hands what each one prints to `check`, which
/// gives `None` for "no verdict" and an error for a wrong or unreadable answer. The first answer
/// that passes wins, and the other tasks are cancelled. So are all, once `should_stop` holds.
///
/// Answers travel through a hidden folder in the working directory, which the nodes must share.
pub(crate) fn race<T>(
    request: &Request,
    should_stop: impl Fn() -> bool,
    mut check: impl FnMut(&str) -> Result<Option<T>, JobError>,
) -> Result<Option<T>, SlurmError> {
    let folder = tempfile::Builder::new().prefix(".tailcut-race-").tempdir_in(".")?;
    let tasks = ShardSet::all(request.tasks);
    let mut array = Array::submit(request, &tasks, folder.path(), SCRIPT, &should_stop)?;
    // Unlike stored runs, the answer of a race is of no use once we are gone.
    array.cancel_when_killed()?;
    progress::note(format_args!("racing {} tasks as Slurm job {}", request.tasks, array.id()));

    let (mut heard, mut any_gave_up) = (BTreeSet::new(), false);
    while !should_stop() {
        let has_ended = array.poll()?.is_some_and(|queue| queue.is_empty());
        for task in finished_tasks(folder.path())?.into_iter().filter(|&task| heard.insert(task)) {
            let answer = fs::read(folder.path().join(format!("{task}.answer")))?;
            if answer.is_empty() {
                continue;
            }
            match check(&String::from_utf8_lossy(&answer)) {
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

fn finished_tasks(folder: &Path) -> std::io::Result<BTreeSet<usize>> {
    let task =
        |entry: fs::DirEntry| entry.file_name().to_str()?.strip_suffix(".answer")?.parse().ok();
    Ok(fs::read_dir(folder)?.flatten().filter_map(task).collect())
}
