//! The recheck accepts what elaboration makes, and refuses it once it is corrupted.

use super::{Input, check_file};
use crate::base::{DefId, Literal, ModuleId, Options, Relevance};
use crate::core::{
    self, Budget, CaseTree, Def, DefKind, Evaluator, Function, Module, Node, Pattern, Rule, Signature, Slot, Term,
};
use crate::{scope, syntax};
use std::sync::Arc;

const SOURCE: &str = "
{-# BUILTIN TYPE Set #-}
data Bool : Set where true false : Bool
data Nat : Set where
  zero : Nat
  suc  : Nat → Nat
{-# BUILTIN NATURAL Nat #-}
data Box : Set₁ where box : Set → Box
record Pair : Set where
  field first second : Bool
not : Bool → Bool
not true  = false
not false = true
constant : .Bool → Bool
constant _ = true
both : Pair
both .Pair.first  = true
both .Pair.second = false
";

struct NoImports;

impl scope::Imports for NoImports {
    fn by_name(&self, _: &str) -> Option<Arc<scope::Interface>> {
        None
    }

    fn by_id(&self, _: ModuleId) -> Option<Arc<scope::Interface>> {
        None
    }
}

/// Corrupts one definition, and gives the rule that then refuses another or the same.
fn refusal(corrupted: &str, checked: &str, corrupt: impl FnOnce(&mut Def)) -> Rule {
    let (module, options) = (ModuleId(1), Options { no_import_sorts: true, recheck: true, ..Options::default() });
    let parsed = syntax::parse(SOURCE, syntax::Format::Plain, syntax::Limits::default());
    let scoped = scope::check_file(&parsed.file, module, "Test", &options, &NoImports);
    let elaborated =
        check_file(&scoped.file, Input::Whole, Signature::new(Module::new(module, scoped.file.def_count)), &options);
    assert!(parsed.errors.is_empty() && scoped.errors.is_empty() && elaborated.errors.is_empty());
    let mut sig = elaborated.signature;
    let [corrupted, checked] = [corrupted, checked].map(|name| {
        let mut ids = (0..sig.own.def_count()).map(|index| DefId { module, index });
        ids.find(|id| sig.def(*id).is_some_and(|def| def.name == name)).unwrap()
    });
    corrupt(sig.def_mut(corrupted).unwrap());
    core::recheck(&Evaluator::new(&sig, &Budget::new(&options)), &options, checked).unwrap_err().rule
}

fn function_refusal(name: &str, corrupt: impl FnOnce(&mut Function)) -> Rule {
    refusal(name, name, |def| {
        let DefKind::Function(function) = &mut def.kind else { panic!("{name} is no function") };
        corrupt(function);
    })
}

fn body_refusal(name: &str, body: Term) -> Rule {
    function_refusal(name, |function| function.clauses[0].body = Some(body))
}

fn branches_of(function: &mut Function) -> &mut Vec<(DefId, CaseTree)> {
    let Some(CaseTree::Take(then)) = &mut function.tree else { panic!("it takes no argument") };
    let CaseTree::Match { branches, .. } = &mut **then else { panic!("it matches nothing") };
    branches
}

#[test]
fn bodies_are_typed() {
    let number = Term::new(Node::Lit(Literal::nat(1)));
    let applied = number.clone().eliminate(vec![core::Elim::Apply(crate::base::ArgInfo::EXPLICIT, number.clone())]);
    assert!(matches!(body_refusal("not", number.clone()), Rule::Mismatch { .. }));
    assert!(matches!(body_refusal("not", applied), Rule::BadElimination));
    assert!(matches!(body_refusal("not", Term::lam(super::unnamed(), number)), Rule::BadIntroduction { .. }));
    assert!(matches!(body_refusal("not", Term::var(7)), Rule::Unbound));
    assert!(matches!(body_refusal("not", Term::error()), Rule::NotInferable));
    assert!(matches!(body_refusal("constant", Term::var(0)), Rule::Irrelevant));
}

#[test]
fn signatures_and_left_sides_are_typed() {
    let number = Term::new(Node::Lit(Literal::nat(1)));
    assert!(matches!(refusal("not", "not", |def| def.ty = number.clone()), Rule::NotAType));
    let pattern = |function: &mut Function| {
        function.clauses[0].patterns[0] = function.clauses[0].patterns[0].map(|_| Pattern::Dot(number.clone()))
    };
    assert!(matches!(function_refusal("not", pattern), Rule::Mismatch { .. }));
}

#[test]
fn case_trees_cover() {
    assert!(matches!(function_refusal("not", |function| drop(branches_of(function).pop())), Rule::MissingCase));
    assert!(matches!(
        function_refusal("not", |function| branches_of(function)[0].1 = CaseTree::Missing),
        Rule::MissingCase
    ));
    let absurd = |function: &mut Function| function.tree = Some(CaseTree::Take(Box::new(CaseTree::Absurd(Slot(0)))));
    assert!(matches!(function_refusal("not", absurd), Rule::MissingCase));
    let one_field = |function: &mut Function| {
        let Some(CaseTree::Comatch(branches)) = &mut function.tree else { panic!("it has no copatterns") };
        branches.pop();
    };
    assert!(matches!(function_refusal("both", one_field), Rule::MissingCase));
}

#[test]
fn splits_and_leaves_are_justified() {
    assert!(matches!(function_refusal("not", |function| function.clauses.swap(0, 1)), Rule::BadLeaf));
    let split = CaseTree::Match { slot: Slot(0), branches: Vec::new() };
    assert!(matches!(
        function_refusal("constant", |function| function.tree = Some(CaseTree::Take(Box::new(split)))),
        Rule::BadSplit
    ));
}

#[test]
fn constructors_and_fields_agree_with_their_type() {
    assert!(matches!(refusal("Box", "box", |def| def.ty = Term::set(0)), Rule::TooLarge));
    assert!(matches!(refusal("zero", "zero", |def| def.ty = Term::set(0)), Rule::WrongTarget));
    assert!(matches!(refusal("first", "Pair", |def| def.relevance = Relevance::Irrelevant), Rule::WrongTarget));
}
