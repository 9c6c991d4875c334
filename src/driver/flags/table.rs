//! Every option that Agda 2.8 allows in an `OPTIONS` pragma, and what it does here.

use super::Flags;
use super::warnings::INEXACT_SPLIT;

#[derive(Clone, Copy)]
pub(super) enum Meaning {
    /// Takes no value.
    Switch(fn(&mut Flags, bool)),
    /// Takes a natural number.
    Number(fn(&mut Flags, u32)),
    /// Takes a value that changes only Agda's output.
    IgnoredValue(Value),
    /// An old spelling of that option.
    Renamed(&'static str),
    Warning,
    /// Switches on a feature that is not built.
    Unsupported(&'static str),
    Removed,
    /// Removed from Agda, where it only asked for the default.
    Obsolete,
}

#[derive(Clone, Copy)]
pub(super) struct Value {
    /// As a message words it.
    pub wanted: &'static str,
    pub fits: fn(&str) -> bool,
}

use Meaning::*;

const PROFILE: Value =
    Value { wanted: "`all`, or one of Agda's kinds of profile, such as `modules`", fits: is_profile };
const VERBOSITY: Value = Value {
    wanted: "a level, such as `10` or `tc.term:10`",
    fits: |value| value.rsplit([':', '.']).next().is_some_and(|level| level.parse::<i64>().is_ok()),
};

pub(crate) fn is_profile(word: &str) -> bool {
    let kinds = "all constraints conversion definitions instances interactive internal metas modules serialize sharing";
    kinds.split(' ').any(|kind| kind == word)
}

const IGNORED: Meaning = Switch(|_, _| {});

/// Each of these has an opposite, which begins with `no-`.
pub(super) const PAIRED: &[(&str, Meaning)] = &[
    ("allow-exec", Switch(|flags, on| flags.allow_exec = on)),
    ("allow-incomplete-matches", Switch(|flags, on| flags.options.allow_incomplete_matches = on)),
    ("allow-unsolved-metas", Switch(|flags, on| flags.options.allow_unsolved_metas = on)),
    ("backtracking-instance-search", Switch(|flags, on| flags.options.backtracking_instance_search = on)),
    ("copatterns", Switch(|flags, on| flags.options.no_copatterns = !on)),
    ("eta-equality", Switch(|flags, on| flags.options.no_eta_equality = !on)),
    ("exact-split", Switch(|flags, on| flags.warnings.switch(INEXACT_SPLIT[0], on))),
    ("experimental-irrelevance", Switch(|flags, on| flags.options.experimental_irrelevance = on)),
    ("forced-argument-recursion", Switch(|flags, on| flags.options.no_forced_argument_recursion = !on)),
    ("forcing", Switch(|flags, on| flags.options.no_forcing = !on)),
    ("guardedness", Switch(|flags, on| flags.options.guardedness = on)),
    ("hidden-argument-puns", Switch(|flags, on| flags.options.hidden_argument_puns = on)),
    ("import-sorts", Switch(|flags, on| flags.options.no_import_sorts = !on)),
    ("infer-absurd-clauses", Switch(|flags, on| flags.options.no_infer_absurd_clauses = !on)),
    ("injective-type-constructors", Switch(|flags, on| flags.options.injective_type_constructors = on)),
    ("irrelevant-projections", Switch(|flags, on| flags.options.irrelevant_projections = on)),
    ("large-indices", Switch(|flags, on| flags.options.large_indices = Some(on))),
    ("level-universe", Switch(|flags, on| flags.options.level_universe = on)),
    ("lossy-unification", Switch(|flags, on| flags.options.lossy_unification = on)),
    ("omega-in-omega", Switch(|flags, on| flags.options.omega_in_omega = on)),
    ("pattern-matching", Switch(|flags, on| flags.options.no_pattern_matching = !on)),
    ("positivity-check", Switch(|flags, on| flags.options.no_positivity_check = !on)),
    ("qualified-instances", Switch(|flags, on| flags.options.no_qualified_instances = !on)),
    ("sized-types", Switch(|flags, on| flags.options.sized_types = on)),
    ("termination-check", Switch(|flags, on| flags.options.no_termination_check = !on)),
    ("type-in-type", Switch(|flags, on| flags.options.type_in_type = on)),
    ("universe-polymorphism", Switch(|flags, on| flags.options.no_universe_polymorphism = !on)),
    ("cohesion", Unsupported("cohesion modalities")),
    ("cumulativity", Unsupported("cumulativity")),
    ("erase-record-parameters", Unsupported("erasure")),
    ("erased-matches", Unsupported("erasure")),
    ("erasure", Unsupported("erasure")),
    ("guarded", Unsupported("guarded cubical type theory")),
    ("polarity", Unsupported("polarity annotations")),
    ("prop", Unsupported("`Prop`")),
    ("rewriting", Unsupported("rewrite rules")),
    ("two-level", Unsupported("two-level type theory")),
    ("auto-inline", IGNORED),
    ("caching", IGNORED),
    ("call-by-name", IGNORED),
    ("confluence-check", IGNORED),
    ("count-clusters", IGNORED),
    ("double-check", IGNORED),
    ("experimental-lazy-instances", IGNORED),
    ("fast-reduce", IGNORED),
    ("keep-covering-clauses", IGNORED),
    ("keep-pattern-variables", IGNORED),
    ("main", IGNORED),
    ("postfix-projections", IGNORED),
    ("print-pattern-synonyms", IGNORED),
    ("projection-like", IGNORED),
    ("require-unique-meta-solutions", IGNORED),
    ("save-metas", IGNORED),
    ("show-identity-substitutions", IGNORED),
    ("show-implicit", IGNORED),
    ("show-irrelevant", IGNORED),
    ("syntactic-equality", IGNORED),
    ("unicode", IGNORED),
];

pub(super) const SINGLE: &[(&str, Meaning)] = &[
    ("safe", Switch(|flags, _| flags.options.safe = true)),
    ("with-K", Switch(|flags, _| flags.set_k(true))),
    ("without-K", Switch(|flags, _| flags.set_k(false))),
    ("cubical-compatible", Switch(|flags, _| flags.set_cubical_compatible())),
    ("experimental-lossy-unification", Renamed("lossy-unification")),
    ("overlapping-instances", Renamed("backtracking-instance-search")),
    ("instance-search-depth", Number(|flags, n| flags.options.instance_search_depth = Some(n))),
    ("inversion-max-depth", Number(|flags, n| flags.options.inversion_max_depth = Some(n))),
    ("termination-depth", Number(|flags, n| flags.options.termination_depth = Some(n.max(1)))),
    ("warning", Warning),
    ("profile", IgnoredValue(PROFILE)),
    ("verbose", IgnoredValue(VERBOSITY)),
    ("load-primitives", IGNORED),
    ("local-confluence-check", IGNORED),
    ("cubical", Unsupported("cubical features")),
    ("erased-cubical", Unsupported("cubical features")),
    ("flat-split", Unsupported("cohesion modalities")),
    ("no-load-primitives", Unsupported("checking without `Agda.Primitive`")),
    ("guardedness-preserving-type-constructors", Removed),
    ("no-coverage-check", Removed),
    ("no-flat-split", Obsolete),
    ("no-sort-comparison", Removed),
    ("no-subtyping", Removed),
    ("subtyping", Removed),
];

/// Each spelling without its dashes, its meaning, and whether it is the positive form.
pub(super) fn spellings() -> impl Iterator<Item = (String, Meaning, bool)> {
    let positive = SINGLE.iter().chain(PAIRED).map(|&(name, meaning)| (name.to_owned(), meaning, true));
    positive.chain(PAIRED.iter().map(|&(name, meaning)| (format!("no-{name}"), meaning, false)))
}

pub(super) fn exactly(name: &str) -> Option<(Meaning, bool)> {
    let among = |table: &[(&str, Meaning)], name: &str| table.iter().find(|row| row.0 == name).map(|row| row.1);
    let positive = among(SINGLE, name).or_else(|| among(PAIRED, name)).map(|meaning| (meaning, true));
    positive.or_else(|| Some((among(PAIRED, name.strip_prefix("no-")?)?, false)))
}

/// The one option whose name begins so. Agda took that for the option before version 2.8.
pub(super) fn completed(start: &str) -> Option<String> {
    let mut longer = spellings().map(|(spelling, ..)| spelling).filter(|spelling| spelling.starts_with(start));
    let first = longer.next()?;
    longer.next().is_none().then_some(first)
}
