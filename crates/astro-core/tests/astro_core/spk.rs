//! Writes small SPK files, for the tests of this crate and of those above it.
#![allow(dead_code)]

use std::f64::consts::PI;
use std::path::{Path, PathBuf};

use periapse_astro_core::State;

pub const J2000: i32 = 1;
pub const ECLIPJ2000: i32 = 17;

#[derive(Clone)]
pub struct Segment {
    pub target: i32,
    pub centre: i32,
    pub frame: i32,
    pub data_type: i32,
    pub span: [f64; 2],
    pub data: Vec<f64>,
}

pub fn components(State { r, v }: State) -> [f64; 6] {
    [r.x, r.y, r.z, v.x, v.y, v.z]
}

impl Segment {
    /// In ecliptic axes.
    pub fn new([target, centre]: [i32; 2], span: [f64; 2], data_type: i32, data: Vec<f64>) -> Self {
        Self {
            target,
            centre,
            frame: ECLIPJ2000,
            data_type,
            span,
            data,
        }
    }

    /// Chebyshev series of `path`, of type 2 or 3, in records of at most `step` seconds.
    pub fn chebyshev(
        codes: [i32; 2],
        span: [f64; 2],
        (data_type, step): (i32, f64),
        path: impl Fn(f64) -> State,
    ) -> Self {
        const TERMS: usize = 14;
        let count = ((span[1] - span[0]) / step).ceil();
        let (length, axes) = ((span[1] - span[0]) / count, 3 * (data_type as usize - 1));
        let angles: [f64; TERMS] = std::array::from_fn(|k| PI * (k as f64 + 0.5) / TERMS as f64);
        let mut data = Vec::new();
        for index in 0..count as usize {
            let middle = span[0] + (index as f64 + 0.5) * length;
            let states = angles.map(|angle| components(path(middle + 0.5 * length * angle.cos())));
            data.extend([middle, 0.5 * length]);
            for (axis, n) in (0..axes).flat_map(|axis| (0..TERMS).map(move |n| (axis, n))) {
                let terms = states.iter().zip(angles);
                let sum: f64 = terms.map(|(y, a)| y[axis] * (n as f64 * a).cos()).sum();
                data.push(sum * if n == 0 { 1.0 } else { 2.0 } / TERMS as f64);
            }
        }
        data.extend([span[0], length, (2 + axes * TERMS) as f64, count]);
        Self::new(codes, span, data_type, data)
    }
}

/// The bytes of a file, with three summaries a record so that a few make a chain.
pub fn bytes(segments: &[Segment], is_big_endian: bool) -> Vec<u8> {
    let integer = |n: i32| {
        if is_big_endian {
            n.to_be_bytes()
        } else {
            n.to_le_bytes()
        }
    };
    let number = |x: f64| {
        if is_big_endian {
            x.to_be_bytes()
        } else {
            x.to_le_bytes()
        }
    };
    let records = segments.len().div_ceil(3);
    let mut file = [&b"DAF/SPK "[..], &integer(2), &integer(6), &[b' '; 60]].concat();
    file.extend([2, 2 * records as i32, 0].into_iter().flat_map(integer));
    file.extend(if is_big_endian {
        b"BIG-IEEE"
    } else {
        b"LTL-IEEE"
    });
    let mut address = 128 * (1 + 2 * records as i32) + 1;
    for (index, group) in segments.chunks(3).enumerate() {
        file.resize(1024 * (1 + 2 * index), 0);
        let next = if index + 1 < records {
            2 * index + 4
        } else {
            0
        };
        let control = [next, 2 * index, group.len()];
        file.extend(control.into_iter().flat_map(|n| number(n as f64)));
        for it in group {
            let last = address + it.data.len() as i32 - 1;
            file.extend(it.span.into_iter().flat_map(number));
            let integers = [it.target, it.centre, it.frame, it.data_type, address, last];
            file.extend(integers.into_iter().flat_map(integer));
            address = last + 1;
        }
    }
    file.resize(1024 * (1 + 2 * records), 0);
    file.extend(
        segments
            .iter()
            .flat_map(|it| &it.data)
            .flat_map(|&x| number(x)),
    );
    file
}

pub fn write(folder: &Path, name: &str, segments: &[Segment]) -> PathBuf {
    let path = folder.join(name);
    std::fs::write(&path, bytes(segments, false)).unwrap();
    path
}
