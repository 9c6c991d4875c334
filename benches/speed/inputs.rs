//! The benchmark's own inputs.

const NAT: &str = "open import Agda.Builtin.Nat\n";

pub fn files() -> [(&'static str, String); 6] {
    [
        ("Empty.agda", "module Empty where\n".to_owned()),
        ("Definitions.agda", definitions(2000)),
        ("Conversion.agda", include_str!("agda/Conversion.agda").to_owned()),
        ("Machine.agda", include_str!("agda/Machine.agda").to_owned()),
        ("Sieve.agda", include_str!("agda/Sieve.agda").to_owned()),
        ("Sort.agda", include_str!("agda/Sort.agda").to_owned()),
    ]
}

/// A user's file over the standard library, which differs from run to run.
pub fn edited(run: u8) -> String {
    format!(
        "open import Data.Nat\nopen import Data.Nat.Properties\nopen import Data.List\n\
         open import Relation.Binary.PropositionalEquality\n\n\
         swap : (xs : List ℕ) → length xs + {run} ≡ {run} + length xs\nswap xs = +-comm (length xs) {run}\n"
    )
}

type Generator = fn(usize) -> String;

/// What grows, its largest size, and the file of a given size.
pub const SERIES: [(&str, usize, Generator); 6] = [
    ("Definitions in a module", 100_000, definitions),
    ("Clauses of a function", 1000, clauses),
    ("Constructors of a type", 1000, constructors),
    ("Fields of a record", 1000, fields),
    ("Members of a mutual block", 1000, mutual),
    ("Items of a list", 100_000, list),
];

fn repeat(count: usize, item: impl Fn(usize) -> String) -> String {
    (0..count).map(item).collect()
}

fn definitions(count: usize) -> String {
    let definition = |n| format!("f{n} : Nat → Nat\nf{n} zero = {n}\nf{n} (suc k) = f{n} k + f{} k\n", n / 2);
    format!("{NAT}{}", repeat(count, definition))
}

fn constructors(count: usize) -> String {
    format!("{NAT}data D : Set where\n{}", repeat(count, |n| format!("  c{n} : Nat → D → D\n")))
}

fn clauses(count: usize) -> String {
    format!("{}f : D → Nat\n{}", constructors(count), repeat(count, |n| format!("f (c{n} k d) = k + f d\n")))
}

fn fields(count: usize) -> String {
    let (declared, given) =
        (repeat(count, |n| format!("    x{n} : Nat\n")), repeat(count, |n| format!("r .R.x{n} = {n}\n")));
    format!("{NAT}record R : Set where\n  field\n{declared}r : R\n{given}")
}

fn mutual(count: usize) -> String {
    let member = |n| format!("  f{n} : Nat → Nat\n  f{n} zero = {n}\n  f{n} (suc k) = f{} k\n", (n + 1) % count);
    format!("{NAT}mutual\n{}", repeat(count, member))
}

fn list(count: usize) -> String {
    format!(
        "{NAT}open import Agda.Builtin.List\nxs : List Nat\nxs =\n{}  []\n",
        repeat(count, |n| format!("  {n} ∷\n"))
    )
}
