//! Where the arguments of a definition, and the other members of its block, occur in it.

use crate::base::{Builtin, DefId, Span, stack};
use crate::core::{CaseTree, Clause, DefKind, Elim, Node, Occurrence, Pattern, Signature, Term};
use crate::totality::Obstacle;
use rustc_hash::FxHashMap;
use std::ops::Range;

/// A position inside a definition.
#[derive(Clone, Copy, Debug)]
pub(super) struct Place {
    pub occurrence: Occurrence,
    /// The outermost reason why it is not strictly positive.
    pub obstacle: Option<Obstacle>,
    /// The innermost member of the block in whose argument it stands, if that is an index of a type.
    pub index_of: Option<usize>,
}

impl Place {
    pub fn top(occurrence: Occurrence) -> Place {
        Place { occurrence, obstacle: None, index_of: None }
    }

    fn enter(self, inner: Occurrence, obstacle: Obstacle) -> Place {
        let obstacle = self.obstacle.or((!inner.is_strictly_positive()).then_some(obstacle));
        Place { occurrence: self.occurrence.around(inner), obstacle, ..self }
    }
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Mention {
    /// A position in the block.
    pub member: usize,
    pub place: Place,
    pub span: Span,
    /// The constructor in whose type it stands, and which of its arguments.
    pub within: Option<(DefId, usize)>,
}

pub(super) struct Uses {
    pub arguments: Vec<Occurrence>,
    pub mentions: Vec<Mention>,
}

enum Variable<'a> {
    Local,
    Argument(usize),
    /// With a bit for each `Occurrence` at which the value has been visited.
    Defined(&'a Term, u8),
}

pub(super) struct Collector<'a> {
    signature: &'a Signature,
    members: &'a FxHashMap<DefId, usize>,
    scope: Vec<Variable<'a>>,
    within: Option<(DefId, usize)>,
    pub uses: Uses,
}

impl<'a> Collector<'a> {
    pub fn new(signature: &'a Signature, members: &'a FxHashMap<DefId, usize>, arity: usize) -> Collector<'a> {
        let uses = Uses { arguments: vec![Occurrence::Unused; arity], mentions: Vec::new() };
        Collector { signature, members, scope: Vec::new(), within: None, uses }
    }

    pub fn note(&mut self, argument: usize, occurrence: Occurrence) {
        if let Some(known) = self.uses.arguments.get_mut(argument) {
            *known = known.and(occurrence);
        }
    }

    pub fn clause(&mut self, clause: &'a Clause) {
        self.scope.clear();
        self.scope.resize_with(clause.variables.len(), || Variable::Local);
        for (position, pattern) in clause.patterns.iter().enumerate() {
            if let Some(pattern) = pattern.argument() {
                self.pattern(position, pattern);
            }
        }
        if let Some(body) = &clause.body {
            let unnamed = clause.patterns.len()..self.uses.arguments.len();
            self.applied(body, unnamed, Place::top(Occurrence::StrictlyPositive));
        }
    }

    /// An absurd pattern matches its argument too. `slots` has the argument that each is a part of.
    pub fn absurd_patterns(&mut self, tree: &CaseTree, slots: &mut Vec<usize>, taken: usize) {
        let size = slots.len();
        let mut follow = |this: &mut Self, then, part_of: Option<usize>, count: usize, taken| {
            slots.resize(size + count, part_of.unwrap_or(usize::MAX));
            stack::deeper(|| this.absurd_patterns(then, slots, taken));
            slots.truncate(size);
        };
        match tree {
            CaseTree::Take(then) => follow(self, then, Some(taken), 1, taken + 1),
            CaseTree::Match { branches, .. } => {
                for (constructor, then) in branches {
                    let arity =
                        self.signature.def(*constructor).and_then(|def| def.as_constructor()).map(|it| it.arity);
                    follow(self, then, None, arity.unwrap_or(0) as usize, taken);
                }
            }
            CaseTree::MatchLiteral { branches, otherwise, .. } => {
                branches
                    .iter()
                    .map(|(_, then)| then)
                    .chain([&**otherwise])
                    .for_each(|it| follow(self, it, None, 0, taken));
            }
            CaseTree::Unpack { slot, fields, then } => {
                slots.resize(size + fields.len(), slots.get(slot.0 as usize).copied().unwrap_or(usize::MAX));
                stack::deeper(|| self.absurd_patterns(then, slots, taken));
                slots.truncate(size);
            }
            CaseTree::Comatch(branches) => branches.iter().for_each(|(_, then)| follow(self, then, None, 0, taken + 1)),
            CaseTree::Absurd(slot) => {
                self.note(slots.get(slot.0 as usize).copied().unwrap_or(usize::MAX), Occurrence::Mixed)
            }
            _ => {}
        }
    }

    fn pattern(&mut self, position: usize, pattern: &Pattern) {
        match pattern {
            Pattern::Var(level) => {
                if let Some(variable) = self.scope.get_mut(level.position()) {
                    *variable = Variable::Argument(position);
                }
            }
            Pattern::Con(constructor, parts) => {
                if self.signature.eta_record_of(*constructor).is_none() {
                    self.note(position, Occurrence::Mixed);
                }
                stack::deeper(|| parts.iter().for_each(|part| self.pattern(position, &part.value)));
            }
            Pattern::Lit(_) => self.note(position, Occurrence::Mixed),
            Pattern::Dot(_) => {}
        }
    }

    /// `ty` is `parameters → arguments → D parameters indices`.
    pub fn constructor(&mut self, constructor: DefId, mut ty: &'a Term, parameters: usize, place: Place) {
        self.scope.clear();
        while let Node::Pi(_, domain, codomain) = ty.node() {
            let position = self.scope.len();
            self.within = position.checked_sub(parameters).map(|argument| (constructor, argument));
            if self.within.is_some() {
                self.term(domain, place);
            }
            self.scope.push(if self.within.is_some() { Variable::Local } else { Variable::Argument(position) });
            ty = codomain;
        }
        self.within = Some((constructor, usize::MAX));
        let place = place.enter(Occurrence::Mixed, Obstacle::Index);
        let (head, elims) = crate::totality::spine(ty);
        match head.node() {
            Node::Def(def, _) if self.is_type(*def) => {
                elims.iter().skip(parameters).filter_map(Elim::argument).for_each(|index| self.term(index, place));
            }
            _ => self.term(ty, place),
        }
    }

    fn is_type(&self, id: DefId) -> bool {
        self.signature.def(id).is_some_and(|def| matches!(def.kind, DefKind::Data(_) | DefKind::Record(_)))
    }

    fn term(&mut self, term: &'a Term, place: Place) {
        self.applied(term, 0..0, place);
    }

    fn under(&mut self, variable: Variable<'a>, body: &'a Term, unnamed: Range<usize>, place: Place) {
        self.scope.push(variable);
        self.applied(body, unnamed, place);
        self.scope.pop();
    }

    /// Visits `term` as if it were applied to the `unnamed` arguments of the definition.
    fn applied(&mut self, term: &'a Term, mut unnamed: Range<usize>, place: Place) {
        stack::deeper(|| match term.node() {
            Node::Lam(_, body) => {
                let variable = unnamed.next().map_or(Variable::Local, Variable::Argument);
                self.under(variable, body, unnamed, place);
            }
            Node::Let { value, body, .. } => self.under(Variable::Defined(value, 0), body, unnamed, place),
            Node::Pi(_, domain, codomain) => {
                self.term(domain, place.enter(Occurrence::Negative, Obstacle::LeftOfArrow));
                self.under(Variable::Local, codomain, 0..0, place);
            }
            Node::Con(_, arguments) => {
                arguments.iter().for_each(|argument| self.term(&argument.value, place));
                unnamed.for_each(|argument| self.note(argument, place.occurrence));
            }
            Node::App(head, elims) => self.application(head, elims, unnamed, place),
            Node::Var(_) | Node::Def(..) => self.application(term, &[], unnamed, place),
            Node::Sort(_) | Node::UniverseLevel(_) | Node::Lit(_) | Node::Meta(..) | Node::Error => {
                let place = place.enter(Occurrence::Mixed, Obstacle::Level);
                term.for_each_child(|child, _| self.term(child, place));
                unnamed.for_each(|argument| self.note(argument, place.occurrence));
            }
        });
    }

    fn application(&mut self, head: &'a Term, elims: &'a [Elim<Term>], unnamed: Range<usize>, place: Place) {
        let mut function = None;
        match head.node() {
            Node::Var(index) => self.variable(index.0 as usize, place),
            Node::Def(def, span) => {
                function = Some(*def);
                if let Some(&member) = self.members.get(def) {
                    self.uses.mentions.push(Mention { member, place, span: *span, within: self.within });
                }
            }
            _ => self.term(head, place),
        }
        if elims.is_empty() && unnamed.is_empty() {
            return;
        }
        let mut occurrences = function.map_or(&[][..], |def| self.occurrences_of(def));
        let is_delay = function.is_some_and(|def| self.signature.is_builtin(def, Builtin::Infinity));
        let member = function.and_then(|def| self.members.get(&def).copied());
        let first_index = member.and(function).and_then(|def| match &self.signature.def(def)?.kind {
            DefKind::Data(data) => Some(data.parameters as usize),
            _ => None,
        });
        let place_of = |position: usize, occurrences: &[Occurrence]| {
            let occurrence = occurrences.get(position).copied().unwrap_or(Occurrence::Mixed);
            let occurrence = if is_delay && position == 1 { Occurrence::Guarded } else { occurrence };
            let index_of = if member.is_some() {
                member.filter(|_| first_index.is_some_and(|first| position >= first))
            } else {
                place.index_of
            };
            Place { index_of, ..place }
                .enter(occurrence, function.map_or(Obstacle::ArgumentOfVariable, Obstacle::ArgumentOf))
        };
        for (position, elim) in elims.iter().enumerate() {
            match elim {
                Elim::Apply(_, argument) => self.term(argument, place_of(position, occurrences)),
                Elim::Project(_) => occurrences = &[],
            }
        }
        for (position, argument) in (elims.len()..).zip(unnamed) {
            self.note(argument, place_of(position, occurrences).occurrence);
        }
    }

    fn occurrences_of(&self, id: DefId) -> &'a [Occurrence] {
        self.signature.visible(id).map_or(&[], |def| &def.facts.occurrences)
    }

    fn variable(&mut self, index: usize, place: Place) {
        let Some(level) = self.scope.len().checked_sub(index + 1) else { return };
        let bit = 1 << place.occurrence as u8;
        match self.scope[level] {
            Variable::Argument(argument) => self.note(argument, place.occurrence),
            Variable::Defined(value, visited) if visited & bit == 0 => {
                self.scope[level] = Variable::Defined(value, visited | bit);
                let mut inner = self.scope.split_off(level);
                self.term(value, place);
                self.scope.append(&mut inner);
            }
            Variable::Defined(..) | Variable::Local => {}
        }
    }
}
