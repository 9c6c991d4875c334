//! Random λ-programs, and an evaluator by substitution that shares nothing with the product.

use num_bigint::BigUint;
use proptest::prelude::Rng;
use proptest::test_runner::TestRng;
use std::rc::Rc;

type Name = &'static str;
pub(super) type Term = Rc<Expr>;

#[derive(Debug)]
pub(super) enum Expr {
    Number(BigUint),
    Variable(Name),
    Lambda(Name, Term),
    Apply(Term, Term),
    Operate(char, Term, Term),
    IfZero(Term, Term, Term),
    Let(Name, Term, Term),
    Letrec(Vec<(Name, Term)>, Term),
}

impl std::fmt::Display for Expr {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Expr::Number(n) => write!(out, "{n}"),
            Expr::Variable(x) => write!(out, "{x}"),
            Expr::Lambda(x, body) => write!(out, "(λ{x}. {body})"),
            Expr::Apply(f, a) => write!(out, "({f} {a})"),
            Expr::Operate(o, a, b) => write!(out, "({a} {o} {b})"),
            Expr::IfZero(c, a, b) => write!(out, "(ifz {c} then {a} else {b})"),
            Expr::Let(x, value, body) => write!(out, "(let {x} = {value} in {body})"),
            Expr::Letrec(definitions, body) => {
                let definitions: Vec<String> = definitions.iter().map(|(x, value)| format!("{x} = {value}")).collect();
                write!(out, "(letrec {} in {body})", definitions.join(" and "))
            }
        }
    }
}

pub(super) fn number(n: u32) -> Term {
    Rc::new(Expr::Number(n.into()))
}

/// `value` is closed, so nothing can be captured.
fn substitute(term: &Term, name: Name, value: &Term) -> Term {
    let go = |term| substitute(term, name, value);
    let under = |x: Name, term: &Term| if x == name { term.clone() } else { substitute(term, name, value) };
    Rc::new(match &**term {
        Expr::Variable(x) if *x == name => return value.clone(),
        Expr::Number(_) | Expr::Variable(_) => return term.clone(),
        Expr::Letrec(definitions, _) if definitions.iter().any(|&(x, _)| x == name) => return term.clone(),
        Expr::Lambda(x, body) => Expr::Lambda(x, under(x, body)),
        Expr::Apply(f, a) => Expr::Apply(go(f), go(a)),
        Expr::Operate(o, a, b) => Expr::Operate(*o, go(a), go(b)),
        Expr::IfZero(c, a, b) => Expr::IfZero(go(c), go(a), go(b)),
        Expr::Let(x, bound, body) => Expr::Let(x, go(bound), under(x, body)),
        Expr::Letrec(definitions, body) => {
            Expr::Letrec(definitions.iter().map(|(x, d)| (*x, go(d))).collect(), go(body))
        }
    })
}

/// Counts the nodes of a term against `budget`.
fn fits(term: &Term, budget: &mut usize) -> bool {
    let Some(left) = budget.checked_sub(1) else { return false };
    *budget = left;
    match &**term {
        Expr::Number(_) | Expr::Variable(_) => true,
        Expr::Lambda(_, body) => fits(body, budget),
        Expr::Apply(a, b) | Expr::Operate(_, a, b) | Expr::Let(_, a, b) => fits(a, budget) && fits(b, budget),
        Expr::IfZero(c, a, b) => fits(c, budget) && fits(a, budget) && fits(b, budget),
        Expr::Letrec(definitions, body) => definitions.iter().all(|(_, d)| fits(d, budget)) && fits(body, budget),
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Failure {
    Stuck,
    TooLong,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Passing {
    ByName,
    ByValue,
}

/// A number or a λ. Each step costs the size of the term that it works on.
pub(super) fn evaluate(term: &Term, passing: Passing, budget: &mut usize) -> Result<Term, Failure> {
    if !fits(term, budget) {
        return Err(Failure::TooLong);
    }
    let mut go = |term: &Term| crate::base::stack::deeper(|| evaluate(term, passing, budget));
    let as_number = |value: Term| if let Expr::Number(n) = &*value { Ok(n.clone()) } else { Err(Failure::Stuck) };
    match &**term {
        Expr::Number(_) | Expr::Lambda(..) => Ok(term.clone()),
        Expr::Variable(x) => panic!("`{x}` is free"),
        Expr::Let(x, value, body) => go(&Rc::new(Expr::Apply(Rc::new(Expr::Lambda(x, body.clone())), value.clone()))),
        Expr::Apply(f, a) => {
            let Expr::Lambda(x, body) = &*go(f)? else { return Err(Failure::Stuck) };
            let argument = if passing == Passing::ByValue { go(a)? } else { a.clone() };
            go(&substitute(body, x, &argument))
        }
        Expr::Operate(o, a, b) => {
            let (a, b) = (as_number(go(a)?)?, as_number(go(b)?)?);
            let result = match o {
                '+' => a + b,
                '*' => a * b,
                _ => a.max(b.clone()) - b,
            };
            if result.bits() > 1000 { Err(Failure::TooLong) } else { Ok(Rc::new(Expr::Number(result))) }
        }
        Expr::IfZero(c, a, b) => {
            let test = as_number(go(c)?)?;
            go(if test == BigUint::ZERO { a } else { b })
        }
        Expr::Letrec(definitions, body) => {
            let unrolled = |definition: &Term| Rc::new(Expr::Letrec(definitions.clone(), definition.clone()));
            go(&definitions
                .iter()
                .fold(body.clone(), |body, (x, definition)| substitute(&body, x, &unrolled(definition))))
        }
    }
}

/// So few that most binders hide another.
const NAMES: [Name; 4] = ["a", "b", "c", "d"];

/// Makes closed terms. It aims each at an arity, the number of numbers that it takes, and sometimes misses.
pub(super) struct Generator {
    pub random: TestRng,
    pub scope: Vec<(Name, u32)>,
}

impl Generator {
    fn below(&mut self, bound: usize) -> usize {
        self.random.next_u32() as usize % bound
    }

    fn arity(&mut self) -> u32 {
        [0, 0, 1, 1, 1, 2][self.below(6)]
    }

    fn under(&mut self, names: &[(Name, u32)], arity: u32, depth: u32) -> Term {
        self.scope.extend(names);
        let term = self.term(arity, depth);
        self.scope.truncate(self.scope.len() - names.len());
        term
    }

    pub fn term(&mut self, arity: u32, depth: u32) -> Term {
        let arity = if self.below(60) == 0 { self.arity() } else { arity };
        let name = NAMES[self.below(NAMES.len())];
        let Some(depth) = depth.checked_sub(1) else { return self.leaf(name, arity) };
        Rc::new(match self.below(12) {
            0 => return self.leaf(name, arity),
            1 => Expr::IfZero(self.term(0, depth), self.term(arity, depth), self.term(arity, depth)),
            2 | 3 => Expr::Apply(self.term(arity + 1, depth), self.term(0, depth)),
            4 | 5 => {
                let bound = self.arity();
                Expr::Let(name, self.term(bound, depth), self.under(&[(name, bound)], arity, depth))
            }
            6..=8 => return self.letrec(arity, depth),
            _ if arity > 0 => Expr::Lambda(name, self.under(&[(name, 0)], arity - 1, depth)),
            _ => Expr::Operate(['+', '-', '*'][self.below(3)], self.term(0, depth), self.term(0, depth)),
        })
    }

    /// A variable, applied until it has the arity, or a constant.
    fn leaf(&mut self, name: Name, arity: u32) -> Term {
        let binding = self.scope.iter().rev().find(|&&(x, _)| x == name).copied();
        match binding.filter(|&(_, bound)| bound >= arity) {
            Some((_, bound)) => (arity..bound).fold(Rc::new(Expr::Variable(name)), |function, _| {
                Rc::new(Expr::Apply(function, number(self.below(4) as u32)))
            }),
            None if arity == 0 => number(self.below(5) as u32),
            None => Rc::new(Expr::Lambda(name, self.under(&[(name, 0)], arity - 1, 0))),
        }
    }

    /// Half of its functions count down to a call of one of them, so that recursion often ends.
    fn letrec(&mut self, arity: u32, depth: u32) -> Term {
        let (first, count) = (self.below(NAMES.len()), 1 + self.below(3));
        let names: Vec<_> = (0..count).map(|k| (NAMES[(first + k) % NAMES.len()], self.arity())).collect();
        let counter = NAMES[(first + count) % NAMES.len()];
        let mut definitions = Vec::new();
        for &(name, own) in &names {
            let (callee, other) = names[self.below(count)];
            if own != 1 || other != 1 || self.below(2) == 0 {
                definitions.push((name, self.under(&names, own, depth.saturating_sub(1))));
                continue;
            }
            let inner = [&names[..], &[(counter, 0)]].concat();
            let less = Rc::new(Expr::Operate('-', Rc::new(Expr::Variable(counter)), number(1)));
            let call = Rc::new(Expr::Apply(Rc::new(Expr::Variable(callee)), less));
            let step = Rc::new(Expr::Operate('+', self.under(&inner, 0, 0), call));
            let body = Rc::new(Expr::IfZero(Rc::new(Expr::Variable(counter)), self.under(&inner, 0, 0), step));
            definitions.push((name, Rc::new(Expr::Lambda(counter, body))));
        }
        Rc::new(Expr::Letrec(definitions, self.under(&names, arity, depth)))
    }
}
