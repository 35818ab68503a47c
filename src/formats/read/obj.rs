//! Wavefront OBJ, by the `tobj` crate. All its objects are parts of one wireframe, unless one is named.

use super::faces::{Faces, choose_part};
use super::options::Request;
use super::source::Source;
use super::{encoding, limits};
use crate::error::{Error, Result};
use crate::panics::contained;

pub(super) fn read(source: &Source, request: &Request<'_>) -> Result<Faces> {
    let bytes = source.bytes()?;
    limits::check_triangles(memchr::memmem::find_iter(&bytes, b"\nf ").count())?;
    // The crate reads neither lines that go on after a backslash nor those that end in a carriage return alone.
    let text = encoding::decode_note(bytes).replace("\r\n", "\n").replace('\r', "\n").replace("\\\n", " ");
    // A fault in a material or a texture is none in the shape. Lines are left blank, so that they keep their numbers.
    let is_shape = |line: &&str| matches!(line.split_whitespace().next(), Some("v" | "f" | "o" | "g"));
    let lines =
        text.lines().map(|line| if line.starts_with(['o', 'g']) { line } else { line.split('#').next().unwrap_or("") });
    let text: String = lines.flat_map(|line| [Some(line).filter(is_shape).unwrap_or(""), "\n"]).collect();
    let options = tobj::LoadOptions { ignore_points: true, ignore_lines: true, ..Default::default() };
    let mut unread = text.as_bytes();
    let loaded = contained(|| tobj::load_obj_buf(&mut unread, &options, |_| Err(tobj::LoadError::OpenFileFailed)));
    let (mut models, _) = loaded.unwrap_or(Err(tobj::LoadError::GenericFailure)).map_err(|cause| {
        let error = Error::input(format!("it cannot be read as OBJ: {cause}")).advice("export it again");
        let line = text[..text.len() - unread.len()].lines().count();
        // Vertex numbers are checked only at the end of an object.
        let is_later = matches!(cause, tobj::LoadError::FaceVertexOutOfBounds);
        if is_later { error } else { error.at(format!("{}, line {line}", source.name)) }
    })?;
    models.retain(|model| !model.mesh.indices.is_empty());
    let mut names: Vec<&str> = models.iter().map(|model| model.name.as_str()).collect();
    names.dedup();
    let chosen = request.layer.map(|_| choose_part(&names, request, "object")).transpose()?.flatten();

    let mut faces = Faces::default();
    for model in models.iter().filter(|model| chosen.is_none_or(|chosen| model.name == names[chosen])) {
        let (points, mut numbers) = (model.mesh.positions.as_chunks::<3>().0, model.mesh.indices.iter());
        for size in model.mesh.face_arities.iter().copied().chain(std::iter::repeat(3)) {
            let face: Vec<_> = numbers.by_ref().take(size as usize).map(|&number| points[number as usize]).collect();
            if face.is_empty() {
                break;
            }
            faces.add(&face)?;
        }
    }
    Ok(faces)
}
