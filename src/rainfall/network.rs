//! The places where gauges stand, and the triangulation of those that report.

use geo_types::Coord;
use spade::{DelaunayTriangulation, Triangulation};

use crate::error::Result;
use crate::tessellation::{Site, coincident_groups, delaunay};

/// Each vertex's `index` is a site of the network.
pub(super) type Mesh = DelaunayTriangulation<Site>;

pub(super) struct Network {
    /// The distinct locations.
    pub sites: Vec<Coord>,
    /// The gauges at each site.
    pub members: Vec<Vec<usize>>,
    pub full: Mesh,
}

impl Network {
    pub fn new(gauges: &[Coord]) -> Result<Self> {
        let mut members: Vec<Vec<usize>> = (0..gauges.len()).map(|gauge| vec![gauge]).collect();
        for group in coincident_groups(gauges, 0.0) {
            group.iter().for_each(|&gauge| members[gauge].clear());
            let first = group[0];
            members[first] = group;
        }
        members.retain(|group| !group.is_empty());
        let sites: Vec<Coord> = members.iter().map(|group| gauges[group[0]]).collect();
        Ok(Self { full: delaunay(&sites)?, sites, members })
    }

    /// How many gauges report at each site.
    pub fn counts(&self, reporting: &[bool]) -> Vec<u32> {
        self.members.iter().map(|group| group.iter().map(|&gauge| u32::from(reporting[gauge])).sum()).collect()
    }

    /// The triangulation of the sites whose count is not zero.
    pub fn mesh(&self, counts: &[u32]) -> Result<Mesh> {
        let open: Vec<usize> = (0..counts.len()).filter(|&site| counts[site] > 0).collect();
        // Taking a vertex out costs several times as much as loading one.
        if open.len() * 4 > counts.len() * 3 {
            let mut mesh = self.full.clone();
            // Removal moves the last vertex into the gap, so going backwards keeps the remaining handles true.
            for silent in self.full.vertices().rev().filter(|vertex| counts[vertex.data().index as usize] == 0) {
                mesh.remove(silent.fix());
            }
            return Ok(mesh);
        }
        let mut mesh = delaunay(&open.iter().map(|&site| self.sites[site]).collect::<Vec<_>>())?;
        for vertex in mesh.fixed_vertices() {
            let site = mesh.vertex_data_mut(vertex);
            site.index = open[site.index as usize] as u32;
        }
        Ok(mesh)
    }
}
