//! The titles of code actions.

use crate::base::Name;
use crate::report::words::cut;

/// How a new hole is written, with room to type in it.
pub(crate) const NEW_HOLE: &str = "{!  !}";

/// Longer code is cut in a title.
const TITLE_LENGTH: usize = 60;

/// What an action does.
#[derive(Clone, Debug)]
pub(crate) enum Step {
    Give(String),
    Refine(String),
    Split(Vec<Name>),
    /// Binds a hidden argument.
    Reveal(Name),
    Copatterns,
    Arguments,
    /// An abbreviation, without its backslash, gives way to its character.
    Unicode(String, char),
}

pub(crate) fn title(step: &Step) -> String {
    let brief =
        |code: &str| cut(&code.replace(NEW_HOLE, "?").split_whitespace().collect::<Vec<_>>().join(" "), TITLE_LENGTH);
    match step {
        Step::Give(code) => format!("Give {}", brief(code)),
        Step::Refine(code) => format!("Refine to {}", brief(code)),
        Step::Split(names) => format!("Split on {}", names.join(" ")),
        Step::Reveal(name) => format!("Bring {name} into scope"),
        Step::Copatterns => "Split on the result into copatterns".into(),
        Step::Arguments => "Move the arguments to the left side".into(),
        Step::Unicode(abbreviation, character) => format!("Replace \\{abbreviation} by {character}"),
    }
}
