//! The parts of every page: the answer with its warnings, the method, and how to repeat the run.

use super::Page;
use super::template::{Block, VERSION};
use crate::report::TextTable;
use crate::report::text::fixed;

impl Page<'_> {
    /// The warnings come before the tables, as they may change the answer.
    pub(super) fn summary(&mut self) {
        let run = self.run;
        self.section("Summary");
        self.blocks.push(Block::Answer(run.answer.join(" ")));
        if !run.warnings.is_empty() {
            let names_settings = run.warnings.iter().any(|warning| warning.contains('“'));
            self.blocks.push(Block::Warnings { warnings: run.warnings.clone(), names_settings });
        }
        run.tables.iter().for_each(|(title, table)| self.table(title, table));
    }

    pub(super) fn method(&mut self) {
        let (run, method) = (self.run, &self.run.method);
        self.section("Method");
        self.paragraph(&method.steps.join(" "));
        if !method.formulas.is_empty() {
            self.blocks.push(Block::Formulas(method.formulas.clone()));
        }
        self.list("Assumptions", &method.assumptions);
        self.pairs("The data", "pairs", &run.facts);
        self.list("Notes from the run", &run.notes);
        let manual = format!("The manual of {VERSION}, which has the rules in full and worked examples.");
        self.list("Sources", &method.sources.iter().map(|&it| it.into()).chain([manual]).collect::<Vec<_>>());
    }

    pub(super) fn provenance(&mut self) {
        let run = &self.run.provenance;
        self.section("To repeat this run");
        let words: Vec<String> = run.arguments.iter().map(|argument| shell_word(argument)).collect();
        if !words.is_empty() {
            self.blocks.push(Block::Command(words));
        }
        let inputs = run.inputs.iter().map(|input| {
            let bytes = fixed(input.bytes.map_or(f64::NAN, |bytes| bytes as f64), 0);
            vec![input.role.clone(), input.path.clone(), input.contents.clone(), bytes]
        });
        self.whole_table("Inputs", &TextTable::new(["Input", "File", "Contents", "Bytes"], inputs.collect(), 3));
        let checksums = run.checksums.iter().map(|(path, checksum)| vec![path.clone(), checksum.clone()]);
        let checksums = TextTable::new(["File", "SHA-256"], checksums.collect(), 2);
        self.group("checksums", |page| page.whole_table("Checksums", &checksums));
        self.pairs("Coordinate systems", "pairs", &run.coordinate_systems);
        self.pairs("Options in force", "pairs options", &run.options);
        self.pairs("Warnings as the program gave them", "pairs verbatim", &run.warnings);
    }

    fn list(&mut self, title: &str, items: &[String]) {
        if !items.is_empty() {
            self.heading(title);
            self.blocks.push(Block::List(items.to_vec()));
        }
    }

    fn pairs(&mut self, title: &str, class: &'static str, pairs: &[(String, String)]) {
        if !pairs.is_empty() {
            self.heading(title);
            self.blocks.push(Block::Pairs { class, pairs: pairs.to_vec() });
        }
    }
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
