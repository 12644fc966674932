//! Who races on which thread.

use tailcut_strategies::{Budget, Driver, Search, Verdict, run_seed};

use crate::{
    Error, Solution, Stats, Winner,
    instance::Instance,
    race::{Lane, Racer},
    recipe::Recipe,
    search::AnySearch,
};

pub(crate) fn lanes<'a>(
    instance: &'a Instance<'a>,
    recipe: &Recipe,
    threads: usize,
    seed: u64,
) -> Vec<Lane<'a>> {
    let lane = |index| {
        let seed = if index == 0 { seed } else { run_seed(!seed, index as u64) >> 32 };
        vec![Box::new(Entrant { instance, recipe: recipe.resolved(instance), seed, driver: None })
            as Box<dyn Racer>]
    };
    (0..threads).map(lane).collect()
}

struct Entrant<'a> {
    instance: &'a Instance<'a>,
    recipe: Recipe,
    seed: u64,
    driver: Option<Driver<AnySearch>>,
}

impl Racer for Entrant<'_> {
    fn advance(&mut self, ticks: u64) -> Result<Option<Verdict<Solution>>, Error> {
        let driver = match &mut self.driver {
            Some(driver) => driver,
            None => self.driver.insert(self.recipe.start(self.instance, self.seed)?),
        };
        Ok(
            match driver
                .advance(Budget::UNLIMITED.until_ticks(driver.search().work().ticks + ticks))
            {
                Some(Verdict::Satisfiable(finding)) => {
                    Some(Verdict::Satisfiable(self.instance.check(finding)?))
                }
                Some(Verdict::Unsatisfiable) => Some(Verdict::Unsatisfiable),
                None => None,
            },
        )
    }

    fn share(&self) -> f64 {
        1.0
    }

    fn delay(&self) -> u64 {
        0
    }

    fn stats(&self) -> Stats {
        let stats = |driver: &Driver<AnySearch>| Stats {
            restarts: driver.restarts(),
            work: driver.effort().work,
            seconds: 0.0,
        };
        self.driver.as_ref().map(stats).unwrap_or_default()
    }

    fn identity(&self) -> Winner {
        Winner {
            engine: self.recipe.setup.engine.name(),
            strategy: self.recipe.strategy.clone(),
            seed: self.seed,
        }
    }
}
