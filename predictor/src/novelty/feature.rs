//! What the features of a problem mean, and how they are put to a user.

use crate::subject::Subject;

/// tailcut's own features, each with a clause in which `#` stands for its value.
const OWN: [(&str, Meaning, &str); 15] = [
    ("variables", Meaning::Size, "it has # variables"),
    ("clauses", Meaning::Size, "it has # clauses"),
    ("clauses_per_variable", Meaning::Shape, "it has # clauses per variable"),
    ("clause_length", Meaning::Shape, "it has # literals per clause"),
    ("binary_share", Meaning::Share, "# of its clauses have two literals"),
    ("ternary_share", Meaning::Share, "# of its clauses have three literals"),
    ("horn_share", Meaning::Share, "# of its clauses are Horn clauses"),
    ("positive_share", Meaning::Share, "# of its literals are positive"),
    ("order", Meaning::Size, "it has order #"),
    ("holes", Meaning::Size, "it has # holes"),
    ("candidates", Meaning::Size, "it has # ways to put a symbol in a hole"),
    (
        "scaled_holes",
        Meaning::Shape,
        "for its order it has a hole density of # (about 1.7 is hardest)",
    ),
    (
        "imbalance",
        Meaning::Shape,
        "the holes in a row or column differ from the average by about #",
    ),
    ("candidates_per_open_cell", Meaning::Shape, "it has # possible symbols per hole"),
    (
        "open_share_of_holes",
        Meaning::Share,
        "# of its holes stay open once the forced ones are filled",
    ),
];

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Feature {
    /// A number that describes the problem.
    Named(String),
    /// The total that a probe's values are a part of.
    ProbeTotal,
}

/// What a feature says about a problem, in the order in which a user is told.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Meaning {
    /// More is harder, as a rule.
    Size,
    /// A change may make it easier or harder.
    Shape,
    /// A shape from 0 to 1.
    Share,
    /// A library user's own feature, which may be a size or a shape.
    Unknown,
    /// A size as the engine sees it.
    SearchSize,
}

impl Feature {
    /// The [instance feature](Subject::instance_features) of this name.
    pub fn named(name: &str, subject: &Subject) -> Self {
        let probe = name.strip_suffix("_limit").and_then(|probe| subject.series_index(probe));
        if probe.is_some() { Self::ProbeTotal } else { Self::Named(name.to_owned()) }
    }

    pub fn meaning(&self) -> Meaning {
        match self {
            Self::Named(name) => own(name).map_or(Meaning::Unknown, |(meaning, _)| meaning),
            Self::ProbeTotal => Meaning::SearchSize,
        }
    }

    /// The kind of problem that alone has this feature.
    pub fn kind_of_problem(&self) -> Option<&'static str> {
        match self {
            Self::Named(name) if name == "horn_share" => Some("a CNF formula"),
            Self::Named(name) if name == "scaled_holes" => Some("a Latin square"),
            _ => None,
        }
    }

    /// Says that a problem has this value of the feature, or none.
    pub fn clause(&self, value: Option<f64>) -> String {
        let number = value.map_or("not given".to_owned(), |value| self.number(value));
        let Self::Named(name) = self else {
            return format!("as the engine sees it, its size is {number}");
        };
        match own(name).filter(|_| value.is_some()) {
            Some((_, clause)) => clause.replace('#', &number),
            None => format!("its {} is {number}", name.replace('_', " ")),
        }
    }

    pub fn number(&self, value: f64) -> String {
        if self.meaning() == Meaning::Share {
            readable(100.0 * value) + "%"
        } else {
            readable(value)
        }
    }
}

fn own(name: &str) -> Option<(Meaning, &'static str)> {
    OWN.iter().find(|(own, ..)| *own == name).map(|&(_, meaning, clause)| (meaning, clause))
}

/// Three significant digits below 100, and from there on a whole number with commas.
fn readable(value: f64) -> String {
    if value.abs() < 100.0 {
        return format!("{value:.2e}").parse().unwrap_or(value).to_string();
    }
    let mut text = format!("{value:.0}");
    for comma in (usize::from(value < 0.0) + 1..text.len() - 2).rev().step_by(3) {
        text.insert(comma, ',');
    }
    text
}
