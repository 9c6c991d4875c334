use super::*;
use crate::base::ArgInfo;
use crate::core::arguments;
use crate::elab::Subject;
use crate::elab::expr::add_instances;
use crate::elab::testbed::Testbed;
use crate::scope::tree::Route;

fn with_instances(names: &[&str]) -> Testbed {
    let mut bed = Testbed::new();
    let names: Vec<Ref> = names.iter().map(|name| Ref { def: bed.id(name), route: Route::default() }).collect();
    add_instances(&mut bed.ctx, &names);
    bed
}

/// The meta for an instance of `Show ty`, after the search.
fn show(bed: &mut Testbed, ty: &Val) -> Result<Val, SearchFailure> {
    let (ctx, goal) = (bed.ctx.clone(), bed.call("Show", &[ty]));
    let (_, found) = bed.unifier().instance_argument(&ctx, goal, Span::default(), Subject::Underscore, 0);
    bed.wake().map(|()| found)
}

fn finds(bed: &mut Testbed, ty: &str, instance: &Val) -> bool {
    show(bed, &bed.name(ty)).is_ok_and(|found| bed.are_equal(&found, instance))
}

#[test]
fn the_arguments_of_an_instance_are_searched_for_in_turn() {
    let bed = &mut with_instances(&["showBool", "showNat", "showList"]);
    let Ok(found) = show(bed, &bed.call("List", &[&bed.name("Nat")])) else { panic!("nothing is found") };
    let Value::Def(call) = &*bed.ev().force(&found) else { panic!("it is unsolved") };
    assert_eq!(call.def, bed.id("showList"));
    assert!(arguments(&call.elims()).last().is_some_and(|inner| bed.are_equal(inner, &bed.name("showNat"))));
}

#[test]
fn only_a_variable_that_is_an_instance_is_a_candidate() {
    let bed = &mut with_instances(&["showBool"]);
    let class = bed.call("Show", &[&bed.name("Nat")]);
    bed.variable("plain", ArgInfo::EXPLICIT, class.clone());
    assert!(matches!(show(bed, &bed.name("Nat")), Err(SearchFailure::NoInstance(..))));
    let local = bed.variable("local", ArgInfo::EXPLICIT.with_hiding(Hiding::Instance), class);
    assert!(finds(bed, "Nat", &local));
}

#[test]
fn two_candidates_leave_the_goal_open_and_solve_nothing() {
    let bed = &mut with_instances(&["showNat", "otherShowNat"]);
    assert!(show(bed, &bed.name("Nat")).is_ok());
    assert_eq!((bed.metas.count(), bed.metas.progress(), bed.open_constraints()), (1, 0, 1));
}

#[test]
fn only_backtracking_search_rules_a_candidate_out_by_its_arguments() {
    for backtracks in [false, true] {
        let bed = &mut with_instances(&["showBool", "showUnits"]);
        bed.options.backtracking_instance_search = backtracks;
        assert_eq!(finds(bed, "Bool", &bed.name("showBool")), backtracks);
    }
}

#[test]
fn a_search_with_no_end_is_cut_off() {
    let bed = &mut with_instances(&["showAny"]);
    bed.options.instance_search_depth = Some(5);
    assert!(matches!(show(bed, &bed.name("Nat")), Err(SearchFailure::TooDeep(..))));
}
