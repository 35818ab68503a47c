//! Samples seen from the side, in the colours of a theme.

use super::Page;
use crate::error::Result;
use crate::report::chart::{Axis, Chart, GREY, INK, Mark, Point, SERIES, colour_of, faded};
use crate::report::figures::labelled;
use crate::report::map::Classes;
use crate::report::text::{count, number};
use crate::report::{Section, Theme};

const MOST_THEMES: usize = 2;
const MOST_LINES: usize = 3000;

impl Page<'_> {
    pub(super) fn side_view(&mut self, section: &Section, most_dots: usize) -> Result<()> {
        let stride = section.points.len().div_ceil(most_dots).max(1);
        for theme in section.themes.iter().take(MOST_THEMES) {
            let (chart, stretch) = chart(section, theme, stride);
            let mut text = vec![format!("All the {}s are projected onto one upright plane.", self.run.terms.sample)];
            text.extend(
                ((stretch - 1.0).abs() > 0.05)
                    .then(|| format!("The vertical scale is {} times the horizontal.", number(stretch, 2))),
            );
            text.extend((stride > 1).then(|| format!("Thinned: one in {} is drawn.", count(stride))));
            text.push(section.note.clone());
            let looking = if section.runs_north { "west" } else { "north" };
            self.figure(&[&chart], &format!("Section looking {looking}, by {}", theme.name), &text.join(" "))?;
        }
        Ok(())
    }
}

/// With its vertical exaggeration.
fn chart(section: &Section, theme: &Theme, stride: usize) -> (Chart, f64) {
    let along = labelled(if section.runs_north { "Northing" } else { "Easting" }, Some(section.unit));
    // A surface may reach far beyond the samples, so it does not set the width.
    let bodies = section.lines.iter().filter(|(name, _)| !name.ends_with("surface")).flat_map(|(_, lines)| lines);
    let x = Axis::around(&along, section.points.iter().chain(bodies.flatten()).map(|at| at.0));
    let is_shown = |line: &&Vec<Point>| line.iter().all(|at| (x.low..=x.high).contains(&at.0));
    let lines = section.lines.iter().flat_map(|(_, lines)| lines).filter(is_shown);
    let heights = section.points.iter().chain(lines.flatten()).map(|at| at.1);
    let mut chart = Chart::new(x.clone(), Axis::around(&labelled(section.height_name, Some(section.unit)), heights));
    let stretch = chart.true_to_scale(960, 240..=560);
    for ((name, lines), colour) in section.lines.iter().zip([INK, SERIES[3], SERIES[1]]) {
        let kept = lines.iter().filter(is_shown).step_by(lines.len().div_ceil(MOST_LINES).max(1));
        let broken = kept.flat_map(|line| line.iter().copied().chain([(f64::NAN, f64::NAN)])).collect();
        chart.add(name, if *name == "Hole" { faded(GREY, 0.6) } else { colour }, Mark::Hairline(broken));
    }
    let classes = Classes::for_dots(theme);
    for (class, (label, colour)) in classes.labels.iter().zip(&classes.colours).enumerate() {
        let dots = section.points.iter().zip(&theme.values).step_by(stride);
        let dots = dots.filter(|&(_, &value)| classes.class_of(value) == Some(class)).map(|(&at, _)| at).collect();
        chart.add(label, colour_of(colour), Mark::Dots(dots));
    }
    (chart, stretch)
}
