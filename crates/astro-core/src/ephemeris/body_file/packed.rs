//! The Minor Planet Center's packed numbers and designations.
//!
//! # References
//! - MPC, *Packed Provisional and Permanent Designations*.

/// The first number written with a tilde.
const FIRST_TILDE: u32 = 620_000;
/// The first cycle of second letters written with an underscore.
const FIRST_EXTENDED_CYCLE: u32 = 620;
const SECOND_LETTERS: &[u8; 25] = b"ABCDEFGHJKLMNOPQRSTUVWXYZ";

/// `(433)` for `00433`, `2004 MN4` for `K04M04N`, `1P` for `0001P`, `C/1995 O1` for `CJ95O010`.
pub(super) fn unpack(packed: &str) -> Option<String> {
    match packed.as_bytes() {
        [b'~', rest @ ..] if rest.len() == 4 => Some(format!("({})", FIRST_TILDE + base_62(rest)?)),
        [number @ .., kind @ (b'P' | b'D' | b'I')] if number.len() == 4 => {
            Some(format!("{}{}", decimal(number)?, char::from(*kind)))
        }
        number if number.len() == 5 => Some(format!("({})", count(number)?)),
        [kind @ (b'A' | b'C' | b'D' | b'I' | b'P' | b'X'), rest @ ..] if rest.len() == 7 => {
            Some(format!("{}/{}", char::from(*kind), provisional(rest)?))
        }
        other => provisional(other),
    }
}

fn provisional(packed: &[u8]) -> Option<String> {
    let (start, end) = <&[u8; 7]>::try_from(packed).ok()?.split_at(3);
    let (year, half_month, second, cycle) = match *start {
        [survey @ (b'P' | b'T'), part @ (b'L' | b'1'..=b'3'), b'S'] => {
            let (survey, part) = (char::from(survey), char::from(part));
            return Some(format!("{} {survey}-{part}", decimal(end)?));
        }
        [b'_', year, half_month] => {
            let order = base_62(end)?;
            let (second, cycle) = (SECOND_LETTERS[order as usize % 25], order / 25);
            let year = 2000 + base_62(&[year])?;
            (year, half_month, second, FIRST_EXTENDED_CYCLE + cycle)
        }
        [b'A'..=b'L', ..] => (count(start)?, end[0], end[3], count(&end[1..3])?),
        _ => return None,
    };
    let half_month = Some(char::from(half_month)).filter(char::is_ascii_uppercase)?;
    match char::from(second) {
        '0' => Some(format!("{year} {half_month}{cycle}")),
        fragment @ 'a'..='z' => {
            let fragment = fragment.to_ascii_uppercase();
            Some(format!("{year} {half_month}{cycle}-{fragment}"))
        }
        second @ 'A'..='Z' if cycle == 0 => Some(format!("{year} {half_month}{second}")),
        second @ 'A'..='Z' => Some(format!("{year} {half_month}{second}{cycle}")),
        _ => None,
    }
}

/// A decimal number whose first digit is in base 62.
fn count(digits: &[u8]) -> Option<u32> {
    let (first, rest) = digits.split_at(1);
    Some(base_62(first)? * 10_u32.pow(rest.len() as u32) + decimal(rest)?)
}

fn decimal(digits: &[u8]) -> Option<u32> {
    let append = |sum: u32, &digit: &u8| Some(10 * sum + char::from(digit).to_digit(10)?);
    digits.iter().try_fold(0, append)
}

fn base_62(digits: &[u8]) -> Option<u32> {
    let append = |sum: u32, &digit: &u8| {
        let lower_case = if digit.is_ascii_lowercase() { 26 } else { 0 };
        Some(62 * sum + char::from(digit).to_digit(36)? + lower_case)
    };
    digits.iter().try_fold(0, append)
}
