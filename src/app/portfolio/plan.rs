//! Learns the schedule for an instance from a knowledge base, while solvers already run.

use std::{
    error::Error,
    io,
    sync::mpsc::Sender,
    time::{Duration, Instant},
};

use tailcut_portfolio::{
    CoreSchedule, Goal, PerformanceTable, Resources, Schedule, Selector, Settings,
    internal::scheduler::{ScheduleStage, Scheduler},
};

use super::{
    event::{Event, Observer},
    features::Extractor,
};

/// The largest share of the time limit that features may take.
const FEATURE_SHARE: f64 = 0.1;

/// What the planner tells the execution.
pub(super) enum PlanUpdate {
    Ranking(Vec<usize>),
    Stage { stage: ScheduleStage, description: String },
    Warning(String),
}

pub(super) struct Planner {
    /// It holds only solvers that we can run.
    pub(super) table: PerformanceTable,
    /// For each solver of the table, its index in the portfolio.
    pub(super) numbers: Vec<usize>,
    pub(super) settings: Settings,
    pub(super) goal: Goal,
    pub(super) resources: Resources,
    /// When the time of `resources` began.
    pub(super) start: Instant,
    /// The seconds that the user's own pre-schedule takes. It replaces the method's.
    pub(super) pre_schedule: f64,
    pub(super) feature_extractor: Extractor,
    pub(super) feature_time: Duration,
}

impl Planner {
    /// Sends each part of the plan as soon as it is known. The search may have ended by then.
    pub(super) fn run(self, plans: &Sender<PlanUpdate>) {
        if let Err(error) = self.plan(|update| drop(plans.send(update))) {
            drop(plans.send(PlanUpdate::Warning(format!(
                "no schedule, so the solvers take turns: {error}"
            ))));
        }
    }

    fn plan(self, send: impl Fn(PlanUpdate)) -> Result<(), Box<dyn Error>> {
        let Self { ref table, ref numbers, resources, start, .. } = self;
        let begun = start.elapsed().as_secs_f64();
        let selector = Selector::new(table, self.settings, self.goal, resources)?;
        send(PlanUpdate::Ranking(
            selector.ranking().iter().map(|&solver| numbers[solver]).collect(),
        ));
        let send_stage = |title: &str, schedule: &Schedule, stage| {
            let per_core: Vec<_> = schedule
                .per_core()
                .iter()
                .map(|core_schedule| describe(core_schedule, table))
                .collect();
            if !per_core.is_empty() {
                let description = format!("{title}: {}", per_core.join(" | "));
                send(PlanUpdate::Stage { stage, description });
            }
        };

        let stage_of = |schedule: &Schedule| ScheduleStage::of(schedule, |solver| numbers[solver]);

        let mut booked_until = begun + self.pre_schedule;
        if self.pre_schedule == 0.0 {
            let pre_schedule = selector.pre_schedule();
            booked_until = start.elapsed().as_secs_f64() + pre_schedule.seconds();
            send_stage("pre-schedule", &pre_schedule, stage_of(&pre_schedule));
        }
        let mut features = Vec::new();
        if selector.needs_features() {
            let time =
                self.feature_time.min(Duration::from_secs_f64(resources.seconds * FEATURE_SHARE));
            match (self.feature_extractor)(Instant::now() + time)
                .and_then(|found| found.named_for(table))
            {
                Ok(named) => features = named,
                Err(error) => {
                    send(PlanUpdate::Warning(format!("scheduling without features: {error}")))
                }
            }
        }
        let left = resources.seconds - booked_until.max(start.elapsed().as_secs_f64());
        let schedule = selector.schedule(features, left)?;
        send_stage("schedule", &schedule, stage_of(&schedule).then_untried(resources.seconds));
        Ok(())
    }
}

fn describe(core_schedule: &CoreSchedule, table: &PerformanceTable) -> String {
    let slots = core_schedule
        .slots()
        .iter()
        .map(|slot| format!("{} {:.2} s", table.solvers()[slot.solver], slot.seconds));
    slots.collect::<Vec<_>>().join(if core_schedule.is_shared() { " beside " } else { ", " })
}

impl PlanUpdate {
    pub(super) fn apply(
        self,
        scheduler: &mut Scheduler,
        observer: &mut Observer,
    ) -> io::Result<()> {
        match self {
            Self::Ranking(best_first) => scheduler.prefer(&best_first),
            Self::Stage { stage, description } => {
                scheduler.add_stage(stage);
                observer(Event::Schedule(&description))?;
            }
            Self::Warning(reason) => observer(Event::Warning(&reason))?,
        }
        Ok(())
    }
}
