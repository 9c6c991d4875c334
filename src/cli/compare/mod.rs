//! `rondeau compare`.

#[cfg(test)]
mod model;
#[cfg(test)]
mod tests;

use super::checking;
use super::console::{Console, Format};
use super::settings::SettingsArgs;
use crate::base::DefId;
use crate::core::Term;
use crate::driver::{self, Input, Opened, Settings, Status};
use crate::lambda::{self, Evaluator, Measurement, Step, Tree, Vocabulary};
use crate::report::lambda::{Cycles, Row};
use crate::report::{self, Source, Sources};
use crate::runtime::Limits;
use crate::syntax;
use clap::ValueEnum;
use clap::builder::RangedU64ValueParser;
use std::path::{Path, PathBuf};

/// With this much each, all the evaluators together give up on a loop within seconds.
const DEFAULT_FUEL: u64 = 5_000_000;
/// It runs functions on arguments, to see whether they differ.
const REFEREE: Library = Library::Fuel;

#[derive(clap::Args)]
pub(super) struct Args {
    /// A λ-program
    #[arg(value_name = "FILE.lam")]
    file: PathBuf,
    /// Of the library's evaluators, run only these
    #[arg(long, value_name = "NAME", value_enum, value_delimiter = ',')]
    only: Vec<Library>,
    /// Also run this definition of type `Evaluator`
    #[arg(long, value_name = "FILE:NAME", value_parser = file_and_name)]
    evaluator: Vec<(PathBuf, String)>,
    /// Show the first N terms that each evaluator works on [default: 12]
    #[arg(long, value_name = "N", num_args = 0..=1, require_equals = true, default_missing_value = "12")]
    #[arg(value_parser = RangedU64ValueParser::<usize>::new().range(1..=1000))]
    trace: Option<usize>,
    /// Run nothing, and draw the program as a cyclic graph in Graphviz's language
    #[arg(long, conflicts_with_all = ["trace", "evaluator"])]
    dot: bool,
    /// The most steps that each evaluator may take
    #[arg(long, value_name = "N", default_value_t = DEFAULT_FUEL)]
    fuel: u64,
    #[command(flatten)]
    settings: SettingsArgs,
}

/// The evaluators of the library. Each is the `evaluator` of the module with its name.
#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
enum Library {
    Inductive,
    Fuel,
    Delay,
    Musical,
    References,
    Hybrid,
    Cycle,
    ByValue,
    ByNeed,
}

impl Library {
    fn module(self) -> String {
        format!("Rondeau.Lambda.{self:?}")
    }

    fn definition(self) -> String {
        format!("{}.evaluator", self.module())
    }

    fn name(self) -> String {
        self.to_possible_value().map(|value| value.get_name().to_owned()).unwrap_or_default()
    }
}

fn file_and_name(text: &str) -> Result<(PathBuf, String), &'static str> {
    let parts = text.rsplit_once(':').filter(|(file, name)| !file.is_empty() && !name.is_empty());
    parts.map(|(file, name)| (file.into(), name.into())).ok_or("write a file and a name, as in `Mine.agda:evaluator`")
}

/// An evaluator, with the checked file that it comes from.
struct Entrant<'a> {
    name: String,
    opened: &'a Opened,
    def: DefId,
    evaluator: Evaluator<'a>,
}

pub(super) fn run(args: Args, console: &mut Console) -> Result<Status, Status> {
    let settings = args.settings.settings(console)?;
    let (source, tree) = read(&args.file, &settings, console)?;
    if args.dot {
        draw(&tree, &args.only, console);
        return Ok(Status::Ok);
    }
    let chosen = Library::value_variants().iter().copied().filter(|it| args.only.is_empty() || args.only.contains(it));
    let chosen: Vec<Library> = chosen.collect();
    let library = open_library(&chosen, &settings, !args.only.is_empty(), console)?;
    let vocabulary =
        vocabulary(&library).ok_or_else(|| console.usage_error("`Rondeau.Lambda` is not the library's own"))?;
    let mut files = Vec::new();
    for (file, _) in &args.evaluator {
        files.push(checking::open(&settings, Input::Path(file.clone()), console)?);
    }

    let mut from_library = |it: Library| enter(it.name(), &it.definition(), &library, &vocabulary, console);
    let referee = from_library(REFEREE)?.evaluator;
    let mut entrants = chosen.into_iter().map(from_library).collect::<Result<Vec<_>, _>>()?;
    if settings.flags.options.safe {
        for left_out in entrants.extract_if(.., |it| !library.trust(&[it.def]).reliances.is_empty()) {
            console.remark(&format!("`{}` is left out, since `--safe` refuses it", left_out.name));
        }
    }
    for ((file, name), opened) in args.evaluator.iter().zip(&files) {
        let is_taken = entrants.iter().any(|other| other.name == *name);
        let shown = if is_taken { format!("{}:{name}", file.display()) } else { name.clone() };
        entrants.push(enter(shown, name, opened, &vocabulary, console)?);
    }

    let program = vocabulary.encode(&tree).ok_or(Status::Internal)?;
    let limits = Limits { fuel: args.fuel, ..Limits::default() };
    let (status, finishers) = measure(&entrants, &program, limits, args.trace, console);
    Ok(status.max(print(&finishers, referee, &source, console)))
}

fn read(file: &Path, settings: &Settings, console: &mut Console) -> Result<(Source, Tree), Status> {
    let name = file.display().to_string();
    if syntax::Format::of_file_name(&name).is_some() {
        return Err(console.usage_error(&format!(
            "`{name}` is Agda, and `compare` takes a λ-program; `--evaluator FILE:NAME` adds an evaluator"
        )));
    }
    let (source, read) = match driver::text::read(file, settings.file_size_limit) {
        Ok(text) => {
            let read = lambda::read(&text, settings.syntax_limits.nesting)
                .map_err(|it| it.iter().map(report::lambda::read_diagnostic).collect());
            (Source::new(name, text), read)
        }
        Err(error) => {
            let source = Source::new(&name, error.text());
            (source, Err(vec![report::driver::diagnostic(&report::driver::Error::Read { file: name, error })]))
        }
    };
    let tree = read.map_err(|errors| {
        errors.iter().for_each(|error| console.diagnostic(error, &source, &Sources::default()));
        Status::of_file(&errors)
    })?;
    Ok((source, tree))
}

/// Both encodings with cycles, unless `--only` names just one of them.
fn draw(tree: &Tree, only: &[Library], console: &mut Console) {
    let has_recursion = only.contains(&Library::Delay) || only.contains(&Library::Musical);
    let drawings: &[Cycles] = match (has_recursion, only.contains(&Library::References)) {
        (true, false) => &[Cycles::Recursion],
        (false, true) => &[Cycles::References],
        _ => &[Cycles::Recursion, Cycles::References],
    };
    let graph = report::lambda::draw(tree, drawings);
    console.answer(graph.trim_end(), serde_json::json!({ "type": "graph", "dot": graph }));
}

/// Under `--safe`, an unsafe evaluator is an error only if it was asked for by name.
fn open_library(
    chosen: &[Library],
    settings: &Settings,
    are_named: bool,
    console: &mut Console,
) -> Result<Box<Opened>, Status> {
    let mut settings = settings.clone();
    settings.flags.options.safe &= are_named;
    let modules = chosen.iter().chain([&REFEREE]).map(|it| it.module()).chain(Vocabulary::MODULES.map(String::from));
    let imports: String = modules.map(|module| format!("import {module}\n")).collect();
    checking::open(&settings, Input::Text(format!("{{-# OPTIONS --guardedness #-}}\n{imports}")), console)
}

fn vocabulary(library: &Opened) -> Option<Vocabulary> {
    Vocabulary::new(&library.signature, |name| library.definitions(name).ok()?.pop())
}

fn enter<'a>(
    shown: String,
    name: &str,
    opened: &'a Opened,
    vocabulary: &'a Vocabulary,
    console: &mut Console,
) -> Result<Entrant<'a>, Status> {
    let defs = opened.definitions(name).map_err(|errors| checking::refuse(name, &errors, opened, console))?;
    let def = *defs.first().ok_or(Status::Internal)?;
    let evaluator = Evaluator::new(&opened.signature, vocabulary, def).ok_or_else(|| {
        console.diagnostic(&report::lambda::not_an_evaluator(def, &opened.signature), &opened.source, &opened.sources);
        Status::Rejected
    })?;
    Ok(Entrant { name: shown, opened, def, evaluator })
}

struct Finisher<'a> {
    entrant: &'a Entrant<'a>,
    measurement: Measurement,
    trace: Option<Vec<Step>>,
}

/// One after another, so that their times can be compared. A faulty one does not stop the others.
fn measure<'a>(
    entrants: &'a [Entrant<'a>],
    program: &Term,
    limits: Limits,
    trace: Option<usize>,
    console: &mut Console,
) -> (Status, Vec<Finisher<'a>>) {
    let (mut status, mut finishers) = (Status::Ok, Vec::new());
    for (done, entrant @ Entrant { name, opened, evaluator, .. }) in entrants.iter().enumerate() {
        console.progress(done, entrants.len(), name);
        match evaluator.measure(program, limits) {
            Ok(measurement) => {
                let trace = trace.map(|steps| evaluator.trace(program, limits, steps));
                finishers.push(Finisher { entrant, measurement, trace });
            }
            Err(error) => {
                let diagnostic =
                    report::run::diagnostic(&error, &opened.signature).note(format!("in the evaluator `{name}`"));
                console.diagnostic(&diagnostic, &opened.source, &opened.sources);
                status = status.max(Status::of(&diagnostic));
            }
        }
    }
    console.progress(entrants.len(), entrants.len(), "");
    (status, finishers)
}

fn print(finishers: &[Finisher], referee: Evaluator, source: &Source, console: &mut Console) -> Status {
    let measurements: Vec<&Measurement> = finishers.iter().map(|it| &it.measurement).collect();
    let row = |Finisher { entrant: Entrant { name, opened, def, .. }, measurement, trace }: &Finisher| {
        Row::new(name, measurement, &opened.trust(&[*def]).reliances, lambda::excuse(measurement, &measurements))
            .with_trace(trace.as_deref(), &opened.signature)
    };
    let rows: Vec<Row> = finishers.iter().map(row).collect();
    match console.format {
        Format::Human => console.answer(&report::lambda::table(&rows), ()),
        Format::Json => rows.iter().for_each(|row| console.object(row)),
    }
    let outcomes: Vec<_> = measurements.iter().map(|it| &it.outcome).collect();
    let Some(found) = lambda::disagreement(&outcomes, referee) else { return Status::Ok };
    console.diagnostic(&report::lambda::disagreement(&found, &rows), source, &Sources::default());
    Status::Rejected
}
