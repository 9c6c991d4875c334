//! The registry of codes: one Markdown page for each phase, under `codes/`.
//!
//! A heading `## code` opens an entry. Its examples are fenced blocks, which the tests run:
//!
//! | Opening fence | The block is | And |
//! | --- | --- | --- |
//! | `agda refused [ARGS]` | `Example.agda` | `rondeau check Example.agda ARGS` reports the code |
//! | `agda repaired [ARGS]` | `Example.agda` | the same succeeds and reports nothing |
//! | `agda file NAME` | another file | it lies beside the examples that follow |
//!
//! `ARGS` may begin with another command, as in `agda refused eval "f 3" --fuel 9`. With `lam` for
//! `agda`, the file is `Example.lam` and the command is `compare`. Other fences are only shown.

const PAGES: [&str; 7] = [
    include_str!("codes/driver.md"),
    include_str!("codes/syntax.md"),
    include_str!("codes/scope.md"),
    include_str!("codes/elab.md"),
    include_str!("codes/totality.md"),
    include_str!("codes/run.md"),
    include_str!("codes/lambda.md"),
];

#[derive(Clone, Copy, Debug)]
pub(crate) struct Entry {
    pub code: &'static str,
    /// Markdown.
    pub text: &'static str,
}

impl Entry {
    /// The text for a terminal, with each example indented under a caption.
    pub fn plain_text(&self) -> String {
        let mut lines = Vec::new();
        let mut in_example = false;
        for line in self.text.lines() {
            match line.strip_prefix("```") {
                Some(fence) => {
                    in_example = !in_example;
                    lines.extend(caption(fence).map(|caption| format!("    -- {caption}")));
                }
                None if in_example && !line.is_empty() => lines.push(format!("    {line}")),
                None => lines.push(line.to_owned()),
            }
        }
        lines.join("\n")
    }
}

fn caption(fence: &str) -> Option<String> {
    let mut words = fence.splitn(3, ' ').skip(1);
    let role = match words.next()? {
        "file" => return words.next().map(String::from),
        "refused" => "Reported",
        _ => "Repaired",
    };
    Some(words.next().map_or_else(|| role.to_owned(), |arguments| format!("{role}, with `{arguments}`")))
}

pub(crate) fn entries() -> impl Iterator<Item = Entry> {
    PAGES.into_iter().flat_map(|page| page.split("\n## ").skip(1)).map(|entry| {
        let (code, text) = entry.split_once('\n').unwrap_or((entry, ""));
        Entry { code: code.trim(), text: text.trim() }
    })
}

pub(crate) fn find(code: &str) -> Option<Entry> {
    entries().find(|entry| entry.code == code)
}

/// The code that is most like a mistyped one.
pub(crate) fn nearest(code: &str) -> Option<&'static str> {
    let distances = entries().map(|entry| (strsim::damerau_levenshtein(code, entry.code), entry.code));
    distances.min().filter(|&(distance, _)| distance <= code.len() / 3).map(|(_, nearest)| nearest)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn codes_are_distinct_and_readable() {
        let mut seen = std::collections::HashSet::new();
        for Entry { code, text } in entries() {
            assert!(seen.insert(code), "`{code}` is explained twice");
            assert!(code.chars().all(|c| c.is_ascii_lowercase() || c == '-'), "`{code}` is not in kebab case");
            assert!(!text.is_empty(), "`{code}` has no text");
        }
    }
}
