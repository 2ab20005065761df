//! Fails unless 99% of 1,000 simulated machines, drawn from all the tolerances, calibrate and then
//! finish 100 runs with no fault.

#[path = "../tests/simulated/varied.rs"]
mod varied;

use std::process::ExitCode;

use croupier_simulator::Variation;

const MACHINES: u64 = 1000;
const RUNS: usize = 100;

fn main() -> ExitCode {
    let program = varied::five_card();
    let trial = |seed| {
        varied::calibrate_and_run(Variation::draw(seed), &program, RUNS)
            .inspect_err(|fault| println!("machine {seed}, {fault}"))
            .ok()
    };
    let half = |first| (first..MACHINES).step_by(2).filter_map(trial);
    let sound: Vec<_> = std::thread::scope(|scope| {
        let odd = scope.spawn(|| half(1).collect::<Vec<_>>());
        let even: Vec<_> = half(0).collect();
        even.into_iter().chain(odd.join().unwrap()).collect()
    });
    let visits: usize = sound.iter().map(|times| times.visits).sum();
    let seconds: f64 = sound.iter().map(|times| times.seconds).sum();
    let longest = sound
        .iter()
        .map(|times| times.calibration)
        .max()
        .unwrap_or_default();
    println!(
        "{} of {MACHINES} machines calibrated and finished {RUNS} runs",
        sound.len()
    );
    println!(
        "Modelled: {:.2} s a visit, {:.1} s a run, and at most {longest:.0?} to calibrate",
        seconds / visits as f64,
        seconds / (sound.len() * RUNS) as f64,
    );
    ExitCode::from(u8::from(100 * (sound.len() as u64) < 99 * MACHINES))
}
