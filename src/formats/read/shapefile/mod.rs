//! ESRI shapefiles.

mod code_page;
mod dbf;
mod shp;

use std::io::Read;

use shapefile::header::Header;

use super::geometries::places;
use super::options::Request;
use super::source::Source;
use crate::error::{Error, Result};
use crate::finding::{Code, Findings};
use crate::layer::{Kind, Layer, Table};
use crate::wording::counted;
use dbf::Dbf;

/// What kind of shapes a .shp file says that it holds.
pub(super) fn declared_kind(mut shp: impl Read) -> Option<Kind> {
    shp::kind_of(Header::read_from(&mut shp).ok()?.shape_type)
}

pub(super) fn read(source: &Source, request: &Request<'_>, findings: &mut Findings) -> Result<Layer> {
    let file = &source.name;
    let dbf = source.sidecar("dbf")?.map(Dbf::new).transpose()?;
    let mut dbf_findings = Findings::default();
    let attributes = || dbf.as_ref().map(|dbf| attributes(dbf, source, request, &mut dbf_findings)).transpose();
    let shapes = || {
        let is_deleted = |row| dbf.as_ref().is_some_and(|dbf| dbf.is_deleted(row));
        shp::read(&source.bytes()?, source.sidecar("shx")?.as_deref(), is_deleted, file)
    };
    let (shapes, table) = rayon::join(shapes, attributes);
    let (shapes, table) = (shapes?, table?);
    findings.append(dbf_findings);
    match &dbf {
        None => {
            let text = "it has no .dbf file, so its features have no attributes";
            findings.add(Code::NoAttributes.case(text).file(file));
        }
        Some(dbf) if dbf.rows() != shapes.records && dbf.has_fields() => {
            let counts =
                format!("{} but its .dbf has {}", counted(shapes.records, "shape"), counted(dbf.rows(), "row"));
            return Err(Error::input(format!("it has {counts}, so they cannot be paired"))
                .advice("export it again; editing a .dbf in a spreadsheet does this"));
        }
        Some(_) => {}
    }
    if !shapes.doubtful_holes.is_empty() {
        let near = places(&shapes.doubtful_holes);
        let text = format!("repaired a ring inside another, wound the same way, as a hole near {near}");
        findings.add(Code::RepairedBoundary.case(text).file(file).locations(&shapes.doubtful_holes));
    }
    Ok(shapes.geometries.into_layer(table.unwrap_or_default(), source.projection()?, file, findings))
}

/// A .dbf file on its own.
pub(super) fn read_attributes(source: &Source, request: &Request<'_>, findings: &mut Findings) -> Result<Table> {
    attributes(&Dbf::new(source.bytes()?)?, source, request, findings)
}

fn attributes(dbf: &Dbf, source: &Source, request: &Request<'_>, findings: &mut Findings) -> Result<Table> {
    let charset = code_page::charset(dbf, source, request.options, findings)?;
    Ok(dbf.table(charset, &source.name, findings))
}
