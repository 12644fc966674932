//! What cube and conquer needs of clause learning.

use tailcut_instances::{Cnf, Lit};

use super::{
    Cdcl, Options,
    search::{Searcher, Split, VariableCounts},
};

/// Each of these needs the searcher, so a round of simplification must not be under way.
impl Cdcl {
    /// An engine that counts the variables of its learned clauses, and whose proof lets it bring
    /// back an eliminated variable that another worker has split on.
    pub(crate) fn for_cubes(formula: &Cnf, mut options: Options) -> Self {
        options.restores_variables = true;
        let mut engine = Self::new(formula, options);
        engine.subscribers.counts = Some(VariableCounts::new(engine.variables));
        engine
    }

    /// Forks that all search as this engine does. Their cubes are what makes them differ.
    pub(crate) fn fork_alike(self, count: usize) -> Vec<Self> {
        let variables = self.variables;
        let mut forks = self.fork_with(count, |_| 0);
        forks
            .iter_mut()
            .for_each(|fork| fork.subscribers.counts = Some(VariableCounts::new(variables)));
        forks
    }

    /// Searches within `cube` from now on. The `lemmas` must follow from the formula, and be in the
    /// proof.
    pub(crate) fn assume(&mut self, cube: &[Lit], lemmas: &Cnf) {
        self.subscribers.counts.iter_mut().for_each(VariableCounts::clear);
        // Extending would undo a model that the lucky phase has left on the trail.
        if !cube.is_empty() {
            let searcher = self.searching();
            lemmas.clauses().for_each(|lemma| searcher.core.proof.add(lemma));
            searcher.extend(searcher.core.variable_count(), lemmas, cube);
        }
    }

    /// After an unsatisfiable verdict, the assumptions that cannot all hold.
    pub(crate) fn failed_assumptions(&self) -> &[Lit] {
        self.searcher.as_ref().map_or(&[], |searcher| searcher.failed_assumptions())
    }

    /// A good way to halve the current cube, unless the search of it has not shown one yet.
    pub(crate) fn choose_split(&mut self) -> Option<Split> {
        let searcher = self.searcher.as_mut()?;
        let split = searcher.choose_split(self.subscribers.counts.as_ref()?);
        self.work = searcher.work();
        split
    }

    /// Adds a clause to the proof for good, where every worker's later steps can use it.
    pub(crate) fn prove(&mut self, clause: &[Lit]) {
        let proof = &mut self.searching().core.proof;
        proof.add(clause);
        proof.flush();
    }

    fn searching(&mut self) -> &mut Searcher {
        self.searcher.as_mut().expect("no round is under way")
    }
}
