//! Runs jobs on this machine's threads.

use std::{
    num::NonZeroUsize,
    panic,
    sync::atomic::{AtomicUsize, Ordering},
    thread,
};

use super::{
    job_progress::JobProgress,
    jobs::{JobError, Jobs},
};
use crate::Interrupt;

/// Runs the `pending` jobs, or as many as come before an interrupt or a failure.
pub(super) fn complete(
    jobs: &impl Jobs,
    pending: &[usize],
    threads: NonZeroUsize,
    job_progress: &JobProgress,
    interrupt: &Interrupt,
) -> Result<(), JobError> {
    let run = |&job: &usize| {
        // Another process may have done it since the list was made.
        if !interrupt.is_raised() && !jobs.is_done(job) {
            jobs.run(job, interrupt)?;
        }
        if !interrupt.is_raised() {
            job_progress.advance(1);
        }
        Ok(())
    };
    map_in_parallel(pending, threads, run).map(drop)
}

/// Applies `work` to each item, on up to `threads` threads, and keeps the order. After a failure no
/// more items are begun, and the error of the earliest item is returned.
pub(crate) fn map_in_parallel<T: Sync, R: Send, E: Send>(
    items: &[T],
    threads: NonZeroUsize,
    work: impl Fn(&T) -> Result<R, E> + Sync,
) -> Result<Vec<R>, E> {
    let next = AtomicUsize::new(0);
    let worker = || {
        let mut results = Vec::new();
        loop {
            let index = next.fetch_add(1, Ordering::Relaxed);
            let Some(item) = items.get(index) else { return results };
            let result = work(item);
            if result.is_err() {
                next.fetch_max(items.len(), Ordering::Relaxed);
            }
            results.push((index, result));
        }
    };
    let mut results = thread::scope(|scope| {
        // This thread works too, so the work gets done even if no other can be started.
        let others: Vec<_> = (1..threads.get().min(items.len()))
            .map_while(|_| thread::Builder::new().spawn_scoped(scope, worker).ok())
            .collect();
        let mut results = worker();
        for other in others {
            results.extend(other.join().unwrap_or_else(|cause| panic::resume_unwind(cause)));
        }
        results
    });
    results.sort_unstable_by_key(|&(index, _)| index);
    results.into_iter().map(|(_, result)| result).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn results_keep_their_order_and_the_earliest_error_wins() {
        let (items, four) = (Vec::from_iter(0..1000), NonZeroUsize::new(4).unwrap());
        assert_eq!(map_in_parallel(&items, four, |&item| Ok::<_, ()>(item)), Ok(items.clone()));
        let below_500 = |&item: &i32| if item < 500 { Ok(()) } else { Err(item) };
        assert_eq!(map_in_parallel(&items, four, below_500), Err(500));
    }
}
