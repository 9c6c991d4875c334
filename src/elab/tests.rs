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
left : Pair → Bool
left record { first = b } = b
data Same (A : Set) : Set → Set where same : Same A A
data Ghost .(b : Bool) : Set where ghost : Ghost b
record Squash : Set where
  field .item : Bool
opened : Squash → Squash
opened s .Squash.item = true
Universe : Set₁
Universe = Set
variable v : Bool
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

/// The definitions of a source that imports nothing and is accepted.
pub(crate) fn elaborate_alone(source: &str, options: Options) -> Signature {
    let (module, options) = (ModuleId(1), Options { no_import_sorts: true, ..options });
    let parsed = syntax::parse(source, syntax::Format::Plain, syntax::Limits::default());
    let scoped = scope::check_file(&parsed.file, module, "Test", &options, &NoImports);
    let elaborated =
        check_file(&scoped.file, Input::Whole, Signature::new(Module::new(module, scoped.file.def_count)), &options);
    assert!(parsed.errors.is_empty() && scoped.errors.is_empty() && elaborated.errors.is_empty(), "refused:\n{source}");
    elaborated.signature
}

fn elaborated() -> Signature {
    elaborate_alone(SOURCE, Options { recheck: true, ..Options::default() })
}

fn named(sig: &Signature, name: &str) -> DefId {
    let mut ids = (0..sig.own.def_count()).map(|index| DefId { module: sig.own.id, index });
    ids.find(|id| sig.def(*id).is_some_and(|def| def.name == name)).unwrap()
}

fn id(name: &str) -> DefId {
    named(&elaborated(), name)
}

/// Corrupts one definition, and gives the rule that then refuses another or the same.
fn refusal_with(options: &Options, corrupted: &str, checked: &str, corrupt: impl FnOnce(&mut Def)) -> Rule {
    let mut sig = elaborated();
    let [corrupted, checked] = [corrupted, checked].map(|name| named(&sig, name));
    corrupt(sig.def_mut(corrupted).unwrap());
    core::recheck(&Evaluator::new(&sig, &Budget::new(options)), options, checked).unwrap_err().rule
}

fn refusal(corrupted: &str, checked: &str, corrupt: impl FnOnce(&mut Def)) -> Rule {
    refusal_with(&Options { safe: true, ..Options::default() }, corrupted, checked, corrupt)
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

#[test]
fn universes_are_strict() {
    assert!(matches!(refusal("Bool", "Bool", |def| def.ty = Term::def(id("Nat"))), Rule::WrongTarget));
    let in_itself = |def: &mut Def| {
        let DefKind::Function(function) = &mut def.kind else { panic!("it is no function") };
        def.ty = Term::set(1);
        (function.clauses[0].ty, function.clauses[0].body) = (Term::set(1), Some(Term::set(1)));
    };
    assert!(matches!(refusal("Universe", "Universe", in_itself), Rule::Mismatch { .. }));
    let without_k = Options { without_k: true, ..Options::default() };
    assert!(matches!(refusal_with(&without_k, "Same", "Same", |_| ()), Rule::TooLarge));
}

#[test]
fn a_name_with_no_value_is_no_term() {
    assert!(matches!(body_refusal("not", Term::def(id("v"))), Rule::Unbound));
    assert!(matches!(body_refusal("not", Term::def(id("true"))), Rule::Unbound));
}

#[test]
fn each_variable_is_bound_once_and_as_relevantly_as_it_is_used() {
    let unbound =
        |function: &mut Function| function.clauses[0].variables.push((super::unnamed(), Term::def(id("Bool"))));
    assert!(matches!(function_refusal("not", unbound), Rule::NotLinear));
    let relevant = |function: &mut Function| function.clauses[0].variables[0].0 = super::unnamed();
    assert!(matches!(function_refusal("constant", relevant), Rule::Irrelevant));
    let opens_relevantly = |function: &mut Function| {
        let item = core::Field { def: id("item"), position: 0 };
        function.clauses[0].patterns.pop();
        function.clauses[0].ty = Term::def(id("Squash"));
        let opened = Term::var(0).eliminate(vec![core::Elim::Project(item)]);
        function.clauses[0].body = Some(opened);
    };
    assert!(matches!(function_refusal("opened", opens_relevantly), Rule::Irrelevant));
}

#[test]
fn a_record_is_unpacked_by_its_own_fields() {
    let swapped = |function: &mut Function| {
        let Some(CaseTree::Take(then)) = &mut function.tree else { panic!("it takes no argument") };
        let CaseTree::Unpack { fields, .. } = &mut **then else { panic!("it unpacks nothing") };
        fields.reverse();
    };
    assert!(matches!(function_refusal("left", swapped), Rule::BadSplit));
}

#[test]
fn a_type_lists_its_constructors() {
    let listing = |constructors: Vec<DefId>| {
        |def: &mut Def| def.kind = DefKind::Data(core::Data { parameters: 0, indices: 0, constructors })
    };
    assert!(matches!(refusal("Bool", "false", listing(vec![id("true")])), Rule::WrongTarget));
    assert!(matches!(refusal("Bool", "Bool", listing(vec![id("zero")])), Rule::WrongTarget));
    let relevant = |def: &mut Def| {
        let Node::Pi(_, domain, codomain) = def.ty.node() else { panic!("it has no parameter") };
        def.ty = Term::pi(super::unnamed(), domain.clone(), codomain.clone());
    };
    assert!(matches!(refusal("ghost", "ghost", relevant), Rule::WrongTarget));
}

#[test]
fn safe_assumes_nothing() {
    assert!(matches!(refusal("not", "not", |def| def.kind = DefKind::Postulate), Rule::Assumed));
    assert!(matches!(
        refusal("Box", "Box", |def| def.assumptions.push(core::Assumption::NoUniverseCheck)),
        Rule::Assumed
    ));
    assert!(matches!(
        function_refusal("not", |function| function.recursion = core::Recursion::Asserted),
        Rule::Assumed
    ));
    let coinductive = |def: &mut Def| {
        let DefKind::Record(record) = &mut def.kind else { panic!("it is no record") };
        record.induction = Some(core::Induction::Coinductive);
    };
    assert!(matches!(refusal("Pair", "Pair", coinductive), Rule::Assumed));
}
