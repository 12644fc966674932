//! Nothing that we start outlives us, however we end.

use std::process::Child;

use crate::{
    common::{Ran, Sandbox},
    watch::{count, eventually, processes, signal, start},
};

/// Starts four sleepers that are hard to catch: one deaf to signals, one in a session of its own,
/// one orphaned as a daemon is, and one stopped.
const FAMILY: &str = "trap '' TERM INT HUP
    sleep 600 &
    setsid sleep 600 &
    (setsid sleep 600 &)
    setsid sleep 600 &
    until [ \"$(cat /proc/$!/comm)\" = sleep ]; do :; done
    kill -STOP $!
";

fn start_family(sandbox: &Sandbox) -> Child {
    sandbox.write("family.sh", format!("{FAMILY} wait"));
    let child = start(sandbox.command("run --strategy none --threads 2 -- sh family.sh"));
    eventually("both families are complete", || count(sandbox, "sleep") == (6, 2));
    child
}

#[test]
fn after_a_success_or_a_time_out_nothing_is_left() {
    let sandbox = Sandbox::new();
    sandbox.write("leaves.sh", FAMILY);
    sandbox.write("stays.sh", format!("{FAMILY} wait"));
    sandbox.run("run -- sh leaves.sh").exits(0);
    assert_eq!(processes(&sandbox).len(), 0);
    sandbox.run("run --strategy fixed:0.2 --timeout 0.5 -- sh stays.sh").exits(124);
    assert_eq!(processes(&sandbox).len(), 0);
}

#[test]
fn after_ctrl_c_nothing_is_left() {
    let sandbox = Sandbox::new();
    let child = start_family(&sandbox);
    signal(child.id(), "INT");
    Ran::from(child.wait_with_output().unwrap()).exits(130);
    assert_eq!(processes(&sandbox).len(), 0);
}

#[test]
fn after_sigkill_to_everything_called_tailcut_nothing_is_left() {
    let sandbox = Sandbox::new();
    let mut child = start_family(&sandbox);
    for process in processes(&sandbox).iter().filter(|process| process.name == "tailcut") {
        signal(process.id, "KILL");
    }
    child.wait().unwrap();
    eventually("all are gone", || processes(&sandbox).is_empty());
}

#[test]
fn stopping_us_stops_the_runs() {
    let sandbox = Sandbox::new();
    let mut child = start_family(&sandbox);
    signal(child.id(), "STOP");
    eventually("all are stopped", || count(&sandbox, "sleep") == (0, 8));
    signal(child.id(), "CONT");
    eventually("they run again", || count(&sandbox, "sleep").0 >= 6);
    signal(child.id(), "STOP");
    eventually("all are stopped again", || count(&sandbox, "sleep") == (0, 8));
    child.kill().unwrap();
    child.wait().unwrap();
    eventually("all are gone", || processes(&sandbox).is_empty());
}

#[test]
fn a_killed_reaper_takes_its_programs_group_along() {
    let sandbox = Sandbox::new();
    sandbox.write("once.sh", "mkdir started || exit 0; sleep 600 & wait");
    let child = start(sandbox.command("run --strategy none --threads 1 -- sh once.sh"));
    eventually("it sleeps", || count(&sandbox, "sleep") == (1, 0));
    let reaper = processes(&sandbox).into_iter().find(|process| process.name == "reaper").unwrap();
    signal(reaper.id, "KILL");
    Ran::from(child.wait_with_output().unwrap()).exits(0);
    eventually("all are gone", || processes(&sandbox).is_empty());
}
