//! What a test of a pattern finds.

use super::Characteristic;

/// A verdict needs a p-value of this or less.
pub(crate) const LEVEL: f64 = 0.05;

/// The conclusion of a test, at the 5% level.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Verdict {
    /// The samples crowd together more than random ones do.
    Clustered,
    /// The samples keep apart more than random ones do.
    Regular,
    /// There is no evidence against randomness, which is not proof of it.
    Random,
}

/// A number measured on the samples, and its rank among those of the random patterns.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Statistic {
    /// Its value for the samples.
    pub value: f64,
    /// Its mean over the random patterns.
    pub expected: f64,
    /// The share of all patterns, the samples included, in which it is as extreme.
    pub p_value: f64,
}

/// The samples' curve and those of the random patterns. Each list has an entry for each `x`; NaN where no pattern had
/// anything to measure.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Curve {
    /// Where the curves are read, rising.
    pub x: Vec<f64>,
    /// The samples' curve.
    pub observed: Vec<f64>,
    /// The mean of the random patterns.
    pub expected: Vec<f64>,
    /// The bottom of the band that holds [`Outcome::band_share`] of the random patterns at each `x`.
    pub low: Vec<f64>,
    /// The top of that band.
    pub high: Vec<f64>,
}

/// The two tests of one characteristic. They are missing if every triangle was left out.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Distribution {
    /// What was measured.
    pub characteristic: Characteristic,
    /// Kolmogorov-Smirnov: the widest gap between the distributions, times the root of the number of values.
    pub ks: Option<Statistic>,
    /// Cramer-von Mises: the mean squared gap, times the number of values.
    pub cvm: Option<Statistic>,
    /// The share of the values below each `x`.
    pub curve: Curve,
}

/// The results of [`test()`](super::test()).
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Outcome {
    /// From two tests that are fixed beforehand: Cramer-von Mises on triangle areas, and Ripley's K.
    pub verdict: Verdict,
    /// The verdict's: twice the lesser p-value of those two, since either could have decided it.
    pub p_value: f64,
    /// The distinct places in the domain, which are what is tested.
    pub samples: usize,
    /// The samples left out for lying outside the domain, numbered from 0.
    pub outside: Vec<usize>,
    /// The samples left out for lying where an earlier one does, numbered from 0.
    pub repeated: Vec<usize>,
    /// The triangles that were measured.
    pub triangles: usize,
    /// The polygons that the boundary does not cut.
    pub polygons: usize,
    /// All nine characteristics.
    pub distributions: Vec<Distribution>,
    /// The greatest |L(t) - t|, where L is the root of Ripley's K over pi.
    pub ripley: Statistic,
    /// L(t) - t against t: above zero for clustering.
    pub ripley_curve: Curve,
    /// The entropy H of the uncut polygons' shares of their area, in natural units. Missing below two polygons.
    pub entropy: Option<f64>,
    /// ln n - H, which is zero for equal areas. Its p-value is two-sided.
    pub redundancy: Option<Statistic>,
    /// Chi-square of the uncut polygons' numbers of sides against those of a Poisson process.
    pub sides: Option<Statistic>,
    /// The share of those polygons with 3, 4 and so on to 10 or more sides.
    pub sides_curve: Curve,
    /// The share of random patterns within a curve's band at each place: 0.95, or less below 39 simulations.
    pub band_share: f64,
}
