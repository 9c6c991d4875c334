//! A certificate of productivity is checked, and not believed.

use super::Admitted;
use crate::kernel::depth::{Layout, Signature};
use crate::kernel::{Block, Certificate, Reason, RecursionRule};

const SOURCE: &str = "
map : (Nat → Nat) → Stream → Stream
map f s .head = f (s .head)
map f s .tail = map f (s .tail)
from : Stream
from .head = 0
from .tail = map suc from
cons : Nat → Stream → Stream
cons n s .head = n
cons n s .tail = s
ones : Stream
ones = cons 1 ones
";

fn certificate(forge: impl FnOnce(&mut Certificate)) -> impl FnOnce(&mut Block) {
    |block| forge(&mut block.certificates[0])
}

#[test]
fn each_cycle_records_its_rule() {
    let admitted = Admitted::of(SOURCE);
    let facts = |name| &admitted.signature.kernel.get(admitted.id(name)).unwrap().facts;
    let rules = ["map", "from", "cons"].map(|name| facts(name).recursion);
    assert_eq!(rules, [Some(RecursionRule::Guarded), Some(RecursionRule::Depths), None]);
    assert!(facts("ones").waits_past.is_some() && facts("from").waits_past.is_none());
}

#[test]
fn without_its_certificate_a_cycle_is_refused() {
    assert!(matches!(Admitted::of(SOURCE).refusal_of_block("from", |block| block.certificates.clear()), Reason::Loop));
}

#[test]
fn a_claim_must_be_there_and_be_borne_out() {
    let admitted = Admitted::of(SOURCE);
    let harmless = certificate(|it| it.claims.iter_mut().for_each(|claim| claim.signature = Signature::default()));
    assert!(matches!(admitted.refusal_of_block("from", harmless), Reason::WrongCertificate));
    assert!(matches!(admitted.refusal_of_block("from", certificate(|it| it.claims.clear())), Reason::WrongCertificate));
}

#[test]
fn a_hypothesis_that_says_too_much_gains_nothing() {
    let admitted = Admitted::of(SOURCE);
    assert!(matches!(
        admitted.refusal_of_block("from", certificate(|it| it.hypotheses[0].result = Layout::Whole)),
        Reason::Loop
    ));
    assert!(matches!(
        admitted.refusal_of_block("ones", certificate(|it| it.hypotheses[0].waits = false)),
        Reason::Loop
    ));
}

/// Otherwise `s .head = s .head` would pass, as a field that is never computed.
#[test]
fn a_function_waits_only_past_fields_that_lead_to_its_record() {
    let lazy_head = certificate(|it| it.layouts.iter_mut().for_each(|(_, fields)| fields[0] = fields[1].clone()));
    assert!(matches!(Admitted::of(SOURCE).refusal_of_block("ones", lazy_head), Reason::WrongCertificate));
}
