use std::fs::File;
use std::os::unix::fs::FileExt;

use rusqlite::Connection;

use super::pages::{PAGE_BYTES, Pages};
use super::record::Record;
use crate::layer::Value;

#[test]
fn the_page_at_one_gibibyte_is_left_to_sqlite() {
    const GIBIBYTE: u64 = 1 << 30;
    let text = "x".repeat(3 * PAGE_BYTES);
    for pages_short in 0..16 {
        let file = tempfile::NamedTempFile::new().unwrap();
        Connection::open(file.path()).unwrap().execute_batch("CREATE TABLE t (id INTEGER PRIMARY KEY, note)").unwrap();
        // The file is sparse, so this takes no space.
        file.as_file().set_len(GIBIBYTE - pages_short * PAGE_BYTES as u64).unwrap();
        let mut pages = Pages::open(file.path()).unwrap();
        let encode = |row: usize, record: &mut Record| {
            record.push(Value::Text(&text));
            Some(row as u64 + 1)
        };
        pages.fill(2, 8, 1, encode).unwrap();
        pages.finish().unwrap();

        let db = Connection::open(file.path()).unwrap();
        assert_eq!(db.query_row("SELECT count(*) FROM t WHERE note = ?", [&text], |row| row.get(0)), Ok(8));
        let mut lock_page = [1; PAGE_BYTES];
        File::open(file.path()).unwrap().read_exact_at(&mut lock_page, GIBIBYTE).unwrap();
        assert_eq!(lock_page, [0; PAGE_BYTES]);
    }
}
