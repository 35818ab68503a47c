//! The faces of a polyface mesh, a polygon mesh or a MESH.
//!
//! The `dxf` crate (0.6) has no MESH, and refuses a vertex number over 32,767, which wireframes pass.

use super::records::{Group, Record, damaged};
use super::space::Point;
use crate::error::{Error, Result};

/// Flags of a polyline, and the last of a vertex too.
const CLOSED_IN_M: i64 = 1;
const POLYGON_MESH: i64 = 16;
const CLOSED_IN_N: i64 = 32;
const POLYFACE: i64 = 64;
/// The flag of a polyface's records. Those without [`POLYFACE`] as well are its faces.
const OF_POLYFACE: i64 = 128;

pub(super) fn is_mesh(entity: &Record<'_>) -> Result<bool> {
    Ok(entity.kind == "MESH"
        || (entity.kind == "POLYLINE" && entity.number(70)? as i64 & (POLYGON_MESH | POLYFACE) != 0))
}

pub(super) fn faces(entity: &Record<'_>, vertices: &[Record<'_>]) -> Result<Vec<Vec<Point>>> {
    let (points, faces) = match entity.number(70)? as i64 {
        _ if entity.kind == "MESH" => listed(&entity.groups)?,
        flags if flags & POLYFACE != 0 => polyface(vertices)?,
        flags => quilt(entity, vertices, flags)?,
    };
    let corner = |&number: &usize| {
        points.get(number).copied().ok_or_else(|| damaged("a face of this mesh has a vertex that the mesh lacks"))
    };
    faces.iter().map(|face| face.iter().map(corner).collect()).collect()
}

/// Points, and faces that number them from 0.
type Indexed = (Vec<Point>, Vec<Vec<usize>>);

fn point(vertex: &Record<'_>) -> Result<Point> {
    if vertex.count(10) != 1 || vertex.count(20) != 1 {
        return Err(damaged("a vertex of this mesh lacks coordinates"));
    }
    Ok([vertex.number(10)?, vertex.number(20)?, vertex.number(30)?])
}

fn polyface(records: &[Record<'_>]) -> Result<Indexed> {
    let (mut points, mut faces) = Indexed::default();
    for record in records {
        // A minus only hides the edge.
        let numbers = [71, 72, 73, 74].map(|code| record.number(code).map(|number| number.abs() as usize));
        let numbers: Vec<usize> = numbers.into_iter().collect::<Result<_>>()?;
        if record.number(70)? as i64 & (POLYFACE | OF_POLYFACE) == OF_POLYFACE && numbers[0] > 0 {
            faces.push(numbers.iter().filter_map(|number| number.checked_sub(1)).collect());
        } else {
            points.push(point(record)?);
        }
    }
    let greatest = faces.iter().flatten().max().copied().unwrap_or(0);
    if points.len() > greatest + 1 && (greatest + 1).abs_diff(i16::MAX as usize) <= 1 {
        return Err(Error::input("the vertex numbers of this mesh have wrapped round at 32,767")
            .advice("export it as 3D faces"));
    }
    Ok((points, faces))
}

/// M rows of N vertices.
fn quilt(entity: &Record<'_>, vertices: &[Record<'_>], flags: i64) -> Result<Indexed> {
    let (rows, columns) = (entity.number(71)? as usize, entity.number(72)? as usize);
    if rows.checked_mul(columns) != Some(vertices.len()) || vertices.is_empty() {
        return Err(damaged(format_args!("this mesh of {rows} by {columns} has {} vertices", vertices.len())));
    }
    let steps = |count: usize, flag: i64| 0..count - usize::from(flags & flag == 0);
    let face = |row: usize, column: usize| {
        [(0, 0), (0, 1), (1, 1), (1, 0)].map(|(down, right)| (row + down) % rows * columns + (column + right) % columns)
    };
    let faces =
        steps(rows, CLOSED_IN_M).flat_map(|row| steps(columns, CLOSED_IN_N).map(move |it| face(row, it).into()));
    Ok((vertices.iter().map(point).collect::<Result<_>>()?, faces.collect()))
}

/// Group 92 counts the vertices that follow it, and 93 the numbers: for each face, its size and then its vertices.
fn listed(groups: &[Group<'_>]) -> Result<Indexed> {
    let cut_short = || damaged("this MESH lacks some of its vertices or faces");
    let counted_by = |code: i32, each: usize| -> Result<Vec<f64>> {
        let start = groups.iter().position(|group| group.code == code).ok_or_else(cut_short)?;
        let count = (groups[start].number()? as usize).saturating_mul(each);
        groups[start + 1..].get(..count).ok_or_else(cut_short)?.iter().map(Group::number).collect()
    };
    let (numbers, mut faces) = (counted_by(93, 1)?, Vec::new());
    let mut rest = &numbers[..];
    while let [size, after @ ..] = rest {
        let face;
        (face, rest) = after.split_at_checked(*size as usize).ok_or_else(cut_short)?;
        faces.push(face.iter().map(|&number| number as usize).collect());
    }
    Ok((counted_by(92, 3)?.as_chunks().0.into(), faces))
}
