//! The flags that say more of a porkchop's mission than its bodies and dates.

use anyhow::Result;
use periapse_astro_core::Body;
use periapse_missions::gravity_assist::{Arrival, Craft, Launcher, Plan};
use periapse_missions::internal::centre_named;

use crate::arguments::{ends, number, numbers};
use crate::repeat::quoted;

#[derive(clap::Args, Default, PartialEq)]
pub struct MissionFlags {
    /// The planet that the arcs are about, in place of the Sun
    #[arg(long, value_name = "PLANET", value_parser = centre_named)]
    pub centre: Option<Body>,
    /// Take the best arc of up to so many whole revolutions, or of a range of them
    #[arg(long, value_name = "N|MIN..MAX", value_parser = revs)]
    pub revs: Option<(u32, u32)>,
    /// Leave from a circular orbit at this altitude
    #[arg(long, value_name = "KM", value_parser = number, allow_hyphen_values = true)]
    parking_altitude_km: Option<f64>,
    /// The limits on the declination of the launch
    #[arg(long, value_name = "MIN..MAX", value_parser = |text: &str| ends(text, number), allow_hyphen_values = true)]
    declination_deg: Option<(f64, f64)>,
    /// A built-in launcher, or the kg as a polynomial in C3, from the constant up
    #[arg(long, value_name = "NAME|A,B,...")]
    launcher: Option<String>,
    /// That of the craft's engine, to work out the mass delivered
    #[arg(long, value_name = "S", value_parser = number, allow_hyphen_values = true)]
    specific_impulse_s: Option<f64>,
    /// In place of a launcher, the craft's mass before it leaves
    #[arg(long, value_name = "KG", value_parser = number, requires = "specific_impulse_s")]
    mass_kg: Option<f64>,
    /// Count the whole excess speed on arrival
    #[arg(long)]
    rendezvous: bool,
    /// Count the burn into the orbit of this periapsis radius and eccentricity
    #[arg(long, value_name = "KM,E", value_parser = numbers::<2>, conflicts_with = "rendezvous")]
    capture: Option<[f64; 2]>,
}

impl MissionFlags {
    pub fn apply(&self, mut plan: Plan) -> Result<Plan> {
        let (fewest, most) = self.revs.unwrap_or_default();
        plan.legs[0].revs = fewest..=most;
        plan.launch.parking_altitude = self.parking_altitude_km;
        plan.launch.declination_deg = self.declination_deg.map(|(low, high)| low..=high);
        plan.launch.launcher = self.launcher.as_deref().map(launcher).transpose()?;
        let weighed = |craft: Craft| self.mass_kg.map_or(craft, |mass| craft.mass(mass));
        plan.craft = self.specific_impulse_s.map(Craft::new).map(weighed);
        plan.arrival = match self.capture {
            Some([periapsis, eccentricity]) => Arrival::Capture {
                periapsis,
                eccentricity,
            },
            None if self.rendezvous => Arrival::Rendezvous,
            None => Arrival::Flyby,
        };
        Ok(plan.centre(self.centre.unwrap_or(Body::SUN)))
    }

    /// As they would be typed.
    pub fn flags(&self) -> String {
        let number = |value: Option<f64>| value.map(|it| it.to_string());
        let values = [
            ("centre", self.centre.map(|it| it.name.to_owned())),
            ("revs", self.revs.map(|(a, b)| format!("{a}..{b}"))),
            ("parking-altitude-km", number(self.parking_altitude_km)),
            (
                "declination-deg",
                self.declination_deg.map(|(a, b)| format!("{a}..{b}")),
            ),
            ("launcher", self.launcher.as_deref().map(quoted)),
            ("specific-impulse-s", number(self.specific_impulse_s)),
            ("mass-kg", number(self.mass_kg)),
            ("rendezvous", self.rendezvous.then(String::new)),
            ("capture", self.capture.map(|[a, b]| format!("{a},{b}"))),
        ];
        let flag = |(name, value): (&str, Option<String>)| {
            Some(format!(" --{name} {}", value?).trim_end().to_owned())
        };
        values.into_iter().filter_map(flag).collect()
    }
}

fn launcher(text: &str) -> Result<Launcher> {
    Ok(match text.split(',').map(number).collect() {
        Ok(coefficients) => Launcher::polynomial(vec![coefficients], None)?,
        Err(_) => Launcher::named(text)?,
    })
}

fn revs(text: &str) -> Result<(u32, u32), std::num::ParseIntError> {
    let (fewest, most) = text.split_once("..").unwrap_or(("0", text));
    Ok((fewest.trim().parse()?, most.trim().parse()?))
}
