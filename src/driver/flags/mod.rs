//! Agda's options, from the command line, from `.agda-lib` files and from `OPTIONS` pragmas, in that order.

mod table;
mod warning_names;
mod warnings;

pub(crate) use table::is_profile;

use crate::base::Options;
use crate::report::driver::{FlagError, LEVEL_UNIVERSE, Mismatch};
use table::Meaning;
use warnings::{INEXACT_SPLIT, Warnings};

/// The [`Options`] of a module, and the options that only the driver acts on.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Flags {
    pub options: Options,
    pub warnings: Warnings,
    /// `--with-K` or `--without-K` has been given.
    k_is_chosen: bool,
    cubical_compatible: bool,
    allow_exec: bool,
}

/// Whether a word of the command line is an option of Agda's, and if so how many words it spans.
pub(crate) fn words_of_flag(word: &str) -> Option<usize> {
    let long = word.strip_prefix("--")?;
    let (name, value) = long.split_once('=').map_or((long, None), |(name, value)| (name, Some(value)));
    Some(match table::exactly(name)?.0 {
        Meaning::Number(_) | Meaning::IgnoredValue(_) | Meaning::Warning if value.is_none() => 2,
        _ => 1,
    })
}

impl Flags {
    pub fn new(options: Options) -> Flags {
        Flags { options, ..Flags::default() }
    }

    /// Sets the options in order. Each error comes with the position of its word, and its `gravity` says what follows.
    pub fn apply<'a>(&mut self, words: impl IntoIterator<Item = &'a str>) -> Vec<(usize, FlagError)> {
        let mut errors = Vec::new();
        let mut words = words.into_iter().enumerate();
        // The word from which on the flags have been at odds with `--safe`.
        let mut unsafe_from = None;
        while let Some((position, word)) = words.next() {
            let was_unsafe = self.unsafe_flags().is_some() && self.options.safe;
            if let Err(error) = self.set(word, || words.next().map(|(_, value)| value)) {
                errors.push((position, error));
            }
            if !was_unsafe {
                unsafe_from = Some(position);
            }
        }
        self.options.exact_split = self.warnings.is_on(INEXACT_SPLIT);
        if let (true, Some(position), Some(flags)) = (self.options.safe, unsafe_from, self.unsafe_flags()) {
            errors.push((position, FlagError::Unsafe(flags)));
        }
        errors
    }

    fn set<'a>(&mut self, word: &'a str, next_word: impl FnOnce() -> Option<&'a str>) -> Result<(), FlagError> {
        let attached = |value: &'a str| Some(value).filter(|value| !value.is_empty());
        let (name, value) = match (word.strip_prefix("--"), word.strip_prefix("-v"), word.strip_prefix("-W")) {
            (Some(""), ..) => return Ok(()),
            (Some(long), ..) => long.split_once('=').map_or((long, None), |(name, value)| (name, Some(value))),
            (_, Some(value), _) => ("verbose", attached(value)),
            (.., Some(value)) => ("warning", attached(value)),
            _ => return Err(unknown(word)),
        };
        if table::exactly(name).is_some() {
            return self.set_exactly(name, value, next_word);
        }
        let whole = table::completed(name).ok_or_else(|| unknown(word))?;
        self.set_exactly(&whole, value, next_word)?;
        Err(FlagError::Abbreviated { flag: format!("--{name}"), whole })
    }

    fn set_exactly<'a>(
        &mut self,
        name: &str,
        value: Option<&'a str>,
        next_word: impl FnOnce() -> Option<&'a str>,
    ) -> Result<(), FlagError> {
        let flag = || format!("--{name}");
        let (meaning, on) = table::exactly(name).ok_or_else(|| unknown(&flag()))?;
        let takes = |wanted| FlagError::BadValue { flag: flag(), wanted };
        let would_take = |wanted| FlagError::BadIgnoredValue { flag: flag(), wanted };
        match meaning {
            Meaning::Switch(_) if value.is_some() && name != "syntactic-equality" => return Err(takes("no value")),
            Meaning::Switch(_) if value.is_some_and(|fuel| fuel.parse::<u64>().is_err()) => {
                return Err(would_take("a number"));
            }
            Meaning::Switch(set) => set(self, on),
            Meaning::Number(set) => {
                set(self, value.or_else(next_word).and_then(|n| n.parse().ok()).ok_or_else(|| takes("a number"))?);
            }
            Meaning::IgnoredValue(kind) => {
                if !(kind.fits)(value.or_else(next_word).ok_or_else(|| takes("a value"))?) {
                    return Err(would_take(kind.wanted));
                }
            }
            Meaning::Renamed(new) => {
                self.set_exactly(new, value, next_word)?;
                return Err(FlagError::Renamed { flag: flag(), new });
            }
            Meaning::Warning => self.warnings.set(value.or_else(next_word).ok_or_else(|| takes("a value"))?)?,
            Meaning::Unsupported(feature) if on => return Err(FlagError::Unsupported { flag: flag(), feature }),
            Meaning::Unsupported(_) => {}
            Meaning::Removed => return Err(FlagError::Removed(flag())),
            Meaning::Obsolete => return Err(FlagError::Obsolete(flag())),
        }
        Ok(())
    }

    fn set_k(&mut self, with_k: bool) {
        self.k_is_chosen = true;
        self.options.without_k = !with_k;
    }

    fn set_cubical_compatible(&mut self) {
        self.cubical_compatible = true;
        self.options.without_k |= !self.k_is_chosen;
    }

    /// The first of the options in force that `--safe` refuses.
    fn unsafe_flags(&self) -> Option<&'static str> {
        self.all_unsafe_flags().next()
    }

    /// The options in force that `--safe` refuses.
    pub fn all_unsafe_flags(&self) -> impl Iterator<Item = &'static str> + use<> {
        let options = &self.options;
        let large_indices = options.large_indices == Some(true);
        let flags = [
            (options.allow_unsolved_metas, "`--allow-unsolved-metas`"),
            (options.allow_incomplete_matches, "`--allow-incomplete-matches`"),
            (options.no_positivity_check, "`--no-positivity-check`"),
            (options.no_termination_check, "`--no-termination-check`"),
            (options.type_in_type, "`--type-in-type`"),
            (options.omega_in_omega, "`--omega-in-omega`"),
            (options.sized_types, "`--sized-types`"),
            (options.injective_type_constructors, "`--injective-type-constructors`"),
            (options.irrelevant_projections, "`--irrelevant-projections`"),
            (options.experimental_irrelevance, "`--experimental-irrelevance`"),
            (self.allow_exec, "`--allow-exec`"),
            (self.cubical_compatible && !options.without_k, "`--cubical-compatible` with `--with-K`"),
            (large_indices && options.without_k, "`--large-indices` with `--without-K`"),
            (
                large_indices && !options.no_forced_argument_recursion,
                "`--large-indices` with `--forced-argument-recursion`",
            ),
        ];
        flags.into_iter().filter_map(|(is_on, flag)| is_on.then_some(flag))
    }

    /// The options that keep a module with these flags from importing one with those.
    pub fn mismatches(&self, imported: &Flags) -> impl Iterator<Item = Mismatch> + use<> {
        let (own, other) = (&self.options, &imported.options);
        let both_use_k = !own.without_k && !other.without_k && !own.safe;
        let needs_cubical = self.cubical_compatible && !imported.cubical_compatible && !both_use_k;
        let needs_fixed_levels =
            own.no_universe_polymorphism && !other.no_universe_polymorphism && !other.builtin_module;
        let mismatches = [
            (own.safe && !other.safe, Mismatch::Coinfective("--safe")),
            (own.without_k && !other.without_k && !needs_cubical, Mismatch::Coinfective("--without-K")),
            (needs_cubical, Mismatch::Coinfective("--cubical-compatible")),
            (needs_fixed_levels, Mismatch::Coinfective("--no-universe-polymorphism")),
            (
                own.level_universe && !other.level_universe && !other.builtin_module,
                Mismatch::Coinfective(LEVEL_UNIVERSE),
            ),
            (other.sized_types && !own.sized_types, Mismatch::Infective("--sized-types")),
            (other.guardedness && !own.guardedness, Mismatch::Infective("--guardedness")),
        ];
        mismatches.into_iter().filter_map(|(holds, mismatch)| holds.then_some(mismatch))
    }
}

fn unknown(word: &str) -> FlagError {
    let name = word.trim_start_matches('-');
    let near = table::spellings().filter(|(spelling, ..)| spelling.len().abs_diff(name.len()) <= 3);
    let near = near.map(|(spelling, ..)| (strsim::damerau_levenshtein(name, &spelling), spelling));
    let nearest = near.min().filter(|&(distance, _)| distance <= name.len() / 4).map(|(_, spelling)| spelling);
    FlagError::Unknown { flag: word.into(), nearest }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn parse(text: &str) -> (Flags, Vec<(usize, FlagError)>) {
        let mut flags = Flags::default();
        let errors = flags.apply(text.split_whitespace());
        (flags, errors)
    }

    #[test]
    fn values_may_be_attached_or_follow() {
        let (flags, errors) =
            parse("-v tc:10 -vtc:20 --verbose=3 --termination-depth 2 --instance-search-depth=7 --warning=error");
        assert_eq!(errors, []);
        assert_eq!((flags.options.termination_depth, flags.options.instance_search_depth), (Some(2), Some(7)));
    }

    #[test]
    fn safe_refuses_an_unsafe_option_in_either_order_unless_it_is_undone() {
        let refusal = [(1, FlagError::Unsafe("`--type-in-type`"))];
        assert_eq!(parse("--safe --type-in-type --guardedness").1, refusal);
        assert_eq!(parse("--type-in-type --safe").1, refusal);
        assert_eq!(parse("--safe --type-in-type --no-type-in-type").1, []);
    }

    #[test]
    fn nothing_undoes_safe() {
        assert!(matches!(parse("--safe --no-safe").1[..], [(1, FlagError::Unknown { .. })]));
    }

    #[test]
    fn cubical_compatible_implies_without_k_only_by_default() {
        assert!(parse("--cubical-compatible").0.options.without_k);
        assert!(!parse("--with-K --cubical-compatible").0.options.without_k);
    }
}
