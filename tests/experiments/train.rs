//! Which logs `train` reads, and which files it may replace.

use crate::{SMALL, with_formulas};

#[test]
fn a_folder_may_hold_several_engines_and_units() {
    let sandbox = with_formulas(12);
    let collect = |flags: &str| sandbox.run(&format!("collect {flags} --out logs")).exits(0).stderr;
    let usual = format!("{SMALL} --horizon 4");
    assert!(!collect(&format!("{usual} --runs 5")).contains("already holds"));
    assert!(!collect(&format!("{usual} --runs 6")).contains("already holds"));
    let warning = collect(&format!("{usual} --runs 5 --top 50%"));
    assert!(warning.contains("runs of `lookahead`") && warning.contains("--top 0.5`"), "{warning}");
    assert!(collect("in --engine cdcl --runs 1").contains("need `--engine cdcl`"));

    let train = |flags: &str| sandbox.run(&format!("train logs --out model.json --json {flags}"));
    train("").fails_with("`--engine lookahead` or `--engine lookahead --top 0.5`");
    train("--engine local").fails_with("no run of `local`");
    let scores = train("--engine lookahead --top 0.5").exits(0).json();
    assert_eq!((&scores["engine"], &scores["runs"]), (&"lookahead:top=0.5".into(), &60.into()));

    let replay = |flags: &str| sandbox.run(&format!("bench --replay logs --runs 1 --json {flags}"));
    replay("--strategy none").fails_with("several engines");
    assert_eq!(replay("--strategy none --engine cdcl").exits(0).json()["engine"], "cdcl");
    assert_eq!(
        replay("--strategy hybrid --model model.json").exits(0).json()["engine"],
        scores["engine"]
    );
    let auto = "bench in --engine lookahead --top 0.5 --runs 1 --deadline 20 --strategy auto --model model.json";
    let code = sandbox.run(auto).code;
    assert_eq!(code == Some(0), scores["advises_restarts"] == true);
    replay("--strategy luby --model model.json").fails_with("would use this model");
    sandbox
        .run("bench in --engine cdcl --strategy auto --model model.json")
        .fails_with("would use this model");

    train("--engine lookahead --horizon 2s").fails_with("the logs count backtracks");
    train("--engine lookahead --unit backtracks --long-after 1min").fails_with("is in seconds");
    assert!(
        collect("in --engine lookahead --runs 1 --seed 1 --unit nodes")
            .contains("need `--unit nodes`")
    );
    train("--engine lookahead").fails_with("`--unit backtracks` or `--unit nodes`");
    assert_eq!(train("--engine lookahead --unit backtracks").exits(0).json()["runs"], 72);
}

#[test]
fn a_model_replaces_only_a_model() {
    let sandbox = with_formulas(1);
    sandbox.run(&format!("collect {SMALL} --runs 1 --out logs")).exits(0);
    sandbox.write("settings.json", "{}");
    for outputs in ["in/0.cnf", "settings.json", "new.json --html in/0.cnf"] {
        sandbox.run(&format!("train logs --out {outputs}")).fails_with("would destroy");
    }
    sandbox.run("train logs --out new --html in/../new").fails_with("same file");
}
