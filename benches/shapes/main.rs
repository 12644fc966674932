//! Solves formulas of odd shapes at sizes n and 10n on every engine, and shows how the time grows.
//!
//!     cargo bench --bench shapes -- [N] [FILTER]

mod calls;
mod formulas;

use std::{env, error::Error, mem, process::ExitCode, time::Duration};

use tailcut::{Answer, Engine, Incremental, Problem, Solver};
use tailcut_strategies::quantity;

const ENGINES: [Engine; 5] =
    [Engine::Auto, Engine::Cdcl, Engine::Cubes, Engine::Lookahead, Engine::Local];
const TIMEOUT: Duration = Duration::from_secs(120);
/// A case fails if ten times the size takes more than this many times as long.
const MAX_GROWTH: f64 = 20.0;
/// Shorter times depend on the caches more than on the algorithm, and are counted as this.
const MIN_SECONDS: f64 = 0.01;

fn main() -> Result<ExitCode, Box<dyn Error>> {
    let mut arguments = env::args().skip(1).filter(|argument| !argument.starts_with('-'));
    let n = usize::try_from(quantity::count(arguments.next().as_deref().unwrap_or("50k"))?)?;
    let filter = arguments.next().unwrap_or_default();
    let mut all_pass = true;
    println!("{:44} {n:8} {:8}  growth  of ticks  ns/tick", "CPU seconds", 10 * n);
    for shape in formulas::SHAPES {
        let problems = [n, 10 * n].map(|size| Problem::Cnf(shape.formula(size)));
        for engine in ENGINES {
            let name = format!("{} {engine}", shape.name);
            if !name.contains(&filter) || engine == Engine::Local && !shape.suits_local_search {
                continue;
            }
            let solver = Solver::new().engine(engine).threads(1).timeout(TIMEOUT);
            let solve = |problem| {
                let outcome = solver.solve(problem).expect("the engine does not fail");
                let is_satisfiable = match outcome.answer {
                    Answer::Unknown(_) => return None,
                    answer => answer != Answer::Unsatisfiable,
                };
                assert_eq!(is_satisfiable, shape.is_satisfiable, "{name}");
                Some(outcome.stats.work.ticks)
            };
            all_pass &=
                report(&name, problems.each_ref().map(|problem| measure(|| solve(problem))));
        }
    }
    for (name, series) in calls::SERIES {
        let name = format!("{name} incremental");
        let run = |size| {
            let mut solver = Incremental::new();
            series(&mut solver, size);
            Some(solver.stats().work.ticks)
        };
        if name.contains(&filter) {
            all_pass &= report(&name, [n, 10 * n].map(|size| measure(|| run(size))));
        }
    }
    Ok(if all_pass { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}

struct Cost {
    seconds: f64,
    /// `None` after a time-out.
    ticks: Option<u64>,
}

fn measure(run: impl FnOnce() -> Option<u64>) -> Cost {
    let start = cpu_seconds();
    let ticks = run();
    Cost { seconds: cpu_seconds() - start, ticks }
}

/// Prints a row, and returns whether the case passes.
fn report(name: &str, [small, large]: [Cost; 2]) -> bool {
    let growth = large.seconds / small.seconds.max(MIN_SECONDS);
    let remark = match large.ticks {
        None => "  time-out",
        Some(_) if growth > MAX_GROWTH => "  too steep",
        Some(_) => "",
    };
    let [few, many] =
        [&small, &large].map(|cost| cost.ticks.map_or(f64::NAN, |ticks| ticks as f64));
    let (tick_growth, pace) = (many / few, 1e9 * large.seconds / many);
    println!(
        "{name:44} {:8.3} {:8.3} {growth:7.1} {tick_growth:9.1} {pace:8.0}{remark}",
        small.seconds, large.seconds
    );
    remark.is_empty()
}

/// The user and system time of this process.
fn cpu_seconds() -> f64 {
    // SAFETY: `timespec` is plain numbers, for which zero is a valid value.
    let mut time: libc::timespec = unsafe { mem::zeroed() };
    // SAFETY: the call writes only to `time`.
    unsafe { libc::clock_gettime(libc::CLOCK_PROCESS_CPUTIME_ID, &mut time) };
    time.tv_sec as f64 + 1e-9 * time.tv_nsec as f64
}
