//! The readers, on the files in `tests/fixtures`, on other spellings of them, and on damaged copies.

use std::fs;

use super::*;
use crate::{Folds, Goal, InstanceRow, Method, Resources, SolverRun, evaluate, fuzz::mutants};

const FILES: [&str; 10] = [
    "aslib/description.txt",
    "aslib/algorithm_runs.arff",
    "aslib/feature_values.arff",
    "aslib/feature_costs.arff",
    "aslib/feature_runstatus.arff",
    "aslib/cv.arff",
    "sunny-cp/example_T100.info",
    "sunny-cp/example.feat",
    "runs.csv",
    "knowledge-base-v1.json",
];

fn fixture(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures").join(name)
}

fn text_of(name: &str) -> String {
    fs::read_to_string(fixture(name)).unwrap()
}

fn table(name: &str) -> PerformanceTable {
    TableReader::new().read(fixture(name)).unwrap().table
}

/// A copy of the fixtures, whose files can be replaced.
struct Copies(tempfile::TempDir);

impl Copies {
    fn new() -> Self {
        let folder = tempfile::tempdir().unwrap();
        for name in FILES {
            let path = folder.path().join(name);
            fs::create_dir_all(path.parent().unwrap()).unwrap();
            fs::copy(fixture(name), path).unwrap();
        }
        Self(folder)
    }

    fn open_with(
        &self,
        name: &str,
        content: impl AsRef<[u8]>,
    ) -> Result<ParsedTable, ReadTableError> {
        let path = self.0.path().join(name);
        fs::write(&path, content).unwrap();
        TableReader::new().read(path)
    }
}

fn times(row: &InstanceRow) -> Vec<f64> {
    row.runs.iter().map(|run| run.solving_time(f64::INFINITY)).collect()
}

#[test]
fn a_scenario_keeps_its_repetitions_statuses_and_gaps() {
    let table = table("aslib");
    let [a, b, c, d] = table.rows() else { panic!("{table:?}") };
    assert_eq!(times(a), [10.0, f64::INFINITY]);
    assert_eq!((&b.runs[1], b.fold), (&SolverRun::new(Status::Failed, 0.5), Some(2)));
    assert_eq!((&b.features, &b.costs), (&vec![Some(2.0), None], &vec![2.0, 1.0, 0.0]));
    assert_eq!((c.name.as_str(), c.runs[0].status), ("c, large", Status::Failed));
    assert_eq!(table.steps()[d.presolved_by[0]].name, "probe");
}

#[test]
fn a_scenario_may_measure_quality() {
    let copies = Copies::new();
    let description = text_of(FILES[0]).replace("type:\n  - runtime", "type: solution_quality");
    let table = copies.open_with(FILES[0], description.replace("false", "true")).unwrap().table;
    assert_eq!((table.quality(), table.rows()[0].goal), (Some("runtime"), Goal::Maximize));
    let resources = Resources { cores: 2, seconds: table.cutoff() };
    let both = evaluate(&table, &Folds::of(&table).unwrap(), Method::Equal, resources).unwrap();
    assert_eq!(both.portfolio.quality, Some((100.0 + 20.0 + 30.0 + 100.0) / 4.0));
}

/// The fixture's scenario with its measure as a quality, and with one more change to its description.
fn scenario_of_quality(from: &str, to: &str) -> Result<PerformanceTable, String> {
    let description = text_of(FILES[0]).replace("type:\n  - runtime", "type: [solution_quality]");
    assert!(description.contains(from));
    let parsed = Copies::new().open_with(FILES[0], description.replace(from, to));
    parsed.map(|parsed| parsed.table).map_err(|error| error.to_string())
}

#[test]
fn maximize_takes_the_booleans_of_yaml_1_1() {
    let goal = |value: &str| {
        scenario_of_quality("\n  - false", &format!(" {value}")).map(|table| table.rows()[0].goal)
    };
    for value in ["[yes]", "yes", "[Y]", "ON", "['True']", "[1]", "true, false"] {
        assert_eq!(goal(value), Ok(Goal::Maximize), "{value}");
    }
    for value in ["[no]", "n", "[Off]", "FALSE", "0"] {
        assert_eq!(goal(value), Ok(Goal::Minimize), "{value}");
    }
    assert!(goal("[up]").unwrap_err().contains("`up` is neither true nor false"));
    assert!(goal("'?'").unwrap_err().contains("whether more or less `runtime` is better"));
}

#[test]
fn a_scenario_of_qualities_needs_no_time_limit() {
    for limit in ["0", "0.0", "'?'", "-1", "null", ""] {
        let table = scenario_of_quality("time: 100", &format!("time: {limit}")).unwrap();
        let resources = Resources::new(1, table.cutoff());
        let evaluation =
            evaluate(&table, &Folds::of(&table).unwrap(), Method::Auto, resources).unwrap();
        assert_eq!(evaluation.virtual_best.quality, Some((11.5 + 0.5 + 30.0 + 98.0) / 4.0));
        assert!(!table.has_times());
    }
}

#[test]
fn a_scenario_of_times_without_a_limit_takes_the_user_s() {
    let copies = Copies::new();
    let error = copies.open_with(FILES[0], text_of(FILES[0]).replace("time: 100", "time: 0"));
    assert!(error.unwrap_err().to_string().contains("--cutoff"));
    let parsed = TableReader::new().cutoff(100.0).read(copies.0.path().join("aslib")).unwrap();
    assert_eq!(parsed.table, table("aslib"));
}

#[test]
fn default_steps_may_name_features() {
    let description = text_of(FILES[0]).replace("- count", "- size");
    assert_eq!(Copies::new().open_with(FILES[0], description).unwrap().table, table("aslib"));
}

#[test]
fn each_category_is_a_feature_of_its_column_s_step() {
    for kind in ["{deep, 'not deep'}", "STRING"] {
        let values = (text_of(FILES[2]).replace("depth NUMERIC", &format!("depth {kind}")))
            .replace(",7", ",deep")
            .replace(",3", ",'not deep'")
            .replace(",4", ",deep");
        let table = Copies::new().open_with(FILES[2], values).unwrap().table;
        assert_eq!(table.features(), ["size", "depth=deep", "depth=not deep"]);
        let values: Vec<_> = table.rows().iter().map(|row| &row.features[2..]).collect();
        let (deep, other) = ([Some(1.0), Some(0.0)], [Some(0.0), Some(1.0)]);
        assert_eq!(values, [deep, [None, None], other, deep]);
        assert_eq!(table.steps()[table.feature_columns()[2].step].name, "probe");
    }
}

#[test]
fn without_feature_values_only_the_static_methods_work() {
    let copies = Copies::new();
    let header = text_of(FILES[2]).split("a,1").next().unwrap().to_owned();
    let empty = copies.open_with(FILES[2], header).unwrap().table;
    fs::remove_file(copies.0.path().join(FILES[2])).unwrap();
    let absent = copies.open_with(FILES[0], text_of(FILES[0])).unwrap().table;
    for table in [empty, absent] {
        assert!(table.features().is_empty());
        let run = |method| {
            evaluate(&table, &Folds::of(&table).unwrap(), method, Resources::new(1, 100.0))
        };
        for method in [Method::Auto, Method::Sunny, Method::Wg] {
            assert!(run(method).unwrap_err().to_string().contains("feature_values.arff"));
        }
        assert_eq!(run(Method::Equal).unwrap().portfolio.solved(), 3);
    }
}

#[test]
fn sunny_cp_s_files_keep_their_goals_and_histories() {
    let table = table("sunny-cp");
    let [queens, _, ruler, sack] = table.rows() else { panic!("{table:?}") };
    assert_eq!((table.cutoff(), times(queens)), (100.0, vec![2.0, f64::INFINITY]));
    assert_eq!((ruler.goal, times(ruler)), (Goal::Minimize, vec![50.0, f64::INFINITY]));
    assert_eq!(ruler.runs[0].improvements, [(10.0, 40.0).into(), (30.0, 10.0).into()]);
    assert_eq!((sack.goal, &sack.features), (Goal::Maximize, &vec![Some(9.0), None]));
}

#[test]
fn a_stored_base_is_the_table_that_it_was_made_from() {
    assert_eq!(table("knowledge-base-v1.json"), table("sunny-cp"));
}

#[test]
fn every_file_opens_however_it_was_saved() {
    for name in FILES {
        let (copies, text) = (Copies::new(), text_of(name));
        let mut forms = vec![
            format!("\u{feff}{}", text.replace('\n', "\r\n")).into_bytes(),
            text.replace('\n', "\r").into_bytes(),
            text.replace('\n', " \n\n").into_bytes(),
            format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect(),
        ];
        if !name.ends_with(".txt") && !name.ends_with(".json") {
            let shouted =
                text.replace("@DATA", "@data").replace(",ok", ",OK").replace("|min|", "|MIN|");
            forms.push(format!("Results of March\n{shouted}").into_bytes());
        }
        if name.ends_with(".csv") {
            forms.push(text.replace(',', ";").replace('.', ",").into_bytes());
        }
        if name.starts_with("sunny-cp") {
            forms.extend([";", "\t", ","].map(|mark| text.replace('|', mark).into_bytes()));
            forms.push(format!("```\n{}Total|||||\n```\n", text.replace(", ", ";")).into_bytes());
        }
        for form in forms {
            assert_eq!(copies.open_with(name, &form).unwrap().table, table(name), "{name}");
        }
    }
}

#[test]
fn faults_are_named_with_their_place() {
    for (name, from, to, hint) in [
        (FILES[0], "time: 100", "time: '?'", "description.txt: `algorithm_cutoff_time` must"),
        (FILES[0], "false", "yes", "is a `runtime`, yet `maximize` is true"),
        (FILES[0], "type:\n  - runtime", "type: speed", "`speed` is neither runtime nor"),
        (FILES[1], "8.5", "8,5", "runs.arff: line 11: 6 values for 5 attributes"),
        (FILES[1], "20,ok", "20,fine", "line 14: `fine` is not one of ASlib's run statuses"),
        (FILES[1], "20,ok", "-20,ok", "line 14: the time -20 is negative"),
        (
            FILES[6],
            "|2.0|",
            "|2,0|",
            "line 1: `2,0` is not a number: this format needs a decimal point",
        ),
        (FILES[7], "1.25", "1,25", "line 3: 3 features, where the first line has 2"),
        (FILES[8], "20,ok", "20,maybe", "line 4: `maybe` does not say how the run ended"),
        (FILES[8], "solver", "who", "line 1: no column is called `solver`"),
        (FILES[9], "\"version\":1", "\"version\":2", "newer tailcut"),
        (FILES[9], "\"step\":0", "\"step\":9", "refers to a feature step that is not there"),
    ] {
        let error = Copies::new().open_with(name, text_of(name).replace(from, to)).unwrap_err();
        assert!(error.to_string().contains(hint), "{error}");
    }
}

#[test]
fn a_damaged_file_is_refused_or_can_be_evaluated() {
    for name in FILES {
        let copies = Copies::new();
        let mut methods = Method::all().cycle();
        let (mut refused, mut evaluated) = (0, 0);
        for mutant in mutants(&text_of(name)).step_by(20) {
            let Ok(ParsedTable { table, .. }) = copies.open_with(name, &mutant) else {
                refused += 1;
                continue;
            };
            let resources = Resources { cores: 1, seconds: table.cutoff() };
            let method = methods.next().unwrap();
            if let Ok(result) = evaluate(&table, &Folds::random(&table, 2, 0), method, resources) {
                assert!(
                    (0.0..=10.001 * table.cutoff()).contains(&result.portfolio.par10),
                    "{mutant}"
                );
                evaluated += 1;
            }
        }
        assert!(refused > 0 && evaluated > 0, "{name}");
    }
}
