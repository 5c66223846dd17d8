//! An orbit ephemeris message, as a body.

use super::entry::Held;
use super::orbit::on_path;
use crate::Result;
use crate::ephemeris::Oem;
use crate::internal::text::file_error;

pub(super) fn recognises(head: &str) -> bool {
    head.to_ascii_uppercase().contains("CCSDS_OEM_VERS")
}

pub(super) fn read(text: &str, path: &str) -> Result<Held> {
    let oem = Oem::parse(text)?;
    let Some(centre) = oem.centre_code() else {
        let reason = format!(
            "CENTER_NAME is `{:.40}`, but must be the Sun, a planet, a major moon, a barycentre \
             or a NAIF code",
            oem.centre()
        );
        return Err(file_error(path, reason));
    };
    let name = oem.object().to_owned();
    Ok(Held {
        aliases: oem.id().map(str::to_owned).into_iter().collect(),
        body: Ok(on_path(&name, centre, oem)),
        name,
    })
}
