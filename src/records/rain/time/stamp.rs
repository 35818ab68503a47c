//! One time as it was written, before the order of day and month is known.

use std::ops::Range;
use std::str::FromStr;

use chrono::format::{Item, Parsed, StrftimeItems};
use chrono::{Datelike, NaiveDate, Timelike};

use super::DAY;
use super::cursor::{Cursor, Field};

/// How dates are written.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) enum DateFormat {
    #[default]
    Detect,
    DayFirst,
    MonthFirst,
    YearFirst,
    /// Days since the end of 1899, as spreadsheets count them.
    Serial,
    /// As `strftime` has it.
    Pattern(Vec<Item<'static>>),
}

impl FromStr for DateFormat {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let unknown = || "expected dmy, mdy, ymd, excel or a pattern such as %d/%m/%Y".to_string();
        if text.contains('%') {
            return StrftimeItems::new(text).parse_to_owned().map(Self::Pattern).map_err(|_| unknown());
        }
        // This also reads DD/MM/YYYY and its like.
        let mut letters: Vec<u8> = text.to_ascii_lowercase().bytes().filter(u8::is_ascii_alphabetic).collect();
        letters.dedup();
        match letters.as_slice() {
            [b'd', b'm', b'y', ..] => Ok(Self::DayFirst),
            [b'm', b'd', b'y', ..] => Ok(Self::MonthFirst),
            [b'y', b'm', b'd', ..] => Ok(Self::YearFirst),
            b"excel" => Ok(Self::Serial),
            _ => Err(unknown()),
        }
    }
}

/// The finest part of a date that is given.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Precision {
    Year,
    Month,
    #[default]
    Day,
}

/// Kept small, as there is one for each of many million readings.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Stamp {
    /// From midnight.
    pub(super) seconds: i32,
    pub(super) year: i16,
    pub(super) month: u8,
    pub(super) day: u8,
    /// Whether day and month may be the other way round. They are stored as if the day came first.
    pub(super) reversible: bool,
    pub(super) century_guessed: bool,
    /// Whether a time of day is written, even if that is midnight.
    pub(super) timed: bool,
    /// Minutes ahead of UTC.
    pub(super) offset: Option<i16>,
    pub(super) precision: Precision,
}

impl Stamp {
    /// `None` unless the text is a real date in at least one order of day and month.
    pub fn parse(text: &str, format: &DateFormat) -> Option<Self> {
        let text = text.trim();
        let stamp = match format {
            DateFormat::Pattern(items) => Self::by_pattern(text, items)?,
            DateFormat::Serial => Self::from_serial(text.replace(',', ".").parse().ok()?)?,
            _ => Self::by_sight(text, format)?,
        };
        (stamp.instant(false).is_some() || stamp.instant(true).is_some()).then_some(stamp)
    }

    /// From separate columns. The month may be a name.
    pub fn from_parts(year: &str, month: Option<&str>, day: Option<&str>) -> Option<Self> {
        let field = |text: &str| Cursor(text.trim()).only_field();
        let (year, month) = (field(year)?, month.map_or(Some(None), |month| field(month).map(Some))?);
        let day = day.map_or(Some(None), |day| field(day).map(Some))?;
        Self::new(year, month, day).filter(|stamp| stamp.instant(false).is_some())
    }

    /// From a year and the number of a day in it.
    pub fn from_ordinal(year: &str, day: &str) -> Option<Self> {
        let year = Self::from_parts(year, None, None)?;
        let date = NaiveDate::from_yo_opt(year.year.into(), day.trim().parse().ok()?)?;
        Some(Self { century_guessed: year.century_guessed, ..Self::of_date(date, 0)? })
    }

    /// The year and month, if it is a month or the first day of one.
    pub fn as_month(self) -> Option<(i32, u32)> {
        let month = if self.reversible && self.month == 1 { self.day } else { self.month };
        let is_first = self.day == 1 || (self.reversible && self.month == 1 && self.day <= 12);
        (is_first && self.precision != Precision::Year && !self.has_clock()).then(|| (self.year.into(), month.into()))
    }

    /// With the offset of a zone that the USGS names, such as EST, unless it has one already.
    pub fn in_zone(self, name: &str) -> Option<Self> {
        let standard = [("UTC", 0), ("GMT", 0), ("AST", -4), ("EST", -5), ("CST", -6), ("MST", -7), ("PST", -8)];
        let mut zones = standard.into_iter().chain([("AKST", -9), ("HST", -10), ("SST", -11), ("GST", 10)]);
        let (in_summer, name) = (name.ends_with("DT"), name.replace("DT", "ST"));
        let hours = zones.find(|zone| zone.0 == name)?.1 + i16::from(in_summer);
        Some(Self { offset: self.offset.or(Some(60 * hours)), ..self })
    }

    pub fn without_zone(self) -> Self {
        Self { offset: None, ..self }
    }

    pub fn is_reversible(self) -> bool {
        self.reversible
    }

    pub fn has_zone(self) -> bool {
        self.offset.is_some()
    }

    /// The seconds since 1970 that it spans: a whole year, month or day, or a moment.
    pub fn span(self) -> Option<Range<i64>> {
        let start = self.instant(false).or(self.instant(true))?;
        let after = |months: i64| super::month_start(super::month_of(start) + months);
        Some(match self.precision {
            Precision::Year => start..after(12),
            Precision::Month => start..after(1),
            Precision::Day => start..start + if self.has_clock() { 1 } else { DAY },
        })
    }

    /// Sets the time of day from a column of its own, such as `9`, `0930` or `9:30 pm`.
    pub fn at_clock(self, clock: &str) -> Option<Self> {
        let (seconds, offset) = Cursor(clock.trim()).clock()?;
        (self.seconds == 0).then_some(Self { seconds, offset, timed: true, ..self })
    }

    pub fn has_day(self) -> bool {
        self.precision == Precision::Day
    }

    pub fn is_timed(self) -> bool {
        self.timed || self.has_clock()
    }

    pub fn has_clock(self) -> bool {
        self.seconds != 0
    }

    /// Seconds since 1970 on the stamp's own clock, if the date exists when read this way.
    pub(super) fn instant(self, month_first: bool) -> Option<i64> {
        let (month, day) = if month_first && self.reversible { (self.day, self.month) } else { (self.month, self.day) };
        let date = NaiveDate::from_ymd_opt(self.year.into(), month.into(), day.into())?;
        Some(i64::from(date.to_epoch_days()) * DAY + i64::from(self.seconds))
    }

    fn new(year: Field, month: Option<Field>, day: Option<Field>) -> Option<Self> {
        let full_year = match year.digits {
            4 => year.value,
            2 => year.value + if year.value < 50 { 2000 } else { 1900 },
            _ => return None,
        };
        let number = |field: Option<Field>| field.map_or(Some(1), |field| u8::try_from(field.value).ok());
        let precision = match (month, day) {
            (None, None) => Precision::Year,
            (Some(_), None) => Precision::Month,
            (Some(_), Some(day)) if day.digits > 0 => Precision::Day,
            _ => return None,
        };
        let (month, day, century_guessed) = (number(month)?, number(day)?, year.digits == 2);
        Some(Self { year: full_year as i16, month, day, century_guessed, precision, ..Self::default() })
    }

    fn of_date(date: NaiveDate, seconds: i32) -> Option<Self> {
        let year = i16::try_from(date.year()).ok().filter(|year| (1..=9999).contains(year))?;
        Some(Self { seconds, year, month: date.month() as u8, day: date.day() as u8, ..Self::default() })
    }

    fn from_serial(days: f64) -> Option<Self> {
        const DAYS_TO_1970: f64 = 25_569.0;
        // Spreadsheets count a 29 February 1900, so their first 60 days are out by one.
        let seconds = (61.0..3e6).contains(&days).then(|| ((days - DAYS_TO_1970) * DAY as f64).round() as i64)?;
        Self::of_date(NaiveDate::from_epoch_days(seconds.div_euclid(DAY) as i32)?, seconds.rem_euclid(DAY) as i32)
    }

    fn by_pattern(text: &str, items: &[Item<'static>]) -> Option<Self> {
        let mut parsed = Parsed::new();
        chrono::format::parse(&mut parsed, text, items.iter()).ok()?;
        if let Some(instant) = parsed.timestamp() {
            let time = chrono::DateTime::from_timestamp(instant, 0)?;
            return Some(Self {
                offset: Some(0),
                ..Self::of_date(time.date_naive(), time.num_seconds_from_midnight() as i32)?
            });
        }
        let mut precision = Precision::Day;
        if parsed.to_naive_date().is_err() && parsed.day().is_none() {
            precision = if parsed.month().is_some() { Precision::Month } else { Precision::Year };
            parsed.set_month(parsed.month().map_or(1, i64::from)).and_then(|()| parsed.set_day(1)).ok()?;
        }
        parsed.set_minute(parsed.minute().map_or(0, i64::from)).ok()?;
        let clock = if parsed.hour_mod_12().is_some() { parsed.to_naive_time().ok()? } else { Default::default() };
        let seconds = clock.num_seconds_from_midnight() as i32;
        let (offset, century_guessed) = (parsed.offset().map(|seconds| (seconds / 60) as i16), parsed.year().is_none());
        Some(Self { precision, offset, century_guessed, ..Self::of_date(parsed.to_naive_date().ok()?, seconds)? })
    }

    fn by_sight(text: &str, format: &DateFormat) -> Option<Self> {
        let mut cursor = Cursor(text);
        cursor.skip_weekday();
        let first = cursor.field()?;
        let date = if first.digits > 4 {
            cursor = Cursor(text);
            Self::compact(&mut cursor, first.digits, format)?
        } else {
            let second = cursor.next_field();
            Self::from_fields(first, second, second.and_then(|_| cursor.next_field()), format)?
        };
        match cursor.0.trim_start_matches([' ', 'T', 't', '_', ',', ':', '.', '-']) {
            "" => Some(date),
            clock if date.precision == Precision::Day => date.at_clock(clock),
            _ => None,
        }
    }

    /// Such as `202401`, `20240113` or `2024011309`.
    fn compact(cursor: &mut Cursor<'_>, digits: usize, format: &DateFormat) -> Option<Self> {
        let widths = match (digits, format) {
            (6, DateFormat::Detect) => {
                // Otherwise a date with a two-digit year would pass for a month of some far century.
                let year = cursor.digits(4).filter(|year| (1600..2400).contains(&year.value))?;
                return Self::new(year, Some(cursor.digits(2)?), None);
            }
            (6, _) => [2, 2, 2],
            (8 | 10 | 12 | 14, DateFormat::DayFirst | DateFormat::MonthFirst) => [2, 2, 4],
            (8 | 10 | 12 | 14, _) => [4, 2, 2],
            _ => return None,
        };
        let [first, second, third] = widths.map(|width| cursor.digits(width));
        Self::from_fields(first?, second, third, format).filter(|stamp| (1600..2400).contains(&stamp.year))
    }

    fn from_fields(first: Field, second: Option<Field>, third: Option<Field>, format: &DateFormat) -> Option<Self> {
        let year_first = first.digits == 4 || (*format == DateFormat::YearFirst && first.digits == 2);
        match (second, third) {
            (None, _) => Self::new(first, None, None).filter(|_| first.digits == 4),
            _ if year_first => Self::new(first, second, third),
            (Some(year), None) => Self::new(year, Some(first), None).filter(|_| year.digits == 4 || first.digits == 0),
            (Some(second), Some(year))
                if first.digits == 0 || (second.digits > 0 && *format == DateFormat::MonthFirst) =>
            {
                Self::new(year, Some(first), Some(second))
            }
            (Some(second), Some(year)) => {
                let reversible = second.digits > 0 && *format == DateFormat::Detect;
                Some(Self { reversible, ..Self::new(year, Some(second), Some(first))? })
            }
        }
    }
}
