//! Slices against the library reading the whole workbook, on seeded sheets both sound and damaged.

use std::io::Cursor;

use calamine::{Sheets, Xlsx};
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;
use rust_xlsxwriter::{Format, Workbook};

use super::book::Storage;
use super::*;
use crate::formats::read::tests::{fuzz_rounds, unzipped, zipped};

const SHEETS: [&str; 2] = ["collars", "assays"];
const DAMAGE: [&str; 14] =
    ["", " ", "\"", "/", "<", ">", "9", "e", "&#49;", " s=\"1\"", " t=\"s\"", "</c>", "<c><v>7</v></c>", "<row>"];

type Members = Vec<(String, Vec<u8>)>;
/// Sheet, line, column and contents.
type PlacedCell = (&'static str, u32, usize, Data);

fn mixed_workbook(random: &mut Pcg64) -> Members {
    let formats = ["General", "0.000", "dd/mm/yyyy", "[h]:mm", "0%"].map(|code| Format::new().set_num_format(code));
    let mut book = Workbook::new();
    for name in SHEETS {
        let sheet = book.add_worksheet().set_name(name).unwrap();
        for _ in 0..30 {
            let (row, column) = (random.random_range(0..10), random.random_range(24..29));
            let (number, format) = (random.random_range(-9.0..5e4), formats.choose(random).unwrap());
            match random.random_range(0..8) {
                0 => sheet.write(row, column, format!("<c>{number}</c>")),
                1 => sheet.write(row, column, number > 2e4),
                2 => sheet.write_formula(row, column, "=1<2"),
                3 => sheet.write_blank(row, column, format),
                4 => sheet.write(row, column, number),
                _ => sheet.write_with_format(row, column, number, format),
            }
            .unwrap();
        }
    }
    unzipped(book.save_to_buffer().unwrap())
}

fn whole(members: &Members) -> Vec<slices::Slice> {
    let named: Vec<(&str, &[u8])> = members.iter().map(|(name, bytes)| (&name[..], &bytes[..])).collect();
    vec![slices::Slice { file: zipped(&named), numbers: Vec::new() }]
}

/// Every sheet's cells, or None if the workbook is refused.
fn cells(slices: Vec<slices::Slice>) -> Option<Vec<PlacedCell>> {
    let book = |slice: slices::Slice| {
        let file: Box<dyn Storage> = Box::new(Cursor::new(slice.file));
        let mut book = Book::of(Sheets::Xlsx(Xlsx::new(file).unwrap()));
        book.numbers = slice.numbers;
        book
    };
    let mut books: Vec<Book> = slices.into_iter().map(book).collect();
    let mut cells = Vec::new();
    for sheet in SHEETS {
        for row in catch_unwind(AssertUnwindSafe(|| rows_of(&mut books, sheet, usize::MAX))).ok()?.ok()?.0 {
            cells.extend(row.cells.into_iter().map(|(column, cell)| (sheet, row.line, column, cell)));
        }
    }
    Some(cells)
}

#[test]
fn slices_hold_the_cells_of_the_whole() {
    for seed in 0..30 {
        let members = mixed_workbook(&mut Pcg64::seed_from_u64(seed));
        let expected = cells(whole(&members)).unwrap();
        for count in 1..5 {
            let slices = slices::cut(&members, count).unwrap();
            let lifted: usize = slices.iter().flat_map(|it| &it.numbers).map(|(_, numbers)| numbers.len()).sum();
            assert!(lifted > 0, "seed {seed}");
            assert_eq!(cells(slices).unwrap(), expected, "seed {seed}, {count} slices");
        }
    }
}

#[test]
fn damaged_sheets_never_read_differently_in_slices() {
    let rounds = fuzz_rounds(300);
    let mut compared = 0;
    for seed in 0..rounds {
        let random = &mut Pcg64::seed_from_u64(seed);
        let mut members = mixed_workbook(random);
        for (_, xml) in members.iter_mut().filter(|(name, _)| name.contains("worksheets/")) {
            let at = random.random_range(0..xml.len() - 3);
            xml.splice(at..at + random.random_range(0..3), DAMAGE.choose(random).unwrap().bytes());
        }
        if let (Some(sliced), Some(expected)) = (slices::cut(&members, 2).and_then(cells), cells(whole(&members))) {
            assert_eq!(sliced, expected, "seed {seed}");
            compared += 1;
        }
    }
    assert!(compared > rounds / 10);
}
