//! The options that say how to read a file and its numbers.

use crate::cli::Console;
use crate::error::{Result, some_of};
use crate::formats::read::{self, NumberOptions, ReadOptions};
use crate::layer::Table;

#[derive(Clone, Copy, clap::ValueEnum)]
enum Decimal {
    Point,
    Comma,
}

#[derive(Clone, Default, clap::Args)]
#[command(next_help_heading = "Reading (needed only where a file leaves it open)")]
pub(in crate::cli) struct ReadArgs {
    /// The column of eastings or longitudes
    #[arg(long, value_name = "COL")]
    pub x: Option<String>,
    /// The column of northings or latitudes
    #[arg(long, value_name = "COL")]
    pub y: Option<String>,
    /// The column that names the samples
    #[arg(long, value_name = "COL")]
    pub id: Option<String>,
    /// The samples' layer or sheet
    #[arg(long, value_name = "NAME")]
    pub layer: Option<String>,
    /// The text encoding, such as windows-1251
    #[arg(long, value_name = "NAME")]
    pub encoding: Option<String>,
    /// The decimal mark
    #[arg(long, value_enum, value_name = "MARK")]
    decimal: Option<Decimal>,
    /// What parts the samples' columns: one character, "tab" or "space"
    #[arg(long, value_name = "CHAR", value_parser = separator)]
    separator: Option<u8>,
    /// The line that names the samples' columns; 0 if none does
    #[arg(long, value_name = "N")]
    header_line: Option<u32>,
}

fn separator(text: &str) -> Result<u8, String> {
    match text.as_bytes() {
        b"tab" | b"\\t" => Ok(b'\t'),
        b"space" => Ok(b' '),
        &[byte] if !matches!(byte, b'"' | b'\n' | b'\r') => Ok(byte),
        _ => Err("expected one character, \"tab\" or \"space\"".into()),
    }
}

impl ReadArgs {
    /// The options for any input but the samples.
    pub fn common(&self) -> ReadOptions {
        let decimal_mark = self.decimal.map(|mark| if matches!(mark, Decimal::Comma) { ',' } else { '.' });
        ReadOptions { encoding: self.encoding.clone(), decimal_mark, ..ReadOptions::default() }
    }

    /// The options for the samples.
    pub fn options(&self) -> ReadOptions {
        ReadOptions {
            layer: self.layer.clone(),
            separator: self.separator,
            header_line: self.header_line,
            x: self.x.clone(),
            y: self.y.clone(),
            id: self.id.clone(),
            ..self.common()
        }
    }
}

#[derive(Clone, Copy, Default, clap::ValueEnum)]
enum BelowDetection {
    /// Half the limit
    #[default]
    Half,
    /// The limit
    Limit,
    /// Zero
    Zero,
    /// No value
    Missing,
}

#[derive(Clone, Default, clap::Args)]
#[command(next_help_heading = "Reading (needed only where a file leaves it open)")]
pub(in crate::cli) struct NumberArgs {
    /// A mark of a missing value, beside the usual ones; may be repeated. "none" keeps -999 as a number
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true)]
    pub nodata: Vec<String>,
    /// What an assay such as "<0.01" counts as
    #[arg(long, value_enum, value_name = "RULE", default_value_t)]
    below_detection: BelowDetection,
}

impl NumberArgs {
    pub fn options(&self) -> NumberOptions {
        let below_detection = match self.below_detection {
            BelowDetection::Half => read::BelowDetection::Half,
            BelowDetection::Limit => read::BelowDetection::Limit,
            BelowDetection::Zero => read::BelowDetection::Zero,
            BelowDetection::Missing => read::BelowDetection::Missing,
        };
        NumberOptions { nodata: self.nodata.clone(), below_detection }
    }

    /// A column's numbers, NaN where one is missing.
    pub fn read(&self, table: &Table, column: &str, console: &mut Console) -> Result<Vec<f64>> {
        read::numbers(table, table.require(column)?, &self.options(), &mut console.warnings)
    }

    /// As [`NumberArgs::read`], for a quantity to average. Assay tables often use a few negative numbers as codes.
    pub fn read_values(&self, table: &Table, column: &str, console: &mut Console) -> Result<Vec<f64>> {
        let values = self.read(table, column, console)?;
        let mut negatives: Vec<f64> = values.iter().copied().filter(|&value| value < 0.0 && value > -99.0).collect();
        negatives.sort_by(f64::total_cmp);
        negatives.dedup();
        if (1..=3).contains(&negatives.len()) && values.iter().any(|&value| value > 0.0) && self.nodata.is_empty() {
            console.warnings.add(format!(
                "{}, column {column:?}: took {} as measured; if negative numbers are codes, name them with --nodata",
                table.origin.file,
                some_of(negatives)
            ));
        }
        Ok(values)
    }
}
