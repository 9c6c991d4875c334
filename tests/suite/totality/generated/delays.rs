//! Equations in the delay monad, each a function of a number. The model is a machine with a stack.

use super::{Family, OBSERVATIONS, Random, System};
use std::fmt::Write;

/// Steps without a `later` after which the model gives up.
const FUEL: usize = 5_000;
/// What `runFor` gives when the computation is still going.
const UNFINISHED: u64 = 99;

/// In the scope of a number `n`.
enum Expr {
    Now(u64),
    Call(usize, u64),
    Later(Box<Expr>),
    /// The second has the result of the first for `n`.
    Bind(Box<[Expr; 2]>),
    /// On whether `n` is below the number.
    If(u64, Box<[Expr; 2]>),
    /// Removes the first `later`, if there is one.
    Skip(Box<Expr>),
    /// The system's helper, which waits so many steps and then binds.
    Helper(Box<[Expr; 2]>),
}

fn expr(random: &mut Random, names: usize, depth: usize) -> Expr {
    let choice = if depth == 0 { random.below(5) } else { 3 + random.below(20) };
    let (number, name) = (random.below(7) as u64, random.below(names));
    let mut part = || expr(random, names, depth - 1);
    match choice {
        0..=1 => Expr::Now(number),
        2..=4 => Expr::Call(name, number),
        5..=12 => Expr::Later(Box::new(part())),
        13..=16 => Expr::Bind(Box::new([part(), part()])),
        17..=19 => Expr::If(1 + number % 6, Box::new([part(), part()])),
        20 => Expr::Skip(Box::new(part())),
        _ => Expr::Helper(Box::new([part(), part()])),
    }
}

fn show(expr: &Expr) -> String {
    match expr {
        Expr::Now(k) => format!("(now (plus {k} n))"),
        Expr::Call(name, k) => format!("(d{name} (plus {k} n))"),
        Expr::Later(rest) => format!("(later λ {{ .force → {} }})", show(rest)),
        Expr::Bind(two) => format!("(_>>=_ {{Nat}} {{Nat}} {} λ n → {})", show(&two[0]), show(&two[1])),
        Expr::If(k, two) => format!("(if n < {k} then {} else {})", show(&two[0]), show(&two[1])),
        Expr::Skip(rest) => format!("(skip {})", show(rest)),
        Expr::Helper(two) => format!("(after {} λ n → {})", show(&two[0]), show(&two[1])),
    }
}

enum Frame<'a> {
    Then(&'a Expr),
    Skip,
}

fn run_for(equations: &[Expr], waits: usize, name: usize, mut n: u64) -> Option<u64> {
    let (mut expr, mut stack, mut observed, mut fuel) = (&equations[name], Vec::new(), 0, FUEL);
    loop {
        fuel = fuel.checked_sub(1)?;
        let mut laters = 0;
        match expr {
            Expr::Now(k) => {
                n = (k + n) % 7;
                expr = loop {
                    match stack.pop() {
                        None => return Some(n),
                        Some(Frame::Then(next)) => break next,
                        Some(Frame::Skip) => {}
                    }
                };
            }
            Expr::Call(name, k) => (expr, n) = (&equations[*name], (k + n) % 7),
            Expr::Later(rest) => (expr, laters) = (rest, 1),
            Expr::If(k, two) => expr = &two[usize::from(n >= *k)],
            Expr::Skip(rest) => {
                stack.push(Frame::Skip);
                expr = rest;
            }
            Expr::Bind(two) | Expr::Helper(two) => {
                laters = if matches!(expr, Expr::Helper(_)) { waits } else { 0 };
                stack.push(Frame::Then(&two[1]));
                expr = &two[0];
            }
        }
        for _ in 0..laters {
            match stack.iter().rposition(|frame| matches!(frame, Frame::Skip)) {
                Some(position) => drop(stack.remove(position)),
                None if observed == OBSERVATIONS => return Some(UNFINISHED),
                None => (observed, fuel) = (observed + 1, FUEL),
            }
        }
    }
}

/// It is observed on every number that a call can pass.
pub(super) fn system(random: &mut Random) -> System {
    let (count, waits) = (1 + random.below(3), random.below(2));
    let equations: Vec<Expr> = (0..count).map(|_| expr(random, count, 3)).collect();
    let mut source = "after : Delay Nat → (Nat → Delay Nat) → Delay Nat\n".to_string();
    writeln!(source, "after d k = {}d >>= k", "later λ where .force → ".repeat(waits)).unwrap();
    (0..count).for_each(|name| writeln!(source, "d{name} : Nat → Delay Nat").unwrap());
    equations.iter().enumerate().for_each(|(name, body)| writeln!(source, "d{name} n = {}", show(body)).unwrap());
    let starts = || (0..count).flat_map(|name| (0..7).map(move |n| (name, n)));
    let runs: Vec<String> =
        starts().map(|(name, n)| format!("runFor {UNFINISHED} {OBSERVATIONS} (d{name} {n})")).collect();
    writeln!(source, "result : Nat\nresult = {}", runs.join(" + ")).unwrap();
    let expected = starts().map(|(name, n)| run_for(&equations, waits, name, n)).sum();
    System { source, expected, family: Family::Delays }
}
