//! An orbit of which any element may be left free, and the variables of a node on it.

use std::f64::consts::{PI, TAU};

use periapse_astro_core::conic::Elements;
use periapse_dynamics::force::QLaw;
use periapse_dynamics::segment::Node;

use crate::thrust::shooting::{Design, FREE};

/// The highest eccentricity that a free orbit may take.
const MAX_ECCENTRICITY: f64 = 0.97;

/// Classical elements about the equator of the centre, in km and radians. One that is `None` is free.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Orbit {
    /// a.
    pub semi_major_axis: Option<f64>,
    /// e, below 1.
    pub eccentricity: Option<f64>,
    /// i, from 0 to π.
    pub inclination: Option<f64>,
    /// The longitude Ω of the ascending node.
    pub node: Option<f64>,
    /// ω.
    pub argument_of_periapsis: Option<f64>,
    /// ν.
    pub true_anomaly: Option<f64>,
}

impl From<Elements> for Orbit {
    fn from(elements: Elements) -> Self {
        Self {
            semi_major_axis: Some(elements.semi_major_axis()),
            eccentricity: Some(elements.eccentricity),
            inclination: Some(elements.inclination),
            node: Some(elements.node),
            argument_of_periapsis: Some(elements.argument_of_periapsis),
            true_anomaly: Some(elements.true_anomaly),
        }
    }
}

/// `angle` and whole turns, nearest to `near`.
pub(crate) fn unwrapped(angle: f64, near: f64) -> f64 {
    angle + TAU * ((near - angle) / TAU).round()
}

impl Orbit {
    /// The same orbit in axes that are turned upside down about x.
    pub(super) fn flipped(self) -> Self {
        Self {
            inclination: self.inclination.map(|it| PI - it),
            node: self.node.map(|it| PI - it),
            argument_of_periapsis: self.argument_of_periapsis.map(|it| it + PI),
            ..self
        }
    }

    pub(crate) fn periapsis(&self) -> Option<f64> {
        Some(self.semi_major_axis? * (1.0 - self.eccentricity?))
    }

    /// The law that steers to it.
    pub(crate) fn law(&self, mu: f64) -> QLaw {
        let law = self
            .semi_major_axis
            .into_iter()
            .fold(QLaw::new(mu), QLaw::semi_major_axis);
        let law = self.eccentricity.into_iter().fold(law, QLaw::eccentricity);
        let law = self.inclination.into_iter().fold(law, QLaw::inclination);
        let law = self.node.into_iter().fold(law, QLaw::node);
        self.argument_of_periapsis
            .into_iter()
            .fold(law, QLaw::argument_of_periapsis)
    }

    /// Its point that has the elements of `other`, or else zero, where its own are free.
    pub(crate) fn elements_near(&self, other: &Self) -> Elements {
        let pick = |of: fn(&Self) -> Option<f64>| of(self).or(of(other)).unwrap_or(0.0);
        let eccentricity = pick(|it| it.eccentricity);
        Elements {
            semi_latus_rectum: pick(|it| it.semi_major_axis) * (1.0 - eccentricity * eccentricity),
            eccentricity,
            inclination: pick(|it| it.inclination),
            node: pick(|it| it.node),
            argument_of_periapsis: pick(|it| it.argument_of_periapsis),
            true_anomaly: self.true_anomaly.unwrap_or(0.0),
        }
    }

    /// Whether (f, g) are variables themselves, in place of e and the longitude of periapsis.
    fn has_free_shape(&self) -> bool {
        self.eccentricity.is_none() && self.argument_of_periapsis.is_none()
    }

    /// Whether (h, k) are, in place of i and Ω.
    fn has_free_plane(&self) -> bool {
        self.inclination.is_none() && self.node.is_none() && self.argument_of_periapsis.is_none()
    }
}

/// Where and when a spiral starts or ends.
#[derive(Clone, Copy, Debug)]
pub(crate) struct End {
    pub orbit: Orbit,
    pub mass: [f64; 2],
    pub time: [f64; 2],
}

impl End {
    /// Adds eight variables for the node of `arc` that is nearest to `near`, and gives the index of the first.
    /// `reach` is as in [`Design::add_node`].
    pub(super) fn add_to(&self, design: &mut Design, arc: usize, near: Node, reach: f64) -> usize {
        let (orbit, scales) = (&self.orbit, design.mesh.arcs[arc].scales);
        let [ln_p, f, g, h, k, longitude, mass, time] = near.0;
        let given = |value: Option<f64>, range: [f64; 2]| value.map_or(range, |it| [it; 2]);
        let (e, tangent) = (orbit.eccentricity.unwrap_or(f.hypot(g)), h.hypot(k));
        let (inclination, node) = (2.0 * tangent.atan(), orbit.node.unwrap_or(k.atan2(h)));
        let apse = orbit
            .argument_of_periapsis
            .map_or(g.atan2(f), |it| node + it);
        // An angle moves its node round a circle, which bends as much as it is large.
        let angular = |radius: f64| (radius + 1e-4).sqrt().recip();
        let unit = |index: usize| reach / scales[index];
        let axis = ln_p - (1.0 - f * f - g * g).max(0.01).ln();
        let mut variables = vec![(
            axis,
            given(orbit.semi_major_axis.map(f64::ln), FREE),
            unit(0),
        )];
        variables.extend(match orbit.has_free_shape() {
            true => [(f, FREE, unit(1)), (g, FREE, unit(2))],
            false => [
                (
                    e,
                    given(orbit.eccentricity, [0.0, MAX_ECCENTRICITY]),
                    unit(1),
                ),
                (apse, FREE, angular(e * scales[1])),
            ],
        });
        let swing = (0.5 * orbit.inclination.unwrap_or(inclination)).tan() * scales[3]
            + orbit.argument_of_periapsis.map_or(0.0, |_| e * scales[1]);
        variables.extend(match orbit.has_free_plane() {
            true => [(h, FREE, unit(3)), (k, FREE, unit(4))],
            false => [
                (
                    inclination,
                    given(orbit.inclination, [0.0, 0.99 * PI]),
                    unit(3),
                ),
                (node, given(orbit.node, FREE), angular(swing)),
            ],
        });
        let anomaly = orbit.true_anomaly.map(|it| unwrapped(it, longitude - apse));
        variables.push((longitude, given(anomaly, FREE), unit(5)));
        variables.extend([(mass, self.mass, unit(6)), (time, self.time, unit(7))]);
        for (value, range, unit) in variables {
            design.add(value, range, unit, &[arc]);
        }
        design.mesh.variables.len() - 8
    }

    /// The node at those variables.
    pub(super) fn node(
        &self,
        Node([axis, e, apse, inclination, node, along, mass, time]): Node,
    ) -> Node {
        let (orbit, polar) = (&self.orbit, |size: f64, angle: f64| {
            (size * angle.cos(), size * angle.sin())
        });
        let (h, k) = match orbit.has_free_plane() {
            true => (inclination, node),
            false => polar((0.5 * inclination).tan(), node),
        };
        let (f, g, apse) = match orbit.has_free_shape() {
            true => (e, apse, apse.atan2(e)),
            false => {
                let apse = orbit.argument_of_periapsis.map_or(apse, |it| node + it);
                (polar(e, apse).0, polar(e, apse).1, apse)
            }
        };
        let longitude = along + orbit.true_anomaly.map_or(0.0, |_| apse);
        Node([
            axis + (1.0 - f * f - g * g).ln(),
            f,
            g,
            h,
            k,
            longitude,
            mass,
            time,
        ])
    }
}
