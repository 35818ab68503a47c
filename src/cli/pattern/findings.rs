//! The outcome of the tests as tables and in words.

use crate::cli::shared::{Area, Row, Summary, number};
use crate::layer::{Column, Table};
use crate::pattern::{Outcome, Statistic, Verdict};
use crate::tessellation::Partition;
use crate::tessellation::vector::sum;

pub(super) struct Findings {
    pub outcome: Outcome,
    /// The polygons of the places that were tested.
    pub partition: Partition,
    pub simulations: usize,
}

/// One line of a table. Its numbers are NaN where they are missing.
pub(super) struct Line {
    pub characteristic: &'static str,
    pub statistic: &'static str,
    pub value: f64,
    pub expected: f64,
    pub p_value: f64,
}

impl Line {
    fn new(characteristic: &'static str, statistic: &'static str, found: Option<Statistic>) -> Self {
        let [value, expected, p_value] =
            found.map_or([f64::NAN; 3], |found| [found.value, found.expected, found.p_value]);
        Self { characteristic, statistic, value, expected, p_value }
    }

    fn row(&self, area: &Area) -> Row {
        let row = Row::new()
            .with("zone", area.name)
            .with("characteristic", self.characteristic)
            .with("statistic", self.statistic);
        row.with("value", self.value).with("expected", self.expected).with("p_value", self.p_value)
    }
}

impl Findings {
    pub fn tests(&self) -> impl Iterator<Item = Line> {
        self.outcome.distributions.iter().flat_map(|found| {
            [("ks", found.ks), ("cvm", found.cvm)]
                .map(|(name, test)| Line::new(found.characteristic.name(), name, test))
        })
    }

    pub fn other_measures(&self) -> [Line; 4] {
        let outcome = &self.outcome;
        [
            Line::new("ripley_k", "max_deviation", Some(outcome.ripley)),
            Line { value: outcome.entropy.unwrap_or(f64::NAN), ..Line::new("polygon_area", "entropy", None) },
            Line::new("polygon_area", "redundancy", outcome.redundancy),
            Line::new("polygon_sides", "chi_square", outcome.sides),
        ]
    }

    fn effective_samples(&self) -> f64 {
        sum(self.partition.cells.iter().map(|cell| cell.weight * cell.weight)).recip()
    }

    /// The verdict's key in JSON, and its words.
    pub fn verdict(&self) -> (&'static str, &'static str) {
        match self.outcome.verdict {
            Verdict::Clustered => ("clustered", "Clustered"),
            Verdict::Regular => ("regular", "Regular"),
            Verdict::Random => ("random", "No evidence against random"),
        }
    }

    pub fn basis(&self) -> String {
        let p_value = number(self.outcome.p_value);
        format!("p = {p_value} from triangle areas and Ripley's K, corrected for the two tests")
    }

    pub fn meaning(&self) -> String {
        let (effective, samples) = (self.effective_samples(), self.partition.cells.len());
        let advice = match self.outcome.verdict {
            Verdict::Clustered => "A plain mean leans towards the crowded ground, so decluster before averaging.",
            Verdict::Regular if effective < 0.75 * samples as f64 => {
                "The samples keep apart but do not fill the domain evenly, so declustering may still move the mean."
            }
            Verdict::Regular => "The samples stand for much the same area each, so declustering will change little.",
            Verdict::Random => "The layout shows no need to decluster, though weights still differ by chance.",
        };
        format!("{advice} With polygon weights, the {samples} samples count as {effective:.0}.")
    }
}

pub(super) fn summarise(zones: &[(Area, Findings)], summary: &mut Summary) {
    let (mut measures, mut patterns) = (Vec::new(), Vec::new());
    for (area, findings) in zones {
        let (outcome, (key, words)) = (&findings.outcome, findings.verdict());
        findings.tests().for_each(|line| summary.push(line.row(area)));
        measures.extend(findings.other_measures().iter().map(|line| line.row(area)));
        let row =
            Row::new().with("zone", area.name).with("samples", outcome.samples).with("triangles", outcome.triangles);
        let row = row.with("uncut_polygons", outcome.polygons).with("effective_samples", findings.effective_samples());
        patterns.push(row.detail("verdict", key).detail("p_value", outcome.p_value));
        let place = area.name.map(|name| format!(" for {name}")).unwrap_or_default();
        summary.note(format!("Verdict{place}: {} ({}).", words.to_lowercase(), findings.basis()));
        summary.note(findings.meaning());
        if area.name.is_none() {
            summary.fact("verdict", key);
        }
    }
    summary.table("other_measures", measures);
    summary.table("patterns", patterns);
}

pub(super) fn table(zones: &[(Area, Findings)]) -> Table {
    let lines: Vec<(Option<&str>, Line)> = zones
        .iter()
        .flat_map(|(area, findings)| findings.tests().chain(findings.other_measures()).map(|line| (area.name, line)))
        .collect();
    let zone = lines[0].0.map(|_| Column::texts("zone", lines.iter().filter_map(|line| line.0)));
    let each = || lines.iter().map(|line| &line.1);
    let columns = [
        Column::texts("characteristic", each().map(|line| line.characteristic)),
        Column::texts("statistic", each().map(|line| line.statistic)),
        Column::reals("value", each().map(|line| line.value)),
        Column::reals("expected", each().map(|line| line.expected)),
        Column::reals("p_value", each().map(|line| line.p_value)),
    ];
    Table::new(zone.into_iter().chain(columns).collect())
}
