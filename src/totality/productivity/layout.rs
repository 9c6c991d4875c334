//! What a depth means for a type: which parts of a value are shallower, which are elements, and which
//! must be whole.
//!
//! This is the only use that the analysis makes of types, and soundness does not rest on it: any
//! layout will do, as long as building a value and taking it apart go by the same one.

use crate::base::{ArgInfo, Builtin, DefId};
use crate::core::{
    Blocker, DefKind, Depth, Evaluator, Field, Level, Needs, Node, Offset, Record, Shape, Val, Value, arguments,
};
use rustc_hash::FxHashMap;
use std::rc::Rc;

/// Types are read only this far.
const DEEPEST: u32 = 48;

/// A shape, relative to a depth and to the shapes of parameters.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Layout {
    Whole,
    /// The elements of a recursive part lie as much deeper in the value as that part does.
    Parameter {
        position: usize,
        offset: i32,
    },
    Function(Box<Layout>),
    /// With no `offset`, its own depth has no bound.
    Typed {
        head: DefId,
        offset: Option<i32>,
        parameters: Vec<Layout>,
    },
}

/// Which coinductive types share the depth of what is being described.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Reach {
    /// Only those of the same recursive family.
    Family,
    /// Each that is not inside another.
    Outermost,
    /// Their elements too.
    Throughout,
}

#[derive(Clone, Copy)]
struct Reading {
    reach: Reach,
    family: Option<DefId>,
    parameters: u32,
    offset: i32,
    element_offset: i32,
    fuel: u32,
}

pub(super) struct FunctionLayout {
    pub arguments: Vec<Val>,
    pub result_type: Val,
    pub result: Layout,
}

/// The signature sees every body, so that a layout is the same wherever it is read.
pub(super) struct Layouts<'a> {
    evaluator: Evaluator<'a>,
    constructors: FxHashMap<DefId, Rc<[Layout]>>,
    guarded: FxHashMap<DefId, bool>,
    has_depth: FxHashMap<DefId, bool>,
    values: FxHashMap<DefId, Rc<[bool]>>,
}

impl<'a> Layouts<'a> {
    pub fn new(evaluator: Evaluator<'a>) -> Layouts<'a> {
        let (constructors, guarded, has_depth, values) = Default::default();
        Layouts { evaluator, constructors, guarded, has_depth, values }
    }

    pub fn function(&mut self, id: DefId, given: &[Option<Val>], reach: Reach) -> FunctionLayout {
        let (arguments, result_type) = self.telescope(id, given);
        FunctionLayout { arguments, result: self.of_type(&result_type, reach), result_type }
    }

    pub fn of_type(&mut self, ty: &Val, reach: Reach) -> Layout {
        self.read(ty, Reading { reach, family: None, parameters: 0, offset: 0, element_offset: 0, fuel: DEEPEST })
    }

    /// The layouts of the arguments of a constructor, or of the fields of its record.
    pub fn constructor(&mut self, id: DefId) -> Rc<[Layout]> {
        if let Some(known) = self.constructors.get(&id) {
            return known.clone();
        }
        let owner = self.evaluator.sig.def(id).and_then(|def| def.as_constructor()).map(|it| it.owner);
        let reach = if owner.is_some_and(|owner| self.is_guarded(owner)) { Reach::Family } else { Reach::Throughout };
        let layouts: Rc<[Layout]> = self.read_constructor(id, reach).into();
        self.constructors.entry(id).or_insert(layouts).clone()
    }

    /// The fields of a coinductive record that lead straight to the same record.
    pub fn lazy_fields(&mut self, id: DefId) -> Box<[Field]> {
        let Some(record) = self.evaluator.sig.record(id).filter(|it| it.is_coinductive()) else { return [].into() };
        let layouts = self.constructor(record.constructor);
        let fields = record.fields.iter().zip(layouts.iter());
        fields.filter(|(_, layout)| layout.head() == Some(id)).map(|((_, field), _)| *field).collect()
    }

    fn telescope(&self, id: DefId, given: &[Option<Val>]) -> (Vec<Val>, Val) {
        let (mut ty, mut domains) = (self.evaluator.type_of_def(id), Vec::new());
        while let Some((domain, codomain)) = self.evaluator.as_pi(&ty) {
            let argument = given.get(domains.len()).cloned().flatten();
            ty = self
                .evaluator
                .instantiate(&codomain, argument.unwrap_or_else(|| Val::var(Level(domains.len() as u32))));
            domains.push(domain);
        }
        (domains, ty)
    }

    fn read_constructor(&mut self, id: DefId, reach: Reach) -> Vec<Layout> {
        let signature = self.evaluator.sig;
        let Some(constructor) = signature.def(id).and_then(|def| def.as_constructor()) else { return Vec::new() };
        let family = signature.def(constructor.owner).and_then(|def| def.facts.cycle);
        let offset = -i32::from(self.is_coinductive(constructor.owner));
        let reading =
            Reading { reach, family, parameters: constructor.parameters, offset, element_offset: 0, fuel: DEEPEST };
        let domains = self.telescope(id, &[]).0;
        domains.iter().skip(constructor.parameters as usize).map(|domain| self.read(domain, reading)).collect()
    }

    fn read(&mut self, ty: &Val, reading: Reading) -> Layout {
        let Some(fuel) = reading.fuel.checked_sub(1) else { return Layout::Whole };
        let (evaluator, reading) = (self.evaluator, Reading { fuel, ..reading });
        let under = |closure| evaluator.instantiate(closure, evaluator.budget.unseen_variable());
        let ty = evaluator.whnf(ty);
        match &*ty {
            Value::Lam(family) => self.read(&under(family), reading),
            Value::Pi(_, codomain) => match self.read(&under(codomain), reading) {
                Layout::Whole => Layout::Whole,
                result => Layout::Function(Box::new(result)),
            },
            Value::Var(level, _) if level.0 < reading.parameters => {
                Layout::Parameter { position: level.position(), offset: reading.element_offset }
            }
            // A family that a function defines, before its indices.
            Value::Def(_) if evaluator.blocker(&ty) == Blocker::Underapplied => {
                self.read(&evaluator.apply(ty.clone(), ArgInfo::EXPLICIT, evaluator.budget.unseen_variable()), reading)
            }
            Value::Def(call) => self.read_applied(call.def, arguments(&call.elims()).cloned().collect(), reading),
            _ => Layout::Whole,
        }
    }

    fn read_applied(&mut self, head: DefId, arguments: Vec<Val>, reading: Reading) -> Layout {
        let Some(count) = self.parameter_count(head) else { return Layout::Whole };
        let cycle = self.evaluator.sig.def(head).and_then(|def| def.facts.cycle);
        let is_kin = reading.family.is_some() && cycle == reading.family;
        let is_delay = !is_kin && self.is_delay(head);
        let is_reached = !is_kin && reading.reach != Reach::Family && self.has_depth(head);
        let element_offset = if is_kin { reading.offset } else { reading.element_offset };
        let inner = Reading { offset: reading.offset - i32::from(is_delay), element_offset, ..reading };
        let stops = is_reached && !is_delay && reading.reach == Reach::Outermost;
        let values = self.value_arguments(head);
        let is_read = |position: usize| !stops && values.get(position) != Some(&true);
        let read = |position| {
            arguments.get(position).filter(|_| is_read(position)).map_or(Layout::Whole, |it| self.read(it, inner))
        };
        let parameters: Vec<Layout> = (0..count).map(read).collect();
        let delays_depth = is_delay && parameters.iter().any(|parameter| !parameter.measured_heads().is_empty());
        let offset = (is_kin || is_reached || delays_depth).then_some(reading.offset);
        if offset.is_none() && parameters.iter().all(|parameter| *parameter == Layout::Whole) {
            return Layout::Whole;
        }
        Layout::Typed { head, offset, parameters }
    }

    /// Which arguments of a type are no types or families, like the sides of an equation. They may be long to compute.
    fn value_arguments(&mut self, id: DefId) -> Rc<[bool]> {
        if let Some(known) = self.values.get(&id) {
            return known.clone();
        }
        let evaluator = self.evaluator;
        let is_value = |ty: &Val| !matches!(&*evaluator.whnf(ty), Value::Sort(_) | Value::Pi(..));
        let values = self.telescope(id, &[]).0.iter().map(is_value).collect();
        self.values.entry(id).or_insert(values).clone()
    }

    pub fn parameter_count(&self, id: DefId) -> Option<usize> {
        match &self.evaluator.sig.def(id)?.kind {
            DefKind::Data(data) => Some(data.parameters as usize),
            DefKind::Record(record) => Some(record.parameters as usize),
            _ => None,
        }
    }

    pub fn is_coinductive(&self, id: DefId) -> bool {
        self.evaluator.sig.record(id).is_some_and(|record| record.is_coinductive())
    }

    /// `∞`, or its counterpart in sized types: a coinductive record that is not recursive and whose
    /// fields take a smaller size. The size says only that the record is meant as a delay.
    fn is_delay(&self, id: DefId) -> bool {
        let signature = self.evaluator.sig;
        let takes_a_size = |record: &Record| {
            let mut found = false;
            signature.def(record.constructor).into_iter().for_each(|def| {
                def.ty.walk(0, &mut |term, _| {
                    found |= matches!(term.node(), Node::Def(id, _) if signature.is_builtin(*id, Builtin::SizeLess));
                });
            });
            found
        };
        signature.is_builtin(id, Builtin::Infinity)
            || (self.is_coinductive(id)
                && signature.def(id).is_some_and(|def| !def.facts.is_recursive)
                && signature.record(id).is_some_and(takes_a_size))
    }

    /// The recursion of its family passes through a coinductive record.
    fn is_guarded(&mut self, id: DefId) -> bool {
        if let Some(&known) = self.guarded.get(&id) {
            return known;
        }
        let (family, heads) = self.survey(id, Reach::Family);
        let is_guarded = self.is_coinductive(id) || heads.iter().any(|&head| self.is_coinductive(head));
        self.guarded.extend(family.into_iter().map(|member| (member, is_guarded)));
        is_guarded
    }

    /// It is guarded, or it holds values of types that are.
    fn has_depth(&mut self, id: DefId) -> bool {
        if let Some(&known) = self.has_depth.get(&id) {
            return known;
        }
        let involves_coinduction =
            self.evaluator.sig.def(id).is_some_and(|def| super::signatures::involves_coinduction(def));
        self.has_depth.insert(id, false);
        let has_depth = involves_coinduction
            && (self.is_guarded(id) || {
                let (family, heads) = self.evaluator.budget.deeper(|| self.survey(id, Reach::Throughout));
                heads.iter().any(|head| !family.contains(head))
            });
        self.has_depth.insert(id, has_depth);
        has_depth
    }

    /// The members of its family that a type leads to, and the types whose depth they measure.
    fn survey(&mut self, id: DefId, reach: Reach) -> (Vec<DefId>, Vec<DefId>) {
        let signature = self.evaluator.sig;
        let cycle = |id| signature.def(id).and_then(|def| def.facts.cycle);
        let (mut family, mut heads, mut next) = (vec![id], Vec::new(), 0);
        while let Some(&member) = family.get(next) {
            next += 1;
            let constructors = match signature.def(member).map(|def| &def.kind) {
                Some(DefKind::Data(data)) => &data.constructors[..],
                Some(DefKind::Record(record)) => std::slice::from_ref(&record.constructor),
                _ => &[],
            };
            for &constructor in constructors {
                for head in self.read_constructor(constructor, reach).iter().flat_map(Layout::measured_heads) {
                    heads.push(head);
                    if cycle(head).is_some() && cycle(head) == cycle(id) && !family.contains(&head) {
                        family.push(head);
                    }
                }
            }
        }
        (family, heads)
    }
}

/// The greatest depth and parameters at which some parts fit their layouts.
pub(super) struct Fit {
    pub depth: Depth,
    pub parameters: Vec<Shape>,
}

impl Layout {
    /// The type that it ends in.
    pub fn head(&self) -> Option<DefId> {
        match self {
            Layout::Function(result) => result.head(),
            Layout::Typed { head, .. } => Some(*head),
            Layout::Whole | Layout::Parameter { .. } => None,
        }
    }

    fn measured_heads(&self) -> Vec<DefId> {
        match self {
            Layout::Function(result) => result.measured_heads(),
            Layout::Typed { head, offset, parameters } => {
                offset.map(|_| *head).into_iter().chain(parameters.iter().flat_map(Layout::measured_heads)).collect()
            }
            Layout::Whole | Layout::Parameter { .. } => Vec::new(),
        }
    }

    pub fn at(&self, depth: &Depth, elements: &[Shape]) -> Shape {
        match self {
            Layout::Whole => Shape::Whole,
            Layout::Parameter { position, offset } => elements[*position].map_depths(&mut |depth| depth.plus(*offset)),
            Layout::Function(result) => Shape::function(result.at(depth, elements)),
            Layout::Typed { head, offset, parameters } => {
                let parameters = parameters.iter().map(|parameter| parameter.at(depth, elements)).collect();
                Shape::typed(*head, offset.map(|offset| depth.plus(offset)).unwrap_or_default(), parameters, false)
            }
        }
    }

    /// The converse of `at`: lowers `fit` until `shape` has this layout. What has no place must be whole.
    pub fn admit(&self, shape: &Shape, fit: &mut Fit, needs: &mut Needs) {
        match (self, shape) {
            (_, Shape::Whole) => {}
            (Layout::Parameter { position, offset }, _) => {
                let known = std::mem::replace(&mut fit.parameters[*position], Shape::Whole);
                fit.parameters[*position] = known.either(&shape.map_depths(&mut |depth| depth.plus(-offset)), needs);
            }
            (Layout::Function(layout), Shape::Function(result)) => layout.admit(result, fit, needs),
            (Layout::Typed { head, offset, parameters }, Shape::Typed(typed)) if *head == typed.head => {
                match offset {
                    Some(offset) => fit.depth.lower(&typed.depth, Offset::By(-offset)),
                    None => needs.add(&typed.depth, Offset::Lost),
                }
                parameters.iter().zip(&typed.parameters).for_each(|(layout, shape)| layout.admit(shape, fit, needs));
            }
            _ => needs.add_whole(shape),
        }
    }
}
