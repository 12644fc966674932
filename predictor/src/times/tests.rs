use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use tailcut_strategies::analysis::{FamilyAnalysis, InstanceAnalysis, Terms};

use super::*;

/// Files that each hold runs of 1.5 and 20, and one that timed out at 60.
const FORMS: [&str; 11] = [
    "1.5\n20\n>60\n",
    "Runs in March\n\n1,5\n20 # slow\n60+",
    "1.5, 20, >60",
    "[1.5,20,60*]",
    "1500ms\n20 s\n1min timeout\n",
    "time,solved\n1.5,true\n20,1\n60,false\n",
    "Export;;\nSeed;Time (s);Solved\n1;1,5;WAHR\n;;\n2;20;WAHR\n3;60;FALSCH\n",
    "status\truntime\nSAT\t1.5\nunsat\t20\nTimeout\t60\n",
    "time censored\n1.5 no\n20 no\n60 yes\n",
    "\"\",\"time\",\"solved\"\n\"1\",1.5,1.0\n\"2\",20,1.0\n\"3\",60,0.0\n",
    "solver,instance,time\nx,\"a, b\",1.5\nx,\"a, b\",2e1\nx,\"a, b\",>= 60\n",
];

fn read(text: &str, selection: &Selection) -> Vec<(f64, bool)> {
    let times = RunTimes::parse(text, selection).unwrap_or_else(|error| panic!("{text}: {error}"));
    let [(_, runs)] = &times.instances[..] else { panic!("{text}: several instances") };
    runs.iter().map(|run| (run.length, run.finished)).collect()
}

#[test]
fn every_form_gives_the_same_runs() {
    let expected = [(1.5, true), (20.0, true), (60.0, false)];
    for text in FORMS {
        assert_eq!(read(text, &Selection::default()), expected, "{text}");
    }
    let limited = Selection { limit: Some(60.0), ..Selection::default() };
    for text in ["1.5\n20\n60.02\n", "1.5\n20\ntimeout\n", "time,solved\n1.5,1\n20,1\n,0\n"] {
        assert_eq!(read(text, &limited), expected, "{text}");
    }
}

#[test]
fn what_is_wrong_or_ambiguous_is_named_with_its_line() {
    for (text, message) in [
        ("", "no run times"),
        ("time,solved\n", "no run times"),
        ("1\ntime\n2\n", "line 2: `time` is not a number"),
        ("1\n-2\n", "line 2: `-2` is no run time"),
        ("1\n\nNaN\n", "line 3: `NaN` is not a number"),
        ("timeout\n1\n", "line 1: a timed-out run needs its time"),
        ("1,500\n20\n", "line 1: `1,500` may be 1500 or 1.500"),
        ("12,1\n60,0\n", "line 1: `12,1` may be several columns"),
        ("1\t12\n2\t60\n", "several columns"),
        ("seed,cost\n1,2\n", "line 1: no column is called `time`: rename one of `seed`, `cost`"),
        ("time,solved\n1,true\n2,maybe\n", "line 3: `maybe` does not say"),
        ("time,solved\n1\n", "line 2: an empty cell"),
        ("instance,time\na,1\n,2\n", "line 3: the instance's name is missing"),
        ("solver,time\na,1\nb,2\n", "choose one engine with --engine; it holds \"a\", \"b\""),
    ] {
        let error = RunTimes::parse(text, &Selection::default()).unwrap_err().to_string();
        assert!(error.contains(message), "{text}: {error}");
    }
}

#[test]
fn an_exact_name_goes_before_a_part_of_one() {
    let text = "instance,time\nq1,1\nq10,2\nother,3\n";
    let only = |name: &str| Selection { instance: Some(name.to_owned()), ..Selection::default() };
    assert_eq!(read(text, &only("q1")), [(1.0, true)]);
    assert_eq!(read(text, &only("oth")), [(3.0, true)]);
    assert!(RunTimes::parse(text, &only("q")).is_err());
}

#[test]
fn runs_that_pile_up_at_the_top_bring_a_warning() {
    let times = RunTimes::parse("1\n60\n60\n60\n", &Selection::default()).unwrap();
    assert!(times.warnings[0].ends_with("add --limit 60"));
}

#[test]
fn names_that_differ_only_to_a_machine_bring_a_warning() {
    let times =
        RunTimes::parse("instance,time\nq 1,1\nQ\u{a0}1,2\n", &Selection::default()).unwrap();
    assert!(times.warnings[0].contains("count as two instances"));
}

/// `TAILCUT_FUZZ_ROUNDS` makes it longer.
#[test]
fn a_mutated_file_is_refused_or_analyzed_without_a_panic() {
    let cases = std::env::var("TAILCUT_FUZZ_ROUNDS").map_or(5000, |cases| cases.parse().unwrap());
    let pieces =
        ["\n", ",", ";", "\t", " ", "\"", "#", ">", "0", "9", "e18", "e-11", ".", "é", "\r"];
    let mut random = Xoshiro256PlusPlus::seed_from_u64(1);
    let mut accepted = 0;
    for _ in 0..cases {
        let mut bytes = FORMS[random.random_range(0..FORMS.len())].as_bytes().to_vec();
        for _ in 0..random.random_range(1..5) {
            let from = random.random_range(0..=bytes.len());
            let to = (from + random.random_range(0..3)).min(bytes.len());
            let insert = match random.random_range(0..4) {
                0 => vec![random.random()],
                1 => bytes[from..].repeat(2),
                _ => pieces[random.random_range(0..pieces.len())].into(),
            };
            bytes.splice(from..to, insert);
        }
        let text = String::from_utf8_lossy(&bytes);
        let Ok(times) = RunTimes::parse(&text, &Selection::default()) else { continue };
        accepted += 1;
        let mut runs = times.instances.iter().flat_map(|(_, runs)| runs);
        assert!(runs.all(|run| run.length.is_finite() && run.length >= 0.0), "{text}");
        if accepted % 10 == 0 {
            let deadline = [f64::INFINITY, 1e-3, 50.0, 1e19][random.random_range(0..4)];
            let terms = Terms { deadline, overhead: random.random_range(0..2).into() };
            let strategies = match &times.samples()[..] {
                [sample] => InstanceAnalysis::new(sample, terms, &[]).strategies,
                samples => FamilyAnalysis::new(samples, terms, &[]).strategies,
            };
            let is_sound = |mean: f64| (0.0..=deadline * 1.000_001).contains(&mean);
            assert!(strategies.iter().all(|row| is_sound(row.expectation.mean)), "{text}");
        }
    }
    assert!(accepted > cases / 20);
}
