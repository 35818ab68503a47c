//! Excel and OpenDocument workbooks.

mod numbers;
mod slices;
#[cfg(test)]
mod tests;
mod values;

use std::io::{BufReader, Cursor, Read, Seek};
use std::panic::{AssertUnwindSafe, catch_unwind};

use calamine::{Data, Ods, Reader, SheetType, SheetVisible, Sheets, Xls, Xlsb, Xlsx};
use rayon::prelude::*;

use self::numbers::Number;
use self::values::{native_values, text_of, texts_of};
use super::header::{Header, Row, SAMPLE_ROWS};
use super::options::{Offer, Request, Role};
use super::source::{Source, extension_of};
use super::typing::{RawColumn, kept_as_text, typed};
use super::{archive, limits, names};
use crate::error::{Error, Result, Warnings};
use crate::layer::{Origin, Table};

trait Storage: Read + Seek + Send {}
impl<T: Read + Seek + Send> Storage for T {}

/// A workbook, or a slice of one.
struct Book {
    sheets: Sheets<Box<dyn Storage>>,
    /// By sheet, cells that are already read and are no longer in `sheets`.
    numbers: Vec<(String, Vec<Number>)>,
}

/// The filled cells of one row, by column.
struct SheetRow {
    line: u32,
    cells: Vec<(usize, Data)>,
}

pub(super) fn read(source: &Source, request: &Request<'_>, warnings: &mut Warnings) -> Result<Table> {
    let mut signature = [0; 2];
    source.file()?.read_exact(&mut signature).map_err(|cause| source.failure(cause))?;
    let unpacked_size = (&signature == b"PK").then(|| archive::declared_size(source)).transpose()?;
    // The workbook library indexes by what a file claims, so a damaged one can make it panic.
    let load = AssertUnwindSafe(|| chosen_sheet(&mut open(source, unpacked_size)?, request, &source.name, warnings));
    let (sheet, rows) = catch_unwind(load).map_err(|_| damaged("its contents are inconsistent"))??;
    let origin = Origin { file: source.name.clone(), layer: Some(sheet), ..Origin::default() };
    table(&rows, origin, unpacked_size.unwrap_or(source.size), request, warnings)
}

fn damaged(cause: impl std::fmt::Display) -> Error {
    Error::input(format!("the workbook cannot be read: {cause}")).advice("save it again without a password, or as CSV")
}

/// The workbook, whole or in slices.
fn open(source: &Source, unpacked_size: Option<u64>) -> Result<Vec<Book>> {
    let file: Box<dyn Storage> = Box::new(BufReader::new(source.file()?));
    let Some(size) = unpacked_size else {
        return Ok(vec![Book { sheets: Sheets::Xls(Xls::new(file).map_err(damaged)?), numbers: Vec::new() }]);
    };
    let extension = extension_of(&source.path);
    let count = if matches!(extension.as_str(), "xlsb" | "ods") { 1 } else { slices::count_for(size) };
    // Unpacking comes first either way, because the library does not hold members to their declared sizes.
    let slices = match count {
        1 => archive::check_sizes(source).map(|()| None)?,
        _ => slices::cut(&archive::unpack_all(source)?, count),
    };
    let files = match slices {
        Some(slices) => {
            slices.into_iter().map(|slice| (Box::new(Cursor::new(slice.file)) as _, slice.numbers)).collect()
        }
        None => vec![(file, Vec::new())],
    };
    let sheets = |file| match extension.as_str() {
        "xlsb" => Xlsb::new(file).map(Sheets::Xlsb).map_err(damaged),
        "ods" => Ods::new(file).map(Sheets::Ods).map_err(damaged),
        _ => Xlsx::new(file).map(Sheets::Xlsx).map_err(damaged),
    };
    files.into_par_iter().map(|(file, numbers)| Ok(Book { sheets: sheets(file)?, numbers })).collect()
}

/// The sheet that was asked for, or the only one with anything in it, or the only one with coordinates.
fn chosen_sheet(
    slices: &mut [Book],
    request: &Request<'_>,
    file: &str,
    warnings: &mut Warnings,
) -> Result<(String, Vec<SheetRow>)> {
    let is_offered = |sheet: &&calamine::Sheet| {
        sheet.typ == SheetType::WorkSheet && (request.layer.is_some() || sheet.visible == SheetVisible::Visible)
    };
    let mut sheets: Vec<String> =
        slices[0].sheets.sheets_metadata().iter().filter(is_offered).map(|it| it.name.clone()).collect();
    if request.layer.is_none() && sheets.len() > 1 {
        let (mut filled, mut located) = (Vec::new(), Vec::new());
        for sheet in sheets {
            let top = sample(&rows_of(slices, &sheet, SAMPLE_ROWS)?);
            let has_coordinates = |row: &Row| row.cells.iter().filter_map(|it| names::coordinate(it)).count() > 1;
            located.extend((request.role != Role::Table && top.iter().any(has_coordinates)).then(|| sheet.clone()));
            filled.extend((!top.is_empty()).then_some(sheet));
        }
        if let ([only], 2..) = (&located[..], filled.len()) {
            warnings.add(format!("{file}: read sheet {only:?}, the only one with coordinates"));
        }
        sheets = if located.is_empty() { filled } else { located };
    }
    let offers: Vec<Offer> = sheets.iter().map(|name| Offer { name: name.clone(), kind: None }).collect();
    let sheet = sheets.swap_remove(request.choose(&offers, "sheet")?);
    let rows = rows_of(slices, &sheet, usize::MAX)?;
    Ok((sheet, rows))
}

/// The first `most` rows or more, with columns counted from the leftmost that is filled.
fn rows_of(slices: &mut [Book], sheet: &str, most: usize) -> Result<Vec<SheetRow>> {
    let runs: Vec<_> = slices.par_iter_mut().map(|slice| filled_rows(slice, sheet, most)).collect();
    let mut rows: Vec<SheetRow> = Vec::new();
    for run in runs {
        if rows.len() > most {
            break;
        }
        let mut run = run?.into_iter().peekable();
        if let Some(last) = rows.last_mut()
            && let Some(rest) = run.next_if(|row| row.line == last.line)
        {
            last.cells.extend(rest.cells);
        }
        rows.extend(run);
    }
    limits::check_table(0, columns(&rows).max().unwrap_or(0), 0)?;
    if let Some(left @ 1..) = columns(&rows).min() {
        rows.iter_mut().flat_map(|row| &mut row.cells).for_each(|(column, _)| *column -= left);
    }
    Ok(rows)
}

fn columns(rows: &[SheetRow]) -> impl ParallelIterator<Item = usize> {
    rows.par_iter().flat_map_iter(|row| &row.cells).map(|&(column, _)| column)
}

fn filled_rows(book: &mut Book, sheet: &str, most: usize) -> Result<Vec<SheetRow>> {
    let mut rows: Vec<SheetRow> = Vec::new();
    let mut add = |(row, column): (u32, u32), cell: Data| {
        if cell != Data::Empty && !matches!(&cell, Data::String(text) if text.trim().is_empty()) {
            let line = row.saturating_add(1);
            match rows.last_mut().filter(|last| last.line == line) {
                Some(last) => last.cells.push((column as usize, cell)),
                None => {
                    let mut cells = Vec::with_capacity(rows.last().map_or(1, |above| above.cells.len()));
                    cells.push((column as usize, cell));
                    rows.push(SheetRow { line, cells });
                }
            }
        }
        rows.len() <= most
    };
    // Cell by cell where possible: one stray cell far away would make a full grid enormous.
    if let Sheets::Xlsx(sheets) = &mut book.sheets {
        let mut reader = sheets.worksheet_cells_reader(sheet).map_err(damaged)?;
        let numbers = book.numbers.iter().find(|(name, _)| name == sheet);
        let mut numbers = numbers.map_or(&[][..], |(_, numbers)| numbers).iter().peekable();
        'cells: loop {
            let cell = reader.next_cell().map_err(damaged)?;
            let comes_first = |number: &&Number| cell.as_ref().is_none_or(|cell| number.place < cell.get_position());
            while let Some(number) = numbers.next_if(comes_first) {
                if !add(number.place, Data::Float(number.value)) {
                    break 'cells;
                }
            }
            if !cell.is_some_and(|cell| add(cell.get_position(), cell.get_value().clone().into())) {
                break;
            }
        }
    } else {
        let range = book.sheets.worksheet_range(sheet).map_err(damaged)?;
        let (top, left) = range.start().unwrap_or_default();
        range.used_cells().all(|(row, column, cell)| add((top + row as u32, left + column as u32), cell.clone()));
    }
    Ok(rows)
}

fn sample(rows: &[SheetRow]) -> Vec<Row> {
    let as_text = |row: &SheetRow| {
        let mut cells = vec![String::new(); row.cells.iter().map(|(column, _)| column + 1).max().unwrap_or(0)];
        row.cells.iter().for_each(|(column, cell)| cells[*column] = text_of(cell));
        Row { line: row.line, cells }
    };
    rows.iter().take(SAMPLE_ROWS).map(as_text).collect()
}

fn table(
    rows: &[SheetRow],
    mut origin: Origin,
    size: u64,
    request: &Request<'_>,
    warnings: &mut Warnings,
) -> Result<Table> {
    let options = request.options;
    let rows = &rows[rows.iter().take_while(|row| Some(row.line) < options.header_line).count()..];
    if rows.is_empty() {
        return Err(Error::input("the sheet has no table in it"));
    }
    let header = Header::find(&sample(rows), options.header_line)?;
    if options.header_line.is_none() {
        header.explain(&origin.file, warnings);
    }
    let rows = &rows[header.data_start..];
    let mut names: Vec<String> = header.names.iter().map(|name| name.replace(['\r', '\n'], " ")).collect();
    let width = columns(rows).max().map_or(0, |last| last + 1);
    names.resize(width.max(names.len()), String::new());
    limits::check_table(rows.len(), names.len(), size)?;
    let mut grid: Vec<Vec<&Data>> = vec![vec![&Data::Empty; rows.len()]; names.len()];
    for (index, row) in rows.iter().enumerate() {
        row.cells.iter().for_each(|(column, cell)| grid[*column][index] = cell);
    }
    origin.lines = rows.iter().map(|row| row.line).collect();
    let kept = kept_as_text(&names, options);
    let is_void = |index: usize| names[index].is_empty() && grid[index].iter().all(|cell| **cell == Data::Empty);
    let used: Vec<usize> = (0..names.len()).filter(|&index| !is_void(index)).collect();
    let raw = |&index: &usize| RawColumn { name: names[index].clone(), cells: texts_of(&grid[index], kept[index]) };
    let mut table = typed(used.par_iter().map(raw).collect(), origin, false, options, warnings);
    for (column, &index) in table.columns.iter_mut().zip(&used) {
        if let Some(values) = native_values(&grid[index]) {
            column.values = values;
        }
    }
    Ok(table)
}
