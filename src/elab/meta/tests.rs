use super::*;
use crate::base::{ModuleId, Options, SectionId};

fn add(metas: &mut Metas) -> MetaId {
    let ctx = Ctx::at_root(SectionId { module: ModuleId(1), index: 0 });
    metas.add(Meta::new(&ctx, None, MetaKind::Inferred, Span::default(), Subject::Type))
}

fn unsolved(metas: &Metas) -> Vec<MetaId> {
    metas.unsolved_from(0).collect()
}

#[test]
fn a_meta_counts_as_solved_once() {
    let mut metas = Metas::default();
    let (first, second) = (add(&mut metas), add(&mut metas));
    metas.solve(first, Term::set(0));
    metas.solve(first, Term::set(0));
    assert_eq!((metas.progress(), unsolved(&metas)), (1, vec![second]));
    metas.solve(second, Term::set(0));
    assert!(!metas.has_unsolved());
}

#[test]
fn undoing_takes_back_metas_solutions_and_types() {
    let (mut metas, budget) = (Metas::default(), Budget::new(&Options::default()));
    let old = add(&mut metas);
    metas.begin(&budget);
    let new = add(&mut metas);
    metas.solve(new, Term::set(0));
    assert!(metas.is_from_guess(new) && !metas.has_guess_solved_older());
    metas.give_type(old, Val::error());
    metas.solve(old, Term::set(0));
    assert!(metas.has_guess_solved_older());
    metas.undo(&budget);
    assert_eq!((metas.count(), metas.progress(), unsolved(&metas)), (1, 0, vec![old]));
    assert!(metas.get(old).ty.is_none());
}

#[test]
fn a_kept_guess_falls_with_the_guess_around_it() {
    let (mut metas, budget) = (Metas::default(), Budget::new(&Options::default()));
    let (first, second) = (add(&mut metas), add(&mut metas));
    metas.begin(&budget);
    metas.begin(&budget);
    metas.solve(first, Term::set(0));
    metas.keep(&budget);
    metas.begin(&budget);
    metas.solve(second, Term::set(0));
    metas.undo(&budget);
    assert_eq!(unsolved(&metas), [second]);
    metas.undo(&budget);
    assert_eq!(unsolved(&metas), [first, second]);
}
