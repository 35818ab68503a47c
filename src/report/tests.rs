use chrono::{NaiveDate, TimeDelta};
use geo_types::{Coord, Rect};
use resvg::tiny_skia::Pixmap;
use resvg::usvg::roxmltree::Document;

use super::chart::Axis;
use super::map::Classes;
use super::text::{fixed, number, round_ticks};
use super::*;
use crate::layer::{Kind, Shapes};

const HOSTILE: &str = "</script><img src=x onerror=alert(1)>\"'&<!--\u{1}";

/// A row of unit squares, weighted by their number.
fn squares(count: usize) -> Map {
    let mut features = Shapes::default();
    for x in (0..count).map(|x| x as f64) {
        features.add_polygon(&Rect::new((x, 0.0), (x + 1.0, 1.0)).to_polygon());
        features.end_shape();
    }
    let total = (count * (count + 1) / 2) as f64;
    let themes = vec![Theme::weight("Weight", (1..=count).map(|rank| rank as f64 / total))];
    Map { features, themes, ..Map::default() }
}

fn svg_of(map: &Map) -> String {
    String::from_utf8(Picture::Svg.draw(map).unwrap()).unwrap()
}

fn texts(svg: &str) -> Vec<String> {
    let document = Document::parse(svg).unwrap();
    document
        .descendants()
        .filter(|node| node.has_tag_name("text"))
        .map(|node| node.text().unwrap_or("").into())
        .collect()
}

#[test]
fn numbers_keep_their_whole_digits_and_lose_trailing_zeros() {
    let cases = [(1234567.8, "1,234,568"), (0.012345, "0.0123"), (2.5, "2.5"), (-999.96, "-1,000"), (100.0, "100")];
    for (value, text) in cases {
        assert_eq!(number(value, 3), text);
    }
    assert_eq!(number(1.5e-12, 3), "1.50e-12");
    assert_eq!(number(f64::NAN, 3), "–");
    assert_eq!(fixed(-0.0001, 2), "0.00");
}

#[test]
fn ticks_are_round_and_reach_both_ends() {
    let labels: Vec<String> = round_ticks(-0.1, 0.3, 5).into_iter().map(|tick| tick.1).collect();
    assert_eq!(labels, ["-0.1", "0.0", "0.1", "0.2", "0.3"]);
}

#[test]
fn time_ticks_fall_on_the_calendar() {
    let labels = |days: i64| Axis::of_time(0, days * 86_400).ticks.into_iter().map(|tick| tick.1).collect::<Vec<_>>();
    assert_eq!(labels(1)[..2], ["1 Jan 00:00", "1 Jan 06:00"]);
    assert_eq!(labels(365)[..2], ["Jan 1970", "Mar 1970"]);
    assert_eq!(labels(14_610)[..2], ["1970", "1975"]);
}

#[test]
fn classes_hold_about_equal_counts_however_skewed_or_narrow_the_values() {
    let spreads: [fn(f64) -> f64; 3] = [|at| (at / 50.0).exp(), |at| 1e6 + at / 1000.0, |at| at - 350.0];
    for spread in spreads {
        let theme = Theme::value("au", (0..700).map(|at| spread(f64::from(at))));
        let classes = Classes::of(&theme, &Shapes::default());
        assert_eq!(classes.labels.len(), 7);
        for class in 0..7 {
            let count = theme.values.iter().filter(|&&value| classes.class_of(value) == Some(class)).count();
            assert!((50..=150).contains(&count), "{count} in {}", classes.labels[class]);
        }
    }
}

#[test]
fn values_at_a_detection_limit_take_one_class() {
    let theme = Theme::value("au", (0..1000).map(|at| if at < 900 { 0.005 } else { f64::from(at - 899) }));
    let classes = Classes::of(&theme, &Shapes::default());
    assert_eq!((classes.labels.len(), classes.class_of(0.005), classes.class_of(1.0)), (7, Some(0), Some(1)));
}

#[test]
fn a_few_large_polygons_among_many_small_do_not_all_share_a_colour() {
    let theme = Theme::weight("Weight", (1..=900).map(f64::from).chain((1..=100).map(|rank| f64::from(rank) * 1e4)));
    let classes = Classes::of(&theme, &squares(1000).features);
    assert!(classes.class_of(2e5) < classes.class_of(5e5) && classes.class_of(5e5) < classes.class_of(1e6));
}

#[test]
fn weights_that_differ_by_rounding_share_a_class() {
    let classes = Classes::of(&Theme::weight("Weight", [0.25, 0.25 + 1e-15, 0.5, f64::NAN]), &Shapes::default());
    assert_eq!(classes.labels, ["25%", "50%"]);
    assert_eq!(classes.class_of(f64::NAN), None);
}

#[test]
fn a_picture_has_its_title_legend_and_scale_bar() {
    let map = Map { title: "Lease".into(), frame: Frame::Projected { metres_per_unit: 1.0 }, ..squares(4) };
    let texts = texts(&svg_of(&map));
    for wanted in ["Lease", "Weight", "10%", "40%", "0.5 m", "N"] {
        assert!(texts.iter().any(|text| text == wanted), "{wanted} is not in {texts:?}");
    }
}

#[test]
fn a_png_shows_each_polygon_in_its_class_colour() {
    let map = squares(2);
    let pixels = Pixmap::decode_png(&Picture::Png.draw(&map).unwrap()).unwrap();
    let colours = Classes::of(&map.themes[0], &map.features).colours;
    for (across, colour) in [0.2, 0.6].into_iter().zip(colours) {
        let pixel = pixels.pixel((across * f64::from(pixels.width())) as u32, pixels.height() / 2).unwrap();
        assert_eq!(format!("#{:02x}{:02x}{:02x}", pixel.red(), pixel.green(), pixel.blue()), colour);
    }
}

#[test]
fn users_text_stays_text_in_a_picture() {
    let mut map =
        Map { title: HOSTILE.into(), ids: vec![HOSTILE.into()], sites: vec![(0.5, 0.5).into()], ..squares(1) };
    map.themes[0].name = HOSTILE.into();
    assert!(texts(&svg_of(&map)).contains(&HOSTILE.replace('\u{1}', "\u{FFFD}")));
}

#[test]
fn maps_with_no_extent_or_no_values_are_drawn() {
    let mut level = Shapes::default();
    level.add_part(Kind::Line, [[Coord { x: 0.0, y: 5.0 }, Coord { x: 9.0, y: 5.0 }]]);
    level.end_shape();
    for features in [Shapes::default(), Shapes::from_points([Coord { x: 4e5, y: 7e6 }]), level] {
        for frame in [Frame::Grid, Frame::Globe] {
            let themes = vec![Theme::weight("Weight", vec![f64::NAN; features.len()])];
            let map = Map { features: features.clone(), themes, frame, ..Map::default() };
            let page = map_page(&Run::default(), &map).unwrap();
            assert!(!svg_of(&map).contains("NaN") && !page.contains("\"step\":null"));
        }
    }
}

#[test]
fn a_crowded_map_is_thinned_evenly_and_says_so() {
    let crowd = (0..10_000).map(|at| Coord { x: f64::from(at % 100), y: f64::from(at / 100) });
    let map = Map { features: Shapes::from_points(crowd.chain([Coord { x: 150.0, y: 150.0 }])), ..Map::default() };
    let scene = Scene::new(&map, 1000);
    assert!((200..=1000).contains(&scene.rows.len()));
    assert_eq!(scene.rows.last(), Some(&10_000), "the lone point is kept");
    assert!(scene.notes[0].contains("of 10,001 features"));
}

#[test]
fn users_text_stays_text_on_every_page() {
    let text = || String::from(HOSTILE);
    let table = TextTable { headings: vec![text()], rows: vec![vec![text()]], names: 1 };
    let pairs = || vec![(text(), text())];
    let run = Run {
        title: text(),
        terms: figures::Terms { units: vec![(text(), None)], step: Some(text()), ..Default::default() },
        answer: vec![text()],
        warnings: vec![text()],
        notes: vec![text()],
        tables: vec![("Results", table.clone())],
        facts: pairs(),
        method: Method { steps: vec![text()], assumptions: vec![text()], ..Method::default() },
        provenance: Provenance {
            arguments: vec![text()],
            inputs: vec![Input { role: text(), path: text(), contents: text(), bytes: None }],
            checksums: pairs(),
            coordinate_systems: pairs(),
            options: pairs(),
            warnings: pairs(),
        },
    };
    let measured = Some(Measured { name: text(), ..Measured::default() });
    let trial = Some(Ok(Trial { ids: vec![text()], points: vec![Coord::zero()], measured, ..Trial::default() }));
    let map = Map { title: text(), crs: text(), ids: vec![text()], zones: vec![text()], trial, ..squares(1) };
    let map = Map { boundary: map.features.clone(), ..map };
    let section = Section { themes: vec![Theme::value(text(), [1.0])], note: text(), ..Section::through(&[[0.0; 3]]) };
    let drillholes = Drillholes { checks: table.clone(), metal: table, section, ..Drillholes::default() };
    let weighting = Weighting { name: text(), weights: vec![1.0], statistics: pairs(), ..Weighting::default() };
    let declustering = Declustering {
        value: text(),
        zone: Some(text()),
        map: map.clone(),
        values: vec![1.0],
        weightings: vec![weighting.clone(), weighting],
        sensitivity: Some(Sensitivity { axis: text(), means: vec![], alternatives: vec![(text(), 1.0)] }),
        ..Declustering::default()
    };
    let rainfall = Rainfall {
        map: map.clone(),
        times: vec![Default::default()],
        gauges: vec![Gauge { id: text(), reporting: vec![0..0, 0..1], ..Gauge::default() }],
        double_mass: Vec::new(),
        flood_study: FloodStudy {
            durations: vec![text()],
            maxima: vec![AnnualMaxima {
                catchment: text(),
                years: vec![YearOfMaxima { name: text(), is_complete: false, storms: vec![(1.0, text())] }],
            }],
            ..FloodStudy::default()
        },
        catchments: vec![Catchment {
            name: text(),
            series: vec![f64::NAN],
            weights: vec![GaugeWeight::default()],
            ..Catchment::default()
        }],
    };
    let envelope = Envelope { title: text(), x_axis: text(), p_values: vec![(text(), 0.5)], ..Envelope::default() };
    let pattern = Pattern { verdict: text(), band: text(), envelopes: vec![envelope], ..Pattern::default() };
    let pages = [
        map_page(&run, &map),
        declustering_page(&run, &[declustering.clone(), declustering]),
        drillholes_page(&run, &drillholes),
        rainfall_page(&run, &rainfall),
        pattern_page(&run, &[pattern]),
    ];
    for page in pages.map(Result::unwrap) {
        assert!(page.contains("&#60;img") && !page.contains("<img") && !page.contains("<!--"));
        assert_eq!(page.matches("</script>").count(), page.matches("<script").count());
    }
}

#[test]
fn a_long_series_keeps_its_total_and_peak_and_says_what_was_thinned() {
    let start = NaiveDate::from_ymd_opt(2000, 1, 1).unwrap().and_hms_opt(0, 0, 0).unwrap();
    let mut series = vec![0.5; 100_000];
    (series[25], series[26]) = (77.5, f64::NAN);
    let rainfall = Rainfall {
        times: (0..100_000).map(|hour| start + TimeDelta::hours(hour)).collect(),
        gauges: vec![Gauge { id: "A".into(), reporting: vec![0..26, 27..50_001], ..Gauge::default() }],
        catchments: vec![Catchment {
            name: "Upper".into(),
            series,
            weights: vec![GaugeWeight::default()],
            ..Catchment::default()
        }],
        ..Rainfall::default()
    };
    let terms = figures::Terms { is_rain: true, step: Some("hour".into()), ..Default::default() };
    let page = rainfall_page(&Run { terms, ..Run::default() }, &rainfall).unwrap();
    for wanted in
        ["99,999 of 100,000", "50,076", "Wettest hour, 2000-01-02 01:00", "77.5", "A · 50%", "up to 125 time steps"]
    {
        assert!(page.contains(wanted), "{wanted} is missing");
    }
    assert!(page.len() < 200_000);
}
