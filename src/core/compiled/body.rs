//! Compiling a term to one instruction, which builds its arguments and jumps to its head.

use super::GaveUp;
use super::program::{Depth, Job, Op, Operand, Program, Symbol};
use super::tree::computes;
use super::word::{Address, Header, Kind, Word};
use crate::base::{Builtin, DefId, stack};
use crate::core::{Elim, Field, Index, Level, Node, Sort, Term, Val};

/// Where the variables are, outermost first. One that the term does not mention is nowhere.
type Scope = [Option<Operand>];

/// A term whose variables are the top `words` of the stack.
pub(super) struct Body {
    term: Term,
    scope: Vec<Option<Operand>>,
    words: u32,
}

/// Code, and what to push for it: the operand that ends up on top comes first.
pub(super) struct Jump {
    pub target: Address,
    pub operands: Vec<Operand>,
}

impl Jump {
    pub fn entering(head: Operand) -> Jump {
        Jump { target: Address::ENTER, operands: vec![head] }
    }
}

/// A term made into code that takes these variables first.
pub(super) struct Lifted {
    pub entry: Address,
    pub captured: Vec<Level>,
}

impl<'a> Program<'a> {
    pub(super) fn compile_body(&mut self, body: &Body) -> Result<Op<'a>, GaveUp> {
        let mut builder = Builder::new(self);
        let jump = builder.jump(&body.scope, &body.term)?;
        Ok(builder.finish(jump, body.words))
    }

    pub(super) fn free_variables(&mut self, term: &Term, size: Level) -> Vec<Level> {
        term.walk(0, &mut |_, _| self.effort += 1);
        self.effort += size.position();
        term.free_variables(size)
    }

    pub(super) fn lift(&mut self, mut term: &Term, size: Level) -> Lifted {
        let captured = self.free_variables(term, size);
        let mut depths = (0..).map(|depth| Some(Operand::Local(Depth(depth))));
        let mut scope = vec![None; size.position()];
        captured.iter().zip(&mut depths).for_each(|(level, operand)| scope[level.position()] = operand);
        while let Node::Lam(_, inner) = term.node() {
            scope.extend(depths.next());
            term = inner;
        }
        let binders = scope.len() - size.position();
        let words = (captured.len() + binders) as u32;
        let body = self.defer(Job::Body(Body { term: term.clone(), scope, words }));
        let entry = self.next_address();
        if binders == 0 {
            self.add([body]);
        } else {
            let waiting = Op::Halt { dropped: 0, kind: Kind::Function, label: entry.0 };
            self.add([Op::Take { words, branches: entry.plus(1) }, body, waiting]);
        }
        Lifted { entry, captured }
    }

    /// The code of a defined name, if the machine can unfold it.
    pub(super) fn callee(&mut self, def: DefId) -> Option<Address> {
        self.ev.sig.visible(def).is_some_and(|def| computes(def)).then(|| self.entry(def))
    }

    pub(super) fn arity(&self, constructor: DefId) -> Result<usize, GaveUp> {
        Ok(self.ev.sig.def(constructor).and_then(|def| def.as_constructor()).ok_or(GaveUp)?.arity as usize)
    }

    /// A constructor that takes no arguments.
    pub(super) fn constant(&mut self, constructor: DefId) -> Word {
        let is_zero = self.ev.sig.is_builtin(constructor, Builtin::Zero);
        if is_zero { Word::ZERO } else { self.word(Symbol::Constructor(constructor)) }
    }
}

/// Gathers the cells of one `Op::Build`.
pub(super) struct Builder<'p, 'a> {
    program: &'p mut Program<'a>,
    cells: Vec<Operand>,
}

impl<'p, 'a> Builder<'p, 'a> {
    pub fn new(program: &'p mut Program<'a>) -> Builder<'p, 'a> {
        Builder { program, cells: Vec::new() }
    }

    pub fn finish(self, jump: Jump, dropped: u32) -> Op<'a> {
        self.program.effort += self.cells.len();
        let cells = self.program.add_operands(self.cells);
        let pushed = self.program.add_operands(jump.operands.into_iter().rev());
        Op::Build { cells, pushed, dropped, then: jump.target }
    }

    /// Evaluates the term.
    pub fn jump(&mut self, scope: &Scope, term: &Term) -> Result<Jump, GaveUp> {
        stack::deeper(|| match term.node() {
            Node::Def(def, _) if let Some(target) = self.program.callee(*def) => {
                Ok(Jump { target, operands: Vec::new() })
            }
            Node::Con(constructor, arguments) if arguments.len() != self.program.arity(*constructor)? => {
                let operands = self.operands(scope, arguments.iter().map(|argument| &argument.value))?;
                Ok(Jump { target: self.program.entry(*constructor), operands })
            }
            Node::Var(_) | Node::Def(..) | Node::Con(..) | Node::Lit(_) => {
                self.operand(scope, term).map(Jump::entering)
            }
            Node::App(head, elims) => {
                let mut jump = self.jump(scope, head)?;
                for elim in elims {
                    jump.operands.push(match elim {
                        Elim::Apply(_, argument) => self.operand(scope, argument)?,
                        Elim::Project(field) => Operand::Word(self.program.projection(*field)?),
                    });
                }
                Ok(jump)
            }
            Node::Lam(..) => self.lifted(scope, term),
            Node::Let { value, body, .. } => {
                let value = self.operand(scope, value)?;
                self.program.effort += scope.len();
                self.jump(&[scope, &[Some(value)]].concat(), body)
            }
            Node::Meta(meta, arguments) if let Some(solution) = self.program.ev.solution(*meta) => {
                let mut inner = scope[..scope.len().saturating_sub(arguments.dropped as usize)].to_vec();
                inner.extend(self.operands(scope, &arguments.extra)?.into_iter().map(Some));
                self.program.effort += inner.len();
                self.lifted(&inner, &solution.term)
            }
            Node::Pi(binder, domain, codomain) => {
                self.neutral(scope, Symbol::Pi(binder.info), [domain, &Term::lam(binder.clone(), codomain.clone())])
            }
            Node::Sort(Sort::Set(level)) => self.neutral(scope, Symbol::Set, [level]),
            Node::Sort(Sort::Omega(rank)) => self.neutral(scope, Symbol::Omega(*rank), []),
            Node::UniverseLevel(max) => {
                self.neutral(scope, Symbol::of_level(max), max.atoms.iter().map(|(atom, _)| atom))
            }
            Node::Meta(..) | Node::Error => Ok(Jump { target: Address::GIVE_UP, operands: Vec::new() }),
        })
    }

    /// Stands for the term, and evaluates nothing.
    pub fn operand(&mut self, scope: &Scope, term: &Term) -> Result<Operand, GaveUp> {
        let is_atomic = |term: &Term| matches!(term.node(), Node::Var(_) | Node::Lit(_) | Node::Def(..));
        let (kind, jump) = match term.node() {
            Node::Var(Index(index)) => return scope.iter().rev().nth(*index as usize).copied().flatten().ok_or(GaveUp),
            Node::Lit(literal) => {
                if let Some(number) = literal.as_small_number().and_then(Word::number) {
                    return Ok(Operand::Word(number));
                }
                let (header, position) = self.program.importer(Val::literal(literal.clone()))?;
                return Ok(self.cell(header, vec![Operand::Word(position)]));
            }
            Node::Con(constructor, arguments) if arguments.len() == self.program.arity(*constructor)? => {
                let parts = stack::deeper(|| self.operands(scope, arguments.iter().map(|argument| &argument.value)))?;
                return self.constructed(*constructor, parts);
            }
            Node::Def(def, _) if self.program.callee(*def).is_none() => return Ok(self.symbol(Symbol::Def(*def))),
            Node::Def(..) => (Kind::Thunk, self.jump(scope, term)?),
            Node::App(head, elims) if is_atomic(head) && elims.iter().filter_map(Elim::argument).all(is_atomic) => {
                (Kind::Thunk, self.jump(scope, term)?)
            }
            Node::Lam(..) => (Kind::Function, self.lifted(scope, term)?),
            _ => (Kind::Thunk, self.lifted(scope, term)?),
        };
        Ok(self.cell(Header::new(kind, jump.target.0, jump.operands.len())?, jump.operands))
    }

    pub fn constructed(&mut self, constructor: DefId, arguments: Vec<Operand>) -> Result<Operand, GaveUp> {
        if arguments.is_empty() {
            return Ok(Operand::Word(self.program.constant(constructor)));
        }
        let symbol = self.program.intern(Symbol::Constructor(constructor));
        Ok(self.cell(Header::new(Kind::Constructed, symbol.0, arguments.len())?, arguments))
    }

    pub fn projected(&mut self, record: Operand, field: Field) -> Result<Operand, GaveUp> {
        let (code, parts) = match self.program.projection(field) {
            Ok(projection) => (Address::ENTER, vec![record, Operand::Word(projection)]),
            Err(GaveUp) => (Address::GIVE_UP, Vec::new()),
        };
        Ok(self.cell(Header::new(Kind::Thunk, code.0, parts.len())?, parts))
    }

    fn operands<'t>(
        &mut self,
        scope: &Scope,
        terms: impl IntoIterator<Item = &'t Term>,
    ) -> Result<Vec<Operand>, GaveUp> {
        terms.into_iter().map(|term| self.operand(scope, term)).collect()
    }

    fn neutral<'t>(
        &mut self,
        scope: &Scope,
        head: Symbol,
        arguments: impl IntoIterator<Item = &'t Term>,
    ) -> Result<Jump, GaveUp> {
        let mut jump = Jump::entering(self.symbol(head));
        jump.operands.extend(self.operands(scope, arguments)?);
        Ok(jump)
    }

    fn lifted(&mut self, scope: &Scope, term: &Term) -> Result<Jump, GaveUp> {
        let Lifted { entry, captured } = self.program.lift(term, Level(scope.len() as u32));
        let operands = captured.iter().map(|level| scope[level.position()]).collect::<Option<_>>().ok_or(GaveUp)?;
        Ok(Jump { target: entry, operands })
    }

    fn symbol(&mut self, symbol: Symbol) -> Operand {
        Operand::Word(self.program.word(symbol))
    }

    fn cell(&mut self, header: Header, parts: Vec<Operand>) -> Operand {
        let built = Operand::Built(self.cells.len() as u32);
        let padding = parts.is_empty().then_some(Operand::Word(Word::ZERO));
        self.cells.extend([Operand::Word(header.0)].into_iter().chain(parts.into_iter().rev()).chain(padding));
        built
    }
}
