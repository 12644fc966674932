//! Régin's filter: which edges of a bipartite graph are in some perfect matching.
//!
//! Take any one perfect matching, and let each value point to the values that its owner could take
//! instead. An edge is in a perfect matching exactly when it stays within one strongly connected
//! component of that graph (Régin, AAAI 1994).

use super::BitSet;

/// The values of each domain that some perfect matching uses, or `None` if there is no such
/// matching. A variable with an empty domain, and a value in no domain, are not in the graph.
pub(super) fn supported(domains: &[BitSet]) -> Option<Vec<BitSet>> {
    let Matching { owners, taken: mut left, .. } = Matching::perfect(domains)?;
    let successors = |value: usize| domains[owners[value]];
    let mut supported = domains.to_vec();
    while let Some(root) = left.first() {
        let component = component_of(root, left, successors);
        for value in component.members() {
            supported[owners[value]] = successors(value) & component;
        }
        left = left & !component;
    }
    Some(supported)
}

/// The vertices of `within` that `root` reaches and that reach it.
fn component_of(root: usize, within: BitSet, successors: impl Fn(usize) -> BitSet) -> BitSet {
    let start = BitSet::from_iter([root]);
    let (mut reached, mut frontier) = (start, start);
    while !frontier.is_empty() {
        let next = frontier.members().fold(BitSet::EMPTY, |next, vertex| next | successors(vertex));
        frontier = next & within & !reached;
        reached = reached | frontier;
    }
    let mut component = start;
    loop {
        let before = component;
        for vertex in (reached & !component).members() {
            if !(successors(vertex) & component).is_empty() {
                component.insert(vertex);
            }
        }
        if component == before {
            return component;
        }
    }
}

struct Matching<'a> {
    domains: &'a [BitSet],
    /// The variable that holds each taken value.
    owners: Vec<usize>,
    taken: BitSet,
}

impl<'a> Matching<'a> {
    fn perfect(domains: &'a [BitSet]) -> Option<Self> {
        let mut matching = Self { domains, owners: vec![0; domains.len()], taken: BitSet::EMPTY };
        let mut values = BitSet::EMPTY;
        for (variable, &domain) in domains.iter().enumerate() {
            values = values | domain;
            let mut tried = BitSet::EMPTY;
            if !domain.is_empty() && !matching.augment(variable, &mut tried) {
                return None;
            }
        }
        (matching.taken == values).then_some(matching)
    }

    /// Finds `variable` a value, moving others along a path that avoids the values `tried`.
    fn augment(&mut self, variable: usize, tried: &mut BitSet) -> bool {
        let domain = self.domains[variable];
        let value = (domain & !self.taken).first().or_else(|| {
            let untried = domain & !*tried;
            *tried = *tried | domain;
            untried.members().find(|&value| self.augment(self.owners[value], tried))
        });
        let Some(value) = value else { return false };
        self.owners[value] = variable;
        self.taken.insert(value);
        true
    }
}
