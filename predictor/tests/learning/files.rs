//! Logs and models on disk: kept, read back, and harmless when damaged.

use std::{env, fs};

use rand::{Rng, SeedableRng, seq::IndexedRandom};
use rand_xoshiro::Xoshiro256PlusPlus;
use tailcut_predictor::{LoggedRun, Model, RunLog, Trainer};
use tailcut_strategies::{Forecaster, Unit};

use crate::{
    OF_LUCK,
    simulation::{Signal, logs},
};

const FIXTURES: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/fixtures");

#[test]
fn a_log_keeps_each_run_once_and_ignores_other_files() {
    let folder = tempfile::tempdir().unwrap();
    let log = RunLog::create(folder.path().join("logs")).unwrap();
    assert!(log.read().unwrap_err().to_string().contains("holds no logged run"));

    let runs = logs(Signal::Luck, 0..2, 3);
    runs.iter().chain(&runs).for_each(|run| log.add(run).unwrap());
    for stray in [".half.tmp", "._twin.run.json", "notes.txt"] {
        fs::write(folder.path().join("logs").join(stray), "{").unwrap();
    }
    assert_eq!(log.read().unwrap(), runs);
    let LoggedRun { subject, protocol, .. } = &runs[0];
    assert!(log.contains(subject, *protocol, 2) && !log.contains(subject, *protocol, 3));
    assert!(!log.contains(&subject.clone().with_fingerprint(1), *protocol, 2));
}

#[test]
fn a_saved_model_is_the_same_model() {
    let folder = tempfile::tempdir().unwrap();
    OF_LUCK.model.save(folder.path().join("model.json")).unwrap();
    assert_eq!(Model::load(folder.path().join("model.json")).unwrap(), OF_LUCK.model);
}

#[test]
fn files_of_version_1_still_work() {
    let model = Model::load(format!("{FIXTURES}/model.json")).unwrap();
    let run = &RunLog::at(FIXTURES).read().unwrap()[0];
    let predictor = model.forecaster(&run.subject).unwrap();
    assert!(run.record.finished && !predictor.is_long(run.record.trace.whole().first(9)));
    assert_eq!([Unit::Backtracks, Unit::Ticks].map(|unit| model.horizon(unit)), [10.0, 900.0]);
}

#[test]
fn a_failed_run_of_version_2_opens() {
    let record = &RunLog::at(format!("{FIXTURES}/version-2")).read().unwrap()[0].record;
    assert!(record.failed && !record.finished && !record.timed_out());
}

#[test]
fn the_built_in_models_open() {
    for (name, engine) in [
        ("lookahead:top=0.5", "lookahead"),
        ("cdcl", "cdcl"),
        ("local", "local"),
        ("walk", "local"),
    ] {
        assert!(Model::built_in(name).unwrap().engine().starts_with(engine));
    }
    assert!(Model::built_in("auto").is_none());
}

/// `TAILCUT_FUZZ_ROUNDS` makes it longer.
#[test]
fn damaged_files_are_refused_or_harmless() {
    let rounds = env::var("TAILCUT_FUZZ_ROUNDS").map_or(200, |rounds| rounds.parse().unwrap());
    let mut random = Xoshiro256PlusPlus::seed_from_u64(1);
    let (folder, runs) = (tempfile::tempdir().unwrap(), logs(Signal::Luck, 0..4, 6));
    let model = fs::read_to_string(format!("{FIXTURES}/model.json")).unwrap();
    let log = fs::read_to_string(&RunLog::at(FIXTURES).files().unwrap()[0]).unwrap();
    let mut refused = 0;
    for round in 0..rounds {
        match Model::parse("damaged", &damaged(&model, &mut random))
            .and_then(|model| model.forecaster(&runs[0].subject))
        {
            Ok(predictor) => {
                let run = runs[0].record.trace.whole().first(round % 20);
                predictor.is_long(run);
                assert!(predictor.success_rate(run).is_none_or(f64::is_finite));
                assert!((0.0..=1.0).contains(&predictor.forecast(run).chance_within(100.0)));
            }
            Err(_) => refused += 1,
        }
        fs::write(folder.path().join("run"), damaged(&log, &mut random)).unwrap();
        if let Ok(run) = LoggedRun::load(&folder.path().join("run"))
            && round % 20 == 0
        {
            drop(Trainer::default().train(runs.iter().cloned().chain([run]).collect()));
        }
    }
    assert!(0 < refused && refused < rounds, "{refused} of {rounds}");
}

/// `text` with one of its words or numbers replaced.
fn damaged(text: &str, random: &mut impl Rng) -> String {
    const WORDS: [&str; 9] =
        ["0", "-1", "7", "99999", "1e38", "-1e308", "18446744073709551615", "[]", ""];
    let mut pieces: Vec<&str> = text.split_inclusive([',', ':', '[', ']', '}']).collect();
    // Squaring favours the start of a file, where its header is.
    let place = (random.random::<f64>().powi(2) * pieces.len() as f64) as usize;
    let replaced =
        format!("{}{}", WORDS.choose(random).unwrap(), &pieces[place][pieces[place].len() - 1..]);
    pieces[place] = &replaced;
    pieces.concat()
}
