//! The kernel's refusals and terms in words. The kernel has no names, so whoever asks supplies them.

use crate::base::primitive::show_literal;
use crate::base::{DefId, ModuleId};
use crate::kernel::{
    Assumption, Elim, Exhaustion, Field, ModuleError, NotPositive, Reason, RecursionRule, Relevance, Term,
};
use std::fmt::Write;

/// A term is cut short at this many bytes or levels.
const LONGEST_TERM: usize = 2000;
const DEEPEST_TERM: u32 = 100;

pub(crate) trait Names {
    fn def(&self, id: DefId) -> String;
    fn field(&self, field: Field) -> String;
    fn module(&self, id: ModuleId) -> String;
}

impl Names for crate::core::Signature {
    fn def(&self, id: DefId) -> String {
        super::term::name(self, id)
    }

    fn field(&self, field: Field) -> String {
        self.field(field).map_or_else(|| field.position.to_string(), |field| super::term::name(self, field.def))
    }

    fn module(&self, id: ModuleId) -> String {
        self.module(id).and_then(|module| module.section(1)?.name.clone()).unwrap_or_default().to_string()
    }
}

pub(crate) fn reason(reason: &Reason, names: &dyn Names) -> String {
    match reason {
        Reason::Limit(Exhaustion::Steps(limit)) => format!("checking it takes more than {limit} steps"),
        Reason::Limit(Exhaustion::Memory(limit)) => format!("checking it holds more than {limit} MB at once"),
        Reason::Limit(Exhaustion::Size) => "it has a number, a level or a string that is too large".into(),
        Reason::Limit(Exhaustion::Cancelled) => "checking it was cancelled".into(),
        Reason::Redeclared => "it is declared twice, or outside its module".into(),
        Reason::TypeMentionsLater(other) => {
            format!("its type mentions `{}`, which is not declared before it", names.def(*other))
        }
        Reason::Mismatch(found, expected) => {
            format!("a term has the type `{}`, but `{}` is expected", term(found, names), term(expected, names))
        }
        Reason::Unbound => "it mentions something that is not declared".into(),
        Reason::Irrelevant => "something irrelevant is used where it counts".into(),
        Reason::NotAType => "something stands for a type and is none".into(),
        Reason::BadElimination => "it applies or projects what cannot be".into(),
        Reason::BadIntroduction(expected) => {
            format!("a λ or a constructor is no value of `{}`", term(expected, names))
        }
        Reason::NotInferable => "a term whose type must be inferred has none of its own".into(),
        Reason::MissingCase => "it misses a case".into(),
        Reason::BadSplit => "it splits on what cannot be split".into(),
        Reason::UnificationStuck => {
            "it matches on a constructor whose indices can be neither unified nor refuted".into()
        }
        Reason::WrongTarget => "a type and its constructors do not agree".into(),
        Reason::TooLarge => "it stores what is too large for its type".into(),
        Reason::CoinductiveEta => "a coinductive record has η or is matched on".into(),
        Reason::BadBuiltin(role) => format!("it does not have the shape of `BUILTIN {}`", role.keyword()),
        Reason::BadPrimitive => "it does not have the type of its primitive".into(),
        Reason::BadPragma => "a pragma does not apply to it".into(),
        Reason::NotPositive(NotPositive::Negative(_)) => "it is not strictly positive".into(),
        Reason::NotPositive(NotPositive::UndeclaredRecursion(_)) => "it is recursive, but does not say how".into(),
        Reason::Loop => "a cycle of its calls may go on for ever".into(),
        Reason::TooManyCycles => "its recursion is too intricate to check".into(),
        Reason::WrongCertificate => "its certificate of productivity is wrong".into(),
    }
}

pub(crate) fn module_error(error: &ModuleError, names: &dyn Names) -> String {
    match error {
        ModuleError::SameIdentity(id) => format!("two modules have the identity of `{}`", names.module(*id)),
        ModuleError::BuiltinTwice(role) => format!("its imports bind `BUILTIN {}` twice", role.keyword()),
        ModuleError::UnsafeOption(flag) => format!("it has `{flag}`"),
        ModuleError::UnsafeImport(id) => format!("it imports `{}`, which is not safe", names.module(*id)),
        ModuleError::Assumed(id, assumed) => {
            format!("`{}` rests on an assumption ({})", names.def(*id), assumption(*assumed).1)
        }
    }
}

/// Its kind, and the pragma that makes it, or else its kind again.
pub(crate) fn assumption(assumption: Assumption) -> (&'static str, &'static str) {
    match assumption {
        Assumption::Postulate => ("postulate", "postulate"),
        Assumption::Hole => ("hole", "hole"),
        Assumption::UnsafePrimitive => ("primitive", "primitive"),
        Assumption::Corec => ("corec", "corec"),
        Assumption::Terminating => ("pragma", "TERMINATING"),
        Assumption::NonTerminating => ("pragma", "NON_TERMINATING"),
        Assumption::NonCovering => ("pragma", "NON_COVERING"),
        Assumption::NoPositivityCheck => ("pragma", "NO_POSITIVITY_CHECK"),
        Assumption::NoUniverseCheck => ("pragma", "NO_UNIVERSE_CHECK"),
        Assumption::Polarity => ("pragma", "POLARITY"),
        Assumption::Injective => ("pragma", "INJECTIVE"),
        Assumption::Eta => ("pragma", "ETA"),
        Assumption::Sized => ("sized", "sized"),
        Assumption::WellTyped => ("unchecked", "unchecked"),
    }
}

pub(crate) fn recursion_rule(rule: RecursionRule) -> &'static str {
    match rule {
        RecursionRule::Structural => "structural",
        RecursionRule::Guarded => "guardedness",
        RecursionRule::Depths => "depths",
    }
}

/// Every argument is shown. Bound variables are `x₀`, `x₁` and so on, from the outside; free ones are `y₀`, `y₁`.
pub(crate) fn term(term: &Term, names: &dyn Names) -> String {
    let mut printer = Printer { names, text: String::new(), binders: 0, depth: 0 };
    printer.term(term, Place::Anywhere);
    printer.text
}

#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Place {
    Anywhere,
    Head,
    Argument,
}

struct Printer<'n> {
    names: &'n dyn Names,
    text: String,
    binders: u32,
    depth: u32,
}

fn subscript(number: u32) -> String {
    number.to_string().chars().filter_map(|digit| char::from_u32(digit as u32 - '0' as u32 + '₀' as u32)).collect()
}

impl Printer<'_> {
    fn put(&mut self, text: impl std::fmt::Display) {
        let _ = write!(self.text, "{text}");
    }

    fn term(&mut self, term: &Term, place: Place) {
        if self.text.len() > LONGEST_TERM || self.depth > DEEPEST_TERM {
            return self.put(if self.text.ends_with('…') { "" } else { "…" });
        }
        let loosest = match term {
            Term::Lam(_) | Term::Pi(_) | Term::Let(_) => Place::Anywhere,
            Term::Level(max) if !max.atoms.is_empty() => Place::Anywhere,
            Term::Con(_, arguments) if !arguments.is_empty() => Place::Head,
            Term::App(_) | Term::Set(_) => Place::Head,
            _ => Place::Argument,
        };
        self.put(if place > loosest { "(" } else { "" });
        self.depth += 1;
        self.layer(term);
        self.depth -= 1;
        self.put(if place > loosest { ")" } else { "" });
    }

    fn under(&mut self, separator: &str, body: &Term) {
        self.put(separator);
        self.binders += 1;
        self.term(body, Place::Anywhere);
        self.binders -= 1;
    }

    fn argument(&mut self, argument: &Term) {
        self.put(if self.text.ends_with('…') { "" } else { " " });
        self.term(argument, Place::Argument);
    }

    fn layer(&mut self, term: &Term) {
        let next = format!("x{}", subscript(self.binders));
        match term {
            Term::Var(index) => match index.0.checked_sub(self.binders) {
                Some(free) => self.put(format_args!("y{}", subscript(free))),
                None => self.put(format_args!("x{}", subscript(self.binders - 1 - index.0))),
            },
            Term::Def(id, _) => self.put(self.names.def(*id)),
            Term::Con(tag, arguments) => {
                self.put(self.names.def(tag.def));
                arguments.iter().for_each(|argument| self.argument(argument));
            }
            Term::App(app) => {
                self.term(&app.head, Place::Head);
                for elim in app.elims.iter().take(LONGEST_TERM) {
                    match elim {
                        Elim::Apply(argument) => self.argument(argument),
                        Elim::Project(field) => self.put(format_args!(" .{}", self.names.field(*field))),
                    }
                }
            }
            Term::Lam(body) => self.under(&format!("λ {next} → "), body),
            Term::Pi(pi) => {
                self.put(format_args!("{}({next} : ", if pi.relevance == Relevance::Irrelevant { "." } else { "" }));
                self.term(&pi.domain, Place::Anywhere);
                self.under(") → ", &pi.codomain);
            }
            Term::Let(it) => {
                self.put(format_args!("let {next} = "));
                self.term(&it.value, Place::Anywhere);
                self.under(" in ", &it.body);
            }
            Term::Set(level) => {
                self.put("Set");
                self.argument(level);
            }
            Term::Omega(rank) => self.put(format_args!("Setω{}", subscript(*rank))),
            Term::Level(max) => {
                self.put(max.constant);
                for (atom, offset) in max.atoms.iter().take(LONGEST_TERM) {
                    self.put(" ⊔ ");
                    self.term(atom, Place::Head);
                    self.put(format_args!(" + {offset}"));
                }
            }
            Term::Lit(literal) => self.put(show_literal(literal)),
            Term::Hole => self.put("?"),
        }
    }
}
