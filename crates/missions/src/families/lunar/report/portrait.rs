//! Both manifolds and the patched path between them, seen from the Sun's frame and on the section.

use periapse_dynamics::integrate::{Crossing, Leg, Section};
use periapse_dynamics::three_body::{Corrector, Lagrange, Parameter, Side};

use super::figures::{MEGAMETRES, strands};
use crate::families::lunar::model::{KM, KM_S, State};
use crate::families::lunar::problem::patch::{PatchPoint, Patched, Patching};
use crate::families::lunar::problem::tube::{INTEGRATOR, Radial, planar, radial, sampled};
use crate::figure::{Plot, Style};
use crate::{Report, Result};

const STRANDS: usize = 96;
/// In the Sun's frame: long enough for a strand to leave its orbit and pass Earth.
const STRAND_TIME: f64 = 5.0;
const OFFSET: f64 = 1e-5;
const SPACING: f64 = 0.004;

type Path = Vec<(f64, State)>;

pub(super) struct Portrait {
    /// Strands of the Earth-Moon manifold, in the Moon's frame.
    pub inner_tube: Vec<Path>,
    plots: [Plot; 2],
}

impl Portrait {
    pub fn new(patching: &Patching, patched: &Patched) -> Result<Self> {
        let PatchPoint {
            bearing, section, ..
        } = patched.point;
        let [inner, outer] = &patching.frames;
        let [(time, state), (outer_time, outer_state)] = patched.patch;
        let earth = patching.outer_earth().x;
        let scale = 1e-3 * outer.length_unit();
        let place = |state: &State| [(state[0] - earth) * scale, state[1] * scale];
        let places = |path: &Path| path.iter().map(|(_, state)| place(state)).collect();
        // `path` is in the Moon's frame, with time zero at the patch.
        let seen_from_sun = |path: &Path| -> Result<Vec<[f64; 2]>> {
            let convert = |(later, state): &(f64, State)| {
                Ok(place(&inner.convert(outer, time + later, state)?.1))
            };
            path.iter().map(convert).collect()
        };

        let inner_tube = patching.tube.paths(bearing)?;
        let inner_strands = inner_tube
            .iter()
            .map(seen_from_sun)
            .collect::<Result<Vec<_>>>()?;
        let outer_tube = outer_tube(patching, &outer_state, section)?;
        let escape = Leg::new(outer_time, outer_state, patched.perigee.time);
        let escape: Vec<_> = places(&sampled(&outer.system(), &escape, 0.25 * SPACING)?);
        let capture = Leg::new(0.0, state, patched.perilune.time - time);
        let capture = seen_from_sun(&sampled(&inner.system(), &capture, 0.01)?)?;
        let l2 = outer.system().lagrange_point(Lagrange::L2)[0];
        let title = "The patched path, in the frame that turns with the Sun";
        let map = Plot::new(
            "manifolds",
            title,
            ["away from the Sun", MEGAMETRES],
            ["along Earth's motion", MEGAMETRES],
        )
        .equal_scales()
        .with(
            "Sun-Earth unstable manifold",
            Style::Guide,
            strands(outer_tube.iter().step_by(3).map(places)),
        )
        .with(
            "Earth-Moon stable manifold",
            Style::Guide,
            strands(inner_strands),
        )
        .with("Sun-Earth leg", Style::Line, escape)
        .with("Earth-Moon leg", Style::Line, capture)
        .with("patch", Style::Labelled, [place(&outer_state)])
        .with("Earth", Style::Labelled, [[0.0; 2]])
        .with("L2", Style::Labelled, [place(&[l2, 0.0, 0.0, 0.0])]);

        // The distance and its rate are the same in any turning frame.
        let inner_units = |[distance, rate]: Radial| [distance * 1e-3 * KM, rate * KM_S];
        let outer_cut =
            outer_tube
                .iter()
                .filter_map(|path| path.last())
                .map(|&(_, [x, y, vx, vy])| {
                    let [distance, rate] = radial(&[x - earth, y, vx, vy]);
                    [
                        distance * scale,
                        rate * outer.length_unit() / outer.time_unit(),
                    ]
                });
        let title = "Both manifolds on the section";
        let cuts = Plot::new(
            "section",
            title,
            ["distance from Earth", MEGAMETRES],
            ["radial speed", "km/s"],
        )
        .with("Sun-Earth unstable manifold", Style::Dots, outer_cut)
        .with(
            "Earth-Moon stable manifold",
            Style::Line,
            patching.tube.cut(bearing).map(inner_units),
        )
        .with("patch", Style::Labelled, [inner_units(radial(&state))]);
        Ok(Self {
            inner_tube,
            plots: [map, cuts],
        })
    }

    pub fn add_to(self, report: &mut Report) {
        report.plots.extend(self.plots);
    }
}

/// Strands of the unstable manifold of the Sun-Earth L2 orbit that has the energy of `state`, as
/// far as the section. There are none if that energy closes the neck.
fn outer_tube(patching: &Patching, state: &State, section: f64) -> Result<Vec<Path>> {
    let (system, earth) = (patching.frames[1].system(), patching.outer_earth());
    let energy = Parameter::Jacobi(system.jacobi(state));
    let Ok(orbit) = Corrector::new(system).lyapunov(Lagrange::L2, energy) else {
        return Ok(Vec::new());
    };
    let manifold = orbit.unstable_manifold(Side::NegativeX)?.offset(OFFSET);
    let legs: Vec<_> = manifold
        .legs(STRANDS, STRAND_TIME)?
        .iter()
        .map(planar)
        .collect();
    let ray = Section::ray([earth.x, 0.0], section).crossing(Crossing::Rising);
    let crossings = INTEGRATOR.poincare(&system, &legs, &ray, 1);
    let to_section = legs.iter().zip(crossings).filter_map(|(leg, crossings)| {
        let &(end, _) = crossings.ok()?.first()?;
        sampled(&system, &Leg { end, ..*leg }, SPACING).ok()
    });
    Ok(to_section.collect())
}
