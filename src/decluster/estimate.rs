//! What one method makes of one variable in one zone.

use super::{CellOptions, CellWeights, Distribution, Division, Samples, Variable, cell_weights};
use crate::error::Result;

/// Where an estimate's weights come from.
#[derive(Clone, Debug)]
enum Basis {
    Polygons(Box<Division>),
    Cells(CellWeights),
}

#[derive(Clone, Debug)]
pub(crate) struct Estimate {
    basis: Basis,
    /// The input rows that count, rising. `samples` and `weights` follow their order.
    pub rows: Vec<usize>,
    pub samples: Samples,
    /// They sum to 1.
    pub weights: Vec<f64>,
    pub naive: Distribution,
    pub weighted: Distribution,
    /// The volume and mass of rock, where enough is known.
    pub volume: Option<f64>,
    pub tonnes: Option<f64>,
}

/// Samples of no thickness hold ground but no rock, and a zone of only those has no mean.
fn hold_rock(variable: &Variable, rows: &[usize]) -> bool {
    rows.iter().any(|&row| variable.support_at(row) > 0.0)
}

impl Estimate {
    /// None if no sample has any weight.
    pub fn by_polygons(variable: &Variable, division: Division) -> Result<Option<Self>> {
        if !hold_rock(variable, &division.rows) {
            return Ok(None);
        }
        let (rows, sizes) = (division.rows.clone(), division.sizes.clone());
        let samples = variable.samples(&rows)?;
        let weights = samples.weights_from(sizes.clone());
        Self::new(variable, Basis::Polygons(Box::new(division)), rows, samples, weights, Some(sizes)).map(Some)
    }

    /// `space` is the area or volume that the rows stand for, if it is known. None if no sample has any weight.
    pub fn by_cells(
        variable: &Variable,
        rows: Vec<usize>,
        options: &CellOptions,
        space: Option<f64>,
    ) -> Result<Option<Self>> {
        if !hold_rock(variable, &rows) {
            return Ok(None);
        }
        let samples = variable.samples(&rows)?;
        let cells = cell_weights(&samples, options)?;
        let sizes = space.map(|space| cells.shares.iter().map(|share| share * space).collect());
        let weights = cells.weights.clone();
        Self::new(variable, Basis::Cells(cells), rows, samples, weights, sizes).map(Some)
    }

    fn new(
        variable: &Variable,
        basis: Basis,
        rows: Vec<usize>,
        samples: Samples,
        weights: Vec<f64>,
        sizes: Option<Vec<f64>>,
    ) -> Result<Self> {
        let solid_sizes = sizes.filter(|_| variable.heights.is_some() || variable.thickness.is_some());
        let total = |factor: fn(&Variable, usize) -> f64| {
            let sizes = solid_sizes.as_ref()?;
            Some(rows.iter().zip(sizes).map(|(&row, size)| size * factor(variable, row)).sum())
        };
        let volume = total(Variable::thickness_at);
        let tonnes = total(Variable::support_at).filter(|_| variable.density.is_some());
        let (naive, weighted) =
            rayon::join(|| Distribution::naive(&samples.values), || Distribution::new(&samples.values, &weights));
        Ok(Self { basis, rows, samples, weights, naive: naive?, weighted: weighted?, volume, tonnes })
    }

    pub fn division(&self) -> Option<&Division> {
        match &self.basis {
            Basis::Polygons(division) => Some(division),
            Basis::Cells(_) => None,
        }
    }

    pub fn cells(&self) -> Option<&CellWeights> {
        match &self.basis {
            Basis::Polygons(_) => None,
            Basis::Cells(cells) => Some(cells),
        }
    }

    /// The row with the most weight, and that weight.
    pub fn heaviest(&self) -> (usize, f64) {
        let weighed = self.rows.iter().copied().zip(self.weights.iter().copied());
        weighed.fold((0, 0.0), |most, each| if each.1 > most.1 { each } else { most })
    }

    /// The share of the area or volume that is in cells which the boundary cuts.
    pub fn edge_share(&self) -> Option<f64> {
        // A sum of nothing is -0.
        self.division().map(|division| division.on_edge.abs() / division.sizes.iter().sum::<f64>())
    }
}
