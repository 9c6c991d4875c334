//! Why a run has no result.

use super::value::{call, value};
use crate::base::DefId;
use crate::core::{MAX_NUMBER_BITS, MAX_STRING_BYTES, Numbers, Pattern, Signature};
use crate::regular::{Call, Cause, Caveats, Error, Graph, Nonlinearity, SHOWN};
use crate::report::term::name;
use crate::report::{Diagnostic, Kind, Severity};
use crate::runtime::{Fault, Halt};

pub(crate) fn diagnostic(error: &Error, signature: &Signature) -> Diagnostic {
    let writer = Writer { signature, within: error.within.as_deref() };
    let diagnostic = writer.cause(&error.cause);
    match writer.within {
        Some(within) => diagnostic.note(format!("while solving `{}`", writer.call(within))),
        None => diagnostic,
    }
}

struct Writer<'a> {
    signature: &'a Signature,
    within: Option<&'a Call>,
}

/// Long numbers and strings are cut, so that a message stays readable.
fn brief(mut text: String) -> String {
    const LENGTH: usize = 300;
    if let Some((cut, _)) = text.char_indices().nth(LENGTH) {
        text.replace_range(cut.., "…");
    }
    text
}

fn list(title: &str, lines: impl ExactSizeIterator<Item = String>) -> String {
    let more = if lines.len() > SHOWN { "\n  …" } else { "" };
    lines.take(SHOWN).fold(format!("{title}:"), |text, line| format!("{text}\n  {line}")) + more
}

/// The words for a limit, and how to raise it.
fn limit(halt: Halt) -> (String, String) {
    match halt {
        Halt::OutOfMemory { bytes } => (
            format!("out of memory, with {} MB in use", bytes >> 20),
            "if the run does end, give it more with `--memory MB`; `--fuel N` bounds its steps".into(),
        ),
        Halt::OutOfFuel { fuel } => (
            format!("out of fuel after {fuel} steps"),
            format!("if the run does end, give it more fuel, as in `--fuel {}`", fuel.max(1).saturating_mul(10)),
        ),
        _ => Default::default(),
    }
}

fn rounding(numbers: Numbers) -> Option<String> {
    (numbers == Numbers::Float)
        .then(|| "rounding may have caused this; with `ℚ` for `Float`, the system is solved exactly".into())
}

/// The warning about a run that has a result, if it needs one.
pub(crate) fn warning(caveats: Caveats) -> Option<Diagnostic> {
    let message = "`bisimilar` gave `false` only because two functions have different code";
    let warning =
        Diagnostic { severity: Severity::Warning, ..Diagnostic::unplaced(Kind::Solver, "compared-by-code", message) };
    caveats.compared_by_code.then(|| {
        warning.note("a function is compared by its values only if the type of its argument is known to be finite")
    })
}

impl Writer<'_> {
    fn name(&self, def: DefId) -> String {
        name(self.signature, def)
    }

    fn call(&self, it: &Call) -> String {
        brief(call(self.signature, it))
    }

    fn calls(&self, title: &str, calls: &[Call]) -> String {
        list(title, calls.iter().map(|it| self.call(it)))
    }

    fn values(&self, values: &[Graph]) -> String {
        list("its first values", values.iter().map(|graph| brief(value(self.signature, graph))))
    }

    /// An error at the name of a definition, or else at that of the call being solved.
    fn at(&self, def: Option<DefId>, kind: Kind, code: &'static str, message: String) -> Diagnostic {
        let id = def.or(self.within.map(|call| call.function));
        match id.and_then(|id| Some((id.module, self.signature.def(id)?.span))) {
            Some((module, span)) if span != Default::default() => {
                Diagnostic::error(kind, code, span, message).located_in(module)
            }
            _ => Diagnostic::unplaced(kind, code, message),
        }
    }

    fn argument(&self, function: DefId, position: u32) -> String {
        let def = self.signature.def(function);
        let all = || def.into_iter().flat_map(|def| def.binders());
        let clause_name = || {
            let clauses = &def?.as_function()?.clauses;
            clauses.iter().find_map(|clause| match clause.patterns.get(position as usize)?.argument()? {
                Pattern::Var(level) => Some(&clause.variables.get(level.position())?.0.name).filter(|it| *it != "_"),
                _ => None,
            })
        };
        let given_name =
            all().nth(position as usize).map(|binder| &binder.name).filter(|it| *it != "_").or_else(clause_name);
        let context = def.map_or(0, |def| def.context_size as usize);
        let number = all().take(position as usize + 1).skip(context).filter(|it| it.info.is_explicit()).count();
        let is_written =
            position as usize >= context && all().nth(position as usize).is_some_and(|it| it.info.is_explicit());
        let which = match given_name {
            Some(given) if is_written => format!("argument {number} (`{given}`)"),
            Some(given) => format!("the argument `{given}`"),
            None => format!("argument {number}"),
        };
        format!("{which} of `{}`", self.name(function))
    }

    fn cause(&self, cause: &Cause) -> Diagnostic {
        let solver = |def: Option<DefId>, code, message: &str| self.at(def, Kind::Solver, code, message.into());
        let first = |calls: &[Call]| calls.first().map(|call| call.function);
        match cause {
            Cause::Halt(halt) => self.halt(*halt),
            Cause::NotRegular { limit: halt, argument, maker, prefix } => {
                let (limit, help) = limit(*halt);
                let what = argument.map_or("a value".into(), |(function, position)| self.argument(function, position));
                let what = maker.map_or(what.clone(), |maker| format!("{what}, which `{}` makes,", self.name(maker)));
                let message = format!("{what} is not regular, or is too large: {limit}");
                self.at(argument.map(|(function, _)| function), Kind::Limit, "not-regular", message)
                    .note(format!(
                        "it kept changing, with no end and no cycle; it begins\n  {}",
                        brief(value(self.signature, prefix))
                    ))
                    .help(help)
            }
            Cause::EndlessCalls { limit: halt, function, position, count, first_values } => {
                let (limit, help) = limit(*halt);
                let message = format!("{} kept changing: {limit}", self.argument(*function, *position));
                self.at(Some(*function), Kind::Limit, "endless-calls", message)
                    .note(format!("a solver needs the calls to be regular, that is, finitely many; {count} were found"))
                    .note(self.values(first_values))
                    .help(help)
            }
            Cause::Unsettled { limit: halt, call, first_values } => {
                let (limit, help) = limit(*halt);
                let message = format!("the iteration does not settle: {limit}");
                self.at(Some(call.function), Kind::Limit, "unsettled", message)
                    .note(format!("`{}` kept changing; {}", self.call(call), self.values(first_values)))
                    .help(help)
            }
            Cause::Oscillation(changes) => {
                let change = |(call, graph): &(Call, Graph)| {
                    format!("{} becomes {}", self.call(call), brief(value(self.signature, graph)))
                };
                solver(None, "oscillation", "the iteration oscillates, and reaches no fixed point")
                    .note(list("these changes repeat for ever", changes.iter().map(change)))
                    .help("an iteration settles if each result can move in one direction only, and only finitely often")
            }
            Cause::NoConstructor(cycle) => {
                solver(first(cycle), "no-constructor", "a cycle of calls passes no constructor")
                    .note(self.calls("each of these is defined as the next, and the last as the first", cycle))
                    .help("name the value of such a cycle, as in `corec[constructor []]`")
            }
            Cause::Undetermined(cycle) => solver(
                first(cycle),
                "undetermined",
                "a call needs its own result before it has built a constructor, so it is undetermined",
            )
            .note(self.calls("each of these waits for the next, and the last for the first", cycle))
            .help("no solver makes an infinite `Nat`; to look at a result within its own cycle, use `iterator`"),
            Cause::InductiveCycle(constructor) => {
                let message =
                    format!("a cycle passes only inductive constructors, such as `{}`", self.name(*constructor));
                solver(None, "inductive-cycle", &message)
                    .note("a value of an inductive type is finite")
                    .help("put the recursive part of the type under `∞`, or in a coinductive record")
            }
            Cause::Nonlinear { operation, site, equation, unknowns } => {
                let message = match operation {
                    Nonlinearity::Product => "a product of unknowns is not linear",
                    Nonlinearity::Quotient => "a division by an unknown is not linear",
                    Nonlinearity::Inspection => "an unknown is inspected within its own cycle, which is not linear",
                };
                let placed = site.map(|site| {
                    Diagnostic::error(Kind::Solver, "nonlinear", site.span, message).located_in(site.module)
                });
                placed.unwrap_or_else(|| solver(Some(equation.function), "nonlinear", message)).note(self.calls(
                    &format!("in the equation of `{}`, on which these depend in turn", self.call(equation)),
                    unknowns,
                ))
            }
            Cause::Free(call, numbers) => {
                let message = format!("the system is singular: its equations leave `{}` free", self.call(call));
                solver(Some(call.function), "free-unknown", &message)
                    .help("name the value of a free unknown, as in `corec[gaussian 0 / 1]`")
                    .notes(rounding(*numbers))
            }
            Cause::DefaultDoesNotFit(call, numbers) => {
                let message = format!("the system is singular: its equations leave `{}` free", self.call(call));
                solver(Some(call.function), "free-unknown", &message)
                    .note("they leave other unknowns free too, and do not let all of them have the solver's argument")
                    .notes(rounding(*numbers))
            }
            Cause::Contradiction(calls, numbers) => solver(
                first(calls),
                "contradictory-system",
                "the system is singular: its equations are contradictory, and have no solution",
            )
            .note(self.calls("the equations are those of", calls))
            .notes(rounding(*numbers)),
            Cause::NoAnswer => solver(None, "no-answer", "the expression has no answer")
                .help("`rondeau solve` goes on to other choices after a failure"),
            Cause::NeedsSearch => solver(
                None,
                "needs-solve",
                "the expression makes a choice or a free variable, so it may have several values",
            )
            .help("`rondeau solve` prints all its answers, and `allValues` collects them in a list"),
            Cause::CannotNarrow => {
                solver(None, "cannot-narrow", "a free variable is used where there are no constructors to try")
                    .note("it is applied, matched against a literal, or given to a primitive")
                    .help("bind it first, with `=:=` or `⁇`")
            }
            Cause::MixedSeeds(seeds) => {
                let [root, other] = seeds.each_ref().map(|(def, _)| self.name(*def));
                let seed = |(def, seed): &(DefId, Graph)| {
                    format!("`{}` starts from `{}`", self.name(*def), brief(value(self.signature, seed)))
                };
                solver(Some(seeds[1].0), "mixed-seeds", &format!("`{root}` and `{other}` call each other, but have different seeds"))
.notes(seeds.iter().map(seed))
.help("give them the same seed, or nest two fixed points by putting one `iterator` in the `where` of the other")
            }
            Cause::MixedSolvers(root, other) => {
                let message = format!(
                    "`{}` and `{}` call each other, but have different solvers",
                    self.name(*root),
                    self.name(*other)
                );
                solver(Some(*other), "mixed-solvers", &message)
                    .note("their calls form one system, which one solver must solve")
            }
        }
    }

    fn halt(&self, halt: Halt) -> Diagnostic {
        let past = |code, message: String| self.at(None, Kind::Limit, code, message);
        match halt {
            Halt::OutOfFuel { .. } => past("out-of-fuel", limit(halt).0).help(limit(halt).1),
            Halt::OutOfMemory { .. } => past("out-of-memory", limit(halt).0).help(limit(halt).1),
            Halt::NumberTooLarge => {
                past("value-too-large", format!("a number would have more than {MAX_NUMBER_BITS} binary digits"))
            }
            Halt::StringTooLong => {
                past("value-too-large", format!("a string would have more than {MAX_STRING_BYTES} bytes"))
            }
            Halt::ProgramTooLarge => past(
                "value-too-large",
                "the program has a record, a call or a closure with more than 65535 parts".into(),
            ),
            Halt::BlackHole => {
                past("circular-value", "a value is needed for its own computation, so the run never ends".into())
                    .note("it would run out of fuel, whatever `--fuel N` gave it")
            }
            Halt::Fault(fault) => self.fault(fault),
        }
    }

    fn fault(&self, fault: Fault) -> Diagnostic {
        let inside = |def: Option<DefId>| def.map(|def| format!(" in `{}`", self.name(def))).unwrap_or_default();
        match fault {
            Fault::Postulate(def) => {
                let message = format!("the run needs the value of `{}`, which is a postulate", self.name(def));
                self.at(Some(def), Kind::Unsafe, "postulate-reached", message)
            }
            Fault::Hole(def) => {
                self.at(def, Kind::Unsolved, "hole-reached", format!("the run reached a hole{}", inside(def)))
            }
            Fault::MissingCase(def) => self.at(
                Some(def),
                Kind::Coverage,
                "missing-case-reached",
                format!("the run reached a missing case{}", inside(Some(def))),
            ),
            Fault::Impossible(def) => {
                let message = format!("the run reached a case that its types rule out{}", inside(def));
                self.at(def, Kind::Unsafe, "false-proof", message)
                    .note("it relies on a false proof")
                    .help("`rondeau trust` lists what the program takes on trust")
            }
            Fault::Abandoned => {
                self.at(None, Kind::Unsafe, "false-proof", "the run needs a value whose computation has failed".into())
            }
        }
    }
}
