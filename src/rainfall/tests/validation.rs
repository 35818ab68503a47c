use super::*;

#[test]
fn errors_are_those_of_predicting_each_reading_afresh() {
    let mut random = Pcg64::seed_from_u64(22);
    for round in 0..12 {
        let ((gauges, readings), power) = (network(&mut random, false), [2.0, 1.0, 3.5][round % 3]);
        let found = leave_one_out(&gauges, &readings, Some(power)).unwrap();
        for (gauge, &at) in gauges.iter().enumerate() {
            let mut errors = [Vec::new(), Vec::new(), Vec::new()];
            for (step, reading) in readings[gauge].iter().enumerate().filter(|it| !it.1.is_nan()) {
                let others = (0..gauges.len()).filter(|&it| it != gauge && !readings[it][step].is_nan());
                let others: Vec<(Coord, f64)> = others.map(|it| (gauges[it], readings[it][step])).collect();
                let away = |other: &(Coord, f64)| (other.0.x - at.x).hypot(other.0.y - at.y);
                let Some(nearest) = others.iter().min_by(|a, b| away(a).total_cmp(&away(b))) else { continue };
                let weighted =
                    |value: fn(f64) -> f64| others.iter().map(|it| value(it.1) * away(it).powf(-power)).sum::<f64>();
                let predictions = [nearest.1, weighted(|it| it) / weighted(|_| 1.0), interpolator(&others)(at)];
                errors.iter_mut().zip(predictions).for_each(|(errors, prediction)| errors.push(prediction - reading));
            }
            for (found, errors) in found.iter().map(|it| it.gauges[gauge]).zip(errors) {
                let mean = |of: fn(f64) -> f64| errors.iter().copied().map(of).sum::<f64>() / errors.len() as f64;
                assert_eq!(found.count(), errors.len());
                let expected = [mean(|it| it), mean(f64::abs), mean(|it| it * it).sqrt()];
                assert_near(&[found.bias(), found.mae(), found.rmse()], &expected, 1e-9);
            }
        }
    }
}

#[test]
fn ties_share_and_a_twin_stands_alone() {
    let gauges = [0.0, 10.0, 20.0, 50.0, 50.0].map(|x| Coord { x, y: 0.0 });
    let readings = [vec![1.0], vec![2.0], vec![9.0], vec![30.0], vec![34.0]];
    let [nearest, by_distance, triangles] = leave_one_out(&gauges, &readings, None).unwrap();
    let biases = |validation: &Validation| validation.gauges.iter().map(PointErrors::bias).collect::<Vec<_>>();
    assert_near(&biases(&nearest), &[1.0, 3.0, -7.0, 4.0, -4.0], 1e-12);
    assert_near(&biases(&triangles), &[1.0, 3.0, 0.5, 4.0, -4.0], 1e-12);
    assert_near(&biases(&by_distance)[3..], &[4.0, -4.0], 1e-12);
}

#[test]
fn equal_readings_have_no_error_on_a_lattice_with_twins() {
    let mut random = Pcg64::seed_from_u64(23);
    for _ in 0..40 {
        let (gauges, mut readings) = network(&mut random, true);
        readings.iter_mut().flatten().filter(|reading| !reading.is_nan()).for_each(|reading| *reading = 7.3);
        let reporting = (0..12).map(|step| readings.iter().filter(|series| !series[step].is_nan()).count());
        let predicted: usize = reporting.filter(|&count| count > 1).sum();
        for all in leave_one_out(&gauges, &readings, None).unwrap().iter().map(Validation::overall) {
            assert_eq!(all.count(), predicted);
            assert!(predicted == 0 || all.rmse() < 1e-12, "{all:?}");
        }
    }
}
