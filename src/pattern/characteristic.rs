//! The nine quantities that are measured, and the classes in which they are counted.

/// Counting in this many narrow classes takes the place of sorting. Under randomness no class holds more than about 1%
/// of the values, and ranking stays exact because every pattern is counted alike.
pub(super) const CLASSES: usize = 500;

/// A quantity whose distribution is compared with that of random patterns.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Characteristic {
    /// The length of a polygon's side.
    VoronoiEdge,
    /// The radius of the circle through a triangle's corners.
    Circumradius,
    /// A triangle's area.
    TriangleArea,
    /// A triangle's perimeter.
    TrianglePerimeter,
    /// The length of a triangle's side.
    DelaunayEdge,
    /// Any angle of a triangle, in degrees.
    Angle,
    /// A triangle's least angle, in degrees.
    MinAngle,
    /// A triangle's middle angle, in degrees.
    MidAngle,
    /// A triangle's greatest angle, in degrees.
    MaxAngle,
}

/// The [`angle_key`] of 60 degrees.
const SIXTY: f64 = 0.633_974_596_215_561_4;

/// Rises from 0 to 2 as the angle between two vectors does from 0 to 180 degrees, at the cost of one division.
pub(super) fn angle_key(dot: f64, cross: f64) -> f64 {
    1.0 - dot / (dot.abs() + cross)
}

impl Characteristic {
    pub(super) const ALL: [Self; 9] = [
        Self::VoronoiEdge,
        Self::Circumradius,
        Self::TriangleArea,
        Self::TrianglePerimeter,
        Self::DelaunayEdge,
        Self::Angle,
        Self::MinAngle,
        Self::MidAngle,
        Self::MaxAngle,
    ];

    /// The name in the command's summary, such as `min_angle`.
    pub fn name(self) -> &'static str {
        match self {
            Self::VoronoiEdge => "voronoi_edge",
            Self::Circumradius => "circumradius",
            Self::TriangleArea => "triangle_area",
            Self::TrianglePerimeter => "triangle_perimeter",
            Self::DelaunayEdge => "delaunay_edge",
            Self::Angle => "angle",
            Self::MinAngle => "min_angle",
            Self::MidAngle => "mid_angle",
            Self::MaxAngle => "max_angle",
        }
    }

    /// The keys that the classes span. A key is a length or the root of an area, in mean spacings; or an angle's key.
    fn span(self) -> (f64, f64) {
        match self {
            Self::VoronoiEdge => (0.0, 3.0),
            Self::DelaunayEdge => (0.0, 3.5),
            Self::Circumradius | Self::TriangleArea | Self::Angle => (0.0, 2.0),
            Self::TrianglePerimeter => (0.0, 9.0),
            Self::MinAngle => (0.0, SIXTY),
            Self::MidAngle => (0.0, 1.0),
            Self::MaxAngle => (SIXTY, 2.0),
        }
    }

    /// The last class also holds whatever lies beyond it.
    pub(super) fn class(self, key: f64) -> usize {
        let (low, high) = self.span();
        (((key - low) * (CLASSES as f64 / (high - low))) as u32 as usize).min(CLASSES - 1)
    }

    /// The value at which a class starts, on the ground or in degrees.
    pub(super) fn class_start(self, class: usize, spacing: f64) -> f64 {
        let (low, high) = self.span();
        let key = low + (high - low) * class as f64 / CLASSES as f64;
        match self {
            Self::TriangleArea => (key * spacing).powi(2),
            Self::Angle | Self::MinAngle | Self::MidAngle | Self::MaxAngle => {
                libm::atan2(1.0 - (1.0 - key).abs(), 1.0 - key).to_degrees()
            }
            _ => key * spacing,
        }
    }

    /// How often each value is counted: once for each end or corner.
    pub(super) fn repeats(self) -> f64 {
        if matches!(self, Self::VoronoiEdge | Self::DelaunayEdge) { 2.0 } else { 3.0 }
    }
}
