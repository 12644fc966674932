//! The models that ship with tailcut. `scripts/build-models` makes their files.

use std::sync::OnceLock;

use crate::model::Model;

struct BuiltIn {
    engine: &'static str,
    text: &'static str,
    parsed: OnceLock<Option<Model>>,
}

macro_rules! built_in {
    ($($engine:literal),*) => {
        [$(BuiltIn {
            engine: $engine,
            text: include_str!(concat!("../models/", $engine, ".json")),
            parsed: OnceLock::new(),
        }),*]
    };
}

static MODELS: [BuiltIn; 4] = built_in!("lookahead", "cdcl", "local", "walk");

impl Model {
    /// The model for tailcut's engine of this name, whatever options follow a colon: `lookahead`,
    /// `cdcl`, `local`, or `walk` for local search on a formula that is no Latin square. They were
    /// trained on Latin squares and random 3-SAT, to decide restarts. Each is parsed at its first use.
    pub fn built_in(engine: &str) -> Option<Self> {
        let name = engine.split(':').next()?;
        let model = MODELS.iter().find(|model| model.engine == name)?;
        model.parsed.get_or_init(|| Self::parse(name, model.text).ok()).clone()
    }
}
