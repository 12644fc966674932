//! One job array: submitted with `sbatch`, followed with `squeue`, and ended with `scancel`.

use std::{
    env, fmt, fs,
    io::Write,
    path::{self, Path, PathBuf},
    process::{Child, Command, Stdio},
    thread,
    time::{Duration, Instant},
};

use serde::{Deserialize, Serialize};

use super::{
    client,
    error::SlurmError,
    options::SbatchOptions,
    request::{ArrayRequest, TASK_VARIABLE},
};
use crate::app::{cluster::shard::ShardSet, invocation, process::OutputTail, progress};

/// How long one call of [`Array::poll`] waits.
const PAUSE: Duration = Duration::from_millis(50);

/// The controller serves a whole cluster, so it is asked ever less often: after a tenth of the
/// array's age, within these bounds.
const SHORTEST_INTERVAL: Duration = Duration::from_millis(500);
const LONGEST_INTERVAL: Duration = Duration::from_secs(30);

/// How long the controller may be out of reach, as during its restart.
const OUTAGE_LIMIT: Duration = Duration::from_secs(600);

/// How long `sbatch` may go on after Ctrl-C. We need the job's number in order to cancel it.
const SBATCH_GRACE: Duration = Duration::from_secs(3);

/// What `squeue` says of a job some minutes after its end.
const FORGOTTEN: &str = "Invalid job id";

/// Runs the shell function `task`, and copies its errors to the file that Slurm would have written
/// had the user not chosen another. The exit code passes around `tee` on descriptor 4.
const WITH_COPY_OF_ERRORS: &str = r#"log=$outputs/${SLURM_ARRAY_JOB_ID}_$SLURM_ARRAY_TASK_ID.err
exec 3>&1
exit "$({ { (task "$@") 2>&1 >&3 4>&-; echo $? >&4; } | tee "$log" >&2; } 4>&1)""#;

/// A submitted array. Dropping it cancels the tasks that have not ended.
pub(in crate::app::cluster) struct Array<'a> {
    id: ArrayId,
    outputs: PathBuf,
    /// The files that the user chose for the tasks' output, as patterns of `sbatch`.
    log_files: Vec<String>,
    should_stop: &'a dyn Fn() -> bool,
    /// See [`Array::cancel_when_killed`].
    canceller: Option<Child>,
    submitted: Instant,
    asked: Instant,
    answered: Instant,
    has_ended: bool,
}

/// What an array is known by.
#[derive(Clone, Serialize, Deserialize)]
pub(super) struct ArrayId {
    pub(super) number: u64,
    /// Where `sbatch --clusters` sent it.
    cluster: Option<String>,
    /// The random name of its script. Slurm uses a number again, in time or after a reset.
    script: String,
}

/// The tasks that have not ended.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(in crate::app::cluster) struct TaskCounts {
    running: usize,
    waiting: usize,
}

impl<'a> Array<'a> {
    /// Submits one task for each of `shards`. It runs the shell text `script`, in which `"$@"` is
    /// this process's command and `$outputs` is the folder for what the tasks print.
    ///
    /// No call waits long for Slurm once `should_stop` holds.
    pub(in crate::app::cluster) fn submit(
        request: &ArrayRequest,
        shards: &ShardSet,
        outputs: &Path,
        script: &str,
        should_stop: &'a dyn Fn() -> bool,
    ) -> Result<Self, SlurmError> {
        fs::create_dir_all(outputs)?;
        let outputs = path::absolute(outputs)?;
        let output_option = output_option(&outputs);
        let chosen = request.options.iter().flat_map(SbatchOptions::log_files).cloned();
        let log_files: Vec<_> = chosen.chain(env::var("SBATCH_ERROR").ok()).collect();
        let logs_to_us = log_files.is_empty() && output_option.is_some();

        let mut file = tempfile::NamedTempFile::new()?;
        writeln!(file, "#!/bin/sh\nexport {TASK_VARIABLE}=$SLURM_ARRAY_TASK_ID/{}", request.tasks)?;
        writeln!(file, "outputs=$1\ntask() {{\ncd \"$2\" || exit\nshift 2\n{script}\n}}")?;
        writeln!(file, "{}", if logs_to_us { r#"task "$@""# } else { WITH_COPY_OF_ERRORS })?;

        let mut sbatch = client::command("sbatch");
        // Of two equal options the later counts, so the user's override these.
        sbatch.args(["--job-name=tailcut", "--nodes=1", "--ntasks=1"]);
        sbatch.args(request.cores.map(|cores| format!("--cpus-per-task={cores}")));
        sbatch.args(output_option).arg("--parsable").arg(format!("--array={}", shards.ranges()));
        sbatch.args(request.options.iter().flat_map(SbatchOptions::words));
        // If the user's last option lacks its value, it takes this word and not the script's name.
        sbatch.arg("--parsable");
        sbatch.arg(file.path()).arg(&outputs).arg(env::current_dir()?);
        sbatch.arg(invocation::program()?).args(invocation::arguments());

        let mut stopped = None;
        let reply = client::call(&mut sbatch, || {
            should_stop() && stopped.get_or_insert_with(Instant::now).elapsed() > SBATCH_GRACE
        })?;
        let Some((number, cluster)) = read_job_id(&reply.output) else {
            return Err(match reply.errors {
                errors if errors.contains("Invalid job array specification") => {
                    SlurmError::TooManyTasks(request.tasks, array_limit(should_stop))
                }
                errors if !reply.succeeded && stopped.is_none() => {
                    SlurmError::Refused("sbatch", errors)
                }
                errors => SlurmError::NoJobId(format!("{} {errors}", reply.output).trim().into()),
            });
        };
        let now = Instant::now();
        let script = file.path().file_name().unwrap_or_default().to_string_lossy().into_owned();
        Ok(Self {
            id: ArrayId { number, cluster, script },
            outputs,
            log_files,
            should_stop,
            canceller: None,
            submitted: now,
            asked: now,
            answered: now,
            has_ended: false,
        })
    }

    pub(in crate::app::cluster) fn id(&self) -> u64 {
        self.id.number
    }

    pub(super) fn identity(&self) -> &ArrayId {
        &self.id
    }

    /// Has the array cancelled even if this process is killed: a shell waits for our end of a pipe
    /// to close, and then calls `scancel`.
    pub(in crate::app::cluster) fn cancel_when_killed(&mut self) -> Result<(), SlurmError> {
        let mut shell = client::command("/bin/sh");
        shell.args(["-c", r#"read -r _; exec scancel "$@""#, "sh"]);
        shell.args(self.id.scancel().get_args());
        shell.stdin(Stdio::piped()).stdout(Stdio::null()).stderr(Stdio::null());
        self.canceller = Some(shell.spawn()?);
        Ok(())
    }

    /// Waits a moment, and gives the queue if it was time to ask for it.
    pub(in crate::app::cluster) fn poll(&mut self) -> Result<Option<TaskCounts>, SlurmError> {
        thread::sleep(PAUSE);
        let interval = (self.submitted.elapsed() / 10).clamp(SHORTEST_INTERVAL, LONGEST_INTERVAL);
        if self.asked.elapsed() < interval {
            return Ok(None);
        }
        let reply = self.squeue(&[format!("--jobs={}", self.id())])?;
        self.asked = Instant::now();
        let counts = if reply.succeeded {
            TaskCounts::read(&reply.output)
        } else if reply.errors.contains(FORGOTTEN) {
            TaskCounts::default()
        } else if self.answered.elapsed() < OUTAGE_LIMIT {
            return Ok(None);
        } else {
            return Err(SlurmError::Refused("squeue", reply.errors));
        };
        (self.answered, self.has_ended) = (self.asked, counts.is_empty());
        Ok(Some(counts))
    }

    /// Why a task that has ended got nothing done, as far as its log and Slurm can tell.
    pub(in crate::app::cluster) fn diagnose(&self, task: usize) -> String {
        let name = format!("{}_{task}", self.id());
        let reply = self.squeue(&[format!("--jobs={name}"), "--states=all".into()]);
        let state =
            reply.ok().and_then(|reply| Some(format!(" ({})", states(&reply.output).next()?)));
        let task = format!("task {task}{}", state.unwrap_or_default());

        let read = |ending| fs::read(self.outputs.join(format!("{name}.{ending}"))).ok();
        if let Some(log) = read("err").or_else(|| read("out")) {
            let mut tail = OutputTail::default();
            tail.feed(&log);
            return match tail.quoted() {
                lines if lines.is_empty() => format!("{task} printed nothing"),
                lines => format!("{task} ended with:{lines}"),
            };
        }
        let unreachable = format!("the nodes cannot reach {}", self.outputs.display());
        match self.log_files.join("` or `") {
            files if files.is_empty() => format!("{task} left no log: perhaps {unreachable}"),
            files => format!(
                "{task} left no log: Slurm cannot write `{files}`, whose folder must exist, \
                 or {unreachable}"
            ),
        }
    }

    fn squeue(&self, filters: &[String]) -> Result<client::CommandOutput, SlurmError> {
        let mut squeue = self.id.command("squeue");
        squeue.args(["--noheader", "--all", "--array", "--format=%T"]).args(filters);
        client::call(&mut squeue, self.should_stop)
    }
}

impl ArrayId {
    /// Cancels the array if it is still in the queue, and says whether it was.
    pub(super) fn cancel_if_queued(
        &self,
        should_stop: &dyn Fn() -> bool,
    ) -> Result<bool, SlurmError> {
        let mut squeue = self.command("squeue");
        squeue.args(["--noheader", "--all", "--format=%o"]).arg(format!("--jobs={}", self.number));
        let reply = client::call(&mut squeue, should_stop)?;
        if !reply.succeeded && !reply.errors.contains(FORGOTTEN) {
            return Err(SlurmError::Refused("squeue", reply.errors));
        }
        if reply.output.contains(&self.script) { self.cancel().map(|()| true) } else { Ok(false) }
    }

    fn cancel(&self) -> Result<(), SlurmError> {
        let reply = client::call(&mut self.scancel(), || false)?;
        if reply.succeeded { Ok(()) } else { Err(SlurmError::Refused("scancel", reply.errors)) }
    }

    fn scancel(&self) -> Command {
        let mut scancel = self.command("scancel");
        scancel.arg(self.number.to_string());
        scancel
    }

    fn command(&self, program: &str) -> Command {
        let mut command = client::command(program);
        command.args(self.cluster.as_ref().map(|cluster| format!("--clusters={cluster}")));
        command
    }
}

impl Drop for Array<'_> {
    fn drop(&mut self) {
        if !self.has_ended
            && let Err(error) = self.id.cancel()
        {
            progress::warn(format_args!("Slurm job {} may still run: {error}", self.id()));
        }
        if let Some(canceller) = &mut self.canceller {
            let _ = canceller.kill().and_then(|()| canceller.wait());
        }
    }
}

impl TaskCounts {
    fn read(reply: &str) -> Self {
        let waiting = states(reply).filter(|&state| state == "PENDING").count();
        Self { running: states(reply).count() - waiting, waiting }
    }

    pub(in crate::app::cluster) fn is_empty(self) -> bool {
        self == Self::default()
    }
}

impl fmt::Display for TaskCounts {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "tasks: {} running, {} waiting", self.running, self.waiting)
    }
}

/// `squeue` prints one state a line. With `--clusters` there is a heading among them.
fn states(reply: &str) -> impl Iterator<Item = &str> {
    reply.lines().map(str::trim).filter(|line| !line.is_empty() && !line.starts_with("CLUSTER:"))
}

/// A backslash anywhere turns a pattern's `%` off, so such a folder gets Slurm's default instead.
fn output_option(folder: &Path) -> Option<String> {
    let folder = folder.to_str().filter(|folder| !folder.contains('\\'))?;
    Some(format!("--output={}/%A_%a.out", folder.replace('%', "%%")))
}

/// Finds `42` or `42;cluster` among whatever a site's wrapper printed. A wrapper that drops
/// `--parsable` prints `Submitted batch job 42 on cluster west` instead.
fn read_job_id(reply: &str) -> Option<(u64, Option<String>)> {
    reply.lines().rev().find_map(|line| {
        let line =
            line.trim().trim_start_matches("Submitted batch job ").replace(" on cluster ", ";");
        let mut fields = line.split(';');
        Some((fields.next()?.parse().ok()?, fields.next().map(str::to_owned)))
    })
}

/// The cluster's limit on the size of an array, in words.
fn array_limit(should_stop: &dyn Fn() -> bool) -> String {
    let reply = client::call(client::command("scontrol").args(["show", "config"]), should_stop);
    let config = reply.map(|reply| reply.output).unwrap_or_default();
    let setting = |name| {
        let value = config.split_once(name)?.1.trim_start_matches([' ', '=']);
        value.split(|next: char| !next.is_ascii_digit()).next()?.parse::<usize>().ok()
    };
    match (setting("MaxArraySize"), setting("max_array_tasks")) {
        (Some(0), _) => "MaxArraySize is 0, which turns job arrays off".to_owned(),
        (Some(size), Some(tasks)) if tasks < size => {
            format!(
                "MaxArraySize is {size} and max_array_tasks is {tasks}, so give at most {tasks}"
            )
        }
        (Some(size), _) => format!("MaxArraySize is {size}, so give at most {}", size - 1),
        (None, _) => "give fewer than MaxArraySize, which `scontrol show config` prints".to_owned(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn replies_are_read_with_and_without_a_cluster() {
        for reply in ["42", "Submitted batch job 42", "42\nYour quota is 7 hours."] {
            assert_eq!(read_job_id(reply), Some((42, None)));
        }
        for reply in ["Welcome!\n42;west", "Submitted batch job 42 on cluster west"] {
            assert_eq!(read_job_id(reply), Some((42, Some("west".to_owned()))));
        }
        assert_eq!(read_job_id(""), None);
        let counts = TaskCounts::read("CLUSTER: west\nPENDING\nRUNNING\nCOMPLETING\n");
        assert_eq!(counts, TaskCounts { running: 2, waiting: 1 });
        assert!(TaskCounts::read("CLUSTER: west\n").is_empty());
    }
}
