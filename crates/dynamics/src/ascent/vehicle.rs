//! Stages, and the order in which they burn and are dropped.

use periapse_astro_core::check;

use crate::Result;
use crate::force::KM_PER_METRE;

/// A stage, or several alike that burn together, with their figures summed.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Stage {
    /// Its thrust, the same in air and in vacuum.
    pub thrust_n: f64,
    /// The propellant that it burns at that thrust, kg/s.
    pub mass_flow: f64,
    /// The propellant that it burns in all, kg.
    pub propellant: f64,
    /// Its mass once that is burnt, kg.
    pub dry_mass: f64,
    /// The whole vehicle's area times its drag coefficient, while this is its first stage left.
    pub drag_area_m2: f64,
    /// Whether it is lit together with the next stage, and not before it.
    pub is_booster: bool,
}

impl Stage {
    /// A stage that meets no drag.
    pub fn new(thrust_n: f64, mass_flow: f64, propellant: f64, dry_mass: f64) -> Self {
        Self {
            thrust_n,
            mass_flow,
            propellant,
            dry_mass,
            ..Self::default()
        }
    }

    /// Sets the vehicle's area times its drag coefficient, while this is its first stage left.
    #[must_use]
    pub fn drag_area_m2(mut self, area: f64) -> Self {
        self.drag_area_m2 = area;
        self
    }

    /// Lights it together with the next stage.
    #[must_use]
    pub fn booster(mut self) -> Self {
        self.is_booster = true;
        self
    }

    /// Refuses figures that no stage can have.
    ///
    /// # Errors
    /// If the thrust or the mass flow is not positive, a mass or the drag area is negative, or any
    /// is not finite.
    pub fn check(&self) -> Result<()> {
        check::positive("the thrust", self.thrust_n)?;
        check::positive("the mass flow", self.mass_flow)?;
        check::non_negative("the propellant", self.propellant)?;
        check::non_negative("the dry mass", self.dry_mass)?;
        check::non_negative("the drag area", self.drag_area_m2)?;
        check::finite("the burn time", self.propellant / self.mass_flow)?;
        Ok(())
    }
}

/// A payload on stages. Each stage but the last is dropped when it is empty, and the next is lit
/// when none is left burning.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Vehicle {
    payload: f64,
    stages: [Stage; Self::MAX_STAGES],
    /// Each stage's ignition and burnout, in seconds of full thrust since lift-off.
    burns: [[f64; 2]; Self::MAX_STAGES],
    count: usize,
}

/// The vehicle from one moment until its next burnout.
#[derive(Clone, Copy, Debug)]
pub(super) struct Stack {
    pub mass: f64,
    /// kg km/s².
    pub thrust: f64,
    pub mass_flow: f64,
    pub drag_area_m2: f64,
    pub until: f64,
}

impl Vehicle {
    /// The most stages that a vehicle can have.
    pub const MAX_STAGES: usize = 8;

    /// `payload` kg on `stages`, in the order in which they are lit.
    ///
    /// # Errors
    /// If there are not from 1 to 8 stages, one fails [`Stage::check`], the last is a booster, the
    /// payload is negative, or no mass is left at burnout.
    pub fn new(payload: f64, stages: &[Stage]) -> Result<Self> {
        let count = stages.len();
        let fits = (1..=Self::MAX_STAGES).contains(&count);
        check::that(fits, "the number of stages", count as f64, "from 1 to 8")?;
        let mut vehicle = Self {
            payload: check::non_negative("the payload", payload)?,
            stages: Default::default(),
            burns: Default::default(),
            count,
        };
        let (mut ignition, mut all_empty) = (0.0, 0.0_f64);
        for (index, stage) in stages.iter().enumerate() {
            stage.check()?;
            let burnout = ignition + stage.propellant / stage.mass_flow;
            (vehicle.stages[index], vehicle.burns[index]) = (*stage, [ignition, burnout]);
            all_empty = all_empty.max(burnout);
            if !stage.is_booster {
                ignition = all_empty;
            }
        }
        let last = &stages[count - 1];
        let rule = "a stage other than a booster";
        check::that(!last.is_booster, "the last stage", count as f64, rule)?;
        check::positive("the final mass", payload + last.dry_mass)?;
        check::finite("the mass at lift-off", vehicle.at(0.0).mass)?;
        Ok(vehicle)
    }

    /// The mass of its payload, kg.
    pub fn payload(&self) -> f64 {
        self.payload
    }

    /// Its stages.
    pub fn stages(&self) -> &[Stage] {
        &self.stages[..self.count]
    }

    /// The speed that it would gain in empty space, by the rocket equation, km/s.
    pub fn ideal_dv(&self) -> f64 {
        let (mut clock, mut dv) = (0.0, 0.0);
        while clock < self.burn_time() {
            let stack = self.at(clock);
            let spent = stack.mass_flow * (stack.until - clock) / stack.mass;
            dv -= stack.thrust / stack.mass_flow * (-spent).ln_1p();
            clock = stack.until;
        }
        dv
    }

    /// How long its engines burn at full thrust, from lift-off to the last burnout.
    pub fn burn_time(&self) -> f64 {
        self.burns.iter().fold(0.0, |last, burn| burn[1].max(last))
    }

    pub(super) fn last_ignition(&self) -> f64 {
        self.burns[self.count - 1][0]
    }

    pub(super) fn is_ignition(&self, clock: f64) -> bool {
        self.burns[..self.count].iter().any(|burn| burn[0] == clock)
    }

    /// The vehicle after `clock` seconds of full thrust, less any stage that is then empty.
    pub(super) fn at(&self, clock: f64) -> Stack {
        let mut stack = Stack {
            mass: self.payload,
            thrust: 0.0,
            mass_flow: 0.0,
            drag_area_m2: 0.0,
            until: f64::INFINITY,
        };
        for (index, stage) in self.stages().iter().enumerate().rev() {
            let [ignition, burnout] = self.burns[index];
            if clock >= burnout && index + 1 < self.count {
                continue;
            }
            let time_left = (burnout - clock.max(ignition)).max(0.0);
            stack.mass += stage.dry_mass + stage.mass_flow * time_left;
            stack.drag_area_m2 = stage.drag_area_m2;
            if (ignition..burnout).contains(&clock) {
                stack.thrust += stage.thrust_n * KM_PER_METRE;
                stack.mass_flow += stage.mass_flow;
                stack.until = stack.until.min(burnout);
            }
        }
        stack
    }
}
