//! Three published low-thrust rendezvous, beside CasADi with IPOPT and pykep. `python/thrust.py` runs those.

use anyhow::{Result, ensure};
use cpu_time::ProcessTime;
use periapse_astro_core::Body;
use periapse_astro_core::constants::{AU, DAY, G0};
use periapse_missions::{Inputs, RunOptions, Scenario};

use crate::measure::python;

const SEEDS: u64 = 10;
/// The share of the published mass by which a result may differ.
const AGREEMENT: f64 = 5e-4;

struct Transfer {
    name: &'static str,
    /// At launch, and the published optimum, kg.
    masses: [f64; 2],
    thrust_n: f64,
    specific_impulse: f64,
    days: f64,
    /// The position and velocity at each end.
    states: [[[f64; 3]; 2]; 2],
    /// The whole revolutions of the optimum, which only CasADi is told.
    revolutions: u32,
    /// CasADi's, and pykep's.
    segments: [u32; 2],
}

/// Mars and Dionysus are after Taheri and Junkins, and Venus after Jiang, Baoyin and Li.
const TRANSFERS: [Transfer; 3] = [
    Transfer {
        name: "Mars",
        masses: [1000.0, 603.935],
        thrust_n: 0.5,
        specific_impulse: 2000.0,
        days: 348.795,
        states: [
            [
                [-140699693.0, -51614428.0, 980.0],
                [9.774596, -28.07828, 0.0004337725],
            ],
            [
                [-172682023.0, 176959469.0, 7948912.0],
                [-16.427384, -14.860506, 0.0921486],
            ],
        ],
        revolutions: 0,
        segments: [100, 20],
    },
    Transfer {
        name: "Venus",
        masses: [1500.0, 1290.57],
        thrust_n: 0.33,
        specific_impulse: 3800.0,
        days: 1000.0,
        states: [
            [
                [145234429.927, 35542120.35154, -249.9862697044],
                [-7.576177230585, 28.83134225945, 0.0004476600708029],
            ],
            [
                [-49025885.07049, 95580652.67361, 4137770.889074],
                [-31.27862435766, -16.17890808052, 1.583744725256],
            ],
        ],
        revolutions: 3,
        segments: [200, 30],
    },
    Transfer {
        name: "Dionysus",
        masses: [4000.0, 2718.33],
        thrust_n: 0.32,
        specific_impulse: 3000.0,
        days: 3534.0,
        states: [
            [
                [-3637871.081, 147099798.784, -2261.441],
                [-30.265097, -0.8486854, 5.05e-05],
            ],
            [
                [-302452014.884, 316097179.632, 82872290.0755],
                [-4.533473, -13.110309, 0.656163],
            ],
        ],
        revolutions: 5,
        segments: [300, 40],
    },
];

impl Transfer {
    fn scenario(&self) -> String {
        let Self {
            thrust_n,
            specific_impulse,
            days,
            ..
        } = self;
        let ([[r0, v0], [r1, v1]], mass, arrival) = (self.states, self.masses[0], 2451545.0 + days);
        format!(
            "kind = 'mga-low-thrust'
            craft = {{ mass_kg = {mass}, thrust_n = {thrust_n}, specific_impulse_s = {specific_impulse} }}
            launch = {{ from = 'Start', earliest = 'JD 2451545 TDB', latest = 'JD 2451545 TDB' }}
            legs = [{{ to = 'End', tof_days = {days} }}]
            arrival.kind = 'rendezvous'
            bodies.Start.state = {{ epoch = 'JD 2451545 TDB', r_km = {r0:?}, v_km_s = {v0:?} }}
            bodies.End.state = {{ epoch = 'JD {arrival} TDB', r_km = {r1:?}, v_km_s = {v1:?} }}"
        )
    }

    fn agrees(&self, mass: f64) -> bool {
        (mass / self.masses[1] - 1.0).abs() < AGREEMENT
    }

    /// The least mass over the seeds, and the mean CPU seconds from the file's text to a verified result.
    fn ours(&self) -> Result<[f64; 2]> {
        let (begun, mut least) = (ProcessTime::now(), f64::INFINITY);
        for seed in 0..SEEDS {
            let mission =
                Scenario::parse(&self.scenario(), self.name)?.mission(&Inputs::default())?;
            let result = mission.run(RunOptions::default().seed(seed).threads(1))?;
            ensure!(
                result.verified,
                "{} is not verified on seed {seed}",
                self.name
            );
            least = least.min(result.objective);
        }
        Ok([least, begun.elapsed().as_secs_f64() / SEEDS as f64])
    }

    /// For each of a peer's starts: the mass, and the CPU seconds without and with the building of the problem.
    fn theirs(&self, peer: &str, segments: u32) -> Result<Vec<[f64; 3]>> {
        let speed = (Body::SUN.mu / AU).sqrt();
        let mut numbers = vec![
            segments.into(),
            self.revolutions.into(),
            self.days * DAY * speed / AU,
            1e-3 * self.thrust_n / self.masses[0] * AU / (speed * speed),
            self.specific_impulse * G0 / speed,
        ];
        for [r, v] in self.states {
            numbers.extend(
                r.map(|it| it / AU)
                    .into_iter()
                    .chain(v.map(|it| it / speed)),
            );
        }
        let mut arguments = vec![peer.to_owned()];
        arguments.extend(numbers.iter().map(f64::to_string));
        let printed = python("thrust.py", &arguments)?;
        let numbers: Vec<f64> = printed
            .split_whitespace()
            .map(str::parse)
            .collect::<Result<_, _>>()?;
        let start = |&[share, solver, whole]: &[f64; 3]| [share * self.masses[0], solver, whole];
        Ok(numbers.as_chunks().0.iter().map(start).collect())
    }
}

pub fn rendezvous() -> Result<()> {
    for transfer in &TRANSFERS {
        let (name, [mass, ours]) = (transfer.name, transfer.ours()?);
        ensure!(transfer.agrees(mass), "we reach {name} with {mass} kg");
        println!("{name:<9}Periapse {mass:>9.3} kg {ours:>7.3} CPU-s");
        for (peer, segments) in ["casadi", "pykep"].into_iter().zip(transfer.segments) {
            let starts = transfer.theirs(peer, segments)?;
            let best = starts.iter().map(|it| it[0]).fold(f64::NAN, f64::max);
            let [solver, seconds] =
                [1, 2].map(|at| starts.iter().map(|it| it[at]).sum::<f64>() / starts.len() as f64);
            let count =
                |holds: &dyn Fn(f64) -> bool| starts.iter().filter(|it| holds(it[0])).count();
            println!(
                "{:9}{peer:<9}{best:>9.3} kg {seconds:>7.3} CPU-s a start {:>6.1}×, in its solver {:>5.1}×   \
                 {segments} segments; of {} starts, {} arrive and {} at the optimum",
                "",
                seconds / ours,
                solver / ours,
                starts.len(),
                count(&f64::is_finite),
                count(&|mass| transfer.agrees(mass)),
            );
        }
    }
    Ok(())
}
