//! Recursive model rotation. An assignment that breaks just one member of a core shows that the
//! member is necessary. Flipping a variable mends it, and often breaks just one other.

use std::ops::Range;

use tailcut_instances::{Assignment, Cnf, Lit};

use super::formula::Membership;

pub(super) struct Rotation<'a> {
    formula: &'a Cnf,
    members: &'a [Range<usize>],
    /// For each literal, the members that have it.
    occurrences: Vec<Vec<usize>>,
}

enum Step {
    /// Makes a literal true, and goes on if that breaks one member in doubt and no other.
    Try {
        lit: Lit,
        broken: usize,
    },
    Undo(Lit),
}

impl<'a> Rotation<'a> {
    pub fn new(formula: &'a Cnf, members: &'a [Range<usize>]) -> Self {
        let mut occurrences = vec![Vec::new(); 2 * formula.variable_count()];
        for (member, clauses) in members.iter().enumerate() {
            for lit in clauses.clone().flat_map(|index| formula.clause(index)) {
                if occurrences[lit.index()].last() != Some(&member) {
                    occurrences[lit.index()].push(member);
                }
            }
        }
        Self { formula, members, occurrences }
    }

    /// `model` satisfies every member that is not dropped, except `broken`.
    pub fn mark_necessary(&self, broken: usize, mut model: Assignment, states: &mut [Membership]) {
        let mut steps = Vec::new();
        self.mark(broken, &model, states, &mut steps);
        while let Some(step) = steps.pop() {
            let (lit, broken) = match step {
                Step::Try { lit, broken } => (lit, broken),
                Step::Undo(lit) => {
                    model.set(!lit);
                    continue;
                }
            };
            model.set(lit);
            steps.push(Step::Undo(lit));
            let others =
                self.occurrences[(!lit).index()].iter().copied().filter(|&member| member != broken);
            let mut now_broken = [broken].into_iter().chain(others).filter(|&member| {
                states[member] != Membership::Dropped && self.false_clause(member, &model).is_some()
            });
            if let (Some(only), None) = (now_broken.next(), now_broken.next())
                && states[only] == Membership::InDoubt
            {
                self.mark(only, &model, states, &mut steps);
            }
        }
    }

    fn mark(
        &self,
        broken: usize,
        model: &Assignment,
        states: &mut [Membership],
        steps: &mut Vec<Step>,
    ) {
        states[broken] = Membership::Necessary;
        let flips = self.false_clause(broken, model).into_iter().flatten();
        steps.extend(flips.map(|&lit| Step::Try { lit, broken }));
    }

    fn false_clause(&self, member: usize, model: &Assignment) -> Option<&[Lit]> {
        let mut clauses = self.members[member].clone().map(|index| self.formula.clause(index));
        clauses.find(|clause| !clause.iter().any(|&lit| model.satisfies(lit)))
    }
}
