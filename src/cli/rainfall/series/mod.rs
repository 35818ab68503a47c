//! Reading `--series`: files and folders into one record.

mod amounts;
mod gauges;
mod layout;
mod times;

use std::fs;
use std::path::{Path, PathBuf};

use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use super::args::SeriesArgs;
use crate::error::{Error, Result, Warnings, counted, some_of};
use crate::formats::read::{KeepText, ReadOptions, is_table_file, read_table};
use crate::layer::{Layer, Table};
use crate::rainfall::{Record, Source};
use crate::report::Input;
use amounts::{Tally, amounts};
use gauges::Gauges;
use layout::{Contents, Owner, Reader};

/// A file of readings, and whether it was found in a folder.
pub(super) struct File {
    pub path: PathBuf,
    in_folder: bool,
}

/// The files that `--series` names, with each folder's tables in order of name.
pub(super) fn files(args: &SeriesArgs) -> Result<Vec<File>> {
    let mut files = Vec::new();
    for path in &args.paths {
        if !path.is_dir() {
            files.push(File { path: path.clone(), in_folder: false });
            continue;
        }
        let entries = fs::read_dir(path).and_then(|entries| entries.map(|entry| Ok(entry?.path())).collect());
        let mut tables: Vec<PathBuf> = entries.map_err(|cause| Error::io(path, cause))?;
        tables.retain(|path| is_table(path));
        if tables.is_empty() {
            return Err(Error::input("the folder holds no CSV, text or Excel file").at(path.display()));
        }
        tables.sort();
        files.extend(tables.into_iter().map(|path| File { path, in_folder: true }));
    }
    Ok(files)
}

fn is_table(path: &Path) -> bool {
    // These are the hidden copies that macOS and Excel leave beside a file.
    let is_hidden = path.file_name().unwrap_or_default().to_string_lossy().starts_with(['.', '~']);
    !is_hidden && is_table_file(path) && path.is_file()
}

/// Each `--series`, for a report.
pub(super) fn described(files: &[File], args: &SeriesArgs) -> Vec<Input> {
    let describe = |given: &PathBuf| {
        let files = || files.iter().filter(|file| file.path.starts_with(given));
        Input {
            role: "Readings".into(),
            path: given.display().to_string(),
            contents: counted(files().count(), "table"),
            bytes: files().map(|file| Some(fs::metadata(&file.path).ok()?.len())).sum(),
        }
    };
    args.paths.iter().map(describe).collect()
}

/// One column of the gauges, as a record of one step.
pub(super) fn read_column(
    gauges: &Table,
    name: &str,
    args: &SeriesArgs,
    warnings: &mut Warnings,
) -> Result<Vec<Vec<f64>>> {
    let column = gauges.columns[gauges.require(name)?].clone();
    let mut table = Table { columns: vec![column], origin: gauges.origin.clone() };
    let (values, tally) = amounts(&mut table, &[0], args, warnings)?;
    tally.report(warnings);
    Ok(values[0].iter().map(|&value| if value.is_nan() { Vec::new() } else { vec![value] }).collect())
}

/// `protect` is shown each table that is read.
pub(super) fn read(
    files: &[File],
    (layer, ids): (&Layer, &[String]),
    args: &SeriesArgs,
    common: ReadOptions,
    mut protect: impl FnMut(&Table),
    warnings: &mut Warnings,
) -> Result<Record> {
    let id_column = layer.id_column.ok_or_else(|| {
        Error::input("no column is known to hold the gauges' ids")
            .at(&layer.table.origin.file)
            .advice(format!("name it with --id; {}", layer.table.listing()))
    })?;
    let gauges = Gauges::new(ids);
    let reader = Reader { args, gauges: &gauges, id_column: &layer.table.columns[id_column].name };
    let options = read_options(args, reader.id_column, common);
    let (owned, strangers) = owners(files, &gauges, warnings)?;
    let read_file = |&(path, owner): &(&Path, Owner)| {
        let mut warnings = Warnings::default();
        let table = read_table(path, &options, &mut warnings)?;
        Ok((reader.read(table, owner, &mut warnings)?, warnings))
    };
    let read: Vec<Result<(Contents, Warnings)>> = owned.par_iter().map(read_file).collect();
    let sources = gather(read.into_iter().collect::<Result<_>>()?, strangers, warnings);
    sources.iter().for_each(|source| protect(&source.table));
    let record = Record::merge(sources, ids, args.every_step, warnings)?;
    refuse_shared_ids(layer, ids, &record)?;
    Ok(record)
}

fn read_options(args: &SeriesArgs, id_column: &str, common: ReadOptions) -> ReadOptions {
    let usual = times::DATES.into_iter().chain([id_column]).map(String::from);
    ReadOptions {
        layer: args.series_layer.clone(),
        layer_flag: Some("--series-layer"),
        header_line: args.series_header_line,
        keep_text: KeepText::Named(usual.chain(args.time.iter().chain(&args.series_id).cloned()).collect()),
        ..common
    }
}

type OwnedFile<'a> = (&'a Path, Owner);

/// The files to read, and the names of those that are passed over because they belong to no gauge.
fn owners<'a>(
    files: &'a [File],
    gauges: &Gauges,
    warnings: &mut Warnings,
) -> Result<(Vec<OwnedFile<'a>>, Vec<String>)> {
    let in_folders: Vec<&Path> = files.iter().filter(|file| file.in_folder).map(|file| file.path.as_path()).collect();
    let named = gauges.of_files(&in_folders, warnings)?;
    // A folder in which no file is named after a gauge holds wide or long tables, perhaps one for each year.
    let by_name = named.iter().any(Option::is_some);
    let (mut owned, mut strangers) = (Vec::new(), Vec::new());
    for (path, gauge) in in_folders.into_iter().zip(named) {
        match gauge {
            Some(gauge) => owned.push((path, Owner::Certain(gauge))),
            None if by_name => strangers.push(path.file_name().unwrap_or_default().to_string_lossy().into()),
            None => owned.push((path, Owner::Perhaps(None))),
        }
    }
    let given = files.iter().filter(|file| !file.in_folder).map(|file| file.path.as_path());
    owned.extend(given.map(|path| (path, Owner::Perhaps(gauges.plainly_of(path)))));
    Ok((owned, strangers))
}

/// Says once what was done to all the tables.
fn gather(read: Vec<(Contents, Warnings)>, mut strangers: Vec<String>, warnings: &mut Warnings) -> Vec<Source> {
    let (mut sources, mut tally) = (Vec::new(), Tally::default());
    let mut kinds: Vec<(String, String, usize)> = Vec::new();
    for (contents, said) in read {
        for warning in said.as_slice() {
            // The same remark on a thousand files differs only in the file and in a leading count.
            let remark = warning.split_once(": ").map_or(warning.as_str(), |(_, remark)| remark);
            let kind = remark.trim_start_matches(|digit: char| digit.is_ascii_digit()).replace("values", "value");
            match kinds.iter_mut().find(|known| known.0 == kind) {
                Some(known) => known.2 += 1,
                None => kinds.push((kind, warning.clone(), 0)),
            }
        }
        if let Some(name) = contents.chosen {
            warnings.add(format!("took column {name:?} for the readings; --value chooses another"));
        }
        tally.add(contents.tally);
        strangers.extend(contents.strangers);
        sources.push(contents.source);
    }
    for (_, first, more) in kinds {
        warnings.add(if more == 0 { first } else { format!("{first} (likewise in {})", counted(more, "other file")) });
    }
    tally.report(warnings);
    let mut seen = FxHashSet::default();
    strangers.retain(|name| seen.insert(name.clone()));
    if !strangers.is_empty() {
        warnings.add(format!("readings without a gauge are left out: {}", some_of(strangers)));
    }
    sources
}

fn refuse_shared_ids(layer: &Layer, ids: &[String], record: &Record) -> Result<()> {
    let mut first_rows = FxHashMap::default();
    for (row, id) in ids.iter().enumerate() {
        let first = *first_rows.entry(id.trim()).or_insert(row);
        if first != row && !record.series[first].is_empty() {
            return Err(Error::input(format!("the id {id:?} is also that of {}", layer.table.row_place(first)))
                .at(layer.table.row_place(row))
                .advice("give each gauge its own id, or choose another column with --id"));
        }
    }
    Ok(())
}
