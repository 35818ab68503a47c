use rust_xlsxwriter::{Format, Workbook, Worksheet};

use super::{Folder, file};
use crate::layer::Values;

fn workbook(sheets: impl IntoIterator<Item = Worksheet>) -> Folder {
    let mut book = Workbook::new();
    sheets.into_iter().for_each(|sheet| book.push_worksheet(sheet));
    file("a.xlsx", book.save_to_buffer().unwrap())
}

/// A table that starts at C3. Cells that are numbers to Rust are stored as numbers, unless they start with a zero.
fn sheet(name: &str, rows: &[&[&str]]) -> Worksheet {
    let mut sheet = Worksheet::new();
    sheet.set_name(name).unwrap();
    for (row, cells) in (2..).zip(rows) {
        for (column, &cell) in (2..).zip(*cells) {
            match cell.parse::<f64>() {
                Ok(number) if !cell.starts_with('0') => sheet.write(row, column, number),
                _ => sheet.write(row, column, cell),
            }
            .unwrap();
        }
    }
    sheet
}

#[test]
fn stored_numbers_are_never_regrouped() {
    let rows: [&[&str]; 3] =
        [&["hole", "x", "y", "au"], &["007", "1.234", "1,5", "<0.01"], &["1.234", "2", "2,5", "1.234"]];
    let reading = workbook([sheet("a", &rows)]).samples("a.xlsx");
    assert_eq!(reading.is_quiet().points(), [(1.234, 1.5), (2.0, 2.5)]);
    assert_eq!(reading.cells("hole"), ["007", "1.234"]);
    assert_eq!(reading.layer().table.origin.lines, [4, 5]);
}

#[test]
fn dates_are_iso_and_rounded_to_the_second() {
    let mut sheet = sheet("a", &[&["day", "moment", "clock"]]);
    let format = Format::new().set_num_format("dd/mm/yyyy hh:mm");
    for (row, serials) in (3..).zip([[45292.0, 45291.999999999, 0.25], [45351.0, 45292.5, 0.0]]) {
        sheet.write_row_with_format(row, 2, serials, &format).unwrap();
    }
    let table = workbook([sheet]).table("a.xlsx");
    assert!(matches!((table.values("day"), table.values("moment")), (Values::Date(_), Values::DateTime(_))));
    assert_eq!(table.cells("day"), ["2024-01-01", "2024-02-29"]);
    assert_eq!(table.cells("moment"), ["2024-01-01T00:00:00", "2024-01-01T12:00:00"]);
    assert_eq!(table.cells("clock"), ["06:00:00", "00:00:00"]);
}

#[test]
fn the_sheet_is_chosen_only_where_it_is_plain() {
    let collars = |name| sheet(name, &[&["x", "y"], &["1", "2"]]);
    let assays = || sheet("assays", &[&["hole", "au"], &["A", "1"]]);
    workbook([sheet("blank", &[]), collars("a")]).samples("a.xlsx").is_quiet();
    workbook([assays(), collars("a")]).samples("a.xlsx").warns("sheet \"a\"");
    workbook([collars("a"), collars("b")]).samples("a.xlsx").fails("--layer");
    let folder = workbook([collars("a"), assays()]).with(|it| it.layer = Some("Assays".into()));
    assert_eq!(folder.table("a.xlsx").cells("au"), ["1"]);
}

#[test]
fn a_stray_cell_far_away_costs_nothing() {
    let mut sheet = sheet("a", &[&["x", "y"], &["1", "2"], &["3", "4"]]);
    sheet.write(1_048_575, 16_383, "oops").unwrap();
    assert_eq!(workbook([sheet]).samples("a.xlsx").warns("without coordinates").points().len(), 2);
}

#[test]
fn a_large_workbook_reads_the_same_on_any_number_of_threads() {
    const ROWS: u32 = 40_000;
    let mut collars = sheet("collars", &[&["hole", "x", "y", "day"]]);
    let day = Format::new().set_num_format("dd/mm/yyyy");
    for row in 0..ROWS {
        collars.write(row + 3, 2, format!("H{row}")).unwrap().write_row(row + 3, 3, [row, 2 * row]).unwrap();
        collars.write_with_format(row + 3, 5, 45292, &day).unwrap();
    }
    let folder = workbook([sheet("blank", &[]), sheet("assays", &[&["hole", "au"], &["A", "1"]]), collars]);
    for threads in [1, 2, 3] {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        let reading = pool.install(|| folder.samples("a.xlsx"));
        assert!(reading.points().into_iter().eq((0..ROWS).map(|row| (row.into(), (2 * row).into()))));
        assert!(reading.cells("hole").into_iter().eq((0..ROWS).map(|row| format!("H{row}"))));
        assert!(reading.cells("day").iter().all(|day| day == "2024-01-01"));
        assert!(reading.warns("sheet \"collars\"").layer().table.origin.lines.iter().copied().eq(4..4 + ROWS));
    }
    assert_eq!(folder.with(|it| it.layer = Some("assays".into())).table("a.xlsx").cells("au"), ["1"]);
}
