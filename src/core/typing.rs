//! Typing of the elaborator's own terms, by which `with` tells whether an abstraction is well typed before the block is
//! finished. A λ and a constructor are checked; all else is inferred.

use super::{Binder, Context, Def, DefKind, Elim, Evaluator, Level, Node, Sort, Term, Val, Value};
use crate::base::{ArgInfo, Builtin, DefId, Name, Options, Relevance};

pub(crate) struct Typing<'a> {
    pub ev: Evaluator<'a>,
    pub options: &'a Options,
    pub context: Context,
    /// Irrelevant variables before this level may be used: the term at hand is an irrelevant argument.
    pub usable: Option<Level>,
}

/// The subterm that breaks a rule.
#[derive(Clone, Debug)]
pub(crate) struct IllTyped {
    pub names: Vec<Name>,
    pub term: Term,
    pub rule: Rule,
}

#[derive(Clone, Debug)]
pub(crate) enum Rule {
    Mismatch { found: Term, expected: Term },
    Unbound,
    Irrelevant,
    NotAType,
    BadElimination,
    BadIntroduction { expected: Term },
    NotInferable,
}

pub(crate) type Typed<T> = Result<T, Box<IllTyped>>;

impl Typing<'_> {
    pub fn refuse<T>(&self, term: &Term, rule: Rule) -> Typed<T> {
        let names = (0..self.context.size().0).filter_map(|level| Some(self.context.get(Level(level))?.0.name.clone()));
        Err(Box::new(IllTyped { names: names.collect(), term: term.clone(), rule }))
    }

    pub fn value(&self, term: &Term) -> Val {
        Val::delay(self.context.env(), term)
    }

    fn quote(&self, value: &Val) -> Term {
        self.ev.quote(self.context.size(), value)
    }

    fn under<T>(&mut self, binder: Binder, ty: Val, value: Option<Val>, work: impl FnOnce(&mut Self, Val) -> T) -> T {
        let value = value.unwrap_or_else(|| Val::var(self.context.size()));
        self.context.push_value(binder, ty, value.clone());
        let result = work(self, value);
        self.context.pop();
        result
    }

    fn under_let<T>(
        &mut self,
        name: &Name,
        ty: &Term,
        value: &Term,
        work: impl FnOnce(&mut Self) -> Typed<T>,
    ) -> Typed<T> {
        self.sort_of(ty)?;
        let ty = self.value(ty);
        self.check(value, &ty)?;
        self.under(Binder { name: name.clone(), info: ArgInfo::EXPLICIT }, ty, Some(self.value(value)), |this, _| {
            work(this)
        })
    }

    pub fn check_argument(&mut self, relevance: Relevance, term: &Term, ty: &Val) -> Typed<()> {
        let outer = self.usable;
        if relevance == Relevance::Irrelevant {
            self.usable = Some(self.context.size());
        }
        let result = self.check(term, ty);
        self.usable = outer;
        result
    }

    pub fn check(&mut self, term: &Term, ty: &Val) -> Typed<()> {
        let ev = self.ev;
        let bad_introduction = |this: &Self| this.refuse(term, Rule::BadIntroduction { expected: this.quote(ty) });
        ev.budget.deeper(|| match term.node() {
            Node::Lam(binder, body) => {
                let Some((domain, codomain)) = ev.as_pi(ty) else { return bad_introduction(self) };
                let binder = Binder { name: binder.name.clone(), info: codomain.info() };
                self.under(binder, domain, None, |this, x| this.check(body, &ev.instantiate(&codomain, x)))
            }
            Node::Let { name, ty: declared, value, body } => {
                self.under_let(name, declared, value, |this| this.check(body, ty))
            }
            Node::Con(constructor, arguments) => {
                let elims: Vec<_> =
                    arguments.iter().map(|argument| Elim::Apply(argument.info, argument.value.clone())).collect();
                let Some(head_type) = self.constructor_type(*constructor, ty) else { return bad_introduction(self) };
                let found = self.eliminate(term, Val::con(*constructor, []), head_type, &elims)?;
                self.expect(term, &found, ty)
            }
            _ => {
                let found = self.infer(term)?;
                self.expect(term, &found, ty)
            }
        })
    }

    /// A constructor that lacks arguments takes its parameters from the end of the function type.
    fn constructor_type(&self, constructor: DefId, ty: &Val) -> Option<Val> {
        let mut target = ty.clone();
        while let Some((_, codomain)) = self.ev.as_pi(&target)
            && self.ev.budget.spend()
        {
            target = self.ev.instantiate(&codomain, self.ev.budget.unseen_variable());
        }
        self.ev.constructor_type_in(constructor, &target)
    }

    pub fn expect(&mut self, term: &Term, found: &Val, expected: &Val) -> Typed<()> {
        if self.ev.equal_types(&mut self.context, found, expected) {
            return Ok(());
        }
        self.refuse(term, Rule::Mismatch { found: self.quote(found), expected: self.quote(expected) })
    }

    pub fn infer(&mut self, term: &Term) -> Typed<Val> {
        let ev = self.ev;
        ev.budget.deeper(|| match term.node() {
            Node::Var(index) => {
                let level = self.context.size().0.checked_sub(index.0 + 1).map(Level);
                let Some((binder, ty)) = level.and_then(|level| self.context.get(level)) else {
                    return self.refuse(term, Rule::Unbound);
                };
                if binder.info.is_irrelevant() && level >= self.usable {
                    self.refuse(term, Rule::Irrelevant)
                } else {
                    Ok(ty.clone())
                }
            }
            Node::Def(id, _) => match ev.sig.def(*id) {
                None => self.refuse(term, Rule::Unbound),
                Some(def) if !self.is_term(def) => self.refuse(term, Rule::Unbound),
                Some(def) if def.relevance == Relevance::Irrelevant && self.usable.is_none() => {
                    self.refuse(term, Rule::Irrelevant)
                }
                Some(def) => Ok(ev.eval_closed(&def.ty)),
            },
            Node::App(head, elims) => {
                let ty = self.infer(head)?;
                self.eliminate(term, self.value(head), ty, elims)
            }
            Node::Let { name, ty, value, body } => self.under_let(name, ty, value, |this| this.infer(body)),
            Node::Pi(binder, domain, codomain) => {
                let (lower, size) = (self.sort_of(domain)?, self.context.size());
                let upper = self.under(binder.clone(), self.value(domain), None, |this, _| this.sort_of(codomain))?;
                let depends = |level: &Val| {
                    ev.normalise(size.next(), &ev.level(level).into_value()).free_variables(size.next()).contains(&size)
                };
                let upper = if matches!(&upper, Sort::Set(level) if depends(level)) { Sort::Omega(0) } else { upper };
                Ok(Val::sort(lower.join(upper)))
            }
            Node::Sort(Sort::Set(level)) => {
                if !matches!(level.node(), Node::UniverseLevel(max) if max.atoms.is_empty()) {
                    self.check(level, &self.builtin_type(term, Builtin::Level)?)?;
                }
                Ok(Val::sort(Sort::Set(self.value(level)).successor(self.options)))
            }
            Node::Sort(Sort::Omega(rank)) => Ok(Val::sort(Sort::Omega(*rank).successor(self.options))),
            Node::UniverseLevel(max) => {
                let ty = self.builtin_type(term, Builtin::Level)?;
                max.atoms.iter().try_for_each(|(atom, _)| self.check(atom, &ty))?;
                Ok(ty)
            }
            Node::Lit(literal) => self.builtin_type(term, literal.type_role()),
            Node::Lam(..) | Node::Con(..) | Node::Meta(..) | Node::Error => self.refuse(term, Rule::NotInferable),
        })
    }

    /// Constructors and projections have nodes of their own, and a name from a `variable` block has no value.
    fn is_term(&self, def: &Def) -> bool {
        match def.kind {
            DefKind::Constructor(_) | DefKind::Variable { .. } => false,
            DefKind::Field { .. } => self.options.irrelevant_projections,
            _ => true,
        }
    }

    fn builtin_type(&self, term: &Term, role: Builtin) -> Typed<Val> {
        self.ev.sig.builtin(role).map_or_else(|| self.refuse(term, Rule::Unbound), |id| Ok(Val::def(id)))
    }

    /// Checks that a term is a type.
    pub fn sort_of(&mut self, term: &Term) -> Typed<Sort<Val>> {
        match &*self.infer(term).map(|ty| self.ev.whnf(&ty))? {
            Value::Sort(sort) => Ok(sort.clone()),
            _ => self.refuse(term, Rule::NotAType),
        }
    }

    /// The type of `head` under `elims`.
    pub fn eliminate(&mut self, whole: &Term, mut head: Val, mut ty: Val, elims: &[Elim<Term>]) -> Typed<Val> {
        let ev = self.ev;
        let last_projection = elims.iter().rposition(|elim| matches!(elim, Elim::Project(_)));
        for (position, elim) in elims.iter().enumerate() {
            let value = elim.map(|argument| self.value(argument));
            ty = match (elim, &value) {
                (Elim::Apply(info, argument), Elim::Apply(_, value)) => {
                    let function =
                        ev.as_pi(&ty).filter(|(_, codomain)| codomain.info().is_irrelevant() == info.is_irrelevant());
                    let Some((domain, codomain)) = function else { return self.refuse(whole, Rule::BadElimination) };
                    self.check_argument(codomain.info().relevance, argument, &domain)?;
                    ev.instantiate(&codomain, value.clone())
                }
                (Elim::Project(field), _) => {
                    // Without the option, only a record from outside the irrelevant argument may be opened.
                    let is_outside = |usable: Level| {
                        self.options.irrelevant_projections
                            || self.quote(&head).free_variables(self.context.size()).iter().all(|level| *level < usable)
                    };
                    if ev.sig.is_irrelevant(field.def) && !self.usable.is_some_and(is_outside) {
                        return self.refuse(whole, Rule::Irrelevant);
                    }
                    ev.field_type(&ty, *field, &head).map_or_else(|| self.refuse(whole, Rule::BadElimination), Ok)?
                }
                _ => return self.refuse(whole, Rule::BadElimination),
            };
            if Some(position) < last_projection {
                head = ev.eliminate(head, &[value]);
            }
        }
        Ok(ty)
    }
}

impl Sort<Val> {
    /// The least sort that holds both.
    pub fn join(self, other: Sort<Val>) -> Sort<Val> {
        match (self, other) {
            (Sort::Set(a), Sort::Set(b)) => Sort::Set(a.level_max(b)),
            (Sort::Omega(a), Sort::Omega(b)) => Sort::Omega(a.max(b)),
            (Sort::Omega(rank), Sort::Set(_)) | (Sort::Set(_), Sort::Omega(rank)) => Sort::Omega(rank),
        }
    }

    /// The sort of this sort.
    pub fn successor(self, options: &Options) -> Sort<Val> {
        match self {
            Sort::Set(level) if options.type_in_type => Sort::Set(level),
            Sort::Set(level) => Sort::Set(level.level_plus(1)),
            Sort::Omega(_) if options.type_in_type || options.omega_in_omega => Sort::Omega(0),
            Sort::Omega(rank) => Sort::Omega(rank.saturating_add(1)),
        }
    }
}
