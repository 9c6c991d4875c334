//! Reads a lazy value back as a finite graph, and stores it.
//!
//! A record defined by copatterns, or a `♯`, may go on making new objects for ever. Two of them are one
//! node if they have the same *key*: the same code, and captured values with the same keys. A key is
//! found by the same search as the value itself, except that it looks at what a record captures and
//! not at its fields, and so stays within what is on the heap. The search is Tarjan's ("Depth-first
//! search and linear graph algorithms"), which completes each component after all those below it.

use super::component::Component;
use super::error::{Cause, Result};
use super::locality::ValueMap;
use super::search::successor;
use super::session::Session;
use super::solve::gaussian;
use crate::core::Induction;
use crate::runtime::{ConstructorId, Fault, Halt, Header, Heap, Kind, Machine, Program, Roots, Value, Values, View};
use rustc_hash::FxHashSet;

/// What one node costs, in steps and in bytes, while it is read and once it is stored.
const NODE_STEPS: u64 = 10;
const NODE_BYTES: usize = 112;
pub(super) const STORED_BYTES: usize = 24;
/// The result of a constant function may always have this many nodes.
const PROBED_NODES: usize = 64;
/// Keys that nest records or functions more deeply than this are taken to be growing.
const GROWING_DEPTH: u32 = 8;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Aim {
    Value,
    Key,
}

struct Node {
    /// That of its frozen form.
    header: Header,
    /// Where its children are in `Search::children`.
    first_child: u32,
    /// The earliest open node that it is known to reach.
    low: u32,
    /// Its children are the fields of a record, and are found by projection.
    is_projected: bool,
    /// Its frozen form can take its place on the heap; a key with a record in it cannot.
    is_faithful: bool,
    frozen: Option<Value>,
}

struct Search {
    aim: Aim,
    nodes: Vec<Node>,
    /// The object of each node.
    objects: Roots,
    /// A child that has been visited is replaced by its frozen form, or by the symbol for an open node.
    children: Roots,
    /// Nodes by the address of their object, as of a number of collections.
    by_address: (u64, ValueMap<u32>),
    by_key: ValueMap<u32>,
    /// The nodes being visited, each with its next child.
    path: Vec<(u32, u32)>,
    open: Vec<u32>,
}

/// A search for a value, with the search for keys that serves it.
struct Reader {
    keys: Search,
    /// The search gives up beyond this many nodes.
    budget: usize,
    /// When keys keep growing, as in `f xs .tail = f (map not xs)`, captured values are frozen first,
    /// so that bisimilar ones get one key. This is tried whenever the graph has doubled, until it fails.
    settles_captures: bool,
    next_trial: usize,
}

impl Session<'_> {
    /// The one frozen value that is bisimilar to this one. A part that is a postulate or a hole stays a fault.
    pub fn freeze(&mut self, value: Value) -> Result<Value> {
        Ok(self.freeze_within(value, usize::MAX)?.ok_or(Halt::ILL_TYPED)?)
    }

    fn freeze_within(&mut self, value: Value, budget: usize) -> Result<Option<Value>> {
        let value = self.force_or_fault(value, None)?;
        if let Some(frozen) = self.leaf(value)? {
            return Ok(Some(frozen));
        }
        let mut search = Search::new(&mut self.machine, Aim::Value);
        let next_trial = if budget == usize::MAX { 64 } else { usize::MAX };
        let mut reader =
            Reader { keys: Search::new(&mut self.machine, Aim::Key), budget, settles_captures: false, next_trial };
        let frozen = search.explore(self, Some(&mut reader), value);
        self.machine.borrowed -= NODE_BYTES * (search.nodes.len() + reader.keys.nodes.len());
        self.machine.close_roots(search.objects);
        frozen
    }

    fn force_or_fault(&mut self, value: Value, field: Option<u32>) -> Result<Value> {
        self.evaluate(value, field).or_else(|error| {
            let fault = error.fault().and_then(|fault| self.machine.program.known_fault(fault));
            self.has_frozen_fault |= fault.is_some();
            fault.ok_or(error)
        })
    }

    /// The frozen form of an evaluated value that has no parts to visit.
    fn leaf(&mut self, value: Value) -> Result<Option<Value>> {
        if let Some(symbol) = value.as_symbol() {
            let number = gaussian::inspect(self, symbol, None)?;
            return self.freeze(number).map(Some);
        } else if !value.is_moving() {
            // A variable inside may have been bound since.
            return Ok((!value.is_frozen() || !self.logic.is_open(value)).then_some(value));
        }
        let View::Literal(literal) = self.machine.heap.view(value) else { return Ok(None) };
        self.machine.spend(crate::core::Datum::Lit(literal.clone()).words() / 8)?;
        let frozen = self.machine.heap.frozen_literal(literal);
        self.machine.heap.replace(value, frozen);
        Ok(Some(frozen))
    }

    pub fn intern(&mut self, header: Header, children: &[Value]) -> Result<Value> {
        if let Some(number) = successor::folded(&mut self.machine, header, children) {
            return Ok(number);
        }
        let new = self.machine.heap.next_frozen(0);
        let frozen = self.store.intern(&mut self.machine.heap, header, children);
        self.machine.borrowed += if frozen == new { STORED_BYTES } else { 0 };
        self.logic.note_parts(&self.machine, &[frozen]);
        self.machine.spend(NODE_STEPS / 2)?;
        Ok(frozen)
    }
}

impl Search {
    fn new(machine: &mut Machine, aim: Aim) -> Search {
        Search {
            aim,
            nodes: Vec::new(),
            objects: machine.open_roots(),
            children: machine.open_roots(),
            by_address: (machine.collections, ValueMap::default()),
            by_key: ValueMap::default(),
            path: Vec::new(),
            open: Vec::new(),
        }
    }

    /// `root` is evaluated. A search for a value has a reader, and one for a key has none.
    fn explore(
        &mut self,
        session: &mut Session,
        mut reader: Option<&mut Reader>,
        root: Value,
    ) -> Result<Option<Value>> {
        let root = self.node_for(session, reader.as_deref_mut(), root)?;
        while let Some(&(number, position)) = self.path.last() {
            if reader.as_ref().is_some_and(|reader| self.nodes.len() > reader.budget) {
                return Ok(None);
            }
            let node = &self.nodes[number as usize];
            if position as usize == node.header.size() {
                self.path.pop();
                if node.low == number {
                    self.complete(session, number)?;
                }
                self.attach(session, Value::symbol(number));
                continue;
            }
            let child = if node.is_projected {
                let record = session.machine.roots(self.objects)[number as usize];
                session.force_or_fault(record, Some(position))?
            } else {
                let child = session.machine.roots(self.children)[(node.first_child + position) as usize];
                session.force_or_fault(child, None)?
            };
            let depth = self.path.len();
            let child = self.node_for(session, reader.as_deref_mut(), child)?;
            if self.path.len() == depth {
                self.attach(session, child);
            }
        }
        Ok(root.as_symbol().map_or(Some(root), |number| self.nodes[number as usize].frozen))
    }

    /// Makes a frozen value, or the node that a symbol numbers, the next child of the node being visited.
    fn attach(&mut self, session: &mut Session, mut child: Value) {
        let Some((parent, position)) = self.path.last_mut() else { return };
        if let Some(number) = child.as_symbol() {
            let Node { low, is_faithful, frozen, .. } = self.nodes[number as usize];
            let parent = &mut self.nodes[*parent as usize];
            parent.is_faithful &= self.aim == Aim::Value || (is_faithful && frozen.is_some());
            match frozen {
                Some(frozen) => child = frozen,
                None => parent.low = parent.low.min(low),
            }
        }
        session.machine.roots(self.children)[(self.nodes[*parent as usize].first_child + *position) as usize] = child;
        *position += 1;
    }

    /// The frozen form of an evaluated value, or the symbol for its node. A new node goes on the path.
    fn node_for(&mut self, session: &mut Session, reader: Option<&mut Reader>, mut value: Value) -> Result<Value> {
        if let Some(frozen) = session.leaf(value)? {
            return Ok(frozen);
        }
        let number = self.nodes.len() as u32;
        let mut projected = None;
        let known = if let (Some(reader), View::Object(code, _)) = (reader, session.machine.heap.view(value)) {
            (projected, session.last_maker) =
                (session.machine.program.code(code).record, session.machine.program.code(code).owner);
            session.machine.roots(self.objects).push(value);
            let key = reader.key(session, self.objects, self.nodes.len());
            value =
                session.machine.roots(self.objects).pop().map_or(value, |moved| session.machine.heap.resolve(moved));
            let key = key?;
            if !value.is_moving() {
                return Ok(value);
            }
            // Two records that make their own choices may differ, whatever they capture.
            if session.logic.chooses(key) {
                *self.addresses(session).entry(value).or_insert(number)
            } else {
                *self.by_key.entry(key).or_insert(number)
            }
        } else {
            *self.addresses(session).entry(value).or_insert(number)
        };
        if known != number {
            return Ok(Value::symbol(known));
        }

        let (header, words) = session.machine.heap.object(value).ok_or(Halt::ILL_TYPED)?;
        let (header, children) = match projected {
            Some(record) => {
                (Header::new(Kind::Data, record.0, header.memos()), Values::from_elem(Value::ERASED, header.memos()))
            }
            None => (
                Header::new(header.kind(), header.label(), header.size() - header.memos()),
                words[header.memos()..].into(),
            ),
        };
        let first_child = session.machine.roots(self.children).len() as u32;
        session.machine.roots(self.children).extend(children);
        session.machine.roots(self.objects).push(value);
        let (is_projected, is_faithful) = (projected.is_some(), header.kind() != Kind::Object);
        self.nodes.push(Node { header, first_child, low: number, is_projected, is_faithful, frozen: None });
        self.path.push((number, 0));
        self.open.push(number);
        session.machine.borrowed += NODE_BYTES;
        session.machine.spend(NODE_STEPS + header.size() as u64 / 2)?;
        Ok(Value::symbol(number))
    }

    fn addresses(&mut self, session: &mut Session) -> &mut ValueMap<u32> {
        let (collections, addresses) = &mut self.by_address;
        if std::mem::replace(collections, session.machine.collections) != session.machine.collections {
            addresses.clear();
            let objects = session.machine.roots(self.objects).iter().zip(&self.nodes).zip(0..);
            let keeps_all = session.logic.is_in_use();
            let by_address =
                objects.filter(|((object, node), _)| keeps_all || (object.is_moving() && !node.is_projected));
            addresses.extend(by_address.map(|((object, _), number)| (*object, number)));
        }
        addresses
    }

    /// Stores the open nodes from `first` on, which form a component.
    fn complete(&mut self, session: &mut Session, first: u32) -> Result<()> {
        let start = self.open.partition_point(|&number| number < first);
        let members = &self.open[start..];
        let all = session.machine.roots(self.children);
        let children = |node: &Node| node.first_child as usize..node.first_child as usize + node.header.size();
        let head = &self.nodes[first as usize];
        let frozen: Values = if all[children(head)].iter().all(|child| child.as_symbol().is_none()) {
            let children = Values::from_slice(&all[children(head)]);
            Values::from_elem(session.intern(head.header, &children)?, 1)
        } else {
            (0..).zip(members).for_each(|(place, &number)| self.nodes[number as usize].low = place);
            let inner =
                |child: &Value| child.as_symbol().map_or(*child, |it| Value::symbol(self.nodes[it as usize].low));
            let mut component = Component::default();
            for node in members.iter().map(|&number| &self.nodes[number as usize]) {
                component.push(node.header, all[children(node)].iter().map(inner));
            }
            refuse_inductive_cycle(&session.machine.program, &component)?;
            let frozen = session.store.intern_component(&mut session.machine.heap, &component);
            session.logic.note_parts(&session.machine, &frozen);
            session.machine.borrowed += STORED_BYTES * members.len();
            session.machine.spend(std::mem::take(&mut session.store.work) * NODE_STEPS / 2)?;
            frozen.into()
        };
        for (number, frozen) in self.open.drain(start..).zip(frozen) {
            let node = &mut self.nodes[number as usize];
            node.frozen = Some(frozen);
            let object = session.machine.roots(self.objects)[number as usize];
            if node.is_faithful && object.is_moving() {
                session.machine.heap.replace(object, frozen);
            }
        }
        Ok(())
    }
}

impl Reader {
    /// The key of the record that is `objects[size]`, in a graph of that size.
    fn key(&mut self, session: &mut Session, objects: Roots, size: usize) -> Result<Value> {
        let mut keys = Values::new();
        loop {
            let record = session.machine.roots(objects)[size];
            let View::Object(code, captured) = session.machine.heap.view(record) else { return Ok(record) };
            let Some(&capture) = captured.get(keys.len()) else {
                let key = session.intern(Header::new(Kind::Object, code.0, keys.len()), &keys)?;
                if size >= self.next_trial {
                    self.next_trial = 2 * size;
                    self.settles_captures |= is_growing(&session.machine.heap, key);
                }
                return Ok(key);
            };
            if (self.settles_captures || self.budget != usize::MAX)
                && let Some(key) = constant_function(session, capture, size.max(PROBED_NODES))?
            {
                keys.push(key);
                continue;
            }
            // The record may have moved meanwhile.
            let record = session.machine.roots(objects)[size];
            let View::Object(_, captured) = session.machine.heap.view(record) else { return Ok(record) };
            let capture = captured[keys.len()];
            if self.settles_captures {
                let frozen = session.freeze_within(capture, size)?;
                self.settles_captures = frozen.is_some();
                keys.extend(frozen);
            } else {
                let capture = session.force_or_fault(capture, None)?;
                keys.push(self.keys.explore(session, None, capture)?.ok_or(Halt::ILL_TYPED)?);
            }
        }
    }
}

/// The key of a function that does not use its argument, which is made of its one result. So `const x` and
/// `const x ∘ suc` have one key, and `tabulate (const x)` closes its cycle.
fn constant_function(session: &mut Session, value: Value, budget: usize) -> Result<Option<Value>> {
    let function = session.force_or_fault(value, None)?;
    if session.machine.program.has_variables || !matches!(session.machine.heap.view(function), View::Closure(..)) {
        return Ok(None);
    }
    let untouchable = session.machine.program.known_fault(Fault::Abandoned).ok_or(Halt::ILL_TYPED)?;
    let call = session.application(function, untouchable);
    let Some(result) = session.freeze_within(call, budget)? else { return Ok(None) };
    let (mut pending, mut seen) = (vec![result], FxHashSet::default());
    while let Some(part) = pending.pop() {
        session.machine.spend(1)?;
        if matches!(session.machine.heap.view(part), View::Fault(_)) {
            return Ok(None);
        } else if seen.insert(part) {
            pending.extend(session.machine.heap.object(part).map_or(&[][..], |(_, parts)| parts));
        }
    }
    session.intern(Header::new(Kind::Thunk, session.machine.program.application.0, 1), &[result]).map(Some)
}

fn is_growing(heap: &Heap, key: Value) -> bool {
    const LOOKS: usize = 4096;
    let (mut pending, mut seen) = (vec![(key, 0)], FxHashSet::default());
    while seen.len() < LOOKS
        && let Some((key, depth)) = pending.pop()
    {
        if depth > GROWING_DEPTH {
            return true;
        } else if let Some((header, parts)) = heap.object(key)
            && seen.insert(key)
        {
            pending.extend(
                parts
                    .iter()
                    .map(|&part| (part, depth + u32::from(matches!(header.kind(), Kind::Object | Kind::Closure)))),
            );
        }
    }
    false
}

/// Every cycle must pass a coinductive record or a function. Inductive nodes that no other
/// points to are peeled off; any that remain lie on or behind an inductive cycle.
fn refuse_inductive_cycle(program: &Program, component: &Component) -> Result<()> {
    let constructor = |number: usize| {
        let header = component.node(number).0;
        let constructor = (header.kind() == Kind::Data).then(|| program.constructor(ConstructorId(header.label())));
        constructor.filter(|constructor| constructor.record != Some(Induction::Coinductive))
    };
    let inductive = || (0..component.len()).filter(|&number| constructor(number).is_some());
    let children =
        |number: usize| component.node(number).1.iter().filter_map(|child| Some(child.as_symbol()? as usize));
    let mut parents = vec![0u32; component.len()];
    inductive().flat_map(children).for_each(|child| parents[child] += 1);
    let mut peeled: Vec<usize> = inductive().filter(|&number| parents[number] == 0).collect();
    while let Some(number) = peeled.pop() {
        for child in children(number) {
            parents[child] -= 1;
            if parents[child] == 0 && constructor(child).is_some() {
                peeled.push(child);
            }
        }
    }
    match inductive().find(|&number| parents[number] > 0).and_then(constructor) {
        Some(constructor) => Err(Cause::InductiveCycle(constructor.def).into()),
        None => Ok(()),
    }
}
