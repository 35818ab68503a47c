//! The options of each job, a line for each.

mod patterns;
mod triangulation;
mod weights;

use super::form::AnyForm;

/// In the order of the help.
pub(super) fn all() -> [Box<dyn AnyForm>; 11] {
    [
        Box::new(weights::polygons()),
        Box::new(weights::decluster()),
        Box::new(weights::composite()),
        Box::new(weights::rainfall()),
        Box::new(triangulation::triangulate()),
        Box::new(patterns::pattern()),
        Box::new(patterns::simulate()),
        Box::new(triangulation::graph()),
        Box::new(triangulation::contours()),
        Box::new(triangulation::locate()),
        Box::new(triangulation::assign()),
    ]
}
