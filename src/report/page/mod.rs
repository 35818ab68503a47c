//! One self-contained HTML document, built section by section.

pub(super) mod declustering;
mod distribution;
mod map_view;
mod packing;
pub(super) mod pattern;
pub(super) mod rainfall;
mod run;
mod slider;
#[cfg(test)]
mod tests;
mod timeline;

use super::chart::Chart;
use super::text::{count, escaped};
use super::{Run, TextTable};
use crate::error::Result;

const STYLE: &str = include_str!("../assets/report.css");
const SCRIPTS: [&str; 7] = [
    include_str!("../assets/format.js"),
    include_str!("../assets/layer.js"),
    include_str!("../assets/painter.js"),
    include_str!("../assets/map.js"),
    include_str!("../assets/weights.js"),
    include_str!("../assets/slider.js"),
    include_str!("../assets/report.js"),
];
/// The browser itself refuses any request that the page might make.
const POLICY: &str = "default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'; img-src data:";
const MOST_ROWS: usize = 1000;

/// Every method escapes the text that it is given.
pub(super) struct Page<'a> {
    run: &'a Run,
    body: String,
    sections: Vec<String>,
    figures: usize,
}

impl<'a> Page<'a> {
    pub fn new(run: &'a Run) -> Self {
        Self { run, body: String::new(), sections: Vec::new(), figures: 0 }
    }

    pub fn section(&mut self, title: &str) {
        self.sections.push(escaped(title));
        self.body += &format!("<h2 id=\"section-{}\">{}</h2>\n", self.sections.len(), escaped(title));
    }

    fn heading(&mut self, title: &str) {
        self.body += &format!("<h3>{}</h3>\n", escaped(title));
    }

    fn paragraph(&mut self, text: &str) {
        self.body += &format!("<p>{}</p>\n", escaped(text));
    }

    /// Says what was thinned or left out.
    fn note(&mut self, text: &str) {
        self.body += &format!("<p class=\"note\">{}</p>\n", escaped(text));
    }

    /// Headline figures, each with its label.
    fn tiles(&mut self, tiles: &[(String, String)]) {
        let tile = |(label, figure): &(String, String)| {
            format!("<div><dt>{}</dt><dd>{}</dd></div>", escaped(label), escaped(figure))
        };
        self.body += &format!("<dl class=\"tiles\">{}</dl>\n", tiles.iter().map(tile).collect::<String>());
    }

    fn table(&mut self, table: &TextTable) {
        if table.rows.is_empty() {
            return;
        }
        let rows = &table.rows[..table.rows.len().min(MOST_ROWS)];
        let is_numeric = |column: usize| rows.iter().filter_map(|row| row.get(column)).all(|cell| looks_numeric(cell));
        let numeric: Vec<bool> = (0..table.headings.len()).map(is_numeric).collect();
        let line = |cells: &[String], tag: &str| {
            let cell = |(text, &numeric): (&String, &bool)| {
                format!("<{tag}{}>{}</{tag}>", if numeric { " class=\"number\"" } else { "" }, escaped(text))
            };
            format!("<tr>{}</tr>\n", cells.iter().zip(&numeric).map(cell).collect::<String>())
        };
        let (head, body) = (line(&table.headings, "th"), rows.iter().map(|row| line(row, "td")).collect::<String>());
        self.body += &format!("<div class=\"table\"><table><thead>{head}</thead><tbody>{body}</tbody></table></div>\n");
        if rows.len() < table.rows.len() {
            self.note(&format!("The first {} of {} rows are shown.", count(rows.len()), count(table.rows.len())));
        }
    }

    /// Puts whatever `fill` adds inside an element of this class.
    fn group(&mut self, class: &'static str, fill: impl FnOnce(&mut Self) -> Result<()>) -> Result<()> {
        self.body += &format!("<div class=\"{class}\">\n");
        fill(self)?;
        self.body += "</div>\n";
        Ok(())
    }

    fn caption(&mut self, title: &str, text: &str) -> String {
        self.figures += 1;
        format!("<figcaption><b>Figure {}. {}.</b> {}</figcaption>", self.figures, escaped(title), escaped(text))
    }

    /// Charts one above the other, under the first one's legend.
    fn figure(&mut self, charts: &[&Chart], title: &str, text: &str) -> Result<()> {
        let svg = charts.iter().map(|chart| chart.svg()).collect::<Result<String>>()?;
        let (legend, caption) = (charts[0].legend(), self.caption(title, text));
        self.body += &format!("<figure>{legend}<div class=\"plot\">{svg}</div>{caption}</figure>\n");
        Ok(())
    }

    /// Ends the page with what is needed to repeat the run.
    pub fn finish(mut self) -> String {
        self.run_details();
        let link = |(index, title): (usize, &String)| format!("<a href=\"#section-{}\">{title}</a>", index + 1);
        let contents: String = self.sections.iter().enumerate().map(link).collect();
        let files: Vec<&str> = self.run.inputs.iter().map(|input| run::file_name(&input.path)).collect();
        let (title, files) = (escaped(&self.run.title), escaped(&files.join(" · ")));
        format!(
            "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n\
             <meta http-equiv=\"Content-Security-Policy\" content=\"{POLICY}\">\n\
             <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n\
             <link rel=\"icon\" href=\"data:,\">\n<title>{title}</title>\n<style>\n{STYLE}</style>\n</head>\n<body>\n\
             <header><h1>{title}</h1><p>{files}</p><nav>{contents}</nav></header>\n<main>\n{}</main>\n\
             <footer>Made with {}</footer>\n<script>\n\"use strict\";\n{}</script>\n</body>\n</html>\n",
            self.body,
            run::VERSION,
            SCRIPTS.join("\n")
        )
    }
}

fn looks_numeric(cell: &str) -> bool {
    cell.chars().all(|letter| letter.is_ascii_digit() || "+-–.,% e<".contains(letter))
}

fn text_table<const N: usize>(headings: [&str; N], rows: impl IntoIterator<Item = [String; N]>) -> TextTable {
    TextTable { headings: headings.map(String::from).into(), rows: rows.into_iter().map(Vec::from).collect() }
}
