//! The words of the machine. The low three bits of each say what it is.

use super::ConstructorId;

const TAG_BITS: u32 = 3;
const TAG_MASK: u64 = (1 << TAG_BITS) - 1;

/// What a word is. The first five occur as values.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Tag {
    Nat,
    /// The address of an object that the collector may move.
    Moving,
    /// The address of an object that never moves or changes.
    Frozen,
    /// A constructor with no arguments.
    Constant,
    /// See `Special`.
    Special,
    /// The first word of an object. An object that has been replaced begins with its replacement instead.
    Header,
    /// Where the collector has put an object.
    Forward,
    /// In an instruction: a place in the current frame.
    Slot,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Special {
    /// A type, a level or an irrelevant value.
    Erased,
    /// A memoised field that has not been asked for.
    Unset,
    Char,
    /// Evaluating it stops the run with this entry of `Program::faults`.
    Fault,
    /// A number that a solver has yet to find.
    Symbol,
    /// A logic variable of a search, bound or not.
    Variable,
}

/// A value, evaluated or not. One that points into the moving heap is stale after the machine has run,
/// unless it is kept in `Roots`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Value(u64);

pub(crate) type Values = smallvec::SmallVec<[Value; 4]>;

impl Value {
    pub const ERASED: Value = Value::special(Special::Erased, 0);
    pub(super) const UNSET: Value = Value::special(Special::Unset, 0);
    /// Larger numbers are objects.
    pub(super) const MAX_NAT: u64 = u64::MAX >> TAG_BITS;

    #[inline(always)]
    pub(super) const fn new(tag: Tag, payload: u64) -> Value {
        Value(payload << TAG_BITS | tag as u64)
    }

    pub(super) const fn special(special: Special, payload: u32) -> Value {
        Value::new(Tag::Special, (payload as u64) << TAG_BITS | special as u64)
    }

    pub fn nat(n: u32) -> Value {
        Value::new(Tag::Nat, n.into())
    }

    pub fn symbol(number: u32) -> Value {
        Value::special(Special::Symbol, number)
    }

    #[inline(always)]
    pub(super) fn tag(self) -> Tag {
        match self.0 & TAG_MASK {
            0 => Tag::Nat,
            1 => Tag::Moving,
            2 => Tag::Frozen,
            3 => Tag::Constant,
            4 => Tag::Special,
            5 => Tag::Header,
            6 => Tag::Forward,
            _ => Tag::Slot,
        }
    }

    #[inline(always)]
    pub(super) fn payload(self) -> u64 {
        self.0 >> TAG_BITS
    }

    #[inline(always)]
    pub(super) fn address(self) -> usize {
        self.payload() as usize
    }

    #[inline(always)]
    pub(super) fn as_special(self, special: Special) -> Option<u32> {
        (self.0 & ((1 << (2 * TAG_BITS)) - 1) == Value::special(special, 0).0)
            .then_some((self.0 >> (2 * TAG_BITS)) as u32)
    }

    #[inline(always)]
    pub fn as_symbol(self) -> Option<u32> {
        self.as_special(Special::Symbol)
    }

    pub fn variable(number: u32) -> Value {
        Value::special(Special::Variable, number)
    }

    #[inline(always)]
    pub fn as_variable(self) -> Option<u32> {
        self.as_special(Special::Variable)
    }

    pub fn as_nat(self) -> Option<u64> {
        (self.tag() == Tag::Nat).then(|| self.payload())
    }

    pub fn is_moving(self) -> bool {
        self.tag() == Tag::Moving
    }

    /// Whether it is a frozen object. Of two, the older is the lesser.
    pub fn is_frozen(self) -> bool {
        self.tag() == Tag::Frozen
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    /// A constructor and its arguments. The label is a `ConstructorId`.
    Data,
    /// A function and the arguments that it has so far, captured variables first. The label is a `CodeId`.
    Closure,
    /// A record defined by copatterns: a memo for each field, and then the captured variables.
    /// The label is the `CodeId` of the first field; the others follow it.
    Object,
    /// A number, string or float outside the heap. Its one word is an index.
    Literal,
    /// A call that has not been made. The label is a `CodeId`.
    Thunk,
    /// A thunk that is being evaluated.
    Hole,
}

/// Describes the `size` words that follow it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Header(pub(super) Value);

impl Header {
    /// The most fields of a record, and the most arguments or captured variables of anything.
    pub(super) const MAX_COUNT: usize = (1 << 16) - 1;
    pub(super) const MAX_LABEL: usize = (1 << 25) - 1;
    pub(super) const HOLE: Header = Header::new(Kind::Hole, 0, 0);

    #[inline(always)]
    pub const fn new(kind: Kind, label: u32, size: usize) -> Header {
        Header(Value::new(Tag::Header, kind as u64 | (size as u64) << 3 | (label as u64) << 36))
    }

    pub(super) fn with_memos(self, memos: usize) -> Header {
        Header(Value::new(Tag::Header, self.0.payload() | (memos as u64) << 20))
    }

    #[inline(always)]
    pub fn kind(self) -> Kind {
        match self.0.payload() & 7 {
            0 => Kind::Data,
            1 => Kind::Closure,
            2 => Kind::Object,
            3 => Kind::Literal,
            4 => Kind::Thunk,
            _ => Kind::Hole,
        }
    }

    #[inline(always)]
    pub fn size(self) -> usize {
        (self.0.payload() >> 3 & 0x1_ffff) as usize
    }

    #[inline(always)]
    pub fn memos(self) -> usize {
        (self.0.payload() >> 20 & 0xffff) as usize
    }

    #[inline(always)]
    pub fn label(self) -> u32 {
        (self.0.payload() >> 36) as u32
    }
}

impl ConstructorId {
    pub fn constant(self) -> Value {
        Value::new(Tag::Constant, self.0.into())
    }
}
