//! A term that does not have the type that is due.

use super::Words;
use crate::core::{IllTyped, Rule};
use crate::elab::{Cause, Mismatch, Shown};
use crate::report::Diagnostic;
use crate::report::term::Printer;

impl Words<'_> {
    pub(super) fn mismatch(&self, Mismatch { whole, parts, cause, bindings }: &Mismatch) -> Diagnostic {
        let (left, right) = self.show_apart(parts);
        let whole = whole.as_ref().map(|(found, expected)| (self.show(found), self.show(expected)));
        let reason = match cause {
            Cause::Differ => format!("`{left}` is not `{right}`"),
            Cause::Hiding => format!("`{left}` and `{right}` differ in which argument is hidden"),
            Cause::Relevance => format!("`{left}` and `{right}` differ in which argument is irrelevant"),
            Cause::Cycle => format!("to make `{left}` equal `{right}`, an unknown would have to contain itself"),
            Cause::Escape(name) => {
                format!("to make `{left}` equal `{right}`, an unknown would have to use `{name}`, which it cannot see")
            }
            Cause::NoClause => format!("no clause lets `{left}` compute to what is expected"),
            Cause::SortOf(ty) => format!("`{}` is in `{left}`, and not in `{right}`", self.show(ty)),
        };
        let message = match whole {
            None => self.error("type-mismatch", reason),
            Some((found, expected)) if found == expected => {
                self.error("type-mismatch", reason).note(format!("in the type `{found}`"))
            }
            Some((found, expected)) if matches!(cause, Cause::Differ) && (&found, &expected) == (&left, &right) => {
                self.error("type-mismatch", format!("this has the type `{found}`, but `{expected}` is expected"))
            }
            Some((found, expected)) => self
                .error("type-mismatch", format!("this has the type `{found}`, but `{expected}` is expected"))
                .here(reason),
        };
        self.with_bindings(message, bindings)
    }

    /// Two terms, in as much detail as it takes to tell them apart.
    fn show_apart(&self, (left, right): &(Shown, Shown)) -> (String, String) {
        let details: [fn(Printer) -> Printer; 3] =
            [|plain| plain, |plain| plain.showing_hidden(), |plain| plain.showing_hidden().qualified()];
        let texts = details
            .map(|detail| (detail(self.printer(left)).show(&left.term), detail(self.printer(right)).show(&right.term)));
        texts.iter().find(|(left, right)| left != right).unwrap_or(&texts[0]).clone()
    }

    /// What the core's own checker has found.
    pub(super) fn fault(&self, IllTyped { names, term, rule }: &IllTyped) -> String {
        let printer = Printer::new(self.sig, names.iter().cloned());
        let rule = match rule {
            Rule::Mismatch { found, expected } => {
                format!("has the type `{}`, but `{}` is expected", printer.show(found), printer.show(expected))
            }
            Rule::Unbound => "is not defined".into(),
            Rule::Irrelevant => "is irrelevant".into(),
            Rule::NotAType => "is no type".into(),
            Rule::BadElimination => "applies or projects what cannot be".into(),
            Rule::BadIntroduction { expected } => format!("is no value of `{}`", printer.show(expected)),
            Rule::NotInferable => "has no type of its own".into(),
        };
        format!("`{}` {rule}", printer.show(term))
    }
}
