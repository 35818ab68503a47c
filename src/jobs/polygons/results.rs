//! What the polygons job gives.

use geo_types::Coord;
use serde::Serialize;

use super::classes::Classed;
use super::{Colour, Settings};
use crate::error::Result;
use crate::finding::Findings;
use crate::jobs::shared::{Content, Job, Results, Row, Summary, cells};
use crate::jobs::{ClassSummary, Product};
use crate::layer::Values;
use crate::tessellation::vector::sum;
use crate::tessellation::{Checks, Partition};

/// The polygons. Its main product has a feature for each sample and zone, with `area` and `weight`.
#[derive(Debug)]
#[non_exhaustive]
pub struct Outcome {
    /// One for each zone, or one for the whole domain.
    pub zones: Vec<Zone>,
    /// Under `classes`: by zone, then by class.
    pub classes: Vec<ClassSummary>,
    pub(crate) settings: Settings,
    pub(crate) job: Job,
    pub(crate) partitions: Vec<Partition>,
    pub(crate) classed: Option<Classed>,
    /// NaN for a sample that takes no part.
    pub(crate) points: Vec<Coord>,
    /// Empty without a value.
    pub(crate) values: Vec<f64>,
    /// How many of the samples that compete have area, and how many have none.
    pub(super) used: usize,
    pub(super) idle: usize,
}

/// How one zone is shared out. A figure is None if no sample has area in it.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Zone {
    /// None where the domain is not in zones.
    #[serde(rename = "zone")]
    pub name: Option<String>,
    /// How many samples have area in it.
    pub samples: usize,
    /// In square metres, or a local grid's units.
    pub area: f64,
    /// The part that no sample reaches.
    pub unassigned_area: f64,
    /// The least weight. A zone's weights sum to 1.
    pub min_weight: Option<f64>,
    /// The greatest weight.
    pub max_weight: Option<f64>,
    /// One over the sum of the squared weights.
    pub effective_samples: Option<f64>,
    /// The weight of the polygons that reach the zone's edge.
    pub edge_share: Option<f64>,
    /// The plain mean of the value, if there is one.
    pub naive_mean: Option<f64>,
    /// Its mean weighted by area.
    pub mean: Option<f64>,
    /// How many of its polygons were clipped a second time, and whether a looser tolerance was needed.
    #[serde(skip)]
    pub checks: Checks,
}

/// The value of each cell: its sample's, or the mean of its set's.
fn cell_values(partition: &Partition, values: &[f64]) -> impl Iterator<Item = f64> {
    partition.cells.iter().enumerate().map(|(index, cell)| match partition.members.get(index) {
        Some(members) => members.iter().map(|&row| values[row]).sum::<f64>() / members.len() as f64,
        None => values[cell.sample],
    })
}

impl Zone {
    pub(super) fn of(name: Option<&str>, partition: &Partition, rows: &[usize], values: &[f64]) -> Self {
        let weights = || partition.cells.iter().map(|cell| cell.weight);
        let known = |number: f64| (!rows.is_empty()).then_some(number);
        let has_mean = !rows.is_empty() && !values.is_empty();
        Self {
            name: name.map(String::from),
            samples: rows.len(),
            area: partition.domain_area,
            unassigned_area: partition.unassigned_area,
            min_weight: weights().reduce(f64::min),
            max_weight: weights().reduce(f64::max),
            effective_samples: known(1.0 / sum(weights().map(|weight| weight * weight))),
            edge_share: known(sum(partition.cells.iter().filter(|cell| cell.on_edge).map(|cell| cell.weight))),
            naive_mean: has_mean.then(|| sum(rows.iter().map(|&row| values[row])) / rows.len() as f64),
            mean: has_mean.then(|| sum(weights().zip(cell_values(partition, values)).map(|(w, z)| w * z))),
            checks: partition.checks.clone(),
        }
    }
}

impl Outcome {
    /// What is written and drawn: the polygons, or their parts in each class.
    pub(crate) fn drawn(&self) -> &[Partition] {
        self.classed.as_ref().map_or(&self.partitions, |classed| &classed.parts)
    }

    pub(crate) fn cell_values(&self) -> impl Iterator<Item = f64> {
        self.drawn().iter().flat_map(|partition| cell_values(partition, &self.values))
    }
}

impl Results for Outcome {
    fn summary(&self) -> Summary {
        let any_unassigned = self.zones.iter().any(|zone| zone.unassigned_area > 0.0);
        let mut summary = self.job.summary(self.zones.iter().map(|zone| {
            let row = Row::new().with("zone", zone.name.clone()).with("value", self.settings.value.clone());
            row.detail("method", "polygon").and(zone).shown_if("unassigned_area", any_unassigned)
        }));
        summary.fact("samples_read", self.job.samples.len());
        if self.settings.value.is_some() {
            summary.fact("samples_without_value", self.values.iter().filter(|value| value.is_nan()).count());
        }
        summary.fact("samples_used", self.used);
        summary.fact("samples_without_area", self.idle);
        summary.checked(self.partitions.iter().map(|partition| &partition.checks));
        summary.classes(&self.classes);
        summary
    }

    fn content(&self, product: Product, _: &mut Findings) -> Result<Content<'_>> {
        if product == Product::Unassigned {
            return Ok(cells::unassigned(&self.job, &self.partitions));
        }
        let class = self.classed.as_ref().map(Classed::column);
        let (settings, mut content) = (&self.settings, cells::layer(&self.job, self.drawn(), class));
        // Regions of a set of samples carry no value.
        let value = settings.value.as_ref().filter(|_| settings.order.is_none());
        if let Content::Layer { table, style, .. } = &mut content {
            match (settings.colour_by, value.and_then(|name| self.job.samples.table.find(name))) {
                (Colour::Value, Some(column)) => {
                    let column = Some(&table.columns[column]).filter(|it| !matches!(it.values, Values::Text(_)));
                    *style = column.map(|column| column.name.clone());
                }
                (Colour::Area, _) => *style = Some("area".into()),
                _ => {}
            }
        }
        Ok(content)
    }
}
