//! The jobs about where samples lie, whose page is a map and a summary.

use super::maps::{base_map, drawn, zones_if_any};
use super::sentences::{across, of_domain, several, unknown_units};
use super::{Subject, terms_of};
use crate::jobs::shared::{Finished, Job};
use crate::jobs::{assign, contours, graph, locate, simulate, triangulate};
use crate::layer::Shapes;
use crate::report::figures::{Terms, amount};
use crate::report::text::{coordinate, count, range_of};
use crate::report::{Map, Method, Theme};

fn method(job: &Job, terms: &Terms, steps: &[&str], formula: Option<&'static str>) -> Method {
    let steps = steps.iter().map(|&step| step.into()).collect();
    Method { steps, formulas: formula.into_iter().collect(), assumptions: of_domain(job, terms), sources: Vec::new() }
}

/// "The total length is 4 km in North and 3 km in South."
fn by_zone<'a>(
    subject: &str,
    figures: impl Iterator<Item = (&'a Option<String>, f64)>,
    shown: impl Fn(f64) -> String,
) -> Option<String> {
    across(figures.map(|(zone, figure)| (zone.clone(), figure)), "zone", shown).map(|it| format!("{subject} is {it}."))
}

fn answer<const N: usize>(sentences: [Option<String>; N], terms: &Terms) -> Vec<String> {
    sentences.into_iter().chain([unknown_units(terms)]).flatten().collect()
}

impl Subject for triangulate::Outcome {
    fn map(&self) -> Map {
        drawn(self.job(), self.drawing(), "Delaunay triangles")
    }

    fn answer(&self, terms: &Terms) -> Vec<String> {
        let triangles = several(self.zones.iter().map(|zone| zone.triangles).sum(), "triangle");
        let area = by_zone("Their area", self.zones.iter().map(|it| (&it.name, it.area)), |area| terms.area(area));
        answer([Some(format!("The samples are joined into {triangles}.")), area], terms)
    }

    fn method(&self, terms: &Terms) -> Method {
        let steps = [
            "The samples are joined into Delaunay triangles: the circle through a triangle's corners holds no other \
             sample.",
            "A boundary or a barrier is kept as an edge, and then hides the samples behind it.",
        ];
        method(self.job(), terms, &steps, None)
    }
}

impl Subject for contours::Outcome {
    fn map(&self) -> Map {
        drawn(self.job(), self.drawing(), format!("Contours of {}", self.settings().value))
    }

    fn terms(&self) -> Terms {
        terms_of(self.job(), [&self.settings().value], &[])
    }

    fn answer(&self, terms: &Terms) -> Vec<String> {
        let lines = several(self.levels.iter().map(|level| level.lines).sum(), "line");
        let levels = range_of(self.levels.iter().filter(|it| it.lines > 0).map(|it| it.level)).map(|(low, high)| {
            let [low, high] = [low, high].map(|level| amount(level, terms.unit()));
            let length = terms.length(self.levels.iter().map(|level| level.length).sum());
            format!("Their levels run from {low} to {high}, and their length in all is {length}.")
        });
        answer([Some(format!("The contours of {} are {lines}.", self.settings().value)), levels], terms)
    }

    fn method(&self, terms: &Terms) -> Method {
        let steps = [
            "Values are interpolated linearly over the Delaunay triangles of the samples.",
            "At a place in a triangle, each corner i counts by the area a of the triangle between that place and the \
             other two corners.",
        ];
        let mut method = method(self.job(), terms, &steps, Some("value = Σ a(i) × value(i) / Σ a"));
        method.assumptions.push("No peak or trough lies between samples, and nothing is drawn beyond them.".into());
        method
    }
}

impl Subject for locate::Outcome {
    fn map(&self) -> Map {
        let is_centre = self.settings().kind == locate::Kind::Centre;
        drawn(self.job(), self.drawing(), if is_centre { "Centre of the samples" } else { "Largest gaps" })
    }

    fn answer(&self, terms: &Terms) -> Vec<String> {
        let firsts = || self.locations.iter().filter(|location| location.rank == 1);
        let (place, distance) = match self.settings().kind {
            locate::Kind::Centre => ("The centre of the samples", "Its distance from the farthest sample"),
            locate::Kind::Gap => ("The widest gap", "Its distance from the nearest sample"),
        };
        let at = match firsts().collect::<Vec<_>>()[..] {
            [only] => format!("{place} is at x = {}, y = {}.", coordinate(only.x), coordinate(only.y)),
            ref all => format!("{place} is found in each of {}.", several(all.len(), "zone")),
        };
        let radius = by_zone(distance, firsts().map(|it| (&it.zone, it.radius)), |radius| terms.length(radius));
        answer([Some(at), radius], terms)
    }

    fn method(&self, terms: &Terms) -> Method {
        let steps: &[&str] = match self.settings().kind {
            locate::Kind::Centre => &["The centre is that of the smallest circle that holds all the samples."],
            locate::Kind::Gap => &[
                "A gap is the place within the boundary that is farthest from any sample.",
                "Each further one is found as if those before it had been sampled, so together they may not be the \
                 best set.",
            ],
        };
        method(self.job(), terms, steps, None)
    }
}

impl Subject for graph::Outcome {
    fn map(&self) -> Map {
        drawn(self.job(), self.drawing(), described(self.settings().kind).0)
    }

    fn answer(&self, terms: &Terms) -> Vec<String> {
        let edges = several(self.zones.iter().map(|zone| zone.edges).sum(), "edge");
        let means = self.zones.iter().map(|zone| (&zone.name, zone.length / zone.edges as f64));
        let length = by_zone("Their mean length", means, |length| terms.length(length));
        answer([Some(format!("The samples are joined by {edges}.")), length], terms)
    }

    fn method(&self, terms: &Terms) -> Method {
        let rule = format!("Two samples are joined if {}.", described(self.settings().kind).1);
        method(self.job(), terms, &[&rule, "An edge is a straight line, and the boundary does not cut it."], None)
    }
}

/// Its title, and when it joins two samples.
fn described(kind: graph::Kind) -> (&'static str, &'static str) {
    match kind {
        graph::Kind::Delaunay => ("Delaunay graph", "some circle through both holds no other"),
        graph::Kind::Neighbours => ("Neighbours", "their Thiessen polygons touch within the boundary"),
        graph::Kind::Gabriel => ("Gabriel graph", "the circle with their edge as its diameter holds no other"),
        graph::Kind::Relative => ("Relative neighbourhood graph", "no other is nearer to both than they are apart"),
        graph::Kind::SpanningTree => ("Minimum spanning tree", "their edge is in the shortest network that joins all"),
        graph::Kind::Hull => ("Convex hull", "they are next to each other on the outline of the convex hull"),
    }
}

impl Subject for simulate::Outcome {
    fn map(&self) -> Map {
        Map {
            title: "Simulated points".into(),
            subtitle: String::new(),
            features: Shapes::from_points(self.points.iter().copied()),
            zone_of: zones_if_any(self.job(), self.zone_of()),
            ..base_map(self.job())
        }
    }

    fn answer(&self, terms: &Terms) -> Vec<String> {
        let points = format!("The pattern has {}.", several(self.points.len(), "simulated point"));
        let area = by_zone("Its area", self.zones.iter().map(|it| (&it.name, it.area)), |area| terms.area(area));
        answer([Some(points), area], terms)
    }

    fn method(&self, terms: &Terms) -> Method {
        let rule = match self.settings().kind {
            simulate::Kind::Poisson => "Each point is placed uniformly within the boundary, regardless of the others.",
            simulate::Kind::Inhibition => "Points are placed in turn, uniformly, but never too near an earlier one.",
            simulate::Kind::Matern => {
                "Points are placed in discs round random centres, as in Matérn's cluster process."
            }
            simulate::Kind::BaddeleySilverman => "Each square of a grid gets 0, 1 or 10 points at random.",
        };
        method(self.job(), terms, &[rule, "The same seed gives the same points."], None)
    }
}

impl Subject for assign::Outcome {
    fn map(&self) -> Map {
        let (job, firsts) = (self.job(), || self.found.firsts());
        let distances = Theme::measure("distance", firsts().map(|nearest| nearest.distance));
        Map {
            title: "Distance to the nearest sample".into(),
            features: Shapes::from_points(firsts().map(|nearest| job.study.points[nearest.target])),
            ids: firsts().map(|nearest| job.samples.id(nearest.target)).collect(),
            themes: vec![distances.of(Some(job.study.plane.length_unit()))],
            samples: Shapes::from_points(self.found.sites.iter().copied()),
            ..base_map(job)
        }
    }

    fn answer(&self, terms: &Terms) -> Vec<String> {
        let (targets, samples) = (several(self.targets, "target"), several(self.samples, "sample"));
        let found = format!("Of {targets}, {} found a nearest among {samples}.", count(self.assigned));
        let distances = self.mean_distance.zip(self.max_distance).map(|(mean, most)| {
            format!("It is {} away on average, and {} at the most.", terms.length(mean), terms.length(most))
        });
        answer([Some(found), distances], terms)
    }

    fn method(&self, terms: &Terms) -> Method {
        let steps =
            ["Each target gets the samples that are nearest to it. Of two equally far, the earlier comes first."];
        method(self.job(), terms, &steps, Some("distance = √(Δx² + Δy²)"))
    }
}
