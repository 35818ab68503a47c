//! The report of compositing.

use super::Page;
use super::distribution::Bins;
use crate::error::Result;
use crate::report::chart::{Axis, BLUE, Chart, Colour, GREY, Mark};
use crate::report::figures::{amount, labelled};
use crate::report::map::MOST_FEATURES;
use crate::report::text::{count, sorted};
use crate::report::{Drillholes, Run};

const MOST_DOTS: usize = 5000;

pub(in crate::report) fn drillholes_page(run: &Run, holes: &Drillholes) -> Result<String> {
    let mut page = Page::new(run);
    page.section("Validation");
    page.table("Checks of the drillhole tables", &holes.checks);
    page.table("The first few cases of each", &holes.faults);
    page.section("Holes");
    page.map(&holes.map, MOST_FEATURES);
    page.side_view(&holes.section, MOST_DOTS)?;
    page.section("Sample lengths");
    page.group("pair", |page| {
        page.lengths("Assay", &holes.assay_lengths, GREY)?;
        page.lengths("Composite", &holes.composite_lengths, BLUE)
    })?;
    page.section("Metal before and after");
    page.paragraph(&holes.metal_note);
    page.table("The assays and the composites", &holes.metal);
    Ok(page.finish())
}

impl Page<'_> {
    fn lengths(&mut self, name: &str, lengths: &[f64], colour: Colour) -> Result<()> {
        let Some(bins) = Bins::of(lengths) else { return Ok(()) };
        let (heights, unit) = (bins.histogram(lengths, &vec![1.0; lengths.len()]), Some(self.run.terms.depth_unit));
        let y = Axis::from_zero("Share of the count (%)", heights.iter().copied());
        let mut chart = Chart::new(bins.axis(&labelled("Assayed length", unit)), y);
        chart.add("", colour, Mark::Bars(bins.bars(&heights, 0.07..0.93)));
        let rising = sorted(lengths);
        let [least, middle, most] = [0, rising.len() / 2, rising.len() - 1].map(|rank| amount(rising[rank], unit));
        let text = format!(
            "The {} run from {least} to {most}, and the middle one is {middle}.{}",
            count(rising.len()),
            bins.note
        );
        self.figure(&[&chart], &format!("{name} lengths"), &text)
    }
}
