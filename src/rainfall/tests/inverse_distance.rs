use super::*;

/// An L with a hole, whose sides fall between the points of the raster.
fn holed_lease(place: impl Fn(Coord) -> Coord) -> Domain {
    let ring = |corners: &[(f64, f64)]| corners.iter().map(|&corner| place(corner.into())).collect::<LineString>();
    let shell = ring(&[(0., 0.), (10., 0.), (10., 4.), (5., 4.), (5., 10.), (0., 10.)]);
    Domain::new(&Polygon::new(shell, vec![ring(&[(1., 1.), (3., 1.), (3., 6.), (1., 6.)])]).into()).unwrap()
}

#[test]
fn weights_agree_with_a_raster_at_every_step() {
    let mut random = Pcg64::seed_from_u64(20);
    let lease = holed_lease(|at| at);
    let raster = (0..40_000).map(|it| Coord { x: f64::from(it % 200) + 0.5, y: f64::from(it / 200) + 0.5 } / 20.0);
    let raster: Vec<Coord> = raster.filter(|&at| lease.contains(at)).collect();
    // Turned and moved, so that our parts share no line with the raster.
    let place = |at: Coord| Coord { x: 4e5 + 800.0 * at.x - 600.0 * at.y, y: 6.6e6 + 600.0 * at.x + 800.0 * at.y };
    for (round, power) in [2.0, 2.0, 1.0, 2.0, 3.0, 0.5, 2.5, 8.0].into_iter().enumerate() {
        let (mut gauges, mut readings) = network(&mut random, round == 0);
        // Enough far gauges that they are interpolated.
        for _ in 0..50 * (round % 2) {
            gauges.push(Coord { x: random.random_range(-60.0..70.0), y: random.random_range(-60.0..70.0) });
            readings.push((0..12).map(|_| if random.random_bool(0.3) { GAP } else { 7.0 }).collect());
        }
        let options = Options { method: Method::Idw, power: Some(power), keep_weights: true, ..Options::default() };
        let places: Vec<Coord> = gauges.iter().copied().map(place).collect();
        let series = areal_means(&places, &readings, &[&holed_lease(place)], &options).unwrap().remove(0);
        let influence = |at: &Coord| gauges.iter().map(|it| (it.x - at.x).hypot(it.y - at.y).powf(-power)).collect();
        let influences: Vec<Vec<f64>> = raster.iter().map(influence).collect();
        for step in [0, 6, 10, 11] {
            let open: Vec<usize> = (0..gauges.len()).filter(|&gauge| !readings[gauge][step].is_nan()).collect();
            let mut expected = vec![0.0; open.len()];
            for influence in &influences {
                let all = open.iter().map(|&gauge| influence[gauge]).sum::<f64>() * raster.len() as f64;
                expected.iter_mut().zip(&open).for_each(|(weight, &gauge)| *weight += influence[gauge] / all);
            }
            let found = series.weights_at(step).unwrap();
            assert_eq!(found.iter().map(|it| it.gauge).collect::<Vec<_>>(), open);
            let error: f64 = found.iter().zip(&expected).map(|(found, weight)| (found.weight - weight).abs()).sum();
            assert!(error < 1e-3, "round {round}, step {step}: the weights are out by {error} in all");
            let mean = found.iter().map(|it| it.weight * readings[it.gauge][step]).reduce(|a, b| a + b);
            assert_near(&[series.means[step]], &[mean.unwrap_or(GAP)], 1e-10);
        }
    }
}

#[test]
fn equal_readings_give_that_value_under_every_method() {
    let mut random = Pcg64::seed_from_u64(21);
    let [outer, inner] = catchments();
    for round in 0..12 {
        let (gauges, mut readings) = network(&mut random, round % 2 == 0);
        readings.iter_mut().flatten().filter(|reading| !reading.is_nan()).for_each(|reading| *reading = 7.3);
        for method in [Method::Thiessen, Method::Triangles, Method::Mean, Method::Idw] {
            let mut options =
                Options { method, missing: [Missing::Redraw, Missing::Rescale][round / 6], ..Options::default() };
            options.polygons.outside = if round % 3 == 2 { Outside::Drop } else { Outside::Keep };
            for series in areal_means(&gauges, &readings, &[&outer, &inner], &options).unwrap() {
                let expected: Vec<f64> =
                    series.gauges_used.iter().map(|&used| if used > 0 { 7.3 } else { GAP }).collect();
                assert_near(&series.means, &expected, 1e-12);
            }
        }
    }
}

#[test]
fn gaps_and_coverage_follow_the_rules_of_the_other_methods() {
    let square = rectangle((0.0, 0.0), (100.0, 100.0));
    let run = |change: fn(&mut Options)| {
        three_gauges(&square, |it| {
            it.method = Method::Idw;
            change(it);
        })
    };
    let redrawn = run(|_| ());
    let [first, _, third] = [0, 1, 2].map(|gauge| redrawn.weights[gauge].weight);
    // On the second day the two that are left mirror each other.
    assert_near(&redrawn.means[1..], &[20.0, 5.0, GAP], 1e-3);
    assert_near(&redrawn.coverage, &[1.0, 0.6, 0.4, 0.0], 1e-12);
    let rescaled = (10.0 * first + 30.0 * third) / (first + third);
    assert_near(&run(|it| it.missing = Missing::Rescale).means, &[redrawn.means[0], rescaled, 5.0, GAP], 1e-12);
    assert_near(&run(|it| it.missing = Missing::Skip).means, &[redrawn.means[0], GAP, GAP, GAP], 1e-12);
    assert_near(&run(|it| it.min_coverage = 0.6).means, &[redrawn.means[0], redrawn.means[1], GAP, GAP], 0.0);
}
