//! Outcomes, instances and limits. The spellings of times are tested through the readers built on this.

use super::*;

fn options(set: impl FnOnce(&mut ResultOptions)) -> ResultOptions {
    let mut options = ResultOptions::default();
    set(&mut options);
    options
}

fn list(values: &str) -> Vec<String> {
    values.split(',').map(str::to_owned).collect()
}

#[track_caller]
fn read(text: &str) -> Results {
    Results::parse(text, &ResultOptions::default(), Purpose::Restarts).expect(text)
}

/// A letter for each run, or the error. Both purposes must give the same.
#[track_caller]
fn outcomes(text: &str, options: &ResultOptions) -> Result<String, String> {
    let [one, other] = [Purpose::Restarts, Purpose::Portfolio].map(|purpose| {
        let results = Results::parse(text, options, purpose).map_err(|error| error.to_string())?;
        Ok(results.runs.iter().map(|run| ['S', 'T', 'F', 'W'][run.outcome as usize]).collect())
    });
    assert_eq!(one, other, "{text}");
    one
}

/// Runs of 2, 60, 1 and 9 seconds, with these further columns.
fn table(columns: &str) -> String {
    let rows = ["instance,solver,time", "a,x,2", "b,x,60", "a,y,1", "b,y,9"];
    rows.iter().zip(columns.split(" / ")).map(|(row, cells)| format!("{row},{cells}\n")).collect()
}

#[test]
fn every_column_of_outcomes_counts() {
    for (columns, expected) in [
        ("status / ok / timeout / crash / done", "STFS"),
        ("outcome / SAT / TIME_LIMIT / Out of memory / UNSAT", "STFS"),
        ("state / COMPLETED / CANCELLED by 7 / FAILED / COMPLETED", "STFS"),
        ("status / ok / t / mo / ok", "STFS"),
        ("status / ok / killed / failed / ok", "STFS"),
        ("status / **ok** / \x1b[31mtimeout\x1b[0m / ｃｒａｓｈ / `ok`", "STFS"),
        ("note /  / timeout / segfault / ", "STFS"),
        ("ok,hit_memory_limit / 1,False / 0,False / 0,True / 1,False", "STFS"),
        ("limit_reached / no / yes / no / no", "STSS"),
        ("status,result / sat,sat / unknown,timeout / sat,unsat / unknown,sat", "STWS"),
        ("solved / t / f / t / t", "STSS"),
        ("result / sat / unknown / unknown / unsat", "STFS"),
        ("result / sat /  / - / unsat", "STFS"),
        ("termination / normal / timeout / segfault / normal", "STFS"),
        ("exit_code / 0 / 124 / 1 / 0", "STFS"),
        ("exit_code / 10 / -9 / -11 / 20", "STFS"),
        ("exitval,signal / 0,0 / -1,15 / 0,11 / 0,0", "STFS"),
        ("status,exit / done,0 / done,137 / done,3 / done,0", "STFS"),
        ("status,exit / ok,0 / timeout,137 / memout,137 / unsat,1", "STFS"),
        ("solved,ending / 1,exit 3 / 0,cutoff / 0,exit 0 / 1,exit 10", "STFS"),
        ("solved,ending / 1,exit 0 / 0,exit 1 / 0,signal 9 / 0,cancelled", "SFFT"),
        ("timed_out,memout / 0,0 / 1,0 / 0,1 / 0,0", "STFS"),
        (
            "status,result / complete,sat / timeout (cpu),-- / complete,starexec-unknown / complete,unsat",
            "STFS",
        ),
        ("result,expected / sat,sat / timeout,unsat / unsat,sat / sat,unknown", "STWS"),
        (
            "status,category / true,correct / TIMEOUT,error / false(valid-free),wrong / false,correct",
            "STWS",
        ),
        ("status,correct / ok,true / timeout,false / sat,false / ok,true", "STWS"),
        ("solved,result / 1,1885 / 0, / 1,1885 / 1,77", "STSS"),
        ("status,kind / ok,sat / timeout,unknown / ok,sat / ok,unknown", "STSS"),
    ] {
        let found = outcomes(&table(columns), &ResultOptions::default());
        assert_eq!(found.as_deref(), Ok(expected), "{columns}");
    }
}

#[test]
fn a_status_in_doubt_stops_the_reader_and_a_flag_settles_it() {
    let words = table("status / fine / late / broken / fine");
    let error = outcomes(&words, &ResultOptions::default()).unwrap_err();
    for part in ["line 2: `fine`", "--success", "--failure", "`broken`, `fine`, `late`"] {
        assert!(error.contains(part), "{error}");
    }
    let fine = options(|it| it.success = list("fine"));
    assert_eq!(outcomes(&words, &fine).unwrap(), "STFS");
    let swapped = ResultOptions { failure: list("late"), censored: list("broken"), ..fine };
    assert_eq!(outcomes(&words, &swapped).unwrap(), "SFTS");
    assert!(outcomes(&table("status / t / t / t / t"), &ResultOptions::default()).is_err());
    for columns in ["verdict / AC / TLE / WA / AC", "status,exit / ok,10 / ok,0 / ok,10 / ok,10"] {
        let error = outcomes(&table(columns), &ResultOptions::default()).unwrap_err();
        assert!(error.contains("--success"), "{error}");
    }
    let second = table("status,result / ok,sat / timeout, / ok,oops / ok,sat");
    assert!(outcomes(&second, &ResultOptions::default()).unwrap_err().contains("line 4: `oops`"));
    let chosen = options(|it| it.status_column = Some("status".into()));
    assert_eq!(outcomes(&second, &chosen).unwrap(), "STSS");
}

#[test]
fn a_list_of_successes_leaves_the_other_columns_in_force_and_must_match_a_run() {
    let text =
        table("status,result / complete,sat / timeout,unknown / complete,unknown / complete,sat");
    assert_eq!(outcomes(&text, &options(|it| it.success = list("complete"))).unwrap(), "STFS");
    let error = outcomes(&text, &options(|it| it.success = list("solved"))).unwrap_err();
    assert!(error.contains("`status` holds `complete`, `timeout`"), "{error}");
}

#[test]
fn unfinished_runs_failed_if_they_end_anywhere_and_were_stopped_if_at_a_few_cutoffs() {
    let tally = |end: fn(u32) -> f64| {
        let rows = String::from_iter((1..=20).map(|run| format!("{},false\n", end(run))));
        read(&format!("time,solved\n30,true\n{rows}")).reading
    };
    assert!(tally(|run| 2.0 + f64::from(run) / 10.0).contains("0 timed out, 20 failed"));
    assert!(
        tally(|run| f64::from(1 << (run % 3)) + 1e-4 * f64::from(run)).contains("20 timed out")
    );
}

#[test]
fn wrong_and_disputed_answers_are_named() {
    let results = read(&table("result,expected / sat,sat / timeout,sat / unsat,sat / sat,sat"));
    assert_eq!(results.warnings, ["wrong answers count as unsolved: `y` on `a` in line 4"]);
    let results = read(&table("result / sat / timeout / unsat / sat"));
    assert!(results.warnings[0].starts_with("runs on `a` give opposite answers"));
}

#[test]
fn every_layout_gives_the_same_runs() {
    for text in [
        "env,solver_id,status,perf,inst_hash\ne,x,SAT,2,a\ne,y,SAT,1,a\ne,x,TIMEOUT,60,b\ne,y,SAT,9,b\n",
        "instance,solver,time,memory\n,,s,MB\na,x,2,5\na,y,1,5\nb,x,>60,7\nb,y,9,5\n",
        "instance,solver,time\nname,name,[seconds]\na,x,2\na,y,1\nb,x,>60\nb,y,9\n",
        "hash,x,y,verified-result,family,added\na,2,1,sat,7up,2022-01-05\nb,>60,9,unknown,php,2021-11-30\n",
        "family,task,nodes,x,y\nphp,a,7,2,1\nphp,b,9,>60,9\n",
        "file,x_time,x_status,y_time,y_status\na,2,ok,1,ok\nb,60,timeout,9,ok\n",
        "file,x,result x,y,result y\na,2,sat,1,sat\nb,60,unknown,9,sat\n",
        "tool\tx\tx\ty\ty\nrun set\tr\tr\tr\tr\ntasks/\tstatus\tcputime (s)\tstatus\tcputime (s)\n\
         a\tfalse\t2\tfalse\t1\nb\tTIMEOUT\t60\ttrue\t9\n",
    ] {
        assert_eq!(outcomes(text, &ResultOptions::default()).as_deref(), Ok("SSTS"), "{text}");
        let results = read(text);
        let costs = Vec::from_iter(results.runs.iter().filter_map(|run| run.cost));
        assert_eq!((costs, results.limit), (vec![2.0, 1.0, 60.0, 9.0], Limit::Observed(60.0)));
        assert_eq!((results.instances, results.solvers), (list("a,b"), list("x,y")), "{text}");
    }
}

#[test]
fn the_settings_of_one_solver_are_told_apart() {
    let text = "benchmark,solver,configuration,time\na,x,fast,1\na,x,safe,2\na,y,default,3\n";
    assert_eq!(read(text).solvers, list("x fast,x safe,y default"));
}

#[test]
fn different_problems_are_never_taken_for_seeds() {
    let of = |header: &str, names: &str| {
        let rows = names.split(',').zip([4, 9, 2]).map(|(name, time)| format!("{name};{time}\n"));
        format!("{header}\n{}", String::from_iter(rows))
    };
    for (header, names, instances) in [
        ("task;time", "one.yml,two.yml,3.yml", 3),
        (";time", "php,urquhart,php", 2),
        ("", "a.cnf,b.cnf,c.cnf", 3),
        ("md5;time", "0123456789abcdef,1123456789abcdef,2123456789abcdef", 3),
        ("graph;time", "3-insertions,myciel,my own graph", 3),
        ("peak;time", "12 MB,3.5GB,80 KiB", 1),
        ("n;time", "10,20,20", 2),
        ("benchmark;file;time", "sc22;a.cnf,sc22;b.cnf,sc22;c.cnf", 3),
        ("command;time", "go 1 p1.cnf,go 7 p2.cnf,go 8 p3.cnf", 3),
        ("command;time", "go -s1 p.cnf >1.txt,go -s22 p.cnf >22.txt,go -s3 p.cnf >3.txt", 1),
        ("name;time", "run1,run2,Seed_3", 1),
        ("n;time", "1,2,3", 1),
        ("host;time", "ash,elm,oak", 1),
        ("began;time", "2024-01-05T10:00,2024-01-05T10:01,2024-01-05T10:02", 1),
        ("instance;file;time", "a;x.txt,a;y.txt,a;z.txt", 1),
    ] {
        assert_eq!(read(&of(header, names)).instances.len(), instances, "{header}: {names}");
    }
    for (column, instances) in [("none", 1), ("id", 3)] {
        let given = options(|it| it.instance_column = Some(column.into()));
        let results = Results::parse(&of("id;cnf;time", "5;a,3;a,8;b"), &given, Purpose::Restarts);
        assert_eq!(results.unwrap().instances.len(), instances);
    }
}

#[test]
fn unmarked_time_outs_and_their_penalty_are_found() {
    let wide = |top: fn(u32) -> f64| {
        let rows = (1..=50).map(|n| format!("p{n},{},{}\n", 100 * n - 1, top(n)));
        read(&format!("instance,x,y\n{}", String::from_iter(rows)))
    };
    for (results, limit) in [
        (wide(|_| 5000.0), 5000.0),
        (wide(|_| 10_000.0), 5000.0),
        (wide(|_| 50_000.0), 5000.0),
        (wide(|_| 7200.0), 7200.0),
        (wide(|n| 5999.0 + f64::from(n)), 6000.0),
    ] {
        assert_eq!(results.limit, Limit::Guessed(limit));
        assert!(results.reading.contains("50 solved, 50 timed out"), "{}", results.reading);
    }
    assert_eq!(wide(|n| f64::from(n) * 120.0).limit, Limit::Unknown);
}

#[test]
fn the_reading_names_the_columns_the_outcomes_and_the_limit() {
    assert_eq!(
        read(&table("result,expected / sat,sat / timeout,sat / unsat,sat / crash,sat")).reading,
        "read 4 runs of 2 solvers on 2 instances: 1 solved, 1 timed out, 1 failed, 1 wrong; \
         instances in `instance`; solvers in `solver`; times in `time`; outcomes in `result`; \
         right answers in `expected`; the limit is 60 s, by the unsolved runs"
    );
}
