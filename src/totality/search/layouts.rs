//! Chooses the layouts of a certificate by reading types. This is the only use that the search makes of types.

use crate::base::{Builtin, DefId};
use crate::kernel::depth::Layout;
use crate::kernel::eval::{CallState, Evaluator, FunctionType, Val, Value, VariableId};
use crate::kernel::{Elim, Limited, Term};
use rustc_hash::FxHashMap;
use std::collections::BTreeMap;
use std::rc::Rc;

/// Types are read only this far.
const DEEPEST: u8 = 32;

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
struct Reading<'p> {
    reach: Reach,
    family: Option<DefId>,
    parameters: &'p [Option<VariableId>],
    loss: u8,
    /// The elements of a recursive part lie as much deeper in the value as that part does.
    element_loss: u8,
    fuel: u8,
}

pub(super) struct Layouts<'a> {
    /// It sees every body, so that a layout is the same wherever it is read.
    pub ev: Evaluator<'a>,
    size_less: Option<DefId>,
    constructors: BTreeMap<DefId, Rc<[Layout]>>,
    guarded: FxHashMap<DefId, bool>,
    has_depth: FxHashMap<DefId, bool>,
    values: FxHashMap<DefId, Rc<[bool]>>,
}

/// An argument of a function, and its type.
pub(super) struct Argument<'a> {
    pub value: Val<'a>,
    pub ty: Val<'a>,
}

impl<'a> Layouts<'a> {
    pub fn new(ev: Evaluator<'a>, size_less: Option<DefId>) -> Layouts<'a> {
        let (constructors, guarded, has_depth, values) = Default::default();
        Layouts { ev, size_less, constructors, guarded, has_depth, values }
    }

    /// Those of the constructors that have been asked about.
    pub fn chosen(self) -> Vec<(DefId, Vec<Layout>)> {
        self.constructors.into_iter().map(|(constructor, layouts)| (constructor, layouts.to_vec())).collect()
    }

    pub fn of_type(&mut self, ty: &Val<'a>, reach: Reach) -> Limited<Layout> {
        self.read(ty, Reading { reach, family: None, parameters: &[], loss: 0, element_loss: 0, fuel: DEEPEST })
    }

    /// The layouts of the arguments of a constructor, or of the fields of its record.
    pub fn constructor(&mut self, id: DefId) -> Limited<Rc<[Layout]>> {
        if let Some(known) = self.constructors.get(&id) {
            return Ok(known.clone());
        }
        let is_guarded = self.ev.env.constructor(id).map_or(Ok(false), |it| self.is_guarded(it.owner))?;
        let layouts = self.read_constructor(id, if is_guarded { Reach::Family } else { Reach::Throughout })?;
        Ok(self.constructors.entry(id).or_insert(layouts.into()).clone())
    }

    /// The arguments of a definition and its result type. Those that are not `given` are variables.
    pub fn telescope(&self, id: DefId, given: &[Option<Val<'a>>]) -> Limited<(Vec<Argument<'a>>, Val<'a>)> {
        let (mut ty, mut arguments) = (self.ev.type_of_def(id), Vec::new());
        while let Some(function) = self.ev.as_pi(&ty)? {
            let value =
                given.get(arguments.len()).cloned().flatten().unwrap_or_else(|| self.ev.fresh(function.domain()));
            arguments.push(Argument { value: value.clone(), ty: function.domain() });
            ty = function.codomain(value);
        }
        Ok((arguments, ty))
    }

    fn cycle(&self, id: DefId) -> Option<DefId> {
        self.ev.env.get(id)?.facts.cycle
    }

    fn read_constructor(&mut self, id: DefId, reach: Reach) -> Limited<Vec<Layout>> {
        let Some(constructor) = self.ev.env.constructor(id) else { return Ok(Vec::new()) };
        let (arguments, count) = (self.telescope(id, &[])?.0, constructor.parameters as usize);
        let parameters: Vec<_> = arguments.iter().take(count).map(|it| Some(it.value.as_variable()?.id)).collect();
        let (family, loss) = (self.cycle(constructor.owner), u8::from(self.ev.env.is_coinductive(constructor.owner)));
        let reading = Reading { reach, family, parameters: &parameters, loss, element_loss: 0, fuel: DEEPEST };
        arguments.iter().skip(count).map(|argument| self.read(&argument.ty, reading)).collect()
    }

    fn read(&mut self, ty: &Val<'a>, reading: Reading) -> Limited<Layout> {
        let Some(fuel) = reading.fuel.checked_sub(1) else { return Ok(Layout::Whole) };
        let (ty, reading) = (self.ev.whnf(ty)?, Reading { fuel, ..reading });
        let any = self.ev.fresh(Val::hole());
        Ok(match &*ty {
            // A family of types, before its indices.
            Value::Lam(..) => self.read(&ty.apply(any), reading)?,
            Value::Call(call) if call.state == CallState::Underapplied => self.read(&ty.apply(any), reading)?,
            Value::Call(call) => {
                self.read_applied(call.name.def, call.spine.iter().filter_map(Elim::argument).collect(), reading)?
            }
            Value::Var(variable, _)
                if let Some(position) = reading.parameters.iter().position(|it| *it == Some(variable.id)) =>
            {
                Layout::Parameter { position, loss: reading.element_loss }
            }
            _ => match FunctionType::of(&ty).map(|function| self.read(&function.codomain(any), reading)).transpose()? {
                None | Some(Layout::Whole) => Layout::Whole,
                Some(result) => Layout::Function(Box::new(result)),
            },
        })
    }

    fn read_applied(&mut self, head: DefId, arguments: Vec<&Val<'a>>, reading: Reading) -> Limited<Layout> {
        let Some((count, _)) = self.ev.env.declaration(head).and_then(|it| it.as_type()) else {
            return Ok(Layout::Whole);
        };
        let is_kin = reading.family.is_some() && self.cycle(head) == reading.family;
        let is_delay = !is_kin && self.is_delay(head)?;
        let is_reached = !is_kin && reading.reach != Reach::Family && self.has_depth(head)?;
        let element_loss = if is_kin { reading.loss } else { reading.element_loss };
        let inner = Reading { loss: reading.loss + u8::from(is_delay), element_loss, ..reading };
        let stops = is_reached && !is_delay && reading.reach == Reach::Outermost;
        let values = self.value_arguments(head)?;
        let read = |position: usize| match arguments.get(position) {
            Some(argument) if !stops && values.get(position) != Some(&true) => self.read(argument, inner),
            _ => Ok(Layout::Whole),
        };
        let parameters: Vec<Layout> = (0..count).map(read).collect::<Limited<_>>()?;
        let delays_depth = is_delay && parameters.iter().any(|parameter| !measured_heads(parameter).is_empty());
        let loss = (is_kin || is_reached || delays_depth).then_some(reading.loss);
        let is_whole = loss.is_none() && parameters.iter().all(|parameter| *parameter == Layout::Whole);
        Ok(if is_whole { Layout::Whole } else { Layout::Typed { head, loss, parameters } })
    }

    /// Which arguments of a type are no types or families, like the sides of an equation. They may be long to compute.
    fn value_arguments(&mut self, id: DefId) -> Limited<Rc<[bool]>> {
        if let Some(known) = self.values.get(&id) {
            return Ok(known.clone());
        }
        let is_value =
            |argument: &Argument<'a>| Ok(!matches!(&*self.ev.whnf(&argument.ty)?, Value::Sort(_) | Value::Pi(..)));
        let values = self.telescope(id, &[])?.0.iter().map(is_value).collect::<Limited<_>>()?;
        Ok(self.values.entry(id).or_insert(values).clone())
    }

    /// `∞`, or its counterpart in sized types: a coinductive record that is not recursive and whose fields take a
    /// smaller size. The size says only that the record is meant as a delay.
    fn is_delay(&self, id: DefId) -> Limited<bool> {
        let env = self.ev.env;
        let mut is_delay = env.is_builtin(id, Builtin::Infinity);
        if let Some(record) = env.record(id).filter(|record| record.is_coinductive())
            && env.get(id).is_some_and(|it| !it.facts.is_recursive)
            && let Some(constructor) = env.declaration(record.constructor)
        {
            let mut note = |term: &Term, _| is_delay |= matches!(term, Term::Def(id, _) if Some(*id) == self.size_less);
            self.ev.budget.walk(&constructor.ty, 0, &mut note)?;
        }
        Ok(is_delay)
    }

    /// The recursion of its family passes through a coinductive record.
    fn is_guarded(&mut self, id: DefId) -> Limited<bool> {
        if let Some(&known) = self.guarded.get(&id) {
            return Ok(known);
        }
        let (family, heads) = self.survey(id, Reach::Family)?;
        let is_guarded = heads.into_iter().chain([id]).any(|head| self.ev.env.is_coinductive(head));
        self.guarded.extend(family.into_iter().map(|member| (member, is_guarded)));
        Ok(is_guarded)
    }

    /// It is guarded, or it holds values of types that are.
    fn has_depth(&mut self, id: DefId) -> Limited<bool> {
        if let Some(&known) = self.has_depth.get(&id) {
            return Ok(known);
        }
        self.has_depth.insert(id, false);
        let has_depth = self.is_guarded(id)? || {
            let (family, heads) = crate::base::stack::deeper(|| self.survey(id, Reach::Throughout))?;
            heads.iter().any(|head| !family.contains(head))
        };
        self.has_depth.insert(id, has_depth);
        Ok(has_depth)
    }

    /// The members of its family that a type leads to, and the types whose depth they measure.
    fn survey(&mut self, id: DefId, reach: Reach) -> Limited<(Vec<DefId>, Vec<DefId>)> {
        let (env, mut family, mut heads, mut next) = (self.ev.env, vec![id], Vec::new(), 0);
        while let Some(&member) = family.get(next) {
            next += 1;
            for &constructor in env.declaration(member).and_then(|it| it.as_type()).map_or(&[][..], |it| it.1) {
                for head in self.read_constructor(constructor, reach)?.iter().flat_map(measured_heads) {
                    heads.push(head);
                    if self.cycle(head).is_some() && self.cycle(head) == self.cycle(id) && !family.contains(&head) {
                        family.push(head);
                    }
                }
            }
        }
        Ok((family, heads))
    }
}

fn measured_heads(layout: &Layout) -> Vec<DefId> {
    match layout {
        Layout::Function(result) => measured_heads(result),
        Layout::Typed { head, loss, parameters } => {
            loss.map(|_| *head).into_iter().chain(parameters.iter().flat_map(measured_heads)).collect()
        }
        Layout::Whole | Layout::Parameter { .. } => Vec::new(),
    }
}
