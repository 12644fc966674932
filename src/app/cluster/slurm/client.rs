//! Calls Slurm's commands, so that neither the user's environment nor a hung controller gets in
//! the way.

use std::{
    env,
    fs::File,
    io::{self, Read, Seek},
    os::unix::process::CommandExt,
    process::{Command, Stdio},
    thread,
    time::Duration,
};

use super::error::SlurmError;

const POLL: Duration = Duration::from_millis(5);

/// The prefixes of variables that set filters, which would hide our tasks.
const FILTER_VARIABLES: [&str; 2] = ["SQUEUE_", "SCANCEL_"];

/// With these `sbatch` would not return, not submit, or not print the job's number.
const SBATCH_VARIABLES: [&str; 3] = ["SBATCH_WAIT", "SBATCH_TEST_ONLY", "SBATCH_QUIET"];

/// What a command printed.
pub(super) struct CommandOutput {
    pub(super) succeeded: bool,
    pub(super) output: String,
    pub(super) errors: String,
}

pub(super) fn command(program: &str) -> Command {
    let mut command = Command::new(program);
    // In its own group, Ctrl-C cannot kill it between submitting a job and printing its number.
    command.stdin(Stdio::null()).process_group(0);
    for name in env::vars_os().filter_map(|(name, _)| name.into_string().ok()) {
        let is_filter = FILTER_VARIABLES.iter().any(|prefix| name.starts_with(prefix));
        if is_filter || SBATCH_VARIABLES.contains(&&*name) {
            command.env_remove(name);
        }
    }
    command
}

/// Runs a command to its end, or kills it once `should_kill` holds.
pub(super) fn call(
    command: &mut Command,
    mut should_kill: impl FnMut() -> bool,
) -> Result<CommandOutput, SlurmError> {
    let (output, errors) = (tempfile::tempfile()?, tempfile::tempfile()?);
    let started = command.stdout(output.try_clone()?).stderr(errors.try_clone()?).spawn();
    let program = command.get_program().to_string_lossy();
    let mut child = started.map_err(|error| SlurmError::Start(program.into(), error))?;
    while child.try_wait()?.is_none() {
        if should_kill() {
            child.kill()?;
        }
        thread::sleep(POLL);
    }
    Ok(CommandOutput {
        succeeded: child.wait()?.success(),
        output: read(output)?,
        errors: read(errors)?,
    })
}

fn read(mut file: File) -> io::Result<String> {
    let mut bytes = Vec::new();
    file.rewind()?;
    file.read_to_end(&mut bytes)?;
    Ok(String::from_utf8_lossy(&bytes).trim().to_owned())
}
