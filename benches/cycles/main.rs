//! Times the machine and the solvers at sizes that grow tenfold, and prints a Markdown table.
//!
//! `cargo bench --bench cycles -- TEXT` measures only the rows whose names contain the text.

#[path = "../speed/measure.rs"]
mod measure;

use measure::{Cost, Result, median};
use std::process::Command;
use tempfile::TempDir;

const RUNS: usize = 5;
const CELLS: &[u64] = &[10_000, 100_000, 1_000_000];

/// A name, the sizes, a command, and an expression in which `N` stands for the size. It must give `true`.
const ROWS: &[(&str, &[u64], &str, &str)] = &[
    (
        "`later` steps",
        &[1_000_000, 10_000_000],
        "eval",
        "case runFor N (sumTo N 0) of λ { (just s) → 2 * s == N * suc N ; _ → false }",
    ),
    ("An element of a shared stream", &[1_000_000, 10_000_000], "eval", "nth N naturals == N"),
    ("`exists` (`iterator`)", CELLS, "eval", "not (exists (_== 0) (cycle N))"),
    ("`filter` (`constructor`)", CELLS, "eval", "nth (N div 2) (filter isEven (cycle N)) == 2"),
    ("`all` (`trace`)", &[30_000, 300_000], "eval", "allTraced (cycle N)"),
    ("`all` (`search`)", &[30_000, 300_000], "solve", "allSearched (cycle N)"),
    ("A random walk (`gaussian`)", &[1_000, 10_000], "eval", "wins N 1 Q.Fraction.== 1 / N"),
    ("A walk on a grid (`gaussian`)", &[200], "eval", "isNearQuarter (exits N (N div 2) (N div 2))"),
];

fn cost(cache: &TempDir, command: &str, expression: &str) -> Result<Cost> {
    let mut rondeau = Command::new(env!("CARGO_BIN_EXE_rondeau"));
    let file = concat!(env!("CARGO_MANIFEST_DIR"), "/benches/cycles/Cycles.agda");
    rondeau.args([command, file, expression, "--fuel", "1000000000"]).env("RONDEAU_CACHE_DIR", cache.path());
    let output = rondeau.output()?;
    if output.stdout != b"true\n" {
        return Err(format!("`{expression}` is not true: {output:?}").into());
    }
    Ok(median((0..RUNS).map(|_| measure::run(&mut rondeau)).collect::<Result<_>>()?))
}

fn main() -> Result<()> {
    let only = std::env::args().skip(1).find(|argument| !argument.starts_with("--")).unwrap_or_default();
    let cache = TempDir::new()?;
    println!("| Run | Size | Time | Memory | Time grows | Memory grows |\n|{}", " --- |".repeat(6));
    for (name, sizes, command, expression) in ROWS.iter().filter(|(name, ..)| name.contains(&only)) {
        let mut smaller = None;
        for size in *sizes {
            let cost = cost(&cache, command, &expression.replace('N', &size.to_string()))?;
            let growth = smaller.replace(cost).map_or("|".into(), |smaller| cost.over(smaller));
            println!("| {name} | {size} | {cost} | {growth} |");
        }
    }
    Ok(())
}
