//! The definition of each statistic, for the place where a page first shows it.

/// By heading, without its unit. Each completes "Heading: ".
const GLOSSARY: &[(&str, &str)] = &[
    ("Plain mean", "the mean with every sample counted equally"),
    ("Weighted mean", "the sum of each value times its weight, where the weights sum to 1"),
    ("Effective samples", "the number of equal samples that the weighted ones are worth, 1 / Σ weight²"),
    ("Least weight", "the smallest share of the whole that any sample has"),
    ("Greatest weight", "the largest share that one has"),
    ("Edge share", "the share of the ground that is in polygons which the boundary cuts"),
    ("Area out of reach", "ground that belongs to no sample, and is in no mean"),
    ("Volume out of reach", "rock that belongs to no sample, and is in no mean or tonnage"),
    ("Cell size", "the width of the grid cells that gave the cell weights"),
    ("Variance", "the weighted mean of the squared differences from the mean, in the value's unit squared"),
    ("CV", "the coefficient of variation, which is the standard deviation over the mean"),
    ("P10", "the value with 10% of the weight at or below it, and likewise P25, the median, P75 and P90"),
    ("Tonnes", "volume times density"),
    ("Metal", "tonnes times the weighted mean grade, with no allowance for dilution or recovery"),
    ("Values capped", "how many were above the top-cut, and count as it"),
    ("Metal removed", "the share of the metal that the top-cut takes away"),
    ("Out to", "the greatest distance from the nearest sample of any ground in the class"),
    ("Assayed length", "the length of hole that has a grade"),
    ("Length-weighted mean", "the sum of length times grade, over the assayed length"),
    ("Mass-weighted mean", "the same, with each length times its density"),
    ("Mean annual depth", "the mean of the complete years' totals"),
    ("Annual mean", "the mean of the complete years' means"),
    ("Complete years", "years in which every time step has a result"),
    ("Total", "the sum over the time steps that have a value"),
    ("Uncorrected mean", "the mean before any reading is scaled for height or long-term depth"),
    ("Steps without a result", "time steps of the record at which too few gauges report"),
    ("Coverage", "the share of the catchment whose own gauge reports, averaged over the time steps"),
    ("Weight, all reporting", "the gauge's share of the catchment's mean when no gauge is missing"),
    ("Mean weight", "its share averaged over the record, which grows when it stands in for others"),
    ("Correction, all reporting", "what its readings are multiplied by"),
    ("Missing", "the share of the whole record's time steps, and not only the gauge's own, at which it has no reading"),
    ("Annual depth", "the sum of the gauge's twelve monthly means, from months with 90% of their readings"),
    ("Ratio to neighbours", "the gauge's total over that of a typical near gauge, at the times when both report"),
    ("Bias", "the mean of the prediction less the reading"),
    ("Mean absolute error", "the mean size of that difference"),
    ("RMSE", "the root of its mean square, which stresses large errors"),
    ("Ground above it", "the share of the catchment that is higher than its highest gauge"),
    ("Half neighbours", "pairs whose polygons share only a point"),
    ("Radius", "the distance from a gap to its nearest sample, or from the centre to the farthest"),
    ("Expected", "the statistic's mean over the random patterns"),
    ("P-value", "the chance that a random pattern departs as far from the expected"),
    ("Kolmogorov-Smirnov", "a statistic from the widest gap between two cumulative distributions"),
    ("Cramer-von Mises", "one from their mean squared gap"),
    ("Greatest deviation", "the greatest gap between L(t) and t, where L = √(K / π) and K counts pairs within t"),
    ("Entropy", "−Σ s ln s, over the shares s of the area in the polygons that the boundary does not cut"),
    ("Redundancy", "how far the entropy falls short of that of equal areas"),
    ("Chi-square", "how far the polygons' numbers of sides are from those of a random pattern"),
];

/// The term that a heading stands for, and its definition.
pub(in crate::report) fn definition(heading: &str) -> Option<(&'static str, &'static str)> {
    let term = heading.split_once(" (").map_or(heading, |(term, _unit)| term);
    GLOSSARY.iter().find(|entry| entry.0 == term).copied()
}
