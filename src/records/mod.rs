//! What tables mean: their columns, and the checks on them.

pub(crate) mod drillholes;
pub(crate) mod rain;
