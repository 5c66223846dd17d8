//! From `[[legs]]` and `[sequence]` to the legs of a plan.

use std::ops::RangeInclusive;

use periapse_astro_core::constants::DAY;
use periapse_astro_core::time::Span;
use periapse_lambert::Direction;
use toml::{Spanned, Value};

use super::ends::stay;
use super::tables::{CostTable, FlybyTable, LegTable, SequenceTable};
use crate::Result;
use crate::bodies::SolarSystem;
use crate::input::{Document, Name};
use crate::patched::resonance::{flight_days, period_days};
use crate::patched::{FlybyModel, FlybyRules, Leg, Model, Plan, Resonance, after};

/// The flight times of a sequence's legs, about the Sun and about a planet.
const DEFAULT_TOF_DAYS: [RangeInclusive<f64>; 2] = [30.0..=1500.0, 0.5..=100.0];
/// The shortest flight to a date, as a share of the longest, where the dates allow any.
const SHORTEST_SHARE: f64 = 1e-3;

pub(crate) struct LegReader<'a> {
    pub document: &'a Document<'a>,
    pub legs: &'a [Spanned<LegTable>],
    pub sequence: &'a Option<Spanned<SequenceTable>>,
    pub flybys: &'a Option<Spanned<FlybyTable>>,
    pub system: &'a SolarSystem<'a>,
    pub model: Model,
    pub cost: CostTable,
    pub has_thrust: bool,
}

impl LegReader<'_> {
    /// Adds the legs that `plan` must have, and gives those that a sequence search may add.
    pub fn read(&self, plan: &mut Plan) -> Result<Vec<Leg>> {
        let Some(table) = self.sequence else {
            self.add_legs(plan, 0.0)?;
            return Ok(Vec::new());
        };
        let sequence = table.get_ref();
        if sequence.to.is_some() != self.legs.is_empty() {
            let rule = "give either [sequence] or [[legs]] the destination: `to` in one, or legs";
            return Err(self.document.error(Some(table.span()), rule));
        }
        let default = &DEFAULT_TOF_DAYS[usize::from(plan.is_about_a_planet())];
        let days = sequence.tof_days.map_or(default.clone(), Into::into);
        let flybys = sequence.max_flybys.min(20);
        let delay = days.end().max(0.0) * DAY * f64::from(flybys);
        self.add_legs(plan, if delay.is_finite() { delay } else { 0.0 })?;
        // Any of them may come at any place.
        let launches = plan.costs.launches(plan.window);
        let last = plan
            .costs
            .launches(plan.dates()[plan.legs.len().saturating_sub(1)]);
        let reach = Span {
            start: launches.start,
            ..after(last, &days, flybys + 1)
        };
        let via = self.choices(sequence, &sequence.via, &days, reach)?;
        (plan.legs).extend(self.choices(sequence, sequence.to.as_slice(), &days, reach)?);
        Ok(via)
    }

    fn choices(
        &self,
        sequence: &SequenceTable,
        bodies: &[Name],
        days: &RangeInclusive<f64>,
        reach: Span,
    ) -> Result<Vec<Leg>> {
        let leg = |name: &Name| {
            let leg = Leg::new(self.system.waypoint(name, reach)?, days.clone());
            self.leg(&sequence.leg(name), leg, false)
        };
        bodies.iter().map(leg).collect()
    }

    /// Flybys that a sequence search adds may delay each leg by up to `delay` seconds.
    fn add_legs(&self, plan: &mut Plan, delay: f64) -> Result<()> {
        for (index, spanned) in self.legs.iter().enumerate() {
            let (table, mut starts) = (spanned.get_ref(), plan.dates()[index]);
            starts.end += delay;
            // Its own body comes last, since the ephemeris must cover its dates.
            let mut leg = Leg::new(plan.body(index).clone(), 0.0..=0.0);
            leg.stay = stay(self.document, table.stay_days, &table.stay_orbit)?;
            leg.resonance = (table.resonance.as_ref().map(|it| self.resonance(it))).transpose()?;
            leg.arrive = (table.arrive.as_ref().map(|it| self.dates(it))).transpose()?;
            leg.tof_days = match (table.tof_days, leg.arrive, leg.resonance) {
                (Some(range), ..) => range.into(),
                (None, Some(dates), _) => {
                    let longest = (dates.end - starts.start) / DAY;
                    let shortest = (dates.start - starts.end) / DAY;
                    if starts.start == starts.end && dates.start == dates.end {
                        leg.arrive = None;
                    }
                    shortest.max(longest * SHORTEST_SHARE).min(longest)..=longest
                }
                (None, None, Some(resonance)) => {
                    let period = period_days(plan, index).unwrap_or(f64::NAN);
                    let [shortest, longest] = flight_days(period, resonance.body_revs);
                    shortest..=longest
                }
                (None, None, None) => {
                    let rule = "a leg needs `tof_days`, `arrive` or `resonance`";
                    return Err(self.document.error(Some(spanned.span()), rule));
                }
            };
            let arrivals = leg.arrivals(starts);
            let reach = plan.costs.launches(Span {
                start: arrivals.start,
                ..leg.onward(arrivals)
            });
            leg.to = self.system.waypoint(&table.to, reach)?;
            let is_last = index + 1 == self.legs.len();
            plan.legs.push(self.leg(table, leg, is_last)?);
        }
        Ok(())
    }

    /// One date, or the first and the last.
    fn dates(&self, given: &Spanned<Value>) -> Result<Span> {
        let date = |value: &Value| {
            self.document
                .date(&Spanned::new(given.span(), value.clone()))
        };
        let [start, end] = match given.get_ref().as_array().map(Vec::as_slice) {
            Some([first, last]) => [date(first)?, date(last)?],
            _ => [date(given.get_ref())?; 2],
        };
        let rule = "the first date of arrival is after the last";
        (self.document).at(
            given,
            (start <= end).then_some(Span { start, end }).ok_or(rule),
        )
    }

    fn resonance(&self, given: &Name) -> Result<Resonance> {
        let read = |(body, craft): (&str, &str)| {
            let [body, craft] = [body, craft].map(|it| it.trim().parse::<f64>().ok());
            Some(Resonance::new(body?, craft?)).filter(|it| it.body_revs > 0.0)
        };
        let rule = "a resonance is the body's revolutions and then the craft's, as in \"2:1\"";
        (self.document).at(
            given,
            given.get_ref().split_once(':').and_then(read).ok_or(rule),
        )
    }

    fn has_manoeuvres(&self) -> bool {
        matches!(self.model, Model::Mga1Dsm { .. })
    }

    fn leg(&self, table: &LegTable, mut leg: Leg, is_last: bool) -> Result<Leg> {
        const DIRECTIONS: &[(&str, Direction)] = &[
            ("prograde", Direction::Prograde),
            ("retrograde", Direction::Retrograde),
            ("short-way", Direction::ShortWay),
            ("long-way", Direction::LongWay),
        ];
        let rule = "a forced coast is for kind = \"mga-low-thrust\"";
        for (days, given) in
            (leg.coast_days.iter_mut()).zip([&table.coast_first_days, &table.coast_last_days])
        {
            let given = self.document.only_if(self.has_thrust, given, rule)?;
            *days = given.map_or(0.0, |it| *it.get_ref());
        }
        let is_conic =
            table.direction.is_some() || table.revs.is_some() || table.resonance.is_some();
        if self.has_thrust && is_conic {
            let rule = "with low thrust the search finds its own way: leave out `direction`, `revs` and `resonance`";
            return Err(self.document.error(Some(table.to.span()), rule));
        }
        if let Some(name) = &table.direction {
            leg.direction = self.document.choose("direction", name, DIRECTIONS)?;
        }
        leg.revs = table.revs.map_or(leg.revs, Into::into);
        let rule = "`manoeuvre_fraction` is for kind = \"mga-1dsm\"";
        if let Some(range) =
            self.document
                .only_if(self.has_manoeuvres(), &table.manoeuvre_fraction, rule)?
        {
            leg.manoeuvre_fraction = (*range.get_ref()).into();
        }
        leg.cost_per_day = table
            .cost_per_day
            .or(self.cost.per_day)
            .unwrap_or(leg.cost_per_day);
        leg.flyby.weight = self.cost.flybys.unwrap_or(leg.flyby.weight);
        let own = self.document.only_if(
            !is_last,
            &table.flyby,
            "the last leg has no `flyby`: use [arrival]",
        )?;
        let rule = "a leg that ends in a stay has no `flyby`";
        self.document
            .only_if(leg.stay.is_none(), &table.flyby, rule)?;
        for settings in self.flybys.iter().chain(own) {
            self.apply(settings, leg.to.radius, &mut leg.flyby)?;
        }
        Ok(leg)
    }

    fn apply(
        &self,
        settings: &Spanned<FlybyTable>,
        radius: f64,
        flyby: &mut FlybyRules,
    ) -> Result<()> {
        let table = settings.get_ref();
        let lowest = match (
            table.min_radii,
            table.min_altitude_km,
            table.min_periapsis_km,
        ) {
            (radii, None, None) => radii.unwrap_or(*flyby.periapsis_radii.start()),
            (None, Some(altitude), None) => 1.0 + altitude / radius,
            (None, None, Some(periapsis)) => periapsis / radius,
            _ => {
                let rule = "give only one of `min_radii`, `min_altitude_km` and `min_periapsis_km`";
                return Err(self.document.error(Some(settings.span()), rule));
            }
        };
        let rule = "`max_radii` is for kind = \"mga-1dsm\"";
        let highest = self
            .document
            .only_if(self.has_manoeuvres(), &table.max_radii, rule)?;
        flyby.periapsis_radii =
            lowest..=*highest.map_or(flyby.periapsis_radii.end(), Spanned::get_ref);
        let burns = self.model == Model::Mga(FlybyModel::PeriapsisBurn);
        let rule = "`penalty_km_s_per_km` is for flyby_model = \"periapsis-burn\"";
        if let Some(penalty) = self
            .document
            .only_if(burns, &table.penalty_km_s_per_km, rule)?
        {
            flyby.penalty_per_km = Some(*penalty.get_ref());
        }
        flyby.weight = table.weight.unwrap_or(flyby.weight);
        flyby.cost_per_periapsis_km = table
            .cost_per_periapsis_km
            .unwrap_or(flyby.cost_per_periapsis_km);
        Ok(())
    }
}
