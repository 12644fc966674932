//! Grows the thesis's Gini tree with `smartcore`, and copies it into our own form.
//!
//! The nodes of `smartcore`'s tree are private, so they are read from its serialized form. That form
//! may change in any release: every field that is read must be there, or training fails.

use serde::Deserialize;
use serde_json::Value;
use smartcore::{
    linalg::basic::matrix::DenseMatrix,
    tree::decision_tree_classifier::{DecisionTreeClassifier, DecisionTreeClassifierParameters},
};

use super::example::{Example, Tally};
use crate::learn::Tree;

const DEPTH: u16 = 6;
const SMALLEST_LEAF: usize = 3;

/// `smartcore` failed, or its tree does not have the form that is read here.
#[derive(Debug)]
pub(crate) struct SmartcoreError(pub String);

#[derive(Deserialize)]
struct Grown {
    nodes: Vec<Node>,
}

/// With `deserialize_with`, a missing field is an error rather than `None`, which would mean a leaf.
#[derive(Deserialize)]
struct Node {
    split_feature: usize,
    #[serde(deserialize_with = "Option::deserialize")]
    split_value: Option<f64>,
    #[serde(deserialize_with = "Option::deserialize")]
    true_child: Option<usize>,
    #[serde(deserialize_with = "Option::deserialize")]
    false_child: Option<usize>,
}

/// The unpruned tree over `features`. It is one leaf if there is no feature, or only one class.
pub(super) fn full_tree(
    examples: &[&Example],
    features: &[usize],
) -> Result<Tree<Tally>, SmartcoreError> {
    let all = tally(examples);
    if features.is_empty() || all.short == 0 || all.long == 0 {
        return Ok(Tree::Leaf(all));
    }
    read(grow(examples, features)?, examples, features)
}

fn grow(examples: &[&Example], features: &[usize]) -> Result<Value, SmartcoreError> {
    let row = |example: &&Example| {
        features.iter().map(|&feature| f64::from(example.features[feature])).collect()
    };
    let rows = DenseMatrix::from_2d_vec(&examples.iter().map(row).collect()).map_err(failure)?;
    let labels: Vec<u8> = examples.iter().map(|example| u8::from(example.is_long)).collect();
    let limits = DecisionTreeClassifierParameters::default()
        .with_max_depth(DEPTH)
        .with_min_samples_leaf(SMALLEST_LEAF);
    let tree = DecisionTreeClassifier::fit(&rows, &labels, limits).map_err(failure)?;
    serde_json::to_value(&tree).map_err(failure)
}

fn read(
    serialized: Value,
    examples: &[&Example],
    features: &[usize],
) -> Result<Tree<Tally>, SmartcoreError> {
    let Grown { nodes } = serde_json::from_value(serialized).map_err(failure)?;
    // Every node must be reached: a binary tree has one leaf more than it has splits.
    subtree(&nodes, 0, examples, features)
        .filter(|tree| 2 * tree.leaves() - 1 == nodes.len())
        .ok_or_else(|| failure("its nodes do not form a tree"))
}

/// The tree under node `index`, with the `examples` that reach each leaf counted.
fn subtree(
    nodes: &[Node],
    index: usize,
    examples: &[&Example],
    features: &[usize],
) -> Option<Tree<Tally>> {
    let node = nodes.get(index)?;
    let (first, second) = match (node.true_child, node.false_child) {
        (None, None) => return Some(Tree::Leaf(tally(examples))),
        (Some(first), Some(second)) if first.min(second) > index => (first, second),
        _ => return None,
    };
    let (feature, threshold) = (*features.get(node.split_feature)?, node.split_value? as f32);
    let (below, above): (Vec<_>, Vec<_>) =
        examples.iter().partition(|example| example.features[feature] <= threshold);
    let below = subtree(nodes, first, &below, features)?;
    Some(Tree::split(feature, threshold, below, subtree(nodes, second, &above, features)?))
}

fn tally(examples: &[&Example]) -> Tally {
    let long = examples.iter().filter(|example| example.is_long).count();
    Tally { short: (examples.len() - long) as u32, long: long as u32 }
}

fn failure(reason: impl ToString) -> SmartcoreError {
    SmartcoreError(reason.to_string())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_change_in_the_fields_of_smartcore_is_an_error() {
        let example =
            |run: u8| Example { features: vec![f32::from(run)], is_long: run >= 10, group: 0 };
        let examples = Vec::from_iter((0..20).map(example));
        let examples = Vec::from_iter(&examples);
        let text = grow(&examples, &[0]).unwrap().to_string();
        let read = |text: &str| read(text.parse().unwrap(), &examples, &[0]);

        let [short, long] =
            [(10, 0), (0, 10)].map(|(short, long)| Tree::Leaf(Tally { short, long }));
        assert_eq!(read(&text).unwrap(), Tree::split(0, 9.5, short, long));
        for field in ["nodes", "split_feature", "split_value", "true_child", "false_child"] {
            let SmartcoreError(reason) = read(&text.replace(field, "renamed")).unwrap_err();
            assert!(reason.contains(field), "{reason}");
        }
        let unlinked =
            text.replace("_child\":1", "_child\":null").replace("_child\":2", "_child\":null");
        assert!(read(&unlinked).is_err() && read(r#"{"nodes":[]}"#).is_err());
    }
}
