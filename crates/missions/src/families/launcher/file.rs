//! Scenarios of kind `launcher`.

use periapse_astro_core::constants::G0;
use periapse_astro_core::{Body, check};
use periapse_dynamics::ascent::{Stage, Turning};
use periapse_dynamics::force::Exponential;
use serde::Deserialize;
use toml::Spanned;

use super::model::{Air, Goal};
use super::plan::{Load, Plan, Steering};
use super::problem::Launcher;
use crate::input::{Document, Name, Range};
use crate::{ReadContext, Result};

type Number = Option<Spanned<f64>>;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct File {
    #[serde(default)]
    planet: PlanetTable,
    vehicle: Spanned<VehicleTable>,
    stages: Vec<Spanned<StageTable>>,
    steering: Option<SteeringTable>,
    goal: GoalTable,
    #[serde(default)]
    limits: LimitsTable,
}

#[derive(Default, Deserialize)]
#[serde(deny_unknown_fields)]
struct PlanetTable {
    surface_gravity_m_s2: Number,
    radius_km: Number,
    atmosphere: Option<Name>,
    surface_density_kg_m3: Number,
    scale_height_km: Number,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct VehicleTable {
    payload_kg: Option<f64>,
    lift_off_mass_kg: Option<f64>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct StageTable {
    name: Option<String>,
    count: Option<u8>,
    #[serde(default)]
    booster: bool,
    thrust_n: f64,
    exhaust_speed_m_s: Option<f64>,
    specific_impulse_s: Option<f64>,
    propellant_kg: Spanned<Range>,
    dry_mass_kg: f64,
    drag_area_m2: f64,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct SteeringTable {
    model: Option<Name>,
    rise_s: Range,
    pitch_over_s: Range,
    pitch_angle_deg: Range,
    coast_s: Option<Range>,
    last_stage_start_deg: Option<Range>,
    last_stage_end_deg: Option<Range>,
    last_stage_burn_share: Option<Range>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct GoalTable {
    kind: Name,
    min_altitude_km: Option<f64>,
    max_eccentricity: Option<f64>,
    climb_to_km: Option<f64>,
}

#[derive(Default, Deserialize)]
#[serde(deny_unknown_fields)]
struct LimitsTable {
    max_dynamic_pressure_kpa: Option<f64>,
    max_acceleration_g: Option<f64>,
    #[serde(default)]
    thrust_above_weight: bool,
}

pub(crate) fn read(&ReadContext { document, .. }: &ReadContext<'_>) -> Result<Launcher> {
    let file: File = document.body()?;
    let (goal, limits) = (&file.goal, &file.limits);
    let goals = [
        ("momentum", Goal::Momentum),
        ("circular", Goal::Circular),
        ("escape", Goal::Escape),
    ];
    let kind = document.choose("kind of goal", &goal.kind, &goals)?;
    let (mu, radius, air) = planet(document, &file.planet)?;
    let mut plan = Plan::new(load(document, &file.vehicle)?, kind)
        .planet(mu, radius, air)
        .thrust_above_weight(limits.thrust_above_weight);
    for (index, table) in file.stages.iter().enumerate() {
        let (stage, (least, most)) = stage(document, table)?;
        let number = format!("stage {}", index + 1);
        let name = table.get_ref().name.as_ref().unwrap_or(&number);
        plan = plan.sized_stage(name, stage, least..=most);
    }
    if let Some(table) = &file.steering {
        plan = plan.steering(steering(document, table)?);
    }
    plan = (goal.min_altitude_km.into_iter()).fold(plan, Plan::min_altitude_km);
    plan = (goal.max_eccentricity.into_iter()).fold(plan, Plan::max_eccentricity);
    plan = (goal.climb_to_km.into_iter()).fold(plan, Plan::climb_to_km);
    plan = (limits.max_dynamic_pressure_kpa.into_iter()).fold(plan, Plan::max_dynamic_pressure_kpa);
    plan = (limits.max_acceleration_g.into_iter()).fold(plan, Plan::max_acceleration_g);
    Launcher::new(plan).map_err(|fault| document.blame(fault))
}

fn positive(document: &Document<'_>, key: &'static str, number: &Number) -> Result<Option<f64>> {
    number
        .as_ref()
        .map(|it| document.positive(key, it))
        .transpose()
}

/// Its gravitational parameter, radius and air.
fn planet(document: &Document<'_>, table: &PlanetTable) -> Result<(f64, f64, Air)> {
    let radius = positive(document, "radius_km", &table.radius_km)?.unwrap_or(Body::EARTH.radius);
    let gravity = positive(
        document,
        "surface_gravity_m_s2",
        &table.surface_gravity_m_s2,
    )?;
    let density = positive(
        document,
        "surface_density_kg_m3",
        &table.surface_density_kg_m3,
    )?;
    let height = positive(document, "scale_height_km", &table.scale_height_km)?;
    let models = [
        ("us1976", Some(Air::Us1976)),
        ("exponential", None),
        ("none", Some(Air::Vacuum)),
    ];
    let ready_made = match &table.atmosphere {
        Some(name) => document.choose("atmosphere", name, &models)?,
        None => Some(Air::Us1976),
    };
    let air = match (ready_made, density, height) {
        (Some(air), None, None) => air,
        (None, Some(density), Some(height)) => {
            Air::Exponential(Exponential::new(0.0, density, height)?)
        }
        _ => {
            let keys = [&table.surface_density_kg_m3, &table.scale_height_km];
            let place = keys.into_iter().flatten().next().map(Spanned::span);
            let rule = "atmosphere = \"exponential\", and no other, takes both \
                        `surface_density_kg_m3` and `scale_height_km`";
            return Err(document.error(place.or(table.atmosphere.as_ref().map(Name::span)), rule));
        }
    };
    let mu = gravity.map_or(Body::EARTH.mu, |gravity| gravity * 1e-3 * radius * radius);
    Ok((mu, radius, air))
}

fn load(document: &Document<'_>, table: &Spanned<VehicleTable>) -> Result<Load> {
    match (table.get_ref().payload_kg, table.get_ref().lift_off_mass_kg) {
        (Some(mass), None) => Ok(Load::Payload(mass)),
        (None, Some(mass)) => Ok(Load::LiftOffMass(mass)),
        _ => document.at(
            table,
            Err("give one of `payload_kg` and `lift_off_mass_kg`"),
        ),
    }
}

/// All the stages of one table as one, with their least propellant, and the range of that.
fn stage(document: &Document<'_>, place: &Spanned<StageTable>) -> Result<(Stage, (f64, f64))> {
    let table = place.get_ref();
    let exhaust_speed = match (table.exhaust_speed_m_s, table.specific_impulse_s) {
        (Some(speed), None) => check::positive("exhaust_speed_m_s", speed),
        (None, Some(time)) => {
            check::positive("specific_impulse_s", time).map(|time| time * G0 * 1e3)
        }
        _ => {
            return document.at(
                place,
                Err("give one of `exhaust_speed_m_s` and `specific_impulse_s`"),
            );
        }
    };
    let count = document.at(
        place,
        check::positive("count", table.count.unwrap_or(1).into()),
    )?;
    let (least, most) = document.ends("propellant_kg", &table.propellant_kg)?;
    let thrust_n = table.thrust_n * count;
    let flow = thrust_n / document.at(place, exhaust_speed)?;
    let mut stage = Stage::new(thrust_n, flow, least * count, table.dry_mass_kg * count)
        .drag_area_m2(table.drag_area_m2);
    stage.is_booster = table.booster;
    Ok((stage, (least * count, most * count)))
}

fn steering(document: &Document<'_>, table: &SteeringTable) -> Result<Steering> {
    let mut steering = Steering::new(
        table.rise_s.into(),
        table.pitch_over_s.into(),
        table.pitch_angle_deg.into(),
    );
    if let Some(name) = &table.model {
        let models = [
            ("steered", Turning::Steered),
            ("dictated", Turning::Dictated),
        ];
        steering = steering.turning(document.choose("steering model", name, &models)?);
    }
    let given = |range: Option<Range>| range.into_iter().map(Into::into);
    steering = given(table.coast_s).fold(steering, Steering::coast_s);
    steering = given(table.last_stage_start_deg).fold(steering, Steering::last_stage_start_deg);
    steering = given(table.last_stage_end_deg).fold(steering, Steering::last_stage_end_deg);
    Ok(given(table.last_stage_burn_share).fold(steering, Steering::last_stage_burn_share))
}
