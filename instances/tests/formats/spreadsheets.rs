use tailcut_instances::{Format, Reader};

use crate::{assert_refused, assert_warned, read, read_with, square, written};

const CLEAN: &str = "1 . . .\n. 3 . .\n. . 4 .\n. . . 2\n";

#[test]
fn labels_titles_and_footers_are_passed_over_and_named() {
    for (text, named) in [
        (",0,1,2,3\n0,1,,,\n1,,3,,\n2,,,4,\n3,,,,2", "header index"),
        (",0,1,2,3\n0,1.0,,,\n1,,3.0,,\n2,,,4.0,\n3,,,,2.0", "header index"),
        ("0,1,2,3\n1.0,,,\n,3.0,,\n,,4.0,\n,,,2.0", "header"),
        (",0,1,2,3,\n0,1,,,,\n1,,3,,,\n2,,,4,,\n3,,,,2,", "header index"),
        ("Mine,,,,\n,,,,\n,0,1,2,3\n0,1,,,\n,,,,\n1,,3,,\n2,,,4,\n3,,,,2", "title header index"),
        ("0,1,,,\n1,,3,,\n2,,,4,\n3,,,,2", "index"),
        (",Unnamed: 0,0,1,2,3\n0,0,1,,,\n1,1,,3,,\n2,2,,,4,\n3,3,,,,2", "header index"),
        (
            "     0    1    2    3\n0  1.0  NaN  NaN  NaN\n1  NaN  3.0  NaN  NaN\n2  NaN  NaN  4.0  NaN\n3  NaN  NaN  NaN  2.0",
            "header index",
        ),
        (
            "\"\",\"V1\",\"V2\",\"V3\",\"V4\"\n\"1\",1,NA,NA,NA\n\"2\",NA,3,NA,NA\n\"3\",NA,NA,4,NA\n\"4\",NA,NA,NA,2",
            "header index",
        ),
        (
            "\"V1\" \"V2\" \"V3\" \"V4\"\n\"1\" 1 NA NA NA\n\"2\" NA 3 NA NA\n\"3\" NA NA 4 NA\n\"4\" NA NA NA 2",
            "header index",
        ),
        (
            "     [,1] [,2] [,3] [,4]\n[1,]  1 NA NA NA\n[2,] NA  3 NA NA\n[3,] NA NA  4 NA\n[4,] NA NA NA  2",
            "header index",
        ),
        (";A;B;C;D\n1;1;;;\n2;;3;;\n3;;;4;\n4;;;;2", "header index"),
        ("\t1\t2\t3\t4\nA\t1\t\t\t\nB\t\t3\t\t\nC\t\t\t4\t\nD\t\t\t\t2", "header index"),
        ("row,c1,c2,c3,c4\nr1,1,,,\nr2,,3,,\nr3,,,4,\nr4,,,,2", "header index"),
        ("Rota,,,,\n,Mon,Tue,Wed,Thu\nAnn,1,,,\nBob,,3,,\nCy,,,4,\nDi,,,,2", "title header index"),
        (
            "|   | 0 | 1 | 2 | 3 |\n|--:|--:|--:|--:|--:|\n| 0 | 1 | nan | nan | nan |\n| 1 | nan | 3 | nan | nan |\n| 2 | nan | nan | 4 | nan |\n| 3 | nan | nan | nan | 2 |",
            "header index",
        ),
        ("| A | B | C | D |\n|-|-|-|-|\n|1||||\n||3|||\n|||4||\n||||2|", "header"),
        (
            "| | | | |\n|:-:|:-:|:-:|:-:|\n| 1 | | | |\n| | 3 | | |\n| | | 4 | |\n| | | | 2 |",
            "header",
        ),
        ("Puzzle 7,,,\n1,,,\n,3,,\n,,4,\n,,,2\n,,,\nMade on Monday,,,", "title footer"),
        ("1 . . .\n. 3 . .\n. . 4 .\n. . . 2\nGood luck, all of you", "footer"),
        ("1,,,\n,3,,\n,,4,\n,,,2\nTotal,3,4,2", "footer"),
        ("1.0,,,\n,3.0,,\n,,4.0,\n,,,2.0", ""),
        (
            "array([[ 1., nan, nan, nan],\n [nan,  3., nan, nan],\n [nan, nan,  4., nan],\n [nan, nan, nan,  2.]])",
            "",
        ),
        (
            "1.000e+00 nan nan nan\nnan 3.000e+00 nan nan\nnan nan 4.000e+00 nan\nnan nan nan 2.000e+00",
            "",
        ),
        ("1,#N/A,,\n#N/A,3,,\n<NA>,,4,\n,,,2", ""),
    ] {
        assert_eq!(square(text), square(CLEAN), "{text}");
        let parsed = read("file", text).unwrap();
        let notes = parsed.notes.concat();
        let kinds =
            ["title", "header", "index", "footer"].into_iter().filter(|kind| notes.contains(kind));
        assert_eq!(kinds.collect::<Vec<_>>().join(" "), named, "{text}");
        assert_eq!(parsed.warnings, [], "{text}");
    }
}

#[test]
fn edges_that_may_be_labels_or_cells_need_a_flag() {
    for (text, labelled, plain) in [
        (",1,2,3\n1,2,,\n2,,,\n3,,,", 3, 4),
        (",,,\n,1,,3\n,,2,\n,3,1,", 3, 4),
        ("1,2,3,\n2,3,1,\n3,1,2,", 3, 3),
    ] {
        assert_refused(text, Some(1), "--labels or --no-labels");
        let order = |has_labels| read_with(Reader::new().labels(has_labels), text).unwrap().order();
        assert_eq!((order(true), order(false)), (labelled, plain), "{text}");
    }
}

#[test]
fn a_reduced_square_keeps_its_first_row_and_column() {
    for text in [
        "0 1 2 3\n1 . . .\n2 . . .\n3 . . .\n",
        "1 2 3\n2 . .\n3 . .\n",
        ". 1 2\n1 . .\n2 . .\n",
        "A B C\nB . .\nC . .\n",
    ] {
        assert_eq!(square(text).to_string(), text);
        assert_eq!(square(&text.replace(' ', ",")).to_string(), text);
    }
}

#[test]
fn symbols_may_be_words() {
    let clean = "red,green,blue,pink\n,,,\n,,,\n,,,\n";
    let expected = square(clean);
    assert_eq!(expected.to_string().lines().next(), Some("  red green  blue  pink"));
    for text in [
        "Colours,,,\nred,green,blue,pink\n,,,\n,,,\n,,,",
        "red;green;blue;pink\n;;;\n;;;\n;;;\n;;;",
        "Four colours\nred green blue pink\n. . . .\n. . . .\n. . . .",
        ",0,1,2,3\n0,red,green,blue,pink\n1,,,,\n2,,,,\n3,,,,",
        "V1,V2,V3,V4\nred,green,blue,pink\nNA,NA,NA,NA\nNA,NA,NA,NA\nNA,NA,NA,NA",
    ] {
        assert_eq!(square(text), expected, "{text}");
    }
    for text in [clean, "light blue,,\n,dark red,Light Blue\nA,,", "I II\nII .", "♠ ♥\n. ♠"] {
        for format in [Format::Grid, Format::Csv] {
            assert_eq!(square(&written(square(text), format)), square(text), "{text}");
        }
    }
    let clashing = square("red,red\nblue,");
    assert!(clashing.describe(clashing.clash().unwrap()).ends_with("both hold red"));
    assert_warned("red,,\n,blue,\n,,red", "the rest are called other1");
    assert_refused("red,green\nblue,", None, "more words than the order");
    assert_refused("red,=SUM(A1)\n,", Some(1), "no symbol");
}
