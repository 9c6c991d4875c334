//! Blocks that no elaborator makes.

use super::Admitted;
use crate::base::primitive::Primitive;
use crate::base::{Builtin, Literal, ModuleId, Span};
use crate::kernel::{
    Assumption, CaseTree, Declaration, Elim, Environment, Eta, Field, Induction, Kind, Leaf, ModuleError,
};
use crate::kernel::{Pragma, Reason, Relevance, Rules, Slot, Style, Tag, Term};
use std::sync::Arc;

const SOURCE: &str = "
not : Bool → Bool
not true  = false
not false = true
record Pair : Set where
  constructor _,_
  field first second : Bool
left : Pair → Bool
left (b , _) = b
data Ghost .(b : Bool) : Set where ghost : Ghost b
add : Nat → Nat → Nat
add zero    n = n
add (suc m) n = suc (add m n)
";

fn leaf(body: Term) -> CaseTree {
    CaseTree::Leaf(Leaf { variables: Box::new([Slot(0)]), body, span: Span::default() })
}

/// The function takes one argument, and then has this tree.
fn with_tree(tree: CaseTree) -> impl FnOnce(&mut Declaration) {
    |declaration| declaration.kind = Kind::Function(Arc::new(CaseTree::Take(Box::new(tree))))
}

#[test]
fn a_block_that_is_left_alone_is_admitted_and_safe() {
    assert!(Admitted::of(SOURCE).replay("not", |_| ()).unwrap().finish().unwrap().is_safe());
}

#[test]
fn a_body_is_a_well_typed_term() {
    let admitted = Admitted::of(SOURCE);
    let refusal = |body| admitted.refusal("not", with_tree(leaf(body)));
    let first = Elim::Project(Field { record: admitted.id("Pair"), position: 0 });
    assert!(matches!(refusal(Term::Lit(Literal::nat(1))), Reason::Mismatch(..)));
    assert!(matches!(refusal(Term::var(0).eliminate([Elim::Apply(Term::var(0))])), Reason::BadElimination));
    assert!(matches!(refusal(Term::var(0).eliminate([first])), Reason::BadElimination));
    assert!(matches!(refusal(Term::Lam(Arc::new(Term::var(0)))), Reason::BadIntroduction(_)));
    assert!(matches!(
        refusal(Term::Con(Tag { def: admitted.id("true"), position: 1 }, Arc::default())),
        Reason::BadIntroduction(_)
    ));
    assert!(matches!(refusal(Term::var(7)), Reason::Unbound));
    assert!(matches!(refusal(Term::def(admitted.id("true"))), Reason::Unbound));
    assert!(matches!(refusal(Term::def(admitted.id("add"))), Reason::Unbound));
    assert!(matches!(refusal(Term::Hole), Reason::NotInferable));
}

#[test]
fn a_type_is_a_type_of_earlier_names() {
    let admitted = Admitted::of(SOURCE);
    assert!(matches!(admitted.refusal("left", |it| it.ty = Term::Lit(Literal::nat(1))), Reason::NotAType));
    assert!(matches!(admitted.refusal("left", |it| it.ty = Term::def(it.id)), Reason::TypeMentionsLater(_)));
    assert!(matches!(admitted.refusal("left", |it| it.id = admitted.id("not")), Reason::Redeclared));
    assert!(matches!(admitted.refusal("left", |it| it.id.module = ModuleId(2)), Reason::Redeclared));
}

#[test]
fn each_split_is_justified() {
    let admitted = Admitted::of(SOURCE);
    let branch = |name, position| (Tag { def: admitted.id(name), position }, leaf(Term::var(0)));
    let matching = |branches| admitted.refusal("not", with_tree(CaseTree::Match { slot: Slot(0), branches }));
    assert!(matches!(matching(vec![branch("true", 0)]), Reason::MissingCase));
    assert!(matches!(matching(vec![branch("false", 1), branch("true", 0)]), Reason::MissingCase));
    assert!(matches!(matching(vec![branch("true", 0), branch("false", 1), branch("zero", 2)]), Reason::BadSplit));
    assert!(matches!(admitted.refusal("not", with_tree(CaseTree::Absurd(Slot(0)))), Reason::MissingCase));
    assert!(matches!(admitted.refusal("not", with_tree(CaseTree::Comatch(Vec::new()))), Reason::BadSplit));
    let fields = [1, 0].map(|position| Field { record: admitted.id("Pair"), position }).into();
    let swapped = CaseTree::Unpack { slot: Slot(0), fields, then: Box::new(CaseTree::Missing) };
    assert!(matches!(admitted.refusal("left", with_tree(swapped)), Reason::BadSplit));
}

#[test]
fn a_type_and_its_constructors_agree() {
    let admitted = Admitted::of(SOURCE);
    let unlisted = |it: &mut Declaration| {
        let Kind::Data(data) = &mut it.kind else { panic!("it is no data type") };
        data.constructors.pop();
    };
    assert!(matches!(admitted.refusal("Bool", unlisted), Reason::WrongTarget));
    assert!(matches!(admitted.refusal("zero", |it| it.ty = Term::def(admitted.id("Bool"))), Reason::WrongTarget));
    let relevant = |it: &mut Declaration| {
        let Term::Pi(pi) = &it.ty else { panic!("it has no parameter") };
        it.ty = Term::pi(Relevance::Relevant, pi.domain.clone(), pi.codomain.clone());
    };
    assert!(matches!(admitted.refusal("ghost", relevant), Reason::WrongTarget));
    let exposed = |it: &mut Declaration| {
        let Kind::Constructor(constructor) = &mut it.kind else { panic!("it is no constructor") };
        constructor.arguments[0] = Relevance::Relevant;
    };
    assert!(matches!(admitted.refusal("squash", exposed), Reason::WrongTarget));
}

#[test]
fn a_coinductive_record_has_neither_eta_nor_patterns() {
    let admitted = Admitted::of(SOURCE);
    let refusal = |name, eta, style, induction| {
        admitted.refusal(name, |it| {
            let Kind::Record(record) = &mut it.kind else { panic!("it is no record") };
            (record.eta, record.style, record.induction) = (eta, style, induction);
        })
    };
    let coinductive = Some(Induction::Coinductive);
    assert!(matches!(refusal("Stream", Eta::Always, Style::Copatterns, coinductive), Reason::CoinductiveEta));
    assert!(matches!(refusal("Stream", Eta::Never, Style::Patterns, coinductive), Reason::CoinductiveEta));
    assert!(matches!(refusal("Stream", Eta::Never, Style::Copatterns, None), Reason::NotPositive(_)));
}

#[test]
fn a_role_has_its_shape() {
    let admitted = Admitted::of(SOURCE);
    let with_role =
        |role, name| admitted.replay("add", |block| block.pragmas.push(Pragma::Builtin(role, admitted.id(name))));
    assert!(with_role(Builtin::NatPlus, "add").is_ok());
    for (role, name) in
        [(Builtin::NatMinus, "add"), (Builtin::NatPlus, "not"), (Builtin::Nat, "Bool"), (Builtin::Char, "⊥")]
    {
        assert!(matches!(with_role(role, name), Err(Reason::BadBuiltin(_))), "{name}");
    }
    let as_primitive =
        |primitive| admitted.replay("add", |block| block.declarations[0].kind = Kind::Primitive(primitive));
    assert!(as_primitive(Primitive::NatTimes).is_ok());
    assert!(matches!(as_primitive(Primitive::NatLess), Err(Reason::BadPrimitive)));
    assert!(matches!(as_primitive(Primitive::EraseEquality), Err(Reason::BadPrimitive)));
}

#[test]
fn a_role_excuses_only_the_postulate_that_it_describes() {
    let admitted = Admitted::of(SOURCE);
    let postulate = |ty: Term| {
        admitted.replay("add", |block| {
            (block.declarations[0].kind, block.declarations[0].ty) = (Kind::Postulate, ty);
            block.pragmas.push(Pragma::Builtin(Builtin::Char, admitted.id("add")));
        })
    };
    assert!(postulate(Term::set(Term::level(0, Vec::new()))).unwrap().finish().is_ok());
    assert!(matches!(postulate(Term::def(admitted.id("⊥"))), Err(Reason::BadBuiltin(Builtin::Char))));
}

#[test]
fn a_safe_module_assumes_nothing_and_imports_nothing_that_does() {
    let admitted = Admitted::of(SOURCE);
    let forged =
        |forge: &dyn Fn(&mut Declaration)| admitted.replay("add", |block| forge(&mut block.declarations[0])).unwrap();
    assert!(matches!(
        forged(&|it| it.kind = Kind::Postulate).finish(),
        Err(ModuleError::Assumed(_, Assumption::Postulate))
    ));
    assert!(matches!(forged(&|it| it.assume(Assumption::WellTyped)).finish(), Err(ModuleError::Assumed(..))));

    let (safe, abandoned) = (Rules { safe: true, ..Rules::default() }, Arc::new(forged(&|_| ()).abandon()));
    let importing = Environment::new(ModuleId(2), safe, vec![abandoned.clone()]).unwrap();
    assert!(matches!(importing.finish(), Err(ModuleError::UnsafeImport(_))));
    let lax = Environment::alone(ModuleId(2), Rules { type_in_type: true, ..safe });
    assert!(matches!(lax.finish(), Err(ModuleError::UnsafeOption(_))));
    let twins = vec![abandoned, Arc::new(forged(&|_| ()).abandon())];
    assert!(matches!(Environment::new(ModuleId(2), safe, twins), Err(ModuleError::SameIdentity(_))));
}
