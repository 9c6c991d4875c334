//! The names that someone may have meant.

use crate::base::Name;
use unicode_normalization::char::decompose_compatible;
use unicode_security::skeleton;

const MOST: usize = 3;

/// Text that is typed for, or mistaken for, a symbol. Unicode's tables know the rest.
const LOOK_ALIKES: &[(char, &str)] = &[
    ('∷', "::"),
    ('∶', ":"),
    ('꞉', ":"),
    ('→', "->"),
    ('⟶', "->"),
    ('←', "<-"),
    ('⇒', "=>"),
    ('≤', "<="),
    ('≥', ">="),
    ('≡', "=="),
    ('∸', "-"),
    ('−', "-"),
    ('—', "-"),
    ('–', "-"),
    ('∣', "|"),
    ('′', "'"),
    ('’', "'"),
    ('″', "''"),
    ('∗', "*"),
    ('⋆', "*"),
    ('×', "x"),
    ('∘', "o"),
    ('○', "o"),
    ('◦', "o"),
    ('∙', "·"),
    ('•', "·"),
    ('⋅', "·"),
    ('∼', "~"),
    ('⟨', "<"),
    ('⟩', ">"),
    ('〈', "<"),
    ('〉', ">"),
    ('∧', "/\\"),
    ('∨', "\\/"),
    ('⊤', "T"),
    ('∑', "Σ"),
    ('∏', "Π"),
];

/// The same for two names that look alike.
fn outline(name: &str) -> String {
    let mut outline = String::new();
    for letter in name.trim_matches('_').chars() {
        match LOOK_ALIKES.iter().find(|(symbol, _)| *symbol == letter) {
            Some((_, plain)) => outline.push_str(plain),
            None => decompose_compatible(letter, |part| match part {
                _ if part.is_ascii() => outline.push(part),
                _ => outline.extend(skeleton(part.encode_utf8(&mut [0; 4]))),
            }),
        }
    }
    outline.to_lowercase()
}

/// The look-alikes of `name` among `known`; failing that, its nearest spellings.
pub(super) fn similar<'a>(name: &str, known: impl Iterator<Item = &'a Name>) -> Vec<Name> {
    const LONGEST: usize = 100;
    let wanted = outline(name);
    let tolerance = (name.trim_matches('_').chars().count() / 3).min(3);
    let distance = |candidate: &Name| {
        let found = outline(candidate);
        if found.split('_').any(|word| word == wanted) {
            return Some(0);
        }
        let is_comparable = found.len().abs_diff(wanted.len()) <= 4 * tolerance && wanted.len() <= LONGEST;
        is_comparable.then(|| strsim::osa_distance(&found, &wanted)).filter(|distance| *distance <= tolerance)
    };
    let others = known.filter(|candidate| *candidate != name);
    let mut near: Vec<_> = others.filter_map(|candidate| Some((distance(candidate)?, candidate))).collect();
    near.sort();
    near.dedup();
    let best = near.first().map(|(distance, _)| *distance);
    near.into_iter().filter(|(distance, _)| Some(*distance) == best).take(MOST).map(|(_, name)| name.clone()).collect()
}
