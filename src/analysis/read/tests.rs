use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use tailcut_predictor::results::Outcome;

use super::*;
use crate::analysis::Analyzer;

/// Files that each hold runs of 1.5 and 20 seconds, and one that timed out at 90.
const FORMS: &[&str] = &[
    "1.5\n20\n>90\n",
    "Runs in March\n\n1,5\n20 # slow\n90+",
    "1.5, 20, >90",
    "[1.5,20,90*]",
    "1500ms\n20 s\n1.5min timeout\n",
    "1,5 s\n20 s\n90 s (timed out)\n",
    "0m1,500s\n0m20,000s\n>1m30,000s\n",
    "0:01.50\n0:20\n>1:30\n",
    "# all times in ms\n1500\n20000\n>90000\n",
    "Run times (ms), 3 seeds\n1500\n20000\n>90000\n",
    "ms\n1500\n20000\n>90000\n",
    "7,1.5\n8,20\n9,>90\n",
    ",0\n0,1.5\n1,20\n2,>90\n",
    "1 1.5 SAT\n2 20 UNSAT\n3 90 timeout\n",
    "1.5,solved\n20,solved\n90,timeout\n",
    "time,solved\n1.5,true\n20,1\n90,false\n",
    "Export;;\nSeed;Time (s);Solved\n1;1,5;WAHR\n;;\n2;20;WAHR\n3;90;FALSCH\nSumme;111,5\n",
    "status\truntime\nSAT\t1.5\nunsat\t20\nTimeout\t90\n",
    "time censored\n1.5 no\n20 no\n90 yes\n",
    "\"\",\"time\",\"solved\"\n\"1\",1.5,1.0\n\"2\",20,1.0\n\"3\",90,0.0\n",
    "solver,instance,time\nx,\"a, b\",1.5\nx,\"a, b\",2e1\nx,\"a, b\",>= 90\n",
    "seed,elapsedMillis,timed_out\n1,1500,0\n2,20000,0\n3,90000,1\nMean,37166.7\n,111500\n",
    "seed,solve_time_us,timeout\n1,\"1,500,000\",\n2,2e7,\n3,9e7,yes\n",
    "time [ms],solved\n1500,1\n20s,1\n90000,0\n",
    "Times in milliseconds\nrun,time\n1,1500\n2,20000\n3,>90000\n",
    "time,cpu_time,timeout,solved\n1.5,1,90,1\n20,19,90,1\n90,89,90,0\n",
    "time,unit\n1500,ms\n20,s\n>1.5,min\n",
    "1 1500 ms\n2 20 s\n3 >90 s\n",
    "real user\n0m1.5s 0m1s\n0m20s 0m19s\n>1m30s 1m29s\n",
    "```\ntime,solved\n1.5,1\n20,1\n90,0\n```\n",
    "time,status,exit_code\n1.5,done,0\n20,done,0\n90,done,124\n",
    "time,status\n1.5,0\n20,0\n90,124\n",
    "time,status\n1.5,0\n20,20\n90,137\n",
    "time,status\n1.5,1\n20,1\n90,0\n",
    "time,status\n1.5,0\n20,0\n90,1\n",
    "time,returncode\n1.5,10\n20,20\n90,-9\n",
    "time,success,timed_out\n1.5,true,false\n20,true,false\n90,true,true\n",
    "Elapsed|State\n00:00:01.5|COMPLETED\n0-00:00:20|COMPLETED\n0 days 00:01:30|TIMEOUT\n",
    "| run | Elapsed (mm:ss) |\n|---|---|\n| 1 | 1.5 |\n| 2 | 0:20 |\n| 3 | >1:30 |\n",
    "Seq\tHost\tStarttime\tJobRuntime\tSend\tReceive\tExitval\tSignal\tCommand\n\
     1\t:\t1700000000.1\t   1.500\t0\t9\t10\t0\tsolve \"a b\" 1\n\
     3\t:\t1700000000.2\t  20.000\t0\t9\t10\t0\tsolve \"a b\" 3\n\
     2\t:\t1700000000.3\t  90.000\t0\t0\t-1\t15\tsolve \"a b\" 2\n",
    "1.50\n20.00\nCommand exited with non-zero status 124\n90.00\n",
    "1.40user 0.00system 0:01.50elapsed 99%CPU (0avgtext+0avgdata 9maxresident)k\n\
     0inputs+0outputs (0major+9minor)pagefaults 0swaps\n\
     \tElapsed (wall clock) time (h:mm:ss or m:ss): 0:20.00\n\
     Command terminated by signal 9\nreal 90.00\nuser 89.00\nsys 0.10\n",
    r#"{"results": [
        {"command": "go --seed=1", "times": [1.5, 20], "exit_codes": [0, 0], "parameters": {"seed": "1"}},
        {"command": "go --seed=2", "times": [90], "exit_codes": [null], "parameters": {"seed": "2"}}
    ]}"#,
];

fn runs(reader: TimesReader, text: &str) -> Vec<(f64, bool)> {
    let times = reader.parse(text).unwrap_or_else(|error| panic!("{text}: {error}"));
    let [(_, runs)] = &times.instances[..] else { panic!("{text}: several instances") };
    runs.iter().map(|run| (run.length, run.outcome == Outcome::Solved)).collect()
}

fn reader() -> TimesReader {
    TimesReader::new()
}

#[test]
fn every_form_gives_the_same_runs() {
    let expected = [(1.5, true), (20.0, true), (90.0, false)];
    for text in FORMS {
        assert_eq!(runs(reader(), text), expected, "{text}");
    }
    for text in [
        "1.5\n20\n90.02\n",
        "1.5\n20\ntimeout\n",
        "time,solved\n1.5,1\n20,1\n,0\n",
        "time_ms\n1500\n20000\n90001\n",
        "\nreal\t0m1.500s\nuser\t0m1.4s\nsys\t0m0.0s\n\nreal\t0m20.000s\n42\nreal\t1m30.010s\n",
        "go 1  1.4s user 0.0s system 99% cpu 1.500 total\n 20.00 real 19.00 user 0.10 sys\n\
         go 3  89s user 0.0s system 99% cpu 1:30.01 total\n",
    ] {
        assert_eq!(runs(reader().limit("1m30s".parse().unwrap()), text), expected, "{text}");
    }
}

#[test]
fn a_doubt_names_the_flag_that_settles_it() {
    let (point, comma) = (DecimalMark::Point, DecimalMark::Comma);
    let unit = |seconds| reader().time_unit(Duration::from_secs_f64(seconds));
    for (text, flag, settled, first_run) in [
        ("7,25\n3,31\n", "--decimal comma", reader().decimal_mark(comma), (7.25, true)),
        ("7,25\n3,31\n", "--column 2", reader().column("2"), (25.0, true)),
        ("1,500\n20\n", "--decimal point", reader().decimal_mark(point), (1500.0, true)),
        ("1,500\n2,250\n", "--decimal point", reader().decimal_mark(point), (1500.0, true)),
        ("60\t0\n12\t1\n", "--column", reader().column("1").status_column("2"), (60.0, false)),
        ("9 2.5\n4 4\n", "--column", reader().column("2"), (2.5, true)),
        ("seed,kissat\n1,2\n", "--column", reader().column("Kissat"), (2.0, true)),
        ("cpu_time,wall_time\n1,2\n", "--column", reader().column("wall time"), (2.0, true)),
        ("1.234\n987\n12\n400\n", "--decimal comma", reader().decimal_mark(comma), (1234.0, true)),
        ("time\n1,5\n2,25\n3,5\n", "--decimal comma", reader().decimal_mark(comma), (1.5, true)),
        ("time_min,time_max\n1,2\n", "--column", reader().column("time_max"), (2.0, true)),
        ("250\n300ms\n", "--unit ms", unit(1e-3), (0.25, true)),
        ("1:30\n2:05\n", "--unit min", unit(60.0), (5400.0, true)),
        ("1:30\n2:05\n", "--unit s", unit(1.0), (90.0, true)),
        ("time,status\n2,0\n3,1\n9,0\n8,1\n", "--success 0", reader().success(["0"]), (2.0, true)),
        ("time,exit\n60,0\n3,10\n", "--success 10,20", reader().success(["10"]), (60.0, false)),
        ("time,result\n2,1885\n", "--success", reader().success(["1885"]), (2.0, true)),
        ("time,state\n2,good\n", "--success", reader().success(["Good"]), (2.0, true)),
    ] {
        let error = reader().parse(text).expect_err(text).to_string();
        assert!(error.contains(flag), "{text}: {error}");
        assert_eq!(runs(settled, text)[0], first_run, "{text}");
    }
}

#[test]
fn two_numbers_are_columns_if_the_first_counts_the_rows_and_decimals_if_no_column_looks_so() {
    let lengths = |text| runs(reader(), text).into_iter().map(|run| run.0).collect::<Vec<_>>();
    assert_eq!(lengths("0,237\n1,237\n2,10585\n"), [237.0, 237.0, 10585.0]);
    assert_eq!(lengths("0,25\n7,05\n2,50\n"), [0.25, 7.05, 2.5]);
}

#[test]
fn what_is_wrong_is_named_with_its_line() {
    for (text, message) in [
        ("", "no run times"),
        ("time,solved\n", "no run times"),
        ("1\ntime\n2\n", "line 2: `time` is not a number"),
        ("1\n-2\n", "line 2: `-2` is no length"),
        ("1\n\nNaN\n", "line 3: a time is missing"),
        ("1\n5M\n", "line 2: `5M` is not a number"),
        ("0:01.5\n1:75\n", "line 2: `1:75` is not a time"),
        ("timeout\n1\n", "line 1: a timed-out run needs its time"),
        ("time,solved\n1,true\n2,maybe\n", "line 3: `maybe` does not say"),
        ("instance,time\na,1\n,2\n", "line 3: the instance's name is missing"),
        ("solver,time\na,1\nb,2\n", "choose one engine with --engine; it holds \"a\", \"b\""),
        ("command,mean,stddev,median\ngo,1,0.1,1\n", "--export-json"),
        ("conflicts\n12\n3s\n", "line 3: `3s` is a time, but the column counts conflicts"),
    ] {
        let error = reader().parse(text).expect_err(text).to_string();
        assert!(error.contains(message), "{text}: {error}");
    }
}

#[test]
fn a_time_is_refused_beside_a_count() {
    let text = "time,nodes\n1,200\n";
    let nodes = reader().column("nodes");
    let second = "1s".parse().unwrap();
    assert!(nodes.clone().limit(second).parse(text).is_err());
    let times = nodes.parse(text).unwrap();
    assert_eq!(times.unit(), Some(Unit::Nodes));
    let timed = Analyzer::new().compare("fixed:1s".parse().unwrap());
    for analyzer in [Analyzer::new().overhead(second), Analyzer::new().deadline(second), timed] {
        assert!(analyzer.analyze(&times).unwrap_err().to_string().contains("count nodes"));
    }
    assert!(reader().unit(Unit::Seconds).parse("time_ms\n1\n").is_err());
}

#[test]
fn an_exact_name_goes_before_a_part_of_one() {
    let text = "instance,time\nq1,1\nq10,2\nother,3\n";
    assert_eq!(runs(reader().instance("q1"), text), [(1.0, true)]);
    assert_eq!(runs(reader().instance("oth"), text), [(3.0, true)]);
    assert!(reader().instance("q").parse(text).is_err());
}

#[test]
fn what_is_passed_over_or_suspect_is_named() {
    for (text, remark) in [
        ("1\n60\n60.01\n60\n", "add --limit 60"),
        ("instance,time\nq 1,1\nQ\u{a0}1,2\n", "count as two instances"),
        ("seed,time\n1,2\n2,5\nTotal,7\n", "line 4: passed over the summary row `Total`"),
        ("My runs\n1\n", "line 1: passed over the title `My runs`"),
        (",time\n0,4\n1,9\n2,5\n", "the row numbers in column 1"),
        ("memory,time\n7,1\n", "passed over column `memory`"),
        ("time,solved\n1,1\n2\n", "line 3: a run with nothing in column `solved`"),
        ("time,solved\n9,1\n2,0\n", "list their status with --failure"),
        ("seed,time\n0,1\n0,2\n0,7\n", "most runs repeat a seed"),
        ("time,status\n1,0\n9,124\n", "is read as exit codes"),
    ] {
        let times = reader().parse(text).unwrap();
        let remarks = [times.notes(), times.warnings()].concat().join("\n");
        assert!(remarks.contains(remark), "{text}: {remarks}");
    }
}

/// `TAILCUT_FUZZ_ROUNDS` makes it longer.
#[test]
fn a_mutated_file_is_refused_or_analyzed_without_a_panic() {
    let cases = std::env::var("TAILCUT_FUZZ_ROUNDS").map_or(3000, |cases| cases.parse().unwrap());
    let pieces =
        ["\n", ",", ";", "\t", " ", "\"", "#", ">", "0", "9", "e18", "e-11", ".", "é", "\r", ":"];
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
        let Ok(times) = reader().parse(&text) else { continue };
        accepted += 1;
        let mut runs = times.instances.iter().flat_map(|(_, runs)| runs);
        assert!(runs.all(|run| run.length.is_finite() && run.length >= 0.0), "{text}");
        if accepted % 10 == 0 {
            let length = |amount: f64| amount.to_string().parse().unwrap();
            let deadline = [1e-3, 50.0, 1e19][random.random_range(0..3)];
            let analyzer = Analyzer::new().deadline(length(deadline));
            let analyzer = match random.random_range(0..3) {
                0 => analyzer.overhead(length(1.0)),
                1 => analyzer.min_cutoff(length(25.0)),
                _ => analyzer,
            };
            let analysis = analyzer.analyze(&times).unwrap();
            let mut rows = analysis.details().advice().strategies.iter();
            let is_sound = |mean: f64| (0.0..=deadline * 1.000_001).contains(&mean);
            assert!(rows.all(|row| is_sound(row.expectation.mean)), "{text}");
        }
    }
    assert!(accepted > cases / 20);
}
