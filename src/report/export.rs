//! What `verify` has admitted, or why it refuses a file.

use super::kernel::{self as words, Names};
use super::words::{counted, cut};
use super::{Diagnostic, Kind};
use crate::base::{DefId, ModuleId, Span};
use crate::export::{Fault, Labels, Refusal, VERSION, Verified, VerifiedModule};
use crate::kernel::{Field, Reason};
use serde::Serialize;

/// So much of the line at fault is shown.
const LONGEST_LINE: usize = 200;

impl Names for Labels {
    fn def(&self, id: DefId) -> String {
        let name = self.declarations.get(&id).map(|label| label.name.clone()).filter(|name| !name.is_empty());
        name.unwrap_or_else(|| format!("#{}", id.index))
    }

    fn field(&self, field: Field) -> String {
        let name = self.declarations.get(&field.record).and_then(|label| label.fields.get(field.position as usize));
        name.cloned().unwrap_or_else(|| field.position.to_string())
    }

    fn module(&self, id: ModuleId) -> String {
        self.modules.get(&id).cloned().unwrap_or_default()
    }
}

#[derive(Serialize)]
#[serde(tag = "type", rename_all = "lowercase")]
pub(crate) enum Admitted {
    Module {
        name: String,
        declarations: usize,
    },
    /// One of the exported module.
    Declaration {
        name: String,
        statement: String,
        #[serde(skip_serializing_if = "Option::is_none")]
        recursion: Option<&'static str>,
    },
    /// As `trust` has it. An option belongs to a module.
    Assumption {
        kind: &'static str,
        what: &'static str,
        name: String,
    },
}

pub(crate) fn admitted(Verified { modules, labels }: &Verified) -> Vec<Admitted> {
    let summary = |it: &VerifiedModule| Admitted::Module {
        name: labels.module(it.module.id()),
        declarations: it.module.definitions().count(),
    };
    let mut lines: Vec<Admitted> = modules.iter().map(summary).collect();
    lines.extend(modules.last().into_iter().flat_map(|last| last.module.definitions()).map(|it| {
        Admitted::Declaration {
            name: labels.def(it.declaration.id),
            statement: words::term(&it.declaration.ty, labels),
            recursion: it.facts.recursion.map(words::recursion_rule),
        }
    }));
    for VerifiedModule { module, rules } in modules {
        lines.extend(rules.unsafe_flags().map(|what| Admitted::Assumption {
            kind: "option",
            what,
            name: labels.module(module.id()),
        }));
        for declaration in module.definitions().map(|definition| &definition.declaration) {
            let assumptions = declaration.assumptions.iter().map(|assumption| words::assumption(*assumption));
            lines.extend(assumptions.map(|(kind, what)| Admitted::Assumption {
                kind,
                what,
                name: labels.def(declaration.id),
            }));
        }
    }
    lines
}

impl std::fmt::Display for Admitted {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let line = match self {
            Admitted::Module { name, declarations } => {
                format!("module {name}: {}", counted(*declarations, "declaration"))
            }
            Admitted::Declaration { name, statement, recursion: None } => format!("  {name} : {statement}"),
            Admitted::Declaration { name, statement, recursion: Some(rule) } => {
                format!("  {name} : {statement}  -- recursion: {rule}")
            }
            Admitted::Assumption { what, name, .. } => format!("assumes {what} {name}"),
        };
        // A label must not pass for a line of its own.
        out.write_str(&super::render::inert_line(&line))
    }
}

pub(crate) fn conclusion(verified: &Verified, assumptions: usize) -> String {
    let rests_on = if assumptions == 0 { "no assumption".into() } else { counted(assumptions, "assumption") };
    format!("the kernel has admitted {}, on {rests_on}", counted(verified.modules.len(), "module"))
}

pub(crate) fn not_safe(assumptions: usize) -> Diagnostic {
    let message = format!("`--safe` refuses this export, which rests on {}", counted(assumptions, "assumption"));
    Diagnostic::unplaced(Kind::Unsafe, "export-refused", message)
}

/// With it, a stand-in for the text of the file, which has the start of the line at fault in its place.
pub(crate) fn refusal(Refusal { line, fault, labels }: &Refusal, text: &[u8]) -> (Diagnostic, String) {
    let own = text.split(|byte| *byte == b'\n').nth(line - 1).unwrap_or_default();
    let own = String::from_utf8_lossy(&own[..own.len().min(4 * LONGEST_LINE)]);
    let shown = "\n".repeat(line - 1) + &cut(own.trim_end(), LONGEST_LINE);
    let span = Span::between(line - 1, shown.len());
    let damaged = |message: String| Diagnostic::error(Kind::Parse, "damaged-export", span, message);
    let refused = |kind, subject: String, reason| {
        Diagnostic::error(kind, "export-refused", span, format!("the kernel refuses `{subject}`")).note(reason)
    };
    let diagnostic = match fault {
        Fault::NotAnExport => {
            damaged("this is no exported proof".into()).help("`rondeau export FILE -o OUTPUT` writes one")
        }
        Fault::UnknownVersion(version) => {
            Diagnostic::unsupported(span, format!("version {version} of exported proofs"))
                .note(format!("this program reads version {VERSION}"))
        }
        Fault::Truncated => damaged("the export is cut short: its last line is not its end".into()),
        Fault::WrongChecksum => damaged("the export has been damaged or edited: its checksum is wrong".into()),
        Fault::Unreadable(cause) => damaged("this is no line of an export".into()).note(cause.clone()),
        Fault::Undefined(what) => damaged(format!("this line refers to no {what} that the export has so far")),
        Fault::Misplaced => damaged("this line is out of place".into()),
        Fault::Rejected(it) => refused(kind(&it.reason), labels.def(it.def), words::reason(&it.reason, labels)),
        Fault::Module(id, error) => refused(Kind::Unsafe, labels.module(*id), words::module_error(error, labels)),
    };
    (diagnostic, shown)
}

fn kind(reason: &Reason) -> Kind {
    match reason {
        Reason::Limit(_) => Kind::Limit,
        Reason::MissingCase => Kind::Coverage,
        Reason::NotPositive(_) => Kind::Positivity,
        Reason::Loop | Reason::TooManyCycles => Kind::Termination,
        Reason::WrongCertificate => Kind::Productivity,
        _ => Kind::Type,
    }
}
