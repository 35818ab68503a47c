//! One self-contained HTML document, built section by section.

pub(super) mod declustering;
mod distribution;
mod flood_study;
mod map_view;
mod packing;
pub(super) mod pattern;
pub(super) mod rainfall;
mod run;
mod slider;
mod template;
#[cfg(test)]
mod tests;
mod timeline;

use super::chart::Chart;
use super::text::{count, rendered};
use super::{Run, TextTable};
use crate::error::Result;
use template::{Block, Caption, Document};

const MOST_ROWS: usize = 1000;

/// Holds plain text, which the templates escape.
pub(super) struct Page<'a> {
    run: &'a Run,
    blocks: Vec<Block>,
    sections: Vec<String>,
    figures: usize,
}

impl<'a> Page<'a> {
    pub fn new(run: &'a Run) -> Self {
        Self { run, blocks: Vec::new(), sections: Vec::new(), figures: 0 }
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

    fn table(&mut self, table: &TextTable) {
        if table.rows.is_empty() {
            return;
        }
        let rows = &table.rows[..table.rows.len().min(MOST_ROWS)];
        let is_numeric = |column: usize| rows.iter().filter_map(|row| row.get(column)).all(|cell| looks_numeric(cell));
        self.blocks.push(Block::Table {
            table: TextTable { headings: table.headings.clone(), rows: rows.to_vec() },
            is_numeric: (0..table.headings.len()).map(is_numeric).collect(),
        });
        if rows.len() < table.rows.len() {
            self.note(&format!("The first {} of {} rows are shown.", count(rows.len()), count(table.rows.len())));
        }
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
        let (legend, caption) = (charts[0].legend(), self.caption(title, text));
        self.blocks.push(Block::Charts { legend, svg, caption });
        Ok(())
    }

    /// Ends the page with what is needed to repeat the run.
    pub fn finish(mut self) -> String {
        self.run_details();
        let files = self.run.inputs.iter().map(|input| run::file_name(&input.path)).collect();
        rendered(&Document { title: &self.run.title, files, sections: &self.sections, blocks: &self.blocks })
    }
}

fn looks_numeric(cell: &str) -> bool {
    cell.chars().all(|letter| letter.is_ascii_digit() || "+-–.,% e<".contains(letter))
}

fn text_table<const N: usize>(headings: [&str; N], rows: impl IntoIterator<Item = [String; N]>) -> TextTable {
    TextTable { headings: headings.map(String::from).into(), rows: rows.into_iter().map(Vec::from).collect() }
}
