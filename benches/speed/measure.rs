//! The wall time and the peak memory of a process.

use std::process::{Command, Stdio};
use std::time::Instant;
use wait4::Wait4;

pub type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

#[derive(Clone, Copy)]
pub struct Cost {
    seconds: f64,
    megabytes: f64,
}

/// Fails unless the command succeeds, since a refusal can be quick.
pub fn run(command: &mut Command) -> Result<Cost> {
    let start = Instant::now();
    let spawned = command.stdout(Stdio::null()).stderr(Stdio::null()).spawn();
    let used = spawned.map_err(|error| format!("cannot start {:?}: {error}", command.get_program()))?.wait4()?;
    let cost = Cost { seconds: start.elapsed().as_secs_f64(), megabytes: used.rusage.maxrss as f64 / 1e6 };
    if used.status.success() { Ok(cost) } else { Err(format!("{command:?} ends with {}", used.status).into()) }
}

/// Of the times and of the memories, each on its own.
pub fn median(costs: Vec<Cost>) -> Cost {
    let middle = |figure: fn(&Cost) -> f64| {
        let mut figures: Vec<f64> = costs.iter().map(figure).collect();
        figures.sort_by(f64::total_cmp);
        figures[figures.len() / 2]
    };
    Cost { seconds: middle(|cost| cost.seconds), megabytes: middle(|cost| cost.megabytes) }
}

impl Cost {
    /// Both ratios, as cells of a table.
    pub fn over(self, other: Cost) -> String {
        format!("{:.2}× | {:.1}×", self.seconds / other.seconds, self.megabytes / other.megabytes)
    }
}

impl std::fmt::Display for Cost {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(out, "{:.3} s | {:.0} MB", self.seconds, self.megabytes)
    }
}
