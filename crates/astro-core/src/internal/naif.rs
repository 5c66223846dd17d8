//! NAIF's integer codes for bodies and barycentres, and their names.
//!
//! # References
//! - NAIF, *NAIF Integer ID codes*.

use crate::Body;

/// The code of the solar system's barycentre. Those of the planets' systems are 1 to 9.
pub const SOLAR_SYSTEM_BARYCENTRE: i32 = 0;

/// The code of a built-in body or a barycentre, by its name in any letter case: `Mars`,
/// `Mars barycentre`, `EARTH_BARYCENTER`, `EMB`, `SSB`.
pub fn code_of(name: &str) -> Option<i32> {
    let name = name.to_lowercase().replace(['_', '-'], " ");
    let words: Vec<_> = name.split_whitespace().collect();
    match words[..] {
        ["ssb"] | ["solar", "system", "barycenter" | "barycentre"] => Some(SOLAR_SYSTEM_BARYCENTRE),
        ["emb"] | ["earth", "moon", "barycenter" | "barycentre"] => Some(3),
        [planet, "barycenter" | "barycentre"] => {
            Some(Body::from_name(planet)?.barycentre().naif_id).filter(|code| *code < 10)
        }
        [body] => Some(Body::from_name(body)?.naif_id),
        _ => None,
    }
}

/// The built-in body with this code, or the planet and moons whose barycentre has it.
pub fn body_of(code: i32) -> Option<Body> {
    let with_barycentre = |body: &Body| [*body, body.barycentre()];
    (Body::ALL.iter().flat_map(with_barycentre)).find(|body| body.naif_id == code)
}

/// A code as messages give it: `Mars (499)`, `Mars barycentre (4)` or `body 2162173`.
pub fn describe(code: i32) -> String {
    match (code, body_of(code)) {
        (SOLAR_SYSTEM_BARYCENTRE, _) => "the solar system's barycentre (0)".to_owned(),
        (1..=9, Some(body)) => format!("{} barycentre ({code})", body.name),
        (_, Some(body)) => format!("{} ({code})", body.name),
        (_, None) => format!("body {code}"),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_and_codes_go_both_ways() {
        let names = ["SSB", "EARTH-MOON BARYCENTER", "mars_barycentre", "Titan"];
        assert_eq!(names.map(code_of), [0, 3, 4, 606].map(Some));
        assert_eq!(code_of("Titan barycentre"), None);
        assert_eq!(describe(4), "Mars barycentre (4)");
        assert_eq!(
            body_of(5).map(|body| body.mu),
            Some(Body::JUPITER.system_mu)
        );
    }
}
