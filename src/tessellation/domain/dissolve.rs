//! Any heap of rings made into one valid region, losing no area.

use geo_types::Coord;
use rustc_hash::FxHashMap;

use super::Domain;
use crate::error::Result;
use crate::layer::{Kind, Shape, Shapes};
use crate::tessellation::box_tree::Bounds;
use crate::tessellation::planar::{Arrangement, Lattice, NOBODY, Node, Segment, Trust, Windings};
use crate::tessellation::sites::check_coordinates;
use crate::tessellation::vector::ring_edges;

/// Where the rings were not valid as given.
#[derive(Clone, Debug, Default)]
pub(crate) struct Repairs {
    /// A ring crosses, touches or retraces itself.
    pub crossings: Vec<Coord>,
    /// Polygons cover the same ground, which counts once.
    pub overlaps: Vec<Coord>,
    /// A hole lies partly outside its shell, where it removes nothing, or wholly outside, where it is a shell itself.
    pub stray_holes: Vec<Coord>,
}

impl Domain {
    /// Unites the polygon parts of the shapes.
    pub(crate) fn dissolve<'a>(shapes: impl IntoIterator<Item = Shape<'a>>) -> Result<(Self, Repairs)> {
        let (mut rings, mut shell_of) = (Vec::new(), Vec::new());
        for part in shapes.into_iter().flat_map(Shape::parts).filter(|part| part.kind() == Kind::Polygon) {
            let shell = rings.len() as u32;
            rings.extend(part.paths());
            shell_of.resize(rings.len(), shell);
        }
        let corners = || rings.iter().flat_map(|ring| ring.iter().copied());
        check_coordinates(corners(), "the boundary")?;
        let lattice = Lattice::covering(Bounds::around(corners()));
        let segments = rings.iter().zip(0..).flat_map(|(ring, label)| {
            ring_edges(ring).map(move |[a, b]| Segment::bounding(lattice.node(a), lattice.node(b), label, Trust::None))
        });
        let arrangement = Arrangement::new(segments.collect());
        let (owners, mut repairs) = fill(&arrangement, lattice, shell_of);
        repairs.crossings = self_contacts(&arrangement).into_iter().map(|node| lattice.coord(node)).collect();

        // Corners keep their own digits, so that zones dissolved apart still share them.
        let moved: FxHashMap<Node, Coord> =
            corners().filter(|&at| !lattice.holds(at)).map(|at| (lattice.node(at), at)).collect();
        let place = |node: Node| moved.get(&node).copied().unwrap_or_else(|| lattice.coord(node));
        let mut united = Shapes::default();
        arrangement.regions(&owners).iter().for_each(|region| region.write(&arrangement, place, &mut united));
        Ok((Self::from_valid(united, moved.is_empty())?, repairs))
    }

    /// The ground that closed chains of edges wind round anticlockwise. The edges may come in any order.
    pub(crate) fn enclosed_by(edges: &[[Coord; 2]]) -> Result<Self> {
        let lattice = Lattice::covering(Bounds::around(edges.as_flattened().iter().copied()));
        let segment = |&[a, b]: &[Coord; 2]| Segment::bounding(lattice.node(a), lattice.node(b), 0, Trust::None);
        let arrangement = Arrangement::new(edges.iter().map(segment).collect());
        let owners: Vec<u32> = arrangement.windings().iter().map(|it| if it.of(0) > 0 { 0 } else { NOBODY }).collect();
        let mut ground = Shapes::default();
        for region in arrangement.regions(&owners) {
            region.write(&arrangement, |node| lattice.coord(node), &mut ground);
        }
        Self::from_valid(ground, true)
    }
}

/// Owner 0 for each face that a shell winds round and none of that shell's holes does.
fn fill(arrangement: &Arrangement, lattice: Lattice, mut shell_of: Vec<u32>) -> (Vec<u32>, Repairs) {
    let windings = arrangement.windings();
    let mut landmarks = vec![Coord::zero(); arrangement.face_count];
    arrangement
        .half_edges()
        .for_each(|edge| landmarks[arrangement.face(edge)] = lattice.coord(arrangement.ends(edge)[0]));
    let mut repairs = Repairs::default();
    let mut meets_shell = vec![false; shell_of.len()];
    for (face, &landmark) in windings.iter().zip(&landmarks) {
        for &(ring, _) in &face.0 {
            if face.of(shell_of[ring as usize]) == 0 {
                repairs.stray_holes.push(landmark);
            } else {
                meets_shell[ring as usize] = true;
            }
        }
    }
    (0..shell_of.len()).filter(|&ring| !meets_shell[ring]).for_each(|ring| shell_of[ring] = ring as u32);
    let covering = |face: &Windings| {
        let polygons = face.0.chunk_by(|a, b| shell_of[a.0 as usize] == shell_of[b.0 as usize]);
        let shells = polygons.filter(|rings| rings.len() == 1 && shell_of[rings[0].0 as usize] == rings[0].0);
        shells.count()
    };
    let counts: Vec<usize> = windings.iter().map(covering).collect();
    repairs.overlaps = counts.iter().zip(&landmarks).filter(|(count, _)| **count > 1).map(|(_, &at)| at).collect();
    (counts.into_iter().map(|count| if count > 0 { 0 } else { NOBODY }).collect(), repairs)
}

/// The nodes that one ring leaves more than once.
fn self_contacts(arrangement: &Arrangement) -> Vec<Node> {
    let starts = arrangement.segments.iter().map(|segment| (segment.from, segment));
    let mut visits: Vec<(Node, u32)> =
        starts.chain(arrangement.cuts()).map(|(node, segment)| (node, segment.left)).collect();
    rayon::slice::ParallelSliceMut::par_sort_unstable(&mut visits[..]);
    let mut contacts: Vec<Node> = visits.windows(2).filter(|pair| pair[0] == pair[1]).map(|pair| pair[0].0).collect();
    contacts.dedup();
    contacts
}
