//! Features of a flat model: its variables and their domains, its kinds of constraint, its goal and
//! its search annotation. The families are those that SUNNY was published with.

use std::{collections::HashMap, time::Instant};

use super::{Deadline, Features};
use crate::flatzinc::{Direction, FlatZinc, Item, is_float};

/// A constraint belongs to the first family with a pattern that occurs in its name. All others count as global.
const FAMILIES: [(&str, &[&str]); 9] = [
    ("reified", &["_reif", "_imp"]),
    ("all_different", &["all_different", "alldifferent", "inverse"]),
    ("scheduling", &["cumulative", "disjunctive", "diffn", "schedule"]),
    ("extensional", &["table", "regular", "element"]),
    ("linear", &["_lin_"]),
    ("boolean", &["bool"]),
    ("set", &["set_"]),
    ("comparison", &["_eq", "_ne", "_le", "_lt"]),
    ("arithmetic", &["int_", "float_"]),
];

/// Words of a search annotation that tell how the modeller expects the search to go.
const SEARCH_WORDS: [&str; 9] = [
    "seq_search",
    "input_order",
    "first_fail",
    "smallest",
    "dom_w_deg",
    "indomain_min",
    "indomain_max",
    "indomain_split",
    "indomain_random",
];

/// What a domain without bounds counts as: the range of a 32-bit solver.
const UNBOUNDED: f64 = u32::MAX as f64;

/// The features of a flat model, computed in one pass.
pub fn of_flatzinc(model: &FlatZinc, deadline: Instant) -> Features {
    let mut features = Features::default();
    for (name, direction) in
        [("minimizes", Direction::Minimize), ("maximizes", Direction::Maximize)]
    {
        features.add(name, f64::from(model.direction() == Some(direction)));
    }
    let mut deadline = Deadline::new(deadline);
    let mut counts = ModelCounts::default();
    for item in model.items().take_while(|_| deadline.allows_a_step()) {
        match item.keyword() {
            "var" => counts.add_variable(item),
            "array" => counts.add_array(item),
            "constraint" => counts.add_constraint(item),
            "solve" => counts.search = item.tokens().collect(),
            _ => {}
        }
    }
    let first = features.0.len();
    counts.describe(&mut features);
    if deadline.passed {
        features.mark_missing_from(first);
    }
    features
}

#[derive(Clone, Copy, PartialEq)]
enum Type {
    Bool,
    Int,
    Float,
    Set,
}

struct Variable {
    kind: Type,
    domain: f64,
    introduced: bool,
    degree: f64,
}

/// A name for one variable or for an array of them.
struct Group {
    variables: Vec<usize>,
    /// How many constraints name it. This is added to the degree of its variables at the end.
    uses: usize,
}

#[derive(Default)]
struct ModelCounts<'a> {
    variables: Vec<Variable>,
    groups: HashMap<&'a str, Group>,
    arities: Vec<f64>,
    of_family: [usize; FAMILIES.len() + 1],
    search: Vec<&'a str>,
}

impl<'a> ModelCounts<'a> {
    fn add_variable(&mut self, item: Item<'a>) {
        let Some(name) = item.name() else { return };
        let declared: Vec<&str> = item.type_tokens().skip(1).collect();
        let number = |token: &str| token.parse::<i64>().map_or(0.0, |number| number as f64);
        let (kind, domain) = match declared[..] {
            ["bool"] => (Type::Bool, 2.0),
            ["set", ..] => (Type::Set, UNBOUNDED),
            [first, ..] if is_float(first) => (Type::Float, UNBOUNDED),
            [low, "..", high] => {
                (Type::Int, (number(high) - number(low) + 1.0).clamp(0.0, UNBOUNDED))
            }
            ["{", ..] => (Type::Int, ((declared.len() - 1) / 2) as f64),
            _ => (Type::Int, UNBOUNDED),
        };
        let introduced = item.tokens().any(|token| token == "var_is_introduced");
        self.groups.insert(name, Group { variables: vec![self.variables.len()], uses: 0 });
        self.variables.push(Variable { kind, domain, introduced, degree: 0.0 });
    }

    fn add_array(&mut self, item: Item<'a>) {
        let elements = item.tokens().skip_while(|&token| token != "=");
        let variables: Vec<usize> =
            elements.filter_map(|name| self.groups.get(name)?.variables.first().copied()).collect();
        if let Some(name) = item.name().filter(|_| !variables.is_empty()) {
            self.groups.insert(name, Group { variables, uses: 0 });
        }
    }

    fn add_constraint(&mut self, item: Item<'a>) {
        let mut tokens = item.tokens().skip(1).take_while(|&token| token != "::");
        let name = tokens.next().unwrap_or_default();
        let family =
            FAMILIES.iter().position(|(_, parts)| parts.iter().any(|part| name.contains(part)));
        self.of_family[family.unwrap_or(FAMILIES.len())] += 1;
        let mut arity = 0;
        for token in tokens {
            if let Some(group) = self.groups.get_mut(token) {
                group.uses += 1;
                arity += group.variables.len();
            }
        }
        self.arities.push(arity as f64);
    }

    fn describe(mut self, features: &mut Features) {
        for group in self.groups.values() {
            for &variable in &group.variables {
                self.variables[variable].degree += group.uses as f64;
            }
        }
        let (variables, constraints) = (&self.variables, self.arities.len());
        features.add_size("variables", variables.len() as f64);
        features.add_size("constraints", constraints as f64);
        features.add_size(
            "constraints_per_variable",
            constraints as f64 / variables.len().max(1) as f64,
        );
        for (name, kind) in
            [("bool", Type::Bool), ("int", Type::Int), ("float", Type::Float), ("set", Type::Set)]
        {
            let count = variables.iter().filter(|variable| variable.kind == kind).count();
            features.add_share(&format!("{name}_variables"), count, variables.len());
        }
        let introduced = variables.iter().filter(|variable| variable.introduced).count();
        features.add_share("introduced_variables", introduced, variables.len());
        let bits = variables.iter().map(|variable| variable.domain.max(1.0).log2()).sum();
        features.add_size("search_space_bits", bits);
        features.add_spread("domain", variables.iter().map(|variable| variable.domain));
        features.add_spread("degree", variables.iter().map(|variable| variable.degree));
        features.add_spread("arity", self.arities);

        let families = FAMILIES.iter().map(|&(name, _)| name).chain(["global"]);
        for (name, count) in families.zip(self.of_family) {
            features.add_share(&format!("{name}_constraints"), count, constraints);
        }
        features.add("annotated", f64::from(self.search.contains(&"::")));
        for word in SEARCH_WORDS {
            features.add(word, f64::from(self.search.contains(&word)));
        }
    }
}

#[cfg(test)]
mod tests {
    use std::time::Duration;

    use super::*;
    use crate::fuzz;

    const MODEL: &str = "array [1..2] of int: weights = [1,-1];
        var 1..8: x :: output_var; var {1,3,5}: y; var bool: b :: var_is_introduced; var 0.0..1.5: z;
        array [1..2] of var int: pair :: output_array([1..2]) = [x,y];
        constraint int_lin_le(weights,pair,0); % y is no smaller
        constraint int_eq_reif(x,3,b) :: defines_var(b);
        solve :: int_search(pair,first_fail,indomain_min,complete) maximize x;";

    fn in_time(model: &FlatZinc) -> Features {
        of_flatzinc(model, Instant::now() + Duration::from_secs(3600))
    }

    #[test]
    fn a_small_model_has_the_values_worked_out_on_paper() {
        let features = in_time(&FlatZinc::parse(MODEL.to_owned()).unwrap());
        for (name, value) in [
            ("maximizes", 1.0),
            ("int_variables", 0.5),
            ("float_variables", 0.25),
            ("introduced_variables", 0.25),
            ("linear_constraints", 0.5),
            ("reified_constraints", 0.5),
            ("log_degree_max", 2.0_f64.ln_1p()),
            ("log_arity_mean", 2.0_f64.ln_1p()),
            ("first_fail", 1.0),
            ("input_order", 0.0),
        ] {
            assert_eq!(features.get(name), value, "{name}");
        }
    }

    #[test]
    fn a_damaged_model_is_refused_or_has_finite_features() {
        for text in fuzz::mutants(MODEL) {
            if let Ok(model) = FlatZinc::parse(text.clone()) {
                assert!(in_time(&model).0.iter().all(|(_, value)| value.is_finite()), "{text}");
                model.write(model.read_objective("1"), std::io::sink()).unwrap();
            }
        }
    }
}
