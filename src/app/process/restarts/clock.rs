//! The age of a watched run, without the time for which Ctrl-Z has stopped it.

use std::time::{Duration, Instant};

/// A race reads its clocks many times a second, so a gap this long means that tailcut was stopped.
/// Its runs stop with it.
const PAUSE: Duration = Duration::from_secs(1);

pub(super) struct RunClock {
    age: Duration,
    last_read: Instant,
}

impl RunClock {
    pub(super) fn start() -> Self {
        Self { age: Duration::ZERO, last_read: Instant::now() }
    }

    pub(super) fn read(&mut self) -> Duration {
        self.read_at(Instant::now())
    }

    fn read_at(&mut self, now: Instant) -> Duration {
        let gap = now - std::mem::replace(&mut self.last_read, now);
        if gap < PAUSE {
            self.age += gap;
        }
        self.age
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_pause_adds_nothing_to_the_age() {
        let mut clock = RunClock::start();
        let start = clock.last_read;
        let ages = [20, 50, 60_050, 60_060]
            .map(|time| clock.read_at(start + Duration::from_millis(time)).as_millis());
        assert_eq!(ages, [20, 50, 50, 60]);
    }
}
