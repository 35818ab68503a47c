//! What the report shows of a pattern.

use super::{Subject, polygons_map};
use crate::error::Result;
use crate::finding::Findings;
use crate::jobs::pattern::results::Line;
use crate::jobs::pattern::{Outcome, Zone};
use crate::jobs::shared::{Finished, Job};
use crate::layer::Shapes;
use crate::pattern::{Characteristic, Curve, Distribution, POOLED, Statistic};
use crate::report::{Envelope, Map, Pattern, Run, TextTable, Theme, pattern_page};
use crate::study::Plane;
use crate::tessellation::Partition;
use crate::wording::six_digits;

impl Subject for Outcome {
    fn map(&self) -> Map {
        let partitions: Vec<Partition> = self.zones.iter().map(|zone| zone.partition.clone()).collect();
        Map { title: self.title(), ..map(self.job(), &partitions) }
    }

    fn title(&self) -> String {
        "Tests of spatial randomness".into()
    }

    fn page(&self, run: impl FnOnce(&Findings) -> Run, findings: &mut Findings) -> Result<String> {
        let pages = self.zones.iter().map(|zone| content(self.job(), zone, self.settings().simulations));
        pattern_page(&run(findings), &pages.collect::<Vec<_>>())
    }
}

/// The polygons, coloured by their area.
fn map(job: &Job, partitions: &[Partition]) -> Map {
    let areas = partitions.iter().flat_map(|partition| &partition.cells).map(|cell| cell.area);
    Map {
        themes: vec![Theme::measure("area", areas)],
        zones: Vec::new(),
        zone_of: Vec::new(),
        ..polygons_map(job, partitions)
    }
}

fn content(job: &Job, zone: &Zone, simulations: usize) -> Pattern {
    let (outcome, plane) = (&zone.tests, &job.study.plane);
    let mut map = map(job, std::slice::from_ref(&zone.partition));
    if zone.name.is_some() {
        map.samples = Shapes::from_points(map.sites.iter().copied());
        map.boundary = Shapes::default();
        map.boundary.push(job.study.zones[zone.index].domain.shape());
    }
    let mut envelopes: Vec<Envelope> = outcome.distributions.iter().map(|found| distribution(found, plane)).collect();
    let axes = [format!("Distance t ({})", plane.length_unit()), "L(t) - t".into()];
    envelopes.push(envelope(
        "Ripley's K",
        axes,
        &outcome.ripley_curve,
        &[("Greatest deviation", Some(outcome.ripley))],
    ));
    let axes = ["Sides (10 includes more)".into(), "Share of uncut polygons".into()];
    envelopes.push(envelope("Polygon sides", axes, &outcome.sides_curve, &[("Chi-square", outcome.sides)]));
    envelopes.retain(|envelope| envelope.observed.iter().any(|height| !height.is_nan()));

    let patterns = simulations.min(POOLED);
    Pattern {
        zone: zone.name.clone(),
        map,
        verdict: zone.verdict().1.into(),
        explanation: vec![zone.meaning(), format!("{}.", zone.basis())],
        band: format!("{:.0}% of {patterns} random patterns, at each point", 100.0 * outcome.band_share),
        envelopes,
        tables: vec![("Other measures".into(), measures(&zone.other_measures()))],
    }
}

fn distribution(found: &Distribution, plane: &Plane) -> Envelope {
    let (title, quantity, unit) = match found.characteristic {
        Characteristic::VoronoiEdge => ("Voronoi edge", "Length", plane.length_unit()),
        Characteristic::Circumradius => ("Circumradius", "Radius", plane.length_unit()),
        Characteristic::TriangleArea => ("Triangle area", "Area", plane.area_unit()),
        Characteristic::TrianglePerimeter => ("Triangle perimeter", "Length", plane.length_unit()),
        Characteristic::DelaunayEdge => ("Delaunay edge", "Length", plane.length_unit()),
        Characteristic::Angle => ("Any angle", "Angle", "degrees"),
        Characteristic::MinAngle => ("Least angle", "Angle", "degrees"),
        Characteristic::MidAngle => ("Middle angle", "Angle", "degrees"),
        Characteristic::MaxAngle => ("Greatest angle", "Angle", "degrees"),
    };
    let axes = [format!("{quantity} ({unit})"), "Cumulative share".into()];
    let mut envelope =
        envelope(title, axes, &found.curve, &[("Kolmogorov-Smirnov", found.ks), ("Cramer-von Mises", found.cvm)]);
    // Beyond here both curves lie flat along the top.
    let is_rising = |(observed, expected): &(&f64, &f64)| observed.min(**expected) < 0.998;
    let shown = envelope.observed.iter().zip(&envelope.expected).take_while(is_rising).count() + 1;
    let Envelope { x, observed, expected, low, high, .. } = &mut envelope;
    [x, observed, expected, low, high].into_iter().for_each(|list| list.truncate(shown));
    envelope
}

fn envelope(
    title: &str,
    [x_axis, y_axis]: [String; 2],
    curve: &Curve,
    tests: &[(&str, Option<Statistic>)],
) -> Envelope {
    let Curve { x, observed, expected, low, high } = curve.clone();
    let p_values = tests.iter().filter_map(|&(name, test)| Some((name.into(), test?.p_value))).collect();
    Envelope { title: title.into(), x_axis, y_axis, x, observed, expected, low, high, p_values }
}

fn measures(lines: &[Line]) -> TextTable {
    let cells = |line: &Line| {
        let numbers = [line.value, line.expected, line.p_value]
            .map(|value| if value.is_nan() { "-".into() } else { six_digits(value) });
        [line.characteristic.into(), line.statistic.into()].into_iter().chain(numbers).collect()
    };
    let headings = ["Characteristic", "Statistic", "Value", "Expected", "P value"].map(String::from).into();
    TextTable { headings, rows: lines.iter().map(cells).collect() }
}
