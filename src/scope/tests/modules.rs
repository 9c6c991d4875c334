//! Modules, imports, applications and instances.

use super::{Library, check};
use crate::base::Options;
use expect_test::expect;

#[test]
fn an_application_adds_to_the_route() {
    check(
        "
        module M (n : N) where
          x = n
          module Inner (k : N) where
            y = k
        module A = M a
        module B = A
        module C k = A.Inner k
        z = A.x , B.x , B.Inner.y , C.y , M.Inner.y",
        expect![[r#"
            module M=2 [n#0 : N]
              x = n#0
              module Inner=3 [k#1 : N]
                y = k#1
            module A = 2 a
            module B = A
            module C k#2 = 3/A k#2
            z = ('_,_ x/A ('_,_ x/A/B ('_,_ y/A/B ('_,_ y/A/C y))))
        "#]],
    );
}

#[test]
fn opening_an_application() {
    check(
        "
        module M (n : N) where
          x = n
        open M a
        open P {{...}} renaming (fst to first) using ()
        y = x , first , let open M b renaming (x to z) in z",
        expect![[r#"
            module M=2 [n#0 : N]
              x = n#0
            module 3 = 2 a
            module 4 = 2 {{...}}
            y = ('_,_ x/3 ('_,_ .fst/4 (let module 5 = 2 b; in x/5)))
        "#]],
    );
}

#[test]
fn one_name_by_two_paths_is_not_ambiguous() {
    check(
        "
        module M where
          x = a
        module Again where
          open M public
        open M
        open Again
        y = x",
        expect![[r#"
            module M=2
              x = a
            module Again=3
            y = x
        "#]],
    );
}

#[test]
fn two_applications_are_ambiguous() {
    check(
        "
        module M (n : N) where
          x = n
        open M a
        open M a
        y = x",
        expect![[r#"
            ambiguous-name at «x»: `x` is ambiguous
        "#]],
    );
}

#[test]
fn directives() {
    check(
        "
        module M where
          data T : Set where t : T
          x = a
          y = b
        module Only = M using (T)
        module Without = M hiding (T) renaming (x to z)
        v = Only.T.t , Without.z , Without.t",
        expect![[r#"
            module M=2
              type T : Set
              data T
                t : T
              x = a
              y = b
            module Only = 2
            module Without = 2
            v = ('_,_ 't/Only ('_,_ x/Without 't/Without))
        "#]],
    );
}

#[test]
fn what_directives_leave_out() {
    check(
        "
        module M where
          data T : Set where t : T
          x = a
          private secret = a
        module Only = M using (T) hiding (module T)
        module Without = M hiding (T; missing) renaming (x to z)
        v = Only.x , Only.T.t , Without.x , Without.T.t , M.secret",
        expect![[r#"
            unknown-name at «Only.x»: `Only.x` is not in scope
            unknown-module at «Only.T.t»: no module `Only.T` is in scope
            unknown-name at «Without.x»: `Without.x` is not in scope
            unknown-module at «Without.T.t»: no module `Without.T` is in scope
            unknown-name at «M.secret»: `M.secret` is not in scope
            not-exported at «missing»: `M` does not export `missing`
        "#]],
    );
}

#[test]
fn directives_list_a_name_once() {
    check(
        "
        open P using (fst) renaming (fst to one)
        open P renaming (fst to one; snd to one)",
        expect![[r#"
            repeated-name at «fst»: this directive lists `fst` twice
            repeated-name at «one»: this directive lists `one` twice
        "#]],
    );
}

#[test]
fn only_public_opens_are_exported() {
    check(
        "
        module M where
          open P renaming (fst to one) using ()
          open P public renaming (snd to two) using ()
          module _ (n : N) where three = n
          private module _ where four = a
        x = M.one , M.two , M.three , M.four",
        expect![[r#"
            unknown-name at «M.one»: `M.one` is not in scope
            unknown-name at «M.four»: `M.four` is not in scope
        "#]],
    );
}

#[test]
fn clashes() {
    check(
        "
        module M where
          x = a
        module K where
          x = b
        module Both where
          open M public
          open K public
        module M where
        f = a
        module A.B where",
        expect![[r#"
            name-clash at «K»: the name `x` is taken
            name-clash at «M»: a module called `M` is in scope already
            name-clash at «f»: the name `f` is taken
            misplaced-declaration at «A.B»: only the top-level module can have a qualified name
        "#]],
    );
}

#[test]
fn imports() {
    let library = Library::new().with("Lib.Deep", "module Lib.Deep (A : Set) where\npostulate x y : A");
    library.check(
        "
        import Lib.Deep using (x)
        import Lib.Deep using (y)
        import Lib.Deep as D
        import Lib.Deep a as E
        open import Lib.Deep b renaming (x to z) using ()
        v = Lib.Deep.x , Lib.Deep.y , D.x , E.y , z",
        expect![[r#"
            module E = 1 a
            module 3 = 1 b
            v = ('_,_ x ('_,_ y ('_,_ x ('_,_ y/E x/3))))
        "#]],
    );
}

#[test]
fn re_exports_reach_through_files() {
    let library = Library::new()
        .with("Inner", "open import Base\npattern two n = suc (suc n)\nmodule Sub where postulate x : N")
        .with("Outer", "import Inner as I\nopen I public using (two)\nmodule Inner = I");
    library.check(
        "
        open import Outer
        h : N
        h (two n) = Inner.Sub.x n",
        expect![[r#"
            h : N
            h ('suc ('suc n#0)) = (x/2 n#0)
        "#]],
    );
}

#[test]
fn an_import_ends_with_its_module() {
    check(
        "
        module M where
          import Agda.Primitive as Sorts
        x = Sorts.Level",
        expect![[r#"
            unknown-module at «Sorts.Level»: no module `Sorts` is in scope
        "#]],
    );
}

#[test]
fn two_modules_of_one_name() {
    check(
        "
        module A where
          module M where x = a
        module B where
          module M where y = a
        open A
        open B
        z = M.x , M.y
        open M",
        expect![[r#"
            ambiguous-name at «M»: several modules are called `M`
        "#]],
    );
}

#[test]
fn a_failed_open_causes_no_further_errors() {
    check(
        "
        open Missing
        x = unknown",
        expect![[r#"
            unknown-module at «Missing»: no module `Missing` is in scope
        "#]],
    );
}

#[test]
fn instances_come_within_reach() {
    let library = Library::new().with("Lib", "module Deep where\n  instance postulate imported : Set");
    library.check(
        "
        import Lib
        module M (n : N) where
          instance i = n
          private instance j = n
        module A = M a
        open A
        x = let open M b in a",
        expect![[r#"
            instances imported
            module M=2 [n#0 : N]
              block
                instance i : _
                instances i
                i = n#0
              block
                instance j : _
                instances j
                j = n#0
            instances i
            module A = 2 a
            instances i/A
            x = (let module 4 = 2 b; instances i/4; in a)
        "#]],
    );
}

#[test]
fn instances_may_need_opening() {
    let options = Options { no_qualified_instances: true, ..Options::default() };
    Library::new().check_with(
        "
        module M where
          instance postulate i : N
        x = a
        open M",
        &options,
        expect![[r#"
            module M=2
              postulate instance i : N
              instances i
            x = a
            instances i
        "#]],
    );
}

#[test]
fn libraries_warn() {
    let library = Library::new().with(
        "Old",
        "postulate old new : Set\n{-# WARNING_ON_USAGE old \"use new\" #-}\n{-# WARNING_ON_IMPORT \"Old is old\" #-}",
    );
    library.check(
        "
        open import Old
        x = old , new",
        expect![[r#"
            library-warning at «Old»: Old is old
            library-warning at «old»: use new
            x = ('_,_ old new)
        "#]],
    );
}

#[test]
fn an_expression_sees_the_end_of_the_top_level_module() {
    let (library, options) = (Library::new(), Options::default());
    let checked = library.scope("module Test (A : Set) where\nopen import Base\nprivate x = a", "Test", &options);
    let errors = |text| {
        let expr = crate::syntax::parse_expression(text, Default::default()).unwrap();
        crate::scope::check_expression(&expr, &checked.top_level, &options, &library)
            .err()
            .map_or(0, |errors| errors.len())
    };
    assert_eq!((errors("x + A ∷ []"), errors("y + z")), (0, 2));
}

#[test]
fn a_header_comes_before_other_declarations() {
    let checked = Library::new().scope("postulate A : Set\nmodule Test where", "Test", &Options::default());
    let messages: Vec<_> = checked.errors.iter().map(|error| crate::report::scope::diagnostic(error).message).collect();
    assert_eq!(messages, ["this cannot stand before the top-level module"]);
}
