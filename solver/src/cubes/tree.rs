//! The binary tree of cubes. The path to a node is its cube, so the leaves always cover every
//! assignment. A node is closed once its cube is known to hold no solution.

use rand::RngCore;
use tailcut_instances::Lit;

use crate::cdcl::Split;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct NodeId(usize);

impl NodeId {
    pub const ROOT: Self = Self(0);
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum State {
    Open,
    /// Open, but left to another machine.
    Foreign,
    /// A worker is searching it.
    Taken,
    Split([NodeId; 2]),
    Closed,
}

#[derive(Clone, Copy)]
struct Edge {
    parent: NodeId,
    lit: Lit,
}

struct Node {
    edge: Option<Edge>,
    state: State,
    /// Its part of the root, judged by the splits above it alone.
    share: f64,
    /// What refuting it is expected to cost, given all that was seen near it.
    guess: f64,
}

pub struct Tree {
    nodes: Vec<Node>,
    /// Every open node, and some that no longer are.
    open: Vec<NodeId>,
}

/// An open node that was drawn at random.
pub struct Draw {
    pub node: NodeId,
    /// The chance that it had of being drawn.
    pub chance: f64,
}

impl Tree {
    pub fn new() -> Self {
        let root = Node { edge: None, state: State::Open, share: 1.0, guess: 1.0 };
        Self { nodes: vec![root], open: vec![NodeId::ROOT] }
    }

    pub fn cube(&self, node: NodeId) -> Vec<Lit> {
        let mut cube: Vec<Lit> = self.edges_above(node).map(|edge| edge.lit).collect();
        cube.reverse();
        cube
    }

    /// The node `levels` above this one.
    pub fn ancestor(&self, node: NodeId, levels: usize) -> NodeId {
        self.edges_above(node).take(levels).last().map_or(node, |edge| edge.parent)
    }

    pub fn is_closed(&self, node: NodeId) -> bool {
        self.nodes[node.0].state == State::Closed
    }

    /// Whether any leaf is open or being searched, not counting those of other machines.
    pub fn has_own_work(&self) -> bool {
        self.nodes.iter().rev().any(|node| matches!(node.state, State::Open | State::Taken))
    }

    pub fn guess(&self, node: NodeId) -> f64 {
        self.nodes[node.0].guess
    }

    pub fn set_guess(&mut self, node: NodeId, guess: f64) {
        // Deep trees would otherwise reach zero or infinity.
        self.nodes[node.0].guess = guess.clamp(1e-30, 1e30);
    }

    pub fn open_nodes(&mut self) -> &[NodeId] {
        self.open.retain(|node| self.nodes[node.0].state == State::Open);
        &self.open
    }

    /// Draws an open node: half of the time in proportion to its guess, and otherwise to its share.
    /// Guesses send the search where the work is, and shares keep a wrong guess from hiding a cube.
    pub fn draw(&mut self, random: &mut impl RngCore) -> Option<Draw> {
        self.open_nodes();
        let nodes = || self.open.iter().map(|&node| (node, &self.nodes[node.0]));
        let guesses: f64 = nodes().map(|(_, node)| node.guess).sum();
        let shares: f64 = nodes().map(|(_, node)| node.share).sum();
        let mut left = uniform(random);
        let mut draws = nodes().map(|(id, node)| Draw {
            node: id,
            chance: f64::midpoint(node.guess / guesses, node.share / shares),
        });
        let last = draws.next_back()?;
        let is_drawn = |draw: &Draw| {
            left -= draw.chance;
            left < 0.0
        };
        Some(draws.find(is_drawn).unwrap_or(last))
    }

    pub fn take(&mut self, node: NodeId) {
        debug_assert!(self.nodes[node.0].state == State::Open);
        self.nodes[node.0].state = State::Taken;
    }

    /// Splits a leaf. The first child has the split's literal, and the second its negation.
    pub fn split(&mut self, node: NodeId, split: Split) -> [NodeId; 2] {
        let Node { state, share, guess, .. } = self.nodes[node.0];
        debug_assert!(matches!(state, State::Open | State::Foreign | State::Taken));
        let state = if state == State::Foreign { State::Foreign } else { State::Open };
        let parts = [(split.lit, split.share), (!split.lit, 1.0 - split.share)];
        let children = parts.map(|(lit, part)| {
            let (edge, share) = (Some(Edge { parent: node, lit }), (share * part).max(1e-30));
            self.nodes.push(Node { edge, state, share, guess: guess * part });
            NodeId(self.nodes.len() - 1)
        });
        self.nodes[node.0].state = State::Split(children);
        if state == State::Open {
            self.open.extend(children);
        }
        children
    }

    /// Closes a node and all below it. Returns the ancestors that this closes, from the bottom up.
    pub fn close(&mut self, node: NodeId) -> Vec<NodeId> {
        let mut below = vec![node];
        while let Some(node) = below.pop() {
            if let State::Split(children) =
                std::mem::replace(&mut self.nodes[node.0].state, State::Closed)
            {
                below.extend(children);
            }
        }
        let (mut closed, mut top) = (Vec::new(), node);
        while let Some(Edge { parent, .. }) = self.nodes[top.0].edge
            && let State::Split(children) = self.nodes[parent.0].state
            && children.iter().all(|&child| self.is_closed(child))
        {
            self.nodes[parent.0].state = State::Closed;
            closed.push(parent);
            top = parent;
        }
        closed
    }

    /// Follows `cube` from the root as far as the tree's splits agree with it. Returns the node
    /// reached, and the literals of the cube that are left.
    pub fn follow<'a>(&self, mut cube: &'a [Lit]) -> (NodeId, &'a [Lit]) {
        let mut node = NodeId::ROOT;
        while let State::Split(children) = self.nodes[node.0].state
            && let [next, rest @ ..] = cube
            && let Some(child) = (children.into_iter())
                .find(|child| self.nodes[child.0].edge.is_some_and(|edge| edge.lit == *next))
        {
            (node, cube) = (child, rest);
        }
        (node, cube)
    }

    /// Whether it is a leaf that no worker here has taken.
    pub fn is_free_leaf(&self, node: NodeId) -> bool {
        matches!(self.nodes[node.0].state, State::Open | State::Foreign)
    }

    pub fn leave_to_others(&mut self, node: NodeId) {
        self.nodes[node.0].state = State::Foreign;
    }

    /// Opens the leaves that were left to other machines.
    pub fn reclaim(&mut self) {
        self.open_nodes();
        for (index, node) in self.nodes.iter_mut().enumerate() {
            if node.state == State::Foreign {
                node.state = State::Open;
                self.open.push(NodeId(index));
            }
        }
    }

    fn edges_above(&self, node: NodeId) -> impl Iterator<Item = Edge> {
        std::iter::successors(self.nodes[node.0].edge, |edge| self.nodes[edge.parent.0].edge)
    }
}

/// A number from 0 up to 1.
pub fn uniform(random: &mut impl RngCore) -> f64 {
    (random.next_u64() >> 11) as f64 / (1_u64 << 53) as f64
}

#[cfg(test)]
mod tests {
    use rand::SeedableRng;
    use tailcut_instances::Var;

    use super::*;

    fn on(index: usize, share: f64) -> Split {
        Split { lit: Var::from_index(index).lit(true), share }
    }

    #[test]
    fn the_root_closes_only_with_its_last_leaf() {
        let mut tree = Tree::new();
        let [left, right] = tree.split(NodeId::ROOT, on(0, 0.5));
        let [first, second] = tree.split(left, on(1, 0.5));
        assert!(tree.close(first).is_empty() && tree.close(right).is_empty());
        assert_eq!(tree.open_nodes(), [second]);
        assert_eq!(tree.close(second), [left, NodeId::ROOT]);
    }

    #[test]
    fn a_node_is_drawn_as_often_as_its_chance_says() {
        let mut tree = Tree::new();
        let [left, right] = tree.split(NodeId::ROOT, on(0, 0.2));
        [left, right].into_iter().for_each(|node| tree.set_guess(node, 7.0));
        let mut random = rand_xoshiro::Xoshiro256PlusPlus::seed_from_u64(1);
        let draws = (0..4000).filter_map(|_| tree.draw(&mut random));
        let chances: Vec<f64> =
            draws.filter(|draw| draw.node == left).map(|draw| draw.chance).collect();
        assert!((chances[0] - 0.35).abs() < 1e-9 && (1300..1500).contains(&chances.len()));
    }
}
