//! A group as Agda source.

use super::syntax::{Clause, Copattern, Form, Group, Length, Match, OBSERVED, Pattern, Term, Type};
use std::fmt::{Display, Formatter, Result};

impl Display for Type {
    fn fmt(&self, out: &mut Formatter) -> Result {
        match self {
            Type::List => write!(out, "(List Nat)"),
            Type::Forest => write!(out, "(List Rose)"),
            Type::Branches => write!(out, "(Bool → Ord)"),
            Type::Later => write!(out, "(∞ Colist)"),
            Type::Vector => write!(out, "(n : Nat) → Vec n"),
            _ => write!(out, "{self:?}"),
        }
    }
}

fn spaced<T>(items: impl IntoIterator<Item = T>, show: impl Fn(T) -> String) -> String {
    items.into_iter().map(|item| format!(" {}", show(item))).collect()
}

fn applied(function: &str, arguments: String) -> String {
    if arguments.is_empty() { function.into() } else { format!("({function}{arguments})") }
}

fn length(vector: &Term) -> String {
    match vector {
        Term::Var(_, level) => format!("n{level}"),
        Term::Con(_, _, parts) if !parts.is_empty() => format!("(suc {})", length(&parts[1])),
        _ => "zero".into(),
    }
}

/// `is_length_bound` says that the pattern for the length of a longer vector has bound that of this one.
fn pattern(shown: &Pattern, is_length_bound: bool) -> String {
    let (is_vector, is_matched, text) = match shown {
        Pattern::Var(ty, level) => (*ty == Type::Vector, true, format!("x{level}")),
        Pattern::Con { ty, constructor, parts, length } => {
            let is_matched = *ty == Type::Vector && *length == Length::Matched;
            let parts = spaced(parts, |part| pattern(part, is_length_bound || is_matched));
            (*ty == Type::Vector, is_matched, applied(ty.constructors()[*constructor].0, parts))
        }
    };
    if !is_vector {
        return text;
    }
    let dot = if is_matched && !is_length_bound { "" } else { "." };
    format!("{dot}{} {text}", length(&shown.rebuilt(&mut Term::Var)))
}

fn term(shown: &Term) -> String {
    match shown {
        Term::Var(Type::Vector, level) => format!("n{level} x{level}"),
        Term::Var(_, level) | Term::Force(Type::Stream, level) => format!("x{level}"),
        Term::Length(level) => format!("n{level}"),
        Term::Con(ty, constructor, parts) => {
            let text = applied(ty.constructors()[*constructor].0, spaced(parts, term));
            if *ty == Type::Vector { format!("{} {text}", length(shown)) } else { text }
        }
        Term::Field(ty, position, record) => format!("({} {})", ty.fields()[*position], term(record)),
        Term::Lambda(level, body) => format!("(λ x{level} → {})", term(body)),
        Term::Apply(two) => format!("({} {})", term(&two[0]), term(&two[1])),
        Term::Call(function, arguments) => applied(&format!("f{function}"), spaced(arguments, term)),
        Term::Hide(ty, hidden) => format!("(hide {ty} {})", term(hidden)),
        Term::Match(it) => {
            format!("(case {} {} {} λ {{ {} }})", it.from, it.to, term(&it.scrutinee), arms(it, "", "→").join(" ; "))
        }
        Term::Delay(Type::Stream, stream) => term(stream),
        Term::Delay(_, colist) => format!("(♯ {})", term(colist)),
        Term::Force(_, level) => format!("(♭ x{level})"),
        Term::Zeros => "zeros".into(),
        Term::Head(stream) => format!("(head {})", term(stream)),
        Term::Tail(stream) => format!("(tail {})", term(stream)),
        Term::Cons(two) => {
            format!("(case Nat Stream zero λ {{ _ .head → {} ; _ .tail → {} }})", term(&two[0]), term(&two[1]))
        }
    }
}

fn arms(shown: &Match, start: &str, arrow: &str) -> Vec<String> {
    shown.arms.iter().map(|(left, right)| format!("{start}{} {arrow} {}", pattern(left, false), term(right))).collect()
}

fn clause(function: usize, shown: &Clause) -> Vec<String> {
    let copattern = match shown.copattern {
        Copattern::None => "",
        Copattern::Head => " .head",
        Copattern::Tail => " .tail",
    };
    let left = format!("f{function}{}{copattern}", spaced(&shown.patterns, |it| pattern(it, false)));
    match &shown.body {
        Term::Match(it) if it.form == Form::With => {
            [vec![format!("{left} with {}", term(&it.scrutinee))], arms(it, "... | ", "=")].concat()
        }
        Term::Match(it) if it.form == Form::Where => {
            let start =
                vec![format!("{left} = go {} where", term(&it.scrutinee)), format!("  go : {} → {}", it.from, it.to)];
            [start, arms(it, "  go ", "=")].concat()
        }
        body => vec![format!("{left} = {}", term(body))],
    }
}

impl Group {
    pub fn definitions(&self) -> String {
        let signatures = self.signatures.iter().enumerate().map(|(function, signature)| {
            let parameters: String = signature.parameters.iter().map(|ty| format!("{ty} → ")).collect();
            format!("f{function} : {parameters}{}", signature.result)
        });
        let clauses = self.clauses.iter().enumerate();
        let lines =
            signatures.chain(clauses.flat_map(|(function, all)| all.iter().flat_map(move |it| clause(function, it))));
        let (start, margin) = if self.is_abstract { ("abstract\n", "  ") } else { ("", "") };
        lines.fold(start.to_string(), |text, line| text + margin + &line + "\n")
    }

    /// Defines `result` as the sum of the digests of the trials.
    pub fn result(&self) -> String {
        let digest = |(ty, call): &(Type, Term)| match ty {
            Type::Stream | Type::Colist => format!("digest{ty} {OBSERVED} {}", term(call)),
            _ => format!("digest{ty} {}", term(call)),
        };
        format!("result : Nat\nresult = {}\n", self.trials.iter().map(digest).collect::<Vec<_>>().join(" + "))
    }
}
