//! What maps and reports show of any job.

use super::{Job, Summary};
use crate::cli::Console;
use crate::error::counted;
use crate::layer::{Layer, Shapes};
use crate::report::{Frame, Input, Map, Run};
use crate::study::Study;

pub(in crate::cli) fn describe_input(role: &str, layer: &Layer) -> Input {
    let origin = &layer.table.origin;
    let rows = counted(layer.len(), "row");
    Input {
        role: role.into(),
        path: origin.file.clone(),
        contents: origin.layer.as_ref().map_or(rows.clone(), |name| format!("{rows}, layer {name}")),
        bytes: std::fs::metadata(&origin.file).ok().map(|file| file.len()),
    }
}

/// A map of the domain and the barriers, in the working plane.
pub(in crate::cli) fn study_map(study: &Study) -> Map {
    let plane = &study.plane;
    let frame = match plane.work_crs() {
        Some(_) if plane.is_globe() => Frame::Globe,
        Some(crs) => Frame::Projected { metres_per_unit: crs.metres_per_unit() },
        None => Frame::Grid,
    };
    let mut map = Map {
        crs: plane.work_crs().map(|crs| crs.name()).unwrap_or_default(),
        frame,
        zones: study.zones.iter().filter_map(|zone| zone.name.clone()).collect(),
        ..Map::default()
    };
    study.zones.iter().for_each(|zone| map.boundary.push(zone.domain.shape()));
    for line in &study.barriers {
        map.barriers.add_line(line);
        map.barriers.end_shape();
    }
    map
}

/// The run so far, for a report. The command gives it a title.
pub(in crate::cli) fn study_record(study: &Study, summary: &Summary, console: &Console) -> Run {
    let named = |crs: &crate::crs::Crs| match (crs.label(), crs.name()) {
        (label, name) if label == name => name,
        (label, name) => format!("{label}, {name}"),
    };
    let systems = study.plane.systems().into_iter().map(|(role, crs)| (role.to_owned(), named(crs)));
    Run {
        title: String::new(),
        arguments: std::env::args_os().skip(1).map(|argument| argument.to_string_lossy().into_owned()).collect(),
        inputs: Vec::new(),
        coordinate_systems: systems.chain([("Working".to_owned(), study.plane.description())]).collect(),
        options: console.options.clone(),
        warnings: console.warnings.as_slice().to_vec(),
        summary: summary.results_table(),
        notes: summary.sentences(),
    }
}

impl Job {
    /// A map of the domain, the barriers and the samples, for a command to add its result to.
    pub fn base_map(&self) -> Map {
        let samples =
            self.study.features.clone().unwrap_or_else(|| Shapes::from_points(self.study.points.iter().copied()));
        let file = std::path::Path::new(&self.samples.table.origin.file).file_name().unwrap_or_default();
        Map { samples, subtitle: file.to_string_lossy().into_owned(), ..study_map(&self.study) }
    }

    /// The run so far, for a report. The command gives it a title.
    pub fn run_record(&self, summary: &Summary, console: &Console) -> Run {
        Run { inputs: self.inputs.clone(), ..study_record(&self.study, summary, console) }
    }
}
