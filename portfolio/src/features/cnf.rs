//! Features of a formula: its size, the shapes of its clauses, how its variables occur, and what
//! one assignment implies. The families are SATzilla's (Xu, Hutter, Hoos and Leyton-Brown, 2008).

use std::time::Instant;

use tailcut_instances::{Cnf, Encoding, EncodingForm, Lit, Problem, Square};

use super::{Deadline, Features};

/// Literals whose implications are followed, spread evenly over the formula.
const PROBED_LITERALS: usize = 64;

/// Each literal is followed for at most this many implications, which bounds the cost.
const MOST_IMPLICATIONS: usize = 10_000;

/// A square with more candidates than this is not encoded just to be described: its formula could
/// take gigabytes.
const MOST_CANDIDATES: usize = 200_000;

/// The features of a formula, or of a square's encoding.
pub fn of_problem(problem: &Problem, deadline: Instant) -> Features {
    match problem {
        Problem::Cnf(cnf) => {
            of_cnf(cnf.renumbered().as_ref().map_or(cnf, |(dense, _)| dense), deadline)
        }
        Problem::Square(square) => {
            let encoding = Encoding::new(square);
            let is_small = encoding.variable_count() <= MOST_CANDIDATES;
            if let Some(Ok(cnf)) = is_small.then(|| encoding.to_cnf(EncodingForm::Extended)) {
                return of_cnf(&cnf, deadline);
            }
            let mut features =
                of_cnf(&Cnf::with_variables(encoding.variable_count()), Instant::now());
            features.mark_missing_from(1);
            features
        }
    }
}

/// Whether a square is small enough to be described by its encoding.
pub fn is_encoded(square: &Square) -> bool {
    Encoding::new(square).variable_count() <= MOST_CANDIDATES
}

/// Takes time linear in the formula's size.
fn of_cnf(cnf: &Cnf, deadline: Instant) -> Features {
    let mut features = Features::default();
    features.add_size("variables", cnf.variable_count() as f64);
    features.add_size("clauses", cnf.clause_count() as f64);
    features.add_size(
        "clauses_per_variable",
        cnf.clause_count() as f64 / cnf.variable_count().max(1) as f64,
    );

    let mut deadline = Deadline::new(deadline);
    for family in [clause_shapes, occurrences, implications] {
        let first = features.0.len();
        family(cnf, &mut deadline, &mut features);
        if deadline.passed {
            features.mark_missing_from(first);
        }
    }
    features
}

fn clauses<'a>(cnf: &'a Cnf, deadline: &mut Deadline) -> impl Iterator<Item = &'a [Lit]> {
    cnf.clauses().take_while(|_| deadline.allows_a_step())
}

fn clause_shapes(cnf: &Cnf, deadline: &mut Deadline, features: &mut Features) {
    /// Clauses with at least this many literals are counted together.
    const LONG: usize = 8;
    let mut of_length = [0; LONG + 1];
    let (mut horn, mut all_negative, mut all_positive, mut positive_literals) = (0, 0, 0, 0);
    let mut span = 0;
    for clause in clauses(cnf, deadline) {
        let positive = clause.iter().filter(|lit| lit.is_positive()).count();
        of_length[clause.len().min(LONG)] += 1;
        horn += usize::from(positive <= 1);
        all_negative += usize::from(positive == 0);
        all_positive += usize::from(positive == clause.len());
        positive_literals += positive;
        let indices = || clause.iter().map(|lit| lit.var().index());
        span += indices().max().unwrap_or(0) - indices().min().unwrap_or(0);
    }
    for (name, count) in [
        ("unit_clauses", of_length[1]),
        ("binary_clauses", of_length[2]),
        ("ternary_clauses", of_length[3]),
        ("long_clauses", of_length[LONG]),
        ("horn_clauses", horn),
        ("negative_clauses", all_negative),
        ("positive_clauses", all_positive),
    ] {
        features.add_share(name, count, cnf.clause_count());
    }
    features.add_share("positive_literals", positive_literals, cnf.literal_count());
    // Encoders number related variables together; a random formula has no such locality.
    features.add_share("clause_span", span, cnf.clause_count() * cnf.variable_count());
    features.add_spread("clause_length", clauses(cnf, deadline).map(|clause| clause.len() as f64));
}

fn occurrences(cnf: &Cnf, deadline: &mut Deadline, features: &mut Features) {
    let mut counts = vec![[0_u32; 2]; cnf.variable_count()];
    for lit in clauses(cnf, deadline).flatten() {
        counts[lit.var().index()][usize::from(lit.is_positive())] += 1;
    }
    let used = || counts.iter().filter(|&&signs| signs != [0, 0]).map(|signs| signs.map(f64::from));
    features.add_share("used_variables", used().count(), counts.len());
    features.add_share(
        "pure_variables",
        used().filter(|signs| signs.contains(&0.0)).count(),
        counts.len(),
    );
    features.add_spread("occurrences", used().map(|[negative, positive]| negative + positive));
    features.add_spread(
        "imbalance",
        used().map(|[negative, positive]| (negative - positive).abs() / (negative + positive)),
    );
}

/// Failed-literal probing through the binary clauses, on a sample of literals.
fn implications(cnf: &Cnf, deadline: &mut Deadline, features: &mut Features) {
    let mut edges: Vec<(Lit, Lit)> = Vec::new();
    for clause in clauses(cnf, deadline) {
        if let &[first, second] = clause {
            edges.extend([(!first, second), (!second, first)]);
        }
    }
    let graph = Implications::new(&edges, 2 * cnf.variable_count(), deadline);
    let sample = edges
        .iter()
        .step_by((edges.len() / PROBED_LITERALS) | 1)
        .take(if deadline.passed { 0 } else { PROBED_LITERALS });
    let mut visits = vec![0; 2 * cnf.variable_count()];
    let probed: Vec<Consequences> =
        (1..).zip(sample).map(|(visit, &(lit, _))| graph.follow(lit, visit, &mut visits)).collect();
    features.add_spread("implied", probed.iter().map(|found| found.implied as f64));
    features.add_share(
        "failed_probes",
        probed.iter().filter(|found| found.failed).count(),
        probed.len(),
    );
}

/// The binary implication graph, with a linked list of edges for each literal.
struct Implications<'a> {
    edges: &'a [(Lit, Lit)],
    /// The last edge from each literal, counted from 1.
    last: Vec<u32>,
    /// For each edge, the one before it from the same literal.
    previous: Vec<u32>,
}

struct Consequences {
    implied: usize,
    failed: bool,
}

impl<'a> Implications<'a> {
    fn new(edges: &'a [(Lit, Lit)], literals: usize, deadline: &mut Deadline) -> Self {
        let mut last = vec![0; literals];
        let numbered = (1..).zip(edges).take_while(|_| deadline.allows_a_step());
        let previous = numbered
            .map(|(edge, (from, _))| std::mem::replace(&mut last[from.index()], edge))
            .collect();
        Self { edges, last, previous }
    }

    /// `visits` holds, for each literal, the `visit` of the last call that reached it.
    fn follow(&self, start: Lit, visit: u8, visits: &mut [u8]) -> Consequences {
        let mut found = Consequences { implied: 0, failed: false };
        let mut open = vec![start];
        visits[start.index()] = visit;
        while let Some(from) = open.pop().filter(|_| found.implied < MOST_IMPLICATIONS) {
            let mut edge = self.last[from.index()] as usize;
            while let Some(index) = edge.checked_sub(1) {
                let (_, to) = self.edges[index];
                if std::mem::replace(&mut visits[to.index()], visit) != visit {
                    found.implied += 1;
                    found.failed |= visits[(!to).index()] == visit;
                    open.push(to);
                }
                edge = self.previous[index] as usize;
            }
        }
        found
    }
}

#[cfg(test)]
mod tests {
    use std::time::Duration;

    use super::*;

    fn formula(clauses: &[&[i32]]) -> Cnf {
        let mut cnf = Cnf::default();
        for clause in clauses {
            let clause: Vec<_> = clause.iter().filter_map(|&lit| Lit::from_dimacs(lit)).collect();
            cnf.add_clause(&clause);
        }
        cnf
    }

    fn in_time(cnf: &Cnf) -> Features {
        of_cnf(cnf, Instant::now() + Duration::from_secs(3600))
    }

    #[test]
    fn a_small_formula_has_the_values_worked_out_on_paper() {
        let features = in_time(&formula(&[&[-1, 2], &[-2, 3], &[-3, -1], &[1, 2, 4]]));
        assert_eq!(features.get("binary_clauses"), 0.75);
        assert_eq!(features.get("horn_clauses"), 0.75);
        assert_eq!(features.get("positive_literals"), 5.0 / 9.0);
        assert_eq!(features.get("pure_variables"), 0.25);
        assert_eq!(features.get("log_occurrences_max"), 3.0_f64.ln_1p());
        // Literal 1 implies 2, 3, -1, -2 and -3. It starts two of the six edges.
        assert_eq!(features.get("log_implied_max"), 5.0_f64.ln_1p());
        assert_eq!(features.get("failed_probes"), 2.0 / 6.0);
    }

    #[test]
    fn degenerate_formulas_have_finite_features() {
        for cnf in [formula(&[]), formula(&[&[]]), formula(&[&[1, -1], &[1, 1]])] {
            assert!(in_time(&cnf).0.iter().all(|(_, value)| value.is_finite()));
        }
    }

    #[test]
    fn past_the_deadline_only_the_sizes_are_known() {
        let cnf = formula(&[&[1, 2], &[-1, 2]]);
        let late = of_cnf(&cnf, Instant::now());
        assert_eq!(late.0.len(), in_time(&cnf).0.len());
        assert_eq!(late.0.iter().filter(|(_, value)| !value.is_nan()).count(), 3);
    }
}
