use super::*;
use crate::base::{ArgInfo, ModuleId};
use crate::core::{Binder, Module};

fn binder(name: &str, info: ArgInfo) -> Binder {
    Binder { name: name.into(), info }
}

fn call(head: Term, arguments: impl IntoIterator<Item = Term>) -> Term {
    head.eliminate(arguments.into_iter().map(|argument| Elim::Apply(ArgInfo::EXPLICIT, argument)).collect())
}

fn show(context: &[&str], term: &Term) -> String {
    let signature = Signature::new(Module::new(ModuleId(0), 0));
    Printer::new(&signature, context.iter().copied().map(Name::new)).show(term)
}

#[test]
fn operators_get_only_the_parentheses_that_they_need() {
    let operator = |name, level, associativity, operands| apply(name, Some(Fixity { level, associativity }), operands);
    let plus = |left, right| operator("_+_", 6.0, Associativity::Left, vec![left, right]);
    let times = |left, right| operator("_*_", 7.0, Associativity::Left, vec![left, right]);
    let not = |operand| operator("¬_", 3.0, Associativity::None, vec![operand]);
    let x = || Shown::atom("x");
    assert_eq!(plus(plus(x(), times(x(), x())), plus(x(), x())).text, "x + x * x + (x + x)");
    assert_eq!(times(plus(x(), x()), x().applied_to(x())).text, "(x + x) * x x");
    assert_eq!(not(not(plus(x(), not(x())))).text, "¬ ¬ x + (¬ x)");
    assert_eq!(apply("⟦_⟧", None, vec![plus(x(), x()), x()]).text, "⟦ x + x ⟧ x");
    assert_eq!(apply("_+_", None, vec![x()]).text, "_+_ x");
}

#[test]
fn a_binder_is_named_only_where_it_is_needed() {
    let arrow = |domain, codomain| Term::pi(binder("a", ArgInfo::EXPLICIT), domain, codomain);
    let twice = arrow(arrow(Term::var(0), Term::var(1)), Term::var(1));
    let ty = Term::pi(binder("A", ArgInfo::IMPLICIT), Term::set(1), twice);
    assert_eq!(show(&[], &ty), "{A : Set₁} → (A → A) → A");
}

#[test]
fn no_name_is_shadowed() {
    let body = call(Term::var(2), [Term::var(1), Term::var(0)]);
    assert_eq!(show(&["x", "x"], &Term::lam(binder("x", ArgInfo::EXPLICIT), body)), "λ x₂ → x₁ x x₂");
}

#[test]
fn an_exponentially_large_term_is_cut_short() {
    let huge = (0..200).fold(Term::var(0), |term, _| call(Term::var(0), [term.clone(), term]));
    let text = show(&["f"], &huge);
    assert!(text.contains('…') && text.len() < 5 * MAX_LENGTH, "{text}");
}
