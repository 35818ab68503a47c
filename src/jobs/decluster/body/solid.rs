//! A wireframe as the domain.

use super::input::BodyInput;
use crate::decluster::body::repair::{self, Opening, Repairs};
use crate::decluster::body::{Facets, crossings, footprint};
use crate::error::{Error, Result};
use crate::finding::{Case, Code, Places, say};
use crate::formats::read::{Relief, read_relief};
use crate::jobs::shared::{Job, Run};
use crate::space::{Vector, mean};
use crate::study::Zone;
use crate::wording::{counted, percent, six_digits};

/// An opening of this share of the surface is too large to guess at.
const LARGE: f64 = 0.01;
/// So are smaller ones that add up to this share, as those of faces too loose to weld do.
const LARGE_TOGETHER: f64 = 0.05;

pub(super) fn read(input: &BodyInput<'_>, job: &mut Job, run: &mut Run) -> Result<Facets> {
    run.stage("Reading the solid", 16)?;
    let mesh = match read_relief(input.input, &input.options(), &mut run.findings)? {
        Some(Relief::Mesh(mesh)) if !mesh.wireframe.triangles.is_empty() => mesh,
        _ => {
            return Err(Error::input("it is no wireframe of faces")
                .at(input.input)
                .advice(say!("give `solid` an OBJ, STL or DXF file; points and grids serve as `top` or `bottom`")));
        }
    };
    let mut solid = input.place(mesh, job, &mut run.findings)?;
    run.stage("Checking the solid", 19)?;
    let repairs = repair::close(&mut solid);
    let mut large = &repairs.openings[..repairs.openings.partition_point(|opening| opening.share >= LARGE)];
    if large.is_empty() && repairs.openings.iter().map(|opening| opening.share).sum::<f64>() >= LARGE_TOGETHER {
        large = &repairs.openings;
    }
    if !large.is_empty() {
        let text = format!("it is not closed, and has {}, which is too much to fill", describe(large, input, job));
        let advice = say!("`findings` lists every corner; close it, or give an open surface as `top` or `bottom`");
        return Err(input.case(Code::OpenSolid, text).advising(advice).at(rims(large, input, job)).into_error());
    }
    run.findings.extend(about_repairs(&repairs, input, job));

    let (facets, outline) = rayon::join(|| Facets::new(solid.faces()), || footprint(&solid));
    let outline = outline.map_err(|_| Error::input("it encloses nothing").at(input.input).advice("export it again"))?;
    let crossings = crossings(&facets);
    if !crossings.is_empty() {
        let text = format!(
            "it runs through itself at {}, near {}; where two parts overlap, that rock counts as outside: \
             if the overlap is large, merge them",
            counted(crossings.len(), "place"),
            input.spots(&crossings, job)
        );
        run.findings.add(input.case(Code::CrossingFaces, text).at([input.places(&crossings, job)]));
    }
    if job.study.zones.is_empty() {
        job.study.zones.push(Zone { name: None, domain: outline });
    }
    Ok(facets)
}

/// How many there are, how large and where.
fn describe(openings: &[Opening], input: &BodyInput<'_>, job: &Job) -> String {
    let middles: Vec<Vector> = openings.iter().map(|opening| mean(&opening.rim)).collect();
    let share = percent(openings.iter().map(|opening| opening.share).sum());
    format!("{} near {} ({share} of its surface)", counted(openings.len(), "opening"), input.spots(&middles, job))
}

/// Every corner of each.
fn rims(openings: &[Opening], input: &BodyInput<'_>, job: &Job) -> Vec<Places> {
    let rim = |(opening, number): (&Opening, usize)| Places {
        items: vec![format!("opening {number}"); opening.rim.len()],
        ..input.places(&opening.rim, job)
    };
    openings.iter().zip(1..).map(rim).collect()
}

fn about_repairs(repairs: &Repairs, input: &BodyInput<'_>, job: &Job) -> Vec<Case> {
    let (Repairs { doubled, welds, openings, shells }, mut cases) = (repairs, Vec::new());
    if !openings.is_empty() {
        let text = format!("closed {}", describe(openings, input, job));
        cases.push(input.case(Code::ClosedOpenings, text).at(rims(openings, input, job)).counting(openings.len()));
    }
    if !welds.is_empty() {
        let (places, farthest): (Vec<Vector>, _) =
            (welds.iter().map(|it| it.0).collect(), welds.iter().map(|it| it.1).fold(0.0, f64::max));
        let (corners, unit) = (counted(welds.len(), "corner"), job.study.plane.length_unit());
        let text = format!("welded loose faces by moving {corners}, by up to {} {unit}", six_digits(farthest));
        cases.push(input.case(Code::WeldedFaces, text).at([input.places(&places, job)]));
    }
    if *doubled > 0 {
        let text = format!("left out {}", counted(*doubled, "repeated face"));
        cases.push(input.case(Code::DoubledFaces, text).counting(*doubled));
    }
    if *shells > 1 {
        let text = format!("it is in {shells} parts; any that lies inside another is taken as a void.");
        cases.push(Code::SolidParts.case(text).file(input.input).counting(*shells));
    }
    cases
}
