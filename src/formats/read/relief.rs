//! Files that give a shape in three dimensions: a wireframe or an elevation grid.

use super::faces::Faces;
use super::format::{Format, extension_of};
use super::grid::{self, Grid};
use super::options::{ReadOptions, Request, Role};
use super::source::Source;
use super::{Input, archive, dxf, faces, gzip, obj, stl};
use crate::error::{Error, Result};
use crate::finding::{Findings, setting};
use crate::layer::{DeclaredCrs, Wireframe};

const EXTENSIONS: [&str; 6] = ["obj", "stl", "dxf", "tif", "tiff", "asc"];
/// Those of mining packages' own wireframes, and of other meshes and grids.
const FOREIGN: [&str; 14] =
    ["dtm", "00t", "dm", "dmx", "tridb", "msh", "msr", "ts", "ply", "omf", "img", "hgt", "vrt", "adf"];

pub(crate) enum Relief {
    Mesh(Mesh),
    Grid(Box<Grid>),
}

pub(crate) struct Mesh {
    /// It has no triangles if the file has only points or lines.
    pub wireframe: Wireframe,
    pub crs: DeclaredCrs,
    /// The metres in a unit of its heights, if it says.
    pub unit: Option<f64>,
    /// Whether the file holds coordinates to about seven digits.
    pub is_single_precision: bool,
}

/// `None` for any other kind of input, which may yet be a layer of points.
pub(crate) fn read_relief(input: &Input, options: &ReadOptions, findings: &mut Findings) -> Result<Option<Relief>> {
    // A pipe can be opened only once.
    let Some(path) = input.path().filter(|path| path.is_file() || !path.exists()) else { return Ok(None) };
    let extension = extension_of(path);
    if FOREIGN.contains(&extension.as_str()) {
        return Err(Error::input(format!(".{extension} files cannot be read"))
            .at(input)
            .advice("export a wireframe as DXF, OBJ or STL, and a grid as GeoTIFF"));
    }
    let request = Request { options, role: Role::Table, layer: options.layer.as_deref(), picked: Default::default() };
    read(Source::open(path)?, request, findings).map_err(|error| error.at(input))
}

fn read(mut source: Source, mut request: Request<'_>, findings: &mut Findings) -> Result<Option<Relief>> {
    if source.format == Format::Zip {
        let Some(member) = unzip(&source, &mut request)? else { return Ok(None) };
        source = member;
    }
    if source.format == Format::Gzip {
        source = gzip::unpack(&source)?;
    }
    let has_no_layers = || match request.layer {
        Some(_) => {
            Err(Error::input("it has no layers").advice(format!("leave out {}", setting(request.layer_setting()))))
        }
        None => Ok(()),
    };
    let Faces { wireframe, is_single_precision, .. } = match (source.format, extension_of(&source.path).as_str()) {
        (Format::Dxf, _) => dxf::read_faces(&source, &request, findings)?,
        (Format::Text, "obj") => obj::read(&source, &request)?,
        (Format::Text, "stl") => has_no_layers().and_then(|()| stl::read(&source))?,
        _ if grid::is_grid(&source)? => {
            return has_no_layers().and_then(|()| Grid::open(source)).map(|it| Some(Relief::Grid(it.into())));
        }
        _ => return Ok(None),
    };
    if wireframe.vertices.is_empty() {
        return Err(Error::input("it has no faces").advice("export the wireframe with its triangles"));
    }
    Ok(Some(Relief::Mesh(Mesh { wireframe, crs: source.projection()?, unit: None, is_single_precision })))
}

/// The wireframe or grid in an archive, if it has one and no other member is asked for.
fn unzip(source: &Source, request: &mut Request<'_>) -> Result<Option<Source>> {
    let mut archive = archive::open(source)?;
    let members = archive::members(&archive);
    let mut offered: Vec<_> = members.iter().filter(|member| EXTENSIONS.contains(&member.extension.as_str())).collect();
    // An only drawing often has a layer of its own name.
    let is_drawing = matches!(offered[..], [only] if only.extension == "dxf");
    let is_member =
        |wanted: &&str| members.iter().any(|member| member.is_called(wanted)) && (!is_drawing || wanted.contains('.'));
    if let Some(wanted) = request.layer.filter(is_member) {
        offered.retain(|member| member.is_called(wanted));
        request.layer = offered.first().and_then(|member| member.layer_in(wanted));
    }
    let names: Vec<&str> = offered.iter().map(|member| member.name.as_str()).collect();
    let chosen = match names.len() {
        0 => return Ok(None),
        1 => 0,
        _ => request.choose(&faces::offers(&names), "data file")?,
    };
    archive::unpack_data_set(source, &mut archive, &members, offered[chosen]).map(Some)
}
