//! The area or volume, tonnes and grade of each class.

use super::analysis::{Analysis, Assessment};
use crate::decluster::{ClassTotal, class_totals};
use crate::jobs::ClassSummary;

impl Analysis<'_> {
    pub(super) fn classes(&self) -> Vec<ClassSummary> {
        self.work.assessments.iter().filter_map(|each| self.classes_of(each)).flatten().collect()
    }

    fn classes_of(&self, assessment: &Assessment) -> Option<Vec<ClassSummary>> {
        let estimate = assessment.polygon.as_ref().filter(|_| !self.settings.classes.is_empty())?;
        let (division, measured) = (estimate.division()?, &assessment.measured);
        let summary = |(blank, total): (ClassSummary, ClassTotal)| {
            let metal = estimate.tonnes.map(|_| total.content);
            ClassSummary {
                zone: assessment.zone_name.clone(),
                value: Some(measured.name.clone()),
                by: assessment.code_name.clone(),
                samples: total.samples,
                ground_share: Some(total.size / division.size()),
                area: estimate.area.map(|_| total.size),
                volume: estimate.volume.map(|_| total.volume),
                tonnes: estimate.tonnes.map(|_| total.mass),
                mean: (total.mass > 0.0).then(|| total.content / total.mass),
                metal,
                metal_tonnes: metal.zip(measured.unit).map(|(metal, unit)| unit.tonnes(metal)),
                metal_ounces: metal.zip(measured.unit).and_then(|(metal, unit)| unit.ounces(metal)),
                ..blank
            }
        };
        Some(self.work.classification.blanks().zip(class_totals(division, &measured.variable)).map(summary).collect())
    }
}
