//! Calls: a recursive call of the block is a source, and any other is followed into its case tree.

use super::interpreter::Interpreter;
use super::shaping::Component;
use super::value::{Form, Step, Value};
use crate::base::{DefId, stack};
use crate::core::{
    Assumption, CaseTree, Clause, Def, DefKind, Depth, Field, Function, Offset, Record, Shape, Slot, Source,
};
use crate::totality::arity;

/// Calls that are unfolded within one another before a summary takes over, which is computed once.
const DEEPEST_UNFOLDING: u32 = 10;

/// A place in a case tree.
#[derive(Clone)]
struct Cursor<'s> {
    slots: Vec<Value>,
    steps: &'s [Step],
    /// Whether to go on with whole arguments when there are no more, since the call cannot wait.
    must_finish: bool,
}

impl<'a> Interpreter<'a> {
    pub fn call(&mut self, id: DefId, site: Option<u32>, spine: Vec<Step>) -> Value {
        if !self.spend(1 + spine.len() / 8) {
            return Value::Whole;
        }
        if let Some(site) = site {
            return self.recursive_call(id, site, spine);
        }
        let Some(def) = self.signature.def(id) else { return Value::Whole };
        // A definition that was refused has an error of its own.
        if let DefKind::Declared = def.kind {
            return Value::Whole;
        }
        // This covers types too: `Rec (♯ (T → ⊥))` reduces no further, but its values go by what it holds.
        let Some(function) = self.body_of(def) else {
            return self.eliminate(Value::Whole, &spine);
        };
        let Some(last_partial) = spine.iter().rposition(Step::is_partial) else {
            return self.build(Form::Call { function: id, site, spine });
        };
        if def.facts.is_recursive || self.unfolding >= DEEPEST_UNFOLDING {
            if spine.len() < arity(def, function) && spine.iter().all(|step| step.argument().is_some()) {
                return self.build(Form::Call { function: id, site, spine });
            }
            let arguments = spine[last_partial..].iter().take_while(|step| step.argument().is_some()).count();
            let (call, rest) = spine.split_at(last_partial + arguments);
            let result = self.summarised(id, call);
            return self.eliminate(result.into(), rest);
        }
        self.unfolding += 1;
        let result = self.unfold(function, &spine, false);
        self.unfolding -= 1;
        result.unwrap_or_else(|| self.build(Form::Call { function: id, site, spine }))
    }

    /// `None` for a function of which nothing is known.
    pub fn body_of(&self, def: &'a Def) -> Option<&'a Function> {
        let is_known = self.view.sees(&def.opacity) && !def.assumptions.contains(&Assumption::NonTerminating);
        def.as_function().filter(|function| is_known && function.tree.is_some() && function.solver.is_none())
    }

    /// Its result is as deep as the induction hypothesis says, and as deep as its arguments allow.
    fn recursive_call(&mut self, id: DefId, site: u32, spine: Vec<Step>) -> Value {
        let member = self.members[&id].clone();
        let Some((arguments, rest)) = spine.split_at_checked(member.layout.arguments.len()) else {
            return self.build(Form::Call { function: id, site: Some(site), spine });
        };
        self.reached.insert(site);
        let depth = Depth::of(Source::Call(site));
        let mut shape = member.layout.result.at(&depth, &[]);
        match member.waits_past {
            Some(_) => shape = shape.made_inert(),
            None => self.needs.add(&depth, Offset::By(0)),
        }
        if arguments.iter().any(Step::is_partial) {
            let allowed = self.summarised(id, arguments);
            shape = shape.either(&allowed, &mut self.needs);
        }
        self.eliminate(shape.into(), rest)
    }

    /// `None` if the call waits for another argument.
    pub fn unfold(&mut self, function: &Function, steps: &[Step], must_finish: bool) -> Option<Value> {
        self.follow(function.tree.as_ref()?, &function.clauses, Cursor { slots: Vec::new(), steps, must_finish })
    }

    fn finish(&mut self, tree: &CaseTree, clauses: &[Clause], cursor: Cursor) -> Value {
        self.follow(tree, clauses, Cursor { must_finish: true, ..cursor }).unwrap_or(Value::Whole)
    }

    fn follow(&mut self, tree: &CaseTree, clauses: &[Clause], mut cursor: Cursor) -> Option<Value> {
        if !self.spend(1) {
            return Some(Value::Whole);
        }
        stack::deeper(move || match (tree, cursor.steps.split_first()) {
            (CaseTree::Take(then), Some((Step::Apply(argument), steps))) => {
                cursor.slots.push(argument.clone());
                self.follow(then, clauses, Cursor { steps, ..cursor })
            }
            (CaseTree::Take(then), None) if cursor.must_finish => {
                cursor.slots.push(Value::Whole);
                let result = self.finish(then, clauses, cursor);
                Some(Shape::function(self.shape_of(&result)).into())
            }
            (CaseTree::Take(_), None) => None,
            (CaseTree::Comatch(branches), Some((Step::Project(field), steps))) => {
                match branches.iter().find(|(candidate, _)| candidate == field) {
                    Some((_, then)) => self.follow(then, clauses, Cursor { steps, ..cursor }),
                    None => Some(Value::Whole),
                }
            }
            (CaseTree::Comatch(branches), None) => Some(self.record(branches, clauses, &cursor)),
            (CaseTree::Match { slot, branches }, _) => self.branch(cursor.get(*slot), branches, clauses, cursor),
            (CaseTree::MatchLiteral { slot, branches, otherwise }, _) => {
                self.need_whole(&cursor.get(*slot));
                let trees = branches.iter().map(|(_, then)| then).chain([&**otherwise]);
                let results = trees.map(|then| self.finish(then, clauses, cursor.clone())).collect();
                Some(self.one_of(results))
            }
            (CaseTree::Unpack { slot, fields, then }, _) => {
                let record = cursor.get(*slot);
                cursor
                    .slots
                    .extend(fields.iter().map(|field| self.eliminate(record.clone(), &[Step::Project(*field)])));
                self.follow(then, clauses, cursor)
            }
            (CaseTree::Leaf { clause, bindings, extra }, _) => {
                let mut env = bindings.iter().map(|binding| self.eval(&mut cursor.slots, binding)).collect();
                let body = clauses.get(*clause as usize).and_then(|clause| clause.body.as_ref());
                let result = body.map_or(Value::Whole, |body| self.eval(&mut env, body));
                let taken = extra.iter().map(|slot| Step::Apply(cursor.get(slot.value)));
                Some(self.eliminate(result, &taken.chain(cursor.steps.iter().cloned()).collect::<Vec<_>>()))
            }
            // The arity of a dependent function varies, so `shape_of` may have applied a record.
            (CaseTree::Comatch(_), Some((Step::Apply(_), _))) => {
                cursor.slots.iter().for_each(|slot| self.need_whole(slot));
                Some(self.eliminate(Value::Whole, cursor.steps))
            }
            // Typing rules these out, or else the call is stuck.
            (CaseTree::Take(_) | CaseTree::Absurd(_) | CaseTree::Missing, _) => Some(Value::Whole),
        })
    }

    fn branch(
        &mut self,
        scrutinee: Value,
        branches: &[(DefId, CaseTree)],
        clauses: &[Clause],
        mut cursor: Cursor,
    ) -> Option<Value> {
        if let Some(Form::Con(constructor, arguments)) = scrutinee.form() {
            let Some((_, then)) = branches.iter().find(|(candidate, _)| candidate == constructor) else {
                return Some(Value::Whole);
            };
            cursor.slots.extend(arguments.iter().cloned());
            return self.follow(then, clauses, cursor);
        }
        let mut results = Vec::new();
        for (constructor, then) in branches {
            let mut cursor = cursor.clone();
            cursor.slots.extend(self.arguments_of(&scrutinee, *constructor));
            results.push(self.finish(then, clauses, cursor));
        }
        Some(self.one_of(results))
    }

    /// The arguments of `value`, if it is made by this constructor.
    fn arguments_of(&mut self, value: &Value, constructor: DefId) -> Vec<Value> {
        let arity = self.arity_of_constructor(constructor);
        let owner = self.signature.def(constructor).and_then(|def| def.as_constructor()).map(|it| it.owner);
        if let Some(Form::Shape(Shape::Typed(typed))) = value.form()
            && owner == Some(typed.head)
            && !self.layouts.is_coinductive(typed.head)
            && let layouts = self.layouts.constructor(constructor)
            && layouts.len() == arity
        {
            return layouts.iter().map(|layout| layout.at(&typed.depth, &typed.parameters).into()).collect();
        }
        self.need_whole(value);
        vec![Value::Whole; arity]
    }

    /// The value that copatterns define.
    fn record(&mut self, branches: &[(Field, CaseTree)], clauses: &[Clause], cursor: &Cursor) -> Value {
        let Some(record) = branches.first().and_then(|(field, _)| self.record_of(*field)) else { return Value::Whole };
        if !record.is_coinductive() {
            let fields = branches.iter().map(|(_, then)| self.finish(then, clauses, cursor.clone())).collect();
            return self.build(Form::Con(record.constructor, fields));
        }
        let component = |(field, then): &(Field, CaseTree)| {
            let (shape, needs) = self.scoped(|this| {
                let value = this.finish(then, clauses, cursor.clone());
                this.shape_of(&value)
            });
            Component { position: field.position as usize, shape, needs }
        };
        let components = branches.iter().map(component).collect();
        self.assemble(record.constructor, components).into()
    }

    pub fn record_of(&self, field: Field) -> Option<&'a Record> {
        match self.signature.def(field.def)?.kind {
            DefKind::Field { record, .. } => self.signature.record(record),
            _ => None,
        }
    }
}

impl Cursor<'_> {
    fn get(&self, Slot(slot): Slot) -> Value {
        self.slots.get(slot as usize).cloned().unwrap_or(Value::Whole)
    }
}
