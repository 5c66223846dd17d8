//! SPK kernels, read through anise.

use std::fmt::{self, Display};
use std::fs::File;
use std::io::{Read, Seek, SeekFrom};
use std::path::Path;

use anise::constants::orientations::J2000;
use anise::prelude::{Almanac, Frame, SPK};
use hifitime::Epoch;

use super::Fitted;
use crate::frame::equatorial_to_ecliptic;
use crate::time::Span;
use crate::{Body, Error, Result, State};

/// The span keeps this many seconds clear of the file's ends, which anise rounds.
const MARGIN: f64 = 1e-3;
/// The 32-bit addresses of an SPK file reach no further.
const MAX_BYTES: u64 = 16 << 30;
const RECORD: usize = 1024;
const DAMAGED: &str = "the file is truncated or damaged";

type Loaded<T> = std::result::Result<T, Box<dyn std::error::Error>>;

/// An SPK file, such as JPL's DE series. States are in the ecliptic axes of J2000.
///
/// A planet that the file lacks is replaced by its system's barycentre.
pub struct Kernel {
    path: String,
    almanac: Almanac,
}

impl Kernel {
    /// Reads the file at `path`.
    pub fn load(path: impl AsRef<Path>) -> Result<Self> {
        let name = path.as_ref().display().to_string();
        let spk = load(path.as_ref()).map_err(|reason| kernel_error(&name, reason))?;
        Ok(Self {
            path: name,
            almanac: Almanac::from_spk(spk),
        })
    }

    /// The times for which the file holds `body` and `centre`.
    pub fn span(&self, body: Body, centre: Body) -> Result<Span> {
        Ok(self.pair(body, centre)?.1)
    }

    /// The state of `body` about `centre` at `time`, in TDB seconds past J2000. This takes
    /// microseconds: for a search, use [`Self::fit`].
    pub fn state_at(&self, body: Body, centre: Body, time: f64) -> Result<State> {
        let (frames, span) = self.pair(body, centre)?;
        span.check(time)?;
        self.look_up(frames, time)
    }

    /// A fast ephemeris of `body` about `centre` over `span`.
    pub fn fit(&self, body: Body, centre: Body, span: Span) -> Result<Fitted> {
        let (frames, covered) = self.pair(body, centre)?;
        covered.check(span.start)?;
        covered.check(span.end)?;
        Fitted::new(span, |time| self.look_up(frames, time))
    }

    fn pair(&self, body: Body, centre: Body) -> Result<([Frame; 2], Span)> {
        let ((target, first), (observer, second)) = (self.find(body)?, self.find(centre)?);
        let span = Span {
            start: first.start.max(second.start) + MARGIN,
            end: first.end.min(second.end) - MARGIN,
        };
        Ok(([target, observer], span))
    }

    fn find(&self, body: Body) -> Result<(Frame, Span)> {
        let barycentre = (body.naif_id % 100 == 99).then_some(body.naif_id / 100);
        let held = |id: i32| {
            let (start, end) = self.almanac.spk_domain(id).ok()?;
            let (start, end) = (start.to_et_seconds(), end.to_et_seconds());
            Some((Frame::new(id, J2000), Span { start, end }))
        };
        (held(body.naif_id).or_else(|| held(barycentre?))).ok_or_else(|| Error::MissingBody {
            body: body.name,
            ephemeris: format!("kernel {}", self.path),
        })
    }

    fn look_up(&self, [target, observer]: [Frame; 2], time: f64) -> Result<State> {
        // Asked for ecliptic axes with only an SPK loaded, anise returns equatorial ones.
        let state = self
            .almanac
            .translate_geometric(target, observer, Epoch::from_et_seconds(time))
            .map_err(|error| kernel_error(&self.path, error))?;
        State {
            r: equatorial_to_ecliptic(&state.radius_km),
            v: equatorial_to_ecliptic(&state.velocity_km_s),
        }
        .finite_result_of("the kernel")
    }
}

impl fmt::Debug for Kernel {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Kernel").field(&self.path).finish()
    }
}

fn kernel_error(path: &str, reason: impl Display) -> Error {
    Error::File {
        path: path.to_owned(),
        reason: reason.to_string(),
    }
}

/// anise copies what it parses. So it is given the directory alone, among zeros that take up no
/// memory, and the file is then read over its copy.
fn load(path: &Path) -> Loaded<SPK> {
    let mut file = File::open(path)?;
    let size = file.metadata()?.len();
    let mut magic = Vec::new();
    (&file).take(8).read_to_end(&mut magic)?;
    if !magic.starts_with(b"DAF/SPK") && magic != b"NAIF/DAF" {
        return Err("this is not an SPK file".into());
    }
    if size > MAX_BYTES {
        return Err("the file is over the limit of 16 GiB".into());
    }
    let mut spk = SPK::parse(read_directory(&mut file, size.try_into()?)?)?;
    file.rewind()?;
    file.read_exact(&mut spk.bytes)?;
    Ok(spk)
}

/// The file with zeros in place of its data.
///
/// Walks the chain of summary records, which anise trusts, and refuses a loop, a segment past the
/// end of the file, or axes other than J2000, which anise would not rotate.
///
/// # References
/// - NAIF, *DAF Required Reading*.
fn read_directory(file: &mut File, size: usize) -> Loaded<Vec<u8>> {
    const SUMMARY: usize = 40;
    fn field<const N: usize>(
        bytes: &[u8],
        at: usize,
    ) -> std::result::Result<[u8; N], &'static str> {
        (bytes.get(at..).and_then(<[u8]>::first_chunk).copied()).ok_or(DAMAGED)
    }
    let integer = |bytes: &[u8], at| field(bytes, at).map(|raw| u32::from_le_bytes(raw) as usize);
    let whole = |bytes: &[u8], at| field(bytes, at).map(|raw| f64::from_le_bytes(raw) as usize);
    let mut fetch = |bytes: &mut [u8], start: usize, records: usize| -> Loaded<()> {
        file.seek(SeekFrom::Start(start as u64))?;
        let place = bytes.get_mut(start..start + records * RECORD);
        Ok(file.read_exact(place.ok_or(DAMAGED)?)?)
    };
    let mut bytes = vec![0; size];
    fetch(&mut bytes, 0, 1)?;
    if &field(&bytes, 88)? == b"BIG-IEEE" {
        return Err("the file is big-endian; convert it with NAIF's bingo".into());
    }
    let records = size / RECORD;
    let mut record = integer(&bytes, 76)?;
    for _ in 0..records {
        let summary_shape = (integer(&bytes, 8)?, integer(&bytes, 12)?);
        if !(2..records).contains(&record) || summary_shape != (2, 6) {
            break;
        }
        // A record of names follows each record of summaries.
        let start = (record - 1) * RECORD;
        fetch(&mut bytes, start, 2)?;
        let count = whole(&bytes, start + 16)?;
        if count > (RECORD - 24) / SUMMARY {
            break;
        }
        for summary in (0..count).map(|index| start + 24 + index * SUMMARY) {
            let (first, last) = (
                integer(&bytes, summary + 32)?,
                integer(&bytes, summary + 36)?,
            );
            if first == 0 || first > last || last > size / 8 {
                return Err(DAMAGED.into());
            }
            if integer(&bytes, summary + 24)? != J2000 as usize {
                return Err("it has a segment in axes other than J2000".into());
            }
        }
        record = whole(&bytes, start)?;
        if record == 0 {
            return Ok(bytes);
        }
    }
    Err(DAMAGED.into())
}
