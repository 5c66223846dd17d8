//! Segments, against a propagator and differences.

use approx::assert_relative_eq;
use periapse_astro_core::constants::G0;
use periapse_astro_core::{Body, State, Vector3};
use periapse_dynamics::force::{Axes, J2, PointMass, Thrust};
use periapse_dynamics::segment::{Cowell, Gauss, Node, Segment, Shooter};
use periapse_dynamics::{Craft, Propagator};

const MU: f64 = Body::EARTH.mu;
const ENGINE: [f64; 2] = [2.0, 2e-3 / (1500.0 * G0)];

fn segment(throttle: [f64; 3]) -> Segment {
    let start = State::new([7000.0, 1000.0, -2000.0], [-0.5, 7.0, 4.0]);
    Segment::new(
        Node::equinoctial(MU, &Craft::new(0.0, start, 100.0)),
        900.0,
        throttle,
    )
}

#[test]
fn a_segment_under_j2_ends_where_a_propagator_does() {
    let (throttle, force) = (Vector3::new(0.36, -0.48, 0.8), J2::of(Body::EARTH));
    let segment = segment(throttle.into());
    let end = Shooter::new(Gauss::new(MU, ENGINE).force(Some(&force)), 100).fly(&segment);
    let thrust = Thrust::new(2.0, 1500.0, Axes::Rsw, throttle);
    let craft = Craft::new(0.0, segment.start.state(MU), 100.0);
    let propagator = Propagator::new((PointMass::new(MU), &force, thrust));
    let expected = propagator.propagate(&craft, segment.length).unwrap();
    assert!((end.state(MU).r - expected.state.r).norm() < 1e-5);
    assert_relative_eq!(end.mass(), expected.mass, max_relative = 1e-12);

    let gravity = (PointMass::new(MU), &force);
    let inertial = Segment::new(Node::cartesian(&craft), segment.length, throttle.into());
    let end = Shooter::new(Cowell::new(ENGINE, gravity), 400)
        .fly(&inertial)
        .craft();
    let thrust = Thrust::new(2.0, 1500.0, Axes::Inertial, throttle);
    let expected = Propagator::new((gravity, thrust))
        .propagate(&craft, end.time)
        .unwrap();
    assert!((end.state.r - expected.state.r).norm() < 1e-5 && (end.time - 900.0).abs() < 1e-9);
}

#[test]
fn the_jacobians_are_those_of_the_steps_in_every_lane() {
    let shooter = Shooter::new(Gauss::new(MU, ENGINE).force(Some(J2::of(Body::EARTH))), 3);
    let segments: Vec<_> = (0..19)
        .map(|n| segment([0.03 * f64::from(n), 0.5, -0.2]))
        .collect();
    let mut jacobians = Vec::new();
    shooter.linearise(&segments, &mut jacobians);
    assert_eq!(jacobians.len(), segments.len());
    for (segment, jacobian) in segments.iter().zip(&jacobians) {
        let check = |change: &dyn Fn(&mut Segment, f64), column: [f64; 8]| {
            let [ahead, behind] = [1e-5, -1e-5].map(|step| {
                let mut moved = *segment;
                change(&mut moved, step);
                shooter.fly(&moved).0
            });
            for row in 0..8 {
                assert_relative_eq!(
                    (ahead[row] - behind[row]) / 2e-5,
                    column[row],
                    epsilon = 1e-7
                );
            }
        };
        for index in 0..8 {
            check(
                &|it, step| it.start.0[index] += step,
                jacobian.by_start.column(index).into(),
            );
        }
        let unit = Vector3::from(segment.throttle).normalize();
        for index in 0..3 {
            let column =
                jacobian.by_throttle.column(index) + jacobian.by_throttle.column(3) * unit[index];
            check(&|it, step| it.throttle[index] += step, column.into());
        }
        check(&|it, step| it.length += step, jacobian.by_length.into());
    }
}
