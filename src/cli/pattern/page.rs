//! What the report shows of a pattern.

use super::findings::{Findings, Line};
use crate::cli::polygons;
use crate::cli::shared::{Area, Job, number};
use crate::layer::Shapes;
use crate::pattern::{Characteristic, Curve, Distribution, POOLED, Statistic};
use crate::report::{Envelope, Map, Pattern, TextTable, Theme};
use crate::study::Plane;
use crate::tessellation::Partition;

/// The polygons, coloured by their area.
pub(super) fn map(job: &Job, partitions: &[Partition]) -> Map {
    let areas = partitions.iter().flat_map(|partition| &partition.cells).map(|cell| cell.area);
    Map {
        themes: vec![Theme::measure("area", areas)],
        zones: Vec::new(),
        zone_of: Vec::new(),
        ..polygons::map(job, partitions)
    }
}

pub(super) fn content(job: &Job, area: Area, findings: &Findings) -> Pattern {
    let (outcome, plane) = (&findings.outcome, &job.study.plane);
    let mut map = map(job, std::slice::from_ref(&findings.partition));
    if area.name.is_some() {
        map.samples = Shapes::from_points(map.sites.iter().copied());
        map.boundary = Shapes::default();
        map.boundary.push(job.study.zones[area.index].domain.shape());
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

    let patterns = findings.simulations.min(POOLED);
    Pattern {
        zone: area.name.map(Into::into),
        map,
        verdict: findings.verdict().1.into(),
        explanation: vec![findings.meaning(), format!("{}.", findings.basis())],
        band: format!("{:.0}% of {patterns} random patterns, at each point", 100.0 * outcome.band_share),
        envelopes,
        tables: vec![("Other measures".into(), measures(&findings.other_measures()))],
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
            .map(|value| if value.is_nan() { "-".into() } else { number(value) });
        [line.characteristic.into(), line.statistic.into()].into_iter().chain(numbers).collect()
    };
    let headings = ["Characteristic", "Statistic", "Value", "Expected", "P value"].map(String::from).into();
    TextTable { headings, rows: lines.iter().map(cells).collect() }
}
