//! The ground of an estimate, summed by its distance from the nearest sample.

use super::{Division, Variable};

/// Less than this share of a sample's ground, or of what lies beyond a distance, is rounding.
const ROUNDING: f64 = 1e-9;

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct ClassTotal {
    pub samples: usize,
    /// An area or a volume.
    pub size: f64,
    /// The size times the thickness, and times the density too; either is 1 if there is none.
    pub volume: f64,
    pub mass: f64,
    /// The mass times the value.
    pub content: f64,
}

/// One for each of the division's distances, and a last for all that lies beyond.
pub(crate) fn class_totals(division: &Division, variable: &Variable) -> Vec<ClassTotal> {
    let mut totals = vec![ClassTotal::default(); division.within.len() + 1];
    for holding in &division.holdings {
        let (row, mut reached) = (holding.row, 0.0);
        let shares = division.within.iter().map(|shares| shares[variable.site_of(row)]).chain([1.0]);
        for (total, share) in totals.iter_mut().zip(shares) {
            let share = if share > 1.0 - ROUNDING { 1.0 } else { share };
            if share - reached > ROUNDING {
                let size = holding.size * (share - std::mem::replace(&mut reached, share));
                total.samples += 1;
                total.size += size;
                total.volume += size * variable.thickness_at(row);
                total.mass += size * variable.support_at(row);
                total.content += size * variable.support_at(row) * variable.values[row];
            }
        }
    }
    totals
}
