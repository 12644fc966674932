//! Solves a formula whose parity (XOR) constraints form cycles, on which resolution can need
//! exponential time (Urquhart 1987).
//!
//! Gaussian elimination first removes the variables that occur in those constraints alone. Clause
//! learning then searches the other clauses, and propagates the equations that are left.

mod check;

use tailcut_instances::{Assignment, Cnf, Var};
use tailcut_strategies::{Budget, Search, Verdict, Work};

use super::declined::Declined;
use crate::{
    bits::Bits,
    cdcl::{Cdcl, Equation, Gauss, Options},
    coroutine::Meter,
    xors::{self, Xor},
};

/// The bits of the matrix that is eliminated once: 64 MiB.
const MAX_BITS: usize = 1 << 29;
/// The bits of the matrix that the search propagates, all of which it may read for each decision.
const MAX_PROPAGATED_BITS: usize = 1 << 21;
/// It gives up unless one clause in this many is part of a cycle of constraints.
const CLAUSES_PER_PARITY_CLAUSE: usize = 50;

pub(super) struct ParitySearch {
    engine: Cdcl,
    definitions: Definitions,
}

/// What elimination leaves of a formula.
pub(crate) struct Reduced {
    pub clauses: Cnf,
    pub gauss: Gauss,
    pub definitions: Definitions,
}

/// The way back to the eliminated variables.
pub(crate) struct Definitions {
    columns: Columns,
    /// Each gives an eliminated variable, that of its first column, from those of later columns.
    equations: Vec<Equation>,
}

/// The variables of the constraints. Those to eliminate come first.
struct Columns {
    variables: Vec<Var>,
    eliminated: usize,
}

/// An equation, and which of the constraints it is the sum of.
struct Sum {
    equation: Equation,
    pivot: usize,
    terms: Bits,
}

impl ParitySearch {
    /// The search, or `None` if the constraints contradict each other.
    pub async fn prepare(
        formula: &Cnf,
        options: Options,
        meter: &mut Meter,
    ) -> Result<Option<Self>, Declined> {
        let xors = constraints(formula, meter).await;
        let covered: usize = xors.iter().map(|xor| xor.clauses.len()).sum();
        if covered * CLAUSES_PER_PARITY_CLAUSE <= formula.clause_count() {
            return Err(Declined::Unsuited("few clauses are parity constraints that form cycles"));
        }
        let reduced = reduce(formula, &xors, &[], MAX_PROPAGATED_BITS, meter).await?;
        Ok(reduced.map(|Reduced { clauses, gauss, definitions }| Self {
            engine: Cdcl::with_parities(&clauses, gauss, options),
            definitions,
        }))
    }

    pub fn advance(&mut self, budget: Budget) -> Option<Verdict<Assignment>> {
        Some(self.engine.advance(budget, None)?.map(|model| self.definitions.extend(model)))
    }

    pub fn work(&self) -> Work {
        self.engine.work()
    }
}

/// The parity constraints of a normalized formula that lie on cycles.
pub(crate) async fn constraints(formula: &Cnf, meter: &mut Meter) -> Vec<Xor> {
    meter.spend(xors::TICKS_PER_CLAUSE * formula.clause_count()).await;
    on_cycles(xors::find(formula), formula.variable_count())
}

/// Eliminates the variables that occur in `xors` alone, except those `wanted`. Returns `None` if the
/// constraints contradict each other.
pub(crate) async fn reduce(
    formula: &Cnf,
    xors: &[Xor],
    wanted: &[Var],
    max_propagated_bits: usize,
    meter: &mut Meter,
) -> Result<Option<Reduced>, Declined> {
    let (columns, clauses) = split(formula, xors, wanted);
    let too_many = Declined::Unsuited("the parity constraints are too many");
    if xors.len() * (xors.len() + columns.variables.len()) > MAX_BITS {
        return Err(too_many);
    }
    check::constraints(formula, xors)?;
    meter.spend(2 * formula.literal_count()).await;

    let (sums, contradiction) = eliminate(xors, &columns, formula.variable_count(), meter).await;
    if let Some(terms) = contradiction {
        return check::sum(xors, &terms, &[], true).map(|()| None);
    }
    let (definitions, left): (Vec<Sum>, Vec<Sum>) =
        sums.into_iter().partition(|sum| sum.pivot < columns.eliminated);
    let kept = &columns.variables[columns.eliminated..];
    if left.len() * kept.len() > max_propagated_bits {
        return Err(too_many);
    }
    let mut equations = Vec::new();
    for Sum { equation: Equation { columns: all, is_odd }, terms, .. } in left {
        let mut narrow = Bits::zeros(kept.len());
        all.ones().for_each(|column| narrow.set(column - columns.eliminated, true));
        let variables: Vec<Var> = narrow.ones().map(|column| kept[column]).collect();
        check::sum(xors, &terms, &variables, is_odd)?;
        meter.spend(10 * terms.ones().count()).await;
        equations.push(Equation { columns: narrow, is_odd });
    }
    let gauss = Gauss::new(kept.to_vec(), equations);
    let equations = definitions.into_iter().map(|sum| sum.equation).collect();
    let definitions = Definitions { columns, equations };
    Ok(Some(Reduced { clauses, gauss, definitions }))
}

impl Definitions {
    /// The variables that the reduced formula does not have. A model of it may give them any values.
    pub fn eliminated(&self) -> &[Var] {
        &self.columns.variables[..self.columns.eliminated]
    }

    /// Gives values to the eliminated variables, by back substitution.
    pub fn extend(&self, mut model: Assignment) -> Assignment {
        let variables = &self.columns.variables;
        let mut values = Bits::zeros(variables.len());
        variables
            .iter()
            .enumerate()
            .for_each(|(column, &var)| values.set(column, model.value(var)));
        for Equation { columns, is_odd } in self.equations.iter().rev() {
            if let Some(pivot) = columns.ones().next().filter(|_| columns.dot(&values) != *is_odd) {
                values.set(pivot, !values.get(pivot));
                model.set(variables[pivot].lit(values.get(pivot)));
            }
        }
        model
    }
}

/// Drops, again and again, the constraints that share at most one variable with the others. Unit
/// propagation on their clauses finds all that they imply.
fn on_cycles(xors: Vec<Xor>, variables: usize) -> Vec<Xor> {
    // For each variable, how many constraints have it, and the exclusive or of their indices.
    let mut holders = vec![(0_u32, 0); variables];
    for (index, xor) in xors.iter().enumerate() {
        for var in &xor.variables {
            let (count, rest) = &mut holders[var.index()];
            (*count, *rest) = (*count + 1, *rest ^ index);
        }
    }
    let mut is_kept = vec![true; xors.len()];
    let mut waiting: Vec<usize> = (0..xors.len()).collect();
    while let Some(index) = waiting.pop() {
        let own = &xors[index].variables;
        if is_kept[index] && own.iter().filter(|var| holders[var.index()].0 > 1).count() < 2 {
            is_kept[index] = false;
            for var in own {
                let (count, rest) = &mut holders[var.index()];
                (*count, *rest) = (*count - 1, *rest ^ index);
                waiting.extend((*count == 1).then_some(*rest));
            }
        }
    }
    xors.into_iter().zip(is_kept).filter_map(|(xor, is_kept)| is_kept.then_some(xor)).collect()
}

/// The columns, and the clauses that have no variable to eliminate.
fn split(formula: &Cnf, xors: &[Xor], wanted: &[Var]) -> (Columns, Cnf) {
    let is_parity = xors::clause_mask(formula, xors);
    let mut is_kept = vec![false; formula.variable_count()];
    wanted.iter().for_each(|var| is_kept[var.index()] = true);
    for (clause, _) in formula.clauses().zip(is_parity).filter(|(_, is_parity)| !is_parity) {
        clause.iter().for_each(|lit| is_kept[lit.var().index()] = true);
    }
    let mut variables: Vec<Var> =
        xors.iter().flat_map(|xor| xor.variables.iter().copied()).collect();
    variables.sort_unstable_by_key(|var| (is_kept[var.index()], var.index()));
    variables.dedup();
    let eliminated = variables.partition_point(|var| !is_kept[var.index()]);

    let mut others = Cnf::with_variables(formula.variable_count());
    let stays =
        formula.clauses().filter(|clause| clause.iter().all(|lit| is_kept[lit.var().index()]));
    stays.for_each(|clause| others.add_clause(clause));
    (Columns { variables, eliminated }, others)
}

/// A basis in which no sum has the pivot of an earlier one, and any constraints that add up to 0 = 1.
async fn eliminate(
    xors: &[Xor],
    columns: &Columns,
    variables: usize,
    meter: &mut Meter,
) -> (Vec<Sum>, Option<Bits>) {
    let mut column_of = vec![0; variables];
    columns.variables.iter().enumerate().for_each(|(column, var)| column_of[var.index()] = column);
    let mut basis: Vec<Sum> = Vec::new();
    for (index, xor) in xors.iter().enumerate() {
        let mut equation =
            Equation { columns: Bits::zeros(columns.variables.len()), is_odd: xor.is_odd };
        xor.variables.iter().for_each(|var| equation.columns.set(column_of[var.index()], true));
        let (mut terms, mut words) = (Bits::zeros(xors.len()), 0);
        terms.set(index, true);
        for earlier in &basis {
            if equation.columns.get(earlier.pivot) {
                equation.add(&earlier.equation);
                terms.add(&earlier.terms);
                words += equation.columns.word_count() + terms.word_count();
            }
        }
        meter.spend(basis.len() / 8 + words / 16 + 20).await;
        let first = equation.columns.ones().next();
        match first {
            Some(pivot) => basis.push(Sum { equation, pivot, terms }),
            None if equation.is_odd => return (basis, Some(terms)),
            None => {}
        }
    }
    (basis, None)
}
