//! Small changes to a source file, most of which leave it well scoped.

use crate::text::{Atom, Text, extent, rows};
use fastrand::Rng;
use std::ops::Range;

/// Puts `text` in the place of `range`.
pub struct Edit {
    pub range: Range<usize>,
    pub text: String,
}

/// Gives nothing if it does not fit the line.
type Change = fn(&Text, usize, &mut Rng) -> Option<Edit>;

const MUTATIONS: [(&str, Change); 15] = [
    ("swap two arguments", swap_arguments),
    ("drop a clause", drop_clause),
    ("change a level", change_level),
    ("move a recursive call", move_call),
    ("recurse on a pattern", recurse_on_pattern),
    ("swap two clauses", swap_clauses),
    ("use another name", other_name),
    ("leave a term out", underscore),
    ("keep a part of a term", keep_part),
    ("call a case absurd", absurd_case),
    ("change hiding", change_hiding),
    ("change relevance", change_relevance),
    ("turn an arrow", turn_arrow),
    ("change a keyword", change_keyword),
    ("turn K off", without_k),
];

/// The name of a mutation, and an edit of that kind, if the file has a place for one.
pub fn mutate(text: &Text, random: &mut Rng) -> Option<(&'static str, Edit)> {
    let (name, change) = random.choice(MUTATIONS)?;
    let attempt = |_| change(text, random.choice(0..text.lines.len())?, random);
    let edit = (0..40).filter_map(attempt).find(|edit| text.source[edit.range.clone()] != edit.text)?;
    Some((name, edit))
}

fn replace(range: &Range<usize>, text: impl Into<String>) -> Option<Edit> {
    Some(Edit { range: range.clone(), text: text.into() })
}

fn swap(text: &Text, first: Range<usize>, second: Range<usize>) -> Option<Edit> {
    let between = text.source.get(first.end..second.start)?;
    replace(&(first.start..second.end), [&text.source[second], between, &text.source[first]].concat())
}

/// Those at any depth that stand where a term or a pattern can: no binder, and no name that is being declared.
fn operands<'t>(text: &Text, row: &'t [Atom]) -> Vec<&'t Atom> {
    let is_colon = |atom: &Atom| text.of(atom) == ":";
    let used = |row: &'t [Atom]| &row[row.iter().position(is_colon).unwrap_or(0)..];
    let is_binder = |atom: &Atom| atom.inner.as_ref().is_some_and(|inner| inner.iter().any(is_colon));
    rows(row).into_iter().flat_map(used).filter(|atom| text.is_operand(atom) && !is_binder(atom)).collect()
}

/// The operands of a line, but for the word that starts it.
fn arguments<'t>(text: &'t Text, line: usize) -> Vec<&'t Atom> {
    let atoms = &text.lines[line].atoms;
    if atoms.first().is_none_or(|first| ["module", "open", "constructor", "syntax"].contains(&text.of(first))) {
        return Vec::new();
    }
    operands(text, &atoms[1..])
}

/// Replaces a word of the line by one that the table pairs with it.
fn by_table(text: &Text, line: usize, random: &mut Rng, table: &[(&str, &str)]) -> Option<Edit> {
    let atoms = rows(&text.lines[line].atoms).into_iter().flatten();
    let choices =
        atoms.flat_map(|atom| table.iter().filter(|(old, _)| *old == text.of(atom)).map(move |it| (atom, it)));
    let (atom, (_, new)) = random.choice(choices.collect::<Vec<_>>())?;
    replace(&atom.range, *new)
}

fn swap_arguments(text: &Text, line: usize, random: &mut Rng) -> Option<Edit> {
    let row = random.choice(rows(&text.lines[line].atoms))?;
    let [head, first, second] = random.choice(row.windows(3))? else { return None };
    let is_application = [head, first, second].iter().all(|atom| text.is_operand(atom));
    swap(text, first.range.clone(), second.range.clone()).filter(|_| is_application)
}

fn drop_clause(text: &Text, line: usize, _: &mut Rng) -> Option<Edit> {
    let head = |line: usize| Some(text.of(text.lines.get(line)?.atoms.first()?));
    let is_signature = text.lines[line].atoms.get(1).is_some_and(|atom| text.of(atom) == ":");
    let has_sibling = head(line) == head(line + 1) || head(line) == head(line.checked_sub(2)?);
    replace(&text.block(line), "").filter(|_| has_sibling && !is_signature)
}

fn change_level(text: &Text, line: usize, random: &mut Rng) -> Option<Edit> {
    let table = [
        ("Set", "Set₁"),
        ("Set", "(Set _)"),
        ("Set₁", "Set"),
        ("Set₁", "Set₂"),
        ("Set1", "Set"),
        ("Set₂", "Set₁"),
        ("Set2", "Set1"),
        ("Setω", "Set₁"),
        ("lsuc", ""),
        ("lzero", "(lsuc lzero)"),
    ];
    by_table(text, line, random, &table)
}

/// Puts the left side of a clause somewhere in its right side.
fn move_call(text: &Text, line: usize, random: &mut Rng) -> Option<Edit> {
    let (left, right) = text.sides(line)?;
    let call = &text.source[extent(left)?];
    let place = if random.u8(..4) == 0 { extent(right)? } else { random.choice(operands(text, right))?.range.clone() };
    replace(&place, format!("({call})")).filter(|_| left.iter().all(|atom| text.is_operand(atom)))
}

/// Replaces a variable on the right by a pattern that binds it.
fn recurse_on_pattern(text: &Text, line: usize, random: &mut Rng) -> Option<Edit> {
    let (left, right) = text.sides(line)?;
    let variable = random.choice(operands(text, right))?;
    let binds = |pattern: &&Atom| pattern.inner.iter().flatten().any(|part| text.of(part) == text.of(variable));
    replace(&variable.range, text.of(operands(text, left).into_iter().find(binds)?))
}

fn swap_clauses(text: &Text, line: usize, _: &mut Rng) -> Option<Edit> {
    let first = text.block(line);
    let next = text.lines.iter().position(|it| it.range.start >= first.end)?;
    text.sides(line).and(text.sides(next))?;
    swap(text, first, text.block(next)).filter(|_| text.lines[line].indentation == text.lines[next].indentation)
}

fn other_name(text: &Text, line: usize, random: &mut Rng) -> Option<Edit> {
    let near = if random.bool() { line } else { line.saturating_sub(random.usize(..4)) };
    let (old, new) = (random.choice(arguments(text, line))?, random.choice(arguments(text, near))?);
    replace(&old.range, text.of(new))
}

fn underscore(text: &Text, line: usize, random: &mut Rng) -> Option<Edit> {
    replace(&random.choice(arguments(text, line))?.range, "_")
}

fn keep_part(text: &Text, line: usize, random: &mut Rng) -> Option<Edit> {
    let whole = random.choice(arguments(text, line))?;
    replace(&whole.range, text.of(random.choice(operands(text, whole.inner.as_ref()?.get(1..)?))?))
}

fn absurd_case(text: &Text, line: usize, random: &mut Rng) -> Option<Edit> {
    let (left, _) = text.sides(line)?;
    let pattern = random.choice(operands(text, left.get(1..)?))?;
    let rest = &text.source[pattern.range.end..extent(left)?.end];
    replace(&(pattern.range.start..text.block(line).end), format!("(){rest}\n"))
}

fn binder<'t>(text: &'t Text, line: usize, random: &mut Rng) -> Option<&'t Atom> {
    let atoms = rows(&text.lines[line].atoms).into_iter().flatten();
    let binders = atoms.filter(|atom| atom.inner.iter().flatten().any(|part| text.of(part) == ":"));
    random.choice(binders.collect::<Vec<_>>())
}

fn change_hiding(text: &Text, line: usize, random: &mut Rng) -> Option<Edit> {
    let binder = binder(text, line, random)?;
    let (open, close) = random.choice([("(", ")"), ("{", "}"), ("{{", "}}")])?;
    replace(&binder.range, [open, &text.source[extent(binder.inner.as_ref()?)?], close].concat())
}

fn change_relevance(text: &Text, line: usize, random: &mut Rng) -> Option<Edit> {
    let atoms = &text.lines[line].atoms;
    let domain = random.choice(atoms.windows(3)).filter(|it| !text.is_operand(&it[0]) && text.of(&it[2]) == "→");
    let atom = domain.map(|it| &it[1]).or_else(|| binder(text, line, random))?;
    let unmarked = text.source[..atom.range.start].trim_end_matches('.').len();
    let marked = [random.choice(["", ".", ".", ".."])?, text.of(atom).trim_start_matches('.')].concat();
    replace(&(unmarked..atom.range.end), marked)
}

fn turn_arrow(text: &Text, line: usize, random: &mut Rng) -> Option<Edit> {
    let row = random.choice(rows(&text.lines[line].atoms))?;
    let parts: Vec<&[Atom]> = row.split(|atom| ["→", "->", ":"].contains(&text.of(atom))).collect();
    let is_signature = row.iter().any(|atom| text.of(atom) == ":");
    let [domain, codomain] = random.choice(parts[usize::from(is_signature)..].windows(2))? else { return None };
    swap(text, extent(domain)?, extent(codomain)?)
}

fn change_keyword(text: &Text, line: usize, random: &mut Rng) -> Option<Edit> {
    let table = [
        ("inductive", "coinductive"),
        ("coinductive", "inductive"),
        ("coinductive", "inductive; eta-equality"),
        ("eta-equality", "no-eta-equality"),
        ("no-eta-equality", "eta-equality"),
        ("constructor", "no-eta-equality; constructor"),
        ("constructor", "coinductive; constructor"),
        ("mutual", "abstract"),
        ("abstract", "mutual"),
        ("private", "abstract"),
        ("instance", "private"),
        ("postulate", "variable"),
        ("♯", ""),
        ("♭", ""),
        ("∞", ""),
    ];
    by_table(text, line, random, &table)
}

fn without_k(text: &Text, _: usize, _: &mut Rng) -> Option<Edit> {
    let is_open = text.source.contains("refl") && !text.source.contains("-K") && !text.source.contains("--cubical");
    replace(&(0..0), "{-# OPTIONS --without-K #-}\n").filter(|_| is_open)
}
