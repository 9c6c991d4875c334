//! Productivity by certificate.
//!
//! The *depth* of a value is how many nested observations it is sure to answer. Each call of a cycle is given an
//! unknown depth, and its leaf is run on such partial values, through the bodies of the functions that it uses. That
//! gives the gain of the call, which stands in for guardedness in the size-change check.
//!
//! Whatever takes a search to find comes in the certificate: the induction hypothesis, the layouts of types, and the
//! depth signatures of recursive helpers. Each signature is checked by running its function's body once, with the
//! signature assumed for the calls inside. That is sound because it only bounds what a total function touches.

mod calls;
mod gains;
mod interpreter;
mod layout;
mod partial;
mod shape;

pub(crate) use interpreter::Interpreter;
pub(crate) use layout::Layout;
pub(crate) use partial::{Code, Form, GenericCall, Partial, Spine};
pub(crate) use shape::{Depth, Layered, Needs, Offset, Shape, Source};

use super::termination::{CallGraph, Gains};
use super::*;

/// A step here is far longer than one of the evaluator.
const STEPS: u64 = 20_000_000;

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Certificate {
    /// One for each function of the cycle.
    pub hypotheses: Vec<Hypothesis>,
    /// For the arguments of each constructor. Those of any other are whole.
    pub layouts: Vec<(DefId, Vec<Layout>)>,
    pub claims: Vec<Claim>,
}

/// On `arity` whole arguments, the function gives a value of this layout, at the depth in question.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Hypothesis {
    pub function: DefId,
    pub arity: u32,
    pub result: Layout,
    /// It gives a coinductive record, and is to unfold only under a projection that leaves that record.
    pub waits: bool,
}

/// The generic call with this fingerprint has this signature, once so much of each elimination is forgotten.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Claim {
    pub call: u64,
    pub forget: Vec<Forget>,
    pub signature: Signature,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Forget {
    Nothing,
    /// Constructors are kept, and functions are known by their shapes.
    Code,
    AllButShape,
}

/// How the depth of a result depends on the depths in a generic call.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Signature {
    pub result: Shape,
    /// What the call reads before anything is asked of its result.
    pub needs: Needs,
}

/// A function of the cycle.
pub(crate) struct Member {
    pub hypothesis: Hypothesis,
    /// See `Facts::waits_past`.
    pub waits_past: Option<Vec<Field>>,
}

/// Answers what the interpreter cannot work out. The kernel's oracle reads a certificate; a search has one of its own.
pub(crate) trait Oracle: Sized {
    /// It must always give the same for one constructor.
    fn layouts(&mut self, constructor: DefId) -> Checked<Rc<[Layout]>>;

    fn signature(interpreter: &mut Interpreter<Self>, call: GenericCall) -> Checked<Signature>;

    /// Runs a term whose eliminations have these values.
    fn apply(this: &mut Interpreter<Self>, env: &mut Vec<Partial>, term: &Term, spine: Spine) -> Checked<Partial> {
        this.apply_head(env, term.spine().0, spine)
    }
}

impl Signature {
    /// The strongest signature that follows from either.
    pub fn or(mut self, other: &Signature) -> Signature {
        self.needs.add_all(&other.needs);
        self.result = self.result.either(&other.result, &mut self.needs);
        self
    }
}

impl Member {
    /// A call of a function that waits is believed to be there, and to stay so under each field whose layout leads back
    /// to the record. So the types must bear that out.
    pub fn new(ev: &Evaluator, hypothesis: Hypothesis, oracle: &mut impl Oracle) -> Checked<Member> {
        if !hypothesis.waits {
            return Ok(Member { hypothesis, waits_past: None });
        }
        let (arguments, result) = ev.telescope(&ev.type_of_def(hypothesis.function))?;
        let Layout::Typed { head, .. } = hypothesis.result else { return refuse(Reason::WrongCertificate) };
        let record = ev.as_applied(&result)?.filter(|it| it.id() == head).ok_or(Reason::WrongCertificate)?;
        require(ev.env.is_coinductive(head) && arguments.len() == hypothesis.arity as usize, Reason::WrongCertificate)?;
        let (fields, _) = ev.telescope(&ev.type_of_def(record.constructors[0]))?;
        let fields = fields.iter().skip(record.parameters().count()).filter_map(|(_, field)| field.as_variable());
        let mut lazy = Vec::new();
        for ((field, layout), position) in fields.zip(oracle.layouts(record.constructors[0])?.iter()).zip(0..) {
            if layout.head() == Some(record.id()) {
                let target = ev.as_applied(&ev.telescope(&field.ty)?.1)?;
                require(target.is_some_and(|it| it.id() == record.id()), Reason::WrongCertificate)?;
                lazy.push(Field { record: record.id(), position });
            }
        }
        Ok(Member { hypothesis, waits_past: Some(lazy) })
    }
}

/// Reads a certificate, and checks each claim that it uses.
struct Checker<'c> {
    layouts: FxHashMap<DefId, Rc<[Layout]>>,
    claims: FxHashMap<u64, &'c Claim>,
    /// The calls whose claim has been checked, or is being checked.
    assumed: FxHashMap<GenericCall, &'c Signature>,
}

impl Oracle for Checker<'_> {
    fn layouts(&mut self, constructor: DefId) -> Checked<Rc<[Layout]>> {
        Ok(self.layouts.get(&constructor).cloned().unwrap_or_default())
    }

    fn signature(this: &mut Interpreter<Self>, call: GenericCall) -> Checked<Signature> {
        let claim = *this.oracle.claims.get(&call.fingerprint(&this.budget)?).ok_or(Reason::WrongCertificate)?;
        this.forgetting(&call, &claim.forget, &|this, coarser| {
            if let Some(&known) = this.oracle.assumed.get(&coarser) {
                return Ok(known.clone());
            }
            this.oracle.assumed.insert(coarser.clone(), &claim.signature);
            let borne_out = claim.signature.clone().or(&this.run_body(&coarser)?);
            require(borne_out == claim.signature, Reason::WrongCertificate).map(|()| borne_out)
        })
    }
}

/// The gains that a certificate bears out, and the functions of its cycle.
type Borne = (Gains, Vec<Rc<Member>>);

pub(super) fn check(env: &Environment, limits: &Limits, graph: &CallGraph, claimed: &Certificate) -> Checked<Borne> {
    let checker = Checker {
        layouts: claimed.layouts.iter().map(|(constructor, layouts)| (*constructor, layouts[..].into())).collect(),
        claims: claimed.claims.iter().map(|claim| (claim.call, claim)).collect(),
        assumed: FxHashMap::default(),
    };
    let budget = Budget::new(&Limits { steps: STEPS, ..limits.clone() });
    let barriers = env.seen_by(graph.members.keys());
    let mut interpreter = Interpreter::new(env, budget, View::Past(&barriers), checker);
    for hypothesis in &claimed.hypotheses {
        let ev = &Evaluator::new(env, View::Everything, limits);
        let member = Member::new(ev, hypothesis.clone(), &mut interpreter.oracle)?;
        interpreter.members.insert(hypothesis.function, Rc::new(member));
    }
    let members = &interpreter.members;
    let has_all = graph.members.keys().all(|id| members.contains_key(id));
    require(has_all && members.len() == graph.members.len(), Reason::WrongCertificate)?;
    let gains = interpreter.gains(graph, |_, _| Partial::Whole)?;
    Ok((gains, interpreter.members.into_values().collect()))
}
