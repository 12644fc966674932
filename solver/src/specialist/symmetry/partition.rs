//! An ordered partition of the vertices into cells, and its refinement until it is equitable: until the
//! vertices of a cell have equally many neighbours in each cell (McKay and Piperno 2014).
//!
//! No step depends on how the vertices are numbered. So if an automorphism maps one partition to
//! another, it also maps their refinements, cell by cell.

use std::collections::VecDeque;

use tailcut_strategies::run_seed;

use super::graph::{Graph, Vertex};
use crate::coroutine::Meter;

/// The edge to a literal's negation counts this much, which tells it from any number of other edges.
const NEGATION: u64 = 1 << 32;

/// A cell is named by the place of its first element.
pub(super) type Cell = u32;

#[derive(Clone)]
pub(super) struct Partition {
    elements: Vec<Vertex>,
    places: Vec<u32>,
    cells: Vec<Cell>,
    /// For each cell.
    lengths: Vec<u32>,
    /// A hash of all the splits that have made it. Partitions that differ in it cannot be mapped.
    pub trace: u64,
}

impl Partition {
    pub fn cell_of(&self, vertex: Vertex) -> Cell {
        self.cells[vertex as usize]
    }

    pub fn members(&self, cell: Cell) -> &[Vertex] {
        &self.elements[cell as usize..][..self.lengths[cell as usize] as usize]
    }

    /// The members of a vertex's cell.
    pub fn cellmates(&self, vertex: Vertex) -> &[Vertex] {
        self.members(self.cell_of(vertex))
    }

    fn move_to(&mut self, vertex: Vertex, place: u32) {
        let (from, displaced) = (self.places[vertex as usize], self.elements[place as usize]);
        self.elements.swap(from as usize, place as usize);
        (self.places[displaced as usize], self.places[vertex as usize]) = (from, place);
    }

    /// Makes some vertices of `cell` a cell of their own, at its end.
    fn split_off(&mut self, cell: Cell, vertices: &[Vertex]) -> Cell {
        self.lengths[cell as usize] -= vertices.len() as u32;
        let new = cell + self.lengths[cell as usize];
        self.lengths[new as usize] = vertices.len() as u32;
        for (&vertex, place) in vertices.iter().zip(new..) {
            self.move_to(vertex, place);
            self.cells[vertex as usize] = new;
        }
        new
    }
}

pub(super) struct Refiner<'a> {
    graph: &'a Graph,
    /// The cells whose neighbours are still to be counted.
    splitters: VecDeque<Cell>,
    is_splitter: Vec<bool>,
    /// For each vertex, its neighbours in the current splitter. All 0 in between.
    counts: Vec<u64>,
    touched: Vec<Vertex>,
}

impl<'a> Refiner<'a> {
    pub fn new(graph: &'a Graph) -> Self {
        let vertices = graph.vertex_count();
        let (is_splitter, counts) = (vec![false; vertices], vec![0; vertices]);
        Self { graph, splitters: VecDeque::new(), is_splitter, counts, touched: Vec::new() }
    }

    /// The coarsest equitable partition that keeps literals and clauses apart, and fixes unused literals.
    pub async fn equitable(&mut self, meter: &mut Meter) -> Partition {
        let (vertices, literals) = (self.graph.vertex_count() as u32, self.graph.literals as u32);
        let identity: Vec<Vertex> = (0..vertices).collect();
        let mut partition = Partition {
            places: identity.clone(),
            elements: identity,
            cells: (0..vertices)
                .map(|vertex| if vertex < literals { 0 } else { literals })
                .collect(),
            lengths: vec![0; vertices as usize],
            trace: 0,
        };
        for cell in [0..literals, literals..vertices].into_iter().filter(|cell| !cell.is_empty()) {
            partition.lengths[cell.start as usize] = cell.len() as u32;
            self.enqueue(cell.start);
        }
        for unused in (0..literals).filter(|&vertex| self.graph.is_unused(vertex)) {
            partition.split_off(0, &[unused]);
        }
        self.refine(&mut partition, meter).await;
        partition
    }

    /// Gives a vertex of an equitable partition a cell of its own, and makes that equitable again.
    pub async fn single_out(
        &mut self,
        partition: &mut Partition,
        vertex: Vertex,
        meter: &mut Meter,
    ) {
        if partition.cellmates(vertex).len() > 1 {
            let cell = partition.split_off(partition.cell_of(vertex), &[vertex]);
            self.enqueue(cell);
            self.refine(partition, meter).await;
        }
    }

    async fn refine(&mut self, partition: &mut Partition, meter: &mut Meter) {
        while let Some(splitter) = self.splitters.pop_front() {
            self.is_splitter[splitter as usize] = false;
            let edges = self.count_neighbours(partition.members(splitter));
            let mut touched = std::mem::take(&mut self.touched);
            touched.sort_unstable_by_key(|&vertex| {
                (partition.cell_of(vertex), self.counts[vertex as usize])
            });
            let mut rest = &touched[..];
            while let Some(&first) = rest.first() {
                let cell = partition.cell_of(first);
                let count =
                    rest.iter().take_while(|&&vertex| partition.cell_of(vertex) == cell).count();
                self.split(partition, cell, &rest[..count]);
                rest = &rest[count..];
            }
            meter.spend(6 + edges / 2 + 3 * touched.len()).await;
            touched.drain(..).for_each(|vertex| self.counts[vertex as usize] = 0);
            self.touched = touched;
        }
    }

    /// Returns the number of edges.
    fn count_neighbours(&mut self, splitter: &[Vertex]) -> usize {
        let mut edges = 0;
        for &vertex in splitter {
            let listed = self.graph.neighbours(vertex).iter().map(|&neighbour| (neighbour, 1));
            let negation = self.graph.is_literal(vertex).then_some((vertex ^ 1, NEGATION));
            listed.chain(negation).for_each(|(neighbour, weight)| {
                if self.counts[neighbour as usize] == 0 {
                    self.touched.push(neighbour);
                }
                self.counts[neighbour as usize] += weight;
                edges += 1;
            });
        }
        edges
    }

    /// Splits a cell by the counts of its `touched` members, which are sorted by them.
    fn split(&mut self, partition: &mut Partition, cell: Cell, touched: &[Vertex]) {
        let count = |vertex: &Vertex| self.counts[*vertex as usize];
        let mut parts = smallvec::SmallVec::<[Cell; 8]>::from_slice(&[cell]);
        for group in touched.chunk_by(|a, b| count(a) == count(b)).rev() {
            if group.len() < partition.members(cell).len() {
                parts.push(partition.split_off(cell, group));
                partition.trace =
                    run_seed(partition.trace ^ count(&group[0]), parts[parts.len() - 1].into());
            }
        }
        // The counts in the largest part follow from those in the others and in the whole.
        let largest = parts.iter().copied().max_by_key(|&part| partition.members(part).len());
        let spared = largest.filter(|_| !self.is_splitter[cell as usize]);
        parts.into_iter().filter(|&part| Some(part) != spared).for_each(|part| self.enqueue(part));
    }

    fn enqueue(&mut self, cell: Cell) {
        if !std::mem::replace(&mut self.is_splitter[cell as usize], true) {
            self.splitters.push_back(cell);
        }
    }
}
