//! What each layer of a drawing holds, found before any of it is traced.

use std::collections::BTreeMap;

use super::curve::Curve;
use super::figure::Figure;
use super::inserts::Placed;
use crate::formats::read::mixed::Contents;

/// The starts of the names of entities that we cannot read, and in which a lease might be drawn.
const AREAS: [&str; 10] =
    ["REGION", "MLINE", "3DFACE", "POLYLINE", "MPOLYGON", "ACAD_PROXY", "AECC", "SPLINE", "HATCH", "INSERT"];

#[derive(Clone, Default)]
pub(super) struct Survey {
    /// With symbols, if points are wanted.
    pub points: usize,
    pub circles: usize,
    curves: usize,
    /// Whether one of its figures could be an outline on its own.
    has_ring: bool,
    pub vertices: u64,
    /// The count of each kind of entity that cannot be read.
    pub unread: BTreeMap<String, usize>,
}

impl Survey {
    pub fn add(&mut self, placed: &Placed<'_>, wants_points: bool) {
        let entity = placed.entity;
        match &entity.figure {
            Figure::Point(_) => self.points += 1,
            Figure::Insert(_) if wants_points => self.points += 1,
            Figure::Curve(curve) => {
                self.curves += 1;
                self.circles += usize::from(curve.centre().is_some());
                self.has_ring |= curve.may_enclose();
                self.vertices += if wants_points && curve.centre().is_some() { 1 } else { curve.size() };
            }
            Figure::Hatch(outlines) => {
                self.has_ring = true;
                self.vertices += outlines.iter().flatten().map(Curve::size).sum::<u64>();
            }
            Figure::Insert(_) | Figure::Faces(_) | Figure::Unread => {
                let kind = match &*entity.kind {
                    "INSERT" => format!("INSERT of the absent block {:?}", entity.block),
                    "POLYLINE" => "POLYLINE mesh".into(),
                    kind => kind.into(),
                };
                *self.unread.entry(kind).or_default() += 1;
            }
        }
    }

    /// Whether its circles are all that could mark samples.
    pub fn has_circles_as_points(&self) -> bool {
        self.points == 0 && self.circles > 0
    }

    /// `None` if it holds only labels and the like. In doubt it has outlines, so that the user is asked.
    pub fn contents(&self, name: &str) -> Option<Contents> {
        let may_hide_outline = self.unread.keys().any(|kind| AREAS.iter().any(|start| kind.starts_with(start)));
        let has_outlines = self.has_ring || self.curves > 1 || may_hide_outline;
        let (has_points, has_lines) = (self.points + self.circles > 0, self.curves > 0);
        (has_points || has_lines || has_outlines).then(|| Contents {
            name: name.into(),
            has_points,
            has_lines,
            has_outlines,
        })
    }
}
