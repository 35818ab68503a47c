//! What the report shows of drillholes and their composites.

use geo_types::Coord;

use super::maps::base_map;
use super::sentences::{listed, several, unknown_units};
use super::{Subject, terms_of};
use crate::error::Result;
use crate::finding::{Code, Findings};
use crate::jobs::composite::{Grade, Outcome, Remainder};
use crate::jobs::shared::Finished;
use crate::layer::{Kind, Shapes};
use crate::records::grades::GradeUnit;
use crate::report::figures::{Terms, amount, bulk, figure, labelled};
use crate::report::text::{count, file_name, fixed, is_foot, percent};
use crate::report::{Drillholes, Map, Method, Run, Section, TextTable, Theme, drillholes_page};

/// Of more holes than this, an even share is drawn.
const MOST_TRACES: usize = 20_000;
const MOST_FAULTS: usize = 200;

/// What a check needs in order to be made.
#[derive(Clone, Copy)]
enum Given {
    Assays,
    Surveys,
    TotalDepths,
}

const CHECKS: [(Code, &str, Given); 13] = [
    (Code::DuplicateCollars, "Holes with a second collar", Given::Assays),
    (Code::NoCollar, "Holes with no collar", Given::Assays),
    (Code::NoAssays, "Holes with no assays", Given::Assays),
    (Code::NoGrades, "Holes with no grade to composite", Given::Assays),
    (Code::SimilarIds, "Hole names that differ only in case, spacing or zeros", Given::Assays),
    (Code::BadIntervals, "Intervals that are reversed or have no depths", Given::Assays),
    (Code::Overlaps, "Intervals that overlap", Given::Assays),
    (Code::Gaps, "Gaps between intervals", Given::Assays),
    (Code::PastEnd, "Rows past the end of their hole", Given::TotalDepths),
    (Code::Unreadable, "Cells that are no number", Given::Assays),
    (Code::NoSurveys, "Holes with no survey", Given::Surveys),
    (Code::BadSurveys, "Impossible surveys", Given::Surveys),
    (Code::SharpTurn, "Sharp turns between surveys", Given::Surveys),
];

impl Subject for Outcome {
    const TABLES: &[super::TableOfFigures] =
        &[("Composites", "results", &[]), ("Composites by domain", "by_code", &[])];

    fn map(&self) -> Map {
        let (job, mut samples) = (self.job(), Shapes::default());
        for trace in self.traces() {
            let plan = || trace.iter().map(|&[x, y, _]| Coord { x, y });
            samples.add_part(Kind::Line, [plan()]);
            samples.end_shape();
        }
        Map {
            title: "Composites".into(),
            features: Shapes::from_points(self.places().into_iter().map(|[x, y, _]| Coord { x, y })),
            ids: self.samples.iter().map(|sample| job.samples.id(sample.collar)).collect(),
            themes: self.themes(),
            samples,
            sample_name: Some("Hole trace"),
            ..base_map(job)
        }
    }

    fn title(&self) -> String {
        "Drillhole composites".into()
    }

    fn terms(&self) -> Terms {
        let (job, given) = (self.job(), &self.settings().grade_unit);
        let unit = |(grade, heading): (&Grade, &String)| {
            (grade.value.clone(), GradeUnit::symbol(given, &grade.value, heading))
        };
        let depth_unit = match self.drilling.depth_unit() {
            _ if job.study.plane.is_local() => "grid units",
            1.0 => "m",
            metres if is_foot(metres) => "ft",
            _ => "depth units",
        };
        let units = self.grades.iter().zip(&self.drilling.headings).map(unit).collect();
        Terms { sample: "composite", units, depth_unit, ..terms_of(job, [], &[]) }
    }

    fn answer(&self, terms: &Terms) -> Vec<String> {
        let (holes, assays) = (self.drilling.traces().len(), self.drilling.assay_lengths.len());
        let made = format!(
            "From {} came {} in {}, with an assayed length of {} {}.",
            several(assays, "assay"),
            several(self.samples.len(), "composite"),
            several(holes, "hole"),
            figure(self.each(|composite| composite.length).sum()),
            terms.depth_unit
        );
        let mean = |it: &Grade| {
            Some(format!("{} for {}", amount(it.length_weighted_mean?, terms.unit_of(&it.value)), it.value))
        };
        let means = listed(&self.grades.iter().filter_map(mean).collect::<Vec<_>>());
        let means = format!("Weighted by length and not declustered, their mean is {means}.");
        [made, means].into_iter().chain(unknown_units(terms)).collect()
    }

    fn method(&self, terms: &Terms) -> Method {
        let (settings, job) = (self.settings(), self.job());
        let mut steps = vec![match job.measure(settings.length).ok().flatten() {
            Some(length) => {
                let remainder = match settings.remainder {
                    Remainder::Keep => "is kept",
                    Remainder::Merge => "joins the run above",
                    Remainder::Drop => "is left out",
                };
                let length = amount(length / self.drilling.depth_unit(), Some(terms.depth_unit));
                format!("Each hole is cut into runs of {length}. A last run of under half that length {remainder}.")
            }
            None => "Each hole is averaged over its whole assayed length.".into(),
        }];
        steps.extend(job.measure(settings.min_length).ok().flatten().map(|least| {
            let least = amount(least / self.drilling.depth_unit(), Some(terms.depth_unit));
            format!("A composite with under {least} assayed is left out.")
        }));
        steps.extend(settings.by.as_ref().map(|by| format!("A new composite starts wherever {by} changes.")));
        steps.extend((!settings.cap.is_empty()).then(|| "The top-cut is applied to the assays first.".into()));
        let (weight, formula) = match settings.density {
            Some(_) => (" times its density d", "grade = Σ L(k) × d(k) × grade(k) / Σ L(k) × d(k)"),
            None => ("", "grade = Σ L(k) × grade(k) / Σ L(k)"),
        };
        steps.push(format!("Assay k counts by its length L within the composite{weight}."));
        steps.push("A composite is placed at its middle depth, on a hole desurveyed by minimum curvature.".into());
        steps.extend(settings.declination.map(|it| format!("A declination of {it}° is added to every azimuth.")));
        let assumptions = [
            "An assay's grade holds along its whole interval.",
            "A length with no assay is left out, and not taken as zero.",
            "A hole is a circular arc between two surveys, and straight above the first and below the last.",
        ];
        Method {
            steps,
            formulas: vec![formula],
            assumptions: assumptions.map(String::from).into(),
            sources: Vec::new(),
        }
    }

    fn page(&self, run: impl FnOnce(&Findings) -> Run, findings: &mut Findings) -> Result<String> {
        let (run, [checks, faults]) = (run(findings), self.validation(findings));
        let mut section = Section { themes: self.themes(), ..Section::through(&self.places()) };
        let traces = self.traces().iter().map(|trace| trace.iter().map(|&at| section.project(at)).collect()).collect();
        section.lines.push(("Hole", traces));
        if self.elevations.is_empty() {
            (section.height_name, section.note) = ("Below the collar", "The collars have no elevations.".into());
        }
        let metal_note = "Metal is length times grade. The assays are counted as their table has them, so the two \
                          differ by any top-cut, overlap, density weighting, filter, and hole or run that is left out.";
        if self.drilling.traces().len() > MOST_TRACES {
            section.note += " Thinned: only some of the holes are traced, here and in plan.";
        }
        let drillholes = Drillholes {
            checks,
            faults,
            map: Map { title: "Hole traces and composites in plan".into(), ..self.map() },
            section: section.in_units_of(&self.job().study.plane),
            assay_lengths: self.drilling.assay_lengths.clone(),
            composite_lengths: self.each(|composite| composite.length).collect(),
            metal: self.metal(&run.terms),
            metal_note: metal_note.into(),
        };
        drillholes_page(&run, &drillholes)
    }
}

impl Outcome {
    fn themes(&self) -> Vec<Theme> {
        let grades = self.terms().units.into_iter().enumerate();
        grades.map(|(index, (name, unit))| Theme::value(name, self.each(|it| it.grades[index])).of(unit)).collect()
    }

    /// Places down holes, from their collar's row, their own coordinates and their rise, in the working plane.
    fn in_plane(&self, places: Vec<(usize, Coord, f64)>) -> Vec<[f64; 3]> {
        let mut plan: Vec<Coord> = places.iter().map(|place| place.1).collect();
        self.job().study.plane.import(&mut plan);
        let height = |collar: usize, rise: f64| {
            (self.elevations.get(collar).unwrap_or(&0.0) + rise) * self.drilling.depth_unit()
        };
        places.into_iter().zip(plan).map(|((collar, _, rise), at)| [at.x, at.y, height(collar, rise)]).collect()
    }

    fn places(&self) -> Vec<[f64; 3]> {
        self.in_plane(self.samples.iter().map(|sample| (sample.collar, sample.at, sample.rise)).collect())
    }

    fn traces(&self) -> Vec<Vec<[f64; 3]>> {
        let holes = self.drilling.traces().step_by(self.drilling.traces().len().div_ceil(MOST_TRACES).max(1));
        holes.map(|(collar, trace)| self.in_plane(trace.into_iter().map(|it| (collar, it.0, it.1)).collect())).collect()
    }

    /// Each check with its count, and the rows that fail.
    fn validation(&self, findings: &Findings) -> [TextTable; 2] {
        let (mut checks, mut faults) = (Vec::new(), Vec::new());
        for (code, name, given) in CHECKS {
            let finding = findings.as_slice().iter().find(|finding| finding.code == code.name());
            let result = match (finding, given) {
                (Some(finding), _) => count(finding.count),
                (_, Given::Surveys) if self.settings().surveys.is_none() => "not checked: no surveys".into(),
                (_, Given::TotalDepths) if !self.drilling.has_total_depths => "not checked: no total depths".into(),
                _ => "none".into(),
            };
            checks.push(vec![name.into(), result]);
            for place in finding.iter().flat_map(|finding| finding.places()).take(MOST_FAULTS / CHECKS.len()) {
                let row = place.line.or(place.feature).map(|line| line.to_string());
                let cells = [place.item, Some(name), place.file.map(file_name), row.as_deref(), place.detail];
                faults.push(cells.map(|cell| cell.unwrap_or_default().to_owned()).into());
            }
        }
        [
            TextTable::new(["Check", "Found"], checks, 1),
            TextTable::new(["Hole", "Check", "File", "Line", "Detail"], faults, 1),
        ]
    }

    fn metal(&self, terms: &Terms) -> TextTable {
        let row = |(grade, &[length, metal]): (&Grade, &[f64; 2])| {
            let mean = grade.length_weighted_mean.unwrap_or(f64::NAN);
            vec![
                labelled(&grade.value, terms.unit_of(&grade.value)),
                figure(length),
                figure(grade.length),
                figure(metal / length),
                figure(mean),
                bulk(metal),
                bulk(mean * grade.length),
                fixed(100.0 * (mean * grade.length / metal - 1.0), 2),
                percent(grade.metal_cut_share.unwrap_or(f64::NAN), 3),
            ]
        };
        let [before, after] = ["Length before", "Length after"].map(|name| labelled(name, Some(terms.depth_unit)));
        let headings = [
            "Grade",
            &before,
            &after,
            "Mean before",
            "Mean after",
            "Metal before",
            "Metal after",
            "Change (%)",
            "Metal removed",
        ];
        let rows = self.grades.iter().zip(&self.drilling.metal).map(row).collect();
        TextTable::new(headings, rows, 1).without_empty_columns()
    }
}
