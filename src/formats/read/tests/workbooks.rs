use rust_xlsxwriter::{Format, Formula, Workbook, Worksheet};

use super::{Folder, file, unzipped, zipped};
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
    workbook([collars("a"), collars("b")]).samples("a.xlsx").fails("`layer`");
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

/// A workbook with each of these pieces of its XML replaced.
fn rewritten(folder: &Folder, changes: &[(&str, &str)]) -> Folder {
    let change =
        |xml: Vec<u8>| changes.iter().fold(String::from_utf8(xml).unwrap(), |xml, (from, to)| xml.replace(from, to));
    let members = unzipped(std::fs::read(folder.path("a.xlsx")).unwrap());
    let members: Vec<(String, String)> = members.into_iter().map(|(name, xml)| (name, change(xml))).collect();
    file("a.xlsx", zipped(&members.iter().map(|(name, xml)| (&name[..], xml.as_bytes())).collect::<Vec<_>>()))
}

#[test]
fn a_formula_that_was_never_calculated_is_missing_with_a_warning() {
    let with_results = |results: [&str; 2]| {
        let mut sheet = sheet("a", &[&["hole", "au"], &["A", "4"], &["B"], &["C"]]);
        for (row, result) in (4..).zip(results) {
            sheet.write_formula(row, 3, Formula::new("=D4*2").set_result(result)).unwrap();
        }
        workbook([sheet])
    };
    // XlsxWriter stores 0 and asks for a calculation; openpyxl stores nothing.
    let zeros = with_results(["0", "0"]);
    for folder in [
        &zeros,
        &rewritten(&zeros, &[("<v>0</v></c></row>", "<v/></c></row>")]),
        &rewritten(&zeros, &[("</f><v>0</v>", "</f>")]),
    ] {
        assert_eq!(
            folder.table("a.xlsx").warns("2 formulas with no stored result as missing: D5, D6").cells("au"),
            ["4", "", ""]
        );
    }
    assert_eq!(with_results(["8", "0"]).table("a.xlsx").is_quiet().cells("au"), ["4", "8", "0"]);
    let calculated = (r#" fullCalcOnLoad="1""#, "");
    assert_eq!(rewritten(&zeros, &[calculated]).table("a.xlsx").is_quiet().cells("au"), ["4", "0", "0"]);
    let blank = rewritten(&zeros, &[calculated, ("><f>", r#" t="str"><f>"#), ("</f><v>0</v>", "</f><v></v>")]);
    assert_eq!(blank.table("a.xlsx").is_quiet().cells("au"), ["4", "", ""]);
}

#[test]
fn the_first_day_of_1900_is_24_hours_among_clocks_and_a_date_among_dates() {
    let mut sheet = sheet("a", &[&["day", "clock"]]);
    for (row, serials) in (3..).zip([[1.0, 1.0], [2.0, 0.75]]) {
        sheet.write_row_with_format(row, 2, serials, &Format::new().set_num_format("h:mm")).unwrap();
    }
    let table = workbook([sheet]).table("a.xlsx");
    assert_eq!([table.cells("day"), table.cells("clock")], [["1900-01-01", "1900-01-02"], ["24:00:00", "18:00:00"]]);
}

/// An OpenDocument workbook of these sheets. In their rows, "table:" and "office:" are left for this to add.
fn ods(sheets: &[&str]) -> Folder {
    let sheet = |(nth, rows): (usize, &&str)| format!(r#"<table:table table:name="s{nth}">{rows}</table:table>"#);
    let mut xml: String = sheets.iter().enumerate().map(sheet).collect();
    for (short, long) in [
        ("<r", "<table:table-row"),
        ("</r", "</table:table-row"),
        ("<c", "<table:table-cell"),
        ("</c", "</table:table-cell"),
        (" down=", " table:number-rows-repeated="),
        (" across=", " table:number-columns-repeated="),
        (" is=", r#" office:value-type="float" office:value="#),
        (" time=", r#" office:value-type="time" office:time-value="#),
        (" text>", r#" office:value-type="string">"#),
    ] {
        xml = xml.replace(short, long);
    }
    let kind: &[u8] = b"application/vnd.oasis.opendocument.spreadsheet";
    file("a.ods", zipped(&[("mimetype", kind), ("META-INF/manifest.xml", b"<m/>"), ("content.xml", xml.as_bytes())]))
}

const HEADINGS: &str =
    "<r><c text><text:p>x</text:p></c><c text><text:p>y</text:p></c><c text><text:p>a &amp; b</text:p></c></r>";

#[test]
fn far_cells_cost_an_opendocument_sheet_nothing() {
    // As a grid, each of the two sheets would have 17,000 million cells.
    let far = r#"<r down="1048000"><c across="16384"/></r><r><c across="16000"/><c text><text:p>note</text:p></c></r>"#;
    let table =
        format!(r#"{HEADINGS}<r down="2"><c across="2" is="7"/></r><r down="3"/><r><c is="1"/><c is="2"/></r>{far}"#);
    let reading = ods(&[&format!(r#"<r><c is="1"/></r>{far}"#), &table]).samples("a.ods");
    assert_eq!(reading.warns("1 row without coordinates").points(), [(7.0, 7.0), (7.0, 7.0), (1.0, 2.0)]);
    assert_eq!(reading.layer().table.origin.lines, [2, 3, 7, 1_048_008]);
    assert_eq!(reading.names()[2], "a & b");
    ods(&[r#"<r down="1000000"><c across="16000" is="1"/></r>"#]).table("a.ods").fails("repeated cells");
}

#[test]
fn a_long_opendocument_sheet_keeps_its_order() {
    let rows: String = (0..1500).map(|row| format!(r#"<r><c is="{row}"/><c is="-{row}.5"/></r>"#)).collect();
    let points = ods(&[&format!("{HEADINGS}{rows}")]).samples("a.ods").points();
    assert!(points.into_iter().eq((0..1500).map(|row| (f64::from(row), -f64::from(row) - 0.5))));
}

#[test]
fn opendocument_has_clocks_and_uncalculated_formulas_too() {
    let cells = [r#"time="PT06H30M00S""#, r#"time="PT24H00M00S""#, r#"table:formula="of:=1+1""#];
    let rows = cells.map(|cell| format!(r#"<r><c across="2" is="1"/><c {cell}/></r>"#)).concat();
    let table = ods(&[&format!("{HEADINGS}{rows}")]).table("a.ods");
    assert_eq!(
        table.warns("1 formula with no stored result as missing: C4").cells("a & b"),
        ["06:30:00", "24:00:00", ""]
    );
}
