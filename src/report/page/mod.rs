//! One self-contained HTML document, built section by section.

mod climate;
pub(super) mod declustering;
mod distribution;
pub(super) mod drillholes;
mod flood_study;
mod map_view;
mod packing;
pub(super) mod pattern;
pub(super) mod rainfall;
mod run;
mod section;
mod slider;
mod tables;
mod template;
#[cfg(test)]
mod tests;
mod timeline;
mod top_cut;
mod trial;

use rustc_hash::FxHashSet;

use super::chart::Chart;
use super::text::{file_name, rendered};
use super::{Run, TextTable};
use crate::error::Result;
use crate::wording::first_of;
use template::{Block, Caption, Document};

/// Holds plain text, which the templates escape.
pub(super) struct Page<'a> {
    run: &'a Run,
    blocks: Vec<Block>,
    sections: Vec<String>,
    figures: usize,
    tables: usize,
    /// The statistics that it has defined.
    defined: FxHashSet<&'static str>,
    trial_allowance: usize,
}

impl<'a> Page<'a> {
    /// It opens with the summary.
    pub fn new(run: &'a Run) -> Self {
        let (blocks, sections, defined) = Default::default();
        let mut page =
            Self { run, blocks, sections, figures: 0, tables: 0, defined, trial_allowance: trial::ALLOWANCE };
        page.summary();
        page
    }

    pub fn section(&mut self, title: &str) {
        self.sections.push(title.into());
        self.blocks.push(Block::Section { number: self.sections.len(), title: title.into() });
    }

    fn heading(&mut self, title: &str) {
        self.blocks.push(Block::Heading(title.into()));
    }

    fn paragraph(&mut self, text: &str) {
        self.blocks.push(Block::Paragraph(text.into()));
    }

    /// Says what was thinned or left out.
    fn note(&mut self, text: &str) {
        self.blocks.push(Block::Note(text.into()));
    }

    /// Headline figures, each with its label.
    fn tiles(&mut self, tiles: &[(String, String)]) {
        self.blocks.push(Block::Pairs { class: "tiles", pairs: tiles.to_vec() });
    }

    /// Puts whatever `fill` adds inside an element of this class.
    fn group<T>(&mut self, class: &'static str, fill: impl FnOnce(&mut Self) -> T) -> T {
        self.blocks.push(Block::GroupStart(class));
        let filled = fill(self);
        self.blocks.push(Block::GroupEnd);
        filled
    }

    fn caption(&mut self, title: &str, text: &str) -> Caption {
        self.figures += 1;
        Caption { number: self.figures, title: title.into(), text: text.into() }
    }

    /// Charts one above the other, under the first one's legend.
    fn figure(&mut self, charts: &[&Chart], title: &str, text: &str) -> Result<()> {
        let svg = charts.iter().map(|chart| chart.svg()).collect::<Result<String>>()?;
        let (legend, caption, is_wide) = (charts[0].legend(), self.caption(title, text), charts[0].size.0 > 600);
        self.blocks.push(Block::Charts { legend, svg, caption, is_wide });
        Ok(())
    }

    /// Ends the page with the method, and what is needed to repeat the run.
    pub fn finish(mut self) -> String {
        self.method();
        self.provenance();
        let mut files: Vec<&str> = self.run.provenance.inputs.iter().map(|input| file_name(&input.path)).collect();
        files.dedup();
        let files = first_of(6, files);
        let has_trial = self.trial_allowance < trial::ALLOWANCE;
        rendered(&Document { title: &self.run.title, files, sections: &self.sections, blocks: &self.blocks, has_trial })
    }
}

/// Its first column names the rows.
fn text_table<const N: usize>(headings: [&str; N], rows: impl IntoIterator<Item = [String; N]>) -> TextTable {
    TextTable::new(headings, rows.into_iter().map(Vec::from).collect(), 1)
}
