//! Sparse random graphs that have a colouring with three colours.

use tailcut_strategies::run_seed;

const VERTICES: usize = 100;

/// Sparse enough for most runs to be short, and for some to thrash.
const EDGES: usize = 215;

pub struct Graph {
    pub name: String,
    pub neighbours: Vec<Vec<usize>>,
}

impl Graph {
    /// No edge joins two vertices with the same remainder by 3.
    pub fn random(seed: u64) -> Self {
        let vertex = |draw| (run_seed(seed, draw) % VERTICES as u64) as usize;
        let pairs = (0..).map(|edge| (vertex(2 * edge), vertex(2 * edge + 1)));
        let mut neighbours = vec![Vec::new(); VERTICES];
        for (a, b) in pairs.filter(|(a, b)| a % 3 != b % 3).take(EDGES) {
            neighbours[a].push(b);
            neighbours[b].push(a);
        }
        Self { name: format!("graph-{seed}"), neighbours }
    }

    pub fn is_coloured_by(&self, colours: &[usize]) -> bool {
        let differs = |(vertex, others): (usize, &Vec<usize>)| {
            others.iter().all(|&other| colours[other] != colours[vertex])
        };
        self.neighbours.iter().enumerate().all(differs)
    }
}
