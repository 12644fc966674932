//! Explains choices and conflicts as the lines of an exact cover.
//!
//! In the *extended* encoding every line is spelled out: it is a choice whose candidates all
//! conflict. The *minimal* encoding leaves the rest to counting. Say that `p` choices share no
//! candidate, and that each candidate is in `k` cliques of conflicts, out of at most `k p`. A model
//! picks at least `p` candidates, and no two in a clique. So it picks exactly one in each choice
//! and exactly one in each clique, and both are lines.

use super::{Lists, neighbours};

/// The most lines that a candidate may be on. It keeps the work in proportion to the formula.
const LINE_LIMIT: usize = 32;

/// The candidates of each line, if some lines mean just the same as the choices and conflicts.
pub(super) fn explain(
    mut choices: Vec<Vec<u32>>,
    conflicts: Vec<[u32; 2]>,
    candidates: usize,
) -> Option<Lists> {
    for choice in &mut choices {
        choice.sort_unstable();
        choice.dedup();
    }
    choices.sort_unstable();
    choices.dedup();
    let mut memberships = vec![0; candidates];
    choices.iter().flatten().for_each(|&candidate| memberships[candidate as usize] += 1);
    if memberships.iter().any(|count| !(1..=LINE_LIMIT).contains(count)) {
        return None;
    }

    let mut graph = Conflicts::new(candidates, conflicts);
    let mut lines = Lists::new();
    let mut all_conflict = true;
    for choice in &choices {
        all_conflict &= graph.explain_by(choice);
        lines.push(choice.iter().copied());
    }
    if all_conflict && graph.is_explained() {
        return Some(lines);
    }
    if memberships.iter().any(|&count| count > 1) {
        return None;
    }
    let (cliques, memberships) = graph.remaining_cliques()?;
    let per_candidate = memberships.iter().copied().max().filter(|&most| most > 0)?;
    // A line with a single candidate has no conflict to show it.
    let singles = (0..)
        .zip(&memberships)
        .flat_map(|(candidate, &count)| std::iter::repeat_n(candidate, per_candidate - count));
    if cliques.len() + singles.clone().count() > per_candidate * choices.len() {
        return None;
    }
    cliques.iter().for_each(|clique| lines.push(clique.iter().copied()));
    singles.for_each(|candidate| lines.push([candidate]));
    Some(lines)
}

/// The graph of conflicts, which remembers the edges that no line explains yet.
struct Conflicts {
    rivals: Lists,
    unexplained: Vec<Vec<u32>>,
    /// Scratch: the vertices marked with `stamp` make up the set at hand.
    marks: Vec<u64>,
    stamp: u64,
}

impl Conflicts {
    fn new(candidates: usize, edges: Vec<[u32; 2]>) -> Self {
        let repeated = neighbours(candidates, edges.iter().copied());
        drop(edges);
        let mut last_seen_from = vec![usize::MAX; candidates];
        let mut rivals = Lists::new();
        for (vertex, list) in repeated.iter().enumerate() {
            rivals.push(list.iter().copied().filter(|&rival| {
                std::mem::replace(&mut last_seen_from[rival as usize], vertex) != vertex
            }));
        }
        drop(repeated);
        let unexplained = rivals.iter().map(<[u32]>::to_vec).collect();
        Self { rivals, unexplained, marks: vec![0; candidates], stamp: 0 }
    }

    fn is_explained(&self) -> bool {
        self.unexplained.iter().all(Vec::is_empty)
    }

    /// Counts the edges within `line` as explained, and says whether it is a clique.
    fn explain_by(&mut self, line: &[u32]) -> bool {
        self.stamp += 1;
        line.iter().for_each(|&vertex| self.marks[vertex as usize] = self.stamp);
        let inside = |rival: &u32| self.marks[*rival as usize] == self.stamp;
        let mut is_clique = true;
        for &vertex in line {
            is_clique &= self.rivals[vertex].iter().filter(|r| inside(r)).count() + 1 == line.len();
            self.unexplained[vertex as usize].retain(|rival| !inside(rival));
        }
        is_clique
    }

    /// Cliques that explain the edges left, and the number of them that each vertex is in.
    fn remaining_cliques(mut self) -> Option<(Lists, Vec<usize>)> {
        let mut cliques = Lists::new();
        let mut memberships = vec![0; self.rivals.len()];
        for vertex in 0..self.rivals.len() as u32 {
            while let Some(&rival) = self.unexplained[vertex as usize].first() {
                let clique = self.grow_clique(vertex, rival);
                self.explain_by(&clique);
                for &member in &clique {
                    memberships[member as usize] += 1;
                    if memberships[member as usize] > LINE_LIMIT {
                        return None;
                    }
                }
                cliques.push(clique);
            }
        }
        Some((cliques, memberships))
    }

    /// A maximal clique around an edge.
    fn grow_clique(&mut self, first: u32, second: u32) -> Vec<u32> {
        let mut clique = vec![first];
        let mut common = self.rivals[first].to_vec();
        let mut next = Some(second);
        while let Some(member) = next {
            clique.push(member);
            self.stamp += 1;
            self.rivals[member].iter().for_each(|&rival| self.marks[rival as usize] = self.stamp);
            common.retain(|&vertex| self.marks[vertex as usize] == self.stamp);
            next = common.last().copied();
        }
        clique
    }
}
