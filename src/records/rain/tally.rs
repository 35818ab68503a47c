//! What was done to the readings of all tables, to be said once.

use std::collections::BTreeMap;

use super::services::Meaning;
use crate::finding::{Code, Findings, Places, say};
use crate::layer::Table;
use crate::wording::{counted, first_of};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Remark {
    /// A publisher's code for no reading, as its bits.
    Code(u64),
    Flagged(Meaning),
}

#[derive(Default)]
pub(super) struct Tally {
    pub traces: usize,
    pub negatives: usize,
    /// How many readings each remark is about, and where they are.
    remarks: BTreeMap<Remark, (usize, Vec<Places>)>,
}

impl Tally {
    pub fn note(&mut self, remark: Remark, table: &Table, column: usize, rows: &[usize]) {
        if !rows.is_empty() {
            let mut places = table.origin.places(Some(&table.columns[column].name), rows);
            // A row for each month has many readings on one line.
            places.lines.dedup();
            self.enter(remark, rows.len(), vec![places]);
        }
    }

    fn enter(&mut self, remark: Remark, count: usize, places: Vec<Places>) {
        let entry = self.remarks.entry(remark).or_default();
        entry.0 += count;
        entry.1.extend(places);
    }

    pub fn add(&mut self, other: Self) {
        self.traces += other.traces;
        self.negatives += other.negatives;
        other.remarks.into_iter().for_each(|(remark, (count, places))| self.enter(remark, count, places));
    }

    pub fn report(self, findings: &mut Findings) {
        if self.traces > 0 {
            let text = format!("{} taken as zero", counted(self.traces, "trace amount"));
            findings.add(Code::TraceAmounts.case(text).counting(self.traces));
        }
        if self.negatives > 0 {
            let negatives = counted(self.negatives, "negative reading");
            let text = say!(
                "{negatives} taken as missing; name a code for a trace with `trace`, \
                 or for temperatures give `allow_negative`"
            );
            findings.add(Code::NegativeReadings.case(text).counting(self.negatives));
        }
        for (remark, (count, places)) in self.remarks {
            let readings = counted(count, "reading");
            let case = match remark {
                Remark::Code(code) => {
                    let code = f64::from_bits(code);
                    Code::TakenAsMissing.case(format!("{readings} of {code}, the publisher's code, taken as missing"))
                }
                Remark::Flagged(Meaning::Doubtful) => Code::DoubtfulReadings.case(say!(
                    "kept {readings} that the publisher flags as doubtful or presumed; `where` chooses by the flag"
                )),
                Remark::Flagged(Meaning::Failed) => Code::FlaggedReadings
                    .case(format!("{readings} that failed the publisher's checks taken as missing")),
                Remark::Flagged(_) => Code::FlaggedReadings
                    .case(format!("{readings} flagged as part of an accumulation taken as missing")),
            };
            let mut files: Vec<&String> = places.iter().filter_map(|places| places.file.as_ref()).collect();
            files.dedup();
            findings.add(case.about(first_of(3, files)).at(places).counting(count));
        }
    }
}
