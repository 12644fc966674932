//! Runs a command under a time limit, and measures it. Whatever it started ends with it.

use std::{
    io, mem,
    os::unix::process::{CommandExt, ExitStatusExt},
    process::{Command, ExitStatus, Stdio},
    sync::{
        Arc,
        atomic::{AtomicBool, Ordering},
        mpsc::{self, RecvTimeoutError},
    },
    thread,
    time::{Duration, Instant},
};

use signal_hook::consts::TERM_SIGNALS;

/// How often the limit is looked at. The time of a run that ends by itself does not depend on it.
const POLL: Duration = Duration::from_millis(50);

/// Under a limit on processor time, a run that only waits is stopped after this many times as long.
const WALL_ALLOWANCE: f64 = 30.0;

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
pub enum Clock {
    /// Elapsed time
    Wall,
    /// Processor time over all threads, which is steadier on a busy machine
    Cpu,
}

pub struct Limit {
    pub seconds: f64,
    pub clock: Clock,
    /// Each child has a process group of its own, which Ctrl-C does not reach.
    interrupted: Arc<AtomicBool>,
}

impl Limit {
    pub fn new(seconds: f64, clock: Clock) -> io::Result<Self> {
        let interrupted = Arc::default();
        for &signal in TERM_SIGNALS {
            signal_hook::flag::register(signal, Arc::clone(&interrupted))?;
        }
        Ok(Self { seconds, clock, interrupted })
    }

    fn is_interrupted(&self) -> bool {
        self.interrupted.load(Ordering::Relaxed)
    }
}

#[derive(Clone, Copy)]
pub struct Usage {
    pub status: ExitStatus,
    pub was_stopped: bool,
    pub wall_seconds: f64,
    pub cpu_seconds: f64,
    pub peak_megabytes: f64,
}

impl Usage {
    pub fn seconds(&self, clock: Clock) -> f64 {
        match clock {
            Clock::Wall => self.wall_seconds,
            Clock::Cpu => self.cpu_seconds,
        }
    }
}

pub fn run(mut command: Command, limit: &Limit) -> io::Result<Usage> {
    let mut wall_limit = limit.seconds;
    if limit.clock == Clock::Cpu {
        wall_limit *= WALL_ALLOWANCE;
        limit_processor_time(&mut command, limit.seconds);
    }
    let start = Instant::now();
    let group = command.stdin(Stdio::null()).process_group(0).spawn()?.id() as libc::pid_t;
    let (sender, ended) = mpsc::channel();
    thread::spawn(move || sender.send(wait(group, start)));
    let mut was_stopped = false;
    let usage = loop {
        match ended.recv_timeout(POLL) {
            Err(RecvTimeoutError::Timeout) => {}
            ended => break ended.map_err(io::Error::other)??,
        }
        if start.elapsed().as_secs_f64() >= wall_limit || limit.is_interrupted() {
            was_stopped = true;
            kill(group);
        }
    };
    kill(group);
    if limit.is_interrupted() {
        return Err(io::ErrorKind::Interrupted.into());
    }
    Ok(Usage { was_stopped, ..usage })
}

fn limit_processor_time(command: &mut Command, seconds: f64) {
    // The kernel's count is coarse, so it must not strike before the limit is surely past.
    let seconds = (seconds + 0.1).ceil() as libc::rlim_t;
    let set = move || {
        // SAFETY: the pointer is to a live `rlimit`.
        match unsafe {
            libc::setrlimit(
                libc::RLIMIT_CPU,
                &libc::rlimit { rlim_cur: seconds, rlim_max: seconds },
            )
        } {
            0 => Ok(()),
            _ => Err(io::Error::last_os_error()),
        }
    };
    // SAFETY: the closure makes one system call and allocates nothing, as is needed after a fork.
    unsafe { command.pre_exec(set) };
}

/// Waits as `Child::wait` does, but keeps the kernel's account of what the child used.
fn wait(child: libc::pid_t, start: Instant) -> io::Result<Usage> {
    const PEAK_UNIT: f64 = if cfg!(target_os = "macos") { 1.0 } else { 1024.0 };
    let mut status = 0;
    // SAFETY: `rusage` is plain numbers, for which zero is a valid value.
    let mut used: libc::rusage = unsafe { mem::zeroed() };
    // SAFETY: both pointers are to live values of the right types.
    while unsafe { libc::wait4(child, &mut status, 0, &mut used) } < 0 {
        let error = io::Error::last_os_error();
        if error.kind() != io::ErrorKind::Interrupted {
            return Err(error);
        }
    }
    let seconds = |time: libc::timeval| time.tv_sec as f64 + time.tv_usec as f64 / 1e6;
    Ok(Usage {
        status: ExitStatus::from_raw(status),
        was_stopped: false,
        wall_seconds: start.elapsed().as_secs_f64(),
        cpu_seconds: seconds(used.ru_utime) + seconds(used.ru_stime),
        peak_megabytes: used.ru_maxrss as f64 * PEAK_UNIT / 1e6,
    })
}

fn kill(group: libc::pid_t) {
    // SAFETY: it touches no memory. It fails, harmlessly, if the group is gone.
    unsafe { libc::killpg(group, libc::SIGKILL) };
}
