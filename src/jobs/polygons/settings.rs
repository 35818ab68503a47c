//! The settings of the polygons job.

use crate::declare::{choice, settings};
use crate::error::Result;
use crate::finding::say;
use crate::jobs::shared::{Classification, Form, Needs, Task, apart, needs, refuse};
use crate::jobs::{Class, Common, GradeUnit, PerValue, Product, Reach};
use crate::tessellation::{Distance, Order};

choice! {
    /// What colours the polygons in a map or a layer's style.
    #[derive(Default)]
    pub enum Colour {
        /// Each one's share of its zone, or its class if there are classes.
        #[default]
        Weight = "weight",
        /// The measured quantity.
        Value = "value",
        /// Each one's area.
        Area = "area",
    }
}

choice! {
    /// Whose polygons are given where the boundary cuts them. Each way is checked against the other.
    #[derive(Default)]
    pub enum Clip {
        /// Our own, whose neighbours share every vertex.
        #[default]
        Exact = "exact",
        /// Those of the geo library, with hairline gaps and overlaps.
        Geo = "geo",
    }
}

settings! {
    /// What to divide, and how. The fields of [`Common`] can be used as its own.
    pub struct Settings {
        /// The inputs and the domain.
        pub common: Common,
        /// How far samples reach.
        pub reach: Reach,
        /// The measured quantity to average; samples that lack it do not compete.
        pub value: Option<String>,
        /// g/t, ppm, ppb or %, for the summary and a report [default: what its heading says].
        pub grade_unit: Option<PerValue<GradeUnit>>,
        /// Cut the polygons by distance from their samples, as in measured=50,indicated=100.
        pub classes: Vec<Class>,
        /// What colours the polygons.
        pub colour_by: Colour,
        /// Each sample's strength, for multiplicative, additive or power distance.
        pub strength: Option<String>,
        /// Make regions that have the same K nearest samples.
        pub order: Option<u32>,
        /// Give each place to its farthest sample.
        pub farthest: bool,
        /// Whose polygons to write where the boundary cuts them.
        pub clip: Clip,
    }
}

impl Settings {
    pub(crate) fn rank(&self) -> Order {
        match self.order {
            Some(count) => Order::Set(count as usize),
            None if self.farthest => Order::Farthest,
            None => Order::Nearest,
        }
    }

    pub(super) fn needs(&self) -> Result<Needs> {
        let needs = self.reach.needs(self)?;
        apart!(self: farthest => order)?;
        needs!(self: grade_unit => value)?;
        PerValue::check(self.grade_unit.as_slice(), self.value.as_slice(), "grade_unit")?;
        let (is_weighted, has_strength) = (self.reach.distance(self).takes_strengths(), self.strength.is_some());
        refuse([
            (self.order == Some(0), say!("`order` must be above 0")),
            (self.colour_by == Colour::Value && self.value.is_none(), say!("`colour_by=value` needs `value`")),
            (
                is_weighted && !has_strength,
                say!("this `distance` needs a column of strengths; name it with `strength`"),
            ),
            (
                has_strength && !is_weighted,
                say!(
                    "`strength` is not supported with this kind of distance; \
                     add `distance=multiplicative`, additive or power"
                ),
            ),
        ])?;
        let is_nearest = self.rank() == Order::Nearest;
        let (globe, traced) = (self.reach.suits_globe(self) && is_nearest, needs.traced || !is_nearest);
        let (is_whole, is_straight) = (self.classes.is_empty(), self.reach.distance(self) == Distance::Straight);
        Classification::check(&self.classes)?;
        refuse([
            (
                traced && self.clip == Clip::Geo,
                say!("`clip=geo` is not supported with `radius`, `order`, `farthest` or any `distance` but straight"),
            ),
            (
                !(is_whole || (is_straight && is_nearest && self.clip == Clip::Exact)),
                say!("`classes` is not supported with `order`, `farthest`, `clip=geo` or any `distance` but straight"),
            ),
        ])?;
        Ok(Needs { globe: globe && is_whole, traced, features: is_whole, ..needs }
            .with_columns(self.value.iter().chain(&self.strength)))
    }
}

impl Task for Settings {
    const PRODUCTS: &[(Product, Form)] = &[(Product::Main, Form::Layer), (Product::Unassigned, Form::Layer)];
}
