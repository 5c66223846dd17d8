//! The `[[controllers]]` of a scenario.

use std::collections::BTreeMap;

use periapse_astro_core::check;
use periapse_dynamics::feedback::{Defuzzification, Fuzzy, Membership};
use serde::Deserialize;
use toml::Spanned;

use crate::Result;
use crate::families::station_keeping::model::{ControlLaw, Gain};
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
    place: &Spanned<ControllerTable>,
) -> Result<ControlLaw> {
    let table = place.get_ref();
    let kind = document.choose("kind of controller", &table.kind, &KINDS)?;
    let rule = "`sets`, `rules` and `defuzzification` are for a controller of kind `fuzzy`";
    document.only_if(kind == Kind::Fuzzy, &table.sets, rule)?;
    document.only_if(kind == Kind::Fuzzy, &table.rules, rule)?;
    document.only_if(kind == Kind::Fuzzy, &table.defuzzification, rule)?;
    let given = [
        (Gain::Kp, &table.kp_n_per_m),
        (Gain::Kd, &table.kd_n_s_per_m),
        (Gain::Thrust, &table.thrust_n),
        (Gain::Error, &table.error_m),
        (Gain::Rate, &table.rate_m_s),
    ];
    // A key that is missing is refused below, once the law has said which it has.
    let [kp, kd, thrust, error, rate] = given.map(|(_, range)| {
        range
            .as_ref()
            .map_or(1.0..=1.0, |it| (*it.get_ref()).into())
    });
    let law = match kind {
        Kind::FreeDrift => ControlLaw::free_drift(),
        Kind::P => ControlLaw::p(kp),
        Kind::Pd => ControlLaw::pd(kp, kd),
        Kind::FuzzyP => ControlLaw::fuzzy_p(thrust, error),
        Kind::FuzzyPd => ControlLaw::fuzzy_pd(thrust, error, rate),
        Kind::Fuzzy => ControlLaw::fuzzy(fuzzy(document, place)?, thrust, error, rate),
    };
    for (gain, range) in given {
        let (key, is_needed) = (gain.key(), law.gains.iter().any(|(own, _)| *own == gain));
        document.only_if(is_needed, range, &format!("{} has no `{key}`", law.name))?;
        if is_needed && range.is_none() {
            return document.at(place, Err(format!("missing key `{key}`")));
        }
    }
    Ok(table
        .name
        .as_deref()
        .into_iter()
        .fold(law, ControlLaw::name))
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
