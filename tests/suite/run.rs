//! The machine, through `rondeau eval`.

use crate::support::{Project, eval};
use expect_test::expect;

const PROGRAM: &str = r#"
    {-# OPTIONS --guardedness #-}
    open import Agda.Builtin.Char
    open import Agda.Builtin.Coinduction
    open import Agda.Builtin.Float
    open import Agda.Builtin.Int
    open import Agda.Builtin.Strict
    open import Agda.Builtin.String
    open import Agda.Builtin.Word
    open import Rondeau.Prelude

    record Stream (A : Set) : Set where
      coinductive
      constructor _◂_
      field head : A
            tail : Stream A
    open Stream
    infixr 5 _◂_

    from : Nat → Stream Nat
    from n .head = n
    from n .tail = from (suc n)

    naturals : Stream Nat
    naturals = from 0

    map : {A B : Set} → (A → B) → Stream A → Stream B
    map f s .head = f (s .head)
    map f s .tail = map f (s .tail)

    zipWith : {A : Set} → (A → A → A) → Stream A → Stream A → Stream A
    zipWith f s t .head = f (s .head) (t .head)
    zipWith f s t .tail = zipWith f (s .tail) (t .tail)

    fibonacci : Stream Nat
    fibonacci .head       = 0
    fibonacci .tail .head = 1
    fibonacci .tail .tail = zipWith _+_ fibonacci (fibonacci .tail)

    counting : Nat → Nat → Stream Nat
    counting k n .head = n
    counting k n .tail = counting k (suc n mod k)

    flipping : Stream Bool → Stream Bool
    flipping s .head = s .head
    flipping s .tail = flipping (map not s)

    nth : {A : Set} → Nat → Stream A → A
    nth zero    s = s .head
    nth (suc n) s = nth n (s .tail)

    data Delay (A : Set) : Set where
      now   : A → Delay A
      later : ∞ (Delay A) → Delay A

    _>>=_ : {A B : Set} → Delay A → (A → Delay B) → Delay B
    now x   >>= k = k x
    later d >>= k = later (♯ (♭ d >>= k))

    sumTo : Nat → Nat → Delay Nat
    sumTo zero    total = now total
    sumTo (suc n) total = later (♯ sumTo n (total + suc n))

    long : Delay Nat
    long = sumTo 100000 0 >>= λ x → now (suc x)

    runFor : {A : Set} → Nat → Delay A → Maybe A
    runFor _       (now x)   = just x
    runFor zero    (later _) = nothing
    runFor (suc n) (later d) = runFor n (♭ d)

    upTo : Nat → List Nat
    upTo zero    = []
    upTo (suc n) = n ∷ upTo n

    length : {A : Set} → List A → Nat
    length []       = 0
    length (_ ∷ xs) = suc (length xs)

    {-# NON_TERMINATING #-}
    countDown loop : Nat → Nat
    countDown n = if n == 0 then 0 else countDown (n - 1)
    loop n = if n == 0 then 0 else loop (suc n)

    double : Nat → Nat → Nat
    double zero    x = x
    double (suc n) x = let y = double n x in y + y

    infixl 6 _⊕_
    infixl 7 _⊗_
    data Sum : Set where
      ⟦_⟧     : Nat → Sum
      _⊕_ _⊗_ : Sum → Sum → Sum
      tagged  : {n : Nat} → Sum

    record Point : Set where
      field x y : Nat

    origin : Point
    origin .Point.x = 0
    origin .Point.y = 1

    classify : String → Char → Nat → Nat
    classify "a" _   _  = 1
    classify _   'b' _  = 2
    classify _   _   20 = 3
    classify _   _   _  = 4

    pick : Bool → Nat → Nat → Nat
    pick true      = λ x _ → x
    pick false _ y = y

    abstract
      secret : Nat
      secret = 42

    opaque
      sealed : Nat
      sealed = secret + 1

    postulate unknown : Nat
"#;

#[track_caller]
fn values(flags: &[&str], cases: &[(&str, &str)]) {
    let project = Project::of(PROGRAM);
    for (expression, value) in cases {
        let run = project.run(&[&["eval", "Test.agda", expression], flags].concat());
        assert_eq!(run.text().trim_end(), *value, "{expression}");
    }
}

#[test]
fn values_print_as_the_source_that_they_came_from() {
    let sources = [
        "just (1 ∷ 2 ∷ [])",
        "(1 ∷ []) ∷ [] ∷ []",
        "(⟦ 1 ⟧ ⊕ ⟦ 2 ⟧) ⊗ ⟦ 3 ⟧ ⊕ (⟦ 4 ⟧ ⊕ ⟦ 5 ⟧)",
        r#""a\n\"λ" ∷ []"#,
        r"just '\''",
        "just -2.5e-3",
        "negsuc 3",
        "primWord64FromNat 7",
        "340282366920938463463374607431768211456",
        "not",
        "_+_ 1",
    ];
    values(&[], &sources.map(|source| (source, source)));
}

#[test]
fn records_print_by_their_fields_and_hidden_arguments_are_left_out() {
    values(&[], &[("origin", "record { x = 0 ; y = 1 }"), ("tagged {unknown}", "tagged"), ("λ n → n + 1", "λ _ → _")]);
}

#[test]
fn an_infinite_value_prints_a_prefix_or_its_cycle() {
    let prefix = (0..20).map(|n| format!("{n} ◂ ")).collect::<String>() + "…";
    values(&["--fuel", "20000"], &[("naturals", &prefix)]);
    values(
        &[],
        &[
            ("counting 3 0", "s where s = 0 ◂ 1 ◂ 2 ◂ s"),
            ("counting 2 5", "5 ◂ s where s = 0 ◂ 1 ◂ s"),
            ("map isEven (counting 6 0)", "s where s = true ◂ false ◂ s"),
            ("flipping (map isEven (counting 3 0))", "s where s = true ◂ false ◂ s"),
            ("counting 2 0 ∷ counting 1 0 ∷ []", "s ∷ t ∷ [] where s = 0 ◂ 1 ◂ s; t = 0 ◂ t"),
        ],
    );
}

#[test]
fn a_long_finite_value_prints_whole() {
    let list: String = (0..20000).rev().map(|n| format!("{n} ∷ ")).collect();
    let delay = format!("{}now 5050{}", "later (".repeat(100), ")".repeat(100));
    values(&[], &[("upTo 20000", &(list + "[]")), ("sumTo 100 0", &delay)]);
}

#[test]
fn arguments_fields_and_definitions_are_computed_once() {
    let cases = [("double 70 1", "1180591620717411303424"), ("nth 90 fibonacci", "2880067194370816120")];
    values(&["--fuel", "3000"], &cases);
}

#[test]
fn what_is_not_needed_is_not_computed() {
    values(
        &[],
        &[("length (unknown ∷ loop 1 ∷ [])", "2"), ("pick true 1 (loop 1)", "1"), ("pick false unknown 2", "2")],
    );
}

#[test]
fn loops_run_in_constant_space() {
    let cases = [("runFor 1000000 (sumTo 200000 0 >>= now)", "just 20000100000"), ("countDown 200000", "0")];
    values(&["--memory", "1"], &cases);
}

#[test]
fn a_shared_stream_does_not_keep_all_that_was_read() {
    values(
        &["--memory", "32"],
        &[("nth 700000 naturals + nth 5 naturals", "700005"), ("runFor 1000000 long", "just 5000050001")],
    );
}

#[test]
fn depth_is_not_bounded_by_the_native_stack() {
    values(&[], &[("length (upTo 300000)", "300000")]);
}

#[test]
fn sealed_definitions_literal_patterns_and_primitives_run() {
    values(
        &[],
        &[
            ("sealed", "43"),
            (
                r#"classify "a" 'b' 0 ∷ classify "" 'b' 0 ∷ classify "" 'c' 20 ∷ classify "" 'c' 5 ∷ []"#,
                "1 ∷ 2 ∷ 3 ∷ 4 ∷ []",
            ),
            (
                r#"primStringFromList (primToUpper 'a' ∷ primStringToList (primShowInteger (negsuc (1 + 1))))"#,
                r#""A-3""#,
            ),
            (r#"primStringUncons "ab""#, r#"just ('a' , "b")"#),
            ("primFloatFloor (primFloatDiv -7.0 2.0)", "just (negsuc 3)"),
            ("primForce (2 + 3) suc", "6"),
            ("2305843009213693951 + 1 - 1 == 2305843009213693951", "true"),
        ],
    );
}

#[test]
fn a_run_with_no_end_says_how_to_give_it_more_fuel() {
    let run = Project::of(PROGRAM).run(&["eval", "Test.agda", "loop 1", "--fuel", "5000"]);
    assert_eq!(run.status, 4);
    expect![[r#"
        error[out-of-fuel]: out of fuel after 5000 steps
         = help: if the run does end, give it more fuel, as in `--fuel 50000`
    "#]]
    .assert_eq(&run.text());
}

#[test]
fn a_postulate_is_an_error_where_it_is_needed() {
    eval(
        "open import Agda.Builtin.Nat\npostulate size : Nat",
        "size + 1",
        expect![[r#"
        error[postulate-reached]: the run needs the value of `size`, which is a postulate
          ┌─ Test.agda:2:11
          │
        2 │ postulate size : Nat
          │           ^^^^"#]],
    );
}

#[test]
fn json_gives_the_value_and_the_steps_that_suffice() {
    let project = Project::of(PROGRAM);
    let run =
        |fuel: u64| project.run(&["eval", "Test.agda", "length (upTo 9)", "--format=json", &format!("--fuel={fuel}")]);
    let value = &run(1000).objects("value")[0];
    let steps = value["steps"].as_u64().unwrap();
    assert_eq!((&value["value"], run(steps).status, run(steps - 1).status), (&"9".into(), 0, 4));
}

#[test]
fn dot_draws_the_smallest_graph() {
    let run = Project::of(PROGRAM).run(&["eval", "Test.agda", "map isEven (counting 4 0)", "--dot"]);
    expect![[r#"
        digraph value {
          rankdir=LR;
          node [shape=box, style=rounded];
          n0 [label="true ◂ •", peripheries=2];
          n0 -> n2;
          n2 [label="false ◂ •"];
          n2 -> n0;
        }
    "#]]
    .assert_eq(&run.text());
}
