//! What a top-cut costs.

use super::Page;
use crate::error::Result;
use crate::report::chart::{Axis, BLUE, Chart, INK, Mark};
use crate::report::figures::{amount, labelled};
use crate::report::text::{percent, sorted};
use crate::report::{Declustering, TopCut};

const LEVELS: usize = 100;

impl Page<'_> {
    pub(super) fn top_cut(&mut self, result: &Declustering, TopCut { limit, uncapped }: &TopCut) -> Result<()> {
        let (Some(method), values) = (result.weightings.get(1), sorted(uncapped)) else { return Ok(()) };
        let metal =
            |cap: f64| uncapped.iter().zip(&method.weights).map(|(it, weight)| it.min(cap) * weight).sum::<f64>();
        let whole = metal(f64::INFINITY);
        if whole <= 0.0 {
            return Ok(());
        }
        let removed = |cap: f64| (cap, 100.0 * (1.0 - metal(cap) / whole));
        // One wild assay would squeeze the levels of interest against the axis.
        let (low, high) =
            (values[values.len() * 3 / 4].min(*limit), values[values.len() - 1].clamp(*limit, 4.0 * limit));
        let curve: Vec<_> = (0..=LEVELS).map(|it| removed(low + (high - low) * it as f64 / LEVELS as f64)).collect();
        let x = Axis::around(&labelled(&format!("Top-cut of {}", result.value), result.unit), [low, high]);
        let mut chart = Chart::new(x, Axis::from_zero("Metal removed (%)", curve.iter().map(|at| at.1)));
        chart.size = (960, 240);
        chart.add("", BLUE, Mark::Line(curve));
        chart.add("Applied", INK, Mark::Ring(removed(*limit)));
        let text = format!(
            "At {} it lowers {} of the values and removes {} of the metal, by {} weights. The rest of this \
             section has the values after it.",
            amount(*limit, result.unit),
            values.iter().filter(|&value| value > limit).count(),
            percent(removed(*limit).1 / 100.0, 3),
            method.name.to_lowercase()
        );
        self.figure(&[&chart], "Metal removed at each top-cut", &text)
    }
}
