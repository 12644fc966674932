//! A solver that holds only the gates swept so far, and proves facts about them.
//!
//! It decides only variables in a window, which grows from the gates in question towards the
//! inputs. So most proofs stay local, and a model of the whole window is a counterexample. All that
//! it learns follows from the formula by propagation, and goes into the formula's proof.

use tailcut_instances::{Lit, Var};

use crate::{
    cdcl::{
        Options,
        search::{Analyzer, Heap, Usage, assert_clause, asserting_level, forget},
        state::{Conflict, Core, DenseMap},
    },
    circuit::{Circuit, Gate},
    coroutine::Meter,
};

/// A query is given up after this many conflicts.
const MAX_CONFLICTS: usize = 1000;
const CONFLICTS_PER_RESTART: usize = 50;
/// Learned clauses are of little use to queries that come much later.
const MAX_LEARNED: u64 = 5000;
/// The window grows by this many gates, and as many as it has.
const WINDOW_STEP: usize = 16;

pub enum Answer {
    Proved,
    /// Values of the inputs that matter.
    Counterexample(Vec<Lit>),
    Unknown,
}

pub struct Prover<'a> {
    circuit: &'a Circuit<'a>,
    inner: Core,
    gates: DenseMap<Var, Option<&'a Gate>>,
    /// What each variable's positive literal was proved equal to.
    representatives: DenseMap<Var, Lit>,
    window: Window,
    phases: DenseMap<Var, bool>,
    analyzer: Analyzer,
    usage: Usage,
    equivalences: Vec<Vec<Lit>>,
}

struct Window {
    members: Vec<Var>,
    contains: DenseMap<Var, bool>,
    /// How many members have their fanins in it too.
    expanded: usize,
    /// Its open members.
    heap: Heap,
}

impl Window {
    fn insert(&mut self, var: Var) {
        if !std::mem::replace(&mut self.contains[var], true) {
            self.members.push(var);
            self.heap.release(var);
        }
    }

    fn clear(&mut self) {
        self.members.drain(..).for_each(|var| self.contains[var] = false);
        self.expanded = 0;
        self.heap.clear();
    }
}

impl<'a> Prover<'a> {
    /// `outer` must write nothing to its proof until [`Prover::finish`].
    pub fn new(circuit: &'a Circuit<'a>, outer: &mut Core) -> Self {
        let variables = outer.variable_count();
        outer.proof.flush();
        let heap = Heap::new(variables, circuit.gates.iter().map(|gate| gate.output.var()));
        let contains = DenseMap::new(variables, false);
        Self {
            circuit,
            inner: Core::new(variables, Options::default(), outer.proof.clone()),
            gates: DenseMap::new(variables, None),
            representatives: outer.variables().map(|var| var.lit(true)).collect(),
            window: Window { members: Vec::new(), contains, expanded: 0, heap },
            phases: DenseMap::new(variables, false),
            analyzer: Analyzer::default(),
            usage: Usage::default(),
            equivalences: Vec::new(),
        }
    }

    /// Adds the next gate, over representatives. Returns the ticks that this takes.
    pub fn add(&mut self, gate: &'a Gate) -> u64 {
        self.gates[gate.output.var()] = Some(gate);
        for clause in self.circuit.clauses(&gate.clauses) {
            let clause = clause.iter().map(|&lit| self.representative(lit)).collect();
            self.inner.derive_at_root(clause);
        }
        let ticks = 8 * gate.clauses.len() as u64;
        self.inner.ticks += ticks;
        ticks
    }

    pub async fn prove_unit(&mut self, lit: Lit, meter: &mut Meter) -> Answer {
        self.prove(&[lit], meter).await
    }

    /// From then on, `partner` stands for `var`.
    pub async fn prove_equal(&mut self, var: Var, partner: Lit, meter: &mut Meter) -> Answer {
        let clauses = [[var.lit(false), partner], [var.lit(true), !partner]];
        for clause in &clauses {
            match self.prove(clause, meter).await {
                Answer::Proved => {}
                other => return other,
            }
        }
        self.representatives[var] = partner;
        self.equivalences.extend(clauses.map(Vec::from));
        Answer::Proved
    }

    /// The units and equivalences that it has proved, as clauses.
    pub fn finish(mut self) -> Vec<Vec<Lit>> {
        forget(&mut self.inner);
        self.inner.proof.flush();
        let units = self.inner.trail.literals().iter().map(|&unit| vec![unit]);
        units.chain(self.equivalences).chain(self.inner.is_refuted().then(Vec::new)).collect()
    }

    async fn prove(&mut self, clause: &[Lit], meter: &mut Meter) -> Answer {
        clause.iter().for_each(|lit| self.window.insert(lit.var()));
        let answer = self.search(clause, meter).await;
        self.window.clear();
        self.backtrack(0);
        if matches!(answer, Answer::Proved) {
            self.inner.derive_at_root(clause.to_vec());
        }
        if self.inner.statistics.learned > MAX_LEARNED {
            forget(&mut self.inner);
        }
        meter.spend(10 + std::mem::take(&mut self.inner.ticks) as usize).await;
        answer
    }

    /// Looks for a model in which `clause` is false.
    async fn search(&mut self, clause: &[Lit], meter: &mut Meter) -> Answer {
        let mut conflicts = 0;
        while conflicts < MAX_CONFLICTS && !self.inner.is_refuted() {
            if let Err(conflict) = self.inner.propagate() {
                conflicts += 1;
                self.learn_from(conflict, conflicts % CONFLICTS_PER_RESTART == 0);
                meter.spend(std::mem::take(&mut self.inner.ticks) as usize).await;
            } else if let Some(&lit) = clause.get(self.inner.trail.level() as usize) {
                if self.inner.trail.is_true(lit) {
                    return Answer::Proved;
                }
                self.inner.trail.decide(!lit);
            } else if let Some(var) = self.window.heap.next(&self.inner.trail) {
                self.inner.trail.decide(var.lit(self.phases[var]));
                self.inner.ticks += 4;
            } else if !self.widen() {
                let inputs = self.window.members.iter().filter(|&&var| self.gates[var].is_none());
                let value = |var: &Var| var.lit(self.inner.trail.is_true(var.lit(true)));
                return Answer::Counterexample(inputs.map(value).collect());
            }
        }
        Answer::Unknown
    }

    fn learn_from(&mut self, conflict: Conflict, restarts: bool) {
        if self.inner.trail.level() == 0 {
            return self.inner.refute();
        }
        let glue = self.analyzer.analyze(&mut self.inner, conflict, &mut self.usage);
        self.window.heap.bump(&self.analyzer.analyzed);
        self.analyzer.analyzed.iter().for_each(|&var| self.window.insert(var));
        self.inner.ticks += 2 * self.analyzer.analyzed.len() as u64;
        self.analyzer.clear();
        self.backtrack(asserting_level(&self.inner, &self.analyzer.clause));
        assert_clause(&mut self.inner, &self.analyzer.clause, glue);
        if restarts {
            self.backtrack(0);
        }
    }

    /// Adds the fanins of more members to the window. Returns false if it holds them all.
    fn widen(&mut self) -> bool {
        let start = self.window.expanded;
        while self.window.expanded < self.window.members.len().min(2 * start + WINDOW_STEP) {
            let gate = self.gates[self.window.members[self.window.expanded]];
            for fanin in gate.into_iter().flat_map(|gate| self.circuit.fanins(gate)) {
                self.window.insert(self.representatives[fanin].var());
            }
            self.window.expanded += 1;
            self.inner.ticks += 6;
        }
        self.window.expanded > start
    }

    fn representative(&self, lit: Lit) -> Lit {
        let positive = self.representatives[lit.var()];
        if lit.is_positive() { positive } else { !positive }
    }

    fn backtrack(&mut self, level: u32) {
        self.inner.trail.backtrack_with(level, |lit| {
            self.phases[lit.var()] = lit.is_positive();
            if self.window.contains[lit.var()] {
                self.window.heap.release(lit.var());
            }
        });
    }
}
