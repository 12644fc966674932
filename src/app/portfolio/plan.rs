//! Learns the schedule for an instance from a knowledge base, while solvers already run.

use std::{
    error::Error,
    io,
    sync::mpsc::Sender,
    time::{Duration, Instant},
};

use tailcut_portfolio::{
    CoreSchedule, Goal, PerformanceTable, Resources, Schedule, Selector, Settings,
};

use super::{
    features::Features,
    news::{News, Watcher},
    rota::{Rota, Stage},
};

/// The most of a time limit that features may take.
const FEATURE_SHARE: f64 = 0.1;

/// What the planner tells the execution.
pub(super) enum Planned {
    Ranking(Vec<usize>),
    Stage { stage: Stage, description: String },
    Abandoned(String),
}

pub(super) struct Planner {
    /// It holds only solvers that we can run.
    pub(super) table: PerformanceTable,
    /// Our number for each of them.
    pub(super) numbers: Vec<usize>,
    pub(super) settings: Settings,
    pub(super) goal: Goal,
    pub(super) resources: Resources,
    /// When the time of `resources` began.
    pub(super) start: Instant,
    /// The seconds that the user's own pre-schedule takes. It replaces the method's.
    pub(super) pre_schedule: f64,
    pub(super) describer: Box<dyn FnOnce(Instant) -> Features + Send>,
    pub(super) feature_time: Duration,
}

impl Planner {
    /// Sends each part of the plan as soon as it is known. Nobody may be listening any more.
    pub(super) fn run(self, plans: &Sender<Planned>) {
        if let Err(error) = self.plan(|planned| drop(plans.send(planned))) {
            drop(plans.send(Planned::Abandoned(format!(
                "no schedule, so the solvers take turns: {error}"
            ))));
        }
    }

    fn plan(self, send: impl Fn(Planned)) -> Result<(), Box<dyn Error>> {
        let Self { ref table, ref numbers, resources, start, .. } = self;
        let begun = start.elapsed().as_secs_f64();
        let selector = Selector::new(table, self.settings, self.goal, resources)?;
        send(Planned::Ranking(selector.ranking().iter().map(|&solver| numbers[solver]).collect()));
        let send_stage = |title: &str, schedule: &Schedule| {
            let lanes: Vec<_> =
                schedule.per_core().iter().map(|lane| describe(lane, table)).collect();
            if !lanes.is_empty() {
                let description = format!("{title}: {}", lanes.join(" | "));
                send(Planned::Stage { stage: Stage::of(schedule, numbers), description });
            }
        };

        let mut booked_until = begun + self.pre_schedule;
        if self.pre_schedule == 0.0 {
            let pre_schedule = selector.pre_schedule();
            booked_until = start.elapsed().as_secs_f64() + pre_schedule.seconds();
            send_stage("pre-schedule", &pre_schedule);
        }
        let mut features = Vec::new();
        if selector.needs_features() {
            let time =
                self.feature_time.min(Duration::from_secs_f64(resources.seconds * FEATURE_SHARE));
            features = (self.describer)(Instant::now() + time).0;
        }
        let left = resources.seconds - booked_until.max(start.elapsed().as_secs_f64());
        send_stage("schedule", &selector.schedule(features, left)?);
        Ok(())
    }
}

fn describe(lane: &CoreSchedule, table: &PerformanceTable) -> String {
    let slots = lane
        .slots()
        .iter()
        .map(|slot| format!("{} {:.2} s", table.solvers()[slot.solver], slot.seconds));
    slots.collect::<Vec<_>>().join(if lane.is_shared() { " beside " } else { ", " })
}

impl Planned {
    pub(super) fn apply(self, rota: &mut Rota, watcher: &mut Watcher) -> io::Result<()> {
        match self {
            Self::Ranking(best_first) => rota.prefer(&best_first),
            Self::Stage { stage, description } => {
                rota.add_stage(stage);
                watcher(News::Schedule(&description))?;
            }
            Self::Abandoned(reason) => watcher(News::Warning(&reason))?,
        }
        Ok(())
    }
}
