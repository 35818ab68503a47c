//! A leaf column as typed cells. The fields of a struct are columns of their own, and a list is JSON.

use parquet::basic::{ConvertedType, LogicalType, Type};
use parquet::data_type::{
    AsBytes, BoolType, ByteArrayType, DataType, DoubleType, FixedLenByteArrayType, FloatType, Int32Type, Int64Type,
    Int96Type,
};
use parquet::schema::types::ColumnDescriptor;

use super::leaves::Leaves;
use super::sizes::damaged;
use crate::error::Result;
use crate::finding::Findings;
use crate::formats::read::cells::Cells;
use crate::formats::read::clock::Clock;
use crate::formats::read::encoding::{Charset, decode_piece};
use crate::formats::read::number::as_typed;
use crate::layer::{Column, Texts, Value, Values};

/// The names that writers give to the levels within a list or a map.
const WRAPPERS: [&str; 7] = ["list", "element", "item", "bag", "array", "array_element", "key_value"];

/// What the stored numbers or bytes stand for.
#[derive(Clone, Copy)]
enum Meaning {
    Plain,
    Unsigned,
    /// With this many digits after the point.
    Decimal(i32),
    Time(Clock),
    Text,
    Json,
    Uuid,
    Half,
}

pub(super) struct Reading<'a> {
    pub leaves: &'a Leaves,
    pub leaf: usize,
    pub clock: Option<Clock>,
    pub charset: Option<Charset>,
}

fn meaning(leaf: &ColumnDescriptor, clock: Option<Clock>) -> Meaning {
    match (clock, leaf.converted_type()) {
        (Some(clock), _) => Meaning::Time(clock),
        (_, ConvertedType::UINT_8 | ConvertedType::UINT_16 | ConvertedType::UINT_32 | ConvertedType::UINT_64) => {
            Meaning::Unsigned
        }
        (_, ConvertedType::DECIMAL) => Meaning::Decimal(leaf.type_scale()),
        (_, ConvertedType::UTF8 | ConvertedType::ENUM) => Meaning::Text,
        (_, ConvertedType::JSON) => Meaning::Json,
        _ if leaf.logical_type_ref() == Some(&LogicalType::Uuid) => Meaning::Uuid,
        _ if leaf.logical_type_ref() == Some(&LogicalType::Float16) => Meaning::Half,
        _ => Meaning::Plain,
    }
}

fn empty(physical: Type, meaning: Meaning) -> Values {
    match (meaning, physical) {
        (Meaning::Time(clock), _) => clock.empty(),
        (Meaning::Text | Meaning::Json | Meaning::Uuid, _) => Values::Text(Texts::default()),
        (Meaning::Decimal(1..) | Meaning::Half, _) | (_, Type::FLOAT | Type::DOUBLE) => Values::Real(Vec::new()),
        (Meaning::Decimal(_), _) | (_, Type::INT32 | Type::INT64) => Values::Integer(Vec::new()),
        (_, Type::BOOLEAN) => Values::Boolean(Vec::new()),
        _ => Values::Binary(Vec::new()),
    }
}

impl Reading<'_> {
    pub fn column(&self, findings: &mut Findings) -> Result<Column> {
        let leaf = &self.leaves.all()[self.leaf];
        let meaning = meaning(leaf, self.clock);
        let mut bytes = |cells: &mut Cells, bytes: &[u8]| {
            match meaning {
                Meaning::Text | Meaning::Json => {
                    cells.push(Value::Text(&decode_piece(bytes, self.charset, &self.leaves.file, findings)));
                }
                Meaning::Decimal(_) => return push_whole(cells, twos_complement(bytes)?, meaning),
                Meaning::Uuid if bytes.len() == 16 => {
                    let digits = Value::Binary(bytes).to_string().to_lowercase();
                    cells.push(Value::Text(&[0..8, 8..12, 12..16, 16..20, 20..32].map(|run| &digits[run]).join("-")));
                }
                Meaning::Half if bytes.len() == 2 => {
                    cells.push(Value::Real(half(u16::from_le_bytes([bytes[0], bytes[1]]))))
                }
                _ => cells.push(Value::Binary(bytes)),
            }
            Ok(())
        };
        let is_unsigned = matches!(meaning, Meaning::Unsigned);
        let plain = |cells: &mut Cells, value: Value<'_>| {
            cells.push(value);
            Ok(())
        };
        let empty = empty(leaf.physical_type(), meaning);
        let values = match leaf.physical_type() {
            Type::BOOLEAN => self.cells::<BoolType>(empty, |cells, &flag| plain(cells, Value::Boolean(flag))),
            Type::INT32 => self.cells::<Int32Type>(empty, |cells, &it| {
                push_whole(cells, if is_unsigned { it.cast_unsigned().into() } else { it.into() }, meaning)
            }),
            Type::INT64 => self.cells::<Int64Type>(empty, |cells, &it| {
                push_whole(cells, if is_unsigned { it.cast_unsigned().into() } else { it.into() }, meaning)
            }),
            Type::INT96 => {
                self.cells::<Int96Type>(empty, |cells, it| push_whole(cells, it.to_micros().into(), meaning))
            }
            Type::FLOAT => self.cells::<FloatType>(empty, |cells, &it| plain(cells, Value::Real(as_typed(it)))),
            Type::DOUBLE => self.cells::<DoubleType>(empty, |cells, &it| plain(cells, Value::Real(it))),
            Type::BYTE_ARRAY => self.cells::<ByteArrayType>(empty, |cells, it| bytes(cells, it.as_bytes())),
            Type::FIXED_LEN_BYTE_ARRAY => {
                self.cells::<FixedLenByteArrayType>(empty, |cells, it| bytes(cells, it.as_bytes()))
            }
        };
        let is_wrapper = |index: usize, part: &str| index > 0 && leaf.max_rep_level() > 0 && WRAPPERS.contains(&part);
        let parts = leaf.path().parts().iter().enumerate().filter(|(index, part)| !is_wrapper(*index, part));
        let name = parts.map(|(_, part)| part.as_str()).collect::<Vec<_>>().join(".");
        Ok(match (meaning, values?) {
            (Meaning::Json, Values::Text(texts)) => Column::new(name, Values::Json(texts)),
            (_, values) => Column::new(name, values),
        })
    }

    fn cells<T: DataType>(
        &self,
        empty: Values,
        mut push: impl FnMut(&mut Cells, &T::T) -> Result<()>,
    ) -> Result<Values> {
        let depth = self.leaves.all()[self.leaf].max_rep_level();
        let (mut cells, mut levels) = (Cells::declared(empty), Vec::new());
        self.leaves.each::<T>(self.leaf, |level, value| {
            levels.extend((depth > 0).then_some(level));
            match value {
                Some(value) => push(&mut cells, value)?,
                None => cells.push(Value::Null),
            }
            Ok(())
        })?;
        Ok(if depth == 0 { cells.finish() } else { as_lists(&cells.finish(), &levels, depth) })
    }
}

fn push_whole(cells: &mut Cells, number: i128, meaning: Meaning) -> Result<()> {
    match (meaning, i64::try_from(number)) {
        (Meaning::Time(clock), ticks) => {
            let text = ticks.ok().and_then(|ticks| clock.text(ticks));
            cells.push(Value::Text(&text.ok_or_else(|| damaged(format_args!("{number} is no date or time")))?));
        }
        (Meaning::Decimal(scale @ 1..), _) => {
            cells.push(Value::Real(format!("{number}e-{scale}").parse().map_err(damaged)?));
        }
        (_, Ok(number)) => cells.push(Value::Integer(number)),
        // A float would lose its digits.
        (_, Err(_)) => cells.push(Value::Text(&number.to_string())),
    }
    Ok(())
}

fn twos_complement(bytes: &[u8]) -> Result<i128> {
    let sign = -i128::from(bytes.first().is_some_and(|&first| first >= 0x80));
    let number = bytes.iter().try_fold(sign, |number, &byte| number.checked_mul(256)?.checked_add(byte.into()));
    number.ok_or_else(|| damaged("a decimal has more than 38 digits"))
}

/// A float of 16 bits: a sign, five of exponent and ten of fraction.
fn half(bits: u16) -> f64 {
    let size = match (i32::from(bits >> 10 & 31), f64::from(bits & 1023) / 1024.0) {
        (0, fraction) => fraction * 2_f64.powi(-14),
        (31, 0.0) => f64::INFINITY,
        (31, _) => f64::NAN,
        (exponent, fraction) => (1.0 + fraction) * 2_f64.powi(exponent - 15),
    };
    if bits >> 15 == 1 { -size } else { size }
}

/// An entry's level says how many of the lists round it go on from the entry before.
fn as_lists(entries: &Values, levels: &[i16], depth: i16) -> Values {
    let (mut rows, mut next) = (Texts::default(), 0);
    for row in levels.chunk_by(|_, level| *level > 0) {
        let mut json = String::new();
        for (entry, &level) in (next..).zip(row) {
            let ended = (depth - level) as usize;
            json +=
                &if level == 0 { "[".repeat(ended) } else { format!("{},{}", "]".repeat(ended), "[".repeat(ended)) };
            json += &match entries.get(entry) {
                Value::Null => "null".into(),
                Value::Real(number) => serde_json::json!(number).to_string(),
                plain @ (Value::Integer(_) | Value::Boolean(_)) => plain.to_string(),
                text => serde_json::json!(text.to_string()).to_string(),
            };
        }
        let is_empty = row.len() == 1 && entries.get(next) == Value::Null;
        rows.push((!is_empty).then(|| json + &"]".repeat(depth as usize)).as_deref());
        next += row.len();
    }
    Values::Json(rows)
}
