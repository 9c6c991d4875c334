//! What can be wrong with files, libraries and options.

use super::source::Position;
use super::{Diagnostic, Kind, Severity, Source, spelling};
use crate::base::{Builtin, Dialect, ModuleId, Name, Span};

const STANDARD_LIBRARY_HELP: &str = "this looks like a module of Agda's standard library. Install it (on Debian, \
`apt install agda-stdlib`), and then\n  pass the folder that holds `Data/` with `-i`, or\n  \
list its `standard-library.agda-lib` in `~/.config/agda/libraries`, and write `standard-library` in\n  \
`~/.config/agda/defaults` or after `depend:` in your project's `.agda-lib` file";

/// The first parts of the names of the standard library's modules.
const STANDARD_LIBRARY: [&str; 17] = [
    "Algebra",
    "Axiom",
    "Category",
    "Codata",
    "Data",
    "Effect",
    "Foreign",
    "Function",
    "IO",
    "Induction",
    "Level",
    "Reflection",
    "Relation",
    "Size",
    "System",
    "Tactic",
    "Text",
];

/// Why the bytes of a file give no text.
#[derive(Clone, Debug)]
pub(crate) enum ReadError {
    Io(String),
    Missing {
        nearest: Option<String>,
    },
    TooLarge {
        limit: u64,
    },
    /// `text` is the file up to the end of the line at fault, and has a replacement character at `at`.
    NotUtf8 {
        text: String,
        at: usize,
        byte: u8,
    },
    NotUtf16,
    Utf32,
}

impl ReadError {
    /// What the message about it points into.
    pub fn text(&self) -> &str {
        if let ReadError::NotUtf8 { text, .. } = self { text } else { "" }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum FlagError {
    Unknown {
        flag: String,
        nearest: Option<String>,
    },
    Removed(String),
    BadValue {
        flag: String,
        wanted: &'static str,
    },
    Unsupported {
        flag: String,
        feature: &'static str,
    },
    /// These flags, alone or together, cannot stand beside `--safe`.
    Unsafe(&'static str),
    /// The same, but a later pragma undoes them.
    UnsafeForAWhile(&'static str),
    Abbreviated {
        flag: String,
        whole: String,
    },
    Renamed {
        flag: String,
        new: &'static str,
    },
    /// It is removed from Agda, and would change nothing.
    Obsolete(String),
    BadIgnoredValue {
        flag: String,
        wanted: &'static str,
    },
    UnknownWarning {
        name: String,
        nearest: Option<&'static str>,
    },
    /// `-W no…` with the name of an error.
    NotAWarning(String),
}

/// Whether a fault stops the check.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Gravity {
    Error,
    /// Agda refuses it for its form alone, so it is an error only under `--agda`.
    ErrorInAgda,
    /// Agda 2.8 refuses it, but older projects have it, and every module still gets the options that are meant for it.
    Harmless,
    /// With Agda's name for it.
    Warning(&'static str),
}

pub(crate) const LEVEL_UNIVERSE: &str = "--level-universe";

impl Gravity {
    fn weigh(self, error: Diagnostic, dialect: Dialect) -> Diagnostic {
        match self {
            Gravity::ErrorInAgda if dialect != Dialect::Agda => error.tolerated(),
            Gravity::Error | Gravity::ErrorInAgda => error,
            Gravity::Harmless => Diagnostic { severity: Severity::Warning, ..error }.note("Agda 2.8 refuses this"),
            Gravity::Warning(name) => Diagnostic { severity: Severity::Warning, ..error }.known_to_agda_as(name),
        }
    }
}

impl FlagError {
    fn gravity(&self) -> Gravity {
        use FlagError::*;
        match self {
            Unknown { .. } | Removed(_) | BadValue { .. } | Unsupported { .. } | Unsafe(_) => Gravity::Error,
            UnsafeForAWhile(_) | Obsolete(_) | BadIgnoredValue { .. } => Gravity::ErrorInAgda,
            // Version 1.7 of the standard library writes `--warn`.
            Abbreviated { .. } => Gravity::Harmless,
            Renamed { .. } => Gravity::Warning("OptionRenamed"),
            UnknownWarning { .. } | NotAWarning(_) => Gravity::Warning("WarningProblem"),
        }
    }

    /// An error or a warning.
    pub fn in_dialect(&self, dialect: Dialect) -> Diagnostic {
        self.gravity().weigh(flag(self), dialect)
    }
}

impl Error {
    fn gravity(&self) -> Gravity {
        use LibraryError::*;
        match self {
            Error::Flag { error, .. } | Error::Library(Flag { error, .. }) => error.gravity(),
            Error::Library(UnknownField { .. }) => Gravity::Warning("LibUnknownField"),
            Error::Library(Several { .. } | TooFarDown { has_flags: false, .. }) => Gravity::Harmless,
            Error::Library(Irregular { .. } | TooFarDown { .. } | Ambiguous { .. })
            | Error::Mismatch { mismatch: Mismatch::Coinfective(LEVEL_UNIVERSE), .. } => Gravity::ErrorInAgda,
            _ => Gravity::Error,
        }
    }

    /// An error or a warning.
    pub fn in_dialect(&self, dialect: Dialect) -> Diagnostic {
        self.gravity().weigh(diagnostic(self), dialect)
    }
}

#[derive(Clone, Debug)]
pub(crate) enum LibraryError {
    Unreadable {
        file: String,
        error: ReadError,
    },
    NoField {
        file: String,
        line: usize,
    },
    RepeatedField {
        file: String,
        line: usize,
        field: String,
    },
    Flag {
        file: String,
        error: FlagError,
    },
    UnknownField {
        file: String,
        line: usize,
        field: String,
    },
    Irregular {
        file: String,
        line: usize,
        how: Irregularity,
    },
    /// They are in one folder.
    Several {
        files: Vec<String>,
    },
    /// It lies between a module's file and its root.
    TooFarDown {
        file: String,
        module: Name,
        has_flags: bool,
    },
    /// These installed libraries have the name.
    Ambiguous {
        name: String,
        files: Vec<String>,
    },
    /// No folder from this one upwards has an `.agda-lib` file.
    NoProject {
        folder: String,
    },
    NoIncludes {
        file: String,
    },
}

/// A line of an `.agda-lib` file that can be read, though Agda does not.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Irregularity {
    RepeatedFlags,
    NameIsNotOneWord,
    FieldIsNotOneWord,
    IndentedField,
    BareDashes,
}

/// An option that must agree across an import.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Mismatch {
    /// The imported module has it, and the importing one does not.
    Infective(&'static str),
    /// The importing module has it, and the imported one does not.
    Coinfective(&'static str),
}

#[derive(Clone, Debug)]
pub(crate) enum Error {
    Read {
        file: String,
        error: ReadError,
    },
    NotSource {
        file: String,
    },
    EmptyFolder {
        folder: String,
    },
    InvalidFileName {
        stem: String,
    },
    WrongFileName {
        span: Span,
        module: Name,
    },
    /// The imported `file` holds the module `found`.
    WrongModule {
        span: Span,
        module: Name,
        file: String,
        found: Name,
    },
    NotFound {
        span: Span,
        module: Name,
        folders: Vec<String>,
        missing_libraries: Box<[String]>,
        /// Why some installed libraries cannot be read.
        unreadable_libraries: Box<[LibraryError]>,
        nearest: Option<String>,
    },
    Ambiguous {
        span: Span,
        module: Name,
        files: Vec<String>,
    },
    /// Each module imports the next, and the last imports the first.
    Cycle {
        span: Span,
        modules: Vec<Name>,
    },
    UnsupportedModule {
        span: Span,
        module: Name,
        feature: &'static str,
    },
    Library(LibraryError),
    Flag {
        span: Span,
        error: FlagError,
    },
    Mismatch {
        span: Span,
        module: Name,
        mismatch: Mismatch,
    },
    BuiltinClash {
        span: Span,
        role: Builtin,
        first: (ModuleId, Span),
    },
    /// The kernel refuses the module as a whole.
    NotAdmitted {
        span: Span,
        reason: String,
    },
    NotADefinition {
        span: Span,
    },
    NoNormalForm {
        span: Span,
    },
    Internal {
        file: String,
        cause: String,
    },
}

pub(crate) fn diagnostic(error: &Error) -> Diagnostic {
    match error {
        Error::Read { file, error } => unreadable(file, error),
        Error::NotSource { file } => {
            let message =
                Diagnostic::unplaced(Kind::Parse, "unreadable-file", format!("`{file}` is not an Agda source file"))
                    .note("the name of one ends in `.agda`, `.lagda`, `.lagda.md` or the like");
            if file.ends_with(".lam") { message.help("`rondeau compare` runs a λ-program") } else { message }
        }
        Error::EmptyFolder { folder } => {
            Diagnostic::unplaced(Kind::Parse, "unreadable-file", format!("`{folder}` holds no Agda source file"))
        }
        Error::InvalidFileName { stem } => {
            Diagnostic::unplaced(Kind::Scope, "wrong-file-name", format!("`{stem}` is not the name of a module"))
                .note("a file with no module header is named after its module")
                .help("rename the file")
        }
        Error::WrongFileName { span, module } => {
            Diagnostic::error(Kind::Scope, "wrong-file-name", *span, "the module's name does not match its file")
                .here(format!("this belongs in `{}.agda`", module.replace('.', "/")))
                .notes(spelling::of_path(module))
                .help("rename the module or the file")
        }
        Error::WrongModule { span, module, file, found } => {
            let message = format!("`{file}` holds the module `{found}`, not `{module}`");
            Diagnostic::error(Kind::Scope, "wrong-file-name", *span, message)
                .notes(spelling::difference(module, found))
                .help(format!("give that file the header `module {module} where`"))
        }
        Error::NotFound { span, module, folders, missing_libraries, unreadable_libraries, nearest } => {
            let libraries = missing_libraries.iter().map(|name| missing_library(name, unreadable_libraries));
            not_found(*span, module, folders, libraries.collect(), nearest.as_deref())
        }
        Error::Ambiguous { span, module, files } => Diagnostic::error(
            Kind::Scope,
            "ambiguous-module-file",
            *span,
            format!("several files are named `{module}`"),
        )
        .note(format!("they are:\n  {}", files.join("\n  "))),
        Error::Cycle { span, modules } => {
            let path: Vec<&str> = modules.iter().chain(modules.first()).map(Name::as_str).collect();
            Diagnostic::error(Kind::Scope, "import-cycle", *span, "modules import each other in a cycle")
                .note(path.join(" → "))
        }
        Error::UnsupportedModule { span, module, feature } => {
            Diagnostic::unsupported(*span, format!("{feature} (`{module}`)"))
        }
        Error::Library(error) => library(error),
        Error::Flag { span, error } => flag(error).at(*span),
        Error::Mismatch { span, module, mismatch } => option_mismatch(*span, module, *mismatch),
        Error::BuiltinClash { span, role, first } => {
            let message = format!("the imports bind `BUILTIN {}` twice", role.keyword());
            Diagnostic::error(Kind::Scope, "builtin-clash", *span, message)
                .here("this import brings the second binding")
                .label_in(first.0, first.1, "the first is to this")
        }
        Error::NotAdmitted { span, reason } => {
            Diagnostic::error(Kind::Unsafe, "recheck-failed", *span, "the kernel refuses this module")
                .note(reason.clone())
        }
        Error::NotADefinition { span } => {
            Diagnostic::error(Kind::Scope, "not-a-definition", *span, "this is not the name of a definition")
        }
        Error::NoNormalForm { span } => Diagnostic::error(
            Kind::Limit,
            "no-normal-form",
            *span,
            "normalising this goes past the type checker's limits",
        )
        .help("raise `--max-steps` or `--max-memory`, or run the expression instead"),
        Error::Internal { file, cause } => {
            Diagnostic::unplaced(Kind::Limit, "internal-error", format!("rondeau failed while checking `{file}`"))
                .note(cause)
                .note("this is a fault of rondeau, and says nothing about the file")
        }
    }
}

fn unreadable(file: &str, error: &ReadError) -> Diagnostic {
    match error {
        ReadError::Io(cause) => {
            Diagnostic::unplaced(Kind::Parse, "unreadable-file", format!("cannot read `{file}`: {cause}"))
        }
        ReadError::Missing { nearest } => {
            let missing = unreadable(file, &ReadError::Io("there is no such file".into()));
            nearest.iter().fold(missing, |missing, nearest| missing.help(format!("did you mean `{nearest}`?")))
        }
        ReadError::TooLarge { limit } => {
            Diagnostic::unplaced(Kind::Limit, "file-too-large", format!("`{file}` has more than {limit} bytes"))
                .help("raise the limit with `--max-file-size`")
        }
        &ReadError::NotUtf8 { ref text, at, byte } => {
            let Position { line, column } = Source::new(file, text).position(at);
            let message = format!("`{file}` is not UTF-8: line {line}, column {column} has the byte {byte:#04X}");
            let end = at + char::REPLACEMENT_CHARACTER.len_utf8();
            Diagnostic::error(Kind::Parse, "wrong-encoding", Span::between(at, end), message)
                .note("it may be saved in a legacy code page, such as Windows-1252")
                .help("save it as UTF-8")
        }
        ReadError::NotUtf16 => {
            Diagnostic::unplaced(Kind::Parse, "wrong-encoding", format!("`{file}` begins as UTF-16, and is not"))
                .help("save it as UTF-8")
        }
        ReadError::Utf32 => Diagnostic::unplaced(Kind::Parse, "wrong-encoding", format!("`{file}` is saved as UTF-32"))
            .help("save it as UTF-8"),
    }
}

/// It may be one of those that cannot be read.
pub(crate) fn missing_library(name: &str, unreadable: &[LibraryError]) -> String {
    if unreadable.is_empty() {
        return format!("the library `{name}` is asked for, and is not installed");
    }
    let causes: Vec<String> = unreadable.iter().map(|error| library(error).message).collect();
    format!("the library `{name}` is asked for, and is not among those that can be read: {}", causes.join("; "))
}

fn not_found(
    span: Span,
    module: &str,
    folders: &[String],
    libraries: Vec<String>,
    nearest: Option<&str>,
) -> Diagnostic {
    let shown = Diagnostic::error(Kind::Scope, "module-not-found", span, format!("cannot find the module `{module}`"))
        .note(format!("there is no `{}.agda` in:\n  {}", module.replace('.', "/"), folders.join("\n  ")))
        .notes(libraries);
    let is_standard = module.split('.').next().is_some_and(|first| STANDARD_LIBRARY.contains(&first));
    match nearest {
        Some(nearest) => spelling::suggest(shown, module, &[nearest]),
        None if is_standard => shown.help(STANDARD_LIBRARY_HELP),
        None => shown.notes(spelling::of_path(module)).help("add the folder that holds it with `-i`"),
    }
}

pub(crate) fn flag(error: &FlagError) -> Diagnostic {
    let bad = |message: String| Diagnostic::unplaced(Kind::Parse, "bad-option", message);
    match error {
        FlagError::Unknown { flag, nearest: None } => bad(format!("unknown option `{flag}`")),
        FlagError::Unknown { flag, nearest: Some(nearest) } => {
            bad(format!("unknown option `{flag}`")).help(format!("did you mean `--{nearest}`?"))
        }
        FlagError::Removed(flag) | FlagError::Obsolete(flag) => {
            bad(format!("the option `{flag}` has been removed from Agda"))
        }
        FlagError::BadValue { flag, wanted } | FlagError::BadIgnoredValue { flag, wanted } => {
            bad(format!("the option `{flag}` takes {wanted}"))
        }
        FlagError::Unsupported { flag, feature } => {
            Diagnostic { primary: None, ..Diagnostic::unsupported(Span::default(), format!("{feature} (`{flag}`)")) }
        }
        FlagError::Abbreviated { flag, whole } => {
            bad(format!("the option `{flag}` is cut short")).help(format!("write `--{whole}`"))
        }
        FlagError::Renamed { flag, new } => bad(format!("the option `{flag}` is now called `--{new}`")),
        FlagError::UnknownWarning { name, nearest } => {
            let unknown = bad(format!("there is no warning called `{name}`"));
            nearest.iter().fold(unknown, |unknown, nearest| unknown.help(format!("did you mean `{nearest}`?")))
        }
        FlagError::NotAWarning(name) => bad(format!("`{name}` is an error, and cannot be switched off")),
        FlagError::UnsafeForAWhile(flags) => flag(&FlagError::Unsafe(flags)).note("a later pragma undoes it"),
        FlagError::Unsafe(flags) => {
            Diagnostic::unplaced(Kind::Unsafe, "unsafe-option", format!("`--safe` refuses {flags}"))
        }
    }
}

fn library(error: &LibraryError) -> Diagnostic {
    let bad = |message: String| Diagnostic::unplaced(Kind::Parse, "bad-library-file", message);
    match error {
        LibraryError::Unreadable { file, error } => Diagnostic { primary: None, ..unreadable(file, error) },
        LibraryError::NoField { file, line } => bad(format!("line {line} of `{file}` belongs to no field"))
            .note("a field is `name:`, `include:`, `depend:` or `flags:`, and its further lines are indented"),
        LibraryError::RepeatedField { file, line, field } => bad(format!("line {line} of `{file}` repeats `{field}:`")),
        LibraryError::UnknownField { file, line, field } => {
            bad(format!("line {line} of `{file}` has the unknown field `{field}:`"))
                .note("it is ignored: the fields are `name:`, `include:`, `depend:` and `flags:`")
        }
        LibraryError::Irregular { file, line, how } => {
            let what = match how {
                Irregularity::RepeatedFlags => "repeats `flags:`",
                Irregularity::NameIsNotOneWord => "does not give the library a name of one word",
                Irregularity::FieldIsNotOneWord => "has a field whose name is not one word",
                Irregularity::IndentedField => "indents the first field",
                Irregularity::BareDashes => "has `--` with no space after it",
            };
            bad(format!("line {line} of `{file}` {what}"))
        }
        LibraryError::Several { files } => {
            bad("a folder has several `.agda-lib` files".into()).note(format!("they are:\n  {}", files.join("\n  ")))
        }
        LibraryError::TooFarDown { file, module, .. } => {
            bad(format!("`{file}` lies below the root of the module `{module}`"))
                .note("its flags and includes do not count for that module")
                .help("move it up to the folder where the module's name begins")
        }
        LibraryError::Ambiguous { name, files } => bad(format!("several installed libraries are called `{name}`"))
            .note(format!("the first of them is taken:\n  {}", files.join("\n  "))),
        LibraryError::NoProject { folder } => bad(format!("there is no `.agda-lib` file in `{folder}` or above it"))
            .help("name the files or folders to check"),
        LibraryError::NoIncludes { file } => bad(format!("`{file}` includes no folder with an Agda source file")),
        LibraryError::Flag { file, error } => flag(error).note(format!("the option is among the `flags:` of `{file}`")),
    }
}

fn option_mismatch(span: Span, module: &str, mismatch: Mismatch) -> Diagnostic {
    match mismatch {
        Mismatch::Infective(flag) => {
            let message = format!("`{module}` uses `{flag}`, so a module that imports it must too");
            Diagnostic::error(Kind::Scope, "infective-option", span, message)
                .help(format!("write `{{-# OPTIONS {flag} #-}}` at the top of this file"))
        }
        Mismatch::Coinfective(flag) => {
            let kind = if flag == "--safe" { Kind::Unsafe } else { Kind::Scope };
            let message = format!("`{module}` does not use `{flag}`, so a module that does cannot import it");
            Diagnostic::error(kind, "coinfective-option", span, message)
        }
    }
}
