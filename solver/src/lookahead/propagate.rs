//! Supposes one literal, propagates it, and measures how much that simplifies the formula.

use std::collections::BTreeMap;

use tailcut_instances::Lit;

use super::{
    residual::{Clause, Residual, shortened_weight},
    values::Values,
};

/// A longer clause is not read again for each literal that it loses, which takes quadratic time.
const MAX_REREAD_LENGTH: usize = 256;

/// The binary clauses that a literal creates.
#[derive(Clone, Copy, Default)]
pub(super) struct Reduction {
    pub count: u32,
    /// Each clause counts for what its two literals would go on to constrain.
    pub weight: f32,
}

struct Conflict;

#[derive(Default)]
pub(super) struct Propagator {
    /// The last look-ahead's literal, and all that followed from it.
    pub implied: Vec<Lit>,
    new_binaries: Vec<[Lit; 2]>,
    longer_weight: f32,
    /// For each very long clause that this look-ahead has met, how many literals it has left.
    remaining: BTreeMap<Clause, usize>,
    pub ticks: u64,
    pub propagations: u64,
}

impl Propagator {
    /// What supposing `lit` does, or `None` if it fails. Leaves `values` as it found them.
    pub fn look_ahead(
        &mut self,
        lit: Lit,
        residual: &Residual,
        values: &mut Values,
    ) -> Option<Reduction> {
        self.implied.clear();
        self.new_binaries.clear();
        self.longer_weight = 0.0;
        if !self.remaining.is_empty() {
            self.remaining.clear();
        }
        let outcome = self.propagate(lit, residual, values);
        let reduction = outcome.ok().map(|()| self.measure(residual, values));
        self.propagations += self.implied.len() as u64;
        values.retract();
        reduction
    }

    /// Follows binary clauses as far as they go before each look at longer ones, since most
    /// failures show there.
    fn propagate(
        &mut self,
        lit: Lit,
        residual: &Residual,
        values: &mut Values,
    ) -> Result<(), Conflict> {
        self.imply(lit, values)?;
        let (mut binary_head, mut longer_head) = (0, 0);
        loop {
            while let Some(&lit) = self.implied.get(binary_head) {
                binary_head += 1;
                let others = &residual.binaries[!lit];
                self.ticks += 1 + others.len() as u64 / 4;
                others.iter().try_for_each(|&other| self.imply(other, values))?;
            }
            let Some(&lit) = self.implied.get(longer_head) else { return Ok(()) };
            longer_head += 1;
            self.shorten_ternaries(!lit, residual, values)?;
            self.shorten_longer(!lit, residual, values)?;
        }
    }

    #[inline]
    fn shorten_ternaries(
        &mut self,
        falsified: Lit,
        residual: &Residual,
        values: &mut Values,
    ) -> Result<(), Conflict> {
        let pairs = &residual.ternaries[falsified];
        self.ticks += pairs.len() as u64 / 2;
        for &[a, b] in pairs {
            if values.is_false(a) {
                self.imply(b, values)?;
            } else if values.is_false(b) {
                self.imply(a, values)?;
            } else {
                self.new_binaries.push([a, b]);
            }
        }
        Ok(())
    }

    #[inline]
    fn shorten_longer(
        &mut self,
        falsified: Lit,
        residual: &Residual,
        values: &mut Values,
    ) -> Result<(), Conflict> {
        for &clause in &residual.longer[falsified] {
            let literals = residual.literals(clause);
            if literals.len() > MAX_REREAD_LENGTH && self.count_down(clause, literals, values) > 2 {
                continue;
            }
            self.ticks += 1 + literals.len() as u64 / 8;
            let (mut open, mut last, mut is_satisfied) = (0, [falsified; 2], false);
            for &lit in literals {
                let is_open = !values.is_false(lit);
                last = if is_open { [lit, last[0]] } else { last };
                open += usize::from(is_open);
                is_satisfied |= values.is_true(lit);
            }
            match open {
                _ if is_satisfied => {}
                0 | 1 => self.imply(last[0], values)?,
                2 => self.new_binaries.push(last),
                _ => self.longer_weight += shortened_weight(open),
            }
        }
        Ok(())
    }

    /// Notes that a very long clause has lost a literal, and returns how many it has left.
    #[cold]
    fn count_down(&mut self, clause: Clause, literals: &[Lit], values: &Values) -> usize {
        self.ticks += 2;
        let remaining = self.remaining.entry(clause).or_insert_with(|| {
            self.ticks += literals.len() as u64 / 8;
            literals.iter().filter(|&&lit| !values.is_fixed(!lit)).count()
        });
        *remaining = remaining.saturating_sub(1);
        *remaining
    }

    #[inline]
    fn imply(&mut self, lit: Lit, values: &mut Values) -> Result<(), Conflict> {
        if values.is_false(lit) {
            return Err(Conflict);
        }
        if !values.is_true(lit) {
            values.suppose(lit);
            self.implied.push(lit);
        }
        Ok(())
    }

    fn measure(&self, residual: &Residual, values: &Values) -> Reduction {
        let mut reduction = Reduction { count: 0, weight: self.longer_weight };
        for &[a, b] in &self.new_binaries {
            let is_open = !(values.is_true(a) | values.is_true(b));
            let weight = residual.weights[(!a).index()] * residual.weights[(!b).index()];
            reduction.count += u32::from(is_open);
            reduction.weight += weight * f32::from(is_open);
        }
        reduction
    }
}
