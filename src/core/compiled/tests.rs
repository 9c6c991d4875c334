//! The machine proves equal just what the evaluator does.

use super::machine::Machine;
use crate::base::{DefId, Options};
use crate::core::{Budget, Evaluator, Signature, Val};
use crate::elab::tests::elaborate_alone;

/// The definitions after `Base.agda`, and one for each term.
fn elaborate(definitions: &str, ty: &str, terms: &[&str]) -> (Signature, Vec<DefId>) {
    let named: String = terms.iter().zip(0..).map(|(term, n)| format!("term{n} : {ty}\nterm{n} = {term}\n")).collect();
    let definitions: String =
        definitions.lines().flat_map(|line| [line.strip_prefix("        ").unwrap_or(line), "\n"]).collect();
    let source = format!("{}{definitions}{named}", include_str!("Base.agda"));
    let sig = elaborate_alone(&source, Options { guardedness: true, ..Options::default() });
    let ids = (0..sig.own.def_count()).map(|index| DefId { module: sig.own.id, index });
    let ids = ids.filter(|id| sig.def(*id).is_some_and(|def| def.name.starts_with("term"))).collect();
    (sig, ids)
}

/// Whether two definitions are equal for the machine, for the evaluator alone, and for the machine again once the
/// evaluator has reduced them, so that it imports values of every kind.
fn verdicts(sig: &Signature, left: DefId, right: DefId) -> [bool; 3] {
    let budget = Budget::new(&Options::default());
    let (ev, left, right) = (Evaluator::new(sig, &budget), Val::def(left), Val::def(right));
    let by_machine = || Machine::new(ev, &mut |_| true).prove_equal(&left, &right).is_ok();
    let by_evaluator = || budget.within(budget.left(), || ev.plainly_equal(&left, &right).is_ok()) == Some(true);
    [by_machine(), by_evaluator(), by_machine()]
}

/// The terms of one class are equal to one another and to no others.
#[track_caller]
fn classes(definitions: &str, ty: &str, classes: &[&[&str]]) {
    let terms = classes.concat();
    let class_of: Vec<usize> = classes.iter().zip(0..).flat_map(|(class, n)| vec![n; class.len()]).collect();
    let (sig, ids) = elaborate(definitions, ty, &terms);
    assert_eq!(ids.len(), terms.len());
    for (i, j) in (0..terms.len()).flat_map(|i| (0..i).map(move |j| (i, j))) {
        let verdicts = verdicts(&sig, ids[i], ids[j]);
        assert_eq!(verdicts, [class_of[i] == class_of[j]; 3], "`{}` and `{}`", terms[i], terms[j]);
    }
}

#[test]
fn numbers_in_every_form() {
    classes(
        "",
        "Nat",
        &[
            &["0", "zero", "pred 1", "0 * x"],
            &["3", "suc (suc 1)", "1 + 2", "times 3 suc 0", "times 2 suc 1 * 1", "let n = 1 + 0 in n + n + n"],
            &["2147483647", "pred 2147483648"],
            &["2147483648", "suc 2147483647", "65536 * 32768", "suc 2147483647 + 0"],
            &["18446744073709551616", "4294967296 * 4294967296", "pred (18446744073709551615 + 2)"],
            &["suc (suc x)", "2 + x", "times 2 suc x"],
            &["x + 2", "pred (suc x) + (1 + 1)"],
            &["y + 2", "times 1 pred (suc y) + 2"],
            &["suc (suc (x + 2))", "(2 + x) + 2"],
        ],
    );
}

#[test]
fn strings_and_literal_patterns() {
    classes(
        r#"
        answer : String → String
        answer "ping" = "pong"
        answer _      = "what"
        postulate s : String"#,
        "String",
        &[
            &[r#""pong""#, r#"answer (primStringAppend "pi" "ng")"#],
            &[r#""what""#, r#"answer "pong""#],
            &["answer s", "answer (times 0 answer s)"],
            &[r#"primStringAppend s """#],
            &["s"],
        ],
    );
}

#[test]
fn functions_up_to_eta() {
    classes(
        "",
        "Nat → Nat → Nat",
        &[
            &["λ a b → a", "λ a → λ b → 0 + a"],
            &["λ a b → b", "λ _ → times 2 (λ n → n)"],
            &["λ _ → f", "λ _ b → f b", "λ _ → times 1 f"],
            &["λ a _ → f a"],
            &["λ _ → suc", "λ _ → _+_ 1"],
            &["_+_", "λ a b → a + b"],
            &["λ a b → b + a"],
        ],
    );
}

#[test]
fn records_up_to_eta() {
    classes(
        "
        postulate p q : Pair
        swap : Pair → Pair
        swap (a , b) = b , a
        twice : Nat → Pair
        twice n .first  = n
        twice n .second = n",
        "Pair",
        &[
            &["p", "first p , second p", "swap (swap p)"],
            &["swap p", "second p , first p"],
            &["first p , second q"],
            &["twice 2", "2 , 2", "twice (1 + 1)"],
            &["twice 3"],
        ],
    );
}

const STREAMS: &str = "
        from : Nat → Stream
        from n .head = n
        from n .tail = from (suc n)
        add : Stream → Stream → Stream
        add s t .head = s .head + t .head
        add s t .tail = add (s .tail) (t .tail)
        double : Stream → Stream
        double s = add s s
        cons : Nat → Stream → Stream
        cons n s .head = n
        cons n s .tail = s
        ones : Stream
        ones = cons 1 ones";

#[test]
fn streams_have_no_eta() {
    classes(
        STREAMS,
        "Stream",
        &[
            &["from 2", "from 0 .tail .tail", "cons 0 (from 2) .tail"],
            &["cons 2 (from 3)"],
            &["ones", "cons 0 ones .tail"],
            &["ones .tail"],
            &["cons 1 ones"],
        ],
    );
}

#[test]
fn each_field_of_a_stream_is_computed_once() {
    classes(
        STREAMS,
        "Nat",
        &[&["times 60 double (from 0) .tail .head", "1152921504606846976"], &["ones .tail .head", "1"]],
    );
}

#[test]
fn irrelevant_and_unused_arguments() {
    classes(
        "
        data Tagged (A : Set) : Set where tag : A → .A → A → Tagged A
        postulate hide : .Nat → Nat → Tagged Nat
        ignore : Nat → Nat → Tagged Nat
        ignore _ zero    = tag 0 0 0
        ignore m (suc n) = ignore m n",
        "Tagged Nat",
        &[
            &["tag 1 2 3", "tag 1 5 3"],
            &["tag 2 2 3"],
            &["tag 1 2 4"],
            &["hide 1 2", "hide 2 2"],
            &["hide 1 1"],
            &["ignore 1 x", "ignore 2 (suc x)"],
            &["ignore 1 y"],
        ],
    );
}

#[test]
fn sealed_and_unbounded_functions_stay_folded() {
    classes(
        "
        abstract
          secret : Nat → Nat
          secret n = n
        {-# NON_TERMINATING #-}
        wild : Nat → Nat
        wild n = n",
        "Nat",
        &[&["1"], &["secret 1", "secret (0 + 1)"], &["wild 1", "wild (pred 2)"]],
    );
}

#[test]
fn types() {
    classes(
        "
        Ary : Nat → Set
        Ary zero    = Nat
        Ary (suc n) = Nat → Ary n
        postulate P : Nat → Set",
        "Set",
        &[
            &["Ary 2", "Nat → Nat → Nat"],
            &["{n : Nat} → Ary 1"],
            &["(m n : Nat) → P m", "(m n : Nat) → P (0 + m)"],
            &["(m n : Nat) → P n"],
            &["List Nat", "List (Ary 0)"],
            &["List Bool"],
        ],
    );
}

#[test]
fn indexed_and_overlapping_clauses() {
    classes(
        "
        data Fin : Nat → Set where
          here  : ∀ {n} → Fin (suc n)
          there : ∀ {n} → Fin n → Fin (suc n)
        bound : ∀ n → Fin n → Nat
        bound .(suc n) (here {n})  = n
        bound .(suc _) (there i) = bound _ i
        pick : Bool → Nat → Nat
        pick true zero = 7
        pick _         = suc",
        "Nat",
        &[&["7", "bound 9 (there here)", "pick true 0", "pick true 6", "pick false 6"], &["pick (x < 1) 6"]],
    );
}

#[test]
fn values_survive_collections() {
    classes(
        "
        down : Nat → List Nat
        down zero    = []
        down (suc n) = n * 4294967296 ∷ down n
        sum : List Nat → Nat
        sum []       = 0
        sum (n ∷ ns) = n + sum ns",
        "Nat",
        &[&["let ns = down 20001 in sum ns + sum ns", "20000 * 20001 * 4294967296"], &["0"]],
    );
}

#[test]
fn only_values_without_parts_come_back() {
    let terms = ["times 5 not true ∷ []", "times 1 (λ bs → bs) []", "times x (λ bs → bs) []"];
    let (sig, ids) = elaborate("", "List Bool", &terms);
    let budget = Budget::new(&Options::default());
    let results = ids.iter().map(|id| Evaluator::new(&sig, &budget).reduce_compiled(&Val::def(*id)).is_some());
    assert_eq!(results.collect::<Vec<_>>(), [false, true, false]);
}

#[test]
fn a_loop_ends_with_the_budget() {
    let (sig, ids) = elaborate("{-# TERMINATING #-}\nloop : Nat → Nat\nloop n = loop (suc n)", "Nat", &["loop 0"]);
    let budget = Budget::new(&Options { step_limit: Some(100_000), ..Options::default() });
    assert!(Evaluator::new(&sig, &budget).reduce_compiled(&Val::def(ids[0])).is_none());
}

const RANDOM_DEFINITIONS: &str = "
        postulate
          unknownBool   : Bool
          unknownList   : List Nat
          unknownPair   : Pair
          unknownStream : Stream
        if : (A : Set) → Bool → A → A → A
        if _ true  a _ = a
        if _ false _ b = b
        fold : (A : Set) → (Nat → A → A) → A → List Nat → A
        fold A g a []       = a
        fold A g a (n ∷ ns) = g n (fold A g a ns)
        apply : (A B : Set) → (A → B) → A → B
        apply _ _ g a = g a
        swap : Pair → Pair
        swap (a , b) = b , a
        twice : Nat → Pair
        twice n .first  = n
        twice n .second = n
        pick : Bool → Nat → Nat
        pick true zero          = 7
        pick _    (suc (suc n)) = n
        pick _    _             = 1
        abstract
          secret : Nat → Nat
          secret n = n";

/// The types of random terms, each by the letter that stands for a term of it in a form, and with its own forms. The
/// forms that have no such letter come first. `#` binds a number, up to the next closing parenthesis.
const FORMS: [(char, &str, &[&str]); 6] = [
    (
        'N',
        "Nat",
        &[
            "0", "1", "2", "x", "suc N", "N + N", "N * 2", "pred N", "F N", "first P", "second P", "head S",
            "pick B N", "secret N",
        ],
    ),
    (
        'B',
        "Bool",
        &["true", "false", "unknownBool", "not B", "N < N", "N < 4294967296", "pred (N + 2147483648) < 2147483649"],
    ),
    ('L', "List Nat", &["[]", "unknownList", "N ∷ L", "N ∷ N ∷ []"]),
    ('P', "Pair", &["unknownPair", "0 , 1", "N , N", "swap P", "twice N"]),
    ('F', "Nat → Nat", &["f", "suc", "pred", "λ # → N", "_+_ N", "pick B", "times 2 F"]),
    ('S', "Stream", &["ones", "unknownStream", "from N", "cons N S", "add S S", "tail S"]),
];

/// Forms of any type: `A` stands for a term of it, and `T` for the type.
const ELIMINATIONS: [&str; 4] =
    ["if T B A A", "fold T (λ # _ → A) A L", "apply Nat T (λ # → A) N", "apply Bool T (λ { true → A ; false → A }) B"];

/// Two terms of the type with this letter. They are mostly the same, up to detours that compute away.
fn random_pair(random: &mut fastrand::Rng, letter: char, variables: usize, depth: u32) -> [String; 2] {
    let (_, ty, forms) = FORMS.into_iter().find(|form| form.0 == letter).unwrap();
    if random.u32(..40) == 0 {
        return [0, 1].map(|side| random_pair(random, letter, variables, depth)[side].clone());
    } else if letter == 'N' && variables > 0 && random.u32(..3) == 0 {
        let variable = format!("v{}", random.usize(..variables));
        return [variable.clone(), variable];
    }
    let is_part = |word: &str| word.len() == 1 && word.chars().all(|letter| letter.is_ascii_uppercase());
    let has_parts = |form: &&str| form.split([' ', '(', ')']).any(is_part);
    let form = match depth {
        0 => forms[random.usize(..forms.iter().position(has_parts).unwrap())],
        _ if random.u32(..4) == 0 => ELIMINATIONS[random.usize(..ELIMINATIONS.len())],
        _ => forms[random.usize(..forms.len())],
    };
    let (mut texts, mut in_scope) = ([String::new(), String::new()], variables);
    for piece in form.split_inclusive([' ', '(', ')']) {
        let word = piece.trim_end_matches([' ', '(', ')']);
        let words = match word {
            "#" => {
                in_scope += 1;
                [0, 1].map(|_| format!("v{variables}"))
            }
            "T" => [0, 1].map(|_| format!("({ty})")),
            "A" => random_pair(random, letter, in_scope, depth - 1),
            _ if is_part(word) => random_pair(random, word.parse().unwrap(), in_scope, depth - 1),
            _ => [0, 1].map(|_| word.to_string()),
        };
        texts.iter_mut().zip(words).for_each(|(text, new)| *text += &(new + &piece[word.len()..]));
        if piece.ends_with(')') {
            in_scope = variables;
        }
    }
    texts.map(|text| match (random.u32(..12), letter) {
        (0, _) => format!("(times {{{ty}}} 2 (λ a → a) ({text}))"),
        (1, 'F') => format!("(λ a → apply Nat Nat ({text}) a)"),
        (1, 'P') => format!("(swap (swap ({text})))"),
        (1, 'S') => format!("(tail (cons 0 ({text})))"),
        _ => format!("({text})"),
    })
}

/// `RONDEAU_TERMS` sets the number of pairs of each type, and `RONDEAU_SEED` chooses others.
#[test]
fn random_terms_are_equal_for_both_or_for_neither() {
    let setting = |name, default| std::env::var(name).map_or(default, |value| value.parse::<u64>().unwrap());
    let (mut random, count) = (fastrand::Rng::with_seed(setting("RONDEAU_SEED", 1)), setting("RONDEAU_TERMS", 60));
    for (letter, ty, _) in FORMS {
        let terms: Vec<String> = (0..count).flat_map(|_| random_pair(&mut random, letter, 0, 3)).collect();
        let terms: Vec<&str> = terms.iter().map(String::as_str).collect();
        let (sig, ids) = elaborate(&format!("{STREAMS}{RANDOM_DEFINITIONS}"), ty, &terms);
        let mut equal = 0;
        // Each term meets its partner, and then a stranger.
        for (ids, terms) in ids.windows(2).zip(terms.windows(2)) {
            let verdicts = verdicts(&sig, ids[0], ids[1]);
            assert_eq!(verdicts, [verdicts[1]; 3], "`{}` and `{}`", terms[0], terms[1]);
            equal += u64::from(verdicts[1]);

            let budget = Budget::new(&Options::default());
            let (ev, term) = (Evaluator::new(&sig, &budget), Val::def(ids[0]));
            assert!(
                ev.reduce_compiled(&term).is_none_or(|value| ev.plainly_equal(&value, &term).is_ok()),
                "`{}`",
                terms[0]
            );
        }
        assert!((count / 2..3 * count / 2).contains(&equal), "{equal} equal pairs of the type {ty}");
    }
}
