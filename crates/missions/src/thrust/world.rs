//! The forces about one body, with perhaps a moon and the Sun.

use std::sync::Arc;

use periapse_astro_core::constants::G0;
use periapse_astro_core::ephemeris::Ephemeris;
use periapse_astro_core::simd::{Real, Vec3};
use periapse_astro_core::{Body, Matrix3, Orientation, State, Vector3};
use periapse_dynamics::Craft;
use periapse_dynamics::force::{Force, Harmonics, J2, Point, RadiationPressure};

/// The seconds on each side over which the moon's velocity gives its acceleration.
const DIFFERENCE: f64 = 60.0;

/// An engine of one exhaust speed.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Drive {
    /// N. It is infinite if the burns are impulses.
    pub thrust: f64,
    pub exhaust_speed: f64,
}

impl Drive {
    pub fn new(thrust: f64, specific_impulse: f64) -> Self {
        let exhaust_speed = specific_impulse * G0;
        Self {
            thrust,
            exhaust_speed,
        }
    }

    pub fn is_impulsive(&self) -> bool {
        self.thrust.is_infinite()
    }

    /// km/s², at full throttle.
    pub fn acceleration(&self, mass: f64) -> f64 {
        1e-3 * self.thrust / mass
    }

    /// The thrust in N and the flow in kg/s, at this throttle.
    pub fn at(&self, throttle: f64) -> [f64; 2] {
        [
            self.thrust * throttle,
            1e-3 * self.thrust * throttle / self.exhaust_speed,
        ]
    }

    /// The Δv that takes the mass from `first` to `last`.
    pub fn dv(&self, first: f64, last: f64) -> f64 {
        self.exhaust_speed * (first / last).ln()
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Globe {
    pub name: &'static str,
    pub mu: f64,
    pub radius: f64,
}

impl From<Body> for Globe {
    fn from(
        Body {
            name, mu, radius, ..
        }: Body,
    ) -> Self {
        Self { name, mu, radius }
    }
}

#[derive(Clone)]
pub(crate) struct Moon {
    pub globe: Globe,
    pub path: Arc<dyn Ephemeris>,
    pub orientation: Orientation,
    pub harmonics: Option<Harmonics>,
}

#[derive(Clone)]
pub(crate) struct Sun {
    /// Zero if it only casts shadows.
    pub mu: f64,
    pub path: Arc<dyn Ephemeris>,
}

/// Everything is about the centre, in axes whose z is its pole.
#[derive(Clone)]
pub(crate) struct World {
    pub centre: Globe,
    /// Referred to the centre's radius.
    pub j2: f64,
    pub moon: Option<Moon>,
    pub sun: Option<Sun>,
    pub pressure: Option<RadiationPressure>,
    /// Whether the engine is off in any part of a shadow.
    pub has_eclipses: bool,
    /// The centre falls towards the Sun as does the point at this share of the way to the moon: zero in truth, and
    /// the barycentre's in the bicircular model.
    pub barycentre: f64,
    /// Between rows the thrust is linear in axes that turn about z at this rate.
    pub spin: f64,
}

#[inline(always)]
fn pull<R: Real>(mu: f64, offset: Vec3<R>) -> Vec3<R> {
    let square = offset.norm_squared();
    offset * (square.constant(-mu) / (square * square.sqrt()))
}

#[inline(always)]
fn times<R: Real>(matrix: &Matrix3<f64>, Vec3 { x, y, z }: Vec3<R>) -> Vec3<R> {
    Vec3::new(
        x * matrix.m11 + y * matrix.m12 + z * matrix.m13,
        x * matrix.m21 + y * matrix.m22 + z * matrix.m23,
        x * matrix.m31 + y * matrix.m32 + z * matrix.m33,
    )
}

/// Seen from a craft: the angle between a sphere and the Sun, and the angle within which their discs overlap.
#[inline(always)]
pub(super) fn shadow_angles<R: Real>(radius: f64, from_body: Vec3<R>, from_sun: Vec3<R>) -> [R; 2] {
    let tangent = (from_body.norm_squared() - radius * radius)
        .max(1e-9)
        .sqrt();
    let discs =
        tangent.constant(radius).atan2(tangent) + from_sun.norm().recip() * Body::SUN.radius;
    let across = (from_sun.cross(from_body).norm_squared() + 1e-9).sqrt();
    [across.atan2(from_sun.dot(from_body)), discs]
}

impl World {
    /// A point mass alone.
    pub fn of(centre: Globe) -> Self {
        Self {
            centre,
            j2: 0.0,
            moon: None,
            sun: None,
            pressure: None,
            has_eclipses: false,
            barycentre: 0.0,
            spin: 0.0,
        }
    }

    /// The angle by which a craft at `r` is outside every penumbra, if there are eclipses.
    pub fn daylight(&self, time: f64, r: &Vector3<f64>) -> f64 {
        let Some(sun) = self.sun.as_ref().filter(|_| self.has_eclipses) else {
            return f64::INFINITY;
        };
        let from_sun = Vec3::from(r - sun.path.state_unchecked(time).r);
        let outside = |radius: f64, from_body: Vector3<f64>| {
            let [gap, discs] = shadow_angles(radius, from_body.into(), from_sun);
            gap - discs
        };
        let of_moon =
            |moon: &Moon| outside(moon.globe.radius, r - moon.path.state_unchecked(time).r);
        (self.moon.iter().map(of_moon)).fold(outside(self.centre.radius, *r), f64::min)
    }

    /// The moon's state, or the centre's if there is none.
    pub fn moon_at(&self, time: f64) -> State {
        (self.moon.as_ref()).map_or_else(State::default, |it| it.path.state_unchecked(time))
    }

    /// About the centre, in the world's own axes.
    pub fn frame(&self) -> Frame<'_> {
        Frame {
            world: self,
            moon: None,
            axes: None,
        }
    }

    /// About the moon, in the same axes.
    pub fn lunar_frame(&self) -> Frame<'_> {
        Frame {
            moon: self.moon.as_ref(),
            ..self.frame()
        }
    }
}

impl Moon {
    /// Turns the world's axes into those of the moon's equator.
    pub fn equator(&self, time: f64) -> Matrix3<f64> {
        let pole = self.orientation.pole(time);
        let across = pole.cross(&Vector3::x()).normalize();
        Matrix3::from_columns(&[across.cross(&pole), across, pole]).transpose()
    }
}

/// Axes that do not turn, about the centre or the moon. As a [`Force`] it is all but that body's point mass.
#[derive(Clone, Copy)]
pub(crate) struct Frame<'a> {
    pub world: &'a World,
    moon: Option<&'a Moon>,
    /// From the world's axes to its own.
    axes: Option<Matrix3<f64>>,
}

impl<'a> Frame<'a> {
    /// With its axes turned further.
    pub fn turned(self, turn: Matrix3<f64>) -> Self {
        let axes = Some(self.axes.map_or(turn, |it| turn * it));
        Self { axes, ..self }
    }

    pub fn is_lunar(&self) -> bool {
        self.moon.is_some()
    }

    pub fn globe(&self) -> Globe {
        self.moon.map_or(self.world.centre, |it| it.globe)
    }

    /// Itself, unless there is nothing but the point mass.
    pub fn perturbations(self) -> Option<Self> {
        let World {
            j2,
            moon,
            sun,
            pressure,
            ..
        } = self.world;
        let is_pulled = moon.is_some() || sun.as_ref().is_some_and(|it| it.mu > 0.0);
        (*j2 != 0.0 || is_pulled || pressure.is_some()).then_some(self)
    }

    fn origin(&self, time: f64) -> State {
        self.moon
            .map_or_else(State::default, |it| it.path.state_unchecked(time))
    }

    /// A craft of the world, in this frame.
    pub fn enter(&self, craft: &Craft) -> Craft {
        let (origin, State { r, v }) = (self.origin(craft.time), craft.state);
        let turn = |it: Vector3<f64>| self.axes.map_or(it, |axes| axes * it);
        Craft::new(
            craft.time,
            State::new(turn(r - origin.r), turn(v - origin.v)),
            craft.mass,
        )
    }

    /// The reverse of [`Self::enter`].
    pub fn leave(&self, craft: &Craft) -> Craft {
        let (origin, State { r, v }) = (self.origin(craft.time), craft.state);
        let state = State::new(self.to_world(r) + origin.r, self.to_world(v) + origin.v);
        Craft::new(craft.time, state, craft.mass)
    }

    pub fn to_world(self, vector: Vector3<f64>) -> Vector3<f64> {
        self.axes.map_or(vector, |axes| axes.tr_mul(&vector))
    }

    /// [`shadow_angles`] of its own body, if there are eclipses.
    #[inline(always)]
    pub(super) fn shadow<R: Real>(&self, at: &Point<R>) -> Option<[R; 2]> {
        let sun = self
            .world
            .sun
            .as_ref()
            .filter(|_| self.world.has_eclipses)?;
        let mut to_sun = at.locate(&*sun.path).r;
        if let Some(moon) = self.moon {
            to_sun = to_sun - at.locate(&*moon.path).r;
        }
        if let Some(axes) = &self.axes {
            to_sun = times(axes, to_sun);
        }
        Some(shadow_angles(self.globe().radius, at.r, at.r - to_sun))
    }

    /// In the world's axes. Derivatives leave out the slight forces, whose own are costly.
    #[inline(always)]
    fn perturbation<R: Real>(&self, at: &Point<R>) -> Vec3<R> {
        let (world, zero) = (self.world, Vec3::constant(at.time, &Vector3::zeros()));
        let to_moon = match &world.moon {
            Some(moon) => at.locate(&*moon.path).r,
            None => zero,
        };
        let (from_centre, from_moon) = match self.moon {
            Some(_) => (at.r + to_moon, at.r),
            None => (at.r, at.r - to_moon),
        };
        let mut sum = zero;
        if let Some(moon) = &world.moon {
            sum = match self.moon {
                Some(_) => pull(world.centre.mu, from_centre) - pull(world.centre.mu, to_moon),
                None => pull(moon.globe.mu, from_moon) + pull(moon.globe.mu, to_moon),
            };
        }
        if let Some(sun) = world.sun.as_ref().filter(|it| it.mu > 0.0) {
            let to_sun = at.locate(&*sun.path).r;
            let share = if self.is_lunar() {
                1.0
            } else {
                world.barycentre
            };
            let falling = to_moon * at.time.constant(share);
            sum = sum + (pull(sun.mu, from_centre - to_sun) - pull(sun.mu, falling - to_sun));
        }
        let central = Point::new(at.time, from_centre, at.v, at.mass);
        if world.j2 != 0.0 && !(R::HAS_DERIVATIVES && self.is_lunar()) {
            sum = sum
                + J2::new(world.centre.mu, world.centre.radius, world.j2).acceleration(&central);
        }
        if !R::HAS_DERIVATIVES {
            if let Some(harmonics) = world.moon.as_ref().and_then(|it| it.harmonics.as_ref()) {
                sum = sum + harmonics.acceleration(&Point::new(at.time, from_moon, at.v, at.mass));
            }
            sum = sum + world.pressure.acceleration(&central);
            if let Some(moon) = self.moon {
                let [x, y, z] = at.time.look_up(|time| self.unmodelled(moon, time).into());
                sum = sum - Vec3::new(x, y, z);
            }
        }
        sum
    }

    /// The moon's true acceleration, less that which the point masses give it.
    fn unmodelled(&self, moon: &Moon, time: f64) -> Vector3<f64> {
        let [before, now, after] =
            [-DIFFERENCE, 0.0, DIFFERENCE].map(|it| moon.path.state_unchecked(time + it));
        let mut modelled = pull(self.world.centre.mu + moon.globe.mu, now.r.into());
        if let Some(sun) = &self.world.sun {
            let to_sun = sun.path.state_unchecked(time).r;
            let [own, centres] =
                [1.0, self.world.barycentre].map(|it| pull(sun.mu, (now.r * it - to_sun).into()));
            modelled = modelled + (own - centres);
        }
        (after.v - before.v) / (2.0 * DIFFERENCE) - Vector3::from(modelled)
    }
}

impl Force for Frame<'_> {
    #[inline(always)]
    fn acceleration<R: Real>(&self, at: &Point<R>) -> Vec3<R> {
        let mut at = *at;
        if let Some(axes) = &self.axes {
            at.r = times(&axes.transpose(), at.r);
        }
        let sum = self.perturbation(&at);
        match &self.axes {
            Some(axes) => times(axes, sum),
            None => sum,
        }
    }
}

/// The whole acceleration about the centre.
impl Force for World {
    #[inline(always)]
    fn acceleration<R: Real>(&self, at: &Point<R>) -> Vec3<R> {
        pull(self.centre.mu, at.r) + self.frame().perturbation(at)
    }
}
