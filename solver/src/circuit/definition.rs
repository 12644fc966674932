//! Decides whether some clauses define a variable: whether they cannot all hold without it.

use smallvec::SmallVec;
use tailcut_instances::{Cnf, Lit, Var};

/// The most variables that a gate reads, unless it is a conjunction.
pub(crate) const MAX_FANIN: usize = 10;
/// The branches after which the search for a definition is given up.
const MAX_BRANCHES: usize = 300;
const NONE: u32 = u32::MAX;

/// A literal that is true exactly if one of its forcing clauses has no other true literal.
pub(crate) struct Gate {
    pub output: Lit,
    /// The indices of the clauses that define it. Those that hold `output` come first.
    pub clauses: SmallVec<[u32; 6]>,
    forcing: usize,
}

impl Gate {
    /// The gate that is true only if it must be. `clauses` are all that hold `output`.
    pub(super) fn one_sided(output: Lit, clauses: &[u32]) -> Self {
        Self { output, clauses: clauses.into(), forcing: clauses.len() }
    }

    pub fn forcing(&self) -> &[u32] {
        &self.clauses[..self.forcing]
    }

    /// The defining clauses that hold the negation of the output.
    pub fn opposing(&self) -> &[u32] {
        &self.clauses[self.forcing..]
    }
}

/// A clause without the variable to define, over local numbers.
#[derive(Clone, Copy)]
struct Short {
    positive: u64,
    negative: u64,
}

/// The clauses, one bit each, that refute a branch, and the variables that they name.
#[derive(Clone, Copy)]
struct Core {
    clauses: u128,
    variables: u64,
}

pub(super) struct Definer<'a> {
    formula: &'a Cnf,
    /// Scratch for each literal, which is [`NONE`] between calls.
    binary_with: Vec<u32>,
    locals: Vec<Var>,
    shorts: Vec<Short>,
    branches: usize,
    ticks: usize,
}

impl<'a> Definer<'a> {
    pub fn new(formula: &'a Cnf) -> Self {
        let binary_with = vec![NONE; 2 * formula.variable_count()];
        Self { formula, binary_with, locals: Vec::new(), shorts: Vec::new(), branches: 0, ticks: 0 }
    }

    pub fn take_ticks(&mut self) -> usize {
        std::mem::take(&mut self.ticks)
    }

    /// The gate that some of these clauses of `var` make.
    pub fn define(&mut self, var: Var, clauses: &[u32]) -> Option<Gate> {
        self.ticks += 2 + 2 * clauses.len();
        (self.conjunction(var.lit(true), clauses))
            .or_else(|| self.conjunction(var.lit(false), clauses))
            .or_else(|| self.any_function(var, clauses))
    }

    /// Finds a clause of `output` whose other literals each exclude it.
    fn conjunction(&mut self, output: Lit, clauses: &[u32]) -> Option<Gate> {
        let formula = self.formula;
        let implied = clauses.iter().filter_map(|&index| match *formula.clause(index as usize) {
            [own, other] | [other, own] if own == !output => Some((other, index)),
            _ => None,
        });
        implied.clone().for_each(|(lit, index)| self.binary_with[lit.index()] = index);
        let gate = clauses.iter().find_map(|&index| {
            let others = formula.clause(index as usize).iter().filter(|&&lit| lit != output);
            let binaries = others.map(|&lit| self.binary_with[(!lit).index()]);
            let is_gate = binaries.clone().all(|binary| binary != NONE);
            is_gate.then(|| Gate {
                output,
                clauses: [index].into_iter().chain(binaries).collect(),
                forcing: 1,
            })
        });
        implied.for_each(|(lit, _)| self.binary_with[lit.index()] = NONE);
        gate
    }

    fn any_function(&mut self, var: Var, clauses: &[u32]) -> Option<Gate> {
        self.localize(var, clauses)?;
        self.branches = 0;
        let core = self.refute(Short { positive: 0, negative: 0 })?;
        let used = (0..).zip(clauses).filter(|&(bit, _)| core.clauses >> bit & 1 == 1);
        let (positive, negative): (Vec<u32>, Vec<u32>) = used
            .map(|(_, &index)| index)
            .partition(|&index| self.formula.clause(index as usize).contains(&var.lit(true)));
        let (output, forcing, opposing) = match positive.len() <= negative.len() {
            true => (var.lit(true), positive, negative),
            false => (var.lit(false), negative, positive),
        };
        (core.variables.count_ones() as usize <= MAX_FANIN).then(|| Gate {
            output,
            forcing: forcing.len(),
            clauses: forcing.into_iter().chain(opposing).collect(),
        })
    }

    /// Fills `shorts`, unless the clauses or their variables are too many for the masks.
    fn localize(&mut self, var: Var, clauses: &[u32]) -> Option<()> {
        self.locals.clear();
        self.shorts.clear();
        for &index in (clauses.len() <= u128::BITS as usize).then_some(clauses)? {
            let mut short = Short { positive: 0, negative: 0 };
            for lit in self.formula.clause(index as usize).iter().filter(|lit| lit.var() != var) {
                let local = self.locals.iter().position(|&known| known == lit.var());
                let bit = 1_u64.checked_shl(local.unwrap_or(self.locals.len()) as u32)?;
                self.locals.extend(local.is_none().then_some(lit.var()));
                *(if lit.is_positive() { &mut short.positive } else { &mut short.negative }) |= bit;
                self.ticks += 1;
            }
            self.shorts.push(short);
        }
        Some(())
    }

    /// Backtracking with backjumps, from the literals that `assigned` makes true.
    fn refute(&mut self, assigned: Short) -> Option<Core> {
        self.branches += 1;
        self.ticks += 1 + self.shorts.len() / 4;
        let open = |short: &Short| {
            (short.positive | short.negative) & !(assigned.positive | assigned.negative)
        };
        let is_unsatisfied = |(_, short): &(usize, &Short)| {
            short.positive & assigned.positive | short.negative & assigned.negative == 0
        };
        let unsatisfied = self.shorts.iter().enumerate().filter(is_unsatisfied);
        let (index, &shortest) = unsatisfied.min_by_key(|(_, short)| open(short).count_ones())?;
        if open(&shortest) == 0 {
            let variables = shortest.positive | shortest.negative;
            return Some(Core { clauses: 1 << index, variables });
        }
        (self.branches < MAX_BRANCHES).then_some(())?;
        let bit = 1 << open(&shortest).trailing_zeros();
        let first = self.refute(Short { positive: assigned.positive | bit, ..assigned })?;
        if first.variables & bit == 0 {
            return Some(first);
        }
        let second = self.refute(Short { negative: assigned.negative | bit, ..assigned })?;
        Some(Core {
            clauses: first.clauses | second.clauses,
            variables: first.variables | second.variables,
        })
    }
}
