//! The polygons cut into classes by distance from their samples.

use geo_types::Coord;

use super::Settings;
use crate::error::Result;
use crate::jobs::ClassSummary;
use crate::jobs::shared::{Classification, Job, Run};
use crate::layer::Column;
use crate::tessellation::vector::sum;
use crate::tessellation::{Options, Partition, rings};

#[derive(Debug)]
pub(crate) struct Classed {
    pub classification: Classification,
    /// For each zone, a cell for each class and sample.
    pub parts: Vec<Partition>,
    /// The class of each of those cells, zone after zone.
    pub classes: Vec<usize>,
}

impl Classed {
    /// None unless classes are asked for.
    pub(super) fn of(
        settings: &Settings,
        job: &Job,
        points: &[Coord],
        partitions: &[Partition],
        options: &Options,
        run: &mut Run,
    ) -> Result<Option<Self>> {
        let classification = Classification::new(&settings.classes, job)?;
        let Some(note) = classification.note() else { return Ok(None) };
        run.findings.add(note);
        let (mut parts, mut classes) = (Vec::new(), Vec::new());
        for (partition, domain) in partitions.iter().zip(job.study.domains()) {
            run.stage("Drawing classes", 50)?;
            let cut = rings(partition, domain, points, &classification.distances, options);
            let (part, of_cells) = cut.map_err(|error| job.study.plane.relocate(error))?;
            parts.push(part);
            classes.extend(of_cells);
        }
        Ok(Some(Self { classification, parts, classes }))
    }

    pub(super) fn column(&self) -> Column {
        Column::texts("class", self.classes.iter().map(|&class| &self.classification.names[class]))
    }

    /// `values` is empty if there are none.
    pub(super) fn summaries(&self, settings: &Settings, job: &Job, values: &[f64]) -> Vec<ClassSummary> {
        let (mut summaries, mut classes) = (Vec::new(), self.classes.iter());
        for (zone, part) in self.parts.iter().enumerate() {
            let cells: Vec<_> = part.cells.iter().zip(&mut classes).collect();
            summaries.extend(self.classification.blanks().enumerate().map(|(class, blank)| {
                let cells = || cells.iter().filter(|it| *it.1 == class).map(|it| it.0);
                let area = sum(cells().map(|cell| cell.area));
                ClassSummary {
                    zone: job.zone_name(zone).map(String::from),
                    value: settings.value.clone(),
                    samples: cells().count(),
                    ground_share: Some(sum(cells().map(|cell| cell.weight))),
                    area: Some(area),
                    mean: (area > 0.0 && !values.is_empty())
                        .then(|| sum(cells().map(|cell| cell.area * values[cell.sample])) / area),
                    ..blank
                }
            }));
        }
        summaries
    }
}
