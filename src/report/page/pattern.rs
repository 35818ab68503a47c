//! The report of a test for spatial randomness.

use super::Page;
use super::template::Block;
use crate::error::Result;
use crate::report::chart::{Axis, BLUE, Chart, GREY, Mark, faded, points};
use crate::report::map::MOST_FEATURES;
use crate::report::text::number;
use crate::report::{Envelope, Pattern, Run};

/// Each verdict with its evidence.
pub(in crate::report) fn pattern_page(run: &Run, patterns: &[Pattern]) -> Result<String> {
    let mut page = Page::new(run);
    for pattern in patterns {
        let titled = |title: &str| pattern.zone.as_ref().map_or(title.into(), |zone| format!("{title}, {zone}"));
        page.section(&titled("Pattern"));
        page.verdict(pattern);
        page.map(&pattern.map, MOST_FEATURES / patterns.len());
        page.section(&titled("Against random patterns"));
        page.paragraph(&format!(
            "The band holds {}. Beneath each chart, the same curves less the random patterns' mean. \
             A curve may leave the band here and there by chance: the p-values judge it as a whole.",
            pattern.band
        ));
        page.group("pair", |page| pattern.envelopes.iter().try_for_each(|envelope| page.envelope(envelope)))?;
    }
    Ok(page.finish())
}

impl Page<'_> {
    fn verdict(&mut self, pattern: &Pattern) {
        self.blocks.push(Block::Verdict(pattern.verdict.clone()));
        pattern.explanation.iter().for_each(|sentence| self.paragraph(sentence));
    }

    fn envelope(&mut self, envelope: &Envelope) -> Result<()> {
        // With many samples the band is thinner than a line, and shows only in the differences.
        let mut whole = banded(envelope, &envelope.y_axis, &vec![0.0; envelope.x.len()]);
        let mut difference = banded(envelope, "Difference", &envelope.expected);
        whole.x.title.clear();
        let left = whole.left.max(difference.left);
        (whole.size.1, whole.left, difference.size.1, difference.left) = (170, left, 140, left);
        let p_value = |(name, p): &(String, f64)| format!("{name} p\u{a0}=\u{a0}{}.", number(*p, 3));
        let text: Vec<String> = envelope.p_values.iter().map(p_value).collect();
        self.figure(&[&whole, &difference], &envelope.title, &text.join(" "))
    }
}

/// The observed curve over the band, each less `base`.
fn banded(envelope: &Envelope, title: &str, base: &[f64]) -> Chart {
    let [observed, expected, low, high] = [&envelope.observed, &envelope.expected, &envelope.low, &envelope.high]
        .map(|curve| points(&envelope.x, &curve.iter().zip(base).map(|(y, base)| y - base).collect::<Vec<_>>()));
    let heights = observed.iter().chain(&low).chain(&high).map(|point| point.1);
    let mut chart =
        Chart::new(Axis::spanning(&envelope.x_axis, envelope.x.iter().copied()), Axis::around(title, heights));
    chart.add("Random band", faded(GREY, 0.3), Mark::Area(low.into_iter().chain(high.into_iter().rev()).collect()));
    chart.add("Random mean", GREY, Mark::Hairline(expected));
    chart.add("Observed", BLUE, Mark::Line(observed));
    chart
}
