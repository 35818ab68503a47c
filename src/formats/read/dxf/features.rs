//! Entities as features, with their layer, handle and block attributes as columns.

use geo_types::Coord;

use super::curve::Curve;
use super::figure::Figure;
use super::inserts::Placed;
use super::space::Point;
use super::survey::Survey;
use crate::error::Result;
use crate::finding::{Code, Findings};
use crate::formats::read::geometries::{Geometries, Vertex};
use crate::formats::read::mixed;
use crate::formats::read::options::ReadOptions;
use crate::formats::read::properties::Properties;
use crate::formats::read::source::Source;
use crate::layer::Layer;
use crate::wording::counted;

pub(super) struct Features {
    geometries: Geometries,
    properties: Properties,
    wants_points: bool,
    /// Block inserts and circles that were read as points.
    symbols: usize,
}

impl Features {
    pub fn new(wants_points: bool, file_bytes: u64) -> Self {
        Self { geometries: Geometries::default(), properties: Properties::new(file_bytes), wants_points, symbols: 0 }
    }

    pub fn is_empty(&self) -> bool {
        self.geometries.len() == 0
    }

    /// `survey` is that of its layer.
    pub fn add(&mut self, placed: &Placed<'_>, layer: &str, survey: &Survey) -> Result<()> {
        let vertex = |point: Point| {
            let [x, y, z] = placed.placing.apply(point);
            Vertex { at: Coord { x, y }, z }
        };
        let symbol = match &placed.entity.figure {
            Figure::Insert(_) => Some([0.0; 3]),
            Figure::Curve(curve) => curve.centre(),
            _ => None,
        };
        match (&placed.entity.figure, symbol.filter(|_| self.wants_points)) {
            // A ring round a point is not a second sample.
            (Figure::Curve(_), Some(centre)) if !survey.has_circles_as_points() => {
                self.geometries.add_contour(&[vertex(centre); 2])?;
            }
            (_, Some(at)) => {
                self.symbols += 1;
                self.geometries.add_point(vertex(at));
            }
            (Figure::Point(at), _) => self.geometries.add_point(vertex(*at)),
            (Figure::Curve(curve), _) => {
                self.geometries.curves += curve.arcs();
                self.geometries.add_contour(&curve.trace().into_iter().map(vertex).collect::<Vec<_>>())?;
            }
            (Figure::Hatch(outlines), _) => {
                self.geometries.curves += outlines.iter().flatten().map(Curve::arcs).sum::<usize>();
                let paths = outlines.iter().flat_map(|edges| joined(edges));
                self.add_hatch(paths.map(|path| path.into_iter().map(vertex).collect()).collect())?;
            }
            (Figure::Insert(_) | Figure::Faces(_) | Figure::Unread, _) => return Ok(()),
        }
        self.geometries.end_feature();
        self.add_row(placed, layer)
    }

    /// In a boundary its outlines are like any others, since a hatch may as well mark an excision as a lease.
    fn add_hatch(&mut self, paths: Vec<Vec<Vertex>>) -> Result<()> {
        if self.wants_points && paths.iter().all(|path| path.first().map(|it| it.at) == path.last().map(|it| it.at)) {
            let rings = paths.iter().map(|path| path.iter().map(|vertex| vertex.at).collect());
            return self.geometries.add_rings(rings.collect()).map(drop);
        }
        paths.iter().try_for_each(|path| self.geometries.add_contour(path))
    }

    fn add_row(&mut self, placed: &Placed<'_>, layer: &str) -> Result<()> {
        let chain = || placed.inserts.iter().copied().chain([placed.entity]);
        let outermost = placed.inserts.first().unwrap_or(&placed.entity);
        self.properties.set("layer", layer)?;
        if !outermost.handle.is_empty() {
            self.properties.set("handle", &outermost.handle)?;
        }
        if let Some(insert) = chain().rfind(|entity| !entity.block.is_empty()) {
            self.properties.set("block", &insert.block)?;
        }
        for (tag, text) in chain().flat_map(|entity| &entity.attributes) {
            self.properties.set(tag, text)?;
        }
        self.properties.end_row(outermost.place.line())
    }

    pub fn into_layer(self, source: &Source, options: &ReadOptions, findings: &mut Findings) -> Result<Layer> {
        let file = &source.name;
        if self.symbols > 0 {
            let text =
                format!("placed a sample at the insertion point or centre of {}", counted(self.symbols, "symbol"));
            findings.add(Code::SymbolsAsPoints.case(text).file(file).counting(self.symbols));
        }
        let options = options.keeping_as_text(["layer", "handle", "block"].map(String::from));
        let mut table = self.properties.into_table(file, &options, findings);
        table.origin.outline_sets = table.find("layer");
        let layer = self.geometries.into_layer(table, source.projection()?, file, findings);
        Ok(if self.wants_points { mixed::as_samples(layer, findings) } else { layer })
    }
}

/// The edges of one outline of a hatch as a ring. If they do not follow on from each other, they stay apart.
fn joined(edges: &[Curve]) -> Vec<Vec<Point>> {
    /// The share of an outline's length by which the ends of its edges may miss each other.
    const SLACK: f64 = 1e-4;
    let distance = |a: &Point, b: &Point| (a[0] - b[0]).hypot(a[1] - b[1]);
    let paths: Vec<Vec<Point>> = edges.iter().map(Curve::trace).filter(|path| !path.is_empty()).collect();
    let length: f64 = paths.iter().flat_map(|path| path.windows(2)).map(|edge| distance(&edge[0], &edge[1])).sum();
    let mut steps = paths.iter().zip(paths.iter().cycle().skip(1));
    if !steps.all(|(path, next)| distance(&path[path.len() - 1], &next[0]) <= SLACK * length) {
        return paths;
    }
    let mut ring: Vec<Point> = paths.iter().flat_map(|path| &path[..path.len() - 1]).copied().collect();
    ring.extend(ring.first().copied());
    vec![ring]
}
