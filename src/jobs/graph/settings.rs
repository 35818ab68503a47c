//! The settings of the graph job.

use crate::declare::{choice, settings};
use crate::error::Result;
use crate::finding::say;
use crate::graph;
use crate::jobs::shared::{Bounded, Form, Needs, Task, refuse};
use crate::jobs::{Common, Product, Reach};

choice! {
    /// Which samples to join.
    #[derive(Default)]
    pub enum Kind {
        /// The edges of the Delaunay triangles.
        #[default]
        Delaunay = "delaunay",
        /// Samples whose polygons touch inside the domain.
        Neighbours = "neighbours" | "neighbors",
        /// No sample is in the circle on the edge.
        Gabriel = "gabriel",
        /// No sample is nearer to both ends than they are to each other.
        Relative = "relative",
        /// The shortest network that connects all samples.
        SpanningTree = "spanning-tree",
        /// The outline of the convex hull.
        Hull = "hull",
    }
}

choice! {
    /// Which neighbours a GAL file lists.
    #[derive(Default)]
    pub enum Contiguity {
        /// Only polygons that share a border.
        #[default]
        Rook = "rook",
        /// Also those that share only a point.
        Queen = "queen",
    }
}

settings! {
    /// What to join. The fields of [`Common`] can be used as its own.
    pub struct Settings {
        /// The inputs and the domain.
        pub common: Common,
        /// How far samples reach, for a graph of neighbours.
        pub reach: Reach,
        /// Use only the samples that have a value in this column.
        pub value: Option<String>,
        /// Which samples to join.
        pub kind: Kind,
        /// Which neighbours a GAL file lists.
        pub contiguity: Contiguity,
    }
}

impl Settings {
    /// None for neighbours, which are found from polygons.
    pub(super) fn rule(&self) -> Option<graph::Kind> {
        match self.kind {
            Kind::Delaunay => Some(graph::Kind::Delaunay),
            Kind::Neighbours => None,
            Kind::Gabriel => Some(graph::Kind::Gabriel),
            Kind::Relative => Some(graph::Kind::Relative),
            Kind::SpanningTree => Some(graph::Kind::SpanningTree),
            Kind::Hull => Some(graph::Kind::Hull),
        }
    }

    pub(super) fn needs(&self) -> Result<Needs> {
        let is_plain =
            self.reach.suits_globe(self) && self.reach.radius.is_none() && self.contiguity == Contiguity::Rook;
        let complaint = say!(
            "`radius`, `distance`, `barriers`, `anisotropy` and `contiguity` are about polygons; \
             use them with `kind=neighbours`"
        );
        refuse([(self.rule().is_some() && !is_plain, complaint)])?;
        let bounded = if self.rule().is_some() { Bounded::IfGiven } else { Bounded::Always };
        Ok(Needs { bounded, ..self.reach.needs(self)? }.with_columns(&self.value))
    }
}

impl Task for Settings {
    const PRODUCTS: &[(Product, Form)] = &[(Product::Main, Form::Layer), (Product::Gal, Form::Text)];
}
