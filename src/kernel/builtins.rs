//! Pragmas, and the shapes of the declarations that evaluation knows by their `BUILTIN` role.
//!
//! A postulate in one of these roles is part of the language, and no longer an assumption:
//!
//! ```text
//! Level, Word64, Float, Char, String : Set           IO : Set → Set, or at any level
//! lzero, lsuc, _⊔_                                   become functions to levels
//! ∞, ♯, ♭                                            become a coinductive record, its constructor and its field
//! ```
//!
//! The roles of Booleans, lists and the like only name them. Their shapes are checked by each primitive that uses them.

use super::primitives::{is_first_order, is_natural};
use super::*;
use crate::base::primitive::{Primitive, PrimitiveType};

impl Pragma {
    pub fn subject(&self) -> DefId {
        match self {
            Pragma::Builtin(_, id) | Pragma::Polarity(id, _) | Pragma::Injective(id) | Pragma::Eta(id) => *id,
            Pragma::Inline(id) | Pragma::NoInline(id) => *id,
        }
    }
}

/// Gives a pragma its effect. The shape of a `BUILTIN` is checked later, by `check_role`.
pub(super) fn apply(env: &mut Environment, pragma: &Pragma) -> Checked<()> {
    if let Pragma::Builtin(role, id) = *pragma {
        return bind(env, role, id);
    }
    let definition = env.get_mut(pragma.subject()).ok_or(Reason::BadPragma)?;
    let assumption = match pragma {
        Pragma::Polarity(_, occurrences) => {
            definition.facts.occurrences = occurrences.clone();
            Assumption::Polarity
        }
        Pragma::Eta(_) => {
            require(definition.declaration.as_record().is_some(), Reason::BadPragma)?;
            definition.facts.has_eta = true;
            Assumption::Eta
        }
        Pragma::Injective(_) => Assumption::Injective,
        _ => {
            definition.facts.is_inline = matches!(pragma, Pragma::Inline(_));
            return Ok(());
        }
    };
    definition.declaration.assume(assumption);
    Ok(())
}

fn bind(env: &mut Environment, role: Builtin, id: DefId) -> Checked<()> {
    use Builtin::*;
    let is_new = env.builtin(role).is_none() && !Builtin::ALL.iter().any(|other| env.is_builtin(id, *other));
    let declaration = env.declaration(id).ok_or(Reason::Unbound)?;
    require(is_new && declaration.relevance == Relevance::Relevant, Reason::BadBuiltin(role))?;
    let is_postulate = matches!(declaration.kind, Kind::Postulate);
    let is_own_postulate = is_postulate && id.module == env.id();
    env.set_builtin(role, Some(id));
    let level = |atoms: &[(u32, u32)]| Term::level(0, atoms.iter().map(|it| (Term::var(it.0), it.1)).collect());
    match role {
        Level | Word | Float | Char | String if is_postulate => define(env, id, Kind::Postulate, &[]),
        Io if is_postulate => define(env, id, Kind::Postulate, &[Occurrence::StrictlyPositive; 2]),
        LevelZero if is_own_postulate => define(env, id, function(0, level(&[])), &[]),
        LevelSuc if is_own_postulate => define(env, id, function(1, level(&[(0, 1)])), &[]),
        LevelMax if is_own_postulate => define(env, id, function(2, level(&[(1, 0), (0, 0)])), &[]),
        Infinity | Sharp | Flat if is_own_postulate => {
            let musical = [Infinity, Sharp, Flat].map(|role| env.builtin(role));
            let [Some(record), Some(constructor), Some(flat)] = musical else { return Ok(()) };
            require([record, constructor, flat].iter().all(|id| id.module == env.id()), Reason::BadBuiltin(role))?;
            let (induction, eta, style) = (Some(Induction::Coinductive), Eta::Never, Style::Copatterns);
            let delay = Record { parameters: 2, constructor, induction, eta, style };
            define(env, record, Kind::Record(delay), &[Occurrence::Unused, Occurrence::Guarded]);
            let sharp = Constructor { owner: record, position: 0, parameters: 2, arguments: vec![Relevance::Relevant] };
            define(env, constructor, Kind::Constructor(sharp), &[]);
            let field = Elim::Project(Field { record, position: 0 });
            define(env, flat, function(3, Term::var(0).eliminate([field])), &[]);
        }
        Nat | Zero | Suc | Bool | True | False | List | Nil | Cons | Maybe | Nothing | Just | Int | Pos | NegSuc => {}
        Sigma | Equality | Refl => {}
        _ => require(arithmetic(role).is_some(), Reason::BadBuiltin(role))?,
    }
    Ok(())
}

fn function(arity: u32, body: Term) -> Kind {
    let leaf = CaseTree::Leaf(Leaf { variables: (0..arity).map(Slot).collect(), body, span: Span::default() });
    let tree = (0..arity).fold(leaf, |tree, _| CaseTree::Take(Box::new(tree)));
    Kind::Function(Arc::new(tree))
}

fn define(env: &mut Environment, id: DefId, kind: Kind, occurrences: &[Occurrence]) {
    if let Some(definition) = env.get_mut(id) {
        definition.facts.unfolds = matches!(kind, Kind::Function(_));
        definition.facts.occurrences = occurrences.into();
        definition.declaration.kind = kind;
        definition.declaration.assumptions.retain(|assumption| *assumption != Assumption::Postulate);
    }
}

pub(super) fn arithmetic(role: Builtin) -> Option<Primitive> {
    Some(match role {
        Builtin::NatPlus => Primitive::NatPlus,
        Builtin::NatMinus => Primitive::NatMinus,
        Builtin::NatTimes => Primitive::NatTimes,
        Builtin::NatEquals => Primitive::NatEquals,
        Builtin::NatLess => Primitive::NatLess,
        Builtin::NatDivHelper => Primitive::NatDivHelper,
        Builtin::NatModHelper => Primitive::NatModHelper,
        _ => return None,
    })
}

/// The types that a postulate in this role may have. Empty if the role asks for none, or for one that is missing.
pub(super) fn role_types(env: &Environment, role: Builtin) -> Vec<Term> {
    use Builtin::*;
    let arrow = |domain, codomain| Term::pi(Relevance::Relevant, domain, codomain);
    let (set, set_at) = (Term::set(Term::level(0, Vec::new())), |index| Term::set(Term::var(index)));
    let level = env.builtin(Level).map(Term::def);
    let polymorphic = |body| Some(arrow(level.clone()?, arrow(set_at(0), body)));
    let delay =
        |ty: u32| Some(Term::def(env.builtin(Infinity)?).eliminate([ty + 1, ty].map(|it| Elim::Apply(Term::var(it)))));
    let on_levels = |arity| (0..arity).try_fold(level.clone()?, |codomain, _| Some(arrow(level.clone()?, codomain)));
    let types = match role {
        Level | Word | Float | Char | String => vec![Some(set)],
        Io => vec![Some(arrow(set.clone(), set)), polymorphic(set_at(1))],
        LevelZero => vec![on_levels(0)],
        LevelSuc => vec![on_levels(1)],
        LevelMax => vec![on_levels(2)],
        Infinity => vec![polymorphic(set_at(1))],
        Sharp => vec![delay(1).and_then(|delay| polymorphic(arrow(Term::var(0), delay)))],
        Flat => vec![delay(0).and_then(|delay| polymorphic(arrow(delay, Term::var(1))))],
        _ => Vec::new(),
    };
    types.into_iter().flatten().collect()
}

/// `types` are those of `role_types`.
pub(super) fn check_role<'a>(ev: &Evaluator<'a>, role: Builtin, id: DefId, types: &'a [Term]) -> Checked<()> {
    use Builtin::*;
    let holds = match role {
        Level | Word | Float | Char | String | Io | LevelZero | LevelSuc | LevelMax | Infinity | Sharp | Flat => {
            any(types, |ty| ev.equal(None, &ev.type_of_def(id), &Env::Empty.delay(ty)))?
        }
        Nat => ev.as_sort(&ev.type_of_def(id))?.is_some() && is_natural(ev, &Val::def(id))?,
        _ if let Some(primitive) = arithmetic(role) => computes(ev, primitive, id)?,
        _ => true,
    };
    require(holds, Reason::BadBuiltin(role))
}

/// A function is computed natively only if it satisfies equations that leave it no other meaning.
fn computes<'a>(ev: &Evaluator<'a>, primitive: Primitive, id: DefId) -> Limited<bool> {
    let PrimitiveType::FirstOrder { arguments, result } = primitive.ty() else { return Ok(false) };
    let (Some(nat), Some(suc)) = (ev.env.builtin(Builtin::Nat), ev.builtin_tag(Builtin::Suc)) else { return Ok(false) };
    if !is_first_order(ev, id, arguments, result)? {
        return Ok(false);
    }
    let call =
        |id, arguments: &[&Val<'a>]| Val::def(id).eliminate(arguments.iter().map(|it| Elim::Apply((*it).clone())));
    let f = |arguments: &[&Val<'a>]| call(id, arguments);
    let (z, s) = (&Val::new(Value::Lit(Literal::nat(0))), |n: &Val<'a>| Val::con(suc, [n.clone()]));
    let [k, m, n, j] = &[(); 4].map(|()| ev.fresh(Val::def(nat)));
    let truth = |role| ev.builtin_tag(role).map_or_else(Val::hole, |tag| Val::con(tag, []));
    let by_cases = |zz, zs, sz| {
        vec![vec![(f(&[z, z]), zz), (f(&[z, &s(m)]), zs), (f(&[&s(n), z]), sz), (f(&[&s(n), &s(m)]), f(&[n, m]))]]
    };
    let by_either = |[left_zero, left_suc]: [Val<'a>; 2], [right_zero, right_suc]: [Val<'a>; 2]| {
        let by_left = vec![(f(&[z, m]), left_zero), (f(&[&s(n), m]), left_suc)];
        vec![by_left, vec![(f(&[n, z]), right_zero), (f(&[n, &s(m)]), right_suc)]]
    };
    let division = |wrapped: Val<'a>, counted: Val<'a>| {
        let steps =
            [(f(&[k, m, &s(n), z]), f(&[&wrapped, m, n, m])), (f(&[k, m, &s(n), &s(j)]), f(&[&counted, m, n, j]))];
        vec![steps.into_iter().chain([(f(&[k, m, z, j]), k.clone())]).collect()]
    };
    let definitions: Vec<Vec<(Val, Val)>> = match (primitive, ev.env.builtin(Builtin::NatPlus)) {
        (Primitive::NatPlus, _) => by_either([m.clone(), s(&f(&[n, m]))], [n.clone(), s(&f(&[n, m]))]),
        (Primitive::NatTimes, Some(plus)) => {
            let product = &f(&[n, m]);
            let before = by_either([z.clone(), call(plus, &[m, product])], [z.clone(), call(plus, &[n, product])]);
            [before, by_either([z.clone(), call(plus, &[product, m])], [z.clone(), call(plus, &[product, n])])].concat()
        }
        (Primitive::NatMinus, _) => by_cases(z.clone(), z.clone(), s(n)),
        (Primitive::NatEquals, _) => by_cases(truth(Builtin::True), truth(Builtin::False), truth(Builtin::False)),
        (Primitive::NatLess, _) => by_cases(truth(Builtin::False), truth(Builtin::True), truth(Builtin::False)),
        (Primitive::NatDivHelper, _) => division(s(k), k.clone()),
        (Primitive::NatModHelper, _) => division(z.clone(), s(k)),
        _ => Vec::new(),
    };
    any(definitions, |equations| all(equations, |(left, right)| ev.equal(None, &left, &right)))
}
