//! Rows of features, with each column sorted into a few bins so that a split is found without sorting.

pub(super) const BINS: usize = 32;

/// Bin edges are read off a sample of about this many rows.
const EDGE_SAMPLE: usize = 2048;

pub(crate) struct FeatureMatrix {
    rows: Vec<Vec<f32>>,
    columns: Vec<Column>,
}

pub(super) struct Column {
    /// Bin `b` holds the values above edge `b - 1` and up to edge `b`.
    pub edges: Vec<f32>,
    /// The bin of each row.
    pub bins: Vec<u8>,
}

impl FeatureMatrix {
    /// A matrix of these rows, which are finite and of one length.
    pub fn new(rows: Vec<Vec<f32>>) -> Self {
        let width = rows.first().map_or(0, Vec::len);
        let columns = (0..width).map(|feature| Column::new(&rows, feature)).collect();
        Self { rows, columns }
    }

    pub fn len(&self) -> usize {
        self.rows.len()
    }

    pub fn row(&self, index: usize) -> &[f32] {
        &self.rows[index]
    }

    /// The features that have more than one value.
    pub(super) fn varying_features(&self) -> Vec<usize> {
        (0..self.columns.len()).filter(|&feature| !self.columns[feature].edges.is_empty()).collect()
    }

    pub(super) fn column(&self, feature: usize) -> &Column {
        &self.columns[feature]
    }
}

impl Column {
    fn new(rows: &[Vec<f32>], feature: usize) -> Self {
        let sample = rows.iter().step_by(rows.len().div_ceil(EDGE_SAMPLE));
        let mut sorted: Vec<f32> = sample.map(|row| row[feature]).collect();
        sorted.sort_unstable_by(f32::total_cmp);
        let edge_after = |value: f32| {
            let next = sorted.get(sorted.partition_point(|&other| other <= value))?;
            Some(value.midpoint(*next))
        };
        let quantiles = (1..BINS).map(|bin| sorted[bin * (sorted.len() - 1) / BINS]);
        let mut edges: Vec<f32> = quantiles.filter_map(edge_after).collect();
        edges.dedup();
        let bin = |row: &Vec<f32>| edges.partition_point(|&edge| edge < row[feature]) as u8;
        Self { bins: rows.iter().map(bin).collect(), edges }
    }
}
