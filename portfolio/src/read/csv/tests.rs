//! Each way to write a table must give the table of its clean form, or an error that says how to settle the doubt.

use crate::{ParsedTable, Status, TableReader};

const BY_RUN: &str = "instance,solver,time,status\na,x,1.5,ok\na,y,60,timeout\nb,x,60,timeout\nb,y,20,ok\nc,x,7,ok\nc,y,3,ok\n";
const BY_SOLVER: &str = "instance,x,y\na,1.5,>60\nb,>60,20\nc,7,3\n";

fn read_with(reader: TableReader, text: &str) -> Result<ParsedTable, String> {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, text).unwrap();
    reader.read(&file).map_err(|error| error.to_string())
}

fn read(text: &str) -> Result<ParsedTable, String> {
    read_with(TableReader::new(), text)
}

/// `note` is a part of the only warning, or empty if there must be none.
#[track_caller]
fn assert_clean(parsed: Result<ParsedTable, String>, note: &str) {
    let ParsedTable { table, warnings, .. } = parsed.unwrap();
    assert_eq!((table.cutoff(), table.solvers().join(" ")), (60.0, "x y".to_owned()));
    let times: Vec<_> =
        table.rows().iter().flat_map(|row| &row.runs).map(|run| run.solving_time(60.0)).collect();
    assert_eq!(times, [1.5, f64::INFINITY, f64::INFINITY, 20.0, 7.0, 3.0]);
    assert!(table.features().is_empty());
    assert!(
        warnings.len() == usize::from(!note.is_empty())
            && warnings.iter().all(|w| w.contains(note)),
        "{warnings:?}"
    );
}

fn with_column(text: &str, cells: &[&str]) -> String {
    text.lines().zip(cells).map(|(line, cell)| format!("{line},{cell}\n")).collect()
}

fn with_statuses(heading: &str, solved: &str, unsolved: &str) -> String {
    BY_RUN.replace("timeout", unsolved).replace("ok", solved).replace("status", heading)
}

#[test]
fn a_unit_in_a_heading_or_a_cell_is_honoured() {
    let in_ms = |text: &str| {
        text.replace("60", "60000")
            .replace("20", "20000")
            .replace("1.5", "1500")
            .replace('7', "7000")
            .replace('3', "3000")
    };
    for heading in ["time (ms)", "Time [msec]", "time_ms", "runtimeMillis", "elapsed ms", "ms"] {
        assert_clean(read(&in_ms(BY_RUN).replace(",time,", &format!(",{heading},"))), "");
    }
    assert_clean(read(&in_ms(BY_SOLVER).replace("x,y", "x (ms),y [ms]")), "");
    assert_clean(read("instance,x (ms),y\na,1500,>60\nb,>60000,20\nc,7000,3\n"), "");
    assert_clean(read("instance,x,y\na,1500 ms,>1min\nb,>60s,0:00:20\nc,0m7s,3\n"), "");
}

#[test]
fn a_solver_s_name_may_end_like_a_unit() {
    let parsed = read(&BY_SOLVER.replace(",x,", ",x-ms,")).unwrap();
    assert_eq!(parsed.table.rows()[0].runs[0].seconds, 1.5);
    assert!(parsed.warnings[0].contains("`x-ms` is read as a solver's name"));
}

#[test]
fn summaries_are_neither_instances_nor_solvers() {
    assert_clean(read(&format!("{BY_SOLVER}Total,68.5,83\n")), "summary row `Total`");
    assert_clean(read(&format!("{BY_RUN}Mean,x,22.8,\n")), "summary row `Mean`");
    assert_clean(read(&format!("{BY_RUN}c,Total,10,ok\n")), "sums up the solvers");
    for heading in ["Total", "mean time", "VBS", "virtual-best", "min", "Best"] {
        assert_clean(read(&with_column(BY_SOLVER, &[heading, "1.5", "20", "3"])), heading);
    }
    assert_clean(read(&with_column(BY_SOLVER, &["winner", "x", "y", "y"])), "holds no times");
    for solver in ["max", "cdcl-mean"] {
        let parsed = read(&with_column(BY_SOLVER, &[solver, "4", "9", "11"])).unwrap();
        assert_eq!(parsed.table.solvers(), ["x", "y", solver]);
    }
}

#[test]
fn a_markdown_fence_is_no_instance() {
    assert_clean(read(&format!("```csv\n{BY_SOLVER}```\n")), "");
}

#[test]
fn row_numbers_are_no_solver() {
    for cells in [
        ["", "0", "1", "2"],
        ["Unnamed: 0", "0", "4", "9"],
        ["index", "2", "0", "1"],
        ["No.", "1", "2", "3"],
    ] {
        let text: String = cells
            .iter()
            .zip(BY_SOLVER.lines())
            .map(|(cell, line)| format!("{cell},{line}\n"))
            .collect();
        assert_clean(read(&text), "the row numbers");
    }
    assert_clean(read(&BY_SOLVER.replace("instance", "")), "");
}

#[test]
fn exit_codes_are_told_from_truth_values() {
    for (heading, solved, unsolved, note) in [
        ("status", "1", "0", ""),
        ("solved", "1.0", "0.0", ""),
        ("timed_out", "0", "1", ""),
        ("timeout", "False", "True", ""),
        ("Exit code", "0", "124", ""),
        ("status", "0", "124", "read as exit codes"),
        ("status", "0", "1", "read as exit codes"),
        ("result", "10", "-9", "read as exit codes"),
    ] {
        assert_clean(read(&with_statuses(heading, solved, unsolved)), note);
    }
}

#[test]
fn statuses_with_two_readings_need_the_user_s_word() {
    for (solved, unsolved, hint) in
        [("10", "0", "--success 10,20"), ("2", "3", "--success"), ("good", "bad", "--success")]
    {
        let text = with_statuses("status", solved, unsolved);
        assert!(read(&text).unwrap_err().contains(hint));
        assert_clean(read_with(TableReader::new().success([solved]), &text), "");
    }
    let error =
        read("instance,solver,time,status\na,x,1,0\na,y,9,1\nb,x,30,0\nb,y,2,1\n").unwrap_err();
    assert!(error.contains("--success 0 if") && error.contains("--success 1 if"), "{error}");
}

#[test]
fn of_two_times_the_user_chooses() {
    let text = with_column(
        &BY_RUN.replace(",time,", ",wall_time,"),
        &["cpu_time", "1", "2", "3", "4", "5", "6"],
    );
    assert!(
        read(&text)
            .unwrap_err()
            .contains("`wall_time`, `cpu_time` may each be the run time: choose with --column")
    );
    assert_clean(
        read_with(TableReader::new().time_column("Wall time"), &text),
        "`cpu_time` is not used",
    );
}

#[test]
fn a_column_may_give_the_time_limit() {
    let plain = BY_SOLVER.replace('>', "");
    assert_clean(read(&with_column(&plain, &["timeout", "60", "60", "60"])), "");
    assert!(
        read(&with_column(&plain, &["cutoff", "60", "60", "90"])).unwrap_err().contains("--cutoff")
    );
}

#[test]
fn features_may_be_sizes_or_categories() {
    let text = with_column(BY_SOLVER, &["clauses,F kind", "10,random", "90,", "20,crafted"]);
    let table = read(&text).unwrap().table;
    assert_eq!(table.features(), ["clauses", "F kind=crafted", "F kind=random"]);
    assert_eq!(table.rows()[2].features, [Some(20.0), None, Some(1.0), Some(0.0)]);
    let given =
        crate::read::FeatureValues::parse("clauses,F kind\n30,random").unwrap().named_for(&table);
    assert!(given.unwrap().contains(&("F kind=random".to_owned(), 1.0)));
    assert!(read(&text.replace("90", "9o")).unwrap_err().contains("line 3: `9o` is not a number"));
}

#[test]
fn a_cell_may_hold_a_lower_bound_a_word_or_nothing() {
    let ParsedTable { table, warnings, .. } =
        read("Instance;walk;search;f_size\na;1,5;>60;1\nb;timeout;;2\n").unwrap();
    assert_eq!((table.cutoff(), table.solvers().len(), table.features().len()), (60.0, 2, 1));
    assert_eq!(times(&table.rows()[0]), [1.5, f64::INFINITY]);
    assert_eq!(table.rows()[1].runs[1].status, Status::Missing);
    assert_eq!(warnings, ["missing runs count as unsolved: 1, such as `search` on `b`"]);
}

#[test]
fn a_guessed_time_limit_is_announced() {
    let ParsedTable { table, warnings, .. } =
        read("instance,solver,time\na,x,60\na,y,2\nb,x,3\nb,y,60\n").unwrap();
    assert_eq!(times(&table.rows()[0]), [f64::INFINITY, 2.0]);
    assert!(warnings[0].contains("60s is taken for the time limit"), "{warnings:?}");
    assert_eq!(times(&read("instance,x,y\na,60,2\n").unwrap().table.rows()[0]), [60.0, 2.0]);
}

#[test]
fn a_column_that_varies_between_runs_is_no_feature() {
    let ParsedTable { table, warnings, .. } =
        read("instance,solver,time,size,conflicts\na,x,1,5,10\na,y,2,5,20\n").unwrap();
    assert_eq!(table.rows()[0].features, [Some(5.0)]);
    assert!(warnings[1].contains("`conflicts` is not used"), "{warnings:?}");
}

fn times(row: &crate::InstanceRow) -> Vec<f64> {
    row.runs.iter().map(|run| run.solving_time(f64::INFINITY)).collect()
}
