//! The sections that follow the conclusion.

use tailcut_strategies::analysis::{
    Advice, Distribution, Expectation, Finding, Plan, Tail, Weight,
};

use super::{
    AnalysisReport, Medium, Section,
    conclusion::{at_least, with_interval},
};
use crate::{
    analysis::Scope,
    app::{
        number::{percent, short},
        report::Table,
    },
};

/// The instances that a table lists. JSON has them all.
const LISTED_IN_TERMINAL: usize = 20;
const LISTED_ON_PAGE: usize = 200;
/// A longer specification is left to the JSON.
const LONGEST_SPEC: usize = 300;

impl AnalysisReport<'_> {
    pub(super) fn sections(&self, medium: Medium) -> Vec<Section> {
        let Advice { finding, summary, .. } = self.details.advice();
        let has_runs = summary.finished > 0;
        let can_compare = has_runs && *finding != Finding::TooFewRuns;
        let sections = [
            has_runs.then(|| self.tail()),
            can_compare.then(|| self.strategies()),
            self.deadline(),
            can_compare.then(|| self.racing()),
            self.details.is_family().then(|| self.by_instance(medium)),
        ];
        sections.into_iter().flatten().collect()
    }

    fn tail(&self) -> Section {
        let (summary, (_, fits)) = (&self.details.advice().summary, self.details.pooled());
        let median = summary.median.map_or("past the time limit".to_owned(), |m| self.amount(m));
        let mut prose = vec![format!(
            "The median run is {median}, and the mean {}{}{}.",
            if summary.failed > 0 { "until one succeeds " } else { "" },
            if summary.mean.is_none() { "at least " } else { "" },
            self.amount(summary.mean_at_least),
        )];
        let index = |tail: Tail| with_interval(tail.index, "95% interval ");
        match &self.details.scope {
            Scope::Instance(one) => {
                if let Some([low, high]) = one.mean_interval {
                    prose[0].pop();
                    prose[0] += &format!(" (95% interval {} to {}).", short(low), short(high));
                }
                let words = |tail| format!("The tail index is {}: {}.", index(tail), weight(tail));
                prose.extend(summary.tail.map(words));
            }
            Scope::Family(all) => {
                prose.extend(summary.tail.map(|tail| {
                    format!(
                        "Within instances, the tail index is {}: {}.",
                        index(tail),
                        weight(tail)
                    )
                }));
                prose.extend(all.pooled.tail.map(|tail| {
                    format!("That of the pooled runs is {}.", with_interval(tail.index, ""))
                }));
            }
        }
        let runs = if self.details.is_family() { "the pooled runs" } else { "the runs" };
        let best = fits.first().map(|fit| law_name(fit.law));
        prose
            .extend(best.map(|law| format!("Of three distributions, the {law} fits {runs} best.")));

        let mut table =
            Table::new(["distribution", "shape", "scale", "log-likelihood", "largest gap"]);
        for fit in fits {
            table.row([
                law_name(fit.law).to_owned(),
                with_interval(fit.shape, ""),
                with_interval(fit.scale, ""),
                format!("{:.1}", fit.log_likelihood),
                percent(fit.largest_gap),
            ]);
        }
        let caption = "On these logarithmic axes a heavy tail is a straight line, whose slope is \
                       the tail index. A curve that bends down has none.";
        Section {
            heading: "The tail".to_owned(),
            prose,
            plot: Some((self.tail_plot(), caption)),
            table: best.map(|_| table),
        }
    }

    fn strategies(&self) -> Section {
        let Advice { strategy, summary, strategies, deadline, .. } = self.details.advice();
        let mut prose = Vec::new();
        if let Scope::Instance(one) = &self.details.scope {
            if let (Some(cutoff), Some(left)) = (summary.optimal_cutoff, one.mean_left_at_cutoff) {
                let bound = if summary.mean.is_none() { "at least " } else { "" };
                prose.push(format!(
                    "A restart pays when more is left of a run than a fresh one takes. At the best \
                     fixed cutoff, {}, a run has {bound}{} left on average, and a fresh one takes \
                     {bound}{}.",
                    self.amount(cutoff),
                    self.amount(left),
                    self.amount(summary.mean_at_least + self.details.conditions.overhead),
                ));
            }
            if let (Some(seen), Some(possible)) = (one.shortest_run, one.shortest_possible) {
                prose.push(format!(
                    "The shortest run took {}, and the shortest possible is estimated at {}.",
                    self.amount(seen),
                    self.amount(possible),
                ));
            }
        }
        prose.push(format!(
            "Waste is the share spent on cutoffs below the shortest run. The table is computed \
             from the runs that tuned the strategies, so it overrates them{}.",
            if deadline.is_some() { ", and ends at the deadline" } else { "" }
        ));

        let is_capped =
            deadline.is_some() || (self.details.is_family() && summary.censored_at.is_some());
        let header = ["strategy", "mean", "waste"].into_iter().chain(is_capped.then_some("solved"));
        let mut table = Table::new(header);
        for row in strategies {
            let [mean, solved] = outcome(row.expectation);
            let cells = [self.spec(&row.strategy), mean, percent(row.expectation.wasted_share())];
            table.row(cells.into_iter().chain(is_capped.then_some(solved)));
            table.mark(row.strategy == *strategy);
        }
        let caption = match self.details.is_family() {
            true => {
                "One fixed cutoff for all instances of which a run finished. The curve starts \
                     where the hardest of them can finish."
            }
            false => "The mean length of a whole search that restarts at a fixed cutoff.",
        };
        Section {
            heading: "Strategies".to_owned(),
            prose,
            plot: self.cutoff_plot().map(|plot| (plot, caption)),
            table: Some(table),
        }
    }

    fn deadline(&self) -> Option<Section> {
        let plans = self.details.advice().deadline.as_ref()?;
        let paste = |plan: &Plan| match self.flags(&plan.strategy) {
            flags if flags.len() <= LONGEST_SPEC => format!("`{flags}`"),
            _ => format!("the sequence of {} cutoffs that `--json` lists", plan.sequence.len()),
        };
        let (fastest, surest) = (paste(&plans.fastest), paste(&plans.surest));
        let mut prose = vec![match plans.fastest.strategy == plans.surest.strategy {
            true => {
                format!("For both the least mean and the best chance to finish, use {fastest}.")
            }
            false => format!(
                "For the least mean, use {fastest}. For the best chance to finish, use {surest}."
            ),
        }];
        let mut table = Table::new(["plan", "mean", "solved", "held-out mean", "held-out solved"]);
        table.row(["no restarts".to_owned()].into_iter().chain(outcome(plans.without_restarts)));
        for (name, plan) in [("least mean", &plans.fastest), ("best chance", &plans.surest)] {
            let figures = [plan.expectation].into_iter().chain(plan.held_out).flat_map(outcome);
            table.row([name.to_owned()].into_iter().chain(figures));
        }
        prose.push(
            "A plan is fitted to these runs, lucky ones included. Trust the held-out figures, \
             which are of plans made in the same way and tried on other runs."
                .to_owned(),
        );
        if plans.gain_nothing() {
            prose.push("By those, `--strategy none` is as good as either plan.".to_owned());
        }
        let heading = format!("With a deadline of {}", self.amount(plans.deadline));
        Some(Section { heading, prose, plot: None, table: Some(table) })
    }

    fn racing(&self) -> Section {
        let Advice { racing, summary, .. } = self.details.advice();
        let restarts = racing.iter().any(|race| race.speedup_with_restarts.is_some());
        let mut table = Table::new(
            ["copies", "speed-up"].into_iter().chain(restarts.then_some("with restarts")),
        );
        for race in racing {
            let figure =
                |speedup| at_least(summary.mean.is_none() || race.beyond_sample, short(speedup));
            let cells = [race.copies.to_string(), figure(race.speedup)];
            if race.copies > 1 {
                table.row(cells.into_iter().chain(race.speedup_with_restarts.map(figure)));
            }
        }
        let mut prose = vec![
            "Copies with different seeds, each on its own core, finish this many times sooner than \
             one run without restarts."
                .to_owned(),
        ];
        prose.extend((summary.failed > 0).then(|| "A copy that fails starts again.".to_owned()));
        prose.extend(racing.iter().find(|race| race.beyond_sample).map(|race| {
            format!(
                "From {} copies on there are more copies than runs, so the speed-up is underestimated.",
                race.copies
            )
        }));
        let caption = "Above the dashed line, a race also costs less in total than one run does.";
        Section {
            heading: "Racing".to_owned(),
            prose,
            plot: Some((self.race_plot(), caption)),
            table: Some(table),
        }
    }

    fn by_instance(&self, medium: Medium) -> Section {
        let most = if medium == Medium::Page { LISTED_ON_PAGE } else { LISTED_IN_TERMINAL };
        let mut instances: Vec<_> = self.details.instances().collect();
        instances.sort_by(|a, b| b.1.mean_at_least.total_cmp(&a.1.mean_at_least));
        let folder = shared_folder(&self.details.names);
        let mut table = Table::new(["instance", "finished", "median", "mean", "cutoff", "gain"]);
        for (name, one) in instances.iter().take(most) {
            let missing = || "–".to_owned();
            table.row([
                name[folder.len()..].to_owned(),
                format!("{}/{}", one.finished, one.runs),
                one.median.map_or_else(missing, short),
                at_least(one.mean.is_none(), short(one.mean_at_least)),
                one.optimal_cutoff.map_or_else(missing, short),
                one.held_out.map_or_else(missing, |held_out| {
                    at_least(one.mean.is_none(), with_interval(held_out.gain, ""))
                }),
            ]);
        }
        let mut prose = vec![
            "The gain is that of an instance's own best fixed cutoff, on runs that did not choose \
             it. `--instance NAME` analyzes one instance in full."
                .to_owned(),
        ];
        if instances.len() > most {
            prose.push(format!(
                "These are the {most} hardest; `--json` lists all {}.",
                instances.len()
            ));
        }
        Section { heading: "Instances".to_owned(), prose, plot: None, table: Some(table) }
    }
}

/// The folder in which all of these sorted names lie, which a table need not repeat.
fn shared_folder(names: &[String]) -> &str {
    let (first, last) = (&names[0], &names[names.len() - 1]);
    let mut folders = first.rmatch_indices('/').map(|(slash, _)| &first[..=slash]);
    folders.find(|folder| last.starts_with(folder)).unwrap_or_default()
}

/// The mean and the chance of finishing.
fn outcome(expectation: Expectation) -> [String; 2] {
    let figures = [short(expectation.mean), percent(expectation.solve_probability)];
    figures.map(|figure| at_least(!expectation.is_known(), figure))
}

fn weight(tail: Tail) -> &'static str {
    match tail.weight() {
        Weight::Hidden => "the time limit hides the tail, so this is the slope before it",
        Weight::VeryHeavy => {
            "a very heavy tail, in which the longest runs make up most of the mean"
        }
        Weight::Heavy => "a heavy tail, so the mean of a sample is unsteady",
        Weight::Light => "not a heavy tail",
        Weight::Unclear => "it may be heavy, which means below 2",
    }
}

pub(super) fn law_name(law: Distribution) -> &'static str {
    match law {
        Distribution::Pareto => "Pareto",
        Distribution::Weibull => "Weibull",
        Distribution::Lognormal => "lognormal",
    }
}
