use super::*;
use num_bigint::BigUint;

fn nat(n: u64) -> Datum {
    Datum::Lit(Literal::nat(n))
}

fn float(x: f64) -> Datum {
    Datum::Lit(Literal::float(x))
}

fn int(n: i64) -> Datum {
    Datum::Int(n.into())
}

fn string(text: &str) -> Datum {
    Datum::Lit(Literal::String(text.into()))
}

fn just(datum: Datum) -> Datum {
    Datum::Maybe(Some(Box::new(datum)))
}

fn pair(a: Datum, b: Datum) -> Datum {
    Datum::Pair(Box::new((a, b)))
}

fn sample(ty: DatumType) -> Datum {
    match ty {
        DatumType::Nat => nat(3),
        DatumType::Word => Datum::Lit(Literal::Word(3)),
        DatumType::Float => float(0.5),
        DatumType::Char => Datum::Lit(Literal::Char('a')),
        DatumType::String => string("a"),
        DatumType::Bool => Datum::Bool(true),
        DatumType::Int => int(-3),
        DatumType::List(item) => Datum::List(vec![sample(*item)]),
        DatumType::Maybe(item) => just(sample(*item)),
        DatumType::Pair(a, b) => pair(sample(*a), sample(*b)),
    }
}

fn same_shape(a: &Datum, b: &Datum) -> bool {
    use std::mem::discriminant;
    match (a, b) {
        (Datum::Lit(a), Datum::Lit(b)) => discriminant(a) == discriminant(b),
        (Datum::List(a), Datum::List(b)) => same_shape(&a[0], &b[0]),
        (Datum::Maybe(Some(a)), Datum::Maybe(Some(b))) => same_shape(a, b),
        (Datum::Pair(a), Datum::Pair(b)) => same_shape(&a.0, &b.0) && same_shape(&a.1, &b.1),
        _ => discriminant(a) == discriminant(b),
    }
}

#[test]
fn each_primitive_gives_a_result_of_its_type() {
    for &primitive in Primitive::ALL {
        if let PrimitiveType::FirstOrder { arguments, result } = primitive.ty() {
            let arguments: Vec<_> = arguments.iter().copied().map(sample).collect();
            assert!(same_shape(&primitive.apply(&arguments).unwrap(), &sample(result)), "{primitive:?}");
        }
    }
}

#[test]
fn division_helpers_agree_with_their_clauses() {
    for code in 0..5u64.pow(4) {
        let arguments @ [k, m, n, mut j] = [code % 5, code / 5 % 5, code / 25 % 5, code / 125];
        let (mut quotient, mut remainder) = (k, k);
        for _ in 0..n {
            (quotient, remainder, j) = if j == 0 { (quotient + 1, 0, m) } else { (quotient, remainder + 1, j - 1) };
        }
        assert_eq!(Primitive::NatDivHelper.apply(&arguments.map(nat)), Ok(nat(quotient)));
        assert_eq!(Primitive::NatModHelper.apply(&arguments.map(nat)), Ok(nat(remainder)));
    }
}

#[test]
fn results_past_the_limits_are_refused() {
    let large = Datum::Lit(Literal::Nat((BigUint::from(1u8) << (MAX_NUMBER_BITS - 1)).into()));
    assert_eq!(Primitive::NatTimes.apply(&[large.clone(), large.clone()]), Err(PrimitiveError::NumberTooLarge));
    assert_eq!(Primitive::NatPlus.apply(&[large.clone(), large]), Err(PrimitiveError::NumberTooLarge));
    let long = string(&"a".repeat(MAX_STRING_BYTES));
    assert_eq!(Primitive::StringAppend.apply(&[long, string("a")]), Err(PrimitiveError::StringTooLong));
}

#[test]
fn floats_convert_exactly() {
    assert_eq!(Primitive::FloatRound.apply(&[float(2.5)]), Ok(just(int(2))));
    assert_eq!(Primitive::FloatFloor.apply(&[float(f64::NAN)]), Ok(Datum::Maybe(None)));
    assert_eq!(Primitive::FloatDecode.apply(&[float(-0.75)]), Ok(just(pair(int(-3), int(-2)))));
    assert_eq!(Primitive::FloatEncode.apply(&[int(1), int(-1074)]), Ok(just(float(5e-324))));
    assert_eq!(Primitive::FloatToRatio.apply(&[float(f64::NEG_INFINITY)]), Ok(pair(int(-1), int(0))));
    assert_eq!(Primitive::FloatToRatio.apply(&[float(f64::NAN)]), Ok(pair(int(0), int(0))));
    assert_eq!(Primitive::RatioToFloat.apply(&[int(1), int(-4)]), Ok(float(-0.25)));
}

#[test]
fn literals_are_shown_as_agda_shows_them() {
    assert_eq!([1.0, -0.0, 0.05, 1e7, 1234.5].map(show_float), ["1.0", "-0.0", "5.0e-2", "1.0e7", "1234.5"]);
    assert_eq!(Primitive::ShowString.apply(&[string("λ\n\"\x01")]), Ok(string(r#""λ\n\"\SOH""#)));
    assert_eq!(show_literal(&Literal::String("\u{80}12".into())), r#""\128\49\50""#);
}

#[test]
fn the_corners_are_those_of_agda() {
    let character = |c| Datum::Lit(Literal::Char(c));
    let cases = [
        (Primitive::FloatASinh, float(f64::MAX), float(710.475860073944)),
        (Primitive::FloatACosh, float(f64::MAX), float(710.475860073944)),
        (Primitive::FloatASinh, float(-1.5), float(-1.1947632172871092)),
        (Primitive::FloatACosh, float(1.0), float(0.0)),
        (Primitive::FloatATanh, float(0.5), float(0.5493061443340549)),
        (Primitive::ShowFloat, float(1e23), string("9.999999999999999e22")),
        (Primitive::ShowFloat, float(5e-324), string("5.0e-324")),
        (Primitive::ShowString, string("\u{e}H\u{80}1\u{1}1"), string(r#""\SO\&H\128\&1\SOH1""#)),
        (Primitive::ToUpper, character('ƛ'), character('ƛ')),
        (Primitive::IsAlpha, character('\u{1c89}'), Datum::Bool(false)),
        (Primitive::IsPrint, character('\u{2ffc}'), Datum::Bool(true)),
    ];
    for (primitive, argument, result) in cases {
        assert_eq!(primitive.apply(&[argument]).unwrap(), result, "{primitive:?}");
    }
}

#[test]
fn a_shown_float_reads_back_as_itself() {
    let mut random = fastrand::Rng::with_seed(1);
    for x in (0..500).map(|_| f64::from_bits(random.u64(..))).chain([0.1, 1.0, 1e7, f64::MAX]).filter(|x| x.is_finite())
    {
        assert_eq!(show_float(x).parse(), Ok(x));
    }
}
