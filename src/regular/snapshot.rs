//! Copies a value out of the machine, whole or as far as it is to be shown.

use super::error::Result;
use super::search::successor;
use super::session::Session;
use super::{Call, Graph, Label, NodeId, Reading};
use crate::base::{Builtin, DefId};
use crate::core::{Induction, Signature};
use crate::runtime::{ConstructorId, Halt, Limits, Machine, Program, Roots, Value, Values, View, is_sized_field};
use rustc_hash::FxHashMap;
use std::collections::VecDeque;
use std::rc::Rc;

const NODE_STEPS: u64 = 1;
const NODE_BYTES: usize = 96;
/// What the search for an end or a cycle may take, after the prefix of a value is known.
const SEARCH: Limits = Limits { fuel: 5_000_000, memory: 128 << 20, stop: None };
/// What a value in a message may take, even when the run has nothing left.
const MESSAGE: Limits = Limits { fuel: 100_000, memory: 16 << 20, stop: None };

/// How much of a value is copied.
#[derive(Clone, Copy)]
struct Extent<'a> {
    /// How deep, and how often in all, coinductive records are opened.
    layers: u32,
    records: u32,
    nodes: usize,
    reading: Reading,
    /// The value is frozen, and each of its parts becomes one node.
    shares: bool,
    /// A part that fails is left out.
    forgives: bool,
    unknowns: Option<&'a FxHashMap<Value, u32>>,
}

const WHOLE: Extent = Extent {
    layers: u32::MAX,
    records: u32::MAX,
    nodes: usize::MAX,
    reading: Reading::Display,
    shares: true,
    forgives: false,
    unknowns: None,
};
const PREFIX: Extent = Extent { layers: 20, records: 63, shares: false, ..WHOLE };
const SKETCH: Extent = Extent { nodes: 40, forgives: true, ..WHOLE };
const GLIMPSE: Extent = Extent { layers: 6, records: 15, shares: false, ..SKETCH };

/// A part that has yet to be copied: `values[value]`, or a field of it. It becomes `graph.edges[edge]`.
struct Pending {
    value: usize,
    field: Option<u32>,
    edge: Option<usize>,
    layer: u32,
}

struct Copying<'a> {
    extent: Extent<'a>,
    graph: Graph,
    values: Roots,
    pending: VecDeque<Pending>,
    known: FxHashMap<Value, NodeId>,
    shown: FxHashMap<DefId, Rc<[bool]>>,
}

impl Session<'_> {
    pub fn read(&mut self, value: Value, reading: Reading) -> Result<Graph> {
        if reading == Reading::Exact {
            let frozen = self.freeze_regular(value, None)?;
            return copy(self, frozen, Extent { reading, ..WHOLE });
        }
        if let Reading::Nodes(nodes) = reading {
            return copy(self, value, Extent { nodes, ..PREFIX });
        }
        let value = self.evaluate(value, None)?;
        let roots = self.machine.open_roots();
        self.machine.roots(roots).push(value);
        let prefix = copy(self, value, PREFIX)?;
        if !prefix.is_cut_off() {
            return Ok(prefix);
        }
        let (value, limits, steps) = (self.machine.roots(roots)[0], self.machine.limits, self.machine.steps);
        let (fuel, memory) = (steps.saturating_add(SEARCH.fuel), self.machine.bytes_in_use() + SEARCH.memory);
        self.machine.set_limits(Limits { fuel: fuel.min(limits.fuel), memory: memory.min(limits.memory), ..limits });
        let frozen = self.freeze(value);
        self.machine.set_limits(limits);
        match frozen.and_then(|frozen| copy(self, frozen, WHOLE)) {
            Err(error) if error.is_limit() => {
                self.machine.steps = steps;
                Ok(prefix)
            }
            whole => whole,
        }
    }

    pub fn whole(&mut self, frozen: Value) -> Result<Graph> {
        copy(self, frozen, WHOLE)
    }

    /// A frozen value for a message: whole if it is small.
    pub fn sketch(&mut self, frozen: Value) -> Graph {
        let whole = self.copy_for_message(frozen, SKETCH);
        if whole.is_cut_off() { self.glimpse(frozen) } else { whole }
    }

    /// How any value begins.
    pub fn glimpse(&mut self, value: Value) -> Graph {
        self.copy_for_message(value, GLIMPSE)
    }

    /// A frozen value, in which the parts below its root that are values of unknowns are named by those.
    pub fn right_side(&mut self, frozen: Value, unknowns: Option<&FxHashMap<Value, u32>>) -> Graph {
        self.copy_for_message(frozen, Extent { nodes: 2000, unknowns, ..SKETCH })
    }

    pub fn watched_calls(&mut self) -> Vec<Call> {
        let (calls, roots) = self.machine.watched();
        let mut positions = 0..;
        let mut argument = |position: usize| {
            let value = self.machine.roots(roots)[position];
            self.copy_for_message(value, Extent { nodes: 2000, forgives: true, ..PREFIX })
        };
        let call = |(function, count)| Call {
            function,
            arguments: positions.by_ref().take(count).map(&mut argument).collect(),
        };
        calls.into_iter().map(call).collect()
    }

    fn copy_for_message(&mut self, value: Value, extent: Extent) -> Graph {
        let (limits, steps) = (self.machine.limits, self.machine.steps);
        let memory = self.machine.bytes_in_use() + MESSAGE.memory;
        // A message that is made while another is being made gets no allowance of its own.
        let is_first = !std::mem::replace(&mut self.is_explaining, true);
        if is_first {
            self.machine.set_limits(Limits { fuel: steps.saturating_add(MESSAGE.fuel), memory, ..MESSAGE });
        }
        let graph = copy(self, value, extent);
        if is_first {
            self.machine.set_limits(limits);
            (self.machine.steps, self.is_explaining) = (steps, false);
        }
        graph.unwrap_or_else(|_| Graph::leaf(Label::Elided))
    }
}

fn copy(session: &mut Session, value: Value, extent: Extent) -> Result<Graph> {
    let values = session.machine.open_roots();
    session.machine.roots(values).push(value);
    let pending = VecDeque::from([Pending { value: 0, field: None, edge: None, layer: 0 }]);
    let mut copying =
        Copying { extent, graph: Graph::default(), values, pending, known: <_>::default(), shown: <_>::default() };
    let mut outcome = Ok(());
    while outcome.is_ok()
        && let Some(part) = copying.pending.pop_front()
    {
        let node = copying.copy_part(session, &part).unwrap_or_else(|error| {
            outcome = if extent.forgives { Ok(()) } else { Err(error) };
            Some(copying.add_node(&mut session.machine, Label::Elided, 0))
        });
        if let (Some(edge), Some(node)) = (part.edge, node) {
            copying.graph.edges[edge] = node;
        }
    }
    session.machine.close_roots(values);
    session.machine.borrowed -= NODE_BYTES * copying.graph.nodes.len();
    outcome.map(|()| copying.graph)
}

impl Copying<'_> {
    fn add_node(&mut self, machine: &mut Machine, label: Label, children: usize) -> NodeId {
        let Graph { nodes, edges } = &mut self.graph;
        machine.borrowed += NODE_BYTES;
        nodes.push((label, edges.len() as u32..(edges.len() + children) as u32));
        edges.resize(edges.len() + children, NodeId(0));
        NodeId(nodes.len() as u32 - 1)
    }

    /// `None` for a `♯` that is looked through.
    fn copy_part(&mut self, session: &mut Session, part: &Pending) -> Result<Option<NodeId>> {
        let extent = self.extent;
        session.machine.spend(NODE_STEPS)?;
        let value = session.machine.roots(self.values)[part.value];
        let mut value = session.evaluate(value, part.field)?;
        if value.is_moving() && successor::predecessor(&session.machine, value).is_some() {
            value = session.freeze(value)?;
        }
        if part.edge.is_some()
            && let Some(&unknown) = extent.unknowns.and_then(|unknowns| unknowns.get(&value))
        {
            return Ok(Some(self.add_node(&mut session.machine, Label::Unknown(unknown), 0)));
        } else if let Some(&node) = self.known.get(&value) {
            return Ok(Some(node));
        }
        let (mut layer, mut is_record) = (part.layer, false);
        let (label, parts): (Label, Values) = match session.machine.heap.view(value) {
            View::Literal(literal) => (Label::Literal(literal), Values::new()),
            View::Variable(variable) => (Label::Variable(session.logic.shown_number(variable)), Values::new()),
            _ if self.graph.nodes.len() >= extent.nodes => (Label::Elided, Values::new()),
            View::Closure(code, held) => match session.machine.program.code(code).name {
                Some(name) => (Label::Function(Some(name)), held.into()),
                None => (Label::Function(None), Values::new()),
            },
            View::Data(constructor, _) if session.machine.program.known.rationals.contains(&Some(constructor)) => {
                (Label::Rational(Box::new(session.rational(value)?)), Values::new())
            }
            View::Data(constructor, parts) => {
                (self.open(&session.machine.program, constructor, &mut layer), parts.into())
            }
            View::Object(code, _) => {
                let constructor = session.machine.program.code(code).record.ok_or(Halt::ILL_TYPED)?;
                is_record = true;
                (
                    self.open(&session.machine.program, constructor, &mut layer),
                    Values::from_elem(value, session.machine.program.constructor(constructor).arity),
                )
            }
            _ => (Label::Erased, Values::new()),
        };
        let (shown, is_looked_through) = match label {
            Label::Constructor(def) | Label::Function(Some(def)) => (
                self.shown_arguments(session.signature, def),
                extent.reading == Reading::Display && is_sharp(session.signature, def),
            ),
            _ => (Rc::default(), false),
        };
        let is_elided = label == Label::Elided;
        let parts =
            (0..).zip(parts).filter(|(position, _)| !is_elided && shown.get(*position as usize) != Some(&false));
        let first_edge = self.graph.edges.len();
        let node = (!is_looked_through).then(|| self.add_node(&mut session.machine, label, parts.clone().count()));
        for (number, (position, part_value)) in parts.enumerate() {
            let values = session.machine.roots(self.values);
            values.push(part_value);
            let edge = if is_looked_through { part.edge } else { Some(first_edge + number) };
            self.pending.push_back(Pending {
                value: values.len() - 1,
                field: is_record.then_some(position),
                edge,
                layer,
            });
        }
        if extent.shares
            && value.is_frozen()
            && let Some(node) = node
        {
            self.known.insert(value, node);
        }
        Ok(node)
    }

    /// The label for a constructor, unless it would open one coinductive record too many.
    fn open(&mut self, program: &Program, constructor: ConstructorId, layer: &mut u32) -> Label {
        let constructor = program.constructor(constructor);
        if constructor.record == Some(Induction::Coinductive) {
            if *layer == self.extent.layers || self.extent.records == 0 {
                return Label::Elided;
            }
            self.extent.records -= 1;
            *layer += 1;
        }
        Label::Constructor(constructor.def)
    }

    /// Which arguments are copied; any beyond the list are.
    fn shown_arguments(&mut self, signature: &Signature, id: DefId) -> Rc<[bool]> {
        if self.extent.reading == Reading::Exact {
            return Rc::default();
        }
        let list = || {
            let Some(def) = signature.def(id) else { return Rc::default() };
            let (parameters, context) = def.as_constructor().map_or((0, def.context_size), |it| (it.parameters, 0));
            let binders = (0..).zip(def.binders().skip(parameters as usize));
            binders.map(|(position, binder)| position >= context && binder.info.is_explicit()).collect()
        };
        self.shown.entry(id).or_insert_with(list).clone()
    }
}

/// Whether the constructor does nothing but delay, as `♯` and that of a sized `Thunk` do.
fn is_sharp(signature: &Signature, def: DefId) -> bool {
    let constructor = signature.def(def).and_then(|def| def.as_constructor());
    constructor.is_some_and(|it| {
        signature.is_builtin(it.owner, Builtin::Infinity) || (it.arity == 1 && is_sized_field(signature, def, 0))
    })
}
