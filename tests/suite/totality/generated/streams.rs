//! Stream equations. The model computes each element from its index.

use super::{Family, OBSERVATIONS, PRIME, Random, System};
use std::collections::HashMap;
use std::fmt::Write;

/// The model gives up on an element that needs one this far on, or calls this deep.
const FARTHEST: usize = 100_000;
const DEEPEST: usize = 400;

enum Expr {
    /// An equation, or in a helper one of its two arguments.
    Name(usize),
    Constant(u64),
    Cons(u64, Box<Expr>),
    Tail(Box<Expr>),
    Map(u64, Box<Expr>),
    Evens(Box<Expr>),
    Zip(Box<[Expr; 2]>),
    Interleave(Box<[Expr; 2]>),
    /// On whether the head of the first is 0.
    If(Box<[Expr; 3]>),
    Helper(usize, Box<[Expr; 2]>),
}

enum Helper {
    Plain(Expr),
    /// Its head is that of `head`, and its tail is itself on the arguments, advanced and maybe swapped.
    Corecursive {
        head: Expr,
        advance: [usize; 2],
        swaps: bool,
    },
}

struct Equation {
    /// Elements given by copatterns.
    prefix: Vec<u64>,
    rest: Expr,
}

fn expr(random: &mut Random, names: usize, helpers: usize, depth: usize) -> Expr {
    let choice = if depth == 0 { random.below(6) } else { random.below(30) };
    let (number, name, helper) = (random.below(7) as u64, random.below(names), random.below(helpers.max(1)));
    let mut part = || expr(random, names, helpers, depth - 1);
    match choice {
        0 => Expr::Constant(number),
        1..=7 => Expr::Name(name),
        8..=11 => Expr::Cons(number, Box::new(part())),
        12..=14 => Expr::Tail(Box::new(part())),
        15..=17 => Expr::Zip(Box::new([part(), part()])),
        18..=20 => Expr::Interleave(Box::new([part(), part()])),
        21 => Expr::Evens(Box::new(part())),
        22..=23 => Expr::If(Box::new([part(), part(), part()])),
        24..=26 if helpers > 0 => Expr::Helper(helper, Box::new([part(), part()])),
        _ => Expr::Map(number, Box::new(part())),
    }
}

fn show(expr: &Expr, stem: &str) -> String {
    let part = |expr| show(expr, stem);
    match expr {
        Expr::Name(name) => format!("{stem}{name}"),
        Expr::Constant(n) => format!("(constant {n})"),
        Expr::Cons(n, rest) => format!("(cons {n} {})", part(rest)),
        Expr::Tail(stream) => format!("(tail {})", part(stream)),
        Expr::Map(n, stream) => format!("(map (plus {n}) {})", part(stream)),
        Expr::Evens(stream) => format!("(evens {})", part(stream)),
        Expr::Zip(two) => format!("(zipWith plus {} {})", part(&two[0]), part(&two[1])),
        Expr::Interleave(two) => format!("(interleave {} {})", part(&two[0]), part(&two[1])),
        Expr::If(it) => format!("(if head {} == 0 then {} else {})", part(&it[0]), part(&it[1]), part(&it[2])),
        Expr::Helper(helper, two) => format!("(h{helper} {} {})", part(&two[0]), part(&two[1])),
    }
}

/// An argument of a helper: an expression in its scope, after so many tails.
#[derive(Clone, Copy)]
struct Argument<'a> {
    expr: &'a Expr,
    scope: Scope<'a>,
    dropped: usize,
}

type Scope<'a> = Option<&'a [Argument<'a>; 2]>;

struct Model<'a> {
    helpers: &'a [Helper],
    equations: &'a [Equation],
    /// `None` while the element is being computed.
    known: HashMap<(usize, usize), Option<u64>>,
}

impl Model<'_> {
    fn element(&mut self, expr: &Expr, scope: Scope, index: usize, depth: usize) -> Option<u64> {
        if depth > DEEPEST || index > FARTHEST {
            return None;
        }
        let (helpers, equations, depth) = (self.helpers, self.equations, depth + 1);
        let mut at = |expr, index| self.element(expr, scope, index, depth);
        match expr {
            Expr::Constant(n) => Some(*n),
            Expr::Cons(n, rest) => index.checked_sub(1).map_or(Some(*n), |index| at(rest, index)),
            Expr::Tail(stream) => at(stream, index + 1),
            Expr::Map(n, stream) => Some((n + at(stream, index)?) % 7),
            Expr::Evens(stream) => at(stream, 2 * index),
            Expr::Zip(two) => Some((at(&two[0], index)? + at(&two[1], index)?) % 7),
            Expr::Interleave(two) => at(&two[index % 2], index / 2),
            Expr::If(it) => at(&it[0], 0).and_then(|head| at(&it[if head == 0 { 1 } else { 2 }], index)),
            Expr::Helper(helper, two) => {
                let mut arguments = [0, 1].map(|position| Argument { expr: &two[position], scope, dropped: 0 });
                match &helpers[*helper] {
                    Helper::Plain(body) => self.element(body, Some(&arguments), index, depth),
                    Helper::Corecursive { head, advance, swaps } => {
                        for _ in 0..index {
                            arguments.iter_mut().zip(advance).for_each(|(argument, by)| argument.dropped += by);
                            arguments.rotate_left(usize::from(*swaps));
                        }
                        self.element(head, Some(&arguments), 0, depth)
                    }
                }
            }
            Expr::Name(name) => {
                if let Some(argument) = scope.map(|arguments| arguments[*name]) {
                    return self.element(argument.expr, argument.scope, index + argument.dropped, depth);
                }
                let Equation { prefix, rest } = &equations[*name];
                if let Some(known) = prefix.get(index).copied().map(Some).or(self.known.get(&(*name, index)).copied()) {
                    return known;
                }
                self.known.insert((*name, index), None);
                let value = self.element(rest, None, index - prefix.len(), depth);
                self.known.insert((*name, index), value);
                value
            }
        }
    }
}

pub(super) fn system(random: &mut Random) -> System {
    let helper = |earlier| match random.below(2) {
        0 => Helper::Plain(expr(random, 2, earlier, 2)),
        _ => {
            let advance = [0, 1].map(|_| usize::from(random.below(4) > 0));
            Helper::Corecursive { head: expr(random, 2, earlier, 1), advance, swaps: random.below(2) == 0 }
        }
    };
    let helpers: Vec<Helper> = (0..2).map(helper).collect();
    let count = 1 + random.below(3);
    let equation = |_| {
        let prefix = (0..[0, 1, 1, 1, 2, 2][random.below(6)]).map(|_| random.below(7) as u64).collect();
        Equation { prefix, rest: expr(random, count, helpers.len(), 3) }
    };
    let equations: Vec<Equation> = (0..count).map(equation).collect();

    let mut source = String::new();
    for (number, helper) in helpers.iter().enumerate() {
        writeln!(source, "h{number} : Stream Nat → Stream Nat → Stream Nat").unwrap();
        match helper {
            Helper::Plain(body) => writeln!(source, "h{number} s0 s1 = {}", show(body, "s")).unwrap(),
            Helper::Corecursive { head, advance, swaps } => {
                let mut next = [0, 1].map(|position| format!("(s{position}{})", " .tail".repeat(advance[position])));
                next.rotate_left(usize::from(*swaps));
                writeln!(source, "h{number} s0 s1 .head = head {}", show(head, "s")).unwrap();
                writeln!(source, "h{number} s0 s1 .tail = h{number} {}", next.join(" ")).unwrap();
            }
        }
    }
    (0..count).for_each(|number| writeln!(source, "x{number} : Stream Nat").unwrap());
    for (number, Equation { prefix, rest }) in equations.iter().enumerate() {
        for (index, element) in prefix.iter().enumerate() {
            writeln!(source, "x{number}{} .head = {element}", " .tail".repeat(index)).unwrap();
        }
        writeln!(source, "x{number}{} = {}", " .tail".repeat(prefix.len()), show(rest, "x")).unwrap();
    }
    let digests: Vec<String> = (0..count).map(|number| format!("digest (take {OBSERVATIONS} x{number})")).collect();
    writeln!(source, "result : Nat\nresult = {}", digests.join(" + ")).unwrap();

    let mut model = Model { helpers: &helpers, equations: &equations, known: HashMap::new() };
    let digest = |name| {
        let elements = (0..OBSERVATIONS).map(|index| model.element(&Expr::Name(name), None, index, 0));
        Some(elements.collect::<Option<Vec<u64>>>()?.iter().rfold(0, |digest, element| (element + 8 * digest) % PRIME))
    };
    let expected = (0..count).map(digest).sum();
    let family = if source.contains("evens") { Family::StreamsWithEvens } else { Family::Streams };
    System { source, expected, family }
}
