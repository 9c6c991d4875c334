//! Draws random groups, most of whose calls look as if they descend.
//!
//! A term's *slack* is a careless guess at how much smaller it is than the patterns: each of its leaves is compared on
//! its own, the fields of a record add up, and calls, `abstract` and coinductive fields are taken to add nothing. The guess is wrong in all the ways in
//! which a termination checker might be, so a loop that has slack all the way round is a good test of one.

use super::model::{self, Stop};
use super::syntax::{Clause, Copattern, Form, Group, Length, Match, Pattern, Signature, Term, Type};
use crate::totality::generated::Random;

/// How many rings are drawn for the same signatures, in the hope of one that loops.
const RINGS: usize = 60;
/// How many arguments are drawn for a call, in the hope of enough slack.
const ARGUMENTS: usize = 8;
const TRIALS: usize = 4;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shape {
    /// Any clause may call any function.
    Free,
    /// Each function has one recursive clause, which calls the next.
    Ring,
    /// A ring whose recursive clauses are nothing but a call, whose arguments match on nothing and use no variable twice.
    Bare,
}

pub fn group(random: &mut Random, shape: Shape) -> Group {
    let signatures = signatures(random, shape);
    let mut draws_left = if shape != Shape::Free { RINGS } else { 1 };
    loop {
        let mut drawing = Drawing::new(random, &signatures, shape);
        let group = drawing.group();
        draws_left -= 1;
        if draws_left == 0 || (drawing.slack > 0 && matches!(model::result(&group), Err(Stop::Repeats | Stop::Grows))) {
            return group;
        }
    }
}

/// The parameters are of one type and the types of its parts, so that they can be passed on to one another.
fn signatures(random: &mut Random, shape: Shape) -> Vec<Signature> {
    use Type::*;
    let mut types = vec![
        random.pick(&[Nat, Pair, Pair, Nest, Box, Few, List, Tree, Twins, Rose, Ord, Vector, Pack, Colist, Stream]),
    ];
    for _ in 0..2 {
        for &part in types.clone().iter().flat_map(|ty| ty.constructors()).flat_map(|(_, parts)| *parts) {
            if !types.contains(&part) {
                types.push(part);
            }
        }
    }
    let results: Vec<Type> =
        types.iter().copied().filter(|ty| matches!(ty, Nat | Tree | Ord | Colist | Stream)).collect();
    let result = if random.one_in(4) { random.pick(&[Stream, Colist, Tree]) } else { random.pick(&results) };
    let count = random.pick(if shape != Shape::Free { &[1, 2, 2, 3, 3, 3, 4] } else { &[1, 1, 2, 2, 3] });
    let most = random.pick(&[1, 1, 1, 2, 2, 3]);
    let signature = |_| Signature {
        parameters: (0..most - usize::from(random.one_in(10))).map(|_| random.pick(&types)).collect(),
        result: if shape == Shape::Free && random.one_in(5) { random.pick(&results) } else { result },
    };
    (0..count).map(signature).collect()
}

/// What a term may be made of.
#[derive(Clone, Default)]
struct Scope {
    /// The slack of each variable.
    variables: Vec<i32>,
    /// The variables, their fields, and the patterns around them.
    atoms: Vec<(Type, Term)>,
    /// The slack of a constant: the most constructors in a pattern above a leaf.
    deepest: i32,
}

impl Scope {
    fn bind(&mut self, ty: Type, slack: i32) -> usize {
        let level = self.variables.len();
        self.variables.push(slack);
        match ty {
            Type::Stream => self.add(ty, Term::Force(ty, level)),
            _ => self.add(ty, Term::Var(ty, level)),
        }
        match ty {
            Type::Vector => self.add(Type::Nat, Term::Length(level)),
            Type::Later => self.add(Type::Colist, Term::Force(ty, level)),
            _ => {}
        }
        level
    }

    fn add(&mut self, ty: Type, atom: Term) {
        for position in 0..ty.fields().len() {
            self.add(ty.constructors()[0].1[position], Term::Field(ty, position, Box::new(atom.clone())));
        }
        if ty == Type::Stream {
            self.atoms.push((Type::Nat, Term::Head(Box::new(atom.clone()))));
        }
        self.atoms.push((ty, atom));
    }

    fn has(&self, ty: Type) -> bool {
        self.atoms.iter().any(|atom| atom.0 == ty)
    }

    /// The slack, of which a constant has none to spare.
    fn descent(&self, term: &Term) -> i32 {
        if is_constant(term) { self.slack(term).min(0) } else { self.slack(term) }
    }

    fn slack(&self, term: &Term) -> i32 {
        match term {
            Term::Var(_, level) | Term::Length(level) | Term::Force(_, level) => {
                self.variables.get(*level).copied().unwrap_or(0)
            }
            Term::Con(ty, _, parts) if ty.is_record() => {
                let slacks = || parts.iter().map(|part| self.descent(part));
                slacks().min().filter(|least| *least < 0).unwrap_or_else(|| slacks().sum())
            }
            Term::Con(_, _, parts) => parts.iter().map(|part| self.slack(part) - 1).min().unwrap_or(self.deepest),
            Term::Field(_, _, inner) | Term::Lambda(_, inner) | Term::Hide(_, inner) | Term::Delay(_, inner) => {
                self.slack(inner)
            }
            Term::Head(stream) | Term::Tail(stream) => self.slack(stream) + 1,
            Term::Apply(two) => self.slack(&two[0]),
            Term::Call(_, arguments) => arguments.iter().map(|argument| self.slack(argument)).min().unwrap_or(0),
            Term::Match(it) => self.slack(&it.scrutinee),
            Term::Zeros | Term::Cons(_) => 0,
        }
    }
}

fn is_constant(term: &Term) -> bool {
    matches!(term, Term::Con(_, _, parts) if parts.iter().all(is_constant))
}

/// Whether no variable, nor any field of one, occurs twice among the constructors at the top of a term.
fn is_linear(term: &Term, seen: &mut Vec<Vec<usize>>) -> bool {
    let (mut path, mut leaf) = (Vec::new(), term);
    while let Term::Field(_, position, record) = leaf {
        path.insert(0, *position);
        leaf = record;
    }
    match leaf {
        Term::Con(_, _, parts) => parts.iter().all(|part| is_linear(part, seen)),
        Term::Var(_, level) | Term::Length(level) => {
            path.insert(0, *level);
            let is_new = !seen.iter().any(|other| other.starts_with(&path) || path.starts_with(other));
            seen.push(path);
            is_new
        }
        _ => true,
    }
}

/// Whether a term has calls of the group in it.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Calls {
    None,
    Few,
    /// At least one, if the types allow.
    Some,
}

struct Drawing<'a> {
    random: &'a mut Random,
    signatures: &'a [Signature],
    shape: Shape,
    /// The function whose clauses are being drawn.
    function: usize,
    /// The guards around the term at hand.
    guards: i32,
    /// The calls around it.
    nesting: u32,
    /// The least slack that a call should have.
    least_slack: i32,
    /// The sum over all calls of the slack of the best argument, or of the guards.
    slack: i32,
}

impl<'a> Drawing<'a> {
    fn new(random: &'a mut Random, signatures: &'a [Signature], shape: Shape) -> Drawing<'a> {
        let least_slack = random.pick(if shape != Shape::Free { &[-1, 0, 0, 0] } else { &[-1, 0, 1, 1] });
        Drawing { random, signatures, shape, function: 0, guards: 0, nesting: 0, least_slack, slack: 0 }
    }

    fn group(&mut self) -> Group {
        let clauses: Vec<Vec<Clause>> = (0..self.signatures.len()).map(|function| self.clauses(function)).collect();
        let trial = |number: usize| {
            let function = number % clauses.len();
            let clause = &clauses[function][self.random.below(clauses[function].len().max(2) - 1)];
            let mut closed = |ty, _| {
                let depth = self.random.below(4);
                self.argument(ty, &Scope::default(), depth, Calls::None)
            };
            let arguments = clause.patterns.iter().map(|pattern| pattern.rebuilt(&mut closed)).collect();
            (self.signatures[function].result, Term::Call(function, arguments))
        };
        let trials = (0..TRIALS).map(trial).collect();
        Group { signatures: self.signatures.to_vec(), clauses, is_abstract: self.random.one_in(8), trials }
    }

    fn clauses(&mut self, function: usize) -> Vec<Clause> {
        self.function = function;
        if self.signatures[function].result == Type::Stream && !self.random.one_in(4) {
            [Copattern::Tail, Copattern::Head].into_iter().flat_map(|copattern| self.cover(copattern)).collect()
        } else {
            self.cover(Copattern::None)
        }
    }

    /// Clauses of which the last matches anything.
    fn cover(&mut self, copattern: Copattern) -> Vec<Clause> {
        let Signature { parameters, result } = &self.signatures[self.function];
        let count = if self.shape != Shape::Free { 1 } else { 1 + self.random.below(3) };
        let mut clauses = Vec::new();
        loop {
            let is_last = clauses.len() == count;
            let mut scope = Scope::default();
            self.guards = i32::from(copattern != Copattern::None);
            let depth = if is_last { 0 } else { self.random.pick(&[1, 1, 2, 3]) };
            let patterns: Vec<Pattern> = parameters.iter().map(|&ty| self.pattern(ty, &mut scope, depth, 0)).collect();
            let is_total = patterns.iter().all(Pattern::is_irrefutable);
            let calls = match self.shape {
                Shape::Ring | Shape::Bare if is_last => Calls::None,
                Shape::Free if is_total && self.guards == 0 && !self.random.one_in(4) => Calls::None,
                _ => Calls::Some,
            };
            let ty = if copattern == Copattern::Head { Type::Nat } else { *result };
            let body = if calls == Calls::Some
                && self.shape == Shape::Bare
                && let Some(call) = self.call(ty, &scope)
            {
                call
            } else if calls == Calls::Some && self.random.one_in(6) {
                // `with` would abstract over the length in the type of a vector.
                let form = if scope.has(Type::Vector) || self.random.one_in(2) { Form::Where } else { Form::With };
                self.matching(form, ty, &scope, 2, calls)
            } else {
                self.term(ty, &scope, if is_last && calls == Calls::None { 0 } else { 2 }, calls)
            };
            clauses.push(Clause { patterns, copattern, body });
            if is_total {
                return clauses;
            }
        }
    }

    /// The constructors of records do not count towards `depth`.
    fn pattern(&mut self, ty: Type, scope: &mut Scope, depth: usize, slack: i32) -> Pattern {
        scope.deepest = scope.deepest.max(slack);
        let count = ty.constructors().len();
        if depth == 0 || count == 0 || self.random.one_in(if ty.is_record() { 6 } else { 3 }) {
            return Pattern::Var(ty, scope.bind(ty, slack));
        }
        let constructor = self.random.below(count).max(self.random.below(count));
        let weight = usize::from(!ty.is_record());
        let parts = ty.constructors()[constructor].1.iter();
        let parts = parts.map(|&part| self.pattern(part, scope, depth - weight, slack + weight as i32)).collect();
        let pattern =
            Pattern::Con { ty, constructor, parts, length: self.random.pick(&[Length::Dotted, Length::Matched]) };
        scope.atoms.push((ty, pattern.rebuilt(&mut Term::Var)));
        pattern
    }

    fn matching(&mut self, form: Form, to: Type, scope: &Scope, depth: usize, calls: Calls) -> Term {
        let types = scope.atoms.iter().map(|atom| atom.0).filter(|ty| !matches!(ty, Type::Vector | Type::Stream));
        let from = self.random.pick(&types.chain([Type::Nat]).collect::<Vec<_>>());
        let mut scrutinee = self.term(from, scope, 1, if calls == Calls::None { calls } else { Calls::Few });
        if form == Form::With && !matches!(scrutinee, Term::Var(..) | Term::Field(..) | Term::Call(..)) {
            // Its type could not be inferred.
            scrutinee = Term::Hide(from, Box::new(scrutinee));
        }
        let mut arms: Vec<(Pattern, Term)> = Vec::new();
        while !arms.last().is_some_and(|arm| arm.0.is_irrefutable()) {
            let mut inner = scope.clone();
            let pattern = self.pattern(from, &mut inner, if arms.is_empty() { 2 } else { 0 }, scope.slack(&scrutinee));
            let calls = if arms.is_empty() || self.shape == Shape::Free { calls } else { Calls::None };
            arms.push((pattern, self.term(to, &inner, depth - 1, calls)));
        }
        Term::Match(Box::new(Match { form, scrutinee, from, to, arms }))
    }

    fn argument(&mut self, ty: Type, scope: &Scope, depth: usize, calls: Calls) -> Term {
        let term = self.term(ty, scope, depth, calls);
        if ty == Type::Stream { Term::Delay(ty, Box::new(term)) } else { term }
    }

    fn call(&mut self, ty: Type, scope: &Scope) -> Option<Term> {
        let count = self.signatures.len();
        let first = if self.shape != Shape::Free { self.function + 1 } else { self.random.below(count) };
        let function = (first..first + count).map(|it| it % count).find(|&it| self.signatures[it].result == ty)?;
        let wanted = if self.random.one_in(3) { self.least_slack.max(1) } else { self.least_slack };
        let mut best: Option<(i32, Vec<Term>)> = None;
        self.nesting += 1;
        for _ in 0..ARGUMENTS {
            let calls = if self.nesting == 1 && self.shape != Shape::Bare && self.random.one_in(10) {
                Calls::Few
            } else {
                Calls::None
            };
            let before = (std::mem::take(&mut self.guards), self.slack);
            let parameters = self.signatures[function].parameters.iter();
            let arguments: Vec<Term> = parameters.map(|&ty| self.argument(ty, scope, 2, calls)).collect();
            (self.guards, self.slack) = before;
            let slacks = arguments.iter().map(|argument| scope.descent(argument));
            let slack = slacks.chain((self.guards > 0).then_some(self.guards)).max().unwrap_or(0);
            let slack = if self.shape == Shape::Bare && !arguments.iter().all(|it| is_linear(it, &mut Vec::new())) {
                slack.min(0) - 2
            } else {
                slack
            };
            if best.as_ref().is_none_or(|best| slack > best.0) {
                best = Some((slack, arguments));
            }
            if slack >= wanted {
                break;
            }
        }
        self.nesting -= 1;
        let (slack, arguments) = best?;
        self.slack += slack;
        Some(Term::Call(function, arguments))
    }

    fn term(&mut self, ty: Type, scope: &Scope, depth: usize, calls: Calls) -> Term {
        let is_codata = matches!(ty, Type::Stream | Type::Colist);
        let calls_here = match calls {
            Calls::None => false,
            Calls::Few => self.random.one_in(3),
            Calls::Some => depth == 0 || !self.random.one_in(if is_codata { 2 } else { 4 }),
        };
        if calls_here && let Some(call) = self.call(ty, scope) {
            return call;
        }
        if depth > 0 && ty != Type::Vector && self.shape != Shape::Bare {
            match self.random.below(if calls == Calls::Some { 6 } else { 40 }) {
                0 => return Term::Hide(ty, Box::new(self.term(ty, scope, depth - 1, calls))),
                1 if !scope.variables.is_empty() => return self.matching(Form::Lambda, ty, scope, depth, calls),
                2 | 3 if ty == Type::Nat && self.signatures.iter().any(|it| it.result == Type::Stream) => {
                    return Term::Head(Box::new(self.term(Type::Stream, scope, depth - 1, calls)));
                }
                _ => {}
            }
        }
        if calls != Calls::Some
            && (depth == 0 || self.random.one_in(2))
            && let Some(atom) = self.atom(ty, scope)
        {
            return atom;
        }
        self.introduce(ty, scope, depth, calls)
    }

    fn guarded(&mut self, ty: Type, scope: &Scope, depth: usize, calls: Calls) -> Term {
        self.guards += 1;
        let term = self.term(ty, scope, depth, calls);
        self.guards -= 1;
        term
    }

    fn atom(&mut self, ty: Type, scope: &Scope) -> Option<Term> {
        if ty == Type::Ord && scope.has(Type::Branches) && self.random.one_in(2) {
            let parts = [Type::Branches, Type::Bool].map(|ty| self.term(ty, scope, 0, Calls::None));
            return Some(Term::Apply(Box::new(parts)));
        }
        let atoms = || scope.atoms.iter().filter(|atom| atom.0 == ty);
        atoms().nth(self.random.below(atoms().count().max(1))).map(|atom| atom.1.clone())
    }

    /// A term that begins with a constructor, or with what stands for one at its type.
    fn introduce(&mut self, ty: Type, scope: &Scope, depth: usize, calls: Calls) -> Term {
        let less = depth.saturating_sub(1);
        let aside = if calls == Calls::Some && self.shape == Shape::Free { Calls::Few } else { Calls::None };
        match ty {
            Type::Branches => {
                let mut inner = scope.clone();
                let level = inner.bind(Type::Bool, 0);
                Term::Lambda(level, Box::new(self.term(Type::Ord, &inner, depth, calls)))
            }
            Type::Later => Term::Delay(ty, Box::new(self.guarded(Type::Colist, scope, depth, calls))),
            Type::Stream if depth == 0 => Term::Zeros,
            Type::Stream if self.random.one_in(2) => Term::Tail(Box::new(self.term(ty, scope, less, calls))),
            Type::Stream => {
                Term::Cons(Box::new([self.term(Type::Nat, scope, less, aside), self.guarded(ty, scope, less, calls)]))
            }
            _ => {
                let count = ty.constructors().len();
                let constructor = match calls {
                    _ if depth == 0 && ty != Type::Bool => 0,
                    Calls::Some => self.random.below(count).max(count.min(2) - 1),
                    _ => self.random.below(count),
                };
                let (parts, depth) = (ty.constructors()[constructor].1, if ty.is_record() { depth } else { less });
                let part = |(position, &part): (usize, &Type)| {
                    self.term(
                        part,
                        scope,
                        depth,
                        if position + 1 == parts.len() || calls == Calls::Few { calls } else { aside },
                    )
                };
                Term::Con(ty, constructor, parts.iter().enumerate().map(part).collect())
            }
        }
    }
}
