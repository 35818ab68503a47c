//! A zone divided among samples, as polygons or as polyhedra.

use std::sync::Arc;

use super::{Sites, Solid, Variable};
use crate::layer::Shapes;
use crate::tessellation::{Checks, Partition};

/// One row's part of a zone.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Holding {
    pub row: usize,
    /// An area or a volume.
    pub size: f64,
    /// Whether the boundary cuts its cell.
    pub on_edge: bool,
    /// Its polygon among the division's shapes, which the samples of one hole share.
    pub shape: usize,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Division {
    /// For the rows that get any space, rising.
    pub holdings: Vec<Holding>,
    pub unassigned_area: f64,
    pub unassigned_volume: f64,
    /// For each of the model's distances, the share of each site's part that lies within it, by the site's row.
    pub within: Arc<Vec<Vec<f64>>>,
    /// Empty for polyhedra.
    pub shapes: Arc<Shapes>,
    pub unassigned: Shapes,
    /// Rows with a piece that a gap in the zone cuts off from them.
    pub across_gaps: Vec<usize>,
    pub checks: Checks,
}

impl Division {
    pub(super) fn of_polygons(partition: Partition, sites: Option<&Sites>) -> Self {
        let cells = partition.cells.iter().enumerate();
        let mut holdings: Vec<Holding> = cells
            .map(|(shape, cell)| Holding { row: cell.sample, size: cell.area, on_edge: cell.on_edge, shape })
            .collect();
        if let Some(sites) = sites {
            let divided = |site: Holding| {
                sites.members(site.row).map(move |(row, portion)| Holding { row, size: site.size * portion, ..site })
            };
            holdings = holdings.into_iter().flat_map(divided).collect();
            holdings.sort_unstable_by_key(|holding| holding.row);
        }
        let Partition { unassigned_area, shapes, unassigned, across_gaps, checks, .. } = partition;
        Self { holdings, unassigned_area, shapes: shapes.into(), unassigned, across_gaps, checks, ..Self::default() }
    }

    pub(super) fn of_solids(rows: &[usize], solids: &[Solid]) -> Self {
        let held = rows.iter().zip(solids).filter(|(_, solid)| solid.volume > 0.0);
        let holdings = held.map(|(&row, solid)| Holding { row, size: solid.volume, on_edge: solid.on_edge, shape: 0 });
        Self { holdings: holdings.collect(), ..Self::default() }
    }

    /// One for each code. What is about the whole zone stays with the first row's code, so that it counts once.
    pub fn by_code(mut self, variable: &Variable) -> Vec<Self> {
        let shared = Self { shapes: self.shapes.clone(), within: self.within.clone(), ..Self::default() };
        let mut parts = vec![shared; variable.code_count()];
        let holdings = std::mem::take(&mut self.holdings);
        let first = holdings.first().map_or(0, |holding| variable.code_at(holding.row));
        parts[first] = self;
        holdings.into_iter().for_each(|holding| parts[variable.code_at(holding.row)].holdings.push(holding));
        parts
    }

    /// The area or volume of all its rows.
    pub fn size(&self) -> f64 {
        self.holdings.iter().fold(0.0, |sum, holding| sum + holding.size)
    }
}
