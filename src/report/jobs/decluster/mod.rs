//! What the report and the map show.

mod views;
mod words;

use geo_types::Coord;
use rayon::prelude::*;

use super::maps::base_map;
use super::{CLASSES, Subject, TableOfFigures, terms_of};
use crate::decluster::{Boundary, Criterion, Distribution, Estimate, Grids, Lag, Trial, pick};
use crate::error::Result;
use crate::finding::Findings;
use crate::jobs::PerValue;
use crate::jobs::decluster::analysis::{Analysis, Assessment, Parts};
use crate::jobs::decluster::summary::statistics;
use crate::jobs::decluster::{Method, Outcome};
use crate::layer::Shapes;
use crate::report::figures::{Terms, bulk, figure, labelled};
use crate::report::text::count;
use crate::report::{
    self, CellSize, CellSizes, Declustering, GradeTonnage, Map, Offer, Run, Sensitivity, Theme, TopCut, Variogram,
    Weighting, declustering_page,
};
use crate::wording::six_digits;

/// The slider holds weights for about this many cell sizes at most.
const SLIDER_STOPS: usize = 40;

/// One number per row of `wanted`, from numbers that follow `rows`. Other rows get 0.
fn spread(numbers: &[f64], rows: &[usize], wanted: &[usize]) -> Vec<f64> {
    wanted.iter().map(|row| rows.binary_search(row).map_or(0.0, |index| numbers[index])).collect()
}

/// The mean of some of an estimate's samples, under its weights.
fn mean_at(indices: &[usize], estimate: &Estimate, values: &[f64]) -> f64 {
    let (first, total) = (values[estimate.rows[indices[0]]], pick(&estimate.weights, indices).iter().sum::<f64>());
    let excess: f64 = indices.iter().map(|&at| estimate.weights[at] * (values[estimate.rows[at]] - first)).sum();
    if total > 0.0 { first + excess / total } else { first }
}

fn title(method: Method) -> &'static str {
    if method == Method::Polygon { "Polygon" } else { "Cell" }
}

impl Subject for Outcome {
    const TABLES: &[TableOfFigures] = &[
        ("Means", "results", &["samples", "naive_mean", "mean", "cell_size", "effective_samples", "edge_share"]),
        ("Effect of the top-cut", "results", &["capped", "uncapped_mean", "metal_cut_share"]),
        (
            "Quantities",
            "results",
            &[
                "area",
                "unassigned_area",
                "volume",
                "unassigned_volume",
                "tonnes",
                "metal",
                "metal_tonnes",
                "metal_ounces",
            ],
        ),
        CLASSES,
    ];

    /// The first value, in all zones.
    fn map(&self) -> Map {
        let analysis = self.analysis();
        analysis.map(&analysis.of_value(0).collect::<Vec<_>>(), &self.terms())
    }

    fn terms(&self) -> Terms {
        let (analysis, mut names) = (self.analysis(), Vec::new());
        for name in self.results.iter().map(|result| &result.value) {
            names.extend((!names.contains(&name)).then_some(name));
        }
        terms_of(analysis.job, names, &analysis.settings.grade_unit)
    }

    fn answer(&self, terms: &Terms) -> Vec<String> {
        words::answer(self, terms)
    }

    fn method(&self, terms: &Terms) -> report::Method {
        words::method(&self.analysis(), terms)
    }

    fn title(&self) -> String {
        "Declustering".into()
    }

    /// A page compares both methods, whichever was asked for.
    fn page(&self, run: impl FnOnce(&Findings) -> Run, findings: &mut Findings) -> Result<String> {
        let analysis =
            self.analysis_with(Parts { polygons: true, cells: true, sensitivity: true, variograms: true }, findings)?;
        let run = run(findings);
        let ground = analysis.trial_ground(&run.terms);
        let pages = analysis.work.assessments.iter().filter_map(|each| analysis.page(each, &ground, &run.terms));
        declustering_page(&run, &pages.collect::<Vec<_>>())
    }
}

impl Analysis<'_> {
    /// The estimates of an assessment, those that were asked for first.
    fn shown<'a>(&self, assessment: &'a Assessment) -> Vec<(Method, &'a Estimate)> {
        let mut shown: Vec<_> = Method::EACH.iter().filter_map(|&it| Some((it, assessment.estimate(it)?))).collect();
        shown.sort_by_key(|(method, _)| !self.methods.contains(method));
        shown
    }

    /// The polygons of one value's assessments if that is the method, and else its samples. A hole is drawn once,
    /// with the sum of its weights and their mean value.
    fn map(&self, assessments: &[&Assessment], terms: &Terms) -> Map {
        let (measured, method) = (&assessments[0].measured, self.methods[0]);
        let (variable, as_polygons) = (&measured.variable, method == Method::Polygon && !self.is_solid());
        let title = format!("Declustering weights of {}", measured.name);
        let mut map = Map { title, boundary: Shapes::default(), zones: Vec::new(), ..base_map(self.job) };
        let (mut rows, mut values, mut weights) = (Vec::new(), Vec::new(), [Vec::new(), Vec::new()]);
        for (index, codes) in assessments.chunk_by(|a, b| a.zone == b.zone).enumerate() {
            self.job.study.zones.get(codes[0].zone).into_iter().for_each(|zone| map.boundary.push(zone.domain.shape()));
            map.zones.extend(codes[0].zone_name().map(String::from));
            for (assessment, drawn) in codes.iter().filter_map(|each| Some((each, each.estimate(method)?))) {
                let mut order: Vec<usize> = (0..drawn.rows.len()).collect();
                order.sort_by_key(|&at| variable.site_of(drawn.rows[at]));
                let sites: Vec<&[usize]> = order
                    .chunk_by(|&a, &b| variable.site_of(drawn.rows[a]) == variable.site_of(drawn.rows[b]))
                    .collect();
                rows.extend(sites.iter().map(|site| drawn.rows[site[0]]));
                values.extend(sites.iter().map(|site| mean_at(site, drawn, &variable.values)));
                map.zone_of
                    .extend(assessment.zone_name().into_iter().flat_map(|_| std::iter::repeat_n(index, sites.len())));
                if let Some(division) = drawn.division().filter(|_| as_polygons) {
                    sites
                        .iter()
                        .for_each(|site| map.features.push(division.shapes.get(division.holdings[site[0]].shape)));
                    map.unassigned.append(&division.unassigned);
                }
                for (weights, method) in weights.iter_mut().zip(Method::EACH) {
                    let known = assessment.estimate(method).map(|each| spread(&each.weights, &each.rows, &drawn.rows));
                    let sum = |site: &&[usize]| known.as_ref().map_or(f64::NAN, |known| pick(known, site).iter().sum());
                    weights.extend(sites.iter().map(sum));
                }
            }
        }
        let sites = pick(&variable.points, &rows);
        if as_polygons {
            map.sites = sites;
        } else {
            (map.features, map.samples) = (Shapes::from_points(sites), Shapes::default());
        }
        map.sample_name = variable.sites.as_ref().map(|_| "Hole");
        map.ids = rows.iter().map(|&row| self.job.samples.id(row)).collect();
        let mut themes: Vec<_> = Method::EACH.into_iter().zip(weights).collect();
        themes.rotate_left(method as usize);
        themes.retain(|(_, weights)| weights.iter().any(|weight| !weight.is_nan()));
        map.themes.extend(
            themes.into_iter().map(|(it, weights)| Theme::weight(format!("{} weight", self::title(it)), weights)),
        );
        map.themes.push(Theme::value(&measured.name, values).of(terms.unit_of(&measured.name)));
        map
    }

    fn page(&self, assessment: &Assessment, ground: &Offer, terms: &Terms) -> Option<Declustering> {
        let (shown, variable) = (self.shown(assessment), &assessment.measured.variable);
        let &(first_method, first) = shown.first().filter(|(method, _)| self.methods.contains(method))?;
        let mut rows: Vec<usize> = shown.iter().flat_map(|(_, estimate)| &estimate.rows).copied().collect();
        rows.sort_unstable();
        rows.dedup();
        let (cutoffs, name) = (self.cutoffs(assessment), &assessment.measured.name);
        let unit = terms.unit_of(name);
        let lags = |method| assessment.variogram(method).map_or(&[][..], |variogram| &variogram.lags);
        let naive = Weighting {
            name: "Plain".into(),
            weights: spread(&vec![1.0; first.rows.len()], &first.rows, &rows),
            variogram: variogram(lags(first_method), |lag| lag.naive_semivariance, &first.naive),
            ..weighting(&first.naive, first.rows.len(), None, unit, &cutoffs)
        };
        let declustered = shown.iter().map(|&(method, estimate)| Weighting {
            name: title(method).into(),
            weights: spread(&estimate.weights, &estimate.rows, &rows),
            variogram: variogram(lags(method), |lag| lag.semivariance, &estimate.weighted),
            ..weighting(&estimate.weighted, estimate.rows.len(), estimate.tonnes, unit, &cutoffs)
        });
        let trial = ground.as_ref().map(|ground| self.trial(ground, (assessment, first), terms)).map_err(String::clone);
        let top_cut = PerValue::find(&self.settings.cap, name).zip(variable.uncapped.as_ref());
        Some(Declustering {
            value: name.clone(),
            unit,
            top_cut: top_cut.map(|(limit, uncapped)| TopCut { limit, uncapped: pick(uncapped, &rows) }),
            section: self.section(assessment, first, terms).map(|it| it.in_units_of(&self.job.study.plane)),
            code: assessment.code_name.clone(),
            zone: assessment.zone_name().map(String::from),
            map: Map { trial: Some(trial), ..self.map(&[assessment], terms) },
            ids: rows.iter().map(|&row| self.job.samples.id(row)).collect(),
            points: pick(&variable.points, &rows),
            values: pick(&variable.values, &rows),
            weightings: [naive].into_iter().chain(declustered).collect(),
            cell_sizes: assessment.cell.as_ref().and_then(|estimate| self.cell_sizes(estimate, &rows)),
            sensitivity: self.boundaries(assessment),
        })
    }

    fn cell_sizes(&self, estimate: &Estimate, rows: &[usize]) -> Option<CellSizes> {
        let cells = estimate.cells()?;
        let grids = Grids::new(&estimate.samples, &self.work.cell_options);
        let chosen = cells.sweep.iter().position(|trial| Some(trial.size) == cells.size);
        let stride = cells.sweep.len().div_ceil(SLIDER_STOPS);
        let size = |(index, trial): (usize, &Trial)| {
            let grid = grids.of_size(trial.size).next()?;
            let [x, y, _] = grids.origin_of(&grid);
            let weights = (index % stride == 0 || Some(index) == chosen)
                .then(|| spread(&estimate.samples.weights_from(grids.shares(trial.size).0), &estimate.rows, rows));
            Some(CellSize {
                size: Coord { x: grid.cell[0], y: grid.cell[1] },
                origin: Coord { x, y },
                azimuth: self.work.cell_options.azimuth,
                mean: trial.mean,
                origin_means: trial.origin_means.clone(),
                weights: weights.unwrap_or_default(),
            })
        };
        let criterion = match (self.work.cell_options.criterion, chosen) {
            _ if cells.sweep.len() == 1 => "Only one size was tried.".into(),
            (Criterion::Average, _) => "The weights of all sizes are averaged.".into(),
            (_, None) => "No size improves on equal weights, so those are kept.".into(),
            (Criterion::Min, _) => "The size with the lowest mean is taken.".into(),
            (Criterion::Max, _) => "The size with the highest mean is taken.".into(),
            (Criterion::Target(mean), _) => format!("The size whose mean is nearest {} is taken.", six_digits(mean)),
        };
        Some(CellSizes { sizes: cells.sweep.par_iter().enumerate().filter_map(size).collect(), chosen, criterion })
    }

    fn boundaries(&self, assessment: &Assessment) -> Option<Sensitivity> {
        let axis = format!("Boundary moved outward by ({})", self.job.study.plane.length_unit());
        let mut chart = Sensitivity { axis, ..Sensitivity::default() };
        for each in &assessment.sensitivity {
            match each.boundary {
                Boundary::Given => chart.means.push((0.0, each.mean)),
                Boundary::Guarded(width) => chart.means.push((width, each.mean)),
                Boundary::Hull => chart.alternatives.push(("Convex hull".into(), each.mean)),
            }
        }
        (chart.means.len() > 1).then_some(chart)
    }
}

/// All that follows from the distribution.
fn weighting(
    distribution: &Distribution,
    samples: usize,
    tonnes: Option<f64>,
    unit: Option<&str>,
    cutoffs: &[f64],
) -> Weighting {
    let counts = [("Samples", count(samples)), ("Effective samples", figure(distribution.effective_samples()))];
    let shape = statistics(Some(distribution)).into_iter().skip(1).map(|(key, label, value)| match key {
        "variance" => (label.into(), bulk(value)),
        _ => (labelled(label, unit.filter(|_| key != "cv")), figure(value)),
    });
    let above = || cutoffs.iter().map(|&cutoff| distribution.above(cutoff));
    Weighting {
        mean: distribution.mean(),
        samples,
        statistics: shape.chain(counts.map(|(label, text)| (label.into(), text))).collect(),
        grade_tonnage: GradeTonnage {
            cutoffs: cutoffs.to_vec(),
            shares: above().map(|part| part.weight).collect(),
            grades: above().map(|part| part.mean).collect(),
            tonnes: above().filter_map(|part| Some(tonnes? * part.weight)).collect(),
        },
        ..Weighting::default()
    }
}

fn variogram(lags: &[Lag], semivariance: fn(&Lag) -> f64, distribution: &Distribution) -> Variogram {
    Variogram {
        distances: lags.iter().map(|lag| lag.distance).collect(),
        semivariances: lags.iter().map(semivariance).collect(),
        sill: distribution.variance(),
    }
}
