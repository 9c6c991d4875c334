//! The depth signatures that are stored with a module.

use super::interpreter::Interpreter;
use super::layout::Reach;
use super::summary::with_variables;
use super::value::{Form, Step, Value};
use crate::base::{DefId, Options};
use crate::core::{
    Budget, Def, DefKind, Depth, DepthSignature, Evaluator, Node, Origin, Shape, Signature, Source, Term, Val, View,
};
use crate::totality::{budget, view_from};

/// A function that takes longer has no stored signature, and is analysed where it is used.
const STEPS: u64 = 20_000;

pub(super) fn involves_coinduction(def: &Def) -> bool {
    def.facts.involves_coinduction || def.as_record().is_some_and(|record| record.is_coinductive())
}

/// Sets `Facts::involves_coinduction`, by which all other blocks are passed over.
pub(in crate::totality) fn mark_coinduction(signature: &mut Signature, block: &[DefId]) -> bool {
    let names_one = |term: &Term| {
        let mut found = false;
        term.walk(0, &mut |term, _| {
            if let Node::Def(id, _) = term.node() {
                found = found || signature.def(*id).is_some_and(|def| involves_coinduction(def));
            }
        });
        found
    };
    let involves = |def: &Def| match &def.kind {
        DefKind::Record(record) if record.is_coinductive() => true,
        DefKind::Function(function) => {
            names_one(&def.ty) || function.clauses.iter().filter_map(|clause| clause.body.as_ref()).any(names_one)
        }
        _ => names_one(&def.ty),
    };
    let found = block.iter().filter_map(|&id| signature.def(id)).any(|def| involves(def));
    for &id in if found { block } else { &[] } {
        signature.def_mut(id).into_iter().for_each(|def| def.facts.involves_coinduction = true);
    }
    found
}

pub(in crate::totality) fn store_signatures(signature: &mut Signature, options: &Options, block: &[DefId]) {
    let (budget, view) = (budget(options), view_from(signature, block));
    signature.view = View { everything: true, ..View::default() };
    let is_named = |&id: &DefId| {
        let origin = signature.def(id).and_then(|def| def.as_function()).map(|function| function.origin);
        matches!(origin, Some(Origin::Named | Origin::Where { .. }))
    };
    let functions: Vec<DefId> = block.iter().copied().filter(is_named).collect();
    let mut interpreter = Interpreter::new(signature, &budget, &view, STEPS * functions.len() as u64);
    let inferred: Vec<_> = functions.into_iter().filter_map(|id| Some((id, interpreter.infer(id, None)?))).collect();
    for (id, depths) in inferred {
        signature.def_mut(id).into_iter().for_each(|def| def.facts.depths = Some(Box::new(depths.clone())));
    }
}

/// The stored signature of a function. One whose result is of a type variable has none, and gets
/// the one that holds whatever coinductive type the variable stands for.
pub(crate) fn depth_signature(signature: &Signature, id: DefId) -> Option<DepthSignature> {
    let def = signature.def(id)?;
    if let Some(stored) = &def.facts.depths {
        return Some((**stored).clone());
    }
    let (budget, view) = (budget(&Options::default()), view_from(signature, &[id]));
    Interpreter::new(signature, &budget, &view, STEPS).infer(id, Some(&budget))
}

impl Interpreter<'_> {
    /// With `polymorphic`, the arguments that count are those of the result's type variable.
    fn infer(&mut self, id: DefId, polymorphic: Option<&Budget>) -> Option<DepthSignature> {
        self.body_of(self.signature.def(id)?)?;
        let layout = self.layouts.function(id, &[], Reach::Outermost);
        let depth = Depth::of(Source::Argument(0));
        let mut shape_of = |ty: &Val| match polymorphic {
            None => self.layouts.of_type(ty, Reach::Outermost).at(&depth, &[]),
            Some(budget) => {
                let variable = |ty| Evaluator::new(self.signature, budget).whnf(ty).as_var();
                let is_result = variable(ty).is_some() && variable(ty) == variable(&layout.result_type);
                Shape::typed(id, if is_result { depth.clone() } else { Depth::default() }, Vec::new(), false)
            }
        };
        let steps: Vec<Step> = layout.arguments.iter().map(|ty| Step::Apply(shape_of(ty).into())).collect();
        let (steps, depths) = with_variables(&steps);
        if depths.is_empty() {
            return None;
        }
        let (result, needs) = self.scoped(|this| this.summarised(id, &steps));
        let shape = |argument: &Value| match argument.form() {
            Some(Form::Shape(shape)) => shape.clone(),
            _ => Shape::Whole,
        };
        let arguments = steps.iter().filter_map(Step::argument).map(shape).collect();
        (!self.is_exhausted()).then_some(DepthSignature { arguments, result, needs })
    }
}
