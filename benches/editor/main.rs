//! Edits files through `rondeau lsp`, and prints a Markdown table of how soon the diagnostics come, and of the
//! server's memory. The first file has 500 lines, made from `Edited.agda`.
//!
//! `cargo bench --bench editor -- --stdlib DIR [FILE.agda…]`

#[path = "../../tests/suite/lsp/client.rs"]
mod client;

use clap::Parser;
use client::Client;
use serde_json::json;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::{Duration, Instant};

type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

const LINES: usize = 500;

/// Declarations to add at the end, in turn, and how many diagnostics each brings. `N` is the number of the edit.
const EDITS: [(&str, usize); 5] = [
    ("editedN : Set₁\neditedN = Set\n", 0),
    ("editedN : Set₁\neditedN = ?\n", 1),
    ("editedN : Set₁\neditedN = Set₁\n", 1),
    ("editedN : Set₁\neditedN = unknownN\n", 1),
    ("editedN : Set₁\neditedN = (Set\n", 1),
];

#[derive(Parser)]
struct Args {
    /// The folder of the standard library's modules
    #[arg(long)]
    stdlib: PathBuf,
    /// The `rondeau` to measure
    #[arg(long, default_value = env!("CARGO_BIN_EXE_rondeau"))]
    rondeau: PathBuf,
    /// How many edits to make to each file
    #[arg(long, default_value_t = 1000)]
    edits: usize,
    /// Further files to edit, which must be accepted as they are
    files: Vec<PathBuf>,
    /// Cargo passes this.
    #[arg(long, hide = true)]
    bench: bool,
}

fn generated() -> Result<String> {
    let (header, part) = include_str!("Edited.agda").split_once("module Part").ok_or("no part to repeat")?;
    let count = (LINES - header.lines().count()).div_ceil(part.lines().count() + 1);
    Ok((0..count).fold(header.to_owned(), |text, number| format!("{text}module Part{number}{part}\n")))
}

fn megabytes(client: &Client) -> Result<u64> {
    let output = Command::new("ps").args(["-o", "rss=", "-p", &client.server.id().to_string()]).output()?;
    Ok(String::from_utf8(output.stdout)?.trim().parse::<u64>()? / 1000)
}

fn row(args: &Args, cache: &Path, file: &Path, text: &str) -> Result<String> {
    let mut command = Command::new(&args.rondeau);
    command.args(["lsp", "-W", "ignore", "-i"]).arg(&args.stdlib).env("RONDEAU_CACHE_DIR", cache);
    let (mut client, uri) = (Client::start(command), format!("file://{}", std::path::absolute(file)?.display()));
    client.request("initialize", json!({ "capabilities": {} }));
    let document = json!({ "uri": uri, "languageId": "agda", "version": 0, "text": text });
    client.notify("textDocument/didOpen", json!({ "textDocument": document }));
    if let Some(error) = client.diagnostics(&uri, 0).first() {
        return Err(format!("{} is refused: {error}", file.display()).into());
    }

    let (mut times, mut memory) = (Vec::<Duration>::new(), Vec::new());
    for (version, (added, expected)) in (1..=args.edits).zip(EDITS.iter().cycle()) {
        let changes = json!([{ "text": format!("{text}\n{}", added.replace('N', &version.to_string())) }]);
        let params = json!({ "textDocument": { "uri": uri, "version": version }, "contentChanges": changes });
        let started = Instant::now();
        client.notify("textDocument/didChange", params);
        let diagnostics = client.diagnostics(&uri, version as u64);
        times.push(started.elapsed());
        if diagnostics.len() != *expected {
            return Err(format!("`{added}` gives {diagnostics:?}").into());
        }
        if [args.edits / 10, args.edits / 2, args.edits].contains(&version) {
            memory.push(format!("{} MB", megabytes(&client)?));
        }
    }
    times.sort();
    let at = |percent: usize| times.get(times.len() * percent / 100).map_or(0, Duration::as_millis);
    let (name, lines) = (file.file_name().unwrap_or_default().display(), text.lines().count());
    Ok(format!("| `{name}` | {lines} | {} ms | {} ms | {} |", at(50), at(95), memory.join(", ")))
}

fn main() -> Result<()> {
    let (args, folder) = (Args::parse(), tempfile::TempDir::new()?);
    let (cache, edits) = (folder.path().join("cache"), args.edits);
    println!(
        "| File | Lines | Median | 95th percentile | Memory after {}, {} and {edits} edits |",
        edits / 10,
        edits / 2
    );
    println!("|{}", " --- |".repeat(5));
    println!("{}", row(&args, &cache, &folder.path().join("Edited.agda"), &generated()?)?);
    for file in &args.files {
        println!("{}", row(&args, &cache, file, &std::fs::read_to_string(file)?)?);
    }
    Ok(())
}
