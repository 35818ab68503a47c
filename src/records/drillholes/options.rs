//! What the user has said about drillhole tables.

use crate::declare::{choice, settings};
use crate::formats::read::{Condition, NumberOptions};

choice! {
    /// Which sign of dip points down.
    pub enum Dips {
        /// -90 is straight down.
        NegativeDown = "negative-down",
        /// 90 is straight down.
        PositiveDown = "positive-down",
    }
}

settings! {
    /// The columns of drillhole tables. Those with usual names are found by themselves.
    pub struct Columns {
        /// The collars' elevation.
        pub z: Option<String>,
        /// The assays' hole name; `id` is the collars'.
        pub hole: Option<String>,
        /// The top of an interval.
        pub from: Option<String>,
        /// The bottom of an interval.
        pub to: Option<String>,
        /// The surveys' hole name.
        pub survey_hole: Option<String>,
        /// A station's depth.
        pub depth: Option<String>,
        /// The azimuth, in the surveys or else in the collars.
        pub azimuth: Option<String>,
        /// The dip, in the surveys or else in the collars.
        pub dip: Option<String>,
    }
}

pub(crate) struct Options<'a> {
    pub columns: &'a Columns,
    /// The grades.
    pub values: &'a [String],
    /// On the assays.
    pub conditions: &'a [Condition],
    pub dips: Option<Dips>,
    pub numbers: NumberOptions,
}
