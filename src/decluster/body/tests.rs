use std::f64::consts::{PI, TAU};

use geo::wkt;
use geo_types::{Coord, Rect};
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;

use super::lattice::Lattice;
use super::surface::Surface;
use super::*;
use crate::decluster::volumes::{Divided, volumes_in};
use crate::decluster::{Samples, VolumeOptions, volumes};
use crate::layer::Wireframe;
use crate::space::{Triangle, Vector, dot, in_plan, length, mean, minus, plus, times};
use crate::tessellation::{Anisotropy, Domain};

const UTM: Vector = [512_345.678, 7_012_345.678, 400.0];

fn welded(faces: &[Triangle]) -> Wireframe {
    let mut solid = Wireframe::default();
    for face in faces {
        let triangle = face.map(|corner| {
            solid.vertices.iter().position(|&known| known == corner).unwrap_or_else(|| {
                solid.vertices.push(corner);
                solid.vertices.len() - 1
            }) as u32
        });
        solid.triangles.extend((0..3).all(|at| triangle[at] != triangle[(at + 1) % 3]).then_some(triangle));
    }
    solid
}

/// A closed tube of rings, whose first and last may be single places.
fn tube(rings: &[Vec<Vector>]) -> Vec<Triangle> {
    let band = |pair: &[Vec<Vector>]| {
        let (lower, upper, count) = (pair[0].clone(), pair[1].clone(), pair[0].len());
        (0..count).flat_map(move |at| {
            let next = (at + 1) % count;
            [[lower[at], lower[next], upper[next]], [lower[at], upper[next], upper[at]]]
        })
    };
    rings.windows(2).flat_map(band).collect()
}

/// Its ends are fans, whose triangles overlap where the outline is concave.
fn prism(outline: &[(f64, f64)], bottom: f64, top: f64) -> Vec<Triangle> {
    let ring = |z| outline.iter().map(|&(x, y)| [x, y, z]).collect::<Vec<_>>();
    tube(&[vec![ring(bottom)[0]; outline.len()], ring(bottom), ring(top), vec![ring(top)[0]; outline.len()]])
}

fn block([x, y, z]: Vector, [east, north, top]: Vector) -> Vec<Triangle> {
    prism(&[(x, y), (east, y), (east, north), (x, north)], z, top)
}

/// Round (4, 4, 4), with its radii jittered by this share.
fn torus(sides: usize, roughness: f64, random: &mut Pcg64) -> Vec<Triangle> {
    let mut corner = |around: usize, across: usize| {
        let (around, across) = (TAU * around as f64 / sides as f64, TAU * across as f64 / sides as f64);
        let thickness = 1.0 + roughness * random.random_range(-1.0..1.0);
        let radius = 2.5 + thickness * across.cos();
        [4.0 + radius * around.cos(), 4.0 + radius * around.sin(), 4.0 + thickness * across.sin()]
    };
    let mut rings: Vec<Vec<Vector>> = (0..sides).map(|ring| (0..sides).map(|at| corner(ring, at)).collect()).collect();
    rings.push(rings[0].clone());
    tube(&rings)
}

fn moved(faces: &[Triangle], to: impl Fn(Vector) -> Vector) -> Vec<Triangle> {
    faces.iter().map(|face| face.map(&to)).collect()
}

fn solid(faces: &[Triangle]) -> Body {
    Body { solid: Some(Facets::new(faces.iter().copied())), ..Body::default() }
}

fn square(low: f64, high: f64) -> Domain {
    Domain::from_rect(Rect::new((low, low), (high, high))).unwrap()
}

fn samples(places: &[Vector]) -> Samples {
    let heights: Vec<f64> = places.iter().map(|at| at[2]).collect();
    let points: Vec<Coord> = places.iter().copied().map(in_plan).collect();
    Samples::new(&points, &heights).unwrap().with_heights(&heights).unwrap()
}

fn scatter(count: usize, random: &mut Pcg64) -> Vec<Vector> {
    (0..count).map(|_| [(); 3].map(|()| random.random_range(-0.5..8.5))).collect()
}

fn divide(places: &[Vector], region: Region<'_>, options: &VolumeOptions, reach: (f64, &[f64])) -> Divided {
    volumes_in(&samples(places), &[region], options, reach, &|_| Ok(())).unwrap().remove(0)
}

fn sizes(divided: &Divided) -> Vec<f64> {
    divided.solids.iter().map(|solid| solid.volume).collect()
}

/// With the solid's own footprint as the domain.
fn in_solid(places: &[Vector], faces: &[Triangle]) -> Vec<f64> {
    let (body, domain) = (solid(faces), footprint(&welded(faces)).unwrap());
    let (low, high) = body.solid.as_ref().unwrap().extent();
    let region = Region { body: &body, domain: &domain, heights: low[2]..high[2] };
    sizes(&divide(places, region, &VolumeOptions::default(), (f64::INFINITY, &[])))
}

#[track_caller]
fn assert_within(got: &[f64], want: &[f64], tolerance: f64) {
    assert_eq!(got.len(), want.len());
    assert!(got.iter().zip(want).all(|(got, want)| (got - want).abs() <= tolerance), "{got:?} is not {want:?}");
}

#[test]
fn solids_of_known_volume_come_out_whatever_their_winding() {
    let mut random = Pcg64::seed_from_u64(1);
    let diamond = [(7.0, 4.0), (4.0, 7.0), (1.0, 4.0), (4.0, 1.0)].map(|(x, y)| [x, y, 4.0]).to_vec();
    let (outer, inner) = (block([0.0; 3], [8.0; 3]), block([2.0; 3], [5.0; 3]));
    // A ring of 12 sides, swept through 12 steps.
    let ring = 6.0 * (TAU / 12.0).sin() * 2.5 * 12.0 * (TAU / 12.0).sin();
    let known = [
        (tube(&[vec![[4.0, 4.0, 1.0]; 4], diamond, vec![[4.0, 4.0, 7.0]; 4]]), 36.0),
        ([outer.clone(), inner.clone()].concat(), 485.0),
        ([outer, inner.clone(), block([3.0; 3], [4.0; 3])].concat(), 486.0),
        ([inner.clone(), block([5.0, 1.0, 3.0], [7.0, 4.0, 8.0])].concat(), 57.0),
        ([inner, block([4.0; 3], [6.0; 3])].concat(), 33.0),
        (torus(12, 0.0, &mut random), ring),
    ];
    for (mut faces, volume) in known {
        faces.iter_mut().filter(|_| random.random()).for_each(|face| face.reverse());
        for count in [1, 2, 40] {
            assert_within(&[in_solid(&scatter(count, &mut random), &faces).iter().sum()], &[volume], 1e-9);
        }
    }
}

#[test]
fn a_mesh_of_a_prism_gives_the_volumes_of_the_prism() {
    let outline = [(8.0, 0.0), (8.0, 3.0), (3.0, 3.0), (2.0, 8.0), (0.0, 8.0), (0.0, 0.0)];
    let domain = Domain::new(&wkt!(MULTIPOLYGON(((8. 0., 8. 3., 3. 3., 2. 8., 0. 8., 0. 0., 8. 0.))))).unwrap();
    let mut random = Pcg64::seed_from_u64(2);
    for count in 1..40 {
        // Whole numbers put faces in bisectors, and samples on faces.
        let mut places = scatter(count, &mut random);
        places.iter_mut().filter(|_| count % 2 == 0).for_each(|at| *at = at.map(f64::round));
        let plain = volumes(&samples(&places), &[&domain], 1.0..7.0, &VolumeOptions::default()).unwrap();
        let plain: Vec<f64> = plain[0].iter().map(|solid| solid.volume).collect();
        let (body, around) = (solid(&prism(&outline, 1.0, 7.0)), square(-1.0, 9.0));
        let region = Region { body: &body, domain: &around, heights: 0.0..8.0 };
        assert_within(&sizes(&divide(&places, region, &Default::default(), (f64::INFINITY, &[]))), &plain, 1e-9);
    }
}

#[test]
fn moving_turning_and_subdividing_change_nothing() {
    let mut random = Pcg64::seed_from_u64(3);
    let (faces, places) = (torus(10, 0.4, &mut random), scatter(60, &mut random));
    let plain = in_solid(&places, &faces);
    let turn = |[x, y, z]: Vector| {
        [0.6 * y + 0.8 * z, 0.28 * x + 0.96 * (0.8 * y - 0.6 * z), -0.96 * x + 0.28 * (0.8 * y - 0.6 * z)]
    };
    let ways: [(&dyn Fn(Vector) -> Vector, f64); 2] = [(&turn, 1e-10), (&|at| plus(turn(at), UTM), 1e-7)];
    for (way, tolerance) in ways {
        let places: Vec<Vector> = places.iter().copied().map(way).collect();
        assert_within(&in_solid(&places, &moved(&faces, way)), &plain, tolerance);
    }
    let quarters = |&[a, b, c]: &Triangle| {
        let [ab, bc, ca] = [[a, b], [b, c], [c, a]].map(|ends| mean(&ends));
        [[a, ab, ca], [ab, b, bc], [ca, bc, c], [ab, bc, ca]]
    };
    let finer: Vec<Triangle> = faces.iter().flat_map(quarters).flat_map(|face| quarters(&face)).collect();
    assert_within(&in_solid(&places, &finer), &plain, 1e-10);
}

#[test]
fn faces_in_the_bisectors_of_a_grid_give_whole_cubes_and_no_slivers() {
    let steps: Vec<Vector> =
        (0..216).map(|at| [at % 6, at / 6 % 6, at / 36].map(|step| f64::from(step) + 0.5)).collect();
    let faces = [block([1.0; 3], [5.0; 3]), block([2.0; 3], [3.0, 4.0, 4.0])].concat();
    let is_ore = |&[x, y, z]: &Vector| {
        [x, y, z].iter().all(|it| (1.0..5.0).contains(it))
            && !(x == 2.5 && (2.0..4.0).contains(&y) && (2.0..4.0).contains(&z))
    };
    let want: Vec<f64> = steps.iter().map(|at| f64::from(is_ore(at))).collect();
    let turned = |[x, y, z]: Vector| [0.6 * x - 0.8 * y, 0.8 * x + 0.6 * y, z];
    let ways: [&dyn Fn(Vector) -> Vector; 3] =
        [&|at| times(at, 10.0), &|at| plus(times(at, 10.0), UTM), &|at| plus(turned(times(at, 10.0)), UTM)];
    for way in ways {
        let got = in_solid(&steps.iter().copied().map(way).collect::<Vec<_>>(), &moved(&faces, way));
        assert_within(&got.iter().map(|volume| volume / 1e3).collect::<Vec<_>>(), &want, 1e-8);
        assert_eq!(got.iter().filter(|&&volume| volume > 0.0).count(), 60);
    }
}

#[test]
fn all_the_limits_together_match_probing() {
    const PROBES: usize = 400_000;
    let mut random = Pcg64::seed_from_u64(4);
    let places = scatter(15, &mut random);
    let plane = |height: fn(f64, f64) -> f64| {
        let vertices = [(-1.0, -1.0), (9.0, -1.0), (9.0, 9.0), (-1.0, 9.0)].map(|(x, y)| [x, y, height(x, y)]).into();
        Some(Surface::new(&Wireframe { vertices, triangles: Vec::new() }, 100.0).unwrap().into_facets())
    };
    let (top, bottom) = (|x: f64, _: f64| 4.0 + 0.6 * x, |_: f64, y: f64| 0.7 * y - 1.0);
    let hollow = [block([0.5; 3], [7.5; 3]), block([3.0; 3], [5.0; 3])].concat();
    let body = Body { top: plane(top), bottom: plane(bottom), ..solid(&hollow) };
    let domain = Domain::new(&wkt!(MULTIPOLYGON(((0. 0., 8. 0., 8. 4., 4. 4., 4. 8., 0. 8., 0. 0.))))).unwrap();
    let options = VolumeOptions { anisotropy: Some(Anisotropy::new(30.0, 2.0)), z_ratio: 0.8 };
    let got = divide(&places, Region { body: &body, domain: &domain, heights: 1.0..7.0 }, &options, (3.5, &[2.0]));

    let (sin, cos) = 30_f64.to_radians().sin_cos();
    let distance = |[x, y, z]: Vector| length([x * sin + y * cos, 2.0 * (x * cos - y * sin), z / 0.8]);
    let (mut reached, mut near, mut beyond) = (vec![0.0; 15], vec![0.0; 15], 0.0);
    for _ in 0..PROBES {
        let at @ [x, y, z]: Vector = [(); 3].map(|()| random.random_range(0.5..7.5));
        let in_void = at.iter().all(|part| (3.0..5.0).contains(part));
        if !in_void && x.min(y) < 4.0 && (bottom(x, y).max(1.0)..top(x, y).min(7.0)).contains(&z) {
            let distances = places.iter().map(|&place| distance(minus(place, at))).enumerate();
            let (nearest, least) = distances.min_by(|a, b| a.1.total_cmp(&b.1)).unwrap();
            *if least < 3.5 { &mut reached[nearest] } else { &mut beyond } += 343.0 / PROBES as f64;
            near[nearest] += f64::from(least < 2.0) * 343.0 / PROBES as f64;
        }
    }
    assert!(beyond > 10.0);
    assert_within(&sizes(&got), &reached, 0.5);
    assert_within(&got.within[0], &near, 0.3);
    assert_within(&[got.unassigned], &[beyond], 0.7);
}

#[test]
fn a_radius_gives_balls_caps_and_lenses_exactly() {
    let (body, domain) = (Body::default(), square(0.0, 20.0));
    let measure = |places: &[Vector]| {
        divide(places, Region { body: &body, domain: &domain, heights: 0.0..20.0 }, &Default::default(), (3.0, &[]))
    };
    let (ball, cap) = (36.0 * PI, |depth: f64| PI * depth * depth * (9.0 - depth) / 3.0);
    let apart = measure(&[[5.0; 3], [15.0, 15.0, 1.0], [20.0, 0.0, 20.0], [5.0, 15.0, 22.0]]);
    assert_within(&sizes(&apart), &[ball, ball - cap(2.0), ball / 8.0, cap(1.0)], 1e-9);
    assert_eq!(apart.solids.iter().map(|solid| solid.on_edge).collect::<Vec<_>>(), [false, true, true, true]);
    assert_within(&sizes(&measure(&[[9.0; 3], [10.0, 11.0, 11.0]])), &[ball - cap(1.5); 2], 1e-9);
}

#[test]
fn a_sample_on_a_face_an_edge_or_a_corner_is_inside() {
    let body = solid(&moved(&block([0.0; 3], [8.0; 3]), |at| plus(at, UTM)));
    for at in (0..125).map(|at| [at % 5, at / 5 % 5, at / 25].map(|step| [-0.001, 0.0, 4.0, 8.0, 8.001][step])) {
        assert_eq!(body.holds(plus(at, UTM)), at.iter().all(|part| (0.0..=8.0).contains(part)), "{at:?}");
    }
}

#[test]
fn a_ray_along_an_edge_crosses_once_from_any_origin() {
    let steps = || (0..9).map(|step| 0.3 * f64::from(step));
    let tiles = |x: f64, y: f64, east: f64, north: f64| {
        [[[x, y, 1.0], [east, y, 1.0], [east, north, 1.0]], [[x, y, 1.0], [east, north, 1.0], [x, north, 1.0]]]
    };
    let spans = || steps().zip(steps().skip(1));
    let roof = Facets::new(spans().flat_map(|(x, east)| spans().flat_map(move |(y, north)| tiles(x, y, east, north))));
    for origin in scatter(50, &mut Pcg64::seed_from_u64(10)) {
        for (x, y) in steps().skip(1).take(7).flat_map(|x| steps().skip(1).take(7).map(move |y| (x, y))) {
            assert!(roof.is_odd_above(origin, minus([x, y, 0.0], origin)), "at {x}, {y} from {origin:?}");
        }
    }
}

#[test]
fn blocks_among_samples_on_a_lattice_add_up() {
    let mut random = Pcg64::seed_from_u64(11);
    for _ in 0..60 {
        let mut corners: Vec<Vector> = (0..27).map(|at| [at % 3, at / 3 % 3, at / 9].map(f64::from)).collect();
        corners.retain(|&corner| corner == [0.0; 3] || random.random());
        let faces: Vec<Triangle> = corners.iter().flat_map(|&low| block(low, plus(low, [1.0; 3]))).collect();
        let mut place = || [(); 3].map(|()| 0.15 * f64::from(random.random_range(-2..8)));
        let total = in_solid(&[place(), place(), place()], &moved(&faces, |at| times(at, 0.3))).iter().sum();
        assert_within(&[total], &[0.027 * corners.len() as f64], 1e-12);
    }
}

#[test]
fn overlaps_are_found_and_contacts_are_not() {
    let count = |other: Vec<Triangle>| crossings(&Facets::new([block([0.0; 3], [4.0; 3]), other].concat())).len();
    for overlapping in [block([3.0; 3], [6.0; 3]), block([3.5, 0.0, 0.0], [8.0, 4.0, 4.0])] {
        assert!(count(overlapping) > 0);
    }
    for touching in
        [block([4.0, 0.0, 0.0], [8.0, 4.0, 4.0]), block([1.0, 1.0, 4.0], [2.0, 3.0, 6.0]), block([1.0; 3], [2.0; 3])]
    {
        assert_eq!(count(touching), 0);
    }
    assert_eq!(crossings(&Facets::new(torus(20, 0.3, &mut Pcg64::seed_from_u64(5)))).len(), 0);
}

#[test]
fn a_footprint_keeps_its_hole() {
    let outline = footprint(&welded(&torus(12, 0.0, &mut Pcg64::seed_from_u64(6)))).unwrap();
    assert_within(&[outline.area()], &[3.0 * (3.5 * 3.5 - 1.5 * 1.5)], 1e-9);
}

#[test]
fn loose_missing_and_repeated_faces_are_mended() {
    let mut random = Pcg64::seed_from_u64(7);
    let whole = torus(24, 0.2, &mut random);
    let volume = in_solid(&[[4.0; 3]], &whole);
    let mend = |faces: &[Triangle], tolerance: f64| {
        let mut solid = welded(faces);
        let repairs = repair::close(&mut solid);
        assert_within(&in_solid(&[[4.0; 3]], &solid.faces().collect::<Vec<_>>()), &volume, tolerance);
        (repairs.welds.len(), repairs.openings.len(), repairs.doubled)
    };
    assert_eq!(mend(&whole, 1e-9), (0, 0, 0));
    assert_eq!(mend(&[&whole[..], &whole[..]].concat(), 1e-9), (0, 0, whole.len()));
    assert_eq!(mend(&[&whole[..], &whole[..40]].concat(), 1e-9), (0, 0, 40));
    assert_eq!(mend(&[&whole[1..300], &whole[301..]].concat(), 1e-9), (0, 2, 0));
    // Three warped squares, whose patch cannot be farther off than their area times the roughness.
    assert_eq!(mend(&whole[6..], 0.7 * 0.2), (0, 1, 0));
    let jitter = |face: &Triangle| face.map(|corner| corner.map(|part| part + random.random_range(-1e-5..1e-5)));
    let (welds, openings, _) = mend(&whole.iter().map(jitter).collect::<Vec<_>>(), 1e-3);
    assert_eq!((welds, openings), (3 * whole.len() - 24 * 24, 0));
}

fn height_at(surface: &Facets, x: f64, y: f64) -> f64 {
    let mut heights = Vec::new();
    surface.cross_above([0.0; 3], [x, y, -1e3], |height| heights.push(height));
    assert_eq!(heights.len(), 1, "at {x}, {y}");
    heights[0]
}

#[test]
fn beyond_its_points_a_surface_has_the_height_of_their_hull() {
    let mut random = Pcg64::seed_from_u64(8);
    let layouts: [&[Vector]; 4] = [
        &[[1.0, 2.0, 3.0]],
        &[[0.0, 0.0, 1.0], [2.0, 1.0, 5.0], [4.0, 2.0, 2.0]],
        &[[0.0, 0.0, 1.0], [9.0, 1.0, 5.0], [1.0, 1.0, 2.0]],
        &[[0.0, 0.0, 1.0], [2.0, 0.0, 7.0], [4.0, 0.0, 5.0], [4.0, 4.0, 2.0], [0.0, 4.0, 0.0]],
    ];
    for hull in layouts {
        let surface = Surface::new(&Wireframe { vertices: hull.into(), triangles: Vec::new() }, 100.0).unwrap();
        let surface = surface.into_facets();
        for angle in (0..200).map(|_| random.random_range(0.0..TAU)) {
            let at = [4.0 + 6.0 * angle.cos(), 1.0 + 6.0 * angle.sin(), 0.0];
            let flat = |[x, y, _]: Vector| [x, y, 0.0];
            let nearest = |index: usize| {
                let (from, along) = (hull[index], minus(hull[(index + 1) % hull.len()], hull[index]));
                let share = dot(minus(at, from), flat(along)) / dot(along, flat(along)).max(1e-9);
                plus(from, times(along, share.clamp(0.0, 1.0)))
            };
            // Points on a line have no edge that closes the ring.
            let edges = if hull.len() == 3 && hull[2][0] == 4.0 { 2 } else { hull.len() };
            let distance = |place: &Vector| length(minus(flat(*place), at));
            let want = (0..edges).map(nearest).min_by(|a, b| distance(a).total_cmp(&distance(b))).unwrap();
            assert_within(&[height_at(&surface, at[0], at[1])], &[want[2]], 1e-9);
        }
    }
}

#[test]
fn a_mesh_keeps_its_own_edges() {
    let vertices = vec![[0.0, 0.0, 0.0], [5.0, -1.0, 4.0], [10.0, 0.0, 0.0], [5.0, 1.0, 4.0]];
    let middle = |triangles| {
        let surface = Surface::new(&Wireframe { vertices: vertices.clone(), triangles }, 100.0).unwrap();
        height_at(&surface.into_facets(), 5.0, 0.0)
    };
    assert_eq!([middle(Vec::new()), middle(vec![[0, 1, 2], [0, 2, 3]])], [4.0, 0.0]);
}

#[test]
fn a_grid_is_filled_linearly_and_runs_on_level() {
    let plane = |x: f64, y: f64| 2.0 * x - 3.0 * y;
    let heights = (0..30).map(|at| plane(f64::from(at % 6) + 0.5, f64::from(at / 6) + 0.5)).collect();
    let mut lattice = Lattice { columns: 6, heights };
    [2, 8, 14, 15].into_iter().for_each(|gap| lattice.heights[gap] = f64::NAN);
    assert_eq!(lattice.fill().unwrap(), [2, 8, 14, 15]);
    let surface = lattice.surface(&lattice.nodes(), 100.0);
    assert_within(&[surface.assumed_area(&square(0.0, 7.0))], &[19.0], 1e-9);
    let (surface, mut random) = (surface.into_facets(), Pcg64::seed_from_u64(9));
    for [x, y] in (0..500).map(|_| [(); 2].map(|()| f64::from(random.random_range(-8..32)) / 4.0)) {
        assert_within(&[height_at(&surface, x, y)], &[plane(x.clamp(0.5, 5.5), y.clamp(0.5, 4.5))], 1e-9);
    }
}
