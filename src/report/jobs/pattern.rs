//! What the report shows of a pattern.

use super::maps::{area_theme, polygons_map};
use super::sentences::{listed, of_domain, several};
use super::{Subject, TableOfFigures};
use crate::error::Result;
use crate::finding::Findings;
use crate::jobs::pattern::{Outcome, Zone};
use crate::jobs::shared::{Finished, Job};
use crate::layer::Shapes;
use crate::pattern::{Characteristic, Curve, Distribution, POOLED, Statistic, Verdict};
use crate::report::figures::{Terms, figure, test_name};
use crate::report::{Envelope, Map, Method, Pattern, Run, pattern_page};
use crate::study::Plane;
use crate::tessellation::Partition;

impl Subject for Outcome {
    const TABLES: &[TableOfFigures] =
        &[("Samples tested", "patterns", &[]), ("Tests", "results", &[]), ("Other measures", "other_measures", &[])];

    fn answer(&self, _: &Terms) -> Vec<String> {
        let named = |zone: &Zone| format!("{} in {}", found(zone), zone.name.as_deref().unwrap_or_default());
        match &self.zones[..] {
            [zone] => {
                vec![format!("The samples are {} (p = {}).", found(zone), figure(zone.tests.p_value)), zone.meaning()]
            }
            zones if zones.len() <= 4 => {
                vec![format!("The samples are {}.", listed(&zones.iter().map(named).collect::<Vec<_>>()))]
            }
            zones => {
                let clustered = zones.iter().filter(|zone| zone.tests.verdict == Verdict::Clustered).count();
                vec![format!("The samples are clustered in {clustered} of {}.", several(zones.len(), "zone"))]
            }
        }
    }

    fn method(&self, terms: &Terms) -> Method {
        let steps = [
            "Nine characteristics of the samples' Delaunay triangles and Thiessen polygons are measured.".into(),
            format!(
                "So are those of {} with as many points, spread uniformly within the same boundary.",
                several(self.settings().simulations, "random pattern")
            ),
            "A p-value is the rank of the samples' statistic among theirs. The verdict rests on two tests that are \
             fixed beforehand, and needs a p of 0.05 or less."
                .into(),
        ];
        let mut assumptions = vec!["The boundary is the ground that could have been sampled.".into()];
        assumptions.extend(of_domain(self.job(), terms));
        Method {
            steps: steps.into(),
            formulas: vec!["p of the verdict = 2 × the lesser of p(triangle areas) and p(Ripley's K)"],
            assumptions,
            sources: vec!["The tests of triangles and polygons follow S. N. Chiu and B. N. Boots."],
        }
    }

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

fn found(zone: &Zone) -> &'static str {
    match zone.tests.verdict {
        Verdict::Clustered => "clustered",
        Verdict::Regular => "more regular than random",
        Verdict::Random => "not to be told from random",
    }
}

/// The polygons, coloured by their area.
fn map(job: &Job, partitions: &[Partition]) -> Map {
    let areas = partitions.iter().flat_map(|partition| &partition.cells).map(|cell| cell.area);
    Map {
        themes: vec![area_theme(job, areas)],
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
    envelopes.push(envelope("Ripley's K", axes, &outcome.ripley_curve, &[("max_deviation", Some(outcome.ripley))]));
    let axes = ["Sides (10 includes more)".into(), "Share of uncut polygons".into()];
    envelopes.push(envelope("Polygon sides", axes, &outcome.sides_curve, &[("chi_square", outcome.sides)]));
    envelopes.retain(|envelope| envelope.observed.iter().any(|height| !height.is_nan()));

    let patterns = simulations.min(POOLED);
    Pattern {
        zone: zone.name.clone(),
        map,
        verdict: zone.verdict().1.into(),
        explanation: vec![zone.meaning(), format!("{}.", zone.basis())],
        band: format!("{:.0}% of {patterns} random patterns, at each point", 100.0 * outcome.band_share),
        envelopes,
    }
}

fn distribution(found: &Distribution, plane: &Plane) -> Envelope {
    use Characteristic::*;
    let (quantity, unit) = match found.characteristic {
        VoronoiEdge | TrianglePerimeter | DelaunayEdge => ("Length", plane.length_unit()),
        Circumradius => ("Radius", plane.length_unit()),
        TriangleArea => ("Area", plane.area_unit()),
        Angle | MinAngle | MidAngle | MaxAngle => ("Angle", "degrees"),
    };
    let title = &test_name(found.characteristic.name());
    let axes = [format!("{quantity} ({unit})"), "Cumulative share".into()];
    let mut envelope = envelope(title, axes, &found.curve, &[("ks", found.ks), ("cvm", found.cvm)]);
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
    let p_values = tests.iter().filter_map(|&(name, test)| Some((test_name(name), test?.p_value))).collect();
    Envelope { title: title.into(), x_axis, y_axis, x, observed, expected, low, high, p_values }
}
