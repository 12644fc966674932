//! One job array, through `sbatch`, `squeue` and `scancel`.

use std::{
    env, fmt, fs,
    io::Write,
    os::unix::process::CommandExt,
    path::{Path, PathBuf},
    process::{Command, Stdio},
    thread,
    time::{Duration, Instant},
};

use super::{Request, SbatchOptions, ShardSet, SlurmError, TASK_VARIABLE};
use crate::app::progress;

/// How long one call of [`Array::poll`] waits.
const PAUSE: Duration = Duration::from_millis(50);

/// The controller serves a whole cluster, so it is asked ever less often: after a tenth of the
/// array's age, within these bounds.
const SHORTEST_INTERVAL: Duration = Duration::from_millis(500);
const LONGEST_INTERVAL: Duration = Duration::from_secs(30);

/// How long the controller may be out of reach, as during its restart.
const OUTAGE_LIMIT: Duration = Duration::from_secs(600);

/// A submitted array. Dropping it cancels the tasks that have not ended.
pub(in crate::app::cluster) struct Array {
    id: u64,
    /// Where `sbatch --clusters` sent it.
    cluster: Option<String>,
    outputs: PathBuf,
    submitted: Instant,
    asked: Instant,
    answered: Instant,
    has_ended: bool,
}

/// The tasks that have not ended.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(in crate::app::cluster) struct Queue {
    running: usize,
    waiting: usize,
}

impl Array {
    /// Submits one task for each of `shards`. It runs the shell text `script`, to which `"$@"` is
    /// this process's command and `$outputs` the folder where what it prints is kept.
    pub(in crate::app::cluster) fn submit(
        request: &Request,
        shards: &ShardSet,
        outputs: &Path,
        script: &str,
    ) -> Result<Self, SlurmError> {
        fs::create_dir_all(outputs)?;
        let outputs = std::path::absolute(outputs)?;
        let mut file = tempfile::NamedTempFile::new()?;
        let task = format!("{TASK_VARIABLE}=$SLURM_ARRAY_TASK_ID/{}", request.tasks);
        write!(
            file,
            "#!/bin/sh\nexport {task}\noutputs=$1\ncd \"$2\" || exit\nshift 2\n{script}\n"
        )?;

        let mut sbatch = slurm_command("sbatch");
        // Of two equal options the later counts, so the user's may override the first few.
        sbatch.args(["--job-name=tailcut", "--nodes=1", "--ntasks=1"]);
        sbatch.args(request.cores.map(|cores| format!("--cpus-per-task={cores}")));
        sbatch.args(output_pattern(&outputs));
        sbatch.args(request.options.iter().flat_map(SbatchOptions::words));
        sbatch.arg("--parsable").arg(format!("--array={}", shards.ranges()));
        sbatch.arg(file.path()).arg(&outputs).arg(env::current_dir()?);
        sbatch.arg(env::current_exe()?).args(env::args_os().skip(1));

        let reply = output_of("sbatch", &mut sbatch)?;
        let (id, cluster) = read_receipt(&reply)
            .ok_or_else(|| SlurmError::Refused("sbatch", format!("no job number in {reply:?}")))?;
        let now = Instant::now();
        let (submitted, asked, answered) = (now, now, now);
        Ok(Self { id, cluster, outputs, submitted, asked, answered, has_ended: false })
    }

    pub(in crate::app::cluster) fn id(&self) -> u64 {
        self.id
    }

    /// Waits a moment, and gives the queue if it was time to ask for it.
    pub(in crate::app::cluster) fn poll(&mut self) -> Result<Option<Queue>, SlurmError> {
        thread::sleep(PAUSE);
        let interval = (self.submitted.elapsed() / 10).clamp(SHORTEST_INTERVAL, LONGEST_INTERVAL);
        if self.asked.elapsed() < interval {
            return Ok(None);
        }
        let mut squeue = self.command("squeue");
        squeue.args(["--noheader", "--all", "--array", "--format=%T"]);
        let reply = output_of("squeue", squeue.arg(format!("--jobs={}", self.id)));
        self.asked = Instant::now();
        let queue = match reply {
            Ok(states) => Queue::read(&states),
            // Slurm forgets a job some minutes after its end.
            Err(SlurmError::Refused(_, why)) if why.contains("Invalid job id") => Queue::default(),
            Err(SlurmError::Refused(..)) if self.answered.elapsed() < OUTAGE_LIMIT => {
                return Ok(None);
            }
            Err(error) => return Err(error),
        };
        (self.answered, self.has_ended) = (self.asked, queue.is_empty());
        Ok(Some(queue))
    }

    /// The end of what a task printed, for an error message.
    pub(in crate::app::cluster) fn last_words(&self, task: usize) -> String {
        let path = self.outputs.join(format!("{}_{task}.out", self.id));
        let Ok(bytes) = fs::read(&path) else {
            return format!("task {task} left no {}: can the nodes reach it?", path.display());
        };
        match String::from_utf8_lossy(&bytes).lines().rfind(|line| !line.trim().is_empty()) {
            Some(line) => format!("task {task} ended with: {line}"),
            None => format!("task {task} printed nothing"),
        }
    }

    fn command(&self, program: &str) -> Command {
        let mut command = slurm_command(program);
        command.args(self.cluster.as_ref().map(|cluster| format!("--clusters={cluster}")));
        command
    }
}

impl Drop for Array {
    fn drop(&mut self) {
        if !self.has_ended
            && let Err(error) =
                output_of("scancel", self.command("scancel").arg(self.id.to_string()))
        {
            progress::warn(format_args!("Slurm job {} may still run: {error}", self.id));
        }
    }
}

impl Queue {
    /// Reads one state a line. With `--clusters` there is a heading among them.
    fn read(states: &str) -> Self {
        let states = states.lines().map(str::trim);
        let states = states.filter(|state| !state.is_empty() && !state.starts_with("CLUSTER:"));
        let waiting = states.clone().filter(|&state| state == "PENDING").count();
        Self { running: states.count() - waiting, waiting }
    }

    pub(in crate::app::cluster) fn is_empty(self) -> bool {
        self == Self::default()
    }
}

impl fmt::Display for Queue {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "tasks: {} running, {} waiting", self.running, self.waiting)
    }
}

fn slurm_command(program: &str) -> Command {
    let mut command = Command::new(program);
    // In its own group Ctrl-C cannot kill it between submitting a job and telling us its number.
    command.stdin(Stdio::null()).process_group(0);
    // These set filters, which would hide our tasks.
    for (name, _) in env::vars_os() {
        if name
            .to_str()
            .is_some_and(|name| name.starts_with("SQUEUE_") || name.starts_with("SCANCEL_"))
        {
            command.env_remove(name);
        }
    }
    command
}

fn output_of(program: &'static str, command: &mut Command) -> Result<String, SlurmError> {
    let output = command.output().map_err(|error| SlurmError::Start(program, error))?;
    let text = |bytes| String::from_utf8_lossy(bytes).trim().to_owned();
    if output.status.success() {
        Ok(text(&output.stdout))
    } else {
        Err(SlurmError::Refused(program, text(&output.stderr)))
    }
}

/// A backslash anywhere turns a pattern's `%` off, so such a folder gets Slurm's default instead.
fn output_pattern(folder: &Path) -> Option<String> {
    let folder = folder.to_str().filter(|folder| !folder.contains('\\'))?;
    Some(format!("--output={}/%A_%a.out", folder.replace('%', "%%")))
}

/// Reads `number` or `number;cluster`, after whatever a site's wrapper printed.
fn read_receipt(reply: &str) -> Option<(u64, Option<String>)> {
    let mut fields = reply.lines().last()?.trim().split(';');
    Some((fields.next()?.parse().ok()?, fields.next().map(str::to_owned)))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn replies_are_read_with_and_without_a_cluster() {
        assert_eq!(read_receipt("42"), Some((42, None)));
        assert_eq!(read_receipt("Welcome!\n42;west"), Some((42, Some("west".to_owned()))));
        assert_eq!(read_receipt(""), None);
        let queue = Queue::read("CLUSTER: west\nPENDING\nRUNNING\nCOMPLETING\n");
        assert_eq!(queue, Queue { running: 2, waiting: 1 });
        assert!(Queue::read("CLUSTER: west\n").is_empty());
    }
}
