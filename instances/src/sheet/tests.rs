use super::*;

const VOCABULARY: Vocabulary = Vocabulary {
    columns: &["time", "instance"],
    seconds_per: |name| match name {
        "ms" | "millis" | "milliseconds" => Some(1e-3),
        "s" | "seconds" => Some(1.0),
        "min" => Some(60.0),
        "d" => Some(86_400.0),
        _ => None,
    },
};

fn sheet(text: &str) -> Result<Sheet, SheetError> {
    Sheet::parse(text, VOCABULARY).map(|sheet| sheet.expect("a header"))
}

fn times(text: &str) -> Result<Vec<(usize, f64)>, SheetError> {
    let sheet = sheet(text)?;
    let column = sheet.column(&["time"])?.unwrap_or(1);
    sheet.rows().map(|row| Ok((row.line(), row.number(column)?))).collect()
}

#[test]
fn every_separator_gives_the_same_values() {
    for text in [
        "instance,time\na,1.5\nb,20\n",
        "Instance;TIME (s)\na;1,5\nb;20",
        "instance\ttime\t\na\t1,5\t\nb\t20\t\n",
        "| instance | time |\n| a | 1.5 |\n| b | 20 |\n",
        "instance   time\na   1.5\nb   20\n",
        "\"instance\" \"time\"\n\"1\" \"a\" 1.5\n\"2\" \"b\" 20\n",
        "instance, time\n\"a, b\", \"1,5\"\nb, 20\n",
        "time\n1,5\n20\n",
        "problem;kissat\na;1,5\nb;20\n",
        "instance,time\na,**1.5**\nb,２０\n",
        "# instance,time\na,1.5\nb,20\n",
    ] {
        assert_eq!(times(text).unwrap(), [(2, 1.5), (3, 20.0)], "{text}");
    }
}

#[test]
fn titles_blank_rows_and_repeated_headers_are_skipped_and_lines_still_count() {
    let text = "Run time, March\n\ninstance,time\n---\n,\na,1\n# note\n\ninstance,time\n\nb,2\n";
    assert_eq!(times(text).unwrap(), [(6, 1.0), (11, 2.0)]);
    let notes: Vec<_> = sheet(text).unwrap().notes().iter().map(Note::to_string).collect();
    assert_eq!(notes, ["line 1: passed over the title `Run time, March`"]);
    assert!(Sheet::parse("1\n2\n", VOCABULARY).unwrap().is_none());
}

#[test]
fn a_unit_is_found_in_any_spelling() {
    let heading = |text| Heading::parse(text, VOCABULARY.seconds_per);
    for text in [
        "Time (ms)",
        "time[MS]",
        "time_ms",
        "timeInMillis",
        "time / ms",
        "TIMEMS",
        "ms time",
        "Time (wall, in milli-seconds)",
    ] {
        assert_eq!((&*heading(text).name, heading(text).seconds()), ("time", Some(1e-3)), "{text}");
    }
    for text in ["times", "timed", "kissat_d", "degree_min", "min_time", "time (1/100 s)"] {
        assert_eq!(heading(text).seconds(), None, "{text}");
    }
    assert_eq!(sheet("instance,time\n,[ms]\na,1\n").unwrap().header()[1].seconds(), Some(1e-3));
}

#[test]
fn a_row_of_units_is_passed_over_with_a_note() {
    for units in [",-,", ",s,MB", "name,[s],(kB)", "-,seconds,count", ",,MB"] {
        let sheet = sheet(&format!("instance,time,memory\n{units}\na,1,5\n")).unwrap();
        assert_eq!(sheet.rows().len(), 1, "{units}");
        assert_eq!(sheet.notes()[0].to_string(), "line 2: passed over a row of units");
    }
    assert_eq!(sheet("instance,time\nd,timeout\ne,1\n").unwrap().rows().len(), 2);
}

#[test]
fn colours_are_removed() {
    assert_eq!(without_colours("a,\x1b[1;32mok\x1b[0m\x1b[K\n"), "a,ok\n");
}

#[test]
fn summary_rows_are_passed_over_with_a_note() {
    for last in
        ["Total,7", "MEAN:,2.33", "Sum,7", "Grand Total,7", "max,4", ",7", ",2.333", ",7,total"]
    {
        let sheet = sheet(&format!("instance,time\na,1\nb,2\nc,4\n{last}\n")).unwrap();
        assert_eq!((sheet.rows().len(), sheet.notes()[0].line), (3, 5), "{last}");
    }
    assert_eq!(times("time\n3\n1\n4\n1\n5\n9\n2\n6\n31\n").unwrap().len(), 8);
}

#[test]
fn data_that_only_resembles_a_summary_is_kept() {
    for rows in ["a,1\nb,2\nc,3", "a,1\nb,2\nsum,9", "a,1\nmax,2\nb,2", "a,1\nb,2\ntotal-3.cnf,3"] {
        assert_eq!(times(&format!("instance,time\n{rows}")).unwrap().len(), 3, "{rows}");
    }
}

#[test]
fn labels_count_up_from_the_start() {
    for labels in ["0 1 2", "1 2", "V1 V2 V3", "A B C", "[,1] [,2]"] {
        assert!(counts_up(labels.split(' ')), "{labels}");
    }
    for cells in ["2 3 4", "1", "1 3", "V1 X2", "B C"] {
        assert!(!counts_up(cells.split(' ')), "{cells}");
    }
}

#[test]
fn errors_name_their_line() {
    let error = |text| times(text).unwrap_err().to_string();
    assert!(error("instance,time\na,1\nb,1,5\n").starts_with("line 3: 3 cells"));
    assert!(error("instance,time\n\na,soon\n").starts_with("line 3: `soon`"));
    assert!(error("time,Time\n1,2\n").contains("two columns"));
    assert!(error("time,instance\n1,\"a\n2,b\n").starts_with("line 2: a quote"));
}
