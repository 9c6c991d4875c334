//! Choosing a branch of a case tree.

use super::*;

type Branches<'a> = &'a [(Tag, CaseTree)];
type Chosen<'a> = Limited<Option<&'a CaseTree>>;

impl<'a> Evaluator<'a> {
    /// The branch that a value in head form takes. The arguments of its constructor go on `slots`.
    #[inline(always)]
    pub fn branch(&self, value: &Val<'a>, branches: Branches<'a>, slots: &mut Vec<Val<'a>>) -> Chosen<'a> {
        let position = match &**value {
            Value::Con(tag, arguments) => {
                slots.extend_from_slice(arguments);
                tag.position
            }
            Value::Lit(Literal::Nat(n)) => {
                let (role, smaller) = self.peel(n)?;
                slots.extend(smaller);
                return Ok(branches.iter().find(|(tag, _)| self.env.is_builtin(tag.def, role)).map(|(_, then)| then));
            }
            _ if let [(tag, then)] = branches
                && let Some(fields) = self.eta_fields_of(*tag) =>
            {
                slots.extend(fields.map(|field| value.project(field)));
                return Ok(Some(then));
            }
            _ => return Ok(None),
        };
        Ok(match branches.get(position as usize) {
            Some((tag, then)) if tag.position == position => Some(then),
            _ => branches.binary_search_by_key(&position, |(tag, _)| tag.position).ok().map(|at| &branches[at].1),
        })
    }

    /// One step of δ, if the arguments select a leaf as they are written. Nothing else is unfolded.
    pub fn unfold_as_written(&self, call: &Call<'a>) -> Limited<Option<(&'a Leaf, Val<'a>)>> {
        let definition = self.visible(call.name.def).filter(|it| it.facts.unfolds);
        let mut next = definition.and_then(|it| it.declaration.as_function());
        let (mut slots, mut elims) = (Vec::<Val>::new(), call.spine.iter());
        while let Some(tree) = next {
            self.budget.spend(1)?;
            next = match tree {
                CaseTree::Take(then) if let Some(Elim::Apply(argument)) = elims.next() => {
                    slots.push(argument.clone());
                    Some(then)
                }
                CaseTree::Comatch(branches) if let Some(Elim::Project(field)) = elims.next() => {
                    branches.get(field.position as usize).map(|(_, then)| then)
                }
                CaseTree::Match { slot, branches } if let Some(value) = slots.get(slot.position()) => {
                    self.branch(&self.folded(value)?, branches, &mut slots)?
                }
                CaseTree::Unpack { slot, fields, then } if let Some(record) = slots.get(slot.position()).cloned() => {
                    slots.extend(fields.iter().map(|field| record.project(*field)));
                    Some(then)
                }
                CaseTree::Leaf(leaf) => {
                    let variables = leaf.variables.iter().map(|slot| slots.get(slot.position()).cloned());
                    let env = variables.collect::<Option<_>>().map(Env::Frame);
                    return Ok(env.map(|env| (leaf, env.delay(&leaf.body).eliminate(elims.cloned()))));
                }
                _ => None,
            };
        }
        Ok(None)
    }
}
