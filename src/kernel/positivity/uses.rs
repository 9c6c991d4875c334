//! Where the arguments of a declaration, and the other members of its block, occur in it.
//!
//! ```text
//! left of an arrow                                      negative
//! an argument of a type or a function                   as inferred for it, or as `POLARITY` says
//! an index, a level, a matched argument                 mixed
//! an argument of a variable, or of a name not seen      mixed
//! ```

use crate::kernel::*;
use std::ops::Range;

/// What makes a place not strictly positive.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Obstacle {
    LeftOfArrow,
    ArgumentOf(DefId),
    ArgumentOfVariable,
    /// An index of the type that a constructor builds.
    Index,
    Level,
}

/// A position inside a declaration.
#[derive(Clone, Copy, Debug)]
pub(super) struct Place {
    pub occurrence: Occurrence,
    /// The outermost reason why it is not strictly positive.
    pub obstacle: Option<Obstacle>,
    /// The innermost member of the block in whose argument it stands, if that is an index of a type.
    pub index_of: Option<usize>,
}

impl Place {
    fn top(occurrence: Occurrence) -> Place {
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
    /// The constructor in whose type it stands, and in which of its arguments.
    pub within: Option<(DefId, Option<u32>)>,
}

pub(super) struct Uses {
    pub arguments: Vec<Occurrence>,
    pub mentions: Vec<Mention>,
}

#[derive(Clone, Copy)]
enum Variable<'a> {
    Local,
    /// The argument at this position, or a part of it.
    Argument(usize),
    /// With a bit for each `Occurrence` at which the value has been visited.
    Defined(&'a Term, u8),
}

pub(super) struct Collector<'a> {
    env: &'a Environment,
    budget: &'a Budget,
    view: View<'a>,
    members: &'a FxHashMap<DefId, usize>,
    scope: Vec<Variable<'a>>,
    within: Option<(DefId, Option<u32>)>,
    uses: Uses,
}

impl<'a> Collector<'a> {
    pub fn collect(
        env: &'a Environment,
        budget: &'a Budget,
        members: &'a FxHashMap<DefId, usize>,
        Definition { declaration, facts }: &'a Definition,
        constructors: Option<&'a [(DefId, Term)]>,
    ) -> Limited<Uses> {
        let uses = Uses { arguments: vec![Occurrence::Unused; facts.occurrences.len()], mentions: Vec::new() };
        let view = View::Past(&declaration.sees_past);
        let mut collector = Collector { env, budget, view, members, scope: Vec::new(), within: None, uses };
        if let Some(tree) = declaration.as_function() {
            collector.tree(tree, &mut Vec::new(), 0)?;
        }
        constructors.into_iter().flatten().try_for_each(|(id, ty)| collector.constructor(declaration, *id, ty))?;
        Ok(collector.uses)
    }

    fn note(&mut self, argument: usize, occurrence: Occurrence) {
        if let Some(known) = self.uses.arguments.get_mut(argument) {
            *known = known.and(occurrence);
        }
    }

    /// `taken` eliminations lie above this node.
    fn tree(&mut self, tree: &'a CaseTree, slots: &mut Vec<Variable<'a>>, taken: usize) -> Limited<()> {
        let (budget, size) = (self.budget, slots.len());
        let variable = |slots: &[Variable<'a>], slot: &Slot| *slots.get(slot.position()).unwrap_or(&Variable::Local);
        if let CaseTree::Match { slot, .. } | CaseTree::MatchLiteral { slot, .. } | CaseTree::Absurd(slot) = tree
            && let Variable::Argument(argument) = variable(slots, slot)
        {
            self.note(argument, Occurrence::Mixed);
        }
        let follow = |this: &mut Self, then, (count, pushed): (usize, Variable<'a>), slots: &mut Vec<_>, taken| {
            slots.resize(size + count, pushed);
            budget.deeper(|| this.tree(then, slots, taken)).map(|()| slots.truncate(size))
        };
        let nothing = (0, Variable::Local);
        match tree {
            CaseTree::Take(then) => follow(self, then, (1, Variable::Argument(taken)), slots, taken + 1),
            CaseTree::Match { branches, .. } => branches.iter().try_for_each(|(tag, then)| {
                let arity = self.env.constructor(tag.def).map_or(0, |it| it.arguments.len());
                follow(self, then, (arity, Variable::Local), slots, taken)
            }),
            CaseTree::MatchLiteral { branches, otherwise, .. } => {
                let mut all = branches.iter().map(|(_, then)| then).chain([&**otherwise]);
                all.try_for_each(|then| follow(self, then, nothing, slots, taken))
            }
            CaseTree::Unpack { slot, fields, then } => {
                follow(self, then, (fields.len(), variable(slots, slot)), slots, taken)
            }
            CaseTree::Comatch(all) => all.iter().try_for_each(|it| follow(self, &it.1, nothing, slots, taken + 1)),
            CaseTree::Leaf(leaf) => {
                self.scope.clear();
                self.scope.extend(leaf.variables.iter().map(|slot| variable(slots, slot)));
                self.applied(&leaf.body, taken..self.uses.arguments.len(), Place::top(Occurrence::StrictlyPositive))
            }
            CaseTree::Absurd(_) | CaseTree::Missing => Ok(()),
        }
    }

    /// `ty` is `parameters → arguments → owner parameters indices`.
    fn constructor(&mut self, owner: &Declaration, id: DefId, mut ty: &'a Term) -> Limited<()> {
        let top = if owner.as_record().is_some() { Occurrence::StrictlyPositive } else { Occurrence::Guarded };
        let (place, parameters) = (Place::top(top), owner.as_type().map_or(0, |(count, _)| count));
        self.scope.clear();
        while let Term::Pi(pi) = ty {
            let position = self.scope.len();
            if let Some(argument) = position.checked_sub(parameters) {
                self.within = Some((id, Some(argument as u32)));
                self.term(&pi.domain, place)?;
            }
            self.scope.push(if position < parameters { Variable::Argument(position) } else { Variable::Local });
            ty = &pi.codomain;
        }
        self.within = Some((id, None));
        let place = place.enter(Occurrence::Mixed, Obstacle::Index);
        match ty.spine() {
            (Term::Def(head, _), elims) if *head == owner.id && self.scope.len() >= parameters => {
                elims.iter().skip(parameters).filter_map(Elim::argument).try_for_each(|index| self.term(index, place))
            }
            _ => self.applied(ty, self.scope.len()..parameters, place),
        }
    }

    fn term(&mut self, term: &'a Term, place: Place) -> Limited<()> {
        self.applied(term, 0..0, place)
    }

    fn under(&mut self, variable: Variable<'a>, body: &'a Term, unnamed: Range<usize>, place: Place) -> Limited<()> {
        self.scope.push(variable);
        self.applied(body, unnamed, place).map(|()| _ = self.scope.pop())
    }

    /// Visits `term` as if it were applied to the `unnamed` arguments of the declaration.
    fn applied(&mut self, term: &'a Term, mut unnamed: Range<usize>, place: Place) -> Limited<()> {
        self.budget.deeper(|| match term {
            Term::Lam(it) => self.under(unnamed.next().map_or(Variable::Local, Variable::Argument), it, unnamed, place),
            Term::Let(it) => self.under(Variable::Defined(&it.value, 0), &it.body, unnamed, place),
            Term::Pi(pi) => {
                self.term(&pi.domain, place.enter(Occurrence::Negative, Obstacle::LeftOfArrow))?;
                self.under(Variable::Local, &pi.codomain, 0..0, place)
            }
            Term::Var(_) | Term::Def(..) | Term::App(_) => self.application(term, unnamed, place),
            Term::Con(..) | Term::Set(_) | Term::Omega(_) | Term::Level(_) | Term::Lit(_) | Term::Hole => {
                let place =
                    if let Term::Con(..) = term { place } else { place.enter(Occurrence::Mixed, Obstacle::Level) };
                unnamed.for_each(|argument| self.note(argument, place.occurrence));
                term.try_children(|child, _| self.term(child, place))
            }
        })
    }

    fn application(&mut self, term: &'a Term, unnamed: Range<usize>, place: Place) -> Limited<()> {
        let ((head, elims), within) = (term.spine(), self.within);
        let (mut function, mut member) = (None, None);
        match head {
            Term::Var(index) => self.variable(index.0 as usize, place)?,
            Term::Def(def, span) => {
                (function, member) = (Some(*def), self.members.get(def).copied());
                self.uses.mentions.extend(member.map(|member| Mention { member, place, span: *span, within }));
            }
            _ => self.term(head, place)?,
        }
        if elims.is_empty() && unnamed.is_empty() {
            return Ok(());
        }
        let definition = function.and_then(|id| self.env.get(id));
        let seen = definition.filter(|it| self.view.sees(it));
        let mut occurrences = seen.map_or(&[][..], |it| &it.facts.occurrences);
        let kind = definition.map(|it| &it.declaration.kind);
        let is_index = |position| matches!(kind, Some(Kind::Data(data)) if position >= data.parameters as usize);
        let place_of = |position: usize, occurrences: &[Occurrence]| {
            let index_of = member.map_or(place.index_of, |member| is_index(position).then_some(member));
            let obstacle = function.map_or(Obstacle::ArgumentOfVariable, Obstacle::ArgumentOf);
            Place { index_of, ..place }.enter(occurrences.get(position).copied().unwrap_or(Occurrence::Mixed), obstacle)
        };
        for (position, elim) in elims.iter().enumerate() {
            match elim {
                Elim::Apply(argument) => self.term(argument, place_of(position, occurrences))?,
                Elim::Project(_) => occurrences = &[],
            }
        }
        for (position, argument) in (elims.len()..).zip(unnamed) {
            self.note(argument, place_of(position, occurrences).occurrence);
        }
        Ok(())
    }

    fn variable(&mut self, index: usize, place: Place) -> Limited<()> {
        let Some(level) = self.scope.len().checked_sub(index + 1) else { return Ok(()) };
        let bit = 1 << place.occurrence as u8;
        match self.scope[level] {
            Variable::Argument(argument) => self.note(argument, place.occurrence),
            Variable::Defined(value, visited) if visited & bit == 0 => {
                self.scope[level] = Variable::Defined(value, visited | bit);
                self.budget.spend(index as u64 / 16)?;
                let mut inner = self.scope.split_off(level);
                self.term(value, place)?;
                self.scope.append(&mut inner);
            }
            Variable::Defined(..) | Variable::Local => {}
        }
        Ok(())
    }
}
