//! Grows a tree from the root down. A [`Splitter`] decides what happens at each node.

use super::tree::Tree;

/// A rule for splitting nodes.
pub(super) trait Splitter {
    /// The training rows that reach a node, with whatever else it inherits from its parent.
    type Node<'a>;
    type Leaf;

    fn split<'a>(&mut self, node: Self::Node<'a>) -> Decision<Self::Node<'a>, Self::Leaf>;
}

pub(super) enum Decision<N, L> {
    Split { feature: usize, threshold: f32, below: N, above: N },
    Leaf(L),
}

pub(super) fn grow<S: Splitter>(splitter: &mut S, node: S::Node<'_>) -> Tree<S::Leaf> {
    match splitter.split(node) {
        Decision::Leaf(leaf) => Tree::Leaf(leaf),
        Decision::Split { feature, threshold, below, above } => {
            Tree::split(feature, threshold, grow(splitter, below), grow(splitter, above))
        }
    }
}
