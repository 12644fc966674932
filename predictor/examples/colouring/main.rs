//! Restarts for a solver that is not tailcut's: three-colouring of graphs by plain backtracking.
//!
//! ```console
//! cargo run --release -p tailcut-predictor --example colouring
//! ```
//!
//! `backtracker.rs` knows nothing of tailcut. `restarts.rs` gives it static restarts in under 20
//! lines, and `probes.rs` lets a model watch it. This file logs runs, trains a model, and measures
//! the gain on new graphs.

mod backtracker;
mod graph;
mod probes;
mod restarts;

use std::error::Error;

use tailcut_predictor::{Model, Protocol, Subject, Trainer};
use tailcut_strategies::{Driver, Search, Strategy, Unit, Verdict};

use crate::{backtracker::Backtracker, graph::Graph, probes::Probed};

const HORIZON: f64 = 20.0;
const DEADLINE: f64 = 2000.0;

fn main() -> Result<(), Box<dyn Error>> {
    let graphs: Vec<Graph> = (0..140).map(Graph::random).collect();
    let (known, new) = graphs.split_at(40);

    let model = learn(known)?;
    println!("On {} new graphs, with a deadline of {DEADLINE} backtracks:", new.len());
    let mut plain = None;
    for name in ["none", "luby", "geometric", "hybrid", "adaptive"] {
        let (solved, mean) = measure(&name.parse()?, &model, new)?;
        let gain = *plain.get_or_insert(mean) / mean;
        println!(
            "{name:>10}: {solved:3} solved, {mean:5.0} backtracks on average, gain {gain:.1}×"
        );
    }
    Ok(())
}

/// Logs ten runs on each graph, and trains a model on them.
fn learn(graphs: &[Graph]) -> Result<Model, Box<dyn Error>> {
    let protocol = Protocol::new(Unit::Backtracks, HORIZON, DEADLINE);
    let mut runs = Vec::new();
    for graph in graphs {
        for index in 0..10 {
            let (search, subject) = search_of(graph);
            runs.push(protocol.record(&subject, search, index).0);
        }
    }
    let training = Trainer::default().train(runs)?;
    println!("The tree asks about {}.", training.model.features().join(" and "));
    println!("Its AUC on held-out graphs is {:.2}.", training.report.classifier.auc.value);
    Ok(training.model)
}

/// How many graphs a strategy colours, and its mean number of backtracks.
fn measure(
    strategy: &Strategy,
    model: &Model,
    graphs: &[Graph],
) -> Result<(usize, f64), Box<dyn Error>> {
    let (mut solved, mut backtracks) = (0, 0);
    for graph in graphs {
        let (search, subject) = search_of(graph);
        let mut driver = Driver::new(search, model.policy(strategy, &subject)?, 1);
        if let Some(Verdict::Satisfiable(colours)) = driver.solve_within(DEADLINE) {
            assert!(graph.is_coloured_by(&colours));
            solved += 1;
        }
        backtracks += driver.effort().work.backtracks;
    }
    Ok((solved, backtracks as f64 / graphs.len() as f64))
}

fn search_of(graph: &Graph) -> (Probed<'_>, Subject) {
    let search = Probed(Backtracker::new(graph));
    let subject = Subject::new(&graph.name, "colouring", &search.probes());
    (search, subject)
}

#[test]
fn learned_restarts_at_least_halve_the_work() {
    let graphs: Vec<Graph> = (0..140).map(Graph::random).collect();
    let (known, new) = graphs.split_at(40);
    let model = learn(known).unwrap();
    let mean = |name: &str| measure(&name.parse().unwrap(), &model, new).unwrap().1;
    assert!(2.0 * mean("hybrid").max(mean("adaptive")) < mean("none"));
}
