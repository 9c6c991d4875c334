//! Just enough of Agda's syntax to find places worth changing: lines of words and bracketed groups.

use std::ops::Range;

const KEYWORDS: &str = "= : | → -> λ \\ ∀ forall ... ; . abstract coinductive constructor data do eta-equality field \
    hiding import in inductive infix infixl infixr instance interleaved let module mutual no-eta-equality opaque open \
    overlap pattern postulate primitive private public record renaming rewrite syntax to unfolding using variable \
    where with";

/// A word, or a bracket with all that it holds.
pub struct Atom {
    pub range: Range<usize>,
    /// `None` for a word.
    pub inner: Option<Vec<Atom>>,
}

pub struct Line {
    /// With its indentation and its line break.
    pub range: Range<usize>,
    pub indentation: usize,
    pub atoms: Vec<Atom>,
}

pub struct Text<'a> {
    pub source: &'a str,
    /// Those that hold code, but for imports, fixities and pragmas.
    pub lines: Vec<Line>,
}

impl<'a> Text<'a> {
    pub fn new(source: &'a str) -> Text<'a> {
        let (mut lines, mut start, mut in_comment) = (Vec::new(), 0, false);
        for line in source.split_inclusive('\n') {
            let code = line.split("--").next().unwrap_or(line);
            in_comment |= code.contains("{-");
            let is_dull = ["open import", "import", "infix"].iter().any(|it| code.trim_start().starts_with(it));
            if !in_comment && !is_dull && !code.trim().is_empty() {
                let atoms = atoms(&mut code.char_indices().map(|(at, letter)| (start + at, letter)).peekable()).0;
                let indentation = code.len() - code.trim_start().len();
                lines.push(Line { range: start..start + line.len(), indentation, atoms });
            }
            in_comment &= !line.contains("-}");
            start += line.len();
        }
        Text { source, lines }
    }

    pub fn of(&self, atom: &Atom) -> &'a str {
        &self.source[atom.range.clone()]
    }

    pub fn is_operand(&self, atom: &Atom) -> bool {
        !KEYWORDS.split_whitespace().any(|keyword| keyword == self.of(atom))
    }

    /// The line, with the deeper lines that follow it.
    pub fn block(&self, line: usize) -> Range<usize> {
        let first = &self.lines[line];
        let deeper = self.lines[line + 1..].iter().take_while(|it| it.indentation > first.indentation);
        first.range.start..deeper.last().unwrap_or(first).range.end
    }

    /// The atoms before and after the `=` of a line.
    pub fn sides(&self, line: usize) -> Option<(&[Atom], &[Atom])> {
        let atoms = &self.lines[line].atoms;
        let equals = atoms.iter().position(|atom| self.of(atom) == "=")?;
        Some((&atoms[..equals], &atoms[equals + 1..]))
    }
}

/// From the first of these atoms to the last.
pub fn extent(atoms: &[Atom]) -> Option<Range<usize>> {
    Some(atoms.first()?.range.start..atoms.last()?.range.end)
}

/// The row itself, and those inside its brackets at any depth.
pub fn rows(row: &[Atom]) -> Vec<&[Atom]> {
    std::iter::once(row).chain(row.iter().filter_map(|atom| atom.inner.as_deref()).flat_map(rows)).collect()
}

/// Reads up to a closing bracket, and tells where that ends.
fn atoms(letters: &mut std::iter::Peekable<impl Iterator<Item = (usize, char)>>) -> (Vec<Atom>, Option<usize>) {
    let mut row = Vec::new();
    while let Some((start, letter)) = letters.next() {
        match letter {
            ')' | '}' => return (row, Some(start + 1)),
            '(' | '{' => match atoms(letters) {
                (inner, Some(end)) => row.push(Atom { range: start..end, inner: Some(inner) }),
                (inner, None) => row.extend(inner),
            },
            _ if letter.is_whitespace() => {}
            _ => {
                let mut end = start + letter.len_utf8();
                while let Some((at, next)) = letters.next_if(|&(_, it)| !it.is_whitespace() && !"(){};".contains(it)) {
                    end = at + next.len_utf8();
                }
                row.push(Atom { range: start..end, inner: None });
            }
        }
    }
    (row, None)
}
