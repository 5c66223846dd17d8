//! The `[[controllers]]` of a scenario.

use std::collections::BTreeMap;

use periapse_astro_core::check;
use periapse_dynamics::feedback::{
    Defuzzification, Fuzzy, Membership, Proportional, ProportionalDerivative,
};
use serde::Deserialize;
use toml::Spanned;

use crate::Result;
use crate::families::station_keeping::model::{ControlLaw, Gain, UnitLaw};
use crate::input::{Document, Name, Range};

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct ControllerTable {
    kind: Name,
    name: Option<String>,
    kp_n_per_m: Option<Spanned<Range>>,
    kd_n_s_per_m: Option<Spanned<Range>>,
    thrust_n: Option<Spanned<Range>>,
    error_m: Option<Spanned<Range>>,
    rate_m_s: Option<Spanned<Range>>,
    sets: Option<Spanned<BTreeMap<String, Spanned<Shape>>>>,
    rules: Option<Spanned<Vec<Spanned<RuleTable>>>>,
    defuzzification: Option<Name>,
}

#[derive(Deserialize)]
#[serde(rename_all = "lowercase")]
enum Shape {
    Rising([f64; 2]),
    Falling([f64; 2]),
    Triangle([f64; 3]),
    Trapezoid([f64; 4]),
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct RuleTable {
    error: Option<Name>,
    rate: Option<Name>,
    thrust: f64,
}

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    FreeDrift,
    P,
    Pd,
    FuzzyP,
    FuzzyPd,
    Fuzzy,
}

const KINDS: [(&str, Kind); 6] = [
    ("free-drift", Kind::FreeDrift),
    ("p", Kind::P),
    ("pd", Kind::Pd),
    ("fuzzy-p", Kind::FuzzyP),
    ("fuzzy-pd", Kind::FuzzyPd),
    ("fuzzy", Kind::Fuzzy),
];

pub(super) fn read(
    document: &Document<'_>,
    tables: &Spanned<Vec<Spanned<ControllerTable>>>,
) -> Result<Vec<ControlLaw>> {
    let count = tables.get_ref().len();
    let name = "the number of controllers";
    document.at(
        tables,
        check::that(
            (1..=32).contains(&count),
            name,
            count as f64,
            "from 1 to 32",
        ),
    )?;
    let mut laws: Vec<ControlLaw> = Vec::new();
    for table in tables.get_ref() {
        let law = law(document, table)?;
        if laws.iter().any(|other| other.name == law.name) {
            let rule = format!(
                "two controllers are called `{}`: give one a `name`",
                law.name
            );
            return document.at(table, Err(rule));
        }
        laws.push(law);
    }
    Ok(laws)
}

fn law(document: &Document<'_>, place: &Spanned<ControllerTable>) -> Result<ControlLaw> {
    let table = place.get_ref();
    let kind = document.choose("kind of controller", &table.kind, &KINDS)?;
    let rule = "`sets`, `rules` and `defuzzification` are for a controller of kind `fuzzy`";
    document.only_if(kind == Kind::Fuzzy, &table.sets, rule)?;
    document.only_if(kind == Kind::Fuzzy, &table.rules, rule)?;
    document.only_if(kind == Kind::Fuzzy, &table.defuzzification, rule)?;
    let scales = [Gain::Thrust, Gain::Error, Gain::Rate];
    let (name, law, needed): (_, _, &[Gain]) = match kind {
        Kind::FreeDrift => ("free drift", UnitLaw::FreeDrift, &[]),
        Kind::P => (
            "P",
            UnitLaw::Proportional(Proportional::new(1.0)?),
            &[Gain::Kp],
        ),
        Kind::Pd => {
            let law = ProportionalDerivative::new(1.0, 1.0)?;
            (
                "PD",
                UnitLaw::ProportionalDerivative(law),
                &[Gain::Kp, Gain::Kd],
            )
        }
        Kind::FuzzyP => (
            "fuzzy P",
            UnitLaw::Fuzzy(Fuzzy::proportional(1.0, 1.0)?),
            &scales[..2],
        ),
        Kind::FuzzyPd => (
            "fuzzy PD",
            UnitLaw::Fuzzy(Fuzzy::proportional_derivative(1.0, 1.0, 1.0)?),
            &scales,
        ),
        Kind::Fuzzy => ("fuzzy", UnitLaw::Fuzzy(fuzzy(document, place)?), &scales),
    };
    let mut gains = Vec::new();
    for (gain, range) in [
        (Gain::Kp, &table.kp_n_per_m),
        (Gain::Kd, &table.kd_n_s_per_m),
        (Gain::Thrust, &table.thrust_n),
        (Gain::Error, &table.error_m),
        (Gain::Rate, &table.rate_m_s),
    ] {
        let (key, is_needed) = (gain.key(), needed.contains(&gain));
        match document.only_if(is_needed, range, &format!("{name} has no `{key}`"))? {
            Some(range) => gains.push((gain, logarithms(document, key, range)?)),
            None if is_needed => return document.at(place, Err(format!("missing key `{key}`"))),
            None => {}
        }
    }
    let name = table.name.as_deref().unwrap_or(name).to_owned();
    Ok(ControlLaw { name, law, gains })
}

fn logarithms(
    document: &Document<'_>,
    key: &'static str,
    range: &Spanned<Range>,
) -> Result<(f64, f64)> {
    let (low, high) = document.ends(key, range)?;
    for gain in [low, high] {
        let holds = (1e-30..=1e30).contains(&gain);
        document.at(range, check::that(holds, key, gain, "from 1e-30 to 1e30"))?;
    }
    Ok((low.log10(), high.log10()))
}

fn fuzzy(document: &Document<'_>, place: &Spanned<ControllerTable>) -> Result<Fuzzy<2>> {
    let table = place.get_ref();
    let Some((shapes, rules)) = table.sets.as_ref().zip(table.rules.as_ref()) else {
        return document.at(
            place,
            Err("a controller of kind `fuzzy` needs `sets` and `rules`"),
        );
    };
    let mut sets = Vec::new();
    for (name, shape) in shapes.get_ref() {
        let set = match *shape.get_ref() {
            Shape::Rising([from, to]) => Membership::rising(from, to),
            Shape::Falling([from, to]) => Membership::falling(from, to),
            Shape::Triangle([from, peak, to]) => Membership::triangle(from, peak, to),
            Shape::Trapezoid(corners) => Membership::trapezoid(corners),
        };
        sets.push((name.as_str(), document.at(shape, set)?));
    }
    let methods = [
        ("weighted-sum", Defuzzification::WeightedSum),
        ("weighted-average", Defuzzification::WeightedAverage),
    ];
    let method = table
        .defuzzification
        .as_ref()
        .map(|name| document.choose("defuzzification", name, &methods));
    let mut system = Fuzzy::new(method.transpose()?.unwrap_or_default());
    let count = rules.get_ref().len();
    let name = "the number of rules";
    document.at(
        rules,
        check::that(
            (1..=100).contains(&count),
            name,
            count as f64,
            "from 1 to 100",
        ),
    )?;
    let set = |name: &Option<Name>| {
        name.as_ref()
            .map(|name| document.choose("set", name, &sets))
            .transpose()
    };
    for rule in rules.get_ref() {
        let RuleTable {
            error,
            rate,
            thrust,
        } = rule.get_ref();
        system = document.at(rule, system.rule([set(error)?, set(rate)?], *thrust))?;
    }
    Ok(system)
}
