//! A regular value as ordinary guarded definitions.
//!
//! Each coinductive record and each junction of the graph becomes a definition, once for each type at
//! which it is reached. Every cycle passes a copattern or a `♯`, and nothing else but constructors.

use super::naming::Naming;
use super::value::{anonymous_record, layer, record_expression};
use crate::base::{ArgInfo, Builtin, DefId, Name, Options, stack};
use crate::core::{Budget, Def, Elim, Evaluator, Field, Level, Node, Origin, Rationals, Record, Signature, Term, Val};
use crate::regular::{Graph, Label, NodeId};
use crate::report::term::{self, Printer, Shown, apply, subscript};
use crate::report::{Diagnostic, Kind};
use crate::runtime::is_sized_field;
use num_rational::BigRational;
use num_traits::Signed;
use petgraph::algo::toposort;
use petgraph::graph::DiGraph;
use rustc_hash::FxHashMap;

/// A definition goes on in a new one below this depth, so that no expression nests without bound.
const MAX_DEPTH: u32 = 50;

/// The part of a value that cannot be written down.
type Written<T> = Result<T, &'static str>;
const UNKNOWN_TYPE: &str = "a part whose type is hidden, or depends on an infinite value";

struct Definition {
    node: NodeId,
    ty: Val,
    type_text: String,
}

struct Emitter<'a> {
    signature: &'a Signature,
    evaluator: Evaluator<'a>,
    graph: &'a Graph,
    is_junction: Vec<bool>,
    name: &'a str,
    definitions: Vec<Definition>,
    numbers: FxHashMap<(NodeId, String), usize>,
    naming: Naming<'a>,
    /// The definition being written, unless a guard has been passed in it.
    caller: Option<usize>,
    unguarded_calls: Vec<(u32, u32)>,
}

/// `graph` is read exactly, and has the closed type `ty`. `in_scope` gives the name of a definition where the text
/// is to stand, if it has one.
pub(crate) fn emit(
    signature: &Signature,
    graph: &Graph,
    ty: &Term,
    name: &str,
    in_scope: &dyn Fn(DefId) -> Option<String>,
) -> Result<String, Box<Diagnostic>> {
    let budget = Budget::new(&Options::default());
    let mut emitter = Emitter {
        signature,
        evaluator: Evaluator::new(signature, &budget),
        graph,
        is_junction: junctions(signature, graph),
        name,
        definitions: Vec::new(),
        numbers: FxHashMap::default(),
        naming: Naming::new(signature, in_scope),
        caller: None,
        unguarded_calls: Vec::new(),
    };
    emitter.all(ty).map_err(|part| {
        let message = format!("the value cannot be written as definitions: it has {part}");
        Box::new(Diagnostic::unplaced(Kind::Solver, "cannot-emit", message))
    })
}

/// What stands under a `♯` is named in its place.
fn junctions(signature: &Signature, graph: &Graph) -> Vec<bool> {
    let mut is_junction = graph.junctions();
    for node in graph.nodes().filter(|&node| node != graph.root()) {
        if let (Label::Constructor(constructor), &[delayed]) = (graph.label(node), graph.children(node))
            && signature.is_builtin(*constructor, Builtin::Sharp)
            && delayed != node
            && std::mem::take(&mut is_junction[node.index()])
        {
            is_junction[delayed.index()] = true;
        }
    }
    is_junction
}

impl<'a> Emitter<'a> {
    fn all(&mut self, ty: &Term) -> Written<String> {
        self.define(self.graph.root(), &self.evaluator.eval_closed(ty))?;
        let mut clauses = Vec::new();
        while clauses.len() < self.definitions.len() {
            self.evaluator.budget.refill();
            self.caller = Some(clauses.len());
            clauses.push(self.clauses(clauses.len())?);
        }
        if toposort(&DiGraph::<(), ()>::from_edges(&self.unguarded_calls), None).is_err() {
            return Err("a cycle that passes no `♯` and no recursive field, which are all that Agda counts as guards");
        }
        let signature = |(number, it): (usize, &Definition)| format!("{} : {}\n", self.name_of(number), it.type_text);
        let signatures: String = self.definitions.iter().enumerate().map(signature).collect();
        let import = self.naming.imports();
        Ok(format!("{import}{signatures}{}{}", if clauses.len() > 1 { "\n" } else { "" }, clauses.join("\n")))
    }

    fn name_of(&self, number: usize) -> String {
        if number == 0 { self.name.into() } else { format!("{}{}", self.name, subscript(number as u32)) }
    }

    /// A type that ends with the size `∞` is written for every size, since only a smaller size makes a call under
    /// `force` productive in Agda.
    fn type_text(&self, ty: &Val) -> String {
        let (term, naming) = (self.evaluator.quote(Level(0), ty), |id| self.naming.name(id));
        if let Node::App(head, elims) = term.node()
            && let [earlier @ .., Elim::Apply(info, size)] = &elims[..]
            && matches!(size.node(), Node::Def(id, _) if self.signature.is_builtin(*id, Builtin::SizeInfinity))
        {
            let sized =
                Term::new(Node::App(head.clone(), [earlier, &[Elim::Apply(*info, Term::var(0))]].concat().into()));
            return format!("∀ {{i}} → {}", Printer::new(self.signature, ["i".into()]).naming(&naming).show(&sized));
        }
        Printer::new(self.signature, []).naming(&naming).show(&term)
    }

    /// The name of this node at this type.
    fn define(&mut self, node: NodeId, ty: &Val) -> Written<Shown> {
        let type_text = self.type_text(ty);
        if type_text.split([' ', '(', ')', '{', '}']).any(|word| word == "?" || word.ends_with('…')) {
            return Err(UNKNOWN_TYPE);
        } else if self.definitions.len() > 16 * self.graph.nodes().len() {
            return Err("a cycle whose type changes each time round");
        }
        let number = *self.numbers.entry((node, type_text.clone())).or_insert_with(|| {
            self.definitions.push(Definition { node, ty: ty.clone(), type_text });
            self.definitions.len() - 1
        });
        self.unguarded_calls.extend(self.caller.map(|caller| (caller as u32, number as u32)));
        Ok(Shown::atom(self.name_of(number)))
    }

    fn owner(&self, constructor: DefId) -> Option<DefId> {
        Some(self.signature.def(constructor)?.as_constructor()?.owner)
    }

    /// The record, if this node must be defined by copatterns.
    fn coinductive(&self, node: NodeId) -> Option<(DefId, &'a Record)> {
        let Label::Constructor(constructor) = self.graph.label(node) else { return None };
        let owner = self.owner(*constructor).filter(|&owner| !self.signature.is_builtin(owner, Builtin::Infinity))?;
        Some((owner, self.signature.def(owner)?.as_record().filter(|it| it.is_coinductive() && !it.fields.is_empty())?))
    }

    fn clauses(&mut self, number: usize) -> Written<String> {
        let (name, Definition { node, ty, .. }) = (self.name_of(number), &self.definitions[number]);
        let (node, ty) = (*node, ty.clone());
        let (Some((owner, record)), &Label::Constructor(constructor)) =
            (self.coinductive(node), self.graph.label(node))
        else {
            return Ok(format!("{name} = {}", self.expanded(node, &ty, 0)?.0.text));
        };
        let owner = self.naming.name(owner);
        let fields = self.arguments(node, constructor, &ty, 0)?.into_iter().zip(&record.fields);
        let clause = |(argument, (_, field)): (Argument, &(_, Field))| {
            format!("{name} .{owner}.{} = {}", term::name(self.signature, field.def), argument.shown.text)
        };
        Ok(fields.map(clause).collect::<Vec<_>>().join("\n"))
    }

    /// The text of a node, and its value as far as types may need it.
    fn part(&mut self, node: NodeId, ty: &Val, depth: u32) -> Written<(Shown, Val)> {
        let is_deep = depth > MAX_DEPTH && !self.graph.children(node).is_empty();
        if self.is_junction[node.index()] || self.coinductive(node).is_some() || is_deep {
            return Ok((self.define(node, ty)?, Val::error()));
        }
        stack::deeper(|| self.expanded(node, ty, depth))
    }

    fn expanded(&mut self, node: NodeId, ty: &Val, depth: u32) -> Written<(Shown, Val)> {
        let label = self.graph.label(node);
        let constructor = match label {
            Label::Constructor(constructor) => *constructor,
            Label::Literal(literal) => {
                return Ok((layer(self.signature, label, Vec::new()), Val::literal(literal.clone())));
            }
            Label::Rational(rational) => return Ok((self.rational(rational, ty), Val::error())),
            Label::Function(Some(def)) if self.graph.children(node).is_empty() && self.is_nameable(*def) => {
                return Ok((Shown::atom(self.naming.name(*def)), Val::def(*def)));
            }
            Label::Function(_) => return Err("a function that has no name"),
            Label::Erased | Label::Elided | Label::Unknown(_) | Label::Variable(_) => {
                return Err("a type or an irrelevant part, which a run erases");
            }
        };
        let arguments = self.arguments(node, constructor, ty, depth)?;
        let value = Val::con(constructor, arguments.iter().map(|argument| (argument.info, argument.value.clone())));
        let shown = if let Some(record) = anonymous_record(self.signature, constructor) {
            let fields = record.fields.iter().zip(arguments).filter(|(_, argument)| argument.is_needed);
            record_expression(
                fields.map(|((_, field), argument)| (term::name(self.signature, field.def), argument.shown)),
            )
        } else if arguments.iter().all(|argument| argument.info.is_explicit() || !argument.is_needed) {
            let explicit = arguments.into_iter().filter(|argument| argument.is_needed).map(|argument| argument.shown);
            let name = self.naming.name(constructor);
            if name == term::name(self.signature, constructor) {
                apply(&name, self.signature.fixity(constructor), explicit.collect())
            } else {
                explicit.fold(Shown::atom(name), Shown::applied_to)
            }
        } else {
            let needed = arguments.into_iter().filter(|argument| argument.is_needed);
            needed.fold(Shown::atom(self.naming.name(constructor)), |head, it| {
                head.applied_to(it.shown.passed(it.info.hiding, Some(&it.name)))
            })
        };
        Ok((shown, value))
    }

    fn is_guard(&self, constructor: DefId, position: usize) -> bool {
        let field = |record| crate::kernel::Field { record, position: position as u32 };
        self.owner(constructor).is_some_and(|owner| self.signature.kernel.is_guard(field(owner)))
            || is_sized_field(self.signature, constructor, position)
    }

    fn is_nameable(&self, id: DefId) -> bool {
        let is_named = |def: &Def| def.as_function().is_none_or(|it| it.origin == Origin::Named && it.solver.is_none());
        self.signature.def(id).is_some_and(|def| is_named(def))
    }

    fn arguments(&mut self, node: NodeId, constructor: DefId, ty: &Val, depth: u32) -> Written<Vec<Argument>> {
        let evaluator = self.evaluator;
        let parameters =
            evaluator.as_data(ty).map(|it| it.parameters).or_else(|| Some(evaluator.as_record(ty)?.parameters));
        let parameters = parameters.ok_or(UNKNOWN_TYPE)?;
        let forced = evaluator.forced_arguments(constructor, &parameters).unwrap_or_default();
        let mut rest = evaluator.constructor_type(constructor, &parameters).ok_or(UNKNOWN_TYPE)?;
        let mut arguments = Vec::new();
        for (position, &child) in self.graph.children(node).iter().enumerate() {
            let (mut domain, codomain) = evaluator.as_pi(&rest).ok_or(UNKNOWN_TYPE)?;
            if is_sized_field(self.signature, constructor, position) {
                let infinity = self.signature.builtin(Builtin::SizeInfinity).map(Val::def);
                domain = infinity.and_then(|size| evaluator.apply_type(domain, [&size])).ok_or(UNKNOWN_TYPE)?;
            }
            let info = codomain.info();
            let is_inferred = !info.is_explicit() && *self.graph.label(child) == Label::Erased;
            let caller = self.caller;
            if self.is_guard(constructor, position) {
                self.caller = None;
            }
            let (shown, value) =
                if is_inferred { (Shown::atom("_"), Val::error()) } else { self.part(child, &domain, depth + 1)? };
            self.caller = caller;
            let is_needed = info.is_explicit() || !(is_inferred || forced.get(position) == Some(&true));
            rest = evaluator.instantiate(&codomain, value.clone());
            arguments.push(Argument { name: codomain.binder().name.clone(), info, shown, value, is_needed });
        }
        Ok(arguments)
    }

    fn rational(&self, rational: &BigRational, ty: &Val) -> Shown {
        let (library, fraction, negate) = match self.evaluator.as_record(ty) {
            Some(_) => (Rationals::Standard.module(), "normalize", "-_"),
            None => (Rationals::Rondeau.module(), "_/_", "Fraction.negate"),
        };
        self.naming.import(library);
        let parts = [rational.numer().abs(), rational.denom().clone()].map(|part| Shown::atom(part.to_string()));
        let size = parts.into_iter().fold(Shown::atom(format!("{library}.{fraction}")), Shown::applied_to);
        if rational.is_negative() { Shown::atom(format!("{library}.{negate}")).applied_to(size) } else { size }
    }
}

struct Argument {
    name: Name,
    info: ArgInfo,
    shown: Shown,
    value: Val,
    /// It is explicit, or the type does not tell it.
    is_needed: bool,
}
