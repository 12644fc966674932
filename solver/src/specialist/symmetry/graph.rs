//! The graph whose automorphisms are the symmetries of a formula.

use tailcut_instances::Cnf;

/// The code of a literal, or a greater number for a clause.
pub(super) type Vertex = u32;

/// A binary clause is an edge between its literals, and any other a vertex with an edge to each. The
/// edge between a literal and its negation is not listed.
pub(super) struct Graph {
    pub literals: usize,
    starts: Vec<u32>,
    neighbours: Vec<Vertex>,
}

impl Graph {
    pub fn new(formula: &Cnf) -> Self {
        let literals = 2 * formula.variable_count();
        let vertices = literals + formula.clauses().filter(|clause| clause.len() != 2).count();
        let mut starts = vec![0; vertices + 1];
        for_each_arc(formula, |from, _| starts[from as usize] += 1);
        (1..starts.len()).for_each(|vertex| starts[vertex] += starts[vertex - 1]);
        let mut neighbours = vec![0; starts[vertices] as usize];
        for_each_arc(formula, |from, to| {
            starts[from as usize] -= 1;
            neighbours[starts[from as usize] as usize] = to;
        });
        Self { literals, starts, neighbours }
    }

    pub fn vertex_count(&self) -> usize {
        self.starts.len() - 1
    }

    #[inline]
    pub fn is_literal(&self, vertex: Vertex) -> bool {
        (vertex as usize) < self.literals
    }

    /// Whether it is a literal whose variable is in no clause.
    pub fn is_unused(&self, vertex: Vertex) -> bool {
        self.is_literal(vertex)
            && [vertex, vertex ^ 1].iter().all(|&own| self.neighbours(own).is_empty())
    }

    pub fn used_variables(&self) -> usize {
        (0..self.literals as Vertex).step_by(2).filter(|&vertex| !self.is_unused(vertex)).count()
    }

    #[inline]
    pub fn neighbours(&self, vertex: Vertex) -> &[Vertex] {
        let vertex = vertex as usize;
        &self.neighbours[self.starts[vertex] as usize..self.starts[vertex + 1] as usize]
    }
}

fn for_each_arc(formula: &Cnf, mut visit: impl FnMut(Vertex, Vertex)) {
    let mut both_ways = |one, other| [visit(one, other), visit(other, one)];
    let mut vertex = 2 * formula.variable_count() as Vertex;
    for clause in formula.clauses() {
        if let [first, second] = clause {
            both_ways(first.code(), second.code());
        } else {
            for lit in clause {
                both_ways(vertex, lit.code());
            }
            vertex += 1;
        }
    }
}
