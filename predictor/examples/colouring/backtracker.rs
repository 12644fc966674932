//! A small backtracker that knows nothing of tailcut. It colours next a vertex with the fewest
//! colours left, and breaks ties at random.

use crate::graph::Graph;

const COLOURS: usize = 3;

/// The colour of each vertex.
pub type Answer = Vec<usize>;

pub struct Backtracker<'a> {
    graph: &'a Graph,
    colours: Vec<Option<usize>>,
    /// For each vertex and colour, how many neighbours have that colour.
    blocked: Vec<[u8; COLOURS]>,
    /// The coloured vertices, in order.
    pub path: Vec<usize>,
    random: u64,
    pub steps: u64,
    pub dead_ends: u64,
}

pub enum Step {
    Searching,
    Coloured(Answer),
    Impossible,
}

impl<'a> Backtracker<'a> {
    pub fn new(graph: &'a Graph) -> Self {
        let size = graph.neighbours.len();
        let (colours, blocked) = (vec![None; size], vec![[0; COLOURS]; size]);
        Self { graph, colours, blocked, path: Vec::new(), random: 0, steps: 0, dead_ends: 0 }
    }

    /// Starts again, with other ties broken.
    pub fn reset(&mut self, seed: u64) {
        *self = Self {
            random: seed,
            steps: self.steps,
            dead_ends: self.dead_ends,
            ..Self::new(self.graph)
        };
    }

    /// Colours one more vertex or, at a dead end, gives the latest choice its next colour.
    pub fn step(&mut self) -> Step {
        let Some(vertex) = self.choose() else {
            return Step::Coloured(self.colours.iter().flatten().copied().collect());
        };
        self.steps += 1;
        if self.colour(vertex, 0) {
            return Step::Searching;
        }
        self.dead_ends += 1;
        while let Some((vertex, colour)) = self.undo() {
            if self.colour(vertex, colour + 1) {
                return Step::Searching;
            }
        }
        Step::Impossible
    }

    pub fn size(&self) -> usize {
        self.colours.len()
    }

    /// How many uncoloured vertices have this many colours left.
    pub fn count_with(&self, choices: usize) -> usize {
        (0..self.size()).filter(|&vertex| self.choices(vertex) == Some(choices)).count()
    }

    fn choose(&mut self) -> Option<usize> {
        self.random = self.random.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
        let first = (self.random >> 33) as usize % self.size();
        let open = (first..self.size())
            .chain(0..first)
            .filter_map(|vertex| Some((vertex, self.choices(vertex)?)));
        open.min_by_key(|&(_, choices)| choices).map(|(vertex, _)| vertex)
    }

    fn choices(&self, vertex: usize) -> Option<usize> {
        let free = self.blocked[vertex].iter().filter(|&&neighbours| neighbours == 0);
        self.colours[vertex].is_none().then(|| free.count())
    }

    /// Gives `vertex` its first free colour from `lowest` on, if it has one.
    fn colour(&mut self, vertex: usize, lowest: usize) -> bool {
        self.colours[vertex] = (lowest..COLOURS).find(|&colour| self.blocked[vertex][colour] == 0);
        let Some(colour) = self.colours[vertex] else { return false };
        self.graph.neighbours[vertex].iter().for_each(|&other| self.blocked[other][colour] += 1);
        self.path.push(vertex);
        true
    }

    fn undo(&mut self) -> Option<(usize, usize)> {
        let vertex = self.path.pop()?;
        let colour = self.colours[vertex].take()?;
        self.graph.neighbours[vertex].iter().for_each(|&other| self.blocked[other][colour] -= 1);
        Some((vertex, colour))
    }
}
