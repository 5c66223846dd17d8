use approx::assert_relative_eq;
use periapse_astro_core::conic::Elements;
use periapse_astro_core::{State, Vector3, frame};

use crate::{EARTH_MU, assert_close, random_vector, seeded};

#[test]
fn the_ecliptic_pole_is_at_18_hours_and_66_5607_degrees() {
    let pole = frame::ecliptic_to_equatorial(&Vector3::z());
    let (right_ascension, declination) = frame::right_ascension_declination(&pole).unwrap();
    assert_relative_eq!(right_ascension.to_degrees(), 270.0, epsilon = 1e-9);
    assert_relative_eq!(declination.to_degrees(), 66.560_709, epsilon = 1e-6);
    let back = frame::equatorial_to_ecliptic(&frame::direction(right_ascension, declination));
    assert_close(back, Vector3::z(), 1e-15);
}

#[test]
fn orbital_frames_are_rotations_along_the_motion() {
    let mut rng = seeded(1);
    for _ in 0..1000 {
        let state = State::new(random_vector(&mut rng, 1e4), random_vector(&mut rng, 6.0));
        let (rsw, ntw) = (frame::rsw(&state).unwrap(), frame::ntw(&state).unwrap());
        assert!(rsw.is_special_orthogonal(1e-12) && ntw.is_special_orthogonal(1e-12));
        assert_close(
            rsw.transpose() * state.r,
            Vector3::x() * state.r.norm(),
            1e-13,
        );
        assert_close(
            ntw.transpose() * state.v,
            Vector3::y() * state.v.norm(),
            1e-13,
        );
        assert!((rsw.transpose() * state.v).y > 0.0 && (ntw.transpose() * state.r).x > 0.0);

        let orbit = Elements::from_state(EARTH_MU, &state).unwrap();
        let axes = frame::perifocal(orbit.inclination, orbit.node, orbit.argument_of_periapsis);
        let momentum = state.r.cross(&state.v);
        let eccentricity = state.v.cross(&momentum) / EARTH_MU - state.r.normalize();
        assert_close(axes.column(0) * orbit.eccentricity, eccentricity, 1e-11);
        assert_close(axes.column(2).into(), momentum.normalize(), 1e-13);
    }
    assert!(frame::rsw(&State::new([1.0, 0.0, 0.0], [2.0, 0.0, 0.0])).is_err());
}
