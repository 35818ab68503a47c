//! The commands that weigh samples, and the one that makes them from drillholes.

use crate::cli::form::Form;
use crate::cli::values::{percentage, ratios, share};
use crate::error::Error;
use crate::finding::say;
use crate::jobs::shared::refuse;
use crate::jobs::{Product, composite, decluster, polygons, rainfall};

pub(super) fn polygons() -> Form<polygons::Outcome> {
    let example = "holes.csv --boundary lease.shp --value au -o weights.gpkg";
    let mut form = Form::<polygons::Outcome>::new("polygons", "Clipped Thiessen polygons with area weights", example);
    form.samples("SAMPLES");
    form.add("value", "COL", |s| &mut s.value);
    form.add("grade_unit", "UNIT", |s| &mut s.grade_unit);
    form.add("classes", "NAME=DIST,..", |s| &mut s.classes).with(|arg| arg.value_delimiter(','));
    form.conditions().output().product(Product::Unassigned);
    form.add("colour_by", "FIELD", |s| &mut s.colour_by).with(|arg| arg.alias("color-by"));
    form.study().reach();
    form.add("strength", "COL", |s| &mut s.strength);
    form.add("order", "K", |s| &mut s.order);
    form.add("farthest", "", |s| &mut s.farthest);
    form.add("clip", "METHOD", |s| &mut s.clip);
    form.barriers().duplicates();
    form
}

pub(super) fn decluster() -> Form<decluster::Outcome> {
    let example = "holes.csv --boundary lease.shp --value au --method both -o weights.csv --report au.html";
    let mut form = Form::<decluster::Outcome>::new("decluster", "Declustering weights and statistics", example);
    form.samples("SAMPLES");
    form.add("value", "COL", |s| &mut s.value).with(|arg| arg.required(true));
    form.add("method", "METHOD", |s| &mut s.method);
    form.add("trim", "MIN,MAX", |s| &mut s.trim).signed();
    form.add("thickness", "COL|NUMBER", |s| &mut s.thickness);
    form.add("density", "COL|NUMBER", |s| &mut s.density);
    form.add("by", "COL", |s| &mut s.by);
    form.add("cap", "[COL=]LIMIT", |s| &mut s.cap);
    form.add("grade_unit", "[COL=]UNIT", |s| &mut s.grade_unit);
    form.add("classes", "NAME=DIST,..", |s| &mut s.classes).with(|arg| arg.value_delimiter(','));
    form.conditions().output();

    form.heading("Samples down holes");
    form.add("down_hole", "RULE", |s| &mut s.down_hole);
    form.add("hole", "COL", |s| &mut s.hole);
    form.add("support", "COL", |s| &mut s.support);

    form.heading("Tables").product(Product::Sweep).product(Product::Distribution).product(Product::GradeTonnage);
    form.add("cutoffs", "A,B,..", |s| &mut s.cutoffs).signed().with(|arg| arg.value_delimiter(','));
    form.product(Product::Variogram);
    form.add("lag", "DIST", |s| &mut s.lag);
    form.add("lags", "N", |s| &mut s.lags);
    form.product(Product::Sensitivity);

    form.heading("Cell declustering");
    form.add("cell_size", "DIST", |s| &mut s.cell_size);
    form.add("cell_sizes", "MIN:MAX:STEPS", |s| &mut s.cell_sizes);
    form.add("offsets", "N", |s| &mut s.offsets);
    form.add("cell_anisotropy", "Y[,Z]", |s| &mut s.cell_anisotropy).with(|arg| arg.value_parser(ratios));
    form.add("criterion", "RULE", |s| &mut s.criterion);
    form.add("target", "MEAN", |s| &mut s.target).signed();

    form.heading("Three dimensions");
    form.add("z", "COL", |s| &mut s.z);
    form.add("z_range", "MIN,MAX", |s| &mut s.z_range).signed();
    form.add("z_anisotropy", "RATIO", |s| &mut s.z_anisotropy);
    form.add("z_unit", "UNIT", |s| &mut s.z_unit);
    form.add("solid", "FILE", |s| &mut s.solid);
    form.add("top", "FILE", |s| &mut s.top);
    form.add("bottom", "FILE", |s| &mut s.bottom);

    form.heading("Solids and surfaces (needed only where a file leaves it open)");
    form.add("solid_layer", "NAME", |s| &mut s.solid_layer);
    form.add("solid_crs", "CRS", |s| &mut s.solid_crs);
    form.add("top_layer", "NAME", |s| &mut s.top_layer);
    form.add("top_crs", "CRS", |s| &mut s.top_crs);
    form.add("top_z", "COL", |s| &mut s.top_z);
    form.add("bottom_layer", "NAME", |s| &mut s.bottom_layer);
    form.add("bottom_crs", "CRS", |s| &mut s.bottom_crs);
    form.add("bottom_z", "COL", |s| &mut s.bottom_z);
    form.add("surface_x", "COL", |s| &mut s.surface_x);
    form.add("surface_y", "COL", |s| &mut s.surface_y);
    form.add("surface_unit", "UNIT", |s| &mut s.surface_unit);
    form.study().reach().barriers().duplicates();
    form.prepare = |settings, files| {
        // The JSON's `sensitivity` is filled whenever a file shows it.
        settings.sensitivity = files.has(Product::Sensitivity) || files.report.is_some();
        let has_no_cells = settings.method == decluster::Method::Polygon && files.report.is_none();
        refuse([(has_no_cells && settings.shapes_cells(), say!("the cell options need `method=cell` or both"))])
    };
    form
}

pub(super) fn composite() -> Form<composite::Outcome> {
    let about = "Samples from drillhole collar, survey and assay tables";
    let example = "collars.csv --assays assays.csv --surveys surveys.csv --value au --length 2 -o samples.csv";
    let mut form = Form::<composite::Outcome>::new("composite", about, example);
    form.samples("COLLARS").help("samples", "One row per hole, with its name and coordinates");
    form.add("assays", "FILE", |s| &mut s.assays);
    form.add("surveys", "FILE", |s| &mut s.surveys);
    form.add("intervals", "FILE", |s| &mut s.intervals);
    form.add("value", "COL", |s| &mut s.value).with(|arg| arg.required(true));
    form.add("length", "DIST", |s| &mut s.length);
    form.add("min_length", "DIST", |s| &mut s.min_length);
    form.add("remainder", "RULE", |s| &mut s.remainder);
    form.add("by", "COL", |s| &mut s.by);
    form.conditions();
    form.help("conditions", "Use only intervals with this seam or rock code; repeat it for further codes or columns");
    form.add("density", "COL", |s| &mut s.density);
    form.add("cap", "[COL=]LIMIT", |s| &mut s.cap);
    form.output();

    form.heading("Faults and conventions");
    form.add("overlaps", "RULE", |s| &mut s.overlaps);
    form.add("faults", "RULE", |s| &mut s.faults);
    form.add("loose_ids", "", |s| &mut s.loose_ids);
    form.add("dips", "SIGN", |s| &mut s.dips);
    form.add("declination", "DEGREES", |s| &mut s.declination).signed();
    form.add("depth_unit", "UNIT", |s| &mut s.depth_unit);
    form.add("grade_unit", "[COL=]UNIT", |s| &mut s.grade_unit);

    form.heading("Columns (needed only where their names are unusual)").group(composite::Columns::HELP);
    form.add("z", "COL", |s| &mut s.columns.z);
    form.add("hole", "COL", |s| &mut s.columns.hole);
    form.add("from", "COL", |s| &mut s.columns.from);
    form.add("to", "COL", |s| &mut s.columns.to);
    form.add("survey_hole", "COL", |s| &mut s.columns.survey_hole);
    form.add("depth", "COL", |s| &mut s.columns.depth);
    form.add("azimuth", "COL", |s| &mut s.columns.azimuth);
    form.add("dip", "COL", |s| &mut s.columns.dip);
    form.add("assays_layer", "NAME", |s| &mut s.assays_layer);
    form.add("surveys_layer", "NAME", |s| &mut s.surveys_layer);
    form.add("intervals_layer", "NAME", |s| &mut s.intervals_layer);
    form.systems().reading().numbers();
    form
}

pub(super) fn rainfall() -> Form<rainfall::Outcome> {
    let example = "gauges.csv --series rain.csv --boundary catchments.shp --zone name -o areal.csv";
    let mut form = Form::<rainfall::Outcome>::new("rainfall", "Areal rainfall per catchment and time step", example);
    form.samples("GAUGES").with(|arg| arg.required(false).required_unless_present("series"));
    form.help(
        "samples",
        "The gauges: a GIS layer, or a table with ids and coordinates; not needed if the readings hold those",
    );

    form.heading("Readings").group(rainfall::Records::HELP);
    form.add("series", "FILE_OR_FOLDER", |s| &mut s.records.series);
    form.add("source", "NAME", |s| &mut s.records.source);
    form.add("value", "COL", |s| &mut s.records.value);
    form.add("time", "COL", |s| &mut s.records.time).with(|arg| arg.value_delimiter(','));
    form.help("time", "The column of times; or DATE,CLOCK; or YEAR,MONTH[,DAY[,HOUR[,MINUTE]]]");
    form.add("date_format", "FORMAT", |s| &mut s.records.date_format);
    form.add("series_id", "COL", |s| &mut s.records.series_id);
    form.add("series_layer", "NAME", |s| &mut s.records.series_layer);
    form.add("series_header_line", "N", |s| &mut s.records.series_header_line);
    form.add("every_step", "", |s| &mut s.records.every_step);
    form.add("allow_negative", "", |s| &mut s.records.allow_negative);
    form.add("nodata", "TEXT", |s| &mut s.nodata).signed();
    form.help("nodata", "A mark of a missing reading, beside the usual ones; may be repeated");
    form.conditions();
    form.help("conditions", "Use only the gauges, or the readings, with this value in this column; may be repeated");

    form.heading("What the readings mean");
    form.add("readings", "KIND", |s| &mut s.records.readings);
    form.add("scale", "FACTOR", |s| &mut s.records.scale);
    form.add("unit", "UNIT", |s| &mut s.records.unit);
    form.add("trace", "MARK", |s| &mut s.records.trace).signed();
    form.add("accumulated", "COL", |s| &mut s.records.accumulated);
    form.add("conflicts", "RULE", |s| &mut s.records.conflicts);
    form.add("step", "DURATION", |s| &mut s.records.step);
    form.add("stamps", "END", |s| &mut s.records.stamps);
    form.add("day_start", "HH:MM", |s| &mut s.records.day_start);

    form.heading("Weighting");
    form.add("method", "METHOD", |s| &mut s.method);
    form.add("power", "P", |s| &mut s.power);
    form.add("missing", "RULE", |s| &mut s.missing);
    form.add("min_coverage", "SHARE", |s| &mut s.min_coverage).with(|arg| arg.value_parser(share));

    form.heading("Corrections").group(rainfall::Heights::HELP);
    form.add("index", "GAUGE_COL,ZONE_COL", |s| &mut s.index).with(|arg| arg.value_delimiter(','));
    form.add("dem", "FILE", |s| &mut s.heights.dem);
    form.add("gradient", "PERCENT", |s| &mut s.heights.gradient).signed().with(|arg| arg.value_parser(percentage));
    form.add("z", "COL", |s| &mut s.heights.z);
    form.add("z_unit", "UNIT", |s| &mut s.heights.z_unit);
    form.add("dem_unit", "UNIT", |s| &mut s.heights.dem_unit);
    form.add("dem_crs", "CRS", |s| &mut s.heights.dem_crs);
    form.add("dem_layer", "NAME", |s| &mut s.heights.dem_layer);
    form.output().help("output", "The series to write: .csv, .xlsx or .gpkg; or a map as .svg or .png");

    form.heading("Further output");
    form.product(Product::Weights).product(Product::Polygons).product(Product::Coverage).product(Product::Totals);
    form.add("period", "PERIOD", |s| &mut s.period);
    form.add("water_year_start", "MONTH", |s| &mut s.water_year_start);
    form.product(Product::Filled).product(Product::GaugeTable).product(Product::Validation);
    form.add("validate_all", "", |s| &mut s.validate_all);
    form.product(Product::Maxima);
    form.add("durations", "DURATION,..", |s| &mut s.durations).with(|arg| arg.value_delimiter(','));
    form.domain().systems().reading().reach().barriers().duplicates();
    form.prepare = |settings, files| {
        // This saves working them out twice.
        settings.keep_weights = files.has(Product::Coverage) || files.report.is_some();
        settings.validate = files.has(Product::Validation);
        let (has_years, has_totals) = (!settings.durations.is_empty(), files.has(Product::Totals));
        refuse([
            (
                has_years && !files.has(Product::Maxima) && files.report.is_none(),
                say!("`durations` needs `maxima` or `report`"),
            ),
            (settings.period == Some(rainfall::Period::Month) && !has_totals, say!("`period=month` needs `totals`")),
            (
                settings.period.is_some() && !has_totals && !has_years,
                say!("`period` needs `totals`, or `maxima` with `durations`"),
            ),
            (
                settings.water_year_start.is_some() && !has_totals && !has_years,
                say!("`water_year_start` needs `totals`, or `maxima` with `durations`"),
            ),
        ])?;
        let is_for_weights = files.has(Product::Weights) || files.has(Product::Polygons);
        if !is_for_weights || files.has(Product::Main) || settings.validate || has_years {
            settings.read_own_series()?;
        }
        match settings.has_readings() || is_for_weights {
            true => Ok(()),
            false => Err(Error::usage(say!(
                "there are no readings: give `series` or `value`, or ask for `weights` or `polygons`"
            ))),
        }
    };
    form
}
