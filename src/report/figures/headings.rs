//! What each key of a summary is called, and what kind of quantity it holds.

use super::Terms;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Quantity {
    /// Text that tells one row from another.
    Name,
    Number,
    /// A coordinate, a seed or a level that the user chose, which is not rounded or grouped.
    Verbatim,
    /// In the unit of the measured quantity.
    Value,
    Share,
    Area,
    Length,
    /// A length down a hole.
    Depth,
    Volume,
    /// Its heading has its unit.
    Mass,
}

/// "Cell size" for `cell_size`. Never for a user's own words.
pub(crate) fn capitalised(key: &str) -> String {
    let words = key.replace('_', " ");
    let mut letters = words.chars();
    letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).collect()
}

/// That of a characteristic of a pattern, or of a statistic.
pub(in crate::report) fn test_name(key: &str) -> String {
    capitalised(match key {
        "angle" => "Any angle",
        "min_angle" => "Least angle",
        "mid_angle" => "Middle angle",
        "max_angle" => "Greatest angle",
        "ripley_k" => "Ripley's K",
        "ks" => "Kolmogorov-Smirnov",
        "cvm" => "Cramer-von Mises",
        "max_deviation" => "Greatest deviation",
        "chi_square" => "Chi-square",
        _ => key,
    })
}

/// `has` says which other keys the table shows.
pub(super) fn meaning(key: &str, has: &dyn Fn(&str) -> bool, terms: &Terms) -> (String, Quantity) {
    use Quantity::*;
    let step = terms.step.as_deref().filter(|_| terms.is_rain && !has("duration"));
    let (heading, quantity) = match (key, step) {
        ("mean", Some(step)) => return (format!("Mean per {step}"), Value),
        ("greatest", Some(step)) => return (format!("Wettest {step}"), Value),
        ("samples", _) => return (capitalised(terms.sample) + "s", Number),
        ("zone", _) => return (capitalised(terms.zone), Name),
        _ => match key {
            "by" => ("Domain", Name),
            "value" if has("expected") => ("", Number),
            "value" | "class" | "method" | "kind" | "weights" | "boundary" | "duration" => ("", Name),
            "characteristic" | "statistic" => ("", Name),
            "x" | "y" | "seed" | "level" => ("", Verbatim),

            "mean" if has("naive_mean") => ("Weighted mean", Value),
            "naive_mean" => ("Plain mean", Value),
            "annual_mean" if terms.is_rain => ("Mean annual depth", Value),
            "greatest" if terms.is_rain => ("Greatest depth", Value),
            "uncapped_mean" => ("Mean without the top-cut", Value),
            "length_weighted_mean" => ("Length-weighted mean", Value),
            "mass_weighted_mean" => ("Mass-weighted mean", Value),
            "min" => ("Minimum", Value),
            "max" => ("Maximum", Value),
            "mae" => ("Mean absolute error", Value),
            "rmse" => ("RMSE", Value),
            "mean" | "annual_mean" | "uncorrected_mean" | "total" | "greatest" | "bias" => ("", Value),
            "median" | "p10" | "p25" | "p75" | "p90" => ("", Value),

            "min_weight" => ("Least weight", Share),
            "max_weight" => ("Greatest weight", Share),
            "coverage_share" => ("Coverage", Share),
            "metal_cut_share" => ("Metal removed", Share),
            "ground_share" => ("Share of the ground", Share),
            "above_gauge_share" => ("Ground above it", Share),
            "edge_share" => ("", Share),

            "area" => ("", Area),
            "unassigned_area" => ("Area out of reach", Area),
            "volume" => ("", Volume),
            "unassigned_volume" => ("Volume out of reach", Volume),
            "length" if has("holes") => ("Assayed length", Depth),
            "distance" => ("Out to", Length),
            "buffer" => ("Moved outward by", Length),
            "max_distance" => ("Greatest distance", Length),
            "length" | "mean_length" | "mean_distance" | "radius" | "cell_size" => ("", Length),
            "tonnes" => ("", Mass),
            "metal" => ("Metal (tonnes × grade)", Mass),
            "metal_tonnes" => ("Metal (t)", Mass),
            "metal_ounces" => ("Metal (troy oz)", Mass),

            "mean_height" => ("Mean height (m)", Number),
            "top_height" => ("Top (m)", Number),
            "gauge_height" => ("Its height (m)", Number),
            "capped" => ("Values capped", Number),
            "empty_steps" => ("Steps without a result", Number),
            "cv" => ("CV", Number),
            "utc_offset" => ("Offset from UTC", Verbatim),
            "p_value" => ("P-value", Number),
            _ => ("", Number),
        },
    };
    (if heading.is_empty() { capitalised(key) } else { heading.into() }, quantity)
}
