//! `tailcut tune` on our own engines.

use crate::with_formulas;

#[test]
fn the_recommended_command_solves_an_instance_and_an_earlier_folder_is_kept() {
    let sandbox = with_formulas(6);
    sandbox.write("tuned/model.json", "mine");
    let result = sandbox
        .run("tune in --engine lookahead --budget 10min --json --html page.html")
        .exits(0)
        .json();
    assert_eq!(
        (&result["strategies"][0]["spec"], &result["unit"]),
        (&"none".into(), &"seconds".into())
    );
    let command = result["recommendation"]["command"].as_str().unwrap();
    assert!(command.starts_with("tailcut solve FILE --engine lookahead --strategy "), "{command}");
    sandbox.run(&command.replace("tailcut solve FILE", "solve in/0.cnf --exit-zero")).exits(0);
    assert_eq!(sandbox.read("tuned/model.json"), "mine");
    sandbox.run("bench --replay tuned-2/logs --strategy none").exits(0);
}

#[test]
fn what_cannot_be_tuned_is_refused_with_the_remedy() {
    let sandbox = with_formulas(2);
    sandbox.run("tune in/0.cnf").fails_with("at least two instances");
    sandbox.run("tune in --budget 1ms").fails_with("give a larger --budget");
    sandbox.run("tune in --in-place").fails_with("name it after `--`");
    sandbox.run("tune in --engine cdcl -- true").fails_with("either an engine or a command");
    sandbox
        .run("tune in -- false")
        .fails_with("100 failed runs in a row")
        .fails_with("exited with code 1");
}
