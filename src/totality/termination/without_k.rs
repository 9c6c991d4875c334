//! Without K, equal types may be merely isomorphic, so transport can make a part as large as the
//! whole. Structure then counts only where the signature itself shows a data type or a record.

use super::order::Part;
use crate::base::{ArgInfo, DefId};
use crate::core::{DefKind, Elim, Evaluator, Val, Value};

pub(super) struct Masks {
    /// Which arguments count. Those after the last do not.
    arguments: Vec<bool>,
    /// Whether guardedness counts.
    pub result: bool,
}

impl Masks {
    pub fn of(evaluator: Evaluator, function: DefId) -> Masks {
        let (mut ty, mut arguments) = (evaluator.type_of_def(function), Vec::new());
        while let Some((domain, codomain)) = evaluator.as_pi(&ty) {
            arguments.push(ends_in_data(evaluator, domain));
            ty = evaluator.instantiate(&codomain, evaluator.budget.unseen_variable());
        }
        Masks { arguments, result: ends_in_data(evaluator, ty) }
    }

    pub fn apply(&self, evaluator: Evaluator, function: DefId, patterns: &mut [Elim<Part>]) {
        let is_nested = |pattern: &Elim<Part>| pattern.argument().is_some_and(|part| part.depth() > 1);
        let mut ty = patterns.iter().any(is_nested).then(|| evaluator.type_of_def(function));
        for (position, pattern) in patterns.iter_mut().enumerate() {
            let Elim::Apply(_, part) = pattern else { continue };
            ty = ty.and_then(|ty| Some(follow(evaluator, &ty, part)?.0));
            if self.arguments.get(position) != Some(&true) {
                *part = Part::Masked;
            }
        }
    }
}

fn ends_in_data(evaluator: Evaluator, mut ty: Val) -> bool {
    while let Some((_, codomain)) = evaluator.as_pi(&ty) {
        ty = evaluator.instantiate(&codomain, evaluator.budget.unseen_variable());
    }
    let Value::Def(call) = &*evaluator.whnf(&ty) else { return false };
    evaluator.sig.visible(call.def).is_some_and(|def| matches!(def.kind, DefKind::Data(_) | DefKind::Record(_)))
}

/// Passes `part` to a function type, and masks each constructor in it whose type is known only by
/// unification. Gives the rest of the type, and the value of the part.
fn follow(evaluator: Evaluator, function_type: &Val, part: &mut Part) -> Option<(Val, Val)> {
    let (domain, codomain) = evaluator.as_pi(function_type)?;
    let mut value = evaluator.budget.unseen_variable();
    if let Part::Con(constructor, parts) = part {
        let data = evaluator.as_data(&domain).map(|data| data.parameters);
        let parameters = data.or_else(|| Some(evaluator.as_record(&domain)?.parameters));
        let arguments = parameters.and_then(|parameters| {
            let mut ty = evaluator.constructor_type(*constructor, &parameters)?;
            let arguments = parts.iter_mut().map(|part| {
                let argument;
                (ty, argument) = evaluator.budget.deeper(|| follow(evaluator, &ty, part))?;
                Some((ArgInfo::EXPLICIT, argument))
            });
            arguments.collect::<Option<Vec<_>>>()
        });
        match arguments {
            Some(arguments) => value = Val::con(*constructor, arguments),
            None => *part = Part::Masked,
        }
    }
    Some((evaluator.instantiate(&codomain, value.clone()), value))
}
