use super::*;
use crate::elab::testbed::Testbed;

fn equate(bed: &mut Testbed, left: &Val, right: &Val) -> Result<(), Cause> {
    let ctx = bed.ctx.clone();
    bed.unifier().equate(&ctx, None, left, right).map_err(|clash| match clash.conflict {
        Conflict::Unequal(cause) => cause,
        Conflict::TooLarge(_) => panic!("no sort was bounded"),
    })
}

fn number(bed: &mut Testbed, name: &'static str) -> Val {
    bed.variable(name, ArgInfo::EXPLICIT, bed.name("Nat"))
}

#[test]
fn a_pattern_is_solved_by_a_function() {
    let bed = &mut Testbed::new();
    let meta = bed.unknown("Relation");
    let (x, y, zero) = (number(bed, "x"), number(bed, "y"), bed.name("zero"));
    let (flex, rigid) = (bed.apply(&meta, &[&x, &y]), bed.call("suc", &[&y]));
    assert!(equate(bed, &flex, &rigid).is_ok());
    assert!(bed.are_equal(&bed.apply(&meta, &[&x, &zero]), &bed.call("suc", &[&zero])));
}

#[test]
fn a_solution_is_finite_and_in_scope() {
    let bed = &mut Testbed::new();
    let meta = bed.unknown("Nat");
    let (x, cycle) = (number(bed, "x"), bed.call("suc", &[&meta]));
    assert!(matches!(equate(bed, &meta, &cycle), Err(Cause::Cycle)));
    assert!(matches!(equate(bed, &meta, &x), Err(Cause::Escape(name)) if name == "x"));
    assert_eq!(bed.metas.progress(), 0);
}

#[test]
fn a_variable_that_would_escape_is_pruned() {
    let bed = &mut Testbed::new();
    let outer = bed.unknown("Nat");
    let x = number(bed, "x");
    let inner = bed.unknown("Nat");
    let successor = bed.call("suc", &[&inner]);
    assert!(equate(bed, &outer, &successor).is_ok());
    assert!(matches!(equate(bed, &inner, &x), Err(Cause::Escape(_))));
}

#[test]
fn an_equation_that_is_no_pattern_waits_for_its_meta() {
    for (result, holds) in [("true", true), ("false", false)] {
        let bed = &mut Testbed::new();
        let meta = bed.unknown("Predicate");
        let (at_zero, wanted) = (bed.apply(&meta, &[&bed.name("zero")]), bed.name("true"));
        assert!(equate(bed, &at_zero, &wanted).is_ok());
        assert_eq!((bed.metas.progress(), bed.open_constraints()), (0, 1));
        let x = number(bed, "x");
        let (at_x, result) = (bed.apply(&meta, &[&x]), bed.name(result));
        assert!(equate(bed, &at_x, &result).is_ok());
        assert_eq!((bed.wake().is_ok(), bed.open_constraints()), (holds, 0));
    }
}

#[test]
fn a_stuck_call_is_inverted() {
    let bed = &mut Testbed::new();
    let meta = bed.unknown("Bool");
    let (negated, wanted) = (bed.call("not", &[&meta]), bed.name("true"));
    assert!(equate(bed, &negated, &wanted).is_ok());
    assert!(bed.are_equal(&meta, &bed.name("false")));
}

#[test]
fn a_type_with_one_value_makes_its_variables_equal() {
    let bed = &mut Testbed::new();
    let [a, b] = ["a", "b"].map(|name| bed.variable(name, ArgInfo::EXPLICIT, bed.name("Unit")));
    let (x, y) = (number(bed, "x"), number(bed, "y"));
    assert!(equate(bed, &a, &b).is_ok());
    assert!(matches!(equate(bed, &x, &y), Err(Cause::Differ)));
}

#[test]
fn a_dry_run_also_takes_back_what_was_reduced_under_it() {
    let bed = &mut Testbed::new();
    let meta = bed.unknown("Bool");
    let (ctx, negated, yes) = (bed.ctx.clone(), bed.call("not", &[&meta]), bed.name("true"));
    let reduces = |ev: Evaluator| matches!(&*ev.whnf(&negated), Value::Con(..));
    assert!(bed.unifier().dry_run(|unifier| unifier.equate(&ctx, None, &meta, &yes).is_ok() && reduces(unifier.ev())));
    assert!(!reduces(bed.ev()));
}

#[test]
fn the_error_value_equals_anything_and_its_use_is_noted() {
    let bed = &mut Testbed::new();
    let zero = bed.name("zero");
    assert!(equate(bed, &zero, &zero).is_ok() && !bed.constraints.has_error_equations());
    assert!(equate(bed, &Val::error(), &zero).is_ok() && bed.constraints.has_error_equations());
}
