//! The outcome of the tests as tables and in words.

use super::Settings;
use crate::declare::Choice;
use crate::error::Result;
use crate::finding::Findings;
use crate::jobs::Product;
use crate::jobs::shared::{Content, Job, Results, Row, Summary};
use crate::layer::{Column, Table};
use crate::pattern::{self, Statistic, Verdict};
use crate::tessellation::Partition;
use crate::wording::six_digits;

/// The tests. Its main product is a table with a row for each.
#[derive(Debug)]
#[non_exhaustive]
pub struct Outcome {
    /// One for each zone that could be tested, or one for the whole domain.
    pub zones: Vec<Zone>,
    pub(super) settings: Settings,
    pub(super) job: Job,
}

/// The pattern of one zone.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Zone {
    /// None where the domain is not in zones.
    pub name: Option<String>,
    /// Every test, and the verdict.
    pub tests: pattern::Outcome,
    /// How many equal samples the samples are worth under polygon weights.
    pub effective_samples: f64,
    pub(crate) index: usize,
    /// The polygons of the places that were tested.
    pub(crate) partition: Partition,
}

/// One line of a table. Its numbers are NaN where they are missing.
pub(crate) struct Line {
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

    fn row(&self, zone: &Zone) -> Row {
        let row = Row::new()
            .with("zone", zone.name.clone())
            .with("characteristic", self.characteristic)
            .with("statistic", self.statistic);
        row.with("value", self.value).with("expected", self.expected).with("p_value", self.p_value)
    }
}

impl Zone {
    fn lines(&self) -> impl Iterator<Item = Line> {
        self.tests.distributions.iter().flat_map(|found| {
            [("ks", found.ks), ("cvm", found.cvm)]
                .map(|(name, test)| Line::new(found.characteristic.name(), name, test))
        })
    }

    pub(crate) fn other_measures(&self) -> [Line; 4] {
        let outcome = &self.tests;
        [
            Line::new("ripley_k", "max_deviation", Some(outcome.ripley)),
            Line { value: outcome.entropy.unwrap_or(f64::NAN), ..Line::new("polygon_area", "entropy", None) },
            Line::new("polygon_area", "redundancy", outcome.redundancy),
            Line::new("polygon_sides", "chi_square", outcome.sides),
        ]
    }

    /// The verdict's key in JSON, and its words.
    pub(crate) fn verdict(&self) -> (&'static str, &'static str) {
        match self.tests.verdict {
            Verdict::Clustered => ("clustered", "Clustered"),
            Verdict::Regular => ("regular", "Regular"),
            Verdict::Random => ("random", "No evidence against random"),
        }
    }

    pub(crate) fn basis(&self) -> String {
        let p_value = six_digits(self.tests.p_value);
        format!("p = {p_value} from triangle areas and Ripley's K, corrected for the two tests")
    }

    pub(crate) fn meaning(&self) -> String {
        let (effective, samples) = (self.effective_samples, self.partition.cells.len());
        let advice = match self.tests.verdict {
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

impl Results for Outcome {
    fn summary(&self) -> Summary {
        let tests = self.zones.iter().flat_map(|zone| zone.lines().map(|line| line.row(zone)));
        let mut summary = self.job.summary(tests);
        summary.fact("edge", self.settings.edge.name());
        summary.fact("simulations", self.settings.simulations);
        summary.fact("seed", self.settings.seed);
        let (mut measures, mut patterns) = (Vec::new(), Vec::new());
        for zone in &self.zones {
            let (tests, key, is_named) = (&zone.tests, zone.verdict().0, zone.name.is_some());
            measures.extend(zone.other_measures().iter().map(|line| line.row(zone)));
            let row = Row::new().with("zone", zone.name.clone()).with("samples", tests.samples);
            let row = row.with("triangles", tests.triangles).with("uncut_polygons", tests.polygons);
            let row = row.with("effective_samples", zone.effective_samples).with("verdict", key);
            patterns
                .push(row.with("p_value", tests.p_value).shown_if("verdict", is_named).shown_if("p_value", is_named));
            if !is_named {
                summary.fact("verdict", key);
            }
        }
        summary.table("other_measures", measures);
        summary.table("patterns", patterns);
        summary
    }

    fn content(&self, _: Product, _: &mut Findings) -> Result<Content<'_>> {
        let lines =
            self.zones.iter().flat_map(|zone| zone.lines().chain(zone.other_measures()).map(|line| (zone.index, line)));
        let (zones, lines): (Vec<usize>, Vec<Line>) = lines.unzip();
        let columns = [
            Column::texts("characteristic", lines.iter().map(|line| line.characteristic)),
            Column::texts("statistic", lines.iter().map(|line| line.statistic)),
            Column::reals("value", lines.iter().map(|line| line.value)),
            Column::reals("expected", lines.iter().map(|line| line.expected)),
            Column::reals("p_value", lines.iter().map(|line| line.p_value)),
        ];
        Ok(Content::Table(Table::new(self.job.zone_column(zones).into_iter().chain(columns).collect())))
    }
}
