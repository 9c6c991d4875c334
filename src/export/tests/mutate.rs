//! Small changes to the lines of a module: other subterms, sorts, relevances, indices, branches and certificates.

use fastrand::Rng;
use serde_json::Value;

/// Words that may stand for one another.
const ALTERNATIVES: &[&[&str]] = &[
    &["relevant", "irrelevant"],
    &["inductive", "coinductive"],
    &["always", "if_finite", "never"],
    &["patterns", "copatterns"],
    &["nothing", "code", "all_but_shape"],
    &["0", "1", "2", "3"],
];

/// Which lines change, and to what. `None` drops a line.
pub(super) fn mutant(rng: &mut Rng, lines: &[Value]) -> Vec<(usize, Option<Value>)> {
    let count = if rng.u8(..4) == 0 { 2 } else { 1 };
    std::iter::repeat_with(|| change(rng, lines)).flatten().take(count).collect()
}

fn tag(line: &Value) -> Option<&str> {
    Some(line.as_object()?.keys().next()?)
}

/// The kind of line is drawn first, so that the rare ones get their share.
fn change(rng: &mut Rng, lines: &[Value]) -> Option<(usize, Option<Value>)> {
    let kind =
        rng.choice(["term", "term", "term", "term", "tree", "tree", "declare", "declare", "certificate", "other"])?;
    let is_of_kind = |line: &Value| {
        tag(line).is_some_and(|own| own == kind || (kind == "other" && ["module", "pragma", "admit"].contains(&own)))
    };
    let kin: Vec<usize> = (0..lines.len()).filter(|position| is_of_kind(&lines[*position])).collect();
    let position = *rng.choice(&kin)?;
    // Terms and trees refer to earlier ones, so a near and earlier line is the likeliest to fit.
    let near = kin[kin.binary_search(&position).ok()?.saturating_sub(rng.usize(..12))];
    if !["term", "tree", "module"].contains(&tag(&lines[position])?) && rng.u8(..8) == 0 {
        return Some((position, None));
    }
    let mut line = lines[position].clone();
    if kind == "term" && rng.u8(..5) == 0 {
        line = lines[near].clone();
    } else {
        let mut paths = Vec::new();
        places(&line, String::new(), &mut paths);
        let path = rng.choice(paths)?;
        alter(rng, line.pointer_mut(&path)?, lines[near].pointer(&path));
    }
    (line != lines[position]).then_some((position, Some(line)))
}

/// Names are only labels, and another module's number only makes a name unknown.
fn places(value: &Value, path: String, found: &mut Vec<String>) {
    match value {
        Value::Object(fields) => {
            let counted = fields.iter().filter(|(key, _)| !["name", "fields"].contains(&key.as_str()));
            counted.for_each(|(key, part)| places(part, format!("{path}/{key}"), found));
        }
        Value::Array(parts) => {
            parts.iter().enumerate().for_each(|(position, part)| places(part, format!("{path}/{position}"), found))
        }
        Value::Number(number) if number.as_u64().is_some_and(|it| it > 1 << 20) => return,
        _ => {}
    }
    found.push(path);
}

fn alter(rng: &mut Rng, value: &mut Value, elsewhere: Option<&Value>) {
    match value {
        _ if let Some(other) = elsewhere.filter(|other| *other != value)
            && rng.u8(..3) == 0 =>
        {
            *value = other.clone()
        }
        Value::Bool(truth) => *truth = !*truth,
        Value::Null => {
            *value = rng.choice([Value::from(0), Value::from("inductive"), Value::from("coinductive")]).unwrap()
        }
        Value::Number(number) => {
            let (own, step) = (number.as_i64().unwrap_or(0), rng.choice([-1, -1, 1, 1, -2, 2, -3, -7]).unwrap());
            *value = Value::from(if own >= 0 { (own + step).max(0) } else { own + step });
        }
        Value::String(word) => {
            let choices = ALTERNATIVES.iter().find(|words| words.contains(&word.as_str()));
            *word = choices.map_or("whole", |words| rng.choice(*words).unwrap()).into();
        }
        Value::Array(parts) if !parts.is_empty() => {
            let (first, second) = (rng.usize(..parts.len()), rng.usize(..parts.len()));
            match rng.u8(..4) {
                0 => drop(parts.remove(first)),
                1 => parts.insert(second, parts[first].clone()),
                2 => parts[first] = parts[second].clone(),
                _ => parts.swap(first, second),
            }
        }
        Value::Array(_) | Value::Object(_) => {}
    }
}
