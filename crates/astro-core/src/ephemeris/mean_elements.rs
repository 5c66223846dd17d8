//! Planets on ellipses whose elements drift with time.

use super::{Batch, Ephemeris, Formula, jpl_tables};
use crate::constants::{AU, DAY, JULIAN_CENTURY};
use crate::frame::perifocal_axes;
use crate::simd::{Mask, Real, Vec3, dispatch};
use crate::time::Span;
use crate::{Body, Error, Result, State, check};

const MAX_ECCENTRICITY: f64 = 0.5;
const MAX_ITERATIONS: usize = 8;
/// Convergence is cubic, so a step this small is the last one needed.
const LAST_STEP: f64 = 1e-5;

/// 1800-01-01 to 2051-01-01.
const SHORT_SPAN: Span = Span {
    start: -73_048.5 * DAY,
    end: 18_627.5 * DAY,
};
/// The first of January 3000 BC, on the Julian calendar, to 3001-01-01.
const LONG_SPAN: Span = Span {
    start: -1_825_871.5 * DAY,
    end: 365_607.5 * DAY,
};

/// Elements as cubics in Julian centuries past `origin`, lowest power first, in km and radians.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct ElementSeries {
    /// The time from which centuries are counted, in TDB seconds past J2000.
    pub origin: f64,
    /// Semi-major axis.
    pub semi_major_axis: [f64; 4],
    /// Eccentricity, at most 0.5.
    pub eccentricity: [f64; 4],
    /// Inclination.
    pub inclination: [f64; 4],
    /// Longitude of the ascending node.
    pub node: [f64; 4],
    /// Argument of periapsis.
    pub argument_of_periapsis: [f64; 4],
    /// Mean anomaly.
    pub mean_anomaly: [f64; 4],
}

/// A planet on an ellipse whose elements drift. Its velocity is the two-body one on that ellipse.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct MeanElements {
    mu: f64,
    series: ElementSeries,
    /// c, s and f of the term c cos(f T) + s sin(f T) in the mean anomaly.
    long_period: Option<[f64; 3]>,
    span: Span,
}

impl MeanElements {
    /// A user's own table, valid over `span`, about a centre of gravitational parameter `mu`.
    ///
    /// # Errors
    /// If `mu` or the semi-major axis is not positive, the eccentricity at J2000 is outside [0,
    /// 0.5], or the state at an end of `span` is not finite.
    pub fn new(mu: f64, series: ElementSeries, span: Span) -> Result<Self> {
        check::positive("mu", mu)?;
        check::positive("the semi-major axis", series.semi_major_axis[0])?;
        let eccentricity = series.eccentricity[0];
        let moderate = (0.0..=MAX_ECCENTRICITY).contains(&eccentricity);
        check::that(moderate, "the eccentricity", eccentricity, "from 0 to 0.5")?;
        let elements = Self {
            mu,
            series,
            long_period: None,
            span,
        };
        elements.state_at(span.start)?;
        elements.state_at(span.end)?;
        Ok(elements)
    }

    /// A planet, or Pluto, about the Sun, from the more accurate of JPL's tables that covers `span`.
    ///
    /// # Errors
    /// For any other body, or a span that reaches outside 3000 BC to 3000 AD.
    pub fn jpl(body: Body, span: Span) -> Result<Self> {
        if SHORT_SPAN.contains(span.start) && SHORT_SPAN.contains(span.end) {
            return Self::jpl_1800_2050(body);
        }
        LONG_SPAN.check(span.start)?;
        LONG_SPAN.check(span.end)?;
        Self::jpl_3000bc_3000ad(body)
    }

    /// A planet, or Pluto, from JPL's table for 1800 to 2050. Earth is the Earth-Moon barycentre.
    ///
    /// # Errors
    /// For any other body.
    pub fn jpl_1800_2050(body: Body) -> Result<Self> {
        let row = &jpl_tables::YEARS_1800_2050[row_of(body)?];
        Ok(Self::from_row(row, [0.0; 4], SHORT_SPAN))
    }

    /// As [`Self::jpl_1800_2050`], from the less accurate table for 3000 BC to 3000 AD.
    ///
    /// # Errors
    /// For a body that is neither a planet nor Pluto.
    pub fn jpl_3000bc_3000ad(body: Body) -> Result<Self> {
        let index = row_of(body)?;
        let row = &jpl_tables::YEARS_3000BC_3000AD[index];
        Ok(Self::from_row(
            row,
            jpl_tables::LONG_PERIOD_TERMS[index],
            LONG_SPAN,
        ))
    }

    fn from_row([values, rates]: &jpl_tables::Row, extra: [f64; 4], span: Span) -> Self {
        let line = |of: &dyn Fn(&[f64; 6]) -> f64| [of(values), of(rates), 0.0, 0.0];
        let [quadratic, cosine, sine, frequency] = extra.map(f64::to_radians);
        let mut mean_anomaly = line(&|row| (row[3] - row[4]).to_radians());
        mean_anomaly[2] = quadratic;
        // The table's own mean motion gives better speeds than the Sun's mu would.
        let mean_motion = rates[3].to_radians() / JULIAN_CENTURY;
        Self {
            mu: mean_motion.powi(2) * (values[0] * AU).powi(3),
            series: ElementSeries {
                origin: 0.0,
                semi_major_axis: line(&|row| row[0] * AU),
                eccentricity: line(&|row| row[1]),
                inclination: line(&|row| row[2].to_radians()),
                node: line(&|row| row[5].to_radians()),
                argument_of_periapsis: line(&|row| (row[4] - row[5]).to_radians()),
                mean_anomaly,
            },
            long_period: (frequency != 0.0).then_some([cosine, sine, frequency]),
            span,
        }
    }
}

fn row_of(body: Body) -> Result<usize> {
    match (body.naif_id / 100, body.naif_id % 100) {
        (planet @ 1..=9, 99) => Ok(planet as usize - 1),
        _ => Err(Error::MissingBody {
            body: body.name,
            ephemeris: "JPL's table of approximate elements".to_owned(),
        }),
    }
}

/// Sine and cosine of the eccentric anomaly, by Halley's method. At moderate eccentricity this is
/// several times faster than the universal solver.
#[inline(always)]
fn eccentric_anomaly<R: Real>(mean_anomaly: R, e: R) -> (R, R) {
    let (sin_mean, cos_mean) = mean_anomaly.sin_cos();
    // E − M, to second order in e.
    let mut lead = e * sin_mean * e.mul_add(cos_mean, e.constant(1.0));
    let mut iterations = 0;
    loop {
        let (sin_lead, cos_lead) = lead.sin_cos();
        let sin = sin_mean.mul_add(cos_lead, cos_mean * sin_lead);
        let cos = cos_mean.mul_add(cos_lead, -sin_mean * sin_lead);
        let (residual, slope) = (e * sin - lead, -e * cos + 1.0);
        let step = residual * slope / slope.mul_add(slope, residual * e * sin * 0.5);
        let unfinished = step.abs().greater(LAST_STEP);
        iterations += 1;
        if !unfinished.any() || iterations == MAX_ITERATIONS {
            let cos_step = step.square() * -0.5 + 1.0;
            return (
                sin.mul_add(cos_step, cos * step).or_nan(!unfinished),
                cos.mul_add(cos_step, -sin * step),
            );
        }
        lead = R::select(unfinished, lead + step, lead);
    }
}

impl Formula for MeanElements {
    #[inline(always)]
    fn evaluate<R: Real>(&self, time: R) -> State<Vec3<R>> {
        let series = &self.series;
        let centuries = (time - series.origin) * (1.0 / JULIAN_CENTURY);
        let a = centuries.polynomial(&series.semi_major_axis);
        let e = centuries.polynomial(&series.eccentricity);
        let mut mean_anomaly = centuries.polynomial(&series.mean_anomaly);
        if let Some([cosine, sine, frequency]) = self.long_period {
            let (sin, cos) = (centuries * frequency).sin_cos();
            mean_anomaly = mean_anomaly + cos * cosine + sin * sine;
        }
        let (p, q) = perifocal_axes(
            centuries.polynomial(&series.inclination),
            centuries.polynomial(&series.node),
            centuries.polynomial(&series.argument_of_periapsis),
        );
        let (sin, cos) = eccentric_anomaly(mean_anomaly, e);
        let minor = q * (-e.square() + 1.0).sqrt();
        let speed = (a * self.mu).sqrt() / (a * (-e * cos + 1.0));
        State {
            r: p.mul_add(a * (cos - e), minor * (a * sin)),
            v: p.mul_add(-speed * sin, minor * (speed * cos)),
        }
    }
}

impl Ephemeris for MeanElements {
    fn span(&self) -> Span {
        self.span
    }

    fn state_unchecked(&self, time: f64) -> State {
        self.evaluate(time).into()
    }

    fn states_unchecked(&self, times: &[f64], out: &mut [State]) {
        dispatch(Batch(self, times, out));
    }
}
