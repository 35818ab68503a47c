//! Rain records: tables in any usual layout, brought onto one timeline.

mod amounts;
mod files;
mod gauges;
mod layout;
mod options;
mod reading;
mod record;
mod rows;
mod spacing;
mod time;
mod time_columns;
mod totals;

pub(crate) use files::{File, files};
pub(crate) use gauges::Network;
pub(crate) use options::Options;
pub use options::Records;
pub(crate) use reading::{lacking_columns, read, read_column};
use record::{Readings, Source};
pub(crate) use time::Timeline;
use time::{DateFormat, Stamp};
pub(crate) use totals::{Period, periods};
