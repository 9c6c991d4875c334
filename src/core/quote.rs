//! Reading values back as terms.

use super::{Arg, Closure, Elim, Env, Evaluator, Level, Max, MetaArguments, Node, Sort, Term, Val, Value};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Unfolding {
    Folded,
    Normal,
}

impl Evaluator<'_> {
    /// The value as a term in a context of `size` variables, with defined names left folded.
    pub fn quote(&self, size: Level, value: &Val) -> Term {
        self.read_back(Unfolding::Folded, size, value)
    }

    pub fn normalise(&self, size: Level, value: &Val) -> Term {
        self.read_back(Unfolding::Normal, size, value)
    }

    fn read_back(&self, unfolding: Unfolding, size: Level, value: &Val) -> Term {
        if !self.budget.spend() {
            return Term::error();
        }
        let value = match unfolding {
            Unfolding::Folded => self.force(value),
            Unfolding::Normal => self.whnf(value),
        };
        self.budget.deeper(|| {
            self.rebuild(size, &value, &mut |size, part| Ok::<Term, ()>(self.read_back(unfolding, size, part)))
                .unwrap_or_else(|()| Term::error())
        })
    }

    /// One layer of a forced value as a term, with each part read by `read`.
    pub fn rebuild<E>(
        &self,
        size: Level,
        value: &Val,
        read: &mut impl FnMut(Level, &Val) -> Result<Term, E>,
    ) -> Result<Term, E> {
        let body_of = |closure: &Closure| self.instantiate(closure, Val::var(size));
        Ok(match &**value {
            Value::Var(level, spine) => {
                let head = level.to_index(size).map_or_else(Term::error, |index| Term::new(Node::Var(index)));
                head.eliminate(read_spine(spine, |argument| read(size, argument))?)
            }
            Value::Def(call) => {
                let head = Term::new(Node::Def(call.def, call.span));
                head.eliminate(read_spine(&call.elims(), |argument| read(size, argument))?)
            }
            Value::Flex(meta, scope, spine) => {
                let head = Term::new(Node::Meta(*meta, meta_arguments(size, scope, read)?));
                head.eliminate(read_spine(spine, |argument| read(size, argument))?)
            }
            Value::Con(constructor, spine) => {
                let mut arguments = Vec::with_capacity(spine.len());
                for elim in spine {
                    if let Elim::Apply(info, argument) = elim {
                        arguments.push(Arg { info: *info, value: read(size, argument)? });
                    }
                }
                Term::new(Node::Con(*constructor, arguments.into()))
            }
            Value::Lam(closure) => Term::lam(closure.binder().clone(), read(size.next(), &body_of(closure))?),
            Value::Pi(domain, closure) => {
                Term::pi(closure.binder().clone(), read(size, domain)?, read(size.next(), &body_of(closure))?)
            }
            Value::Sort(Sort::Set(level)) => Term::new(Node::Sort(Sort::Set(read(size, level)?))),
            Value::Sort(Sort::Omega(rank)) => Term::new(Node::Sort(Sort::Omega(*rank))),
            Value::UniverseLevel(Max { constant, atoms }) => {
                let atoms = atoms.iter().map(|(atom, offset)| Ok((read(size, atom)?, *offset)));
                Term::new(Node::UniverseLevel(Max { constant: *constant, atoms: atoms.collect::<Result<_, E>>()? }))
            }
            Value::Lit(literal) => Term::new(Node::Lit(literal.clone())),
            Value::Delayed(_) | Value::Error => Term::error(),
        })
    }

    /// The value with the variables of its context replaced by those of `env`.
    pub fn substitute(&self, env: &Env, value: &Val) -> Val {
        Val::delay(env, &self.quote(env.size(), value))
    }
}

pub(crate) fn read_spine<E>(
    spine: &[Elim<Val>],
    mut read: impl FnMut(&Val) -> Result<Term, E>,
) -> Result<Vec<Elim<Term>>, E> {
    let mut elims = Vec::with_capacity(spine.len());
    for elim in spine {
        elims.push(match elim {
            Elim::Apply(info, argument) => Elim::Apply(*info, read(argument)?),
            Elim::Project(field) => Elim::Project(*field),
        });
    }
    Ok(elims)
}

/// The part of the scope that is the context itself takes no room.
fn meta_arguments<E>(
    size: Level,
    mut scope: &Env,
    read: &mut impl FnMut(Level, &Val) -> Result<Term, E>,
) -> Result<MetaArguments, E> {
    let mut extra = Vec::new();
    while !(scope.is_identity() && scope.size() <= size)
        && let Some((rest, value)) = scope.split_last()
    {
        extra.push(read(size, value)?);
        scope = rest;
    }
    extra.reverse();
    Ok(MetaArguments { dropped: size.0 - scope.size().0, extra: extra.into() })
}
