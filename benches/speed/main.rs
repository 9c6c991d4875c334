//! Runs `rondeau` and an installed Agda in turn on the same inputs, and prints the ratios as Markdown.
//!
//! `cargo bench --bench speed -- --help` lists the options.

mod inputs;
mod measure;

use clap::Parser;
use measure::{Cost, Result, median};
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;
use tempfile::TempDir;

#[derive(Parser)]
struct Args {
    /// Further files to compare on, which import nothing but `Agda.*`
    files: Vec<PathBuf>,
    /// The Agda to compare with
    #[arg(long, default_value = "agda")]
    agda: PathBuf,
    /// The `rondeau` to measure
    #[arg(long, default_value = env!("CARGO_BIN_EXE_rondeau"))]
    rondeau: PathBuf,
    /// The folder of the standard library that holds `Data/`
    #[arg(long, value_name = "DIR")]
    stdlib: Option<PathBuf>,
    /// A file that names the modules of the standard library to check, one a line [default: all that rondeau accepts]
    #[arg(long, value_name = "FILE", requires = "stdlib")]
    modules: Option<PathBuf>,
    /// Each figure is the median of this many runs
    #[arg(long, default_value_t = 3, value_parser = clap::value_parser!(u8).range(1..))]
    runs: u8,
    /// Measure only the rows whose names contain this
    #[arg(long, value_name = "TEXT", default_value = "")]
    only: String,
    /// Check the single files under `--safe`, so that the kernel computes too
    #[arg(long)]
    safe: bool,
    /// Measure only how `rondeau` scales, which needs no Agda
    #[arg(long)]
    scaling: bool,
    /// Cargo passes this.
    #[arg(long, hide = true)]
    bench: bool,
}

/// A fresh folder for sources, with the caches of both checkers inside it.
struct Bench<'a> {
    args: &'a Args,
    folder: TempDir,
    /// Given to each checker that runs.
    flags: &'a [&'a str],
}

impl<'a> Bench<'a> {
    fn new(args: &'a Args) -> Result<Bench<'a>> {
        Ok(Bench { args, folder: TempDir::new()?, flags: &[] })
    }

    fn path(&self, name: impl AsRef<Path>) -> PathBuf {
        self.folder.path().join(name)
    }

    fn command(&self, program: &Path) -> Command {
        let mut command = Command::new(program.canonicalize().unwrap_or_else(|_| program.to_owned()));
        command.current_dir(self.folder.path()).env("RONDEAU_CACHE_DIR", self.path(".cache"));
        command
    }

    fn rondeau(&self, file: &str, jobs: &str) -> Result<Cost> {
        measure::run(
            self.command(&self.args.rondeau).args(["check", "--no-libraries", "--jobs", jobs, file]).args(self.flags),
        )
    }

    fn agda(&self, file: &str) -> Result<Cost> {
        measure::run(self.command(&self.args.agda).args(["--no-libraries", "-i", ".", file]).args(self.flags))
    }

    /// Removes all that either checker has stored.
    fn forget(&self) -> Result<()> {
        let is_stored = |file: &PathBuf| file.starts_with(".cache") || file.extension().is_some_and(|it| it == "agdai");
        Ok(files_below(self.folder.path())?
            .into_iter()
            .filter(is_stored)
            .try_for_each(|file| fs::remove_file(self.path(file)))?)
    }

    /// Prints a row. `prepare` runs before each pair of runs.
    fn compare(&self, row: &str, file: &str, prepare: impl Fn(u8) -> Result<()>) -> Result<()> {
        let (mut ours, mut theirs) = (Vec::new(), Vec::new());
        for run in 0..self.args.runs {
            prepare(run)?;
            ours.push(self.rondeau(file, "1")?);
            theirs.push(self.agda(file)?);
        }
        let (ours, theirs) = (median(ours), median(theirs));
        println!("| {row} | {ours} | {theirs} | {} |", theirs.over(ours));
        Ok(())
    }

    fn alone(&self, file: &str, jobs: &str) -> Result<Cost> {
        let cold = |_| self.forget().and_then(|()| self.rondeau(file, jobs));
        Ok(median((0..self.args.runs).map(cold).collect::<Result<_>>()?))
    }
}

/// Relative to `top`.
fn files_below(top: &Path) -> Result<Vec<PathBuf>> {
    let (mut files, mut folders) = (Vec::new(), vec![top.to_owned()]);
    while let Some(folder) = folders.pop() {
        for entry in folder.read_dir()? {
            let path = entry?.path();
            if path.is_dir() { folders.push(path) } else { files.push(path.strip_prefix(top)?.to_owned()) }
        }
    }
    Ok(files)
}

fn single_file(args: &Args, file: &str, text: &str) -> Result<()> {
    if !file.contains(&args.only) {
        return Ok(());
    }
    let bench = Bench { flags: if args.safe { &["--safe"] } else { &[] }, ..Bench::new(args)? };
    fs::write(bench.path(file), text)?;
    bench.compare(&format!("`{file}`"), file, |_| bench.forget())
}

fn accepted_modules(bench: &Bench) -> Result<String> {
    let output = bench.command(&bench.args.rondeau).args(["check", "--agda", "--format", "json", "."]).output()?;
    let lines = String::from_utf8(output.stdout)?;
    let objects = lines.lines().filter_map(|line| serde_json::from_str::<serde_json::Value>(line).ok());
    let module =
        |result: serde_json::Value| Some(result["file"].as_str()?.strip_suffix(".agda")?.replace('/', ".") + "\n");
    Ok(objects.filter(|object| object["status"] == "ok").filter_map(module).collect())
}

fn standard_library(args: &Args, source: &Path) -> Result<()> {
    let bench = Bench::new(args)?;
    for file in files_below(source)?.into_iter().filter(|file| file.extension().is_some_and(|it| it == "agda")) {
        fs::create_dir_all(bench.path(file.parent().unwrap_or(&file)))?;
        fs::copy(source.join(&file), bench.path(&file))?;
    }
    let row = "A small file after an edit, imports cached";
    if row.contains(&args.only) {
        let edit = |run| Ok(fs::write(bench.path("Edited.agda"), inputs::edited(run))?);
        edit(u8::MAX)?;
        bench.rondeau("Edited.agda", "1")?;
        bench.agda("Edited.agda")?;
        bench.compare(row, "Edited.agda", edit)?;
        fs::remove_file(bench.path("Edited.agda"))?;
    }
    let modules =
        args.modules.as_ref().map_or_else(|| accepted_modules(&bench), |list| Ok(fs::read_to_string(list)?))?;
    let imports: Vec<String> = modules.split_whitespace().map(|module| format!("import {module}\n")).collect();
    fs::write(bench.path("All.agda"), format!("{{-# OPTIONS --guardedness --sized-types #-}}\n{}", imports.concat()))?;
    let row = "The standard library, from nothing";
    if row.contains(&args.only) {
        bench.compare(&format!("{row} ({} modules)", imports.len()), "All.agda", |_| bench.forget())?;
        let (one, two) = (bench.alone("All.agda", "1")?, bench.alone("All.agda", "2")?);
        println!("| The same with two jobs, against `rondeau` with one | {two} | {one} | {} |", one.over(two));
    }
    let row = "The standard library without the kernel's typing, against `rondeau` with it";
    if row.contains(&args.only) { cost_of_kernel(bench, row) } else { Ok(()) }
}

/// Takes `--safe` out of the sources, so that `--recheck` alone decides whether the kernel checks types.
fn cost_of_kernel(mut bench: Bench, row: &str) -> Result<()> {
    bench.forget()?;
    for path in files_below(bench.folder.path())?.into_iter().map(|file| bench.path(file)) {
        fs::write(&path, fs::read_to_string(&path)?.replace(" --safe", ""))?;
    }
    let (mut without, mut with) = (Vec::new(), Vec::new());
    for _ in 0..bench.args.runs {
        for (flags, costs) in [(&["--no-cache"][..], &mut without), (&["--no-cache", "--recheck"], &mut with)] {
            bench.flags = flags;
            costs.push(bench.rondeau("All.agda", "1")?);
        }
    }
    let (without, with) = (median(without), median(with));
    println!("| {row} | {without} | {with} | {} |", with.over(without));
    Ok(())
}

fn scaling(args: &Args) -> Result<()> {
    println!("| What grows | Size | Time | Memory | Ten times the size | Time | Memory | Time grows | Memory grows |");
    println!("|{}", " --- |".repeat(9));
    for &(row, size, generate) in inputs::SERIES.iter().filter(|(row, ..)| row.contains(&args.only)) {
        let bench = Bench::new(args)?;
        let cost = |size| {
            fs::write(bench.path("Grown.agda"), generate(size))?;
            bench.alone("Grown.agda", "1")
        };
        let (small, large) = (cost(size / 10)?, cost(size)?);
        println!("| {row} | {} | {small} | {size} | {large} | {} |", size / 10, large.over(small));
    }
    Ok(())
}

fn main() -> Result<()> {
    let args = Args::parse();
    if args.scaling {
        return scaling(&args);
    }
    println!("| Input | Time | Memory | Agda's time | Agda's memory | Faster | Smaller |");
    println!("|{}", " --- |".repeat(7));
    for (file, text) in inputs::files() {
        single_file(&args, file, &text)?;
    }
    for path in &args.files {
        single_file(&args, &path.file_name().unwrap_or_default().to_string_lossy(), &fs::read_to_string(path)?)?;
    }
    args.stdlib.as_ref().map_or(Ok(()), |source| standard_library(&args, source))
}
