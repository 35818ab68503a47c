//! Rain records: tables in any usual layout, brought onto one timeline.
//!
//! A file becomes a `Sheet` with a row for each time, and then a `Source` of readings by gauge. The sources become a
//! `Log` for each gauge, in one unit and as amounts. The logs become the `Record`, on their own times or summed.

mod amounts;
mod checks;
mod codes;
mod columns;
mod day_columns;
mod files;
mod flags;
mod frame;
mod gauge_list;
mod gauges;
mod heading;
mod layout;
mod log;
mod maxima;
mod moves;
mod options;
mod owners;
mod pace;
mod positions;
mod reading;
mod record;
mod rows;
mod running_totals;
mod services;
mod sheet;
mod source;
mod spacing;
mod spread;
mod steps;
mod tally;
mod time;
mod time_columns;
mod totals;
mod units;
mod versions;

pub(crate) use checks::{Comparison, Neighbourhood};
pub(crate) use files::{File, files};
use gauge_list::GAUGE_COLUMNS;
pub(crate) use gauge_list::{id_that_matches, read_gauges};
pub(crate) use gauges::Network;
pub(crate) use maxima::{Duration, Windows, YearMaxima};
pub(crate) use moves::{Moves, Stay};
pub(crate) use options::Options;
pub use options::{Conflicts, DepthUnit, ReadingKind, Records, Stamps};
pub(crate) use positions::{gauges_in, holds_readings};
pub(crate) use reading::{Help, lacking_columns, read, read_column};
pub(crate) use record::Record;
pub use services::Publisher;
use source::{Readings, Source};
pub(crate) use time::Timeline;
use time::{DateFormat, Stamp};
pub(crate) use totals::{Period, periods};

/// The most numbers that a record, or the estimates for it, may hold: 4 GB.
const MOST_CELLS: usize = 500_000_000;
