//! The parts of every page: the summary with its warnings, and how to repeat the run.

use super::template::{Block, VERSION};
use super::{Page, text_table};
use crate::report::TextTable;
use crate::report::text::fixed;

impl Page<'_> {
    /// The warnings stand beside the results, as they qualify them.
    pub fn summary(&mut self) {
        let run = self.run;
        self.section("Summary");
        self.figures(&run.summary);
        if !run.classes.rows.is_empty() {
            self.heading("Classes by distance from the nearest sample");
            self.figures(&run.classes);
        }
        self.paragraph(&run.notes.join(" "));
        if !run.warnings.is_empty() {
            self.blocks.push(Block::Warnings(run.warnings.clone()));
        }
    }

    fn figures(&mut self, table: &TextTable) {
        // A zone, a code or a class may be called 1100.
        let is_name = |column: usize| column == 0 || ["By", "Class"].contains(&table.headings[column].as_str());
        let cell = |(column, cell): (usize, &String)| if is_name(column) { cell.clone() } else { grouped(cell) };
        let row = |row: &Vec<String>| row.iter().enumerate().map(cell).collect();
        self.table(&TextTable { headings: table.headings.clone(), rows: table.rows.iter().map(row).collect() });
    }

    pub(super) fn run_details(&mut self) {
        let run = self.run;
        self.section("Inputs and settings");
        let words: Vec<String> = run.arguments.iter().map(|argument| shell_word(argument)).collect();
        if !words.is_empty() {
            self.blocks.push(Block::Command(words.join(" ")));
        }
        let inputs = run.inputs.iter().map(|input| {
            let bytes = fixed(input.bytes.map_or(f64::NAN, |bytes| bytes as f64), 0);
            [input.role.clone(), input.path.clone(), input.contents.clone(), bytes]
        });
        self.table(&text_table(["Input", "File", "Contents", "Bytes"], inputs));
        self.pairs("Coordinate systems", "pairs", &run.coordinate_systems);
        self.pairs("Options in force", "pairs options", &run.options);
        let warnings =
            if run.warnings.is_empty() { "None".into() } else { format!("{}, in the summary", run.warnings.len()) };
        self.pairs("Run", "pairs", &[("Version".into(), VERSION.into()), ("Warnings".into(), warnings)]);
    }

    fn pairs(&mut self, title: &str, class: &'static str, pairs: &[(String, String)]) {
        if !pairs.is_empty() {
            self.heading(title);
            self.blocks.push(Block::Pairs { class, pairs: pairs.to_vec() });
        }
    }
}

/// Groups the thousands of a cell that is a large number.
fn grouped(cell: &str) -> String {
    match cell.parse::<f64>() {
        Ok(number) if (1e3..1e15).contains(&number.abs()) && !cell.contains('e') => {
            fixed(number, cell.split_once('.').map_or(0, |(_, decimals)| decimals.len()))
        }
        _ => cell.into(),
    }
}

pub(super) fn file_name(path: &str) -> &str {
    path.rsplit(['/', '\\']).find(|part| !part.is_empty()).unwrap_or(path)
}

/// An argument as it has to be typed to arrive unchanged: in PowerShell on Windows, else in a POSIX shell.
fn shell_word(argument: &str) -> String {
    let plain = if cfg!(windows) { "-_./:=+\\" } else { "-_./:=+,@%" };
    if !argument.is_empty() && argument.chars().all(|letter| letter.is_alphanumeric() || plain.contains(letter)) {
        argument.into()
    } else {
        format!("'{}'", argument.replace('\'', if cfg!(windows) { "''" } else { r"'\''" }))
    }
}
