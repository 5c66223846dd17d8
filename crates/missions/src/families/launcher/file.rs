//! Scenarios of kind `launcher`.

use periapse_astro_core::constants::G0;
use periapse_astro_core::{Body, check};
use periapse_dynamics::ascent::{Programme, Stage, Turning, Vehicle};
use periapse_dynamics::force::Exponential;
use periapse_optim::Bounds;
use serde::Deserialize;
use toml::Spanned;

use super::model::{Air, Goal, Model, Planet, Requirements};
use super::problem::{Design, Launcher, Load, Variable, check_burn_share};
use crate::input::{Document, Name, Range};
use crate::{Inputs, Result};

type Number = Option<Spanned<f64>>;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct File {
    #[serde(default)]
    planet: PlanetTable,
    vehicle: Spanned<VehicleTable>,
    stages: Spanned<Vec<Spanned<StageTable>>>,
    steering: Option<Spanned<SteeringTable>>,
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
    rise_s: Spanned<Range>,
    pitch_over_s: Spanned<Range>,
    pitch_angle_deg: Spanned<Range>,
    coast_s: Option<Spanned<Range>>,
    last_stage_start_deg: Option<Spanned<Range>>,
    last_stage_end_deg: Option<Spanned<Range>>,
    last_stage_burn_share: Option<Spanned<Range>>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct GoalTable {
    kind: Name,
    min_altitude_km: Number,
    max_eccentricity: Number,
    climb_to_km: Number,
}

#[derive(Default, Deserialize)]
#[serde(deny_unknown_fields)]
struct LimitsTable {
    max_dynamic_pressure_kpa: Number,
    max_acceleration_g: Number,
    #[serde(default)]
    thrust_above_weight: bool,
}

pub(crate) fn read(
    document: &Document<'_>,
    _: &Inputs,
) -> Result<Box<dyn crate::family::AnyFamily>> {
    let file: File = document.body()?;
    let models = [
        ("steered", Turning::Steered),
        ("dictated", Turning::Dictated),
    ];
    let turning = match file
        .steering
        .as_ref()
        .and_then(|table| table.get_ref().model.as_ref())
    {
        Some(name) => document.choose("steering model", name, &models)?,
        None => Turning::Steered,
    };
    let planet = planet(document, &file.planet)?;
    let design = design(document, &file, turning)?;
    let requirements = goal(document, &file.goal, &file.limits)?;
    let model = Model {
        planet,
        turning,
        requirements,
    };
    Ok(Box::new(Launcher { model, design }))
}

fn positive(document: &Document<'_>, key: &'static str, number: &Number) -> Result<Option<f64>> {
    number
        .as_ref()
        .map(|it| document.positive(key, it))
        .transpose()
}

fn planet(document: &Document<'_>, table: &PlanetTable) -> Result<Planet> {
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
    let vacuum = Air::Exponential(Exponential::new(0.0, 0.0, radius)?);
    let models = [
        ("us1976", Some(Air::Standard)),
        ("exponential", None),
        ("none", Some(vacuum)),
    ];
    let ready_made = match &table.atmosphere {
        Some(name) => document.choose("atmosphere", name, &models)?,
        None => Some(Air::Standard),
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
    Ok(Planet { mu, radius, air })
}

fn goal(document: &Document<'_>, table: &GoalTable, limits: &LimitsTable) -> Result<Requirements> {
    let aims = [
        ("momentum", Goal::Momentum),
        ("circular", Goal::Circular),
        ("escape", Goal::Escape),
    ];
    let aim = document.choose("kind of goal", &table.kind, &aims)?;
    let rule = "`max_eccentricity` is for a goal of kind `circular`";
    document.only_if(aim == Goal::Circular, &table.max_eccentricity, rule)?;
    let rule = "`climb_to_km` is for a goal of kind `escape`";
    document.only_if(aim == Goal::Escape, &table.climb_to_km, rule)?;
    let usual_eccentricity = if aim == Goal::Circular {
        1e-3
    } else {
        f64::INFINITY
    };
    let limit =
        |key, number, unset| positive(document, key, number).map(|given| given.unwrap_or(unset));
    let (pressure, acceleration) = (&limits.max_dynamic_pressure_kpa, &limits.max_acceleration_g);
    Ok(Requirements {
        goal: aim,
        min_altitude: limit("min_altitude_km", &table.min_altitude_km, 0.0)?,
        max_eccentricity: limit(
            "max_eccentricity",
            &table.max_eccentricity,
            usual_eccentricity,
        )?,
        max_dynamic_pressure_pa: limit("max_dynamic_pressure_kpa", pressure, f64::INFINITY)? * 1e3,
        max_acceleration: limit("max_acceleration_g", acceleration, f64::INFINITY)? * G0,
        thrust_above_weight: limits.thrust_above_weight,
    })
}

fn load(document: &Document<'_>, table: &Spanned<VehicleTable>) -> Result<Load> {
    let load = match (table.get_ref().payload_kg, table.get_ref().lift_off_mass_kg) {
        (Some(mass), None) => check::non_negative("payload_kg", mass).map(Load::Payload),
        (None, Some(mass)) => check::positive("lift_off_mass_kg", mass).map(Load::LiftOffMass),
        _ => {
            return document.at(
                table,
                Err("give one of `payload_kg` and `lift_off_mass_kg`"),
            );
        }
    };
    document.at(table, load)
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
    document.at(place, stage.check())?;
    Ok((stage, (least * count, most * count)))
}

fn steering(
    document: &Document<'_>,
    place: &Spanned<SteeringTable>,
    turning: Turning,
) -> Result<Vec<(Variable, (f64, f64))>> {
    let table = place.get_ref();
    let (start, end) = (&table.last_stage_start_deg, &table.last_stage_end_deg);
    let rule = "a dictated path starts the last stage at the angle that it has: leave this key out";
    document.only_if(turning == Turning::Steered, start, rule)?;
    if turning == Turning::Steered && start.is_some() != end.is_some() {
        let rule = "give both `last_stage_start_deg` and `last_stage_end_deg`, or neither";
        return document.at(place, Err(rule));
    }
    let mut variables = Vec::new();
    for (variable, range) in [
        (Variable::Rise, Some(&table.rise_s)),
        (Variable::PitchOver, Some(&table.pitch_over_s)),
        (Variable::PitchAngle, Some(&table.pitch_angle_deg)),
        (Variable::Coast, table.coast_s.as_ref()),
        (Variable::LastStageStart, start.as_ref()),
        (Variable::LastStageEnd, end.as_ref()),
    ] {
        let Some(range) = range else { continue };
        let (low, high) = document.ends(variable.key(), range)?;
        for value in [low, high] {
            let mut programme = Programme::VERTICAL;
            variable.set(value, &mut [], &mut programme);
            document.at(range, programme.check())?;
        }
        variables.push((variable, (low, high)));
    }
    Ok(variables)
}

fn design(document: &Document<'_>, file: &File, turning: Turning) -> Result<Design> {
    let load = load(document, &file.vehicle)?;
    let (mut names, mut stages, mut variables) = (Vec::new(), Vec::new(), Vec::new());
    for (index, table) in file.stages.get_ref().iter().enumerate() {
        let (stage, (least, most)) = stage(document, table)?;
        if least < most || file.steering.is_none() {
            variables.push((Variable::Propellant(index), (least, most)));
        }
        names.push(
            table
                .get_ref()
                .name
                .clone()
                .unwrap_or_else(|| format!("stage {}", index + 1)),
        );
        stages.push(stage);
    }
    let (Load::Payload(mass) | Load::LiftOffMass(mass)) = load;
    document.at(&file.stages, Vehicle::new(mass, &stages))?;
    if let Some(table) = &file.steering {
        variables.extend(steering(document, table, turning)?);
        if let Some(range) = &table.get_ref().last_stage_burn_share {
            let variable = Variable::BurnShare(stages.len() - 1);
            let (low, high) = document.ends(variable.key(), range)?;
            document.at(range, check_burn_share(low).and(check_burn_share(high)))?;
            variables.push((variable, (low, high)));
        }
    }
    let mut programme = Programme::VERTICAL;
    programme.climb_to = positive(document, "climb_to_km", &file.goal.climb_to_km)?;
    let (variables, ranges): (_, Vec<_>) = variables.into_iter().unzip();
    let design = Design {
        load,
        names,
        stages,
        programme,
        variables,
        bounds: Bounds::new(ranges)?,
    };
    document.at(&file.vehicle, design.at(design.bounds.lower()))?;
    Ok(design)
}
