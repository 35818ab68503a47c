//! Which of Parquet's columns hold dates and times.

use parquet::basic::{ConvertedType, LogicalType, TimeUnit, Type};
use parquet::schema::types::ColumnDescriptor;

use crate::formats::read::clock::{Clock, Zone};

pub(super) fn clock_of(leaf: &ColumnDescriptor, zone: Option<Zone>) -> Option<Clock> {
    const MILLIS: i64 = 1000;
    const MICROS: i64 = 1_000_000;
    let ticks = |unit: &TimeUnit| match unit {
        TimeUnit::MILLIS => MILLIS,
        TimeUnit::MICROS => MICROS,
        TimeUnit::NANOS => 1_000_000_000,
    };
    Some(match (leaf.logical_type_ref(), leaf.converted_type()) {
        (Some(LogicalType::Timestamp(it)), _) if it.is_adjusted_to_u_t_c => Clock::Instant(ticks(&it.unit), zone),
        (Some(LogicalType::Timestamp(it)), _) => Clock::Local(ticks(&it.unit)),
        (Some(LogicalType::Time(it)), _) => Clock::TimeOfDay(ticks(&it.unit)),
        (_, ConvertedType::DATE) => Clock::Date,
        (_, ConvertedType::TIME_MILLIS) => Clock::TimeOfDay(MILLIS),
        (_, ConvertedType::TIME_MICROS) => Clock::TimeOfDay(MICROS),
        (_, ConvertedType::TIMESTAMP_MILLIS) => Clock::Instant(MILLIS, zone),
        (_, ConvertedType::TIMESTAMP_MICROS) => Clock::Instant(MICROS, zone),
        _ if leaf.physical_type() == Type::INT96 && zone.is_some() => Clock::Instant(MICROS, zone),
        _ if leaf.physical_type() == Type::INT96 => Clock::Local(MICROS),
        _ => return None,
    })
}
