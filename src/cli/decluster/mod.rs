//! `thiessen decluster`: declustering weights and the statistics that follow from them.

mod analysis;
mod args;
mod cautions;
mod layer;
mod page;
mod summary;
mod tables;
mod variables;

pub(super) use args::Args;

use self::analysis::Analysis;
use self::args::Methods;
use self::variables::Columns;
use super::Console;
use super::shared::{Needs, Output, Summary};
use crate::error::Result;
use crate::formats::write::OutputLayer;
use crate::report;

pub(super) fn run(args: &Args, console: &mut Console) -> Result<()> {
    args.check()?;
    let mut output = args.output.open(&args.study.inputs(&args.samples, Some(&args.model.barriers)))?;
    output.check_file(args.report.report.as_deref())?;
    args.tables.paths().into_iter().try_for_each(|path| output.check_table(path))?;
    let needs = Needs { boundless: args.method == Methods::Cell, nodata: &args.numbers.nodata, ..args.model.needs() };
    let job = args.study.load(&args.samples, &needs, console)?;
    output.protect(&job);
    let columns = Columns::read(args, &job, console)?;

    let analysis = Analysis::run(args, &job, &columns, console)?;
    let mut summary = analysis.summary();
    analysis.add_cautions(&mut summary, &mut console.warnings);

    console.stage("Writing", 75);
    write_data(&analysis, &mut output, console)?;
    write_pictures(&analysis, &summary, &mut output, console)?;
    output.commit(console)?;
    console.finish(&summary)
}

fn write_data(analysis: &Analysis<'_>, output: &mut Output, console: &mut Console) -> Result<()> {
    if let Some(path) = analysis.args.output.data() {
        let layer::Weighted { shapes, table, heights, style } = &analysis.layer();
        let layer = OutputLayer { name: None, shapes, table, crs: None, style: Some(style), heights };
        output.samples(path, &analysis.job.study.plane, layer, console)?;
    }
    for (path, table) in analysis.args.tables.paths().into_iter().zip(Analysis::TABLES) {
        if let Some(path) = path {
            output.table(path, &table(analysis), console)?;
        }
    }
    Ok(())
}

fn write_pictures(analysis: &Analysis<'_>, summary: &Summary, output: &mut Output, console: &Console) -> Result<()> {
    let Args { output: paths, report: args, .. } = analysis.args;
    if let Some(path) = paths.picture() {
        let mut map = analysis.overview();
        map.title = args.title.clone().unwrap_or(map.title);
        output.map(path, &map)?;
    }
    let Some(path) = &args.report else { return Ok(()) };
    let title = args.title.clone().unwrap_or_else(|| "Declustering".into());
    let run = report::Run { title, ..analysis.job.run_record(summary, console) };
    output.bytes(path, report::declustering_page(&run, &analysis.pages())?.as_bytes())
}
