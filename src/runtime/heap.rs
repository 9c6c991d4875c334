//! Objects: those that the collector moves and reclaims, and frozen ones that last for the run.

use super::value::{Special, Tag};
use super::{CodeId, ConstructorId, Header, Kind, Value};
use crate::base::{Literal, Natural};
use rustc_hash::FxHashMap;

#[derive(Default)]
pub(crate) struct Heap {
    pub(super) moving: Vec<Value>,
    pub(super) literals: Vec<Literal>,
    /// What the moving literals take up outside the heap.
    pub(super) literal_words: usize,
    /// Frozen objects are evaluated throughout, and point to no moving one.
    frozen: Vec<Value>,
    frozen_literals: Vec<Literal>,
    frozen_literal_words: usize,
    interned: FxHashMap<Literal, Value>,
}

/// The outermost layer of a value.
pub(crate) enum View<'h> {
    Literal(Literal),
    Data(ConstructorId, &'h [Value]),
    Closure(CodeId, &'h [Value]),
    /// A record defined by copatterns, with the variables that it captures.
    Object(CodeId, &'h [Value]),
    Erased,
    /// An entry of `Program::faults`.
    Fault(usize),
    Symbol,
    Variable(u32),
    Unevaluated,
}

pub(super) fn words_of(literal: &Literal) -> usize {
    3 + match literal {
        Literal::Nat(Natural::Big(n)) => 6 + n.bits() as usize / 64,
        Literal::String(text) => 2 + text.len() / 8,
        _ => 0,
    }
}

fn immediate(literal: &Literal) -> Option<Value> {
    match *literal {
        Literal::Nat(Natural::Small(n)) if n <= Value::MAX_NAT => Some(Value::new(Tag::Nat, n)),
        Literal::Char(c) => Some(Value::special(Special::Char, c.into())),
        _ => None,
    }
}

const LITERAL: Header = Header::new(Kind::Literal, 0, 1);

impl Heap {
    #[inline(always)]
    pub(super) fn allocate(&mut self, header: Header, words: impl IntoIterator<Item = Value>) -> Value {
        let object = Value::new(Tag::Moving, self.moving.len() as u64);
        self.moving.push(header.0);
        self.moving.extend(words);
        object
    }

    pub fn data(&mut self, constructor: ConstructorId, arguments: &[Value]) -> Value {
        if arguments.is_empty() {
            return constructor.constant();
        }
        self.allocate(Header::new(Kind::Data, constructor.0, arguments.len()), arguments.iter().copied())
    }

    /// A call that is made when it is needed, and once.
    pub fn thunk(&mut self, code: CodeId, arguments: &[Value]) -> Value {
        self.allocate(Header::new(Kind::Thunk, code.0, arguments.len()), arguments.iter().copied())
    }

    pub fn literal(&mut self, literal: Literal) -> Value {
        immediate(&literal).unwrap_or_else(|| {
            self.literal_words += words_of(&literal);
            self.literals.push(literal);
            self.allocate(LITERAL, [Value::new(Tag::Nat, self.literals.len() as u64 - 1)])
        })
    }

    /// Equal literals give equal words.
    pub fn frozen_literal(&mut self, literal: Literal) -> Value {
        if let Some(value) = immediate(&literal).or_else(|| self.interned.get(&literal).copied()) {
            return value;
        }
        let value = self.freeze(LITERAL, [Value::new(Tag::Nat, self.frozen_literals.len() as u64)]);
        self.frozen_literal_words += 2 * words_of(&literal);
        self.frozen_literals.push(literal.clone());
        self.interned.insert(literal, value);
        value
    }

    pub fn freeze(&mut self, header: Header, words: impl IntoIterator<Item = Value>) -> Value {
        let object = self.next_frozen(0);
        self.frozen.push(header.0);
        self.frozen.extend(words);
        object
    }

    /// The object that will be frozen after `words` more words, headers included. A cycle is tied with it.
    pub fn next_frozen(&self, words: usize) -> Value {
        Value::new(Tag::Frozen, (self.frozen.len() + words) as u64)
    }

    /// Makes every reference to a moving object stand for an equal value.
    #[inline(always)]
    pub fn replace(&mut self, object: Value, by: Value) {
        self.moving[object.address()] = by;
    }

    /// Follows replacements.
    #[inline(always)]
    pub fn resolve(&self, mut value: Value) -> Value {
        while value.tag() == Tag::Moving {
            let first = self.moving[value.address()];
            if first.tag() == Tag::Header {
                break;
            }
            value = first;
        }
        value
    }

    /// The header and the words of a resolved value, if it is an object.
    #[inline(always)]
    pub fn object(&self, value: Value) -> Option<(Header, &[Value])> {
        let space = match value.tag() {
            Tag::Moving => &self.moving,
            Tag::Frozen => &self.frozen,
            _ => return None,
        };
        let header = Header(space[value.address()]);
        Some((header, &space[value.address() + 1..][..header.size()]))
    }

    /// Whether a resolved value is in weak head normal form.
    #[inline(always)]
    pub fn is_evaluated(&self, value: Value) -> bool {
        match value.tag() {
            Tag::Moving => !matches!(Header(self.moving[value.address()]).kind(), Kind::Thunk | Kind::Hole),
            _ => value.as_special(Special::Fault).is_none(),
        }
    }

    pub fn is_being_evaluated(&self, value: Value) -> bool {
        self.object(self.resolve(value)).is_some_and(|(header, _)| header == Header::HOLE)
    }

    pub fn view(&self, value: Value) -> View<'_> {
        let value = self.resolve(value);
        if let Some((header, words)) = self.object(value) {
            return match header.kind() {
                Kind::Data => View::Data(ConstructorId(header.label()), words),
                Kind::Closure => View::Closure(CodeId(header.label()), words),
                Kind::Object => View::Object(CodeId(header.label()), &words[header.memos()..]),
                Kind::Literal if value.is_moving() => View::Literal(self.literals[words[0].address()].clone()),
                Kind::Literal => View::Literal(self.frozen_literals[words[0].address()].clone()),
                Kind::Thunk | Kind::Hole => View::Unevaluated,
            };
        }
        if value.tag() == Tag::Nat {
            View::Literal(Literal::nat(value.payload()))
        } else if value.tag() == Tag::Constant {
            View::Data(ConstructorId(value.payload() as u32), &[])
        } else if let Some(c) = value.as_special(Special::Char).and_then(char::from_u32) {
            View::Literal(Literal::Char(c))
        } else if let Some(fault) = value.as_special(Special::Fault) {
            View::Fault(fault as usize)
        } else if let Some(variable) = value.as_variable() {
            View::Variable(variable)
        } else {
            value.as_symbol().map_or(View::Erased, |_| View::Symbol)
        }
    }

    /// A copy that can be evaluated while the original stays as it is, and the number of words copied.
    pub fn duplicate(&mut self, value: Value) -> (Value, usize) {
        let (start, mut copies) = (self.moving.len(), FxHashMap::default());
        let mut copy = |heap: &mut Heap, value: Value| {
            let value = heap.resolve(value);
            match heap.object(value).map(|(header, _)| header) {
                Some(header) if value.is_moving() && !matches!(header.kind(), Kind::Hole | Kind::Literal) => {
                    *copies.entry(value).or_insert_with(|| {
                        let copy = Value::new(Tag::Moving, heap.moving.len() as u64);
                        heap.moving.extend_from_within(value.address()..=value.address() + header.size());
                        copy
                    })
                }
                _ => value,
            }
        };
        let (root, mut word) = (copy(self, value), start);
        while word < self.moving.len() {
            self.moving[word] = copy(self, self.moving[word]);
            word += 1;
        }
        (root, word - start)
    }

    pub(super) fn moving_words(&self) -> usize {
        self.moving.len() + self.literal_words
    }

    pub(super) fn frozen_words(&self) -> usize {
        self.frozen.len() + self.frozen_literal_words
    }
}
