//! What a newcomer to Agda may have meant by a name that is not in scope.

/// Symbols that other languages set apart with no spaces around them.
const SEPARATORS: &str = "+*/=<>:,→≡∷×";

/// A repair that the spelling of an unknown name suggests.
pub(super) fn of_name(name: &str) -> Option<String> {
    if name == "ℕ" {
        return Some("`Agda.Builtin.Nat` calls it `Nat`; `ℕ` is in the standard library's `Data.Nat`".into());
    }
    if name.starts_with('[') && name.contains(char::is_alphanumeric) {
        return Some("a list is written `1 ∷ 2 ∷ []`".into());
    }
    if let Some(variable) = name.strip_prefix('λ').filter(|rest| !rest.is_empty()) {
        return Some(format!("put a space after the `λ`, as in `λ {variable} → …`"));
    }
    let is_separator = |c: char| SEPARATORS.contains(c);
    let letters: Vec<char> = name.chars().collect();
    let words: Vec<String> =
        letters.chunk_by(|&a, &b| is_separator(a) == is_separator(b)).map(String::from_iter).collect();
    // Lemmas have names such as `+-comm` and `≡⇒≈`, which no spaces would mend.
    let is_plain = |c: char| c.is_alphanumeric() || is_separator(c);
    (words.len() > 1 && name.chars().all(is_plain))
        .then(|| format!("a name may hold any symbol, so only spaces set words apart: `{}`", words.join(" ")))
}

/// A repair for the unknown qualifier of a name such as `s.head`.
pub(super) fn of_qualifier(name: &str) -> Option<String> {
    let is_variable = name.starts_with(char::is_lowercase) && !name.contains(char::is_uppercase);
    is_variable.then(|| format!("for a field, put a space before the dot, as in `{name} .field`"))
}
