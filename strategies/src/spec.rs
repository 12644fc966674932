//! Reads and writes a strategy's specification, such as `luby:scale=100`.

use std::{fmt, str::FromStr};

use crate::{
    Strategy,
    cutoffs::{Opening, Progression},
    quantity::{Length, QuantityError},
    strategy::{AtHorizon, Kind},
};

/// A text that names no strategy or unit. Its message says how to mend it.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[error(transparent)]
pub struct SpecError(#[from] Fault);

#[derive(Clone, Debug, PartialEq, thiserror::Error)]
enum Fault {
    #[error(
        "there is no strategy `{0}`: choose none, fixed, luby, geometric, frisch, sequence, \
         glucose, dynamic, hybrid, hybrid-fixed, adaptive or auto"
    )]
    Strategy(String),
    #[error("there is no unit `{0}`: choose backtracks, nodes, ticks or seconds")]
    Unit(String),
    #[error("`{given}` is repeated or is no parameter of this strategy, which takes {known}")]
    Parameter { given: String, known: String },
    #[error("{0} must be at least 1, or the cutoffs would shrink")]
    BelowOne(&'static str),
    #[error("{0} must be a whole number; frisch:factor=F,repeat=2 takes any factor")]
    Fraction(&'static str),
    #[error("{0} is a plain number, and cannot be a time")]
    Timed(&'static str),
    #[error("a sequence needs its cutoffs, as in sequence:4,4,2,1")]
    EmptySequence,
    #[error(transparent)]
    Quantity(#[from] QuantityError),
}

impl SpecError {
    pub(crate) fn unknown_unit(text: &str) -> Self {
        Fault::Unit(text.to_owned()).into()
    }
}

impl FromStr for Strategy {
    type Err = SpecError;

    fn from_str(spec: &str) -> Result<Self, SpecError> {
        let (name, list) = spec.split_once(':').unwrap_or((spec, ""));
        let given = list.split(',').map(str::trim).filter(|item| !item.is_empty()).collect();
        let mut parameters = Parameters { given, known: Vec::new(), is_timed: false };
        let kind = read_kind(name.trim(), &mut parameters)?;
        parameters.expect_no_more()?;
        Ok(Self { kind, is_timed: parameters.is_timed })
    }
}

fn read_kind(name: &str, parameters: &mut Parameters<'_>) -> Result<Kind, Fault> {
    Ok(match name.to_ascii_lowercase().replace('_', "-").as_str() {
        "none" => Kind::Static(Progression::Endless),
        "fixed" => Kind::Static(Progression::Fixed(parameters.length("cutoff")?.unwrap_or(100.0))),
        "luby" => Kind::Static(Progression::Luby {
            scale: parameters.scale()?,
            factor: parameters.whole("factor", 2.0)?,
        }),
        "geometric" => Kind::Static(Progression::Geometric {
            scale: parameters.scale()?,
            factor: parameters.at_least_one("factor", 2.0)?,
            degree: parameters.number("degree")?.unwrap_or(1.0),
        }),
        "frisch" => Kind::Static(Progression::Frisch {
            scale: parameters.scale()?,
            factor: parameters.at_least_one("factor", 3.0)?,
            repeat: parameters.whole("repeat", 2.0)?,
        }),
        "sequence" if parameters.given.is_empty() => return Err(Fault::EmptySequence),
        "sequence" => Kind::Static(Progression::Cycle(parameters.all_lengths()?)),
        "glucose" => Kind::Glucose { margin: parameters.number("margin")?.unwrap_or(1.1) },
        "dynamic" => Kind::Horizon {
            opening: None,
            horizon: parameters.length("horizon")?,
            at_horizon: AtHorizon::AskModel,
        },
        "hybrid" => read_hybrid(parameters, AtHorizon::AskModel)?,
        "hybrid-fixed" => read_hybrid(parameters, AtHorizon::Restart)?,
        "adaptive" => Kind::Adaptive,
        "auto" => Kind::Auto,
        _ => return Err(Fault::Strategy(name.to_owned())),
    })
}

fn read_hybrid(parameters: &mut Parameters<'_>, at_horizon: AtHorizon) -> Result<Kind, Fault> {
    let opening =
        Opening { scale: parameters.scale()?, factor: parameters.at_least_one("factor", 2.0)? };
    Ok(Kind::Horizon { opening: Some(opening), horizon: parameters.length("horizon")?, at_horizon })
}

/// The items after the colon that no parameter has claimed yet.
struct Parameters<'a> {
    given: Vec<&'a str>,
    known: Vec<&'static str>,
    /// Whether any length so far was a time.
    is_timed: bool,
}

impl Parameters<'_> {
    /// Claims `name=value`. A strategy's first parameter may go without its name.
    fn take(&mut self, name: &'static str) -> Result<Option<Length>, Fault> {
        let is_first = self.known.is_empty();
        self.known.push(name);
        for (index, item) in self.given.iter().enumerate() {
            let value = match item.split_once('=') {
                Some((key, value)) if key.trim().eq_ignore_ascii_case(name) => value,
                None if is_first && index == 0 => item,
                _ => continue,
            };
            let value = value.parse()?;
            self.given.remove(index);
            return Ok(Some(value));
        }
        Ok(None)
    }

    fn length(&mut self, name: &'static str) -> Result<Option<f64>, Fault> {
        Ok(self.take(name)?.map(|length| self.note_unit(length)))
    }

    fn all_lengths(&mut self) -> Result<Vec<f64>, Fault> {
        let items = std::mem::take(&mut self.given);
        items.into_iter().map(|item| Ok(self.note_unit(item.parse()?))).collect()
    }

    fn note_unit(&mut self, length: Length) -> f64 {
        self.is_timed |= length.unit().is_some();
        length.amount()
    }

    fn number(&mut self, name: &'static str) -> Result<Option<f64>, Fault> {
        match self.take(name)? {
            Some(value) if value.unit().is_some() => Err(Fault::Timed(name)),
            value => Ok(value.map(Length::amount)),
        }
    }

    fn scale(&mut self) -> Result<f64, Fault> {
        Ok(self.length("scale")?.unwrap_or(1.0))
    }

    fn at_least_one(&mut self, name: &'static str, default: f64) -> Result<f64, Fault> {
        let value = self.number(name)?.unwrap_or(default);
        if value >= 1.0 { Ok(value) } else { Err(Fault::BelowOne(name)) }
    }

    fn whole(&mut self, name: &'static str, default: f64) -> Result<u64, Fault> {
        let value = self.at_least_one(name, default)?;
        if value.fract() == 0.0 { Ok(value as u64) } else { Err(Fault::Fraction(name)) }
    }

    fn expect_no_more(&self) -> Result<(), Fault> {
        let Some(&given) = self.given.first() else { return Ok(()) };
        let known = if self.known.is_empty() { "none".to_owned() } else { self.known.join(", ") };
        Err(Fault::Parameter { given: given.to_owned(), known })
    }
}

impl fmt::Display for Strategy {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let suffix = if self.is_timed { "s" } else { "" };
        formatter.pad(&match self.kind {
            Kind::Static(ref progression) => static_spec(progression, suffix),
            Kind::Glucose { margin } => format!("glucose:margin={margin}"),
            Kind::Horizon { opening, horizon, at_horizon } => {
                horizon_spec(opening, horizon, at_horizon, suffix)
            }
            Kind::Adaptive => "adaptive".to_owned(),
            Kind::Auto => "auto".to_owned(),
        })
    }
}

/// `suffix` follows each length.
fn static_spec(progression: &Progression, suffix: &str) -> String {
    match *progression {
        Progression::Endless => "none".to_owned(),
        Progression::Fixed(cutoff) => format!("fixed:{cutoff}{suffix}"),
        Progression::Luby { scale, factor } => {
            format!("luby:scale={scale}{suffix},factor={factor}")
        }
        Progression::Geometric { scale, factor, degree: 1.0 } => {
            format!("geometric:scale={scale}{suffix},factor={factor}")
        }
        Progression::Geometric { scale, factor, degree } => {
            format!("geometric:scale={scale}{suffix},factor={factor},degree={degree}")
        }
        Progression::Frisch { scale, factor, repeat } => {
            format!("frisch:scale={scale}{suffix},factor={factor},repeat={repeat}")
        }
        Progression::Cycle(ref cutoffs) => {
            format!(
                "sequence:{}",
                cutoffs
                    .iter()
                    .map(|cutoff| format!("{cutoff}{suffix}"))
                    .collect::<Vec<_>>()
                    .join(",")
            )
        }
        Progression::UpToHorizon { opening, horizon } => {
            horizon_spec(opening, Some(horizon), AtHorizon::Restart, suffix)
        }
    }
}

fn horizon_spec(
    opening: Option<Opening>,
    horizon: Option<f64>,
    at_horizon: AtHorizon,
    suffix: &str,
) -> String {
    let name = match (opening, at_horizon) {
        (None, _) => "dynamic",
        (Some(_), AtHorizon::AskModel) => "hybrid",
        (Some(_), AtHorizon::Restart) => "hybrid-fixed",
    };
    let opening = opening
        .filter(|&opening| !suffix.is_empty() || opening != Opening { scale: 1.0, factor: 2.0 })
        .map(|Opening { scale, factor }| format!("scale={scale}{suffix},factor={factor}"));
    let horizon = horizon.map(|horizon| format!("horizon={horizon}{suffix}"));
    let parameters: Vec<String> = opening.into_iter().chain(horizon).collect();
    if parameters.is_empty() { name.to_owned() } else { format!("{name}:{}", parameters.join(",")) }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::{ProptestConfig, proptest};

    use crate::{Policy, Strategy, Unit};

    #[test]
    fn a_specification_prints_in_full_and_reads_back() {
        for (typed, printed) in [
            ("none", "none"),
            ("fixed", "fixed:100"),
            ("Fixed:cutoff=20k", "fixed:20000"),
            ("luby:64", "luby:scale=64,factor=2"),
            ("geometric: factor=1.5, scale=3", "geometric:scale=3,factor=1.5"),
            ("geometric:degree=2", "geometric:scale=1,factor=2,degree=2"),
            ("frisch", "frisch:scale=1,factor=3,repeat=2"),
            ("sequence:4,500ms", "sequence:4s,0.5s"),
            ("fixed:1h30m", "fixed:5400s"),
            ("hybrid:scale=1s", "hybrid:scale=1s,factor=2"),
            ("glucose", "glucose:margin=1.1"),
            ("dynamic:horizon=9", "dynamic:horizon=9"),
            ("hybrid", "hybrid"),
            ("hybrid_fixed:scale=2,horizon=9", "hybrid-fixed:scale=2,factor=2,horizon=9"),
            ("adaptive", "adaptive"),
        ] {
            let strategy: Strategy = typed.parse().unwrap();
            assert_eq!(strategy.to_string(), printed);
            assert_eq!(printed.parse(), Ok(strategy));
        }
    }

    #[test]
    fn a_bad_specification_says_what_is_wrong() {
        for (typed, hint) in [
            ("lubi", "choose none, fixed, luby"),
            ("luby:size=3", "takes scale, factor"),
            ("luby:scale=1,scale=2", "repeated"),
            ("luby:factor=1.5", "whole number"),
            ("geometric:factor=0.5", "at least 1"),
            ("fixed:0", "positive"),
            ("luby:factor=2s", "cannot be a time"),
            ("sequence", "needs its cutoffs"),
            ("none:1", "takes none"),
        ] {
            let message = typed.parse::<Strategy>().unwrap_err().to_string();
            assert!(message.contains(hint), "{typed}: {message}");
        }
    }

    #[test]
    fn a_time_is_never_read_as_a_count() {
        let timed: Strategy = "fixed:2s".parse().unwrap();
        assert_eq!(timed.cutoffs(Unit::Seconds).unwrap().next(), Some(2.0));
        assert!(timed.cutoffs(Unit::Backtracks).is_none());
        let refusal = Policy::new(&timed, Unit::Backtracks).unwrap_err().to_string();
        assert!(refusal.contains("`fixed:2s` is in seconds"), "{refusal}");
        assert_eq!("fixed:2".parse::<Strategy>().unwrap().in_unit(Unit::Seconds), Ok(timed));
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: proptest::test_runner::RngSeed::Fixed(1), ..ProptestConfig::default() })]

        #[test]
        fn whatever_parses_gives_usable_cutoffs(
            spec in "(fixed|luby|frisch|geometric|sequence|hybrid-fixed):((scale=|factor=|repeat=|degree=|horizon=)?[0-9.]{1,3}(e-?[0-9]{1,3}|k)?,){0,3}"
        ) {
            let cutoffs = spec.parse::<Strategy>().ok().and_then(|strategy| strategy.cutoffs(Unit::Nodes));
            for cutoff in cutoffs.into_iter().flatten().take(100) {
                assert!(cutoff >= 1.0 && cutoff.is_finite(), "{spec}");
            }
        }
    }
}
