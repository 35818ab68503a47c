//! Random point patterns in a domain.

use geo_types::Coord;
use rand::RngExt;
use rand_distr::{Poisson, UnitDisc};
use rand_pcg::Pcg64;
use rustc_hash::FxHashMap;

use super::scatter::{Scatter, generator};
use crate::error::{Error, Result};
use crate::tessellation::Domain;
use crate::tessellation::vector::length;

const MOST_POINTS: f64 = 5e7;

/// Sequential inhibition gives up after this many tries in a row find no room.
const MOST_MISSES: usize = 5000;

/// How points are placed.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Process {
    /// Each anywhere, whatever the others do: complete spatial randomness.
    Poisson,
    /// One after another, each anywhere that is far enough from those before.
    Inhibition {
        /// The least distance between two points.
        spacing: f64,
    },
    /// In discs round unseen centres, which are random and may lie outside the domain.
    MaternCluster {
        /// The discs' radius.
        radius: f64,
        /// The mean number of points in a whole disc.
        mean_size: f64,
    },
    /// 0, 1 or 10 in each square of a grid, with chances of 1/10, 8/9 and 1/90. Ripley's K takes this for random.
    BaddeleySilverman,
}

/// How many points are placed.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Size {
    /// Exactly this many; for [`Process::BaddeleySilverman`], this many on average.
    Count(usize),
    /// This many per unit of area on average.
    Intensity(f64),
}

/// One pattern in the domain.
pub fn simulate(domain: &Domain, process: Process, size: Size, seed: u64) -> Result<Vec<Coord>> {
    let mean = match size {
        Size::Count(count) => positive("the count", count as f64)?,
        Size::Intensity(intensity) => positive("the intensity", intensity)? * domain.area(),
    };
    if mean > MOST_POINTS {
        return Err(Error::usage(format!("{mean:.0} points are more than the {MOST_POINTS} that can be drawn")));
    }
    let mut source = Source { domain, scatter: Scatter::new(domain)?, random: generator(seed, 0) };
    let count = match size {
        Size::Count(count) => count,
        Size::Intensity(_) => source.random.sample(poisson(mean)?) as usize,
    };
    match process {
        Process::Poisson => Ok((0..count).map(|_| source.anywhere()).collect()),
        Process::Inhibition { spacing } => source.inhibited(count, positive("the spacing", spacing)?),
        Process::MaternCluster { radius, mean_size } => {
            let clusters = Clusters::new(domain, radius, mean_size, mean)?;
            Ok(source.clustered(&clusters, count, matches!(size, Size::Count(_))))
        }
        Process::BaddeleySilverman => Ok(source.in_squares((domain.area() / mean).sqrt())),
    }
}

fn positive(name: &str, number: f64) -> Result<f64> {
    if number > 0.0 && number.is_finite() {
        return Ok(number);
    }
    Err(Error::usage(format!("{name} must be above zero, not {number}")))
}

fn poisson(mean: f64) -> Result<Poisson<f64>> {
    Poisson::new(mean).map_err(|_| Error::usage(format!("a mean of {mean} points is out of range")))
}

struct Clusters {
    radius: f64,
    sizes: Poisson<f64>,
}

impl Clusters {
    fn new(domain: &Domain, radius: f64, mean_size: f64, points: f64) -> Result<Self> {
        let diagonal = length(domain.bounds().max() - domain.bounds().min());
        if positive("the cluster radius", radius)? > diagonal {
            return Err(Error::usage(format!(
                "a cluster radius of {radius} is more than the {diagonal:.6} across the domain"
            )));
        }
        if positive("the mean cluster size", mean_size)? > points {
            return Err(Error::usage(format!(
                "a mean cluster size of {mean_size} is more than all {points:.0} points"
            )));
        }
        Ok(Self { radius, sizes: poisson(mean_size)? })
    }
}

struct Source<'a> {
    domain: &'a Domain,
    scatter: Scatter,
    random: Pcg64,
}

impl Source<'_> {
    fn anywhere(&mut self) -> Coord {
        self.scatter.draw(&mut self.random)
    }

    fn near(&mut self, centre: Coord, radius: f64) -> Coord {
        centre + Coord::from(self.random.sample::<[f64; 2], _>(UnitDisc)) * radius
    }

    fn inhibited(&mut self, count: usize, spacing: f64) -> Result<Vec<Coord>> {
        let bounds = self.domain.bounds();
        // The floor on a square's size keeps its number within an i32 however small the spacing.
        let side = spacing.max(bounds.width().max(bounds.height()) / 1e9);
        let square =
            |at: Coord| [(at.x - bounds.min().x) / side, (at.y - bounds.min().y) / side].map(|step| step as i32);
        let mut squares: FxHashMap<[i32; 2], Vec<Coord>> = FxHashMap::default();
        let mut points = Vec::new();
        while points.len() < count {
            let has_room = |&at: &Coord| {
                let [column, row] = square(at);
                let around = [0, -1, 1].into_iter().flat_map(|dx| [0, -1, 1].map(|dy| [column + dx, row + dy]));
                around.filter_map(|key| squares.get(&key)).flatten().all(|&other| length(other - at) >= spacing)
            };
            let Some(at) = (0..MOST_MISSES).map(|_| self.anywhere()).find(has_room) else {
                let message = format!("only {} of {count} points found room at a spacing of {spacing}", points.len());
                return Err(Error::input(message).advice("ask for fewer points or a smaller spacing"));
            };
            squares.entry(square(at)).or_default().push(at);
            points.push(at);
        }
        Ok(points)
    }

    /// Draws clusters from `count` starting points or, for an exact count, until there are enough.
    fn clustered(&mut self, clusters: &Clusters, count: usize, is_exact: bool) -> Vec<Coord> {
        if !is_exact {
            return (0..count).filter_map(|_| self.cluster(clusters)).flatten().collect();
        }
        std::iter::repeat_with(|| self.cluster(clusters)).flatten().flatten().take(count).collect()
    }

    /// Grows a cluster from one of its points, so that no centres are wasted on ground far from the domain. A cluster
    /// with k points inside is reached k times as often that way, and so is kept once in k times.
    fn cluster(&mut self, clusters: &Clusters) -> Option<Vec<Coord>> {
        let mut members = vec![self.anywhere()];
        let centre = self.near(members[0], clusters.radius);
        let most = 1.0 / self.random.random::<f64>();
        for _ in 0..self.random.sample(clusters.sizes) as usize {
            members.extend(Some(self.near(centre, clusters.radius)).filter(|&at| self.domain.contains(at)));
            if members.len() as f64 > most {
                return None;
            }
        }
        Some(members)
    }

    /// Halves blocks of squares, and passes over those that miss the domain.
    fn in_squares(&mut self, side: f64) -> Vec<Coord> {
        let bounds = self.domain.bounds();
        let place = |steps: Coord| bounds.min() + steps * side;
        let whole = Coord { x: (bounds.width() / side).ceil().max(1.0), y: (bounds.height() / side).ceil().max(1.0) };
        let (mut blocks, mut points) = (vec![(Coord::zero(), whole)], Vec::new());
        while let Some((corner, size)) = blocks.pop() {
            let centre = place(corner + size * 0.5);
            if !self.domain.contains(centre) && !self.domain.edge_within(centre, length(size) * side / 2.0) {
                continue;
            }
            if size.x > 1.0 || size.y > 1.0 {
                let step = if size.x > size.y { (size.x / 2.0, 0.0) } else { (0.0, size.y / 2.0) };
                let step = Coord { x: step.0.floor(), y: step.1.floor() };
                let first = if size.x > size.y { Coord { x: step.x, ..size } } else { Coord { y: step.y, ..size } };
                blocks.extend([(corner + step, size - step), (corner, first)]);
                continue;
            }
            let count = match self.random.random_range(0..90) {
                0 => 10,
                1..=9 => 0,
                _ => 1,
            };
            let drawn = (0..count).map(|_| place(corner + Coord::from(self.random.random::<(f64, f64)>())));
            points.extend(drawn.filter(|&at| self.domain.contains(at)));
        }
        points
    }
}
