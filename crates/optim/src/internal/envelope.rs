//! What every checkpoint file is wrapped in: a header that names its format, the CRC-32 of the body
//! as a little-endian `u32`, and the body.

use std::io;
use std::path::Path;

use super::whole_file;

/// Why a checkpoint of other bounds or another objective is refused.
pub const OTHER_PROBLEM: &str = "it belongs to another problem";

/// Replaces the file at `path`, whole or not at all.
pub fn write(path: &Path, header: &[u8], body: &[u8]) -> io::Result<()> {
    let checksum = crc32fast::hash(body).to_le_bytes();
    whole_file::write_with(path, |file| {
        [header, &checksum, body]
            .iter()
            .try_for_each(|part| file.write_all(part))
    })
}

/// The body of what follows the header, or why the file is damaged.
pub fn body(rest: &[u8]) -> Result<&[u8], &'static str> {
    let (checksum, body) =
        (rest.split_first_chunk()).ok_or("it is damaged: the file is cut short")?;
    (u32::from_le_bytes(*checksum) == crc32fast::hash(body))
        .then_some(body)
        .ok_or("it is damaged: the checksum does not match")
}
