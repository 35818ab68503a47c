//! Positions from a table's columns: two coordinates, or well-known text.

use geo_types::Coord;

use super::angle::{Axis, parse_angle};
use super::measures::{is_code, is_nodata_word, nodata_numbers};
use super::names;
use super::number::{column_mark, parse_number, quoted};
use super::options::{ReadOptions, Request, Role};
use super::well_known_text::{from_wkt, wkt_column};
use crate::error::{Error, Result};
use crate::finding::{Code, Findings};
use crate::layer::{DeclaredCrs, Lacks, Layer, Shapes, Table, Value, Values};
use crate::wording::some_of;

pub(super) fn locate(
    mut table: Table,
    crs: DeclaredCrs,
    request: &Request<'_>,
    findings: &mut Findings,
) -> Result<Layer> {
    let options = request.options;
    if let (None, None, Some(column)) = (&options.x, &options.y, wkt_column(&table)) {
        return from_wkt(table, column, crs, findings);
    }
    let [x, y] = coordinate_columns(&table, request, findings)?;
    table.origin.x_heading = Some(table.columns[x].name.clone());
    let read = |column, axis| coordinates(&table, column, axis, options);
    let (xs, ys) = rayon::join(|| read(x, Axis::X), || read(y, Axis::Y));
    let ((xs, x_degrees), (ys, y_degrees)) = (xs?, ys?);
    // One coordinate may well be -999 or 0 on a local grid, but hardly both.
    let codes = nodata_numbers(&options.nodata);
    let screens = !options.nodata.iter().any(|mark| mark.eq_ignore_ascii_case("none"));
    let is_placeholder =
        |at: Coord| at.x == at.y && (codes.contains(&at.x) || (screens && at.x < -99.0 && is_code(at.x)));
    let nowhere = Coord { x: f64::NAN, y: f64::NAN };
    let points = xs.iter().zip(&ys).map(|(&x, &y)| Coord { x, y });
    let shapes = Shapes::from_points(points.map(|at| if is_placeholder(at) { nowhere } else { at }));
    let crs = match crs {
        DeclaredCrs::Unknown if x_degrees && y_degrees => {
            check_latitudes(&table, &shapes, y, options)?;
            DeclaredCrs::AssumedLonLat
        }
        declared => declared,
    };
    Ok(Layer { shapes, table, crs, ..Layer::default() })
}

/// Fails as [`locate`] would for want of columns.
pub(super) fn check_columns(table: &Table, request: &Request<'_>) -> Result<()> {
    match (&request.options.x, &request.options.y) {
        (None, None) if wkt_column(table).is_some() => Ok(()),
        _ => coordinate_columns(table, request, &mut Findings::default()).map(drop),
    }
}

fn coordinate_columns(table: &Table, request: &Request<'_>, findings: &mut Findings) -> Result<[usize; 2]> {
    let mut lacks = Lacks::default();
    let mut named = |name: &Option<String>| lacks.pass(name.as_ref().map(|name| table.require(name)).transpose());
    let given = [named(&request.options.x)?, named(&request.options.y)?];
    lacks.check()?;
    let ([x_setting, _], x_and_y) = (request.options.coordinate_settings(), request.options.x_and_y());
    let advice = match request.role {
        Role::Samples => format!("name the coordinate columns with {x_and_y}"),
        _ => "call the coordinate columns x and y".into(),
    };
    let pair = |is_degrees| {
        let found =
            |given: Option<usize>, axis| given.map_or_else(|| likeliest(table, axis, is_degrees), |it| vec![it]);
        Some([found(given[0], Axis::X), found(given[1], Axis::Y)]).filter(|pair| pair.iter().all(|it| !it.is_empty()))
    };
    let names = |columns: &[usize]| some_of(columns.iter().map(|&it| format!("{:?}", table.columns[it].name)));
    let prefers_degrees = given.iter().flatten().any(|&column| is_named_as_degrees(table, column));
    let (first, second) = (pair(prefers_degrees), pair(!prefers_degrees));
    let has_choice = given == [None, None] && first.is_some() && second.is_some();
    let Some([xs, ys]) = first.or(second) else {
        let is_bare = (0..2).all(|at| table.columns.get(at).is_some_and(|column| column.name == names::unnamed(at)));
        if is_bare && request.role != Role::Samples && table.columns.len() <= 3 {
            let text = "took its first column as x and its second as y";
            findings.add(Code::ChosenColumns.case(text).file(&table.origin.file));
            return Ok([0, 1]);
        }
        return Err(table.lack(format!("found no coordinates ({advice})")).settled_by(x_setting).into_error());
    };
    let all = [xs, ys].concat();
    match all[..] {
        [x, y] if x == y => Err(Error::input(format!("x and y are both column {}", names(&[x]))).advice(advice)),
        [x, y] => {
            if has_choice {
                let (file, used) = (&table.origin.file, names(&all));
                let text = format!("used {used}, not its longitude and latitude; {x_and_y} choose others");
                findings.add(Code::ChosenColumns.case(text).file(file).settled_by(x_setting));
            }
            Ok([x, y])
        }
        _ => Err(Error::input(format!("several columns could be its coordinates: {}", names(&all))).advice(advice)),
    }
}

fn is_named_as_degrees(table: &Table, column: usize) -> bool {
    names::coordinate(&table.columns[column].name).is_some_and(|named| named.is_degrees)
}

/// The columns with the surest name for this axis, but for empty ones.
fn likeliest(table: &Table, axis: Axis, is_degrees: bool) -> Vec<usize> {
    let doubt = |index: usize| {
        let column = &table.columns[index];
        let named = names::coordinate(&column.name).filter(|it| it.axis == axis && it.is_degrees == is_degrees)?;
        let is_filled = table.rows() == 0 || (0..table.rows()).any(|row| column.values.get(row) != Value::Null);
        is_filled.then_some((named.doubt, index))
    };
    let doubts: Vec<(u8, usize)> = (0..table.columns.len()).filter_map(doubt).collect();
    let least = doubts.iter().map(|&(doubt, _)| doubt).min();
    doubts.into_iter().filter(|&(doubt, _)| Some(doubt) == least).map(|(_, index)| index).collect()
}

/// The column's numbers, and whether its name or notation shows them to be degrees.
fn coordinates(table: &Table, column: usize, axis: Axis, options: &ReadOptions) -> Result<(Vec<f64>, bool)> {
    let values = &table.columns[column].values;
    let mut is_degrees = is_named_as_degrees(table, column);
    let mark = match values {
        Values::Text(cells) => column_mark(cells.iter().flatten(), table.origin.decimal_mark),
        _ => None,
    };
    let mut read = |row| match values.get(row) {
        Value::Null => Ok(f64::NAN),
        Value::Real(number) if number.is_finite() => Ok(number),
        Value::Integer(number) => Ok(number as f64),
        Value::Text(text) => parse_number(text, mark).or_else(|error| match parse_angle(text) {
            _ if is_nodata_word(text.trim(), &options.nodata) => Ok(f64::NAN),
            Some(angle) if angle.axis.is_some_and(|shown| shown != axis) => {
                let is = if axis == Axis::X { "latitude" } else { "longitude" };
                Err(Error::input(format!("{text:?} is a {is}"))
                    .advice(format!("swap the columns with {}", options.x_and_y())))
            }
            // A lone number with a comma is in doubt, unless it can only be degrees.
            Some(angle) if is_degrees || !text.chars().all(|it| it.is_ascii_digit() || "+-,".contains(it)) => {
                is_degrees = true;
                Ok(angle.degrees)
            }
            _ => Err(error),
        }),
        other => Err(Error::input(format!("{} is not a coordinate", quoted(&other.to_string())))),
    };
    let placed = |row| read(row).map_err(|error| error.at(table.cell_place(row, column)));
    let numbers = (0..values.len()).map(placed).collect::<Result<_>>()?;
    Ok((numbers, is_degrees))
}

/// Numbers far too large for degrees are another matter: they need a CRS, not swapping.
fn check_latitudes(table: &Table, shapes: &Shapes, column: usize, options: &ReadOptions) -> Result<()> {
    if shapes.coords().iter().any(|at| at.x.abs() > 360.0 || at.y.abs() > 360.0) {
        return Ok(());
    }
    let beyond = |(row, shape): (usize, crate::layer::Shape<'_>)| {
        shape.coords().first().filter(|at| at.y.abs() > 90.0).map(|at| (row, at.y))
    };
    shapes.iter().enumerate().find_map(beyond).map_or(Ok(()), |(row, latitude)| {
        Err(Error::input(format!("a latitude cannot be {latitude}"))
            .at(table.cell_place(row, column))
            .advice(format!("if longitude and latitude are swapped, say which is which with {}", options.x_and_y())))
    })
}
