//! The summary of a partition, and the warnings that it calls for.

use geo_types::Coord;

use crate::cli::Console;
use crate::cli::shared::{Competitors, Job, Row, Summary, number};
use crate::error::{Error, Result, counted, some_of};
use crate::study::Zone;
use crate::tessellation::vector::{length, sum};
use crate::tessellation::{Distance, Options, Order, Outside, Partition};

pub(super) struct Outcome<'a> {
    pub job: &'a Job,
    pub competitors: &'a Competitors,
    pub options: &'a Options,
    pub partitions: &'a [Partition],
}

/// The value of each cell: its sample's, or the mean of its set's.
pub(super) fn cell_values(partition: &Partition, values: &[f64]) -> impl Iterator<Item = f64> {
    partition.cells.iter().enumerate().map(|(index, cell)| match partition.members.get(index) {
        Some(members) => members.iter().map(|&row| values[row]).sum::<f64>() / members.len() as f64,
        None => values[cell.sample],
    })
}

/// The rows that have a part in some cell, each once.
fn rows_with_area(partition: &Partition) -> Vec<usize> {
    if partition.members.is_empty() {
        return partition.cells.iter().map(|cell| cell.sample).collect();
    }
    let mut rows = partition.members.concat();
    rows.sort_unstable();
    rows.dedup();
    rows
}

impl Outcome<'_> {
    /// Fails if no sample has any area.
    pub fn summary(&self, value: Option<&str>, console: &mut Console) -> Result<Summary> {
        if self.partitions.iter().all(|partition| partition.cells.is_empty()) {
            return Err(self.nothing_assigned());
        }
        let mut summary = self.job.summary();
        let mut has_area = vec![false; self.job.samples.len()];
        for (zone, partition) in self.job.study.zones.iter().zip(self.partitions) {
            let rows = rows_with_area(partition);
            rows.iter().for_each(|&row| has_area[row] = true);
            summary.push(self.result(zone, partition, &rows, value));
            let extent = zone.domain.extent();
            let gaps = rows.iter().map(|&row| self.competitors.points[row]).map(|at| length(extent.nearest(at) - at));
            self.job.study.warn_of_long_reach(gaps.fold(0.0, f64::max), &mut console.warnings);
        }
        let takes_part = |row: usize| !self.competitors.points[row].x.is_nan();
        let idle: Vec<usize> = (0..has_area.len()).filter(|&row| takes_part(row) && !has_area[row]).collect();
        summary.fact("samples_read", has_area.len());
        if value.is_some() {
            summary
                .fact("samples_without_value", self.competitors.values.iter().filter(|value| value.is_nan()).count());
        }
        summary.fact("samples_used", has_area.iter().filter(|&&has| has).count());
        summary.fact("samples_without_area", idle.len());
        self.report_idle(&idle, &mut summary, console);
        self.report_all_outside(console);
        self.report_unassigned(console);
        self.report_gaps(&mut summary);
        Ok(summary)
    }

    fn result(&self, zone: &Zone, partition: &Partition, rows: &[usize], value: Option<&str>) -> Row {
        let weights = || partition.cells.iter().map(|cell| cell.weight);
        let known = |number: f64| (!rows.is_empty()).then_some(number);
        let values = &self.competitors.values;
        let naive_mean = value.and_then(|_| known(sum(rows.iter().map(|&row| values[row])) / rows.len() as f64));
        let mean = value.and_then(|_| known(sum(weights().zip(cell_values(partition, values)).map(|(w, z)| w * z))));
        let row = Row::new().with("zone", zone.name.clone()).with("value", value).detail("method", "polygon");
        let row = row.with("samples", rows.len()).with("area", partition.domain_area);
        let any_unassigned = self.partitions.iter().any(|partition| partition.unassigned_area > 0.0);
        let add = if any_unassigned { Row::with } else { Row::detail };
        add(row, "unassigned_area", partition.unassigned_area)
            .with("min_weight", weights().reduce(f64::min))
            .with("max_weight", weights().reduce(f64::max))
            .with("effective_samples", known(1.0 / sum(weights().map(|weight| weight * weight))))
            .with("edge_share", known(sum(partition.cells.iter().filter(|cell| cell.on_edge).map(|cell| cell.weight))))
            .with("naive_mean", naive_mean)
            .with("mean", mean)
    }

    fn nothing_assigned(&self) -> Error {
        let advice = match self.options {
            Options { distance: Distance::Constrained, .. } => {
                "under constrained distance only samples inside it count"
            }
            Options { outside: Outside::Drop, .. } => "none lies inside it, and --outside drop leaves out the rest",
            Options { order: Order::Set(_), .. } => "--order is more than the number of samples",
            _ => "none lies within --radius of it",
        };
        Error::input("no sample has any area in the domain").advice(advice)
    }

    fn listed(&self, rows: &[usize]) -> String {
        some_of(rows.iter().map(|&row| self.job.samples.id(row)))
    }

    fn report_idle(&self, idle: &[usize], summary: &mut Summary, console: &mut Console) {
        if idle.is_empty() {
            return;
        }
        let (count, ids) = (counted(idle.len(), "sample"), self.listed(idle));
        match self.options.distance {
            Distance::Constrained => console.warnings.add(format!("no area for {count} outside the domain: {ids}")),
            distance if distance.takes_strengths() => {
                console.warnings.add(format!("no area for {count}, outreached by stronger or nearer ones: {ids}"));
            }
            _ => summary.note(format!("No area for {count}: {ids}.")),
        }
    }

    fn report_all_outside(&self, console: &mut Console) {
        let study = &self.job.study;
        let holds_one = |zone: &Zone| {
            let is_inside = |&at: &Coord| !at.x.is_nan() && zone.domain.holds_sample(at);
            self.competitors.points.iter().any(is_inside)
        };
        if study.features.is_none() && !study.zones.iter().any(holds_one) {
            console.warnings.add("no sample lies inside the domain; if some should, check the coordinate systems");
        }
    }

    fn report_unassigned(&self, console: &mut Console) {
        let zones = self.job.study.zones.iter().zip(self.partitions);
        let empty: Vec<&str> =
            zones.filter(|(_, part)| part.cells.is_empty()).filter_map(|(zone, _)| zone.name.as_deref()).collect();
        if !empty.is_empty() {
            console.warnings.add(format!("no sample has area in {}: {}", counted(empty.len(), "zone"), some_of(empty)));
        }
        let total = |of: fn(&Partition) -> f64| sum(self.partitions.iter().map(of));
        let (unassigned, whole) =
            (total(|partition| partition.unassigned_area), total(|partition| partition.domain_area));
        if unassigned > 0.0 {
            console.warnings.add(format!(
                "{} {} ({:.1}% of the domain) is unassigned, as no sample reaches it; weights are shares of the rest, \
                 and --unassigned FILE writes that ground",
                number(unassigned),
                self.job.study.plane.area_unit(),
                100.0 * unassigned / whole
            ));
        }
    }

    fn report_gaps(&self, summary: &mut Summary) {
        let study = &self.job.study;
        let ordinary = self.options.distance == Distance::Straight && self.options.order == Order::Nearest;
        let mut rows: Vec<usize> =
            self.partitions.iter().flat_map(|partition| &partition.across_gaps).copied().collect();
        rows.sort_unstable();
        rows.dedup();
        if ordinary && !rows.is_empty() && study.features.is_none() && !study.plane.is_globe() {
            summary.note(format!(
                "Polygons reach across a gap in the domain for {}: {}. --distance constrained prevents that.",
                counted(rows.len(), "sample"),
                self.listed(&rows)
            ));
        }
    }
}
