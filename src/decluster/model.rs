//! How a zone is divided among samples, in plan or in space.

use std::ops::Range;
use std::sync::Arc;

use geo_types::Coord;
use rayon::prelude::*;

use super::body::{Body, Region};
use super::volumes::{Divided, volumes_in, volumes_in_prisms};
use super::within::area_within;
use super::{Division, Progress, Variable, VolumeOptions};
use crate::error::Result;
use crate::layer::Shape;
use crate::space::raised;
use crate::tessellation::vector::ring_edges;
use crate::tessellation::{self, Anisotropy, Cell, Distance, Domain, Outside, Partition, Skew};

/// How space goes to the nearest sample.
#[derive(Clone, Debug)]
pub(crate) struct Model {
    pub options: tessellation::Options,
    /// None in plan.
    pub space: Option<Space>,
    /// The distances, rising, within which each sample's part is measured too.
    pub distances: Vec<f64>,
}

/// What makes a domain solid.
#[derive(Clone, Debug)]
pub(crate) struct Space {
    /// The bottom and top of the prism.
    pub heights: Range<f64>,
    pub body: Arc<Body>,
    pub z_ratio: f64,
}

impl Space {
    pub fn volume_over(&self, domain: &Domain) -> Result<f64> {
        match self.body.is_everywhere() {
            true => Ok(domain.area() * (self.heights.end - self.heights.start)),
            false => self.over(domain).volume(&|_| Ok(())),
        }
    }

    fn over<'a>(&'a self, domain: &'a Domain) -> Region<'a> {
        Region { body: &self.body, domain, heights: self.heights.clone() }
    }
}

/// The rows that take part and lie in the domain and in the space over it, where either is given.
pub(crate) fn rows_within(variable: &Variable, domain: Option<&Domain>, space: Option<&Space>) -> Vec<usize> {
    let is_within = |&row: &usize| {
        let (at, height) = (variable.points[row], variable.heights.as_ref().map(|heights| heights[row]));
        domain.is_none_or(|domain| domain.contains(at))
            && space.zip(height).is_none_or(|(Space { heights, body, .. }, height)| {
                (heights.start..=heights.end).contains(&height) && body.holds(raised(at, height))
            })
    };
    variable.rows().collect::<Vec<_>>().into_par_iter().filter(is_within).collect()
}

impl Model {
    /// One division per domain.
    pub fn divide(&self, variable: &Variable, domains: &[&Domain], progress: Progress<'_>) -> Result<Vec<Division>> {
        let Some(space) = &self.space else { return self.in_plan(variable, domains) };
        if self.options.outside == Outside::Keep {
            return self.in_space(space, variable, &variable.rows().collect::<Vec<_>>(), domains, progress);
        }
        let (mut divisions, of_one) = (Vec::new(), |share| progress(share / domains.len() as f64));
        for &domain in domains {
            let rows = rows_within(variable, Some(domain), Some(space));
            divisions.extend(self.in_space(space, variable, &rows, &[domain], &of_one)?);
        }
        Ok(divisions)
    }

    fn in_plan(&self, variable: &Variable, domains: &[&Domain]) -> Result<Vec<Division>> {
        let sites = variable.sites.as_ref();
        let leading = sites.map(|sites| sites.leading(&variable.points));
        let points = leading.as_ref().unwrap_or(&variable.points);
        let partitions = tessellation::partition_with_gaps(points, domains, &self.options)?;
        let mut within = vec![Vec::new(); domains.len()];
        for &distance in &self.distances {
            let shares = self.shares_within(distance, &partitions, points, domains)?;
            within.iter_mut().zip(shares).for_each(|(all, shares)| all.push(shares));
        }
        let divided = |(partition, within): (Partition, Vec<Vec<f64>>)| Division {
            within: within.into(),
            ..Division::of_polygons(partition, sites)
        };
        Ok(partitions.into_iter().zip(within).map(divided).collect())
    }

    /// For each domain, the share of each point's polygon that lies within a distance of it.
    fn shares_within(
        &self,
        distance: f64,
        partitions: &[Partition],
        points: &[Coord],
        domains: &[&Domain],
    ) -> Result<Vec<Vec<f64>>> {
        let mut areas = vec![vec![0.0; points.len()]; domains.len()];
        let mut enter = |partitions: &[Partition], area: &dyn Fn(&Cell, Shape<'_>) -> f64| {
            for (areas, partition) in areas.iter_mut().zip(partitions) {
                let cells = partition.cells.iter().zip(partition.shapes.iter());
                cells.for_each(|(cell, shape)| areas[cell.sample] = area(cell, shape));
            }
        };
        if self.options.radius.is_some_and(|radius| radius <= distance) {
            enter(partitions, &|cell, _| cell.area);
        } else if self.options.distance == Distance::Straight {
            let anisotropy = self.options.anisotropy.unwrap_or(Anisotropy::new(0.0, 1.0));
            enter(partitions, &|cell, shape| {
                let skew = Skew::new(anisotropy, points[cell.sample]);
                let edges = shape.paths().flat_map(ring_edges).map(|edge| edge.map(|at| skew.apply(at)));
                edges.map(|edge| area_within(edge, distance)).sum::<f64>() / anisotropy.ratio / f64::from(cell.shared)
            });
        } else {
            let options = tessellation::Options { radius: Some(distance), ..self.options.clone() };
            enter(&tessellation::partition(points, domains, &options)?, &|cell, _| cell.area);
        }
        for (areas, partition) in areas.iter_mut().zip(partitions) {
            partition.cells.iter().for_each(|cell| areas[cell.sample] /= cell.area);
        }
        Ok(areas)
    }

    fn in_space(
        &self,
        space: &Space,
        variable: &Variable,
        rows: &[usize],
        domains: &[&Domain],
        progress: Progress<'_>,
    ) -> Result<Vec<Division>> {
        if rows.is_empty() {
            let empty = |domain: &&Domain| Division { unassigned_area: domain.area(), ..Division::default() };
            return Ok(domains.iter().map(empty).collect());
        }
        let (samples, radius) = (variable.samples(rows)?, self.options.radius.unwrap_or(f64::INFINITY));
        let options = VolumeOptions { anisotropy: self.options.anisotropy, z_ratio: space.z_ratio };
        if space.body.is_everywhere() && radius.is_infinite() && self.distances.is_empty() {
            let solids = volumes_in_prisms(&samples, domains, space.heights.clone(), &options, progress)?;
            return Ok(solids.iter().map(|solids| Division::of_solids(rows, solids)).collect());
        }
        let regions: Vec<Region<'_>> = domains.iter().map(|domain| space.over(domain)).collect();
        let divided = volumes_in(&samples, &regions, &options, (radius, &self.distances), progress)?;
        let division = |divided: Divided| {
            let shares = |within: &Vec<f64>| {
                let mut shares = vec![0.0; variable.points.len()];
                (0..rows.len()).for_each(|at| shares[rows[at]] = within[at] / divided.solids[at].volume);
                shares
            };
            let within = Arc::new(divided.within.iter().map(shares).collect());
            Division { unassigned_volume: divided.unassigned, within, ..Division::of_solids(rows, &divided.solids) }
        };
        Ok(divided.into_iter().map(division).collect())
    }
}
