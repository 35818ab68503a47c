//! The dates and times of Parquet and Arrow as ISO 8601.

use chrono::{DateTime, Datelike, FixedOffset, SecondsFormat};
use chrono_tz::Tz;

use crate::layer::{Texts, Values};

/// Instants are stored in UTC. The zone that they were in decides which day their rain fell on.
#[derive(Clone, Copy)]
pub(super) enum Zone {
    Named(Tz),
    Fixed(FixedOffset),
}

#[derive(Clone, Copy)]
pub(super) enum Clock {
    Date,
    /// Each with its ticks in a second.
    TimeOfDay(i64),
    Local(i64),
    Instant(i64, Option<Zone>),
}

impl Zone {
    /// As pandas names it.
    pub fn parse(name: &str) -> Option<Self> {
        let fixed = || name.parse().map(Self::Fixed).ok();
        name.trim_start_matches("dateutil/").parse().map(Self::Named).ok().or_else(fixed)
    }
}

impl Clock {
    pub fn empty(self) -> Values {
        match self {
            Self::Date => Values::Date(Texts::default()),
            Self::TimeOfDay(_) => Values::Text(Texts::default()),
            Self::Local(_) | Self::Instant(..) => Values::DateTime(Texts::default()),
        }
    }

    /// `None` outside the years 0 to 9999.
    pub fn text(self, ticks: i64) -> Option<String> {
        let utc = match self {
            Self::Date => DateTime::from_timestamp(ticks.checked_mul(86_400)?, 0),
            Self::TimeOfDay(rate) | Self::Local(rate) | Self::Instant(rate, _) => DateTime::from_timestamp(
                ticks.div_euclid(rate),
                (ticks.rem_euclid(rate) * (1_000_000_000 / rate)) as u32,
            ),
        };
        let utc = utc.filter(|utc| (0..=9999).contains(&utc.year()))?;
        let local = match self {
            Self::Date => return Some(utc.date_naive().to_string()),
            Self::TimeOfDay(_) => return Some(utc.time().to_string()),
            Self::Local(_) => return Some(format!("{:?}", utc.naive_utc())),
            Self::Instant(_, None) => utc.fixed_offset(),
            Self::Instant(_, Some(Zone::Named(zone))) => utc.with_timezone(&zone).fixed_offset(),
            Self::Instant(_, Some(Zone::Fixed(offset))) => utc.with_timezone(&offset),
        };
        Some(local.to_rfc3339_opts(SecondsFormat::AutoSi, true))
    }
}
