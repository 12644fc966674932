//! `tailcut analyze`, from outside.

mod common;

use common::Sandbox;
use serde_json::{Value, json};
use tailcut_predictor::{Protocol, RunLog, Subject};
use tailcut_strategies::{Budget, Observer, Search, Unit, Verdict, Work};

fn near(value: &Value, expected: f64, tolerance: f64) -> bool {
    value.as_f64().is_some_and(|value| (value - expected).abs() <= tolerance)
}

/// Evenly spaced quantiles of the Pareto distribution with α = 0.5.
fn pareto(count: u32) -> impl Iterator<Item = f64> {
    (0..count).map(move |i| ((f64::from(i) + 0.5) / f64::from(count)).powi(-2))
}

#[test]
fn a_heavy_tail_gets_its_known_cutoff_and_a_strategy_that_can_be_pasted() {
    let sandbox = Sandbox::new();
    sandbox.write("times", pareto(20_000).map(|time| format!("{time}\n")).collect::<String>());
    let found = sandbox.run("analyze times --json").exits(0).json();
    assert!(near(&found["optimal_cutoff"], 2.914, 0.01), "{found}");
    assert!(near(&found["mean_with_restarts"], 5.828, 0.01));
    assert!(near(&found["held_out"]["mean_with_restarts"], 5.828, 0.1));
    assert!(near(&found["tail_index"], 0.5, 0.01));
    assert_eq!(found["fits"][0]["law"], "pareto");

    let text = sandbox.run("analyze times").exits(0).stdout;
    assert!(text.starts_with("Restarts help: with `--strategy fixed:2.92s`"), "{text}");
    assert!(text.contains("seconds: `tailcut run --strategy fixed:2.92s -- PROGRAM {seed}`\n"));
    assert!(text.contains("taken for seconds") && found["strategy"] == "fixed:2.92");
    let cutoffs = sandbox.run("cutoffs fixed:2.92 --unit seconds --count 1").exits(0);
    assert_eq!(cutoffs.stdout, "2.92\n");
}

#[test]
fn a_deadline_gets_its_best_sequence_and_time_outs_leave_the_mean_unknown() {
    let sandbox = Sandbox::new();
    let rows = ["2,true\n".repeat(4), "3,true\n".to_owned(), "5,false\n".repeat(5)].concat();
    sandbox.write("times.csv", format!("time,solved\n{rows}"));
    let found = sandbox.run("analyze times.csv --deadline 5 --json").exits(0).json();
    assert_eq!((&found["mean"], &found["horizon"]), (&Value::Null, &json!(5.0)));
    assert_eq!(found["deadline"]["sequence"], json!([2.0, 3.0]));
    assert!(near(&found["deadline"]["mean"], 3.56, 1e-9));
    assert!(near(&found["deadline"]["solve_probability"], 0.7, 1e-9));

    // A failed run at 2 now costs 12: (2.6 + 5) / 0.5 is less than (2 + 6) / 0.4.
    let found = sandbox.run("analyze times.csv --overhead 10 --json").exits(0).json();
    assert_eq!(found["optimal_cutoff"], 3.0);
    assert!(near(&found["mean_with_restarts"], 15.2, 1e-9));
}

#[test]
fn easy_and_hard_instances_are_not_taken_for_a_heavy_tail() {
    let sandbox = Sandbox::new();
    let rows = pareto(30).enumerate().flat_map(|(instance, scale)| {
        (10..22).map(move |run| format!("<b>{instance},{}\n", scale * f64::from(run)))
    });
    sandbox.write("times.csv", format!("instance,time\n{}", rows.collect::<String>()));
    let text = sandbox.run("analyze times.csv --html page.html").exits(0).stdout;
    assert!(
        text.starts_with("Restarts do not help") && text.contains("Do not count on it"),
        "{text}"
    );
    let page = sandbox.read("page.html");
    assert!(page.contains("&lt;b&gt;7") && !page.contains("<b>") && page.contains("<svg"));

    let found = sandbox.run("analyze times.csv --json").exits(0).json();
    assert_eq!(found["instances"].as_array().unwrap().len(), 30);
    assert!(found["pooled"]["mean_with_restarts"].as_f64() < found["mean_with_restarts"].as_f64());
    let one = sandbox.run("analyze times.csv --instance <b>0 --json").exits(0).json();
    assert!(near(&one["mean"], 15.5 * 3600.0, 1e-6));
}

#[test]
fn milliseconds_give_the_result_of_seconds_and_a_cutoff_that_a_program_can_meet() {
    let sandbox = Sandbox::new();
    let rows = |power: &str| pareto(200).map(|ms| format!("{ms:.2}{power}\n")).collect::<String>();
    sandbox.write("s.csv", format!("time\n{}", rows("e-3")));
    sandbox.write("ms.csv", format!("Time (ms)\n{}", rows("")));
    let analyze = |arguments: &str| {
        sandbox.run(&format!("analyze {arguments} --limit 1min --json")).exits(0).json()
    };
    let found = analyze("ms.csv --overhead 0.1ms");
    assert_eq!(found, analyze("s.csv --overhead 0.0001"));
    assert!(near(&found["optimal_cutoff"], 0.003, 0.0003), "{found}");
    let cutoff = |found: &Value| {
        let spec = found["strategy"].as_str().unwrap();
        spec.strip_prefix("fixed:").unwrap().strip_suffix('s').unwrap().parse::<f64>().unwrap()
    };
    assert!((0.01..0.011).contains(&cutoff(&found)));
    assert!(cutoff(&analyze("ms.csv --min-cutoff 0")) < 0.0031);
}

#[test]
fn the_log_of_run_is_read_without_a_doubt() {
    let sandbox = Sandbox::new();
    sandbox
        .run("run --strategy none --threads 1 --repeat 3 --log times.csv -- true {seed}")
        .exits(0);
    let ran = sandbox.run("analyze times.csv").exits(0);
    assert!(
        ran.stderr.starts_with("note: times.csv: read 3 runs: 3 solved, 0 timed out"),
        "{ran:?}"
    );
    assert!(ran.stderr.lines().count() == 1 && !ran.stdout.contains("no unit"), "{ran:?}");
}

#[test]
fn a_failed_run_is_over_in_a_table_and_in_a_folder_of_logs() {
    let sandbox = Sandbox::new();
    // Each run takes 3 s, and one in ten succeeds.
    let rows = (0..50).map(|run| if run % 10 == 0 { "3,1,exit 0\n" } else { "3,0,exit 1\n" });
    sandbox.write("times.csv", format!("time,solved,ending\n{}", rows.collect::<String>()));
    let found = sandbox.run("analyze times.csv --json").exits(0).json();
    assert_eq!((&found["finding"], &found["failed"]), (&json!("restart_on_failure"), &json!(45)));
    assert!(near(&found["mean"], 30.0, 1e-6), "{found}");
    // Two copies need 1 / (1 - 0.9²) rounds.
    assert!(near(&found["racing"][1]["speedup"], 1.9, 0.1), "{found}");
    // 0.9⁶⁶ is the first power below a thousandth.
    assert_eq!(found["command"], "tailcut run --strategy none --max-failures 66 -- PROGRAM {seed}");

    sandbox.write("search.sh", "exit $(($1 % 2))");
    let run = "run --strategy none --threads 1 --runs 20 --seed 1 --log-dir logs --log log.csv";
    sandbox.run(&format!("{run} -- sh search.sh {{seed}}"));
    let failures = sandbox.read("log.csv").matches("exit 1").count();
    assert!((1..20).contains(&failures));
    for runs in ["logs", "log.csv"] {
        let found = sandbox.run(&format!("analyze {runs} --json")).exits(0).json();
        assert_eq!((&found["runs"], &found["failed"]), (&json!(20), &json!(failures)), "{runs}");
    }
}

#[test]
fn a_short_limit_gives_a_lower_bound_or_asks_for_a_longer_one() {
    let sandbox = Sandbox::new();
    let quick: String =
        (1..=26).map(|run| format!("{}\n", 0.05 + 0.015 * f64::from(run))).collect();
    let with_limit = |limit: &str| {
        sandbox.write("times", format!("{quick}{}", format!(">{limit}\n").repeat(14)));
        sandbox.run("analyze times --unit s --json").exits(0).json()
    };
    let found = with_limit("1.5");
    assert!(found["conclusion"].as_str().unwrap().contains("is at least 1."), "{found}");
    assert!(found["strategy"] != "none" && found["gain_at_least"].as_f64() > Some(1.0));
    let found = with_limit("0.45");
    assert!(found["conclusion"].as_str().unwrap().ends_with("with a longer limit."), "{found}");
    assert_eq!(found["finding"], "unclear");
}

#[test]
fn the_least_gain_of_a_family_holds_even_if_its_time_outs_were_about_to_finish() {
    let sandbox = Sandbox::new();
    let analyze = |long: &str| {
        let runs = (0..200)
            .map(|run| format!("p{},{}\n", run / 20, if run % 2 == 0 { "1" } else { long }));
        sandbox.write("times.csv", format!("instance,time\n{}", runs.collect::<String>()));
        sandbox.run("analyze times.csv --json").exits(0).json()
    };
    let (cut_off, whole) = (analyze(">100"), analyze("100.01"));
    let least = cut_off["gain_at_least"].as_f64().unwrap();
    assert!(near(&whole["held_out"]["gain"]["value"], least, 0.02 * least), "{least}: {whole}");
    assert!(whole["gain_at_least"].is_null());
}

#[test]
fn a_stray_run_of_another_instance_does_not_decide() {
    let sandbox = Sandbox::new();
    let rows: String = pareto(40).map(|time| format!("a,{time}\n")).collect();
    sandbox.write("alone.csv", format!("instance,time\n{rows}"));
    sandbox.write("stray.csv", format!("instance,time\nb,4\n{rows}"));
    let [alone, stray] = ["alone", "stray"]
        .map(|name| sandbox.run(&format!("analyze {name}.csv --json")).exits(0).json());
    assert_eq!((&stray["finding"], &stray["left_out"]), (&json!("restarts_help"), &json!(["b"])));
    assert_eq!(alone["held_out"], stray["held_out"]);
    assert!(sandbox.run("analyze stray.csv").stdout.contains("b is left out"));
}

#[test]
fn the_advice_for_a_log_is_a_command_that_solves_as_the_runs_did() {
    let sandbox = Sandbox::new();
    sandbox.write("square", "1 .\n. .\n");
    log_two_kinds_of_run(&sandbox, "cdcl:without=vivify", 0);
    let found = sandbox.run("analyze logs --json").exits(0).json();
    let arguments = "solve square --engine cdcl --without=vivify --on-restart forget \
                     --strategy fixed:4 --unit backtracks";
    assert_eq!(found["command"], format!("tailcut {arguments}"));
    sandbox.run(arguments).exits(10);
    sandbox.run("analyze logs --deadline 1min").fails_with("these runs count backtracks");
}

/// Logs runs of which every other one ends at its third dead end, and the rest at their 1,000th.
fn log_two_kinds_of_run(sandbox: &Sandbox, engine: &str, ticks_to_start: u64) {
    struct Countdown(u64, u64, Work);

    impl Search for Countdown {
        type Solution = ();

        fn advance(&mut self, budget: Budget, _: Option<&mut dyn Observer>) -> Option<Verdict<()>> {
            let Self(length, ticks_to_start, work) = self;
            while !budget.is_spent_by(*work) {
                if work.backtracks == *length {
                    return Some(Verdict::Satisfiable(()));
                }
                work.backtracks += 1;
                work.ticks = *ticks_to_start + work.backtracks;
            }
            None
        }

        fn restart(&mut self, _: u64) {}

        fn work(&self) -> Work {
            self.2
        }
    }

    let log = RunLog::create(sandbox.path("logs")).unwrap();
    let subject = Subject::new("square", engine, &[]);
    // The second deadline logs each run again.
    for deadline in [500.0, 2000.0] {
        for (index, length) in (0..20).zip([3, 1000].into_iter().cycle()) {
            let search = Countdown(length, ticks_to_start, Work::default());
            let protocol = Protocol::new(Unit::Backtracks, 10.0, deadline);
            log.add(&protocol.record(&subject, search, index).0).unwrap();
        }
    }
}

#[test]
fn a_logged_run_needs_a_cutoff_above_its_backtracks_and_ticks_give_a_second_opinion() {
    let sandbox = Sandbox::new();
    log_two_kinds_of_run(&sandbox, "cheap", 0);
    log_two_kinds_of_run(&sandbox, "dear", 1_000_000);
    sandbox.run("analyze logs").fails_with("choose one engine with --engine");

    let found = sandbox.run("analyze logs --engine cheap --json").exits(0).json();
    assert_eq!((&found["runs"], &found["mean"]), (&json!(20), &json!(501.5)));
    assert_eq!(
        (&found["strategy"], &found["mean_with_restarts"]),
        (&json!("fixed:4"), &json!(7.0))
    );
    let doubts = |found: Value| found["conclusion"].as_str().unwrap().contains("no gain in time");
    assert!(!doubts(found));
    assert!(doubts(sandbox.run("analyze logs --engine dear --json").exits(0).json()));
}

#[test]
fn a_spreadsheets_export_gives_the_result_of_the_clean_file() {
    let sandbox = Sandbox::new();
    sandbox.write("clean.csv", "instance,time,solved\né,1.5,true\né,1200.25,true\né,3600,false\n");
    let saved = "\u{feff}My runs;;\r\nInstance;Time;Solved\r\né;1,5;TRUE\r\n;;\r\n\
                 é;1.200,25;TRUE\r\né;3600;FALSE\r\n";
    sandbox.write("saved.csv", saved.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>());
    let [clean, saved] = ["clean", "saved"]
        .map(|name| sandbox.run(&format!("analyze {name}.csv --json")).exits(0).json());
    assert_eq!(clean, saved);
}

#[test]
fn degenerate_samples_get_an_answer_and_a_page() {
    let sandbox = Sandbox::new();
    for (times, conclusion) in [
        ("7\n".to_owned(), "There are too few runs"),
        (">7\n".repeat(20), "No run finished"),
        ("0\n".repeat(20), "Restarts do not help"),
        ("5\n".repeat(20), "Restarts do not help"),
        ("0\n1\n1000\n".repeat(20), "Restarts help"),
        ("instance,time\na,1\nb,900\nc,>1000\n".to_owned(), "There are too few runs of each"),
        ("instance,time\na,>1\nb,>0\n".to_owned(), "No run finished"),
    ] {
        sandbox.write("times", &times);
        let text = sandbox.run("analyze times --deadline 3 --html page.html").exits(0).stdout;
        assert!(text.starts_with(conclusion) && !text.contains("NaN"), "{times}: {text}");
        assert!(!sandbox.read("page.html").contains("NaN"));
    }
}

#[test]
fn errors_name_their_place_and_no_input_is_overwritten() {
    let sandbox = Sandbox::new();
    sandbox.write("times", "1\nsoon\n");
    sandbox.run("analyze times").fails_with("times: line 2: `soon` is not a number");
    sandbox.run("analyze times --html times").fails_with("also an input");
    sandbox.run("analyze times --svg missing/tail.svg").fails_with("cannot write");
    sandbox.run("analyze .").fails_with("no logged run");
    sandbox.run("analyze times --strategy adaptive").exits(2);
    assert_eq!(sandbox.read("times"), "1\nsoon\n");
}
