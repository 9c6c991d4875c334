//! The structural order: by how much an argument is smaller than a pattern.

use super::calls::{is_coinductive, projections};
use crate::base::{ArgInfo, Builtin, DefId, Literal, Natural, Relevance, stack};
use crate::core::{Arg, DefKind, Elim, Evaluator, Field, Induction, Level, Node, Pattern, Signature, Sort, Term};
use crate::totality::size_change::round;
use crate::totality::spine;

/// Larger numbers are compared only for equality.
const LARGEST_UNARY: u64 = 1000;

/// A pattern, as far as it shows the structure of an argument.
#[derive(Clone, Debug)]
pub(super) enum Part {
    Var(Level),
    Con(DefId, Vec<Part>),
    /// It is equal to this term in the context of the clause.
    Exactly(Term),
    /// Nothing may be concluded from it.
    Masked,
    /// An irrelevant or forced argument that is not measured, whatever stands in its place.
    Ignored,
}

/// What is measured. A cycle must descend in one and the same: Agda mixes them, and so accepts
/// `f (suc x , y) = g (x , y); g p = f (snd p , snd p)`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Norm {
    /// The natural sum of the arguments of a constructor.
    Size,
    /// The greatest of them.
    Height,
}

impl Part {
    /// Dot patterns are read as patterns as far as they are made of constructors and variables.
    pub fn of(signature: &Signature, pattern: &Pattern, size: Level) -> Part {
        stack::deeper(|| match pattern {
            Pattern::Var(level) => Part::Var(*level),
            Pattern::Con(constructor, parts) => {
                Part::con(signature, *constructor, parts, |part| Part::of(signature, part, size))
            }
            Pattern::Lit(literal) => Part::of_term(signature, &Term::new(Node::Lit(literal.clone())), size),
            Pattern::Dot(term) => Part::of_term(signature, term, size),
        })
    }

    fn of_term(signature: &Signature, term: &Term, size: Level) -> Part {
        let term = constructor_form(signature, term);
        stack::deeper(|| match term.node() {
            Node::Var(index) => size.0.checked_sub(index.0 + 1).map_or(Part::Masked, |level| Part::Var(Level(level))),
            Node::Con(constructor, parts) if is_saturated(signature, *constructor, parts.len()) => {
                Part::con(signature, *constructor, parts, |part| Part::of_term(signature, part, size))
            }
            _ => Part::Exactly(term.clone()),
        })
    }

    /// Equal values may differ in their irrelevant arguments, so those have no measure.
    fn con<T>(signature: &Signature, constructor: DefId, parts: &[Arg<T>], read: impl Fn(&T) -> Part) -> Part {
        let part =
            |part: &Arg<T>| if part.info.relevance == Relevance::Relevant { read(&part.value) } else { Part::Ignored };
        match weight(signature, constructor) {
            Some(_) => Part::Con(constructor, parts.iter().map(part).collect()),
            None => Part::Masked,
        }
    }

    /// Ignores the forced arguments of `all` constructors, or of those that ask for it.
    pub fn ignore_forced(&mut self, evaluator: Evaluator, all: bool) {
        let Part::Con(constructor, parts) = self else { return };
        if let Some(def) = evaluator.sig.def(*constructor).filter(|def| all || def.facts.hides_forced_arguments) {
            let count = def.as_constructor().map_or(0, |it| it.parameters);
            let parameters: Vec<_> = (0..count).map(|_| evaluator.budget.unseen_variable()).collect();
            let is_forced = evaluator.forced_arguments(*constructor, &parameters).unwrap_or_default();
            parts.iter_mut().zip(is_forced).filter(|it| it.1).for_each(|(part, _)| *part = Part::Ignored);
        }
        stack::deeper(|| parts.iter_mut().for_each(|part| part.ignore_forced(evaluator, all)));
    }

    pub fn depth(&self) -> i32 {
        let Part::Con(_, parts) = self else { return 0 };
        1 + stack::deeper(|| parts.iter().map(Part::depth).max().unwrap_or(0))
    }
}

impl Drop for Part {
    fn drop(&mut self) {
        if let Part::Con(_, parts) = self {
            let parts = std::mem::take(parts);
            stack::deeper(|| drop(parts));
        }
    }
}

/// What a constructor adds to a measure. A record with η adds nothing, as a variable stands for
/// one too. `None` for a coinductive record, whose fields are no parts of it.
fn weight(signature: &Signature, constructor: DefId) -> Option<i32> {
    match signature.def(signature.def(constructor)?.as_constructor()?.owner)?.as_record() {
        Some(record) if record.is_coinductive() => None,
        Some(record) => Some(i32::from(!record.has_eta() && record.induction == Some(Induction::Inductive))),
        None => Some(1),
    }
}

pub(super) fn is_hole(signature: &Signature, term: &Term) -> bool {
    match spine(term).0.node() {
        Node::Def(id, _) => signature.def(*id).is_some_and(|def| def.is_hole()),
        head => matches!(head, Node::Error | Node::Meta(..)),
    }
}

fn is_saturated(signature: &Signature, constructor: DefId, arguments: usize) -> bool {
    signature.def(constructor).and_then(|def| def.as_constructor()).is_some_and(|it| it.arity as usize == arguments)
}

fn constructor_form(signature: &Signature, term: &Term) -> Term {
    let unary = |n: u64| {
        let smaller = n.checked_sub(1).map(|n| Term::new(Node::Lit(Literal::nat(n))));
        let constructor = signature.builtin(if n == 0 { Builtin::Zero } else { Builtin::Suc })?;
        let arguments = smaller.into_iter().map(|value| Arg { info: ArgInfo::EXPLICIT, value });
        Some(Term::new(Node::Con(constructor, arguments.collect())))
    };
    match term.node() {
        Node::Lit(Literal::Nat(Natural::Small(n))) if *n <= LARGEST_UNARY => unary(*n).unwrap_or_else(|| term.clone()),
        _ => term.clone(),
    }
}

/// Compares the arguments of one call with the patterns of its clause. `Some(k)` says that the
/// measure of the argument is at least `k` less.
#[derive(Clone, Copy)]
pub(super) struct Order<'a> {
    pub signature: &'a Signature,
    pub norm: Norm,
    pub precision: i32,
    /// The variables of the clause.
    pub size: Level,
    /// The binders between those and the call.
    pub binders: u32,
}

impl Order<'_> {
    pub fn compare(self, argument: &Elim<Term>, pattern: &Elim<Part>) -> Option<i32> {
        match (argument, pattern) {
            (Elim::Apply(_, argument), Elim::Apply(_, part)) => self.term(argument, part),
            (Elim::Project(given), Elim::Project(matched)) => self.field(*given, *matched),
            _ => None,
        }
    }

    /// The type of a field may mention earlier fields, so an earlier field counts as smaller.
    fn field(self, given: Field, matched: Field) -> Option<i32> {
        let record = |field: Field| match self.signature.def(field.def)?.kind {
            DefKind::Field { record, .. } => Some(record),
            _ => None,
        };
        (given.position <= matched.position && record(given)? == record(matched)?)
            .then_some(i32::from(given != matched))
    }

    fn term(self, term: &Term, part: &Part) -> Option<i32> {
        match part {
            Part::Masked => return None,
            Part::Ignored => return Some(0),
            _ => {}
        }
        let term = &constructor_form(self.signature, term);
        stack::deeper(|| match spine(term).0.node() {
            // A hole may yet be filled with the smallest variable.
            _ if is_hole(self.signature, term) => Some(part.depth()),
            Node::Con(constructor, arguments) if spine(term).1.is_empty() => {
                self.constructed(term, *constructor, arguments, part)
            }
            _ => {
                let as_variable = self.variable(term).and_then(|(level, _)| self.below(level, part));
                as_variable.or_else(|| self.find(part, &|part| self.equals(term, part)))
            }
        })
    }

    pub fn below(self, variable: Level, part: &Part) -> Option<i32> {
        self.find(part, &|part| matches!(part, Part::Var(bound) if *bound == variable))
    }

    /// A variable of the clause under applications, inductive projections and η-expansion, which
    /// make nothing larger. With it, the projections before the first application.
    fn variable(self, mut term: &Term) -> Option<(Level, Vec<Field>)> {
        let mut expansions = 0;
        while let Node::Lam(_, body) = term.node() {
            (term, expansions) = (body, expansions + 1);
        }
        let (head, elims) = spine(term);
        let Node::Var(index) = head.node() else { return None };
        let level = self.size.0.checked_sub(index.0.checked_sub(self.binders + expansions)? + 1)?;
        let is_bound = |(elim, index): (&Elim<Term>, u32)| matches!(elim.argument().map(Term::node), Some(Node::Var(given)) if given.0 == index);
        let is_expansion = elims.len() >= expansions as usize && elims.iter().rev().zip(0..expansions).all(is_bound);
        let path = elims.iter().take_while(|elim| elim.argument().is_none()).count();
        (is_expansion && !projections(elims).any(|field| is_coinductive(self.signature, field)))
            .then(|| (Level(level), projections(&elims[..path]).collect()))
    }

    /// The weight of the constructors above a part that is `wanted`.
    fn find(self, part: &Part, wanted: &impl Fn(&Part) -> bool) -> Option<i32> {
        match part {
            Part::Ignored => None,
            _ if wanted(part) => Some(0),
            Part::Con(constructor, parts) => {
                let below = stack::deeper(|| parts.iter().filter_map(|part| self.find(part, wanted)).max())?;
                Some(below + weight(self.signature, *constructor)?)
            }
            _ => None,
        }
    }

    fn constructed(self, term: &Term, constructor: DefId, arguments: &[Arg<Term>], part: &Part) -> Option<i32> {
        if let found @ Some(_) = self.find(part, &|part| self.equals(term, part)) {
            return found;
        }
        let own = weight(self.signature, constructor)?;
        if !is_saturated(self.signature, constructor, arguments.len()) {
            return None;
        }
        let values = arguments.iter().map(|argument| &argument.value);
        match part {
            Part::Con(matched, parts) if *matched == constructor => {
                let mut changes = values.zip(parts).map(|(value, part)| self.term(value, part));
                match self.norm {
                    Norm::Size => changes.try_fold(0, |sum, change| round(sum + change?, self.precision)),
                    Norm::Height => changes.min().unwrap_or(Some(0)),
                }
            }
            _ if arguments.is_empty() => Some(0),
            _ if self.norm == Norm::Size && !self.is_linear(term, &mut Vec::new()) => None,
            _ => {
                let least = values.map(|value| self.term(value, part)).try_fold(i32::MAX, |a, b| Some(a.min(b?)))?;
                Some(least - own)
            }
        }
    }

    /// No two leaves of a term of constructors overlap, so their sizes add up to no more than the pattern's.
    fn is_linear(self, term: &Term, seen: &mut Vec<(Level, Vec<Field>)>) -> bool {
        match (term.node(), self.variable(term)) {
            (Node::Con(_, arguments), _) => {
                stack::deeper(|| arguments.iter().all(|argument| self.is_linear(&argument.value, seen)))
            }
            (_, Some((level, path))) => {
                let overlaps = |(other, its): &(Level, Vec<Field>)| {
                    *other == level && (its.starts_with(&path) || path.starts_with(its))
                };
                let is_new = !seen.iter().any(overlaps);
                seen.push((level, path));
                is_new
            }
            (Node::Lit(Literal::Nat(Natural::Small(0))) | Node::Error, _) => true,
            _ => false,
        }
    }

    fn equals(self, term: &Term, part: &Part) -> bool {
        let term = &constructor_form(self.signature, term);
        match (term.node(), part) {
            (Node::Var(index), Part::Var(level)) => self.size.0 + self.binders == level.0 + index.0 + 1,
            (Node::Con(given, arguments), Part::Con(matched, parts)) => {
                let mut pairs = arguments.iter().zip(parts);
                given == matched
                    && arguments.len() == parts.len()
                    && stack::deeper(|| pairs.all(|(argument, part)| self.equals(&argument.value, part)))
            }
            (_, Part::Ignored) => true,
            (_, Part::Exactly(forced)) => self.same(term, forced, 0),
            _ => false,
        }
    }

    /// Syntactic equality of a term at the call and one at the patterns, both under `inner` binders.
    fn same(self, term: &Term, forced: &Term, inner: u32) -> bool {
        let heads_agree = match (term.node(), forced.node()) {
            (Node::Var(a), Node::Var(b)) => a.0 == if b.0 < inner { b.0 } else { b.0 + self.binders },
            (Node::Def(a, _), Node::Def(b, _)) | (Node::Con(a, _), Node::Con(b, _)) => a == b,
            (Node::App(_, a), Node::App(_, b)) => a.iter().map(field_of).eq(b.iter().map(field_of)),
            (Node::Lit(a), Node::Lit(b)) => a == b,
            (Node::Sort(Sort::Omega(a)), Node::Sort(Sort::Omega(b))) => a == b,
            (Node::UniverseLevel(a), Node::UniverseLevel(b)) => {
                a.constant == b.constant && a.atoms.iter().map(|atom| atom.1).eq(b.atoms.iter().map(|atom| atom.1))
            }
            (Node::Lam(..), Node::Lam(..)) | (Node::Pi(..), Node::Pi(..)) | (Node::Sort(_), Node::Sort(_)) => true,
            _ => false,
        };
        heads_agree && {
            let (ours, theirs) = (children(term), children(forced));
            let mut pairs = ours.iter().zip(&theirs);
            ours.len() == theirs.len() && stack::deeper(|| pairs.all(|(a, b)| self.same(a.0, b.0, inner + a.1)))
        }
    }
}

fn field_of(elim: &Elim<Term>) -> Option<Field> {
    projections(std::slice::from_ref(elim)).next()
}

fn children(term: &Term) -> Vec<(&Term, u32)> {
    let mut children = Vec::new();
    term.for_each_child(|child, binders| children.push((child, binders)));
    children
}
