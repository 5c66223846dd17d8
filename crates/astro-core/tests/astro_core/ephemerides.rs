use approx::assert_relative_eq;
use periapse_astro_core::constants::{AU, DAY};
use periapse_astro_core::ephemeris::{Ephemeris, Fitted, FixedConic, MeanElements};
use periapse_astro_core::time::{Span, parse_date};
use periapse_astro_core::{Body, State};
use rand::Rng;

use crate::{assert_close, seeded};

fn planets() -> impl Iterator<Item = Body> {
    Body::ALL
        .iter()
        .copied()
        .filter(|body| body.naif_id % 100 == 99)
}

#[test]
fn mars_is_nearest_earth_in_august_2003() {
    let date = parse_date("2003-08-27T09:51").unwrap();
    let at = |body| {
        MeanElements::jpl_1800_2050(body)
            .unwrap()
            .state(date)
            .unwrap()
            .r
    };
    let distance = (at(Body::MARS) - at(Body::EARTH)).norm();
    assert_relative_eq!(distance, 55.758e6, max_relative = 1e-3);
}

#[test]
fn the_two_tables_agree_and_velocity_is_the_rate_of_position() {
    let mut rng = seeded(1);
    for body in planets() {
        let short = MeanElements::jpl_1800_2050(body).unwrap();
        let long = MeanElements::jpl_3000bc_3000ad(body).unwrap();
        for _ in 0..100 {
            let time = rng.random_range(short.span().start..short.span().end);
            let state = short.state_at(time).unwrap();
            assert_close(long.state_at(time).unwrap().r, state.r, 1e-2);
            let at = |dt| short.state_unchecked(time + dt).r;
            assert_close((at(500.0) - at(-500.0)) / 1000.0, state.v, 1e-3);
        }
    }
}

#[test]
fn batches_match_single_states() {
    let mut rng = seeded(2);
    let start = State::new([AU, 0.0, 0.1 * AU], [5.0, 50.0, 0.0]);
    let comet = FixedConic::from_state(Body::SUN.mu, parse_date("2017-09-09").unwrap(), start);
    let mut sources: Vec<Box<dyn Ephemeris>> = vec![Box::new(comet.unwrap())];
    for body in planets() {
        sources.push(Box::new(MeanElements::jpl_3000bc_3000ad(body).unwrap()));
    }
    for source in sources {
        let times: Vec<f64> = (0..101).map(|_| rng.random_range(-1e10..1e10)).collect();
        let mut states = vec![State::default(); times.len()];
        source.states_unchecked(&times, &mut states);
        for (time, state) in times.into_iter().zip(states) {
            assert_close(state.r, source.state_at(time).unwrap().r, 1e-10);
            assert_close(state.v, source.state_at(time).unwrap().v, 1e-10);
        }
    }
}

#[test]
fn a_date_outside_the_span_is_an_error_that_gives_it() {
    let date = |text| parse_date(text).unwrap();
    let mars = MeanElements::jpl_1800_2050(Body::MARS).unwrap();
    let message = mars.state(date("2100-01-01 TDB")).unwrap_err().to_string();
    for part in ["2100-01-01", "1800-01-01T00:00:00", "2051-01-01T00:00:00"] {
        assert!(message.contains(part), "{message}");
    }
    let until = |end| MeanElements::jpl(Body::MARS, Span::between(date("-2999-01-01"), date(end)));
    assert!(until("3000-12-31").is_ok() && until("3001-01-02").is_err());
    assert!(MeanElements::jpl_1800_2050(Body::MOON).is_err());
}

#[test]
fn a_fit_follows_its_source() {
    let mut rng = seeded(3);
    let mercury = MeanElements::jpl_1800_2050(Body::MERCURY).unwrap();
    let span = Span {
        start: -500.0 * DAY,
        end: 700.0 * DAY,
    };
    let fitted = Fitted::new(span, |time| mercury.state_at(time)).unwrap();
    let inside = (0..2000).map(|_| rng.random_range(span.start..span.end));
    for time in inside.chain([span.start, span.end]) {
        let (found, expected) = (
            fitted.state_at(time).unwrap(),
            mercury.state_at(time).unwrap(),
        );
        assert_close(found.r, expected.r, 3e-11);
        assert_close(found.v, expected.v, 1e-9);
    }
    assert!(fitted.state_at(span.end + 1.0).is_err());
    assert!(!fitted.state_unchecked(f64::NAN).is_finite());
    let jumpy = |time: f64| Ok(State::new([time.sin(), 2.0, 0.0], [0.0; 3]));
    assert!(
        Fitted::new(span, jumpy)
            .unwrap_err()
            .to_string()
            .contains("segments")
    );
}
